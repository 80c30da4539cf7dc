"""When each reading was taken."""

import numpy as np
import pandas as pd

from ..._units import HOUR
from ..._words import listing
from .._arrays import Floats
from ..columns import _hints, _usual
from ..columns._date_columns import find_when, holds_dates, holds_numbers, time_beside
from ..outages._slips import far_apart
from ..table._cells import Mask
from ..table._conversion import When, moments
from ..table._header_text import mentions, stem, words
from ..table._table import Table
from ._beside import bare

_CHANGING = 0.5  # the share of distinct cells in a column that dates each reading


def time_columns(table: Table, *, serials: bool) -> When | None:
    """Return the columns that date the readings: by name, or else the first that holds dates."""
    table.account.consulted.update(("time", "time_of_day"))
    # Where each tag has its own times, twin headers call for no question.
    asking = table.trial() if _clocks(table) else table
    if named := find_when(asking, "time", _usual.TIMESTAMP, serials=serials):
        return named
    if "time" in table.given:
        return None
    first = None if table.named(_usual.AGE) else table.headers[0]
    dated = [h for h in table.headers if holds_dates(table, h, serials=h == first)]
    found = [(header, time_beside(table, header)) for header in dated]
    return next((when for when in found if _changes(table, when)), found[0] if found else None)


def own_times(table: Table, header: str, when: When) -> When:
    """Return the times of one column. Some exports give each tag times of its own, beside it."""
    clocks = _clocks(table)
    if when[0] not in dict(clocks):
        _ask_about_twins(table, when[0])
        return when
    own = _nearest(table, header, clocks)
    pairs = [(a, b) for a, b in zip(own, when, strict=True) if a and b]
    if all((table.text(a) == table.text(b)).all() for a, b in pairs):
        return when
    if "time" in table.given:
        return own if bare(own[0]) == when[0] else when
    if _alike(own[0], when[0]) or _run_out_together(table, header, own[0], when[0]):
        return own
    table.caution(
        "time column",
        f"{header!r} is dated by {when[0]!r}. If {own[0]!r} holds its times, set "
        f"columns={{'time': {own[0]!r}}}.",
    )
    return when


def dates_at(table: Table, when: When, rows: Mask) -> pd.DatetimeIndex:
    """Return the times of the readings at `rows`, and flag those that cannot be right."""
    part = table.part(rows)
    (times,) = moments(part, [when], in_order=True)
    if times.hasnans:
        raise part.bad(times.isna(), when[0], "holds no time. Fill it in or remove the row.")
    if len(times):
        _doubt_far_rows(part, when[0], elapsed_hours(times))
    return times


def longest_step(hours: Floats) -> float:
    """Return the hours for which a reading may hold before the record counts as broken off."""
    steps = np.diff(hours)
    usual = float(np.median(steps))
    regular = np.mean(np.abs(steps - usual) <= 0.05 * usual) >= 0.6
    return 1.5 * usual if regular else max(24.0, 3 * usual)


def elapsed_hours(index: pd.Index) -> Floats:
    """Return the hours since the first reading."""
    since = index - index[0]
    return np.asarray(since / HOUR if index.dtype.kind in "Mm" else since, float)


def _changes(table: Table, when: When) -> bool:
    """Tell times of readings from a date that stands on many rows, as that of an overhaul does."""
    found = table.profile(when[0])
    return bool(when[1]) or len(found.distinct) > _CHANGING * len(found.texts)


def _clocks(table: Table) -> list[When]:
    """Return the columns of times, if there are several and readings stand between them."""
    dated = [h for h in table.headers if holds_dates(table, h, serials=False)]
    dated = [h for h in dated if h == dated[0] or not mentions(h, _hints.BOOKKEEPING)]
    if len(dated) < 2:
        return []
    found = [(header, time_beside(table, header)) for header in dated]
    found = [when for when in found if _changes(table, when) or _alike(when[0], dated[0])]
    begins = np.array([table.headers.index(date) for date, _ in found])
    ends = np.array([table.headers.index(time or date) for date, time in found])
    return found if len(found) > 1 and (begins[1:] - ends[:-1] > 1).all() else []


def _nearest(table: Table, header: str, clocks: list[When]) -> When:
    place = table.headers.index
    before = sum(place(date) < place(header) for date, _ in clocks)
    first, last = place(clocks[0][0]), place(clocks[-1][1] or clocks[-1][0])
    leading, trailing = (
        any(holds_numbers(table, h) for h in side)
        for side in (table.headers[:first], table.headers[last + 1 :])
    )
    return clocks[min(before, len(clocks) - 1) if leading and not trailing else max(before - 1, 0)]


def _alike(one: str, other: str) -> bool:
    """Tell whether two headers are of one series, as 'Time 1' and 'Time 2' are."""
    return not bare(one) or bool(set(words(bare(one))) & set(words(bare(other))))


def _run_out_together(table: Table, header: str, own: str, other: str) -> bool:
    filled, dated, others = (table.text(h) != "" for h in (header, own, other))
    return bool((filled == dated).all() and (filled != others).any())


def _ask_about_twins(table: Table, date: str) -> None:
    twins = [h for h in table.headers if stem(h) == stem(date)]
    twins = [h for h in twins if h == date or holds_dates(table, h, serials=False)]
    differ = any((table.text(h) != table.text(date)).any() for h in twins if h != date)
    if differ and "time" not in table.given and not table.account.questions:
        table.ask_column("time", f"There are several time columns, {listing(map(repr, twins))}.")


def _doubt_far_rows(table: Table, header: str, hours: Floats) -> None:
    far = far_apart(hours, hours, ("start", "end"))
    if far[0] and hours.min() == 0:  # in its place, it may be a baseline taken when new
        far[0] = False
        row = table.ledger.named(table.rows[:1])
        table.caution("lone row", f"Check the year in {row}: it lies years before all the others.")
    table.flag(far, header, "lies years from all the other rows. Correct its year.")
