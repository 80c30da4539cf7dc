"""Cells of any origin as text."""

import datetime as dt
import re
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Texts = NDArray[np.object_]
Mask = NDArray[np.bool_]

#: What people and programs write in a cell that has no value.
NOTHING = frozenset(
    ["", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "<na>", "\\n"]
)
IS_ERROR = "is a spreadsheet error. Mend the formula."
_ERROR = re.compile(r"#(N/[ADB]|NV|[^\W\d_][\w/]*[!?]|[¡¿][\w/]+[!?]|#{3,})|Err:\d{3}")


def as_text(cells: NDArray[Any], typed: bool) -> Texts:
    """Return the cells as stripped text; unless `typed`, they are text already."""
    if cells.dtype.kind == "M":
        return np.where(np.isnat(cells), "", np.datetime_as_string(cells)).astype(object)
    if cells.dtype.kind == "m":
        cells = pd.TimedeltaIndex(cells).to_numpy(object)
    return np.fromiter(map(_text if typed else str.strip, cells.tolist()), object, len(cells))


def native_numbers(cells: NDArray[Any]) -> NDArray[np.float64]:
    """Return the cells that are numbers rather than text, and NaN for the others."""
    if cells.dtype.kind in "fiu":
        return cells.astype(float)
    if cells.dtype.kind != "O":
        return np.full(len(cells), np.nan)
    numeric = (int, float, np.integer, np.floating)
    return np.array(
        [c if isinstance(c, numeric) and not isinstance(c, bool) else np.nan for c in cells], float
    )


def each(texts: Texts, function: Any, dtype: Any = object) -> NDArray[Any]:
    """Apply `function` to every text, calling it once for each distinct one."""
    codes, distinct = pd.factorize(texts)
    return np.array([function(text) for text in distinct], dtype=dtype)[codes]


def is_nothing(texts: Texts) -> Mask:
    """Tell which cells have no value."""
    return each(texts, lambda text: text.lower() in NOTHING, bool)


def is_error(texts: Texts) -> Mask:
    """Tell which cells hold a spreadsheet's error, such as #REF! or #N/A."""
    return each(texts, lambda text: bool(_ERROR.fullmatch(text)), bool)


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell.strip()
    if cell is None or cell is pd.NA or cell != cell:
        return ""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e16 else str(cell)
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(round(abs(cell).total_seconds()), 60)
        return f"{'-' * (cell.days < 0)}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, dt.datetime):
        # Spreadsheets store times as fractions of a day, a hair off the whole second.
        return str((cell + dt.timedelta(milliseconds=500)).replace(microsecond=0))
    return str(cell)
