"""A direct route for a long DataFrame whose headers and types leave no doubt.

The general reader turns every cell into text to weigh what its column holds, which takes ten times
as long as a regression. This route gives the same lives and notes, or gives way to that reader: it
refuses nothing itself.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from .._errors import DataError
from ._conditions import as_groups
from ._life_tables import no_value_marks
from ._lives import Lives, lives_between
from .columns import _usual
from .columns._age_columns import counting, doubt_other_numbers, read_counts, read_times, time_unit
from .columns._event_column import FAILURE, SUSPENSION, read_events
from .columns._hints import is_damage
from .columns._mode_column import may_name_modes
from .columns._unused import account_for_columns
from .columns._word_columns import labels
from .table._cells import Mask
from .table._date_fields import looks_like_date
from .table._header_text import key, parse
from .table._numbers import looks_like_number
from .table._table import Table

_FEWEST_ROWS = 1000  # below which the general reader is quick, and more of its doubts apply
_MOST_NAMES = 100
_DAY_NUMBER, _PACKED_DATE = 20_000, 1e7  # from which numbers could be dates, as 45292 or 20240101


def _keys(*names: str) -> frozenset[str]:
    return frozenset(map(key, names))


_TWO_LISTS = _keys(*_usual.FAILURES, *_usual.START)
_ROLES = {
    "life": _keys(*_usual.LIFE, *_usual.GAP, *_usual.AGE, *_usual.AGE_OF_PART) - _TWO_LISTS,
    "event": _keys(*_usual.EVENT),
    "count": _keys(*_usual.COUNT) - _TWO_LISTS,
    "entry": _keys(*_usual.ENTRY),
}
_POWER = _keys(*_usual.POWER)
_TELLING = _keys(
    *(_usual.ALL + _usual.ENTRY + _usual.REMOVED + _usual.FAILURES + _usual.SUSPENSIONS),
    *(_usual.CALENDAR + _usual.EVENTS + _usual.RUNNING + _usual.PART + _usual.ELAPSED),
) - _keys("id", "index", "serial", "serial no", "serial number")
_BEGINNINGS = tuple(name for name in _TELLING if len(name) > 12)  # as `numeric_column` takes


def plain_lives(table: Table, conditions: Sequence[str]) -> Lives | None:
    """Return the lives of a table of typed columns under usual headers, or None if in any doubt."""
    if len(table) < _FEWEST_ROWS or not table.form.typed or table.account.faults:
        return None
    table = table.copy()
    with suppress(DataError):  # the general reader words the refusal
        if roles := _roles(table, conditions):
            return _read(table, roles, conditions)
    return None


def _roles(table: Table, conditions: Sequence[str]) -> dict[str, str] | None:
    """Return the header of each role, if one column claims it and no other could play a part."""
    if set(table.given) - set(_ROLES) or not all(table.given.values()):
        return None
    roles = {role: table.column(name) for role, name in table.given.items()}
    counted = counting(table, (*_usual.COUNT, *_usual.FAILURES, *_usual.SUSPENSIONS))
    for header in table.headers:
        names, own = set(parse(header)[0]), [r for r, given in roles.items() if given == header]
        claimed = own or [role for role, usual in _ROLES.items() if names & usual]
        if claimed:
            if (
                claimed[1:]
                or header in conditions
                or roles.setdefault(claimed[0], header) != header
            ):
                return None
        elif (
            names & (_TELLING - _POWER if header in conditions else _TELLING)
            or key(header).startswith(_BEGINNINGS)
            or header in counted
            or may_name_modes(table, header)
        ):
            return None
    spare = set(table.headers) - {*roles.values(), *conditions}
    if not {"life", "event"} <= set(roles) or (spare and roles["life"] in table.named(["age"])):
        return None
    if "count" in roles and roles["event"] in table.named(_usual.FAILURES + _usual.SUSPENSIONS):
        return None  # both columns may count parts
    for header in table.headers:
        if (cells := table.cells(header)).dtype.kind in "fiu":
            most = _PACKED_DATE if header == roles["life"] else _DAY_NUMBER
            if not np.isfinite(cells).all() or np.mean(cells >= most) > 0.3:
                return None
        elif header in (roles["life"], roles.get("count"), roles.get("entry")):
            return None
    return roles


def _read(table: Table, roles: dict[str, str], conditions: Sequence[str]) -> Lives | None:
    for role, header in (*roles.items(), *(("condition", header) for header in conditions)):
        table.use(role, header)
    life = roles["life"]
    times, (some, codes) = read_times(table, life), _distinct(table, roles["event"])
    total = np.isclose(times[-1], times[:-1].sum(), rtol=1e-4)
    if len(some) != 2 or total or not times.all() or no_value_marks(times).any():
        return None
    events = read_events(some, life, None)
    if sorted(events) != [FAILURE, SUSPENSION] or "" in some.text(roles["event"]):
        return None
    table.note(f"Column {life!r} holds the lives.")
    counts = read_counts(table, roles.get("count"))
    entry = read_times(table, roles["entry"]) if "entry" in roles else np.zeros(len(table))
    described = {header: _condition(table, header) for header in conditions}
    if not counts.all() or (entry > times).any() or any(c is None for c in described.values()):
        return None
    failed, spare = (events == FAILURE)[codes], table.unused()
    if not all(_is_idle(table, header, failed) for header in spare):
        return None
    if spare:
        doubt_other_numbers(table, times)
    account_for_columns(table)
    upper = np.where(failed, times, np.nan)
    frame = pd.DataFrame(described) if conditions else None
    others = {"time_unit": time_unit(table, life), "notes": table.notes}
    return lives_between(times, upper, counts, entry, modes=None, conditions=frame, **others)


def _is_idle(table: Table, header: str, failed: Mask) -> bool:
    """Tell whether a spare column holds numbers, or words that can be no dates and no modes."""
    if table.cells(header).dtype.kind in "fiu":
        return True
    found = table.profile(header)
    if found.holds not in ("words", "names") or any(map(looks_like_date, found.distinct)):
        return False
    some, codes = _distinct(table, header)
    if len(some) > _MOST_NAMES:  # serial numbers
        return len(some) == len(table) and not any(map(is_damage, found.distinct))
    shared = (np.bincount(codes, failed) > 0) & (np.bincount(codes, ~failed) > 0)
    return bool((labels(some.trial(), header)[shared] != "").any())


def _distinct(table: Table, header: str) -> tuple[Table, Any]:
    """Return one row for each value of a column, and each row's place among those."""
    codes, values = pd.factorize(table.cells(header), use_na_sentinel=False)
    rows = np.empty(len(values), int)
    rows[codes] = np.arange(len(codes))
    some = table.part(rows).copy()  # so that no profile of these few rows stands for the whole
    some.account = table.account
    return some, codes


def _condition(table: Table, header: str) -> Any:
    """Return a column of numbers, or of a few names that are no numbers or dates; else None."""
    if table.cells(header).dtype.kind in "fiu":
        return table.cells(header).astype(float)
    some, codes = _distinct(table, header)
    if len(some) > _MOST_NAMES or not all(
        isinstance(c, str | np.bool_) for c in some.cells(header)
    ):
        return None
    names = labels(some, header)
    if any(not name or looks_like_number(name) or looks_like_date(name) for name in names):
        return None
    return as_groups(pd.Series(names))[codes]
