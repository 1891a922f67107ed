#!/bin/bash
# A Slurm job that starts a run, or resumes it, and requeues itself until the run is finished:
#
#     sbatch [--nodes=8 --time=...] job.sh DIR PROBLEM [OPTION...]
#
# DIR must be reachable from whichever machine gets rank 0. The options are those of `run`, and
# hold for every attempt. With --independent, each task makes a run of its own below DIR.
#SBATCH --job-name=coevo-jit
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=16
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
# Two minutes before the limit, this signals the ranks but not the script.
#SBATCH --signal=TERM@120
set -u

if [ $# -lt 2 ]; then
    echo "usage: sbatch job.sh DIR PROBLEM [OPTION...]" >&2
    exit 2
fi
dir=$1
shift

history_rows() {
    cat "$dir/history.csv" "$dir"/task-*/history.csv 2>/dev/null | grep -c '^[0-9]'
}

# Independent runs need no MPI, and one that fails is no reason to end the others.
launch=(--mpi=pmix --kill-on-bad-exit=1)
for option in "$@"; do
    [ "$option" != --independent ] || launch=(--mpi=none --kill-on-bad-exit=0 --wait=0 --label)
done

rows_before=$(history_rows)
srun "${launch[@]}" --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" \
    "${COEVO_JIT:-coevo-jit}" run "$@" --out "$dir" --resume
code=$?

# The run is finished, or its input is bad.
if [ "$code" -eq 0 ] || [ "$code" -eq 2 ]; then exit "$code"; fi

if [ "$(history_rows)" -le "$rows_before" ]; then
    echo "job.sh: exit code $code before another generation was complete; not requeued" >&2
    exit "$code"
fi
scontrol requeue "$SLURM_JOB_ID"
