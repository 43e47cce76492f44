"""Data frames and notebook displays."""

from __future__ import annotations

import importlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any, Literal, TypeAlias

Library: TypeAlias = Literal["pandas", "polars"]

SHOWN = 20
"""How many rows a display lists."""


def frame(columns: Mapping[str, tuple[object, Sequence[object]]], library: Library) -> Any:
    """A data frame of a library that is imported only now.

    Each column comes with its type, so that frames can be joined even if some have no rows or only None.
    """
    if library not in ("pandas", "polars"):
        raise ValueError(f"library is {library!r}, but must be 'pandas' or 'polars'")
    module = optional_module(library, "a data frame")
    series = _pandas_series if library == "pandas" else _polars_series
    return module.DataFrame({name: series(module, *column) for name, column in columns.items()})


def optional_module(name: str, purpose: str) -> Any:
    """Imports a module of a package that `acmine` does not require."""
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        package = name.partition(".")[0]
        raise ModuleNotFoundError(
            f"{purpose} needs {package}: pip install {package}", name=package
        ) from error


def _pandas_series(pandas: Any, kind: object, values: Sequence[object]) -> Any:
    types: dict[object, object] = {
        int: "int64",
        int | None: "Int64",
        float: "float64",
        str: str,
        list: object,
    }
    return pandas.Series(values, dtype=types.get(kind))


def _polars_series(polars: Any, kind: object, values: Sequence[object]) -> Any:
    types: dict[object, Any] = {
        int: polars.Int64,
        int | None: polars.Int64,
        float: polars.Float64,
        str: polars.String,
        list: polars.List(polars.String),
    }
    try:
        return polars.Series(values=values, dtype=types.get(kind))
    except (TypeError, OverflowError):  # Ids of several types.
        return polars.Series(values=values, dtype=polars.Object)


def counted(count: int, one: str, many: str | None = None) -> str:
    """A count with its noun: `1 node`, `1,400 nodes`."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def html_table(caption: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table in which every cell stays text."""

    def row(tag: str, cells: Sequence[str]) -> str:
        return (
            "<tr>"
            + "".join(f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in cells)
            + "</tr>"
        )

    body = "".join(row("td", cells) for cells in rows)
    table = f"<table><thead>{row('th', header)}</thead><tbody>{body}</tbody></table>" if body else ""
    # These classes keep Jupyter from typesetting a name between dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(caption)}</p>{table}</div>'


def printable(text: str) -> str:
    """The text with control characters spelled out, so that no terminal acts on them."""
    return "".join(each if each.isprintable() else repr(each)[1:-1] for each in text)


@dataclass(frozen=True, repr=False)
class Page:
    """A whole page, which a notebook shows in a frame of its own."""

    html: str
    height: int

    def _repr_html_(self) -> str:
        style = f"width:100%;height:{self.height:d}px;border:0"
        sandbox = "allow-scripts allow-downloads"
        return f'<iframe sandbox="{sandbox}" style="{style}" srcdoc="{escape(self.html)}"></iframe>'
