"""A table of cells that knows where each came from, and what has been made of it."""

import datetime as dt
from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._cautions import GRAVE, MODERATE, Caution
from ..._errors import DataError, suggest
from ..._words import listing, plural
from .._arrays import Floats
from . import _conversion, _header_text
from ._account import Account, Question
from ._cells import Mask, Texts, as_text
from ._ledger import Ledger, Rows
from ._profile import Profile, profile

BAD_ROWS = "bad rows"
_PROFILED = 400  # cells of each column


@dataclass(frozen=True)
class Form:
    """How the cells are written, as far as the file or the options say."""

    typed: bool = False  # whether cells may be numbers and dates as well as text
    separator: str = ""
    decimal: str | None = None
    date_order: str | None = None
    zone: dt.tzinfo | None = None


@dataclass(repr=False, eq=False)
class Table:
    """The records of a file, as `read_table` found them.

    Columns are named by their header and come back as arrays, one entry for each record.
    Every decision taken on the way is added to `notes`.
    """

    name: str
    _cells: dict[str, NDArray[Any]]
    ledger: Ledger
    given: Mapping[str, str]  # the header that the user gave for a role; '' for none
    form: Form = Form()
    account: Account = field(default_factory=Account)
    origin: str = ""  # the files, as a command line would name them
    path: Path | None = None  # None for a DataFrame, or for several files or sheets
    other_sheets: Sequence[str] = ()  # that could have been meant
    lacking: Mapping[str, str] = field(default_factory=dict)  # header: a source that has none
    _texts: dict[str, Texts] = field(default_factory=dict)
    _profiles: dict[str, Profile] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        return f"Table {self.name}: {plural(len(self), 'row')} of {listing(self.headers, 20)}"

    # Rows

    @property
    def rows(self) -> Rows:
        """Each record's row in the file, counted from 1 as a spreadsheet does."""
        return self.ledger.rows

    def skip(self, where: Mask, reason: str) -> None:
        """Drop the records at `where`, and account for them with `reason`."""
        if where.any():
            self.ledger.skip(where, reason)
            self._cells = {header: cells[~where] for header, cells in self._cells.items()}
            self._texts = {header: texts[~where] for header, texts in self._texts.items()}

    def skip_for(self, reasons: Texts) -> None:
        """Drop each record that has a reason; those with '' stay."""
        for reason in pd.unique(reasons[reasons != ""]):
            self.skip(where := reasons == reason, reason)
            reasons = reasons[~where]

    def part(self, where: Any) -> "Table":
        """Return a view of the records at `where`, which adds its notes to this table's."""
        ledger = copy(self.ledger)
        ledger.rows = self.rows[where]
        cells = {header: cells[where] for header, cells in self._cells.items()}
        texts = {header: texts[where] for header, texts in self._texts.items()}
        return replace(self, _cells=cells, ledger=ledger, _texts=texts)

    def trial(self, most: int | None = None) -> "Table":
        """Return a copy whose notes and questions go nowhere; with `most`, of its two ends."""
        ends: Any = slice(None)
        if most and most < len(self):
            ends = np.abs(np.arange(len(self)) - len(self) / 2) >= (len(self) - most) / 2
        part = self.part(ends)
        return replace(part, ledger=part.ledger.copy(), account=Account(patient=True))

    def copy(self) -> "Table":
        """Return a table that can be read without changing this one."""
        return replace(self.trial(), account=self.account.copy(), _profiles=dict(self._profiles))

    def to_frame(self) -> pd.DataFrame:
        """Return the records as text, indexed by their row in the file."""
        return pd.DataFrame(
            {h: self.text(h) for h in self.headers}, pd.Index(self.rows, name="row")
        )

    # Columns

    @property
    def headers(self) -> tuple[str, ...]:
        """The columns' headers; 'column 3' where the file gives none."""
        return tuple(self._cells)

    def named(self, names: Iterable[str]) -> list[str]:
        """Return the headers that go by one of `names`, whatever their case, spaces or unit."""
        keys = set(map(_header_text.key, names))
        return [h for h in self._cells if not keys.isdisjoint(_header_text.parse(h)[0])]

    def chosen(self) -> list[str]:
        """Return the headers that the user has given a role."""
        return self.named(filter(None, self.given.values()))

    def column(self, name: str) -> str:
        """Return the header that the user means by `name`, whatever its case, spaces or unit."""
        found = _header_text.meant(wanted := str(name).strip(), self.headers)
        if len(found) != 1:
            raise DataError(
                f"{self.name} has {'several columns' if found else 'no column'} {name!r}. Its "
                f"columns are {self._listed()}.{suggest(wanted, self.headers)}"
            )
        return found[0]

    def matches(self, role: str, names: Iterable[str]) -> list[str]:
        """Return the column given for `role`, or else all with a usual name, likeliest first."""
        self.account.consulted.add(role)
        if role in self.given:
            return [self.column(self.given[role])] if self.given[role] else []
        taken = self.chosen()
        found = (header for name in names for header in self.named([name]))
        return [header for header in dict.fromkeys(found) if header not in taken]

    def find(self, role: str, names: Iterable[str]) -> str | None:
        """Return the likeliest column for `role`, or None; of twins, the one in hours or MW."""
        found = self.matches(role, names)
        twins = [h for h in found if _header_text.stem(h) == _header_text.stem(found[0])]
        units = [_header_text.parse(header)[1] for header in twins]
        if len(twins) > 1 and len(set(units)) < len(units):
            if any((self.text(header) != self.text(twins[0])).any() for header in twins):
                self.ask_column(role, f"The {role} could be in {listing(map(repr, twins))}.")
            return twins[0]
        plain = [h for h, unit in zip(twins, units, strict=True) if unit in (("h", 1), ("MW", 1))]
        return next(iter(plain or found), None)

    def require(self, role: str, names: Sequence[str]) -> str:
        """Return the column for `role`, or explain how to name it."""
        if (header := self.find(role, names)) is None:
            raise self.missing(role, names)
        return header

    def check_roles(self, roles: Collection[str]) -> None:
        """Refuse an entry of `columns` that is meant for this file but names no known role."""
        for role, name in self.given.items():
            if role not in roles and (name in roles or self.named([name])):
                raise DataError(
                    f"columns maps a role to a header, and {role!r} is no role in a file of this "
                    f"kind. The roles are {listing(roles, 50)}.{suggest(role, roles)}"
                )

    def use(self, role: str, header: str | None, why: str = "") -> None:
        """Account for a column as playing `role`. By default its header is the reason."""
        if header is None:
            return
        if header in self.lacking:
            raise DataError(
                f"{self.lacking[header]} has no column {header!r}, which gives the {role} in the "
                "others. Give it the same header in all of them, or read them one by one."
            )
        why = "you named it" if header in self.chosen() else why or "its header"
        self.account.roles.setdefault(header, (role, why))

    def unused(self) -> list[str]:
        """Return the columns that hold something and have no role so far."""
        taken = {*self.account.roles, *self.chosen()}
        return [h for h in self.headers if h not in taken and self.profile(h).holds != "nothing"]

    def put(self, header: str, cells: NDArray[Any]) -> None:
        """Replace a column, or add one."""
        self._cells = self._cells | {header: cells}
        self._texts = {h: texts for h, texts in self._texts.items() if h != header}
        self._profiles = {h: found for h, found in self._profiles.items() if h != header}

    # Cells

    def cells(self, header: str) -> NDArray[Any]:
        """Return a column as it came: text, or a workbook's numbers and dates."""
        return self._cells[header]

    def text(self, header: str) -> Texts:
        """Return a column as stripped text, '' where empty."""
        if header not in self._texts:
            self._texts[header] = as_text(self._cells[header], self.form.typed)
        return self._texts[header]

    def profile(self, header: str) -> Profile:
        """Return what a column holds."""
        if header not in self._profiles:
            # Drawn at random, since a fixed step would fall in with rows that go by turns.
            order = np.random.default_rng(0).choice(len(self), min(len(self), _PROFILED), False)
            some = as_text(self._cells[header][np.sort(order)], self.form.typed)
            if len(self) > _PROFILED and np.mean(some != "") < 0.05:
                some = self.text(header)[self.text(header) != ""][:_PROFILED]
            self._profiles[header] = profile(some)
        return self._profiles[header]

    def unit(self, header: str) -> str | None:
        """Return the kind of unit in a header: 'h' for any time, 'MW', '%', 'cycles' and so on."""
        unit = _header_text.parse(header)[1]
        return unit.base if unit else None

    def numbers(
        self, header: str, unit: str | None = None, *, blank: bool = False, text: bool = False
    ) -> Floats:
        """Return a column as numbers, converted to `unit` ('h', 'MW' or '%') if one is given.

        An empty cell is an error unless `blank`, and a cell with words is one unless `text`;
        where allowed, they give NaN.
        """
        return _conversion.numbers(self, header, unit, blank=blank, text=text)

    def dates(
        self, header: str, time: str | None = None, *, blank: bool = False
    ) -> pd.DatetimeIndex:
        """Return a column as dates, with the time of day from the column `time` if given."""
        (dates,) = _conversion.moments(self, [(header, time)])
        if not blank and dates.hasnans:
            raise self.bad(dates.isna(), header, "holds no date. Fill it in or remove the row.")
        return dates

    # Notes, questions and faults

    @property
    def notes(self) -> tuple[str, ...]:
        """How the file was read, and what became of every row."""
        first, *others = self.account.notes or [""]
        return (first, self.ledger.summary(), *self._set_aside(), *others)

    def note(self, text: str) -> None:
        """Add a line to `notes`."""
        if text not in self.account.notes:
            self.account.notes.append(text)

    def caution(self, kind: str, text: str, weight: int = MODERATE) -> None:
        """Add a note that could change an answer."""
        self.note(Caution(text, kind, weight))

    def ask(self, text: str, **settings: Any) -> None:
        """Put a question to the user. Meanwhile the reading goes on, to find what else is wrong."""
        if not self.account.patient:
            raise DataError(text if text.startswith(self.name) else f"{self.name}: {text}")
        if text not in (question.text for question in self.account.questions):
            self.account.questions.append(Question(text, settings))

    def ask_column(self, role: str, doubt: str, *, optional: bool = False) -> None:
        """Ask which column plays `role`."""
        none = f", or columns={{{role!r}: None}} if none does" if optional else ""
        remedy = f"Name the column that gives it with columns={{{role!r}: 'header'}}{none}."
        self.ask(f"{doubt} {remedy}", columns={role: "?"})

    def missing(self, role: str, names: Sequence[str]) -> DataError:
        """Return the error that no column was found for `role`."""
        text = (
            f"{self.name} has no {role} column (such as {', '.join(map(repr, names[:3]))}). Its "
            f"columns are {self._listed()}. Name the right one with columns={{{role!r}: 'header'}}."
        )
        self.account.questions.append(Question(text, {"columns": {role: "?"}}))
        return DataError(text)

    def error(self, where: int | Mask, header: str, problem: str) -> DataError:
        """Return an error on a record (a position, or the first of a mask), naming its cell."""
        places = np.flatnonzero(where) if np.ndim(where) else np.array([where])
        shown = quoted(self.text(header)[places[0]])
        more = f" ({plural(len(places) - 1, 'more row')} like it.)" if len(places) > 1 else ""
        row = self.ledger.named(self.rows[places[:1]])
        return DataError(f"{self.name}, {row}, column {header!r}: {shown} {problem}{more}")

    def flag(self, where: Mask, header: str, problem: str) -> None:
        """Mark the records at `where` as bad rows, for `set_aside` to take out."""
        if not where.any():
            return
        if not self.account.patient:
            raise self.error(where, header, problem)
        self.account.faults.append(self.faults(where, header, problem))

    def bad(self, where: Mask, header: str, problem: str) -> DataError:
        """Flag bad rows, and return an error after which the reading starts again without them."""
        self.flag(where, header, problem)
        return self.error(where, header, problem)

    def faults(self, where: Mask, header: str, problem: str) -> pd.DataFrame:
        """Describe a fault of the records at `where`, and keep their cells."""
        part = self.part(where)
        cells = part.to_frame().to_dict("records")
        described = {"column": header, "value": part.text(header), "problem": problem}
        return pd.DataFrame(described | {"cells": cells}, part.rows)

    def set_aside(self) -> Mask:
        """Skip the records that are flagged as bad, and tell which stay."""
        bad = np.isin(self.rows, self.account.bad_rows().index.to_numpy(int))
        self.skip(bad, "bad")
        return ~bad

    def _set_aside(self) -> list[Caution]:
        if not self.account.faults:
            return []
        bad = self.account.bad_rows()
        first, rows = bad.iloc[0], bad.index.to_numpy()
        text = (
            f"Set aside as bad: {plural(len(bad), 'row')} ({self.ledger.named(rows)}). "
            f"In{' the first, in' * (len(bad) > 1)} column {first['column']!r}, "
            f"{quoted(first['value'])} {first['problem'].partition('. ')[0].rstrip('.')}."
        )
        faults = bad[["column", "value", "problem"]].reset_index(drop=True)
        cells = pd.DataFrame(list(bad["cells"])).fillna("").add_prefix("cell: ")
        table = pd.concat([self.ledger.places(rows), faults, cells], axis=1)
        return [Caution(text, BAD_ROWS, GRAVE, table)]

    def _listed(self) -> str:
        return listing(map(repr, self.headers), 25)


def quoted(value: str) -> str:
    """Write a cell as it stands in a message."""
    return repr(value if len(value) < 60 else value[:57] + "...") if value else "the cell"
