"""A run's figures and spreadsheet, made on a spare core while the kernel is still at work."""

import itertools
import logging
import pickle
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from .. import _result_file
from .._ahead import FIGURE, stand_in
from ._spreadsheet import OPENING, Book, Sheet, spreadsheet

_POLL_SECONDS = 0.01
# What matplotlib says as it loads, the kernel hears too.
logging.getLogger("matplotlib").addHandler(logging.NullHandler())


class Ahead(ExitStack):
    """Does the work that a `Study` leaves in `folder`, in a thread, until the `with` block ends."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder = folder
        self._book = self.enter_context(Book())
        self._opening = list(map(self._book.page, OPENING))
        self._written: dict[str, Sheet] = {}
        self._pictures: dict[str, str] = {}
        self._over = threading.Event()
        self._thread = self.enter_context(ThreadPoolExecutor(1))
        self._work = self._thread.submit(self._follow)
        self.callback(self._over.set)

    def complete(self, notebook: NotebookNode, results: dict[str, Any]) -> None:
        """Wait for the last of the work, and put the pictures and rows in their places."""
        self._over.set()
        self._work.result()
        for place, sheet in self._written.items():
            if results[sheet.name] == place:
                results[sheet.name] = sheet.rows
        for output in (output for cell in notebook.cells for output in cell.get("outputs", ())):
            data = output.get("data", {})
            for kind in {"image/png", "text/html"} & data.keys():
                for place, picture in self._pictures.items():
                    data[kind] = data[kind].replace(place, picture)

    def spreadsheet(self, sheets: Sequence[Sheet]) -> Callable[[], bytes]:
        """Go on to end the spreadsheet, and return a call that waits for it."""
        return self._thread.submit(self._ended, sheets).result

    def _ended(self, sheets: Sequence[Sheet]) -> bytes:
        first, last = len(OPENING), len(OPENING) + len(self._written)
        if list(sheets[first:last]) != list(self._written.values()):
            return spreadsheet(sheets)  # a table was replaced
        for page, sheet in zip(self._opening, sheets, strict=False):
            self._book.fill(page, sheet)
        for sheet in sheets[last:]:
            self._book.add(sheet)
        return self._book.content()

    def _follow(self) -> None:
        from ...plots._pictures import png_of_packed  # while the kernel starts

        for number in itertools.count():
            if (path := self._awaited(number)) is None:
                return
            work = pickle.loads(path.read_bytes())
            if path.suffix == FIGURE:
                self._pictures[stand_in(path)] = png_of_packed(*work)
            else:
                name, caption, headers, frame = work
                rows = _result_file.Rows(_result_file.strict({name: frame})[0][name])
                sheet = self._written[stand_in(path)] = Sheet(name, caption, headers, rows)
                self._book.add(sheet)
            path.unlink()

    def _awaited(self, number: int) -> Path | None:
        while True:
            over = self._over.is_set()  # before the look, lest the last file slip between
            if (path := next(self._folder.glob(f"{number}.*"), None)) or over:
                return path
            self._over.wait(_POLL_SECONDS)
