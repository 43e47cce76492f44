"""One table gives one graph from every source, and files from the real writers are read."""

import datetime
import json
import random
import re
import warnings
import zipfile

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.sparse

import acmine
from acmine import Graph

NETWORK = nx.connected_caveman_graph(5, 6)
PAIRS = pd.DataFrame(NETWORK.edges, columns=["source", "target"])
TEAMS = pd.DataFrame({"id": range(30), "team": [f"t{node // 6}" for node in range(30)]})
EXPECTED = Graph.from_frames(PAIRS, TEAMS).fingerprint
nx.set_node_attributes(NETWORK, TEAMS["team"].to_dict(), "team")


def random_tables(seed):
    """Edges and nodes in a layout of the sort that analysts have, some of which must stop a conversion."""
    rng = random.Random(seed)
    name = rng.choice([lambda n: n, lambda n: n + 1, lambda n: 9000 + 7 * n, lambda n: f"p{n}"])
    ends = rng.choice([("sender", "receiver"), ("from", "to"), ("u", "v"), ("gene1", "gene2")])
    edges = PAIRS.map(name).set_axis(ends, axis=1)
    count = len(edges)
    further = {
        "date": [f"2024-03-{rng.randint(1, 28):02}" for _ in range(count)],
        "weight": [
            rng.choice([rng.choice([-1.5, 0.0]) if seed % 3 == 0 else 0.5, 2.5]) for _ in range(count)
        ],
        "kind": [rng.choice(["mail", "call"]) for _ in range(count)],
    }
    for column in rng.sample(list(further), rng.randint(0, 3)):
        edges.insert(rng.choice([0, len(edges.columns)]), column, further[column])
    if rng.random() < 0.3:
        edges[ends[1]] = edges[ends[1]].convert_dtypes().where(edges.index != 4)

    nodes = TEAMS.assign(id=TEAMS["id"].map(name), height=np.linspace(1.55, 1.95, 30).round(2)).sample(
        28, random_state=seed
    )
    key = rng.choice(["id", "pupil", "pupil_id"])
    nodes = nodes.rename(columns={"id": key}).reset_index(drop=True)
    layouts = [
        nodes,
        nodes.set_index(key),
        nodes.set_index(key).rename_axis(None),
        nodes[["team", "height", key]],
    ]
    return edges, rng.choice(layouts)


def outcome(make):
    """The graph, summary and warnings, or the error, without what only says where they come from."""

    def general(text):
        text = re.sub(r"(<\w+>|/\S+): ((in-memory|Parquet|Excel|OpenDocument|comma-separated) )?", "", text)
        text = re.sub(r"on (line|row) \d+", "", text)
        return re.sub(r"(categorical|numerical) .*", r"\1", text)

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            graph = make()
        except ValueError as error:
            return general(str(error))
    told = [general(str(each.message)) for each in caught if each.category is acmine.InputWarning]
    return graph.fingerprint, general(graph.summary), told


@pytest.mark.parametrize("seed", range(40))
def test_one_table_gives_one_result_from_every_source(seed, tmp_path):
    edges, nodes = random_tables(seed)
    expected = outcome(lambda: Graph.from_frames(edges, nodes))
    for ending in ["csv", "parquet", "xlsx", "ods"][: 4 if seed < 8 else 2]:
        paths = [tmp_path / f"{name}.{ending}" for name in ("edges", "nodes")]
        for table, path in zip((edges, nodes), paths, strict=True):
            write = {"csv": table.to_csv, "parquet": table.to_parquet}.get(ending, table.to_excel)
            write(
                path, **({} if ending == "parquet" else {"index": "height" in table and table.shape[1] == 2})
            )
        assert outcome(lambda paths=paths: Graph.open(paths[0], nodes=paths[1])) == expected, ending


def test_frames_take_the_options_of_files_and_errors_name_them():
    rows = pd.concat([PAIRS.assign(tie=True), pd.DataFrame({"source": [0], "target": [17], "tie": [False]})])
    with pytest.raises(acmine.FormatError, match='where="tie!=0", or else input_format="edge-list"'):
        Graph.from_frames(rows, TEAMS)
    assert Graph.from_frames(rows, TEAMS, where="tie!=0").fingerprint == EXPECTED
    with pytest.raises(acmine.FormatError, match="id_offset=-1"):
        Graph.from_frames(PAIRS, TEAMS.assign(id=TEAMS["id"] + 1))
    assert Graph.from_frames(PAIRS, TEAMS[["team"]], row_order=True).attributes == {"team": "categorical"}
    with pytest.raises(ValueError, match='`where` names "--x"'):
        Graph.from_frames(PAIRS, where="--x>1")


def test_frames_in_other_layouts():
    lists = pd.DataFrame({"source": range(30), "target": [list(NETWORK[node]) for node in range(30)]})
    long = TEAMS.assign(other="x").melt("id")
    for edges, nodes, options in [
        (lists, TEAMS, {}),
        (pl.from_pandas(lists), TEAMS, {}),
        (nx.to_pandas_adjacency(NETWORK), TEAMS, {}),
        (PAIRS.to_numpy().T, TEAMS, {}),
        (nx.to_numpy_array(NETWORK, range(30)), TEAMS, {}),
        (PAIRS.groupby(["source", "target"]).size().to_frame("n"), TEAMS, {}),
        (PAIRS, long[long["variable"] == "team"].pivot(index="id", columns="variable", values="value"), {}),
    ]:
        graph = Graph.from_frames(edges, nodes, **options)
        assert graph.fingerprint == EXPECTED
        assert 0 in set().union(*graph.mine("team", method="paper").node_sets())
    vectors = TEAMS.assign(word=[[node % 2, 1 - node % 2, node % 3 // 2] for node in range(30)])
    assert list(Graph.from_frames(PAIRS, vectors).attributes) == ["team", "word1", "word2", "word3"]


def test_triples_hold_a_weight_as_networkx_lists_it():
    table = PAIRS.assign(calls=PAIRS["source"] + 0.5)
    triples = list(table.itertuples(index=False))
    for edges in (triples, [(u, v, {"calls": calls}) for u, v, calls in triples]):
        assert (
            Graph.from_frames(edges, weight="calls").fingerprint
            == Graph.from_frames(table, weight="calls").fingerprint
        )


@pytest.mark.parametrize(
    "make", [pa.table, pl.DataFrame, lambda columns: pa.table(columns).to_pandas(types_mapper=pd.ArrowDtype)]
)
def test_large_integers_with_gaps_stay_exact(make):
    big = [2**60 + 1, 2**60 + 2, None]
    with pytest.warns(acmine.InputWarning, match="1 row with an empty end"):
        graph = Graph.from_frames(make({"source": big, "target": [1, 1, 1]}))
    assert (graph.node_count, graph.edge_count) == (3, 2)
    coded = Graph.from_frames([(1, 2)], make({"id": [1, 2, 3], "code": big}), categorical="code")
    assert "2 categories" in coded.summary


def test_nan_and_entries_that_cancel_are_no_edges():
    dense = np.array([[0, 1, np.nan], [0, 0, 0], [0, 0, 0]])
    repeated = scipy.sparse.coo_array(([1, 2, -2], ([0, 1, 1], [1, 2, 2])), shape=(3, 3))
    for matrix in (dense, scipy.sparse.csr_array(dense), repeated):
        assert Graph.from_scipy(matrix).edge_count == 1


@pytest.mark.parametrize("ending", ["xlsx", "ods"])
def test_workbooks(ending, tmp_path):
    typed = TEAMS.assign(
        joined=[datetime.datetime(2020, 1 + node % 12, 3, node % 2 * 9) for node in range(30)],
        lead=[node % 6 == 0 for node in range(30)],
        share=np.linspace(0.001, 1.234, 30).round(6),
    )
    with pd.ExcelWriter(tmp_path / f"book.{ending}") as book:
        pd.DataFrame({"Read me": ["Made up"]}).to_excel(book, sheet_name="About", index=False)
        typed.to_excel(book, sheet_name="Staff", index=False, startrow=2, startcol=1)
        PAIRS.to_excel(book, sheet_name="Who talks to whom")
    assert Graph.open(tmp_path / f"book.{ending}").fingerprint == Graph.from_frames(PAIRS, typed).fingerprint


@pytest.mark.parametrize("write", [nx.node_link_data, nx.adjacency_data, nx.cytoscape_data])
def test_json_from_networkx(write, tmp_path):
    (tmp_path / "graph.json").write_text(json.dumps(write(NETWORK)))
    assert Graph.open(tmp_path / "graph.json").fingerprint == EXPECTED


def test_arrays_from_numpy_and_scipy(tmp_path):
    TEAMS.to_csv(tmp_path / "nodes.csv", index=False)
    matrix = nx.to_scipy_sparse_array(NETWORK, range(30))
    for layout in ("csr", "csc", "coo"):
        scipy.sparse.save_npz(tmp_path / f"{layout}.npz", matrix.asformat(layout), compressed=layout != "csc")
    np.save(tmp_path / "dense.npy", np.asfortranarray(matrix.toarray(), np.float32))
    np.save(tmp_path / "pairs.npy", PAIRS.to_numpy(np.uint16))
    np.save(tmp_path / "columns.npy", PAIRS.to_numpy().T)
    for path in tmp_path.glob("*.np?"):
        assert Graph.open(path, nodes=tmp_path / "nodes.csv").fingerprint == EXPECTED, path.name
    parts = {f"adj_{part}": getattr(matrix, part) for part in ("data", "indices", "indptr", "shape")}
    np.savez_compressed(tmp_path / "all.npz", **parts, team=TEAMS["team"].to_numpy(str), meta={"a": 1})
    assert Graph.open(tmp_path / "all.npz").fingerprint == EXPECTED


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
def test_files_in_a_zip(method, tmp_path):
    path = tmp_path / "data.zip"
    with zipfile.ZipFile(path, "w", method) as archive:
        archive.writestr("club/edges.csv", PAIRS.to_csv(index=False))
        with archive.open("club/nodes.parquet", "w", force_zip64=True) as file:
            file.write(TEAMS.to_parquet())
    assert Graph.open(path).fingerprint == EXPECTED
    graph = Graph.open(path / "club/edges.csv", nodes=path / "club/nodes.parquet")
    assert graph.fingerprint == EXPECTED
    with pytest.raises(ValueError, match="read from"):
        graph.save(path)


def test_folders_of_parquet_parts(tmp_path):
    PAIRS.assign(year=2020 + PAIRS.index % 3).to_parquet(tmp_path / "edges", partition_cols=["year"])
    TEAMS.to_parquet(tmp_path / "nodes", partition_cols=["team"], index=False)
    (tmp_path / "edges" / "_SUCCESS").touch()
    assert Graph.open(tmp_path / "edges", nodes=tmp_path / "nodes").fingerprint == EXPECTED
    assert Graph.open(tmp_path / "edges", where="year=2021").edge_count == len(PAIRS) // 3
    with pytest.raises(ValueError, match="also an input"):
        acmine.convert(tmp_path / "edges", next((tmp_path / "edges").glob("*/*")))
    with pytest.raises(acmine.FormatError, match="not those of the first part"):
        Graph.open(tmp_path)


def test_parquet_keeps_categories_and_checks_its_pages(tmp_path):
    path = tmp_path / "nodes.parquet"
    PAIRS.to_csv(tmp_path / "edges.csv", index=False)
    TEAMS.assign(team=pd.Categorical(["1.5", "2.5"] * 15)).to_parquet(path)
    assert Graph.open(tmp_path / "edges.csv", nodes=path).attributes == {"team": "categorical"}
    pq.write_table(pa.table({"a": [0x1234567], "b": [2]}), path, compression=None, write_page_checksum=True)
    path.write_bytes(path.read_bytes().replace(b"\x67\x45\x23", b"\x68\x45\x23", 1))
    with pytest.raises(acmine.FormatError, match="checksum"):
        Graph.open(path)


@pytest.mark.parametrize("ending", ["graphml", "gml"])
def test_a_string_that_igraph_lacks_is_missing(ending, tmp_path):
    path = str(tmp_path / f"graph.{ending}")
    igraph.Graph(3, [(0, 1)], vertex_attrs={"team": ["red", None, None]}).write(path)
    assert "1 category" in Graph.open(path).summary
