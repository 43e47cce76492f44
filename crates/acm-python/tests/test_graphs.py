"""Every way to make a graph."""

import datetime
import gzip
import pickle
import sys
import uuid
from decimal import Decimal

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow.csv
import pytest
import scipy.sparse

import acmine
from acmine import Graph

# Two cliques and a bridge; node 8 is isolated.
PAIRS = [(u, v) for side in (0, 4) for v in range(side, side + 4) for u in range(side, v)] + [(3, 4)]
SIDES = ["left"] * 4 + ["right"] * 4 + [None]


def cliques(graph, attribute="side"):
    return graph.mine([attribute], method="paper").node_sets()


def values(graph, attribute, tmp_path):
    """Each node's value, as another library reads it from an export."""
    graph.mine([attribute], method="paper").save(tmp_path / "export.graphml")
    return [value for _, value in nx.read_graphml(tmp_path / "export.graphml").nodes(data=attribute)]


def test_every_source_gives_the_communities_of_the_files(company, company_files):
    edges, nodes = (pd.read_csv(path) for path in company_files)
    nodes = nodes[["id", "department", "office", "age"]]
    network = nx.Graph()
    network.add_nodes_from(nodes.set_index("id").to_dict("index").items())
    network.add_edges_from(edges.itertuples(index=False))
    matrix = nx.to_scipy_sparse_array(network)
    graphs = [
        Graph.from_frames(edges, nodes),
        Graph.from_frames(edges.astype(object), nodes.astype({"id": object}).set_index("id")),
        Graph.from_frames(pl.from_pandas(edges), pl.from_pandas(nodes).lazy()),
        Graph.from_frames(pyarrow.csv.read_csv(company_files[0]), pyarrow.Table.from_pandas(nodes)),
        Graph.from_networkx(network),
        Graph.from_igraph(igraph.Graph.DataFrame(edges, directed=False, vertices=nodes, use_vids=False)),
        Graph.from_scipy(matrix, nodes.drop(columns="id"), ids=nodes["id"]),
    ]
    others = [name for name in company.attributes if name not in nodes]
    expected = Graph.open(company_files[0], nodes=company_files[1], ignore=others).mine("department,office")
    assert len(expected) > 5
    for graph in graphs:
        assert (graph.node_count, graph.edge_count) == (company.node_count, company.edge_count)
        assert graph.mine("department,office").communities == expected.communities


def test_pandas_types_decide_the_kinds():
    columns = {
        "float": ([0.5, None, 2.0], "numerical"),
        "int": ([10, 20, 20], "numerical"),
        "nullable int": (pd.array([10, None, 20], "Int64"), "numerical"),
        "arrow float": (pd.array([0.5, None, 2.5], "float64[pyarrow]"), "numerical"),
        "date": (pd.to_datetime(["2020-01-01", None, "2021-06-01"]), "numerical"),
        "zoned time": (pd.to_datetime(["2020-01-01 10:00", None, "2021-06-01 11:30"], utc=True), "numerical"),
        "duration": (pd.to_timedelta(["1h", None, "2h"]), "numerical"),
        "bool": ([True, False, True], "binary"),
        "nullable bool": (pd.array([True, None, False], "boolean"), "binary"),
        "flag": ([0, 1, 1], "binary"),
        "text": (["a", None, "a"], "categorical"),
        "digits": (["1.5", "2.5", "1.5"], "categorical"),
        "yes or no": (["yes", "no", "yes"], "categorical"),
        "codes": (pd.Categorical([1, 0, None]), "categorical"),
        "mixed": ([1, "a", "a"], "categorical"),
    }
    nodes = pd.DataFrame({"id": [1, 2, 3]} | {name: column for name, (column, _) in columns.items()})
    assert Graph.from_frames([(1, 2)], nodes).attributes == {
        name: kind for name, (_, kind) in columns.items()
    }


def test_polars_types_decide_the_kinds():
    columns = {
        "float": (pl.Series([0.5, None, 2.0]), "numerical"),
        "int": (pl.Series([10, None, 20]), "numerical"),
        "date": (pl.Series([datetime.date(2020, 1, 1), None, datetime.date(2021, 6, 1)]), "numerical"),
        "duration": (pl.Series([datetime.timedelta(1), None, datetime.timedelta(2)]), "numerical"),
        "bool": (pl.Series([True, None, False]), "binary"),
        "text": (pl.Series(["a", None, "a"]), "categorical"),
        "enum": (pl.Series(["a", None, "b"], dtype=pl.Enum(["b", "a", "c"])), "categorical"),
        "category": (pl.Series(["a", None, "b"], dtype=pl.Categorical), "categorical"),
    }
    nodes = pl.DataFrame({"id": [1, 2, 3]} | {name: column for name, (column, _) in columns.items()})
    assert Graph.from_frames([(1, 2)], nodes).attributes == {
        name: kind for name, (_, kind) in columns.items()
    }


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, dict])
def test_lists_become_tags(make):
    nodes = make({"id": list(range(9)), "genre": [["jazz", "pop"]] * 4 + [["pop"]] * 3 + [[], None]})
    graph = Graph.from_frames(PAIRS, nodes)
    (jazz,) = (name for name in graph.attributes if "jazz" in name)
    assert list(graph.attributes.values()) == ["binary", "binary"]
    assert cliques(graph, jazz)[0] >= {0, 1, 2, 3}


def test_arrow_types_decide_the_kinds():
    halves = [[7] * 4, [12] * 4 + [None]]
    codes = pyarrow.chunked_array([pyarrow.array(half).dictionary_encode() for half in halves])
    graph = Graph.from_frames(PAIRS, pyarrow.table({"id": range(9), "code": codes, "side": SIDES}))
    assert graph.attributes == {"code": "categorical", "side": "categorical"}
    assert [each.shared[0].value for each in graph.mine("code", method="paper")] == ["7", "12"]
    assert cliques(graph) == [{0, 1, 2, 3}, {4, 5, 6, 7}]


def test_positions_do_not_become_tags():
    network = nx.random_geometric_graph(20, 0.5, seed=1)
    with pytest.warns(acmine.InputWarning, match="'pos' is left out"):
        assert Graph.from_networkx(network).attributes == {}
    assert Graph.from_networkx(network, ignore="pos").attributes == {}


def test_options_name_columns_of_any_name(tmp_path):
    codes = [1] * 4 + [2] * 4 + [0]
    nodes = pd.DataFrame({"id": range(9), "a": codes, "e": codes, "c,d": codes})
    nodes.to_csv(tmp_path / "nodes.csv", index=False)
    pd.DataFrame(PAIRS, columns=["x", "y"]).to_csv(tmp_path / "edges.csv", index=False)
    options = {"categorical": "a,e", "numerical": "c,d", "missing": {"a": [0, 2]}}
    for graph in [
        Graph.from_frames(PAIRS, nodes, **options),
        Graph.open(tmp_path / "edges.csv", nodes=tmp_path / "nodes.csv", source=2, target=1, **options),
    ]:
        assert list(graph.attributes.values()) == ["categorical", "categorical", "numerical"]
        assert values(graph, "a", tmp_path) == ["1"] * 4 + [None] * 5
        assert values(graph, "e", tmp_path) == list(map(str, codes))

    numbered = pd.DataFrame({0: range(9), 1: [0, 1, 1] * 3, 2: list("abcdefghi")})
    graph = Graph.from_frames(PAIRS, numbered, id=0, rank=1, label=2)
    assert values(graph, "1", tmp_path) == [0, 1, 1] * 3


def test_options_override_the_types():
    nodes = pd.DataFrame({"id": range(9), "dorm": [7.0] * 4 + [12.0] * 4 + [None], "flag": [0, 1, 0] * 3})
    nodes = nodes.assign(sex=[True] * 4 + [False] * 5, skip=1.5, text=["a|b", "b", None] * 3)
    graph = Graph.from_frames(
        PAIRS, nodes, categorical=["dorm", "sex"], numerical="flag", ignore="skip", tags="text"
    )
    assert list(graph.attributes.values()) == ["categorical", "numerical", "categorical", "binary", "binary"]
    assert [each.shared[0].value for each in graph.mine("dorm", method="paper")] == ["7", "12"]
    assert graph.mine({"sex": False}, method="paper").node_sets() == [{4, 5, 6, 7}]


def test_isolated_nodes_and_missing_values_survive(tmp_path):
    ages = [1.5] * 7 + [None, 3.5]
    network = nx.Graph(PAIRS)
    network.add_node(8)
    nx.set_node_attributes(network, {node: age for node, age in enumerate(ages) if age}, "age")
    nx.set_node_attributes(network, {node: side for node, side in enumerate(SIDES) if side}, "side")
    columns = {"id": list(range(9)), "age": ages, "side": SIDES}
    for graph in [
        *(Graph.from_frames(PAIRS, make(columns)) for make in (pd.DataFrame, pl.DataFrame, dict)),
        Graph.from_networkx(network),
        Graph.from_igraph(igraph.Graph(9, PAIRS, vertex_attrs={"age": ages, "side": SIDES})),
        Graph.from_scipy(nx.to_scipy_sparse_array(network, range(9)), {"age": ages, "side": SIDES}),
    ]:
        assert (graph.node_count, graph.edge_count) == (9, 13)
        assert (values(graph, "age", tmp_path), values(graph, "side", tmp_path)) == (ages, SIDES)


@pytest.mark.parametrize(
    "ids",
    [
        [2**62 + 1 - node for node in range(9)],
        [str(node) for node in range(9)],
        ["007", "7", "NA", "a,b", "é", "#x", "1.0", "1", " 7"],
    ],
)
@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame])
def test_ids_come_back_as_they_went_in(ids, make):
    edges = make({"source": [ids[u] for u, _ in PAIRS], "target": [ids[v] for _, v in PAIRS]})
    graph = Graph.from_frames(edges, make({"id": ids, "side": SIDES}))
    assert sorted(cliques(graph), key=lambda nodes: ids[0] not in nodes) == [set(ids[:4]), set(ids[4:8])]
    assert {type(node) for node in cliques(graph)[0]} == {type(ids[0])}


@pytest.mark.parametrize(
    "ids",
    [
        [2**63 + node for node in range(9)],
        [Decimal(f"{node}.0") for node in range(9)],
        [uuid.UUID(int=node) for node in range(9)],
        [0, "b", 2, "d", 4.5, "f", (6,), "h", 8],
    ],
)
def test_other_ids_in_frames_join_back_to_their_table(ids):
    nodes = pd.DataFrame({"id": ids, "side": SIDES})
    outcome = Graph.from_frames([(ids[u], ids[v]) for u, v in PAIRS], nodes).mine("side", method="paper")
    assert list(outcome.members_frame().merge(nodes, left_on="node", right_on="id")["side"]) == SIDES[:8]
    assert outcome.members_frame("polars")["node"].to_list() == ids[:8]
    assert outcome.graph.mine("side", method="paper", around=ids[0]).node_sets() == [set(ids[:4])]


def test_edges_may_be_any_collection_of_pairs():
    network = nx.Graph(PAIRS)
    for edges in (
        network.edges,
        network.edges(data=True),
        nx.MultiGraph(PAIRS).edges,
        set(PAIRS),
        iter(PAIRS),
    ):
        assert Graph.from_frames(edges).fingerprint == Graph.from_frames(PAIRS).fingerprint


def test_igraph_keeps_the_ids_of_networkx():
    network = nx.relabel_nodes(nx.Graph(PAIRS), dict(enumerate("abcdefgh")))
    nx.set_node_attributes(network, dict(zip("abcdefgh", SIDES, strict=False)), "side")
    assert cliques(Graph.from_igraph(igraph.Graph.from_networkx(network))) == [set("abcd"), set("efgh")]


def test_networkx_nodes_may_be_any_hashable_objects():
    ids = [(0, 0), 1, "1", frozenset("a"), 2.5, "", 2**70, (0, "x"), b"x"]
    network = nx.MultiDiGraph([(ids[u], ids[v]) for u, v in PAIRS * 2] + [(1, 1)])
    nx.set_node_attributes(network, dict(zip(ids, SIDES, strict=True)), "side")
    graph = Graph.from_networkx(network)
    assert graph.edge_count == 13
    assert cliques(graph) == [set(ids[:4]), set(ids[4:8])]
    around = pickle.loads(pickle.dumps(graph.mine("side", method="paper", around="1")))
    assert around.node_sets() == [set(ids[:4])]
    with pytest.raises(acmine.UnknownNameError, match=r"\(9, 9\)"):
        graph.mine("side", around=(9, 9))


def test_columns_of_ids_are_found_or_named():
    sources, targets = np.array(PAIRS).T + 100
    ids = np.arange(100, 109)
    plain = pd.DataFrame({"side": SIDES}, index=ids)
    for edges, nodes, names in [
        ({"weight": sources * 0, "To": targets, "From": sources}, plain, {}),
        (
            {"w": sources * 0, "x": sources, "y": targets},
            plain.rename_axis("n"),
            {"source": "x", "target": "y", "id": "n"},
        ),
        (np.array(PAIRS) + 100.0, pd.DataFrame({"who": ids, "side": SIDES}, index=ids * 2), {}),
        (pd.DataFrame(PAIRS) + 100, {"side": SIDES, "ID": ids}, {}),
    ]:
        graph = Graph.from_frames(edges, nodes, **names)
        assert cliques(graph) == [{100, 101, 102, 103}, {104, 105, 106, 107}]
        assert list(graph.attributes) == ["side"]


def test_a_sparse_matrix_of_attributes():
    adjacency = scipy.sparse.coo_matrix(([1] * 13 + [0], np.array([*PAIRS, (0, 8)]).T), shape=(9, 9))
    attributes = scipy.sparse.csr_array(np.array([[1] * 4 + [0] * 5, np.arange(9) / 2]).T)
    graph = Graph.from_scipy(adjacency, attributes, names=["club", "score"])
    assert (graph.edge_count, graph.attributes) == (13, {"club": "binary", "score": "numerical"})
    assert list(Graph.from_scipy(adjacency.toarray(), attributes.toarray()).attributes) == ["a0", "a1"]


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pyarrow.table])
@pytest.mark.parametrize("kind", [int, str])
def test_edges_go_in_without_a_python_loop(make, kind):
    def lines_run(count):
        ends = np.random.default_rng(1).integers(0, 50, (2, count)).astype(kind)
        edges, events = make({"source": ends[0], "target": ends[1]}), []

        def trace(*_):
            events.append(None)
            return trace

        sys.settrace(trace)
        try:
            Graph.from_frames(edges)
        finally:
            sys.settrace(None)
        return len(events)

    assert lines_run(1000) + 1000 > lines_run(100_000)


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda: Graph.from_frames({"a": [1]}), ValueError, "two columns"),
        (lambda: Graph.from_frames({"a": [1], "b": [2, 3]}), ValueError, "1 sources .* 2 targets"),
        (lambda: Graph.from_frames(PAIRS, source="src"), KeyError, "no column is named 'src'"),
        (lambda: Graph.from_frames("edges.csv"), TypeError, "Graph.open"),
        (lambda: Graph.from_frames(PAIRS, {"id": [0, 1], "x": [5]}), ValueError, "x.* 2 rows"),
        (lambda: Graph.from_frames(PAIRS, {"id": [0, 0], "x": [5, 6]}), acmine.FormatError, "0"),
        (
            lambda: Graph.from_frames(PAIRS, {"id": [0], "x": [5]}, categorical="X"),
            acmine.UnknownNameError,
            "'X'",
        ),
        (lambda: Graph.from_frames(PAIRS, source="source", target="source"), ValueError, "both name"),
        (lambda: Graph.from_frames(["ab", "cd"]), TypeError, "pair of node ids, not 'ab'"),
        (lambda: Graph.from_frames(nx.grid_2d_graph(2, 2)), TypeError, "from_networkx"),
        (lambda: Graph.from_frames(PAIRS, nx.Graph(PAIRS).nodes), TypeError, "not networkx.NodeView"),
        (lambda: Graph.from_networkx(igraph.Graph(3)), TypeError, "not igraph.Graph"),
        (lambda: Graph.from_igraph(nx.Graph()), TypeError, "not networkx.Graph"),
        (lambda: Graph.from_scipy([[0]]), TypeError, "not list"),
        (lambda: Graph.from_scipy(np.ones((3, 3)), np.eye(2)), ValueError, "2 values for 3 rows"),
        (lambda: Graph.from_frames(PAIRS, delimiter=";"), TypeError, "delimiter"),
        (lambda: Graph.from_scipy(np.ones((2, 3))), ValueError, "square"),
        (lambda: Graph.from_scipy(np.ones((2, 2)), ids=["a", "a"]), ValueError, "2 distinct ids"),
        (lambda: Graph("graph.acm"), TypeError, "Graph.open"),
    ],
)
def test_bad_tables_are_refused(make, error, message):
    with pytest.raises(error, match=message):
        make()


def test_files_of_other_formats(tmp_path):
    network = nx.Graph(PAIRS)
    nx.set_node_attributes(network, dict(enumerate(SIDES[:8])), "side")
    nx.write_graphml(network, tmp_path / "graph.graphml")
    (tmp_path / "graph.gz").write_bytes(gzip.compress((tmp_path / "graph.graphml").read_bytes()))
    assert cliques(Graph.open(tmp_path / "graph.gz")) == [{0, 1, 2, 3}, {4, 5, 6, 7}]


def test_saving_converting_and_mapping_give_one_graph(company, company_files, tmp_path):
    company.save(tmp_path / "saved.acm")
    converted = acmine.convert(company_files[0], tmp_path / "converted.acm", nodes=[company_files[1]])
    assert (tmp_path / "saved.acm").read_bytes() == (tmp_path / "converted.acm").read_bytes()
    assert Graph.open(str(tmp_path / "saved.acm")).fingerprint == converted.fingerprint == company.fingerprint
    assert "department" in converted.summary
    assert f"{company.edge_count:,} edges" in repr(company)


def test_bad_files_are_refused(planted_path, tmp_path):
    with pytest.raises(FileNotFoundError) as caught:
        Graph.open(tmp_path / "absent.csv")
    assert caught.value.filename == str(tmp_path / "absent.csv")
    with pytest.raises(TypeError, match="no option named 'categoricl'"):
        Graph.open(planted_path, categoricl="*")
    with pytest.raises(TypeError, match="from_frames"):
        Graph.open(planted_path, nodes=pd.DataFrame({"id": [1]}))
    with pytest.raises(ValueError, match="converted already, so categorical"):
        Graph.open(planted_path, categorical="*")

    data = bytearray(planted_path.read_bytes())
    (tmp_path / "short.acm").write_bytes(data[:1000])
    with pytest.raises(acmine.FormatError, match="truncated"):
        Graph.open(tmp_path / "short.acm")
    data[len(data) // 2] ^= 1
    (tmp_path / "flipped.acm").write_bytes(data)
    with pytest.raises(acmine.FormatError, match="damaged"):
        Graph.open(tmp_path / "flipped.acm").mine("a0")


def test_no_output_replaces_an_input(tmp_path):
    edges, nodes = tmp_path / "edges.csv", tmp_path / "nodes.csv"
    pd.DataFrame(PAIRS, columns=["source", "target"]).to_csv(edges, index=False)
    pd.DataFrame({"id": range(9), "side": SIDES}).to_csv(nodes, index=False)
    before = edges.read_bytes(), nodes.read_bytes()
    graph = Graph.open(edges, nodes=nodes)
    for write in (graph.save, graph.mine("side").save, lambda path: acmine.convert(edges, path, nodes=nodes)):
        for path in (edges, nodes):
            with pytest.raises(ValueError, match=path.name):
                write(path)
    assert (edges.read_bytes(), nodes.read_bytes()) == before
