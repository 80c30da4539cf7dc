"""The page that lists a folder's reports."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .. import _result_file
from ._html import findings_list, page
from ._job import Outcome
from ._run import write_whole

_FINDINGS_SHOWN = 3


def write_index(folder: Path, outcomes: Sequence[Outcome]) -> Path | None:
    """List every report in the folder, earlier ones too, and the runs that just failed."""
    reports = []
    for path in sorted(folder.glob("*.json")):
        result = _result_file.load(path)
        if result and path.with_suffix(".html").is_file():
            reports.append(
                {
                    "file": path.stem,
                    "result": result,
                    "findings": findings_list(result, _FINDINGS_SHOWN),
                    "verdicts": _verdicts(result["claims"]),
                    "given": [file["name"] for file in result["inputs"] if file["parameter"]],
                }
            )
    if not reports:
        return None
    failures = [outcome for outcome in outcomes if not outcome.ok]
    write_whole({folder / "index.html": page("index.html", reports=reports, failures=failures)})
    return folder / "index.html"


def _verdicts(claims: list[dict[str, Any]]) -> dict[str, Counter[str]]:
    """Count the verdicts, keeping values from other sources apart from the paper's own."""
    counts: dict[str, Counter[str]] = {}
    for claim in claims:
        title = "Reference values, not from the paper" if claim.get("source") else "Printed numbers"
        counts.setdefault(title, Counter())[claim["verdict"]] += 1
    return counts
