"""The tables about real networks."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from .. import filtering, peers
from ..context import Context, Unavailable
from ..pages import Section, duration
from ..programs import METHODS, Json, concern, show_question, whole
from ..real import DATASETS, HARVARD, HEP_TH, Dataset, data_path
from ..timing import compare, of_process
from .case_studies import CASE_STUDIES, DBLP1, DBLP2, IMDB
from .figures import of_peers
from .trials import FILTERED, seeds

# Table 2 of arXiv 1705.03592: communities, mean size, mean fitness, time on the authors' machine.
PUBLISHED = {
    IMDB: ["3", "8.3", "1.000", "562 ms"],
    HARVARD: ["234", "15.3", "0.703", "363 s"],
    HEP_TH: ["38", "49.0", "1.000", "4,545 s"],
    DBLP1: ["23", "57.2", "0.832", "275 s"],
    DBLP2: ["22", "23.5", "0.890", "89.7 s"],
}
SHUFFLES = 3
# Seconds of repeats for each time.
ALLOWANCE = 0.5
SUBSPACES_SHOWN = 10


def table2(context: Context) -> Section:
    """the paper's Table 2, on IMDb, Harvard, hep-th and DBLP (needs ACM_DATA)"""
    rows = []
    for dataset, published in PUBLISHED.items():
        rows.append([dataset.name, "as published", *published])
        with context.scratch() as folder:
            graph = dataset.convert(context, folder)
            queries = {" ".join(["paper", *dataset.paper_flags]): dataset.query("paper")}
            queries["paper"] = [concern(dataset.concerned), "--method=paper"]
            queries["robust"] = dataset.query("robust")
            for name, query in queries.items():
                [seconds] = compare(context, [of_process(context.acm.mine_command(graph, *query))], ALLOWANCE)
                found = context.acm.mine(graph, *query)
                rows.append([dataset.name, f"`{name}`", *summary(whole(found)), duration(seconds)])
                if found != whole(found):
                    rows.append([dataset.name, f"`{name}`, with parts", *summary(found), duration(seconds)])
        network = dataset.read()
        for name, measure in of_peers(network, context.acm.threads).items():
            [seconds] = compare(context, [measure], ALLOWANCE)
            partition = peers.PARTITIONERS[name](network)
            for suffix, concerned in [("", ()), (FILTERED, dataset.concerned)]:
                found = filtering.communities(network, partition, concerned)
                rows.append([dataset.name, name + suffix, *summary(found), duration(seconds)])
    section = Section()
    section.add_table(["Network", "Method", "Communities", "Mean size", "Mean fitness", "Time"], rows)
    return section


def summary(found: Sequence[Json]) -> list[str]:
    """The count, mean size and mean fitness; a partition has no fitness."""
    sizes = [len(community["nodes"]) for community in found]
    fitness = [community["fitness"] for community in found if "fitness" in community]
    return [
        f"{len(found):,}",
        f"{fmean(sizes):,.1f}" if sizes else "",
        f"{fmean(fitness):.3f}" if fitness else "",
    ]


@dataclass(frozen=True)
class Control:
    """What each method finds on a network, and how many communities on each of its shuffles."""

    found: dict[str, list[Json]]
    shuffled: dict[str, list[int]]


def shuffled_controls(context: Context) -> Section:
    """real networks beside copies with shuffled attributes (needs ACM_DATA)"""
    present, absent = [], []
    for dataset in [*DATASETS, *CASE_STUDIES]:
        try:
            data_path(dataset.path)
            present.append(dataset)
        except Unavailable as reason:
            absent.append((dataset, reason))
    if not present:
        raise absent[0][1]

    section, rows = Section(), []
    controls = dict(zip(present, context.map(run_control, present), strict=True))
    for dataset, control in controls.items():
        row = [dataset.name, show_question(dataset.concerned)]
        for method in METHODS:
            row += [*summary(whole(control.found[method]))[:2], ", ".join(map(str, control.shuffled[method]))]
        rows.append(row)
    columns = [name for method in METHODS for name in (f"{method}: found", "Mean size", "Shuffled")]
    section.add_table(["Network", "Concerned", *columns], rows)
    if absent:
        section.add(
            f"Not under `ACM_DATA`, and so left out: {', '.join(dataset.name for dataset, _ in absent)}."
        )
    if HEP_TH in controls:
        section.add("The first communities and parts of `robust` on hep-th, and the keywords that it adds:")
        best = controls[HEP_TH].found["robust"][:SUBSPACES_SHOWN]
        added = [
            [len(c["nodes"]), ", ".join(w for w in c["subspace"] if w not in HEP_TH.concerned)] for c in best
        ]
        section.add_table(["Papers", "Keywords besides quantum and gravity"], added)
    return section


def run_control(context: Context, dataset: Dataset) -> Control:
    with context.scratch() as folder:

        def mine(shuffle: int | None) -> dict[str, list[Json]]:
            graph = dataset.convert(context, folder, shuffle)
            return {method: context.acm.mine(graph, *dataset.query(method)) for method in METHODS}

        shuffles = [mine(seed) for seed in seeds(context, SHUFFLES)]
        return Control(mine(None), {method: [len(found[method]) for found in shuffles] for method in METHODS})
