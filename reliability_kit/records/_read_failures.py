"""The failures of repairable units, from whichever kind of file holds them."""

from collections.abc import Iterable, Mapping
from typing import Any

from .. import _checks
from ._age_tables import history_from
from ._demand import failures_from_trend
from ._file_kind import counts_by_calendar, kind_of
from ._history import FailureCounts, FailureHistory
from ._read_counts import counts_from
from ._read_table import Source, open_table
from ._read_trend import trend_from
from ._settle import refuse_options, settle
from ._several_tables import doubt_other_logs, doubt_other_sheets
from .columns import _usual
from .columns._unit_names import Rename
from .columns._word_columns import Units
from .outages._causes import Causes
from .outages._depths import Capacity
from .outages._read import LogOptions, log_from
from .table._table import Table

_CLOCKS = ("service", "calendar", "operating", None)


def read_failures(
    source: Source,
    *,
    start: Any = None,
    end: Any = None,
    clock: str | None = None,
    commissioned: Any = None,
    unit_column: str | None = None,
    units: Units = None,
    subsystem: str | None = None,
    kinds: Mapping[str, str] | None = None,
    capacity: Capacity = None,
    power_column: str | None = None,
    power_unit: str | None = None,
    power_limit: float | str | None = None,
    demand_days: str | Iterable[str] | None = None,
    demand_hours: str | Iterable[float | str] | None = None,
    max_gap: float | None = None,
    rename: Rename = None,
    causes: Causes = None,
    bad_rows: str = "auto",
    columns: Mapping[str, str | None] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    timezone: str | None = None,
) -> FailureHistory | FailureCounts:
    """Read failures from ages, gaps, an outage log, a trend, or counts by interval.

    In a table of ages ('age', 'cumulative TTF') or gaps ('TTF', 'TBF') every row is a failure
    unless an event column marks it as the start or end of observation; `start` and `end` are then
    the ages watched from and to. An outage log or list of failure dates takes the options of
    `read_outages` and `OutageLog.failures`, on the service clock by default. A trend takes those
    of `read_trend` and `failures_from_trend`. Counts by interval give `FailureCounts`, in
    calendar hours or, with `clock='service'`, in those of a column of operating hours.

    >>> import pandas as pd
    >>> read_failures(pd.DataFrame({"TTF (h)": [27, 297, 603]})).ages["unit"].tolist()
    [27.0, 324.0, 927.0]
    """
    table = open_table(source, columns, sheet, encoding, decimal, date_order, timezone)
    options = LogOptions(start, end, unit_column, kinds, units, capacity, rename, causes)
    of_log = {"commissioned": commissioned, "subsystem": subsystem}
    rule: dict[str, Any] = {
        "demand_days": demand_days,
        "demand_hours": demand_hours,
        "max_gap": max_gap,
    }
    of_trend = rule | {"power_limit": power_limit, "power_unit": power_unit}

    def read(table: Table) -> FailureHistory | FailureCounts:
        table.check_roles(_usual.ROLES)
        kind = "trend" if power_column else _kind(table, clock, bool(kinds) and power_limit is None)
        if kind == "outages":
            refuse_options(table, "an outage log", of_trend)
            doubt_other_logs(table)
            log = log_from(table, options)
            return log.failures(clock or "service", commissioned, subsystem=subsystem)
        if kind != "trend":
            doubt_other_sheets(table)
            _check_clock(table, kind, clock)
            what = "a table of counts" if kind == "counts" else "a table of times"
            refuse_options(
                table, what, of_log | of_trend | {"capacity": capacity, "causes": causes}
            )
            return (counts_from if kind == "counts" else history_from)(table, options, clock)
        refuse_options(table, "a trend", of_log | options._asdict())
        _check_clock(table, kind, clock)
        if power_limit is None:
            table.ask(
                f"{table.name} is a trend. Set power_limit to the output (MW) below which the "
                "unit has failed, and demand_days and demand_hours if it is not always wanted.",
                power_limit="?",
            )
        trend = trend_from(table, {"power": power_column}, power_unit, bad_rows)
        return failures_from_trend(trend, 0 if power_limit is None else power_limit, **rule)

    return settle(table, read, bad_rows)


def _kind(table: Table, clock: str | None, worded: bool) -> str:
    """Tell what the table holds, where the options say more than its content."""
    kind = kind_of(table)
    if kind == "trend" and worded:
        return "outages"
    metered = clock == "service" and table.given.get("age")
    return "counts" if metered and counts_by_calendar(table.trial()) else kind


def _check_clock(table: Table, kind: str, clock: str | None) -> None:
    if kind == "counts":
        _checks.one_of("clock", clock, _CLOCKS)
    elif kind == "trend" and clock is not None:
        table.caution("idle option", "clock has no effect: a trend's ages are its demand hours.")
    elif clock not in _CLOCKS:
        text = f"clock is {clock!r}, not 'service' or 'calendar', and only names the file's hours."
        table.caution("idle option", text)
