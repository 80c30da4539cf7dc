"""From the rows of an outage log, on one axis of time, to its tidy events."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._errors import DataError
from ..._words import listing, plural
from ..table._cells import Mask
from ..table._table import Table
from ._coverage import measured
from ._deratings import added_up
from ._log import OutageLog, inactive_at_end, is_kind, of_units, window_lengths
from ._overlaps import (
    DERATINGS,
    EXCUSED,
    FORCED,
    INACTIVE,
    KINDS,
    OFF_RECORD,
    RESERVE,
    STRIDE,
    UNRECORDED,
    Ints,
    Spans,
    covers,
    full_outages,
    join,
    merge,
    outside,
    seconds,
    unit_of,
)
from ._slips import check_open_rows
from ._window import silences

_NAMES = pd.Index([*KINDS, UNRECORDED, EXCUSED])


class Marks(NamedTuple):
    """Rows of the file, by their number. None says that the log has no such marks."""

    dominant: Ints | None  # there are such marks in a GADS log alone, where deratings add up
    failed_starts: Ints | None


def resolved(
    table: Table,
    rows: Spans,
    bounds: pd.DataFrame,
    holes: pd.DataFrame,
    wanted: list[str],
    causes: pd.DataFrame,
    marks: Marks,
) -> OutageLog:
    """Settle the overlaps, cut the rows to the windows, and account for each."""

    def without(rows: Spans, where: Any, reason: str) -> Spans:
        table.skip(where, reason)
        return rows.take(~where) if where.any() else rows

    rows = without(rows, ~bounds.index.isin(wanted)[unit_of(rows.start)], "of another unit")
    rows = without(rows, np.isin(rows.kind, DERATINGS) & (rows.depth == 0), "no capacity lost")
    rows = without(rows, (rows.kind != FORCED) & (rows.start == rows.end), "no duration")
    # Rows before the window still decide which outage began first.
    merged = {kind: merge(rows.take(rows.kind == kind)) for kind in (*range(RESERVE + 1), INACTIVE)}
    reserve, inactive = merged[RESERVE], merged[INACTIVE]
    outages = _while_active(
        full_outages(join(*(merged[kind] for kind in range(RESERVE)))), inactive
    )
    stops = join(outages, inactive)
    idle = join(inactive, outside(reserve, stops, reserve))
    idle = join(idle, _unrecorded(holes[holes["unit"].isin(wanted)], bounds))

    def log_of(rows: Spans, outages: Spans) -> tuple[OutageLog, Spans]:
        # To a derating, an excused outage is like reserve: available, but not in service.
        excused = outages.kind == _NAMES.get_loc(EXCUSED)
        hiding = join(outages.take(~excused), inactive)
        waiting = merge(join(reserve, outages.take(excused)))
        spans = join(outages, idle, _deratings(rows, hiding, waiting, marks.dominant))
        events = _events(spans, bounds, causes, waiting)
        failed = None
        if marks.failed_starts is not None:
            starts = _attempts(rows.take(np.isin(rows.row, marks.failed_starts)))
            failed = _events(starts.take(~covers(inactive, starts.start)), bounds, causes, reserve)
        return OutageLog(events, bounds, pd.DataFrame(), (), _failed_starts=failed), spans

    log, spans = log_of(rows, outages)
    own = None
    if (excused := causes["outside"].to_numpy()[rows.subsystem]).any():
        kept = rows.take(~excused)
        own = log_of(kept, _within_control(kept, outages, inactive))[0]
    rows = without(rows, ~_in_window(rows, bounds), "outside the window")
    spans = spans.take(_in_window(spans, bounds))
    _account(table, rows, join(*merged.values()), outages, spans, marks.dominant is not None)
    if (wanted := _ever_active(table, log, wanted)) != list(log.units):
        log = of_units(log, log.windows.loc[wanted])
    read = (measured(note, log.events, log.windows) for note in table.notes)
    notes = (*read, *_remarks(log), *silences(log.events, log.windows))
    return replace(log, rows=table.ledger.to_frame(), notes=notes, _own=own)


def _in_window(spans: Spans, bounds: pd.DataFrame) -> Mask:
    opens, closes = _edges(spans, bounds)
    return (spans.start < closes) & ((spans.end > opens) | (spans.start >= opens))


def _edges(spans: Spans, bounds: pd.DataFrame) -> tuple[Ints, Ints]:
    unit = unit_of(spans.start)
    opens, closes = (unit * STRIDE + seconds(bounds[side])[unit] for side in ("start", "end"))
    return opens, closes


def _while_active(outages: Spans, inactive: Spans) -> Spans:
    if not len(inactive.row):
        return outages
    instants = outages.take((outages.start == outages.end) & ~covers(inactive, outages.start))
    return join(outside(outages, inactive, inactive), instants)


def _attempts(rows: Spans) -> Spans:
    """Keep the failed starts that are no copy or piece of an earlier one with the same cause."""
    rows = rows.take(np.argsort(rows.start, kind="stable"))
    reach = pd.Series(rows.end).groupby(rows.subsystem).cummax()
    earlier = reach.groupby(rows.subsystem).shift(fill_value=-STRIDE).to_numpy()
    return rows.take((rows.start > earlier) & ~pd.Index(rows.start).duplicated())


def _deratings(rows: Spans, stops: Spans, reserve: Spans, dominant: Ints | None) -> Spans:
    rows = rows.take(np.isin(rows.kind, DERATINGS))
    if dominant is None:
        return outside(rows, stops, reserve)
    return added_up(rows, np.isin(rows.row, dominant), stops, reserve)


def _within_control(own: Spans, outages: Spans, inactive: Spans) -> Spans:
    """Return the outages that the rows `own` make, and the rest of `outages` as excused."""
    merged = (merge(own.take(own.kind == kind)) for kind in range(RESERVE))
    kept = _while_active(full_outages(join(*merged)), inactive)
    rest = outside(outages, kept, inactive)
    return join(kept, rest._replace(kind=np.full(len(rest.row), _NAMES.get_loc(EXCUSED))))


def _unrecorded(holes: pd.DataFrame, bounds: pd.DataFrame) -> Spans:
    axis, none = bounds.index.get_indexer(holes["unit"]) * STRIDE, np.zeros(len(holes), np.int64)
    start, end = (axis + seconds(holes[side]) for side in ("start", "end"))
    return Spans(start, end, none + len(KINDS), np.zeros(len(holes)), none - 1, none)


def _account(
    table: Table, rows: Spans, merged: Spans, outages: Spans, spans: Spans, gads: bool
) -> None:
    """Give a reason for each row that opens no event of its own."""
    if np.isin(rows.kind, DERATINGS).any():
        table.note(
            "The kinds are GADS codes, so deratings that overlap add up, unless one is dominant."
            if gads
            else "Of deratings that overlap, the deepest applies, as this is no GADS log."
        )
    spare = rows.take(~np.isin(rows.row, spans.row))
    ledger = table.ledger
    ledger.mark(spare.row, "merged", "overridden by an outage or a deeper derating")
    derating = np.isin(spare.kind, DERATINGS)
    if gads:
        reason = "added to a deeper derating, or hidden by an outage or a dominant one"
        ledger.mark(spare.row[derating], "merged", reason)
    joined = ~derating & ~np.isin(spare.row, merged.row)
    ledger.mark(spare.row[joined], "merged", "touches or overlaps a row of its kind")
    other = merge(outages.take(outages.kind != FORCED))
    spare = spare.take(spare.kind == FORCED)
    same = np.searchsorted(other.end, spare.start, "right") == np.searchsorted(other.end, spare.end)
    inside = covers(other, spare.start) & same
    ledger.mark(spare.row[inside], "merged", "forced inside an earlier outage, so no failure")
    alike = rows.take(pd.Index(rows.start).duplicated(keep=False))
    twice = pd.DataFrame(dict(enumerate(alike[:5]))).duplicated().to_numpy()
    twice = twice & ~(gads & np.isin(alike.kind, DERATINGS))
    ledger.mark(alike.row[twice & ~np.isin(alike.row, spans.row)], "merged", "duplicate")
    is_open = rows.is_open & (rows.kind != INACTIVE)
    check_open_rows(table, rows, is_open, unit_of(rows.start), rows.kind <= RESERVE)


def _events(
    spans: Spans, bounds: pd.DataFrame, causes: pd.DataFrame, reserve: Spans
) -> pd.DataFrame:
    spans = spans.take(_in_window(spans, bounds))
    unit, (opens, closes) = unit_of(spans.start), _edges(spans, bounds)
    start, end = np.maximum(spans.start, opens), np.minimum(spans.end, closes)
    zone = bounds["start"].dt.tz

    def dates(moments: Ints) -> pd.DatetimeIndex:
        index = pd.DatetimeIndex((moments - unit * STRIDE).astype("M8[s]")).as_unit("us")
        return index if zone is None else index.tz_localize("UTC").tz_convert(zone)

    def named(column: str) -> pd.Index:
        return pd.Index(causes[column]).take(spans.subsystem)

    return pd.DataFrame(
        {
            "unit": bounds.index.take(unit),
            "start": dates(start),
            "end": dates(end),
            "hours": (end - start) / 3600,
            "kind": _NAMES.take(spans.kind),
            "derate": spans.depth,
            "subsystem": named("subsystem"),
            "failure": (spans.kind == FORCED) & (spans.start == start),
            "open": spans.end > end,
            "in_reserve": np.isin(spans.kind, DERATINGS) & covers(reserve, spans.start),
            **{column: named(column) for column in ("system", "part") if column in causes},
        }
    )


def _ever_active(table: Table, log: OutageLog, wanted: list[str]) -> list[str]:
    """Return the wanted units, but for those with no hour in their period."""
    events = log.events
    if not len(asleep := events[is_kind(log, KINDS[INACTIVE])]):
        return wanted
    table.note(
        f"Inactive for {plural(round(asleep['hours'].sum()), 'hour')}, which are no part of the "
        f"period: {listing(asleep['unit'].unique())}."
    )
    off = events[is_kind(log, *OFF_RECORD)]
    off = (off["end"] - off["start"]).groupby(off["unit"]).sum()
    never = off.index[off >= window_lengths(log)[off.index]]
    if len(never) == len(wanted):
        raise DataError(f"{table.name}: every unit is inactive throughout. Check start and end.")
    if len(never):
        table.note(f"Inactive throughout, and left out: {listing(never)}.")
    if still := [unit for unit in inactive_at_end(log) if unit not in never]:
        table.caution(
            "inactive",
            f"Inactive when the log ends: {listing(still)}. Such a unit is not forecast, nor "
            "counted as capacity; its past counts in the indices.",
        )
    return [unit for unit in wanted if unit not in never]


def _remarks(log: OutageLog) -> list[str]:
    notes, events = [], log.events
    if carried := (is_kind(log, "forced") & ~events["failure"]).sum():
        notes.append(
            f"{plural(carried, 'forced outage')} began before the window: the hours inside it "
            "count, the failure does not."
        )
    if instant := (events["hours"] == 0).sum():
        notes.append(f"Counted as failures with no downtime: {plural(instant, 'forced outage')}.")
    if not events["failure"].any():
        notes.append("The window holds no failure.")
    return notes
