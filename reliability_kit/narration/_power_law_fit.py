"""Notebook 01 on the fitted power law, and on the next job under it."""

from collections.abc import Mapping
from contextlib import suppress

import pandas as pd

from .. import plots
from .._cautions import Caution, Finding, cautions_in
from .._errors import DataError
from .._results import SIGNIFICANT
from .._words import number, percent, rough, span
from ..records import FailureHistory, read_table
from ..repairable import (
    PlantMission,
    PowerLawFit,
    SignificanceTest,
    trend_tests,
)
from ..repairable._trend import clear_direction
from ._power_law_trend import units_differ
from ._repairable_inputs import Record, last_ages
from ._shared import FIT_LABELS, Report, failures


class FitSections(Report):
    """The sections on the estimates, their fit, a mission and the published examples."""

    @property
    def _mark(self) -> str:
        return "Simulated log" if self._study.own_data else ""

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
        if units_differ(difference):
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


def _against_trend(record: Record, sloped: bool) -> str:
    """Keep a β that is `sloped` from passing for a trend that the robust test does not give."""
    with suppress(DataError):  # too few failures for a test
        if isinstance(record, FailureHistory):
            tests = trend_tests(record)
            if tests.attrs["withheld"]:
                return " As no trend can be told, do not plan on these."
            if sloped and not clear_direction(tests):
                return " The trend test does not confirm that β differs from 1."
    return ""


def _from_new(record: Record) -> bool:
    return not isinstance(record, FailureHistory) or record.from_new


def _today(record: Record, fit: PowerLawFit) -> str:
    if _from_new(record):
        return f"At an age of {number(fit.age)} h"
    return "At the end of the window"


def _share(chance: float) -> str:
    return percent(chance, 0)
