"""Which counters of a table of duty are running totals, and what they gain between readings."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from .._cautions import GRAVE
from .._errors import DataError
from .._units import DAY, HOUR
from .._words import listing
from .columns._duty_columns import COUNTERS, COUNTS
from .table._cells import Mask
from .table._header_text import mentions
from .table._table import Table

Running = bool | str | Collection[str] | None
_SURE_RISES = 6  # monthly figures rise this often in a row by chance once in 5,000 times
_FEW_FALLS = 0.2  # of a column's changes; monthly figures fall about half the time
_RARE = ("failed_starts", "trips", "failures")
_JUMP = 4  # times the pace of the unit's busy periods
_SAYS_SO = "cumulative cum *kumul *acumul lifetime counter meter *zahler reading ytd"
_REMEDY = "Set running_totals to True, to False, or to a list of the columns that are such."


def at(table: Table, rows: pd.DataFrame, where: Any) -> Mask:
    """Return the records of the table that stand at `where` in its sorted rows."""
    return np.isin(np.arange(len(table)), rows.index[where])


def running_totals(
    table: Table, rows: pd.DataFrame, headers: dict[str, str], given: Running
) -> list[str]:
    """Return the counters that are running totals: those that rise, and hardly ever fall."""
    if given is False:
        return []
    values, lead = rows[list(headers)], next(iter(headers))
    steps = values.groupby(rows["unit"]).diff()
    rises, falls = (steps > 0).sum(), (steps < 0).sum()
    high = values.median() > 3 * steps.abs().median()
    steady = (falls == 0) | (high & (falls <= np.maximum(_FEW_FALLS * (rises + falls), 1)))
    rising = steady & (rises > falls)
    says_so = pd.Series({name: mentions(header, _SAYS_SO) for name, header in headers.items()})
    sure = (rising & (rises >= _SURE_RISES)) | (says_so & (steady | (rises > 3 * falls)))
    if lead == "hours" and rises[lead] >= 2 * falls[lead]:
        lengths = (rows["until"] - rows["from"]).where(rows["until"] > rows["from"])
        lengths = lengths.fillna(rows.groupby("unit")["from"].diff().bfill())
        sure[lead] |= bool((values[lead] > lengths / HOUR + 24).mean() > 0.5)
    if not isinstance(given, bool | None):
        return _listed(table, headers, [given] if isinstance(given, str) else given, sure)
    if given or sure[lead]:
        return [
            name
            for name in headers
            if name == lead or steady[name] or rises[name] > 3 * falls[name]
        ]
    unsure = rising & ~sure & (values.min() > 3 * steps.max()) & (steps.count() > 1)
    # Nor do rare events come in month after month without ever being fewer.
    rare = unsure.index.isin(_RARE) & ((values > 0).sum() > _SURE_RISES)
    unsure |= rising & ~sure & rare & (falls == 0)
    unsure[lead] = rising[lead] and steady[steady.index.isin(COUNTS)].all()
    if names := [repr(headers[name]) for name in unsure.index[unsure]]:
        doubt = f"{listing(names)} only rise{'s' * (len(names) == 1)}, as running totals do."
        table.ask(f"{doubt} {_REMEDY}", running_totals="?")
    if steps[lead].count() > 1 and not (rises + falls).any() and values[lead].any():
        text = "Every row has the same figures, taken as each period's own. If they are readings"
        table.caution("running total", f"{text} of counters at rest, set running_totals.", GRAVE)
    return list(sure.index[sure])


def _listed(
    table: Table, headers: dict[str, str], given: Collection[str], sure: pd.Series
) -> list[str]:
    named = [headers.get(name) or table.column(name) for name in given]
    if others := [repr(headers[name]) for name in sure.index[sure] if headers[name] not in named]:
        text = f"Not in running_totals, though it rises as they do: {listing(others)}."
        table.caution("running total", text, GRAVE)
    return [name for name in headers if headers[name] in named]


def between_readings(
    table: Table, rows: pd.DataFrame, totals: list[str], headers: dict[str, str]
) -> pd.DataFrame:
    """Return what each counter gained from one reading to the next."""
    table.note(f"Running totals: {listing((repr(headers[name]) for name in totals), 12)}.")
    if (rows["until"] > rows["from"]).all():
        table.note("Each reading is taken as that at the end of its period.")
    read, began = rows.groupby("unit")[totals].ffill(), rows.groupby("unit")["until"].shift()
    gained, new_year = read.groupby(rows["unit"]).diff(), began.dt.day_of_year == 1
    for name in totals:
        falls, within_a_year = gained[name] < 0, name != "hours" or read[name].max() <= 366 * 24
        stays_down = (falls & ~(gained[name] + gained[name].shift(-1) >= 0)).any()
        if stays_down and within_a_year and new_year[falls].all():
            table.note("Totals that fall each January are taken to begin anew with the year.")
            gained[name] = gained[name].mask(new_year, read[name])
        elif name in COUNTERS:
            _check_order(table, rows, name, headers[name])
        elif falls.any():
            table.note(f"Where {headers[name]!r} falls, it is taken to begin anew from 0.")
            gained[name] = gained[name].mask(falls, read[name])
    if next(iter(headers)) not in totals:  # the rows have periods of their own
        gained = gained.where(began == rows["from"], axis=0)
        if set(totals).isdisjoint(COUNTERS):
            table.note("Where no reading comes before, such a total gains its unit's mean.")
            means = gained.groupby(rows["unit"]).transform("mean")
            return rows.assign(**gained.fillna(means).fillna(0))
        began = began.where(began == rows["from"])
    rows = rows.assign(**gained, **{"from": began})
    if (reset := (gained < 0).any(axis=1)).any():
        where = table.ledger.named(table.rows[rows.index[reset]])
        text = f"A counter falls in {where}, as if it was reset. The period up to it is left out."
        table.caution("counter reset", text)
    if not (kept := began.notna() & ~reset).any():
        raise DataError(f"{table.name} needs two readings of a unit's counters to give its duty.")
    if lone := sorted(set(rows["unit"]) - set(rows["unit"][kept])):
        table.caution("unit", f"Left out, with only one reading: {listing(lone)}.")
    for name in (name for name in totals if name in COUNTS):
        _doubt_jumps(table, rows[kept], name, headers[name])
    return rows[kept].fillna(0)


def last_readings(readings: pd.DataFrame, rows: pd.DataFrame) -> dict[str, dict[str, Any]]:
    """Return each unit's last readings and their time, but for counters that were ever reset."""
    found = {}
    for unit, own in readings.groupby("unit"):
        if len(kept := rows[rows["unit"] == unit]):
            own = own.drop(columns="unit").ffill()
            last = own.loc[kept.index[-1], ~(own.diff() < 0).any()].dropna()
            found[str(unit)] = last.to_dict() | {"until": str(kept["until"].max())}
    return found


def _check_order(table: Table, rows: pd.DataFrame, name: str, header: str) -> None:
    before, own, after = (rows.groupby("unit")[name].shift(n) for n in (1, 0, -1))
    table.flag(at(table, rows, own.isna()), header, "holds no reading. Fill it in.")
    if (astray := (before <= after) & ((own < before) | (own > after))).any():
        problem = "is out of order with the readings before and after it. Correct it."
        raise table.bad(at(table, rows, astray), header, problem)


def _doubt_jumps(table: Table, rows: pd.DataFrame, name: str, header: str) -> None:
    """Point to a gain far above the unit's others, as a mistyped first or last reading gives."""
    days = (rows["until"] - rows["from"]) / DAY
    busy = (rows[name] / days).groupby(rows["unit"]).transform("quantile", 0.8, "lower")
    if (jumps := rows[name] > _JUMP * busy * days + 30).any():
        where = table.ledger.named(table.rows[rows.index[jumps]])
        text = f"Check {header!r} in {where} and the row before: it gains far more than usual."
        table.caution("running total", text, GRAVE)
