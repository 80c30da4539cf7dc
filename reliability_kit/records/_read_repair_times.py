"""A table of how long repairs took, and how much of that was work."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from .._cautions import GRAVE
from .._errors import DataError
from .._words import plural
from ._arrays import Floats
from ._file_kind import kind_of
from ._read_lives import lives_from
from ._read_table import Source, open_table
from ._settle import settle
from ._several_tables import doubt_other_sheets
from .columns import _hints
from .columns._age_columns import count_header, doubt_other_numbers, read_counts
from .columns._event_column import (
    SUSPENSION,
    describes_failures,
    event_header,
    marks_suspensions,
    names_survivors,
    read_events,
)
from .columns._unused import account_for_columns, groups_rows
from .outages._kinds import kind_meaning
from .outages._read import LogOptions
from .table._header_text import mentions
from .table._table import Table

_MOST_REPAIRS = 10**7
_FAR_LONGER = 4  # planned work lasts many times as long as a repair
_NAMES = {
    "total": ("total", "total time", "duration", "downtime", "repair time", "ttr", "time", "hours"),
    "active": ("active", "active time", "active repair time", "work", "labour", "labor"),
    "logistic": ("logistic", "logistic time", "logistics", "waiting", "waiting time", "delay"),
}


def read_repair_times(
    source: Source,
    *,
    bad_rows: str = "auto",
    columns: Mapping[str, str | None] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> pd.DataFrame:
    """Return the hours of each repair: `total`, `active` (work) and `logistic` (waiting).

    Any two of these columns give the third. With only a total, as from an outage log, all of it
    counts as work. `attrs["notes"]` says how the file was read.

    >>> read_repair_times(pd.DataFrame({"Active (min)": [30], "Waiting (h)": [2]}))["total"].item()
    2.5
    """
    table = open_table(source, columns, sheet, encoding, decimal)
    doubt_other_sheets(table)
    return settle(table, _repairs_from, bad_rows)


def _repairs_from(table: Table) -> pd.DataFrame:
    """Read the repair times of a table."""
    headers = {role: found for role, names in _NAMES.items() if (found := table.find(role, names))}
    if kind_of(table) == "outages" or ("total" not in headers and len(headers) < 2):
        repairs = lives_from(table, LogOptions(), "repair")
        finished = np.repeat(repairs.failures, repairs.failure_counts.astype(int))
        return _completed({"total": finished}, table.name, repairs.notes)
    for role, header in headers.items():
        table.use(role, header)
    _skip_planned(table)
    _skip_unfinished(table, next(iter(headers.values())))
    hours = {role: table.numbers(header, "h") for role, header in headers.items()}
    for role, header in headers.items():
        if (negative := hours[role] < 0).any():
            raise table.bad(negative, header, "is negative. Give the time the repair took.")
        if "total" in hours and (longer := hours[role] > 1.001 * hours["total"]).any():
            raise table.bad(longer, header, "is longer than the whole repair. Correct it.")
    counts = read_counts(table, count_header(table)).astype(int)
    if counts.sum() > _MOST_REPAIRS:
        raise DataError(f"{table.name} counts {counts.sum():,} repairs. Check that column.")
    doubt_other_numbers(table, np.full(len(table), np.inf), ask=False)
    for header in filter(groups_rows(table), table.unused()):
        _doubt_kinds(table, header, next(iter(hours.values())))
    account_for_columns(table)
    return _completed({r: v.repeat(counts) for r, v in hours.items()}, table.name, table.notes)


def _skip_planned(table: Table) -> None:
    """Where a column tells forced outages from planned work, keep the repairs of failures."""
    given, meaning = table.matches("kind", ()), kind_meaning(None)
    for header in given if "kind" in table.given else table.unused():
        words = table.profile(header).distinct
        planned = [w for w in words if meaning(w) in ("planned", "maintenance", "reserve")]
        if planned and "forced" in map(meaning, words):
            table.use("kind", header, "its words tell forced outages from others")
            table.skip(where := np.isin(table.text(header), planned), "no forced outage")
            text = f"Left out as no failure by {header!r}: {plural(where.sum(), 'row')}."
            table.caution("kind", f"{text} Set columns={{'kind': None}} to keep all.")
            return


def _skip_unfinished(table: Table, times: str) -> None:
    header = event_header(table)
    if header is None:
        return
    worded = any(mentions(word, "*censor *suspen") for word in table.profile(header).distinct)
    if worded or names_survivors(header) or marks_suspensions(table) or "event" in table.given:
        unfinished = read_events(table, times, None) == SUSPENSION
        table.skip(unfinished, "not finished")
        if unfinished.any():
            text = f"Left out as not finished: {plural(unfinished.sum(), 'repair')}."
            table.caution("event", f"{text} The others tend to be the shorter ones.")


def _doubt_kinds(table: Table, header: str, hours: Floats) -> None:
    """Point to a kind or status that marks open repairs, or goes with far longer times."""
    sorts = mentions(header, f"{_hints.KIND} *status *state") and "kind" not in table.given
    if sorts and not describes_failures(table, header):
        medians = pd.Series(hours).groupby(table.text(header)).median()
        if any(mentions(word, "open ongoing progress") for word in medians.index):
            text = f"Check column {header!r}: repairs that are still open count as finished."
            table.caution("event", text)
        elif medians.max() > _FAR_LONGER * medians.min():
            text = f"Check column {header!r}: rows with {medians.idxmax()!r} last far longer."
            table.caution("kind", f"{text} Remove them if they are planned or unfinished.", GRAVE)


def _completed(hours: dict[str, Floats], name: str, notes: tuple[str, ...]) -> pd.DataFrame:
    total = hours["total"] if "total" in hours else hours["active"] + hours["logistic"]
    if not len(total):
        raise DataError(f"{name} lists no finished repairs. Give one row for each.")
    if len(hours) == 1:
        notes += ("No column separates work from waiting, so all of a repair counts as work.",)
    active = hours.get("active", np.maximum(total - hours.get("logistic", 0.0), 0.0))
    logistic = hours.get("logistic", np.maximum(total - active, 0.0))
    times = pd.DataFrame({"total": total, "active": active, "logistic": logistic})
    times.attrs["notes"] = notes
    return times
