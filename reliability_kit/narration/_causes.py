"""The report of notebook 07: failure modes, groups, conditions, rates and failures to come."""

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import pandas as pd

from .. import plots
from .._cautions import GRAVE, cautions_in
from .._errors import DataError, NeedsShape
from .._results import Interval
from .._words import listing, number, p_words, percent, plural, rough, span
from ..decisions import Replacement
from ..life import (
    FutureFailures,
    LifeComparison,
    LifeFit,
    LifeRegression,
    ModesFit,
    compare_lives,
    fit_life,
    fit_life_regression,
)
from ..life._regression import LOG_FAMILIES
from ..records import FailureHistory, Lives, read_failures, read_lives, read_outages
from ..records._lives import oldest_age
from ..repairable import RateComparison
from ..workbook import Study
from ._causes_inputs import Asked, Machines
from ._life_voice import about
from ._shared import Report, caution_unused

_FOR_LIVES = ("mode", "formula", "at", "period", "ages", "planned_cost", "failure_cost")
_NO_LIVES = "This needs lives of parts, and the file holds repaired units."
_NO_UNITS = "This needs an outage log or failure ages by unit, and the file holds lives of parts."
_BETTER_FAMILY = 3.0  # in log-likelihood: 20 times as likely
_CLEAR = 0.05  # p-value
_WHY = "A difference need not be a cause."
_NEEDS = {
    "modes": "failure modes (from lives with a column of them)",
    "groups": "groups (from setting groups)",
    "conditions": "conditions (from lives and a formula)",
    "change": "a modification (from a log and modified)",
    "ahead": "failures to come (from lives and a period)",
}
_RANGES = {"lower": "From", "upper": "To"}


class CausesReport(Report):
    """The sentences, tables and figures of notebook 07. None stands for a step left out.

    `asked` has the notebook's parameters as attributes.
    """

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self.asked = Asked(study)
        self.asked._check()

    def read(self) -> tuple[Lives | None, Machines | None]:
        """Read `data` as lives of parts or as repaired units; the example has one of each."""
        study, holds = self._study, self.asked._holds()
        if holds != "lives":
            caution_unused(study, _FOR_LIVES, "the file holds repaired units, not lives of parts")
            machines = study.read(read_outages if holds == "outages" else read_failures)
            assert isinstance(machines, Machines)
            study.say(
                f"The file follows {plural(len(machines.units), 'repaired unit')}."
                + " If its rows are lives of parts, name their column: columns={'life': 'header'}."
                * (holds == "failures")
            )
            return None, machines
        lives = study.read(read_lives, conditions=self.asked._conditions())
        running = plural(lives.n - lives.n_failures, "suspension")
        study.say(f"The file holds lives: {plural(lives.n_failures, 'failure')} and {running}.")
        if not study.own_data:
            caution_unused(study, ["modified", "clock"], "the file holds lives of parts")
            if not (self.asked.groups or self.asked.formula):
                caution_unused(study, ["mode"], "neither groups nor formula is set")
            return lives, None
        study.finding(
            "The data are simulated: combustion liners, and the outage log of eight turbines. "
            "The costs, the period and the dates of modification are assumed.",
        )
        window = self.asked._assumed()["window"]
        return lives, read_outages(study.own("simulated_outages.csv"), *window)

    def maybe_modes(
        self, fit: Callable[..., ModesFit], lives: Lives | None, family: str
    ) -> ModesFit | None:
        """Like `Study.maybe`; but lives that name no modes are no cause for a caution."""
        if lives is not None and len(set(lives.modes)) > 1:
            return self._study.maybe("The fit of the modes", fit, lives, family)
        caution_unused(
            self._study,
            ["planned_cost", "failure_cost"] * bool(lives),
            "with no modes, use notebook 05",
        )
        self._study.say(
            f"{_NO_LIVES} Notebook 06 ranks the causes in a log."
            if lives is None
            else "No column of the file was found to name two or more failure modes. If one does, "
            "set columns={'mode': 'header'}."
        )
        return None

    def modes(self, modes: ModesFit | None) -> None:
        """Show each mode's fit, which rules when, and what removing one would gain."""
        if modes is None:
            return
        study, level, unit = self._study, self._level, modes.lives.time_unit
        self._fits_table("modes", modes.fits, "Each failure mode, the others as suspensions")
        first, second = plots.panels(1, 2, height=3.6)
        plots.probability_by_group(modes, first, name=self._mark)
        plots.mode_hazards(modes, second, name=self._mark)
        study.figure(first, "A probability plot of each failure mode, and their failure rates.")
        b10, bounds = modes.quantile(0.1), modes.quantile_interval(0.1, level)
        study.record(b10_life=b10, b10_life_range=bounds, mean_life=modes.mean)
        leading = modes.leading()
        self._table("leading_modes", leading, "The mode with the highest rate at each age", rows=0)
        turns = [
            f"{mode} from about {rough(start)} {unit}" for mode, start, _ in leading.to_numpy()
        ]
        turns[0] = leading["mode"][0] + (" at first" if turns[1:] else " at every age seen")
        study.finding(f"{self._wear(modes)}The leading mode is {', then '.join(turns)}.")
        gains, oldest = modes.gains(0.1, level), oldest_age(modes.lives)
        self._table(
            "gains",
            gains,
            f"Without each mode: the age at 10% failed, and its factor with the {self._range}",
            columns=["without", "age", "factor", *_RANGES, "mean"],
            labels=_RANGES | {"age": f"Age ({unit})", "mean": f"Mean life ({unit})"},
            formats=dict.fromkeys(["factor", *_RANGES], number)
            | dict.fromkeys(
                ["age", "mean"], lambda t: about(t) + " (beyond the data)" * (t > oldest)
            ),
        )
        best = gains.loc[gains["factor"].idxmax()]
        study.finding(
            f"With all modes, 10% of parts fail by {about(b10)} {unit} "
            f"({self._ages(bounds, modes.lives)}). Removing {best.name} would raise that age most, "
            f"{self._times(best['factor'], best[list(_RANGES)])}, if the modes are independent."
            + " That lies beyond the oldest part seen."
            * bool(best["beyond_data"])
        )
        self._notes(modes.notes, "On the modes")

    def replacement(self, modes: ModesFit | None, plan: Replacement | None) -> None:
        """Give the cheapest age of replacement under all the modes."""
        if modes is None or plan is None:
            if modes is not None:
                self._study.say("For a replacement age, give planned_cost and failure_cost.")
            return
        study, unit, money = self._study, modes.lives.time_unit, self.asked.currency or ""
        costs = (
            f"{number(plan._costs.planned)} planned and {number(plan._costs.failure)} on failure"
        )
        lead = f"With costs{money and ' in '}{money} of {costs}"
        study.record(best_age=plan.age, saving=plan.saving)
        if math.isinf(plan.age):
            study.finding(f"{lead}, running to failure costs least. {plan.reason}")
            return
        saving, ages = plan.saving_interval(self._level), plan.age_interval(self._level)
        lowest = percent(saving.lower, 0) if saving.lower > -1 else "a large loss"
        study.finding(
            f"{lead}, replacing at {about(plan.age)} {unit} costs least "
            f"({self._ages(ages, modes.lives)}). It saves {percent(plan.saving, 0)} ({lowest} to "
            f"{percent(saving.upper, 0)}) against running to failure."
            + " That is too small or too uncertain to count on."
            * (saving.lower <= 0)
        )
        for note in plan.notes:
            study.warn(note)

    def groups(self, lives: Lives | None, found: LifeComparison | None) -> None:
        """Say whether the groups' lives differ, and by what ratio."""
        study = self._study
        if found is None:
            if lives is None:
                study.say(f"{_NO_LIVES} Their groups are compared by failure rate, below.")
            elif not isinstance(self.asked.groups, str):
                study.say(f"To compare lives, set groups to a column.{self.asked._offer()}")
            return
        (first, own), *_ = found.lives.items()
        self._fits_table("groups", found.fits, f"Each group by itself{self._counting(lives)}")
        drawn = plots.probability_by_group(found, name=self._mark)
        study.figure(drawn, "The groups of lives on one probability plot.")
        ratios = {
            name: (r, found.ratio_interval(self._level, name)) for name, r in found.ratios.items()
        }
        self._record_ratios("life", ratios, found.p_value)
        tests = {"log_rank": found.log_rank, "shape_test": found.shape_test}
        study.record(**{f"{name}_p_value": test.p_value for name, test in tests.items() if test})
        if found.shape_test and found.shape_test.p_value < _CLEAR:
            text = (
                f"the groups differ in shape ({p_words(found.shape_test.p_value)}), so no one "
                "ratio of lives holds. "
            )
            b10s = [
                f"{about(fit.quantile(0.1))} {own.time_unit} for {name} "
                f"({self._ages(fit.quantile_interval(0.1, self._level), fit.lives)})"
                for name, fit in found.fits.items()
            ]
            text += f"The age at 10% failed is {listing(b10s, 4)}."
        else:
            said = [
                f"{name} lasts {self._times(*each, 'as long')}" for name, each in ratios.items()
            ]
            text = f"{_verdict('lives', found.p_value)} Against {first}, {listing(said, 4)}."
        study.finding(
            f"By {self.asked.groups}{self._counting(lives)}, {text}{_grave(found)} {_WHY}"
        )
        study.say(" ".join(test.summary for test in tests.values() if test))
        self._notes(found.notes, "On the groups")

    def regression(self, lives: Lives | None, fit: LifeRegression | None) -> None:
        """Give each condition's factor on life, and the residuals."""
        study = self._study
        if fit is None:
            if lives is None or not self.asked.formula:
                hint = "To relate life to conditions, set formula to their columns, joined by +."
                study.say(_NO_LIVES if lives is None else hint)
                caution_unused(study, ["at"] * bool(lives), "formula is not set")
            return
        effects = fit.effects(self._level)
        study.record(sigma=fit.sigma)
        self._table("coefficients", fit.coefficients, "Effects on the logarithm of life", rows=0)
        formats = dict.fromkeys(["factor", *_RANGES], number) | {"p_value": _p}
        layout = {"labels": _RANGES | {"p_value": "p"}, "columns": effects.columns}
        caption = f"Factors on life with {self._range}s, the other terms held fixed"
        self._table("effects", effects, caption, formats=formats, **layout)
        said = [
            f"{number(factor)} for {change} ({self._range} {span(bounds)}"
            + (")" if p_value < _CLEAR else "; not clear)")
            for _, change, factor, *bounds, p_value in effects.itertuples()
        ]
        text = f"life is multiplied by {listing(said, 4)}"
        if any(len(term) > 1 for term in fit._design.terms):
            text = "the terms interact, so no one factor describes a condition: go by predictions"
        study.finding(f"In the regression{self._counting(lives)}, {text}. {_WHY}")
        first, second = plots.panels(1, 2, height=3.4)
        plots.regression_residuals(fit, first, name=self._mark)
        with study.attempt("The probability plot of the residuals"):
            plots.probability_plot(fit_life(fit.residuals, fit.family), second, level=None)
        study.figure(first, "Residuals against the fitted life, and on probability paper.")
        self._doubt_regression(fit)
        self._notes(fit.notes, "On the regression")

    def prediction(self, fit: LifeRegression | None, table: pd.DataFrame | None) -> None:
        """Give the ages at 10% and 50% failed, and say if they lie outside the data."""
        if fit is not None and self.asked.at is None:
            self._study.say("For a prediction, set at to a value for each column of the formula.")
        if fit is None or table is None:
            return
        self._table("prediction", table, "Ages at the given conditions", rows=0)
        ages = [
            f"{share:.0%} by {about(age, fit.lives)} {fit.lives.time_unit} "
            f"({self._ages(bounds, fit.lives)})"
            for share, age, *bounds in table.itertuples()
        ]
        at = listing(f"{name} {value}" for name, value in self.asked.at.items())
        cause = f" from {self.asked.mode} alone" if self.asked.mode else ""
        outside = " That reaches outside the data." * bool(table.attrs["notes"])
        self._study.finding(f"At {at}, parts fail{cause}: {listing(ages)}.{outside}")
        self._notes(table.attrs["notes"], "On the prediction")

    def rate_options(self, machines: Machines | None) -> dict[str, str | None]:
        """Return `clock` and `subsystem` for a log; the reader of ages has had them already."""
        log = not isinstance(machines, FailureHistory)
        return {name: self._given[name] for name in ("clock", "subsystem") if log}

    def rates(self, machines: Machines | None, found: RateComparison | None) -> None:
        """Say whether groups of units fail at different rates."""
        if found is None:
            if machines is None:
                self._study.say(_NO_UNITS)
            elif self.asked.groups is None:
                self._study.say(
                    "To compare units, set groups by unit, as {'GT1': 'gas', 'GT2': 'dual'}, or to "
                    f"a column that has one value for each unit.{self.asked._offer()}"
                )
            return
        ratios = {name: (r, found.interval(self._level, name)) for name, r in found.ratios.items()}
        self._show_rates("group_rates", machines, found)
        self._record_ratios("rate", ratios, found.p_value)
        said = [f"{name} fails {self._times(*each, 'as often')}" for name, each in ratios.items()]
        self._study.finding(
            f"Among the units, {_verdict('failure rates', found.p_value)} Against "
            f"{found.table['group'][0]}, {listing(said, 4)}.{_grave(found)} {_WHY}"
        )
        self._notes(found.notes, "On the groups of units")

    def change(self, machines: Machines | None, found: RateComparison | None) -> None:
        """Say whether the modification helped, beyond what a bad spell before it would feign."""
        if found is None or found.no_effect_ratio is None:
            if machines is None or self.asked.modified is None:
                hint = "To judge a modification, set modified to its date, or to one for each unit."
                self._study.say(_NO_UNITS if machines is None else hint)
            return
        bounds, useless = found.interval(self._level), found.no_effect_ratio
        self._show_rates("change_rates", machines, found)
        self._study.record(
            change_ratio=found.ratio,
            change_ratio_range=bounds,
            change_p_value=found.p_value,
            no_effect_ratio=useless,
        )
        if found.p_value >= _CLEAR:
            verdict = "The record does not show that it changed the rate"
        elif found.ratio > 1:
            verdict = "The rate rose"
        elif bounds.upper < useless:
            verdict = "The rate fell, by more than a bad spell before it would typically explain"
        else:
            verdict = "The rate fell, but that shows no effect if a bad spell prompted the change"
        feigned = f" A useless change, prompted by a bad record, would show about {rough(useless)}."
        self._study.finding(
            f"After the modification, the units fail {self._times(found.ratio, bounds, 'as often')}"
            f". {verdict} ({p_words(found.p_value)}).{feigned * (found.ratio < 1)}{_grave(found)}"
        )
        self._notes(found.notes, "On the modification")

    def maybe_whole(self, lives: Lives | None, modes: ModesFit | None) -> ModesFit | LifeFit | None:
        """Return the fit to forecast from: that of the modes, or else one for all failures."""
        if modes or lives is None or self.asked.period is None:
            return modes
        try:
            return fit_life(lives, self.asked.life_family)
        except DataError as error:
            remedy = " Notebook 05 takes such a shape." * isinstance(error, NeedsShape)
            self._study.warn(f"The forecast is left out. {error}{remedy}")
        return None

    def future(self, lives: Lives | None, ahead: FutureFailures | None) -> None:
        """Give the failures of each period among the parts in service."""
        study, periods = self._study, self.asked.periods
        if lives is None or ahead is None:
            if lives is None:
                study.say(f"{_NO_LIVES} Notebooks 01 and 06 forecast their failures.")
            elif self.asked.period is None:
                study.say("For a forecast, set period to the running of each part in one period.")
                caution_unused(study, ["ages"], "period is not set")
            return
        unit, bounds = lives.time_unit, ahead.interval(self._level)
        study.record(future_failures=ahead.expected, future_failures_range=bounds)
        study.finding(
            f"Of the {plural(ahead.parts, 'part')} in service, expect about "
            f"{number(ahead.expected, 2)} to fail in their next {number(ahead.horizon)} {unit} "
            f"({self._range} {span(bounds)})."
        )
        with study.attempt("The forecast by period"):
            self._table(
                "future_failures_by_period",
                ahead.by_period(periods, self._level),
                f"Failures in each period, and from now to its end, with {self._range}s",
                labels=_RANGES
                | {"end": f"Ends at ({unit})", "total_lower": "From", "total_upper": "To"},
                formats={"expected": number, "total": number},
            )
            style = {"periods": periods, "level": self._level, "unit": unit, "name": self._mark}
            study.figure(
                plots.failures_ahead(ahead, **style), "Failures to come, with their range."
            )
        pooled = ["All groups and conditions are pooled here."] * (lives.conditions is not None)
        self._notes([*ahead.notes, *pooled], "On the forecast")

    def left_open(self, **results: object) -> None:
        """Name the questions that have no answer, and what each takes."""
        if unanswered := [_NEEDS[name] for name, found in results.items() if not found]:
            self._study.finding(
                f"This run has no answer on {listing(unanswered)}. Each section gives its reason."
            )

    def _doubt_regression(self, fit: LifeRegression) -> None:
        """Caution if another family fits far better, or if groups do not share the shape."""
        for family in LOG_FAMILIES:
            with suppress(DataError):  # a family that cannot be fitted is no better
                other = fit_life_regression(fit.lives, fit.formula, family)
                if other.log_likelihood > fit.log_likelihood + _BETTER_FAMILY:
                    self._study.warn(
                        f"The lives are 20 times as likely or more with life_family {family}."
                    )
        for header in (factor.header for factor in fit._design.groups):
            with suppress(DataError):  # groups too thin to compare raise no doubt
                test = compare_lives(fit.residuals.split(header), fit.family).shape_test
                if test and test.p_value < _CLEAR:
                    self._study.finding(
                        f"The shape differs with {header} ({p_words(test.p_value)}), and the "
                        "regression takes it to be the same. Its factors and predictions may "
                        "mislead: set groups to that column, and go by each group's own fit."
                    )

    @property
    def _mark(self) -> str:
        return "Simulated" * self._study.own_data

    def _counting(self, lives: Lives | None) -> str:
        if self.asked.mode:
            return f", counting {self.asked.mode} alone"
        return ", all modes pooled" * (lives is not None and len(set(lives.modes)) > 1)

    def _ages(self, bounds: Iterable[float], lives: Lives) -> str:
        return f"{self._range} {span(bounds, partial(about, lives=lives))}"

    def _times(self, ratio: float, bounds: Iterable[float], what: str = "over") -> str:
        return f"{number(ratio)} times {what} ({self._range} {span(bounds)})"

    def _table(self, name: str, table: pd.DataFrame, caption: str, **layout: Any) -> None:
        self._study.table(name, table, caption + " (simulated)" * self._study.own_data, **layout)

    def _record_ratios(
        self, what: str, ratios: Mapping[str, tuple[float, Interval]], p: float
    ) -> None:
        rows = [(name, ratio, *bounds) for name, (ratio, bounds) in ratios.items()]
        table = pd.DataFrame(rows, columns=["group", "ratio", *_RANGES])
        caption, shown = f"Each group's {what} over the first's", 20 * (len(rows) > 1)
        self._table(f"{what}_ratios", table, caption, labels=_RANGES, rows=shown)
        self._study.record(**{f"{what}_ratios_p_value": p})

    def _notes(self, notes: Iterable[str], title: str) -> None:
        cautions = cautions_in(notes := list(notes))
        for caution in cautions:
            self._study.warn(caution)
        self._study.notes((note for note in notes if note not in cautions), title)

    def _fits_table(self, name: str, fits: Mapping[str, LifeFit], caption: str) -> None:
        spread, rows = "shape" if self.asked.life_family == "weibull" else "sigma", []
        for key, fit in fits.items():
            known = spread in fit.params
            shape = (
                (fit.params[spread], *fit.interval(spread, self._level)) if known else [None] * 3
            )
            b10 = fit.quantile(0.1), *fit.quantile_interval(0.1, self._level)
            rows.append((key, fit.lives.n_failures, *shape, *b10))
        if not rows:
            return
        shapes, ages = ([of, f"{of}_lower", f"{of}_upper"] for of in (spread, "b10"))
        labels = {
            c: words
            for of in (shapes, ages)
            for c, words in zip(of[1:], ("From", "To"), strict=True)
        }
        self._table(
            name,
            pd.DataFrame(rows, columns=[name[:-1], "failures", *shapes, *ages]),
            f"{caption}; {self._range}s",
            labels=labels | {"b10": f"10% failed at ({fit.lives.time_unit})"},
            formats=dict.fromkeys(shapes, number)
            | dict.fromkeys(ages, partial(about, lives=fit.lives)),
        )

    def _wear(self, modes: ModesFit) -> str:
        """Name the modes whose Weibull shape is clearly above 1."""
        shaped = {name: fit for name, fit in modes.fits.items() if "shape" in fit.params}
        worn = [
            f"{name} (shape {rough(fit.params['shape'])})"
            for name, fit in shaped.items()
            if fit.interval("shape", self._level).lower > 1
        ]
        if not worn:
            return "No mode shows clear wear-out. " * bool(shaped)
        pooled = rough(fit_life(modes.lives).params["shape"])
        return f"Wear-out shows in {listing(worn)}; with all modes pooled, the shape is {pooled}. "

    def _show_rates(self, name: str, machines: Machines | None, found: RateComparison) -> None:
        clock = getattr(machines, "clock", self.asked.clock or "service")
        self._table(
            name,
            found.table.assign(rate=1000 * found.table["rate"]),
            f"Each unit's failures and {clock} hours",
            labels={"rate": "Failures per 1,000 h"},
            formats={"hours": number, "rate": number},
        )
        drawn = plots.rates_by_group(found, name=self._mark)
        self._study.figure(drawn, "The failure rate of each unit, and of the units together.")


def _verdict(what: str, p_value: float) -> str:
    said = "differ" if p_value < _CLEAR else "show no clear difference"
    return f"the groups' {what} {said} ({p_words(p_value)})."


def _grave(found: LifeComparison | RateComparison) -> str:
    return "".join(f" {c}" for c in cautions_in(found.notes) if c.weight == GRAVE)


def _p(value: float) -> str:
    return "under 0.001" if value < 0.001 else number(value, 2)
