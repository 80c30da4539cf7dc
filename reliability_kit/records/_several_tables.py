"""What the sheets and files that a table comes from say about its rows."""

from collections.abc import Iterator

import pandas as pd

from .._cautions import GRAVE
from .._errors import DataError
from .._words import listing, plural
from ._read_table import open_table
from .columns import _hints, _usual
from .columns._age_columns import is_ordinal
from .columns._period_columns import Period, find_period
from .columns._unit_column import unit_header
from .table._conversion import rough_numbers
from .table._origins import FILE, SHEET
from .table._stack import same_layout
from .table._table import Table

_MANY_REPEATS = 0.2  # of the rows; fewer may be alike by chance


def origin_of(table: Table) -> str | None:
    """Return the column that names each row's sheet or file, if there are several."""
    return next((header for header in (SHEET, FILE) if header in table.headers), None)


def unit_or_origin(table: Table, unit_column: str | None) -> str | None:
    """Find the column that names the unit; failing that, each sheet or file is one."""
    unit = unit_header(table, unit_column) or origin_of(table)
    table.use("unit", unit, "no column names the unit")
    return unit


def unit_by_origin(table: Table, times: str, ages: bool) -> str | None:
    """Name the units by sheet or file, unless each goes on where the one before stops."""
    if "unit" in table.given or not (header := origin_of(table)):
        return None
    names = table.text(header)
    spans = pd.Series(rough_numbers(table, times)).groupby(names).agg(["min", "max"])
    spans = spans.sort_values("min")
    successive = ages and (spans["min"].to_numpy()[1:] >= spans["max"].to_numpy()[:-1]).all()
    # Sheets such as 2023 or Sheet2 may be periods.
    worded = header == SHEET and not any(name[-1:].isdigit() for name in spans.index)
    if _hints.names_machines(table, header) or (worded and not successive):
        table.use("unit", header, "no column names the unit")
        return header
    if not successive:
        remedy = f"If each is a unit, set unit_column to {header!r}."
        text = f"Check the units: {listing(spans.index)} are taken as one. {remedy}"
        table.caution("unit", text, GRAVE)
    return None


def skip_repeats(table: Table, times: str, *, by_age: bool = False) -> None:
    """Count once the rows that overlapping exports share. `by_age`: an age tells rows apart."""
    origin = origin_of(table)
    if origin is None or origin in table.account.roles or _hints.names_machines(table, origin):
        return
    frame, source = table.to_frame(), table.ledger.source_of(table.rows)
    own = [h for h in table.headers if h not in (SHEET, FILE) and not is_ordinal(table, h)]
    if times not in own:
        return
    turn = frame.groupby([source, *own]).cumcount()
    repeated = frame[own].assign(**{origin: turn}).duplicated().to_numpy()
    named = [h for h in own if table.profile(h).holds != "numbers" or _hints.no_amount(h)]
    named = [h for h in named if h not in table.named(_usual.EVENT) and (frame[h] != "").all()]
    serials = [h for h in named if not frame[[h]].assign(**{origin: source}).duplicated().any()]
    if serials or by_age:
        table.skip(repeated, "also in an earlier export")
        again = pd.Series(table.text(serials[0])).duplicated().sum() if serials else 0
        if again and not by_age:
            text = f"Check {serials[0]!r}: {plural(again, 'name')} in several exports, with other "
            table.caution("repeats", f"{text}values. Each row counts; remove any that is outdated.")
    elif repeated.mean() > _MANY_REPEATS:
        text = f"Check for overlapping exports: {plural(repeated.sum(), 'row')} of one are in "
        table.caution("repeats", f"{text}another too, and count twice.", GRAVE)


def doubt_other_sheets(table: Table) -> None:
    """Point to the sheets that are laid out as the one read."""
    alike = [repr(name) for name, other in _other_sheets(table) if same_layout(table, other)]
    if alike:
        text = f"Not read, though laid out alike: sheet {listing(alike)}."
        table.caution("unread rows", f"{text} Set sheet to 'all', or to the one meant.", GRAVE)


def sheet_of_outages(table: Table) -> Table:
    """Pass over a summary that stands before the log, and note a log that goes on elsewhere."""
    logs = _other_logs(table)
    if table.other_sheets and not any(_period(table)[1:3]):
        _, table = next(logs, ("", table))
    _doubt_next(table, logs)
    return table


def doubt_other_logs(table: Table) -> None:
    """Note a log that goes on in another sheet."""
    _doubt_next(table, _other_logs(table))


def _doubt_next(table: Table, logs: Iterator[tuple[str, Table]]) -> None:
    if log := next(logs, None):
        text = f"Check sheet {log[0]!r}: it holds outages too, and is not read."
        table.caution("unread rows", f"{text} To count them, set sheet to 'all'.", GRAVE)


def _other_logs(table: Table) -> Iterator[tuple[str, Table]]:
    for name, other in _other_sheets(table):
        first, last, duration, _ = _period(other)
        if first and (last or duration):
            yield name, other


def _period(table: Table) -> Period:
    try:
        return find_period(table.trial())
    except DataError:  # as when `columns` names the headers of another sheet
        return Period(None, None)


def _other_sheets(table: Table) -> Iterator[tuple[str, Table]]:
    """Open the other sheets that could have been meant, with the options of `table`."""
    for name in table.other_sheets:
        try:
            other = open_table(str(table.path), table.given, name)
        except DataError:
            continue
        other.form, other.origin = table.form, table.origin
        yield name, other
