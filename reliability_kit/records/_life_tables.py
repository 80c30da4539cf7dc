"""The forms that a table of lives takes: times, bounds, two lists, or dates."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._cautions import GRAVE
from .._words import listing
from ._arrays import Floats
from ._settle import refuse_options
from ._several_tables import skip_repeats
from .columns import _usual
from .columns._age_columns import (
    are_years,
    counting,
    doubt_column,
    lone_column,
    numeric_column,
    read_counts,
    read_times,
    skip_bare_rows,
    spare_numbers,
)
from .columns._event_column import (
    BEFORE,
    FAILURE,
    OPENING,
    SUSPENSION,
    doubt_all_failed,
    event_header,
    has_unknown_words,
    names_survivors,
    read_events,
)
from .columns._unused import used_as
from .table._cells import Mask, Texts, each
from .table._conversion import rough_numbers
from .table._header_text import key, mentions
from .table._origins import FILE, SHEET
from .table._table import Table

Kinds = Mapping[str, str] | None

_FAR = 10  # times as large, at which two columns cannot both be a part's age
_FOLLOW_UP = "futime stime *follow *surv"
_NO_LIFE = "*down *repair *lead *wait *install *outage *deliver"
_FEW_STEPS = 3  # rows, below which a rising column shows nothing


class Ages(NamedTuple):
    """Bounds on each life; `upper` is NaN for a suspension. `header` is the column to blame."""

    header: str
    lower: Floats
    upper: Floats
    place: Any = None  # the record that each comes from, if not one each
    counts: Floats | None = None
    entry: Floats | None = None


def from_times(table: Table, kinds: Kinds, durations: str) -> Ages:
    """Read a column of times, with or without a column of events."""
    named = life_column(table, durations)
    header = named or lone_column(table, "life", ("life", "time to failure", "hours"))
    table.use("life", header)
    skip_bare_rows(table, header)
    skip_repeats(table, header)
    blind = not (named or table.unit(header))
    events = read_events(table, header, kinds, blind=blind, repairs=durations == "repair")
    times = read_times(table, header)
    if (marks := no_value_marks(times)).any():
        raise table.bad(marks, header, "looks like a mark for no value. Give the time it ran.")
    _doubt_history(table, events)
    if (owner := _running_on(table, header, times, events == FAILURE)) is not None:
        ordered = pd.Series(times).iloc[np.lexsort((events != FAILURE, times))]
        times = ordered.groupby(owner[ordered.index]).diff().fillna(ordered).sort_index().to_numpy()
        table.note(f"Column {header!r} holds running ages; the lives are the gaps between them.")
        none = times == 0
        table.skip(none, "no time since the failure before")
        times, events = times[~none], events[~none]
    else:
        what = "repair times" if durations == "repair" else "lives"
        table.note(f"Column {header!r} holds the {what}.")
    return by_event(header, times, events)


def no_value_marks(times: Floats) -> Mask:
    """Tell which times are such as 99999, and far above all the others."""
    nines = np.isin(times, 10.0 ** np.arange(4, 16) - 1)
    return ~nines if nines.all() else nines & (times > _FAR * times[~nines].max())


def by_event(header: str, times: Floats, events: Texts) -> Ages:
    """Turn times into bounds, by what ended each."""
    lower = np.where(events == BEFORE, 0, times)
    return Ages(header, lower, np.where(events == SUSPENSION, np.nan, times))


def life_column(table: Table, durations: str) -> str | None:
    """Find the column of lives or of repair times by its header."""
    for role in ("life", "gap", "age"):
        if table.given.get(role):
            return table.require(role, ())
    usual = [_usual.LIFE, _usual.GAP, (*_usual.AGE_OF_PART, *_usual.AGE), _usual.CUMULATIVE]
    groups = [_usual.REPAIR, _usual.AGE] if durations == "repair" else usual
    found = next(filter(None, (numeric_column(table, "life", names) for names in groups)), None)
    return _age_or_time(table, found) if found and found in table.named(["age"]) else found


def _age_or_time(table: Table, age: str) -> str:
    """Choose between 'Age' and a column such as 'Time': the age may be the machine's, in years."""
    time = numeric_column(table, "life", _usual.AGE)
    if time is None and not table.unit(age):
        _doubt_longer_times(table, age)
    if time is None or {table.unit(age), table.unit(time)} - {None, "h"}:
        return age
    ages, times = (pd.Series(rough_numbers(table, h, "h")).median() for h in (age, time))
    if ages > _FAR * times:
        return age
    used, other = (time, age) if times > _FAR * ages else (age, time)
    doubt_column(table, other, f"could hold the lives, in place of {used!r}", {"life": other})
    return used


def _doubt_longer_times(table: Table, age: str) -> None:
    """Ask about a time of follow-up beside 'Age', and point to any other that could be the life."""
    for other, values in spare_numbers(table).items():
        if not key(other).endswith("time") or mentions(other, _NO_LIFE):
            continue
        if np.nanmedian(values) > np.nanmedian(rough_numbers(table, age)):
            if mentions(other, _FOLLOW_UP):
                table.ask_column("life", f"The lives could be in {age!r} or in {other!r}.")
            else:
                doubt = f"could hold the lives, in place of {age!r}"
                doubt_column(table, other, doubt, {"life": other})


def _doubt_history(table: Table, events: Texts) -> None:
    header = event_header(table)
    marks = set(map(key, table.profile(header).distinct)) if header else set()
    if OPENING in events or {"s", "e"} <= marks:
        table.ask(
            "Its rows open and close the records of repairable units, whose ages are no lives. "
            "Use read_failures, or the notebooks on repairable systems."
        )


def _running_on(table: Table, header: str, times: Floats, failed: Mask) -> Any:
    """Return each row's unit if the times are ages that run on through failures, else None."""
    if table.given.get("life") or header in table.named([*_usual.LIFE, *_usual.GAP]):
        return None
    units = [h for h in used_as(table, "unit") if h not in (SHEET, FILE)]
    unit = next(iter(units + table.matches("unit", _usual.UNIT)), None)
    owner = table.text(unit) if unit else np.zeros(len(table))
    if header not in table.named(_usual.CUMULATIVE):
        by_unit = pd.Series(times).groupby(owner)
        closed = (pd.Series(~failed).groupby(owner).sum() == 1).all()
        last = (times == by_unit.transform("max"))[~failed].all()
        if not (unit and failed.any() and closed and last):
            return None
        steps = by_unit.diff()
        # Of n lives, the open one is the longest by a chance of 1 in n.
        settled = np.prod(1 / by_unit.size()) < 0.01 or table.given.get("age")
        if (steps < 0).any() and (steps > 0).any() and not settled:
            table.ask(
                f"Column {header!r} could hold separate lives, or ages that run on through "
                f"failures. Set columns={{'life': {header!r}}} or columns={{'age': {header!r}}}.",
                columns={"life": "?"},
            )
    table.use("unit", unit)
    return owner


def _bound_headers(table: Table) -> tuple[str, str] | None:
    lower, upper = table.find("lower", _usual.LOWER), table.find("upper", _usual.UPPER)
    if lower and not upper and _last_seen(table, lower) and (table.text(lower) != "").all():
        upper = life_column(table, "up")
    if not (lower and upper):
        return None
    table.use("lower", lower)
    table.use("upper", upper)
    return lower, upper


def _last_seen(table: Table, header: str) -> bool:
    """Tell whether a column holds the age at which each part was last found sound."""
    aged = table.profile(header).holds == "numbers" and not are_years(rough_numbers(table, header))
    return aged and mentions(header, "last")


def _bounds(table: Table, lower: str, upper: str) -> tuple[Floats, Floats]:
    endless = each(table.text(upper), lambda t: t.lower() in ("*", "inf", "infinity", "∞"), bool)
    high = np.full(len(table), np.nan)
    high[~endless] = read_times(table.part(~endless), upper, blank=True)
    low = np.zeros(len(table))
    starred = table.text(lower) == "*"
    low[~starred] = np.nan_to_num(read_times(table.part(~starred), lower, blank=True))
    if (low > high).any():
        raise table.bad(low > high, upper, f"is below {lower!r}. Swap or correct the two.")
    return low, high


def from_bounds(table: Table, kinds: Kinds) -> Ages | None:
    """Read the bounds on each life. A column of events beside them marks the suspensions."""
    if not (headers := _bound_headers(table)):
        return None
    lower, upper = headers
    status = event_header(table, kinds)
    marked = kinds or (status and not _repeats_bounds(table, status, upper))
    events = read_events(table, upper, kinds) if marked else np.full(len(table), "", dtype=object)
    low, high = _bounds(table, lower, upper)
    if not (kinds or status or np.isnan(high).any()):
        doubt_all_failed(table, upper, ask=False)
    survived = events == SUSPENSION
    inspected = table.given.get("lower") or _last_seen(table, lower)
    if (survived & (low < high)).any() and not inspected:
        table.ask(
            f"If {lower!r} and {upper!r} are two inspections, set columns={{'lower': {lower!r}, "
            f"'upper': {upper!r}}}. If they are the ages at which each part was first watched and "
            f"at which it left, set columns={{'entry': {lower!r}, 'life': {upper!r}}}.",
            columns={"lower": "?", "upper": "?"},
        )
    table.note(
        f"Each failure lies between {lower!r} and {upper!r}; with no {upper!r}, a suspension."
    )
    # Where a row says that the part failed, a lone bound is its age at failure.
    high = np.where(np.isnan(high) & np.isin(events, [FAILURE, BEFORE]), low, high)
    low = np.where(survived, np.fmax(low, high), np.where(events == BEFORE, 0, low))
    return Ages(lower, low, np.where(survived, np.nan, high))


def _repeats_bounds(table: Table, status: str, upper: str) -> bool:
    """Tell whether a column of unknown words only names what the bounds show: which are open."""
    words, endless = table.text(status), ~np.isfinite(rough_numbers(table, upper))
    apart = len(set(words[endless])) == 1 and set(words[endless]).isdisjoint(words[~endless])
    return apart and "event" not in table.given and has_unknown_words(table, status)


def from_two_lists(table: Table, kinds: Kinds) -> Ages | None:
    """Read a column of failures and one of suspensions: their ages, or their counts by age."""
    failures = numeric_column(table, "failures", _with_counts(table, _usual.FAILURES))
    if not (failures and (suspensions := _suspension_column(table, failures, kinds))):
        return None
    refuse_options(table, "failures and suspensions in two columns", {"kinds": kinds})
    table.use("failures", failures)
    table.use("suspensions", suspensions)
    place, unknown = np.tile(np.arange(len(table)), 2), np.full(len(table), np.nan)
    if headers := _bound_headers(table):
        header, (low, high) = headers[1], _bounds(table, *headers)
        table.note(
            f"Failures lie between {listing(map(repr, headers))}, and suspensions at its end."
        )
    elif age := _age_of_counts(table, failures, suspensions):
        header, low = age, read_times(table, age)
        high = low
        table.use("life", header)
    else:
        if (zero := rough_numbers(table, failures) == 0).any():
            raise table.bad(zero, failures, "is no life. Give the time it ran, or remove it.")
        table.note(f"Column {failures!r} holds the failures and {suspensions!r} the suspensions.")
        first, second = (
            np.nan_to_num(read_times(table, h, blank=True)) for h in (failures, suspensions)
        )
        ages = np.r_[first, second]
        return Ages(failures, ages, np.r_[first, unknown], place, 1.0 * (ages > 0))
    table.note(f"{failures!r} and {suspensions!r} count the parts at each {header!r}.")
    counts = np.concatenate([_counts(table, h) for h in (failures, suspensions)])
    return Ages(header, np.r_[low, np.fmax(low, high)], np.r_[high, unknown], place, counts)


def _with_counts(table: Table, names: tuple[str, ...]) -> tuple[str, ...]:
    return (*names, *counting(table, names))


def _suspension_column(table: Table, failures: str, kinds: Kinds) -> str | None:
    """Find the suspensions beside a column of failures, or point to what may hold them."""
    named = numeric_column(table, "suspensions", _with_counts(table, _usual.SUSPENSIONS))
    if named or "suspensions" in table.given or event_header(table, kinds):
        return named
    times = table.named([*_usual.LOWER, *_usual.UPPER, *_usual.ENTRY, failures])
    spare = {h: v for h, v in spare_numbers(table).items() if not (h in times or _is_age(table, h))}
    if len(times) == 1 and not any(_is_age(table, h) for h in table.headers if h != failures):
        spare = {h: v for h, v in spare.items() if names_survivors(h) or not _rises(v)}
    for header, values in spare.items():
        # Numbers that fall by at least the failures are the parts still at risk.
        failed = rough_numbers(table, failures)
        at_risk = (-np.diff(values) >= np.fmin(failed[1:], failed[:-1])).all()
        if names_survivors(header) and not at_risk:
            return header
        if names_survivors(header):
            text = f"Check column {header!r}: if it counts the parts still at risk, give those "
            table.caution("unused column", f"{text}that left unfailed under 'Suspensions'.", GRAVE)
        elif table.unit(header) is None and not (np.nan_to_num(values) % 1).any():
            doubt = "could give the parts that left unfailed in each row"
            doubt_column(table, header, doubt, {"failures": failures, "suspensions": header})
    return None


def _rises(values: Floats) -> bool:
    return len(values) >= _FEW_STEPS and bool((np.diff(values) > 0).all())


def _age_of_counts(table: Table, *lists: str) -> str | None:
    """Find the ages at which two columns count parts: by header, or as rising far above both."""
    if named := [h for h in table.unused() if _is_age(table, h)]:
        return named[0]
    counts = np.nan_to_num([rough_numbers(table, header) for header in lists])
    rising = {h: v for h, v in spare_numbers(table).items() if _rises(v)}
    for header, values in rising.items() if not (counts % 1).any() else ():
        if np.median(values) > _FAR * np.median(counts):
            return header
        text = (
            f"Check column {header!r}: if the other two count parts at these ages, head it 'Age'."
        )
        table.caution("unused column", text)
    return None


def _is_age(table: Table, header: str) -> bool:
    if header in table.named(_usual.ENTRY) or table.profile(header).numeric < 0.8:
        return False
    return header in table.named([*_usual.LIFE, *_usual.AGE, *_usual.AGE_OF_PART]) or (
        table.unit(header) == "h"
    )


def _counts(table: Table, header: str) -> Floats:
    filled, counts = table.text(header) != "", np.zeros(len(table))
    counts[filled] = read_counts(table.part(filled), header)
    return counts
