"""The result file of a run: strict JSON, format 1."""

import json
import math
import platform
from collections.abc import Mapping
from datetime import date, timedelta
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import infer_dtype

from .. import __version__
from .._results import Interval
from ._tables import whole_second_texts

FORMAT = 1
# json's own indenting would give each cell a line, and take five times as long.
_in_one_line = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
_WORDS = ("string", "datetime64")  # as `plain` writes them
_LIBRARIES = ("numpy", "scipy", "pandas", "matplotlib", "statsmodels", "papermill")


def versions() -> dict[str, str]:
    """Return the versions that a result depends on."""
    ours = {"reliability-kit": __version__, "python": platform.python_version()}
    return ours | {name: metadata.version(name) for name in _LIBRARIES}


def plain(value: Any) -> Any:
    """Turn NumPy, pandas and kit values into those that JSON knows; NaN and infinity remain."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Interval):
        return {name: plain(getattr(value, name)) for name in ("lower", "upper", "level", "method")}
    if isinstance(value, pd.DataFrame):
        keys, columns = list(map(str, value.columns)), (_column(own) for _, own in value.items())
        return [dict(zip(keys, row, strict=True)) for row in zip(*columns, strict=True)]
    if isinstance(value, Mapping | pd.Series):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if value is pd.NaT or value is pd.NA:
        return math.nan
    if isinstance(value, timedelta):
        return value / timedelta(hours=1)
    return value.isoformat() if isinstance(value, date) else str(value)


def _column(column: pd.Series) -> list[Any]:
    """Make a column `plain`, without a call for each cell where its type tells."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "fiub":
        return list(column.tolist())
    if texts := whole_second_texts(column):
        return texts
    return [cell if type(cell) is str else plain(cell) for cell in column.tolist()]


def strict(results: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """Replace infinite and missing numbers by None; also return a reason for each kind replaced."""
    reasons: dict[str, None] = {}

    def clean(value: Any, place: str) -> Any:
        if isinstance(value, dict):
            return {
                key: item if _is_strict(item) else clean(item, f"{place}.{key}")
                for key, item in value.items()
            }
        if isinstance(value, list):
            return [clean(item, place) for item in value]
        if value is None or (isinstance(value, float) and math.isnan(value)):
            reasons[f"{place} is null where it does not apply or the data give no value."] = None
        elif isinstance(value, float) and math.isinf(value):
            sign = "" if value > 0 else "minus "
            reasons[f"{place} is null where it is {sign}infinity: no finite value exists."] = None
        else:
            return value
        return None

    return clean(plain(results), "results"), list(reasons)


def has_no_nulls(frame: pd.DataFrame) -> bool:
    """Tell a table in which `strict` will surely replace nothing, without a call for each cell."""
    return all(
        own.notna().all()
        and (np.isfinite(own).all() if own.dtype.kind in "fiub" else infer_dtype(own) in _WORDS)
        for _, own in frame.items()
    )


def _is_strict(value: Any) -> bool:
    return type(value) in (str, int) or (type(value) is float and math.isfinite(value))


class Rows(list[Any]):
    """A list that has its `lines` of the result file ready."""

    def __init__(self, items: list[Any]) -> None:
        super().__init__(items)
        self.lines = list(map(_in_one_line, items))


def dumps(result: Mapping[str, Any]) -> bytes:
    """Write a result file, with a line for each key and for each item of a list, such as a row."""

    def written(value: Any, margin: str) -> str:
        inner = f"{margin} "
        if isinstance(value, Mapping) and value:
            lines = [f"{_in_one_line(str(k))}: {written(item, inner)}" for k, item in value.items()]
            return "{" + inner + f",{inner}".join(lines) + margin + "}"
        if isinstance(value, list) and value:
            lines = value.lines if isinstance(value, Rows) else list(map(_in_one_line, value))
            return "[" + inner + f",{inner}".join(lines) + margin + "]"
        return _in_one_line(value)

    return written(result, "\n").encode() + b"\n"


def load(path: Path) -> dict[str, Any] | None:
    """Read a result file; None if the file is missing or is some other JSON."""
    try:
        result = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
    ours = isinstance(result, dict) and {"format", "results", "findings", "title"} <= result.keys()
    return result if ours else None
