"""The report on trend and the power law (notebook 01), section by section."""

from collections.abc import Mapping
from contextlib import suppress

import pandas as pd

from .. import plots
from .._cautions import Caution, Finding, cautions_in
from .._checks import positive
from .._errors import DataError
from .._results import SIGNIFICANT
from .._words import listing, number, p_words, percent, plural, rough, span
from ..decisions.plant._doubts import OF_TRENDS
from ..decisions.plant._trend_findings import doubts_said, with_verdict, worsening_first
from ..records import FailureHistory, read_table
from ..repairable import (
    Backtest,
    FailureOutlook,
    ModelComparison,
    PlantMission,
    PowerLawFit,
    RateChange,
    SignificanceTest,
    trend_tests,
)
from ._repairable_inputs import Record, RunningYear, last_ages
from ._shared import FIT_LABELS, Report, failures

_TESTS = {
    "laplace": "Laplace",
    "mil_hdbk_189": "MIL-HDBK-189",
    "lewis_robinson": "Lewis-Robinson",
    "robust_laplace": "Robust Laplace",
}
_FEW_UNITS = 4  # for which a table of forecasts needs no figure


class PowerLawReport(Report):
    """The sentences, tables and figures of notebook 01. None stands for a step left out."""

    @property
    def _mark(self) -> str:
        return "Simulated log" if self._study.own_data else ""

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

    # Is there a trend?

    def trend(self, tests: pd.DataFrame | None) -> None:
        """Show `trend_tests`, and state the robust test's verdict."""
        if tests is None:
            return
        self._study.table(
            "trend_tests",
            tests.rename(_TESTS),
            "Tests for a trend",
            formats={"p_value": ".2g"},
            labels={"p_value": "p-value", "direction": "Leans toward"},
        )
        self._study.notes(tests.attrs["notes"])
        if "robust_laplace" not in tests.index:
            return
        p_value, reason = tests.loc["robust_laplace", "p_value"], tests.attrs["reason"]
        self._study.record(laplace=tests.loc["laplace", "statistic"], trend_p_value=p_value)
        verdict = "The data show no clear trend in the failure rate"
        if direction := _direction(tests):
            verdict = f"The failure rate is {direction}"
        verdict += f" (robust Laplace test, {p_words(p_value)})."
        if tests.attrs["withheld"]:
            verdict = f"No trend can be told: {reason}."
        elif reason:
            verdict += f" But check the window: {reason}."
        self._study.finding(Finding(verdict, OF_TRENDS))

    def unit_trends(self, screen: pd.DataFrame | None) -> None:
        """Show `screen_trends`, and name the units that are getting worse."""
        if screen is None:
            return
        self._study.table(
            "unit_trends",
            worsening_first(screen),
            "Trend by unit",
            formats={"statistic": ".2f", "p_value": ".2g", "q_value": ".2g"},
            labels={
                "statistic": "Robust U",
                "p_value": "Two-sided p-value",
                "q_value": "False discovery rate",
                "reason": "Doubt",
            },
            columns=["unit", "failures", "statistic", "p_value", "q_value", "trend"]
            + ["reason"] * any(screen["reason"]),
            rows=10,
        )
        doubts = doubts_said(worsening_first(screen))
        if worsening := _worsening(screen):
            said = f"Units whose own record shows them getting worse: {listing(worsening)}."
            self._study.finding(Finding(" ".join([said, *doubts]), OF_TRENDS, worsening))
        else:
            said = "No unit can be named as getting worse on its own record alone."
            (self._study.finding if doubts else self._study.say)(" ".join([said, *doubts]))

    def assumptions(
        self, difference: SignificanceTest | None, dependence: SignificanceTest | None
    ) -> None:
        """Say whether the units differ, and whether a gap depends on the last."""
        if difference is not None:
            notes = () if _differ(difference) else difference.notes
            self._study.say(" ".join([difference.summary, *notes]))
        if dependence is not None:
            self._study.say(dependence.summary)

    # The power law

    def power_law(
        self, record: Record, fit: PowerLawFit | None, difference: SignificanceTest | None
    ) -> None:
        """Show the estimates and their ranges; `difference` is the `heterogeneity_test`."""
        if fit is None:
            return
        study = self._study
        with study.attempt("The power law"):
            bounds = {name: fit.interval(name, self._level) for name in ("beta", "lam", "mtbf")}
            values = {"beta": fit.beta, "lam": fit.lam, "mtbf": fit.mtbf()}
            study.record(beta=fit.beta, beta_interval=bounds["beta"], lam=fit.lam, mtbf=fit.mtbf())
            estimates = pd.DataFrame(
                [(values[name], *bound, bound.method) for name, bound in bounds.items()],
                index=pd.Index(["Shape β", "Scale λ", "MTBF today (h)"], name="quantity"),
                columns=["estimate", "lower", "upper", "bounds"],
            )
            caption = f"The power law ({fit.method}), with {self._range}s"
            formats = dict.fromkeys(["estimate", "lower", "upper"], number)
            study.table("power_law", estimates, caption, formats=formats)
            study.notes([*fit.notes, *bounds["beta"].notes, *bounds["mtbf"].notes])
            clustered = any(note.kind == "narrow range" for note in cautions_in(fit.notes))
            said = (
                f"The power law has β = {number(fit.beta)} ({self._range} {span(bounds['beta'])}; "
                f"1 is a constant rate). {_today(record, fit)} it puts a unit's mean time between "
                f"failures at {rough(fit.mtbf())} h ({span(bounds['mtbf'], rough)} h)."
                + (" The failures cluster, so these ranges are too narrow." if clustered else "")
                + _against_trend(record, 1 not in bounds["beta"])
            )
            study.finding(Finding(said, ["average unit", "poor fit"]))
            if study.is_paper:
                self._against_truth(estimates.iloc[:2, :3])
        if self._given["bias_corrected"] and not isinstance(record, FailureHistory):
            study.warn("This β is not corrected: bias_corrected needs the age at each failure.")
        if _differ(difference):
            said = (
                "The units differ, so this power law describes an average unit and none in "
                "particular. Set units to study one alone."
            )
            study.warn(Caution(said, "average unit"))

    def _against_truth(self, estimates: pd.DataFrame) -> None:
        truth = read_table(self._study.own("simulated_truth.csv"))
        beside = estimates.assign(true=[truth.numbers(name)[0] for name in ("beta", "lam")])
        caption = "The log is simulated, so the true values are known"
        self._study.table("against_truth", beside, caption, formats=dict.fromkeys(beside, number))

    def goodness_of_fit(self, check: SignificanceTest | None) -> None:
        """State the test of fit, as a caution if the power law fails it."""
        if check is not None:
            show = self._study.warn if check.p_value < SIGNIFICANT else self._study.say
            show(Caution(f"{check.summary} The test is {check.method}.", "poor fit"))

    def fit_figures(
        self, record: Record, fit: PowerLawFit | None, mcf: pd.DataFrame | None
    ) -> None:
        """Draw the fit against the record, whose `mean_cumulative_function` is `mcf`."""
        study = self._study
        if not isinstance(record, FailureHistory):
            if fit is not None:
                alt = "The observed and fitted rate in each interval"
                study.figure(plots.failure_counts(record, fit=fit), alt)
            return
        if mcf is not None:
            study.table("mean_cumulative_function", mcf, "Mean cumulative function", rows=0)
            study.figure(
                plots.mean_cumulative(record, fit=fit, level=self._level, name=self._mark),
                "Failures per unit against age, with bounds",
            )
            study.notes(mcf.attrs["notes"])
        if fit is not None:
            study.figure(
                plots.duane_plot(record, fit, name=self._mark),
                "Hours per failure against age, on log scales",
            )

    # The next job

    def mission(self, record: Record, fit: PowerLawFit | None) -> None:
        """State one unit's chance of running `mission_hours` without a failure."""
        if fit is None:
            self._study.say("These need the power law, which could not be fitted.")
            return
        with self._study.attempt("A unit's mission"):
            self._mission(record, fit)

    def _mission(self, record: Record, fit: PowerLawFit) -> None:
        study, hours = self._study, self._given["mission_hours"]
        due = fit.expected_failures(fit.age + hours, since=fit.age)
        chance, bounds = fit.reliability(hours), fit.reliability_interval(hours, self._level)
        study.record(mission_reliability=chance, mission_reliability_interval=bounds)
        first = (
            min(record.start.values()) if isinstance(record, FailureHistory) else record.edges[0]
        )
        left, right = plots.panels(1, 2)
        plots.failure_intensity(fit, left, since=first, name=self._mark)
        left.set_xlabel("Age (h)" if _from_new(record) else "Hours since the window began")
        plots.count_probabilities(fit, hours, right, name=self._mark)
        study.figure(
            left, "The fitted intensity, and the chance of each number of failures in the mission"
        )
        study.say(
            f"{_today(record, fit)} a unit can expect {failures(due)} in the next {number(hours)} "
            f"h, and has a chance of {_share(chance)} of having none "
            f"({self._range} {span(bounds, _share)})."
        )

    def plant_mission(self, record: Record, needed: int | None, plant: PlantMission | None) -> None:
        """State the chance that the `needed` units come through the mission."""
        study, units = self._study, len(last_ages(record))
        if needed is None:
            study.say(
                "Set required_units to see this for your plant."
                if units > 1
                else "This needs the records of several units."
            )
        if plant is None:
            return
        cases = {"plant": f"{needed} of {units} must run", "average": "One unit, on average"}
        if plant.required_units < units:
            cases["all"] = f"All {units} must run"
        curves = plant.curves()[list(cases)].rename(columns=cases)
        study.figure(
            plots.mission_reliability(curves, name=self._mark),
            "Mission reliability of one unit and of the plant",
        )
        study.record(plant_mission_reliability=plant.reliability)
        study.finding(
            f"The chance that at least {needed} of the {units} units run the next "
            f"{number(plant.duration)} h without a failure is {_share(plant.reliability)} "
            f"({self._range} about {span(plant.interval(self._level), _share)}), if they fail "
            "independently and none is repaired meanwhile."
        )

    def examples(self, fits: Mapping[str, PowerLawFit]) -> None:
        """Show the fits to the published examples, in a run on the notebook's own data."""
        if not self._study.is_paper:
            return
        worked = pd.DataFrame(
            [(f.beta, *f.interval("beta", self._level), f.lam, f.mtbf()) for f in fits.values()],
            index=pd.Index(fits, name="example"),
            columns=["beta", "lower", "upper", "lam", "mtbf"],
        )
        labels = {"lower": "Lower β", "upper": "Upper β", "mtbf": "MTBF at the end (h)"}
        caption = f"The published examples, with {self._range}s for β"
        self._study.table("examples", worked, caption, labels=FIT_LABELS | labels)

    # Beyond the power law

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
        direction, worsening = _direction(tests), _worsening(screen)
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


def _direction(tests: pd.DataFrame | None) -> str:
    """Return the direction of a trend that the robust test shows, or ''."""
    if tests is None or "robust_laplace" not in tests.index or tests.attrs["withheld"]:
        return ""
    robust = tests.loc["robust_laplace"]
    return str(robust["direction"]) if robust["p_value"] < SIGNIFICANT else ""


def _against_trend(record: Record, sloped: bool) -> str:
    """Keep a β that is `sloped` from passing for a trend that the robust test does not give."""
    with suppress(DataError):  # too few failures for a test
        if isinstance(record, FailureHistory):
            tests = trend_tests(record)
            if tests.attrs["withheld"]:
                return " As no trend can be told, do not plan on these."
            if sloped and not _direction(tests):
                return " The trend test does not confirm that β differs from 1."
    return ""


def _worsening(screen: pd.DataFrame | None) -> list[str]:
    return [] if screen is None else list(with_verdict(worsening_first(screen), "worsening").index)


def _differ(difference: SignificanceTest | None) -> bool:
    return difference is not None and difference.p_value < SIGNIFICANT


def _from_new(record: Record) -> bool:
    return not isinstance(record, FailureHistory) or record.from_new


def _today(record: Record, fit: PowerLawFit) -> str:
    if _from_new(record):
        return f"At an age of {number(fit.age)} h"
    return "At the end of the window"


def _share(chance: float) -> str:
    return percent(chance, 0)
