"""The tables about planted communities."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean

from ..context import Context
from ..pages import Section
from ..programs import KINDS, METHODS, Options, Score, write_communities
from .trials import (
    ALL_METHODS,
    FILTERED,
    GRAPHS,
    NULL_GRAPHS,
    Instance,
    Trial,
    empty_results,
    mean_score,
    pair,
    run_cells,
    seeds,
)

EXAMPLES = 6
LIKE_QUERIES_PER_GRAPH = 4
EVA_NODES = 1000


@dataclass(frozen=True)
class Setting:
    """A benchmark, and the kinds of attribute that it is run with."""

    name: str
    options: Options = field(default_factory=dict)
    kinds: Sequence[str] = KINDS
    concerned: int = 2
    graphs: int = GRAPHS


DEFAULTS = Setting("defaults")
LARGE = Setting("n = 50,000", {"nodes": 50_000}, graphs=1)
FUZZY = [Setting("μ = 0.6", {"mu": 0.6}), Setting("μ = 0.8", {"mu": 0.8})]
VARIANTS = [
    *FUZZY,
    Setting("p = 0.7", {"similarity": 0.7}),
    Setting("noise 0.05", {"noise": 0.05}, ["numerical"]),
    Setting("density 0.5", {"density": 0.5}, ["binary"]),
    Setting("defaults", kinds=["mixed"]),
]
QUESTIONS = [Setting(f"{count} concerned", concerned=count) for count in (1, 3)]


def quality(context: Context) -> Section:
    """Q, precision and subspace F1 of all methods"""
    large = [] if context.quick else [LARGE]
    return quality_table(context, [DEFAULTS, *large, *VARIANTS, *QUESTIONS], networkit=False)


def second_lfr(context: Context) -> Section:
    """the same on graphs from NetworKit's LFR generator"""
    return quality_table(context, [DEFAULTS, *VARIANTS], networkit=True)


def quality_table(context: Context, settings: Sequence[Setting], networkit: bool) -> Section:
    rows = [(setting, kind) for setting in settings for kind in setting.kinds]
    cells = [
        [
            Trial({**setting.options, "kind": kind, "seed": seed}, setting.concerned, networkit)
            for seed in seeds(context, setting.graphs)
        ]
        for setting, kind in rows
    ]
    section, table = Section(), []
    for (setting, kind), scores in zip(rows, run_cells(context, cells), strict=True):
        robust, *others = (mean_score(scores[method]) for method in ALL_METHODS)
        table.append([setting.name, kind, pair(robust, 3), f"{robust.subspace_f1:.3f}", *map(pair, others)])
    section.add_table(["Benchmark", "Kind", "robust", "Subspace F1", *ALL_METHODS[1:]], table)
    return section


def eva(context: Context) -> Section:
    """EVA on small categorical graphs, with and without a question"""
    base: Options = {"kind": "categorical", "nodes": 400 if context.quick else EVA_NODES}
    rows = [(setting, concerned) for concerned in (2, 0) for setting in [DEFAULTS, *FUZZY]]
    methods = ["robust", "Leiden", "EVA", "EVA" + FILTERED]
    cells = [
        [
            Trial({**base, **setting.options, "seed": seed}, concerned, methods=methods)
            for seed in seeds(context, 1)
        ]
        for setting, concerned in rows
    ]
    section = Section()
    section.add_table(
        ["Benchmark", "Concerned", *methods],
        [
            [setting.name, concerned or "none", *(pair(mean_score(cell[method])) for method in methods)]
            for (setting, concerned), cell in zip(rows, run_cells(context, cells), strict=True)
        ],
    )
    return section


def null(context: Context) -> Section:
    """what is found when no attributes are planted"""
    graphs = seeds(context, NULL_GRAPHS)
    cells = [
        [Trial({"kind": kind, "seed": seed, "subspace_size": 0}, methods=METHODS) for seed in graphs]
        for kind in KINDS
    ]
    section = Section()
    section.add_table(
        ["Kind", *METHODS],
        [
            [kind, *(empty_results([score.found for score in scores[method]]) for method in METHODS)]
            for kind, scores in zip(KINDS, run_cells(context, cells), strict=True)
        ],
    )
    return section


def like(context: Context) -> Section:
    """finding a community from six of its members"""
    section, table = Section(), []
    trials = [Trial({"kind": kind, "seed": seed}) for kind in KINDS for seed in seeds(context)]
    outcomes = list(zip(trials, context.map(find_by_example, trials), strict=True))
    for kind in KINDS:
        scores = [score for trial, scores in outcomes if trial.options["kind"] == kind for score in scores]
        f1 = [score.q for score in scores]
        table.append(
            [
                kind,
                len(f1),
                f"{fmean(f1):.3f}",
                f"{min(f1):.3f}",
                f"{mean_score(scores).subspace_f1:.3f}",
            ]
        )
    section.add_table(["Kind", "Queries", "Mean F1", "Least F1", "Subspace F1"], table)
    return section


def find_by_example(context: Context, trial: Trial) -> list[Score]:
    scores = []
    with context.scratch() as folder:
        instance = Instance(context, trial, folder)
        for wanted in instance.random.sample(instance.planted, LIKE_QUERIES_PER_GRAPH):
            examples = instance.random.sample(wanted["nodes"], EXAMPLES)
            found = context.acm.mine(instance.graph, "--like=" + ",".join(examples))
            scores.append(context.acm.evaluate(found, write_communities(folder / "wanted.json", [wanted])))
    return scores
