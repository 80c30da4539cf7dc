"""From a table to an outage log: choose the columns, read the rows, check the whole."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._cautions import SLIGHT, Caution
from ..._units import YEAR
from ..._words import listing, percent, plural, rough
from ..columns import _usual
from ..columns._gads_columns import event_codes, is_marked
from ..columns._unit_names import Rename, unit_names
from ..columns._unused import account_for_columns, groups_rows, used_as
from ..columns._word_columns import Units, chosen_units, coded, labels, spelling_key
from ..table._cells import Texts, each
from ..table._conversion import rough_hours
from ..table._table import BAD_ROWS, Table
from ._cause_codes import cause_codes, one_spelling
from ._causes import Causes, numbered_causes, read_causes
from ._depths import Capacity, given_capacity, with_depths
from ._deratings import sized
from ._events import Marks, resolved
from ._gads import retired_for_good, with_extensions
from ._kinds import Meaning, doubt_all_forced, failed_starts, kind_meaning, read_kinds
from ._log import OutageLog
from ._outside_control import OutsideControl, outside_rows
from ._overlaps import FORCED, INACTIVE, RESERVE, STRIDE, Ints, Spans, seconds
from ._repeats import REPLACED, joined_at_cuts, open_copies
from ._roles import Columns, choose_columns, nothing_left
from ._sites import read_names, read_sites
from ._slips import check_names, check_overlaps, flag_mistyped_years
from ._start_and_end import days_only, doubt_no_downtime, outage_times
from ._states import until_next_row
from ._window import windows


class LogOptions(NamedTuple):
    """The options of `read_outages` that are about the log, and not about its file."""

    start: Any = None
    end: Any = None
    unit_column: str | None = None
    kinds: Mapping[str, str] | None = None
    units: Units = None
    capacity: Capacity = None
    rename: Rename = None
    causes: Causes = None
    outside_control: OutsideControl = None


def log_from(table: Table, options: LogOptions) -> OutageLog:
    """Build the log of a table."""
    table.check_roles(_usual.ROLES)
    columns = choose_columns(
        table, options.unit_column, options.kinds, options.capacity is not None
    )
    rows = _read_rows(table, columns, options)
    sites = {} if rows.empty else read_sites(table, columns.unit, rows["unit"].to_numpy(object))
    names = {} if rows.empty else read_names(table, rows["unit"].to_numpy(object))
    account_for_columns(table)
    if columns.period.blind and not table.account.questions:
        _doubt_blind_reading(table, columns)
    if rows.empty:
        raise nothing_left(table)
    log = _assemble(table, rows, columns, options)
    meaning = kind_meaning(options.kinds, bool(columns.gads))
    notes = (_with_hours_at_stake(note, log, columns, meaning) for note in log.notes)
    return replace(log, notes=tuple(notes), _sites=sites, _names=names)


def _doubt_blind_reading(table: Table, columns: Columns) -> None:
    confirmed = columns.kind or bool(used_as(table, "duration"))
    confirmed = confirmed or all(columns.sizes[1:4])  # MW that add up are those of outages
    if columns.period.end and not confirmed:
        pair = f"{columns.start[0]!r} and {columns.period.end[0]!r}"
        doubt = f"Only their order says that {pair} are the start and the end of outages."
        table.caution("start and end", doubt, SLIGHT)
    if free := list(filter(groups_rows(table), table.unused())):
        table.caution(
            "unused column",
            f"Not used, as nothing says what it holds: {listing(map(repr, free))}. If it gives the "
            "site, a status or a cause, name it in columns.",
            SLIGHT,
        )


def _read_rows(table: Table, columns: Columns, options: LogOptions) -> pd.DataFrame:
    """Return what each row that the table keeps says: its unit, times, kind, size and cause."""
    period, running, every, gads = columns.period, columns.running, table.rows, columns.gads
    if running is not None:
        began = outage_times(table, columns.start, period)[0]
        following = until_next_row(table, began, unit_names(table, columns.unit, options.rename))
        table.skip(running, "a return to service")
    found = read_kinds(table, columns.kind, options.kinds, bool(gads))
    table.skip(found == "ignore", "of a kind that is no outage")
    found = found[found != "ignore"]
    if not len(table):
        return pd.DataFrame()
    units = unit_names(table, columns.unit, options.rename)
    derating = each(found, lambda kind: "derating" in kind, bool)
    began, ended = outage_times(table, columns.start, period, derating)
    if running is not None:
        ended = following[np.isin(every, table.rows)]
    start, end = (seconds(times) / 3600 for times in (began, ended))
    start[began.isna()], end[ended.isna()] = np.nan, np.nan
    if gads:
        found = with_extensions(table, found, units, began, ended)
    depths = with_depths(
        table,
        found,
        columns.kind,
        units,
        columns.sizes,
        options.capacity,
        blind=period.blind,
        gads=bool(gads),
    )
    kind = depths.kind
    causes = _read_causes(table, columns, options, kind)
    doubt_all_forced(table, end - start, period.blind)
    if running is None and not (period.end or period.duration):
        doubt_no_downtime(table, period.blind)
        ended = began
    assumed = [side for side in ("start", "end") if getattr(options, side) is None]
    dates = (columns.start[0], period.end[0] if period.end else period.duration or "")
    flag_mistyped_years(table, start, end, kind == FORCED, dates, assumed)
    rows = pd.DataFrame({"unit": units, "start": began, "end": ended, **depths._asdict(), **causes})
    rows["failed start"] = failed_starts(table, columns.kind) & (kind == FORCED)
    if gads:
        number = table.text(gads.number) if gads.number else np.full(len(table), "", dtype=object)
        rows["number"] = np.where(number == "", -1, pd.factorize(number)[0])
        rows["dominant"] = is_marked(table, gads.dominant) if gads.dominant else False
        retired = (event_codes(table, gads.kind) == "RU") & (kind == INACTIVE)
        rows["end"] = retired_for_good(table, rows, retired)
    return rows[table.set_aside()]


def _read_causes(table: Table, columns: Columns, options: LogOptions, kind: Ints) -> dict[str, Any]:
    cause = read_causes(table, columns.cause, options.causes, kind == FORCED)
    code = cause_codes(table, columns.code)
    if columns.code and columns.code == columns.cause and not options.causes:
        cause = one_spelling(cause, code)
    ungrouped = [labels(table, columns.cause)] if columns.cause and options.causes else []
    losing = ~np.isin(kind, (RESERVE, INACTIVE))
    outside = outside_rows(table, options.outside_control, code, [cause, *ungrouped], losing)
    return {"cause": cause, "code": code, "outside": outside}


def _assemble(
    table: Table, frame: pd.DataFrame, columns: Columns, options: LogOptions
) -> OutageLog:
    codes, known = _numbered_units(table, frame["unit"].to_numpy(object), options)
    check_names(table, known)
    part, causes = numbered_causes(frame[["cause", "code", "outside"]])
    began, ended = (pd.DatetimeIndex(frame[side]) for side in ("start", "end"))
    kind, depth, axis = frame["kind"].to_numpy(), frame["depth"].to_numpy(), codes * STRIDE
    rows = Spans(axis + seconds(began), axis + seconds(ended), kind, depth, part, table.rows)
    if columns.period.end or columns.period.duration:
        by_day = bool(columns.period.end) and days_only(began, ended)
        rows = joined_at_cuts(table, rows, ended, by_day)
    marks = Marks(
        table.rows[frame["dominant"]] if columns.gads else None,
        table.rows[frame["failed start"]] if columns.gads or frame["failed start"].any() else None,
    )
    kept = ~open_copies(table, rows)
    table.skip(~kept, REPLACED)
    rows, times = rows.take(kept), (began[kept], ended[kept])
    sure = options.unit_column is not None or "unit" in table.given
    check_overlaps(table, rows, rows.is_open, next(iter(columns.unit[::-1]), None), sure)
    given = {"start": options.start, "end": options.end}
    bounds, holes = windows(table, known, codes[kept], times, rows.kind != FORCED, given)
    if columns.gads:
        traits = (frame[name].to_numpy()[kept] for name in ("left", "dominant", "number"))
        rows = sized(table, rows, *traits)
    log = resolved(table, rows, bounds, holes, chosen_units(options.units, known), causes, marks)
    return replace(log, capacity=_capacity(frame, list(log.units), options.capacity))


def _numbered_units(table: Table, names: Texts, options: LogOptions) -> tuple[Ints, list[str]]:
    """Number the units, with those that have a window of their own but no row."""
    start, end, extra = options.start, options.end, []
    if isinstance(start, Mapping) and isinstance(end, Mapping):
        present = set(map(spelling_key, set(names)))
        extra = [str(u) for u in start if u in end and spelling_key(str(u)) not in present]
    if extra:
        table.note(f"With a window but no row, taken as never out: {listing(extra)}.")
    codes, known = coded(np.concatenate([names, np.array(extra, dtype=object)]))
    return codes[: len(names)].astype(np.int64), known


def _capacity(frame: pd.DataFrame, units: list[str], given: Capacity) -> dict[str, float] | None:
    """Return each unit's usual MW, if that of every unit is known. 0 MW stands for unknown."""
    known = frame[["unit", "rated"]].dropna()
    usual = known["rated"].groupby(known["unit"]).median()
    rated = usual[usual > 0].to_dict()
    rated |= given_capacity(given, units, lenient=True)
    return {unit: rated[unit] for unit in units} if rated.keys() >= set(units) else None


def _with_hours_at_stake(note: str, log: OutageLog, columns: Columns, meaning: Meaning) -> str:
    """To the caution about bad rows, add the forced hours that they might hold."""
    if not (isinstance(note, Caution) and note.kind == BAD_ROWS):
        return note

    def cells(header: str | None) -> Any:
        return None if header is None else note.rows[f"cell: {header}"].to_numpy(object)

    forced = np.ones(len(note.rows), dtype=bool)
    if columns.kind:
        forced = each(cells(columns.kind), lambda word: meaning(word) in ("forced", None), bool)
    known, more = log.forced_outages["hours"], "No forced outage is among these."
    if forced.any():
        more = f"That may leave out {plural(forced.sum(), 'failure')}"
        if known.sum() > 0:
            start, end = columns.start, columns.period.end or columns.start
            hours = rough_hours(*map(cells, end)) - rough_hours(*map(cells, start))
            # Where a row's own dates give no length, the log's mean stands in.
            total = np.where((hours > 0) & (hours < YEAR), hours, known.mean())[forced].sum()
            share = percent(total / known.sum())
            more += f" and about {rough(total)} forced hours, which would add {share} to the log's"
        more += "."
    return Caution(f"{note} {more}", note.kind, note.weight, note.rows, note.units)
