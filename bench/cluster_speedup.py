#!/usr/bin/env python3
"""Measures runs on two ranks of this machine, and estimates its speed-up on more cores.

Arguments that this script does not know go to `coevo-jit run`; without any, the problem is ttp.
"""

import argparse
import heapq
import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

TASKS = ("validate", "run")
MPIRUN = [
    "mpirun", "-np", "2", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none",
    "--mca", "pml", "ob1", "--mca", "btl", "self,vader",
]


def mpirun() -> list[str]:
    """The launcher keeps to loopback, except that Open MPI 5's does not start with nothing else."""
    version = subprocess.run(["mpirun", "--version"], capture_output=True, text=True).stdout
    return MPIRUN + (["--mca", "oob_tcp_if_include", "lo"] if ") 4." in version else [])


@dataclass
class Profile:
    """The lines that cluster/profile.hpp describes, and the relay's CPU time."""

    events: list[list[str]]

    def seconds(self, *kinds: str) -> float:
        return sum(float(event[-1]) for event in self.events if event[0] in kinds)

    def durations(self) -> dict[str, float]:
        return {event[1]: float(event[2]) for event in self.events if event[0] in TASKS}

    def rank0_seconds_a_task(self) -> float:
        return self.seconds("rank0", "relay") / len(self.durations())


def read_profile(text: str) -> Profile:
    profile = Profile([line.split("\t") for line in text.splitlines()])
    if not profile.durations():
        sys.exit("the profile holds no tasks")
    return profile


def replay(profile: Profile, cores: int) -> float:
    """The run's seconds if each task waits for all that had returned before it was asked for,
    then for rank 0 to hand it out, then for a core."""
    durations = profile.durations()
    cost = profile.rank0_seconds_a_task()
    free_at = [0.0] * cores
    ends: dict[str, float] = {}
    returned = handed_out = 0.0
    for kind, value, *_ in profile.events:
        if kind == "serial":
            returned += float(value)
        elif kind == "open":
            handed_out = max(handed_out, returned) + cost
            ends[value] = max(handed_out, free_at[0]) + durations[value]
            heapq.heapreplace(free_at, ends[value])
        elif kind in TASKS:
            returned = max(returned, ends[value])
    return returned


def summarise(narrow: Profile, wide: Profile, cores: list[int]) -> dict[str, float]:
    """A run with many slots also starts tasks that it may not need, so `narrow` is the baseline."""
    alone = narrow.seconds("serial", *TASKS)
    tasks = len(narrow.durations())
    summary = {
        "tasks": tasks,
        "tasks_with_many_slots": len(wide.durations()),
        "one_core_seconds": alone,
        "task_ms": 1000 * narrow.seconds(*TASKS) / tasks,
        "rank0_ms_a_task": 1000 * wide.rank0_seconds_a_task(),
        "serial_share": narrow.seconds("serial") / alone,
        "validation_share": narrow.seconds("validate") / alone,
    }
    for count in cores:
        summary[f"estimated_speedup_{count}"] = alone / replay(wide, count)
    return summary


def measure(program: str, run_arguments: list[str], slots: int, cache: str | None) -> str:
    with tempfile.TemporaryDirectory() as folder:
        profile = Path(folder, "profile.tsv")
        environment = {**os.environ, "COEVO_JIT_CLUSTER_PROFILE": str(profile),
                       "COEVO_JIT_CLUSTER_PROFILE_SLOTS": str(slots)}
        if cache:
            environment["XDG_CACHE_HOME"] = cache
        command = [*mpirun(), program, "run", *run_arguments]
        command += ["--jobs", "1", "--out", f"{folder}/run"]
        if subprocess.run(command, env=environment, stdout=sys.stderr).returncode != 0:
            sys.exit("the run failed: " + " ".join(command))
        return profile.read_text()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--program", default=str(Path(__file__).parents[1] / "build/coevo-jit"))
    parser.add_argument("--cores", default="16,128,1024", help="the counts to estimate for")
    parser.add_argument("--profile", type=Path, nargs=2, metavar=("ONE_SLOT", "MANY_SLOTS"),
                        help="read these profiles instead of making runs")
    parser.add_argument("--warm", action="store_true", help="use the compiler's usual cache")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    options, run_arguments = parser.parse_known_args()

    cores = [int(count) for count in options.cores.split(",")]
    texts = [path.read_text() for path in options.profile or []]
    for slots in [] if texts else [1, max(cores)]:
        with tempfile.TemporaryDirectory() as cache:
            texts.append(measure(options.program, run_arguments or ["ttp"], slots,
                                 None if options.warm else cache))
    summary = summarise(read_profile(texts[0]), read_profile(texts[1]), cores)
    if options.json:
        print(json.dumps(summary))
    else:
        for name, value in summary.items():
            print(f"{name:<24}{value:.5g}")


if __name__ == "__main__":
    main()
