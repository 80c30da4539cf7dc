"""Does the model forecast better than simple rules, and does the clock drive the states?"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._checks import fraction, positive, whole
from .._errors import DataError
from .._results import SIGNIFICANT, Result
from .._units import HOUR
from .._words import number, percent, plural
from . import _chain
from ._fit import duration
from ._states import StateTrend, stays_in
from ._stays import GAP, Stays

_ORIGINS = 5000
_FEWEST_MOVES, _FEWEST_FORECASTS, _FEWEST_DAYS = 10, 20, 5
_TURNS = 999


def score_state_forecasts(
    states: StateTrend, horizons: Iterable[float] = (1, 4, 12, 24), *, train: float = 0.7
) -> pd.DataFrame:
    """Fit on the first share `train` of the record, and score forecasts of the state on the rest.

    Returns, for each horizon (h) that the record allows, the number of `forecasts` and the Brier
    score, mean of sum_j (p_j - [state is j])^2, of: `markov`; `no_change`, the present state;
    `long_run`, the shares of time; and, given two days to learn from, `time_of_day`, the shares
    at that hour. A perfect score is 0 and the worst is 2. Horizons are rounded to whole steps.
    """
    stays, n = stays_in(states), len(states.capacities)
    first, last = stays.edges[0], stays.edges[-1]
    # Measured in recorded hours, so that a long gap cannot swallow either part.
    recorded = np.r_[0, np.where(stays.codes == GAP, 0, stays.lengths).cumsum()]
    cut = float(np.interp(fraction("train", train) * recorded[-1], recorded, stays.edges))
    kept = int(np.searchsorted(stays.edges, cut))
    moves, hours = Stays(stays.codes[:kept], np.append(stays.edges[:kept], cut)).tally(n)
    if moves.sum() < _FEWEST_MOVES:
        raise DataError(
            f"The first {percent(train, 0)} of the trend holds {plural(moves.sum(), 'change')} of "
            f"state; a trial of forecasts needs {_FEWEST_MOVES}. Use a longer trend."
        )
    q = _chain.generator(moves / np.where(hours > 0, hours, 1.0)[:, None])
    shares = hours / hours.sum()
    by_hour = _shares_by_hour(states, _spread(first, cut, None), shares)
    rows = {}
    horizons = horizons if isinstance(horizons, Iterable) else [horizons]
    for horizon in sorted({_whole_steps(positive("A horizon", h), states.step) for h in horizons}):
        origins = _spread(cut, last - horizon, states.step)
        now, then = stays.at(origins), stays.at(origins + horizon)
        known = (now != GAP) & (then != GAP)
        if known.sum() < _FEWEST_FORECASTS:
            continue
        forecasts = {
            "markov": _chain.transition(q, horizon)[now[known]],
            "no_change": np.eye(n)[now[known]],
            "long_run": shares,
        }
        if hours.sum() >= 48:
            forecasts["time_of_day"] = by_hour[_hour_of_day(states, origins[known] + horizon)]
        truth = np.eye(n)[then[known]]
        scores = {name: ((p - truth) ** 2).sum(axis=1).mean() for name, p in forecasts.items()}
        rows[horizon] = {"forecasts": int(known.sum()), **scores}
    if not rows:
        raise DataError(
            f"The last {duration(last - cut)} of the trend are too short to try "
            f"{_FEWEST_FORECASTS} forecasts at any horizon. Use a longer trend or shorter horizons."
        )
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("horizon")


@dataclass(frozen=True, repr=False, eq=False)
class DailyPattern(Result):
    """How output follows the hour of the day.

    `by_hour` has the mean `power` (MW) and the share of time `running` in each hour. `explained`
    is the share of the variance of hourly output that lies between hours of the day.
    """

    by_hour: pd.DataFrame
    explained: float
    p_value: float
    days: int

    @property
    def found(self) -> bool:
        """Whether the pattern is too strong for chance, at the 5% level."""
        return self.p_value <= SIGNIFICANT

    @property
    def summary(self) -> str:
        """The result in plain words."""
        chance = f"p {'≤' if self.p_value <= 0.001 else '='} {number(self.p_value, 2)}"
        if not self.found:
            return f"Output shows no daily pattern beyond chance ({self.days} days, {chance})."
        running, power = self.by_hour["running"], self.by_hour["power"]
        words = (
            f"the unit runs {percent(running.max(), 0)} of the time at {running.idxmax():02}:00 "
            f"and {percent(running.min(), 0)} at {running.idxmin():02}:00"
            if np.ptp(running) * power.max() >= 0.5 * np.ptp(power)
            else f"mean output is {number(power.max())} MW at {power.idxmax():02}:00 and "
            f"{number(power.min())} MW at {power.idxmin():02}:00"
        )
        lead = "drives the states" if self.explained >= 0.1 else "plays a part in the states"
        return (
            f"Daily dispatch, not failure, {lead}: {words}, and the hour of the day explains "
            f"{percent(self.explained, 0)} of the variance of output ({chance})."
        )

    def _rows(self) -> Mapping[str, object]:
        return {"days": self.days, "variance explained": self.explained, "p-value": self.p_value}


def daily_pattern(states: StateTrend, *, seed: int = 0) -> DailyPattern:
    """Test whether output follows the clock, as dispatch does and failures do not.

    Each day's 24 hourly means are turned by a random number of hours, 999 times. That keeps the
    length of stays and breaks any tie to the clock; the p-value is the share of turns whose
    hours differ as much as the real ones.
    """
    power, running = _days(states)
    days = len(power)
    if days < _FEWEST_DAYS or np.isnan(power).all(axis=0).any() or (states.step or 0) > 6:
        raise DataError(
            f"The test needs {_FEWEST_DAYS} days with readings round the clock, at most 6 h apart; "
            f"the trend has {plural(days, 'such day')}."
        )
    apart = np.nan_to_num(power - np.nanmean(power))
    turned = np.stack([np.roll(apart, k, axis=1) for k in range(24)], axis=1)
    rng = np.random.default_rng(whole("seed", seed, minimum=0))
    totals = sum((day[rng.integers(24, size=_TURNS)] for day in turned), np.zeros((_TURNS, 24)))
    as_strong = (totals**2).sum(axis=1) >= (apart.sum(axis=0) ** 2).sum() * (1 - 1e-9)
    between = (apart.sum(axis=0) ** 2 / (~np.isnan(power)).sum(axis=0)).sum()
    steady = np.nanmax(power) - np.nanmin(power) <= 1e-9 * states.rated_power
    by_hour = pd.DataFrame({"power": np.nanmean(power, 0), "running": np.nanmean(running, 0)})
    return DailyPattern(
        by_hour.rename_axis("hour"),
        0.0 if steady else float(between / (apart**2).sum()),
        1.0 if steady else float((1 + as_strong.sum()) / (1 + _TURNS)),
        days,
    )


def _days(states: StateTrend) -> tuple[np.ndarray, np.ndarray]:
    """Return mean power and share running by day and hour, for days at least half recorded."""
    stays = stays_in(states)
    moments = np.arange(stays.edges[0] + 1 / 12, stays.edges[-1], 1 / 6)
    codes = stays.at(moments)
    clock = _clock(states, moments[codes != GAP])
    slots = np.floor(clock).astype(np.intp)
    slots -= slots.min(initial=np.iinfo(np.intp).max) // 24 * 24
    size = (slots.max(initial=0) // 24 + 1) * 24
    count = np.bincount(slots, minlength=size).reshape(-1, 24).astype(float)
    enough = (count > 0).sum(axis=1) >= 12
    count[count == 0] = np.nan
    power = states.capacities.to_numpy()[codes[codes != GAP]]
    mean, running = (
        np.bincount(slots, v, size).reshape(-1, 24) / count for v in (power, power > 0)
    )
    return mean[enough], running[enough]


def _clock(states: StateTrend, moments: np.ndarray) -> np.ndarray:
    """Return the wall clock at `moments` of the record, in hours since some midnight."""
    origin = states.readings.index[0]
    if not isinstance(origin, pd.Timestamp):
        return moments
    local = (origin + pd.to_timedelta(np.rint(moments * 3600), unit="s")).tz_localize(None)
    return np.asarray((local - origin.tz_localize(None).normalize()) / HOUR)


def _hour_of_day(states: StateTrend, moments: np.ndarray) -> np.ndarray:
    return np.floor(_clock(states, moments)).astype(np.intp) % 24


def _shares_by_hour(states: StateTrend, moments: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Return each hour's shares of time, steadied by one day's worth of the overall shares."""
    codes = states._stays.at(moments)
    seen = np.zeros((24, len(shares)))
    np.add.at(
        seen,
        (_hour_of_day(states, moments[codes != GAP]), codes[codes != GAP]),
        np.ptp(moments) / len(moments),
    )
    return (seen + shares) / (seen.sum(axis=1, keepdims=True) + 1)


def _spread(first: float, last: float, step: float | None) -> np.ndarray:
    """Return times evenly spread over a period, no closer than the readings are."""
    count = int(min(_ORIGINS, (last - first) / step if step else _ORIGINS)) if last > first else 0
    return first + (np.arange(count) + 0.5) * (last - first) / max(count, 1)


def _whole_steps(hours: float, step: float | None) -> float:
    return round(max(1, round(hours / step)) * step, 6) if step else hours
