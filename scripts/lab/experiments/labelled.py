"""Real networks whose nodes carry a label, and how well the labels' groups are found."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from .. import filtering, peers
from ..context import Context
from ..pages import Section
from ..prepared import LABELLED, Prepared
from ..programs import TOP_LEVEL, Json, concern
from .trials import PIECES


def labels(context: Context) -> Section:
    """real networks asked for their label, beside Leiden and connected pieces (needs ACM_DATA)"""
    section = Section()
    rows = context.map(score_label, LABELLED)
    section.add_table(["Network", "Label", "Values", "robust", "Leiden", PIECES], rows)
    return section


def score_label(context: Context, dataset: Prepared) -> list[str]:
    network = dataset.read()
    with context.scratch() as folder:
        ours = context.acm.mine(dataset.convert(context, folder), concern([dataset.label]), TOP_LEVEL)
    found = (
        ours,
        filtering.communities(network, peers.leiden(network)),
        filtering.pieces(network, [dataset.label]),
    )
    column = network.table[dataset.label]
    scores = (show_f1(column, communities) for communities in found)
    return [dataset.name, f"`{dataset.label}`", str(column.nunique()), *scores]


def f1_by_size(column: pd.Series, found: Sequence[Json]) -> float:
    """The mean of Q and precision against the holders of each value, with every group weighed by its size."""
    if not found:
        return 0
    codes = filtering.value_codes(column, "categorical")
    code_of, holders = dict(zip(column.index, codes.tolist(), strict=True)), np.bincount(codes)
    tallies = np.array(
        [np.bincount([code_of[node] for node in group["nodes"]], minlength=len(holders)) for group in found]
    )
    sizes = tallies.sum(axis=1)
    f1 = 2 * tallies[:, 1:] / (sizes[:, None] + holders[1:])
    q, precision = np.average(f1.max(axis=0), weights=holders[1:]), np.average(f1.max(axis=1), weights=sizes)
    return float(q + precision) / 2


def show_f1(column: pd.Series, found: Sequence[Json]) -> str:
    return f"{f1_by_size(column, found):.2f} ({len(found):,})"
