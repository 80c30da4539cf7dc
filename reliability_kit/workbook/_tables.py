"""Tables for reading: plain headers, sensible digits, and every text escaped."""

import hashlib
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from functools import partial
from html import escape
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from .._names import tag
from .._words import number, percent, plural

Format = str | Callable[[Any], str]
_GUARDED_ROWS = 300
_NOISE = 1e-12
_MOST_ROWS = 2000  # on a page: 300 units over six years
_UNBROKEN = re.compile(r"\S{30}")
_NAMES = {"unit", "site", "subsystem", "cause", "system", "part", "component", "block", "item"}
_FIGURE = r"[-+−±]?([\d,.]+(e[-+]?\d+)?|∞)%?"
_NUMERIC = re.compile(rf"(?!0\d)(under |over )?{_FIGURE}( to {_FIGURE})?|–|")


def flat(table: pd.DataFrame | pd.Series) -> pd.DataFrame:
    """Return the table with text column names, and a meaningful index as its first columns."""
    frame = table.to_frame(table.name or "value") if isinstance(table, pd.Series) else table
    index = frame.index
    if any(index.names) or not pd.api.types.is_integer_dtype(index.dtype):
        names = [name or "item" for name in index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    headers: list[str] = []
    for column in frame.columns:
        header = " ".join(map(str, column)).strip() if isinstance(column, tuple) else str(column)
        while header in headers:
            header += "_"
        headers.append(header)
    return frame.set_axis(headers, axis=1).reset_index(drop=True)


def heading(column: str, labels: Mapping[str, str]) -> str:
    """Return a column's header in plain words; names other than snake_case stay as they are."""
    if column in labels:
        return labels[column]
    return (
        column.replace("_", " ").capitalize()
        if re.fullmatch(r"[a-z]+(_[a-z]+)*", column)
        else column
    )


def cell_text(value: Any, format: Format | None = None) -> str:
    """Write one cell."""
    if type(value) is str and not callable(format):
        return value
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return "–"
    if callable(format):
        return format(value)
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, Real):
        if not math.isfinite(value):
            return number(float(value))
        if format and (places := re.fullmatch(r"\.(\d)%", format)):
            return percent(float(value), int(places[1]))
        if format:
            return f"{value:{format}}"
        return f"{value:,}" if isinstance(value, Integral) else number(float(value), 4)
    if isinstance(value, datetime):
        return value.strftime(format or "%Y-%m-%d %H:%M")
    return str(value)


def table_html(
    frame: pd.DataFrame,
    caption: str,
    formats: Mapping[str, Format],
    labels: Mapping[str, str],
    rows: int | None,
) -> str:
    """Write the first `rows` rows as an HTML table, and the others in a fold below it."""
    shown = len(frame) if rows is None else len(frame.head(rows))
    held = frame.head(max(shown, _MOST_ROWS))
    columns = {c: [cell_text(value, formats.get(c)) for value in held[c]] for c in held}
    table = partial(texts_html, columns, {column: heading(column, labels) for column in columns})
    html = f'<p class="caption"><b>{escape(caption)}</b></p>{table(slice(shown))}'
    if shown < len(held):
        more = f"{plural(len(held) - shown, 'more row')}, of {len(frame):,} in all"
        rest = table(slice(shown, None))
        html += f'<details class="rows"><summary>{more}</summary>{rest}</details>'
    if len(held) < len(frame):
        html += (
            f'<p class="aside">This page stops at row {len(held):,} of {len(frame):,}; '
            "the run's spreadsheet holds them all.</p>"
        )
    return html


def texts_html(
    columns: Mapping[str, Sequence[str]],
    headings: Mapping[str, str],
    rows: slice = slice(None),
    caption: str = "",
) -> str:
    """Write some rows of columns of text as a table; a column of numbers goes to the right."""
    marks = {c: ' class="number"' * all(map(_NUMERIC.fullmatch, own)) for c, own in columns.items()}
    head = "".join(f"<th{marks[c]}{_wrap(h)}>{escape(h)}</th>" for c, h in headings.items())
    cells = (
        [f"<td{marks[c] or _mark(c, t) + _wrap(t)}>{escape(t)}{_tag(c, t)}</td>" for t in own[rows]]
        for c, own in columns.items()
    )
    body = "".join(f"<tr>{''.join(row)}</tr>\n" for row in zip(*cells, strict=True))
    caption = caption and f"<caption>{escape(caption)}</caption>"
    return (
        f'<div class="scroll"><table>{caption}<thead><tr>{head}</tr></thead>'
        f"<tbody>\n{body}</tbody></table></div>"
    )


def guard_text(value: Any) -> str:
    """Write a value for nbval to compare: five digits, clear of rounding noise between machines."""
    if type(value) in (str, int):
        return str(value)
    if isinstance(value, float | np.floating):
        return f"{0.0 if abs(float(value)) < _NOISE else value:.5g}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(guard_text, value)) + "]"
    if isinstance(value, Mapping):
        return guard_text([f"{key}: {guard_text(item)}" for key, item in value.items()])
    return str(value)


def whole_second_texts(column: pd.Series, between: str = "T") -> list[str]:
    """Write a column of zoneless times in whole seconds as ISO text, at once; any other as []."""
    if not (isinstance(column.dtype, np.dtype) and column.dtype.kind == "M"):
        return []
    times = column.to_numpy()
    if not (times == times.astype("M8[s]")).all():  # a missing time equals nothing
        return []
    return [text.replace("T", between) for text in np.datetime_as_string(times, "s").tolist()]


def table_text(frame: pd.DataFrame) -> str:
    """Write every row, so that nbval also guards those that the HTML leaves out."""
    lines = [" | ".join(frame.columns)]
    columns = (_guard_texts(column) for _, column in frame.items())
    lines += map(" | ".join, zip(*columns, strict=True))
    rest = lines[_GUARDED_ROWS + 1 :]
    if rest:
        digest = hashlib.sha256("\n".join(rest).encode()).hexdigest()[:12]
        lines[_GUARDED_ROWS + 1 :] = [f"and {len(rest)} rows with checksum {digest}"]
    return "\n".join(lines)


def _guard_texts(column: pd.Series) -> Iterable[str]:
    if column.dtype == np.float64:
        return map("{:.5g}".format, column.mask(column.abs() < _NOISE, 0.0).tolist())
    return whole_second_texts(column, " ") or map(guard_text, column.tolist())


def _mark(column: str, text: str) -> str:
    if column == "Verdict" and text in ("reproduced", "differs", "unverifiable"):
        return f' class="{text}"'
    return ' class="words"' if len(text) > 40 or _UNBROKEN.search(text) else ""


def _tag(column: str, text: str) -> str:
    """Show the mark by which sentences and figures refer to a very long name."""
    mark = tag(text) if column in _NAMES else ""
    return mark and f' <small class="aside">{mark}</small>'


def _wrap(text: str) -> str:
    """Let a name without spaces break; inline, as JupyterLab has none of the report's styles."""
    return ' style="overflow-wrap:anywhere"' if _UNBROKEN.search(text) else ""
