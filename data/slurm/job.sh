#!/bin/bash
# A Slurm job that starts a run, or resumes it, and requeues itself until the run is finished:
#
#     sbatch [--nodes=8 --time=...] job.sh DIR PROBLEM [OPTION...]
#
# DIR must be reachable from whichever machine gets rank 0. The options are those of `run`.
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
    if [ -f "$dir/history.csv" ]; then tail -n +2 "$dir/history.csv" | wc -l; else echo 0; fi
}

if [ -e "$dir/run.db" ]; then
    arguments=(resume "$dir")
else
    arguments=(run "$@" --out "$dir")
fi

rows_before=$(history_rows)
srun --mpi=pmix --kill-on-bad-exit=1 --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" \
    "${COEVO_JIT:-coevo-jit}" "${arguments[@]}"
code=$?

# The run is finished, or its input is bad.
if [ "$code" -eq 0 ] || [ "$code" -eq 2 ]; then exit "$code"; fi

if [ "$(history_rows)" -le "$rows_before" ]; then
    echo "job.sh: exit code $code before another generation was complete; not requeued" >&2
    exit "$code"
fi
scontrol requeue "$SLURM_JOB_ID"
