"""What the kernel under a notebook has run, so that a rerun can be told from a first run."""

import os
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from IPython import get_ipython

from .._errors import DataError
from ._locate import find_notebook
from ._parameters import study_name
from ._protocol import NOTEBOOK_VARIABLE


class Run(NamedTuple):
    """One run of a cell. JupyterLab sends the cell's `id`; papermill and nbval send none."""

    id: str | None
    source: str
    time: float


class Session:
    """The runs of one kernel from its first `Study` on. Without IPython there is just one run."""

    def __init__(self, shell: Any) -> None:
        self._shell = shell
        request = self._request()
        code = request.get("content", {}).get("code", "")
        self.runs = [Run(request.get("metadata", {}).get("cellId"), code, time.time())]
        self.deleted: set[str] = set()
        # The newest Study sets these.
        self.after_cell: Callable[[], None] = lambda: None
        self.explain: Callable[[DataError], str] = lambda error: ""
        # Each study's parameters as last settled, and the run in which they last changed.
        self.settled: dict[str, tuple[dict[str, Any], int]] = {}
        if shell is not None:
            shell.events.register("pre_run_cell", self._begin)
            shell.events.register("post_run_cell", self._end)
            # IPython binds the handler to the shell, so it must be a plain function.
            shell.set_custom_exc((DataError,), lambda _, *raised, **__: self._show(*raised[1:3]))

    @property
    def now(self) -> int:
        """The number of the run in progress."""
        return len(self.runs) - 1

    @property
    def in_lab(self) -> bool:
        """Whether a person runs the cells, in JupyterLab or its like."""
        return self.runs[-1].id is not None

    def runs_of(self, cell: dict[str, Any]) -> list[int]:
        """Return the numbers of the runs of a cell of the notebook's file."""
        source = "".join(cell["source"])
        return [
            number
            for number, run in enumerate(self.runs)
            if (run.id == cell["id"] if run.id and "id" in cell else run.source == source)
        ]

    def close(self) -> None:
        """Stop following the kernel's cells."""
        self._shell.events.unregister("pre_run_cell", self._begin)
        self._shell.events.unregister("post_run_cell", self._end)

    def _request(self) -> dict[str, Any]:
        kernel = getattr(self._shell, "kernel", None)
        return kernel.get_parent() if hasattr(kernel, "get_parent") else {}  # type: ignore[union-attr]

    def _begin(self, info: Any) -> None:
        self.runs.append(Run(info.cell_id, info.raw_cell, time.time()))
        self.deleted.update(self._request().get("metadata", {}).get("deletedCells", ()))
        self.deleted.discard(info.cell_id)  # a deletion can be undone

    def _end(self, result: Any) -> None:
        self.after_cell()

    def _show(self, error: Any, trace: Any) -> None:
        """Show a DataError as its message. The cell still fails, and `%tb` has the traceback."""
        lines = [f"DataError: {error}", self.explain(error)]
        error._render_traceback_ = lambda: list(filter(None, lines))
        # Under this name whatever its subclass, because the runner knows wrong input by it.
        self._shell.showtraceback((DataError, error, trace))
        del error._render_traceback_


_session_of = cache(Session)


def current() -> Session:
    """Return the session of the running kernel."""
    shell = get_ipython()
    return Session(None) if shell is None else _session_of(shell)


def running_notebook(study: str, namespace: dict[str, Any]) -> Path:
    """Find the notebook's file: the runner and JupyterLab name it; nbval and papermill do not."""
    if named := os.environ.get(NOTEBOOK_VARIABLE):
        return Path(named)
    if (opened := Path(namespace.get("__session__") or "")).suffix == ".ipynb":
        # The kernel keeps the old name of a notebook that has been renamed.
        others = sorted(Path().glob("*.ipynb"), key=lambda path: -path.stat().st_ctime)
        for path in [opened] if opened.is_file() else others:
            with suppress(DataError):
                if study_name(path) == study:
                    return path.resolve()
    beside = Path(f"{study}.ipynb")
    return (beside if beside.is_file() else find_notebook(study)).resolve()
