"""The one reader under all the others."""

import glob
import os
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .. import _checks
from .._cautions import SLIGHT
from .._errors import DataError
from .._words import listing
from ._settle import pointer
from .table._account import UNKNOWN
from .table._cells import as_text
from .table._delimited import Grid
from .table._layout import SECOND_TABLE, Layout, find_header, non_records
from .table._ledger import Ledger
from .table._limits import check_rows, out_of_memory
from .table._origins import FILE, SHEET, mark_sections
from .table._sheets import EVERY_SHEET
from .table._source import grids
from .table._stack import same_layout, stack
from .table._table import Form, Table
from .table._zones import ORDERS, zone_named

_One: TypeAlias = str | os.PathLike[str] | pd.DataFrame | pd.Series
Source: TypeAlias = _One | Sequence[_One] | Table
FILE_OPTIONS = ("columns", "sheet", "encoding", "decimal", "date_order", "timezone")


def read_table(
    source: Source,
    *,
    columns: Mapping[str, str | None] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    timezone: str | None = None,
) -> Table:
    """Find the table in a text file, workbook or DataFrame, or in several of them.

    The kind of file, its encoding, separator and header row are told from its content. Titles,
    empty rows and totals are skipped and accounted for in `notes`. A list of files, or a pattern
    such as 'logs/*.csv', gives one table. The options settle what the content cannot: `columns`
    maps a role to its header (None: use no column for it), `sheet` is a name, a number from 1 or
    'all', `decimal` is '.' or ',', `date_order` is 'day-first' or 'month-first', and `timezone`
    is the zone of times that have no offset.

    >>> table = read_table(pd.DataFrame({"Life [days]": ["1,5", "2"]}))
    >>> table.numbers(table.require("life", ["life"]), "h").tolist()
    [36.0, 48.0]
    """
    table = open_table(source, columns, sheet, encoding, decimal, date_order, timezone)
    for row, fault in table.account.bad_rows().head(1).iterrows():
        raise table.error(table.rows == row, fault["column"], fault["problem"])
    return table


def open_table(
    source: Source,
    columns: Mapping[str, str | None] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    timezone: str | None = None,
) -> Table:
    """Do the work of `read_table`, but flag rows whose cells have shifted and go on."""
    decimal, date_order = (None if value == UNKNOWN else value for value in (decimal, date_order))
    _checks.one_of("decimal", decimal, (".", ",", None))
    _checks.one_of("date_order", date_order, (*ORDERS, None))
    if not isinstance(columns, Mapping | None):
        raise DataError(
            f"columns must map roles to headers, as {{'start': 'Von'}}, not {columns!r}."
        )
    # On a command line, None arrives as text.
    named = {str(role): str(name) for role, name in (columns or {}).items() if name != UNKNOWN}
    roles = {role: "" if name == "None" else name for role, name in named.items()}
    zone = zone_named(timezone)
    origin = source.origin if isinstance(source, Table) else _origin(source)
    try:
        table = (
            source.copy() if isinstance(source, Table) else _load(source, roles, sheet, encoding)
        )
        if not len(table):
            raise DataError(
                f"{table.name} has a header but no rows. Export it again, with its data."
            )
    except DataError as error:
        raise DataError(f"{error}\n{pointer(origin)}") from None
    table.origin = origin
    stated: dict[str, Any] = {"decimal": decimal, "date_order": date_order, "zone": zone}
    table.form = replace(table.form, **{name: value for name, value in stated.items() if value})
    table.given = {**table.given, **roles}
    return table


def _origin(source: object) -> str:
    items = source if isinstance(source, list | tuple) else [source]
    paths = [Path(item) for item in items if isinstance(item, str | os.PathLike)]
    here = Path.cwd()
    words = [str(path.relative_to(here) if path.is_relative_to(here) else path) for path in paths]
    return shlex.join(words) if len(words) < 4 else "FILES"


def _load(
    source: _One | Sequence[_One], roles: dict[str, str], sheet: Any, encoding: str | None
) -> Table:
    found: list[tuple[str, str, Table]] = []  # file, sheet, table
    sources = _sources(source)
    names = [item.name if isinstance(item, Path) else "" for item in sources]
    for position, (item, name) in enumerate(zip(sources, names, strict=True), 1):
        label = (str(item) if names.count(name) > 1 else name) if name else f"DataFrame {position}"
        try:
            if isinstance(item, Path):
                found += [(label, *pair) for pair in _from_file(item, roles, sheet, encoding)]
            else:
                found.append((label, "", _from_frame(item, roles)))
        except MemoryError:
            raise out_of_memory(label) from None
    if len(found) == 1:
        return found[0][2]
    several = len(sources) > 1
    filled = [entry for entry in found if len(entry[2])] or found[:1]
    labels = [", ".join(filter(None, [file * several, page])) for file, page, _ in filled]
    name = listing(dict.fromkeys(file for file, _, _ in filled), 2)
    whole = stack(name, [table for _, _, table in filled], labels)
    origin = whole.ledger.source_of(whole.rows)
    if sheet is not None and len({page for _, page, _ in filled}) > 1:
        whole.put(SHEET, np.array([page for _, page, _ in filled], dtype=object)[origin])
    if several:
        whole.put(FILE, np.array([Path(file).stem for file, _, _ in filled], dtype=object)[origin])
    if empty := [page or file for file, page, table in found if not len(table)]:
        whole.caution(
            "unread rows", f"A header but no rows, so not read: {listing(empty)}.", SLIGHT
        )
    return whole


def _sources(source: _One | Sequence[_One]) -> list[Path | pd.DataFrame]:
    """List the files and DataFrames, with each pattern expanded and each file once."""
    found: dict[Any, Path | pd.DataFrame] = {}
    for item in source if isinstance(source, list | tuple) else [source]:
        if isinstance(item, pd.DataFrame | pd.Series):
            found[id(item)] = pd.DataFrame(item)
        elif isinstance(item, str | os.PathLike):
            found |= {path.resolve(): path for path in _matching(os.fspath(item))}
        else:
            raise DataError(f"Give a file's path or a DataFrame, not a {type(item).__name__}.")
    if not found:
        raise DataError("The list of files is empty. Name at least one.")
    return list(found.values())


def _matching(pattern: str) -> list[Path]:
    pattern = os.path.expanduser(pattern)  # noqa: PTH111, as Path.expanduser raises for ~old.csv
    if not set("*?[") & set(pattern) or os.path.lexists(pattern):
        return [Path(pattern)]
    paths = map(Path, sorted(glob.glob(pattern, recursive=True)))  # noqa: PTH207, may be absolute
    # "~$name.xlsx" is the lock that Excel keeps beside an open workbook.
    if found := [path for path in paths if path.is_file() and not path.name.startswith("~$")]:
        return found
    raise DataError(f"There is no file that matches {pattern}. Check the path.")


def _from_frame(frame: pd.DataFrame, roles: dict[str, str]) -> Table:
    name = "The DataFrame"
    check_rows(name, len(frame))
    if isinstance(frame.index, pd.DatetimeIndex) or any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    if not frame.shape[1]:
        raise DataError(f"{name} has no columns.")
    cells, zone = [], None
    for _, column in frame.items():
        if isinstance(column.dtype, pd.DatetimeTZDtype):
            zone = zone or column.dtype.tz
            utc = column.dt.tz_convert(None).to_numpy()
            cells.append(np.where(np.isnat(utc), "", as_text(utc, True) + "Z"))
        else:
            cells.append(column.to_numpy(None if isinstance(column.dtype, np.dtype) else object))
    labels = [label if isinstance(label, tuple) else (label,) for label in frame.columns]
    headers = [" ".join(" ".join(map(str, label)).split()) for label in labels]
    form = Form(typed=True, zone=zone)
    table = Table(name, _by_header(headers, cells), Ledger(len(frame)), roles, form)
    table.note("The data come from a DataFrame; its rows are counted from 1.")
    _skip_non_records(table, headers)
    return table


def _from_file(
    path: Path, roles: dict[str, str], sheet: Any, encoding: str | None
) -> list[tuple[str, Table]]:
    """Return each sheet that is to be read, with its name; '' for a file with no sheets."""
    every, found = str(sheet).casefold() == EVERY_SHEET, []
    for grid in grids(path, sheet, encoding):
        if layout := find_header(grid, roles.values()):
            found.append((grid, layout))
            if layout.known and layout.values and not every:
                break
    if not found:
        raise DataError(f"{path.name} holds no table. Export it again, with a header and rows.")
    if not every:
        # The first sheet with records under a usual header, or else with any values or cells.
        found = [
            max(found, key=lambda pair: (pair[1].values, pair[1].values and pair[1].known > 0))
        ]
    tables = [(grid.sheet, _from_grid(path, grid, layout, roles)) for grid, layout in found]
    if sheet is not None and not tables[0][0]:
        tables[0][1].note(f"{path.name} is no workbook, so sheet does not apply to it.")
    return _alike(tables) if len(tables) > 1 else tables


def _alike(sheets: list[tuple[str, Table]]) -> list[tuple[str, Table]]:
    """Keep the sheets that share the chief layout; a summary or a list of codes is none of them."""

    def dated(table: Table) -> bool:
        return any(table.profile(header).holds == "dates" for header in table.headers)

    def weight(table: Table) -> tuple[bool, int]:
        return dated(table), sum(len(other) for _, other in sheets if same_layout(table, other))

    chief = max((table for _, table in sheets), key=weight)
    kept = [(name, table) for name, table in sheets if same_layout(chief, table)]
    for name, table in sheets:
        text = f"Sheet {name!r} has other columns, and is not read."
        if not same_layout(chief, table):
            chief.caution("unread rows", text) if dated(table) else chief.note(text)
    return kept


def _from_grid(path: Path, grid: Grid, layout: Layout, roles: dict[str, str]) -> Table:
    used = [
        position
        for position, cells in enumerate(grid.columns)
        if layout.headers[position] or any(as_text(cells[layout.first :], grid.typed))
    ]
    headers = [layout.headers[position] for position in used]
    names = [header or f"column {i + 1}" for i, header in zip(used, headers, strict=True)]
    cells = _by_header(names, [grid.columns[position] for position in used])
    form = Form(grid.typed, grid.separator)
    table = Table(path.name, cells, Ledger(len(grid.columns[0])), roles, form)
    table.path, table.other_sheets = path.absolute(), grid.other_sheets
    table.note(f"{path.name} is {grid.said}{', with no header' * (layout.header is None)}.")
    table.account.notes += grid.notes
    top = layout.first if layout.header is None else layout.header
    table.skip(table.rows <= top, "above the table")
    table.skip(table.rows <= layout.first, "header")
    _skip_non_records(table, headers)
    width = len(table.headers)
    mark_sections(table, layout.title)
    if layout.header is not None and layout.header < len(grid.fields):
        problem = (
            "lies beyond the last header, so the row's cells may have shifted. Put quotes "
            "around cells that contain the separator, or give the column a header."
        )
        for position, header in zip(used, table.headers[:width], strict=True):
            if position >= grid.fields[layout.header] and (extra := table.text(header) != "").any():
                table.account.faults.append(table.faults(extra, header, problem))
    return table


def _by_header(headers: list[str], cells: list[NDArray[Any]]) -> dict[str, NDArray[Any]]:
    named: dict[str, NDArray[Any]] = {}
    for position, (header, column) in enumerate(zip(headers, cells, strict=True), 1):
        named[f"{header} (column {position})" if header in named else header] = column
    return named


def _skip_non_records(table: Table, headers: list[str]) -> None:
    columns = [table.cells(h) for h in table.headers]
    # Titles, totals and blank rows begin with no number; a footer leaves cells empty.
    numbered = len(table) and columns[0].dtype.kind in "fiu" and not np.isnan(columns[0]).any()
    if numbered and headers[0] != "0" and all(as_text(c[-1:], True)[0] for c in columns):
        return
    reasons = non_records(columns, table.form.typed, headers)
    if (below := reasons == SECOND_TABLE).any():
        table.caution(
            "unread rows",
            f"A second table begins in row {table.rows[below][0]}, and is not read. If its rows "
            "belong to the first, put them under the same header.",
        )
    table.skip_for(reasons)
