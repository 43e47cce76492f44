"""What a query finds."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from . import _annotate, _native, _plot
from ._display import SHOWN, Library, Page, counted, frame, html_table, printable
from ._ids import Node
from ._query import Query

if TYPE_CHECKING:
    from ._graph import Graph


@dataclass(frozen=True)
class SharedAttribute:
    """One attribute of a community's subspace."""

    attribute: str
    kind: str
    value: str | bool | tuple[float, float] | None
    """A label, True for a binary attribute, a range in original units, or None if no member has a value."""
    share_inside: float
    """The share of members that hold the value."""
    share_overall: float
    """The share of all nodes that hold it."""


@dataclass(frozen=True)
class Community:
    """A group of nodes and the attributes that define it."""

    number: int
    """Its place from 1, as in every report."""
    description: str
    subspace: tuple[str, ...]
    """The concerned attributes, then the others, most telling first."""
    fitness: float
    """The share of the members' edge weight that stays inside."""
    evidence: float | None
    """For the robust method, by how many nats it beats chance."""
    shared: tuple[SharedAttribute, ...] = field(repr=False)
    nodes: tuple[Node, ...] = field(repr=False)
    outliers: tuple[Node, ...] = field(repr=False)
    """Nodes, members or not, whose edges tie them into it but which lack its concerned values."""
    parent: int | None = None
    """The number of the community that it is a part of."""

    @property
    def size(self) -> int:
        """How many members it has."""
        return len(self.nodes)


class NodeSet(set[Node]):
    """A set that can be indexed, because cdlib looks at `communities[0][0]` if the ids are strings."""

    def __getitem__(self, index: int) -> Node:
        return list(self)[index]

    def __repr__(self) -> str:
        return repr(set(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return set, (list(self),)


class Findings(NamedTuple):
    """All of an outcome that does not need its graph."""

    json: str
    descriptions: list[str]
    timings: list[tuple[str, float]]

    @classmethod
    def of(cls, mined: _native.Outcome) -> Findings:
        return cls(mined.json, mined.descriptions, mined.timings)


class Outcome(Sequence[Community]):
    """The answer of `Graph.mine`: a sequence of communities, best first, each followed by its parts.

    It has no public constructor.
    """

    def __init__(
        self, graph: Graph, query: Query, findings: Findings, mined: _native.Outcome | None = None
    ) -> None:
        self._graph = graph
        self._query = query
        self._findings = findings
        self._mined = mined

    @property
    def graph(self) -> Graph:
        """The graph that was mined."""
        return self._graph

    @cached_property
    def communities(self) -> tuple[Community, ...]:
        """The communities, best first, each followed by its parts."""
        return tuple(map(self._community, self._document["communities"], self._findings.descriptions))

    @property
    def top_level(self) -> tuple[Community, ...]:
        """The communities that are no other's part."""
        return tuple(each for each in self if each.parent is None)

    @property
    def found(self) -> int:
        """How many top-level communities there were before `top` cut the list."""
        return int(self._document.get("found", len(self)))

    @property
    def method(self) -> str:
        """`robust` or `paper`."""
        return str(self._document["method"])

    @property
    def concerned(self) -> tuple[str, ...]:
        """The concerned attributes, with those inferred from example nodes."""
        return tuple(self._document["concerned"])

    @property
    def inferred(self) -> tuple[str, ...]:
        """The attributes that were inferred from example nodes."""
        return tuple(self._document["inferred"])

    @property
    def scale(self) -> str:
        """`exact` or `sampled`: the scale that was used."""
        return str(self._document["scale"])

    @property
    def funnel(self) -> dict[str, int]:
        """How many candidates passed each stage, and how many searches ended `unsettled`."""
        return dict(self._document["funnel"])

    @property
    def why_empty(self) -> str | None:
        """If nothing was found, the stage at which the candidates vanished and what to try."""
        reason: str | None = self._document["why_empty"]
        return reason

    @property
    def timings(self) -> dict[str, float]:
        """The seconds that each phase took."""
        return dict(self._findings.timings)

    def node_sets(self, parts: bool = True) -> list[set[Node]]:
        """The communities as NetworkX and cdlib take them. They may overlap and need not cover the graph."""
        return [NodeSet(community.nodes) for community in (self if parts else self.top_level)]

    def labels(self, parts: bool = False) -> NDArray[np.int64]:
        """For each of `graph.nodes`, the number of its best community, or 0 if it has none.

        Args:
            parts: Goes on from there to the node's best part, and so on down.
        """
        labels = self._labels(parts)
        return np.array([labels.get(node, 0) for node in self._graph.nodes], np.int64)

    def annotate(self, network: Any, name: str = "community") -> None:
        """Writes the memberships onto the nodes of the NetworkX or igraph graph that was mined.

        Three attributes are set, or replaced: `name` and `name_part` as `labels` gives them without and with
        parts, and `name_all`, the numbers of all the node's communities joined by `|`. All three can be
        written by those libraries' exporters.

        Raises:
            UnknownNameError: A member is not a node of `network`, which is then left as it was.
        """
        numbers: dict[Node, list[str]] = {}
        for community in self:
            for node in community.nodes:
                numbers.setdefault(node, []).append(str(community.number))
        columns: _annotate.Columns = {
            name: (self._labels(False), 0),
            f"{name}_part": (self._labels(True), 0),
            f"{name}_all": ({node: "|".join(each) for node, each in numbers.items()}, ""),
        }
        _annotate.write(network, numbers.keys(), columns)

    def communities_frame(self, library: Library = "pandas") -> Any:
        """A row for each community, with the columns of the `communities` format."""
        columns: dict[str, tuple[object, list[Any]]] = {
            "community": (int, [each.number for each in self]),
            "size": (int, [each.size for each in self]),
            "fitness": (float, [each.fitness for each in self]),
            "evidence": (float, [each.evidence for each in self]),
            "outliers": (int, [len(each.outliers) for each in self]),
            "subspace": (list, [list(each.subspace) for each in self]),
            "description": (str, [each.description for each in self]),
            "parent": (int | None, [each.parent for each in self]),
        }
        return frame(columns, library)

    def members_frame(self, library: Library = "pandas") -> Any:
        """A row for each member of each community: `node` and `community`."""
        nodes = [node for each in self for node in each.nodes]
        numbers = [each.number for each in self for _ in each.nodes]
        return frame({"node": (self._graph._ids.kind, nodes), "community": (int, numbers)}, library)

    def to_json(self) -> str:
        """The bytes of `acm mine --format json`, as text."""
        return self._findings.json

    def to_html(self, title: str | None = None) -> str:
        """The self-contained HTML report."""
        return self._native().render("html", (title, False))

    def show(self, title: str | None = None, height: int = 800) -> Page:
        """The HTML report, for the last line of a notebook cell."""
        return Page(self.to_html(title), height)

    def plot(self, axes: Any = None, title: str | None = None) -> Any:
        """The report's overview as a matplotlib figure: a new one, or that of the `axes` to draw on."""
        title = printable(self._headline()) if title is None else title
        return _plot.overview(self, self._native().overview(), title, axes)

    def save(
        self,
        path: str | os.PathLike[str],
        format: str | None = None,
        *,
        title: str | None = None,
        members_only: bool = False,
    ) -> None:
        """Writes a file atomically, as `acm mine -o` does.

        Args:
            path: Its extension picks the format, unless one is given.
            format: `table`, `json`, `jsonl`, `members`, `communities`, `graphml` or `html`. The
                members or communities are written as Parquet if the name ends in `.parquet`.
            title: The heading of the HTML page.
            members_only: Leaves the nodes that are no community's member or outlier out of GraphML.
        """
        for caution in self._native().save(self._graph._destination(path), format, (title, members_only)):
            warnings.warn(printable(caution), stacklevel=2)

    def __len__(self) -> int:
        return len(self._findings.descriptions)

    def __iter__(self) -> Iterator[Community]:
        return iter(self.communities)

    @overload
    def __getitem__(self, index: int) -> Community: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Community]: ...
    def __getitem__(self, index: int | slice) -> Community | Sequence[Community]:
        return self.communities[index]

    def __eq__(self, other: object) -> bool:
        return self.to_json() == other.to_json() if isinstance(other, Outcome) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.to_json())

    def __getstate__(self) -> tuple[Graph, Query, tuple[Any, ...]]:
        return self._graph, self._query, tuple(self._findings)

    def __setstate__(self, state: tuple[Graph, Query, tuple[Any, ...]]) -> None:
        self._graph, self._query, findings = state
        self._findings, self._mined = Findings(*findings), None

    def __repr__(self) -> str:
        question = f" for {list(self.concerned)!r}" if self.concerned else ""
        return f"<acmine.Outcome: {counted(len(self.top_level), 'community', 'communities')}{question}>"

    def __str__(self) -> str:
        lines = [f"{each.number:>3}  {self._indented(each)}" for each in self[:SHOWN]]
        return "\n".join(map(printable, [self._headline(SHOWN), *lines]))

    def _repr_html_(self) -> str:
        rows = (
            (
                str(each.number),
                self._indented(each),
                f"{each.fitness:.3f}",
                "" if each.evidence is None else f"{each.evidence:.0f}",
            )
            for each in self[:SHOWN]
        )
        return html_table(self._headline(SHOWN), ("community", "description", "fitness", "evidence"), rows)

    def _headline(self, limit: int | None = None) -> str:
        if self.why_empty is not None:
            return self.why_empty
        text, kept = counted(self.found, "community", "communities"), len(self.top_level)
        if self.concerned:
            text += f" {'shares' if self.found == 1 else 'share'} {', '.join(self.concerned)}"
        unsettled = self.funnel.get("unsettled", 0)
        remarks = [
            kept < self.found and f"{kept:,} kept",
            kept < len(self) and f"with {counted(len(self) - kept, 'part')}",
            self.inferred and f"inferred from the examples: {', '.join(self.inferred)}",
            unsettled and f"{counted(unsettled, 'search', 'searches')} reached the limit on rounds",
            limit is not None and len(self) > limit and f"the first {limit}",
        ]
        return "; ".join([text, *(remark for remark in remarks if isinstance(remark, str))])

    def _indented(self, community: Community) -> str:
        text = community.description
        while community.parent is not None:
            text, community = f"+ {text}", self[community.parent - 1]
        return text

    def _labels(self, parts: bool) -> dict[Node, int]:
        labels: dict[Node, int] = {}
        for community in self if parts else self.top_level:
            # A node moves down only from the parent, so the first part that holds it keeps it.
            labels |= {
                node: community.number for node in community.nodes if labels.get(node) == community.parent
            }
        return labels

    @cached_property
    def _document(self) -> Any:
        return json.loads(self._findings.json)

    def _community(self, record: Any, description: str) -> Community:
        return Community(
            number=record["community"],
            description=description,
            subspace=tuple(record["subspace"]),
            fitness=record["fitness"],
            evidence=record["evidence"],
            shared=tuple(map(_shared_attribute, record["shared"])),
            nodes=self._graph._ids.nodes(record["nodes"]),
            outliers=self._graph._ids.nodes(record["outliers"]),
            parent=record.get("parent"),
        )

    def _native(self) -> _native.Outcome:
        """A pickle holds only the findings. The engine is deterministic, so asking again gives the rest."""
        if self._mined is None:
            mined = self._graph._engine.mine(self._query, (None, None))
            if _members(json.loads(mined.json)) != _members(self._document):
                raise RuntimeError("another version of acmine found these communities; mine the graph again")
            self._mined = mined
        return self._mined


def _members(document: Any) -> list[list[str]]:
    return [record["nodes"] for record in document["communities"]]


def _shared_attribute(record: Any) -> SharedAttribute:
    value = tuple(record["value"]) if isinstance(record["value"], list) else record["value"]
    return SharedAttribute(
        record["attribute"], record["kind"], value, record["share_inside"], record["share_overall"]
    )
