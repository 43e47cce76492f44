"""Times queries in turn with NetworKit's parallel Louvain method."""

from collections.abc import Sequence

from .. import peers
from ..context import Context
from ..network import Indices
from ..programs import Command
from ..timing import ALLOWANCE, compare, of_call, of_process

# PLM's time is in every ratio, so it gets this many times a query's allowance.
PLM_ALLOWANCES = 5


def beside_plm(
    context: Context, nodes: int, edges: Indices, commands: Sequence[Command], allowance: float = ALLOWANCE
) -> tuple[float, list[float]]:
    """The seconds of PLM's algorithm alone, and those of each command's whole process."""
    graph = peers.to_networkit(nodes, edges)
    measures = [of_call(lambda: peers.run_plm(graph, context.acm.threads)), *map(of_process, commands)]
    plm, *times = compare(context, measures, [PLM_ALLOWANCES * allowance, *(allowance for _ in commands)])
    return plm, times
