"""The experiments' results as Markdown."""

from math import sqrt
from statistics import fmean, stdev

from design import VARIANTS, Problem

# By size and method: the mean objective over that size's instances, in each independent run.
Means = dict[str, dict[str, list[float]]]

# Student's t at 95%, two-sided, for 1 to 4 degrees of freedom.
CRITICAL_T = (12.706, 4.303, 3.182, 2.776)


def half_width(values: list[float]) -> float:
    """Of Student's 95% interval. Beyond the table, t is Fisher's expansion about the normal z."""
    free, z = len(values) - 1, 1.959964
    terms = ((z**3 + z) / 4, (5 * z**5 + 16 * z**3 + 3 * z) / 96, 2.555, 1.59)
    expansion = z + sum(term / free**power for power, term in enumerate(terms, 1))
    t = CRITICAL_T[free - 1] if free <= len(CRITICAL_T) else expansion
    return float(t * stdev(values) / sqrt(len(values)))


def interval(values: list[float]) -> str:
    mean = fmean(values)
    if len(values) < 2:
        return f"{mean:+.2f} (one run)"
    return f"{mean:+.2f} ({mean - half_width(values):+.2f} to {mean + half_width(values):+.2f})"


def markdown(heading: list[str], rows: list[list[str]]) -> str:
    lines = [heading, ["---"] * len(heading), *rows]
    return "".join("| " + " | ".join(line) + " |\n" for line in lines)


def spread(values: list[float], form: str) -> str:
    deviation = f" ± {stdev(values):.2f}" if len(values) > 1 else ""
    return format(fmean(values), form) + deviation


def lead(problem: Problem, full: float, other: float) -> float:
    """By how many per cent of its own objective the full method is better."""
    return 100 * problem.sign * (full - other) / abs(full) + 0.0


def verdict(leads: list[float]) -> str:
    """A paired t-test over the runs."""
    if all(abs(value) < 1e-7 for value in leads):
        return "tie"
    if len(leads) < 2:
        return "one run"
    if abs(fmean(leads)) <= half_width(leads):
        return "noise"
    return "ahead" if fmean(leads) > 0 else "behind"


def our_lead(problem: Problem, means: dict[str, list[float]], method: str) -> str:
    leads = [lead(problem, full, other) for full, other in zip(means["full"], means[method])]
    return f"{spread(leads, '+.2f')} ({verdict(leads)})"


def paper_lead(problem: Problem, paper: dict[str, float], method: str) -> str:
    return f"{lead(problem, paper['full'], paper[method]):+.2f}" if method in paper else ""


def baseline_tables(problem: Problem, by_size: Means) -> str:
    others = [*problem.baselines, "seed"]
    overall = {
        method: [fmean(run) for run in zip(*(means[method] for means in by_size.values()))]
        for method in [*others, "full"]
    }
    rows = {**by_size, "all": overall}
    objectives = [
        [size, *(spread(means[method], ".2f") for method in overall)]
        for size, means in rows.items()
    ]
    leads = []
    for size, means in rows.items():
        cells = [size]
        for method in problem.baselines:
            paper = problem.paper.get(size, {})
            cells += [our_lead(problem, means, method), paper_lead(problem, paper, method)]
        leads.append([*cells, our_lead(problem, means, "seed")])
    over = [title for method in problem.baselines for title in (f"over {method}", "paper")]
    return (
        f"### {problem.name.upper()} against the baselines\n\n"
        f"Mean objective; {'higher' if problem.sign > 0 else 'lower'} is better.\n\n"
        + markdown(["size", *others, "evolved"], objectives)
        + "\nThe evolved pair's lead, in per cent.\n\n"
        + markdown(["size", *over, "over seed"], leads)
    )


def ablation_table(problem: Problem, by_size: Means, candidates: dict[str, list[float]]) -> str:
    sizes = [str(size) for size in problem.ablation_sizes]
    rows = []
    for variant, counts in candidates.items():
        cells = [VARIANTS[variant][0].format(*problem.components), f"{fmean(counts):.0f}"]
        compared = variant != "full"
        for size in sizes:
            cells.append(spread(by_size[size][variant], ".2f"))
            cells.append(our_lead(problem, by_size[size], variant) if compared else "")
        paper = paper_lead(problem, problem.paper_ablations, variant) if compared else ""
        rows.append([*cells, paper])
    columns = [title for size in sizes for title in (f"size {size}", "full method's lead, %")]
    return f"### {problem.name.upper()} ablations\n\n" + markdown(
        ["variant", "candidates", *columns, "paper, %"], rows
    )
