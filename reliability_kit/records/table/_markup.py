"""Tables in the HTML, MHTML and Excel 2003 XML that many systems save under the name .xls."""

import email
import email.policy
from html.parser import HTMLParser

from ._delimited import MAX_COLUMNS


def markup_rows(text: str) -> list[list[str]]:
    """Return the rows of the largest table in `text`."""
    if text.lstrip().lower().startswith("mime-v"):
        message = email.message_from_bytes(text.lstrip().encode(), policy=email.policy.default)
        pages = [part for part in message.walk() if part.get_content_type() == "text/html"]
        text = "".join(part.get_content() for part in pages)
    parser = _Tables()
    parser.feed(text)
    tables = [[[" ".join("".join(c).split()) for c in row] for row in t] for t in parser.tables]
    return max(tables, key=lambda rows: sum(map(len, rows)), default=[])


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[list[list[list[str]]]] = []
        self._open: list[list[list[list[str]]]] = []
        self._cell: list[str] = []
        self._spans: dict[int, tuple[int, list[str]]] = {}  # column: rows still to fill, the cell

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.removeprefix("ss:")
        if tag == "table":
            self.tables.append([])
            self._open.append(self.tables[-1])
            self._spans = {}
        elif tag in ("tr", "row") and self._open:
            self._open[-1].append([])
        elif tag in ("td", "th", "cell") and self._open and self._open[-1]:
            sizes = {k: min(int(v), MAX_COLUMNS) for k, v in attrs if v and v.isdecimal()}
            self._add_cell(self._open[-1][-1], sizes)
        elif tag == "br":
            self._cell.append(" ")

    def _add_cell(self, row: list[list[str]], sizes: dict[str, int]) -> None:
        while (span := self._spans.get(len(row))) and span[0]:
            self._spans[len(row)] = (span[0] - 1, span[1])
            row.append(span[1])
        row.extend([] for _ in range(sizes.get("ss:index", 0) - 1 - len(row)))
        self._cell = []
        self._spans[len(row)] = (max(sizes.get("rowspan", 1) - 1, 0), self._cell)
        row.append(self._cell)
        row.extend([] for _ in range(sizes.get("colspan", 1) - 1 + sizes.get("ss:mergeacross", 0)))

    def handle_endtag(self, tag: str) -> None:
        tag = tag.removeprefix("ss:")
        if tag in ("td", "th", "cell", "table"):
            self._cell = []
        if tag == "table" and self._open:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        self._cell.append(data)
