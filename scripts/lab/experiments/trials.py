"""One benchmark graph with one question, and every method's score on it."""

import random
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, astuple, dataclass
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from statistics import fmean
from typing import Any

import pandas as pd

from .. import filtering, peers
from ..context import Context, digest
from ..network import Network
from ..programs import METHODS, TOP_LEVEL, Json, Score, question, read_communities, write_communities
from . import second_lfr

GRAPHS = 3
NULL_GRAPHS = 20
FILTERED = ", filtered"
PIECES = "Connected pieces"
ALL_METHODS = (*METHODS, *(name + suffix for name in peers.PARTITIONERS for suffix in ("", FILTERED)))

# Editing a peer, or upgrading it, empties its cache.
PEER_VERSIONS = [digest(Path(peers.__file__).read_bytes()), *map(version, ["networkit", "igraph", "eva-lcd"])]
FILTER_VERSION = digest(Path(filtering.__file__).read_bytes())


@dataclass(frozen=True)
class Trial:
    """`options` are those of `acm generate`, and include the kind and the seed."""

    options: Mapping[str, Any]
    concerned: int = 2
    networkit: bool = False
    methods: Sequence[str] = ALL_METHODS


class Instance:
    """A trial's files in a scratch folder."""

    def __init__(self, context: Context, trial: Trial, folder: Path) -> None:
        self.context, self.trial = context, trial
        self.graph, self.truth = folder / "graph.acm", folder / "graph.truth.json"
        if trial.networkit:
            self.network, planted = second_lfr.generate(second_lfr.Recipe(**trial.options))
            self.network.convert(context.acm, self.graph)
            write_communities(self.truth, planted)
        else:
            context.acm.generate(trial.options, self.graph)
        self.info = context.acm.info(self.graph)
        self.names = [attribute["name"] for attribute in self.info["attributes"]]
        self.planted = read_communities(self.truth)
        self.random = random.Random(trial.options["seed"])
        # Drawn from a random planted community, so that the question has at least one answer.
        choices = self.random.choice(self.planted)["subspace"] or self.names
        self.concerned = self.random.sample(choices, trial.concerned)

    @cached_property
    def network(self) -> Network:
        self.context.acm.generate(self.trial.options, self.graph.with_suffix(".csv"))
        table = pd.read_csv(self.graph.with_suffix(".nodes.csv"), usecols=self.concerned or self.names)
        kinds = {attribute["name"]: attribute["kind"] for attribute in self.info["attributes"]}
        return Network(pd.read_csv(self.graph.with_suffix(".edges.csv")).to_numpy(), table, kinds)

    def score(self, method: str) -> Score:
        if method in METHODS:
            query = [*question(self.concerned), f"--method={method}", TOP_LEVEL]
            return self._evaluate(self.context.acm.mine(self.graph, *query))
        key = [method, self.info["fingerprint"], self.concerned, PEER_VERSIONS, FILTER_VERSION]
        return Score(**self.context.cached("scores", key, lambda: asdict(self._score_peer(method))))

    def _score_peer(self, method: str) -> Score:
        name, network = method.removesuffix(FILTERED), self.network
        if name in peers.PARTITIONERS:
            # Graphs that differ only in their attributes share a partition.
            key = [name, digest(network.edges.tobytes()), PEER_VERSIONS]
            partition = self.context.cached("partitions", key, lambda: peers.PARTITIONERS[name](network))
        else:
            partition = cached_eva(self.context, network, self.concerned or self.names)
        wanted = self.concerned if method.endswith(FILTERED) else ()
        return self._evaluate(filtering.communities(network, partition, wanted))

    def _evaluate(self, found: Sequence[Json]) -> Score:
        return self.context.acm.evaluate(found, self.truth, self.concerned)


def cached_eva(context: Context, network: Network, labels: list[str]) -> list[int]:
    contents = network.edges.tobytes(), network.table[labels].to_csv().encode()
    key = ["EVA", *map(digest, contents), PEER_VERSIONS]
    return context.cached("partitions", key, lambda: peers.eva(network, labels))


def run_trial(context: Context, trial: Trial) -> dict[str, Score]:
    with context.scratch() as folder:
        instance = Instance(context, trial, folder)
        return {method: instance.score(method) for method in trial.methods}


def run_cells(context: Context, cells: Sequence[Sequence[Trial]]) -> list[dict[str, list[Score]]]:
    """For each cell of trials, each method's scores."""
    outcomes = iter(context.map(run_trial, [trial for cell in cells for trial in cell]))
    by_cell = [[next(outcomes) for _ in cell] for cell in cells]
    return [{method: [scores[method] for scores in cell] for method in cell[0]} for cell in by_cell]


def seeds(context: Context, count: int = GRAPHS) -> range:
    return range(1, 2 if context.quick else count * context.repeats + 1)


def mean_score(scores: Iterable[Score]) -> Score:
    return Score(*map(fmean, zip(*map(astuple, scores), strict=True)))


def mean_scores(rows: Sequence[Mapping[str, Score]]) -> dict[str, Score]:
    """Each method's mean."""
    return {method: mean_score(row[method] for row in rows) for method in rows[0]}


def empty_results(counts: Sequence[float]) -> str:
    """How many runs found nothing, and the mean number found."""
    return f"{sum(count == 0 for count in counts)} of {len(counts)} ({fmean(counts):.2f})"


def pair(score: Score, digits: int = 2) -> str:
    return f"{score.q:.{digits}f} / {score.precision:.{digits}f}"
