"""Execute a notebook with papermill, in this Python, until it ends or is told to stop."""

import json
import logging
import math
import os
import pickle
import re
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError
from papermill.exceptions import PapermillExecutionError

from ..._errors import DataError
from .._locate import is_shipped, shipped_notebook
from .._parameters import code_cells, study_name
from .._protocol import (
    BASE_VARIABLE,
    NOT_PAPER_VARIABLE,
    NOTEBOOK_VARIABLE,
    OBJECTS_VARIABLE,
    RESULT_VARIABLE,
)

# Told, as each cell starts, the share of the cells before it and the heading above it.
OnCell = Callable[[float, str], None]
# Some systems allow a socket's path little more than 100 characters.
_LONGEST_SOCKET_FOLDER = 80
_HEADING = re.compile(r"^#{2,3} +(.*\S)", re.MULTILINE)
# The current folder and the notebook's come last on the path: a helper module there is found, but
# a stray statistics.py cannot stand in for the library's.
_LAUNCH = (
    f"import os, sys; sys.path += ['', os.path.dirname(os.environ['{NOTEBOOK_VARIABLE}'])]; "
    "from ipykernel.kernelapp import launch_new_instance; launch_new_instance()"
)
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
) -> tuple[nbformat.NotebookNode, bytes | None]:
    """Return the executed notebook, and what its `Study` handed over if it has one."""
    notebook = nbformat.read(path, as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for place, source in (edits or {}).items():
        code[place].source = source
    may_skip = _has_the_kits_code(path, code)
    objects = {name: value for name, value in parameters.items() if not _is_literal(value)}
    stand_ins = {name: f"<{type(value).__name__}>" for name, value in objects.items()}
    deadline = time.monotonic() + (time_limit or math.inf)
    # Windows may still hold the files of a kernel that was just killed.
    with TemporaryDirectory(prefix="rk", ignore_cleanup_errors=True) as scratch:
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
        }

        section = "Starting"

        def start_cell(cell: nbformat.NotebookNode, cell_index: int) -> None:
            nonlocal section
            if may_skip and "paper" in cell.metadata.get("tags", ()) and not_paper.exists():
                cell.metadata.tags.append("skip-execution")
            elif cell.cell_type == "markdown":
                section = [section, *_HEADING.findall(cell.source)][-1]
            else:
                on_cell(cell_index / len(notebook.cells), section)

        kernel = _Kernel(
            Path(scratch),
            variables,
            lambda: time.monotonic() > deadline or (stop is not None and stop.is_set()),
        )
        try:
            executed = papermill.execute_notebook(
                notebook,
                None,
                {**parameters, **stand_ins},
                kernel_name="python3",
                language="python",
                progress_bar=False,
                kernel_manager_class=kernel.manager_class(),
                shutdown_kernel="immediate",
                record_timing=False,
                on_cell_start=start_cell,
            )
        except PapermillExecutionError as error:
            if error.ename == DataError.__name__:
                raise DataError(error.evalue) from None
            raise RunError(_describe(error)) from None
        except (DeadKernelError, RuntimeError) as error:
            if time.monotonic() > deadline:
                raise RunError(f"Stopped at its time limit of {time_limit:g} s.") from None
            raise RunError(
                f"Its Python process ended early, perhaps out of memory ({error})."
            ) from None
        finally:
            kernel.close()
        return executed, handed.read_bytes() if handed.is_file() else None


class _Kernel:
    """Starts the kernel from `sys.executable`, and kills it as soon as `should_stop()`."""

    def __init__(
        self, scratch: Path, variables: dict[str, str], should_stop: Callable[[], bool]
    ) -> None:
        self._scratch = scratch
        # One thread: the matrices are small, and a batch runs a kernel on every core.
        self._environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, **variables}
        # With an inherited backend, pyplot's figures would be dropped in silence.
        self._environment.pop("MPLBACKEND", None)
        self._should_stop = should_stop
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = threading.Event()
        threading.Thread(target=self._watch, daemon=True).start()

    def manager_class(self) -> type[AsyncKernelManager]:
        kernel = self
        command = [sys.executable, "-P", "-c", _LAUNCH, "-f", "{connection_file}"]

        class Manager(AsyncKernelManager):
            @property
            def kernel_spec(self) -> KernelSpec:
                # Not looked up by name: another installed "python3" could win over this one.
                return KernelSpec(argv=command, language="python", display_name="Python")

            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                self.connection_file = str(kernel._scratch / "kernel.json")
                if os.name == "posix" and len(str(kernel._scratch)) < _LONGEST_SOCKET_FOLDER:
                    # Private sockets: no open port, and no race for one between parallel runs.
                    self.transport, self.ip = "ipc", str(kernel._scratch / "socket")
                quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
                await super().start_kernel(env=kernel._environment, **quiet, **options)
                kernel._process = getattr(self.provisioner, "process", None)

        return Manager

    def close(self) -> None:
        self._closed.set()
        self._kill()

    def _watch(self) -> None:
        while not self._closed.wait(0.1):
            if self._should_stop():
                self._kill()

    def _kill(self) -> None:
        if self._process is not None and self._process.poll() is None:
            self._process.kill()
            self._process.wait()


def _has_the_kits_code(path: Path, code: Iterable[Mapping[str, Any]]) -> bool:
    """Only of the kit's own code is it known that no other cell needs one tagged `paper`."""

    def steps(cells: Iterable[Mapping[str, Any]]) -> list[tuple[str, bool]]:
        tagged = (("".join(cell["source"]), cell["metadata"].get("tags", ())) for cell in cells)
        return [
            (text, "paper" in tags) for text, tags in tagged if text and "parameters" not in tags
        ]

    study = study_name(path) or ""
    return is_shipped(study) and steps(code) == steps(code_cells(shipped_notebook(study)))


def _is_literal(value: Any) -> bool:
    try:
        json.dumps(value, allow_nan=False)
    except (TypeError, ValueError):
        return False
    return True


def _describe(error: PapermillExecutionError) -> str:
    """Name the error and the cell, and the line of the kit or library that raised it."""
    trace = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(error.traceback))
    places = re.findall(r"^File .*?([^/\\]+\.py):(\d+)", trace, flags=re.MULTILINE)
    place = " (raised in {}, line {})".format(*places[-1]) if places else ""
    first_line = error.source.strip().partition("\n")[0]
    return f"{error.ename}: {error.evalue}{place}, in the cell that begins `{first_line}`."
