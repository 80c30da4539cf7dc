"""What notebook 04's report says of the paper itself."""

from collections.abc import Mapping

import pandas as pd

from .._words import listing, number, percent
from ..availability import AvailabilitySimulation, Block, k_out_of_n, solve_availability
from ._availability_words import AvailabilityPart, chance_below, share


class PaperPart(AvailabilityPart):
    """These sections are silent on other inputs. `stated` holds the values of stated.csv."""

    def paper_verdict(self, second: Block, printed: float, repair_needed: float) -> None:
        """State that Turbine 2's `printed` ratio of means needs another mean repair."""
        if not self._study.is_paper:
            return
        ratio = second.mttf / (second.mttf + second.mttr)
        self._study.finding(
            f"The paper's simulated availabilities come out. Its {percent(printed, 0)} for Turbine "
            f"2 by MTTF / (MTTF + MTTR) does not: its tables give {share(ratio)}. The printed "
            f"figure needs a mean repair of {number(repair_needed)} h, where the fitted lognormal "
            f"has {number(second.mttr)} h. If that is the average of the real repairs, the fit "
            "understates the long ones, and the simulation is optimistic too."
        )

    def paper_benchmark(
        self, years: Mapping[str, AvailabilitySimulation], stated: pd.Series
    ) -> None:
        """Set a simulated year of each turbine beside NERC's average."""
        if not self._study.is_paper:
            return
        nerc = stated["nerc_availability"]
        short = listing(f"{chance_below(year, nerc)} for {name}" for name, year in years.items())
        side = "above" if min(year.mean for year in years.values()) > nerc else "not both above"
        self._study.say(
            f"The paper sets the turbines beside NERC's average of {share(nerc)}. Their means are "
            f"{side} it, and the chance that a single year falls below it is {short}. The "
            "comparison flatters them: an availability in the sense of IEEE 762 also loses the "
            "planned outages, which this model leaves out."
        )

    def paper_failures(self, expected: Mapping[str, float], stated: pd.Series) -> None:
        """Set the failures `expected` of each turbine in the years on record beside those seen."""
        if not self._study.is_paper:
            return
        counts = listing(number(count, 2) for count in expected.values())
        seen = listing(number(stated[f"failures_turbine_{n}"]) for n in (1, 2))
        self._study.say(
            f"Run without a pause for the {number(stated['years_on_record'])} years on record, the "
            f"two models would fail about {counts} times; the paper reports {seen} failures. The "
            "fitted lives may count running hours only, or leave out the quiet stretch since the "
            "last failure. The text does not say."
        )

    def paper_plant(self, first: Block) -> None:
        """State the availability, over the run's horizon, of three of four like the `first`."""
        study, horizon = self._study, self._given["horizon"]
        if not study.is_paper:
            return
        four = [Block(f"GT{n}", first.life, first.repair) for n in range(1, 5)]
        up = solve_availability(k_out_of_n(3, four), horizon)
        study.record(three_of_four=up)
        study.finding(
            "An offshore (FPSO) plant that needs three of four units like Turbine 1 would be up "
            f"{percent(up, 4)} of the time, losing {number((1 - up) * horizon)} h in "
            f"{self._period}, if nothing else could stop it."
        )
        study.say(
            "The example below adds inspections, gas compressors and a switchboard, all assumed."
        )

    def paper_monitoring(self, monitoring: pd.DataFrame) -> None:
        """Show the paper's recommendations, as monitoring.csv holds them."""
        if self._study.is_paper:
            caption = "The paper's six monitoring recommendations (section 3.3), reworded"
            self._study.table("monitoring", monitoring.drop(columns="item"), caption)
