"""What every part needs: the programs, the folders and a cache."""

import hashlib
import json
import multiprocessing
import os
import tempfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import TypeVar, cast

from .programs import Programs

ROOT = Path(__file__).resolve().parents[2]

T = TypeVar("T")
U = TypeVar("U")
R = TypeVar("R")


class Unavailable(Exception):
    """A part cannot run here. The message says what it lacks."""


@dataclass(frozen=True)
class Context:
    acm: Programs
    results: Path
    quick: bool
    repeats: int = 1
    """Multiplies the graphs, shuffles and timed runs behind each figure."""

    def with_threads(self, threads: int) -> "Context":
        return replace(self, acm=replace(self.acm, threads=threads))

    def cache_path(self, topic: str, key: object) -> Path:
        """A path in the cache that belongs to `key`, which is anything that JSON can hold."""
        folder = self.results / "cache" / topic
        folder.mkdir(parents=True, exist_ok=True)
        return folder / digest(json.dumps(key, sort_keys=True).encode())

    def cached(self, topic: str, key: object, compute: Callable[[], T]) -> T:
        """The result of `compute`, kept as JSON. `key` must cover everything that it depends on."""
        path = self.cache_path(topic, key).with_suffix(".json")
        if not path.exists():
            pending = path.with_suffix(f".{os.getpid()}")
            pending.write_text(json.dumps(compute()))
            pending.replace(path)
        return cast(T, json.loads(path.read_text()))

    def cached_folder(self, topic: str, key: object, fill: Callable[[Path], object]) -> Path:
        """A folder that `fill` has filled to the end, now or in an earlier run."""
        folder = self.cache_path(topic, key)
        if not folder.exists():
            with self.scratch() as scratch:
                pending = scratch / "pending"
                pending.mkdir()
                fill(pending)
                try:
                    pending.rename(folder)
                except OSError:
                    # Another worker may have filled it meanwhile.
                    if not folder.exists():
                        raise
        return folder

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """A temporary folder on the same disk as the results."""
        with tempfile.TemporaryDirectory(prefix="scratch-", dir=self.results) as folder:
            yield Path(folder)

    def map(self, work: Callable[["Context", T], R], items: Sequence[T]) -> list[R]:
        """Runs untimed work in one single-threaded process per thread."""
        try:
            return list(workers(self.acm.threads).map(partial(work, self.with_threads(1)), items))
        except BrokenExecutor:
            workers.cache_clear()
            raise

    def map_grid(
        self, work: Callable[["Context", T, U], R], rows: Sequence[T], columns: Sequence[U]
    ) -> list[list[R]]:
        """`map` over every pair of a row and a column."""
        results = iter(
            self.map(partial(of_pair, work), [(row, column) for row in rows for column in columns])
        )
        return [[next(results) for _ in columns] for _ in rows]


@cache
def workers(count: int) -> ProcessPoolExecutor:
    """One pool for all parts, since a worker spends seconds on its imports."""
    # Forking a process that has used OpenMP, as NetworKit does, can hang it.
    return ProcessPoolExecutor(count, multiprocessing.get_context("spawn"))


def of_pair(work: Callable[[Context, T, U], R], context: Context, pair: tuple[T, U]) -> R:
    return work(context, *pair)


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:20]
