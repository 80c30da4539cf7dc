"""Lives from the dates on which parts were fitted and removed."""

from itertools import permutations
from typing import TypeAlias

import numpy as np
import pandas as pd

from .._cautions import GRAVE
from .._units import HOUR
from .._words import listing, plural
from ._arrays import Floats
from ._life_tables import Ages, by_event, from_times, life_column
from ._settle import refuse_options
from ._several_tables import skip_repeats
from .columns import _hints, _usual
from .columns._age_columns import doubt_column, read_times, spare_numbers, time_unit
from .columns._date_columns import holds_dates, hours_of, time_beside
from .columns._event_column import BEFORE, FAILURE, SUSPENSION, event_header, read_events
from .outages._read import LogOptions
from .table._cells import Texts
from .table._conversion import When, moments, rough_numbers
from .table._header_text import measure, mentions
from .table._table import Table
from .table._zones import moment

Dates: TypeAlias = pd.DatetimeIndex

_SLACK = 48  # hours by which two bare dates may understate the time between them
# Shares of the time between the dates: a standby set runs the first, and a peaking unit the second.
_LEAST_RUN, _USUAL_RUN = 0.002, 0.02
_MANY_OVER = 0.3  # of the rows with more hours than their dates allow
_IN_STEP = 0.7  # the correlation of running hours with calendar hours
_FEW_PARTS = 5  # below which a correlation shows nothing


def from_dates(table: Table, fitted: When, removed: When, options: LogOptions) -> Ages:
    """Read when each part was fitted and removed. Its running hours, if given, are its life."""
    if not removed[0] and not life_column(table, "up"):
        raise table.missing("removed", _usual.REMOVED)
    for role, when in (("installed", fitted), ("removed", removed)):
        for column in filter(None, when):
            table.use(role, column)
    if not removed[0]:
        refuse_options(table, "a table of lives", {"start": options.start, "end": options.end})
        return from_times(table, options.kinds, "up")
    skip_repeats(table, fitted[0])
    between = hours_of(table, removed) - hours_of(table, fitted)
    meters = _meters(table, between)
    header = meters[1] if meters else _running_hours(table, between)
    table.use("life", header, "it counts what each part ran")
    began, ended, events = _endings(table, fitted, removed, header, options)
    opens, closes = (
        None if date is None else moment(name, date, began.tz, table.form.date_order)
        for name, date in (("start", options.start), ("end", options.end))
    )
    if header is None:
        closes = _closing_date(table, (fitted[0], removed[0]), began, ended, closes)
        table.note(f"Lives are calendar hours from {fitted[0]!r} to {removed[0]!r}.")
        return _in_window(table, removed[0], began, ended, events, (opens, closes))
    early = options.end if closes and (ended > closes).any() else None
    refuse_options(table, f"lives in {header!r}", {"start": options.start, "end": early})
    times = read_times(table, header) - (read_times(table, meters[0]) if meters else 0)
    over = np.mean(times > np.asarray((ended - began) / HOUR) + _SLACK) > _MANY_OVER
    if over and time_unit(table, header) == "h" and not table.given.get("life"):
        doubt = f"{header!r} exceeds the hours between the dates, so it may be an hour meter."
        table.ask_column("life", doubt, optional=True)
    table.note(
        f"Column {header!r} holds the lives; a part with no date of removal is a suspension."
    )
    return by_event(header, times, events)


def _endings(
    table: Table, fitted: When, removed: When, life: str | None, options: LogOptions
) -> tuple[Dates, Dates, Texts]:
    """Return when each life began and ended, and how."""
    status, pair = event_header(table, options.kinds), _failure_and_removal(table, removed)
    events = read_events(table, life or removed[0], options.kinds)
    began, ended, *others = moments(table, [fitted, *(pair or [removed])])
    if others:
        events = events if status else np.where(ended.isna(), SUSPENSION, events)
        ended = ended.where(ended.notna(), others[0])
    undated = ended.isna() & (events == FAILURE) & (table.text(status) != "" if status else False)
    if life is None and undated.any():
        rows = table.ledger.named(table.rows[undated])
        text = f"Check {rows}: failed with no date in {removed[0]!r}, and taken as still in place."
        table.caution("event", text, GRAVE)
    in_place = ended.isna() & (events != BEFORE) & ~(undated & bool(life))
    return began, ended, np.where(in_place, SUSPENSION, events)


def _failure_and_removal(table: Table, removed: When) -> list[When]:
    """Return the date of failure and that of removal, where each has a column."""
    for header in (h for h in table.unused() if holds_dates(table, h, serials=False)):
        if mentions(header, f"{_hints.FORESEEN} {_hints.BOOKKEEPING}"):
            continue
        pair = [(header, time_beside(table, header)), removed]
        for failure, removal in permutations(pair):
            if mentions(failure[0], _hints.FAILED) and mentions(removal[0], _hints.REMOVED):
                table.use("removed", header)
                table.note(f"A life ends at {failure[0]!r}, or else unfailed at {removal[0]!r}.")
                return [failure, removal]
        filled, gone = table.text(header) != "", table.text(removed[0]) != ""
        if not (filled & gone).any() and "removed" not in table.given:
            text = f"Check column {header!r}: it has dates where {removed[0]!r} has none. If they "
            table.caution("unused column", f"{text}end lives, put both in one column.", GRAVE)
    return []


def _closing_date(
    table: Table, headers: tuple[str, str], began: Dates, ended: Dates, closes: pd.Timestamp | None
) -> pd.Timestamp | None:
    """Check the dates, and return the one at which parts still in place are suspended."""
    fitted, removed = headers
    if began.hasnans:
        raise table.bad(began.isna(), fitted, "holds no date. Fill it in or remove the row.")
    if closes is None and ended.hasnans:
        problem = "is empty, so the part is still in place. Set end to the date of this list."
        table.ask(str(table.error(ended.isna(), removed, problem)), end="?")
        closes = max(began.append(ended.dropna()))
    if (late := (ended if closes is None else ended.fillna(closes)) < began).any():
        raise table.bad(late, fitted, "is after the part's removal, or after end.")
    return closes


def _in_window(
    table: Table,
    header: str,
    began: Dates,
    ended: Dates,
    events: Texts,
    window: tuple[pd.Timestamp | None, pd.Timestamp | None],
) -> Ages:
    opens, closes = window
    outside, entry = np.zeros(len(table), dtype=bool), np.zeros(len(table))
    if closes is not None:
        outside |= began > closes
        events = np.where(ended > closes, SUSPENSION, events)
        ended = ended.where(ended <= closes, closes)
        table.note("A part that is in place at the date end is a suspension there.")
    if opens is not None:
        outside |= ended <= opens
        entry = np.maximum(np.asarray((opens - began) / HOUR), 0)
        count = plural(np.sum((entry > 0) & ~outside), "part")
        table.note(f"Fitted before start, and watched from their age then: {count}.")
    table.skip(outside, "outside the window")
    hours = np.asarray((ended - began) / HOUR)[~outside]
    return by_event(header, hours, events[~outside])._replace(entry=entry[~outside])


def _share(hours: Floats, between: Floats) -> float:
    return float(pd.Series(hours / between.clip(1)).median())


def _fits(hours: Floats, between: Floats) -> bool:
    return not (hours > between + _SLACK).any() and _share(hours, between) > _USUAL_RUN


def _meters(table: Table, between: Floats) -> tuple[str, str] | None:
    """Find an hour meter's readings at fitting and at removal, whose difference is the life."""
    if "life" in table.given or life_column(table.trial(), "up"):
        return None
    spare = {h: v for h, v in spare_numbers(table).items() if table.unit(h) in (None, "h")}
    for (first, before), (second, after) in permutations(spare.items(), 2):
        run = after - before
        if (run < 0).any() or not _fits(run, between) or not (after > between + _SLACK).any():
            continue
        if table.unit(first) and table.unit(second) and not np.isnan(run).any():
            table.use("meter", first, "it is the reading at fitting")
            doubt = f"is taken off {second!r} as a meter reading, but could be the part's own age"
            doubt_column(table, first, doubt, {"entry": first, "life": second})
            return first, second
        if (
            _share(before, after) > _USUAL_RUN
            and np.nanstd(before) > 0
            and np.nanstd(run) < np.nanstd(before)
        ):
            text = f"Check {first!r} and {second!r}: if they are readings of an hour meter, give "
            table.caution("unused column", f"{text}their difference in a column 'Life'.")
    return None


def _running_hours(table: Table, between: Floats) -> str | None:
    """Find the hours that each part ran, which grow with those between its dates."""
    doubt = "could be the running hours of each part"
    named = life_column(table, "up")
    bare = named and measure(named) and table.unit(named) == "h" and "life" not in table.given
    if named and bare and _share(rough_numbers(table, named, "h"), between) < _LEAST_RUN:
        doubt_column(table, named, f"is far below the time in place, but {doubt}", {"life": named})
        return None
    if named and time_unit(table, named) == "starts" and "life" not in table.given:
        text = (
            f"The lives are counted in {named!r}. For calendar hours, set columns={{'life': None}}."
        )
        table.caution("clock", text)
    if named or "life" in table.given:
        return named
    counted = table.named([*_usual.ENTRY, *_usual.COUNT])
    spare = {h: v for h, v in spare_numbers(table).items() if table.unit(h) in (None, "h")}
    spare = {h: v for h, v in spare.items() if h not in counted and _fits(v, between)}
    spare = {
        h: v
        for h, v in spare.items()
        if not mentions(h, _hints.DURATION) or mentions(h, _hints.RUN)
    }
    found = [h for h, v in spare.items() if mentions(h, _hints.RUN) or _in_step(v, between)]
    if len(found) == 1 and table.unit(found[0]):
        return found[0]
    if found:
        table.ask_column("life", f"{listing(map(repr, found))} {doubt}.", optional=True)
    # Lives differ from part to part; terms and settings repeat.
    for header in (h for h in spare if not (found or _hints.repeats(table, h)) or len(table) < 4):
        doubt_column(table, header, doubt, {"life": header})
    return None


def _in_step(hours: Floats, between: Floats) -> bool:
    both = pd.DataFrame({"run": hours, "between": between}).dropna()
    return len(both) >= _FEW_PARTS and both.corr()["run"]["between"] > _IN_STEP
