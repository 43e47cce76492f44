"""The networks of other libraries as an edge list and a node table."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._columns import is_from, named_columns, type_name
from ._errors import UnknownNameError
from ._ids import Ids, Node, is_integer_id, spell

if TYPE_CHECKING:
    from ._native import _IdColumn


@dataclass
class Tables:
    ids: Ids
    edges: tuple[_IdColumn, _IdColumn]
    nodes: _IdColumn | None
    names: list[str]
    columns: Iterable[Any]
    """One for each name. They may be made on demand, so that only one is dense at a time."""
    weights: NDArray[np.float64] | None = None
    is_matrix: bool = False
    edge_attributes: Sequence[str] = ()
    """Those that could be the weight."""

    @property
    def row_count(self) -> int:
        return (
            0 if self.nodes is None else len(self.nodes[0] if isinstance(self.nodes, tuple) else self.nodes)
        )


def from_networkx(graph: Any, weight: str | None) -> Tables:
    if not is_from("networkx", graph, "Graph"):
        raise TypeError(f"graph must be a NetworkX graph, not {type_name(graph)}")
    rows = {node: row for row, node in enumerate(graph)}
    ends = np.fromiter(map(rows.__getitem__, itertools.chain.from_iterable(graph.edges())), np.int64)
    records = [record for _, record in graph.nodes(data=True)]
    names = dict.fromkeys(itertools.chain.from_iterable(records))
    columns = ([record.get(name) for record in records] for name in names)
    tables = _by_row(ends[0::2], ends[1::2], list(rows), list(map(spell, names)), columns)
    first: dict[Any, Any] = next(iter(graph.edges(data=True)), (None, None, {}))[2]
    values = (value for *_, value in graph.edges(data=weight))
    return _with_weights(tables, weight, values, list(map(spell, first)))


def from_igraph(graph: Any, weight: str | None) -> Tables:
    if not is_from("igraph", graph, "Graph"):
        raise TypeError(f"graph must be an igraph graph, not {type_name(graph)}")
    ends = np.fromiter(itertools.chain.from_iterable(graph.get_edgelist()), np.int64)
    columns = {name: graph.vs[name] for name in graph.vs.attributes()}
    nodes: Sequence[Node] = range(graph.vcount())
    # igraph keeps the nodes of a graph that came from NetworkX in `_nx_name`.
    for name in ("_nx_name", "name"):
        if name in columns and len(set(columns[name]) - {None}) == len(nodes):
            nodes = columns.pop(name)
            break
    tables, known = (
        _by_row(ends[0::2], ends[1::2], nodes, list(columns), columns.values()),
        graph.es.attributes(),
    )
    return _with_weights(
        tables, weight, graph.es[weight] if weight in known else [None] * graph.ecount(), known
    )


def _with_weights(tables: Tables, name: str | None, values: Iterable[Any], known: Sequence[str]) -> Tables:
    """`values` are read only if there is a `name`. `known` are some of the edges' attributes."""
    if name is None:
        return replace(tables, edge_attributes=known)
    given = list(values)
    if given and all(value is None for value in given):
        raise UnknownNameError(f"no edge has an attribute named {name!r}; there are {list(known)[:20]}")
    try:
        return replace(
            tables, weights=np.fromiter((np.nan if value is None else value for value in given), float)
        )
    except (TypeError, ValueError) as error:
        raise ValueError(f"the weights in {name!r} must be numbers: {error}") from None


def from_scipy(
    adjacency: Any,
    attributes: Any,
    ids: Iterable[Node] | None,
    names: Iterable[str] | None,
    weight: str | None,
    project: object,
) -> Tables:
    if not hasattr(adjacency, "nonzero"):
        raise TypeError(
            f"adjacency must be a SciPy sparse matrix or a NumPy array, not {type_name(adjacency)}"
        )
    if project not in (None, "rows", "columns"):
        raise ValueError(f"project must be 'rows' or 'columns', not {project!r}")
    if len(adjacency.shape) != 2 or (project is None and adjacency.shape[0] != adjacency.shape[1]):
        raise ValueError(
            f"the adjacency matrix must be square, not of the shape {adjacency.shape}; "
            "for an incidence matrix, pass project='rows' or project='columns'"
        )
    if project == "columns":
        adjacency = adjacency.T
    count = adjacency.shape[0]
    nodes = range(count) if ids is None else list(ids.tolist() if isinstance(ids, np.ndarray) else ids)
    if len(nodes) != count or (ids is not None and len(set(nodes)) != count):
        raise ValueError(f"ids must hold {count} distinct ids, one for each node of the matrix")

    columns: Iterable[Any]
    if hasattr(attributes, "tocsc"):
        matrix = attributes.tocsc()
        own_names = [f"a{index}" for index in range(matrix.shape[1])]
        columns = (matrix[:, [index]].toarray().ravel() for index in range(matrix.shape[1]))
    else:
        named = {} if attributes is None else named_columns(attributes, "attributes")
        own_names, columns = list(named), named.values()
    names = own_names if names is None else list(map(spell, names))
    if len(names) != len(own_names):
        raise ValueError(f"{len(names)} names were given for {len(own_names)} attributes")
    sources, targets, values = _entries(adjacency)
    tables = replace(_by_row(sources, sources if project else targets, nodes, names, columns), is_matrix=True)
    if project:
        groups, members = targets.astype(np.int64), tables.edges[0]
        return replace(tables, edges=(members, groups) if project == "rows" else (groups, members))
    if weight is None:
        return replace(tables, edge_attributes=["weight"] if (values != 1).any() else [])
    return replace(tables, weights=(np.abs(values) if values.dtype.kind == "c" else values).astype(float))


def _entries(matrix: Any) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """The row, column and value of each entry that is neither 0 nor NaN, once repeated ones are added up."""
    if hasattr(matrix, "tocsr"):
        matrix = matrix.tocsr()
        if not matrix.has_canonical_format:
            matrix = matrix.copy()
            matrix.sum_duplicates()
        matrix = matrix.tocoo()
        rows, columns, values = matrix.row, matrix.col, matrix.data
    else:
        rows, columns = matrix.nonzero()
        values = np.asarray(matrix)[rows, columns]
    kept = (values != 0) & (values == values)
    return rows[kept], columns[kept], values[kept]


def _by_row(
    sources: NDArray[Any],
    targets: NDArray[Any],
    nodes: Sequence[Node],
    names: list[str],
    columns: Iterable[Any],
) -> Tables:
    """Tables whose edges name rows of `nodes`, which are distinct."""
    if isinstance(nodes, range) or all(map(is_integer_id, nodes)):
        numbers = np.array(nodes, np.int64)
        return Tables(Ids(True), (numbers[sources], numbers[targets]), numbers, names, columns)

    objects: dict[str, Node] = {}
    for node in nodes:
        text = spell(node)
        while text in objects or not text:  # Such as 1 and "1".
            text += "'"
        objects[text] = node
    texts = list(objects)
    first, second, rows = (
        ((each + 1).astype(np.uint32), texts) for each in (sources, targets, np.arange(len(texts)))
    )
    return Tables(
        Ids(False, None if texts == list(nodes) else objects), (first, second), rows, names, columns
    )
