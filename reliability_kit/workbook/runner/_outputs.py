"""An executed notebook and its results, as the four files of a run."""

import json
from datetime import UTC, datetime
from functools import partial
from typing import Any

import nbformat

from .. import _result_file
from ._ahead import Ahead
from ._html import report_page
from ._job import Job
from ._spreadsheet import result_sheets, spreadsheet


def outputs(
    job: Job, notebook: nbformat.NotebookNode, handed: bytes | None, ahead: Ahead | None
) -> dict[str, bytes]:
    """Return the content of each file, by its suffix."""
    result: dict[str, Any] = {
        "format": _result_file.FORMAT,
        "notebook": job.notebook.stem,
        "title": "",
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "fingerprint": job.fingerprint,
        "versions": _result_file.versions(),
        # What a notebook without a Study leaves empty.
        "parameters": job.parameters,
        "is_paper": False,
        **{key: [] for key in ("inputs", "findings", "cautions", "warnings", "notes", "claims")},
        **{key: [] for key in ("finding_cautions", "grave_cautions")},
        **{key: {} for key in ("results", "tables")},
    }
    result.update(json.loads(handed or "{}"))
    if ahead:
        ahead.complete(notebook, result["results"])
    if not result["is_paper"]:
        notebook.cells = [c for c in notebook.cells if "paper" not in c.metadata.get("tags", ())]
    # papermill notes the whole input notebook here as its "path".
    notebook.metadata.papermill.input_path = job.notebook.name
    html, result["title"] = report_page(notebook, result)
    sheets = result_sheets(result)
    book = ahead.spreadsheet(sheets) if ahead else partial(spreadsheet, sheets)
    return {
        ".ipynb": nbformat.writes(notebook).encode() + b"\n",
        ".html": html,
        ".json": _result_file.dumps(result),
        ".xlsx": book(),
    }
