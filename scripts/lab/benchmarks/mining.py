"""Queries on the million-node benchmark: beside PLM, with hubs, and with weights."""

from pathlib import Path

import numpy as np
import pyarrow.csv

from ..context import Context
from ..network import write_table
from ..pages import Section, duration, factor
from ..programs import KINDS, run
from ..timing import compare, of_process
from . import inputs
from .inputs import CONCERNED, PAPER, ROBUST
from .louvain import beside_plm


def million(context: Context) -> Section:
    """two, one and no concerned attributes on a million nodes, beside PLM"""
    graphs = {kind: inputs.graph(context, kind=kind) for kind in KINDS}
    cases = [*((query, kind) for query in ROBUST for kind in KINDS), (PAPER, "numerical")]
    commands = [query.command(context, graphs[kind]) for query, kind in cases]
    commands.append(context.acm.command("acm-probe", "floor", graphs["numerical"], *CONCERNED))
    edges = np.column_stack(pyarrow.csv.read_csv(inputs.tables(context)[0]).columns)
    plm, (*times, floor) = beside_plm(context, inputs.base_nodes(context), edges, commands)
    section = Section(
        f"{inputs.describe(context, graphs['numerical'])}. "
        f"PLM takes {duration(plm)}, and the floor is {duration(floor)}."
    )
    section.add_table(
        ["Method", "Concerned", "Kind", "Time", "Faster than PLM"],
        [
            [*query.cells(), kind, duration(ours), factor(plm / ours)]
            for (query, kind), ours in zip(cases, times, strict=True)
        ],
    )
    return section


def hubs(context: Context) -> Section:
    """a graph with hubs against one of the same size without"""
    nodes = inputs.base_nodes(context)
    graph = inputs.graph(context, max_degree=nodes // 10, max_community=nodes // 5, size_exponent=2)
    degree = context.acm.info(graph, "--verify")["max_degree"]
    section = Section(f"With hubs: {inputs.describe(context, graph)}, and a greatest degree of {degree:,}.")
    add_against_default(context, section, graph, "hubs")
    return section


def weights(context: Context) -> Section:
    """a graph with weights against the same without"""
    edges, nodes = inputs.tables(context)
    ends, section = pyarrow.csv.read_csv(edges), Section()
    drawn = np.random.default_rng(1).lognormal(size=len(ends)).astype(np.float32)
    with context.scratch() as folder:
        table, graph = folder / "edges.csv", folder / "graph.acm"
        write_table(table, {name: ends[name] for name in ends.column_names} | {"weight": drawn})
        run(context.acm.convert_command(table, graph, "--nodes", nodes, "--weight=weight"))
        table.unlink()  # or the system would write it to the disk during the measurement
        add_against_default(context, section, graph, "weights")
    return section


def add_against_default(context: Context, section: Section, graph: Path, difference: str) -> None:
    queries, graphs = [*ROBUST, PAPER], (inputs.graph(context), graph)
    times = compare(
        context, [of_process(query.command(context, each)) for query in queries for each in graphs]
    )
    section.add_table(
        ["Method", "Concerned", f"Without {difference}", f"With {difference}", "Ratio"],
        [
            [*query.cells(), duration(before), duration(after), factor(after / before)]
            for query, before, after in zip(queries, times[::2], times[1::2], strict=True)
        ],
    )
