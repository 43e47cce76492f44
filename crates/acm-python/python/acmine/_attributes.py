"""The kind of attribute that each column of a node table becomes."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._columns import COLLECTIONS, Coded, Column, encode, factorize, length

if TYPE_CHECKING:
    from ._native import _ValueColumn


_EXACT_FLOATS = 2**53


def choose(
    given: Iterable[tuple[str, Column]], rows: int, options: Mapping[str, Any]
) -> tuple[list[tuple[str, _ValueColumn]], list[str]]:
    """The columns as the converter takes them, and warnings about those that are left out."""

    def named(*lists: str) -> set[str]:
        return {name for each in lists for name in options.get(each, ())}

    labels, ignored = named("categorical"), named("ignore")
    # In `log` and `rank`, a star stands only for the columns that are numerical anyway.
    quantities = named("numerical") | (named("log", "rank") - {"*"})
    mentioned = labels | quantities | ignored | named("binary", "tags")
    columns, cautions = [], []
    for name, column in given:
        if length(column) != rows:
            raise ValueError(f"column {name!r} has {length(column)} values for {rows} rows of nodes")
        if name not in mentioned and "*" not in ignored and _holds_vectors(column):
            cautions.append(
                f"column {name!r} is left out, as it holds lists of fractions; "
                f"give each number a column of its own, or pass ignore={name!r}"
            )
            continue
        wanted = (name in names or "*" in names for names in (quantities, labels))
        columns.append((name, _attribute(column, *wanted)))
    return columns, cautions


def _holds_vectors(column: Column) -> bool:
    """Whether its lists are positions, embeddings or the like, whose every number would become a tag."""
    if not isinstance(column, Coded) or column.is_ids:
        return False
    lists = (value for value in column.values if isinstance(value, COLLECTIONS))
    return any(isinstance(item, float | np.floating) and item % 1 > 0 for items in lists for item in items)


def _attribute(column: Column, wanted_as_numbers: bool, wanted_as_labels: bool) -> _ValueColumn:
    """Chooses the kind from the type, keeping what the converter needs to apply the user's wishes.

    Nothing is rounded, since the column may turn out to hold the ids.
    """
    if isinstance(column, Coded):
        if not column.is_ids and any(issubclass(kind, COLLECTIONS) for kind in set(map(type, column.values))):
            return tags(column)
        if column.is_categorical or wanted_as_labels or not column.values:
            return {"categories": column.spelled()}
        if column.holds_only(datetime.date):
            return {"cells": column.spelled()}
        if column.holds_only(datetime.timedelta):
            column = Coded(column.codes, [value.total_seconds() for value in column.values])
        if not column.holds_only(Real, Decimal, np.bool_):
            return {"categories": column.spelled()}
        if column.holds_only(Integral, Decimal) and any(
            abs(value) > _EXACT_FLOATS for value in column.values
        ):
            return {"digits": column.spelled()}
        column = np.array([np.nan, *column.values], np.float64)[column.codes]
    elif wanted_as_labels and column.dtype.kind != "f":
        return {"categories": factorize(column).spelled()}

    is_missing = np.isnan(column)
    are_flags = ((column == 0) | (column == 1) | is_missing).all() and not is_missing.all()
    if are_flags and not (wanted_as_numbers or wanted_as_labels):
        return {"holders": np.flatnonzero(column == 1).astype(np.uint32)}
    return numbers(column)


def numbers(array: NDArray[Any]) -> _ValueColumn:
    if array.dtype.kind == "f":
        return {"numbers": array.astype(np.float64, copy=False)}
    if array.dtype == np.uint64 and array.max(initial=0) > np.iinfo(np.int64).max:
        return {"digits": factorize(array).spelled()}
    return {"integers": array.astype(np.int64, copy=False)}


def tags(column: Coded) -> _ValueColumn:
    sets = [(), *(value if isinstance(value, COLLECTIONS) else (value,) for value in column.values)]
    rows = np.repeat(
        np.arange(len(column.codes), dtype=np.uint32), np.array(list(map(len, sets)))[column.codes]
    )
    return {
        "rows": rows,
        "tags": encode(tag for code in column.codes.tolist() for tag in sets[code]).spelled(),
    }
