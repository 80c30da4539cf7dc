"""Hours, starts and trips read off a trend of power."""

import operator

import numpy as np
import pandas as pd
import scipy

from .._cautions import GRAVE, MODERATE, Caution
from .._checks import positive
from .._errors import DataError
from .._words import duration, number, plural
from ..records._arrays import Floats
from ..records._demand import _checked
from ..records._duty import IDLE_OR_NOT, duty_table
from ..records.readings._times import elapsed_hours, longest_step
from ..records.table._cells import Mask
from ..records.table._zones import moment, on_clock

_RUNNING = 0.05  # of the top load: above a meter's drift, below any minimum load
_LOW = 0.2  # of the top load: a long stay below it may be the offset of a unit at rest
_LEAST_TOP = 0.5  # MW; less may be the noise of a unit that never ran
_SHORTEST_STOP, _SHORTEST_RUN = 10 / 60, 5 / 60  # hours
_RAMP_SHOWS = 0.25  # hours a reading, from which a real stop may leave a single low one
_RUN_SHOWS = 1  # hours a reading, from which a real run may leave a single high one
_BRIEF_LOSS = 0.75  # hours between two readings, which is no time for a stop and a start
_COARSEST = 2  # hours a reading, beyond which whole runs fall between readings
_TRIP_WITHIN, _TRIP_FROM = 2 / 60 + 1e-6, 0.5  # hours, and share of the top load


def duty_from_trend(
    trend: pd.DataFrame | pd.Series,
    running_above: float | None = None,
    *,
    max_gap: float | None = None,
    gaps_are_idle: bool | None = None,
    unit: str = "unit",
) -> pd.DataFrame:
    """Return the table of `read_duty` from a trend: hours and starts by month, and perhaps trips.

    The unit runs while its power is above `running_above` MW, by default 5% of its top load. A
    stop or a run that is too brief to be real is flicker, and makes no start. Nor does a gap: a
    reading holds until the next or for at most `max_gap` hours, and the rest is off the record
    unless `gaps_are_idle`. A trip is a fall from half load or more within two minutes, so coarser
    trends give no trips. No trend shows a failed start. `attrs` has the `running_above` used and
    the `start_times`.

    >>> power = [0, 0, 40, 40, 0, 40, 40, np.nan, 40, 0, 0]  # with a dropout and a gap
    >>> trend = pd.Series(power, pd.date_range("2024-03-04", periods=11, freq="30min"))
    >>> duty_from_trend(trend)[["hours", "starts"]].to_numpy().tolist()
    [[3.0, 1.0]]
    """
    series = _checked(trend).replace([np.inf, -np.inf], np.nan)
    if not isinstance(series.index, pd.DatetimeIndex) or series.count() < 3:
        raise DataError("Duty by month needs a trend with dates, and three readings at least.")
    # Where only changes are stored, rest has its readings and a silence at load is no stop.
    low = series.to_numpy() <= _RUNNING * series.max()
    if gaps_are_idle and low.any() and _stored_on_change(elapsed_hours(series.index), low):
        gaps_are_idle = False
    if gaps_are_idle:
        series = _at_rest_in_gaps(series, max_gap)
    known, begins = series.notna().to_numpy(), elapsed_hours(series.index)
    power, step = series.to_numpy()[known], float(np.median(np.diff(begins)))
    # Of two close neighbours the lesser, so that a spike does not set the scale.
    lasts = np.diff(begins[known]) > _COARSEST
    top = float(np.where(lasts, power[:-1], np.minimum(power[1:], power[:-1])).max())
    threshold = _threshold(series, running_above, top)
    low = series.to_numpy() <= threshold
    on_change = not gaps_are_idle and _stored_on_change(begins, low)
    if step > _COARSEST and not on_change:
        raise DataError(
            f"The readings are {duration(step / 24)} apart, too far to count starts. Export them "
            "hourly or finer. If the file holds hours and starts, name them: "
            "columns={'hours': 'header', 'starts': 'header'}."
        )
    steps = np.append(np.diff(begins), step)
    held = (steps if gaps_are_idle else _held(steps, max_gap, low if on_change else None))[known]
    if gaps_are_idle is None and held.sum() < 0.75 * begins[-1] and low.sum() < 0.02 * len(power):
        raise DataError(f"The trend has many gaps, and hardly a reading at rest. {IDLE_OR_NOT}")
    begins = begins[known]
    on, flickers = _running(power, held, threshold, top, on_change)
    started = np.flatnonzero(on[1:] & ~on[:-1]) + 1
    events = {"starts": begins[started]}
    notes = [
        *trend.attrs.get("notes", ()),
        f"The unit runs while its power is above {number(threshold)} MW"
        + f", which is {_RUNNING:.0%} of its top load (see running_above)" * (running_above is None)
        + ". A start that failed, and fired time below that power, do not show in a trend.",
        *_about_flicker(flickers, len(started)),
    ]
    if on_change and max_gap is None:
        notes.append("Readings come only on a change, so one at rest holds until the next.")
    if hidden := int(np.sum(begins[started] - (begins + held)[started - 1] > 1e-6)):
        notes.append(f"Counted, as it stood before a gap and ran after: {plural(hidden, 'start')}.")
    notes += _add_trips(events, power, begins, on, top, step)
    rows = _by_month(series.index, step, begins, held, on, events).assign(unit=str(unit))
    duty = duty_table(rows[rows["months"] > 0], notes)
    times = series.index[known][started].tz_localize(None)
    duty.attrs |= {"running_above": threshold, "start_times": tuple(times.astype(str))}
    return duty


def within(trend: pd.DataFrame, start: object, end: object) -> pd.DataFrame:
    """Return the readings from `start` up to `end`, where these are given."""
    for name, date, inside in (("start", start, operator.ge), ("end", end, operator.lt)):
        if date is not None and isinstance(trend.index, pd.DatetimeIndex):
            trend = trend[inside(trend.index, moment(name, date, trend.index.tz))]
    return trend


def _held(steps: Floats, max_gap: float | None, at_rest: Mask | None) -> Floats:
    """Return how long each reading holds. `at_rest` is given if only changes are stored."""
    # The usual step around each reading, since the sampling may change on the way.
    usual = np.minimum(scipy.ndimage.median_filter(steps, 21, mode="mirror"), _COARSEST)
    if max_gap is not None:
        return np.where(steps > positive("max_gap", max_gap), np.minimum(usual, max_gap), steps)
    return np.where(
        steps <= 1.5 * usual if at_rest is None else at_rest | (steps <= 24), steps, usual
    )


def _at_rest_in_gaps(series: pd.Series, max_gap: float | None) -> pd.Series:
    """Put a zero for each missing reading and where each gap begins, but for a brief loss."""
    steps = np.diff(elapsed_hours(series.index))
    held = _held(steps, max_gap, None)
    ends = (series.index[:-1] + pd.to_timedelta(held, unit="h").round("s"))[held < steps]
    series = series.reindex(series.index.union(ends))
    seen = pd.Series(elapsed_hours(series.index), series.index).where(series.notna())
    return series.ffill().where(seen.bfill() - seen.ffill() <= _BRIEF_LOSS, 0)


def _stored_on_change(begins: Floats, low: Mask) -> bool:
    """Tell whether readings come as the power moves: unevenly, or seldom twice at rest."""
    step = np.median(steps := np.diff(begins))
    long = steps > 1.5 * step
    if np.mean(np.abs(np.diff(steps)) <= 0.05 * steps[1:]) > 0.95:
        return False  # regular, though perhaps at several rates in turn
    resting = low[:-1] & long
    sparse = resting.sum() >= 2 and (low[:-1] & low[1:] & ~long).sum() <= 5 * resting.sum()
    return bool(
        longest_step(begins) > 1.6 * step or (sparse and steps[long].sum() > begins[-1] / 3)
    )


def _threshold(series: pd.Series, given: float | None, top: float) -> float:
    if given is None and top < _LEAST_TOP:
        raise DataError(
            f"The power never stays above {number(top)} MW, which may be the noise of a unit at "
            "rest. If it did run, set running_above, in MW; output must be positive."
        )
    hours = np.diff(elapsed_hours(series.index)).clip(max=24)
    below, low = (hours[series.iloc[:-1] <= share * top].sum() for share in (_RUNNING, _LOW))
    if given is None and low - below > max(below, hours.sum() / 10):
        raise DataError(
            f"The power is often near {number(series[series <= _LOW * top].median(), 2)} MW, of "
            f"{number(top)} MW at most. Set running_above: higher if it stands then, or lower."
        )
    if given is not None and positive("running_above", given) >= series.max():
        raise DataError(
            f"No reading is above running_above, {number(given)} MW; the highest is "
            f"{number(series.max())} MW."
        )
    return float(f"{_RUNNING * top:.2g}") if given is None else float(given)


def _running(
    power: Floats, held: Floats, threshold: float, top: float, on_change: bool
) -> tuple[Mask, int]:
    """Tell at which readings the unit ran, and count the stops and runs that were only flicker."""
    on, flickers = power > threshold, 0
    for state in (False, True):
        first = np.flatnonzero(np.r_[True, on[1:] != on[:-1]])
        sizes, hours = np.diff(np.r_[first, len(on)]), np.add.reduceat(held, first)
        lone = (sizes == 1) & (hours <= _COARSEST) & (not on_change)
        if state:
            weak = np.maximum.reduceat(power, first) < min(2 * threshold, (threshold + top) / 2)
            false = (hours < _SHORTEST_RUN - 1e-6) | weak | (lone & (hours < _RUN_SHOWS - 1e-6))
        else:
            shallow = (np.minimum.reduceat(power, first) > threshold / 2) & (hours <= 1)
            # A real stop is ramped into or out of; a dropout has the load on both sides.
            around = np.minimum(power[first - 1], power[(first + 1) % len(on)])
            ramped = (around < top / 2) & (hours > _RAMP_SHOWS - 1e-6)
            false = (hours < _SHORTEST_STOP - 1e-6) | shallow | (lone & ~ramped)
        false &= on[first] == state
        false[[0, -1]] &= state and weak[[0, -1]]  # the record cuts these two short
        on, flickers = on ^ np.repeat(false, sizes), flickers + int(false.sum())
    return on, flickers


def _about_flicker(flickers: int, starts: int) -> list[str]:
    count = plural(flickers, "stop or run", "stops or runs")
    text = f"Taken as flicker, too brief or too slight to be real: {count}."
    if flickers > max(starts / 4, 2):
        weight = GRAVE if flickers > 10 * max(starts, 2) else MODERATE
        return [Caution(f"{text} Check the starts against the plot.", "flicker", weight)]
    return [text] * bool(flickers)


def _add_trips(
    events: dict[str, Floats], power: Floats, begins: Floats, on: Mask, top: float, step: float
) -> list[str]:
    """Add the times of trips to `events`, if the readings are close enough to tell."""
    stops = np.flatnonzero(~on[1:] & on[:-1]) + 1
    seen = begins[stops] - begins[stops - 1] <= _TRIP_WITHIN
    if not (seen.mean() >= 0.9 if len(stops) else step <= _TRIP_WITHIN):
        return ["Trips are not counted: that takes readings at most two minutes apart."]
    since = np.searchsorted(begins, begins[stops] - _TRIP_WITHIN)
    loads = np.array([power[a:b].max(initial=0) for a, b in zip(since, stops, strict=True)])
    events["trips"] = begins[stops[loads >= _TRIP_FROM * top]]
    said = "A trip is a fall from half load or more within two minutes."
    if len(events["trips"]) > max(len(stops) / 2, 3):
        doubt = "Most stops are that quick, so they may be this unit's ordinary stops."
        return [Caution(f"{said} {doubt}", "trips")]
    return [said]


def _by_month(
    index: pd.DatetimeIndex,
    step: float,
    begins: Floats,
    held: Floats,
    on: Mask,
    events: dict[str, Floats],
) -> pd.DataFrame:
    one, ends = pd.Timedelta(hours=step).round("s"), index[[0, -1]].tz_localize(None)
    midnight = ends[1] == ends[1].normalize()
    # From 00:30 to midnight, each time marks the end of its interval.
    first = index[0] - one * int(midnight and ends[0] - one == ends[0].normalize())
    last = first + (index[-1] - index[0]) + one * int(first != index[0] or not midnight)
    months = pd.period_range(first.tz_localize(None), last.tz_localize(None), freq="M")
    walls = months.append(months[-1:] + 1).start_time
    edges = on_clock(walls, index.tz)
    edges = np.asarray((edges - first) / pd.Timedelta(hours=1))
    inside = edges.clip(0, (last - first) / pd.Timedelta(hours=1))

    def total(hours: Floats) -> Floats:
        at = (np.searchsorted(begins, inside, "right") - 1).clip(0)
        before = np.cumsum(hours) - hours
        return np.diff(before[at] + np.clip(inside - begins[at], 0, hours[at])).round(6)

    rows = {"hours": total(held * on)}
    rows |= {
        name: np.histogram(np.minimum(times, inside[-1] - 1e-6), edges)[0]
        for name, times in events.items()
    }
    span = pd.Series(walls).clip(first.tz_localize(None), last.tz_localize(None)).to_numpy()
    return pd.DataFrame(
        rows | {"from": span[:-1], "until": span[1:], "months": total(held) / np.diff(edges)}
    )
