"""The tables about weighted ties."""

from dataclasses import replace
from statistics import fmean

import numpy as np

from .. import filtering, peers
from ..context import Context
from ..network import Network
from ..pages import Section
from ..prepared import FLIGHTS, HOSPITAL, SCHOOL, Prepared
from ..programs import METHODS, Json, Score, concern, whole, write_communities
from ..shapes import NOISE_KINDS, Trait, noise, trait_values
from .labelled import show_f1
from .trials import mean_score, pair, seeds

WEIGHTED = [HOSPITAL, SCHOOL, FLIGHTS]
UNIT = 3600
GROUPS, GROUP_SIZE = 8, 30
COPIES = ("as drawn", "times 10⁻³⁰", "shuffled", "left out")
# The logarithm of a weight is standard normal, plus a lift inside a group.
CASES = [(2.0, COPIES[0]), *((1.0, copy) for copy in COPIES), (0.5, COPIES[0])]


def planted(context: Context) -> Section:
    """a complete graph whose groups show only in its weights, beside weighted Leiden"""
    cells = context.map_grid(score_complete_graph, CASES, seeds(context))
    rows = []
    for (lift, copy), cell in zip(CASES, cells, strict=True):
        by_method = [[scores[method] for scores in cell] for method in cell[0]]
        shown = (f"{pair(mean_score(each))} ({fmean(s.found for s in each):.1f})" for each in by_method)
        rows.append([lift, copy, *shown])
    section = Section()
    section.add_table(["Lift", "Weights", *cells[0][0]], rows)
    return section


def complete_graph(lift: float, copy: str, seed: int) -> tuple[Network, list[Json]]:
    rng, group_of = np.random.default_rng(seed), np.arange(GROUPS * GROUP_SIZE) % GROUPS
    edges = np.transpose(np.triu_indices(len(group_of), 1))
    table = noise(rng, len(group_of)).assign(trait=trait_values(rng, group_of, Trait()))
    drawn = rng.lognormal(lift * (group_of[edges[:, 0]] == group_of[edges[:, 1]]))
    weights = dict(zip(COPIES, [drawn, drawn * 1e-30, rng.permutation(drawn), None], strict=True))[copy]
    groups = [{"nodes": np.flatnonzero(group_of == group).astype(str).tolist()} for group in range(GROUPS)]
    return Network(edges, table, {**NOISE_KINDS, "trait": "categorical"}, weights), groups


def score_complete_graph(context: Context, case: tuple[float, str], seed: int) -> dict[str, Score]:
    network, groups = complete_graph(*case, seed)
    with context.scratch() as folder:
        graph = network.convert(context.acm, folder / "graph.acm")
        found = {
            "robust": whole(context.acm.mine(graph, concern(["trait"]))),
            "robust, no question": whole(context.acm.mine(graph)),
            "paper": context.acm.mine(graph, concern(["trait"]), "--method=paper"),
            "Leiden": filtering.communities(network, peers.leiden(network)),
        }
        truth = write_communities(folder / "truth.json", groups)
        return {method: context.acm.evaluate(communities, truth) for method, communities in found.items()}


def real(context: Context) -> Section:
    """three real networks with and without their weights, beside Leiden (needs ACM_DATA)"""
    rows = context.map_grid(score_real, WEIGHTED, [False, True])
    section = Section()
    methods = ["robust", "paper", "robust, edges alone", "Leiden"]
    section.add_table(["Network", "Label", "Weights", *methods], [row for cell in rows for row in cell])
    section.add("Whether the communities and parts have the same members, with the label asked for:")
    section.add_table(
        ["Network", "Method", "Equal weights and none", f"Weights times {UNIT:,} and as given"],
        [row for cell in context.map(compare_units, WEIGHTED) for row in cell],
    )
    return section


def compare_units(context: Context, dataset: Prepared) -> list[list[str]]:
    network = dataset.read(weighted=True)
    network = replace(network, table=network.table[[dataset.label]])
    assert network.weights is not None
    copies = [np.full(len(network.edges), float(UNIT)), None, network.weights * UNIT, network.weights]
    rows = []
    with context.scratch() as folder:
        graphs = [
            replace(network, weights=weights).convert(context.acm, folder / f"copy{index}.acm")
            for index, weights in enumerate(copies)
        ]
        for method in METHODS:
            results = (
                context.acm.mine(graph, concern([dataset.label]), f"--method={method}") for graph in graphs
            )
            equal, none, scaled, given = ({frozenset(c["nodes"]) for c in found} for found in results)
            rows.append(
                [
                    dataset.name,
                    method,
                    *("yes" if same else "no" for same in (equal == none, scaled == given)),
                ]
            )
    return rows


def score_real(context: Context, dataset: Prepared, weighted: bool) -> list[str]:
    network, question = dataset.read(weighted), concern([dataset.label])
    with context.scratch() as folder:
        graph = dataset.convert(context, folder, *(["--weight=weight"] if weighted else []))
        found = [
            whole(context.acm.mine(graph, question)),
            context.acm.mine(graph, question, "--method=paper"),
        ]
        bare = replace(network, table=network.table[[]], kinds={}).convert(context.acm, folder / "bare.acm")
        found += [whole(context.acm.mine(bare)), filtering.communities(network, peers.leiden(network))]
    scores = (show_f1(network.table[dataset.label], communities) for communities in found)
    return [dataset.name, f"`{dataset.label}`", "yes" if weighted else "no", *scores]
