#!/usr/bin/env python3
"""Measure whether evolution with a language model beats the same model sampled independently.

The problem is location-routing with only its seeds. `run` starts all runs at once and waits: each
writes N.prompt.md into a folder of its own, and goes on when N.reply.md is beside it. Answer each
prompt with no memory of another; `waiting` lists them. When all runs have ended, their teams are
judged. The same command continues where it was stopped.
"""

import argparse
import json
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import fmean
from typing import Any

from evolution import INSTANCE_SEED, ROOT, Judged, call, summary
from tables import markdown

ARMS = {"evolved": "true", "control": "false"}
# Generation 0 asks for 9 operators, and each later one for 6. A default run has four times as many
# generations, so `founding` is a quarter of its default.
GENERATIONS = 3
SETTINGS = ("founding=1", "tuning.cases=6", "variants=6", "final_cases=48", "test_count=4")


def waiting(out: Path) -> list[Path]:
    prompts = out.resolve().glob("mail/*/*.prompt.md")
    return sorted(p for p in prompts if not p.with_name(p.name.replace("prompt", "reply")).exists())


def problem(options: argparse.Namespace) -> Path:
    """A copy of the example without a shipped team or a grammar."""
    folder = Path(options.out, "problem")
    record = options.out / "problem.json"
    if not record.exists():
        shutil.rmtree(folder, ignore_errors=True)
    call(options, record, "new", folder, "--example", "location-routing")
    shutil.rmtree(folder / "shipped", ignore_errors=True)
    for grammar in folder.rglob("*.grammar"):
        grammar.unlink()
    return folder


def settings(options: argparse.Namespace) -> list[str]:
    sizes = ",".join(map(str, options.sizes))
    return [*SETTINGS, f"sizes={sizes}", f"work_per_size={options.work_per_size}", *options.set]


def keep_conditions(options: argparse.Namespace) -> None:
    note = options.out / "conditions.json"
    conditions = json.dumps([options.generations, options.instances, *settings(options)])
    if note.exists() and note.read_text() != conditions:
        sys.exit(f"{note} names other conditions; choose another --out")
    options.out.mkdir(parents=True, exist_ok=True)
    note.write_text(conditions)


def evolve(options: argparse.Namespace, folder: Path, arm: str, seed: int) -> Any:
    name = f"{arm}-{seed}"
    mail = options.out / "mail" / name
    mail.mkdir(parents=True, exist_ok=True)
    out = options.out / "runs" / name
    command = ["run", folder, "--out", out, "--resume", "--seed", seed, "--jobs", 1]
    command += ["--llm", f"files:{mail}", "--generations", options.generations]
    command += ["--set", *settings(options), f"evolution={ARMS[arm]}"]
    return call(options, out.with_suffix(".json"), *command)


def unseen_instances(options: argparse.Namespace, folder: Path) -> Path:
    instances = Path(options.out, "instances")
    for size in options.sizes:
        command = ["generate", folder, "--size", size, "--seed", INSTANCE_SEED + size]
        command += ["--count", options.instances, "--out", instances]
        call(options, options.out / f"instances-{size}.json", *command)
    return instances


def judge(options: argparse.Namespace, name: str, where: str, files: list[Path]) -> Judged:
    """`made` holds the JSON of the comparison."""
    out = options.out / "judged" / f"{name}-{where}"
    team = name if name == "seed" else options.out / "runs" / name
    command = ["compare", *files, "--problem", options.out / "problem", "--methods", f"team={team}"]
    command += ["--runs", 3, "--work-per-size", options.work_per_size, "--jobs", 1, "--out", out]
    if where == "public" and (options.public / "values.tsv").exists():
        command += ["--reference", options.public / "values.tsv"]
    made = call(options, out.with_suffix(".json"), *command)
    for row in made["results"]:
        if row["objective"] is None:
            sys.exit(f"{name} found no solution of {row['instance']}: {row['message']}")
    return Judged.of(made["results"], -1, made)


def lead_tables(options: argparse.Namespace, seeds: range, where: str, files: list[Path]) -> str:
    names = ["seed", *(f"{arm}-{seed}" for arm in ARMS for seed in seeds)]
    with ThreadPoolExecutor(options.jobs) as pool:
        judged = dict(zip(names, pool.map(lambda name: judge(options, name, where, files), names)))
    base = judged["seed"]

    def leads(ours: str, theirs: str) -> list[float]:
        pairs = ((judged[f"{ours}-{s}"], judged.get(f"{theirs}-{s}", base)) for s in seeds)
        return [fmean(a.leads(b, base)) for a, b in pairs]

    rows = [
        summary(f"{ours} over {theirs}", leads(ours, theirs))
        for ours, theirs in (("evolved", "control"), ("evolved", "seed"), ("control", "seed"))
    ]
    teams = []
    for name, team in judged.items():
        gaps = [row.get("gap_percent") for row in team.made["instances"]]
        gaps = [gap for gap in gaps if gap is not None]
        faults = sum(bool(row["message"]) for row in team.made["results"])
        gap = f"{fmean(gaps):.2f}" if gaps else ""
        teams.append([name, f"{fmean(team.leads(base, base)):+.2f}", gap, str(faults)])
    return (
        f"## On {len(base.objectives)} {where} instances\n\n"
        + markdown(["", "points (95% interval over the runs)", "ahead", "least"], rows)
        + "\n"
        + markdown(["team", "points over seed", "% above the best known", "faults"], teams)
    )


def cost_table(made: dict[tuple[str, int], Any]) -> str:
    rows = []
    for (arm, seed), run in sorted(made.items()):
        counts = [run["candidates"], run["rejected"], run["input_tokens"], run["output_tokens"]]
        seconds = f"{run['cpu_seconds']:.0f}" if run["cpu_seconds"] else "resumed"
        rows.append([f"{arm}-{seed}", *map(str, counts), str(run["trajectories"]), seconds])
    heading = ["run", "replies", "rejected", "tokens in", "tokens out", "trajectories", "CPU s"]
    return "## Spent\n\nTokens are counted as four bytes each.\n\n" + markdown(heading, rows)


def experiment(options: argparse.Namespace) -> str:
    keep_conditions(options)
    folder = problem(options)
    sets = {"generated": [unseen_instances(options, folder)]}
    if options.public:
        sets["public"] = sorted(options.public.rglob("*.dat"))
        if not sets["public"]:
            sys.exit(f"{options.public} holds no .dat file")
    seeds = range(options.first_seed, options.first_seed + options.runs)
    runs = [(arm, seed) for seed in seeds for arm in ARMS]
    with ThreadPoolExecutor(len(runs)) as pool:
        started = {run: pool.submit(evolve, options, folder, *run) for run in runs}
    made = {run: future.result() for run, future in started.items()}
    tables = [lead_tables(options, seeds, where, files) for where, files in sets.items()]
    return "\n".join([*tables, cost_table(made)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("action", choices=["run", "waiting"])
    add("--out", type=Path, default=Path("runs/model"))
    add("--program", type=Path, default=ROOT / "build/coevo-jit")
    add("--public", type=Path, metavar="DIR", help="Prodhon's .dat files, and perhaps values.tsv")
    add("--runs", type=int, default=4, help="of each arm; decide it before you look")
    add("--first-seed", type=int, default=101)
    add("--generations", type=int, default=GENERATIONS)
    add("--sizes", type=int, nargs="+", default=[60, 100], help="for training and judging")
    add("--work-per-size", type=int, default=400_000, help="likewise")
    add("--instances", type=int, default=48, help="of each size, for judging")
    add("--set", nargs="+", default=[], help="for both arms")
    add("--jobs", type=int, default=1, help="teams that are judged at once")
    options = parser.parse_args()
    if options.action == "waiting":
        sys.stdout.writelines(f"{prompt}\n" for prompt in waiting(options.out))
        return
    page = experiment(options)
    (options.out / "tables.md").write_text(page)
    print(page, end="")


if __name__ == "__main__":
    main()
