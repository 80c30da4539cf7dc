"""Next year, in plain sentences."""

from collections.abc import Iterable

from ..._units import YEAR
from ..._words import listing, percent, rough, span
from ._capacity_year import PlantYear
from ._cause_findings import CauseFindings
from ._unit_findings import forced_hours, rough_hours
from ._year_ahead import YearAhead, no_forecast, units_gone

_LONGER = 1.4  # times the log's mean outage, from which a reader would wonder at the forecast


class ForecastFindings(CauseFindings):
    """The part of `PlantFindings` that speaks of next year."""

    def next_year(self, year: YearAhead, failures: Iterable[float]) -> str:
        """State a forecast, with the range of its `failures`."""
        if reason := no_forecast(self._log):
            return reason
        due = rough(year.outlook.expected)
        said = f"Next year, expect {due} failure{'s' * (due != '1')}"
        said += f" ({self._range} {span(failures)})"
        gone = listing(units_gone(self._log), 3)
        but = gone and f" That leaves out {gone}: no longer on record, or inactive."
        if year.forced_hours is None:
            return f"{said}.{but}"
        past = self._log.forced_outages["hours"].mean() * year.outlook.expected
        if year.expected("forced_hours") > _LONGER * past:
            but = f" The hours allow for longer outages than so far.{but}"
        hours, share = (year.interval(q, self._level) for q in ("forced_hours", "availability"))
        return (
            f"{said}, {forced_hours(year.expected('forced_hours'))} "
            f"({span(hours, rough_hours)}) and an availability of "
            f"{percent(year.expected('availability'))} ({span(share, percent)}).{but}"
        )

    def plant(self, plant: PlantYear, required_units: int | None = None) -> str:
        """State a result of `forecast_plant`, for a number of units or else for a load."""
        if no_forecast(self._log):
            return ""
        wanted = "enough capacity for its load"
        if required_units:
            units = len(self._log.units) - len(units_gone(self._log))
            wanted = f"at least {required_units} of its {units:,} units available"
            if required_units > units:
                return f"The plant needs {required_units} units, and has only {units} left."
            if required_units == units:
                wanted = "every unit available" if self._fleet else "its unit available"
        before = "" if plant.observed is None else f" In the log it was {percent(plant.observed)}."
        if plant.availability in (0, 1):
            which = "every" if plant.availability else "no"
            return f"The plant had {wanted} in {which} hour of the simulated years.{before}"
        if YEAR * (1 - plant.availability) < 1:
            return f"The plant should have {wanted} for all but under an hour of next year.{before}"
        short = rough_hours(YEAR * (1 - plant.availability))
        energy = "" if required_units else f", with {rough(plant.shortfall)} MWh not supplied"
        return (
            f"If planned work repeats the log's, the plant should have {wanted} for "
            f"{percent(plant.availability)} of next year ({self._range} "
            f"{span(plant.interval(self._level), percent)}): about {short} h short{energy}.{before}"
        )
