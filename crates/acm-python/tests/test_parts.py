"""Parts, no question and clusterings, on networks whose groups are planted."""

import itertools
import json
import pickle

import networkx as nx
import pytest

import acmine
from acmine import Graph

TOWN, CLUB, NODES = 48, 12, 288


@pytest.fixture(scope="module")
def network():
    """Six towns of four clubs, with the nodes in falling order."""
    network = nx.Graph()
    for node in reversed(range(NODES)):
        network.add_node(node, town=f"town {node // TOWN}", club=f"club {node // CLUB}")
    for node in range(NODES):
        network.add_edges_from((node, other) for other in range(node - node % CLUB, node))
        network.add_edges_from((node, node - node % TOWN + (node + step) % TOWN) for step in (12, 13, 25))
    network.add_edges_from((first, (first + TOWN + 1) % NODES) for first in range(0, NODES, TOWN))
    return network


@pytest.fixture(scope="module")
def towns(network):
    return Graph.from_networkx(network)


def blocks(size, nodes=NODES):
    return [list(range(first, first + size)) for first in range(0, nodes, size)]


def groups(node_sets):
    return sorted(map(sorted, node_sets))


def labelled(graph, labels):
    pairs = list(zip(graph.nodes, labels, strict=True))
    return groups([node for node, own in pairs if own == label] for label in set(labels))


def test_clubs_are_the_parts_of_their_towns(towns):
    outcome = towns.mine("town")
    assert groups(outcome.node_sets(parts=False)) == labelled(towns, outcome.labels()) == blocks(TOWN)
    assert labelled(towns, outcome.labels(parts=True)) == blocks(CLUB)
    parts = [each for each in outcome if each.parent is not None]
    assert all(set(part.nodes) < set(outcome[part.parent - 1].nodes) for part in parts)
    assert list(outcome.communities_frame("polars")["parent"]) == [each.parent for each in outcome]
    assert str(outcome).startswith("6 communities share town; with 24 parts")
    assert "  2  + 12 nodes · club" in str(outcome)
    assert groups(towns.mine("town", depth=1).node_sets()) == blocks(TOWN)


def test_parts_are_written_back_and_drawn(towns, network):
    outcome, network = towns.mine("town"), network.copy()
    outcome.annotate(network)
    town, club = outcome[:2]
    expected = {"community": town.number, "community_part": club.number, "community_all": "1|2"}
    assert network.nodes[club.nodes[0]].items() >= expected.items()
    captions = {text.get_text().replace("\n", " ") for text in outcome.plot().axes[0].texts}
    assert captions >= {town.shared[0].value, club.shared[1].value}


def test_without_a_question_the_company_s_groups_are_found(company, root):
    score = acmine.evaluate(root / "datasets/company/truth.json", company.mine())
    assert score.planted == 16 and min(score.q, score.precision, score.subspace_f1) > 0.85


def test_a_clustering_labels_the_nodes_in_their_order(towns, network):
    outcome = towns.mine(communities=6)
    assert towns.nodes == tuple(network) and len(outcome) == 6
    assert labelled(towns, outcome.labels()) == blocks(TOWN)
    assert set(towns.mine(communities=5).labels()) == {1, 2, 3, 4, 5}


def test_groups_that_only_weights_show_share_nothing():
    network = nx.Graph()
    pairs = itertools.combinations(range(60), 2)
    network.add_weighted_edges_from((u, v, 20 if u // 15 == v // 15 else 1) for u, v in pairs)
    outcome = Graph.from_networkx(network, weight="weight").mine()
    assert groups(outcome.node_sets()) == blocks(15, 60) and json.loads(outcome.to_json())["weighted"]
    assert {(each.subspace, each.description) for each in outcome} == {((), "15 nodes · shares nothing")}
    with pytest.warns(acmine.InputWarning, match="every pair"):
        assert "beyond chance" in Graph.from_networkx(network).mine().why_empty


def test_a_search_that_did_not_settle_is_told(towns):
    outcome = towns.mine("town")
    unsettled = pickle.loads(pickle.dumps(outcome).replace(b'"unsettled":0', b'"unsettled":2'))
    assert "limit on rounds" not in str(outcome)
    assert "2 searches reached the limit on rounds" in str(unsettled)
