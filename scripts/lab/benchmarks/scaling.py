"""How time grows with threads, nodes and attributes."""

from functools import partial
from pathlib import Path

from .. import shapes
from ..context import Context, Unavailable
from ..pages import Section, duration, factor, size
from ..programs import TOP_LEVEL, ProgramError
from ..timing import Timing, compare, of_process, side_by_side, watch_memory
from . import inputs
from .inputs import NONE, ONE, PAPER, ROBUST, TWO, Query

SMALL_NODES = 5000
# The attributes of a graph, and how many of them each community shares.
WIDTHS = [(20, 6), (200, 6), (200, 60)]
# Shorter phases are left out: their serial share would be noise.
LEAST_PHASE_SHARE = 0.01


def threads(context: Context) -> Section:
    """two threads against one, with each phase's serial share"""
    if context.acm.threads < 2:
        raise Unavailable("it needs two threads")
    totals, phases = [], []
    with context.scratch() as folder:
        lopsided, trait = lopsided_graph(context, folder), Query("robust", ("trait",))
        cases = [
            (TWO, "numerical", inputs.graph(context)),
            (ONE, "binary", inputs.graph(context, kind="binary")),
            (NONE, "categorical", inputs.graph(context, kind="categorical")),
            (trait, "lopsided", lopsided),
            (PAPER, "numerical", inputs.graph(context)),
        ]
        for query, name, graph in cases:
            commands = (query.command(context.with_threads(count), graph, "--timings") for count in (1, 2))
            one, two = side_by_side(context, list(map(of_process, commands)), allowance=8)
            totals.append([*query.cells(), name, *gain(one.seconds, two.seconds)])
            before, after = phases_of(one), phases_of(two)
            phases += [
                [*query.cells(), phase, *gain(seconds, after[phase])]
                for phase, seconds in before.items()
                if seconds >= LEAST_PHASE_SHARE * one.seconds
            ]
        found = context.acm.mine(lopsided, "--concerned=trait", TOP_LEVEL)
        largest = max((community["size"] for community in found), default=0)
        section = Section(
            f"The lopsided graph has {inputs.describe(context, lopsided)}. "
            f"The largest community found in it has {largest:,} nodes."
        )
    columns = ["1 thread", "2 threads", "Speed-up", "Serial share"]
    section.add_table(["Method", "Concerned", "Graph", *columns], totals)
    section.add_table(["Method", "Concerned", "Phase", *columns], phases)
    return section


def lopsided_graph(context: Context, folder: Path) -> Path:
    """Two groups, one of which holds four nodes in five."""
    tenth = inputs.base_nodes(context) // 10
    network, _ = shapes.Shape(shapes.blocks([4 * tenth, tenth], degree=30)).draw(seed=1)
    return network.convert(context.acm, folder / "lopsided.acm")


def gain(one: float, two: float) -> list[str]:
    return [duration(one), duration(two), factor(one / two) if two else "?", f"{serial_share(one, two):.0%}"]


def phases_of(timing: Timing) -> dict[str, float]:
    if "total" not in timing.phases:
        raise ProgramError("a query ran into the time limit, so its phases are unknown")
    phases = {name: seconds for name, seconds in timing.phases.items() if name != "total"}
    return phases | {"start and exit": max(timing.seconds - timing.phases["total"], 0)}


def serial_share(one: float, two: float) -> float:
    """The share s in Amdahl's law, two = one · (s + (1 - s) / 2)."""
    return min(max(2 * two / one - 1, 0), 1) if one > 0 else 1


def tenfold(context: Context) -> list[Path]:
    """The million-node graph, and one of ten times the nodes."""
    nodes = inputs.base_nodes(context)
    return [inputs.graph(context, kind="categorical", nodes=count) for count in (nodes, 10 * nodes)]


def graph_size(context: Context) -> Section:
    """ten million nodes against one million: time and heap"""
    graphs, rows = tenfold(context), []
    for query in ROBUST:
        timings = side_by_side(
            context, [partial(watch_memory, query.command(context, each)) for each in graphs]
        )
        heaps = (
            f"{size(timing.heap)} ({timing.heap / graph.stat().st_size:.0%})"
            for timing, graph in zip(timings, graphs, strict=True)
        )
        before, after = (timing.seconds for timing in timings)
        rows.append([query.cells()[1], duration(before), duration(after), factor(after / before), *heaps])
    small, large = (f"{inputs.describe(context, each)} in {size(each.stat().st_size)}" for each in graphs)
    section = Section(f"Small: {small}. Large: {large}.")
    section.add_table(
        ["Concerned", "Time, small", "Time, large", "Ratio", "Heap, small", "Heap, large"], rows
    )
    return section


def opening(context: Context) -> Section:
    """opening graphs of different sizes"""
    graphs = [inputs.graph(context, kind="categorical", nodes=SMALL_NODES), *tenfold(context)]
    times = compare(context, [of_process(context.acm.command("acm", "info", graph)) for graph in graphs])
    section = Section()
    section.add_table(
        ["Graph", "File", "`acm info`"],
        [
            [inputs.describe(context, graph), size(graph.stat().st_size), duration(seconds)]
            for graph, seconds in zip(graphs, times, strict=True)
        ],
    )
    return section


def attributes(context: Context) -> Section:
    """200 attributes against 20"""
    nodes, rows = inputs.base_nodes(context) // 10, []
    graphs = [inputs.graph(context, nodes=nodes, attributes=r, subspace_size=t) for r, t in WIDTHS]
    for query in (TWO, PAPER):
        few, *times = compare(context, [of_process(query.command(context, graph)) for graph in graphs])
        rows.append(
            [query.method, duration(few), *(f"{duration(many)} ({factor(many / few)})" for many in times)]
        )
    section = Section(f"{inputs.describe(context, graphs[0])}.")
    section.add_table(["Method", *(f"r = {r}, t = {t}" for r, t in WIDTHS)], rows)
    return section
