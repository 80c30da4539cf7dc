"""Rows that are one outage: cut in two by the calendar, or exported twice."""

import numpy as np
import pandas as pd

from ..._words import plural
from ..table._cells import Mask
from ..table._origins import FILE
from ..table._table import Table
from ._overlaps import DERATINGS, KINDS, STRIDE, Spans, unit_of

REPLACED = "a later or closed copy stands for it"
_DAY, _QUARTER, _MINUTE = 86400, 900, 60


def joined_at_cuts(table: Table, rows: Spans, ended: pd.DatetimeIndex, days_only: bool) -> Spans:
    """Run a row on to the next of its kind, where it stops at 23:59 or on a month's last day."""
    wall = ended.tz_localize(None).to_numpy().astype("M8[s]")
    short = -wall.astype(np.int64) % _QUARTER  # in UTC, midnight can fall on any quarter
    cut = ended.notna() & (short <= _MINUTE) & ((short > 0) | (ended == ended.normalize()))
    if days_only:
        cut, short = ended.is_month_end, short + _DAY
    if not cut.any():
        return rows
    lane = (unit_of(rows.start) * (len(KINDS) - 1) + rows.kind) * STRIDE  # an axis for each kind
    starts = np.append(np.sort(rows.start + lane), np.iinfo(np.int64).max)
    turn = (rows.end + lane + short)[cut]
    following = starts[np.searchsorted(starts, turn)]
    end = rows.end.copy()
    end[cut] = np.where(following <= turn + _MINUTE, following - lane[cut], end[cut])
    if count := (end != rows.end).sum():
        table.note(
            f"Cut at the end of an hour or a day, and joined to the next: {plural(count, 'row')}."
        )
    return rows._replace(end=end)


def exported_again(table: Table, outage: pd.DataFrame) -> Mask:
    """Tell which rows a later file gives anew; `outage` has their unit, start, end and kind."""
    file = pd.Series(pd.factorize(table.text(FILE))[0])
    # An export is as new as its latest row. An open copy says less than a closed one.
    newness = outage["start"].groupby(file).transform("max") + file * 1e-6
    offered = newness.where(outage["end"].notna())
    stale = newness < offered.groupby([outage[key] for key in ("unit", "start", "kind")]).transform(
        "max"
    )
    # A changed kind is the same outage, unless the files are split by kind.
    newest = offered.groupby([outage[key] for key in ("unit", "start", "end")]).transform("max")
    kinds = set(zip(newness, outage["kind"], strict=True))
    known = [pair in kinds for pair in zip(newest, outage["kind"], strict=True)]
    return np.asarray(stale | ((newness < newest) & np.array(known)))


def open_copies(table: Table, rows: Spans) -> Mask:
    """Tell which rows are the open copy of a closed one."""
    if not (is_open := rows.is_open).any():
        return is_open
    # Within one export, rows that begin together may be two jobs, unless their cause is one too.
    cause = rows.subsystem * (not table.ledger.sources)
    outage = [rows.start, rows.kind, rows.depth * np.isin(rows.kind, DERATINGS), cause]
    return np.asarray(is_open & ~pd.Series(is_open).groupby(outage).transform("all"))
