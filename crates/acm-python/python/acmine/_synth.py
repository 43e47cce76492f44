"""Benchmarks with known communities, and scores against them."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from . import _native
from ._errors import InputWarning
from ._graph import Graph
from ._ids import Node, spell
from ._outcome import Community, Outcome
from ._progress import ProgressOption, task


@dataclass(frozen=True)
class Group:
    """A known community: its members and the attributes that they share."""

    nodes: tuple[Node, ...]
    subspace: tuple[str, ...] = ()


@dataclass(frozen=True)
class Benchmark:
    """A generated graph and the communities planted in it."""

    graph: Graph
    truth: tuple[Group, ...] = field(repr=False)
    realised_mu: float
    """The share of the edges that really run between communities."""


@dataclass(frozen=True)
class Score:
    """The quality of a result. Each score runs from 0 to 1, and is None if it would be a mean of nothing."""

    planted: int
    """How many planted communities share all concerned attributes. Only these count."""
    found: int
    q: float | None
    """The mean, over planted communities, of the best F1 with a found one."""
    precision: float | None
    """The mean, over found communities, of the best F1 with a planted one."""
    subspace_f1: float | None
    """The mean F1 between a planted community's subspace and that of its best match."""


Groups: TypeAlias = str | os.PathLike[str] | Iterable[Community | Group | Iterable[Node]]


def generate(
    nodes: int = 5000,
    *,
    kind: Literal["numerical", "binary", "categorical", "mixed"] = "numerical",
    mean_degree: float = 30,
    max_degree: int = 100,
    degree_exponent: float = 2,
    min_community: int = 40,
    max_community: int | None = None,
    size_exponent: float = 1,
    mu: float = 0.2,
    attributes: int = 20,
    subspace_size: int = 6,
    similarity: float = 0.9,
    noise: float = 0.001,
    categories: int = 10,
    density: float = 0.1,
    seed: int = 1,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> Benchmark:
    """Generates Wu and Pan's attributed LFR benchmark, as `acm generate` does.

    Args:
        nodes: How many nodes there are; their ids count from 0.
        kind: The kind of the attributes, which are named `a0`, `a1` and so on.
        mean_degree, max_degree, degree_exponent: The power law of the degrees.
        min_community, max_community, size_exponent: That of the community sizes. The largest
            is by default twice the smallest.
        mu: The share of a node's edges that leave its community.
        attributes: How many attributes there are.
        subspace_size: How many of them each community shares; 0 plants none.
        similarity: The probability that a member takes its community's value.
        noise: The standard deviation of a member's number around its community's.
        categories: How many labels a categorical attribute has.
        density: The background probability of holding a binary attribute.
        seed: Selects the graph.
        threads, progress: As for `Graph.mine`.
    """
    parameters = {name: value for name, value in locals().items() if name not in ("threads", "progress")}
    with task(threads, progress) as running:
        engine, planted, realised_mu = _native.generate(parameters, running)
    truth = tuple(Group(tuple(map(int, members)), tuple(subspace)) for members, subspace in planted)
    return Benchmark(Graph._of(engine), truth, realised_mu)


def evaluate(
    truth: Groups | Benchmark,
    found: Groups,
    concerned: str | Iterable[str] | None = None,
    *,
    parts: bool = False,
) -> Score:
    """Scores found communities against known ones, as `acm evaluate` does.

    Args:
        truth: A `Benchmark`, the path of a ground-truth file, `Group`s, or any collections of node ids.
        found: An `Outcome`, the path of a JSON result, or any collections of node ids.
        concerned: Only known communities whose subspace has these attributes count. The default is the
            result's concerned attributes, or none if `truth` is plain collections of ids.
        parts: Also scores the parts of an `Outcome` or a file, not only its top level.
    """
    if isinstance(found, Benchmark):
        raise TypeError("evaluate takes the truth first, and then what was found")
    asked, found_groups = _groups(found, parts)
    _, true_groups = _groups(truth.truth if isinstance(truth, Benchmark) else truth, parts)
    if concerned is None:
        # A benchmark in which no subspace is planted has nothing to find, which plain sets cannot say.
        has_subspaces = isinstance(truth, Benchmark | str | os.PathLike) or any(
            names for _, names in true_groups
        )
        concerned = asked if has_subspaces else []
    names = (
        [name for name in concerned.split(",") if name]
        if isinstance(concerned, str)
        else list(map(spell, concerned))
    )
    score = Score(*_native.evaluate(true_groups, found_groups, names))
    if names and not score.planted:
        message = f"no known community shares {names}; pass concerned=[] to count them all"
        warnings.warn(message, InputWarning, stacklevel=2)
    return score


def _groups(groups: Groups, parts: bool) -> tuple[list[str], list[tuple[list[str], list[str]]]]:
    """The concerned attributes, if known, and each group's ids and subspace."""
    if isinstance(groups, str | os.PathLike):
        return _native.read_groups(groups, parts)
    if isinstance(groups, Outcome):
        return list(groups.concerned), list(map(_group, groups if parts else groups.top_level))
    return [], list(map(_group, groups))


def _group(group: Community | Group | Iterable[Node]) -> tuple[list[str], list[str]]:
    if isinstance(group, Community | Group):
        return list(map(spell, group.nodes)), list(map(spell, group.subspace))
    if isinstance(group, str) or not isinstance(group, Iterable):
        raise TypeError(f"a community must be a collection of node ids, not {group!r}")
    return list(map(spell, group)), []
