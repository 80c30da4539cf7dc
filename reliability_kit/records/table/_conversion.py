"""A table's columns as numbers and dates, with the marks and orders that the whole bears out."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..._errors import DataError
from ..._words import number, plural
from .._arrays import Floats
from . import _header_text, _numbers
from ._account import UNKNOWN
from ._cells import IS_ERROR, Mask, Texts, as_text, each, is_error, is_nothing, native_numbers
from ._date_fields import DateFields, date_fields, times_of_day
from ._header_text import Measure
from ._ledger import Rows
from ._zones import place

if TYPE_CHECKING:
    from ._table import Table

When = tuple[str, str | None]  # the column of a date, and that of its time of day


def numbers(table: "Table", header: str, unit: str | None, *, blank: bool, text: bool) -> Floats:
    """Do the work of `Table.numbers`."""
    stated = stated_unit(table, header, unit)
    values = floats(table, header, stated)
    unread = ~np.isfinite(values)
    if unread.any() and not text:
        empty = np.zeros(len(table), dtype=bool)
        texts = as_text(table.cells(header)[unread], table.form.typed)
        empty[unread] = is_nothing(texts) & ~is_error(texts)
        if (words := unread & ~empty).any():
            raise table.bad(words, header, "is not a number. Correct or remove it.")
        if not blank:
            raise table.bad(empty, header, "holds no number. Fill it in or remove the row.")
    return np.where(unread, np.nan, values) * (stated.factor if stated else 1)


def rough_numbers(table: "Table", header: str, unit: str | None = None) -> Floats:
    """Return a column's numbers as evidence: no notes, no questions, and NaN where in doubt."""
    try:
        return table.trial().numbers(header, unit, text=True)
    except DataError:
        return np.full(len(table), np.nan)


def stated_unit(table: "Table", header: str, unit: str | None) -> Measure | None:
    """Return the measure of a column that is wanted in `unit`, and note a conversion."""
    stated = _header_text.parse(header)[1]
    if unit is None:
        return None
    if stated and stated.base != unit:
        raise DataError(
            f"{table.name}, column {header!r}: its unit cannot be converted to {unit}. "
            "Correct the header, or name another column."
        )
    if stated and stated.factor != 1:
        table.note(f"Column {header!r} is converted: 1 is {number(stated.factor, 4)} {unit}.")
    elif not stated and _header_text.brackets(header):
        text = f"Column {header!r} names no known unit, and is taken to be in {unit}."
        table.caution("assumed measure", text)
    return stated or Measure(unit, 1)


def floats(table: "Table", header: str, unit: Measure | None) -> Floats:
    """Return a column's numbers in its own measure, and NaN for cells that hold none."""
    cells, form = table.cells(header), table.form
    if cells.dtype.kind in "fiu":
        return cells.astype(float)
    values = native_numbers(cells) if form.typed else np.full(len(table), np.nan)
    written = np.isnan(values)
    texts = table.text(header)[written]
    plain = None if form.decimal == "," else _numbers.plain_floats(texts)
    if plain is None:
        plain = _numbers.to_floats(texts, form.decimal or _mark(table, header, written), unit)
    values[written] = plain
    return values


def _mark(table: "Table", header: str, written: Mask) -> str:
    """Decide a column's decimal mark: from itself, else from the file, else not at all."""
    texts = table.text(header)
    distinct = pd.unique(texts[written])
    marks = _numbers.decimal_marks(distinct)
    if len(marks) > 1:
        commas = each(texts, lambda text: _numbers.decimal_marks([text]) == {","}, bool)
        problem = "has a decimal comma, and other rows a decimal point. Use one throughout."
        raise table.error(commas, header, problem)
    doubtful = [] if marks else list(filter(_numbers.is_ambiguous, distinct))
    if doubtful:
        marks = _marks_elsewhere(table, distinct, doubtful)
        if len(marks) != 1:
            problem = "reads two ways. Set decimal to '.' or ',', whichever marks decimals."
            doubt = table.error(int(np.argmax(texts == doubtful[0])), header, problem)
            table.ask(str(doubt), decimal=UNKNOWN)
            return "."
    (mark,) = marks or {"."}
    if mark == "," or any("," in text for text in doubtful):
        table.note(f"Numbers have a decimal {'comma' if mark == ',' else 'point'}.")
    return mark


def _marks_elsewhere(table: "Table", distinct: Texts, doubtful: list[str]) -> set[str]:
    if any(re.fullmatch(r"[1-9]\d{3,}", text) for text in distinct):
        # A column that writes 1234 does not group its thousands.
        return {mark for mark in ".," if any(mark in text for text in doubtful)}
    heads = (table.cells(header)[:2000] for header in table.headers)
    marks = _numbers.decimal_marks(c.strip() for h in heads for c in h if isinstance(c, str))
    return marks or ({"."} if table.form.separator == "," else set())


def moments(
    table: "Table", columns: Sequence[When], *, in_order: bool = False
) -> list[pd.DatetimeIndex]:
    """Read columns of dates that share one order of day and month and one zone.

    A cell that is no date is flagged as a bad row, and comes back as missing.
    """
    fields = [(header, _fields(table, header, time)) for header, time in columns]
    month_first = _month_first(table, fields)
    walls = []
    for header, parts in fields:
        walls.append(parts.moments(month_first))
        missing = np.isnat(walls[-1])
        broken = np.zeros(len(table), dtype=bool)
        broken[missing] = is_error(table.text(header)[missing])
        table.flag(broken, header, IS_ERROR)
        if (bad := missing & ~parts.blank).any():
            order = table.form.date_order if parts.swappable[bad][0] else None
            problem = f"is not a date{f' when read {order}' if order else ''}."
            table.flag(bad, header, f"{problem} Write 2024-01-31 06:00.")
    offsets = np.concatenate([parts.offset for _, parts in fields])
    placed, notes = place(np.concatenate(walls), offsets, table.form.zone, in_order=in_order)
    for note in notes:
        table.note(note)
    return [placed[i * len(table) : (i + 1) * len(table)] for i in range(len(walls))]


def rough_hours(
    dates: Texts, times: Texts | None = None, order: str | None = None, source: Rows | None = None
) -> Floats:
    """Return dates as hours since 1970, as evidence: NaN for a cell that is no date."""
    parts = date_fields(dates)
    if times is not None:
        seconds = times_of_day(times)
        parts.seconds = np.where(np.isnan(seconds), parts.seconds, seconds)
    days, months = _proofs(parts)
    lead = np.full(len(dates), months.sum() - days.sum())
    if source is not None and source.any():  # a file that shows its own order keeps it
        own = np.bincount(source, 1.0 * months - days)[source]
        lead = np.where(own == 0, lead, own)
    walls = parts.moments(order == "month-first" if order else lead > 0)
    since = (walls - np.datetime64(0, "s")) / np.timedelta64(1, "h")
    return np.asarray(since - np.nan_to_num(parts.offset) / 3600)


def _fields(table: "Table", header: str, time: str | None) -> DateFields:
    parts = date_fields(table.text(header))
    if re.search(r"(?i)(?<![a-z])(utc|gmt)(?![a-z]|\s*[-+]\s*\d)", header):
        parts.offset[np.isnan(parts.offset)] = 0
    if time is not None:
        texts = table.text(time)
        empty, seconds = is_nothing(texts) & ~is_error(texts), times_of_day(texts)
        bad = np.isnan(seconds) & ~empty & ~parts.blank
        table.flag(bad, time, "is not a time of day. Write it as 18:30.")
        if count := (empty & ~parts.blank).sum():
            table.note(f"No time in {time!r} on {plural(count, 'row')}: midnight is assumed.")
        parts.seconds = np.where(empty | np.isnan(parts.seconds), parts.seconds, seconds)
    return parts


def _proofs(parts: DateFields) -> tuple[Mask, Mask]:
    """Tell which cells can only be day-first, and which only month-first."""
    first, second = parts.day > 12, parts.month > 12
    return parts.swappable & first & ~second, parts.swappable & second & ~first


def _month_first(table: "Table", fields: list[tuple[str, DateFields]]) -> bool | Mask:
    if not any(parts.swappable.any() for _, parts in fields):
        return False
    if table.form.date_order is None and table.ledger.sources:
        proofs = np.any([_proofs(parts) for _, parts in fields], axis=0)
        source = table.ledger.source_of(table.rows)
        days, months = (pd.Series(own).groupby(source).transform("any") for own in proofs)
        if days.any() and months.any() and (days != months).all():
            table.note("Dates are read day-first or month-first, as each file shows.")
            return months.to_numpy()
    if table.form.date_order is None:
        table.form = replace(table.form, date_order=_order(table, fields))
    table.note(f"Dates are read {table.form.date_order}.")
    return table.form.date_order == "month-first"


def _order(table: "Table", fields: list[tuple[str, DateFields]]) -> str:
    days, months = np.any([_proofs(parts) for _, parts in fields], axis=0)
    order = "month-first" if months.sum() > days.sum() else "day-first"
    rarer = days if order == "month-first" else months
    for header, parts in fields:
        doubt = parts.swappable & (parts.day != parts.month)
        doubt &= np.maximum(parts.day, parts.month) <= 12
        # One row in the other order is a slip. With more, no date that reads two ways is safe.
        if doubt.any() and (rarer.sum() > 1 or not (days | months).any()):
            settles = f"the file has both orders (see {table.ledger.named(table.rows[rarer])})"
            problem = (
                "could be day-first or month-first, and "
                f"{settles if rarer.any() else 'no other row settles it'}. "
                "Set date_order to 'day-first' or 'month-first'."
            )
            table.ask(str(table.error(int(np.argmax(doubt)), header, problem)), date_order=UNKNOWN)
            return order
    if not months.any():
        _ask_year_first(table, *fields[0])
    return order


def _ask_year_first(table: "Table", header: str, parts: DateFields) -> None:
    """Read day-first, dates such as 24-03-17 scatter over decades on nearly the same day."""
    years, days = parts.year[parts.swappable], parts.day[parts.swappable]
    if len(years) > 2 and np.ptp(years) >= max(10, 3 * np.ptp(days)):
        first = int(np.argmax(parts.swappable))
        if not re.search(r"\d{4}", table.text(header)[first]):
            problem = (
                "may begin with its year. If so, write the years in four digits; if not, set "
                "date_order to 'day-first'."
            )
            table.ask(str(table.error(first, header, problem)), date_order=UNKNOWN)
