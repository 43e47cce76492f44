"""A user of the Python package of release 0.1.0. If this fails, mend the package, not this file."""

import json
import pickle
import tempfile
from pathlib import Path

import igraph
import networkx as nx
import pandas as pd

import acmine

COMPANY = Path(__file__).parent.parent / "datasets" / "company"


def make_graphs(folder):
    edges, nodes = COMPANY / "edges.csv", COMPANY / "nodes.csv"
    graph = acmine.Graph.open(edges, nodes=nodes, categorical=["office"], log="age", delimiter=",", threads=1)
    assert (graph.node_count, graph.edge_count, graph.attributes["age"]) == (480, 1753, "numerical")
    assert "480" in graph.summary
    graph.save(folder / "company.acm")
    converted = acmine.convert(edges, folder / "converted.acm", nodes=nodes, log=["age"], memory=2**30)
    assert converted.fingerprint == graph.fingerprint == acmine.Graph.open(folder / "company.acm").fingerprint

    frames = pd.read_csv(edges), pd.read_csv(nodes)
    network = nx.from_pandas_edgelist(frames[0])
    for other in [
        acmine.Graph.from_frames(*frames, source="source", target="target", id="id", binary=["remote"]),
        acmine.Graph.from_networkx(network),
        acmine.Graph.from_igraph(igraph.Graph.from_networkx(network)),
        acmine.Graph.from_scipy(
            nx.to_scipy_sparse_array(network), {"x": range(480)}, ids=list(network), names=["y"]
        ),
    ]:
        assert (other.node_count, other.edge_count) == (480, 1753)
    return graph


def mine(graph):
    stages = []
    outcome = graph.mine(["department", "office"], threads=2, progress=lambda step: stages.append(step.stage))
    assert (outcome.method, outcome.concerned, outcome.inferred) == ("robust", ("department", "office"), ())
    assert outcome.scale == "exact" and outcome.why_empty is None and outcome.graph is graph
    assert outcome.funnel["distinct"] > 5 and outcome.timings
    team = outcome[0]
    assert (team.number, team.size, team.subspace[:2]) == (1, len(team.nodes), outcome.concerned)
    assert team.evidence > 0 < team.fitness and isinstance(team.outliers, tuple)
    assert team.description.startswith(f"{team.size} nodes")
    department, office = team.shared[:2]
    assert (office.attribute, office.kind) == (
        "office",
        "categorical",
    ) and office.share_inside > office.share_overall

    wanted = graph.mine({"department": department.value, "office": None})
    assert wanted and all(each.shared[0].value == department.value for each in wanted)
    assert team.nodes[0] in graph.mine("department,office", around=team.nodes[0])[0].nodes
    assert graph.mine(like=team.nodes[:8]).inferred
    settings = {"min_seed_size": 3, "pi": 2, "theta": 1.5, "beta_c": 0.4, "beta_d": 0.6, "scale": "sampled"}
    paper = graph.mine("office", method="paper", pin_concerned=True, min_size=4, top=3, **settings)
    assert len(paper) == 3 and paper[0].evidence is None
    assert json.loads(paper.to_json()).items() >= settings.items()
    return outcome


def hand_on(outcome, folder):
    assert outcome.node_sets() == [set(each.nodes) for each in outcome.communities]
    for library in ("pandas", "polars"):
        columns = ["community", "size", "fitness", "evidence", "outliers", "subspace", "description"]
        assert list(outcome.communities_frame(library).columns)[:7] == columns
        assert list(outcome.members_frame(library).columns) == ["node", "community"]
    outcome.save(folder / "teams.html", title="Teams")
    assert (folder / "teams.html").read_text("utf-8") == outcome.to_html("Teams")
    assert "<iframe" in outcome.show("Teams", 400)._repr_html_()
    outcome.save(folder / "teams.xml", "graphml", members_only=True)
    assert nx.read_graphml(folder / "teams.xml").nodes[outcome[0].nodes[0]]["community"] == 1
    assert pickle.loads(pickle.dumps(outcome)) == outcome


def explore(graph, folder):
    suggestions = graph.suggest(3)
    assert suggestions.singles[0].lift > 1 and len(suggestions.pairs[0].attributes) == 2
    assert "lift" in suggestions.frame().columns
    queries = [["office"], "ofice", {"concerned": "department", "method": "paper"}]
    answers = list(acmine.sweep(folder / "company.acm", queries, min_size=5))
    assert [(each.index, each.query) for each in answers] == list(enumerate(queries))
    assert answers[0].outcome == graph.mine("office", min_size=5)
    assert isinstance(answers[1].error, acmine.UnknownNameError) and answers[1].outcome is None
    assert issubclass(acmine.FormatError, ValueError) and issubclass(acmine.InputWarning, Warning)


def score():
    benchmark = acmine.generate(1000, kind="categorical", mu=0.1, attributes=10, subspace_size=4, seed=7)
    assert 0.05 < benchmark.realised_mu < 0.15
    result = acmine.evaluate(benchmark, benchmark.graph.mine("a0"))
    assert result.planted > 0 < result.found and min(result.q, result.precision) > 0.9
    group = acmine.Group((1, 2, 3), ("a0",))
    assert acmine.evaluate([group], [{1, 2, 3}], "a0") == acmine.Score(1, 1, 1.0, 1.0, 0.0)


with tempfile.TemporaryDirectory() as name:
    company = make_graphs(Path(name))
    hand_on(mine(company), Path(name))
    explore(company, Path(name))
    score()
