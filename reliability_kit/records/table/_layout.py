"""Where in a grid the table stands: its header, and the rows that are not records."""

import re
from collections.abc import Callable, Collection
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..columns import _usual
from . import _header_text
from ._cells import NOTHING, Texts, as_text
from ._date_fields import looks_like_date
from ._delimited import Grid

SECOND_TABLE, FOOTER = "a second table", "a total or footer"

_KNOWN = frozenset(map(_header_text.key, _usual.ALL))
_NUMBER = re.compile(r"[-+−<>]?[\d.,'’\s:]*\d[.,]?([eE][-+]?\d+)?\s*[%+h]?")
_UNIT_LABELS = {"units", "unit", "uom", "engunits", "engineeringunits", "einheit", "unidade"}
_DESCRIPTIONS = {"description", "descriptor", "beschreibung", "descricao", "descripcion"}
_DATE_AND_TIME = {"date", "time", "datum", "zeit", "uhrzeit", "data", "hora", "fecha", "heure"}
_RULE = re.compile(r"[-=_*+|: ]{3,}|-|```\w*")
_COMMENT = re.compile(r"(#|//)(?![A-Z/0]+[!?]|N/A|NV|\d|#*$).*", re.DOTALL)
_SUMMARY = re.compile(
    r"((grand |sub-?)?totals?|totale|sum|summe|gesamt|gesamtsumme|soma|suma|average|mean|median"
    r"|mtbf|mttf|mttr|\*+)"
    r"( (events|rows|records|hours|failures|count|geral|general|downtime|time))?\s*(:.*|\d*)",
    re.IGNORECASE,
)
_ODD_ROWS = (_RULE, _COMMENT, _SUMMARY)
_FOOTNOTE = re.compile(
    r"\W*((end of|generated|printed|exported|created|report|page|seite|source|note|count|total"
    r"|number of (rows|records))\b.*|\d[\d,.]* (rows?|records?|entries|items|events)\b.*)",
    re.IGNORECASE,
)


class Layout(NamedTuple):
    """The headers ('' where there is none), and the positions of the header and first record."""

    headers: list[str]
    header: int | None
    first: int
    known: int  # how many headers are usual ones
    values: bool  # whether a column holds numbers or dates
    title: str = ""  # the line just above the header


def find_header(grid: Grid, wanted: Collection[str]) -> Layout | None:
    """Find the header among the first rows; None when the grid is empty."""
    head = zip(*(as_text(column[:300], grid.typed) for column in grid.columns), strict=True)
    rows = {i: list(row) for i, row in enumerate(head) if _is_content(list(row))}
    if not rows:
        return None
    if (marked := _marked_header(rows)) is not None:
        return Layout(rows[marked], marked, marked + 1, _hits(rows[marked], _KNOWN), True)
    rows = _first_table(rows)
    known = _KNOWN | {_header_text.key(name) for name in wanted}
    value_columns = _value_columns(list(rows.values()))
    first = _first_record(rows, value_columns)
    # 'Number of values:, 4' describes the table.
    details = {i for i in rows if rows[i][0].endswith(":") and any(map(_is_value, rows[i]))}
    above = [i for i in rows if i < first and i not in details]
    widest = max((_filled(rows[i]) for i in above), default=0)
    if not above or (widest == 1 and _filled(rows[first]) > 2):
        if _is_record(rows[first], list(rows.values())[-1], value_columns):
            return Layout([""] * len(grid.columns), None, first, 0, True)
        above, widest = [first], _filled(rows[first])
    wide = [i for i in above if 2 * _filled(rows[i]) > widest and not _is_subheader(rows, i)]
    wide = wide or above
    block = [i for i in wide if all(j in rows for j in range(i, wide[-1]))]
    header = max(block, key=lambda i: (_hits(rows[i], known), _filled(rows[i]), i))
    headers, last = rows[header], header
    while last + 1 in rows and last + 1 < first and _is_subheader(rows, last + 1):
        last += 1
        headers = _with_subheader(headers, rows[last])
    while last + 1 in details and last + 1 < first:
        last += 1
    headers = [" ".join(name.split()) for name in headers]
    title = next((rows[i] for i in (header - 1, header - 2) if i in rows), [])
    said = "".join(title) if _filled(title) == 1 else ""
    return Layout(headers, header, last + 1, _hits(headers, known), bool(value_columns), said)


def non_records(columns: list[NDArray[Any]], typed: bool, header: list[str]) -> Texts:
    """Return for each row why it is not a record, or '' where it is one."""
    lead = _leading_cells(columns, typed)
    reasons = np.full(len(lead), "", dtype=object)
    reasons[lead == ""] = "empty"
    first_name = next(filter(None, header), "")
    words = set(lead[~np.char.isdigit(lead.astype("U1"))]) - {""}
    odd = {
        w
        for w in words
        if w.casefold() == first_name.casefold() or any(p.fullmatch(w) for p in _ODD_ROWS)
    }
    for i in np.flatnonzero(np.fromiter(map(odd.__contains__, lead), bool, len(lead))):
        reasons[i] = _why_odd(_row(columns, int(i), typed), header)
        if len(columns) == 1 and reasons[i] == FOOTER and not lead[i][-1].isdigit():
            reasons[i + 1 : i + 2] = reasons[i]  # its value stands below it
    if first_name == "I":
        reasons[lead == "C"] = "a comment"
        reasons[np.maximum.accumulate((lead == "I") & (reasons == ""))] = SECOND_TABLE
    _mark_second_table(columns, typed, reasons, header)
    _mark_footers(columns, typed, reasons)
    return reasons


def _marked_header(rows: dict[int, list[str]]) -> int | None:
    """Find the header where each line says what it is, as AEMO's do: Comment, Index or Data."""
    marks = {i: row[0] for i, row in rows.items()}
    if not {"I", "D"} <= set(marks.values()) <= {"C", "I", "D"}:
        return None
    first = next(i for i in marks if marks[i] != "C")
    return first if marks[first] == "I" and not any(map(looks_like_date, rows[first])) else None


def _first_table(rows: dict[int, list[str]]) -> dict[int, list[str]]:
    """Leave out what follows a blank row and a new header, once there have been dated records."""
    dated = 0
    for i, row in rows.items():
        if dated > 1 and i - 1 not in rows and _is_heading(row):
            return {j: cells for j, cells in rows.items() if j < i}
        record = any(map(looks_like_date, row)) and _filled(row) > 2
        dated = dated + record if i - 1 in rows else int(record)
    return rows


def _is_heading(row: list[str]) -> bool:
    return _filled(row) > 1 and not any(map(_is_value, row))


def _mark_second_table(
    columns: list[NDArray[Any]], typed: bool, reasons: Texts, header: list[str]
) -> None:
    """Mark all that follows a blank row, where that is no longer shaped like the records above."""
    records = np.flatnonzero(reasons == "")
    blanks = np.cumsum(reasons == "empty")[records]
    breaks = np.flatnonzero(np.diff(blanks)) + 1
    if not len(breaks) or len(columns) == 1:
        return
    above = [_row(columns, i, typed) for i in records[: breaks[0]][:20]]
    dated = [c for c in range(len(columns)) if _mostly(looks_like_date, above, c)]
    keys = dated or [c for c in range(len(columns)) if _mostly(_is_value, above, c)]
    fits = _is_day if dated else _is_value
    for place in breaks[-20:] if keys else ():
        below = [_row(columns, i, typed) for i in records[place:][:200]]
        heading = next((row for row in below[:3] if _filled(row) > 1), [])
        new = _is_heading(heading) and 2 * _filled(heading) > _filled(below[-1]) and len(below) > 1
        unlike = not any(fits(row[c]) for row in below for c in keys)
        if (new and not set(heading) & set(np.ravel(above)) - {"", *header}) or (unlike and dated):
            later = np.arange(len(reasons)) >= records[place]
            reasons[later & (reasons != "empty")] = FOOTER if unlike else SECOND_TABLE
            return


def _is_day(cell: str) -> bool:
    return looks_like_date(cell) or bool(re.fullmatch(r"[34]\d{4}([.,]\d+)?", cell))


def _mostly(test: Callable[[str], bool], rows: list[list[str]], column: int) -> bool:
    return 2 * sum(test(row[column]) for row in rows) > len(rows)


def _leading_cells(columns: list[NDArray[Any]], typed: bool) -> Texts:
    lead = np.full(len(columns[0]), "", dtype=object)
    blank = np.arange(len(lead))
    for column in columns:
        cells = column[blank]
        if cells.dtype.kind in "fiuM":
            lead[blank[cells == cells]] = "0"
        else:
            lead[blank] = as_text(cells, typed)
        blank = blank[lead[blank] == ""]
    return lead


def _row(columns: list[NDArray[Any]], position: int, typed: bool) -> list[str]:
    return [as_text(column[position : position + 1], typed)[0] for column in columns]


def _why_odd(row: list[str], header: list[str]) -> str:
    cells = list(filter(None, row))
    if [cell.casefold() for cell in cells] == [name.casefold() for name in header if name]:
        return "the header again"
    dated = any(map(looks_like_date, cells[1:]))
    if all(_RULE.fullmatch(cell) for cell in cells):
        return "a ruled line"
    if _COMMENT.fullmatch(cells[0]) and (len(cells) == 1 or not any(map(_is_value, cells))):
        return "a comment"
    if cells[0] == "*" and all(row):
        return ""  # Minitab's missing value; SAP's subtotal leaves cells empty
    return FOOTER if _SUMMARY.fullmatch(cells[0]) and not dated else ""


def _mark_footers(columns: list[NDArray[Any]], typed: bool, reasons: Texts) -> None:
    for i in np.flatnonzero(reasons == "")[:0:-1][:20]:
        cells = list(filter(None, _row(columns, i, typed)))
        prose = len(cells) == 1 and not _is_value(cells[0]) and " " in cells[0]
        apart = len(columns) > 1 or reasons[i - 1] != ""
        sparse = len(cells) == 1 or 2 * len(cells) <= len(columns) or cells[0].endswith(":")
        sparse &= not any(map(looks_like_date, cells)) or (
            len(cells) < 3 and bool(_FOOTNOTE.fullmatch(cells[0]))
        )
        labelled = _FOOTNOTE.fullmatch(cells[0]) or any(map(_SUMMARY.fullmatch, cells))
        # Sums stand under their own columns, with the dates and names left empty.
        top = _row(columns, int(np.argmax(reasons == "")), typed)
        sums = sparse and any(map(looks_like_date, top)) and all(map(_NUMBER.fullmatch, cells))
        if not (
            (prose and apart) or (sparse and labelled) or (sums and not _row(columns, i, typed)[0])
        ):
            return
        reasons[i] = FOOTER


def _filled(row: list[str]) -> int:
    return len(row) - row.count("")


def _is_content(row: list[str]) -> bool:
    cells = list(filter(None, row))
    if len(cells) == 1 and (_COMMENT.fullmatch(cells[0]) or cells[0].lower().startswith("sep=")):
        return False
    return not all(_RULE.fullmatch(cell) for cell in cells)


def _is_value(cell: str) -> bool:
    return len(cell) < 60 and (bool(_NUMBER.fullmatch(cell)) or looks_like_date(cell))


def _hits(row: list[str], known: Collection[str]) -> int:
    return sum(any(name in known for name in _header_text.parse(cell[:200])[0]) for cell in row)


def _value_columns(rows: list[list[str]]) -> list[int]:
    """Return the columns that hold mostly numbers or dates."""
    body = rows[len(rows) // 3 :][-40:]
    found = []
    for position, column in enumerate(zip(*body, strict=True)):
        cells = [cell for cell in column if cell.lower() not in NOTHING]
        if cells and 5 * sum(map(_is_value, cells)) >= 2 * len(cells):
            found.append(position)
    return found


def _first_record(rows: dict[int, list[str]], value_columns: list[int]) -> int:
    """Return the first row that begins with a value and has no wider row of words just below."""
    order = list(rows)
    if not value_columns:
        usual = np.median([_filled(row) for row in rows.values()])
        return next(i for i in order if _filled(rows[i]) >= usual)
    widest = 0
    for place, i in enumerate(order):
        widest = max(widest, _filled(rows[i]))
        cells = [rows[i][c] for c in value_columns if rows[i][c]]
        if not cells or not _is_value(cells[0]) or rows[i][0].endswith(":"):
            continue
        below = (rows[j] for j in order[place + 1 : place + 12])
        if not any(_filled(row) > widest and not any(map(_is_value, row)) for row in below):
            return i
    return order[0]


def _is_record(row: list[str], last: list[str], value_columns: list[int]) -> bool:
    """Tell whether the top row is data, and not a header that holds numbers."""
    if not value_columns or (last[0] and not row[0]):
        return False
    return all(_is_value(row[c]) or not row[c] for c in value_columns)


def _is_subheader(rows: dict[int, list[str]], position: int) -> bool:
    """Tell whether a row gives the units or descriptions of the header above it."""
    row, before = rows[position], rows.get(position - 1)
    if before is None:
        return False
    cells = [cell for cell in row if cell not in ("", "-")]
    units = [c for c in cells if _header_text.measure(c) or re.fullmatch(r"[(\[].*[)\]]", c)]
    formats = [cell for cell in cells if re.search(r"(?i)yy|jj|hh:mm", cell)]
    if _filled(before) < _filled(row) - (not before[0]) and _filled(before) < 2:
        return False
    own = [
        _header_text.key(cell)
        for cell, top in zip(row, before, strict=True)
        if cell not in ("", top)
    ]
    if len(own) > 2 and set(own) <= _DATE_AND_TIME and _hits(before, _KNOWN) > 1:
        return True
    label = _header_text.key(row[0])
    if len(cells) > 1 and label in _DESCRIPTIONS and _header_text.key(before[0]) in _KNOWN:
        return True
    if label in _UNIT_LABELS and _header_text.key(before[0]) in ("tag", "tagname", *_DESCRIPTIONS):
        return True
    if len(cells) == 1 == len(row) and not (_hits(before, _KNOWN) or re.match(r"[(\[]", cells[0])):
        return False
    if (units or formats) and 2 * (len(units) + len(formats)) >= len(cells):
        if not row[0] or label in _UNIT_LABELS:
            return True
        plausible = row[0] in (*units, *formats, "-") or _hits(before, _KNOWN) > 0
        return plausible and not _hits(row, _KNOWN - {_header_text.key(unit) for unit in units})
    return not row[0] and bool(before[0]) and any(_header_text.parse(cell)[1] for cell in cells)


def _with_subheader(headers: list[str], row: list[str]) -> list[str]:
    if _header_text.key(row[0]) in _DESCRIPTIONS:
        return headers
    joined, name = [], ""
    for header, cell in zip(headers, row, strict=True):
        # A merged header cell spans the blank ones to its right.
        name = header or (name if cell else "")
        unit = (_header_text.brackets(cell) or [cell])[-1]
        plain = unit in ("", "-", header) or _header_text.key(unit) in _UNIT_LABELS
        joined.append(name if plain else f"{name} [{unit}]")
    return joined
