"""What the experiments compare, at which scales, and what the paper reports for them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    name: str
    sign: int  # 1 when higher objectives are better
    components: tuple[str, str]
    baselines: tuple[str, ...]
    sizes: tuple[int, ...]
    ablation_sizes: tuple[int, ...]
    # The paper's mean objectives, by size ("all" is its average) and method.
    paper: dict[str, dict[str, float]]
    paper_ablations: dict[str, float]


def row(names: str, *values: float) -> dict[str, float]:
    return dict(zip(names.split(), values, strict=True))


TTP_METHODS = "matls s5 coco full"
TABLE_3 = "full first-only second-only no-tools"

PROBLEMS = {
    "ttp": Problem(
        name="ttp",
        sign=1,
        components=("route", "pack"),
        baselines=("matls", "s5", "coco"),
        sizes=(20, 50, 100, 200),
        ablation_sizes=(50, 200),
        paper={
            "20": row(TTP_METHODS, 439.11, 503.64, 505.96, 583.10),
            "50": row(TTP_METHODS, 1677.72, 1614.97, 1728.61, 1730.60),
            "100": row(TTP_METHODS, 3383.56, 3341.90, 3548.50, 3405.19),
            "200": row(TTP_METHODS, 6940.83, 7004.35, 7354.76, 7018.53),
            "all": row(TTP_METHODS, 3110.31, 3116.22, 3284.46, 3184.36),
        },
        paper_ablations=row(TABLE_3, 1730.60, 1651.69, 1680.37, 1634.79),
    ),
    "tpp": Problem(
        name="tpp",
        sign=-1,
        components=("tour", "purchase"),
        baselines=("dmd-ata", "ta", "alns"),
        sizes=(50, 100, 150, 200),
        ablation_sizes=(50, 200),
        # The paper has eleven pairs of market and product counts; only its average corresponds.
        paper={"all": row("dmd-ata ta alns full", 1929.98, 1903.35, 2089.34, 1850.77)},
        paper_ablations=row(TABLE_3, 1623.72, 1803.18, 1789.00, 1671.47),
    ),
}

# Name: (description, setting). {0} and {1} are the problem's components.
VARIANTS = {
    "full": ("evolved", "ablation.evolution=true"),
    "first-only": ("only {0} evolves", "ablation.freeze={1}"),
    "second-only": ("only {1} evolves", "ablation.freeze={0}"),
    "no-tools": ("no FastEnv tools", "ablation.tools=false"),
    "no-joint": ("no joint crossover", "ablation.joint=false"),
    "no-shared": ("no shared information", "ablation.shared=false"),
    "random-pairs": ("random pairing", "ablation.random_pairing=true"),
    "control": ("no evolution (control)", "ablation.evolution=false"),
}


@dataclass(frozen=True)
class Scale:
    generations: int
    preset: str
    settings: tuple[str, ...]
    instances: int  # of each size
    seconds: float  # for one method on one instance


SCALES = {
    "quick": Scale(
        generations=12,
        preset="default",
        settings=(
            "scheme=race",
            "kind=paper",
            "sizes=100,200",
            "work_per_size=60000",
            "test_count=2",
        ),
        instances=25,
        seconds=0.2,
    ),
    "full": Scale(generations=200, preset="paper", settings=(), instances=10, seconds=100),
}
