"""Many queries on one graph, in this process or on a Dask cluster."""

from __future__ import annotations

import inspect
import os
import threading
import uuid
from collections import deque
from collections.abc import Generator, Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any, TypeAlias, cast

from . import _native
from ._errors import FormatError
from ._graph import Graph, Location
from ._outcome import Findings, Outcome
from ._progress import task
from ._query import Query, plain_query

if TYPE_CHECKING:
    from distributed import Client, Future

Question: TypeAlias = str | Iterable[str] | Mapping[str, Any]

_QUERY_OPTIONS = inspect.signature(Graph.mine).parameters.keys() - {"self", "threads", "progress"}

TASKS_PER_THREAD = 16
"""How far submission runs ahead of the answers: enough to outlast a slow query, yet a bounded backlog."""
RECOUNT_EVERY = 64
"""A cluster may grow or shrink, so its threads are counted again after this many queries."""


@dataclass(frozen=True)
class Answer:
    """What became of one query of a sweep: either an outcome or an error."""

    index: int
    """The query's position, from 0."""
    query: Question
    """The query as it was given."""
    outcome: Outcome | None
    error: Exception | None


def sweep(
    path: str | os.PathLike[str] | Graph,
    queries: Iterable[Question],
    client: Client | None = None,
    *,
    threads: int | None = None,
    **options: Any,
) -> Generator[Answer, None, None]:
    """Answers many queries, yielding each answer in the queries' order as soon as it is there.

    A query that fails gives an answer with its `error`, and the sweep goes on.

    Args:
        path: The graph. A cluster needs an `.acm` file that every worker has under the same path.
        queries: Each is a list of concerned attributes, the same as text (`"major=56,dorm"`), or a dict of
            `Graph.mine`'s arguments. They are read as they are needed.
        client: A `dask.distributed.Client`. Without one, the sweep runs in this process.
        threads: Threads per query. The default is all cores here, and one on a cluster, where each of a
            worker's threads takes a query.
        **options: Arguments of `Graph.mine` for every query that does not set them itself.

    Raises:
        OSError, FormatError: This process or a worker cannot read the graph, or has a different one.
    """
    if isinstance(queries, str | Mapping):
        raise TypeError("queries takes a list of queries; use Graph.mine for a single one")
    if unknown := options.keys() - _QUERY_OPTIONS:
        raise TypeError(f"a sweep has no option named {min(unknown)!r}")
    if client is not None and not hasattr(client, "submit"):
        raise TypeError(f"client must be a dask.distributed.Client, not {client!r}")
    graph = path if isinstance(path, Graph) else Graph.open(path, threads=threads)
    with task(threads, None) as running:
        graph._engine.check(running)
    jobs = (_Job.of(graph, index, question, options) for index, question in enumerate(queries))
    if client is None:
        return (job.answer(_mine(graph._engine, job.query, threads)) for job in jobs)
    if graph._location is None:
        raise ValueError("workers need an .acm file: save the graph with Graph.save, and pass that path")
    return _run_on_cluster(client, graph._location, jobs, 1 if threads is None else threads)


@dataclass(frozen=True)
class _Job:
    graph: Graph
    index: int
    question: Question
    query: Query | Exception

    @classmethod
    def of(cls, graph: Graph, index: int, question: Question, options: Mapping[str, Any]) -> _Job:
        own = question if isinstance(question, Mapping) else {"concerned": question}
        try:
            if unknown := [name for name in own if name not in _QUERY_OPTIONS]:
                raise TypeError(
                    f"a query has no option named {unknown[0]!r}; attributes go under 'concerned'"
                )
            return cls(graph, index, question, plain_query({**options, **own}, graph._ids))
        except (TypeError, ValueError) as error:
            return cls(graph, index, question, error)

    def answer(self, reply: Findings | Exception) -> Answer:
        if isinstance(reply, Exception):
            return Answer(self.index, self.question, None, reply)
        return Answer(self.index, self.question, Outcome(self.graph, cast(Query, self.query), reply), None)


def _mine(engine: _native.Graph, query: Query | Exception, threads: int | None) -> Findings | Exception:
    """Returns what is wrong with a query rather than raising it."""
    if isinstance(query, Exception):
        return query
    try:
        return Findings.of(engine.mine(query, (threads, None)))
    except FormatError:
        raise  # The graph is at fault, and would fail every later query too.
    except (TypeError, ValueError) as error:
        return error


def _run_on_cluster(
    client: Client, location: Location, jobs: Iterable[_Job], threads: int
) -> Generator[Answer, None, None]:
    from distributed import KilledWorker

    pending: deque[tuple[_Job, Future[Findings | Exception]]] = deque()

    def next_answer() -> Answer:
        job, future = pending[0]
        try:
            reply = future.result()
        except KilledWorker as error:
            # Dask moves a dead worker's queries to others, and gives up only on one that keeps killing them.
            reply = error
        pending.popleft()
        return job.answer(reply)

    try:
        backlog = 0
        for job in jobs:
            if job.index % RECOUNT_EVERY == 0:
                backlog = TASKS_PER_THREAD * max(1, sum(client.nthreads().values()))
            work = partial(_mine_on_worker, location, job.query, threads)
            key = f"acmine-{uuid.uuid4().hex}"
            pending.append((job, client.submit(work, key=key, priority=-job.index)))
            while pending and (len(pending) >= backlog or pending[0][1].done()):
                yield next_answer()
        while pending:
            yield next_answer()
    finally:
        if pending and client.status == "running":
            client.cancel([future for _, future in pending])


_opening = threading.Lock()


@lru_cache(maxsize=2)
def _mapped(location: Location) -> _native.Graph:
    """A worker's threads share one mapping, and with it the miner's caches."""
    engine = location.open()
    engine.check((None, None))
    return engine


def _current(location: Location) -> _native.Graph:
    """Opens the path again if the mapped file was overwritten: the right graph may be back there by now."""
    engine = _mapped(location)
    try:
        engine.check((1, None))
    except FormatError:
        _mapped.cache_clear()
        return _mapped(location)
    return engine


def _mine_on_worker(location: Location, query: Query | Exception, threads: int) -> Findings | Exception:
    with _opening:
        engine = _current(location)
    return _mine(engine, query, threads)
