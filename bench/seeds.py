#!/usr/bin/env python3
"""Solve public TTP files with several seeds, and compare builds, pairs and budgets on them.

`coevo-jit compare` gives all its methods one build and one budget; here each arm has its own.
An arm is NAME:BUDGET:PROGRAM[:PAIR], and a budget is work (1e10) or seconds (10s). Every arm is
compared with best_published and, on the same files and seeds, with the first. Finished solves
stay in --out with their solutions, so the same command goes on where it was stopped.
"""

import argparse
import json
import resource
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import NormalDist, fmean, stdev

from quality import Unusable, read_cases
from quality_rows import Case


@dataclass(frozen=True)
class Arm:
    name: str
    budget: str
    program: str
    pair: str = "shipped"


@dataclass
class Solve:
    lead: float  # over best_published, in percent
    cpu_seconds: float


def parse_arm(text: str) -> Arm:
    parts = text.split(":")
    if len(parts) not in (3, 4):
        raise argparse.ArgumentTypeError(f"{text} is not NAME:BUDGET:PROGRAM[:PAIR]")
    return Arm(*parts)


def solve(arm: Arm, case: Case, seed: int, out: Path) -> Solve:
    record = out / f"{arm.name}-{arm.budget}" / f"{case.name}-{seed}.json"
    if not record.is_file():
        record.parent.mkdir(parents=True, exist_ok=True)
        budget = ["--time", arm.budget[:-1]] if arm.budget.endswith("s") else ["--work", arm.budget]
        command = [arm.program, "solve", str(case.file), "--pair", arm.pair, *budget, "--json"]
        command += ["--seed", str(seed), "--jobs", "1", "--out", str(record.with_suffix(".sol"))]
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        result = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
        result["cpu_seconds"] = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
        if result["faults"] or result["interrupted"]:
            raise Unusable(f"{' '.join(command)} did not finish: {result}")
        record.with_suffix(".part").write_text(json.dumps(result))
        record.with_suffix(".part").rename(record)
    result = json.loads(record.read_text())
    published = float(case.values["best_published"])
    return Solve(100 * (result["objective"] - published) / abs(published), result["cpu_seconds"])


def mean_over_files(differences: list[list[float]]) -> str:
    """With the 95% interval that the seeds leave, for these very files."""
    mean = fmean(map(fmean, differences))
    if len(differences[0]) < 2:
        return f"{mean:+.2f}"
    variances = [stdev(row) ** 2 / len(row) for row in differences]
    if not any(variances):
        return f"{mean:+.2f}"
    # Welch and Satterthwaite's degrees of freedom, and Fisher's expansion of Student's quantile.
    freedom = sum(variances) ** 2 / sum(v * v for v in variances) * (len(differences[0]) - 1)
    z = NormalDist().inv_cdf(0.975)
    t = z + (z**3 + z) / (4 * freedom) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * freedom**2)
    return f"{mean:+.2f} ± {t * sum(variances) ** 0.5 / len(differences):.2f}"


def print_table(cases: list[Case], solves: dict[Arm, list[list[Solve]]]) -> None:
    leads = [[[one.lead for one in row] for row in rows] for rows in solves.values()]
    gains = [
        [[a - b for a, b in zip(own, first)] for own, first in zip(arm, leads[0])] for arm in leads
    ]

    def line(head: str, cells: list[str]) -> None:
        print("|", " | ".join([head, *cells]), "|")

    line("% above best published", [f"{arm.name}, {arm.budget}" for arm in solves])
    print("|---" * (len(solves) + 1) + "|")
    for k, case in enumerate(cases):
        rows = [arm[k] for arm in leads]
        line(case.name, [f"{fmean(r):+.2f} ({min(r):+.2f} to {max(r):+.2f})" for r in rows])
    line("mean", [mean_over_files(arm) for arm in leads])
    line("mean less the first column's", ["", *map(mean_over_files, gains[1:])])
    level = [sum(fmean(row) > -1e-9 for row in arm) for arm in gains[1:]]
    line("files at or above the first column", ["", *(f"{n} of {len(cases)}" for n in level)])
    line("worst solve", [f"{min(min(row) for row in arm):+.2f}" for arm in leads])
    line("widest range of seeds", [f"{max(max(r) - min(r) for r in arm):.2f}" for arm in leads])
    seconds = [fmean(one.cpu_seconds for row in rows for one in row) for rows in solves.values()]
    line("CPU seconds a solve", [f"{mean:.1f}" for mean in seconds])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds instances and values.tsv")
    parser.add_argument("arms", nargs="+", type=parse_arm, metavar="ARM")
    parser.add_argument("--out", type=Path, required=True, help="keeps the finished solves")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--cities", type=int, nargs=2, default=[500, 4461], metavar=("MIN", "MAX"))
    parser.add_argument("--match", nargs="+", default=["*"], help="patterns of instance names")
    options = parser.parse_args()
    low, high = options.cities
    cases = read_cases(options.folder, "values.tsv", options.match)
    cases = [c for c in cases if low <= c.size <= high and "best_published" in c.values]
    cases.sort(key=lambda case: (case.size, case.name))
    if not cases or options.seeds < 1:
        raise Unusable(f"nothing to solve in {options.folder}; check --cities, --match and --seeds")
    solves: dict[Arm, list[list[Solve]]] = {arm: [[] for _ in cases] for arm in options.arms}
    for seed in range(1, options.seeds + 1):
        for k, case in enumerate(cases):
            for arm in solves:
                solves[arm][k].append(solve(arm, case, seed, options.out))
    print_table(cases, solves)


if __name__ == "__main__":
    try:
        main()
    except (Unusable, OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
