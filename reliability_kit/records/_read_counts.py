"""Failures counted by interval of age, or by calendar year or month."""

import re

import numpy as np
import pandas as pd

from .._cautions import GRAVE
from .._errors import DataError
from .._units import HOUR
from .._words import listing
from ._arrays import Floats
from ._history import FailureCounts
from ._settle import refuse_options
from ._several_tables import origin_of
from .columns import _hints, _usual
from .columns._age_columns import count_header, lone_column, numeric_column, read_counts, read_times
from .columns._calendar_column import calendar_periods
from .columns._date_columns import holds_dates, holds_numbers
from .columns._unit_column import unit_header
from .columns._unit_names import keep_units
from .columns._unused import account_for_columns, used_as
from .columns._word_columns import coded
from .outages._read import LogOptions
from .table._cells import each
from .table._conversion import stated_unit
from .table._header_text import mentions
from .table._numbers import to_floats
from .table._table import Table

_RANGE = re.compile(r"[(\[]?([\d.,]+)\s*(?:-|–|to|;|, )\s*([\d.,]+)[)\]]?\s*h?")


def counts_from(table: Table, options: LogOptions, clock: str | None = None) -> FailureCounts:
    """Read a table with a row for each interval."""
    idle = {"start": options.start, "end": options.end, "kinds": options.kinds}
    refuse_options(table, "a table of counts", idle)
    unit = unit_header(table, options.unit_column)
    if unit is None and options.units is not None:
        table.use("unit", unit := origin_of(table), "no column names the unit")
    units = keep_units(table, unit, options.units, options.rename)
    if len(names := coded(units)[1]) > 1:
        table.ask(f"{table.name} counts for {listing(names)}. Choose one with units.", units="?")
    header = count_header(table)
    counts = read_counts(table, header)
    place, lower, upper = _intervals(table, header)
    table.use("interval", place)
    order = np.argsort(upper, kind="stable")
    if (lower >= upper).any():
        raise table.error(lower >= upper, place, "does not end after it begins. Correct it.")
    apart = ~np.isclose(lower[order][1:], upper[order][:-1], rtol=1e-9, atol=0)
    if apart.any():
        raise table.error(
            int(order[1:][apart][0]),
            place,
            "is in an interval that does not begin where the one before ends. List every "
            "interval once, with 0 for one that had no failure.",
        )
    table.note(f"Column {header!r} counts the failures in each interval.")
    edges, counts = np.r_[lower[order][0], upper[order]], counts[order]
    if (meter := _meter(table, clock)) is not None:
        edges, counts = _in_service(table, meter, order, np.diff(edges), counts)
    account_for_columns(table)
    return FailureCounts(edges, counts, notes=table.notes)


def _meter(table: Table, clock: str | None) -> str | None:
    """Return the column of operating hours, if the ages are to be counted in them."""
    named = table.matches("age", _usual.METER)
    timed = [h for h in table.unused() if table.unit(h) == "h" and holds_numbers(table, h)]
    found = named or [h for h in timed if mentions(h, f"{_hints.RUN} *service")]
    found = [h for h in found if h not in table.account.roles]
    if clock in ("service", "operating"):
        if not found and used_as(table, "period"):
            doubt = "On the service clock, counts by calendar period need their operating hours."
            table.ask_column("age", doubt)
        return next(iter(found), None)
    timed = [h for h in timed if not mentions(h, _hints.DURATION)]
    if clock is None and (others := found or timed):
        remedy = f"To count them in {others[0]!r}, set clock to 'service'."
        table.caution("clock", f"Check the clock: the intervals set the ages. {remedy}", GRAVE)
    return None


def _in_service(
    table: Table, meter: str, order: np.ndarray, lengths: Floats, counts: Floats
) -> tuple[Floats, Floats]:
    hours = read_times(table, meter)[order]
    table.use("age", meter, "it gives each interval's operating hours")
    if (over := hours > lengths + 24).any():
        problem = (
            "is more than the interval lasts. Give the hours run in each, not a running total."
        )
        raise table.error(int(order[over][0]), meter, problem)
    if (idle := (hours == 0) & (counts > 0)).any():
        raise table.error(int(order[idle][0]), meter, "is no time in which to fail. Correct it.")
    table.note(f"But on the service clock, each interval lasts its hours in {meter!r}.")
    return np.r_[0, np.cumsum(hours[hours > 0])], counts[hours > 0]


def _intervals(table: Table, count: str | None) -> tuple[str, Floats, Floats]:
    lower, upper = (table.find("lower", _usual.LOWER), table.find("upper", _usual.UPPER))
    if lower and upper and holds_dates(table, upper, serials=False):
        table.use("period", lower)
        began, ended = table.dates(lower), table.dates(upper)
        # "1 Jan to 31 Jan" includes its last day.
        if len(table) > 1 and began.sort_values()[1] - ended.min() == pd.Timedelta(days=1):
            ended += pd.Timedelta(days=1)
        return upper, *_calendar_hours(table, began, ended)
    if lower and upper:
        table.use("lower", lower)
        return upper, read_times(table, lower), read_times(table, upper)
    if dated := calendar_periods(table, count):
        headers, periods = dated
        for header in headers:
            table.use("period", header)
        return headers[0], *_calendar_hours(table, periods.start_time, (periods + 1).start_time)
    for header in table.headers:
        if header != count and (found := _labelled(table, header)):
            return header, *found
    if lower:
        raise table.missing("upper", _usual.UPPER)
    upper = upper or numeric_column(table, "upper", (*_usual.AGE, "year", "month", "week"))
    upper = upper or lone_column(table, "upper", _usual.UPPER)
    ends = read_times(table, upper)
    table.note(f"Column {upper!r} is taken as the end of each interval; the first begins at 0.")
    return upper, np.r_[0, np.sort(ends)][np.argsort(np.argsort(ends))], ends


def _labelled(table: Table, header: str) -> tuple[Floats, Floats] | None:
    """Read intervals written as '0-20'."""
    texts = table.text(header)
    found = each(texts, _RANGE.fullmatch)
    if not all(found):
        return None
    unit = stated_unit(table, header, "h")
    ends = np.array([part for match in found for part in match.groups()], dtype=object)
    if unit is None or (table.form.decimal is None and re.search(r"[.,]\d{3}\b", " ".join(ends))):
        raise DataError(f"{table.name}: set decimal to '.' or ',' to read {listing(texts[:3])}.")
    mark = table.form.decimal or ("," if "," in "".join(ends) else ".")
    hours = to_floats(ends, mark, unit) * unit.factor
    return hours[::2], hours[1::2]


def _calendar_hours(
    table: Table, began: pd.DatetimeIndex, ended: pd.DatetimeIndex
) -> tuple[Floats, Floats]:
    table.note(f"Ages are calendar hours since {began.min():%Y-%m-%d}.")
    lower, upper = (np.asarray((t - began.min()) / HOUR) for t in (began, ended))
    return lower, upper
