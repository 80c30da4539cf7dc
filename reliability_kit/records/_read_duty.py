"""Hours, starts and other counters, as figures for each period or as running totals."""

import numpy as np
import pandas as pd

from .._cautions import GRAVE
from .._errors import DataError
from .._units import DAY, HOUR
from .._words import listing
from ._arrays import Floats
from ._duty import SPAN, duty_table
from ._duty_periods import given_window, in_window, own_periods, row_spans, with_idle_time
from ._running_totals import Running, at, between_readings, last_readings, running_totals
from ._settle import refuse_options
from ._several_tables import unit_or_origin
from .columns import _duty_columns as found
from .columns._age_columns import is_ordinal
from .columns._date_columns import holds_numbers, hours_of, time_beside
from .columns._period_columns import find_period
from .columns._unit_names import fill_down, keep_units
from .columns._unused import account_for_columns
from .outages._read import LogOptions
from .table._cells import each, is_nothing
from .table._conversion import rough_numbers
from .table._header_text import mentions, parse
from .table._table import Table

_ROLES = ("unit", "month", "year", "date", *found.COUNTERS)
_MOST_A_DAY = 12  # starts, over a period
_PERIODS = (24, 168, 730, 8760)  # hours
_LABELS = "code id capacity"
_TOTALS = "total totals sum subtotal summe gesamt average mean ytd"


def holds_duty(table: Table) -> bool:
    """Tell a table of duty from a log of outages that notes the counters at each."""
    if not found.names_counters(table := table.trial(5000)):
        return False
    start, end, _, _ = find_period(table.trial())
    if (
        set(SPAN) <= set(table.headers)
        or not (start and end)
        or {start[0], end[0]} - set(table.headers)
    ):
        return True
    lengths = hours_of(table, end) - hours_of(table, start)
    return bool(np.mean(np.abs(lengths - np.nanmedian(lengths)) <= 0.15 * lengths) > 0.8)


def duty_from(
    table: Table, options: LogOptions, running: Running = None, idle: bool | None = None
) -> pd.DataFrame:
    """Read a table of duty. `running` names its running totals; `idle` says what no row means."""
    table.check_roles(_ROLES)
    refuse_options(table, "a table of duty", {"kinds": options.kinds})
    roles = found.counter_headers(table)
    named = [header for headers in roles.values() for header in headers]
    when, clock, unit = _when_and_who(table, named, options.unit_column)
    _ask_for_the_rest(table, roles)
    for header in filter(None, [*when, unit]):
        table.skip(each(table.text(header), lambda t: mentions(t, _TOTALS), bool), "a total")
    # A form may have zeros ready in its minor columns for the months to come.
    main = [h for role in ("hours", "starts", "attempts") for h in roles.get(role, ())] or named
    blank = [
        is_nothing(table.text(h)) | ((rough_numbers(table, h) == 0) & (h not in main))
        for h in named
    ]
    table.skip(np.all(blank, axis=0), "with no figures")
    if not len(table):
        raise DataError(f"{table.name} has no row with figures of duty.")
    if unit:
        fill_down(table, unit)
    rows = pd.DataFrame({"unit": keep_units(table, unit, options.units, options.rename)})
    counters = _counters(table, roles)
    rows["from"], rows["until"] = row_spans(
        table, when, clock, bool(np.any(counters.get("hours", 0) > 25))
    )
    if saved := set(SPAN) <= set(table.headers):  # by the kit itself
        rows["from"], rows["until"] = (table.dates(header) for header in SPAN[:2])
        rows["months"], running = table.numbers("months"), False
        for header in SPAN:
            table.use("period", header)
    rows = rows.assign(**counters).sort_values(["unit", "from"], kind="stable")
    rows = _without_plant(table, _one_at_a_time(table, rows, when[0]), list(roles))
    headers = {name: roles.get(name, [name])[0] for name in counters}
    totals = running_totals(table, rows, headers, running)
    readings = rows[["unit", *totals]]
    if by_period := next(iter(headers)) not in totals:
        rows = own_periods(table, rows, totals)
    if totals:
        rows = between_readings(table, rows, totals, headers)
    window = given_window(rows, options)
    rows = in_window(table, _checked(table, rows, headers, bool(totals)), window)
    last = last_readings(readings, rows) if totals else {}
    if by_period and not saved:
        rows = with_idle_time(table, rows, idle, window)
    account_for_columns(table)
    duty = duty_table(rows, table.notes)
    duty.attrs["headers"] = {own[0]: role for role, own in roles.items() if len(own) == 1}
    duty.attrs["readings"] = last
    return duty


def _when_and_who(
    table: Table, counters: list[str], unit_column: str | None
) -> tuple[list[str], str | None, str | None]:
    """Return the columns of the period, of the time of day and of the unit."""
    if not (when := found.period_headers(table, counters)):
        table.ask_column(
            "month",
            "No column gives each row's period, as 2024-03, Mar 2024, 2024 or a date does; counts "
            "with no period need a column with their year.",
        )
        raise DataError("No period.")
    for role, header in zip(("month", "year"), when, strict=False):
        table.use(role, header)
    table.use("time_of_day", clock := time_beside(table, when[0]))
    unit = unit_or_origin(table, unit_column)
    if table.other_sheets and not unit:
        text = f"Not read: {listing(map(repr, table.other_sheets))}. If those sheets hold other"
        table.caution("unread rows", f"{text} units or years, set sheet to 'all'.", GRAVE)
    return when, clock, unit


def _ask_for_the_rest(table: Table, roles: dict[str, list[str]]) -> None:
    """Ask for hours or starts that no header names, unless no column is left to hold them."""
    spare = [h for h in table.unused() if holds_numbers(table, h, 0.5)]
    derived = {"attempts", "failed_starts"} <= roles.keys()
    for role in ("hours", "starts"):
        settled = role in roles or role in table.given or (role == "starts" and derived)
        if not settled and (spare or not roles):
            headers = listing(map(repr, table.headers), 25)
            doubt = f"No header names the {role}; the columns are {headers}."
            table.ask_column(role, doubt, optional=True)
    if not roles:
        raise DataError(f"{table.name} has neither hours nor starts.")


def _counters(table: Table, roles: dict[str, list[str]]) -> dict[str, Floats]:
    """Return the counters with a role, and then every other column of amounts."""

    def measure(header: str, timed: bool) -> str | None:
        stated = parse(header)[1]
        # In 'Hours (month)' the month is no unit of measure.
        return "h" if timed and (stated is None or stated.factor not in _PERIODS) else None

    def read(role: str, header: str) -> Floats:
        values = table.numbers(header, measure(header, role == "hours"), blank=True)
        table.flag(values < 0, header, "is below zero. Correct it.")
        if role in found.COUNTS:
            table.flag(values % 1 > 0, header, "is no whole number. Name the plain count.")
        return values

    counters = {
        role: pd.DataFrame({h: read(role, h) for h in own}).sum(axis=1, min_count=1).to_numpy()
        for role, own in roles.items()
    }
    for header in table.unused():
        values = rough_numbers(table, header, measure(header, table.unit(header) == "h"))
        amounts = (values >= 0) | is_nothing(table.text(header))
        free = header not in ("unit", *SPAN, *found.COUNTERS) and not mentions(header, _LABELS)
        if (
            free
            and amounts.all()
            and not is_ordinal(table, header)
            and table.unit(header) not in ("%", "MW")
        ):
            table.use("further counters", header, "it holds amounts")
            counters[header] = values
    return counters


def _one_at_a_time(table: Table, rows: pd.DataFrame, when: str) -> pd.DataFrame:
    table.ledger.mark(table.rows[rows.index[rows.duplicated()]], "merged", "a copy of another row")
    rows = rows.drop_duplicates()
    twice = rows.duplicated(["unit", "from"], keep=False)
    if twice.mean() > 0.5:
        raise DataError(
            f"{table.name} has several rows for one unit and {when!r}. Set unit_column to the "
            "column that tells them apart."
        )
    if twice.any():
        problem = "occurs twice for its unit, with different figures. Keep one row."
        raise table.bad(at(table, rows, twice), when, problem)
    return rows


def _without_plant(table: Table, rows: pd.DataFrame, counters: list[str]) -> pd.DataFrame:
    """Leave out a 'unit' whose figures are the sums of the others'."""
    periods = rows.groupby("from")[counters]
    is_sum = np.isclose(2 * rows[counters], periods.transform("sum"), atol=1, rtol=0).all(axis=1)
    judged = (periods.transform("size") > 2) & (rows[counters].sum(axis=1) > 2)
    # Beside idle units, the one that runs is their sum too.
    judged &= (rows[counters].sum(axis=1) > 0).groupby(rows["from"]).transform("sum") > 2
    share = pd.Series(is_sum, rows.index)[judged].groupby(rows["unit"]).agg(["mean", "size"])
    if (sums := rows["unit"].isin(share.index[(share["mean"] > 0.9) & (share["size"] > 2)])).any():
        table.ledger.mark(table.rows[rows.index[sums]], "skipped", "the sum of the other units")
        table.caution("unit", f"Left out, as the sum of the others: {rows['unit'][sums].iloc[0]}.")
    return rows[~sums]


def _checked(table: Table, rows: pd.DataFrame, headers: dict[str, str], read: bool) -> pd.DataFrame:
    """Flag what cannot be, and complete the starts and attempts from the failed starts."""
    if "hours" in rows:
        # A counter may be read at any hour of its day, and clocks change.
        over = rows["hours"] > (rows["until"] - rows["from"]) / HOUR + (24 if read else 1)
        problem = "gives more hours than its period has. Correct it, or check running_totals."
        table.flag(at(table, rows, over), headers["hours"], problem)
    days = (rows["until"] - rows["from"]) / DAY
    for name in (name for name in found.COUNTS if name in rows):
        problem = (
            f"gives over {_MOST_A_DAY} a day. Check it and the row before, and running_totals."
        )
        table.flag(at(table, rows, rows[name] > _MOST_A_DAY * (days + 1)), headers[name], problem)
    if {"trips", "starts"} <= set(rows) and rows["trips"].sum() > 1.5 * rows["starts"].sum() + 5:
        text = f"{headers['trips']!r} adds up to more than the starts. Check running_totals."
        table.caution("running total", text, GRAVE)
    if "failed_starts" in rows:
        failed = rows["failed_starts"]
        if "attempts" not in rows and "starts" in rows:
            rows = rows.assign(attempts=rows["starts"] + failed)
            table.caution(
                "attempts",
                f"The attempts are {headers['starts']!r} plus {headers['failed_starts']!r}. If the "
                f"first includes the second, set columns={{'attempts': {headers['starts']!r}}}.",
            )
        elif "attempts" in rows and "starts" not in rows:
            rows = rows.assign(starts=rows["attempts"] - failed)
            table.flag(
                at(table, rows, rows["starts"] < 0),
                headers["failed_starts"],
                "exceeds the attempts.",
            )
        elif "attempts" in rows and (rows["attempts"] != rows["starts"] + failed).any():
            text = f"{headers['failed_starts']!r} is not always the attempts less the starts."
            table.caution("attempts", f"{text} Starting reliability rests on those two.")
    if {"attempts", "starts"} <= headers.keys():
        over = rows["starts"] > rows["attempts"]
        table.flag(at(table, rows, over), headers["starts"], "exceeds the attempts. Correct it.")
    return rows.astype({name: int for name in found.COUNTS if name in rows})
