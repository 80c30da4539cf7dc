"""Common sense about an outage log that reads: what is plainly a slip, and what may be one."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from ..._cautions import GRAVE
from ..._units import YEAR
from ..._words import listing, number
from .._arrays import Floats
from ..table._cells import Mask
from ..table._table import Table
from ._overlaps import FORCED, Spans, merge

_LONG = 30 * 86400
_SEVERAL = re.compile(r"\s*(?:[&+,;/]|\band\b)\s*")
_FAR = 1.5 * YEAR
_NEIGHBOURS = 10


def flag_mistyped_years(
    table: Table,
    start: Floats,
    end: Floats,
    forced: Mask,
    columns: tuple[str, str],
    sides: Collection[str],
) -> None:
    """Flag rows, given in hours since 1970, that lie or reach years beyond all the others.

    `sides` are those of the window that the rows decide. A forced outage matters beyond them too.
    """
    problem = "lies years from all the other rows. Correct its year, or set start and end."
    table.flag(far_apart(start, np.fmax(start, end), sides), columns[0], problem)
    # A wrong year in one of the two dates leaves a whole number of years and a short outage.
    years, rest = np.divmod(np.nan_to_num(end - start) + 24, YEAR)
    odd = ((years >= 2) & (rest < 45 * 24)) | ((years >= 20) & (start < 2 * YEAR))
    if not odd.any() or odd.sum() > max(1, 0.1 * len(start)) or np.isnan(start[~odd]).all():
        return
    first, last = np.nanmin(start[~odd]), np.nanmax(np.fmax(start, end)[~odd])
    # The last day of a far year stands for "until further notice".
    notice = np.isin(pd.to_datetime(np.where(odd, end, 0), unit="h").day_of_year, (1, 365, 366))
    notice |= pd.Series(end).duplicated(keep=False).to_numpy()  # no slip is made twice
    problem = "makes the outage last years. Correct its year."
    table.flag(odd & (start < first - _FAR) & (forced | ("start" in sides)), columns[0], problem)
    table.flag(
        odd & (end > last + _FAR) & ~notice & (forced | ("end" in sides)), columns[1], problem
    )


def far_apart(start: Floats, end: Floats, sides: Collection[str]) -> Mask:
    """Tell which few rows lie beyond a gap that the pace of the rows next to it cannot explain."""
    order = np.argsort(start)[: np.sum(~np.isnan(start))]
    starts, size = start[order], len(order)
    gaps = starts[1:] - np.maximum.accumulate(end[order])[:-1]
    far = np.zeros(len(start), dtype=bool)
    for before in np.flatnonzero(gaps >= _FAR) + 1:
        early = 2 * before < size
        few, near = (
            (order[:before], starts[before:]) if early else (order[before:], starts[:before])
        )
        near = near[:_NEIGHBOURS] if early else near[-_NEIGHBOURS:]
        span, gap = np.ptp(near), gaps[before - 1]
        chance = (span / (span + gap)) ** (len(near) - 1)
        lone = len(few) <= max(1, min(size // 5, 3), size // 100)
        unlikely = chance < 1e-3 or (len(near) > 1 and gap > max(10 * YEAR, 5 * span))
        far[few] |= lone and unlikely and ("start" if early else "end") in sides
    return far


def check_names(table: Table, names: Collection[str]) -> None:
    """Point to a name that is a list of units."""
    known = set(names)
    if odd := [name for name in names if len(known.intersection(_SEVERAL.split(name))) > 1]:
        table.caution(
            "unit",
            f"Check the names {listing(map(repr, odd))}: each counts as a unit of its own. Give "
            "every row one unit.",
        )


def check_overlaps(table: Table, rows: Spans, is_open: Mask, unit: str | None, sure: bool) -> None:
    """Doubt a reading in which long forced outages swallow others.

    `unit` is the column of units, and `sure` says that the user has chosen it.
    """
    rows = rows.take((rows.kind == FORCED) & ~is_open)
    if not len(rows.start):
        return
    rows = rows.take(np.argsort(rows.start, kind="stable"))  # searches in order are quicker
    merged, starts = merge(rows), pd.Index(rows.start)
    lengths = merged.end - merged.start
    within = np.searchsorted(merged.start, rows.start, "right") - 1
    # A row that begins with an outage, or as the last one ends, is a copy or a piece of it.
    swallowed = (rows.start != merged.start[within]) & ~starts.isin(rows.end)
    if unit:  # several jobs on one machine overlap, but are as long as its outage
        swallowed &= 5 * (rows.end - rows.start) < lengths[within]
    count, size = swallowed.sum(), starts.nunique()
    if 2 * count > size >= (20 if unit else 5) and not (sure or table.account.questions):
        taken = f"With the units of {unit!r}" if unit else "Taken as one unit"
        table.ask(
            f"{taken}, {count:,} of {size:,} forced rows begin during another, and would not "
            "count. If a column tells the machines apart, set unit_column to it. If these rows "
            "are right as they are, set "
            + (f"unit_column to {unit!r}." if unit else "columns={'unit': None}."),
            unit_column="?",
        )
    short = 50 * (rows.end - rows.start) < lengths[within]
    inside = np.bincount(within[short], minlength=len(lengths))
    if (odd := (lengths >= _LONG) & (inside >= 3)).any():
        table.caution(
            "long outage",
            f"Check {table.ledger.named(np.sort(merged.row[odd]))}: a forced outage that begins "
            f"there lasts up to {number(lengths[odd].max() / 86400, 2)} days, with several short "
            "ones inside. If a date is mistyped, the downtime is far too high and failures are "
            "lost.",
            GRAVE,
        )


def check_open_rows(
    table: Table, rows: Spans, is_open: Mask, units: np.ndarray, full: Mask
) -> None:
    """Point to an open outage after which its unit has other events."""
    if not is_open.any():
        return
    table.note(f"Still open, so run to the window's end: {table.ledger.named(rows.row[is_open])}.")
    latest = pd.Series(rows.start).groupby(units).transform("max").to_numpy()
    if (stale := is_open & full & (rows.start < latest)).any():
        table.caution(
            "open outage",
            f"Check {table.ledger.named(rows.row[stale])}: open, although the unit has later "
            "events. If the end was merely not entered, the downtime is far too high.",
            GRAVE,
        )
