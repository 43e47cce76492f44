"""Sweeps, here and on worker processes."""

import itertools
import os
import shutil
import signal

import pytest
from distributed import Client, LocalCluster

import acmine

PAIRS = list(itertools.combinations([f"a{index}" for index in range(9)], 2))
MIXED = ["a0,a1", ["nope"], {"concerned": "a2", "top": 1}, {"concerned": "a2", "tpo": 1}, 7, ("a3", "a4")]


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    loopback = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    folder = str(tmp_path_factory.mktemp("dask"))
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=2, processes=True, local_directory=folder, **loopback
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.fixture(params=["here", "cluster"])
def anywhere(request):
    return request.getfixturevalue("client") if request.param == "cluster" else None


def test_answers_equal_single_queries(planted, planted_path, anywhere):
    answers = list(acmine.sweep(planted_path, PAIRS, anywhere, min_size=45))
    assert [(answer.index, answer.query, answer.error) for answer in answers] == [
        (*each, None) for each in enumerate(PAIRS)
    ]
    assert [answer.outcome for answer in answers] == [planted.graph.mine(pair, min_size=45) for pair in PAIRS]
    best = max((answer.outcome for answer in answers), key=len)
    assert len(best) > 1 and best.to_html() == planted.graph.mine(best.concerned, min_size=45).to_html()


def test_bad_queries_do_not_lose_the_rest(planted_path, anywhere):
    answers = list(acmine.sweep(planted_path, MIXED, anywhere, top=2))
    assert [type(answer.error) for answer in answers if answer.error] == [
        acmine.UnknownNameError,
        TypeError,
        TypeError,
    ]
    assert [answer.outcome and len(answer.outcome) for answer in answers] == [2, None, 1, None, None, 2]


def test_endless_queries_stream(planted_path, anywhere):
    answers = acmine.sweep(planted_path, itertools.cycle(PAIRS), anywhere)
    assert [next(answers).query for _ in range(3)] == PAIRS[:3]
    answers.close()


def test_each_worker_maps_the_graph_once(planted_path, client, tmp_path):
    def mappings():
        return acmine._sweep._mapped.cache_info().misses

    before = client.run(mappings)
    list(acmine.sweep(shutil.copy(planted_path, tmp_path / "copy.acm"), PAIRS * 2, client))
    assert [count - before[worker] for worker, count in client.run(mappings).items()] == [1, 1]


def test_a_worker_refuses_a_different_file(planted_path, company, client, tmp_path):
    path = shutil.copy(planted_path, tmp_path / "graph.acm")
    answers = acmine.sweep(path, PAIRS, client)
    company.save(path)
    with pytest.raises(acmine.FormatError, match="not the same graph"):
        next(answers)


def test_a_file_that_is_overwritten_in_place_ends_the_sweep(planted_path, company, anywhere, tmp_path):
    path = shutil.copy(planted_path, tmp_path / "graph.acm")
    expected = [answer.outcome for answer in acmine.sweep(path, PAIRS, anywhere)]
    answers = acmine.sweep(path, PAIRS, anywhere)
    company.save(tmp_path / "other.acm")
    shutil.copy(tmp_path / "other.acm", path)
    with pytest.raises(acmine.FormatError, match=r"overwritten|not the same graph"):
        next(answers)
    os.replace(shutil.copy(planted_path, tmp_path / "again.acm"), path)
    assert [answer.outcome for answer in acmine.sweep(path, PAIRS, anywhere)] == expected


def test_an_open_graph_refuses_a_file_that_was_overwritten(planted_path, tmp_path):
    path = shutil.copy(planted_path, tmp_path / "graph.acm")
    graph = acmine.Graph.open(path)
    outcome = graph.mine("a0,a1")
    os.truncate(path, 100)
    readings = (lambda: graph.nodes, lambda: graph.attributes)
    for use in (*readings, lambda: graph.mine("a0", around=1), graph.suggest, outcome.to_html):
        with pytest.raises(acmine.FormatError, match="overwritten since it was opened"):
            use()


def test_mistakes_in_the_call_are_raised_at_once(planted, client, tmp_path):
    with pytest.raises(FileNotFoundError):
        acmine.sweep(tmp_path / "absent.acm", PAIRS)
    with pytest.raises(TypeError, match="a list of queries"):
        acmine.sweep(planted.graph, "a0,a1")
    with pytest.raises(TypeError, match="no option named 'tpo'"):
        acmine.sweep(planted.graph, PAIRS, tpo=1)
    with pytest.raises(ValueError, match="threads is 0"):
        acmine.sweep(planted.graph, PAIRS, threads=0)
    with pytest.raises(TypeError, match="Client"):
        acmine.sweep(planted.graph, PAIRS, "the scheduler's address")
    with pytest.raises(ValueError, match="save the graph"):
        acmine.sweep(planted.graph, PAIRS, client)


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="needs SIGKILL")
def test_a_killed_worker_loses_nothing(planted_path, client):
    expected = [answer.outcome for answer in acmine.sweep(planted_path, PAIRS)] * 5
    workers = set(client.run(os.getpid).values())
    outcomes = []
    for answer in acmine.sweep(planted_path, PAIRS * 5, client):
        if answer.index == 10:
            os.kill(min(workers), signal.SIGKILL)
        outcomes.append(answer.outcome)
    assert outcomes == expected
    assert min(workers) not in client.run(os.getpid).values()
