import os
from collections.abc import Callable
from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

_Path: TypeAlias = str | os.PathLike[str]
_Task: TypeAlias = tuple[int | None, Callable[[str, int, int], object] | None]
_Style: TypeAlias = tuple[str | None, bool]
_Suggestion: TypeAlias = tuple[list[str], int, float, float, float, float, float]
_Overview: TypeAlias = tuple[
    list[tuple[float, float, float]], list[list[str]], list[int], list[tuple[int, int, float]]
]
_Groups: TypeAlias = list[tuple[list[str], list[str]]]
_Converted: TypeAlias = tuple[Graph, str, list[str]]
_Coded: TypeAlias = tuple[NDArray[np.uint32], list[str]]
_IdColumn: TypeAlias = NDArray[np.int64] | _Coded
_ValueColumn: TypeAlias = dict[str, NDArray[Any] | _Coded]
_Frame: TypeAlias = tuple[int, list[tuple[str, _ValueColumn]], list[tuple[str, _ValueColumn]]]

__all__ = [
    "VERSION",
    "Graph",
    "Outcome",
    "convert_file",
    "convert_frames",
    "convert_tables",
    "evaluate",
    "generate",
    "is_acm",
    "read_groups",
]

VERSION: str

@final
class Graph:
    @staticmethod
    def open(path: _Path) -> Graph: ...
    @staticmethod
    def from_bytes(data: bytes) -> Graph: ...
    def to_bytes(self) -> bytes: ...
    def save(self, path: _Path) -> None: ...
    def check(self, task: _Task) -> None: ...
    @property
    def node_count(self) -> int: ...
    @property
    def edge_count(self) -> int: ...
    @property
    def fingerprint(self) -> str: ...
    @property
    def is_weighted(self) -> bool: ...
    @property
    def has_integer_ids(self) -> bool: ...
    def ids(self) -> list[str]: ...
    @property
    def attributes(self) -> list[tuple[str, str]]: ...
    def mine(self, query: dict[str, Any], task: _Task) -> Outcome: ...
    def suggest(self, top: int, task: _Task) -> tuple[list[_Suggestion], list[_Suggestion], str]: ...

@final
class Outcome:
    @property
    def json(self) -> str: ...
    @property
    def descriptions(self) -> list[str]: ...
    @property
    def timings(self) -> list[tuple[str, float]]: ...
    def overview(self) -> _Overview: ...
    def render(self, format: str, style: _Style) -> str: ...
    def save(self, path: _Path, format: str | None, style: _Style) -> list[str]: ...

def is_acm(path: _Path) -> bool: ...
def convert_file(path: _Path, output: _Path | None, keywords: dict[str, Any], task: _Task) -> _Converted: ...
def convert_frames(
    edges: _Frame, nodes: _Frame | None, keywords: dict[str, Any], task: _Task
) -> tuple[_Converted, list[list[str]]]: ...
def convert_tables(
    edges: tuple[_IdColumn, _IdColumn, NDArray[np.float64] | None, bool],
    nodes: _IdColumn | None,
    columns: list[tuple[str, _ValueColumn]],
    keywords: dict[str, Any],
    task: _Task,
) -> _Converted: ...
def generate(keywords: dict[str, Any], task: _Task) -> tuple[Graph, _Groups, float]: ...
def read_groups(path: _Path, parts: bool) -> tuple[list[str], _Groups]: ...
def evaluate(
    truth: _Groups, found: _Groups, concerned: list[str]
) -> tuple[int, int, float | None, float | None, float | None]: ...
