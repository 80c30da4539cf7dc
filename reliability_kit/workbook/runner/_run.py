"""One job from start to end: execute the notebook, make its four files, put them in place."""

import os
import threading
import uuid
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from ..._errors import DataError
from .._parameters import study_name
from .._saved import origin
from ._job import SUFFIXES, Job, Outcome
from ._kernel import OnCell, RunError, execute
from ._process import Kernels

Produced = tuple[Outcome, dict[str, bytes]]


def produce(
    job: Job,
    stop: threading.Event,
    on_cell: OnCell = lambda share, section: None,
    kernels: Kernels | None = None,
    spare_core: bool = False,
) -> Produced:
    """Run a job and return its files by suffix. Nothing is written, so this may run anywhere.

    Only one job at a time may use the `spare_core`, as matplotlib cannot draw in two threads.
    """
    if stop.is_set():
        return Outcome(job, "interrupted"), {}
    try:
        return Outcome(job, "done"), _files(job, stop, on_cell, kernels, spare_core)
    except DataError as error:
        return Outcome(job, "refused", _with_origin(str(error), job)), {}
    except Exception as error:  # whatever went wrong with this job, the others go on
        if stop.is_set():
            return Outcome(job, "interrupted"), {}
        kind = "" if isinstance(error, RunError) else f"{type(error).__name__}: "
        return Outcome(job, "failed", _with_origin(f"{kind}{error}", job)), {}


def _files(
    job: Job, stop: threading.Event, on_cell: OnCell, kernels: Kernels | None, spare_core: bool
) -> dict[str, bytes]:
    with ExitStack() as stack:
        folder = ahead = None
        if spare_core:
            scratch = TemporaryDirectory(prefix="rk", ignore_cleanup_errors=True)
            folder = Path(stack.enter_context(scratch))

        def meanwhile(warm: bool) -> None:
            nonlocal ahead
            import_module("._outputs", __package__)  # takes a second, which the kernel can use
            if warm and folder:
                from ._ahead import Ahead

                ahead = stack.enter_context(Ahead(folder))

        notebook, handed = execute(
            job.notebook,
            job.parameters,
            stop=stop,
            time_limit=job.time_limit,
            on_cell=on_cell,
            base=job.base,
            edits=job.edits,
            kernels=kernels,
            meanwhile=meanwhile,
            ahead=folder,
        )
        if handed is None and study_name(job.notebook):
            raise RunError("It ended without `study.finish()`, which must be its last step.")
        on_cell(1.0, "Writing the report")
        from ._outputs import outputs

        return outputs(job, notebook, handed, ahead)


def publish(outcome: Outcome, files: Mapping[str, bytes]) -> Outcome:
    """Put a finished job's files in its folder."""
    if files:
        try:
            write_whole({outcome.job.output(suffix): files[suffix] for suffix in SUFFIXES})
        except OSError as error:
            hint = (
                " Close it if it is open in another program."
                if isinstance(error, PermissionError)
                else ""
            )
            named = Path(error.filename2 or error.filename or "")
            where = named if named.suffix in SUFFIXES else outcome.job.folder
            return Outcome(outcome.job, "failed", f"Cannot write {where}: {error.strerror}.{hint}")
    return outcome


def write_whole(files: Mapping[Path, bytes]) -> None:
    """Write files of one folder so that each is either the old one or the whole new one."""
    folder = next(iter(files)).parent
    folder.mkdir(parents=True, exist_ok=True)
    for path in files:
        if path.exists():
            # A spreadsheet open in Excel is locked: find out before any file is replaced.
            os.close(os.open(path, os.O_WRONLY))
    # Not in a temporary folder: on Windows, files would keep its owner-only permissions.
    drafts = {path: folder / f".writing-{uuid.uuid4().hex[:8]}" for path in files}
    try:
        for path, draft in drafts.items():
            draft.write_bytes(files[path])
        for path, draft in drafts.items():
            draft.replace(path)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def _with_origin(message: str, job: Job) -> str:
    """Add the settings that the caller did not give and may have forgotten."""
    with suppress(DataError, OSError):  # the notebook itself may be what failed
        return f"{message} {origin(job.notebook, job.parameters)}".rstrip()
    return message
