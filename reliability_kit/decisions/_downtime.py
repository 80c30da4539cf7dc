"""Hours out next year, drawn from those on record: the one model of notebooks 03 and 06.

Each outage to come is like one of the unit's own, like one of the fleet's, or of a length not yet
seen. Planned work is drawn in the same way, a year at a time. The weights are judgements, chosen on
benchmarks/calibration/_fleets.py.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._units import HOUR, YEAR
from ..records import OutageLog
from ..records.outages._log import is_kind, unit_places
from ..records.outages._overlaps import OFF_RECORD
from ..repairable._fleet_arrays import Array

_FLEET_OUTAGES, _FLEET_YEARS = 30, 6  # the fleet's record counts as this many of a unit's own
_UNSEEN_OUTAGES, _UNSEEN_YEARS = 10, 8  # and what it has not seen, as this many of the fleet's
_USUAL_SIGMA, _USUAL_OUTAGES = 1.7, 5  # of ln(length) before the log speaks, and its weight
_USUAL_YEARS = 3  # the weight of yearly planned hours that vary as much as their mean
_FREE_YEARS = 0.2  # share of the years not yet seen that have no planned work
_LONGEST_REST = 10  # times the hours so far
_MOST_DRAWS, _FEWEST_DRAWS = 2_000_000, 5000  # of all units, and of one; later runs reuse them
FORCED, PLANNED = ("forced",), ("planned", "maintenance")


class Drawn(NamedTuple):
    """`hours` by run and unit, of which `rest` finish outages that are open when the log ends.

    `factors` turn the record's own values into as uncertain ones: of a run's mean outage, or of a
    unit's planned work in a year that is replayed.
    """

    hours: Array
    rest: Array
    factors: Array


def outage_hours(
    lengths: pd.Series, counts: pd.DataFrame, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Return the hours that `counts` of failures last, and each run's error in their mean length.

    `lengths` are those on record, indexed by unit; `counts` has a row a run and a column a unit.
    """
    logs = np.log(lengths[lengths > 0].to_numpy())
    n, spread = len(logs), length_spread(logs)

    def unseen(size: int) -> Array:
        return np.minimum(rng.lognormal(logs.mean(), np.sqrt(spread), size), YEAR)

    hours = _sums(lengths, counts, _FLEET_OUTAGES, _UNSEEN_OUTAGES, unseen, rng)
    error = _error(max(spread / n, variation(lengths) / (n + _UNSEEN_OUTAGES)), len(counts), rng)
    if counts.shape[1] > 1:
        own = lengths.index.value_counts().reindex(counts.columns, fill_value=0).to_numpy()
        doubt = spread / (own + _FLEET_OUTAGES)
        hours *= _error(doubt, counts.shape, rng) / np.sqrt(1 + doubt)  # keeps the fleet's mean
    return hours * error[:, None], error


def length_spread(logs: Array) -> float:
    """Return the variance of ln(length), drawn toward that of real fleets."""
    squares = len(logs) * logs.var() if len(logs) else 0.0
    freedom = max(len(logs) - 1, 0)
    return float((squares + _USUAL_OUTAGES * _USUAL_SIGMA**2) / (freedom + _USUAL_OUTAGES))


def forced_hours(log: OutageLog, counts: pd.DataFrame, rng: np.random.Generator) -> Drawn:
    """Return `outage_hours` for the year after a log, with the rest of outages still open."""
    lengths = _of_those(log.forced_outages.set_index("unit")["hours"], counts.columns)
    hours, error = outage_hours(lengths, counts, rng)
    rest = _rest(log, FORCED, counts, rng)
    return Drawn(np.minimum(hours + rest, YEAR), rest, error)


def planned_hours(log: OutageLog, like: pd.DataFrame, rng: np.random.Generator) -> Drawn:
    """Return the hours of planned work next year, in the runs and for the units of `like`."""
    years, rest = _of_those(_planned_years(log), like.columns), _rest(log, PLANNED, like, rng)
    if not (mean := years.mean()):
        return Drawn(rest, rest, np.ones(like.shape))
    scatter = (len(years) * variation(years) + _USUAL_YEARS) / (len(years) - 1 + _USUAL_YEARS)

    def unseen(size: int) -> Array:
        busy = (rng.random(size) > _FREE_YEARS) / (1 - _FREE_YEARS)
        return busy * rng.gamma(1 / scatter, scatter, size)

    once = pd.DataFrame(1, like.index, like.columns)
    hours = _sums(years, once, _FLEET_YEARS, _UNSEEN_YEARS, lambda n: mean * unseen(n), rng)
    # The error of the mean does not cancel among the units.
    doubt = scatter / len(years)
    error = _error(doubt, len(like), rng)[:, None] / np.sqrt(1 + doubt)
    # A replay takes all units' year at once, so it has only as many to choose from as one unit.
    replayed = years.index.value_counts().max()
    new = rng.random(like.shape) < _UNSEEN_YEARS / (replayed + _UNSEEN_YEARS)
    factors = error * np.where(new, unseen(like.size).reshape(like.shape), 1)
    return Drawn(np.minimum(hours * error + rest, YEAR), rest, factors)


def _of_those(seen: pd.Series, units: pd.Index) -> pd.Series:
    """Leave out the units that have left, unless the others have no hours to go by."""
    kept = seen[seen.index.isin(units)]
    return kept if kept.any() else seen


def variation(values: pd.Series) -> float:
    """Return the squared coefficient of variation."""
    return float(values.var(ddof=0) / values.mean() ** 2)


def still_out(log: OutageLog, kinds: tuple[str, ...]) -> pd.Series:
    """Return the hours so far of each outage of these kinds that is open at the end, by unit."""
    events = log.events
    # Many exports cut an outage at their last hour. Only planned work would end there by design.
    cut = events["end"] == log.windows["end"].array[unit_places(log)]
    going_on = events["open"] | (cut & is_kind(log, "forced"))
    return events[going_on & is_kind(log, *kinds)].groupby("unit")["hours"].sum()


def _sums(
    seen: pd.Series,
    counts: pd.DataFrame,
    fleet_weight: float,
    unseen_weight: float,
    unseen: Callable[[int], Array],
    rng: np.random.Generator,
) -> Array:
    """Add up `counts` draws: of a unit's own `seen` values, of all units', or from `unseen`."""
    values, rows = seen.to_numpy(float), seen.groupby(level=0).indices
    most = max(_MOST_DRAWS // counts.shape[1], _FEWEST_DRAWS)
    sums = np.zeros(counts.shape)
    for place, (unit, count) in enumerate(counts.items()):
        ends, own = np.r_[0, count.cumsum()], values[rows.get(unit, [])]
        size = int(np.clip(ends[-1], 1, most))
        drawn = rng.choice(values, size)
        mine = rng.random(size) < len(own) / (len(own) + fleet_weight)
        drawn[mine] = rng.choice(own, mine.sum())
        new = rng.random(size) < unseen_weight / (len(values) + unseen_weight)
        drawn[new] = unseen(new.sum())
        running = np.r_[0, drawn.cumsum()]
        sums[:, place] = np.diff(ends // size) * running[-1] + np.diff(running[ends % size])
    return np.maximum(sums, 0)


def _error(variance: float | Array, size: int | tuple[int, int], rng: np.random.Generator) -> Array:
    """Draw lognormal factors with a median of 1: a short record's mean is more often too low."""
    return rng.lognormal(0, np.sqrt(np.log1p(variance)), size)


def _rest(
    log: OutageLog, kinds: tuple[str, ...], like: pd.DataFrame, rng: np.random.Generator
) -> Array:
    """Draw the hours still to come of open outages, from those that got as far and ended.

    Where few did, the log is taken to end at a random point of the outage.
    """
    events, rest = log.events, np.zeros(like.shape)
    ended = events.loc[is_kind(log, *kinds) & ~events["open"], "hours"].to_numpy()
    for unit, so_far in still_out(log, kinds).filter(like.columns).items():
        passed, longer = 1 - rng.random(len(like)), ended[ended > so_far]
        # Left open-ended, that rule has no mean.
        hours = so_far * np.minimum((1 - passed) / passed, _LONGEST_REST)
        seen = rng.random(len(like)) < len(longer) / (len(longer) + _UNSEEN_OUTAGES)
        hours[seen] = rng.choice(longer, seen.sum()) - so_far
        rest[:, like.columns.get_loc(unit)] = hours
    return np.minimum(rest, YEAR)


def _planned_years(log: OutageLog) -> pd.Series:
    """Cut each window into parts of about a year, and return their planned hours a year.

    Work that is carried into a part is left out: next year's comes from the outages now open.
    If none is, it stays, since it may be work that falls due on that date every year.
    """
    windows, these = log.windows, is_kind(log, *PLANNED, *OFF_RECORD)
    events, unit = log.events[these], unit_places(log)[these]
    lengths = ((windows["end"] - windows["start"]) / HOUR).to_numpy()
    parts = np.maximum(np.round(lengths / YEAR), 1)
    edges = np.minimum(np.arange(parts.max() + 1) / parts[:, None], 1) * lengths[:, None]
    start, end = (
        ((events[side] - windows["start"].array[unit]) / HOUR).to_numpy()[:, None]
        for side in ("start", "end")
    )
    within = np.diff(np.clip(edges[unit], start, end))
    begun = (start >= edges[unit, :-1]) & (start > 0) | still_out(log, PLANNED).empty
    planned, watched = np.zeros((len(parts), edges.shape[1] - 1)), np.diff(edges)
    off = is_kind(log, *OFF_RECORD)[these]
    np.add.at(planned, unit[~off], (within * begun)[~off])
    np.subtract.at(watched, unit[off], within[off])
    # A few months would make one overhaul stand for several.
    kept = np.nonzero(watched >= min(YEAR, watched.max()) / 2)
    return pd.Series(YEAR * planned[kept] / watched[kept], windows.index[kept[0]])
