"""Queries and what they return."""

import inspect
import json
import os
import pickle
import re
import shutil
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import acmine
from acmine import Graph


@pytest.fixture(scope="module")
def teams(company):
    return company.mine(["department", "office"])


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"method": "paper", "pin_concerned": True, "min_seed_size": 3, "pi": 5, "theta": 0.5},
        {"beta_c": 0.1, "beta_d": 0.2, "scale": "sampled", "min_size": 50, "top": 3},
        {"around": 17},
    ],
)
def test_the_command_line_prints_the_same(acm, planted_path, options):
    flags = [
        f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}")
        for name, value in options.items()
    ]
    printed = acm("mine", planted_path, "--concerned=a0", "--format=json", *flags)
    assert Graph.open(planted_path).mine("a0", **options).to_json() == printed


@pytest.mark.parametrize("format", ["members", "communities", "graphml", "jsonl"])
def test_the_command_line_writes_the_same(acm, planted_path, format, tmp_path):
    acm("mine", planted_path, "--concerned=a0,a1", "--format", format, "-o", tmp_path / "theirs")
    Graph.open(planted_path).mine("a0,a1").save(tmp_path / "ours", format)
    assert (tmp_path / "ours").read_bytes() == (tmp_path / "theirs").read_bytes()


@pytest.mark.parametrize(
    ("command", "names", "unwanted"),
    [
        ("mine", acmine.Graph.mine, {"format", "output", "queries", "timings", "title", "members_only"}),
        ("generate", acmine.generate, {"format", "output", "truth"}),
    ],
)
def test_every_flag_has_a_keyword(acm, command, names, unwanted):
    flags = {
        flag.replace("-", "_")
        for flag in re.findall(r"^ +(?:-\w, )?--([\w-]+)", acm(command, "--help"), re.MULTILINE)
    }
    keywords = {*inspect.signature(names).parameters, *acmine._options.FileOptions.__annotations__}
    assert len(flags) > 15
    assert flags - keywords - unwanted == {"help", "quiet"}


@pytest.mark.skipif("ACM_DATA" not in os.environ, reason="needs ACM_DATA")
@pytest.mark.parametrize("method", ["robust", "paper"])
def test_harvard_from_frames_equals_the_command_line(acm, method):
    edges, nodes = (Path(os.environ["ACM_DATA"], "harvard", name) for name in ("edges.csv.gz", "nodes.csv"))
    flags = ["--categorical=*", "--concerned=major,dorm", f"--method={method}", "--format=json"]
    graph = Graph.from_frames(pd.read_csv(edges), pd.read_csv(nodes), categorical="*")
    outcome = graph.mine(["major", "dorm"], method=method)
    assert len(outcome) >= 80
    assert outcome.to_json() == acm("mine", edges, "--nodes", nodes, *flags)


def test_communities_hold_what_the_json_says(teams):
    document = json.loads(teams.to_json())
    assert (teams.method, teams.concerned, teams.scale) == ("robust", ("department", "office"), "exact")
    assert len(teams) == len(document["communities"]) >= len(teams.top_level) == teams.funnel["distinct"] > 5
    for number, (community, record) in enumerate(zip(teams, document["communities"], strict=True), 1):
        assert (community.number, community.size) == (number, len(record["nodes"]))
        assert (list(community.nodes), list(community.outliers)) == (record["nodes"], record["outliers"])
        assert (community.fitness, community.evidence) == (record["fitness"], record["evidence"])
        assert community.subspace == tuple(shared.attribute for shared in community.shared)
        assert community.shared[0].value in community.description
    assert teams[-1] == teams.communities[-1]
    assert all(seconds >= 0 for seconds in teams.timings.values()) and teams.timings


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_frames(planted, library):
    outcome = planted.graph.mine("a0,a1")
    communities, members = outcome.communities_frame(library), outcome.members_frame(library)
    assert type(members).__module__.startswith(library)
    assert list(communities["size"]) == [community.size for community in outcome] != []
    assert members["node"].to_numpy().dtype == np.int64
    pairs = [(node, community.number) for community in outcome for node in community.nodes]
    assert list(zip(members["node"], members["community"], strict=True)) == pairs

    empty = planted.graph.mine("a0", min_size=10_000)
    paper = planted.graph.mine("a0,a1", method="paper")
    assert list(empty.communities_frame(library).columns) == list(communities.columns)
    for other in (empty, paper):
        assert list(other.communities_frame(library).dtypes) == list(communities.dtypes)
        assert list(other.members_frame(library).dtypes) == list(members.dtypes)
    assert len(empty.members_frame(library)) == 0
    assert empty.why_empty in str(empty)


def test_networkx_takes_the_node_sets(teams, company_files):
    network = nx.from_pandas_edgelist(pd.read_csv(company_files[0]))
    assert all(nx.is_connected(network.subgraph(nodes)) for nodes in teams.node_sets())
    assert all(nx.conductance(network, nodes) < 0.6 for nodes in teams.node_sets())


def test_node_sets_can_be_indexed_as_cdlib_does(teams):
    first = teams.node_sets()[0]
    assert first[0] in first and first == set(teams[0].nodes) == pickle.loads(pickle.dumps(first))


def test_the_three_ways_to_name_values(company, teams):
    office = teams[0].shared[1].value
    wanted = company.mine({"department": None, "office": office})
    assert (
        wanted
        == company.mine(f"department,office={office}")
        == company.mine(["department", f"office={office}"])
    )
    assert 0 < len(wanted) < len(teams)
    assert company.mine({"age": (None, 35.0)}) == company.mine("age=..35")


def test_examples(planted):
    group = planted.truth[0]
    outcome = planted.graph.mine(like=np.array(group.nodes[:6]))
    assert set(outcome.inferred) == set(outcome.concerned) <= set(group.subspace)
    assert acmine.evaluate([group], outcome).q >= 0.95
    assert "inferred" in str(outcome)


def test_suggestions(acm, planted_path):
    graph = Graph.open(planted_path)
    suggestions = graph.suggest(3)
    assert [len(each.attributes) for each in suggestions.singles + suggestions.pairs] == [1, 1, 1, 2, 2, 2]
    assert str(suggestions) in acm("suggest", planted_path, "--top=3")
    assert list(suggestions.frame()["lift"][:3]) == pytest.approx(
        [each.observed / each.expected for each in suggestions.singles], rel=1e-14
    )
    assert graph.mine(suggestions.pairs[0].attributes)
    assert pickle.loads(pickle.dumps(suggestions)) == suggestions
    with pytest.raises(ValueError, match="top is -1"):
        graph.suggest(-1)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (
            {"concerned": "ofice"},
            acmine.UnknownNameError,
            '^no attribute is named "ofice"; did you mean "office"',
        ),
        ({"concerned": {"office": "Atlantis"}}, ValueError, "Atlantis"),
        ({"concerned": {"age": (1, 2, 3)}}, ValueError, "a range is"),
        ({"concerned": [], "method": "paper"}, ValueError, "concerned"),
        ({"communities": 3}, ValueError, "no concerned attributes"),
        ({"concerned": [], "communities": 0}, ValueError, "communities is 0"),
        ({"concerned": 5}, TypeError, "attribute names"),
        ({"around": "nobody"}, KeyError, "nobody"),
        ({"like": "e001"}, TypeError, "a list of node ids"),
        ({"method": "best"}, ValueError, "robust, paper"),
        ({"theta": 0}, ValueError, "theta"),
        ({"theta": "wide"}, TypeError, "theta"),
        ({"top": -1}, ValueError, "top is -1"),
        ({"threads": 1.5}, TypeError, "threads must be an integer"),
        ({"threads": 0}, ValueError, "threads is 0"),
    ],
)
def test_bad_queries(company, arguments, error, message):
    with pytest.raises(error, match=message):
        company.mine(**{"concerned": "office"} | arguments)


def test_saving_goes_by_the_extension(teams, tmp_path):
    teams.save(tmp_path / "report.html", title="Our teams")
    assert (tmp_path / "report.html").read_text("utf-8") == teams.to_html("Our teams") != teams.to_html()
    teams.save(tmp_path / "members.csv")
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "members.csv"), teams.members_frame())
    with pytest.raises(ValueError, match="implies no format"):
        teams.save(tmp_path / "teams.xlsx")
    with pytest.raises(ValueError, match="only to the format graphml"):
        teams.save(tmp_path / "teams.json", members_only=True)
    with pytest.raises(FileNotFoundError):
        teams.save(tmp_path / "absent" / "teams.json")
    assert len(list(tmp_path.iterdir())) == 2


def test_names_stay_text_in_displays():
    name = "<img src=x>\x1b[2J"
    edges = [(u, v) for v in range(60) for u in range(v // 10 * 10, v)]
    graph = Graph.from_frames(edges, {"id": range(60), name: [f"{name}{node // 10}" for node in range(60)]})
    outcome, suggestions = graph.mine([name], method="paper"), graph.suggest()
    for shown in (graph, outcome, outcome.show(name), suggestions):
        assert "<img" not in shown._repr_html_() and "img src=x" in shown._repr_html_()
        assert "\x1b" not in str(shown) + repr(shown)


def test_an_outcome_pickles_with_a_graph_in_memory(teams):
    restored = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(teams))))
    assert restored == teams and restored.communities == teams.communities
    assert restored.to_html() == teams.to_html()
    assert pickle.loads(pickle.dumps(teams[0])) == teams[0]


def test_a_pickle_names_no_private_module(planted_path):
    assert b"acmine._" not in pickle.dumps(Graph.open(planted_path).mine("a0,a1"))


def test_a_report_never_shows_other_communities_than_its_pickle(teams):
    member = f'"{teams[0].nodes[0]}"'.encode()
    from_another_version = pickle.loads(pickle.dumps(teams).replace(member, b'"e999"'))
    with pytest.raises(RuntimeError, match="another version"):
        from_another_version.to_html()


def test_a_pickle_refers_to_a_mapped_graph_and_outlives_it(company, planted_path, tmp_path):
    path = shutil.copy(planted_path, tmp_path / "graph.acm")
    outcome = Graph.open(path).mine("a0,a1")
    pickled = pickle.dumps(outcome)
    assert len(pickled) < path.stat().st_size / 10
    assert pickle.loads(pickled).to_html() == outcome.to_html()

    company.save(path)
    with pytest.raises(acmine.FormatError, match="not the same graph"):
        pickle.loads(pickled).to_html()
    path.unlink()
    assert pickle.loads(pickled).node_sets() == outcome.node_sets()
