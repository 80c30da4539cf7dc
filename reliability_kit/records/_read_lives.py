"""The lives of parts, from whichever kind of file holds them."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from .. import _checks
from .._cautions import GRAVE
from .._errors import DataError
from .._words import listing
from ._conditions import read_conditions
from ._dated_lives import from_dates
from ._file_kind import kind_of, lasts_months, service_dates
from ._life_tables import Ages, from_bounds, from_times, from_two_lists, life_column
from ._lives import Lives, lives_between
from ._plain_lives import plain_lives
from ._read_table import Source, open_table
from ._settle import POLICIES, refuse_options, settle
from ._several_tables import doubt_other_logs, doubt_other_sheets, unit_or_origin
from .columns import _usual
from .columns._age_columns import (
    count_header,
    doubt_other_numbers,
    is_ordinal,
    numeric_column,
    read_counts,
    read_times,
    require_rows,
    time_unit,
)
from .columns._event_column import FAILURE, SUSPENSION, event_header
from .columns._mode_column import (
    doubt_modes,
    mode_header,
    names_modes,
    sorts_failures,
    status_names_modes,
)
from .columns._period_columns import find_period
from .columns._unit_names import Rename, keep_units
from .columns._unused import account_for_columns, used_as
from .columns._word_columns import Units, pick
from .outages._causes import Causes, cause_header, read_causes
from .outages._depths import Capacity
from .outages._log import lacks_downtime
from .outages._read import LogOptions, log_from
from .table._cells import Mask, Texts
from .table._conversion import When
from .table._table import Table


def read_lives(
    source: Source,
    *,
    durations: str = "up",
    subsystem: str | None = None,
    unit_column: str | None = None,
    units: Units = None,
    kinds: Mapping[str, str] | None = None,
    start: Any = None,
    end: Any = None,
    capacity: Capacity = None,
    rename: Rename = None,
    causes: Causes = None,
    conditions: str | Iterable[str] | None = None,
    bad_rows: str = "auto",
    columns: Mapping[str, str | None] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    timezone: str | None = None,
) -> Lives:
    """Read lives from a table of times, of intervals or of dates, or from an outage log.

    A column of times may have an event column (F or S, 1 or 0, or any words in `kinds`), a count
    and an entry age beside it. In the columns lower and upper, equal values are a failure and an
    empty upper a suspension. With dates of installation and removal, a part still in place is a
    suspension at the date `end`, and one fitted before the date `start` enters at its age then.
    `durations='repair'` reads repair times instead of lives. `subsystem` and `units` choose rows.
    An outage log gives the lives that begin with a repair. The other options are those of
    `read_outages`.

    A column that says how each part failed gives `modes`, which `causes` can group by their words.
    The columns named in `conditions` are kept, for `Lives.split` and `fit_life_regression`.

    >>> import pandas as pd
    >>> lives = read_lives(pd.DataFrame({"hours": [35, 44, 120], "state": ["F", "F", "S"]}))
    >>> lives.failures.tolist(), lives.suspensions.tolist()
    ([35.0, 44.0], [120.0])
    """
    _checks.one_of("durations", durations, ("up", "repair"))
    table = open_table(source, columns, sheet, encoding, decimal, date_order, timezone)
    options = LogOptions(start, end, unit_column, kinds, units, capacity, rename, causes)
    named = [conditions] if isinstance(conditions, str) else conditions or ()
    kept = list(dict.fromkeys(map(table.column, named)))
    read = partial(
        lives_from, options=options, durations=durations, subsystem=subsystem, conditions=kept
    )
    if table.other_sheets:
        (doubt_other_logs if kind_of(table) == "outages" else doubt_other_sheets)(table)
    unset = all(option is None for option in (*options, subsystem)) and bad_rows in POLICIES
    if unset and durations == "up" and (lives := plain_lives(table, kept)) is not None:
        return lives
    return settle(table, read, bad_rows)


def lives_from(
    table: Table,
    options: LogOptions,
    durations: str = "up",
    subsystem: str | None = None,
    conditions: Sequence[str] = (),
) -> Lives:
    """Read the lives of a table."""
    table.check_roles(_usual.ROLES)
    kind = kind_apart_from(table, conditions)
    dates = None
    if durations == "up":
        dates = (
            _dates_of_parts(table, options) if kind == "outages" else service_dates(table.trial())
        )
    if kind == "outages" and not dates:
        refuse_options(table, "an outage log", {"conditions": conditions or None})
        return _from_log(table, options, durations, subsystem)
    if kind == "trend":
        raise DataError(
            f"{table.name} looks like a trend of readings. If a column holds lives, name it with "
            "columns={'life': 'header'}."
        )
    refuse_options(table, "a table of lives", {"capacity": options.capacity})
    if any(option is not None for option in (options.units, options.unit_column, options.rename)):
        keep_units(table, unit_or_origin(table, options.unit_column), options.units, options.rename)
    mode = _keep_subsystem(table, subsystem, options, conditions, durations)
    _set_conditions_aside(table, conditions, options, durations)
    ages = None
    if dates:
        ages = from_dates(table, *(service_dates(table) or dates), options)
    else:
        refuse_options(table, "a table of lives", {"start": options.start, "end": options.end})
        if {"life", "age", "gap"}.isdisjoint(table.given):
            ages = from_two_lists(table, options.kinds) or from_bounds(table, options.kinds)
    if subsystem is not None and not mode:
        options = options._replace(causes=None)  # they have chosen the rows
    ages = ages or from_times(table, options.kinds, durations)
    lives = _lives(table, ages, options, conditions, durations)
    return lives.for_mode(mode) if mode else lives


def kind_apart_from(table: Table, conditions: Sequence[str]) -> str:
    """Tell the kind of a table without its conditions: one headed 'Load' makes no trend."""
    bare = table.trial() if conditions else table
    for header in conditions:
        bare.put(header, np.full(len(table), "", dtype=object))
    return kind_of(bare)


def _set_conditions_aside(
    table: Table, conditions: Sequence[str], options: LogOptions, durations: str
) -> None:
    """Keep the conditions from every other role, and ask about one that seems to have such."""
    if not conditions:
        return
    trial = table.trial()
    found = {
        "life": life_column(trial, durations),
        "event": event_header(trial, options.kinds),
        "count": count_header(trial),
        "entry": numeric_column(trial, "entry", _usual.ENTRY),
    }
    for role, header in found.items():
        if header in conditions:
            doubt = f"{header!r} seems to give the {role}, and cannot be a group or condition too."
            table.ask_column(role, doubt, optional=role != "life")
    for header in conditions:
        table.use("condition", header, "you named it")
        if names_modes(table, header):
            text = (
                f"Column {header!r} says how a part failed, which is known only afterwards. Parts "
                "sorted by it give biased lives: fit the failure modes instead."
            )
            table.caution("outcome", text, GRAVE)


def _dates_of_parts(table: Table, options: LogOptions) -> tuple[When, When] | None:
    """Return the two dates of what looks like a log, if they may be those of parts in service."""
    period = find_period(table.trial())
    if not (period.start and period.end):
        return None
    if isinstance(options.kinds, Mapping) and any(
        kind in (FAILURE, SUSPENSION) for kind in options.kinds.values()
    ):
        return period.start, period.end
    if not (period.blind and lasts_months(table, period)) or "start" in table.given:
        return None
    table.ask(
        "Its two dates lie months apart. If they say when parts were fitted and removed, set "
        "columns={'installed': 'header', 'removed': 'header'}; if they are outages, set "
        "columns={'start': 'header', 'end': 'header'}.",
        columns={"installed": "?", "removed": "?"},
    )
    return period.start, period.end


def _from_log(table: Table, options: LogOptions, durations: str, subsystem: str | None) -> Lives:
    log = log_from(table, options)
    if durations == "repair" and lacks_downtime(log):
        raise table.missing("end", ["end", "actual finish", "duration"])
    lives = (log.repair_times if durations == "repair" else log.up_times)(None, subsystem)
    return Lives(lives.failures, lives.suspensions, notes=(*log.notes, *lives.notes))


def _keep_subsystem(
    table: Table,
    subsystem: str | None,
    options: LogOptions,
    conditions: Sequence[str],
    durations: str,
) -> str | None:
    """Keep the rows of one subsystem; but return a failure mode, whose rivals are suspensions."""
    causes = options.causes
    if subsystem is None:
        kinds = [h for h in table.matches("subsystem", _usual.PART) if h not in conditions]
        for header in [h for h in kinds if not sorts_failures(table, h, options.kinds)][:1]:
            if 1 < (count := len(set(table.text(header)) - {""})) <= len(table) / 2:
                text = f"The {count} kinds in {header!r} are pooled; subsystem chooses one."
                table.caution("pooled", text)
        return None
    # One repair does not cut another short, so repair times have no rivals.
    found = cause_header(table.trial()) if durations == "up" else None
    if found and "subsystem" not in table.given and sorts_failures(table, found, options.kinds):
        table.given = {**table.given, "mode": found}
        return subsystem
    if (found := cause_header(table)) is None and not causes:
        if durations == "up" and status_names_modes(table, options.kinds):
            return subsystem
        raise table.missing("subsystem", _usual.SUBSYSTEM)
    names = read_causes(table, found, causes, np.ones(len(table), dtype=bool))
    wanted = pick("subsystem", subsystem, sorted(set(names) - {""}))
    table.skip(names != wanted, "of another subsystem")
    return None


def _lives(
    table: Table, ages: Ages, options: LogOptions, conditions: Sequence[str], durations: str
) -> Lives:
    """Sort rows into failures, suspensions and intervals, with their counts and entry ages."""
    require_rows(table)
    header, lower, upper, place, counts, entry = ages
    place = np.arange(len(table)) if place is None else place

    def rows(where: Any) -> Any:
        return np.isin(np.arange(len(table)), place[where])

    if counts is None:
        counts = read_counts(table, count_header(table))[place]
    if (none := (upper == 0) & (counts > 0)).any():
        raise table.bad(rows(none), header, "is no life. Give the time it ran, or remove the row.")
    entry = np.zeros(len(place)) if entry is None else entry
    if entered := numeric_column(table, "entry", _usual.ENTRY):
        table.use("entry", entered)
        entry = np.maximum(entry, np.nan_to_num(read_times(table, entered, blank=True))[place])
        if (late := (entry > lower) & (counts > 0)).any():
            raise table.bad(rows(late), entered, "is above the part's own age. Correct it.")
    longest = np.zeros(len(table))
    np.fmax.at(longest, place, np.fmax(lower, upper))
    failed = rows(~np.isnan(upper) & (counts > 0))
    modes = _modes(table, options, failed, ~failed & rows(counts > 0), durations)
    described = read_conditions(table, conditions)
    if conditions:
        _doubt_what_is_left(table, header)
    doubt_other_numbers(table, longest)
    account_for_columns(table)
    idle = (counts == 0) | (np.isnan(upper) & (lower == 0))
    table.skip(~rows(~idle), "a count or a running time of 0")
    return lives_between(
        *(values[~idle] for values in (lower, upper, counts, entry)),
        modes=None if modes is None else modes[place[~idle]],
        conditions=described.iloc[place[~idle]] if conditions else None,
        time_unit=time_unit(table, header),
        notes=table.notes,
    )


def _doubt_what_is_left(table: Table, header: str) -> None:
    """Ask if a column became the life only because the conditions were out of the way."""
    if header not in used_as(table, "life") or table.unit(header):
        return
    others = [h for h in table.unused() if table.profile(h).holds == "numbers"]
    others = [repr(h) for h in others if not is_ordinal(table, h)]
    if others and life_column(table.trial(), "up") != header:
        table.ask_column("life", f"The lives could be in {listing([repr(header), *others])}.")


def _modes(
    table: Table, options: LogOptions, failed: Mask, survived: Mask, durations: str
) -> Texts | None:
    """Return each row's failure mode, where a column or `causes` gives them."""
    header = mode_header(table, failed, survived)
    if header is None and not options.causes:
        return None
    if header is not None and durations == "up":
        doubt_modes(table, header, failed, options.kinds)
    return read_causes(table, header, options.causes, failed)
