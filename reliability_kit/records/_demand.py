"""Failures read off a trend: too little output while it was wanted."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks
from .._errors import DataError
from .._units import HOUR
from .._words import listing, number, percent, plural
from ._arrays import Floats
from ._history import FailureHistory
from .readings._times import elapsed_hours, longest_step
from .table._numbers import split_unit
from .table._zones import on_clock

_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_GROUPS = {"weekdays": "mon-fri", "weekday": "mon-fri", "weekends": "sat-sun", "all": "mon-sun"}


def failures_from_trend(
    trend: pd.DataFrame | pd.Series,
    power_limit: float | str,
    *,
    demand_days: str | Iterable[str] | None = None,
    demand_hours: str | Iterable[float | str] | None = None,
    max_gap: float | None = None,
) -> FailureHistory:
    """Count a failure each time the output falls below `power_limit` during demand hours.

    This is the rule of Majid et al. for a district-cooling gas turbine, whose case is a limit of
    1.5 (MW, or '1500 kW'), `demand_days='weekdays'` and `demand_hours='8:00-17:00'`. By default
    every hour is a demand hour. Ages count demand hours, those below the limit included. Output
    that is still low when demand resumes is the same failure. A reading holds until the next, or
    for at most `max_gap` hours; time with no reading is left off the clock.

    >>> times = pd.date_range("2024-03-04 06:00", periods=6, freq="h")
    >>> power = pd.Series([0, 0, 4, 4, 1, 4], times)
    >>> failures_from_trend(power, "1500 kW", demand_hours="8-17").ages["unit"].tolist()
    [2.0]
    """
    power = _checked(trend)
    limit, days, (opens, closes) = _limit(power_limit), _days(demand_days), _hours(demand_hours)
    begins = elapsed_hours(power.index)
    steps = np.diff(begins)
    longest = longest_step(begins) if max_gap is None else _checks.positive("max_gap", max_gap)
    held = min(float(np.median(steps)), longest)
    ends = begins + np.append(np.where(steps > longest, held, steps), held)
    if len(days) == 7 and closes - opens == 24:
        hours, total = ends - begins, ends[-1]
    else:
        knots, clock = _demand_clock(power.index, days, opens, closes, held)
        hours = np.interp(ends, knots, clock) - np.interp(begins, knots, clock)
        total = np.ptp(np.interp([0, ends[-1]], knots, clock))
    watched = (hours > 1e-7) & power.notna().to_numpy()
    hours, low = hours[watched], power.to_numpy()[watched] < limit
    if low.all():
        raise DataError(
            f"No reading in demand hours reaches power_limit, {number(limit)} MW; the trend's "
            f"highest is {number(power.max())} MW. Check the limit (in MW, or as '1500 kW'), "
            "demand_days and demand_hours."
        )
    age = np.cumsum(hours).round(6)
    when = "at any hour" if closes - opens == 24 else f"from {_hm(opens)} to {_hm(closes)}"
    on = "" if len(days) == 7 else f" on {listing(_DAYS[day][:3].title() for day in days)}"
    notes = [
        *trend.attrs.get("notes", ()),
        f"A failure is a fall below {number(limit)} MW {when}{on}; ages count those hours.",
        f"Output is below the limit for {percent(hours[low].sum() / age[-1])} of them. A planned "
        "stop or a holiday in demand hours counts as a failure too.",
    ]
    if (unwatched := total - age[-1]) > 1e-3:
        notes.append(f"Left off the clock: {plural(unwatched, 'demand hour')} with no reading.")
    if low[0]:
        notes.append("The output is already low at the first demand hour, which is no new failure.")
    ages = age[:-1][low[1:] & ~low[:-1]]
    return FailureHistory(ages, age[-1], clock="demand", from_new=False, notes=notes)


def _checked(trend: Any) -> pd.Series:
    power = trend.get("power") if isinstance(trend, pd.DataFrame) else trend
    if not isinstance(power, pd.Series) or power.dtype.kind not in "fiu":
        raise DataError("The trend must be a DataFrame with the column 'power': see read_trend.")
    index = power.index
    if index.dtype.kind not in "Mmfiu" or index.hasnans or index.nunique() < 2:
        raise DataError("The trend needs an index of dates or hours, with two readings at least.")
    return power[~index.duplicated(keep="last")].sort_index().astype(float)


def _limit(value: float | str) -> float:
    digits, unit = split_unit(value.strip()) if isinstance(value, str) else (value, None)
    factor = unit.factor if unit and unit.base == "MW" else 1
    return _checks.positive("power_limit", digits if unit and unit.base == "MW" else value) * factor


def _days(value: Any) -> list[int]:
    if value is None:
        return list(range(7))
    text = ",".join(map(str, value)) if isinstance(value, list | tuple | set) else str(value)
    days: set[int] = set()
    for part in re.split(r"[,; ]+", re.sub(r"\s*(-|–|\bto\b)\s*", "-", text.lower().strip())):
        names = _GROUPS.get(part, part).split("-")
        found = [i for n in names for i, day in enumerate(_DAYS) if n[1:] and day.startswith(n)]
        if len(found) != len(names) or len(names) > 2:
            raise DataError(
                f"demand_days must be such as 'weekdays', 'Mon-Sat' or 'Mon, Wed', not {value!r}."
            )
        days.update((found[0] + i) % 7 for i in range((found[-1] - found[0]) % 7 + 1))
    return sorted(days)


def _hours(value: Any) -> tuple[float, float]:
    """Return the hour at which demand begins and that at which it ends, past 24 if next day."""
    if value is None:
        return 0, 24
    parts = value if isinstance(value, list | tuple) else re.split("-|–|to|,", str(value))
    found = [re.fullmatch(r"(\d\d?(?:\.\d+)?)(?::([0-5]\d))?", str(p).strip()) for p in parts]
    hours = [float(match[1]) + int(match[2] or 0) / 60 for match in found if match]
    if len(hours) != 2 or len(found) != 2 or max(hours) > 24 or hours[0] == hours[1]:
        raise DataError(f"demand_hours must be two hours such as '8:00-17:00', not {value!r}.")
    return hours[0], hours[1] + 24 * (hours[1] < hours[0])


def _hm(hour: float) -> str:
    minutes = round(60 * (hour if hour <= 24 else hour - 24))
    return f"{minutes // 60}:{minutes % 60:02}"


def _demand_clock(
    times: pd.Index, days: list[int], opens: float, closes: float, held: float
) -> tuple[Floats, Floats]:
    """Return the corners of demand hours as a function of hours since the first reading."""
    if not isinstance(times, pd.DatetimeIndex):
        raise DataError("demand_days and demand_hours need a trend with dates, not elapsed hours.")
    first, last = times[[0, -1]].tz_localize(None).normalize()
    dates = pd.date_range(first - pd.Timedelta(days=8), last + pd.Timedelta(hours=held + 24))
    dates = dates[dates.day_of_week.isin(days)]
    wall = dates.repeat(2) + pd.to_timedelta(np.tile([opens, closes], len(dates)), unit="h")
    corners = on_clock(wall, times.tz)
    knots = np.asarray((corners - times[0]) / HOUR)
    return knots, np.r_[0, np.cumsum(np.diff(knots) * (np.arange(len(knots) - 1) % 2 == 0))]
