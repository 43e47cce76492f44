"""Columns of pandas, Polars, Arrow, NumPy or plain Python as the arrays that the native module takes.

Only a column of arbitrary objects is read one value at a time. None of those libraries is imported: whoever
passes their columns has done that.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping, Set
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._ids import spell

if TYPE_CHECKING:
    from ._native import _Coded

COLLECTIONS = (list, tuple, set, frozenset, np.ndarray)


class Coded(NamedTuple):
    """Values that repeat. A code is 0 for a missing value, else 1 + the value's index."""

    codes: NDArray[np.uint32]
    values: list[Any]
    is_categorical: bool = False
    is_ids: bool = False
    """Whether a tuple among the values is one name, not several."""

    def holds_only(self, *types: type) -> bool:
        return all(isinstance(value, types) for value in self.values)

    def spelled(self) -> _Coded:
        return self.codes, list(map(spell, self.values))


Column: TypeAlias = NDArray[Any] | Coded
"""An array holds booleans, integers, or floats with NaN for a missing value."""


def read(column: Any) -> Column:
    """The values of any one-dimensional container."""
    if is_from("pandas", column, "Series", "Index", "Categorical"):
        return _read_pandas(sys.modules["pandas"].Series(column, copy=False))
    if is_from("polars", column, "Series"):
        return _read_polars(column)
    if is_from("pyarrow", column, "Array", "ChunkedArray"):
        return _read_arrow(column)
    if isinstance(column, np.ma.MaskedArray):
        return encode(column.tolist())
    if not hasattr(column, "__array__"):
        if isinstance(column, str) or not isinstance(column, Iterable):
            raise TypeError(f"a column must hold one value per row, not be {column!r}")
        return encode(column)
    array = np.asarray(column)
    if array.ndim != 1:
        raise ValueError(f"a column must have one dimension, not the shape {array.shape}")
    if array.dtype.kind in "biuf":
        return array
    if array.dtype.kind == "O":
        return encode(array)
    if array.dtype.kind == "m":
        return read(array / np.timedelta64(1, "s"))
    values, codes = np.unique(array, return_inverse=True)
    if array.dtype.kind == "M":
        values = values.astype("datetime64[s]")
    distinct = encode(values.astype(str).tolist() if array.dtype.kind == "S" else values.tolist())
    return Coded(distinct.codes[codes], distinct.values)


def is_from(library: str, value: object, *classes: str) -> bool:
    """Whether `value` is of one of these classes of a library that may not be installed."""
    module = sys.modules.get(library)
    return module is not None and isinstance(value, tuple(getattr(module, name) for name in classes))


def _read_pandas(series: Any) -> Column:
    if series.dtype.name == "category":
        codes = series.cat.codes.to_numpy().astype(np.int64) + 1
        return Coded(codes.astype(np.uint32), series.cat.categories.tolist(), is_categorical=True)
    if series.dtype.kind in "biufmM" and (isinstance(series.dtype, np.dtype) or not series.hasnans):
        return read(series.to_numpy())
    try:
        codes, values = series.factorize()
    except (TypeError, NotImplementedError):
        return encode(series.tolist())  # Lists cannot be hashed.
    return Coded((codes + 1).astype(np.uint32), values.tolist())


def _read_polars(series: Any) -> Column:
    polars = sys.modules["polars"]
    if series.dtype not in (polars.String, polars.Categorical, polars.Enum):
        is_plain = series.dtype.is_float() or (series.dtype.is_integer() and not series.has_nulls())
        return read(series.to_numpy() if is_plain else series.to_list())
    texts = series.cast(polars.String)
    values = texts.drop_nulls().unique(maintain_order=True)
    codes = (texts.cast(polars.Enum(values)).to_physical().cast(polars.UInt32) + 1).fill_null(0)
    return Coded(codes.to_numpy(), values.to_list())


def _read_arrow(array: Any) -> Column:
    arrow = sys.modules["pyarrow"]
    is_categorical = arrow.types.is_dictionary(array.type)
    # NumPy would make floats of integers with nulls, and lose the last digits of large ones.
    has_gaps = arrow.types.is_integer(array.type) and array.null_count > 0
    if not (is_categorical or has_gaps or str(array.type) in ("string", "large_string")):
        return read(np.asarray(array))
    coded = arrow.chunked_array(array if isinstance(array, arrow.ChunkedArray) else [array])
    coded = coded.dictionary_encode().combine_chunks()
    distinct = encode(coded.dictionary.to_pylist())
    positions = coded.indices.cast(arrow.int64()).fill_null(-1).to_numpy()
    return Coded(np.append(distinct.codes, np.uint32(0))[positions], distinct.values, is_categorical)


def encode(values: Iterable[Any]) -> Coded:
    """Arbitrary objects, in which a collection becomes a tuple."""
    known: dict[Any, int] = {}

    def code(value: Any) -> int:
        if isinstance(value, COLLECTIONS):
            value = tuple(sorted(value, key=str) if isinstance(value, set | frozenset) else value)
        elif _is_missing(value):
            return 0
        try:
            return known.setdefault(value, len(known) + 1)
        except TypeError:
            return known.setdefault(str(value), len(known) + 1)

    return Coded(np.fromiter(map(code, values), np.uint32), list(known))


def _is_missing(value: Any) -> bool:
    pandas = sys.modules.get("pandas")
    return value is None or (pandas is not None and value is pandas.NA) or bool(value != value)  # NaN or NaT


def factorize(array: NDArray[Any]) -> Coded:
    """An array in which no value is missing."""
    values, codes = np.unique(array, return_inverse=True)
    return Coded((codes + 1).astype(np.uint32), values.tolist())


def length(column: Column) -> int:
    return len(column.codes if isinstance(column, Coded) else column)


def is_dict(value: object) -> bool:
    """NetworkX's views of edges and nodes are mappings too, but not of columns."""
    return isinstance(value, Mapping) and not isinstance(value, Set)


def type_name(value: object) -> str:
    """With its library, since many have a `Graph` or a `DataFrame`."""
    kind = type(value)
    return f"{kind.__module__.partition('.')[0]}.{kind.__name__}".removeprefix("builtins.")


def named_columns(table: Any, what: str) -> dict[str, Any]:
    if is_from("polars", table, "LazyFrame"):
        table = table.collect()
    if is_dict(table) or is_from("pandas", table, "DataFrame"):
        columns = list(table.items())
    elif is_from("polars", table, "DataFrame"):
        columns = list(table.to_dict().items())
    elif is_from("pyarrow", table, "Table", "RecordBatch"):
        columns = list(zip(table.column_names, table.columns, strict=True))
    elif isinstance(table, np.ndarray) and table.ndim == 2:
        columns = [(f"a{index}", column) for index, column in enumerate(np.asarray(table).T)]
    else:
        raise TypeError(
            f"{what} must be a data frame, a dict of columns or a 2-D array, not {type_name(table)}"
        )
    named = {spell(name): column for name, column in columns}
    if len(named) < len(columns):
        raise ValueError(f"two columns of {what} have the same name")
    return named
