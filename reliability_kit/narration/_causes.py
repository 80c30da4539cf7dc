"""The report of notebook 07: failure modes, groups, conditions, rates and failures to come."""

from .._words import listing, plural
from ..records import Lives, read_failures, read_lives, read_outages
from ._causes_inputs import Machines
from ._causes_lives import LifeSections
from ._causes_modes import ModeSections
from ._causes_rates import RateSections
from ._example_voice import assumed_inputs
from ._shared import caution_unused

_FOR_LIVES = ("mode", "formula", "at", "period_length", "ages", "planned_cost", "failure_cost")
_NEEDS = {
    "modes": "failure modes (from lives with a column of them)",
    "groups": "groups (from setting groups)",
    "conditions": "conditions (from lives and a formula)",
    "change": "a modification (from a log and modified)",
    "ahead": "failures to come (from lives and period_length)",
}


class CausesAndGroupsReport(ModeSections, LifeSections, RateSections):
    """The sentences, tables and figures of notebook 07. None stands for a step left out.

    `asked` has the notebook's parameters as attributes.
    """

    def read(self) -> tuple[Lives | None, Machines | None]:
        """Read `data` as lives of parts or as repaired units; the example has one of each."""
        study, table = self._study, self.asked._table()
        if (holds := self.asked._holds(table.copy())) != "lives":
            caution_unused(study, _FOR_LIVES, "the file holds repaired units, not lives of parts")
            machines = self._read(read_outages if holds == "outages" else read_failures, table)
            assert isinstance(machines, Machines)
            study.say(
                f"The file follows {plural(len(machines.units), 'repaired unit')}."
                + " If its rows are lives of parts, name their column: columns={'life': 'header'}."
                * (holds == "failures")
            )
            return None, machines
        lives = self._read(read_lives, table, conditions=self.asked._conditions(table))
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
        window = assumed_inputs(study)["window"]
        return lives, read_outages(study.own("simulated_outages.csv"), *window)

    def left_open(self, **results: object) -> None:
        """Name the questions that have no answer, and what each takes."""
        if unanswered := [_NEEDS[name] for name, found in results.items() if not found]:
            self._study.finding(
                f"This run has no answer on {listing(unanswered)}. Each section gives its reason."
            )
