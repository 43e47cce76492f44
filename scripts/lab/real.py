"""The real networks under ACM_DATA, read without the help of `acm-convert`. See datasets/README.md."""

import json
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import scipy.io

from .context import Context, Unavailable
from .network import Network
from .programs import Command, concern, run

FACEBOOK_COLUMNS = ["status", "gender", "major", "second_major", "dorm", "year", "high_school"]


def data_path(name: str) -> Path:
    if not (folder := os.environ.get("ACM_DATA")):
        raise Unavailable("it needs real networks, and ACM_DATA is not set; see datasets/README.md")
    if not (path := Path(folder) / name).exists():
        raise Unavailable(f"{path} is missing; see datasets/README.md")
    return path


def all_of(kind: str, pairs: pd.DataFrame, table: pd.DataFrame) -> Network:
    return Network.from_ids(pairs, table, dict.fromkeys(table.columns, kind))


def read_harvard(folder: Path) -> Network:
    table = pd.read_csv(folder / "nodes.csv", dtype=str).set_index("id")
    return all_of("categorical", pd.read_csv(folder / "edges.csv.gz", dtype=str), table)


def read_hep_th(folder: Path) -> Network:
    table = pd.read_csv(folder / "nodes.csv.gz", dtype={"id": str}).set_index("id")
    return all_of("binary", pd.read_csv(folder / "edges.csv.gz", dtype=str), table)


def read_facebook100(path: Path) -> Network:
    """Nodes are numbered from 1, as in MATLAB, and 0 means missing."""
    contents = scipy.io.loadmat(path, spmatrix=False)
    codes = pd.DataFrame(contents["local_info"].astype(int), columns=FACEBOOK_COLUMNS)
    codes.index += 1
    pairs = pd.DataFrame(np.transpose(contents["A"].nonzero()) + 1)
    return all_of("categorical", pairs, codes.astype(str).mask(codes == 0))


def read_deezer(folder: Path) -> Network:
    liked = json.loads((folder / "RO_genres.json").read_text())
    genres = sorted(set().union(*liked.values()))
    table = pd.DataFrame([[genre in own for genre in genres] for own in liked.values()], list(liked), genres)
    return all_of("binary", pd.read_csv(folder / "RO_edges.csv", dtype=str), table.astype(np.int8))


def read_cora(folder: Path) -> Network:
    table = pd.read_csv(folder / "cora.content", sep="\t", header=None, index_col=0)
    table.columns = [*(f"word{index}" for index in table.columns[:-1]), "subject"]
    kinds = dict.fromkeys(table.columns, "binary") | {"subject": "categorical"}
    return Network.from_ids(pd.read_csv(folder / "cora.cites", sep="\t", header=None), table, kinds)


def read_disney(path: Path) -> Network:
    graph = nx.read_graphml(path)
    table = pd.DataFrame.from_dict(dict(graph.nodes(data=True)), orient="index").select_dtypes("number")
    # Gephi's exports add a clustering and a drawing, which are no properties of the films.
    added = ["ModularityClass", "Component ID", "size", "r", "g", "b", "x", "y"]
    return all_of("numerical", pd.DataFrame(list(graph.edges())), table.drop(columns=added, errors="ignore"))


@dataclass(frozen=True)
class Dataset:
    """A network and the question that is asked of it."""

    name: str
    path: str
    reader: Callable[[Path], Network]
    concerned: tuple[str, ...]
    # The settings under which the paper's method comes closest to the paper's Table 2.
    paper_flags: tuple[str, ...] = ()

    def read(self) -> Network:
        return self.reader(data_path(self.path))

    def query(self, method: str) -> Command:
        return [
            concern(self.concerned),
            f"--method={method}",
            *(self.paper_flags if method == "paper" else ()),
        ]

    def convert(self, context: Context, folder: Path, shuffle: int | None = None) -> Path:
        """Writes an `.acm` file into `folder`. `shuffle` seeds a permutation of the attribute rows."""
        source = data_path(self.path)
        stamps = sorted(path.stat().st_mtime for path in [source, *source.glob("*")])
        tables = context.cached_folder("real", [str(source), stamps], self._write_tables)
        nodes = tables / "nodes.csv"
        if shuffle is not None:
            shuffled = folder / "shuffled.csv"
            shuffled.write_text(shuffle_rows(nodes.read_text(), shuffle))
            nodes = shuffled
        graph = folder / f"{self.name}{'' if shuffle is None else '-shuffled'}.acm"
        kinds = json.loads((tables / "kinds.json").read_text())
        run(context.acm.convert_command(tables / "edges.csv", graph, "--nodes", nodes, *kinds))
        return graph

    def _write_tables(self, folder: Path) -> None:
        network = self.read()
        network.write_edges(folder / "edges.csv")
        network.write_nodes(folder / "nodes.csv")
        (folder / "kinds.json").write_text(json.dumps(network.kind_flags()))


def shuffle_rows(table: str, seed: int) -> str:
    """Gives each node of a CSV table the attributes of a random other, keeping the ids in place."""
    header, *rows = table.splitlines()
    ids, values = zip(*(row.split(",", 1) for row in rows), strict=True)
    order = np.random.default_rng(seed).permutation(len(rows))
    return "\n".join([header, *(f"{node},{values[row]}" for node, row in zip(ids, order, strict=True)), ""])


HARVARD = Dataset("Harvard", "harvard", read_harvard, ("major", "dorm"), ("--min-seed-size=7",))
HEP_TH = Dataset(
    "hep-th", "hep-th", read_hep_th, ("quantum", "gravity"), ("--min-seed-size=4", "--pin-concerned")
)
DATASETS = [
    HARVARD,
    HEP_TH,
    Dataset("Caltech", "facebook100/Caltech36.mat", read_facebook100, ("dorm", "year")),
    Dataset("Deezer", "deezer", read_deezer, ("Rock", "Metal")),
    Dataset("Cora", "cora", read_cora, ("subject",)),
    Dataset("Disney", "small/DisneyWithClusters.graphml", read_disney, ("Avg_Rating",)),
]
