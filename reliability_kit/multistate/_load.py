"""How long each value of a load holds: an hour, unless its index of times says otherwise."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._amounts import amounts
from .._errors import DataError
from .._units import HOUR
from .._words import number

_SLACK = 0.01  # hours by which a logger's clock may stray from its step


class Load(NamedTuple):
    """Megawatts in order of time, and the hours for which each value holds."""

    values: np.ndarray
    hours: np.ndarray
    notes: tuple[str, ...] = ()

    def mean(self, of_values: np.ndarray) -> float:
        """Return the average over time of a quantity given for each value."""
        return float(np.average(of_values, weights=self.hours))

    def hourly(self) -> np.ndarray:
        """Return the mean load in each hour."""
        hour = np.floor(np.cumsum(self.hours) - self.hours / 2 + 1e-6).astype(int)
        return np.bincount(hour, self.values * self.hours) / np.bincount(hour, self.hours)


def as_load(load: Any, *, sparse: bool = False) -> Load:
    """Give each value its hours; `sparse` allows readings that are over an hour apart.

    A dated reading holds until the next, and for an hour at most: the rest is a gap.
    """
    values = amounts("load", load).ravel()
    times = _times(load) if len(values) > 1 else None
    if times is None or len(times) != len(values):
        return Load(values, np.ones(len(values)))
    if times.hasnans:
        raise DataError(f"The load has no time for value {times.isna().argmax() + 1}; drop it.")
    order = np.argsort(times.asi8, kind="stable")
    steps = np.asarray((times[order[1:]] - times[order[:-1]]) / HOUR)
    if np.mean(steps == 0) >= 0.5:
        if sparse or times.value_counts().median() == 24:  # a date alone on each hour's value
            return Load(values[order], np.ones(len(values)))
        raise DataError("The load has several values for each time. Keep one for each.")
    usual = float(np.median(steps[steps > 0]))
    if usual > 1 + _SLACK and not sparse:
        raise DataError(
            f"The load has a value every {number(usual)} h, but it is needed for every hour. "
            "If each value holds until the next, give load.resample('h').ffill(); peaks alone "
            "would overstate the risk."
        )
    # The last reading has no next one, and a time repeats when the clocks go back.
    steps = np.append(np.where(steps > 0, steps, usual), steps[-1] or usual)
    hours = np.where(steps > 1 - _SLACK, 1.0, steps)
    notes = []
    if hours.min() < 1:
        notes.append("By its times the load is not hourly, so each value holds until the next.")
    if (gaps := (steps - 1)[:-1][steps[:-1] > 1 + _SLACK].sum()) and not sparse:
        notes.append(f"Left out for want of a load: {number(gaps)} h.")
    return Load(values[order], hours, tuple(notes))


def first_time(load: Any) -> pd.Timestamp | None:
    """Return when a load begins, by its index or as `read_load` found; None if it is undated."""
    times = _times(load)
    if isinstance(times, pd.DatetimeIndex):
        return times.min()
    return getattr(load, "attrs", {}).get("start")


def _times(load: Any) -> Any:
    """Return the index of a Series or DataFrame as dates or durations; None if it is neither."""
    if not isinstance(load, pd.Series | pd.DataFrame):
        return None
    index = load.index.to_timestamp() if isinstance(load.index, pd.PeriodIndex) else load.index
    if isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex):
        return index
    # The dash keeps hours written 0100, 0200 from passing as years.
    if index.inferred_type in ("string", "date", "datetime") and "-" in str(index[0]):
        times = pd.to_datetime(index, format="ISO8601", utc=True, errors="coerce")
        return times if times.notna().any() else None
    return None
