"""A run's figures and spreadsheet, made on a spare core while the kernel is still at work."""

import itertools
import pickle
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from .. import _result_file
from .._ahead import FIGURE, stand_in
from .._display import png_text
from ._spreadsheet import OPENING, Book, Sheet, spreadsheet

_POLL_SECONDS = 0.01


class Ahead(ExitStack):
    """Does the work that a `Study` leaves in `folder`, in a thread, until the `with` block ends."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder = folder
        self._book = self.enter_context(Book())
        self._opening = list(map(self._book.page, OPENING))
        self._written: list[Sheet] = []
        self._pictures: dict[str, str] = {}
        self._over = threading.Event()
        self._work = self.enter_context(ThreadPoolExecutor(1)).submit(self._follow)
        self.callback(self._over.set)

    def complete(self, notebook: NotebookNode) -> None:
        """Wait for the last of the work, and put the pictures in their places."""
        self._over.set()
        self._work.result()
        for output in (output for cell in notebook.cells for output in cell.get("outputs", ())):
            data = output.get("data", {})
            for kind in {"image/png", "text/html"} & data.keys():
                for place, picture in self._pictures.items():
                    data[kind] = data[kind].replace(place, picture)

    def spreadsheet(self, sheets: Sequence[Sheet]) -> bytes:
        """Return what `spreadsheet` does, with the pages so far if the sheets bear them out."""
        first, last = len(OPENING), len(OPENING) + len(self._written)
        if list(sheets[first:last]) != self._written:
            return spreadsheet(sheets)
        for page, sheet in zip(self._opening, sheets, strict=False):
            self._book.fill(page, sheet)
        for sheet in sheets[last:]:
            self._book.add(sheet)
        return self._book.content()

    def _follow(self) -> None:
        import_module("...plots._style", __package__)  # while the kernel starts
        for number in itertools.count():
            if (path := self._awaited(number)) is None:
                return
            work = pickle.loads(path.read_bytes())
            if path.suffix == FIGURE:
                self._pictures[stand_in(path)] = _drawn(*work)
            else:
                name, caption, headers, frame = work
                rows = _result_file.strict({name: frame})[0][name]
                self._written.append(Sheet(name, caption, headers, rows))
                self._book.add(self._written[-1])
            path.unlink()

    def _awaited(self, number: int) -> Path | None:
        while True:
            over = self._over.is_set()  # before the look, lest the last file slip between
            if (path := next(self._folder.glob(f"{number}.*"), None)) or over:
                return path
            self._over.wait(_POLL_SECONDS)


def _drawn(figure: Any, settings: Any) -> str:
    import matplotlib

    with matplotlib.rc_context(settings):
        return png_text(figure)
