"""The tables about mining without a question."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

import igraph
import pandas as pd

from .. import filtering, peers
from ..context import Context
from ..network import Network
from ..pages import Section
from ..prepared import BLOGS, CORA, EGOS, WIKI, Prepared
from ..programs import KINDS, TOP_LEVEL, Options, Score, read_communities, run, whole, write_communities
from ..shapes import random_graph
from .trials import NULL_GRAPHS, Instance, Trial, cached_eva, empty_results, mean_scores, pair, seeds

SMALLEST_CIRCLE = 3
# EVA's time grows with its labels, and its purity is a product over all of them.
EVA_TAGS = 10
EVA_MOST_EDGES = 50_000
# In place of a kind: attributes in which nothing is planted, and no attributes at all.
NOISE, NONE = "noise", "none"
CASES = [(kind, mu) for mu in (0.2, 0.6, 0.8) for kind in KINDS]
CASES += [(kind, mu) for kind in (NOISE, NONE) for mu in (0.2, 0.4, 0.6)]


def planted(context: Context) -> Section:
    """no question: all planted communities beside Leiden, and random graphs"""
    rows = []
    for (kind, mu), cell in zip(CASES, context.map_grid(score_benchmark, CASES, seeds(context)), strict=True):
        ours, leiden = mean_scores([scores for scores, _ in cell]).values()
        subspace = f"{ours.subspace_f1:.3f}" if kind in KINDS else ""
        claims = f"{fmean(share for _, share in cell):.0%}"
        rows.append([kind, mu, pair(ours, 3), subspace, claims, pair(leiden, 3)])
    section = Section()
    section.add_table(["Attributes", "μ", "robust", "Subspace F1", "With a subspace", "Leiden"], rows)

    models = {"Erdős-Rényi": False, "configuration model, skewed degrees": True}
    counts = context.map_grid(count_in_random_graph, list(models.values()), seeds(context, NULL_GRAPHS))
    section.add_table(
        ["Random graph", "robust", "Leiden"],
        [
            [name, *map(empty_results, zip(*cell, strict=True))]
            for name, cell in zip(models, counts, strict=True)
        ],
    )
    return section


def score_benchmark(context: Context, case: tuple[str, float], seed: int) -> tuple[dict[str, Score], float]:
    """Each method's score, and the share of our communities that claim a subspace."""
    kind, mu = case
    options: Options = {"kind": kind} if kind in KINDS else {"kind": "mixed", "subspace_size": 0}
    with context.scratch() as folder:
        instance = Instance(context, Trial({**options, "mu": mu, "seed": seed}, concerned=0), folder)
        leiden, graph = instance.score("Leiden"), instance.graph
        if kind == NONE:
            graph = folder / "bare.acm"
            instance.network.write_edges(folder / "bare.csv")
            run(context.acm.convert_command(folder / "bare.csv", graph))
        ours = context.acm.mine(graph, TOP_LEVEL)
        scores = {"robust": context.acm.evaluate(ours, instance.truth), "Leiden": leiden}
    return scores, fmean([bool(community["subspace"]) for community in ours] or [0])


def count_in_random_graph(context: Context, skewed: bool, seed: int) -> tuple[int, int]:
    network = random_graph(seed, skewed)
    with context.scratch() as folder:
        ours = context.acm.mine(network.convert(context.acm, folder / "graph.acm"))
    return len(ours), len(filtering.communities(network, peers.leiden(network)))


def circles(context: Context) -> Section:
    """no question: the circles of ego networks, beside Leiden and EVA (needs ACM_DATA)"""
    egos = EGOS[-2:] if context.quick else EGOS
    scores = context.map(score_circles, egos)
    scores.append(mean_scores(scores))
    section = Section()
    section.add_table(
        ["Network", *scores[0]],
        [
            [name, *(f"{score.f1:.2f} ({score.found:.0f})" for score in row.values())]
            for name, row in zip([*(ego.name for ego in egos), "**mean**"], scores, strict=True)
        ],
    )
    return section


def classes(context: Context) -> Section:
    """--communities against hidden classes, beside Leiden and EVA (needs ACM_DATA)"""
    section = Section()
    section.add_table(["Network", "robust", "Leiden", "EVA"], context.map(score_classes, [WIKI, CORA, BLOGS]))
    return section


def peer_partitions(context: Context, network: Network) -> dict[str, list[int]]:
    partitions = {"Leiden": peers.leiden(network)}
    if len(network.edges) <= EVA_MOST_EDGES:
        held = network.table["tags"].fillna("").str.split("|")
        commonest = held.explode().loc[lambda tags: tags != ""].value_counts().index[:EVA_TAGS].tolist()
        table = pd.DataFrame({tag: [int(tag in own) for own in held] for tag in commonest})
        partitions["EVA"] = cached_eva(context, replace(network, table=table), commonest)
    return partitions


def score_circles(context: Context, ego: Prepared) -> dict[str, Score]:
    network = ego.read()
    drawn = [c for c in read_communities(ego.file("truth.json")) if len(c["nodes"]) >= SMALLEST_CIRCLE]
    with context.scratch() as folder:
        ours = context.acm.mine(ego.convert(context, folder))
        found = {"robust": whole(ours), "robust, with parts": ours}
        for name, partition in peer_partitions(context, network).items():
            found[name] = filtering.communities(network, partition)
        truth = write_communities(folder / "circles.json", drawn)
        return {method: context.acm.evaluate(communities, truth) for method, communities in found.items()}


def score_classes(context: Context, dataset: Prepared) -> list[str]:
    network = dataset.read()
    hidden, names = pd.factorize(network.table[dataset.label])
    with context.scratch() as folder:
        graph = dataset.convert(context, folder, f"--ignore={dataset.label}")
        found = whole(context.acm.mine(graph, f"--communities={len(names)}"))
    number_of = {node: number for number, community in enumerate(found) for node in community["nodes"]}
    partitions = {"robust": [number_of[node] for node in network.table.index]} | peer_partitions(
        context, network
    )
    scores = {method: agreement(hidden.tolist(), partition) for method, partition in partitions.items()}
    return [dataset.name, scores["robust"], scores["Leiden"], scores.get("EVA", "not run")]


def agreement(hidden: Sequence[int], partition: Sequence[int]) -> str:
    nmi = igraph.compare_communities(hidden, partition, method="nmi")
    return f"{nmi:.2f} ({len(set(partition)):,})"
