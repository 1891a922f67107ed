#!/usr/bin/env python3
"""Measure what evolution adds: against its control, with the composer.

Every pair is judged on the same generated instances, which no run has seen, with three seeds each
and at the training budget. Work is counted, so only the CPU times depend on the machine. The same
command continues where it was stopped.
"""

import argparse
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

from tables import interval, markdown

ROOT = Path(__file__).resolve().parents[2]
FIRST_SHIPPED = ROOT / "tests/fixtures/release-1/operators"
INSTANCE_SEED = 77001
INSTANCES_OF_A_SIZE = 36


@dataclass(frozen=True)
class Study:
    problem: str
    runs: int
    sizes: tuple[int, ...]
    work_per_size: int
    generations: int = 16


TTP_SIZES = (100, 200, 400)
STUDIES = {
    "ttp": Study("ttp", 12, TTP_SIZES, 200_000),
    "long": Study("ttp", 6, TTP_SIZES, 200_000, generations=84),
    "tpp": Study("tpp", 6, (250, 350), 150_000),
    "tune": Study("ttp", 1, TTP_SIZES, 200_000),
}


def call(options: argparse.Namespace, record: Path, *arguments: object) -> Any:
    """The JSON of one command, with its CPU time. It is kept in `record`, and not run twice."""
    if record.exists():
        return json.loads(record.read_text())
    record.parent.mkdir(parents=True, exist_ok=True)
    command = [str(word) for word in (options.program, *arguments, "--json")]
    log = record.with_suffix(".log")
    resumed = log.exists()
    print(shlex.join(command[1:7]), "...", file=sys.stderr)
    with log.open("a") as messages:
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=messages) as process:
            assert process.stdout is not None
            output = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{shlex.join(command)} failed; see {log}. The same command continues.")
    result = json.loads(output)
    result["cpu_seconds"] = None if resumed else usage.ru_utime + usage.ru_stime
    draft = record.with_suffix(".new")
    draft.write_text(json.dumps(result))
    draft.replace(record)
    return result


def instances(options: argparse.Namespace, study: Study) -> Path:
    folder = Path(options.out, "instances", study.problem)
    for size in study.sizes:
        command = ["generate", study.problem, "--size", size, "--seed", INSTANCE_SEED + size]
        command += ["--count", INSTANCES_OF_A_SIZE, "--out", folder]
        call(options, options.out / f"instances/{study.problem}-{size}.json", *command)
    return folder


@dataclass(frozen=True)
class Judged:
    objectives: dict[str, float]  # by instance, over the seeds; higher is better
    scales: dict[str, float]
    made: Any = None  # the JSON of the command that made the pair

    @staticmethod
    def of(results: list[Any], sign: int, made: Any) -> "Judged":
        """From the rows of a comparison."""

        def means(key: str, factor: int) -> dict[str, float]:
            names = {row["instance"] for row in results}
            return {n: factor * fmean(r[key] for r in results if r["instance"] == n) for n in names}

        return Judged(means("objective", sign), means("scale", 1), made)

    def leads(self, other: "Judged", yardstick: "Judged") -> list[float]:
        """By instance, in points."""
        return [
            100 * (value - other.objectives[name]) / yardstick.scales[name]
            for name, value in self.objectives.items()
        ]


def judge(options: argparse.Namespace, study: Study, name: str, pair: Path, made: Any) -> Judged:
    folder = options.out / "judged" / name
    command = ["compare", instances(options, study), "--methods", f"pair={pair}", "--runs", 3]
    command += ["--work-per-size", study.work_per_size, "--jobs", 1, "--out", folder]
    results = call(options, folder.with_suffix(".json"), *command)["results"]
    return Judged.of(results, 1 if study.problem == "ttp" else -1, made)


def shipped(options: argparse.Namespace, study: Study) -> Judged:
    return judge(options, study, f"{study.problem}-shipped", FIRST_SHIPPED / study.problem, None)


def evolve(options: argparse.Namespace, study: Study, seed: int, evolution: bool) -> Judged:
    name = f"{study.problem}-{study.generations}-{'evolved' if evolution else 'control'}-{seed}"
    folder = options.out / "runs" / name
    command = ["run", study.problem, "--out", folder, "--resume", "--seed", seed, "--jobs", 1]
    command += ["--generations", study.generations, "--set", f"evolution={str(evolution).lower()}"]
    command += ["sizes=" + ",".join(map(str, study.sizes)), *options.set]
    return judge(options, study, name, folder, call(options, folder.with_suffix(".json"), *command))


def summary(what: str, leads: list[float]) -> list[str]:
    ahead = f"{sum(lead > 0 for lead in leads)} of {len(leads)}"
    return [what, interval(leads), ahead, f"{min(leads):+.2f}"]


def costs(what: str, arm: list[Judged]) -> list[str]:
    trajectories = f"{fmean(run.made['trajectories'] for run in arm):.0f}"
    timed = [run.made for run in arm if run.made["cpu_seconds"]]
    if not timed:
        return [what, trajectories, "", ""]
    seconds = sum(made["cpu_seconds"] for made in timed)
    inside = sum(made["operator_seconds"] for made in timed)
    return [what, trajectories, f"{seconds / len(timed):.0f}", f"{100 * inside / seconds:.0f}%"]


def study_runs(options: argparse.Namespace, name: str) -> str:
    study = STUDIES[name]
    base = shipped(options, study)
    seeds = range(options.first_seed, options.first_seed + (options.runs or study.runs))
    tasks = [(study, seed, evolution) for seed in seeds for evolution in (True, False)]
    if name == "long":
        tasks += [(STUDIES["ttp"], seed, True) for seed in seeds]
    with ThreadPoolExecutor(options.jobs) as pool:
        judged = list(pool.map(lambda task: evolve(options, *task), tasks))
    count = len(seeds)
    evolved, control = judged[0:2 * count:2], judged[1:2 * count:2]

    def leads(ours: list[Judged], theirs: list[Judged]) -> list[float]:
        return [fmean(a.leads(b, base)) for a, b in zip(ours, theirs)]

    rows = [
        summary("evolved over control", leads(evolved, control)),
        summary("evolved over release 1's shipped pair", leads(evolved, [base] * count)),
        summary("control over that pair", leads(control, [base] * count)),
    ]
    if name == "long":
        rows.append(summary("evolved over the default run", leads(evolved, judged[2 * count:])))
    heading = ["", "trajectories", "CPU seconds", "inside operators"]
    return (
        markdown(["", "points (95% interval over the runs)", "ahead", "least"], rows)
        + "\n"
        + markdown(heading, [costs("evolved", evolved), costs("control", control)])
    )


def study_tuning(options: argparse.Namespace) -> str:
    study = STUDIES["tune"]
    base = shipped(options, study)
    folder = options.out / "runs" / f"tuned-{options.first_seed}"
    command = ["tune", FIRST_SHIPPED / "ttp", "--out", folder, "--seed", options.first_seed]
    command += ["--trajectories", 9600, "--jobs", options.jobs]
    made = call(options, folder.with_suffix(".json"), *command)
    tuned = judge(options, study, folder.name, folder, made)
    row = ["tuned over release 1's shipped pair", interval(tuned.leads(base, base))]
    return markdown(["", "points (95% interval over the instances)"], [row])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", metavar="STUDY", help=", ".join(STUDIES))
    parser.add_argument("--out", type=Path, default=Path("runs/evolution"))
    parser.add_argument("--program", type=Path, default=ROOT / "build/coevo-jit")
    parser.add_argument("--jobs", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--first-seed", type=int, default=101)
    parser.add_argument("--runs", type=int, help="of each arm; decide it before you look")
    parser.add_argument("--set", nargs="+", default=[], help="for both arms; use another --out")
    options = parser.parse_args()
    for name in options.studies:
        if name not in STUDIES:
            parser.error(f"there is no study {name}; choose from {', '.join(STUDIES)}")
    for name in options.studies or STUDIES:
        tables = study_tuning(options) if name == "tune" else study_runs(options, name)
        print(f"## {name}\n\n{tables}", flush=True)


if __name__ == "__main__":
    main()
