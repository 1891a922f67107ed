#!/usr/bin/env python3
"""Measure solution quality against known values, and print it beside each row's threshold.

FOLDER holds instances, at any depth, and values.tsv or exact.tsv. The columns of those tables
decide which rows apply. Solving and scoring are done by `coevo-jit compare`, one core a solve.
A FOLDER that does not exist, such as ttp, is looked for in $COEVO_BENCHMARK_FILES.
"""

import argparse
import csv
import fnmatch
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean
from typing import Any

from quality_rows import ROWS, Case, Measured, Row, beyond

ROOT = Path(__file__).resolve().parent.parent
Results = list[dict[str, Any]]


class Unusable(Exception):
    """Bad usage or input."""


def decode(data: bytes) -> str:
    wide = data[:2] in (b"\xff\xfe", b"\xfe\xff")
    return data.decode("utf-16" if wide else "utf-8-sig", errors="replace")


def size_of(file: Path) -> int:
    with file.open("rb") as stream:
        found = re.search(r"DIMENSION\W*(\d+)", decode(stream.read(4096)), re.IGNORECASE)
    if not found:
        raise Unusable(f"{file} has no DIMENSION")
    return int(found[1])


def read_cases(folder: Path, table: str, patterns: Sequence[str]) -> list[Case]:
    if not (folder / table).is_file():
        return []
    files = {file.stem: file for file in sorted(folder.rglob("*.t[tp]p"))}
    cases = []
    lines = decode((folder / table).read_bytes()).splitlines()
    for record in csv.DictReader(lines, delimiter="\t"):
        values = {key.strip().lower(): text.strip() for key, text in record.items() if key and text}
        name = values.get("instance", "")
        if not name or not any(fnmatch.fnmatch(name, pattern) for pattern in patterns):
            continue
        if name in files:
            cases.append(Case(name, files[name], size_of(files[name]), values))
        else:
            print(f"warning: {folder} has no file for {name}", file=sys.stderr)
    return cases


def choose(options: argparse.Namespace) -> list[tuple[Row, list[Case]]]:
    rows = [row for row in ROWS if (row.name in options.rows if options.rows else row.default)]
    tables = {row.table for row in rows}
    cases = {table: read_cases(options.folder, table, options.match) for table in tables}
    chosen = [(row, row.select(cases[row.table])[:: options.every]) for row in rows]
    chosen = [(row, selected) for row, selected in chosen if selected]
    if not chosen:
        raise Unusable(f"no row applies to the files in {options.folder}; see docs/comparing.md")
    for row, selected in chosen:
        for case in selected:
            if not re.fullmatch(r"-?\d+(\.\d*)?([eE][-+]?\d+)?", case.values[row.column]):
                raise Unusable(f"{row.table}: the {row.column} of {case.name} is not a number")
    return chosen


def memory_of(pid: int) -> int:
    """The resident bytes of a process and its descendants; shared pages count for each."""
    try:
        found = re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
        lists = Path(f"/proc/{pid}/task").glob("*/children")
        children = [int(child) for file in lists for child in file.read_text().split()]
    except OSError:
        return 0
    return (int(found[1]) * 1024 if found else 0) + sum(map(memory_of, children))


def compare(
    options: argparse.Namespace, row: Row, cases: list[Case], methods: str
) -> tuple[Results, int]:
    """The runs, and the peak memory if the row asks for it. Rows of one time share their runs."""
    seconds = f"{row.seconds * options.time_scale:g}"
    command = [str(options.program), "compare", *(str(case.file) for case in cases), "--json"]
    command += ["--methods", methods, "--time", seconds, "--runs", str(options.runs)]
    command += ["--seed", str(options.seed), "--jobs", "1" if row.memory else str(options.jobs)]
    command += ["--out", str(options.out / f"{seconds}s")]
    peak = 0
    with tempfile.TemporaryFile() as output, subprocess.Popen(command, stdout=output) as process:
        while row.memory and process.poll() is None:
            peak = max(peak, memory_of(process.pid))
            time.sleep(0.2)
        if process.wait() != 0:
            sys.exit(process.returncode)
        output.seek(0)
        return json.load(output)["results"], peak


def measure(options: argparse.Namespace, row: Row, cases: list[Case]) -> dict[str, Measured]:
    by_name = {case.name: case for case in cases}
    measured = {}
    for methods in re.split(r"(?<!\\),", options.methods) if row.memory else [options.methods]:
        results, peak = compare(options, row, cases, methods)
        if row.memory:
            # A continued measurement does not repeat its runs, so it needs the earlier peak.
            note = options.out / f"{row.name}-{re.sub(r'[^A-Za-z0-9]', '_', methods)[-99:]}.bytes"
            peak = max(peak, int(note.read_text()) if note.exists() else 0)
            note.write_text(str(peak))
        objectives: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
        for result in results:
            if result["objective"] is None:
                sys.exit(f"error: {result['method']} on {result['instance']}: {result['message']}")
            objectives[result["method"]][result["instance"]].append(result["objective"])
            review(options.out, row, by_name[result["instance"]], result)
        for method, runs in objectives.items():
            means = [fmean(runs[case.name]) for case in cases]
            measured[method] = Measured(method, row, cases, means, peak)
    return measured


def review(out: Path, row: Row, case: Case, result: dict[str, Any]) -> None:
    """Keeps the solution of a new record, and stops at a result that cannot be."""
    objective = result["objective"]
    if "optimum" in case.values and beyond(objective, case.values["optimum"], row.sign):
        sys.exit(f"error: {objective} beats the proven optimum of {case.name}")
    published = case.values.get("best_published")
    if published and beyond(objective, published, row.sign):
        record = out / "records" / f"{case.name}-{objective:.2f}.sol"
        if not record.exists():
            record.parent.mkdir(exist_ok=True)
            shutil.copyfile(result["solution"], record)


def markdown(heading: list[str], rows: list[list[str]]) -> str:
    lines = [heading, ["---"] * len(heading), *rows]
    cells = ((cell.replace("|", "\\|") for cell in line) for line in lines)
    return "".join("| " + " | ".join(line) + " |\n" for line in cells)


def details(row: Row, cases: list[Case], measured: dict[str, Measured]) -> str:
    columns = [
        [f"{mean:.2f} ({lead:+.3f}%)" for mean, lead in zip(entry.means, entry.leads())]
        for entry in measured.values()
    ]
    lines = [[case.name, case.values[row.column], *cells] for case, *cells in zip(cases, *columns)]
    table = markdown(["instance", row.column, *measured], lines)
    return f"\n## {row.name}\n\nA positive percentage is better than `{row.column}`.\n\n{table}"


def tabulate(options: argparse.Namespace) -> bool:
    lines = []
    appendix = ""
    all_met = True
    for row, cases in choose(options):
        seconds = f"{row.seconds * options.time_scale:g} s"
        print(f"{row.name}: {len(cases)} files, {seconds} each", file=sys.stderr)
        measured = measure(options, row, cases)
        verdicts = [row.judge(entry) for entry in measured.values()]
        all_met = all_met and all(met for _, met in verdicts)
        cells = [text if met else f"{text} (missed)" for text, met in verdicts]
        lines.append([f"{row.files} ({len(cases)})", seconds, row.threshold, *cells])
        appendix += details(row, cases, measured)
    table = markdown(["files", "time each", "threshold", *measured], lines)
    command = " ".join(["bench/quality.py", *sys.argv[1:]])
    (options.out / "quality.md").write_text(f"# Quality\n\n    {command}\n\n{table}{appendix}")
    print(table)
    if records := {file.stem.rpartition("-")[0] for file in options.out.glob("records/*.sol")}:
        print(f"Above best_published on {len(records)} files: {options.out / 'records'}")
    print(f"Each file's figures: {options.out / 'quality.md'}")
    return all_met


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    names = list(dict.fromkeys(row.name for row in ROWS))
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER")
    add("--methods", default="shipped", help="as for compare (default: shipped)")
    add("--rows", type=lambda text: text.split(","), help="any of " + ",".join(names))
    add("--match", action="append", metavar="GLOB", help="only these instances; may be repeated")
    add("--every", type=int, default=1, metavar="N", help="only every Nth file of a row")
    add("--jobs", type=int, default=1, metavar="N", help="solves at once (default: 1)")
    add("--runs", type=int, default=1, metavar="N", help="runs to average (default: 1)")
    add("--seed", type=int, default=1, metavar="N", help="the first run's seed (default: 1)")
    add("--time-scale", type=float, default=1, metavar="X", help="multiplies every time")
    add("--out", type=Path, metavar="DIR", help="write to or continue in (default: under runs/)")
    add("--check", action="store_true", help="exit with 1 when a threshold is missed")
    add("--program", type=Path, default=ROOT / "build" / "coevo-jit", metavar="FILE")
    options = parser.parse_args()
    if unknown := set(options.rows or []) - set(names):
        parser.error(f"there is no row {min(unknown)}; the rows are {', '.join(names)}")
    if options.every < 1:
        parser.error("--every must be at least 1")
    if not options.folder.exists():
        options.folder = Path(os.environ.get("COEVO_BENCHMARK_FILES", "")) / options.folder
    options.program = options.program.absolute()
    if not shutil.which(options.program):
        parser.error(f"{options.program} is missing; build it with ./dev build")
    options.match = options.match or ["*"]
    options.out = options.out or Path("runs") / time.strftime("quality-%Y%m%d-%H%M%S")
    return options


def main() -> int:
    options = parse_options()
    try:
        return 0 if tabulate(options) or not options.check else 1
    except Unusable as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print(f"Interrupted; add --out {options.out} to continue.", file=sys.stderr)
        return 130


if __name__ == "__main__":
    sys.exit(main())
