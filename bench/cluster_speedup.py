#!/usr/bin/env python3
"""Measures a run on two ranks of this machine, and estimates its speed-up on more cores.

Arguments that this script does not know go to `coevo-jit run`; without any, the problem is ttp.
"""

import argparse
import heapq
import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

MPIRUN = [
    "mpirun", "-np", "2", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none",
    "--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo",
]


@dataclass
class Batch:
    """Calls between two moments at which none was open."""

    chains: dict[str, float] = field(default_factory=dict)  # By thread: seconds, one after another.
    calls: int = 0
    rank0_seconds: float = 0


@dataclass
class Profile:
    serial_seconds: float = 0
    relay_seconds: float = 0
    validation_seconds: float = 0
    batches: list[Batch] = field(default_factory=list)

    def calls(self) -> int:
        return sum(batch.calls for batch in self.batches)

    def work_seconds(self) -> float:
        return sum(sum(batch.chains.values()) for batch in self.batches)

    def rank0_seconds(self, batch: Batch) -> float:
        return batch.rank0_seconds + self.relay_seconds * batch.calls / self.calls()


def read_profile(text: str) -> Profile:
    profile = Profile()
    batch = Batch()
    for line in text.splitlines():
        kind, *fields = line.split("\t")
        seconds = float(fields[-1])
        if kind == "serial":
            profile.serial_seconds += seconds
        elif kind == "relay":
            profile.relay_seconds = seconds
        elif kind == "batch":
            batch.rank0_seconds = seconds
            profile.batches.append(batch)
            batch = Batch()
        else:
            batch.chains[fields[0]] = batch.chains.get(fields[0], 0) + seconds
            batch.calls += 1
            if kind == "validate":
                profile.validation_seconds += seconds
    return profile


def makespan(batch: Batch, cores: int) -> float:
    """When the batch ends if each chain goes to the core that is free first."""
    free_at = [0.0] * cores
    for seconds in batch.chains.values():
        heapq.heapreplace(free_at, free_at[0] + seconds)
    return max(free_at)


def estimated_seconds(profile: Profile, cores: int) -> float:
    return profile.serial_seconds + sum(
        max(makespan(batch, cores), profile.rank0_seconds(batch)) for batch in profile.batches)


def summarise(profile: Profile, cores: list[int]) -> dict[str, float]:
    alone = profile.serial_seconds + profile.work_seconds()
    rank0 = sum(profile.rank0_seconds(batch) for batch in profile.batches)
    summary = {
        "tasks": profile.calls(),
        "batches": len(profile.batches),
        "one_core_seconds": alone,
        "task_ms": 1000 * profile.work_seconds() / profile.calls(),
        "rank0_ms_a_task": 1000 * rank0 / profile.calls(),
        "serial_share": profile.serial_seconds / alone,
        "validation_share": profile.validation_seconds / alone,
    }
    for count in cores:
        summary[f"estimated_speedup_{count}"] = alone / estimated_seconds(profile, count)
    return summary


def measure(program: str, run_arguments: list[str], warm: bool) -> str:
    with tempfile.TemporaryDirectory() as folder:
        profile = Path(folder, "profile.tsv")
        environment = {**os.environ, "COEVO_JIT_CLUSTER_PROFILE": str(profile)}
        if not warm:
            environment["XDG_CACHE_HOME"] = folder
        command = [*MPIRUN, program, "run", *run_arguments, "--jobs", "1", "--out", f"{folder}/run"]
        if subprocess.run(command, env=environment, stdout=sys.stderr).returncode != 0:
            sys.exit("the run failed: " + " ".join(command))
        return profile.read_text()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--program", default=str(Path(__file__).parents[1] / "build/coevo-jit"))
    parser.add_argument("--cores", default="16,128,1024", help="the counts to estimate for")
    parser.add_argument("--profile", type=Path, help="read this profile instead of making a run")
    parser.add_argument("--warm", action="store_true", help="use the compiler's usual cache")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    options, run_arguments = parser.parse_known_args()

    if options.profile:
        text = options.profile.read_text()
    else:
        text = measure(options.program, run_arguments or ["ttp"], options.warm)
    profile = read_profile(text)
    if not profile.batches:
        sys.exit("the profile holds no calls")
    summary = summarise(profile, [int(count) for count in options.cores.split(",")])
    if options.json:
        print(json.dumps(summary))
    else:
        for name, value in summary.items():
            print(f"{name:<24}{value:.5g}")


if __name__ == "__main__":
    main()
