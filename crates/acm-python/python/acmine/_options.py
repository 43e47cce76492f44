"""The converter's options. Each is the flag of `acm-convert` with the same name."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable, Mapping
from typing import Any, Literal, TypeAlias, TypedDict

from ._errors import UnknownNameError
from ._ids import spell
from ._progress import ProgressOption

Path: TypeAlias = str | os.PathLike[str]
Names: TypeAlias = str | Iterable[str]
"""Names, also as one text with commas between them, or `"*"` for all columns that are not named elsewhere."""
Markers: TypeAlias = str | float | Iterable[str | float] | Mapping[str, str | float | Iterable[str | float]]
"""Values in every column, or by the column's name."""

_COLUMN_LISTS = ("numerical", "binary", "categorical", "ignore", "tags", "log", "rank")


class ColumnOptions(TypedDict, total=False):
    """What becomes of the columns of a node table, wherever it comes from."""

    numerical: Names
    binary: Names
    categorical: Names
    ignore: Names
    tags: Names
    tag_separator: str
    keywords: Names | Mapping[str, int]
    log: Names
    rank: Names
    missing: Markers
    not_missing: Markers
    label: str
    duplicates: Literal["refuse", "first", "last"]
    decimal: Literal[".", ","]
    date_order: Literal["dmy", "mdy"]
    threads: int | None
    progress: ProgressOption


class EdgeOptions(ColumnOptions, total=False):
    """Those, and what the edges weigh."""

    weight: str | int | bool
    """A column or an edge attribute. True stands for `weight`, or for the entries of a matrix."""
    weight_by_count: bool


class MatrixOptions(EdgeOptions, total=False):
    """Those, and how two-mode data is projected."""

    project: str | int
    max_group: int
    max_edges: int


class FrameOptions(MatrixOptions, total=False):
    """Those, and what the rows of a table mean."""

    where: str | Iterable[str]
    link_by: Names
    count: Names
    two_mode: bool
    row_order: bool
    id_offset: int
    input_format: str


class FileOptions(FrameOptions, total=False):
    """Those, and how files are read."""

    nodes: Path | Iterable[Path]
    column_names: Path
    source: str | int
    target: str | int | list[str]
    id: str | int
    edge_sheet: str | int
    node_sheet: str | int
    encoding: str
    delimiter: str
    no_quotes: bool
    edge_header: bool
    node_header: bool
    memory: int
    temp_dir: Path


def plain_options(
    options: Mapping[str, Any], columns: Collection[str] | None = None, known: Any = FileOptions
) -> dict[str, Any]:
    """The options as the converter takes them, for a file or else for a table with these columns."""
    if unknown := options.keys() - known.__optional_keys__:
        raise TypeError(f"there is no option named {min(unknown)!r}")
    plain = {
        name: value
        for name, value in options.items()
        if value is not None and name not in ("threads", "progress")
    }
    if "weight" in plain:
        plain["weight"] = weight_name(options)
    if "project" in plain:
        plain["project"] = spell(plain["project"])
    for name in plain.keys() & ("link_by", "count"):
        plain[name] = _column_list(plain[name], None)
    for name in plain.keys() & _COLUMN_LISTS:
        plain[name] = _column_list(plain[name], columns)
    for name in plain.keys() & ("missing", "not_missing"):
        plain[name] = _markers(plain[name])
    if "where" in plain:
        plain["where"] = _as_list(plain["where"])
    if isinstance(plain.get("target"), list):
        plain["target"] = ",".join(map(spell, plain["target"]))
    for name in plain.keys() & ("label", "source", "target", "id", "edge_sheet", "node_sheet"):
        plain[name] = column_name(plain[name], columns)
    if "nodes" in plain:
        if hasattr(plain["nodes"], "columns") or isinstance(plain["nodes"], Mapping):
            raise TypeError("nodes must be the path of a file; use Graph.from_frames for a data frame")
        plain["nodes"] = _as_list(plain["nodes"])
    if (keywords := plain.get("keywords")) is not None:
        counts = keywords if isinstance(keywords, Mapping) else dict.fromkeys(_as_list(keywords))
        plain["keywords"] = [(column_name(name, columns), count) for name, count in counts.items()]
    return plain


def weight_name(options: Mapping[str, Any]) -> str | None:
    weight = options.get("weight")
    return None if weight is None or weight is False else "weight" if weight is True else spell(weight)


def column_name(name: object, columns: Collection[str] | None) -> str:
    """The name as text. In a table it must be exact, as it must in the library that the table comes from."""
    if columns is not None and spell(name) not in columns:
        raise UnknownNameError(f"no column is named {name!r}; there are {list(columns)[:20]}")
    return spell(name)


def _column_list(names: object, columns: Collection[str] | None) -> list[str]:
    if isinstance(names, str) and names not in (columns or ()):
        # The converter puts a file's names that hold a comma together again.
        names = names.split(",") if columns is None else [name.strip() for name in names.split(",")]
    return [name if name == "*" else column_name(name, columns) for name in _as_list(names)]


def _markers(markers: object) -> list[str]:
    if isinstance(markers, Mapping):
        return [f"{spell(name)}={spell(each)}" for name, own in markers.items() for each in _as_list(own)]
    return list(map(spell, _as_list(markers)))


def _as_list(value: object) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
