"""Results that go on to other tools: labels, other libraries' graphs, Parquet and figures."""

import pickle

import igraph
import matplotlib.figure
import networkx as nx
import pandas as pd
import polars as pl
import pytest

import acmine
from acmine import Graph

PAPER = {"method": "paper", "pin_concerned": True}


def clubs(ids):
    """Six cliques of eight nodes and a loner, in an order that is not that of the ids."""
    network = nx.Graph()
    network.add_nodes_from((ids(node), {"club": f"club {node // 8}"}) for node in reversed(range(49)))
    network.add_edges_from((ids(u), ids(v)) for v in range(48) for u in range(v // 8 * 8, v))
    return network


def test_labels_are_in_node_order():
    network = clubs(int)
    graph = Graph.from_networkx(network)
    outcome = graph.mine("club", **PAPER)
    assert graph.nodes == tuple(network)
    numbers = {node: each.number for each in outcome for node in each.nodes}
    assert list(outcome.labels()) == [0] + [numbers[node] for node in reversed(range(48))]


@pytest.mark.parametrize("ids", [int, str, lambda node: (node, "x")])
def test_memberships_are_written_back(ids):
    network = clubs(ids)
    other = igraph.Graph.from_networkx(network)
    outcome = Graph.from_networkx(network).mine("club", **PAPER)
    outcome.annotate(network, "team")
    outcome.annotate(other)
    labels = list(outcome.labels())
    assert [team for _, team in network.nodes(data="team")] == labels == other.vs["community"]
    assert other.vs["community_part"] == labels
    assert other.vs["community_all"] == [str(label or "") for label in labels]


def test_ids_that_a_file_spelled_as_text_still_match(tmp_path):
    nx.write_graphml(clubs(int), tmp_path / "clubs.graphml")
    outcome = Graph.open(tmp_path / "clubs.graphml").mine("club", **PAPER)
    network, other = nx.read_graphml(tmp_path / "clubs.graphml"), igraph.read(str(tmp_path / "clubs.graphml"))
    outcome.annotate(network)
    outcome.annotate(other)
    assert network.nodes[str(outcome[2].nodes[0])]["community"] == 3
    assert other.vs["community"] == [label for _, label in network.nodes(data="community")]


def test_another_network_is_refused_and_left_alone():
    outcome, other = Graph.from_networkx(clubs(int)).mine("club", **PAPER), nx.path_graph(10)
    with pytest.raises(acmine.UnknownNameError, match="has no node"):
        outcome.annotate(other)
    assert not any(record for _, record in other.nodes(data=True))
    with pytest.raises(TypeError, match="NetworkX or igraph"):
        outcome.annotate(pd.DataFrame())


@pytest.mark.parametrize("ids", [int, "@{}\x1b".format])
@pytest.mark.parametrize("options", [{}, PAPER, {"min_size": 100}])
def test_parquet_holds_the_frames_with_exact_ids(ids, options, tmp_path):
    outcome = Graph.from_networkx(clubs(ids)).mine("club", **options)
    outcome.save(tmp_path / "members.parquet")
    outcome.save(tmp_path / "communities.parquet", "communities")
    assert (
        pl.read_parquet(tmp_path / "members.parquet").drop("parent").equals(outcome.members_frame("polars"))
    )
    assert pl.read_parquet(tmp_path / "communities.parquet").equals(outcome.communities_frame("polars"))
    assert len(pd.read_parquet(tmp_path / "members.parquet")) == sum(each.size for each in outcome)


def test_a_csv_that_changes_ids_says_so(tmp_path):
    outcome = Graph.from_networkx(clubs("@{}".format)).mine("club", **PAPER)
    with pytest.warns(UserWarning, match="changes 48 ids .* @0 to '@0"):
        outcome.save(tmp_path / "members.csv")


def test_top_tells_both_numbers(tmp_path):
    outcome = Graph.from_networkx(clubs(int)).mine("club", top=2, **PAPER)
    assert (len(outcome), outcome.found) == (2, 6)
    assert str(outcome).startswith("6 communities share club; 2 kept")
    outcome.save(tmp_path / "members.parquet")
    assert pl.read_parquet_metadata(tmp_path / "members.parquet").items() >= {("found", "6"), ("shown", "2")}


def test_the_figure_has_a_labelled_circle_for_each_community(tmp_path):
    network = clubs(int)
    nx.set_node_attributes(network, {node: rf"$\club {node // 8}$" for node in network}, "club")
    outcome = pickle.loads(pickle.dumps(Graph.from_networkx(network).mine("club", **PAPER)))
    axes = matplotlib.figure.Figure().subplots()
    outcome.plot(axes).savefig(tmp_path / "overview.png")
    assert len(axes.collections[-1].get_paths()) == 6
    assert sorted(text.get_text() for text in axes.texts) == [rf"$\club {club}$" for club in range(6)]
    assert not outcome.graph.mine("club", min_size=100).plot().axes[0].collections
