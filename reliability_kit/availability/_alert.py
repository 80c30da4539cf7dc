"""When a monitored signal will reach its alert limit, if its trend holds."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from .. import _checks
from .._errors import DataError
from .._results import Interval, Result
from .._units import HOUR
from .._words import as_set, number, plural

_LEAST_READINGS = 5
_MOST_POINTS = 24  # neighbouring readings are averaged down to this many
_ENOUGH_READINGS = 30  # to measure their correlation
_ROUNDING = 1e-12  # a rise within this share of the readings' range is no rise


@dataclass(frozen=True, repr=False, eq=False)
class LimitForecast(Result):
    """`hours` from the last reading until the trend meets `limit`; infinite if it never does.

    `readings` has the columns hours (0 at the last reading), value and trend. `slope` is in the
    signal's unit per hour.
    """

    hours: float
    interval: Interval
    limit: float
    slope: float
    readings: pd.DataFrame
    notes: tuple[str, ...]

    @property
    def sentence(self) -> str:
        """The answer in plain words."""
        limit, (lower, upper) = number(self.limit, 4), self.interval
        if self.hours == 0:
            return f"The trend is already at or beyond the alert limit of {limit}."
        if math.isinf(lower):
            if self.readings["trend"].iloc[-1] > self.limit:
                return (
                    f"The signal stays above the alert limit of {limit} and is not falling toward "
                    "it. That is safe for a low limit; a high limit is already passed."
                )
            return (
                f"The signal stays below the alert limit of {limit} and is not rising toward it. "
                "That is safe for a high limit; a low limit is already passed."
            )
        if math.isinf(upper):
            return (
                f"The readings show no clear drift toward the alert limit of {limit}; on their "
                f"trend it is at least {number(lower)} h away."
            )
        return (
            f"If its trend holds, the signal reaches the alert limit of {limit} in "
            f"{number(self.hours)} h after the last reading ({as_set(self.interval.level)} "
            f"range {number(lower)} to {number(upper)} h)."
        )

    def _rows(self) -> Mapping[str, object]:
        return {"limit": self.limit, "hours to the limit": self.hours, "range": self.interval}


def time_to_limit(signal: pd.Series, limit: float, *, level: float = 0.9) -> LimitForecast:
    """Extend the straight-line trend of `signal`, indexed by dates or hours, to an alert limit.

    The limit may be a high or a low one: the side on which the readings begin is the safe one.
    The range is Fieller's: all times at which the limit lies within the line's confidence band.
    Readings close in time are seldom independent, so the line is fitted to the means of at most
    24 consecutive batches, and the band is widened for the correlation left among those.

    >>> signal = pd.Series([2.0, 2.6, 2.9, 3.6, 3.9, 4.5], index=[0, 100, 200, 300, 400, 500])
    >>> round(time_to_limit(signal, 7.0).hours)
    518
    """
    limit, level = _checks.finite("limit", limit), _checks.fraction("level", level)
    hours, values = _readings(signal)
    count = min(len(hours), _MOST_POINTS)
    change = values - values[0]  # exactly zero for a flat signal, so no trend is made of rounding
    x, y = (np.array([p.mean() for p in np.array_split(v, count)]) for v in (hours, change))
    if np.ptp(x) == 0:
        raise DataError("All readings were taken at one time, so they show no trend.")
    line, centre, span = _polynomial(x, y, 1), x.mean(), np.ptp(x)
    middle = values[0] + y.mean()
    rise, residuals = line.params[1], line.resid
    slope = float(rise / span) if abs(rise) > _ROUNDING * np.ptp(y) else 0.0
    freedom = _freedom(residuals)
    band = special.stdtrit(freedom, (1 + level) / 2) ** 2 * line.ssr / freedom
    level_var, rise_var = band * np.diag(line.normalized_cov_params)

    side = 1.0 if limit >= np.median(values[: max(3, len(values) // 10)]) else -1.0
    gap, speed = side * (limit - middle), side * slope
    beyond = gap + speed * centre <= 0
    estimate = 0.0 if beyond else centre + gap / speed if speed > 0 else math.inf
    lower, upper = _fieller(gap, speed, level_var, rise_var / span**2, -centre)
    notes = _notes(x, residuals, estimate, side * (values[-1] - limit) >= 0 and not beyond)
    if side < 0:
        notes += ("The readings begin above the limit, so it is taken as a low limit.",)
    if len(values) < _ENOUGH_READINGS:
        notes += (
            f"With under {_ENOUGH_READINGS} readings the range is too narrow if their scatter "
            "lingers from one reading to the next, as it does when it follows load or season.",
        )
    trend = middle + slope * (hours - centre)
    return LimitForecast(
        float(estimate),
        Interval(lower, upper, level, "Fieller", notes),
        limit,
        slope,
        pd.DataFrame({"hours": hours, "value": values, "trend": trend}),
        notes,
    )


def _readings(signal: Any) -> tuple[np.ndarray, np.ndarray]:
    """Return hours before the last reading and values, in order of time."""
    if not isinstance(signal, pd.Series):
        raise DataError("Give the signal as a pandas Series on an index of dates or hours.")
    index = signal.index
    try:
        timed = isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex)
        times = (index - index.max()) / HOUR if timed else index
        hours, values = np.asarray(times, float), signal.to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError):
        raise DataError("The signal must hold numbers, on an index of dates or hours.") from None
    known = np.isfinite(hours) & np.isfinite(values)
    if known.sum() < _LEAST_READINGS:
        raise DataError(
            f"The signal has {plural(int(known.sum()), 'reading')}; a trend with a range needs at "
            f"least {_LEAST_READINGS}."
        )
    order = np.argsort(hours[known], kind="stable")
    return hours[known][order] - hours[known].max(), values[known][order]


def _polynomial(x: np.ndarray, y: np.ndarray, degree: int) -> Any:
    """Return the least-squares fit of `y` on powers of `x`, which is centred and scaled."""
    from statsmodels.regression.linear_model import OLS  # slow to load

    return OLS(y, np.vander((x - x.mean()) / np.ptp(x), degree + 1, increasing=True)).fit()


def _freedom(residuals: np.ndarray) -> float:
    """Return the degrees of freedom: m points with correlation r count as m (1 - r) / (1 + r)."""
    count = len(residuals)
    r = residuals[1:] @ residuals[:-1] / (residuals @ residuals or 1.0)
    r = np.clip(r + (1 + 3 * r) / count, 0.0, 0.95)  # the plain estimate is biased low
    return float(max(count * (1 - r) / (1 + r) - 2, 2.0))


def _fieller(
    gap: float, speed: float, level_var: float, slope_var: float, now: float
) -> tuple[float, float]:
    """Return the first and last hour from `now` on at which the band holds the limit.

    With d the time from the centre of the data, they solve
    (gap - speed d)^2 = level_var + slope_var d^2.
    """
    a, b, c = speed**2 - slope_var, gap * speed, gap**2 - level_var
    if a:
        root = math.sqrt(max(b**2 - a * c, 0.0))
        crossings = sorted(d - now for d in ((b - root) / a, (b + root) / a) if d > now)
    else:
        crossings = []
    safe_now = gap - speed * now > math.sqrt(level_var + slope_var * now**2)
    lower = (crossings[0] if crossings else math.inf) if safe_now else 0.0
    upper = (crossings[-1] if crossings else 0.0) if speed > 0 and a > 0 else math.inf
    return float(lower), float(upper)


def _notes(x: np.ndarray, residuals: np.ndarray, hours: float, last_over: bool) -> tuple[str, ...]:
    notes = []
    if last_over:
        notes.append("The last reading is already beyond the limit, though the trend is not.")
    if _bends(x, residuals):
        notes.append(
            "The readings bend away from a straight line, so neither the estimate nor its range "
            "can be trusted if that is more than scatter. Try the latest readings alone."
        )
    if math.isfinite(hours) and hours > 2 * np.ptp(x):
        notes.append("The limit lies over twice as far ahead as the readings reach back.")
    return tuple(notes)


def _bends(x: np.ndarray, residuals: np.ndarray) -> bool:
    """Tell whether a quadratic term is significant at 1%."""
    if residuals @ residuals < 1e-20 or len(np.unique(x)) < 4:
        return False
    with np.errstate(divide="ignore", invalid="ignore"):  # a parabola may fit exactly
        return bool(_polynomial(x, residuals, 2).pvalues[2] < 0.01)
