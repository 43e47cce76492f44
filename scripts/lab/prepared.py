"""The real networks in `networks/` under ACM_DATA, which share one layout. See datasets/README.md."""

import gzip
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from .context import Context
from .network import Network
from .programs import run
from .real import data_path, shuffle_rows


@dataclass(frozen=True)
class Prepared:
    """A folder with `edges.csv.gz` and `nodes.csv.gz`. `label` is the column of known groups, if any."""

    name: str
    label: str = ""

    def file(self, name: str) -> Path:
        return data_path(f"networks/{self.name}/{name}")

    def read(self, weighted: bool = False) -> Network:
        edges, nodes = (
            pd.read_csv(self.file(f"{part}.csv.gz"), dtype=str, keep_default_na=False, na_values=[""])
            for part in ("edges", "nodes")
        )
        weights = edges["weight"].to_numpy(float) if weighted else None
        return Network.from_ids(edges, nodes.set_index("id"), {self.label: "categorical"}, weights)

    def convert(self, context: Context, folder: Path, *flags: str, shuffle: int | None = None) -> Path:
        """Writes an `.acm` file into `folder`. `shuffle` seeds a permutation of the attribute rows."""
        graph, nodes = folder / f"{self.name}.acm", self.file("nodes.csv.gz")
        tags = ["--tags=tags", "--tag-separator=|"] if "tags" in pd.read_csv(nodes, nrows=0) else []
        if shuffle is not None:
            shuffled = shuffle_rows(gzip.decompress(nodes.read_bytes()).decode(), shuffle)
            nodes = folder / "shuffled.csv"
            nodes.write_bytes(shuffled.encode())
        run(context.acm.convert_command(self.file("edges.csv.gz"), graph, "--nodes", nodes, *tags, *flags))
        return graph


HOSPITAL = Prepared("hospital", "role")
SCHOOL = Prepared("primary-school", "class")
FLIGHTS = Prepared("openflights", "country")
COUNTIES = Prepared("us-counties", "state")
CORA, BLOGS, WIKI = (Prepared(name, "class") for name in ("cora", "blogcatalog", "wiki"))
VENUES, VENUE_COUNTS, TWITTER = map(Prepared, ("dblp-venues", "dblp-4area-counts", "ego-twitter"))
EGOS = [Prepared(f"ego-facebook-{ego}") for ego in (0, 348, 414, 686, 698)]
LABELLED = [
    Prepared("football", "conference"),
    Prepared("polblogs", "leaning"),
    Prepared("email-eu-core", "department"),
    COUNTIES,
    HOSPITAL,
    SCHOOL,
    FLIGHTS,
    CORA,
    BLOGS,
    WIKI,
    Prepared("pubmed", "class"),
]
