"""Threads, signals and progress."""

import multiprocessing
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import acmine


@pytest.fixture(scope="module")
def large():
    return acmine.generate(30_000, kind="categorical").graph


@pytest.fixture
def ctrl_c_is_handled():
    """Python ignores it in a job that a shell started in the background."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def slow_query(graph, **options):
    return graph.mine("a0", method="paper", scale="sampled", threads=1, **options)


def test_results_do_not_depend_on_threads(planted):
    with ThreadPoolExecutor(4) as pool:
        outcomes = list(pool.map(lambda threads: planted.graph.mine("a0", threads=threads), [1, 2, 3, 16]))
    assert len(set(outcomes)) == 1 and len(outcomes[0]) > 0


def test_other_python_threads_run_meanwhile(large):
    may_run, has_run, seen = threading.Event(), threading.Event(), []

    def progress(_):
        seen.append(has_run.is_set())
        may_run.set()

    other = threading.Thread(target=lambda: (may_run.wait(), has_run.set()))
    other.start()
    # With so long an interval, the other thread runs only if the miner gives up the lock.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        slow_query(large, progress=progress)
    finally:
        sys.setswitchinterval(interval)
        may_run.set()
        other.join()
    assert (seen[0], seen[-1]) == (False, True)


@pytest.mark.usefixtures("ctrl_c_is_handled")
def test_ctrl_c_stops_the_work_and_leaves_the_graph_usable(large):
    expected, stages, started = large.mine("a0,a1", scale="sampled"), [], threading.Event()

    def progress(progress):
        stages.append(progress.stage)
        started.set()

    slow_query(large, progress=progress)
    last_stage = stages[-1]
    stages.clear()
    started.clear()
    threading.Thread(target=lambda: (started.wait(), signal.raise_signal(signal.SIGINT))).start()
    with pytest.raises(KeyboardInterrupt):
        slow_query(large, progress=progress)
    assert last_stage not in stages
    assert large.mine("a0,a1", scale="sampled") == expected


def test_progress_is_reported_and_may_cancel(large, planted, capsys):
    reports = []
    slow_query(large, progress=reports.append)
    assert any(0 < report.done < report.total for report in reports)

    planted.graph.suggest(2, progress=True)
    assert "trying" in capsys.readouterr().err

    with pytest.raises(ZeroDivisionError):
        acmine.generate(progress=lambda _: 1 / 0)


@pytest.mark.parametrize("options", [{}, {"communities": 20}, {"concerned": "a0"}])
def test_the_default_method_reports_progress_and_can_be_cancelled(large, options):
    def cancel(progress):
        raise InterruptedError(progress.stage)

    with pytest.raises(InterruptedError, match=r"[a-z]"):
        large.mine(**options, threads=1, progress=cancel)


def count_communities(graph):
    return len(graph.mine("a0"))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks safely")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_can_mine(planted):
    expected = count_communities(planted.graph)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(count_communities, [planted.graph]).get(60) == expected
