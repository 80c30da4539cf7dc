"""Ask once: read a table through, then answer or raise one error with all that is wrong."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from .. import _checks
from .._errors import DataError
from .._words import listing, plural
from .table._account import UNKNOWN, Question
from .table._limits import out_of_memory
from .table._table import Table, quoted

_T = TypeVar("_T")
Policy = str | bool | None
#: In place of `bad_rows`, for a table that means something else if a row is left out.
EVERY_ROW = False

# By default, bad rows are set aside in a file this long, up to this share of it.
_MANY_ROWS, _FEW_BAD = 100, 0.1
POLICIES = ("auto", "skip", "refuse")
_MOST_NAMED = 50  # rows with one fault, in an error


@dataclass
class Attempt(Generic[_T]):
    """How far a reading got: the table as it was left, its questions, and the record if any."""

    table: Table
    questions: list[Question]
    record: _T | None

    @property
    def settings(self) -> dict[str, Any]:
        """The settings that would answer the questions, with '?' for what only the user knows."""
        merged: dict[str, Any] = {}
        for question in self.questions:
            for name, value in question.settings.items():
                merged[name] = merged.get(name, {}) | value if isinstance(value, dict) else value
        return merged


def settle(table: Table, read: Callable[[Table], _T], bad_rows: Policy) -> _T:
    """Return what `read` makes of the table."""
    found = attempt(table, read, bad_rows)
    if found.record is not None and not found.questions:
        return found.record
    lines = [question.text for question in found.questions]
    if len(lines) > 1:
        lines = [f"- {without_name(line, table.name)}" for line in lines]
        lines.insert(0, f"{table.name} cannot be read yet, for {len(lines)} reasons.")
    elif not lines[0].startswith(table.name):
        lines[0] = f"{table.name}: {lines[0]}"
    if settings := ", ".join(f"{name}={value!r}" for name, value in found.settings.items()):
        fill = f", each {UNKNOWN} filled in" * (repr(UNKNOWN) in settings)
        lines.append(f"Settings to paste{fill}: {settings}")
    raise DataError("\n".join([*lines, pointer(table.origin)]))


def without_name(text: str, name: str) -> str:
    """Reword a question about the file `name` to stand in a list."""
    rest = text.removeprefix(name)
    return f"It{rest}" if rest.startswith(" ") else rest.lstrip(",: ")


def pointer(origin: str) -> str:
    """Return the line with which every reading error ends."""
    if not origin:
        return "rk.inspect_file shows how each column is read."
    return f"`reliability-kit inspect {origin}` shows how each column is read, and saves settings."


def attempt(table: Table, read: Callable[[Table], _T], bad_rows: Policy) -> Attempt[_T]:
    """Read a table, starting again without the bad rows that stop the reader."""
    if bad_rows is not EVERY_ROW:
        _checks.one_of("bad_rows", bad_rows := bad_rows or "auto", POLICIES)
    base, size, record = table.copy(), len(table), None
    base.account.patient = True
    while True:
        base.set_aside()
        tried = base.copy()
        if not len(base):
            record = None
            break
        try:
            record = read(tried)
            _refuse_idle_roles(tried)
        except MemoryError:
            raise out_of_memory(table.name) from None
        except DataError as error:
            record = None
            # After an open question, an error may come from the stand-in for its answer.
            if not tried.account.questions:
                tried.account.questions.append(Question(str(error), {}))
        if not np.isin(tried.account.bad_rows().index.to_numpy(int), tried.rows).any():
            break
        base.account.faults = tried.account.faults
    count = len(tried.account.bad_rows())
    few = size >= _MANY_ROWS and count <= _FEW_BAD * size
    spared = bad_rows == "skip" or (bad_rows == "auto" and few)
    questions = list(tried.account.questions) if count < size else []
    if count and not (spared and count < size):
        questions.append(_about_bad_rows(tried, size, bad_rows is not EVERY_ROW and count < size))
    return Attempt(tried, questions, record)


def describe_bad_rows(table: Table) -> list[str]:
    """Return a line for each kind of fault, which names its rows."""
    lines = []
    for (header, problem), bad in table.account.bad_rows().groupby(
        ["column", "problem"], sort=False
    ):
        rows = bad.index.to_numpy()
        also = f" Likewise {table.ledger.named(rows[1:], _MOST_NAMED)}." if len(rows) > 1 else ""
        first = f"{table.ledger.named(rows[:1])}, column {header!r}: {quoted(bad['value'].iloc[0])}"
        lines.append(f"{first} {problem}{also}")
    return lines


def _about_bad_rows(table: Table, size: int, can_skip: bool) -> Question:
    count, lines = len(table.account.bad_rows()), describe_bad_rows(table)
    text = f"{table.name}, {lines[0]}"
    if len(lines) > 1:
        text = "\n    ".join([f"{count:,} of {plural(size, 'row')} are bad:", *lines])
    if not can_skip:
        return Question(text, {})
    gap = "\n  " if len(lines) > 1 else " "
    remedy = f"Or set bad_rows='skip' to go on without {'it' if count == 1 else 'them'}."
    return Question(text + gap + remedy, {"bad_rows": "skip"})


def _refuse_idle_roles(table: Table) -> None:
    """Refuse a role in `columns` that names a column of this file and has had no effect."""
    idle = {
        role: name
        for role, name in table.given.items()
        if name and role not in table.account.consulted
    }
    used = table.account.roles
    if here := [role for role, name in idle.items() if set(table.named([name])) - set(used)]:
        raise DataError(
            f"columns names the {listing(here)}, for which {table.name} has no use as it is read "
            "here. Leave that out, or check the role."
        )
    if absent := [repr(name) for name in idle.values() if not table.named([name])]:
        table.note(f"columns names {listing(absent)}, which this file does not have.")


def refuse_options(table: Table, kind: str, options: dict[str, Any]) -> None:
    """Refuse options that would otherwise be set to no effect."""
    if given := [name for name, value in options.items() if value is not None]:
        table.ask(
            f"{table.name} is read as {kind}, to which {listing(given)} cannot apply. Leave that "
            "out, or name the file's columns in columns."
        )
