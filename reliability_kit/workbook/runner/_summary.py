"""The page and the spreadsheet that compare a batch's runs."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..._words import listing, number, percent, span
from .. import _result_file
from .._tables import cell_text
from ._html import findings_list, page
from ._job import Outcome
from ._run import write_whole
from ._spreadsheet import Sheet, named_numbers, spreadsheet

_MOST_COLUMNS = 14
_LONGEST_TEXT = 40
# A result with one of these words in its name is a fraction that reads best as a percentage.
_SHARES = {"availability", "reliability", "coverage", "share", "saving", "lolp"}


class _Run(NamedTuple):
    outcome: Outcome
    result: dict[str, Any] | None


def write_summary(folder: Path, title: str, outcomes: Sequence[Outcome]) -> Path:
    """Write a batch's index page and summary.xlsx: a row a run, with its settings and results."""
    runs = [_Run(o, _result_file.load(o.job.output(".json")) if o.ok else None) for o in outcomes]
    # Notebooks name different results, so each gets a table of its own.
    by_notebook: dict[Path, list[_Run]] = {}
    for run in runs:
        by_notebook.setdefault(run.outcome.job.notebook, []).append(run)
    tables = [_comparison(group, folder) for group in by_notebook.values()]
    tally = Counter(outcome.status for outcome in outcomes)
    html = page("batch.html", title=title, tables=tables, tally=tally)
    table = spreadsheet([_sheet(title, runs)])
    write_whole({folder / "summary.xlsx": table, folder / "index.html": html})
    return folder / "index.html"


def _sheet(title: str, runs: Sequence[_Run]) -> Sheet:
    settings = _varying([run.outcome.job.parameters for run in runs])
    headers = {"run": "Run", "notebook": "Notebook", "status": "Status", "message": "Message"}
    headers |= {f"parameter {name}": f"parameter {name}" for name in settings}
    rows = []
    for outcome, result in runs:
        job, numbers = outcome.job, named_numbers(result) if result else {}
        headers |= {f"result {name}": name for name in numbers}
        row = {"run": job.name, "notebook": job.notebook.stem}
        row |= {"status": outcome.status, "message": outcome.message}
        row |= {f"parameter {name}": _joined(value) for name, value in job.parameters.items()}
        rows.append(row | {f"result {name}": _joined(value) for name, value in numbers.items()})
    return Sheet("summary", title, headers, rows, rounded=True)


def _comparison(runs: Sequence[_Run], folder: Path) -> dict[str, Any]:
    """Lay out the runs of one notebook."""
    jobs = [run.outcome.job for run in runs]
    given = [{name: _setting(value) for name, value in job.parameters.items()} for job in jobs]
    # Runs of a grid, or one for each unit, already carry the setting in their names.
    settings = [
        name
        for name in _varying(given)
        if not all(row.get(name, "") in job.name for row, job in zip(given, jobs, strict=True))
    ]
    values = [dict(_measures(run.result)) if run.result else {} for run in runs]
    texts = [{name: _shown(name, value) for name, value in row.items()} for row in values]
    finished = [row for row in values if row]
    measures = [
        name
        for name in _varying(finished) or (finished[0] if finished else ())
        if all(len(row.get(name, "")) <= _LONGEST_TEXT for row in texts)
    ][:_MOST_COLUMNS]
    return {
        "title": next((run.result["title"] for run in runs if run.result), jobs[0].notebook.stem),
        "settings": settings,
        "measures": measures,
        "levels": listing(f"{100 * level:g}%" for level in _levels(finished, measures)),
        "runs": [
            {
                "outcome": outcome,
                "link": outcome.job.output(".html").relative_to(folder).as_posix(),
                "settings": [setting.get(name, "–") for name in settings],
                "numbers": [text.get(name, "–") for name in measures],
                "findings": findings_list(result) if result and result["findings"] else "",
                "cautions": len(result["cautions"]) if result else 0,
            }
            for (outcome, result), setting, text in zip(runs, given, texts, strict=True)
        ],
    }


def _measures(result: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """List the named results, with each range kept in one piece."""
    for name, value in result["results"].items():
        # A backtest judges the forecast, not the plant.
        if name in result["tables"] or name.startswith("backtest"):
            continue
        if isinstance(value, dict) and not _is_range(value):
            yield from ((f"{name}: {key}", item) for key, item in value.items())
        else:
            yield name, value


def _is_range(value: Any) -> bool:
    return isinstance(value, dict) and {"lower", "upper", "level"} <= value.keys()


def _levels(rows: Sequence[Mapping[str, Any]], names: Sequence[str]) -> list[float]:
    cells = (row.get(name) for row in rows for name in names)
    return sorted({cell["level"] for cell in cells if cell and _is_range(cell)})


def _varying(rows: Sequence[Mapping[str, Any]]) -> list[str]:
    """Return the keys whose values differ between rows: only those help to compare."""
    names = dict.fromkeys(name for row in rows for name in row)
    return [name for name in names if any(row.get(name) != rows[0].get(name) for row in rows)]


def _shown(name: str, value: Any) -> str:
    if _is_range(value):
        return span((value["lower"], value["upper"]), lambda bound: _shown(name, bound))
    if isinstance(value, list):
        return listing((_shown(name, item) for item in value), most=2) or "none"
    if not isinstance(value, float):
        return cell_text(value)
    if _SHARES.intersection(name.partition(":")[0].split("_")) and 0 <= value <= 1:
        return percent(value, 2 if 0.995 < value < 1 else 1)
    return number(value)


def _setting(value: Any) -> str:
    """Write a parameter with every digit that was given; of a path, the file's name."""
    if isinstance(value, list):
        return ", ".join(map(_setting, value))
    if isinstance(value, dict):
        return ", ".join(f"{key}: {_setting(item)}" for key, item in value.items())
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, str):
        return Path(value).name if Path(value).is_absolute() else value
    return cell_text(value)


def _joined(value: Any) -> Any:
    return _setting(value) if isinstance(value, list) else value
