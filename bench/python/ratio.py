#!/usr/bin/python3
"""Moves tested a second by one 2-opt search: in the sandbox, and as a Python and NumPy operator."""

import argparse
import json
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from two_opt import BoundedTwoOpt, Instance, TwoOpt

HERE = Path(__file__).resolve().parent
PAIR = str(HERE / "pair")
WORK_PER_CITY = 500_000


class Program:
    """coevo-jit on one instance."""

    def __init__(self, path: Path, instance: Path, scratch: Path) -> None:
        self.path = str(path)
        self.instance = str(instance)
        self.solution = scratch / "solution"

    def run(self, *words: str) -> str:
        done = subprocess.run([self.path, *words, "--json"], capture_output=True, text=True)
        if done.returncode != 0:
            sys.exit(done.stderr)
        return done.stdout

    def solve(self, work: int) -> str:
        self.run("solve", self.instance, "--pair", PAIR, "--work", str(work), "--jobs", "1",
                 "--out", str(self.solution))
        return self.solution.read_text()

    def objective(self, solution: str) -> float:
        self.solution.write_text(solution)
        return float(json.loads(self.run("eval", self.instance, str(self.solution)))["objective"])

    def moves_per_second(self, work: int) -> float:
        report = self.run("bench", PAIR, "--instance", self.instance, "--work", str(work),
                          "--benchmark_filter=route/late", "--benchmark_min_time=0")
        return float(json.loads(report)["benchmarks"][0]["moves_per_second"])


def check_gains(program: Program, search: TwoOpt) -> None:
    before = program.objective(search.solution())
    search.sweep()
    scored = program.objective(search.solution()) - before
    if not math.isclose(search.gained, scored, rel_tol=1e-6, abs_tol=1e-6):
        sys.exit(f"Python's moves gained {search.gained}, but the scorer says {scored}")


def moves_per_second(search: TwoOpt, seconds: float) -> float:
    began = time.process_time()
    while time.process_time() - began < seconds:
        search.sweep()
    if search.gained > 0:
        sys.exit("the searches differ: Python improves the tour on which the C++ operator ended")
    return search.tested / (time.process_time() - began)


def compare(program: Program, seconds: float) -> None:
    instance = Instance(Path(program.instance))
    work = WORK_PER_CITY * instance.size
    rough, converged = program.solve(1), program.solve(work)
    sandbox = program.moves_per_second(work)
    print(f"{Path(program.instance).stem}, {instance.size} cities")
    print(f"  {'operator in the sandbox':44}{sandbox:14,.0f} moves a second")
    for name, search in [("Python and NumPy, delta over the segment", TwoOpt),
                         ("Python and NumPy, O(1) bound first", BoundedTwoOpt)]:
        check_gains(program, search(instance, rough))
        rate = moves_per_second(search(instance, converged), seconds)
        print(f"  {name:44}{rate:14,.0f} moves a second, ratio {sandbox / rate:.0f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path,
                        help=".ttp files (default: a generated one of 280 cities)")
    parser.add_argument("--program", type=Path, default=HERE.parents[1] / "build/coevo-jit")
    parser.add_argument("--seconds", type=float, default=1, help="CPU time for each Python search")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        if not arguments.files:
            subprocess.run([arguments.program, "generate", "ttp", "--size", "280", "--count", "1",
                            "--out", scratch], check=True, stdout=subprocess.DEVNULL)
        for file in arguments.files or sorted(scratch.glob("*.ttp")):
            compare(Program(arguments.program, file, scratch), arguments.seconds)


if __name__ == "__main__":
    main()
