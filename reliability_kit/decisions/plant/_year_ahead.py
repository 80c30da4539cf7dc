"""Next year's failures, forced hours and availability, all from one forecast of an outage log."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ... import _checks
from ..._cautions import GRAVE, Caution
from ..._errors import DataError
from ..._quantiles import central
from ..._results import Interval, Result
from ..._units import DAY, YEAR
from ..._words import listing, plural
from ...availability._rolling import end_is_assumed
from ...records import OutageLog
from ...records.outages._log import has_kind, inactive_at_end, window_lengths
from ...repairable import FailureOutlook, failure_outlook
from ...repairable._fleet_arrays import Array
from ...repairable._spells import SHORTEST_DAYS
from .._downtime import FORCED, PLANNED, Drawn, forced_hours, planned_hours, still_out

_MOST_RUNS, _FEWEST_RUNS, _MOST_DRAWS = 10_000, 4000, 400_000
_GONE_DAYS = 45  # exports that close up to a month apart show no retirement
_PADDED = SHORTEST_DAYS + 62
_FEW_OUTAGES = 30
NO_FORECAST = "no forecast"


@dataclass(frozen=True, repr=False, eq=False)
class YearAhead(Result):
    """Simulated years, made by `forecast_year`.

    `outlook` is the forecast of failures. `forced_hours` and `availability` have a row a simulated
    year and a column a unit; they are None for a log with no outage to take lengths from. Units
    that have left the record are in none of them.
    """

    outlook: FailureOutlook
    forced_hours: pd.DataFrame | None
    availability: pd.DataFrame | None
    notes: tuple[str, ...]
    _log: OutageLog
    _counts: pd.DataFrame
    _drawn: tuple[Drawn, ...] = ()  # the forced hours, and the planned

    def by_unit(self, level: float = 0.9) -> pd.DataFrame:
        """Return each unit's expected `forced_hours` and `availability`, each with its bounds."""
        columns: dict[str, object] = {}
        for name in ("forced_hours", "availability"):
            years = self._years(name)
            lower, upper = central(years, level)
            columns |= {name: years.mean(), f"{name}_lower": lower, f"{name}_upper": upper}
        return pd.DataFrame(columns).rename_axis("unit")

    def expected(self, quantity: str) -> float:
        """Return the fleet's total 'forced_hours', or its mean 'availability'."""
        return float(self._of_fleet(quantity).mean())

    def interval(self, quantity: str, level: float = 0.9) -> Interval:
        """Return the range in which the year's value of that quantity falls."""
        return simulated_interval(self._of_fleet(quantity), level)

    def cost(self, per_failure: float, per_hour: float = 0.0) -> pd.Series:
        """Return the cost of each simulated year, from that of a failure and of a forced hour."""
        cost = _checks.non_negative("per_failure", per_failure) * self._counts.sum(axis=1)
        if _checks.non_negative("per_hour", per_hour):
            cost += per_hour * self._of_fleet("forced_hours")
        cost.attrs["notes"] = self.notes
        return cost.rename("cost")

    def _of_fleet(self, quantity: str) -> Array:
        years = self._years(quantity).to_numpy()
        return np.asarray(years.sum(axis=1) if quantity == "forced_hours" else years.mean(axis=1))

    def _years(self, quantity: str) -> pd.DataFrame:
        _checks.one_of("quantity", quantity, ("forced_hours", "availability"))
        if getattr(self, quantity) is None:
            raise DataError("The log has no failure with downtime, so outage lengths are unknown.")
        return getattr(self, quantity)

    def _rows(self) -> Mapping[str, object]:
        rows: dict[str, object] = {"failures": self.outlook.interval()}
        if self.forced_hours is not None:
            rows |= {name: self.interval(name) for name in ("forced_hours", "availability")}
        return rows


def forecast_year(
    log: OutageLog, *, clock: str = "service", commissioned: object = None, seed: int = 0
) -> YearAhead:
    """Forecast the 8,760 calendar hours after the log ends.

    Failures come from `failure_outlook`, by the calendar: those of a unit that seldom runs do not
    follow its service hours, so `clock` and `commissioned` are checked but change nothing. Outage
    lengths and planned work are drawn from the unit's own record and the fleet's, with room for
    what neither has seen. Availability is IEEE 762's factor, so reserve counts as available.

    Where the log is no ground for a year's forecast, the first of the `notes` says so.

    >>> from reliability_kit import read_outages
    >>> rows = {"start": ["2024-01-05", "2024-06-20", "2024-12-15"], "hours": [5, 30, 12]}
    >>> list(forecast_year(read_outages(pd.DataFrame(rows))).by_unit().index)
    ['unit']
    """
    _checks.one_of("clock", clock, ("service", "calendar"))
    history = log.failures("calendar", commissioned)
    outlook = failure_outlook(history.select(units_ahead(log, history.units)), YEAR)
    runs = int(np.clip(_MOST_DRAWS // len(outlook.units), _FEWEST_RUNS, _MOST_RUNS))
    counts = outlook.draws(runs, seed=seed)
    notes = _scope_notes(log)
    if not log.forced_outages["hours"].sum():
        return YearAhead(outlook, None, None, notes, log, counts)
    rng = np.random.default_rng([seed, 1])
    lost, planned = forced_hours(log, counts, rng), planned_hours(log, counts, rng)
    forced = pd.DataFrame(lost.hours, columns=counts.columns)
    availability = (1 - (forced + planned.hours) / YEAR).clip(lower=0)
    return YearAhead(
        outlook, forced, availability, notes + _notes(log), log, counts, (lost, planned)
    )


def units_gone(log: OutageLog) -> list[str]:
    """Return the units whose record ends well before the log's, or ends inactive."""
    ends = log.windows["end"]
    asleep = ends.index.isin(inactive_at_end(log))
    return list(ends.index[(ends.max() - ends > _GONE_DAYS * DAY) | asleep])


def units_ahead(log: OutageLog, units: Iterable[str]) -> list[str]:
    """Return those of `units` that are forecast; all of them, if none is left."""
    gone = set(units_gone(log))
    return [unit for unit in units if unit not in gone] or list(units)


def no_forecast(log: OutageLog) -> str:
    """Return why the log is no ground for a year's forecast, or '' if it is."""
    days = (window_lengths(log) / DAY).max()
    if SHORTEST_DAYS <= days < _PADDED and end_is_assumed(log):
        # Whole months can pad a few weeks out to a quarter.
        days = (log.events["end"].max() - log.events["start"].min()) / DAY
    if len(units_gone(log)) == len(log.units):
        why = "every unit is inactive or off record when the log ends"
    elif days < SHORTEST_DAYS:
        why = f"{plural(max(round(days), 1), 'day')} of record cannot give a year's rate"
    else:
        return ""
    return Caution(f"There is no forecast for next year: {why}.", NO_FORECAST, GRAVE)


def simulated_interval(values: Array, level: float) -> Interval:
    """Return the central range of simulated years."""
    return Interval(*central(values, level), level, "simulated years")


def _scope_notes(log: OutageLog) -> tuple[str, ...]:
    if reason := no_forecast(log):
        return (reason,)
    gone = listing(units_gone(log))
    return (f"Not forecast, being inactive or off record when the log ends: {gone}.",) * bool(gone)


def _notes(log: OutageLog) -> tuple[str, ...]:
    notes = [
        "Planned work is drawn from the years on record. If next year's schedule is known, it is "
        "the better guide to availability."
        if has_kind(log, *PLANNED)
        else "The log holds no planned work, so next year's availability allows for none."
    ]
    if (seen := len(log.forced_outages)) < _FEW_OUTAGES:
        notes.append(
            f"Outage lengths rest on {plural(seen, 'failure')}. So few seldom include a long one, "
            "so the forecast allows for longer outages than the log shows."
        )
    if len(down := still_out(log, FORCED + PLANNED)):
        notes.append(
            f"Still out when the log ends: {listing(down.index)}. Such an outage goes on as "
            "others did that got as far. If few did, it is as likely as not to last as long again."
        )
    return tuple(notes)
