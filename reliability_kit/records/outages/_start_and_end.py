"""When each outage began and ended. A row whose times cannot be right is flagged as bad."""

import re
from typing import TypeAlias

import numpy as np
import pandas as pd

from ..._cautions import GRAVE
from ..._units import HOUR
from ..._words import plural
from .._arrays import Floats
from ..columns import _hints, _usual
from ..columns._date_columns import holds_dates, hours_beside
from ..columns._period_columns import Period
from ..table import _header_text
from ..table._cells import Mask
from ..table._conversion import When, moments, rough_numbers
from ..table._header_text import mentions
from ..table._table import Table
from ._log import NO_DOWNTIME

Times: TypeAlias = pd.DatetimeIndex

_OTHER_FORMS = re.compile(r"(?i)m|mm?:ss|hh?[.,]?mm|dd?:hh.*")
METER = 2000  # hours that few outages last, and most hour meters have passed


def outage_times(
    table: Table, start: When, period: Period, derating: Mask | bool = False
) -> tuple[Times, Times]:
    """Return when each outage began and ended; an open one has no end."""
    end, duration = period.end, period.duration
    began, *rest = moments(table, [start, end] if end else [start])
    table.flag(began.isna(), start[0], "holds no start. Fill it in or remove the row.")
    ended = rest[0] if end else began + pd.to_timedelta(np.full(len(table), np.nan), unit="s")
    if end and end[0] == start[0] and end[1]:
        ended = ended.where(table.text(end[1]) != "")
        if (overnight := ended < began).any():
            ended = ended.where(~overnight, ended + pd.Timedelta(days=1))
            table.note(f"Taken to end on the next day: {plural(overnight.sum(), 'row')}.")
    for other in table.unused() if end and "end" not in table.given else ():
        if mentions(other, _hints.ACTUAL) and holds_dates(table, other, serials=False):
            doubt = f"Check column {other!r}: it is not used. If it is the true start or end,"
            table.caution("start and end", f"{doubt} name it in columns.", GRAVE)
    factor = 1.0
    if end and days_only(began, ended):
        table.note("The dates have no times of day, so outages begin and end at midnight.")
        if duration and table.unit(duration) in (None, "h"):
            ended = _ends_within_days(table, duration, began, ended)
    elif end and duration:
        factor = _compare_durations(table, duration, np.asarray((ended - began) / HOUR), derating)
    if duration and (lacking := ended.isna()).any():
        hours = np.full(len(table), np.nan)
        hours[lacking] = factor * _hours(table.part(lacking), duration)
        # Beside an empty end, SAP shows a duration of 0 for an outage that is still open.
        hours = np.where((hours == 0) & (end is not None), np.nan, hours)
        derived = began + pd.to_timedelta(np.round(hours * 3600), unit="s")
        if count := derived.notna().sum():
            table.note(f"The end is the start plus {duration!r} in {plural(count, 'row')}.")
        ended = ended.where(~lacking, derived.as_unit(ended.unit))
    if began.tz is not None and (ended < began).any():
        # In the hour that autumn repeats, an end before its start is in the second pass.
        again = ended + HOUR
        repeated = again.tz_localize(None) == ended.tz_localize(None)
        ended = ended.where(~(repeated & (ended < began)), again)
    if end and (backward := ended < began).any():
        problem = (
            "ends the outage before its start. Correct one of the two, or set timezone if the "
            "clocks went back that night."
        )
        same_day = ended.normalize() == began.normalize()
        table.flag(backward & same_day, end[1] or end[0], problem)
        table.flag(backward & ~same_day, end[0], problem)
    return began, ended


def days_only(began: Times, ended: Times) -> bool:
    """Tell whether no row gives a time of day."""
    return not any((times > times.normalize()).any() for times in (began[:1000], ended[:1000]))


def doubt_no_downtime(table: Table, blind: bool) -> None:
    """Before rows are taken to have no length, ask about a column that could give it."""
    free = [h for h in table.unused() if not _hints.no_amount(h)]
    free = [h for h in free if not mentions(h, _hints.BOOKKEEPING) or h in table.named(_usual.END)]
    free = [h for h in free if not _is_serial(table, h)]
    dates = [h for h in free if holds_dates(table, h, serials=False)]
    kinds = ("numbers", "times", "flags") if blind else ("numbers", "times")
    could = dates + [h for h in free if table.profile(h).holds in kinds]
    if could and {"end", "duration"}.isdisjoint(table.given):
        table.ask(
            f"{table.name} has no end column, unless it is {' or '.join(map(repr, could))}. "
            "Name it with columns={'end': 'header'}, or the hours of each outage with "
            "columns={'duration': 'header'}. For failures with no downtime, set "
            "columns={'end': None}.",
            columns={"end" if dates else "duration": "?"},
        )
    table.caution(
        NO_DOWNTIME,
        "The rows have no end or duration: each is a failure that took no time, and those of one "
        "unit at one time are one failure. So the log tells nothing of downtime or availability.",
        GRAVE,
    )


def _is_serial(table: Table, header: str) -> bool:
    """Order numbers are all long and of one length, as durations are not."""
    texts = table.profile(header).texts
    return all(map(str.isdecimal, texts)) and min(map(len, texts)) == max(map(len, texts)) > 5


def _stated_hours(table: Table, duration: str) -> Floats:
    stated, factors = rough_numbers(table, duration, "h"), hours_beside(table, duration)
    return stated if factors is None else stated * factors


def _compare_durations(table: Table, duration: str, hours: Floats, derating: Mask | bool) -> float:
    """Point to durations that are not the end minus the start; return their measure in hours."""
    stated, factor = _stated_hours(table, duration), 1.0
    for other in (1 / 60, 1 / 3600, 24) if table.unit(duration) is None else ():
        if np.isclose(stated * other, hours, rtol=0.05).sum() > 0.5 * np.sum(hours >= 0):
            stated, factor = stated * other, other
            break
    # An hour's grace covers rounding and a change of the clocks.
    off = (stated > 0) & (np.abs(stated - hours) > 1.01 + 0.05 * hours)
    off &= ~((stated < hours) & derating)  # its hours may be equivalent ones, or leave out stops
    if _header_text.parse(duration)[1] not in (None, ("h", 1), ("h", 1 / 60)):
        off &= np.abs(stated - hours) > 24
    if off.any():
        table.caution(
            "duration",
            f"Check {table.ledger.named(table.rows[off])}: {duration!r} differs from the end "
            "minus the start, which is what is used.",
        )
    return factor


def _ends_within_days(table: Table, duration: str, began: Times, ended: Times) -> Times:
    """Where the dates give days alone, take the hours from a duration that agrees with them."""
    hours = _stated_hours(table, duration)
    fits = (hours > 0) & (np.abs(hours - np.asarray((ended - began) / HOUR)) <= 24)
    if fits.any():
        table.note(f"But {duration!r} gives the hours in {plural(fits.sum(), 'row')}.")
    lengths = pd.to_timedelta(np.round(np.where(fits, hours, 0) * 3600), unit="s")
    return ended.where(~fits, (began + lengths).as_unit(ended.unit))


def _hours(table: Table, duration: str) -> Floats:
    if any(map(_OTHER_FORMS.fullmatch, _header_text.brackets(duration))):
        raise table.error(0, duration, "has an unclear unit. Use (h), (min) or (hh:mm).")
    hours = table.numbers(duration, "h", blank=True)
    if (factors := hours_beside(table, duration)) is not None:
        hours = hours * factors
    elif table.unit(duration) is None:
        table.note(f"Column {duration!r} is taken to be in hours.")
    vague = duration not in table.named(_usual.DURATION) or _header_text.measure(duration)
    if vague and "duration" not in table.given and np.mean(hours > METER) > 0.5:
        problem = (
            f"may be an hour meter. Set columns={{'age': {duration!r}}} if it is, or "
            f"columns={{'duration': {duration!r}}} if it is the length of the outage."
        )
        doubt = table.error(int(np.argmax(hours > METER)), duration, problem)
        table.ask(str(doubt), columns={"duration": "?"})
    bad = (hours < 0) | (hours > 1e6)
    table.flag(bad, duration, "cannot be the length of an outage. Correct it.")
    return np.where(bad, np.nan, hours)
