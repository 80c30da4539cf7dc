"""A run's tables as an Excel workbook in which text is never taken for a formula."""

import io
import json
import re
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import xlsxwriter

OPENING = ("findings", "numbers")  # the sheets before a run's tables
_NAME_LENGTH = 31
_MOST_ROWS = 1_000_000
_LONGEST_CELL = 32_767
_CUT = " … [cut here: the result file in JSON holds the whole text]"
# Excel's number format for values from each size up.
_DIGITS = {100: "#,##0", 1: "0.00", 0.01: "0.0000", 0: "0.00E+00"}


class Sheet(NamedTuple):
    """A table: `headers` maps each key of the rows to the words above its column.

    A `rounded` table shows few digits, and still holds them all.
    """

    name: str
    caption: str
    headers: Mapping[str, str]
    rows: Sequence[Mapping[str, Any]]
    rounded: bool = False


def result_sheets(result: Mapping[str, Any]) -> list[Sheet]:
    """Lay out a result file: findings, named numbers, every table, claims and provenance."""
    words = []
    for text, beside in zip(result["findings"], result["finding_cautions"], strict=True):
        words += [("Finding", text), *(("Caution", caution) for caution in beside)]
    actions = (result.get("first_page") or {}).get("actions", ())
    words += [("To do", action["text"]) for action in actions]
    words += [("Caution", text) for text in result["cautions"] if ("Caution", text) not in words]
    words += [("Note", text) for text in result["notes"]]
    origin = [(f"parameter {name}", value) for name, value in result["parameters"].items()]
    origin += [(f"SHA-256 of {file['name']}", file["sha256"]) for file in result["inputs"]]
    origin += [(f"version of {name}", version) for name, version in result["versions"].items()]
    sheets = [
        _pairs(OPENING[0], result["title"], ("Kind", "Text"), words),
        _pairs(OPENING[1], "Named results", ("Name", "Value"), list(named_numbers(result).items())),
    ]
    for name, table in result["tables"].items():
        sheets.append(Sheet(name, table["caption"], table["headers"], result["results"][name]))
    if claims := result["claims"]:
        headers = {key: key.replace("_", " ").capitalize() for key in claims[0]}
        sheets.append(Sheet("claims", "Printed against computed", headers, claims))
    return [*sheets, _pairs("provenance", "Where this came from", ("Item", "Value"), origin)]


def named_numbers(result: Mapping[str, Any]) -> dict[str, Any]:
    """Return the results other than tables, with a dot for nesting: `beta_interval.lower`."""
    found: dict[str, Any] = {}

    def add(name: str, value: Any) -> None:
        if isinstance(value, dict):
            for key, item in value.items():
                add(f"{name}.{key}", item)
        else:
            found[name] = value

    for name, value in result["results"].items():
        if name not in result["tables"]:
            add(name, value)
    return found


def spreadsheet(sheets: Sequence[Sheet]) -> bytes:
    """Write the sheets as an .xlsx file."""
    with Book() as book:
        for sheet in sheets:
            book.add(sheet)
        return book.content()


class Book(ExitStack):
    """An .xlsx file in the making. Rows go to scratch files at once, which leaves little to do."""

    def __init__(self) -> None:
        super().__init__()
        scratch = self.enter_context(TemporaryDirectory(prefix="rk", ignore_cleanup_errors=True))
        self._content = io.BytesIO()
        book = xlsxwriter.Workbook(self._content, {"constant_memory": True, "tmpdir": scratch})
        self._book = book
        self.callback(self.content)  # which closes those files
        self._bold = book.add_format({"bold": True})
        self._head = book.add_format(
            {"bold": True, "bottom": 1, "text_wrap": True, "valign": "top"}
        )
        self._digits = {least: book.add_format({"num_format": f}) for least, f in _DIGITS.items()}
        self._taken = {"history"}  # Excel keeps this name for itself

    def page(self, name: str) -> Any:
        """Add an empty page."""
        return self._book.add_worksheet(_free_name(name, self._taken))

    def add(self, sheet: Sheet) -> None:
        """Add a table, on as many pages as it needs."""
        for first in range(0, max(len(sheet.rows), 1), _MOST_ROWS):
            rows = sheet.rows[first : first + _MOST_ROWS]
            self.fill(self.page(sheet.name), sheet._replace(rows=rows))

    def fill(self, page: Any, sheet: Sheet) -> None:
        """Write a table on an empty page."""
        _write_text(page, 0, 0, sheet.caption, self._bold)
        page.freeze_panes(2, 1 if sheet.rounded else 0)
        for column, words in enumerate(sheet.headers.values()):
            _write_text(page, 1, column, words, self._head)
        widths = [12] * len(sheet.headers)
        for row, cells in enumerate(sheet.rows, start=2):
            for column, value in enumerate(map(cells.get, sheet.headers)):
                if isinstance(value, bool):
                    page.write_boolean(row, column, value)
                elif isinstance(value, int | float):
                    page.write_number(row, column, value, self._style(value, sheet.rounded))
                elif value is not None:
                    text = (
                        value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
                    )
                    _write_text(page, row, column, text)
                    widths[column] = max(widths[column], len(text))
        for column, width in enumerate(widths):
            page.set_column(column, column, min(width, 100) + 2)

    def content(self) -> bytes:
        """End the file, and return it."""
        if not self._book.fileclosed:
            self._book.close()
        return self._content.getvalue()

    def _style(self, value: float, rounded: bool) -> Any:
        if rounded and value % 1:
            return next(own for least, own in self._digits.items() if abs(value) >= least)
        return None


def _write_text(page: Any, row: int, column: int, text: str, *style: Any) -> None:
    text = _fitted(text)
    if text.startswith("<r>") and text.endswith("</r>"):  # XML to XlsxWriter before 3.3.5
        page.write_rich_string(row, column, text[0], text[1], text[2:], *style)
    else:
        page.write_string(row, column, text, *style)


def _fitted(text: str) -> str:
    """Mark a text that is too long for a cell, which xlsxwriter would cut in silence."""
    if 2 * len(text) <= _LONGEST_CELL:
        return text
    units = text.encode("utf-16-le")  # as Excel counts characters
    if len(units) <= 2 * _LONGEST_CELL:
        return text
    return units[: 2 * (_LONGEST_CELL - len(_CUT))].decode("utf-16-le", "ignore") + _CUT


def _pairs(
    name: str, caption: str, headers: tuple[str, str], pairs: list[tuple[str, Any]]
) -> Sheet:
    rows = [dict(zip(headers, pair, strict=True)) for pair in pairs]
    return Sheet(name, caption, {header: header for header in headers}, rows)


def _free_name(wanted: str, taken: set[str]) -> str:
    stem = re.sub(r"[\[\]:*?/\\']", "_", wanted) or "table"
    name, copy = stem[:_NAME_LENGTH], 1
    while name.lower() in taken:
        copy += 1
        name = f"{stem[: _NAME_LENGTH - 4]} {copy}"
    taken.add(name.lower())
    return name
