"""Execute a notebook with papermill, in this Python, until it ends or is told to stop."""

import ast
import json
import logging
import math
import pickle
import re
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from ..._errors import DataError
from .._locate import is_shipped, shipped_notebook
from .._parameters import code_cells, study_name
from .._protocol import (
    AHEAD_VARIABLE,
    BASE_VARIABLE,
    NOT_PAPER_VARIABLE,
    NOTEBOOK_VARIABLE,
    OBJECTS_VARIABLE,
    RESULT_VARIABLE,
)
from ._process import Kernel, Kernels

if TYPE_CHECKING:
    from nbformat import NotebookNode
    from papermill.exceptions import PapermillExecutionError

# Told, as each cell starts, the share of the cells before it and the heading above it.
OnCell = Callable[[float, str], None]
_HEADING = re.compile(r"^#{2,3} +(.*\S)", re.MULTILINE)
# Failures come back as exceptions; unhandled, papermill's log would print them a second time.
logging.getLogger("papermill").addHandler(logging.NullHandler())


class RunError(Exception):
    """A notebook did not reach its end, for a reason other than wrong input."""


def execute(
    path: Path,
    parameters: Mapping[str, Any],
    *,
    stop: threading.Event | None = None,
    time_limit: float | None = None,
    on_cell: OnCell = lambda share, section: None,
    base: Path | None = None,
    edits: Mapping[int, str] | None = None,
    kernels: Kernels | None = None,
    meanwhile: Callable[[bool], object] = lambda warm: None,
    ahead: Path | None = None,
) -> tuple["NotebookNode", bytes | None]:
    """Return the executed notebook, and what its `Study` handed over if it has one.

    The kit's own code runs in a warm kernel of `kernels`, if given; any other gets a fresh one.
    `meanwhile` is told which, while the kernel starts. A warm one leaves work in `ahead`, if given.
    """
    edits = edits or {}
    code = [
        ("".join(edits.get(place, cell["source"])), cell["metadata"].get("tags", ()))
        for place, cell in enumerate(code_cells(path))
    ]
    is_kits = _has_the_kits_code(path, code)
    objects = {name: value for name, value in parameters.items() if not _is_literal(value)}
    stand_ins = {name: f"<{type(value).__name__}>" for name, value in objects.items()}
    settings = (source for source, tags in code if "parameters" in tags)
    warm = kernels is not None and is_kits and all(map(_only_sets_values, settings))
    deadline = time.monotonic() + (time_limit or math.inf)
    with ExitStack() as stack:
        # Windows may still hold the files of a kernel that was just killed.
        scratch = stack.enter_context(TemporaryDirectory(prefix="rk", ignore_cleanup_errors=True))
        handed = Path(scratch, "result.json")
        not_paper = Path(scratch, "not-paper")
        pickled = Path(scratch, "objects.pickle")
        pickled.write_bytes(pickle.dumps(objects))
        variables = {
            NOTEBOOK_VARIABLE: str(path),
            RESULT_VARIABLE: str(handed),
            OBJECTS_VARIABLE: str(pickled),
            BASE_VARIABLE: str(base or ""),
            NOT_PAPER_VARIABLE: str(not_paper),
            AHEAD_VARIABLE: str(ahead) if ahead and warm else "",
        }
        kernel = stack.enter_context((kernels or Kernels()).lend(variables, warm=warm))
        stack.enter_context(
            kernel.killed_if(lambda: time.monotonic() > deadline or bool(stop and stop.is_set()))
        )
        meanwhile(warm)
        notebook = _read(path, edits)
        section = "Starting"

        def start_cell(cell: "NotebookNode", cell_index: int) -> None:
            nonlocal section
            if is_kits and "paper" in cell.metadata.get("tags", ()) and not_paper.exists():
                cell.metadata.tags.append("skip-execution")
            elif cell.cell_type == "markdown":
                section = [section, *_HEADING.findall(cell.source)][-1]
            else:
                on_cell(cell_index / len(notebook.cells), section)

        try:
            executed = _papermill(notebook, {**parameters, **stand_ins}, kernel, start_cell)
        except RuntimeError as error:  # as which nbclient reports a dead kernel
            if time.monotonic() > deadline:
                raise RunError(f"Stopped at its time limit of {time_limit:g} s.") from None
            raise RunError(
                f"Its Python process ended early, perhaps out of memory ({error})."
            ) from None
        return executed, handed.read_bytes() if handed.is_file() else None


def _read(path: Path, edits: Mapping[int, str]) -> "NotebookNode":
    import nbformat

    notebook: NotebookNode = nbformat.read(path, as_version=4)
    for place, cell in enumerate(cell for cell in notebook.cells if cell.cell_type == "code"):
        # papermill would copy and check the stored outputs several times, only to drop them.
        cell.source, cell.outputs = edits.get(place, cell.source), []
    return notebook


def _papermill(
    notebook: "NotebookNode",
    parameters: dict[str, Any],
    kernel: Kernel,
    on_cell_start: Callable[..., None],
) -> "NotebookNode":
    import papermill  # only now, so that the kernel has a head start

    try:
        executed: NotebookNode = papermill.execute_notebook(
            notebook,
            None,
            parameters,
            kernel_name="python3",
            language="python",
            progress_bar=False,
            km=kernel.manager,
            record_timing=False,
            on_cell_start=on_cell_start,
        )
    except papermill.PapermillExecutionError as error:
        if error.ename == DataError.__name__:
            raise DataError(error.evalue) from None
        raise RunError(_describe(error)) from None
    return executed


def _has_the_kits_code(path: Path, code: Iterable[tuple[str, Iterable[str]]]) -> bool:
    """Say whether the cells' sources and tags are a shipped notebook's, its settings aside.

    Only of these is it known that no cell needs one tagged `paper`, or leaves a trace in a kernel.
    """

    def steps(cells: Iterable[tuple[str, Iterable[str]]]) -> list[tuple[str, bool]]:
        return [
            (text, "paper" in tags) for text, tags in cells if text and "parameters" not in tags
        ]

    study = study_name(path) or ""
    return is_shipped(study) and steps(code) == steps(
        ("".join(cell["source"]), cell["metadata"].get("tags", ()))
        for cell in code_cells(shipped_notebook(study))
    )


def _only_sets_values(source: str) -> bool:
    """Say whether a cell holds nothing but lines such as `level: float = 0.9`."""
    plain = (
        *(ast.Module, ast.Assign, ast.AnnAssign, ast.Name, ast.expr_context, ast.Constant),
        *(ast.List, ast.Tuple, ast.Dict, ast.Subscript, ast.UnaryOp, ast.unaryop),
    )
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except SyntaxError:  # IPython's own syntax, such as a magic
        return False
    return all(isinstance(node, plain) for node in nodes)


def _is_literal(value: Any) -> bool:
    try:
        json.dumps(value, allow_nan=False)
    except (TypeError, ValueError):
        return False
    return True


def without_colours(text: str) -> str:
    """Remove a terminal's codes from what a kernel printed."""
    return re.sub(r"\x1b\[.*?[@-~]", "", text)


def _describe(error: "PapermillExecutionError") -> str:
    """Name the error and the cell, and the line of the kit or library that raised it."""
    trace = without_colours("\n".join(error.traceback))
    places = re.findall(r"^File .*?([^/\\]+\.py):(\d+)", trace, flags=re.MULTILINE)
    place = " (raised in {}, line {})".format(*places[-1]) if places else ""
    first_line = error.source.strip().partition("\n")[0]
    return f"{error.ename}: {error.evalue}{place}, in the cell that begins `{first_line}`."
