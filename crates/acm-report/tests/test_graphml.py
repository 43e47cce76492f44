"""Reads the GraphML export with igraph and NetworkX. ACM_BIN names the acm program to test."""

import csv
import json
import os
import subprocess
from pathlib import Path

import igraph
import networkx
import pytest

ROOT = Path(__file__).parents[3]
ACM = os.environ.get("ACM_BIN", str(ROOT / "target" / "debug" / "acm"))
COMPANY = ROOT / "datasets" / "company"
HOSTILE = ["</data><node id='x'/>", "=cmd()", "say \"hi\" & 'bye'", "a\tb\nc", "東京 🙂", "\x1b[2J"]


def export(folder, tables, concerned):
    """The GraphML file and the JSON's communities."""
    mine = [ACM, "mine", tables / "edges.csv", "--nodes", tables / "nodes.csv", "--concerned", concerned]
    for name in ["out.graphml", "out.json"]:
        subprocess.run([*mine, "-o", folder / name], check=True)
    return folder / "out.graphml", json.loads((folder / "out.json").read_text("utf-8"))["communities"]


def read_with_networkx(path):
    graph = networkx.read_graphml(path)
    assert type(graph) is networkx.Graph
    nodes = {data["label"]: data for data in graph.nodes.values()}
    return nodes, {frozenset(graph.nodes[end]["label"] for end in edge) for edge in graph.edges}


def read_with_igraph(path):
    graph = igraph.Graph.Read_GraphML(str(path))
    assert graph.is_simple() and not graph.is_directed()
    nodes = {vertex["label"]: vertex.attributes() for vertex in graph.vs}
    return nodes, {frozenset(graph.vs[end]["label"] for end in edge.tuple) for edge in graph.es}


def rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


readers = pytest.mark.parametrize("read", [read_with_networkx, read_with_igraph])


@readers
def test_edges_attributes_and_memberships_survive(read, tmp_path):
    path, communities = export(tmp_path, COMPANY, "department,office")
    nodes, edges = read(path)
    assert communities
    assert edges == {frozenset(row.values()) for row in rows(COMPANY / "edges.csv")}
    assert len(nodes) == len(rows(COMPANY / "nodes.csv"))
    for row in rows(COMPANY / "nodes.csv"):
        node = nodes[row["id"]]
        assert node.get("office", "") == row["office"]
        assert node["remote"] is (row["remote"] == "yes")
        if row["tenure_years"]:
            assert node["tenure_years"] == float(row["tenure_years"])
        member_of = [one["community"] for one in communities if row["id"] in one["nodes"]]
        outlier_of = [one["community"] for one in communities if row["id"] in one["outliers"]]
        assert node["community"] == min(member_of, default=0)
        assert node.get("communities", "") == "|".join(map(str, member_of))
        assert node.get("outlier_of", "") == "|".join(map(str, outlier_of))


@readers
def test_hostile_names_stay_text(read, tmp_path):
    people = [(f"{team}{number}", team) for team in HOSTILE for number in range(8)]
    pairs = [(a, b) for a, team in people for b, other in people if team == other and a < b]
    for name, table in [("nodes", [("id", "community"), *people]), ("edges", [("source", "target"), *pairs])]:
        with (tmp_path / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(table)
    nodes, edges = read(export(tmp_path, tmp_path, "community")[0])

    def spelled(text):
        return text.replace("\x1b", "\\u{1b}")

    assert {name: node["community_"] for name, node in nodes.items()} == {
        spelled(name): spelled(team) for name, team in people
    }
    assert len(edges) == len(pairs)
