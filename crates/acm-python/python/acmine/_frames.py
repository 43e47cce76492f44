"""Data frames as the tables that the converter takes. It chooses the columns of ids, as it does in a file."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _attributes, _columns
from ._columns import Coded, Column, is_dict, is_from, named_columns
from ._ids import Ids, is_integer_id, spell
from ._options import FrameOptions, column_name, plain_options, weight_name

if TYPE_CHECKING:
    from ._native import _Frame, _ValueColumn

# Smaller arrays are more likely a few edges with further columns.
_LONG_ROW = 8
_LEAST_SIDE = 5


@dataclass
class Frames:
    edges: _Frame
    nodes: _Frame | None
    options: dict[str, Any]
    cautions: list[str]
    columns: list[dict[str, Column]]
    """Those of the edges and those of the nodes, by name."""

    def ids(self, chosen: list[list[str]], are_integers: bool) -> Ids:
        """The ids in the `chosen` columns. Each keeps the form that it has in the last."""
        named = [
            own[name]
            for own, names in zip(self.columns, chosen, strict=False)
            for name in names
            if name in own
        ]
        columns = [column for column in named if _columns.length(column)]
        if all(map(_holds_integers, columns)):
            return Ids(are_integers)
        if all(isinstance(column, Coded) and column.holds_only(str) for column in columns):
            return Ids(False)
        distinct = (each.values if isinstance(each, Coded) else np.unique(each).tolist() for each in columns)
        return Ids(False, {spell(node): node for nodes in distinct for node in nodes})


def read(edges: Any, nodes: Any, roles: Mapping[str, Any], options: Mapping[str, Any]) -> Frames:
    """`roles` are the user's `source`, `target` and `id`."""
    if isinstance(edges, str | os.PathLike):
        raise TypeError("edges must be a data frame; use Graph.open for a file")
    if is_from("networkx", edges, "Graph"):
        raise TypeError("edges must be a data frame; use Graph.from_networkx for a NetworkX graph")
    is_open = all(value is None for value in (roles["source"], roles["target"], options.get("project")))
    if isinstance(edges, np.ndarray) and edges.ndim == 2 and is_open:
        edges = _by_shape(edges)
    given = named_columns(edges if _is_table(edges) else _as_pairs(edges, weight_name(options)), "edges")
    is_node_table = options.get("link_by") is not None and options.get("project") is None
    index = _index(edges, given, keeps_row_numbers=is_node_table)

    own = {} if nodes is None else named_columns(nodes, "nodes")
    own_index = _index(nodes, own, keeps_row_numbers=True)
    described = own_index | own | (index | given if is_node_table else {})
    # Counted values become columns that only the converter knows.
    plain = plain_options(options, None if options.get("count") else described, FrameOptions)
    if is_node_table:
        ends = {name: _columns.read(values) for name, values in (index | given).items()}
        frame, cautions = _node_frame(len(index), ends, {}, plain)
    else:
        (frame, ends), cautions = _edge_frame(index, given), []
    plain |= _ends(
        roles["source"],
        roles["target"],
        index | given,
        isinstance(edges, np.ndarray) and "project" not in plain,
    )
    if nodes is not None and not own_index | own:
        raise ValueError("nodes has no column of ids")
    if roles["id"] is not None and described:
        plain["id"] = column_name(roles["id"], described)
    if nodes is None:
        return Frames(frame, None, plain, cautions, [ends])
    columns = {name: _columns.read(values) for name, values in (own_index | own).items()}
    node_frame, others = _node_frame(len(own_index), columns, ends, plain)
    return Frames(frame, node_frame, plain, cautions + others, [ends, columns])


def _index(table: Any, columns: Mapping[str, Any], *, keeps_row_numbers: bool) -> dict[str, Any]:
    """The levels of a pandas index that no column repeats."""
    if not is_from("pandas", table, "DataFrame"):
        return {}
    index = table.index
    if index.nlevels > 1 and None not in index.names:
        levels = {spell(name): index.get_level_values(level) for level, name in enumerate(index.names)}
    elif index.name is None and is_from("pandas", index, "RangeIndex") and not keeps_row_numbers:
        levels = {}
    else:
        levels = {"" if index.name is None else spell(index.name): index.to_flat_index()}
    return {name: level for name, level in levels.items() if name not in columns}


def _ends(source: Any, target: Any, columns: Mapping[str, Any], is_array: bool) -> dict[str, str]:
    if is_array and source is None and target is None and len(columns) > 2:
        source, target, *_ = columns
    several = isinstance(target, list) or (isinstance(target, str) and target not in columns)
    targets = (
        []
        if target is None
        else [target]
        if not several
        else target.split(",")
        if isinstance(target, str)
        else target
    )
    ends = {"source": [] if source is None else [source], "target": targets}
    named = {
        role: ",".join(column_name(name, columns) for name in names) for role, names in ends.items() if names
    }
    if len(named) > len(set(named.values())):
        raise ValueError(f"source and target both name the column {named['source']!r}")
    return named


def _edge_frame(index: Mapping[str, Any], given: Mapping[str, Any]) -> tuple[_Frame, dict[str, Column]]:
    """Also each column's ids, where a column of lists has their items."""
    values: list[tuple[str, _ValueColumn]] = []
    ids, lengths = {}, []
    for name, raw in {**index, **given}.items():
        column = ids[name] = _columns.read(raw)
        lengths.append(_columns.length(column))
        if not isinstance(column, Coded):
            values.append((name, _attributes.numbers(column)))
        elif (
            column.values and column.holds_only(tuple) and not isinstance(next(iter(raw)), tuple | frozenset)
        ):
            # A tuple may be one id, but a list is several.
            values.append((name, _attributes.tags(column)))
            ids[name] = _columns.encode(item for items in column.values for item in items)
        else:
            values.append((name, {"categories": column.spelled()}))
    if len(lengths) == 2 and lengths[0] != lengths[1]:
        raise ValueError(f"{lengths[0]} sources were given for {lengths[1]} targets")
    return (max(lengths, default=0), values[: len(index)], values[len(index) :]), ids


def _node_frame(
    levels: int, columns: Mapping[str, Column], ends: Mapping[str, Column], options: Mapping[str, Any]
) -> tuple[_Frame, list[str]]:
    rows = _columns.length(next(iter(columns.values())))
    # The same tuple is an id where an edge has it, and a set of tags elsewhere.
    coded = [
        column
        for column in ends.values()
        if isinstance(column, Coded) and tuple in set(map(type, column.values))
    ]
    tuples = {value for column in coded for value in column.values if isinstance(value, tuple)}
    marked = (
        each._replace(is_ids=True)
        if tuples and isinstance(each, Coded) and not tuples.isdisjoint(each.values)
        else each
        for each in columns.values()
    )
    values, cautions = _attributes.choose(zip(columns, marked, strict=True), rows, options)
    return (rows, values[:levels], values[levels:]), cautions


def _holds_integers(column: Column) -> bool:
    if isinstance(column, Coded):
        return all(map(is_integer_id, column.values))
    if column.dtype.kind == "f":
        return bool((np.isnan(column) | ((column == np.floor(column)) & (np.abs(column) <= 2**53))).all())
    return column.dtype != np.uint64 or is_integer_id(column.max())


def _is_table(edges: object) -> bool:
    return is_dict(edges) or hasattr(edges, "shape") or not isinstance(edges, Iterable)


def _by_shape(array: NDArray[Any]) -> Any:
    """An array whose rows may not be edges, as the table that it would be in a file."""
    rows, columns = array.shape
    if rows == 2 and columns >= _LONG_ROW:
        return array.T  # As PyTorch Geometric's `edge_index`.
    return dict(enumerate(np.asarray(array).T)) if rows == columns >= _LEAST_SIDE else array


def _as_pairs(edges: Iterable[Any], weight: str | None) -> dict[str, list[Any]]:
    """A `weight` is each edge's third item, or in it if that is a dict, as in NetworkX."""
    rows = list(edges)
    for row in rows:
        if not isinstance(row, tuple | list | np.ndarray) or len(row) < 2:
            raise TypeError(f"an edge must be a pair of node ids, not {row!r}")
    columns = {"source": [row[0] for row in rows], "target": [row[1] for row in rows]}
    if weight is not None:
        third = (row[2] if len(row) > 2 else None for row in rows)
        columns.setdefault(
            weight, [item.get(weight) if isinstance(item, Mapping) else item for item in third]
        )
    return columns
