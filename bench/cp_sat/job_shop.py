#!/usr/bin/env python3
"""Solve a flexible job shop with OR-Tools CP-SAT on one core, as a solver for `coevo-jit compare`.

The time covers building the model and solving it, but not loading OR-Tools or reading the file.
Each better solution is written at once, in the format of the flexible-job-shop example.
"""

import argparse
import importlib
import sys
import time
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple


class Option(NamedTuple):
    machine: int
    duration: int


class Operation(NamedTuple):
    job: int
    options: list[Option]


class Schedule(NamedTuple):
    """By operation: its start, and the index of its option."""

    starts: list[int]
    choices: list[int]


def read_shop(path: Path) -> list[Operation]:
    """The operations, job by job. Machines keep the file's numbers, from 0 or from 1."""
    lines = [line.split("#")[0].split() for line in path.read_text("utf-8-sig").splitlines()]
    header, *body = [words for words in lines if words]
    numbers = (int(word) for words in body for word in words)
    shop = []
    for job in range(int(header[0])):
        for _ in range(next(numbers)):
            count = next(numbers)
            shop.append(Operation(job, [Option(next(numbers), next(numbers))
                                        for _ in range(count)]))
    return shop


def ends_of(shop: list[Operation], schedule: Schedule) -> list[int]:
    return [start + operation.options[choice].duration
            for operation, start, choice in zip(shop, *schedule)]


def write_solution(path: Path, shop: list[Operation], schedule: Schedule) -> None:
    """Placing the operations in the order of their starts delays none of them."""
    ends = ends_of(shop, schedule)
    order = sorted(range(len(shop)), key=lambda op: (schedule.starts[op], ends[op]))
    partial = path.with_name(path.name + ".part")
    partial.write_text(f"sequence: {[shop[op].job for op in order]}\n"
                       f"choices: {schedule.choices}\n")
    partial.replace(path)


def dispatch(shop: list[Operation]) -> Schedule:
    """A first schedule: the job with the most work left goes on, where it ends first."""
    waiting: dict[int, list[int]] = defaultdict(list)
    work: dict[int, int] = defaultdict(int)
    shortest = [min(option.duration for option in operation.options) for operation in shop]
    for op, operation in enumerate(shop):
        waiting[operation.job].append(op)
        work[operation.job] += shortest[op]
    job_free: dict[int, int] = defaultdict(int)
    machine_free: dict[int, int] = defaultdict(int)
    schedule = Schedule([0] * len(shop), [0] * len(shop))
    while waiting:
        job = min(waiting, key=lambda job: job_free[job] - work[job])
        op = waiting[job].pop(0)
        if not waiting[job]:
            del waiting[job]
        end, duration, choice, machine = min(
            (max(job_free[job], machine_free[machine]) + duration, duration, choice, machine)
            for choice, (machine, duration) in enumerate(shop[op].options))
        schedule.starts[op], schedule.choices[op] = end - duration, choice
        job_free[job] = machine_free[machine] = end
        work[job] -= shortest[op]
    return schedule


class Model:
    """An optional interval for each option, no overlap on each machine, and the least makespan.

    `hint` is the solver's first solution, and its makespan is the horizon.
    """

    def __init__(self, cp_model: Any, shop: list[Operation], hint: Schedule) -> None:
        model = self.model = cp_model.CpModel()
        hint_ends = ends_of(shop, hint)
        horizon = max(hint_ends)
        makespan = model.new_int_var(0, horizon, "makespan")
        model.add_hint(makespan, horizon)
        self.starts = [model.new_int_var(0, horizon, "") for _ in shop]
        self.chosen = [[model.new_bool_var("") for _ in operation.options] for operation in shop]
        intervals = defaultdict(list)
        loads = defaultdict(list)
        for op, (job, options) in enumerate(shop):
            start = self.starts[op]
            durations = [option.duration for option in options]
            length = model.new_int_var_from_domain(cp_model.Domain.from_values(durations), "")
            end = model.new_int_var(0, horizon, "")
            model.new_interval_var(start, length, end, "")
            model.add_hint(start, hint.starts[op])
            model.add_hint(end, hint_ends[op])
            model.add_hint(length, durations[hint.choices[op]])
            model.add_exactly_one(self.chosen[op])
            for choice, ((machine, duration), chosen) in enumerate(zip(options, self.chosen[op])):
                model.add_hint(chosen, choice == hint.choices[op])
                model.add(length == duration).only_enforce_if(chosen)
                intervals[machine].append(
                    model.new_optional_fixed_size_interval_var(start, duration, chosen, ""))
                loads[machine].append(duration * chosen)
            last = op + 1 == len(shop) or shop[op + 1].job != job
            model.add(end <= (makespan if last else self.starts[op + 1]))
        for machine in intervals:
            model.add_no_overlap(intervals[machine])
            model.add(sum(loads[machine]) <= makespan)  # Redundant, but it tightens the bound.
        model.minimize(makespan)

    def schedule(self, values: Any) -> Schedule:
        return Schedule([values.value(start) for start in self.starts],
                        [[values.value(chosen) for chosen in row].index(1) for row in self.chosen])


# The share of the time at which each phase ends, and its parameters. The complete search proves
# small shops optimal, and large ones gain more from neighbourhoods. On one core, linear programs
# and probing take the complete search more time than they save it.
PHASES = [(0.4, "num_workers: 1 linearization_level: 0 cp_model_probing_level: 0"),
          (1.0, "num_workers: 1 interleave_search: true use_lns_only: true")]


def improve(cp_model: Any, shop: list[Operation], hint: Schedule, settings: str, seed: int,
            deadline: float, path: Path) -> tuple[Schedule, bool]:
    """The best schedule at the deadline, and whether it is proven optimal."""
    model = Model(cp_model, shop, hint)

    class Writer(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            write_solution(path, shop, model.schedule(self))

    solver = cp_model.CpSolver()
    if not solver.parameters.parse_text_format(settings):
        raise ValueError(f"CP-SAT does not understand the settings '{settings}'")
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.max_time_in_seconds = max(deadline - time.monotonic(), 0.0)
    status = solver.solve(model.model, Writer())
    print(solver.response_stats(), flush=True)
    if status in (cp_model.MODEL_INVALID, cp_model.INFEASIBLE):
        raise ValueError(f"CP-SAT refused the model or its settings: {solver.solution_info()}")
    best = hint if status == cp_model.UNKNOWN else model.schedule(solver)
    return best, status == cp_model.OPTIMAL


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--settings", help="CP-SAT's parameters in text form, for the whole time")
    parser.add_argument("instance", type=Path)
    parser.add_argument("seconds", type=float)
    parser.add_argument("seed", type=int)
    parser.add_argument("solution", type=Path)
    arguments = parser.parse_args()
    try:
        cp_model: Any = importlib.import_module("ortools.sat.python.cp_model")
    except ImportError:
        sys.exit(f"OR-Tools is missing: pip install -r {Path(__file__).parent}/requirements.txt")
    try:
        shop = read_shop(arguments.instance)
    except (OSError, ValueError, StopIteration) as error:
        sys.exit(f"{arguments.instance}: not a flexible job shop: {str(error) or 'it ends early'}")

    began = time.monotonic()
    best = dispatch(shop)
    write_solution(arguments.solution, shop, best)
    for share, settings in PHASES if arguments.settings is None else [(1.0, arguments.settings)]:
        try:
            best, optimal = improve(cp_model, shop, best, settings, arguments.seed,
                                    began + share * arguments.seconds, arguments.solution)
        except ValueError as error:
            arguments.solution.unlink()
            sys.exit(str(error))
        if optimal:
            break


if __name__ == "__main__":
    main()
