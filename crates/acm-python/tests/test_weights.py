"""Weights and two-mode data from other libraries."""

import json

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.io
import scipy.sparse

import acmine
from acmine import Graph


@pytest.fixture(scope="module")
def club():
    return nx.Graph(sorted(nx.karate_club_graph().edges(data=True)))


def test_every_source_gives_the_same_weighted_graph(club, tmp_path):
    ordered = nx.Graph()
    ordered.add_nodes_from(sorted(club))
    ordered.add_edges_from(club.edges(data=True))
    frame, matrix = nx.to_pandas_edgelist(ordered), nx.to_scipy_sparse_array(ordered)
    frame.to_parquet(tmp_path / "club.parquet")
    scipy.io.savemat(tmp_path / "club.mat", {"A": matrix.astype(float)})
    writers = {"graphml": nx.write_graphml, "gml": nx.write_gml, "txt": nx.write_edgelist}
    for extension, data in [("links.json", nx.node_link_data), ("lists.json", nx.adjacency_data)]:
        writers[extension] = lambda graph, path, data=data: path.write_text(json.dumps(data(graph)))
    writers["npz"] = lambda _, path: scipy.sparse.save_npz(path, matrix)
    for extension, write in writers.items():
        write(ordered, tmp_path / f"club.{extension}")
    graphs = [
        Graph.from_networkx(ordered, weight="weight"),
        Graph.from_igraph(igraph.Graph.from_networkx(ordered), weight="weight"),
        Graph.from_scipy(matrix, weight=True),
        Graph.from_scipy(scipy.sparse.triu(matrix).toarray(), weight=True),
        Graph.from_frames(frame, weight="weight"),
        Graph.from_frames(pl.from_pandas(frame.astype({"weight": float})), weight=True),
        Graph.from_frames(frame.loc[frame.index.repeat(frame["weight"])], weight_by_count=True),
        *(Graph.open(tmp_path / f"club.{extension}", weight="weight") for extension in ["parquet", *writers]),
    ]
    assert [graph.fingerprint for graph in graphs] == [graphs[0].fingerprint] * len(graphs)
    assert graphs[0].is_weighted and "from 1 to 7" in graphs[0].summary
    from_one = Graph.from_scipy(matrix, ids=range(1, 35), weight=True)
    assert Graph.open(tmp_path / "club.mat", weight=True).fingerprint == from_one.fingerprint
    plain = Graph.from_networkx(club)
    assert not plain.is_weighted and "weight='weight'" in plain.summary


def test_impossible_weights_are_named(club):
    with pytest.raises(acmine.UnknownNameError, match=r"'strength'.*'weight'"):
        Graph.from_networkx(club, weight="strength")
    for value, words in [(-1, "negative"), (None, "missing"), (np.inf, "infinite")]:
        with pytest.raises(ValueError, match=f'{words}.*"b" to "c"'):
            Graph.from_networkx(nx.Graph([("a", "b", {"w": 1}), ("b", "c", {"w": value})]), weight="w")
        with pytest.raises(ValueError, match=f"row 2.*{words}.*where="):
            Graph.from_frames(pd.DataFrame({"source": [1, 2], "target": [2, 3], "w": [1, value]}), weight="w")


def test_projections_equal_those_of_networkx(tmp_path):
    women = nx.davis_southern_women_graph()
    top, bottom = sorted(women.graph["top"]), women.graph["bottom"]
    projected = nx.Graph()
    projected.add_nodes_from(top)
    projected.add_edges_from(nx.bipartite.weighted_projected_graph(women, top).edges(data=True))
    pairs = pd.DataFrame(
        [(event, woman) for woman in top for event in women[woman]], columns=["event", "woman"]
    )
    matrix = nx.bipartite.biadjacency_matrix(women, top, bottom)
    lists = pd.DataFrame({"events": [list(women[woman]) for woman in top]}, top)
    graphs = [
        Graph.from_frames(pairs, project="woman", weight_by_count=True),
        Graph.from_frames(lists, link_by="events", weight_by_count=True),
        Graph.from_frames(pd.crosstab(pairs["woman"], pairs["event"]), project="rows", weight_by_count=True),
        Graph.from_scipy(matrix, ids=top, project="rows", weight_by_count=True),
        Graph.from_scipy(matrix.T, ids=top, project="columns", weight_by_count=True),
    ]
    expected = Graph.from_networkx(projected, weight="weight").fingerprint
    assert [graph.fingerprint for graph in graphs] == [expected] * len(graphs)
    np.save(tmp_path / "dense.npy", matrix.toarray())
    numbered = Graph.open(tmp_path / "dense.npy", project="rows", weight_by_count=True)
    assert numbered.fingerprint == Graph.from_scipy(matrix, project="rows", weight_by_count=True).fingerprint
    counted = Graph.from_frames(pairs, project="woman", count="event", log=["E1"])
    assert counted.attributes == dict.fromkeys(bottom, "numerical")


def test_one_frame_keeps_its_types_and_its_index():
    films = pd.DataFrame(
        {
            "cast": [["a", "b"], ["b"], ["c"], ["a"]],
            "score": [7, 8, 9, 3],
            "colour": [True, False, True, True],
        },
        index=[10, 20, 30, 40],
    )
    graph = Graph.from_frames(films, link_by="cast", where="score>=7")
    assert (graph.node_count, graph.edge_count) == (3, 1)
    assert graph.attributes == {"score": "numerical", "colour": "binary"}
    assert list(graph.nodes) == [10, 20, 30]
