"""Notebook 07 on failure modes, and what follows from them: a replacement age and a forecast."""

import math
from collections.abc import Callable

from .. import plots
from .._errors import DataError, NeedsShape
from .._words import listing, number, percent, plural, rough, span
from ..decisions import Replacement
from ..life import (
    FutureFailures,
    LifeFit,
    ModesFit,
    fit_life,
)
from ..records import Lives
from ..records._lives import oldest_age
from ._causes_voice import NO_LIVES, RANGES, Voice
from ._life_voice import about, pays, saving_span
from ._shared import caution_unused


class ModeSections(Voice):
    """The sections on the modes, the replacement age and the failures to come."""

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
            f"{NO_LIVES} Notebook 06 ranks the causes in a log."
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
            f"{mode} from about {rough(start)} {unit}" for mode, start, *_ in leading.to_numpy()
        ]
        turns[0] = leading["mode"][0] + (" at first" if turns[1:] else " at every age seen")
        doubt = ", but the failures are too few to be sure" * bool(leading["support"].min() < level)
        study.finding(f"{self._wear(modes)}The leading mode is {', then '.join(turns)}{doubt}.")
        gains, oldest = modes.gains(0.1, level), oldest_age(modes.lives)
        self._table(
            "gains",
            gains,
            f"Without each mode: the age at 10% failed, and its factor with the {self._range}",
            columns=["without", "age", "factor", *RANGES, "mean"],
            labels=RANGES | {"age": f"Age ({unit})", "mean": f"Mean life ({unit})"},
            formats=dict.fromkeys(["factor", *RANGES], number)
            | dict.fromkeys(
                ["age", "mean"], lambda t: about(t) + " (beyond the data)" * (t > oldest)
            ),
        )
        best = gains.loc[gains["factor"].idxmax()]
        study.finding(
            f"With all modes, 10% of parts fail by {about(b10)} {unit} "
            f"({self._ages(bounds, modes.lives)}). Removing {best.name} would raise that age most, "
            f"{self._times(best['factor'], best[list(RANGES)])}, if the modes are independent."
            + " That lies beyond the oldest part seen." * bool(best["beyond_data"])
            + " Removing another may gain as much."
            * bool((gains["factor"].drop(best.name) >= best["lower"]).any())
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
        study.finding(
            f"{lead}, replacing at {about(plan.age)} {unit} costs least "
            f"({self._ages(ages, modes.lives)}). It saves {percent(plan.saving, 0)} "
            f"({saving_span(saving)}) against running to failure."
            + " That is too small or too uncertain to count on."
            * (not pays(plan, self._level))
        )
        for note in plan.notes:
            study.warn(note)

    def maybe_whole(self, lives: Lives | None, modes: ModesFit | None) -> ModesFit | LifeFit | None:
        """Return the fit to forecast from: that of the modes, or else one for all failures."""
        if modes or lives is None or self.asked.period_length is None:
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
                study.say(f"{NO_LIVES} Notebooks 01 and 06 forecast their failures.")
            elif self.asked.period_length is None:
                study.say("For a forecast, set period_length to each part's running in a period.")
                caution_unused(study, ["ages"], "period_length is not set")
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
                labels=RANGES
                | {"end": f"Ends at ({unit})", "total_lower": "From", "total_upper": "To"},
                formats={"expected": number, "total": number},
            )
            style = {"periods": periods, "level": self._level, "unit": unit, "name": self._mark}
            study.figure(
                plots.failures_ahead(ahead, **style), "Failures to come, with their range."
            )
        pooled = ["All groups and conditions are pooled here."] * (lives.conditions is not None)
        self._notes([*ahead.notes, *pooled], "On the forecast")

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
