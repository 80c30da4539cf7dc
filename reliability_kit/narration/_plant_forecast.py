"""Next year, in notebook 06."""

import pandas as pd

from .. import plots
from .._cautions import Finding, cautions_in
from .._quantiles import central, quantile
from .._results import Interval
from .._words import rough, span
from ..decisions import PlantFindings, PlantYear, YearAhead
from ..decisions.plant._doubts import OF_FORECASTS
from ..decisions.plant._year_ahead import NO_FORECAST, no_forecast
from ..records import OutageLog
from ..repairable import Backtest
from ._plant_causes import ROWS
from ._shared import Report, most_failures_first


class ForecastReport(Report):
    """The sections of `PlantReport` that look ahead."""

    def _words(self, log: OutageLog) -> PlantFindings:
        return PlantFindings(log, level=self._level, seed=self._given["seed"])

    def next_year(self, log: OutageLog, year: YearAhead) -> None:
        """State next year's failures, forced hours and availability."""
        study, level = self._study, self._level
        failures = year.outlook.interval(level, seed=self._given["seed"])
        study.finding(Finding(self._words(log).next_year(year, failures), OF_FORECASTS))
        if no_forecast(log):
            hours = ("expected_forced_hours", "forced_hours_range")
            shares = ("expected_availability", "availability_range")
            self._no_forecast(log.units, "failures_range", *hours, *shares)
            return
        study.record(expected_failures=year.outlook.expected, failures_range=failures)
        for name in ("forced_hours", "availability") if year.forced_hours is not None else ():
            bounds = year.interval(name, level)
            study.record(**{f"expected_{name}": year.expected(name), f"{name}_range": bounds})
        forecast = most_failures_first(year.outlook, level)
        caption = f"Failures next year, with the {self._range}"
        with study.folded("Failures next year, unit by unit"):
            study.figure(
                plots.failure_forecast(forecast, level=level, name=self._mark),
                "Failures expected of each unit next year, with ranges.",
            )
            study.table("forecast", forecast, caption, rows=ROWS, formats={"expected": ",.1f"})
        study.notes([*year.outlook.notes, *year.notes], "What the forecast assumes")

    def cost(self, cost: pd.Series | None) -> None:
        """State the cost of the simulated years."""
        if self._given["repair_cost"] is None and self._given["downtime_cost"] is None:
            self._study.say(
                "No costs were given. Set repair_cost, downtime_cost or both to add next year's "
                "cost."
            )
        elif cost is not None and _withheld(cost):
            self._study.record(expected_cost=None, cost_range=None, cost_p90=None)
        elif cost is not None:
            bounds = Interval(*central(cost, self._level), self._level, "simulated years")
            p90 = quantile(cost, 0.9)
            self._study.record(expected_cost=cost.mean(), cost_range=bounds, cost_p90=p90)
            mean = f"{rough(cost.mean())} {self._given['currency']}".strip()
            self._study.finding(
                f"At the costs given, those failures should cost about {mean} ({self._range} "
                f"{span(bounds, rough)}); one year in ten would exceed {rough(p90)}."
            )

    def backtest(self, backtest: Backtest | None) -> None:
        """Say whether a forecast from the first half of the log came true."""
        if backtest is None:
            return
        self._study.say(backtest.summary)
        with self._study.folded("Chart of that test"):
            self._study.figure(
                plots.forecast_backtest(backtest, name=self._mark),
                "Forecast ranges for the second half of the log, and what happened.",
            )
        caption = "Forecast from the first half of the log"
        self._study.table("backtest", backtest.table, caption, rows=0)
        self._study.record(backtest_coverage=backtest.coverage)

    def availability(self, year: YearAhead) -> None:
        """Show each unit's forced hours and availability next year."""
        if year.forced_hours is None or no_forecast(year._log):
            return
        table = year.by_unit(self._level).sort_values("availability", kind="stable")
        quantities, sides = {"forced_hours": ",.0f", "availability": ".1%"}, ("lower", "upper")
        with self._study.folded("Forced hours and availability next year, unit by unit"):
            self._study.table(
                "next_year",
                table,
                f"Next year by unit, with the {self._range}; availability includes planned work",
                rows=ROWS,
                formats=quantities | {f"{q}_{s}": quantities[q] for q in quantities for s in sides},
                labels={f"{q}_{s}": s.capitalize() for q in quantities for s in sides},
            )

    def plant(self, log: OutageLog, plant: PlantYear | None) -> None:
        """State how much of next year the plant meets its need."""
        required = self._given["required_units"]
        if required is None and self._given["load"] is None:
            self._study.say(
                "Set required_units, or load and capacity, to add the plant's own availability."
            )
        elif plant is not None and no_forecast(log):
            self._study.record(plant_availability=None, plant_availability_range=None)
        elif plant is not None:
            self._study.finding(self._words(log).plant(plant, required))
            self._study.record(
                plant_availability=plant.availability,
                plant_availability_range=plant.interval(self._level),
            )
            self._study.notes(plant.notes)


def _withheld(cost: pd.Series) -> bool:
    return any(note.kind == NO_FORECAST for note in cautions_in(cost.attrs.get("notes", ())))
