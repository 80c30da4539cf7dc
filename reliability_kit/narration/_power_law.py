"""The report on trend and the power law (notebook 01), section by section."""

import pandas as pd

from .. import plots
from .._checks import positive
from .._words import listing, number, plural
from ..records import FailureHistory
from ..repairable import (
    Backtest,
    FailureOutlook,
    ModelComparison,
    PowerLawFit,
    RateChange,
)
from ..repairable._trend import clear_direction
from ._power_law_fit import FitSections
from ._power_law_trend import TrendSections
from ._repairable_inputs import Record, RunningYear, last_ages
from ._shared import failures, worsening_units

_FEW_UNITS = 4  # for which a table of forecasts needs no figure


class PowerLawReport(TrendSections, FitSections):
    """The sentences, tables and figures of notebook 01. None stands for a step left out."""

    def check_parameters(self) -> None:
        """Refuse a length of time that is not above 0."""
        for name in ("hours_per_year", "mission_hours"):
            if self._given[name] is not None:
                positive(name, self._given[name])
        self._check_causes()

    def failures(self, record: Record) -> None:
        """Say what the record holds, and draw it."""
        study, units = self._study, len(last_ages(record))
        if study.own_data:
            study.finding("These results describe a simulated log, not the Petrobras turbines.")
        if isinstance(record, FailureHistory):
            watched = f" in {number(record.exposure)} {record.clock} hours"
            picture = plots.failure_events(record, name=self._mark)
        else:
            watched, picture = "", plots.failure_counts(record, name=self._mark)
        held = f"{plural(record.n_failures, 'failure')} of {plural(units, 'unit')}"
        study.say(f"The record holds {held}{watched}.")
        study.record(failures=record.n_failures, units=units)
        study.figure(picture, "The failures on record, against age")

    def rate_change(self, record: FailureHistory, change: RateChange | None) -> None:
        """State the step in the rate: as a finding, if its age was asked about."""
        if change is None:
            return
        study = self._study
        study.record(change_age=change.age, change_p_value=change.p_value)
        study.figure(
            plots.rate_change(record, change, name=self._mark),
            "Cumulative failures with two constant rates",
        )
        show = study.say if self._given["change_age"] is None else study.finding
        show(change.summary(self._level))
        study.notes(change.notes)

    def models(self, comparison: ModelComparison | None) -> None:
        """Show the comparison of models."""
        if comparison is not None:
            self._models_table(comparison)
            self._study.say(comparison.advice)
            self._study.notes(comparison.notes)

    def next_year(self, record: Record, year: RunningYear, outlook: FailureOutlook | None) -> None:
        """State the forecast."""
        if outlook is None:
            self._no_forecast(year.hours, "expected_failures_interval")
            if year.withheld:
                self._study.finding(year.withheld)
            return
        basis = f"{number(year.mean)} h for each unit"
        if year.basis == "assumed":
            basis += "; set hours_per_year if it runs less"
        elif year.basis == "outages" and isinstance(record, FailureHistory):
            basis = f"{number(year.mean)} {record.clock} hours for the average unit, as in the log"
        forecast = self._forecast(outlook, f"A year is taken as {basis}.", year.share, rows=10)
        if len(forecast) > _FEW_UNITS:
            self._study.figure(
                plots.failure_forecast(forecast, level=self._level, name=self._mark),
                "Each unit's expected failures and range",
            )
        self._study.notes(outlook.notes)

    def backtest(self, backtest: Backtest | None) -> None:
        """Say whether a forecast from the earlier part of the record came true."""
        if backtest is None:
            return
        self._backtest_table(backtest)
        self._study.figure(
            plots.forecast_backtest(backtest, name=self._mark),
            "Forecast ranges and the counts that occurred",
        )
        self._study.finding(backtest.summary)

    def advice(
        self,
        record: Record,
        tests: pd.DataFrame | None,
        screen: pd.DataFrame | None,
        fit: PowerLawFit | None,
        outlook: FailureOutlook | None,
    ) -> None:
        """Say what follows from the trend, and what to budget."""
        direction, worsening = clear_direction(tests), worsening_units(screen)
        # Counts allow no trend test, so the power law's bounds stand in for one.
        counted = fit is not None and not isinstance(record, FailureHistory)
        if fit and counted and fit.interval("beta", self._level).lower > 1:
            direction = "worsening"
        if direction == "worsening" or worsening:
            first = f", starting with {listing(worsening)}" if worsening else ""
            said = (
                "Failures are coming faster. Find out which subsystems the later ones belong "
                f"to{first}, and weigh an overhaul against their cost (notebook 03)."
            )
        elif tests is not None and tests.attrs["withheld"]:
            said = (
                "This record cannot show wear or rule it out. Check its window, and look for one "
                "cause behind any burst, before you weigh an overhaul."
            )
        elif direction:
            said = (
                "Failures are thinning out, so this record gives no reason to bring an overhaul "
                "forward."
            )
        else:
            said = (
                "This record does not show wear, which is not proof that there is none. Run the "
                "notebook again as failures accrue."
            )
        self._study.say(said)
        if outlook is None:
            return
        self._study.say(
            f"Budget for {failures(outlook.expected)} next year, and have crews and spares for up "
            f"to {number(outlook.interval(self._level).upper)}."
        )
