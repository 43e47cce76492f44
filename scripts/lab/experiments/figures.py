"""The paper's Figure 1 (quality) and Figure 2 (time)."""

import csv
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import igraph

from .. import peers
from ..context import Context
from ..network import Network
from ..pages import Section
from ..programs import KINDS, METHODS, concern
from ..timing import Measure, compare, of_call, of_process
from . import plots
from .trials import ALL_METHODS, Instance, Trial, run_cells, seeds


@dataclass(frozen=True)
class Sweep:
    """One option of `acm generate` varied while the others keep their defaults."""

    option: str
    axis: str
    values: Sequence[float]

    def points(self, context: Context) -> Sequence[float]:
        return self.values[:2] if context.quick else self.values


NODES = Sweep("nodes", "nodes n", (5000, 10_000, 20_000, 30_000))
SIZE = Sweep("min_community", "smallest community", (20, 40, 60, 80, 100))
ATTRIBUTES = Sweep("attributes", "attributes r", (10, 20, 30, 40, 50))
SWEEPS = [
    NODES,
    Sweep("mu", "mixing μ", (0.1, 0.2, 0.4, 0.6, 0.7, 0.8)),
    SIZE,
    ATTRIBUTES,
    Sweep("similarity", "similarity p", (0.5, 0.6, 0.7, 0.8, 0.9, 1.0)),
    Sweep("subspace_size", "subspace size t", (2, 4, 6, 8, 10)),
]
SWEPT_GRAPHS = 2
TIMED_GRAPHS = 1
# Seconds of repeats for each time, of which the figure has over a hundred.
ALLOWANCE = 0.15


def figure1(context: Context) -> Section:
    """Q and precision over the paper's six sweeps"""
    points = [
        (kind, sweep.option, value) for kind in KINDS for sweep in SWEEPS for value in sweep.points(context)
    ]
    cells = [
        [Trial({"kind": kind, option: value, "seed": seed}) for seed in seeds(context, SWEPT_GRAPHS)]
        for kind, option, value in points
    ]
    scores = dict(zip(points, run_cells(context, cells), strict=True))

    def panel(kind: str, sweep: Sweep, measure: str) -> plots.Panel:
        values = sweep.points(context)
        at = [scores[kind, sweep.option, value] for value in values]
        series = {
            method: [[getattr(score, measure) for score in cell[method]] for cell in at]
            for method in ALL_METHODS
        }
        return plots.Panel(sweep.axis, values, series)

    section = Section()
    for measure, name in [("q", "Q"), ("precision", "Precision")]:
        rows = {f"{name}, {kind}": [panel(kind, sweep, measure) for sweep in SWEEPS] for kind in KINDS}
        section.add_plot(save(context, f"figure1-{measure}", rows), f"{name} of each method over six sweeps")
    return section


def figure2(context: Context) -> Section:
    """time against nodes, community size and attributes"""
    panels = []
    for sweep in (NODES, SIZE, ATTRIBUTES):
        series = defaultdict(list)
        for value in sweep.points(context):
            graphs = [
                time_methods(context, {sweep.option: value, "seed": seed})
                for seed in seeds(context, TIMED_GRAPHS)
            ]
            for name in graphs[0]:
                series[name].append([times[name] * 1000 for times in graphs])
        panels.append(plots.Panel(sweep.axis, sweep.points(context), series))
    section = Section()
    section.add_plot(
        save(context, "figure2", {"milliseconds": panels}, logarithmic=True), "Time of each method"
    )
    return section


def time_methods(context: Context, options: Mapping[str, float]) -> dict[str, float]:
    """Seconds on one graph. The kinds share their edges, so the peers run once."""
    ours = {}
    with context.scratch() as folder:
        for kind in KINDS:
            (folder / kind).mkdir()
            instance = Instance(context, Trial({**options, "kind": kind}), folder / kind)
            for method in METHODS:
                query = concern(instance.concerned), f"--method={method}"
                ours[method, kind] = of_process(context.acm.mine_command(instance.graph, *query))
        measures = {f"{method}, {kind}": ours[method, kind] for method in METHODS for kind in KINDS}
        measures |= of_peers(instance.network, context.acm.threads)
        return dict(zip(measures, compare(context, list(measures.values()), ALLOWANCE), strict=True))


def of_peers(network: Network, threads: int) -> dict[str, Measure]:
    """Each algorithm alone, on a graph that is already in its memory."""
    nodes = len(network.table)
    for_louvain, for_leiden = peers.to_networkit(nodes, network.edges), igraph.Graph(nodes, network.edges)
    return {
        "Louvain": of_call(lambda: peers.run_plm(for_louvain, threads)),
        "Leiden": of_call(lambda: peers.run_leiden(for_leiden)),
    }


def save(
    context: Context, name: str, rows: Mapping[str, Sequence[plots.Panel]], logarithmic: bool = False
) -> Path:
    """Draws a figure, and writes its samples as CSV beside it."""
    path = context.results / "plots" / f"{name}.png"
    with path.with_suffix(".csv").open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["measure", "sweep", "value", "method", "sample"])
        writer.writerows(
            [measure, panel.axis, value, method, sample]
            for measure, panels in rows.items()
            for panel in panels
            for method, series in panel.series.items()
            for value, samples in zip(panel.values, series, strict=True)
            for sample in samples
        )
    return plots.draw(path, rows, logarithmic)
