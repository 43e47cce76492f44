"""Networks that are grown in other ways than LFR's, each with planted groups that share `trait`.

Every network also has three attributes of pure noise: `colour`, `height` and `badge`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.spatial import Delaunay

from .network import Indices, Network
from .programs import Json

NO_GROUP = -1


@dataclass(frozen=True)
class Wiring:
    """Pairs of nodes, with repeats and loops, and each node's planted group."""

    pairs: Indices
    group_of: Indices


@dataclass(frozen=True)
class Trait:
    """How the planted groups show in the attribute `trait`."""

    kind: str = "categorical"
    loyalty: float = 0.9
    """The share of members that take their group's value."""
    spread: float = 0.05
    """The deviation of a number from its group's, in gaps between two groups' numbers."""
    missing: float = 0.0


@dataclass(frozen=True)
class Shape:
    wire: Callable[[Generator], Wiring]
    trait: Trait = Trait()

    def draw(self, seed: int) -> tuple[Network, list[Json]]:
        """A network and its planted communities."""
        rng = np.random.default_rng(seed)
        wiring = self.wire(rng)
        # So that a node's number says nothing about its group.
        renamed = rng.permutation(len(wiring.group_of))
        group_of = wiring.group_of[np.argsort(renamed)]
        table = noise(rng, len(group_of)).assign(trait=trait_values(rng, group_of, self.trait))
        kinds = {**NOISE_KINDS, "trait": self.trait.kind}
        network = Network.from_ids(pd.DataFrame(renamed[wiring.pairs]), table, kinds)
        groups = (np.flatnonzero(group_of == group) for group in range(group_of.max() + 1))
        return network, [{"nodes": members.astype(str).tolist()} for members in groups]


NOISE_KINDS = {"colour": "categorical", "height": "numerical", "badge": "binary"}


def noise(rng: Generator, nodes: int) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "colour": rng.integers(6, size=nodes),
            "height": rng.normal(170, 10, nodes).round(2),
            "badge": rng.binomial(1, 0.25, nodes),
        }
    )


def trait_values(rng: Generator, group_of: Indices, trait: Trait) -> Any:
    """Up to twelve groups have values of their own; with more, unrelated groups share one."""
    nodes, is_loyal = len(group_of), (group_of != NO_GROUP) & (rng.random(len(group_of)) < trait.loyalty)
    if trait.kind == "binary":
        return np.where(is_loyal, 1, rng.binomial(1, 0.08, nodes))
    count = int(np.clip(group_of.max() + 1, 2, 12))
    values: Any = np.where(is_loyal, group_of % count, rng.integers(count, size=nodes))
    if trait.kind == "numerical":
        values = rng.normal(values, trait.spread).round(4)
    return pd.Series(values, dtype=object).mask(rng.random(nodes) < trait.missing)


def pair_up(rng: Generator, ends: Indices) -> Indices:
    """Joins edge ends at random, as the configuration model does."""
    return rng.permutation(ends)[: len(ends) // 2 * 2].reshape(-1, 2)


def pair_within(rng: Generator, ends: Indices, cell_of: Indices) -> Indices:
    """Joins edge ends at random, each to one in its own cell."""
    ends = rng.permutation(ends)
    ends = ends[np.argsort(cell_of[ends], kind="stable")][: len(ends) // 2 * 2].reshape(-1, 2)
    return np.asarray(ends[cell_of[ends[:, 0]] == cell_of[ends[:, 1]]])


def edge_ends(rng: Generator, nodes: int, degree: float, skewed: bool = False) -> Indices:
    """Each node once per edge end. Skewed degrees have a tail with the exponent 2.5."""
    activity = np.minimum(1 + rng.pareto(1.5, nodes), 30) if skewed else np.ones(nodes)
    return np.repeat(np.arange(nodes), 1 + rng.poisson((degree - 1) * activity / activity.mean()))


def block_model(
    rng: Generator,
    sizes: Sequence[int],
    degree: float = 14,
    mixing: float = 0.25,
    *,
    crowd: int = 0,
    skewed: bool = False,
) -> Wiring:
    """A share `mixing` of the members' edge ends, and all those of a `crowd` in no group, lead anywhere."""
    group_of = np.concatenate([np.repeat(np.arange(len(sizes)), sizes), np.full(crowd, NO_GROUP)])
    ends = edge_ends(rng, len(group_of), degree, skewed)
    stays = (group_of[ends] != NO_GROUP) & (rng.random(len(ends)) >= mixing)
    return Wiring(np.vstack([pair_within(rng, ends[stays], group_of), pair_up(rng, ends[~stays])]), group_of)


def with_rival(rng: Generator, size: int, rival_size: int, nodes: int = 2400) -> Wiring:
    """A second division, which shares nothing and cuts across the first, has more of the edges."""
    planted = block_model(rng, [size] * (nodes // size), degree=9, mixing=0.1)
    rival = pair_within(rng, edge_ends(rng, nodes, 12), rng.permutation(nodes) // rival_size)
    return Wiring(np.vstack([planted.pairs, rival]), planted.group_of)


def with_clumps(rng: Generator) -> Wiring:
    """Large groups that are made of dense clumps, which add no value."""
    planted = block_model(rng, [600] * 4, degree=6, mixing=0.2)
    clumps = pair_within(rng, edge_ends(rng, 2400, 10), np.arange(2400) // 20)
    return Wiring(np.vstack([planted.pairs, clumps]), planted.group_of)


def by_attachment(rng: Generator, nodes: int = 4000, groups: int = 6, links: int = 4) -> Wiring:
    """Newcomers link to nodes in proportion to their degree, 85% of the time within their own group."""
    group_of = np.concatenate([np.arange(groups), rng.integers(groups, size=nodes - groups)])
    ends, pairs = [[group] for group in range(groups)], []
    for node in range(groups, nodes):
        for group in np.where(rng.random(links) < 0.85, group_of[node], rng.integers(groups, size=links)):
            pairs.append((node, ends[group][rng.integers(len(ends[group]))]))
            ends[group].append(pairs[-1][1])
        ends[group_of[node]] += [node] * links
    return Wiring(np.array(pairs), group_of)


def by_teams(rng: Generator, fields: int = 10, people: int = 300) -> Wiring:
    """Cliques of two to five people, each of whom comes from the team's field nine times in ten."""
    teams = []
    for size in range(2, 6):
        field = rng.integers(fields, size=(fields * people // 3, 1))
        guests = rng.integers(fields, size=(len(field), size))
        members = np.where(rng.random(guests.shape) < 0.9, field, guests) * people
        members += rng.integers(people, size=members.shape)
        teams += [members[:, [first, second]] for first in range(size) for second in range(first)]
    return Wiring(np.vstack(teams), np.arange(fields * people) // people)


def on_a_map(rng: Generator, nodes: int = 2500, regions: int = 9) -> Wiring:
    """Neighbouring places in the plane. Nothing in the edges marks a region's border."""
    places = rng.random((nodes, 2))
    triangles = Delaunay(places).simplices
    nearest_capital = np.linalg.norm(places[:, None] - places[:regions], axis=2).argmin(axis=1)
    return Wiring(np.vstack([triangles[:, pair] for pair in ([0, 1], [1, 2], [2, 0])]), nearest_capital)


def on_a_ring(rng: Generator, nodes: int = 2000, arcs: int = 8) -> Wiring:
    """Watts and Strogatz's small world, with one edge in twenty rewired, cut into arcs."""
    first = np.tile(np.arange(nodes), 4)
    second = (first + np.repeat(np.arange(1, 5), nodes)) % nodes
    second = np.where(rng.random(len(first)) < 0.05, rng.integers(nodes, size=len(first)), second)
    return Wiring(np.column_stack([first, second]), np.arange(nodes) * arcs // nodes)


def blocks(sizes: Sequence[int], **options: Any) -> Callable[[Generator], Wiring]:
    return partial(block_model, sizes=sizes, **options)


TEAMS = [45] * 80
PLANTED: Mapping[str, Shape] = {
    "two halves": Shape(blocks([700, 700])),
    "two halves, a number": Shape(blocks([700, 700]), Trait("numerical", loyalty=1, spread=0.15)),
    "a majority and a minority": Shape(blocks([1700, 300])),
    "one group with a tag": Shape(blocks([500], crowd=1500), Trait("binary")),
    "six large groups, degree 5": Shape(blocks([800] * 6, degree=5)),
    "six large groups, hubs": Shape(blocks([800] * 6, skewed=True)),
    "six large groups, mixing 0.6": Shape(blocks([800] * 6, mixing=0.6)),
    "sizes from 16 to 2,048": Shape(blocks([16 << power for power in range(8)])),
    "80 teams": Shape(blocks(TEAMS)),
    "80 teams, degree 5": Shape(blocks(TEAMS, degree=5)),
    "80 teams, half loyal": Shape(blocks(TEAMS), Trait(loyalty=0.5)),
    "80 teams, half missing": Shape(blocks(TEAMS), Trait(missing=0.5)),
    "80 teams, a blurred number": Shape(blocks(TEAMS), Trait("numerical", spread=0.5)),
    "12 teams in a crowd of 15,000": Shape(blocks([35] * 12, degree=10, crowd=15_000)),
    "12 teams with a tag, in a crowd": Shape(blocks([35] * 12, crowd=5000), Trait("binary")),
    "48 nodes": Shape(blocks([12] * 4, degree=10, mixing=0.15)),
    "small groups across larger ones": Shape(partial(with_rival, size=40, rival_size=400)),
    "large groups across small ones": Shape(partial(with_rival, size=400, rival_size=40)),
    "large groups of clumps": Shape(with_clumps),
    "preferential attachment": Shape(by_attachment),
    "cliques of co-authors": Shape(by_teams),
    "regions of a map": Shape(on_a_map, Trait(loyalty=0.95)),
    "regions of a map, a number": Shape(on_a_map, Trait("numerical", loyalty=1)),
    "arcs of a ring": Shape(on_a_ring, Trait(loyalty=0.95)),
}

# A planted shape, and a question about it to which the right answer is nothing.
NULL = [
    ("two halves", ["colour"]),
    ("two halves", ["trait", "colour"]),
    ("six large groups, hubs", ["badge"]),
    ("80 teams, degree 5", ["colour"]),
    ("80 teams", ["trait", "height"]),
    ("48 nodes", ["colour"]),
    ("preferential attachment", ["height"]),
    ("cliques of co-authors", ["trait", "badge"]),
    ("regions of a map", ["height"]),
    ("arcs of a ring", ["colour"]),
]


def random_graph(seed: int, skewed: bool, nodes: int = 3000) -> Network:
    """Erdős and Rényi's graph, or the configuration model of skewed degrees, with attributes of noise."""
    rng = np.random.default_rng(seed)
    pairs = pair_up(
        rng, edge_ends(rng, nodes, 10, skewed) if skewed else rng.integers(nodes, size=10 * nodes)
    )
    return Network.from_ids(pd.DataFrame(pairs), noise(rng, nodes), NOISE_KINDS)
