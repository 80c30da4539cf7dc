"""The time that each row of a table of duty covers, and the time that no row does."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from .._cautions import GRAVE, MODERATE
from .._errors import DataError
from .._units import DAY
from .._words import plural
from ._duty import IDLE_OR_NOT
from ._running_totals import at
from .columns import _duty_columns as found
from .columns._unused import used_as
from .columns._word_columns import for_each_unit
from .outages._read import LogOptions
from .table._header_text import mentions
from .table._table import Table
from .table._zones import moment


def row_spans(
    table: Table, when: list[str], clock: str | None, over_a_day: bool
) -> tuple[pd.DatetimeIndex, pd.DatetimeIndex]:
    """Return when each row's period begins and ends. A date begins and ends at once."""
    periods = found.periods(table, when)
    if (unread := np.array([period is None for period in periods])).mean() < 0.5:
        if unread.any():
            raise table.bad(unread, when[0], "names no month. Correct it or remove the row.")
        ends = [(p.start_time, (p + 1).start_time) for p in periods if p is not None]
        if len(when) > 1 and _fiscal([a for a, _ in ends]):
            raise DataError(
                f"{table.name}: January follows December within one {when[1]!r}, as in a fiscal "
                "year. Give the calendar year of each month."
            )
        return pd.DatetimeIndex([a for a, _ in ends]), pd.DatetimeIndex([b for _, b in ends])
    _settle_order(table, when[0], over_a_day)
    dates = table.dates(when[0], clock).tz_localize(None)
    if dates.is_month_end.all() or (dates.is_month_start.all() and mentions(when[0], found.MONTH)):
        months = dates.to_period("M")
        size = int(np.gcd.reduce(np.diff(np.unique(months.asi8)), initial=0))
        size = size if size in (3, 6, 12) else 1
        first = months + 1 - size if dates.is_month_end.all() else months
        return first.start_time, (first + size).start_time
    return dates, dates


def _fiscal(firsts: list[pd.Timestamp]) -> bool:
    """Tell whether the first rows begin within a year, and run on from December to January."""
    same_year = [first.month for first in firsts[:12] if first.year == firsts[0].year]
    return firsts[0].month > 1 and (12, 1) in pairwise(same_year)


def _settle_order(table: Table, header: str, over_a_day: bool) -> None:
    """Take dates such as 01/03/2024 and 01/04/2024 as firsts of months, if days are unlikely."""
    fields = pd.Series(table.text(header)).str.extract(r"^(\d\d?)[-/.](\d\d?)[-/.](\d{4})").dropna()
    firsts = (fields[[0, 1]].astype(int) == 1).all()
    monthly = over_a_day or fields[2].nunique() > 1 or mentions(header, found.MONTH)
    if monthly and firsts.sum() == 1 and table.form.date_order is None:
        table.form = replace(table.form, date_order="day-first" if firsts[0] else "month-first")


def own_periods(table: Table, rows: pd.DataFrame, totals: list[str]) -> pd.DataFrame:
    """Give dated figures the period that their dates show, and count an empty cell as none."""
    if (rows["until"] == rows["from"]).all():
        step = rows.groupby("unit")["from"].diff().quantile(0.1, interpolation="lower")
        if pd.isna(step) or step >= 25 * DAY:
            months = rows["from"].dt.to_period("M")
            size = 1 if pd.isna(step) else round(step / (30.4 * DAY))
            rows = rows.assign(
                **{"from": months.dt.start_time, "until": (months + size).dt.start_time}
            )
            table.note(f"Each row covers {plural(size, 'month')}, beginning with that of its date.")
        else:
            rows = rows.assign(until=rows["from"] + step)
            table.note(f"Each row covers {plural(step / DAY, 'day')}, beginning at its date.")
    if "hours" in rows and "starts" in rows:
        unknown = rows["hours"].isna() & (rows["starts"] > 0)
        header = next(iter(used_as(table, "hours")), None)
        table.flag(
            at(table, rows, unknown), header or table.headers[0], "gives no hours for its starts."
        )
    own = rows.columns.difference(totals)
    for name in own.intersection(found.COUNTERS):
        if (empty := rows[name].isna()).any():
            # Empty for a long while and then never again, a column was begun late.
            late = (
                empty.sum() >= 6
                and (~empty).sum() >= 3
                and not (empty & (~empty).groupby(rows["unit"]).cummax()).any()
            )
            cells = plural(empty.sum(), "empty cell")
            text = f"Counted as none: {cells} of the {name.replace('_', ' ')}."
            advice = " If they were not recorded then, set start to the date from which they were."
            table.caution("empty cells", text + advice * int(late), GRAVE if late else MODERATE)
    return rows.fillna(dict.fromkeys(own, 0))


def given_window(rows: pd.DataFrame, options: LogOptions) -> pd.DataFrame:
    """Return each unit's start and end, as far as they are given."""
    window = pd.DataFrame(pd.NaT, rows["unit"].unique(), ["start", "end"], "datetime64[us]")
    for name in window:
        if (given := getattr(options, name)) is not None:
            own = for_each_unit(given, window.index, f"{name} names no date")
            window[name] = [moment(name, date, None) for date in own.values()]
    return window


def in_window(table: Table, rows: pd.DataFrame, window: pd.DataFrame) -> pd.DataFrame:
    middle, own = rows["from"] + (rows["until"] - rows["from"]) / 2, window.loc[rows["unit"]]
    kept = ~((middle < own["start"].array) | (middle >= own["end"].array))
    if not kept.any():
        raise DataError(f"{table.name} has no row between start and end.")
    table.ledger.mark(table.rows[rows.index[~kept]], "skipped", "outside the window")
    return rows[kept]


def with_idle_time(
    table: Table, rows: pd.DataFrame, idle: bool | None, window: pd.DataFrame
) -> pd.DataFrame:
    """Add rows of zeros for the time with no row, if the unit stood then; ask if it may have."""
    ended = rows.groupby("unit")["until"].shift()
    gaps = rows.assign(**{"from": ended, "until": rows["from"]})[ended < rows["from"]]
    lost, kept = ((own["until"] - own["from"]).sum() for own in (gaps, rows))
    if idle is None and lost > kept / 3 and not (rows.get("hours", pd.Series([1])) == 0).any():
        doubt = "Much of the time has no row, and no row shows a unit at rest."
        table.ask(f"{doubt} {IDLE_OR_NOT}", gaps_are_idle="?")
    spans, empty = [], list(gaps[["unit", "from", "until"]].itertuples(index=False))
    for unit, own in rows.groupby("unit"):
        opens, closes = window.loc[unit]
        empty += [(unit, opens, own["from"].min()), (unit, own["until"].max(), closes)]
    for unit, first, last in (gap for gap in empty if idle and gap[1] < gap[2]):
        edges = pd.date_range(first, last, freq="MS", normalize=True).union([first, last])
        spans += [(unit, *span) for span in pairwise(edges[edges >= first])]
    zeros = pd.DataFrame(spans, columns=["unit", "from", "until"]).reindex(
        columns=rows.columns, fill_value=0
    )
    return pd.concat([rows, zeros.astype(rows.dtypes)]) if spans else rows
