"""The one object through which a notebook reads its inputs and states its results."""

import json
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from html import escape
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd
from IPython.display import DisplayHandle

from .._cautions import MODERATE, SLIGHT, Caution, cautions_in, weight_of
from .._errors import DataError
from . import _display, _folds, _locate, _result_file, _session, _tables
from ._ahead import TABLE, hand_ahead
from ._claims import Claim, read_claims, show_claims, stored_claims
from ._front import Front, front_html, front_lines, front_record
from ._inputs import Inputs, reading_title, table_name
from ._ledger import Ledger, Page
from ._parameters import code_cells, is_table
from ._protocol import NOT_PAPER_VARIABLE, RESULT_VARIABLE
from ._reading import reader_options
from ._saved import own_settings
from ._settings import Settings
from ._watch import StaleError, Watch

_T = TypeVar("_T")


class Study:
    """One run of a notebook: its parameters, input files, findings, tables and claims.

    `name` is the notebook's name and that of its folder under data/. `namespace` is the notebook's
    `globals()`, whose parameters are converted in place to their declared types. `files` maps each
    parameter that is a path to its default in the study's folder, or to None. The run is the
    paper's while every file is the study's own and every parameter in `paper_unless` is None.

    In JupyterLab a cell that is run again replaces what it stated before, and refuses to run if a
    parameter has changed since the study was made.

    Every text passed to a method is plain text and is shown as it stands. A step that is left out
    gets a caution. In a `condensed` report it gets only a note, and lists of notes are folded.
    """

    def __init__(
        self,
        name: str,
        namespace: dict[str, Any],
        *,
        files: Mapping[str, str | None] | None = None,
        paper_unless: Iterable[str] = (),
    ) -> None:
        self._name = name
        self.condensed = False
        self._namespace = namespace
        self._session = _session.current()
        self._notebook = _session.running_notebook(name, namespace)
        defaults = {"data": None, **(files or {})}
        self._settings = Settings(self._notebook, namespace, defaults)
        self._ledger = Ledger(self._session, code_cells(self._notebook))
        self._watch = Watch(name, self._notebook, self._session, self._settings, self._ledger)
        self._claims: dict[str, Claim] = {}
        self._summary: DisplayHandle | None = None
        self._listed: str | None = None
        self._session.after_cell = self._after_cell
        self._session.explain = self._explain

        self._inputs = inputs = Inputs(name, self._notebook, self._settings)
        self.own_data: bool = inputs.settle("data", defaults.pop("data"))
        others = [inputs.settle(p, own if self.own_data else None) for p, own in defaults.items()]
        unchanged = all(namespace.get(parameter) is None for parameter in paper_unless)
        self.is_paper: bool = self.own_data and all(others) and unchanged
        if self.is_paper and (inputs.folder / "claims.csv").is_file():
            self._claims = read_claims(inputs.folder / "claims.csv")
        if not self.is_paper and (sign := os.environ.get(NOT_PAPER_VARIABLE)):
            Path(sign).touch()
        for caution in inputs.cautions:
            self.warn(caution)

    # Inputs

    @property
    def parameters(self) -> Mapping[str, Any]:
        """The notebook's parameters by name, in their declared types."""
        return self._settings.values

    def source(self, parameter: str = "data") -> Any:
        """Return what to hand a reader: a path, a list of paths or a DataFrame; None if unset."""
        self._check()
        return self._inputs.sources[parameter]

    def path(self, parameter: str = "data") -> Any:
        """Return the file that a parameter names, or its default; None if there is neither.

        Notebooks hand it to readers, so for several files or a DataFrame it is the `source`.
        """
        return self.source(parameter)

    def example(self, name: str) -> Path:
        """Return a file of the study's own folder as the kit ships it; it is not an input."""
        return self._inputs.example(name)

    def own(self, name: str) -> Path:
        """Return a file of the study's own folder, and list it among the inputs."""
        return self._inputs.own(name)

    def read(self, reader: Callable[..., _T], parameter: str = "data", **options: Any) -> _T:
        """Read a file, passing on the notebook's parameters that `reader` names; show its notes."""
        source = self.source(parameter)
        if source is None:
            raise DataError(f"This step needs a file: set the parameter {parameter}.")
        given = self.options(reader) | options
        record = reader(source, **{k: value for k, value in given.items() if value is not None})
        if isinstance(record, pd.DataFrame | pd.Series):
            notes = record.attrs.get("notes", ())
        else:
            notes = getattr(record, "notes", ())
        cautions = cautions_in(notes)
        # Never folded: every figure rests on the reading.
        self._notes([note for note in notes if note not in cautions], reading_title(source), False)
        for caution in cautions:
            self.warn(caution)
            self._page().notes.append(caution)
            if caution.rows is not None:
                name = f"{parameter}_rows_set_aside".removeprefix("data_")
                shown = caution.rows.loc[:, :"problem"].columns
                caption = "Rows set aside; the spreadsheet has them in full"
                self.table(name, caution.rows, caption, formats={"row": "d"}, columns=shown, rows=5)
        return record

    def options(self, reader: Callable[..., Any]) -> dict[str, Any]:
        """Return the notebook's parameters that are set and that `reader` names."""
        self._check()
        return reader_options(reader, self.parameters)

    # Words

    def say(self, text: str) -> None:
        """Show a computed paragraph."""
        self._check()
        _display.show_paragraph(text, "said")

    def finding(self, text: str, *, first: bool = False) -> None:
        """Show a result, with the cautions that could overturn it; list both at the top."""
        self._page().findings.setdefault(text, first)
        _display.show_paragraph(text, "finding")
        for caution in self._ledger.whole().beside(text):
            _display.show_paragraph(caution, "caution", "Caution.")

    def warn(self, text: str) -> None:
        """Show a caution, unless it stands already, and keep it in the result file.

        One of slight weight is routine, and is shown and kept as a note.
        """
        page, whole = self._page(), self._ledger.whole()
        if weight_of(text) == SLIGHT:
            if text not in whole.notes:
                _display.show_paragraph(text, "routine")
            page.notes.append(text)
            return
        if text not in whole.cautions:
            _display.show_paragraph(text, "caution", "Caution.")
        page.cautions.append(text)

    def notes(self, lines: Iterable[str], title: str = "Notes") -> None:
        """Show a titled list, unless it is empty."""
        self._notes(list(lines), title, self.condensed)

    def _notes(self, lines: list[str], title: str, folded: bool) -> None:
        if lines:
            self._page().notes += lines
            html = f'<div class="notes"><b>{escape(title)}</b>{_display.list_html(lines)}</div>'
            if folded:
                html = _folds.fold_html(title, _display.list_html(lines))
            _display.show(html, "\n- ".join([title, *lines]))

    @contextmanager
    def attempt(self, step: str) -> Iterator[None]:
        """Turn a DataError in the block into a shown reason, so that the report goes on."""
        try:
            yield
        except StaleError:
            raise
        except DataError as error:
            weight = SLIGHT if self.condensed else MODERATE
            self.warn(Caution(f"{step} is left out. {error}", "left out", weight))

    def maybe(self, step: str, function: Callable[..., _T], *args: Any, **kwargs: Any) -> _T | None:
        """Return what the call gives; or show why the data do not allow it, and return None.

        A positional argument that is None stands for an earlier step that was left out, whose
        reason has been shown: this one is then left out too.
        """
        if any(argument is None for argument in args):
            return None
        with self.attempt(step):
            return function(*args, **kwargs)
        return None

    def findings(self) -> None:
        """Keep a place for the findings, which `finish` fills in."""
        self._summary = _display.show_progress("The findings appear here once every cell has run.")

    def front_page(self, front: Front) -> None:
        """Open the report with a page that stands alone, in place of the list of findings."""
        self._page().front = front

    def folded(self, title: str) -> AbstractContextManager[None]:
        """Gather what a `with` block shows into one part, which opens on a click."""
        return _folds.folded(title)

    def cards(self, cards: Sequence[_folds.Card]) -> None:
        """Show a fold-out for each of several things, such as units."""
        self._check()
        _folds.show_cards(cards)

    # Numbers, tables and figures

    def record(self, **results: Any) -> None:
        """Keep named numbers, intervals or words in the result file."""
        values = _result_file.plain(results)
        if taken := values.keys() & self._ledger.whole().tables.keys():
            raise ValueError(f"{min(taken)!r} already names a table. Choose another name.")
        self._page().results.update(values)
        _display.show_hidden("\n".join(f"{k} = {_tables.guard_text(v)}" for k, v in values.items()))

    def table(
        self,
        name: str,
        table: pd.DataFrame | pd.Series,
        caption: str,
        *,
        formats: Mapping[str, _tables.Format] | None = None,
        labels: Mapping[str, str] | None = None,
        rows: int | None = 20,
        columns: Iterable[str] | None = None,
    ) -> None:
        """Keep a table whole; show its first `rows` rows (0: none) and the chosen `columns`."""
        page, whole = self._page(), self._ledger.whole()
        if name in whole.results.keys() - whole.tables.keys():
            raise ValueError(f"{name!r} already names a recorded result. Choose another name.")
        frame = _tables.flat(table)
        labels = {str(column): label for column, label in (labels or {}).items()}
        formats = {str(column): format for column, format in (formats or {}).items()}
        page.results[name] = frame
        headers = {column: _tables.heading(column, labels) for column in frame}
        page.tables[name] = {"caption": caption, "headers": headers}
        stand_in = hand_ahead(TABLE, (name, caption, headers, frame))
        if stand_in and _result_file.has_no_nulls(frame):  # else the warnings need its cells
            page.results[name] = stand_in
        if rows == 0:
            _display.show_hidden(_tables.table_text(frame))
            return
        shown = frame if columns is None else frame[list(columns)]
        html = _tables.table_html(shown, caption, formats, labels, rows)
        _display.show(html, _tables.table_text(frame))

    def figure(self, ax: Any, alt: str) -> None:
        """Show the figure of `ax`, or of a list of axes, with its alternative text; close it."""
        from ..plots._style import rendering

        with rendering(ax) as figure:
            self._check()
            _display.show_figure(figure, alt)

    # Against the paper

    def claim(
        self,
        id: str,
        computed: float,
        *,
        slack: float = 0.0,
        slack_for: str = "",
        cause: str | None = None,
    ) -> None:
        """Give the computed value of a printed number. `slack` widens its tolerance."""
        self._check()
        if self.is_paper:
            self._claims[id] = self._claims[id].checked(
                float(computed), float(slack), slack_for, cause
            )

    def claims(self) -> None:
        """Show each printed number beside the computed one, with its verdict."""
        self._check()
        if self._claims:
            show_claims(list(self._claims.values()))

    def all_claims(self) -> pd.DataFrame:
        """Return the claims that the kit's notebooks hold in their stored outputs."""
        shipped = sorted(_locate.SHIPPED.glob("notebooks/*.ipynb"))
        rows = [
            {"notebook": path.stem, **claim} for path in shipped for claim in stored_claims(path)
        ]
        return pd.DataFrame(rows)

    # The end

    def finish(self) -> None:
        """Fill in the findings and, under `reliability-kit run`, hand over the results."""
        self._watch.check()  # nothing follows that a caution could be about
        claims = [claim.record() for claim in self._claims.values()]
        self._show_summary()
        if target := os.environ.get(RESULT_VARIABLE):
            handed = json.dumps(self._result() | {"claims": claims}, allow_nan=False)
            Path(target).write_text(handed, encoding="utf-8")
        elif self._session.in_lab:
            offer = "For a report with its tables and numbers, run study.save()."
            _display.show_paragraph(offer, "said")

    def save(self, folder: str | os.PathLike[str] | None = None) -> None:
        """Write the four files of `reliability-kit run` with the parameters as they stand.

        The notebook runs afresh from the top. `folder` is reports/ in the working copy by default.
        """
        if os.environ.get(RESULT_VARIABLE):  # this run is the one that writes them
            if all(claim.computed is not None or claim.missing for claim in self._claims.values()):
                self.finish()  # whose place it may have taken
            return
        from ._save import save

        notebook = _session.running_notebook(self._name, self._namespace)
        save(notebook, folder, self._settings, self._session)

    def _check(self) -> None:
        """Stop before a stale value is used or shown."""
        if (caution := self._watch.check()) is None:
            return
        # A report says it once; in JupyterLab the cell at hand may be all that is in view.
        said = self._ledger.page() if self._session.in_lab else self._ledger.whole()
        if caution not in said.cautions:
            self._ledger.page().cautions.append(caution)
            _display.show_paragraph(caution, "caution", "Caution.")

    def _page(self) -> Page:
        self._check()
        return self._ledger.page()

    def _show_summary(self) -> None:
        whole = self._ledger.whole()
        if whole.front:
            front = front_record(whole.front, whole)
            title, listed, lines = front["title"], front_html(front), front_lines(front)
        else:
            beside = list(map(whole.beside, whole.findings))
            title, listed = "", _display.findings_html(whole.findings, beside, whole.grave())
            lines = [line for text in whole.findings for line in (text, *whole.beside(text))]
            lines += whole.grave()
        if self._summary is not None and listed != self._listed:
            html = f"<h2>{escape(title or 'The answer in brief')}</h2>{listed}"
            self._summary.update(_display.bundle(html, "\n".join(dict.fromkeys(lines))), raw=True)
            self._listed = listed

    def _after_cell(self) -> None:
        self._watch.after_cell()
        if self._listed is not None:
            self._show_summary()

    def _explain(self, error: DataError) -> str:
        """Name the settings that an error may stem from."""
        overruled = {"data", *self._settings.injected}
        settings = own_settings(self._name, self._settings.specs, overruled)
        if not settings or isinstance(error, StaleError):
            return ""
        return f"Set in the first code cell of this notebook: {settings}."

    def _result(self) -> dict[str, Any]:
        whole = self._ledger.whole()
        results, nulls = _result_file.strict(whole.results)
        tables = {k: table_name(v) for k, v in self._settings.values.items() if is_table(v)}
        return {
            "parameters": _result_file.plain(self._settings.values | tables),
            "inputs": self._inputs.listed(),
            "is_paper": self.is_paper,
            "findings": list(whole.findings),
            "finding_cautions": [whole.beside(finding) for finding in whole.findings],
            "grave_cautions": whole.grave(),
            "first_page": whole.front and front_record(whole.front, whole),
            "cautions": whole.cautions,
            "warnings": whole.cautions + nulls,
            "notes": whole.notes,
            "results": results,
            "tables": whole.tables,
        }
