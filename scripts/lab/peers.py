"""What a user would run in ACM's place. Each returns a community number for every node."""

import random
from collections.abc import Sequence
from typing import Any

import igraph
import networkit as nk
import numpy as np

from .network import Indices, Network


def to_networkit(nodes: int, edges: Indices) -> Any:
    graph = nk.Graph(nodes)
    graph.addEdges(tuple(np.ascontiguousarray(edges.T)))
    return graph


def run_plm(graph: Any, threads: int) -> Any:
    """NetworKit's parallel Louvain method, with its default settings."""
    nk.setNumberOfThreads(threads)
    return nk.community.PLM(graph).run()


def run_leiden(graph: igraph.Graph, weights: Sequence[float] | None = None) -> Any:
    random.seed(1)  # igraph draws from Python's generator
    return graph.community_leiden(objective_function="modularity", weights=weights)


def louvain(network: Network) -> list[int]:
    nk.setSeed(1, False)
    plm = run_plm(to_networkit(len(network.table), network.edges), threads=1)
    return list(plm.getPartition().getVector())


def leiden(network: Network) -> list[int]:
    weights = None if network.weights is None else (network.weights / network.weights.mean()).tolist()
    return list(run_leiden(igraph.Graph(len(network.table), network.edges), weights).membership)


def eva(network: Network, concerned: Sequence[str]) -> list[int]:
    """EVA, as cdlib calls it, with the concerned attributes as its labels."""
    import Eva
    import networkx as nx

    graph = nx.Graph()
    graph.add_nodes_from(enumerate(network.table[list(concerned)].to_dict("records")))
    graph.add_edges_from(network.edges.tolist())
    # Purity is a product over the labels. With many, any merge loses so much of it that all nodes stay alone.
    alpha = 0.5 if len(concerned) <= 10 else 0.1
    partition, _ = Eva.eva_best_partition(graph, alpha=alpha, random_state=1)
    return [partition[node] for node in range(len(network.table))]


PARTITIONERS = {"Louvain": louvain, "Leiden": leiden}
