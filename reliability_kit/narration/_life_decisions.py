"""Notebook 05, from a fitted distribution to a replacement age and a stock of spares."""

import math
from functools import partial

import numpy as np
import pandas as pd

from .. import plots
from .._cautions import cautions_in
from .._words import as_set, listing, number, percent, plural, span
from ..decisions import PeriodicReplacement, Replacement, Spares
from ..decisions.plant._replacement_screen import WORTH_HAVING
from ..life import LifeFit, LifeTrend, remaining_life
from ..records import Lives
from ..records._lives import hides_failures
from ._life_part import COSTS, NEVER_FAILED, RATES, ByUnit
from ._life_voice import Voice, about, pays, saving_span
from ._shared import caution_unused


class DecisionSections(Voice):
    def limit(self, fit: LifeFit | None) -> None:
        """Give the age at which `unreliability` is reached."""
        if fit is None:
            return
        share, level, unit = self.part.unreliability, self._level, fit.lives.time_unit
        age = fit.quantile(share)
        bounds = fit.quantile_interval(share, level) if self._has_bounds(fit) else None
        self._record(age_at_limit=age)
        text = f"{as_set(share)} of parts fail by {about(age)} {unit}"
        if bounds is not None:
            self._record(age_at_limit_range=bounds)
            text += f" ({self._range} {span(bounds, partial(about, lives=fit.lives))})"
        mean = f"{about(fit.mean)} {unit}" if math.isfinite(fit.mean) else "unbounded"
        text = f"By the {fit.label} fit, {text}; the mean life is {mean}."
        if bounds is not None and not fit.lives.n_failures:
            text = (
                f"No part has failed. With {as_set((1 + level) / 2)} confidence, {as_set(share)} "
                f"unreliability is not reached before {number(bounds.lower)} {unit}."
            )
        self._headline(text)
        if age <= 0:
            self._warn("A negative age means that this family does not suit these lives.")

    def costs(self, fit: LifeFit | None, repairs: pd.DataFrame | None) -> None:
        """Give the mean repair times, and name what a cost decision still lacks."""
        if repairs is not None:
            hours = repairs.mean()
            self._say(
                f"The {plural(len(repairs), 'repair')} took {number(hours['total'])} h on average, "
                f"of which {number(hours['active'])} h was work."
            )
        lacking = self._unset(*COSTS)
        others = [name for name, rate in zip(RATES, self.part.rates, strict=True) if rate is None]
        others += ["repair_times"] * (repairs is None)
        if not lacking:
            caution_unused(self._study, [*RATES, "repair_times"], "both costs are given")
        elif "planned_cost" not in lacking:
            reason = "planned_cost stands for them, in the cost of a failure too"
            caution_unused(self._study, ["material_cost", "labour_rate"], reason)
        elif "failure_cost" not in lacking:
            caution_unused(self._study, ["downtime_rate"], "failure_cost is given")
        if fit is not None and lacking and others:
            self._headline(
                f"There is no cost decision yet. To add one, give {listing(lacking)}; or "
                f"{listing(others)}, from which the costs are built."
            )

    def cheapest_age(self, fit: LifeFit | None, plan: Replacement | None) -> None:
        """Give the age that costs least, what it saves and how sure that is."""
        if fit is None or plan is None:
            return
        level, unit = self._level, fit.lives.time_unit
        has_range = self._can_judge_saving(fit)
        self._headline(self._advice(plan, unit, has_range))
        self._record(cost_rate=plan.cost_rate, saving=plan.saving, best_age=plan.age)
        for note in plan.notes:
            self._warn(note)
        if math.isfinite(plan.age):
            self._say(f"Any age from {_near_best(plan, unit)} is within 1% of the best.")
        if has_range and math.isfinite((best := plan.age_interval(level)).lower):
            last = f"{about(best.upper)} {unit}" if best.upper < math.inf else "never"
            text = "Given the fit's uncertainty, the best age lies between "
            text += f"{about(best.lower)} and {last}."
            if math.isfinite(plan.age):
                chance = percent(plan.chance_of_saving, 0)
                text += f" The confidence that the plan saves anything is {chance}."
                self._record(saving_range=plan.saving_interval(level))
            self._say(f"{text} {' '.join(best.notes)}")
        alt = f"{self._lead}Long-run cost against the age of replacement."
        self._study.figure(plots.replacement_cost(plan, unit=unit), alt)

    def other_families(self, fit: LifeFit | None, decisions: pd.DataFrame | None) -> None:
        """Show the table of `decision_by_family`, and say whether the families agree."""
        if fit is None or decisions is None:
            return
        if len(decisions) < 2 or self.part.shape is not None:
            self._say("No other family is left to compare with.")
            return
        unit = fit.lives.time_unit
        self._study.table(
            f"{self._key}decisions",
            decisions.reset_index(drop=True),
            f"{self._lead}The decision under each family that is not ruled out",
            labels={
                "label": "Family",
                "age_at_limit": f"Age at {as_set(self.part.unreliability)} failed ({unit})",
                "best_age": f"Cheapest age ({unit})",
            },
            formats={
                "age_at_limit": number,
                "best_age": lambda age: number(age) if age < math.inf else "run to failure",
                "saving": ".1%",
                "regret": lambda extra: f"{extra:.1%}",
            },
        )
        alike = f"The lives cannot choose among {len(decisions)} usable families."
        self._headline(f"{alike} {' '.join(decisions.attrs['notes'])}")

    def minimal_repair(
        self, fit: LifeFit | None, periodic: PeriodicReplacement | None, planned: float | None
    ) -> None:
        """Give the best period under minimal repair, or name the costs that it lacks."""
        if fit is None:
            return
        if periodic is None:
            lacking = self._unset("repair_cost") + ([] if planned else self._unset("planned_cost"))
            if lacking:
                self._say(f"This policy needs {listing(lacking)}.")
            return
        unit, assumed = fit.lives.time_unit, self._assumed("repair_cost")
        self._record(best_period=periodic.age)
        text = f"never replace. {periodic.reason}"
        if math.isfinite(periodic.age):
            text = (
                f"replace every {about(periodic.age)} {unit}. That costs "
                f"{number(1000 * periodic.cost_rate)} per 1,000 {unit}, with "
                f"{number(periodic.expected_repairs, 2)} repairs expected in each period. This "
                "takes the fit as exact, and holds only if parts do wear out."
            )
        source, cost = "an assumed" if assumed else "a", number(self.part.repair_cost)
        self._headline(f"With {source} minimal repair cost of {cost}, {text}")
        self._study.notes(periodic.notes, "On this policy")
        curve = plots.periodic_cost(periodic, unit=unit)
        curve.set_title("assumed repair cost" if assumed else "", loc="right", size=9)
        alt = f"{self._lead}Cost of minimal repair against the period of replacement."
        self._study.figure(curve, alt)

    def life_left(
        self, fit: LifeFit | None, ages: list[float] | None, by_unit: ByUnit = None
    ) -> None:
        """Say where the `ages` of the parts in service come from, and what life is left to them."""
        if fit is None:
            return
        study = self._study
        if self.part.ages and self._assumed("ages"):
            self._say("The ages of the parts in service are assumed, as an example.")
        elif ages and not self.part.ages and by_unit:
            study.say(
                "Each unit is one position, aged from its last repair; one that is down is new."
            )
            if unknown := [unit for unit, own in by_unit.items() if _never_failed(own)]:
                study.warn(
                    f"The log has no such failure of {listing(unknown)}, so a part there is aged "
                    "from the start of the window. If it is older, give ages."
                )
        elif not ages and hides_failures(fit.lives):
            study.say("Some suspensions failed in other ways. For the parts in service, give ages.")
        elif ages and not self.part.ages:
            study.say(
                f"The {plural(len(ages), 'suspension')} in the file stand for the parts in "
                "service. If some were removed, give ages."
            )
        shown = ages or [0.0, *(max(fit.quantile(share), 0.0) for share in (0.25, 0.5, 0.75))]
        some = np.unique(np.quantile(shown, np.linspace(0, 1, 6), method="nearest"))
        columns = ["median", "lower", "upper"]
        with study.attempt(f"{self._lead}The remaining life"):
            left = [remaining_life(fit, age, self._level) for age in some]
            rows = [(each.age, each.median, *each.interval) for each in left]
            study.table(
                f"{self._key}remaining_life",
                pd.DataFrame(rows, columns=["age", *columns]),
                f"{self._lead}Life left to a working part, with its {self._range} "
                f"({fit.lives.time_unit})",
                formats={"age": number, **dict.fromkeys(columns, partial(about, lives=fit.lives))},
            )
            notes = dict.fromkeys(note for each in left for note in each.notes)
            study.notes(notes, "On the remaining life")

    def spares(self, fit: LifeFit | None, stock: Spares | None) -> None:
        """Give the stock that covers the lead time."""
        if fit is not None and self.part.lead_time is None:
            self._say("To size a stock of spares, give lead_time, with ages or positions.")
            caution_unused(self._study, ["positions", "service_level"], "lead_time is not set")
        if fit is None or stock is None:
            return
        assumed = self._assumed("lead_time")
        self._record(spares=stock.stock)
        self._headline(
            f"A stock of {plural(stock.stock, 'spare')} covers "
            f"{plural(stock.positions, 'position')} for {'an assumed' if assumed else 'a'} lead "
            f"time of {number(stock.lead_time)} {fit.lives.time_unit} with a chance of "
            f"{percent(stock.achieved, 0)}, if parts run to failure; the expected demand is "
            f"{number(stock.expected_demand, 2)}."
        )
        self._study.notes(stock.notes, "On the stock")
        cover = plots.spares_coverage(stock, name=self.part._name + " (assumed case)" * assumed)
        self._study.figure(cover, "The chance of having enough spares against the stock held.")

    def next_step(
        self, fit: LifeFit | None, plan: Replacement | None, trend: LifeTrend | None
    ) -> None:
        """Say what to do with the part."""
        if fit is not None:
            drift = "Find out why the lives drift. " if trend is not None and trend.found else ""
            self._say(drift + self._action(fit, plan))

    def _unset(self, *names: str) -> list[str]:
        return [name for name in names if getattr(self.part, name) is None]

    def _can_judge_saving(self, fit: LifeFit) -> bool:
        return fit.lives.n_failures > 0 and self._has_bounds(fit)

    def _advice(self, plan: Replacement, unit: str, has_range: bool) -> str:
        money = f" {self.part.currency}" if self.part.currency else ""
        planned, failure = number(plan._costs.planned), number(plan._costs.failure)
        costs = f"{planned}{money} planned, {failure}{money} on failure"
        rate = f"{number(1000 * plan.cost_rate)}{money} per 1,000 {unit}"
        if math.isinf(plan.age):
            return f"Run to failure, at {rate} ({costs}). {plan.reason}"
        text = f"Replacing at {about(plan.age)} {unit} costs least ({costs}): {rate}, "
        text += f"{percent(plan.saving, 0)} less than running to failure"
        if not has_range:
            return text + "."
        saving = plan.saving_interval(self._level)
        text += f" ({self._range} from {saving_span(saving)})."
        if plan.saving < WORTH_HAVING:
            return text + " That is too small to count on."
        return text + " That is too uncertain to count on." * (saving.lower <= 0)

    def _action(self, fit: LifeFit, plan: Replacement | None) -> str:
        if plan is None:
            return (
                "Gather the two costs before fixing a replacement age, unless safety sets a limit."
            )
        if not self._can_judge_saving(fit):
            return (
                "These lives cannot show how sure a saving is. Keep recording before fixing an age."
            )
        if math.isinf(plan.age):
            return "Run these parts to failure, unless safety sets a limit."
        if not pays(plan, self._level):
            return (
                "The lives do not show that replacing on age pays, so they are no reason to start."
            )
        ages = _near_best(plan, fit.lives.time_unit)
        return f"Replace at a planned outage, at any age from {ages}."


def _never_failed(lives: Lives) -> bool:
    return any(caution.kind == NEVER_FAILED for caution in cautions_in(lives.notes))


def _near_best(plan: Replacement, unit: str) -> str:
    youngest, oldest = plan.near_best
    until = f"to {about(oldest)} {unit}" if oldest < math.inf else f"{unit} upward"
    return f"{about(youngest)} {until}"
