"""Duty from any of its three kinds of file."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._cautions import Caution
from .._errors import DataError
from .._words import listing
from ..availability._indices import SEAM, performance_indices, starts_note
from ..records import OutageLog
from ..records._duty import SPAN, duty_table
from ..records._file_kind import kind_of
from ..records._read_duty import duty_from, holds_duty
from ..records._read_table import FILE_OPTIONS, Source, open_table
from ..records._read_trend import trend_from
from ..records._settle import refuse_options, settle
from ..records._several_tables import sheet_of_outages
from ..records.columns._duty_columns import COUNTERS, counter_headers, period_headers, periods
from ..records.columns._unit_names import Rename
from ..records.columns._word_columns import Units
from ..records.outages._log import has_kind, lacks_downtime
from ..records.outages._read import LogOptions, log_from
from ..records.table._table import Table
from ._trend import duty_from_trend, within

# What is left of a run at a random moment, over the mean run: 1/2 if all are alike, 1 if they are
# exponential.
_REST = 0.75


def read_duty(
    source: Source | OutageLog,
    start: Any = None,
    end: Any = None,
    *,
    running_totals: bool | list[str] | None = None,
    gaps_are_idle: bool | None = None,
    power_column: str | None = None,
    unit_column: str | None = None,
    kinds: Mapping[str, str] | None = None,
    units: Units = None,
    capacity: Any = None,
    rename: Rename = None,
    bad_rows: str = "auto",
    columns: Mapping[str, str | None] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    timezone: str | None = None,
) -> pd.DataFrame:
    """Return a row for each unit and month: hours, starts, attempts, trips and further counters.

    `source` is a table of monthly figures or of running counters, an outage log with reserve
    shutdowns, or a trend of power, which is read as `duty_from_trend` does by default. A counter
    that the source cannot give has no column. The columns from, until and months say what time a
    row covers, and `attrs["notes"]` how the file was read. `running_totals` says whether a table
    holds readings of counters, or which columns do, where its figures cannot tell. `gaps_are_idle`
    says whether time with no row or reading was spent at rest. The other options are those of
    `read_outages` and `read_trend`.

    >>> rows = {"Date": ["2024-01-01", "2024-02-01", "2024-03-01"]}
    >>> rows |= {"Fired hours": [31200, 31610, 31850], "Fired starts": [902, 921, 933]}
    >>> read_duty(pd.DataFrame(rows)).loc["unit", ["hours", "starts"]].to_numpy().tolist()
    [[410.0, 19.0], [240.0, 12.0]]
    """
    options = LogOptions(start, end, unit_column, kinds, units, capacity, rename)
    of_duty = {"running_totals": running_totals, "gaps_are_idle": gaps_are_idle}
    file = (columns, sheet, encoding, decimal, date_order, timezone)
    if isinstance(source, OutageLog):
        if any(option is not None for option in options):
            raise DataError("The log is read already: give these options to read_outages.")
        idle = of_duty | {"power_column": power_column} | dict(zip(FILE_OPTIONS, file, strict=True))
        return _of_log(_with_idle_options(source, idle))
    table = sheet_of_duty(open_table(source, *file), power_column)
    kind = duty_kind(table, power_column)

    def read(table: Table) -> pd.DataFrame:
        if kind == "duty":
            return duty_from(table, options, running_totals, gaps_are_idle)
        if kind == "outages":
            refuse_options(table, "an outage log", of_duty)
            return _of_log(log_from(table, options))
        refuse_options(
            table,
            "a trend",
            options._replace(start=None, end=None)._asdict() | {"running_totals": running_totals},
        )
        trend = within(trend_from(table, {"power": power_column}, None, bad_rows), start, end)
        return duty_from_trend(trend, gaps_are_idle=gaps_are_idle, unit=power_column or "unit")

    return settle(table, read, bad_rows)


def duty_kind(table: Table, power_column: str | None) -> str:
    """Tell whether to read a table as 'duty', as 'outages' or as a 'trend'."""
    if power_column or table.given.get("power"):
        return "trend"
    if not table.given.get("start") and holds_duty(table):
        return "duty"
    kind, some = kind_of(table), table.trial(200)
    # Under unknown headers, a row a month is still no trend and no log.
    when = period_headers(some, [])
    monthly = when and not table.given.get("start") and len(when) == 1 and any(periods(some, when))
    return kind if kind == "outages" or (kind == "trend" and not monthly) else "duty"


def sheet_of_duty(table: Table, power_column: str | None) -> Table:
    """Pass over a summary that stands before a log."""
    if table.other_sheets and not _is_duty_or_trend(table, power_column):
        return sheet_of_outages(table)
    return table


def _is_duty_or_trend(table: Table, power_column: str | None) -> bool:
    """Tell a sheet that gives duty by itself from a log, and from a summary before one."""
    if any(map(table.given.get, COUNTERS)):
        return True
    try:
        if (kind := duty_kind(table, power_column)) != "duty":
            return kind == "trend"
        roles = counter_headers(some := table.trial(200))
        counted = not {"hours", "starts", "attempts"}.isdisjoint(roles)
        return counted and bool(period_headers(some, [h for own in roles.values() for h in own]))
    except DataError:  # as when `columns` names the headers of another sheet
        return False


def as_duty(duty: Any) -> pd.DataFrame:
    """Return a table of duty as it is, and read any other table as one."""
    if not isinstance(duty, pd.DataFrame):
        raise DataError("duty must be the table that read_duty or duty_from_trend returns.")
    if duty.empty:
        raise DataError("The table of duty has no rows.")
    if list(duty.index.names) == ["unit", "month"] and set(SPAN) <= set(duty):
        return duty
    return read_duty(duty.reset_index(drop=duty.index.dtype.kind == "i" and not duty.index.name))


def _with_idle_options(log: OutageLog, options: Mapping[str, Any]) -> OutageLog:
    if not (given := [name for name, value in options.items() if value is not None]):
        return log
    idle = Caution(f"No bearing on a log that is read already: {listing(given)}.", "idle option")
    return replace(log, notes=(*log.notes, idle))


def _of_log(log: OutageLog) -> pd.DataFrame:
    if lacks_downtime(log) or not has_kind(log, "reserve"):
        raise DataError(
            "Read as an outage log, it records no reserve shutdown, so it cannot tell when units "
            "ran or started. If it has a word for them, map it to 'reserve' in kinds. "
            "Otherwise give monthly hours and starts, readings of the counters, or a power trend."
        )
    own = performance_indices(log, "month").reset_index()
    month = pd.PeriodIndex(own["month"], freq="M")
    window = log.windows.reindex(own["unit"]).map(lambda time: time.tz_localize(None))
    rows = own[["unit"]].assign(
        hours=own["SH"],
        starts=own["starts"],
        attempts=own["starts"] + own["failed_starts"],
        **_trips(log, own.groupby("unit")[["SH", "RSH"]].sum())
        .reindex(pd.MultiIndex.from_frame(own[["unit", "month"]]), fill_value=0)
        .reset_index(drop=True),
        failures=own["failures"],
        until=pd.Series((month + 1).start_time).clip(upper=pd.Series(window["end"].array)),
        months=(own["PH"] / (24 * month.days_in_month)).clip(upper=1),
    )
    rows["from"] = pd.Series(month.start_time).clip(lower=pd.Series(window["start"].array))
    starts = starts_note(log)
    notes = [
        *log.notes,
        "Hours are service hours. Every forced outage out of service counts as a trip, though "
        "some may have been orderly stops.",
        starts if log._failed_starts is not None else Caution(starts, "attempts"),
    ]
    return duty_table(rows, notes)


def _trips(log: OutageLog, hours: pd.DataFrame) -> pd.DataFrame:
    """Add up by unit and month the failures out of service, and what they did to the duty."""
    stops = log.events[~log.events["kind"].str.endswith("derating")]
    own = stops.groupby("unit")
    opens = ~(stops["start"] - own["end"].shift() <= pd.Timedelta(seconds=SEAM))
    struck = stops["failure"] & opens
    if (marked := log._failed_starts) is not None:
        known = pd.MultiIndex.from_frame(marked[["unit", "start"]])
        struck &= ~pd.MultiIndex.from_frame(stops[["unit", "start"]]).isin(known)
    # Of stops that follow on one another: a unit that goes into reserve would have started anyway.
    chain, closes = opens.cumsum(), opens.shift(-1, fill_value=True) & ~stops["open"]
    wanted = (stops["kind"] != "reserve").groupby(chain).transform("all")
    resumed = closes & wanted & struck.groupby(chain).transform("any")
    # Demand comes and goes at these rates, so the run that a trip cuts short is soon forgotten.
    spells = (stops["kind"] == "reserve").groupby(stops["unit"]).sum()
    rate = (
        stops["unit"].map((1 / hours.clip(lower=1)).sum(axis=1) * spells / _REST).clip(lower=1e-9)
    )
    lost = -np.expm1(-rate * stops["hours"]) / rate * struck
    sums = {
        name: own.groupby([stops["unit"], stops[side].dt.strftime("%Y-%m").rename("month")]).sum()
        for name, own, side in (
            ("trips", struck, "start"),
            ("restarts", resumed, "end"),
            ("lost_hours", lost, "start"),
        )
    }
    return pd.DataFrame(sums).fillna(0).astype({"trips": int, "restarts": int})
