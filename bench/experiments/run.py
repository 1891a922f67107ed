#!/usr/bin/env python3
"""Repeat the design of the paper's Tables 1 to 3, with further ablations and the control.

Every variant is evolved in several independent runs. `coevo-jit compare` then gives each run's
pair and each baseline the same time on generated instances that no run has seen. The same command
continues where it was stopped.
"""

import argparse
import json
import shlex
import shutil
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from statistics import fmean
from typing import Any

from design import PROBLEMS, SCALES, VARIANTS, Problem
from tables import Means, ablation_table, baseline_tables

ROOT = Path(__file__).resolve().parents[2]
INSTANCE_SEED = 2024


def call(options: argparse.Namespace, *arguments: object) -> Any:
    """Runs one command of the program, with its messages in log.txt, and returns its JSON."""
    command = [str(word) for word in (options.program, *arguments, "--json")]
    log = options.out / "log.txt"
    with log.open("a") as stream:
        print("$", shlex.join(command), file=stream, flush=True)
        done = subprocess.run(command, stdout=subprocess.PIPE, stderr=stream, check=False)
    if done.returncode != 0:
        ending = log.read_text(errors="replace").splitlines()[-5:]
        print(*ending, f"See {log}; the same command continues.", sep="\n", file=sys.stderr)
        sys.exit(done.returncode)
    return json.loads(done.stdout)


def folder_of(options: argparse.Namespace, problem: Problem, variant: str, run: int) -> Path:
    return Path(options.out, problem.name, f"{variant}-{run}")


def evolve(options: argparse.Namespace, problem: Problem, variant: str, run: int) -> Any:
    folder = folder_of(options, problem, variant, run)
    print(f"evolving {folder}", file=sys.stderr)
    if (folder / "run.db").exists():
        return call(options, "resume", folder, *options.jobs)
    scale = SCALES[options.scale]
    command = ["run", problem.name, "--out", folder, "--seed", run, "--preset", scale.preset]
    command += ["--generations", options.generations, "--llm", *options.llm, *options.jobs]
    command += ["--set", *scale.settings, *options.set]
    return call(options, *command, VARIANTS[variant][1].format(*problem.components))


def compare(options: argparse.Namespace, problem: Problem, size: int, run: int) -> dict[str, float]:
    """Each method's mean objective on the instances of one size."""
    folder = options.out / problem.name / f"size-{size}"
    print(f"comparing in {folder}, run {run}", file=sys.stderr)
    command = ["generate", problem.name, "--kind", "paper", "--size", size, "--out", folder]
    files = call(options, *command, "--count", options.instances, "--seed", INSTANCE_SEED)["files"]
    methods = [*problem.baselines, "seed"]
    for variant in options.variants if size in problem.ablation_sizes else ["full"]:
        path = str(folder_of(options, problem, variant, run)).replace(",", "\\,")
        methods.append(f"{variant}={path}")
    command = ["compare", *files, "--methods", ",".join(methods), "--time", options.time]
    command += ["--seed", run, "--out", folder / f"run-{run}", "--retry-failed", *options.jobs]
    objectives = defaultdict(list)
    for result in call(options, *command)["results"]:
        if result["objective"] is None:
            sys.exit(f"error: {result['method']} on {result['instance']}: {result['message']}")
        objectives[result["method"]].append(result["objective"])
    return {method: fmean(values) for method, values in objectives.items()}


def experiment(options: argparse.Namespace, problem: Problem) -> str:
    candidates: dict[str, list[float]] = defaultdict(list)
    means: Means = {str(size): defaultdict(list) for size in problem.sizes}
    for run in range(1, options.runs + 1):
        for variant in options.variants:
            candidates[variant].append(evolve(options, problem, variant, run)["candidates"])
        for size in problem.sizes:
            for method, mean in compare(options, problem, size, run).items():
                means[str(size)][method].append(mean)
    tables = baseline_tables(problem, means)
    if len(options.variants) > 1:
        tables += "\n" + ablation_table(problem, means, candidates)
    return tables


def conditions(options: argparse.Namespace) -> str:
    """What results in one folder must have in common."""
    scale = SCALES[options.scale]
    writer = " and ".join(options.llm)
    if options.llm == ["composer"]:
        writer += " (no language model was used)"
    settings = " ".join([*scale.settings, *options.set])
    return (
        f"Writer: {writer}. Evolution: {options.generations} generations, "
        f"preset `{scale.preset}`{f' with `{settings}`' if settings else ''}. "
        f"Comparison: {options.instances} instances of each size, {options.time:g} s each "
        "on one core.\n"
    )


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("scale", choices=SCALES)
    add("--out", type=Path, metavar="DIR", help="default: runs/experiments-SCALE")
    add("--problems", nargs="+", choices=PROBLEMS, default=list(PROBLEMS))
    add("--variants", nargs="+", choices=VARIANTS, default=list(VARIANTS))
    add("--runs", type=int, default=3, metavar="N", help="independent runs (default: 3)")
    add("--generations", type=int, metavar="N", help="instead of the scale's")
    add("--instances", type=int, metavar="N", help="of each size, instead of the scale's")
    add("--time", type=float, metavar="SECONDS", help="for each solve, instead of the scale's")
    add("--llm", nargs="+", default=["composer"], metavar="SPEC", help="as for run")
    add("--set", nargs="+", default=[], metavar="NAME=VALUE", help="further settings for each run")
    add("--jobs", type=int, metavar="N", help="default: one for each CPU")
    add("--program", type=Path, default=ROOT / "build" / "coevo-jit", metavar="FILE")
    options = parser.parse_args()
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    if any(spec.startswith("files:") for spec in options.llm):
        parser.error("files: cannot serve several runs, which number their requests alike")
    if not shutil.which(options.program):
        parser.error(f"{options.program} is missing; build it with ./dev build")
    scale = SCALES[options.scale]
    defaults = {
        "out": Path("runs", f"experiments-{options.scale}"),
        "generations": scale.generations,
        "instances": scale.instances,
        "time": scale.seconds,
    }
    for name, value in defaults.items():
        if getattr(options, name) is None:
            setattr(options, name, value)
    options.variants = list(dict.fromkeys(["full", *options.variants]))
    options.jobs = [] if options.jobs is None else ["--jobs", options.jobs]
    return options


def main() -> int:
    options = parse_options()
    note = options.out / "conditions.txt"
    if any(options.out.glob("*/*/run.db")) and note.read_text() != conditions(options):
        print(f"error: {note} names other conditions; choose another --out", file=sys.stderr)
        return 2
    options.out.mkdir(parents=True, exist_ok=True)
    note.write_text(conditions(options))
    try:
        tables = [experiment(options, PROBLEMS[name]) for name in options.problems]
    except KeyboardInterrupt:
        print("Interrupted; the same command continues.", file=sys.stderr)
        return 130
    command = shlex.join(["bench/experiments/run.py", *sys.argv[1:]])
    legend = (
        f"Mean ± standard deviation over {options.runs} independent runs. `ahead` and `behind` "
        "pass a paired t-test at 95%, not corrected for the number of cells; `noise` does not.\n"
    )
    page = "\n".join([f"    {command}\n", conditions(options) + legend, *tables])
    (options.out / "tables.md").write_text(page)
    print(page, end="")
    return 0


if __name__ == "__main__":
    sys.exit(main())
