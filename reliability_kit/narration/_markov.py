"""The report of notebook 02: each unit's Markov model, and what follows from it."""

import math

import pandas as pd

from .. import plots
from .._words import as_set, listing, number, percent, plural
from ..multistate import DailyPattern, MarkovUnit, StateCounts, StateTrend
from ..multistate._unit import FORCED, UNNAMED
from ._markov_plant import PlantPart
from ._markov_trend import TrendPart
from ._markov_words import ENOUGH_STOPS, Tables, Units

_NEARLY_A_YEAR = 8000  # hours
_ALWAYS = 1 - 1e-9


class MarkovReport(TrendPart, PlantPart):
    """The sentences, tables and figures of notebook 02. `units` is from `markov_units`."""

    def counts(self, table: StateCounts | None) -> None:
        """Show a table's moves and hours."""
        if table is None:
            return
        rows = {
            UNNAMED if table.units == ("unit",) else name: table.counts[name]
            .rename_axis("from")
            .add_prefix("to ")
            .assign(hours=table.hours[name])
            for name in table.units
        }
        self._study.table(
            "counts",
            pd.concat(rows, names=["unit"]),
            "Moves between states, and hours in each",
            formats={"hours": ",.2f"},
        )

    def rates(self, units: Units, intervals: Tables) -> None:
        """Draw the state diagrams, and show each unit's `rate_intervals`."""
        study, shown = self._study, self._shown(units)
        if len(shown) < len(units):
            study.say(
                f"In detail: {listing(shown)}, of {len(units)} units. Choose another with unit."
            )
        for name, unit in shown.items():
            for note in unit.model.notes:
                study.warn(note if len(units) == 1 else f"{name}. {note}")
        for name, unit in shown.items():
            ax = plots.state_diagram(unit.model, name=_title(name))
            study.figure(ax, f"State diagram of {name}")
        rates = pd.concat(intervals, names=["unit"])
        study.table(
            "rates",
            rates[rates["count"] > 0].sort_values("count", ascending=False, kind="stable"),
            f"Rates per hour, the most frequent first, with {self._sure} bounds",
            formats=dict.fromkeys(["rate", "lower", "upper"], number),
            labels={"count": "Moves"},
            rows=12,
        )

    def probabilities(self, units: Units, table: StateCounts | None) -> None:
        """Say where the forecasts start, and draw each state's probability from there."""
        study = self._study
        first, chosen = self._first(units)
        if chosen.model.capacities is None:
            study.warn(
                "With no capacity column or state_capacities, the first state counts as no output."
            )
        if table is not None and study.parameters["present_state"] is None:
            study.say(
                "A table does not say what a unit is doing now, so the forecasts start from the "
                f"running state with the most hours: {chosen.present!r} for {first}. Choose "
                "another with present_state."
            )
        for name, unit in self._shown(units).items():
            ax = plots.state_probabilities(
                unit.model, unit.present, study.parameters["horizon"], name=_title(name)
            )
            study.figure(ax, f"Probability of each state of {name} over the coming hours")

    def long_run(self, units: Units, shares: Tables) -> None:
        """Show each unit's `steady_state_intervals`, and state its share of no output."""
        study, tables, idle = self._study, {}, {}
        for name, bounds in shares.items():
            if bounds is not None:
                model = units[name].model
                tables[name] = bounds.assign(observed=model.hours / model.hours.sum())
                idle[name] = model.outage_probability(down=units[name].stopped)
        if tables:
            study.table(
                "steady_state",
                pd.concat(tables, names=["unit"]),
                f"Long-run share of time in each state, with {self._sure} bounds",
                formats=dict.fromkeys(["share", "lower", "upper", "observed"], ".1%"),
                labels={"share": "Model", "observed": "In the record"},
            )
        study.record(no_output_share=idle, stops={name: u.stops for name, u in units.items()})
        for name, unit in self._shown(units).items():
            self._no_output(name, unit, idle.get(name))

    def forced_outages(self, units: Units) -> None:
        """State the forced outage rate, or why the record gives none."""
        study, unit = self._study, self._first(units)[1]
        if not self._has_log:
            study.finding(
                "No output includes the hours in which a unit was not needed, so its share is not "
                "the forced outage rate of IEEE 762. A trend with an outage log (outages) "
                "separates the two."
            )
        elif (rate := unit.forced_outage_rate) is None:
            study.finding(
                "The log has no forced outage at any of the trend's readings of no output."
            )
        else:
            study.record(forced_outage_rate=rate)
            with study.attempt("The share of forced outages"):
                share = self._ranged(unit.model, "outage_probability", percent, down=FORCED)
                study.finding(
                    f"Forced outages take {share} of all hours in the long run. The record has "
                    f"{number(unit.model.hours[FORCED])} h of them against "
                    f"{number(unit.service_hours)} h of running, a forced outage rate (IEEE 762) "
                    f"of {percent(rate)}."
                )

    def outage_curves(self, units: Units) -> None:
        """Draw FOR(t) from each state: forced outages if they are known, or else every stop."""
        study, (name, unit) = self._study, self._first(units)
        if down := [FORCED] if FORCED in unit.model.states else unit.stopped:
            horizon = study.parameters["horizon"]
            ax = plots.outage_curves({name: unit.model}, unit.visited, horizon, down=down)
            study.figure(ax, "FOR(t) from each starting state")
            states = listing(map(repr, down))
            study.say(f"Here FOR(t) is the chance that {name} is in the state {states}.")

    def hours_ahead(self, units: Units, outlooks: Tables, waits: Tables) -> None:
        """Show each unit's `outlook` and `next_stop`, and state those of the chosen unit."""
        study = self._study
        study.table(
            "outlook",
            pd.concat(outlooks, names=["unit"]),
            f"In {self._period} from now, and the energy until then{self._assumed}",
            formats={"no_output": ".1%", "power": number, "energy": number},
            labels={"power": "Expected power (MW)", "energy": "Expected energy (MWh)"},
        )
        if waits := {name: rows for name, rows in waits.items() if rows is not None and len(rows)}:
            study.table(
                "next_stop",
                pd.concat(waits, names=["unit"]),
                "The next stop, from each running state",
                formats={"no_stop": ".1%", "mean_time": number},
                labels={
                    "no_stop": f"No stop in {self._period}",
                    "mean_time": "Mean time to a stop (h)",
                },
            )
        name, unit = self._first(units)
        self._next_stop(name, unit)
        self._from_now(unit)

    def advice(self, units: Units, table: StateCounts | None, pattern: DailyPattern | None) -> None:
        """List the next steps."""
        name, unit = self._first(units)
        if unit.stops < ENOUGH_STOPS:
            steps = ["Export a longer trend, with ten stops or more, before acting on this model."]
        elif pattern is not None and pattern.found:
            steps = ["Plan the next day from the dispatch schedule, which this model cannot see."]
        elif math.isfinite(memory := unit.memory(self._given["horizon"])):
            steps = [
                f"Use the present state of {name} to plan up to {number(memory, 2)} h ahead. After "
                "that it moves the chance of no output by under 5 points, and the long-run shares "
                "serve."
            ]
        else:
            steps = [
                f"Plan from the present state of {name}: it still matters {self._period} ahead."
            ]
        if not self._has_log:
            steps.append(
                "Add an outage log before quoting a forced outage rate or sizing a spare unit."
            )
        if table is not None:
            steps.append(
                "Run this notebook on the trend behind the table, to check that the model holds."
            )
        elif unit.model.hours.sum() < _NEARLY_A_YEAR:
            steps.append(
                "This record is under a year long. Refit when the season or the duty changes."
            )
        self._study.notes(steps, "Next steps")

    def paper_verdict(self, long_run: pd.Series) -> None:
        """State what became of the paper's long-run FOR, given by unit; only on its own tables."""
        if not self._study.is_paper:
            return
        one, two = long_run["GTG-1"], long_run["GTG-2"]
        self._study.finding(
            "The paper's model reproduces, but its abstract and one paragraph exchange the units: "
            f"the long-run FOR of {number(two)} belongs to GTG-2 and {number(one)} to GTG-1, which "
            f"is lower by {percent(1 - one / two)}. A plant that read them as printed would look "
            "for the idle hours in the wrong machine."
        )

    def paper_recovery(
        self,
        states: StateTrend,
        right: float,
        rates: pd.DataFrame,
        lost: pd.Series,
        notes: tuple[str, ...],
    ) -> None:
        """State how well a simulated trend gave back its model; only on the paper's tables.

        `right` is the share of readings in their true state. `rates` has a column for each way of
        reading the trend, and `lost` the most by which each column falls short.
        """
        study = self._study
        if not study.is_paper:
            return
        caption = "Frequent rates per hour: the paper's, and from the simulated trend"
        study.table("sampling", rates, caption)
        study.record(states_found=len(states.capacities), readings_right=right)
        study.finding(
            f"A trend simulated from GTG-1 gives back {len(states.capacities)} states, with "
            f"{percent(right)} of the readings in the right one. Its frequent rates come out up to "
            f"{percent(lost['every 5 s'], 0)} too low when it is read every 5 seconds, and up to "
            f"{percent(lost['every minute'], 0)} too low when it is read every minute."
        )
        study.notes(notes, "What fit_markov says of the one-minute record")

    def _no_output(self, name: str, unit: MarkovUnit, idle: float | None) -> None:
        hours = unit.model.hours
        record = f"{plural(unit.stops, 'stop')} in {number(hours.sum())} h"
        if unit.stops < ENOUGH_STOPS:
            self._study.finding(
                f"The record of {name} holds {record}, too few to plan on. Read every figure of "
                "its model as a rough indication; ten stops or more are needed.",
                first=True,
            )
        if not unit.stops or idle is None:
            return
        lasting = "It was not seen to start again, so the record cannot tell its long run."
        if idle < _ALWAYS:
            share = self._ranged(unit.model, "outage_probability", percent, down=unit.stopped)
            lasting = f"The model's long-run share is {share}."
        actually = percent(hours[unit.stopped].sum() / hours.sum())
        self._study.finding(
            f"With {record}, {name} gave no output for {actually} of the time. {lasting}"
        )

    def _next_stop(self, name: str, unit: MarkovUnit) -> None:
        level, horizon = self._level, self._given["horizon"]
        if unit.stops:
            run = {"start": unit.run_start, "down": unit.stopped}
            wait = self._ranged(unit.model, "mean_time_to_stop", suffix=" h", **run)
            chance = self._ranged(
                unit.model, "no_stop_probability", percent, horizon=horizon, **run
            )
            self._study.finding(
                f"From the state '{unit.run_start}', the mean time to the next stop of {name} is "
                f"{wait}, and the chance of {self._period} without one is {chance}."
            )
        elif unit.running:
            self._study.finding(
                f"No stop of {name} was seen. That shows only that its mean time to a stop is "
                f"above {number(unit.least_time_to_stop(level))} h, with "
                f"{as_set((1 + level) / 2)} confidence."
            )

    def _from_now(self, unit: MarkovUnit) -> None:
        study, model, now = self._study, unit.model, unit.present
        horizon = study.parameters["horizon"]
        study.record(present_state=now, **unit.outlook(horizon, [now]).iloc[0])
        if model.capacities is not None:
            energy = self._ranged(
                model, "expected_energy", suffix=" MWh", horizon=horizon, start=now
            )
            study.say(
                f"From the state '{now}', the energy to expect in {self._period}{self._assumed} "
                f"is {energy}."
            )
        if FORCED in model.states and unit.running and model.counts[FORCED].any():
            trip = self._ranged(
                model, "mean_time_to_stop", suffix=" h", start=unit.run_start, down=FORCED
            )
            study.say(f"Counting forced outages alone, the mean time to the next is {trip}.")


def _title(name: str) -> str:
    return "" if name == UNNAMED else name
