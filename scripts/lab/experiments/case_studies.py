"""The nearest that public tables come to the paper's IMDb and DBLP networks.

`acm-convert` builds each from the raw files. Pandas builds it again, for the peers and the shuffled
controls, and the two must agree.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ..context import Context
from ..network import Network
from ..programs import Command, ProgramError, run
from ..real import Dataset, all_of, data_path

FILM = "movie_imdb_link"
ACTORS = ["actor_1_name", "actor_2_name", "actor_3_name"]
LEAST_VOTES, LEAST_SCORE = 200, 6.5


@dataclass(frozen=True, kw_only=True)
class Projected(Dataset):
    """`arguments` gives the input and flags of `acm-convert`, from the data's path and a scratch folder."""

    arguments: Callable[[Path, Path], Command]

    def convert(self, context: Context, folder: Path, shuffle: int | None = None) -> Path:
        if shuffle is not None:
            return super().convert(context, folder, shuffle)
        graph, (table, *flags) = folder / f"{self.name}.acm", self.arguments(data_path(self.path), folder)
        run(context.acm.convert_command(Path(table), graph, *flags))
        info, network = context.acm.info(graph), self.read()
        sizes = info["nodes"], info["edges"], len(info["attributes"])
        if sizes != (len(network.table), len(network.edges), len(network.table.columns)):
            raise ProgramError(f"acm-convert and pandas make different networks of {self.path}")
        return graph


def sharing(memberships: pd.DataFrame, node: str, group: str) -> pd.DataFrame:
    """All pairs of nodes that are in a group together."""
    pairs = memberships[[node, group]].dropna()
    return pairs.merge(pairs, on=group).drop(columns=group)


def read_films(path: Path) -> Network:
    films = pd.read_csv(path).query(f"num_voted_users >= {LEAST_VOTES} and imdb_score >= {LEAST_SCORE}")
    # Some films have several rows, which need not name the same actors.
    cast = films.melt(FILM, ACTORS, value_name="actor")
    genres = films.drop_duplicates(FILM).set_index(FILM)["genres"].str.get_dummies("|")
    return all_of("binary", sharing(cast, FILM, "actor"), genres)


def film_arguments(path: Path, _: Path) -> Command:
    kept = [f"--where=num_voted_users>={LEAST_VOTES}", f"--where=imdb_score>={LEAST_SCORE}"]
    columns = [f"--id={FILM}", "--tags=genres", "--ignore=*"]
    return [str(path), f"--link-by={','.join(ACTORS)}", *kept, *columns]


def authorships(folder: Path) -> pd.DataFrame:
    """A row for each paper and author, with the paper's venue."""

    def read(name: str, *columns: str) -> pd.DataFrame:
        return pd.read_csv(folder / f"{name}.txt", sep="\t", names=list(columns), encoding="latin-1")

    venues = read("paper_conf", "paper", "number").merge(read("conf", "number", "venue"))
    return read("paper_author", "paper", "author").merge(venues[["paper", "venue"]])


def read_dblp(folder: Path) -> Network:
    rows = authorships(folder)
    return all_of("numerical", sharing(rows, "author", "paper"), pd.crosstab(rows["author"], rows["venue"]))


def dblp_arguments(folder: Path, scratch: Path) -> Command:
    authorships(folder).to_csv(scratch / "wrote.csv", index=False)
    return [str(scratch / "wrote.csv"), "--project=author", "--count=venue"]


IMDB = Projected(
    "IMDb", "tables/movie_metadata.csv.gz", read_films, ("Action", "Adventure"), arguments=film_arguments
)
DBLP1 = Projected("DBLP1", "tables/dblp-4area", read_dblp, ("ICDM", "KDD"), arguments=dblp_arguments)
# The paper asks for MM and SIGGRAPH, two venues of a smaller field. These data have no multimedia.
DBLP2 = Projected("DBLP2", "tables/dblp-4area", read_dblp, ("SIGIR", "ECIR"), arguments=dblp_arguments)
CASE_STUDIES = [IMDB, DBLP1, DBLP2]
