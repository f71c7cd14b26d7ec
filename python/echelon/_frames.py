"""DataFrames to and from the arrays that the extension trades in. What the cells mean is decided in C++."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any, Union

import numpy as np
import pandas as pd

from ._errors import InputError

Path = Union[str, "os.PathLike[str]"]
Tables = Union[Path, Mapping[str, pd.DataFrame]]
Column = tuple[object, Any, bytes]

_COUNTS = frozenset({"open", "customers", "rank", "open_dcs", "open_dc_count", "dcs"})


def to_source(tables: Tables) -> bytes | dict[str, list[Column]]:
    """A path as bytes, or each DataFrame as a list of (header, values, missing)."""
    if isinstance(tables, (str, os.PathLike)):
        return os.fsencode(tables)
    if not isinstance(tables, Mapping):
        raise TypeError(f"expected a path or a dict of DataFrames, not {type(tables).__name__}")
    return {str(name): _columns(name, frame) for name, frame in tables.items()}


def _columns(name: str, frame: pd.DataFrame) -> list[Column]:
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"the table {name!r} is a {type(frame).__name__}, not a DataFrame")
    if frame.columns.nlevels > 1:
        raise InputError(f"{name}: has {frame.columns.nlevels} levels of column names; keep one")
    return _index_columns(frame) + [_column(header, values) for header, values in frame.items()]


def _index_columns(frame: pd.DataFrame) -> list[Column]:
    """A named index counts as columns. An unnamed one might be the side of a matrix, and is otherwise ignored."""
    index = frame.index
    if any(name is not None for name in index.names):
        levels = [level for level, name in enumerate(index.names) if name is not None and name not in frame.columns]
        return [_column(index.names[level], index.get_level_values(level)) for level in levels]
    # Where the headers are numbers too, as in DataFrame(array), none of the columns holds the names.
    has_named_column = not all(map(pd.api.types.is_number, frame.columns))
    numbers_rows = has_named_column and isinstance(index, pd.RangeIndex) and index.start == 0 and index.step == 1
    if numbers_rows or index.nlevels > 1 or not all(map(pd.api.types.is_numeric_dtype, frame.dtypes)):
        return []
    return [_column("#", index)]


def _column(header: object, values: pd.Series | pd.Index) -> Column:
    # Seeing that a column is all text is many times as fast as looking for gaps in it.
    if values.dtype == object and pd.api.types.infer_dtype(values, skipna=False) == "string":
        return header, values.to_numpy(), bytes(len(values))
    missing = np.asarray(values.isna(), dtype=bool).tobytes()
    if values.dtype.kind == "f":
        return header, values.to_numpy(dtype=np.float64, na_value=np.nan), missing
    if values.dtype.kind == "i" and 1 not in missing:
        return header, values.to_numpy(dtype=np.int64), missing
    return header, values.astype(object).to_numpy(), missing


def to_frame(columns: Mapping[str, Any]) -> pd.DataFrame:
    """The DataFrame of a table from the extension."""
    return pd.DataFrame({name: _values(name, column) for name, column in columns.items()})


def _values(name: str, column: Any) -> Any:
    if not isinstance(column, tuple):
        numbers = np.frombuffer(column, dtype=np.float64)
        return numbers if name not in _COUNTS else _whole(numbers.tolist(), bool(np.isnan(numbers).any()))
    codes, distinct = np.frombuffer(column[0], dtype=np.intc), column[1]
    # The code of an empty cell is -1, which picks the last entry.
    has_gaps = bool((codes < 0).any())
    if distinct and all(isinstance(value, int) and -(2**63) <= value < 2**63 for value in distinct):
        return _whole([*distinct, None] if has_gaps else distinct, has_gaps)[codes]
    return np.array([*distinct, np.nan], dtype=object)[codes]


def _whole(values: list[Any], has_gaps: bool) -> Any:
    return pd.array(values, dtype="Int64") if has_gaps else np.array(values, dtype=np.int64)
