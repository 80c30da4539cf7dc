"""A table of the ages at which repairable units failed, or of the gaps between."""

import math
import re
from collections.abc import Mapping
from itertools import permutations
from typing import Any

import numpy as np
import pandas as pd

from .._cautions import GRAVE
from .._errors import DataError
from .._words import listing
from ._arrays import Floats
from ._history import FailureHistory
from ._several_tables import skip_repeats, unit_by_origin
from .columns import _hints, _usual
from .columns._age_columns import (
    are_years,
    count_header,
    doubt_column,
    doubt_other_numbers,
    lone_column,
    numeric_column,
    read_counts,
    read_times,
    require_rows,
    skip_bare_rows,
    spare_numbers,
    time_unit,
)
from .columns._calendar_column import calendar_periods
from .columns._event_column import (
    BEFORE,
    FAILURE,
    OPENING,
    SUSPENSION,
    describes_failures,
    event_header,
    read_events,
)
from .columns._unit_column import unit_header
from .columns._unit_names import keep_units, unit_names
from .columns._unused import account_for_columns, groups_rows
from .columns._word_columns import coded, pick
from .outages._read import LogOptions
from .table import _header_text
from .table._cells import Mask, Texts, each
from .table._conversion import rough_numbers
from .table._origins import FILE, SHEET
from .table._table import Table

_BY_CHANCE = 0.01  # below which an order of the ages is evidence
_UNSORTED = 0.3  # of the steps from row to row, going each way
_MOST_A_PERIOD = 500  # failures; larger numbers beside a year are ages
_LONGEST_WATCH = 10  # times the last failure's age; numbers beyond this are no end of the record
_SEPARATE_PARTS = (
    "the lives of separate parts, not the failures of a repairable unit. Use read_lives, or the "
    "notebook on life distributions."
)


def history_from(table: Table, options: LogOptions, clock: str | None = None) -> FailureHistory:
    """Read a table of ages or gaps."""
    header, meaning = _time_column(table)
    blind = header in table.account.roles and not table.unit(header)
    table.use("gap" if meaning == "gap" else "age", header)
    skip_bare_rows(table, header)
    kinds = _keeping_hours(options.kinds) if meaning == "gap" else options.kinds
    unit = _named_unit(table, options.unit_column) or unit_by_origin(
        table, header, meaning != "gap"
    )
    unit = unit or _unit_by_order(table, header, kinds, meaning != "gap", blind)
    skip_repeats(table, header, by_age=bool(unit) and meaning != "gap")
    keep_units(table, unit, options.units, options.rename)
    events = read_events(table, header, kinds, blind=blind)
    require_rows(table)
    values = read_times(table, header)
    if (events == BEFORE).any():
        raise DataError(f"{table.name} holds {_SEPARATE_PARTS}")
    codes, names = coded(unit_names(table, [unit], options.rename))
    failed, opening = events == FAILURE, _opening_rows(table, events, options.kinds)
    first = pd.Series(np.where(opening, values, np.nan)).groupby(codes).min().dropna()
    entries = {names[code]: age for code, age in first.items()}
    entries |= _per_unit(table, "entry", _usual.ENTRY, codes, names, options.start)
    if meaning == "gap":
        values = np.where(opening, 0, values)
        begins = np.array([entries.get(name) or 0.0 for name in names])[codes]
        values = begins + pd.Series(values).groupby(codes).cumsum().to_numpy()
    elif meaning == "either":
        _check_order(table, header, values, codes, _closed(values, failed, opening, codes))
    said = "gaps between failures" if meaning == "gap" else "ages at failure"
    table.note(f"Column {header!r} holds {said}{f', by {unit!r}' if unit else ''}.")
    if meaning == "age":
        _compare_gaps(table, values, codes)
    ends = _ends(table, values, failed, opening, codes, names)
    ends |= _per_unit(table, "end", _usual.WATCHED_TO, codes, names, options.end)
    if not ends:
        _doubt_end(table, values, codes)
    ages = _failure_ages(table, values, failed, codes, names, meaning)
    if unended := [name for name in names if name not in ends]:
        whose = f" of {listing(unended)}" if unit else ""
        table.note(f"The record{whose} stops at the last failure; set end if it ran on after that.")
    if (counted := time_unit(table, header)) != "h":
        table.note(f"Ages are in {counted}: read 'hours' as {counted} throughout.")
    doubt_other_numbers(table, values)
    account_for_columns(table)
    return FailureHistory(ages, ends, entries, clock or "operating", notes=table.notes)


def _failure_ages(
    table: Table, values: Floats, failed: Mask, codes: Any, names: list[str], meaning: str
) -> dict[str, Floats]:
    counts = read_counts(table, counter := count_header(table)) * failed
    if counter and meaning == "gap" and (several := failed & (counts != 1)).any():
        raise table.error(several, counter, "cannot count gaps. Give each failure a row, in order.")
    if counts.sum() > 1e8:
        raise DataError(f"{table.name} counts {counts.sum():,.0f} failures. Check that column.")
    rows = pd.Series(values).groupby(codes).indices
    return {
        name: values[rows[i]].repeat(counts[rows[i]].astype(int)) for i, name in enumerate(names)
    }


def _keeping_hours(kinds: Mapping[str, str] | None) -> Mapping[str, str] | None:
    """A gap that ends in something to ignore is no failure, but its hours were run."""
    if not isinstance(kinds, Mapping):
        return kinds
    return {w: SUSPENSION if str(kind).lower() == "ignore" else kind for w, kind in kinds.items()}


def _named_unit(table: Table, unit_column: str | None) -> str | None:
    """Find the unit by its header, passing over 'Tripped equipment' and a unit's own times."""
    found = unit_header(table.trial(), unit_column)
    if found and unit_column is None and found not in table.matches("unit", _usual.UNIT):
        parts = describes_failures(table, found) and not _hints.holds_codes(table, found)
        amounts = (
            table.profile(found).holds == "numbers"
            and not pd.Index(table.text(found)).has_duplicates
        )
        if parts or amounts:
            return None
    return unit_header(table, unit_column)


def _unit_by_order(
    table: Table, times: str, kinds: Mapping[str, str] | None, ages: bool, blind: bool
) -> str | None:
    """Find the column under which each record has one closing row, or ages stop falling."""
    if "unit" in table.given:
        return None
    values, event = pd.Series(rough_numbers(table, times)), event_header(table.trial(), kinds)
    others = table.named([*_usual.COUNT, *_usual.ENTRY, *_usual.WATCHED_TO])
    free = [h for h in table.unused() if h not in (event, SHEET, FILE, *others)]
    free = [h for h in free if table.profile(h).holds != "dates" and not table.unit(h)]
    free = [h for h in free if 1 < len(set(table.text(h))) <= len(table) / 1.5]
    if event and free:
        closing = _closing_rows(table, times, kinds)
        place = values if ages else pd.Series(np.arange(len(table)))
        for header in (h for h in free if _close_once(place, closing, table.text(h))):
            table.use("unit", header, "each has one row that closes its record")
            return header
    causes = table.named(_usual.SUBSYSTEM)
    free = [h for h in free if not (h in causes or describes_failures(table, h))]
    rising = [h for h in free if ages and _rise(values, table.text(h))]
    # A list may as well be sorted by severity; beside a usual header, plain words prove nothing.
    for header in (h for h in rising if blind or _names_things(table, h)):
        table.use("unit", header, "the ages rise under it")
        if table.profile(header).holds != "numbers" and not _hints.holds_codes(table, header):
            text = f"Check the units: only the order of the ages says that {header!r} names them."
            table.caution("unit", f"{text} For one unit, set columns={{'unit': None}}.")
        return header
    doubtful = [h for h in free if h in rising or _could_name(table, h, bool(event), ages)]
    if doubtful:
        _doubt_one_unit(table, doubtful, blind)
    return None


def _names_things(table: Table, header: str) -> bool:
    words = table.profile(header).distinct
    return not all(len(word) > 1 and word.isalpha() and word.islower() for word in words)


def _could_name(table: Table, header: str, marked: bool, ages: bool) -> bool:
    worded = groups_rows(table)(header) and (marked or _hints.holds_codes(table, header))
    # Gaps show no order, but a machine's stand together.
    together = not ages and _in_blocks(table, header)
    return (
        worded or together or header in table.named(["id", "serial", "serial no", "serial number"])
    )


def _doubt_one_unit(table: Table, headers: list[str], blind: bool) -> None:
    doubt = f"{listing(map(repr, headers))} could name the unit"
    remedy = "Set unit_column to the column that does, or columns={'unit': None} for one unit."
    if blind:
        table.ask(f"{doubt}. {remedy}", unit_column="?")
    else:
        table.caution("unit", f"Check the units: {doubt}, but all rows are one. {remedy}", GRAVE)


def _closing_rows(table: Table, times: str, kinds: Mapping[str, str] | None) -> Mask:
    trial = table.trial()
    events = read_events(trial, times, kinds)
    closing = (events == SUSPENSION) & ~_opening_rows(trial, events, kinds)
    return np.isin(table.rows, trial.rows[closing])


def _close_once(place: pd.Series, closing: Mask, names: Texts) -> bool:
    last = place == place.groupby(names).transform("max")
    return bool((pd.Series(closing).groupby(names).sum() == 1).all() and last[closing].all())


def _rise(ages: pd.Series, names: Texts) -> bool:
    by_unit = ages.groupby(names)
    # In any order, n ages would rise by a chance of 1 in n!.
    unlikely = sum(map(math.lgamma, by_unit.size() + 1)) > -math.log(_BY_CHANCE)
    return bool(unlikely and (ages.diff() < 0).any() and not (by_unit.diff() < 0).any())


def _in_blocks(table: Table, header: str) -> bool:
    names = table.text(header)
    dated = are_years(rough_numbers(table, header))
    return np.sum(names[1:] != names[:-1]) == len(set(names)) - 1 and not dated


def _closed(ages: Floats, failed: Mask, opening: Mask, codes: Any) -> bool:
    """Tell whether rows that are no failure close the records, as they would among ages."""
    ends = pd.Series(np.where(failed | opening, np.nan, ages)).groupby(codes).max()
    return not failed.all() and not (ends < pd.Series(ages).groupby(codes).max()).any()


def _doubt_end(table: Table, ages: Floats, codes: Any) -> None:
    """Point to a column that has one value for each unit, beyond its last failure."""
    last = pd.Series(ages).groupby(codes).max()
    for header, values in spare_numbers(table).items() if "end" not in table.given else ():
        by_unit = pd.Series(values).groupby(codes)
        near = table.unit(header) is None and (by_unit.max() / last).median() < _LONGEST_WATCH
        steady = (by_unit.nunique() == 1).all() and (by_unit.max() >= last).all()
        if steady and (near or table.unit(header) == "h"):
            doubt_column(
                table, header, "could be the age each unit was watched to", {"end": header}
            )


def _chained(table: Table) -> str | None:
    """Find the ends of stretches that each begin where the one before stops, as R writes them."""
    if not (event := event_header(table)):
        return None
    numbers = {h: values for h, values in spare_numbers(table).items() if h != event}
    for (first, begins), (second, stops) in permutations(numbers.items(), 2):
        breaks = begins[1:] != stops[:-1]
        if breaks.all() or not (begins < stops).all():
            continue
        texts = {h: table.text(h) for h in table.headers if h not in (first, second, event)}
        units = [h for h, names in texts.items() if ((names[1:] != names[:-1]) == breaks).all()]
        if units or not breaks.any():
            found = {"entry": first} | ({"unit": units[0]} if breaks.any() else {})
            for role, header in found.items():
                table.use(role, header, "each row begins where the one before stops")
            table.given = {**found, **table.given}
            return second
    return None


def _opening_rows(table: Table, events: Texts, kinds: Mapping[str, str] | None) -> Mask:
    """Tell which rows open a record. Beside E for its end, S is its start and no suspension."""
    header = event_header(table, kinds)
    marks = each(table.text(header), str.casefold) if header else events
    mapped = "s" in {str(word).casefold() for word in kinds or ()}
    if opened := {"s", "e"} <= set(marks) and not mapped:
        table.note(f"In {header!r}, S opens a unit's record and E closes it.")
    return np.asarray((events == OPENING) | (opened & (marks == "s")))


def _time_column(table: Table) -> tuple[str, str]:
    """Return the column of times, and whether it holds an 'age', a 'gap' or 'either'."""
    for role in ("age", "gap"):
        if table.given.get(role):
            return table.require(role, ()), role
    for role, names, meaning in (
        ("age", _usual.AGE_FOR_SURE, "age"),
        ("gap", (*_usual.GAP, *_usual.LIFE), "gap"),
        ("age", _usual.AGE, "either"),
    ):
        if header := numeric_column(table, role, names):
            return header, meaning
    if table.find("lower", _usual.LOWER) and table.find("upper", _usual.UPPER):
        raise DataError(f"{table.name} holds {_SEPARATE_PARTS}")
    if (
        (dated := calendar_periods(table, None))
        and dated[1].is_unique
        and "count" not in table.given
    ):
        spare = [v for h, v in spare_numbers(table).items() if not table.unit(h)]
        if len(table) > 2 and any(not (v % 1).any() and v.max() < _MOST_A_PERIOD for v in spare):
            raise table.missing("count", ("failures", "count"))
    if header := _chained(table):
        return header, "age"
    header = lone_column(table, "age", ("age", "cumulative TTF", "TTF"))
    between = re.search("between|interval|since(the)?(last|prev)", _header_text.key(header))
    return header, "gap" if between else "either"


def _check_order(table: Table, header: str, values: Floats, codes: Any, closed: bool) -> None:
    steps = pd.Series(values).groupby(codes).diff().to_numpy()
    if closed:
        if min(np.sum(steps < 0), np.sum(steps > 0)) > _UNSORTED * len(steps):
            text = f"Check column {header!r}: it is taken as ages, though they are in no order."
            table.caution("order", f"{text} If it holds gaps, set columns={{'gap': {header!r}}}.")
    elif (steps < 0).any() and (steps > 0).any():
        problem = (
            "is below the row before, so the column could hold gaps between failures or "
            f"unsorted ages. Set columns={{'gap': {header!r}}} or columns={{'age': {header!r}}}."
        )
        doubt = table.error(int(np.argmax(steps < 0)), header, problem)
        table.ask(str(doubt), columns={"gap": "?", "age": "?"})


def _compare_gaps(table: Table, ages: Floats, codes: Any) -> None:
    if header := numeric_column(table, "gap", _usual.GAP):
        table.use("gap", header, "it is checked against the ages")
        gaps = table.numbers(header, time_unit(table, header), text=True)
        order = np.argsort(ages, kind="stable")
        steps = pd.Series(ages[order]).groupby(codes[order]).diff().to_numpy()
        if (off := np.abs(steps - gaps[order]) > 1 + 0.01 * steps).any():
            table.caution(
                "gaps",
                f"Check {table.ledger.named(table.rows[order][off][:1])}: the gap in {header!r} "
                "does not match the ages, which are what is used.",
            )


def _ends(
    table: Table, ages: Floats, failed: Mask, opening: Mask, codes: Any, names: list[str]
) -> dict[str, float]:
    """Return the highest age marked as no failure, for units that have no failure after it."""
    ends = pd.Series(np.where(failed | opening, np.nan, ages)).groupby(codes).max()
    last = pd.Series(np.where(failed, ages, 0)).groupby(codes).max()
    closing = (ends >= last).to_numpy()[codes] & (ages == ends.to_numpy()[codes])
    table.ledger.mark(
        table.rows[~(failed | closing | opening)], "merged", "no failure, and not the last age"
    )
    return {names[code]: age for code, age in ends[ends >= last].items()}


def _per_unit(
    table: Table, role: str, usual: tuple[str, ...], codes: Any, names: list[str], given: Any
) -> dict[str, float]:
    """Return each unit's start or end age, from a column and then from the option."""
    ages: dict[str, Any] = {}
    if header := numeric_column(table, role, usual):
        table.use(role, header)
        by_unit = pd.Series(read_times(table, header, blank=True)).groupby(codes)
        found = by_unit.min() if role == "entry" else by_unit.max()
        ages = {names[code]: age for code, age in found.dropna().items()}
    if isinstance(given, Mapping):
        ages |= {pick("unit", name, names): age for name, age in given.items()}
    elif given is not None:
        ages = dict.fromkeys(names, given)
    try:
        return {name: float(age) for name, age in ages.items() if age is not None}
    except (TypeError, ValueError):
        raise DataError(
            f"{table.name} holds ages, so start and end must be ages in hours, not {given!r}."
        ) from None
