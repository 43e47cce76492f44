"""The tables about planted groups in networks of many shapes."""

from .. import filtering, peers
from ..context import Context
from ..pages import Section
from ..programs import TOP_LEVEL, Score, concern, show_question, write_communities
from ..shapes import NULL, PLANTED
from .trials import FILTERED, NULL_GRAPHS, PIECES, empty_results, mean_scores, pair, seeds


def shapes(context: Context) -> Section:
    """planted groups in networks of many shapes, beside Leiden and connected pieces"""
    cells = context.map_grid(score_shape, list(PLANTED), seeds(context))
    means = list(map(mean_scores, cells))
    rows = [[name, *map(pair, row.values())] for name, row in zip(PLANTED, means, strict=True)]
    rows.append(["**mean**", *map(pair, mean_scores(means).values())])
    section = Section()
    section.add_table(["Shape", *means[0]], rows)
    return section


def score_shape(context: Context, name: str, seed: int) -> dict[str, Score]:
    network, planted = PLANTED[name].draw(seed)
    partition = peers.leiden(network)
    with context.scratch() as folder:
        graph = network.convert(context.acm, folder / "graph.acm")
        truth = write_communities(folder / "truth.json", planted)
        found = {
            "robust": context.acm.mine(graph, concern(["trait"]), TOP_LEVEL),
            "Leiden": filtering.communities(network, partition),
            "Leiden" + FILTERED: filtering.communities(network, partition, ["trait"]),
            PIECES: filtering.pieces(network, ["trait"]),
        }
        return {method: context.acm.evaluate(communities, truth) for method, communities in found.items()}


def null_shapes(context: Context) -> Section:
    """what is found in those networks when the question names an attribute of noise"""
    cells = context.map_grid(count_false, NULL, seeds(context, NULL_GRAPHS))
    rows = []
    for (name, concerned), cell in zip(NULL, cells, strict=True):
        cases = (empty_results([counts[method] for counts in cell]) for method in cell[0])
        rows.append([name, show_question(concerned), *cases])
    section = Section()
    section.add_table(["Shape", "Concerned", *cells[0][0]], rows)
    return section


def count_false(context: Context, case: tuple[str, list[str]], seed: int) -> dict[str, int]:
    name, concerned = case
    network, _ = PLANTED[name].draw(seed)
    with context.scratch() as folder:
        graph = network.convert(context.acm, folder / "graph.acm")
        found = context.acm.mine(graph, concern(concerned), TOP_LEVEL)
    return {
        "robust": len(found),
        "Leiden" + FILTERED: len(filtering.communities(network, peers.leiden(network), concerned)),
        PIECES: len(filtering.pieces(network, concerned)),
    }
