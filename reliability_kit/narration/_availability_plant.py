"""Notebook 04's report on the plant: its availability, its weak blocks and its scenarios."""

import pandas as pd

from .. import plots
from .._words import number, percent, rough, span
from ..availability import AvailabilitySimulation, AvailabilityUncertainty, Plant
from ._availability_words import (
    FORMATS,
    LABELS,
    LOOK,
    AvailabilityPart,
    examples_stand_in,
    marked,
    share,
)


class PlantPart(AvailabilityPart):
    """`outcome` is the simulation of the plant as it is."""

    def plant(
        self,
        plant: Plant | None,
        outcome: AvailabilitySimulation | None,
        doubt: AvailabilityUncertainty | None,
    ) -> None:
        """Draw the diagram and state its availability, with the error of the fits if known."""
        if plant is None or outcome is None:
            return
        study = self._study
        ax = marked(plots.block_diagram(plant.system), self._assumed)
        study.figure(ax, f"Block diagram of {plant.name}")
        caption = f"A single period of {self._period}, from {outcome.runs:,} simulated"
        study.table("plant", self._spread({plant.name: outcome}), caption, **LOOK)
        study.record(plant_availability=outcome.mean, plant_standard_error=outcome.standard_error)
        study.notes(outcome.notes)
        with_fits = ""
        if doubt is not None:
            study.record(plant_expected=doubt.expected, plant_single_period=doubt.single_run)
            study.notes(doubt.notes)
            with_fits = (
                " Allowing for the error of the fits, its mean lies within "
                f"{span(doubt.expected, share)} and a single period within "
                f"{span(doubt.single_run, share)}."
            )
        planned = any(block.maintenance for block in plant.system.blocks)
        self._tell(
            f"Counting failures {'and the maintenance in its diagram' if planned else 'only'}, the "
            f"availability of {plant.name} is {share(outcome.mean)} (standard error "
            f"{percent(outcome.standard_error, 4 if outcome.mean > 0.999 else 3)}), with "
            f"{span(outcome.spread(self._level), share)} in {self._sure} of periods."
            f"{self._miss(outcome)}{with_fits}"
        )

    def importance(self, outcome: AvailabilitySimulation | None) -> None:
        """Show each block's share of the plant's downtime, and the gain if it were perfect."""
        if outcome is None:
            return
        table = outcome.importance()
        table = table.assign(hours_gained=table["gain"] * outcome.horizon)
        self._study.table(
            "importance",
            table,
            "Each block's part in the plant's downtime",
            columns=["block", "failures", "downtime", "share", "hours_gained"],
            labels=LABELS | {"downtime": "Own downtime (h)", "hours_gained": "Gain if perfect (h)"},
            formats=FORMATS | {"hours_gained": number},
        )
        if outcome.downtime:
            ax = marked(plots.downtime_shares(table), self._assumed)
            self._study.figure(ax, "Each block's share of plant downtime")

    def scenarios(
        self, outcome: AvailabilitySimulation | None, compared: pd.DataFrame | None
    ) -> None:
        """Show the table of `compare_scenarios`, and name the best scenario if one is clear."""
        if outcome is None or compared is None:
            return
        study = self._study
        hours = compared[["difference", "lower", "upper"]] * outcome.horizon
        study.table(
            "scenarios",
            compared.assign(gained=hours["difference"], least=hours["lower"], most=hours["upper"]),
            f"Scenarios on common random numbers, with {self._range}s",
            columns=["scenario", "availability", "p5", "failures", "gained", "least", "most"],
            labels=LABELS | {"gained": "Hours gained", "least": "From", "most": "To"},
            formats={
                **dict.fromkeys(["availability", "p5"], share),
                **dict.fromkeys(["gained", "least", "most"], ",.1f"),
                "failures": number,
            },
        )
        ax = marked(plots.scenario_differences(compared, outcome.horizon), self._assumed)
        study.figure(ax, "Hours gained by each scenario")
        study.notes(note for note in compared.attrs["notes"] if note not in outcome.notes)
        best = hours["difference"].idxmax()
        gained, lower, upper = hours.loc[best]
        self._tell(
            f"{self._assumed}The {'best ' * (len(compared) > 2)}scenario, “{best}”, gains "
            f"{rough(gained)} h in {self._period} ({self._sure} Monte Carlo range "
            f"{span([lower, upper], rough)} h)."
            if lower > 0
            else f"In {outcome.runs:,} runs, no scenario is clearly better than the plant as it is."
        )

    @property
    def _assumed(self) -> str:
        example = examples_stand_in(self._study)
        return "Assumed plant. " * (example and self._given["required_units"] is None)
