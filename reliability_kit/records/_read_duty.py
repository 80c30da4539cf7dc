"""Hours, starts and other counters, as figures for each period or as running totals."""

from dataclasses import replace

import numpy as np
import pandas as pd

from .._errors import DataError
from .._units import HOUR
from .._words import listing, plural
from ._arrays import Floats
from ._duty import SPAN, duty_table
from ._settle import refuse_options
from ._several_tables import origin_of
from .columns import _duty_columns as found
from .columns._date_columns import holds_numbers, hours_of, time_beside
from .columns._period_columns import find_period
from .columns._unit_column import unit_header
from .columns._unit_names import keep_units
from .columns._unused import account_for_columns, used_as
from .columns._word_columns import for_each_unit
from .outages._read import LogOptions
from .table._cells import Mask, each, is_nothing
from .table._conversion import rough_numbers
from .table._header_text import mentions, parse
from .table._table import Table
from .table._zones import moment

_ROLES = ("unit", "month", "year", "date", *found.COUNTERS)
_DAY = 24 * HOUR
_SURE_RISES = 6  # monthly figures rise this often in a row by chance once in 5,000 times
_FEW_FALLS = 0.2  # of a column's changes; monthly figures fall about half the time
_TOTALS = "total totals sum subtotal summe gesamt average mean ytd"
_RUNNING = "cumulative cum *kumul *acumul lifetime counter meter *zahler reading ytd"


def holds_duty(table: Table) -> bool:
    """Tell a table of duty from a log of outages that notes the counters at each."""
    if not found.names_counters(table := table.trial(5000)):
        return False
    start, end, _, _ = find_period(table.trial())
    if not (start and end) or {start[0], end[0]} - set(table.headers):
        return True
    lengths = hours_of(table, end) - hours_of(table, start)
    return bool(np.mean(np.abs(lengths - np.nanmedian(lengths)) <= 0.15 * lengths) > 0.8)


def duty_from(table: Table, options: LogOptions, running: bool | None = None) -> pd.DataFrame:
    """Read a table of duty. `running` says whether its figures are running totals."""
    table.check_roles(_ROLES)
    refuse_options(table, "a table of duty", {"kinds": options.kinds})
    roles = found.counter_headers(table)
    named = [header for headers in roles.values() for header in headers]
    if not (when := found.period_headers(table, named)):
        raise table.missing("month", ("month", "date", "period"))
    for role, header in zip(("month", "year"), when, strict=False):
        table.use(role, header)
    clock = time_beside(table, when[0])
    table.use("time_of_day", clock)
    unit = unit_header(table, options.unit_column)
    table.use("unit", unit := unit or origin_of(table), "no column names the unit")
    _ask_for_the_rest(table, roles)
    for header in filter(None, [*when, unit]):
        table.skip(each(table.text(header), lambda t: mentions(t, _TOTALS), bool), "a total")
    table.skip(np.all([is_nothing(table.text(h)) for h in named], axis=0), "with no figures")
    if not len(table):
        raise DataError(f"{table.name} has no row with figures of duty.")
    rows = pd.DataFrame({"unit": keep_units(table, unit, options.units, options.rename)})
    rows["from"], rows["until"] = _spans(table, when, clock)
    rows = rows.assign(**_counters(table, roles)).sort_values(["unit", "from"], kind="stable")
    rows = _one_at_a_time(table, rows, when[0])
    headers = {name: roles.get(name, [name])[0] for name in rows.columns[3:]}
    totals = _running_totals(table, rows, headers, running)
    readings = rows[["unit", *totals]]
    rows = _between_readings(table, rows, totals, headers) if totals else _by_period(table, rows)
    rows = _in_window(table, _checked(table, rows, headers, bool(totals)), options)
    account_for_columns(table)
    duty = duty_table(rows, table.notes, "If the unit stood idle then, add rows of zeros.")
    duty.attrs["headers"] = {own[0]: role for role, own in roles.items() if len(own) == 1}
    # Readings from before a reset cannot be set against today's.
    reset = (readings.groupby("unit").diff() < 0).any(axis=1).groupby(readings["unit"]).any()
    last = (
        readings.loc[rows.index]
        .groupby("unit")
        .last()
        .assign(until=rows.groupby("unit")["until"].max().map(str))
    )
    duty.attrs["readings"] = last[~reset[last.index]].to_dict("index") if totals else {}
    return duty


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


def _spans(
    table: Table, when: list[str], clock: str | None
) -> tuple[pd.DatetimeIndex, pd.DatetimeIndex]:
    """Return when each row's period begins and ends. A date begins and ends at once."""
    periods = found.periods(table, when)
    if (unread := np.array([period is None for period in periods])).mean() < 0.5:
        if unread.any():
            raise table.bad(unread, when[0], "names no month. Correct it or remove the row.")
        ends = [(p.start_time, (p + 1).start_time) for p in periods if p is not None]
        return pd.DatetimeIndex([a for a, _ in ends]), pd.DatetimeIndex([b for _, b in ends])
    _settle_order(table, when[0])
    dates = table.dates(when[0], clock).tz_localize(None)
    if dates.is_month_end.all() or (dates.is_month_start.all() and mentions(when[0], found.MONTH)):
        months = dates.to_period("M")
        size = int(np.gcd.reduce(np.diff(np.unique(months.asi8)), initial=0))
        size = size if size in (3, 6, 12) else 1
        first = months + 1 - size if dates.is_month_end.all() else months
        return first.start_time, (first + size).start_time
    return dates, dates


def _settle_order(table: Table, header: str) -> None:
    """Take dates such as 01/03/2024 and 01/04/2024 as firsts of months, if days are unlikely."""
    fields = pd.Series(table.text(header)).str.extract(r"^(\d\d?)[-/.](\d\d?)[-/.](\d{4})").dropna()
    firsts = (fields[[0, 1]].astype(int) == 1).all()
    monthly = fields[2].nunique() > 1 or mentions(header, found.MONTH)
    if monthly and firsts.sum() == 1 and table.form.date_order is None:
        table.form = replace(table.form, date_order="day-first" if firsts[0] else "month-first")


def _counters(table: Table, roles: dict[str, list[str]]) -> dict[str, Floats]:
    """Return the counters with a role, and then every other column of amounts."""

    def read(role: str, header: str) -> Floats:
        stated = parse(header)[1]
        # In 'Hours (month)' the month is no unit of measure.
        timed = role == "hours" and (stated is None or stated.factor not in (24, 168, 730, 8760))
        values = table.numbers(header, "h" if timed else None, blank=True)
        table.flag(values < 0, header, "is below zero. Correct it.")
        if role in found.COUNTS:
            table.flag(values % 1 > 0, header, "is no whole number. Name the plain count.")
        return values

    counters = {
        role: pd.DataFrame({h: read(role, h) for h in own}).sum(axis=1, min_count=1).to_numpy()
        for role, own in roles.items()
    }
    for header in table.unused():
        values = rough_numbers(table, header)
        amounts = (values >= 0) | is_nothing(table.text(header))
        free = header not in ("unit", *SPAN, *found.COUNTERS)
        if free and amounts.all() and table.unit(header) not in ("%", "MW"):
            table.use("further counters", header, "it holds amounts")
            counters[header] = values
    return counters


def _at(table: Table, rows: pd.DataFrame, where: pd.Series) -> Mask:
    return np.isin(np.arange(len(table)), rows.index[where])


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
        raise table.bad(_at(table, rows, twice), when, problem)
    return rows


def _running_totals(
    table: Table, rows: pd.DataFrame, headers: dict[str, str], running: bool | None
) -> list[str]:
    """Return the counters that are running totals: those that rise, and hardly ever fall."""
    steps = rows.groupby("unit")[list(headers)].diff()
    rises, falls = (steps > 0).sum(), (steps < 0).sum()
    high = rows[list(headers)].mean() > 3 * steps.abs().mean()
    steady = (falls == 0) | (high & (falls <= np.maximum(_FEW_FALLS * (rises + falls), 1)))
    lead = next(iter(headers))
    if running is None:
        lengths = (rows["until"] - rows["from"]).where(rows["until"] > rows["from"])
        lengths = lengths.fillna(rows.groupby("unit")["from"].diff().abs().bfill())
        too_many = lead == "hours" and (rows[lead] > lengths / HOUR + 24).mean() > 0.5
        rising = steady[lead] and rises[lead] > falls[lead]
        sure = rises[lead] >= _SURE_RISES or mentions(headers[lead], _RUNNING)
        running = bool((too_many and rises[lead] >= 2 * falls[lead]) or (rising and sure))
        if rising and not running and steady[steady.index.isin(found.COUNTS)].all():
            doubt = f"{headers[lead]!r} only rises, but the rows are too few to tell why."
            remedy = "Set running_totals to True for readings of counters, or else to False."
            table.ask(f"{doubt} {remedy}", running_totals="?")
    if not running:
        for name in steady.index[steady & (rises >= _SURE_RISES) & steady.index.isin(found.COUNTS)]:
            text = f"{headers[name]!r} rises as a running total does, and is read as it stands."
            table.caution("running total", text)
        return []
    totals = [
        name for name in headers if name == lead or steady[name] or rises[name] > 3 * falls[name]
    ]
    table.note(f"Running totals: {listing((repr(headers[name]) for name in totals), 12)}.")
    return totals


def _between_readings(
    table: Table, rows: pd.DataFrame, totals: list[str], headers: dict[str, str]
) -> pd.DataFrame:
    """Return what each counter gained from one reading to the next."""
    for name in (name for name in totals if name in found.COUNTERS):
        before, own, after = (rows.groupby("unit")[name].shift(n) for n in (1, 0, -1))
        table.flag(_at(table, rows, own.isna()), headers[name], "holds no reading. Fill it in.")
        astray = (before <= after) & ((own < before) | (own > after))
        if astray.any():
            problem = "is out of order with the readings before and after it. Correct it."
            raise table.bad(_at(table, rows, astray), headers[name], problem)
    if (rows["until"] > rows["from"]).all():
        table.note("Each reading is taken as that at the end of its period.")
    read = rows.groupby("unit")[totals].ffill()
    gained = read.groupby(rows["unit"]).diff()
    began = rows.groupby("unit")["until"].shift()
    new_year = began.dt.day_of_year == 1
    for name in totals:
        falls, within_a_year = gained[name] < 0, name != "hours" or read[name].max() <= 366 * 24
        if falls.any() and within_a_year and new_year[falls].all():
            table.note("Totals that fall each January are taken to begin anew with the year.")
            gained[name] = gained[name].mask(new_year, read[name])
    rows = rows.assign(**gained, **{"from": began})
    if (reset := (gained < 0).any(axis=1)).any():
        where = table.ledger.named(table.rows[rows.index[reset]])
        text = f"A counter falls in {where}, as if it was reset. The period up to it is left out."
        table.caution("counter reset", text)
    if not (kept := began.notna() & ~reset).any():
        raise DataError(f"{table.name} needs two readings of a unit's counters to give its duty.")
    return rows[kept].fillna(0)


def _by_period(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    """Give dated figures the period that their dates show, and count an empty cell as none."""
    if (rows["until"] == rows["from"]).all():
        step = rows.groupby("unit")["from"].diff().quantile(0.1, interpolation="lower")
        if pd.isna(step) or step >= 25 * _DAY:
            months = rows["from"].dt.to_period("M")
            size = 1 if pd.isna(step) else round(step / (30.4 * _DAY))
            rows = rows.assign(
                **{"from": months.dt.start_time, "until": (months + size).dt.start_time}
            )
            table.note(f"Each row covers {plural(size, 'month')}, beginning with that of its date.")
        else:
            rows = rows.assign(until=rows["from"] + step)
            table.note(f"Each row covers {plural(step / _DAY, 'day')}, beginning at its date.")
    if "hours" in rows and "starts" in rows:
        unknown = rows["hours"].isna() & (rows["starts"] > 0)
        header = next(iter(used_as(table, "hours")), None)
        table.flag(
            _at(table, rows, unknown), header or table.headers[0], "gives no hours for its starts."
        )
    if empty := rows[rows.columns.intersection(found.COUNTERS)].isna().sum().sum():
        table.caution("empty cells", f"Counted as none: {plural(empty, 'empty cell')}.")
    return rows.fillna(0)


def _checked(table: Table, rows: pd.DataFrame, headers: dict[str, str], read: bool) -> pd.DataFrame:
    """Flag what cannot be, and complete the starts and attempts from the failed starts."""
    if "hours" in rows:
        # A counter may be read at any hour of its day, and clocks change.
        over = rows["hours"] > (rows["until"] - rows["from"]) / HOUR + (24 if read else 1)
        problem = "gives more hours than its period has. Correct it, or check running_totals."
        table.flag(_at(table, rows, over), headers["hours"], problem)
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
                _at(table, rows, rows["starts"] < 0),
                headers["failed_starts"],
                "exceeds the attempts.",
            )
        elif "attempts" in rows and (rows["attempts"] != rows["starts"] + failed).any():
            text = f"{headers['failed_starts']!r} is not always the attempts less the starts."
            table.caution("attempts", f"{text} Starting reliability rests on those two.")
    if {"attempts", "starts"} <= headers.keys():
        over = rows["starts"] > rows["attempts"]
        table.flag(_at(table, rows, over), headers["starts"], "exceeds the attempts. Correct it.")
    return rows.astype({name: int for name in found.COUNTS if name in rows})


def _in_window(table: Table, rows: pd.DataFrame, options: LogOptions) -> pd.DataFrame:
    middle = rows["from"] + (rows["until"] - rows["from"]) / 2
    kept = pd.Series(True, rows.index)
    for name, given, inside in (
        ("start", options.start, middle.ge),
        ("end", options.end, middle.lt),
    ):
        if given is not None:
            own = for_each_unit(given, rows["unit"].unique(), f"{name} names no date")
            kept &= inside(rows["unit"].map({u: moment(name, at, None) for u, at in own.items()}))
    if not kept.any():
        raise DataError(f"{table.name} has no row between start and end.")
    table.ledger.mark(table.rows[rows.index[~kept]], "skipped", "outside the window")
    return rows[kept]
