"""Notebook 07 on the rates of repaired units."""

from .. import plots
from .._results import SIGNIFICANT
from .._words import listing, number, p_words, rough
from ..records import FailureHistory
from ..repairable import RateComparison
from ._causes_inputs import Machines
from ._causes_voice import NO_UNITS, WHY, Voice, grave, verdict


class RateSections(Voice):
    """The sections on groups of units and on a modification."""

    def rate_options(self, machines: Machines | None) -> dict[str, str | None]:
        """Return `clock` and `subsystem` for a log; the reader of ages has had them already."""
        log = not isinstance(machines, FailureHistory)
        return {name: self._given[name] for name in ("clock", "subsystem") if log}

    def rates(self, machines: Machines | None, found: RateComparison | None) -> None:
        """Say whether groups of units fail at different rates."""
        if found is None:
            if machines is None:
                self._study.say(NO_UNITS)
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
            f"Among the units, {verdict('failure rates', found.p_value)} Against "
            f"{found.table['group'][0]}, {listing(said, 4)}.{grave(found)} {WHY}"
        )
        self._notes(found.notes, "On the groups of units")

    def change(self, machines: Machines | None, found: RateComparison | None) -> None:
        """Say whether the modification helped, beyond what a bad spell before it would feign."""
        if found is None or found.no_effect_ratio is None:
            if machines is None or self.asked.modified is None:
                hint = "To judge a modification, set modified to its date, or to one for each unit."
                self._study.say(NO_UNITS if machines is None else hint)
            return
        bounds, useless = found.interval(self._level), found.no_effect_ratio
        self._show_rates("change_rates", machines, found)
        self._study.record(
            change_ratio=found.ratio,
            change_ratio_range=bounds,
            change_p_value=found.p_value,
            no_effect_ratio=useless,
        )
        if found.p_value >= SIGNIFICANT:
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
            f". {verdict} ({p_words(found.p_value)}).{feigned * (found.ratio < 1)}{grave(found)}"
        )
        self._notes(found.notes, "On the modification")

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
