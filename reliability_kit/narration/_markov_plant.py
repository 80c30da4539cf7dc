"""Notebook 02's report on the plant: its capacity, and the risk of falling short."""

from typing import Any

import numpy as np
import pandas as pd

from .. import plots
from .._words import listing, number, p_words, percent, rough, span
from ..multistate import Adequacy, JointOutput, MarkovPlant
from ._markov_words import MarkovPart

# Beyond these many different totals a table, a range or a curve is too long or too slow.
_MOST_TABLED, _MOST_FOR_RANGE, _MOST_FOR_CURVE = 5000, 2000, 20_000


class PlantPart(MarkovPart):
    """`load` is what `MarkovInputs.load` returns."""

    def plant(self, plant: MarkovPlant | None, load: Any) -> None:
        """Say what the plant consists of, and show the chance of each capacity."""
        if plant is None:
            return
        study = self._study
        copies = f"{plant.copies} × " * (plant.copies > 1)
        behind = f", behind one item of {number(plant.in_series[0])} MW" if plant.in_series else ""
        study.say(
            f"The plant consists of {copies}{listing(plant.units)}{behind}. "
            + (
                "Each unit counts at full power unless it is in an outage; part load is taken as "
                "dispatch, not as a derating."
                if self._has_log
                else "Each state counts with the power it delivered, so these figures show what "
                "the plant gave. A unit that was not needed could have given more."
            )
        )
        settled, later = plant.capacity(), plant.capacity(study.parameters["horizon"])
        name = "Assumed power levels" if self._assumed else ""
        ax = plots.capacity_distribution(settled, load, name=name)
        study.figure(ax, "Chance that the plant gives at least each power")
        levels = pd.Index(settled.capacities[::-1][:_MOST_TABLED], name="capacity")
        chances = {
            "long_run": 1 - settled.shortfall_probability(levels),
            "at_horizon": 1 - later.shortfall_probability(levels),
        }
        study.table(
            "plant_capacity",
            pd.DataFrame(chances, levels),
            f"Chance of at least each capacity{self._assumed}",
            formats={"capacity": number, "long_run": ".1%", "at_horizon": ".1%"},
            labels={
                "capacity": "Capacity (MW)",
                "long_run": "Long run",
                "at_horizon": f"At {self._period}",
            },
            rows=12,
        )

    def independence(self, joint: JointOutput | None) -> None:
        """Say how often several units stood still together; warn if they are linked."""
        if joint is None or joint.units < 2 or self._given["copies"] > 1:
            return
        check = (
            "A check on independence: all the units stood still together at "
            f"{percent(joint.all_stopped)} of the readings, where independent units would at "
            f"{percent(joint.if_independent)}."
        )
        if joint.linked:
            self._study.warn(
                f"{check} They stop together, so the model understates the chance of a deep "
                "shortfall."
            )
        elif joint.in_excess:
            self._study.say(
                f"{check} A record of this length cannot tell that excess from chance "
                f"({p_words(joint.p_value)}), nor rule out a real link."
            )
        else:
            self._study.say(check)

    def adequacy(self, plant: MarkovPlant | None, load: Any, risk: Adequacy | None) -> None:
        """State LOLP, LOLE and EENS, or ask for a load."""
        study = self._study
        if plant is not None and load is None:
            study.say("Give load, in MW or as a file of hourly values, for LOLP, LOLE and EENS.")
        if plant is None or risk is None:
            return
        study.record(lolp=risk.lolp, lole=risk.lole, eens=risk.eens)
        bounds = None
        if len(risk.capacity.capacities) <= _MOST_FOR_RANGE and not plant.in_series:
            bounds = study.maybe("The range of LOLP", risk.interval, "lolp", self._level)
        reach = f" ({self._range} {span(bounds, percent)})" if bounds else ""
        assumed = "an assumed " * (study.parameters["load"] is None)
        study.finding(
            f"The plant's {'capacity' if self._has_log else 'output'}{self._assumed} is below "
            f"{assumed}{_wanted(load)} for {percent(risk.lolp)} of the time{reach}: LOLE "
            f"{rough(risk.lole)} h and EENS {rough(risk.eens)} MWh in {number(risk.hours)} h, "
            "with the units taken as independent."
        )

    def observed_shortfall(
        self, plant: MarkovPlant | None, load: Any, joint: JointOutput | None
    ) -> None:
        """Set the readings themselves against a constant load, where they are the whole plant."""
        if plant is None or load is None or joint is None or not joint.evenly_spaced:
            return
        altered = self._has_log or plant.in_series or plant.copies > 1
        if not (altered or np.ndim(load) or self._study.is_paper):
            self._study.say(
                "The model gives each state its mean power. The readings themselves add up to less "
                f"than {_wanted(load)} for {percent(joint.share_below(load))} of the record."
            )

    def shortfall_ahead(self, plant: MarkovPlant | None, load: Any) -> None:
        """Draw the chance of falling short of the peak load, from now to the horizon."""
        if plant is None or load is None:
            return
        settled, peak = plant.capacity(), np.max(load)
        if len(settled.capacities) > _MOST_FOR_CURVE:
            return
        times = self._given["horizon"] * np.linspace(0, 1, 25) ** 2
        chances = pd.Series([plant.capacity(t).shortfall_probability(peak) for t in times], times)
        name = f"{number(peak)} MW{self._assumed}"
        ax = plots.shortfall_curves(chances, settled.shortfall_probability(peak), name=name)
        self._study.figure(ax, "Chance of falling short of the load over the coming hours")
        starts = (f"{name} in the state {unit.present!r}" for name, unit in plant.units.items())
        self._study.say(f"The curve starts with {listing(starts)}.")


def _wanted(load: Any) -> str:
    peak = f"{number(np.max(load))} MW"
    return f"the hourly load (peak {peak})" if np.ndim(load) else peak
