"""Run with `python -m pytest` from scripts/. None of these needs the Rust programs."""

import io
import re
import sys
import tarfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import make_example
import prepare_data
from lab import driver, filtering, real, shapes, timing
from lab.benchmarks import __main__ as benchmarks
from lab.benchmarks.real_networks import disjoint_union, spread
from lab.benchmarks.scaling import serial_share
from lab.context import ROOT, Context, Unavailable
from lab.experiments import __main__ as experiments
from lab.experiments import labelled, second_lfr, sensitivity
from lab.network import Network
from lab.pages import Section, duration, factor, replace_region
from lab.programs import ProgramError, Programs


@pytest.fixture
def context(tmp_path):
    return Context(Programs(tmp_path, 1), tmp_path, quick=False)


def test_the_committed_example_is_what_the_script_writes(tmp_path):
    make_example.write_example(tmp_path)
    for name in ["edges.csv", "nodes.csv", "truth.json"]:
        assert (tmp_path / name).read_text() == (ROOT / "datasets" / "company" / name).read_text()


def test_a_region_is_replaced_and_nothing_else():
    page = "a\n<!-- begin x -->\nold\n<!-- end x -->\n<!-- begin y -->\n<!-- end y -->\n"
    assert replace_region(page, "x", "new") == page.replace("old", "new")
    with pytest.raises(ValueError, match="begin z"):
        replace_region(page, "z", "new")


def test_a_table_is_aligned_and_escaped():
    section = Section()
    section.add_table(["a|b", "c"], [[1, "three"]])
    assert section.text == "| a\\|b | c     |\n| ---- | ----- |\n| 1    | three |"


def test_a_part_that_fails_or_is_skipped_loses_no_other(context, tmp_path):
    page = tmp_path / "page.md"
    regions = "<!-- begin {0} -->\nold\n<!-- end {0} -->\n"
    page.write_text("".join(map(regions.format, ["hardware", "broken", "absent", "good"])))

    def absent(_):
        raise Unavailable("no data")

    parts = {"broken": lambda _: 1 / 0, "absent": absent, "good": lambda _: Section("new")}
    assert driver.run_parts(context, "topic", parts, "machine", page) == (["absent"], ["broken"])
    assert page.read_text().splitlines()[1::3] == ["machine", "old", "old", "new"]


@pytest.mark.parametrize(("repeats", "expected"), [(1, "abcababaa"), (2, "abcabcabababaaaaa")])
def test_work_takes_turns_within_its_allowance(context, repeats, expected):
    order = []

    def taking(name, seconds):
        return lambda: order.append(name) or timing.Timing(seconds)

    measures = [taking("a", 0.1), taking("b", 1.7), taking("c", 5)]
    assert timing.compare(replace(context, repeats=repeats), measures, allowance=4) == [0.1, 1.7, 5]
    assert "".join(order) == expected


def test_durations_keep_three_digits():
    assert list(map(duration, [0.00123, 0.0456, 0.9999, 363])) == ["1.23 ms", "45.6 ms", "1.00 s", "363 s"]


def test_serial_shares_follow_amdahl():
    assert [serial_share(8, two) for two in (3.9, 4, 5, 8, 9)] == [0, 0, 0.25, 1, 1]


def test_a_failing_program_is_never_timed():
    with pytest.raises(ProgramError, match="broken"):
        timing.of_process([sys.executable, "-c", "raise SystemExit('broken')"])()


def test_a_time_out_gives_no_ratio():
    seconds, _ = timing.execute([sys.executable, "-c", "import time; time.sleep(60)"], limit=0.1)
    assert duration(seconds) == "timed out"
    assert set(map(factor, [seconds / 1, 1 / seconds, seconds / seconds])) == {"?"}
    assert spread([2, 8]) == ["2.00×", "4.00×", "8.00×"]
    assert spread([1 / seconds, 8]) == ["?", "?", "8.00×"]


def test_every_part_has_its_region_in_the_docs():
    for topic, parts in [("experiments", experiments.PARTS), ("benchmarks", benchmarks.PARTS)]:
        page = (ROOT / driver.page_of(topic)).read_text()
        assert sorted(re.findall(r"<!-- begin (\S+) -->", page)) == sorted([*parts, "hardware"])


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
def test_the_heap_of_a_process_is_seen():
    memory = timing.watch_memory([sys.executable, "-c", "import time; x = b'x' * 2**27; time.sleep(0.3)"])
    assert 2**27 < memory.heap <= memory.resident < 2**27 + 2**26


def test_every_setting_is_halved_and_doubled(context, tmp_path, monkeypatch):
    assert sensitivity.setting_names()
    source = "\nsettings! {\n    /// x = 1\n    a_b = 3.0;\n    c = 1e-3;\n}\n    d = 1;\n"
    (tmp_path / "settings.rs").write_text(source)
    monkeypatch.setattr(sensitivity, "SETTINGS", tmp_path / "settings.rs")
    assert sensitivity.changes(context) == ["", "a_b*0.5", "a_b*2", "c*0.5", "c*2"]


def test_networks_side_by_side_share_no_node():
    path = Network(np.array([[0, 1], [1, 2]]), pd.DataFrame({"x": [*"abc"]}, [1, 2, 3]), {})
    both = disjoint_union([path, path])
    assert both.edges.tolist() == [[0, 1], [1, 2], [3, 4], [4, 5]]
    assert both.table["x"].to_dict() == dict(enumerate("abcabc"))


def test_unfinished_work_is_not_cached(context):
    with pytest.raises(ZeroDivisionError):
        context.cached_folder("topic", 1, lambda folder: ((folder / "half").touch(), 1 / 0))
    folder = context.cached_folder("topic", 1, lambda folder: (folder / "whole").touch())
    assert [path.name for path in folder.iterdir()] == ["whole"]
    assert [context.cached("topic", key, lambda v=value: v) for key, value in ["ax", "ay", "bz"]] == list(
        "xxz"
    )


def test_arcs_become_simple_edges():
    pairs = pd.DataFrame([["b", "a"], ["a", "b"], ["c", "c"], ["c", "b"]])
    assert Network.from_ids(pairs, pd.DataFrame(index=list("abc")), {}).edges.tolist() == [[0, 1], [1, 2]]


def test_shuffling_moves_whole_rows_and_keeps_the_ids():
    rows = [
        line.split(",", 1) for line in real.shuffle_rows("id,x,y\n1,a,A\n2,b,\n3,c,C\n4,d,D\n", 3).split()
    ]
    assert [node for node, _ in rows] == ["id", "1", "2", "3", "4"]
    values = [value for _, value in rows[1:]]
    assert values != sorted(values) == ["a,A", "b,", "c,C", "d,D"]


def test_real_data_is_skipped_without_its_folder(monkeypatch):
    monkeypatch.delenv("ACM_DATA", raising=False)
    with pytest.raises(Unavailable, match="ACM_DATA is not set"):
        real.HARVARD.read()


@pytest.mark.parametrize("hard", [{"noise": 0.05, "density": 0.5}, {"similarity": 0.7}])
def test_the_filter_is_fair_to_a_perfect_partition(hard):
    network, truth = second_lfr.generate(second_lfr.Recipe("mixed", seed=1, nodes=3000, **hard))
    partition = np.zeros(3000, int)
    for index, community in enumerate(truth):
        partition[list(map(int, community["nodes"]))] = index
    for name in ["a0", "a1", "a2"]:
        kept = [community["nodes"] for community in filtering.communities(network, partition, [name])]
        assert kept == [community["nodes"] for community in truth if name in community["subspace"]] != []


@pytest.mark.parametrize("name", shapes.PLANTED)
def test_each_shape_plants_groups_in_its_edges_and_its_trait(name):
    network, planted = shapes.PLANTED[name].draw(seed=1)
    group_of = np.full(len(network.table), -1)
    for index, group in enumerate(planted):
        group_of[list(map(int, group["nodes"]))] = index
    ends = group_of[network.edges]
    volumes = np.bincount(ends[ends >= 0])
    inner = 2 * np.sum((ends[:, 0] == ends[:, 1]) & (ends[:, 0] >= 0)) / volumes.sum()
    assert inner > 0.15 + np.sum(volumes**2) / volumes.sum() / ends.size
    groups = [np.flatnonzero(group_of == index) for index in range(len(planted))]
    assert np.mean(filtering.sharing(network.table["colour"], "categorical", groups)) < 0.1
    assert network.table["trait"].groupby(group_of).mean().std() > 0.1


def test_pieces_follow_only_edges_whose_ends_agree():
    table = pd.DataFrame({"side": list("aaaaabbbbb") + [None] * 5 + list("aa")})
    path = Network(np.array([[node, node + 1] for node in range(16)]), table, {"side": "categorical"})
    assert [piece["nodes"] for piece in filtering.pieces(path, ["side"])] == [list("01234"), list("56789")]


def test_a_count_of_zero_is_not_shared():
    counts, groups = pd.Series([0] * 180 + [1, 2] * 10), [np.arange(100), np.arange(180, 200)]
    assert filtering.sharing(counts, "numerical", groups) == [False, True]


def test_labels_count_by_their_size():
    column = pd.Series([*"aaab", None], list("vwxyz"))
    found = [{"nodes": list("vw")}, {"nodes": list("yz")}]
    q, precision = (3 * 4 / 5 + 2 / 3) / 4, (4 / 5 + 2 / 3) / 2
    assert labelled.f1_by_size(column, found) == pytest.approx((q + precision) / 2)


def test_the_weights_of_repeats_add_up():
    pairs, table = (
        pd.DataFrame([list("ba"), list("cc"), list("ab"), list("cb")]),
        pd.DataFrame(index=list("abc")),
    )
    assert Network.from_ids(pairs, table, {}, np.array([1.0, 2, 4, 8])).weights.tolist() == [5, 8]


def test_arxiv_abstracts_become_keywords(tmp_path):
    def archive(name, files):
        with tarfile.open(tmp_path / name, "w:gz") as tar:
            for path, text in files.items():
                member = tarfile.TarInfo(path)
                member.size = len(text)
                tar.addfile(member, io.BytesIO(text.encode()))
        return tmp_path / name

    paper = (
        "----\n\\\\\nPaper: x\nTitle: On {}\n  and more\nAuthors: y\n\\\\\n  We study {}\nGravity.\n\\\\\n"
    )
    abstracts = {"2000/0001001.abs": paper.format("A", "branes"), "1992/9201001.abs": paper.format("B", "it")}
    citations = archive("citations", {"hep-th-citations": "0001001 9201001\n"})
    prepare_data.prepare_hep_th(citations, archive("abstracts", abstracts), tmp_path)
    network = real.read_hep_th(tmp_path)
    assert network.table.to_csv() == "id,gravity,branes\n9201001,1,0\n0001001,1,1\n"
    assert network.edges.tolist() == [[0, 1]]
    assert pd.read_csv(tmp_path / "papers.tsv.gz", sep="\t")["title"].tolist() == [
        "On B and more",
        "On A and more",
    ]
