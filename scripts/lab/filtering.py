"""Groups that share the concerned attributes, found as a user would without ACM."""

from collections.abc import Sequence
from typing import Any

import igraph
import numpy as np
import pandas as pd
from scipy.stats import binom

from .network import Indices, Network
from .programs import Json

# A group shares an attribute if this share of it holds one value, and chance is this unlikely to do that.
LEAST_SHARE = 0.4
SIGNIFICANCE = 1e-3
# Numbers count as one value within a window that holds this share of all nodes.
WINDOW = 0.2
# Two numbers agree if no more than this share of all nodes lies between them.
AGREEING_RANKS = 0.05
SMALLEST_PIECE = 5


def communities(network: Network, partition: Sequence[int], concerned: Sequence[str] = ()) -> list[Json]:
    """The partition's groups of two or more nodes that share all `concerned` attributes."""
    groups = [rows for rows in network.table.groupby(np.asarray(partition)).indices.values() if len(rows) > 1]
    for name in concerned:
        shared = sharing(network.table[name], network.kinds[name], groups)
        groups = [rows for rows, keep in zip(groups, shared, strict=True) if keep]
    ids = network.table.index.astype(str).to_numpy()
    return [{"nodes": ids[rows].tolist()} for rows in groups]


def pieces(network: Network, concerned: Sequence[str]) -> list[Json]:
    """The connected pieces of the edges whose ends agree on all `concerned` attributes."""
    edges = network.edges
    for name in concerned:
        column, kind = network.table[name], network.kinds[name]
        if kind == "numerical":
            ranks = value_ranks(column)[edges]
            edges = edges[abs(ranks[:, 0] - ranks[:, 1]) <= AGREEING_RANKS]
        else:
            codes = value_codes(column, kind)[edges]
            edges = edges[(codes[:, 0] == codes[:, 1]) & (codes[:, 0] > 0)]
    components = igraph.Graph(len(network.table), edges).connected_components().membership
    return [piece for piece in communities(network, components) if len(piece["nodes"]) >= SMALLEST_PIECE]


def value_codes(column: pd.Series, kind: str) -> Indices:
    """Code 0 is a missing category or a binary attribute that is not held, and is never shared."""
    return np.asarray(column.to_numpy(int) if kind == "binary" else pd.factorize(column)[0] + 1)


def value_ranks(column: pd.Series) -> Any:
    """Ranks from 0 to 1. A number that most nodes have, such as a count of 0, has none to share."""
    numbers = column.astype(float)
    is_usual = numbers.map(numbers.value_counts()) > len(numbers) / 2
    return numbers.rank(pct=True).mask(is_usual).to_numpy()


def sharing(column: pd.Series, kind: str, groups: Sequence[Indices]) -> list[bool]:
    """For each group, whether it shares a value of `column`."""
    # For each group: the holders of its best value, the chance of holding that, and the values tried.
    best: list[tuple[Any, Any, Any]]
    if kind == "numerical":
        ranks = value_ranks(column)
        best = [(fullest_window(ranks[rows]), WINDOW, len(rows)) for rows in groups]
    else:
        codes = value_codes(column, kind)
        rates = np.bincount(codes, minlength=2)[1:] / len(codes)
        tallies = (np.bincount(codes[rows], minlength=2)[1:] for rows in groups)
        best = [(int(tally.max()), rates[tally.argmax()], np.count_nonzero(tally)) for tally in tallies]
    holders, chance, values_tried = np.reshape(best, (-1, 3)).T
    sizes = np.array([len(rows) for rows in groups])
    p_values = binom.sf(holders - 1, sizes, chance) * values_tried
    return list((holders >= LEAST_SHARE * sizes) & (p_values < SIGNIFICANCE))


def fullest_window(ranks: Any) -> int:
    ranks = np.sort(ranks[~np.isnan(ranks)])
    return int((np.searchsorted(ranks, ranks + WINDOW) - np.arange(len(ranks))).max(initial=0))
