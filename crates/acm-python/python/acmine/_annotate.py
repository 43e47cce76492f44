"""Columns written onto the nodes of another library's graph."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Set
from typing import Any, TypeAlias

from ._columns import is_from
from ._errors import UnknownNameError
from ._ids import Node, spell

Columns: TypeAlias = Mapping[str, tuple[Mapping[Node, object], object]]
"""By each column's name, the members' values and the value of all other nodes."""


def write(network: Any, members: Set[Node], columns: Columns) -> None:
    if is_from("networkx", network, "Graph"):
        ids = _matched([list(network)], members)
        for (_, record), node in zip(network.nodes(data=True), ids, strict=True):
            record.update({name: values.get(node, other) for name, (values, other) in columns.items()})
    elif is_from("igraph", network, "Graph"):
        # `from_igraph` takes the ids from a name, and igraph's readers of files keep them in `id`.
        named = [network.vs[key] for key in ("_nx_name", "name", "id") if key in network.vs.attributes()]
        distinct = [names for names in named if len(set(names) - {None}) == len(names)]
        ids = _matched([*distinct, range(network.vcount())], members)
        for name, (values, other) in columns.items():
            network.vs[name] = [values.get(node, other) for node in ids]
    else:
        raise TypeError(f"network must be a NetworkX or igraph graph, not {type(network).__name__}")


def _matched(candidates: list[Sequence[Node]], members: Set[Node]) -> Sequence[Node]:
    """The first list of ids that has all the members, with each member as the outcome names it."""
    by_text = {spell(member): member for member in members}
    for ids in candidates:
        if members <= set(ids):
            return ids
        # One file gives the ids 1 and 2 to one library, and "1" and "2" to another.
        respelled = [by_text.get(spell(node), node) for node in ids]
        if members <= set(respelled):
            return respelled
    known = set(map(spell, candidates[0]))
    absent = next((member for text, member in by_text.items() if text not in known), None)
    raise UnknownNameError(f"the network has no node {absent!r}; pass the one that was mined")
