"""How a file would be read, and what stands in the way."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from .._cautions import Caution, cautions_in
from .._checks import one_of
from .._errors import DataError
from .._results import Result
from .._words import listing, plural
from . import _readers
from ._file_kind import kind_of
from ._read_table import FILE_OPTIONS, Source, open_table
from ._settle import Attempt, describe_bad_rows, without_name
from ._several_tables import sheet_of_outages
from .outages._log import OutageLog
from .table._table import BAD_ROWS, Table

_COLUMNS = ["holds", "examples", "role", "why"]
OPTIONS = (*FILE_OPTIONS, *_readers.OPTIONS, "bad_rows")


@dataclass(frozen=True, repr=False, eq=False)
class Reading(Result):
    """How a file is read; made by `inspect_file`.

    `kind` is that of `record_kind`, or 'unreadable'. `columns` has a row for each: what it holds,
    examples, its role and why. `problems` stand in the way of an answer, and `settings` would
    remove them, once each '?' is filled in. `cautions` would come with the answer.
    `read_as` names the likeliest way to read the file, such as 'lives' or 'signal', and `others`
    has a Reading for each other way that could be meant.
    """

    kind: str
    columns: pd.DataFrame
    problems: tuple[str, ...]
    settings: Mapping[str, Any]
    cautions: tuple[Caution, ...] = ()
    summary: str = ""
    read_as: str = ""
    others: tuple["Reading", ...] = ()

    def _rows(self) -> Mapping[str, object]:
        read_as = f", read as {self.read_as}" * (self.read_as not in ("", self.kind))
        rows = {"kind": f"{self.kind}{read_as}. {self.summary}".strip()}
        for header, holds, examples, role, why in self.columns.itertuples():
            rows[f"{header!r}"] = f"{role}{why and f', as {why}'}; {holds}: {examples}"
        for word, lines in (("problem", self.problems), ("caution", self.cautions)):
            rows |= {f"{word} {place}": line for place, line in enumerate(lines, 1)}
        for other in self.others:
            rows[f"as {other.read_as}"] = " ".join(other.problems) or "it can be read as it is"
        return rows | ({"settings": repr(self.settings)} if self.settings else {})


def inspect_file(source: Source, **options: Any) -> Reading:
    """Show the kind of a file, each column's role and why, and what is needed to read it.

    The options are those of `read_failures`, `read_trend` and `read_signal`. A file's content
    raises no error.

    >>> rows = {"A": ["2024-03-05 06:00"], "B": ["2024-03-05 09:00"], "Type": ["Z1"]}
    >>> reading = inspect_file(pd.DataFrame(rows))
    >>> reading.kind, reading.columns["role"].tolist(), reading.settings
    ('outages', ['start', 'end', 'kind'], {'kinds': {'Z1': '?'}})
    """
    for name in options:
        one_of("An option of inspect_file", name, OPTIONS)
    given = {name: value for name, value in options.items() if value is not None}
    try:
        table = open_table(source, **{name: given.get(name) for name in FILE_OPTIONS})
        if (kind := kind_of(table)) in ("outages", "other"):
            table = sheet_of_outages(table)
            kind = kind_of(table)
        # As in `read_failures`, naming the power makes any table a trend.
        tried = _readers.try_readers(table, "trend" if "power_column" in given else kind, given)
    except DataError as error:
        return Reading(
            "unreadable", pd.DataFrame(columns=_COLUMNS), (str(error).split("\n")[0],), {}
        )
    first, *others = (_reading(table, kind, name, found, given) for name, found in tried.items())
    return replace(first, others=tuple(others))


def _reading(
    table: Table, kind: str, read_as: str, found: Attempt[Any], given: Mapping[str, Any]
) -> Reading:
    problems = tuple(without_name(q.text, table.name) for q in found.questions)
    notes = getattr(found.record, "notes", None) or found.table.notes
    cautions = [
        _in_full(c, found.table)
        for c in cautions_in(notes)
        if c.kind != BAD_ROWS or "bad_rows" not in found.settings
    ]
    if idle := _readers.idle_options(read_as, given):
        cautions.append(Caution(f"No bearing on this reading: {listing(idle)}.", "idle option"))
    settings = dict(given)
    for name, value in found.settings.items():
        merge = isinstance(given.get(name), Mapping) and isinstance(value, dict)
        settings[name] = {**value, **given[name]} if merge else value
    columns, summary = _columns(table, found.table), _summary(found, len(table))
    return Reading(kind, columns, problems, settings, tuple(cautions), summary, read_as)


def _columns(whole: Table, read: Table) -> pd.DataFrame:
    rows = {}
    for header in whole.headers:
        found = whole.profile(header)
        shown = [text if len(text) < 25 else text[:23] + "…" for text in found.distinct[:3]]
        role, why = read.account.roles.get(header, ("not used", ""))
        rows[header] = (found.holds, ", ".join(shown), role, why)
    return pd.DataFrame.from_dict(rows, orient="index", columns=_COLUMNS).rename_axis("header")


def _in_full(caution: Caution, table: Table) -> Caution:
    if caution.kind != BAD_ROWS:
        return caution
    text = "\n    ".join([caution, *describe_bad_rows(table)])
    return Caution(text, caution.kind, caution.weight, caution.rows, caution.units)


def _summary(found: Attempt[Any], size: int) -> str:
    said = f"{found.table.notes[0]} It has {plural(size, 'row')}."
    if isinstance(log := found.record, OutageLog) and not found.questions:
        first, last = log.windows["start"].min(), log.windows["end"].max()
        said += (
            f" They give {plural(len(log.forced_outages), 'failure')} of "
            f"{plural(len(log.units), 'unit')} ({listing(log.units, 4)}), from {first:%Y-%m-%d} up "
            f"to {last:%Y-%m-%d}."
        )
    return said
