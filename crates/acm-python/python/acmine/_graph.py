"""An attributed network, and the questions that it answers."""

from __future__ import annotations

import os
import pathlib
import warnings
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, cast

from . import _attributes, _columns, _frames, _native, _tables
from ._display import SHOWN, counted, html_table
from ._errors import FormatError, InputWarning
from ._ids import Ids, Node
from ._options import EdgeOptions, FileOptions, FrameOptions, MatrixOptions, Path, plain_options, weight_name
from ._outcome import Findings, Outcome
from ._progress import ProgressOption, task
from ._query import Concerned, plain_query
from ._suggestions import Suggestion, Suggestions

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Location(NamedTuple):
    """An `.acm` file, as other processes find and recognise it."""

    path: str
    fingerprint: str

    def open(self) -> _native.Graph:
        engine = _native.Graph.open(self.path)
        if engine.fingerprint != self.fingerprint:
            raise FormatError(
                f"{self.path}: not the same graph: its fingerprint is {engine.fingerprint} instead of "
                f"{self.fingerprint}; was the file replaced, or does this machine have another copy?"
            )
        return engine


class Graph:
    """An undirected network whose nodes have attributes. It never changes, and threads may share it.

    Make one with `Graph.open`, `from_frames`, `from_networkx`, `from_igraph` or `from_scipy`. Arcs become
    edges, repeats are merged, loops are dropped, and weights are kept if `weight` asks for them.

    A graph that is mapped from an `.acm` file pickles as that file's path; any other pickles whole.
    """

    _ids: Ids
    _location: Location | None = None
    _inputs: tuple[str, ...] = ()
    _summary: str | None = None

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError("make a Graph with Graph.open, from_frames, from_networkx, from_igraph or from_scipy")

    @classmethod
    def open(cls, path: Path, **options: Unpack[FileOptions]) -> Graph:
        """Maps an `.acm` file, or converts in memory any other file that `acm-convert` reads.

        Args:
            path: The graph or its edge list.
            **options: The flags of `acm-convert`, such as `nodes="nodes.csv"` or
                `categorical=["major", "dorm"]`, and `threads` and `progress` as for `mine`.
        """
        if not _native.is_acm(path):
            return _convert_file(path, None, options)
        if unused := plain_options(options):
            raise ValueError(f"{os.fspath(path)} is converted already, so {', '.join(unused)} cannot apply")
        return cls._of(_native.Graph.open(path), path)

    @classmethod
    def from_frames(
        cls,
        edges: Any,
        nodes: Any = None,
        *,
        source: str | None = None,
        target: str | list[str] | None = None,
        id: str | None = None,
        **options: Unpack[FrameOptions],
    ) -> Graph:
        """A graph from pandas or Polars frames, Arrow tables or dicts of columns.

        Booleans and columns of only 0 and 1 become binary attributes, other numbers and dates numerical
        ones, and strings and categoricals categorical ones. Lists become one binary attribute per item.

        Args:
            edges: A row for each edge. It may also be an array or any collection of pairs.
            nodes: A row for each node, with its attributes.
            source, target: The edges' columns of ids. They are found as in a file, by their names or else
                by position.
            id: The nodes' column of ids, or the name of a pandas index. The default is the one that fits.
            **options: Overrides such as `categorical=["dorm"]`, `ignore`, `tags`, `keywords` and `label`,
                and `where="score>=700"` to keep some of the edges. `weight="column"` keeps a weight,
                and `project="author"` or `link_by=["cast"]` ties nodes by the values that they share.
        """
        return _convert_frames(
            _frames.read(edges, nodes, {"source": source, "target": target, "id": id}, options), options
        )

    @classmethod
    def from_networkx(cls, graph: Any, **options: Unpack[EdgeOptions]) -> Graph:
        """A graph from NetworkX. Nodes may be any objects; attributes are read as by `from_frames`."""
        return _convert_tables(_tables.from_networkx(graph, weight_name(options)), options, EdgeOptions)

    @classmethod
    def from_igraph(cls, graph: Any, **options: Unpack[EdgeOptions]) -> Graph:
        """A graph from igraph. The ids are the vertices' names if all have their own, else their indices."""
        return _convert_tables(_tables.from_igraph(graph, weight_name(options)), options, EdgeOptions)

    @classmethod
    def from_scipy(
        cls,
        adjacency: Any,
        attributes: Any = None,
        *,
        ids: Iterable[Node] | None = None,
        names: Iterable[str] | None = None,
        **options: Unpack[MatrixOptions],
    ) -> Graph:
        """A graph with an edge for each entry of a square matrix that is not zero.

        Args:
            adjacency: A SciPy sparse matrix or array, or a NumPy array.
            attributes: A row for each node: a frame, a dict of columns, or a dense or sparse matrix.
            ids: The nodes' ids; by default their row numbers.
            names: The attributes' names; by default the frame's, or `a0`, `a1` and so on.
            **options: As for `from_frames`. `weight=True` keeps the entries as weights. With
                `project="rows"` or `"columns"` it is an incidence matrix, and those are the nodes.
        """
        tables = _tables.from_scipy(
            adjacency, attributes, ids, names, weight_name(options), options.get("project")
        )
        return _convert_tables(tables, options, MatrixOptions)

    @property
    def node_count(self) -> int:
        """How many nodes there are."""
        return self._engine.node_count

    @property
    def edge_count(self) -> int:
        """How many edges there are, each counted once."""
        return self._engine.edge_count

    @property
    def nodes(self) -> tuple[Node, ...]:
        """The ids in node order: that of the node table, or of the other library's graph."""
        return self._ids.nodes(self._engine.ids())

    @property
    def is_weighted(self) -> bool:
        """Whether the edges have weights."""
        return self._engine.is_weighted

    @property
    def attributes(self) -> dict[str, str]:
        """Each attribute's kind by its name: `numerical`, `binary` or `categorical`."""
        return dict(self._engine.attributes)

    @property
    def fingerprint(self) -> str:
        """A checksum of the whole graph, as `acm info` prints it."""
        return self._engine.fingerprint

    @property
    def summary(self) -> str | None:
        """What the conversion read, decided, merged and dropped; None if there was none."""
        return self._summary

    def save(self, path: Path) -> None:
        """Writes an `.acm` file atomically."""
        self._engine.save(self._destination(path))

    def mine(
        self,
        concerned: Concerned = (),
        *,
        like: Iterable[Node] | None = None,
        around: Node | None = None,
        method: Literal["robust", "paper"] = "robust",
        pin_concerned: bool = False,
        min_seed_size: int | None = None,
        pi: float = 1.0,
        theta: float = 1.0,
        beta_c: float = 0.5,
        beta_d: float = 0.5,
        scale: Literal["auto", "exact", "sampled"] = "auto",
        min_size: int | None = None,
        top: int | None = None,
        depth: int | None = None,
        communities: int | None = None,
        threads: int | None = None,
        progress: ProgressOption = None,
    ) -> Outcome:
        """Finds all communities, or those that share the concerned attributes, as `acm mine` does.

        Args:
            concerned: Names (`["major", "dorm"]`), the command line's text (`"major=56,dorm"`), or a
                dict of wanted values (`{"major": 56, "dorm": None, "age": (20, 30)}`).
            like: Example nodes. The attributes that they share are added to the concerned ones.
            around: Only the communities that contain this node.
            method: `robust` reports only what beats chance; `paper` is Wu and Pan's Algorithm 1.
            pin_concerned: Forbids `paper` to drop a concerned attribute.
            min_seed_size: The fewest nodes in a seed.
            pi: For `paper`, how alike the ends of a backbone edge are, in percent of the mean difference.
            theta: The width of the kernel that turns distances into weights.
            beta_c, beta_d: The overlap of nodes and of subspaces at which communities are redundant.
            scale: Whether the scale of distances comes from all edges or from a sample.
            min_size: Leaves out smaller communities.
            top: Keeps only this many of the best, with their parts.
            depth: How many levels to list; 1 leaves the parts out.
            communities: Divides all nodes into exactly this many groups; see `Outcome.labels`. They have
                no parts unless `depth` is given. Not with `concerned`, `like` or the paper's method.
            threads: The default is all cores. The result does not depend on it.
            progress: True for a status line, or a function that is called with each `Progress`.

        Raises:
            UnknownNameError: The graph has no such attribute or node.
            ValueError: A value or parameter is out of range, or the examples share nothing.
        """
        keywords = {
            name: value for name, value in locals().items() if name not in ("self", "threads", "progress")
        }
        query = plain_query(keywords, self._ids)
        with task(threads, progress) as running:
            mined = self._engine.mine(query, running)
        return Outcome(self, query, Findings.of(mined), mined)

    def suggest(
        self, top: int = 10, *, threads: int | None = None, progress: ProgressOption = None
    ) -> Suggestions:
        """The `top` attributes and pairs on which neighbours agree most beyond chance (`acm suggest`)."""
        with task(threads, progress) as running:
            *lists, table = self._engine.suggest(top, running)
        singles, pairs = (tuple(Suggestion(tuple(row[0]), *row[1:]) for row in rows) for rows in lists)
        return Suggestions(singles, pairs, table)

    def __repr__(self) -> str:
        return f"<acmine.Graph: {self._headline()}>"

    def _repr_html_(self) -> str:
        attributes = self._engine.attributes
        shown = f"; the first {SHOWN}" if len(attributes) > SHOWN else ""
        return html_table(self._headline() + shown, ("attribute", "kind"), attributes[:SHOWN])

    def _headline(self) -> str:
        return ", ".join(
            map(
                counted,
                (self.node_count, self.edge_count, len(self.attributes)),
                ("node", "edge", "attribute"),
            )
        )

    def __getstate__(self) -> dict[str, Any]:
        # Plain values only, so that a pickle outlasts the private classes.
        return {
            "source": tuple(self._location) if self._location else self._engine.to_bytes(),
            "ids": (self._ids.are_integers, self._ids.objects),
            "inputs": self._inputs,
            "summary": self._summary,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._ids, self._inputs, self._summary = Ids(*state["ids"]), state["inputs"], state["summary"]
        if isinstance(state["source"], bytes):
            self._engine = _native.Graph.from_bytes(state["source"])
        else:
            self._location = Location(*state["source"])

    @cached_property
    def _engine(self) -> _native.Graph:
        """Mapped again only when needed, so that a pickled outcome can be read without its graph's file."""
        return cast(Location, self._location).open()

    @classmethod
    def _of(cls, engine: _native.Graph, path: Path | None = None) -> Graph:
        graph = cls.__new__(cls)
        graph._engine, graph._ids = engine, Ids(engine.has_integer_ids)
        if path is not None:
            graph._location = Location(os.path.abspath(path), engine.fingerprint)
            graph._inputs = (graph._location.path,)
        return graph

    def _destination(self, path: Path) -> Path:
        if os.path.exists(path) and any(
            os.path.exists(own) and os.path.samefile(own, path) for own in self._inputs
        ):
            raise ValueError(
                f"{os.fspath(path)} is a file that this graph was read from; choose another name"
            )
        return path


def convert(path: Path, output: Path, **options: Unpack[FileOptions]) -> Graph:
    """Converts a file to an `.acm` file, as `acm-convert` does, and maps that.

    It takes the options of `Graph.open`. With `memory`, in bytes, the network need not fit in memory.
    """
    return _convert_file(path, output, options)


def _convert_file(path: Path, output: Path | None, options: FileOptions) -> Graph:
    plain = plain_options(options)
    with task(options.get("threads"), options.get("progress")) as running:
        graph = _converted(*_native.convert_file(path, output, plain, running), output)
    inputs = (path, plain.get("column_names", path), *plain.get("nodes", ()))
    for each in map(pathlib.Path, map(os.path.abspath, inputs)):
        # A file inside a ZIP is lost with its archive.
        graph._inputs += (str(next(filter(os.path.isfile, each.parents), each)),)
    return graph


def _convert_frames(frames: _frames.Frames, options: FrameOptions) -> Graph:
    with task(options.get("threads"), options.get("progress")) as running:
        (engine, summary, cautions), ids = _native.convert_frames(
            frames.edges, frames.nodes, frames.options, running
        )
    graph = _converted(engine, summary, frames.cautions + cautions, None)
    graph._ids = frames.ids(ids, engine.has_integer_ids)
    return graph


def _convert_tables(tables: _tables.Tables, options: EdgeOptions, known: Any) -> Graph:
    plain = plain_options(options, dict.fromkeys(tables.names), known)
    given = zip(tables.names, map(_columns.read, tables.columns), strict=True)
    columns, cautions = _attributes.choose(given, tables.row_count, plain)
    with task(options.get("threads"), options.get("progress")) as running:
        edges = (*tables.edges, tables.weights, tables.is_matrix)
        engine, summary, others = _native.convert_tables(edges, tables.nodes, columns, plain, running)
    if names := tables.edge_attributes[:SHOWN]:
        note = f"edge attributes are ignored: {list(names)}; weight={names[0]!r} keeps one"
        summary = f"note        {note}\n{summary}"
    graph = _converted(engine, summary, cautions + others, None)
    graph._ids = tables.ids
    return graph


def _converted(engine: _native.Graph, summary: str, cautions: list[str], path: Path | None) -> Graph:
    for caution in cautions:
        warnings.warn(caution, InputWarning, stacklevel=4)
    graph = Graph._of(engine, path)
    graph._summary = summary
    return graph
