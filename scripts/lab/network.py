"""An attributed network as the peers see it, and as CSV files for `acm-convert`."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
from numpy.typing import NDArray

from .programs import KINDS, Command, Programs, run

Indices = NDArray[np.int64]
Weights = NDArray[np.float64]


@dataclass(frozen=True)
class Network:
    """`table` has one row per node, under its id. `edges` holds pairs of row numbers, each edge once."""

    edges: Indices
    table: pd.DataFrame
    kinds: Mapping[str, str]
    weights: Weights | None = None

    @staticmethod
    def from_ids(
        pairs: pd.DataFrame, table: pd.DataFrame, kinds: Mapping[str, str], weights: Weights | None = None
    ) -> "Network":
        """Symmetrises arcs between ids, merges repeats, adding up their weights, and drops loops."""
        ends = np.sort([table.index.get_indexer(pairs[column]) for column in pairs.columns[:2]], axis=0)
        if (ends < 0).any():
            raise ValueError("an edge names a node that is not in the table")
        is_kept = ends[0] != ends[1]
        codes, edge_of = np.unique((ends[0] * len(table) + ends[1])[is_kept], return_inverse=True)
        sums = None if weights is None else np.bincount(edge_of, weights[is_kept]).astype(float)
        return Network(np.stack(np.divmod(codes, len(table)), axis=1), table, kinds, sums)

    def write_edges(self, path: Path) -> None:
        ids = pa.array(self.table.index.to_numpy())
        columns = {"source": ids.take(self.edges[:, 0]), "target": ids.take(self.edges[:, 1])}
        write_table(path, columns if self.weights is None else columns | {"weight": self.weights})

    def write_nodes(self, path: Path) -> None:
        self.table.to_csv(path, index_label="id")

    def kind_flags(self) -> Command:
        """States every column's kind, the commonest as `*`, so that nothing rests on inference."""
        names = {kind: [name for name, its in self.kinds.items() if its == kind] for kind in KINDS}
        names[max(KINDS, key=lambda kind: len(names[kind]))] = ["*"]
        return [f"--{kind}={','.join(columns)}" for kind, columns in names.items() if columns]

    def convert(self, acm: Programs, graph: Path) -> Path:
        """Writes `graph`, by way of two CSV files."""
        edges, nodes = graph.with_suffix(".edges.csv"), graph.with_suffix(".nodes.csv")
        self.write_edges(edges)
        self.write_nodes(nodes)
        weight = [] if self.weights is None else ["--weight=weight"]
        run(acm.convert_command(edges, graph, "--nodes", nodes, *self.kind_flags(), *weight))
        # Large ones would otherwise be written to the disk during a later measurement.
        edges.unlink()
        nodes.unlink()
        return graph


def write_table(path: Path, columns: Mapping[str, object]) -> None:
    """Writes CSV without quotes, many times as fast as pandas does."""
    pyarrow.csv.write_csv(pa.table(columns), path, pyarrow.csv.WriteOptions(quoting_style="none"))
