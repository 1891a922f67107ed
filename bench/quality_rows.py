"""The rows of the quality tables: which files, for how long, and what counts as met."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

Verdict = tuple[str, bool]

# The least share of the reference, in percent, at which a baseline is a fair opponent.
BASELINE_FLOORS = {"coco": 98, "s5": 94, "matls": 92, "dmd-ata": 99, "ta": 99, "alns": 98}


@dataclass
class Case:
    name: str
    file: Path
    size: int
    values: dict[str, str]


@dataclass
class Row:
    name: str
    files: str
    seconds: float
    threshold: str
    judge: Callable[["Measured"], Verdict]
    column: str
    table: str = "values.tsv"
    sign: int = 1  # -1 where lower is better
    sizes: range = range(1, 10**9)
    group: str = ""  # the value of the column "class"
    memory: bool = False
    default: bool = True

    def select(self, cases: list[Case]) -> list[Case]:
        return [
            case
            for case in cases
            if case.values.get(self.column)
            and case.size in self.sizes
            and self.group in ("", case.values.get("class"))
        ]


@dataclass
class Measured:
    method: str
    row: Row
    cases: list[Case]
    means: list[float]
    peak_bytes: int

    def marks(self) -> list[float]:
        return [float(case.values[self.row.column]) for case in self.cases]

    def leads(self) -> list[float]:
        """By how many percent each file's result is better than the row's column."""
        pairs = zip(self.means, self.marks())
        return [100 * self.row.sign * (mean - mark) / (abs(mark) or 1) + 0 for mean, mark in pairs]


def beyond(objective: float, mark: str, sign: int) -> bool:
    """Whether the objective beats a value by more than the rounding of its last digit."""
    rounding = 10.0 ** -len(mark.partition(".")[2]) if objective % 1 else 0
    return sign * (objective - float(mark)) > max(rounding, 1e-9 * abs(objective))


def reaches(share: float) -> Callable[[Measured], Verdict]:
    def judge(measured: Measured) -> Verdict:
        reached = sum(lead > -1e-7 for lead in measured.leads())
        return f"{reached} of {len(measured.cases)}", reached >= share * len(measured.cases)

    return judge


def stays_above(mean_floor: float, floor: float = -1e99) -> Callable[[Measured], Verdict]:
    def judge(measured: Measured) -> Verdict:
        leads = measured.leads()
        text = f"mean {fmean(leads):+.2f}%, worst {min(leads):+.2f}%"
        return text, fmean(leads) > mean_floor and min(leads) >= floor

    return judge


def at_scale(measured: Measured) -> Verdict:
    worst = min(measured.leads())
    text = f"{worst:+.2f}%, {measured.peak_bytes / 2**20:.0f} MiB"
    return text, worst >= -1 and measured.peak_bytes <= 2**30


def gap_by_size(measured: Measured) -> Verdict:
    gaps = defaultdict(list)
    for case, lead in zip(measured.cases, measured.leads()):
        gaps[case.size].append(0 - lead)
    text = ", ".join(f"{size}: {fmean(gaps[size]):.3f}%" for size in sorted(gaps))
    return text, all(fmean(group) <= 0.2 for group in gaps.values())


def mean_gap(measured: Measured) -> Verdict:
    gap = 0 - fmean(measured.leads())
    return f"{gap:.3f}%", gap <= 1


def share_of_mark(measured: Measured) -> Verdict:
    pairs = zip(measured.means, measured.marks())
    share = 100 * fmean((mean / mark) ** measured.row.sign for mean, mark in pairs)
    return f"{share:.2f}%", share >= BASELINE_FLOORS.get(measured.method, 0)


ROWS = [
    Row("exact", "proven optima", 0.2, "99% reached", reaches(0.99), "optimum", "exact.tsv"),
    Row("coco", "up to 4,461 cities", 10, "above `coco_10s` on average, none 0.3% below",
        stays_above(0, -0.3), "coco_10s", sizes=range(4462)),
    Row("trial", "up to 574 cities", 10, "within 0.5% of `trial` on average",
        stays_above(-0.5), "trial", sizes=range(575)),
    Row("large", "above 4,461 cities", 300, "within 1% of `coco_published`, in 1 GiB",
        at_scale, "coco_published", sizes=range(4462, 10**9), memory=True),
    Row("class3", "Class 3", 1, "every optimum reached",
        reaches(1), "optimum", sign=-1, group="class3"),
    Row("class4", "Class 4", 5, "mean gap at most 0.2% at each number of markets",
        gap_by_size, "optimum", sign=-1, group="class4"),
    Row("class2", "Class 2", 5, "mean gap at most 1%",
        mean_gap, "optimum", sign=-1, group="class2"),
    Row("baselines", "up to 1,000 cities", 10, "of `coco_10s`: coco 98%, s5 94%, matls 92%",
        share_of_mark, "coco_10s", sizes=range(1001), default=False),
    Row("baselines", "Class 3", 5, "optimum / cost: dmd-ata 99%, ta 99%, alns 98%",
        share_of_mark, "optimum", sign=-1, group="class3", default=False),
]
