"""The page and the spreadsheet that compare a batch's runs."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..._errors import DataError
from ..._names import short_name
from ..._words import as_set, listing, number, percent, span
from .. import _result_file
from .._parameters import study_name
from .._tables import cell_text
from ._compared import COMPARED, UNLIKE
from ._html import findings_list, page
from ._job import Outcome
from ._run import write_whole
from ._spreadsheet import Sheet, named_numbers, spreadsheet

_MOST_COLUMNS = 10
_LONGEST_TEXT = 120
# Runs that agree in these parameters are about the same record, so their totals compare.
_RECORD = ("data", "sheet", "start", "end", "unit", "units", "power_column")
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
    headers = _headers(runs, values)
    return {
        "title": next((run.result["title"] for run in runs if run.result), jobs[0].notebook.stem),
        "headers": list(headers.values()),
        "levels": listing(map(as_set, _levels(values, list(headers)))),
        "unlike": list(_unlike(runs, values)),
        "runs": [
            {
                "outcome": outcome,
                "link": outcome.job.output(".html").relative_to(folder).as_posix(),
                "settings": [f"{name}: {setting[name]}" for name in settings if name in setting],
                "numbers": [_shown(name, row.get(name)) for name in headers],
                "findings": findings_list(result) if result and result["findings"] else "",
                "cautions": len(result["cautions"]) if result else 0,
            }
            for (outcome, result), setting, row in zip(runs, given, values, strict=True)
        ],
    }


def _headers(runs: Sequence[_Run], values: Sequence[Mapping[str, Any]]) -> dict[str, str]:
    """Choose the columns: what compares between records, and what differs on the same record."""
    records: dict[str, list[Mapping[str, Any]]] = {}
    for run, row in zip(runs, values, strict=True):
        if row:
            key = repr([run.outcome.job.parameters.get(name) for name in _RECORD])
            records.setdefault(key, []).append(row)
    finished = [row for row in values if row]
    known = COMPARED.get(_study(runs[0].outcome.job.notebook), {})
    names = [name for name in known if any(row.get(name) is not None for row in finished)]
    if names:
        changed = [name for rows in records.values() for name in _plain(_varying(rows), rows)]
        names = changed if len(records) == 1 and changed else names + changed
    else:
        every = _plain(dict.fromkeys(name for row in finished for name in row), finished)
        names = _plain(_varying(finished), finished) or every
    chosen = list(dict.fromkeys(names))[:_MOST_COLUMNS]
    return {name: known.get(name, name.replace("_", " ")) for name in chosen}


def _study(notebook: Path) -> str:
    try:
        return study_name(notebook) or ""
    except (DataError, OSError):  # changed or removed while the batch ran
        return ""


def _plain(names: Iterable[str], rows: Sequence[Mapping[str, Any]]) -> list[str]:
    """Keep the results that fit a cell: no long texts, and of a mapping only its items."""

    def fits(name: str, value: Any) -> bool:
        whole = isinstance(value, dict) and not _is_range(value)
        return not whole and len(_shown(name, value)) <= _LONGEST_TEXT

    return [name for name in names if all(fits(name, row.get(name)) for row in rows)]


def _unlike(runs: Sequence[_Run], values: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    """Name the runs whose figures may look better because their logs hold less than the others."""
    for name, meaning in UNLIKE.items():
        held = {run.outcome.job.name: row.get(name) for run, row in zip(runs, values, strict=True)}
        if any(held.values()) and (without := [run for run, has in held.items() if has is False]):
            verb = "have" if without[1:] else "has"
            yield f"{listing(without, len(without))} {verb} {meaning}."


def _measures(result: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """List the named results, and the items of each mapping other than a range."""
    for name, value in result["results"].items():
        # A backtest judges the forecast, not the plant.
        if name in result["tables"] or name.startswith("backtest"):
            continue
        if isinstance(value, dict) and not _is_range(value):
            yield from ((f"{name}: {key}", item) for key, item in value.items())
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
    if isinstance(value, dict):  # by unit, and each plant has units of its own
        found = sorted(item for item in value.values() if isinstance(item, int | float))
        return (
            " to ".join(dict.fromkeys(_shown(name, end) for end in found[:1] + found[-1:])) or "–"
        )
    if isinstance(value, list):
        return listing((_shown(name, item) for item in value), most=2) or "none"
    if isinstance(value, str):
        return short_name(value)
    if not isinstance(value, float):
        return cell_text(value)
    if name in ("efor", "forced_outage_rate"):
        return percent(value, 2)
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
