"""Will enough units be available at once? The forecast's outages, laid on the planned ones.

Planned outages are staggered by design, and a failure hurts most while another unit is in overhaul.
So each simulated year replays one of the log's own years of planned work, date for date, and
scatters the forecast's forced outages over the hours that this leaves each unit.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ... import _checks
from ..._errors import DataError
from ..._results import Interval, Result
from ..._units import HOUR, YEAR
from ..._words import listing
from ...multistate._load import Load, as_load, first_time
from ...records import OutageLog
from ...records.columns._word_columns import for_each_unit
from ...records.outages._log import inactive_at_end, is_kind, window_lengths
from ...repairable._fleet_arrays import Array
from .._downtime import FORCED, still_out, variation
from ._outage_calendar import (
    Spans,
    open_outages,
    planned_years,
    shared_years,
    spans_of,
    union,
    unit_outages,
)
from ._year_ahead import YearAhead, simulated_interval, units_ahead

_MOST_OUTAGES = 3_000_000  # over all simulated years; bounds time and memory
_FEWEST_YEARS, _MOST_YEARS = 200, 2000
_YEARS_AT_ONCE = 100
_MOST_OF_THE_LOG = 0.75
_WHOLE_YEAR = 8000  # hours from which an undated load is a calendar year's


@dataclass(frozen=True, repr=False, eq=False)
class PlantYear(Result):
    """The plant's next year against a need.

    `samples` is the share of each simulated year in which the need is met. `shortfall` is the
    expected energy not supplied in MWh (unit-hours, for a number of units). `observed` is the share
    of the log's own hours in which a constant need was met; None for an hourly load, or if a unit
    joined late.
    """

    samples: Array
    shortfall: float
    observed: float | None
    notes: tuple[str, ...]

    @property
    def availability(self) -> float:
        """The expected share of the year in which the need is met."""
        return float(self.samples.mean())

    def interval(self, level: float = 0.9) -> Interval:
        """Return the range in which the year's share falls."""
        return simulated_interval(self.samples, level)

    def _rows(self) -> Mapping[str, object]:
        return {
            "availability": self.availability,
            "range": self.interval(),
            "in the log": self.observed,
        }


def forecast_plant(year: YearAhead, need: Any, *, capacity: Any = None, seed: int = 0) -> PlantYear:
    """Simulate how much of next year the available units meet `need`.

    Without `capacity`, `need` is a number of units. With it (MW: one number, or a dict by unit),
    `need` is a load in MW: one value, or one for each hour, repeated to fill the year. Values that
    an index of times puts closer together are averaged by the hour. A dated load meets the
    planned work of its own season. Units that have left the record do not count, and those that
    failed together more often than chance explains do so again.
    """
    log, forced = year._log, year._years("forced_hours")
    units = tuple(forced.columns)
    sizes, load = _sizes_and_needs(log, need, capacity)
    needs = load.hourly()
    opens, placed = _opening(log, need, len(needs))
    rng = np.random.default_rng([_checks.whole("seed", seed, minimum=0), 2])
    dead = _never_there(log)
    planned = planned_years(log, units, opens, dead)
    counts, (lost, work) = year._counts.to_numpy(), year._drawn
    a_year = counts.sum(axis=1).mean() + sum(len(s) for s, _ in planned.spans) / planned.years
    runs = int(np.clip(_MOST_OUTAGES / (a_year + 1), _FEWEST_YEARS, _MOST_YEARS))
    shared = shared_years(log, units, runs, rng)
    hours, rest = (lost.hours - lost.rest)[:runs] * shared.alone, (lost.rest + work.rest)[:runs]
    scatter, outages = variation(log.forced_outages["hours"]), []
    for i, together in enumerate(shared.spans):
        own = unit_outages(
            planned, i, counts[:runs, i], hours[:, i], scatter, work.factors[:runs, i], rng
        )
        outages.append(union(*np.hstack([own, together, open_outages(planned.now, rest[:, i])])))
    met, short = _hourly_balance(outages, sizes, np.resize(needs, YEAR), runs)
    observed = _observed(log, units, sizes, needs[0]) if len(needs) == 1 else None
    notes = [
        "Planned outages are replayed from the log, date for date, and vary in length. A unit in "
        "reserve counts as available, and deratings are not counted.",
        shared.note,
        *planned.notes,
        *placed,
        *load.notes,
    ]
    if left := [unit for unit in log.units if unit not in units or unit in dead]:
        notes.append(f"Not counted, being off record, inactive or always out: {listing(left)}.")
    if len(needs) < len(load.values):
        notes.append("Loads within one hour are averaged, which flattens shorter peaks.")
    if len(needs) not in (1, YEAR):
        notes.append(
            f"The load has {len(needs):,} hours, repeated or cut to fill a year of {YEAR:,}."
        )
    return PlantYear(met, short, observed, tuple(notes))


def _never_there(log: OutageLog) -> list[str]:
    """Return the units that end inactive, or in a forced outage as long as their record."""
    down = still_out(log, FORCED)
    watched = (window_lengths(log) / HOUR)[down.index]
    return [*inactive_at_end(log), *down.index[down > watched - 1]]


def _opening(log: OutageLog, need: Any, hours: int) -> tuple[pd.Timestamp, list[str]]:
    """Return the date for which the load's first hour stands, with a note if that is assumed."""
    end = log.windows["end"].max().tz_localize(None)
    if hours > 1 and (first := first_time(need)) is not None:
        return first.tz_localize(None), []
    if hours < _WHOLE_YEAR:
        return end, []
    assumed = "The load has no dates, so it is taken to begin on 1 January."
    return pd.Timestamp(end.year, 1, 1), [assumed]


def _sizes_and_needs(log: OutageLog, need: Any, capacity: Any) -> tuple[Array, Load]:
    """Return the size of each unit that is forecast, and the load."""
    units = units_ahead(log, log.units)
    if capacity is None:
        required = _checks.whole("required_units", need)
        if required > len(log.units):
            raise DataError(f"required_units is {required}, but the log has only {len(log.units)}.")
        return np.ones(len(units)), as_load(required)
    if isinstance(capacity, Mapping | pd.Series):
        gone = set(log.units) - set(units)
        capacity = {unit: size for unit, size in capacity.items() if unit not in gone}
    given = for_each_unit(capacity, units, "capacity gives no MW")
    sizes = [_checks.positive(f"The capacity of {unit}", size) for unit, size in given.items()]
    if isinstance(need, Mapping):
        raise DataError("load must be a number of MW, or one for each hour, not a mapping.")
    load = as_load(need)
    if not len(load.values):
        raise DataError("load holds no value.")
    return np.array(sizes), load


def _hourly_balance(
    outages: list[Spans], sizes: Array, needs: Array, runs: int
) -> tuple[Array, float]:
    """Return each year's share of hours in which the need is met, and the mean shortfall."""
    spare = sizes.sum() - needs
    met, short = [], 0.0
    for first in range(0, runs, _YEARS_AT_ONCE):
        low, high = first * YEAR, min(first + _YEARS_AT_ONCE, runs) * YEAR
        change = np.zeros(high - low + 1)
        for (starts, ends), size in zip(outages, sizes, strict=True):
            inside = slice(np.searchsorted(ends, low), np.searchsorted(starts, high))
            for times, sign in ((starts, 1), (ends, -1)):
                hour = np.rint(np.clip(times[inside], low, high) - low).astype(int)
                np.add.at(change, hour, sign * size)
        missing = np.cumsum(change[:-1]).reshape(-1, YEAR) - spare
        fails = missing > 1e-9 * sizes.sum()
        met.append(1 - fails.mean(axis=1))
        short += missing[fails].sum()
    return np.concatenate(met), float(short / runs)


def _observed(log: OutageLog, units: tuple[str, ...], sizes: Array, need: float) -> float | None:
    """Return the share of the hours with all these units on record in which they met the need."""
    windows = log.windows.loc[list(units)]
    first = windows["start"].max()
    period = (windows["end"].min() - first) / HOUR
    # With a new unit, those hours would stand for too little of the log.
    if period < _MOST_OF_THE_LOG * (windows["end"].max() - windows["start"].min()) / HOUR:
        return None
    down = log.events[is_kind(log, "forced", "maintenance", "planned", "inactive")]
    spans = spans_of(down, units, first, period)
    times = np.concatenate([[0.0], *(side for pair in spans for side in pair)])
    steps = [
        np.full(len(side), sign * size)
        for pair, size in zip(spans, sizes, strict=True)
        for side, sign in zip(pair, (1, -1), strict=True)
    ]
    order = np.argsort(times, kind="stable")
    lost = np.cumsum(np.concatenate([[0.0], *steps])[order])
    enough = lost <= sizes.sum() * (1 + 1e-9) - need
    return float(np.diff(times[order], append=period)[enough].sum() / period)
