"""What halving and doubling each setting of `robust` changes.

Each function below makes one input and returns a figure for every change of the settings.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from statistics import fmean

from ..context import ROOT, Context, Unavailable
from ..pages import Section
from ..prepared import LABELLED, Prepared
from ..programs import KINDS, TOP_LEVEL, concern, question, write_communities
from ..real import HARVARD, Dataset
from ..shapes import NULL, PLANTED
from .labelled import f1_by_size
from .trials import Instance, Trial, seeds

SETTINGS = ROOT / "crates/acm-miner/src/robust/settings.rs"
FACTORS = (0.5, 2)
HARD_MIXING = 0.8


def setting_names() -> list[str]:
    declarations = SETTINGS.read_text().partition("\nsettings! {")[2].partition("\n}")[0]
    if not (names := re.findall(r"^\s*(\w+) = ", declarations, re.MULTILINE)):
        raise ValueError(f"{SETTINGS} declares no settings")
    return names


def changes(context: Context) -> list[str]:
    """The values of ACM_SCALE_SETTINGS to try. The first changes nothing."""
    names = setting_names()[: 1 if context.quick else None]
    return ["", *(f"{name}*{factor}" for name in names for factor in FACTORS)]


def sensitivity(context: Context) -> Section:
    """each setting of robust halved and doubled"""
    graphs = seeds(context, 1)
    shapes = context.map(score_shape, [(name, seed) for name in PLANTED for seed in graphs])
    null = context.map(count_false, [(*case, seed) for case in NULL for seed in seeds(context, 2)])
    columns = {
        "Shapes, mean": means(shapes),
        "Shapes, worst": [f"{min(scores):.2f}" for scores in zip(*shapes, strict=True)],
        "Noise: empty": [f"{counts.count(0)} of {len(counts)}" for counts in zip(*null, strict=True)],
    }
    for name, concerned in [(f"μ = {HARD_MIXING}", 2), ("The same, no question", 0)]:
        options = ({"kind": kind, "mu": HARD_MIXING, "seed": seed} for kind in KINDS for seed in graphs)
        columns[name] = means(context.map(score_benchmark, [Trial(each, concerned) for each in options]))
    with suppress(Unavailable):
        columns["Labels"] = means(context.map(score_label, LABELLED))
        columns["Harvard: found"] = list(map(str, count_found(context, HARVARD)))
    names = [f"`{change}`" if change else "defaults" for change in changes(context)]
    section = Section()
    section.add_table(["Change", *columns], zip(names, *columns.values(), strict=True))
    return section


def means(inputs: Sequence[Sequence[float]]) -> list[str]:
    return [f"{fmean(scores):.3f}" for scores in zip(*inputs, strict=True)]


def score_planted(
    context: Context, graph: Path, truth: Path, asked: list[str], counted: list[str]
) -> list[float]:
    """The mean of Q and precision, against the planted communities that share all of `counted`."""
    results = (context.acm.mine(graph, *question(asked), TOP_LEVEL, scaled=each) for each in changes(context))
    return [context.acm.evaluate(found, truth, counted).f1 for found in results]


def score_shape(context: Context, case: tuple[str, int]) -> list[float]:
    name, seed = case
    network, planted = PLANTED[name].draw(seed)
    with context.scratch() as folder:
        graph = network.convert(context.acm, folder / "graph.acm")
        return score_planted(context, graph, write_communities(folder / "truth.json", planted), ["trait"], [])


def score_benchmark(context: Context, trial: Trial) -> list[float]:
    with context.scratch() as folder:
        instance = Instance(context, trial, folder)
        return score_planted(context, instance.graph, instance.truth, instance.concerned, instance.concerned)


def count_false(context: Context, case: tuple[str, list[str], int]) -> list[int]:
    name, concerned, seed = case
    with context.scratch() as folder:
        graph = PLANTED[name].draw(seed)[0].convert(context.acm, folder / "graph.acm")
        return [
            len(context.acm.mine(graph, concern(concerned), TOP_LEVEL, scaled=each))
            for each in changes(context)
        ]


def score_label(context: Context, dataset: Prepared) -> list[float]:
    column, query = dataset.read().table[dataset.label], [concern([dataset.label]), TOP_LEVEL]
    with context.scratch() as folder:
        graph = dataset.convert(context, folder)
        return [f1_by_size(column, context.acm.mine(graph, *query, scaled=each)) for each in changes(context)]


def count_found(context: Context, dataset: Dataset) -> list[int]:
    """Communities and parts."""
    with context.scratch() as folder:
        graph = dataset.convert(context, folder)
        return [
            len(context.acm.mine(graph, *dataset.query("robust"), scaled=each)) for each in changes(context)
        ]
