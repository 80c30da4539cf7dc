"""What a study has stated, cell by cell, so that a rerun replaces what the cell said before."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from .._cautions import GRAVE, Finding, weight_of
from ._session import Session


@dataclass
class Page:
    """What one run of a cell stated. A finding comes with whether it goes first."""

    run: int = 0
    findings: dict[str, bool] = field(default_factory=dict)
    cautions: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    results: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, dict[str, Any]] = field(default_factory=dict)
    front: Any = None  # a Front

    def beside(self, finding: str) -> list[str]:
        """Return the cautions that could overturn a finding."""
        return finding.cautions(self.cautions) if isinstance(finding, Finding) else []

    def grave(self, placed: Iterable[str] | None = None) -> list[str]:
        """Return the cautions that could overturn any finding, and stand beside none."""
        if placed is None:
            placed = {caution for finding in self.findings for caution in self.beside(finding)}
        return [c for c in self.cautions if weight_of(c) == GRAVE and c not in placed]


class Ledger:
    """The pages of one study. `cells` are the notebook's code cells."""

    def __init__(self, session: Session, cells: Iterable[dict[str, Any]]) -> None:
        self._session = session
        self._opened = session.now
        sources = Counter("".join(cell["source"]) for cell in cells)
        self._twins = {source for source, count in sources.items() if count > 1}
        self._pages: dict[str | int, Page] = {}

    def is_rerun(self) -> bool:
        """Say whether the running cell has run before under this study."""
        now = self._session.now
        return self._cell(now) in map(self._cell, range(self._opened, now))

    def page(self) -> Page:
        """Return the page of the running cell."""
        now = self._session.now
        cell = self._cell(now)
        if cell not in self._pages or self._pages[cell].run != now:
            self._pages[cell] = Page(now)
        return self._pages[cell]

    def whole(self) -> Page:
        """Merge the pages that still stand, in the order in which their cells first spoke."""
        latest = {self._cell(run): run for run in range(self._opened, self._session.now + 1)}
        whole = Page()
        for cell, page in self._pages.items():
            if page.run != latest[cell] or cell in self._session.deleted:
                continue
            for text, first in page.findings.items():
                if text not in whole.findings:
                    new = {text: first}
                    whole.findings = new | whole.findings if first else whole.findings | new
            whole.cautions = list(dict.fromkeys(whole.cautions + page.cautions))
            whole.notes = list(dict.fromkeys(whole.notes + page.notes))
            whole.results |= page.results
            whole.tables |= page.tables
            whole.front = page.front or whole.front
        return whole

    def _cell(self, number: int) -> str | int:
        """Tell a cell by its id; else by its source, unless the notebook has that twice."""
        run = self._session.runs[number]
        return run.id or (number if run.source in self._twins else run.source)
