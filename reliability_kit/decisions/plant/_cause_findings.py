"""Which subsystem to work on, and which to replace early, in plain sentences."""

from collections.abc import Iterable
from functools import cached_property

import pandas as pd

from ... import _checks
from ..._cautions import Finding
from ..._words import listing, percent, plural, rough, span
from ...records import OutageLog
from ...records.outages._cause_codes import UNLISTED
from ...records.outages._log import UNSPECIFIED, of_units
from ...records.outages._systems import causes_of, has_systems, with_meaning
from ._doubts import OF_CAUSES
from ._ranking import ONE_OUTAGE, TIED, rank_subsystems
from ._year_ahead import units_ahead

_NO_MACHINES = {"external", "performance", "personnel or procedure", "inactive", "reserve"}
_NO_MACHINES |= {"regulatory, safety and environment", "pollution control"}


class CauseFindings:
    """The part of `PlantFindings` that speaks of causes."""

    def __init__(self, log: OutageLog, *, level: float = 0.9, seed: int = 0) -> None:
        self._log, self._level, self._seed = log, _checks.fraction("level", level), seed
        self._range = f"{100 * level:g}% range"
        self._fleet = len(log.units) > 1

    @cached_property
    def _own(self) -> OutageLog:
        """What can still be worked on: causes within control, on units that have not left."""
        own, units = self._log.within_control, units_ahead(self._log, self._log.units)
        return own if len(units) == len(own.units) else of_units(own, own.windows.loc[units])

    @property
    def _scope(self) -> str:
        control = " within management control" * (self._log.within_control is not self._log)
        return control + " on the units still in use" * (self._own.units != self._log.units)

    def first_subsystem(self, subsystems: pd.DataFrame | None) -> str:
        """Name the top of a table from `rank_subsystems`.

        Given the whole table, it passes over causes outside management control and units that have
        left, and GADS codes go by system and part.
        """
        ranked, own = self._to_work_on(subsystems), self._own
        if ranked is None or len(ranked) < 2 or (lead := leading_subsystem(ranked)) is None:
            return ""
        verb = "Work on" if lead["chance_first"] >= self._level else "Look at"
        own = self._log if ranked is subsystems else own
        whose = "downtime" + self._scope * (own is not self._log)
        if len(level := level_with_lead(ranked)) > 1:
            names = listing((self._in_words(ranked, row) for _, row in level.iterrows()), 3)
            return Finding(
                f"No one cause comes first: {names} each made about {_share(lead['share'])} of "
                f"the failures' {whose}.",
                OF_CAUSES,
            )
        said = f"{verb} {self._in_words(ranked, lead)} first: it made {_share(lead['share'])} of "
        said += f"the failures' {whose}{self._basis(own, ranked, lead)}."
        if ranked.index.name == "system":
            parts = rank_subsystems(own, by="part")
            hours = parts["forced_hours"][parts.index.str.startswith(f"{lead.name}: ")]
            shares = hours[hours > 0][:2] / lead["forced_hours"]
            named = [f"{_share(s)} from {n.partition(': ')[2]}" for n, s in shares.items()]
            if named:
                said += f" Of that, {', and '.join(named).replace(' from', ' came from', 1)}."
        return Finding(said, OF_CAUSES)

    def _basis(self, log: OutageLog, ranked: pd.DataFrame, lead: pd.Series) -> str:
        """Give the range of a share; where one outage made it, a range would say nothing."""
        if lead["failures"] == 1:
            return ", all in one outage"
        causes = causes_of(log, ranked.index.name or "subsystem")
        longest = log.forced_outages["hours"][causes == lead.name].max() / lead["forced_hours"]
        failures = plural(lead["failures"], "failure")
        if longest > ONE_OUTAGE:
            return f", but {_share(longest)} of that was one of its {failures}"
        return f" ({self._range} {span(lead[['lower', 'upper']], _share)}), in {failures}"

    def _to_work_on(self, subsystems: pd.DataFrame | None) -> pd.DataFrame | None:
        """Rank anew where the table holds codes, or causes that the plant cannot mend."""
        own = self._own
        if subsystems is None or (own is self._log and not has_systems(own)):
            return subsystems
        if not set(own.subsystems) <= set(subsystems.index):  # the caller's own choice of rows
            return subsystems
        if not (own.subsystems and own.forced_outages["hours"].sum()):
            return None
        levels = ("system", "part") if has_systems(own) else ()
        by = next((by for by in levels if causes_of(own, by).nunique() > 1), "subsystem")
        return rank_subsystems(own, by=by, level=self._level, seed=self._seed)

    def _in_words(self, ranked: pd.DataFrame, row: pd.Series) -> str:
        """Make the name of a row read well within a sentence."""
        if ranked.index.name not in ("system", "part"):
            return with_meaning(self._log, str(row.name))
        system, _, part = str(row.name).partition(": ")
        system = f"{system} causes" if system in _NO_MACHINES else f"the {system}"
        return f"{system} ({part})" if part else system

    def _named(self, subsystems: Iterable[str]) -> list[str]:
        return [with_meaning(self._log, str(name)) for name in subsystems]

    def wear_out(self, screen: pd.DataFrame | None, premise: str) -> str:
        """Name what could pay in `screen_replacement`, whose cost ratio `premise` puts in words."""
        if screen is None or (paying := screen[screen["verdict"] == "could pay"]).empty:
            return ""
        best = paying.iloc[0]
        bounds = span(best[["saving_lower", "saving_upper"]], _share)
        if best["saving_lower"] < 0:
            bounds = f"from a loss of {_share(-best['saving_lower'])} to a saving of "
            bounds += _share(best["saving_upper"])
        return (
            f"Failures of {listing(self._named(paying.index), most=3)} look like wear-out: "
            f"if {premise}, renewing {'it' if len(paying) == 1 else best.name} every "
            f"{rough(best['age'])} service hours could save {_share(best['saving'])} "
            f"of its cost ({bounds})."
        )

    def _subsystem_limits(
        self, subsystems: pd.DataFrame | None, screen: pd.DataFrame | None
    ) -> Iterable[str]:
        subsystems = self._to_work_on(subsystems)
        own = self._scope
        if subsystems is None or (lead := leading_subsystem(subsystems)) is None:
            yield f"which subsystem{own} to work on (no failure with downtime names one)"
        elif len(subsystems) == 1:
            only = self._in_words(subsystems, lead)
            yield f"which subsystem to work on (the log names only {only}{own})"
        elif lead["chance_first"] < self._level and len(level_with_lead(subsystems)) == 1:
            chance = _share(lead["chance_first"]) if lead["chance_first"] > 0.01 else "under 1%"
            name, kind = self._in_words(subsystems, lead), subsystems.index.name or "subsystem"
            yield f"whether {name} really outweighs the other {kind}s ({chance} chance)"
        if screen is None:
            yield "whether preventive replacement pays"
        elif len(unclear := screen.index[screen["verdict"] == "cannot tell"]):
            yield f"whether there is wear-out in {listing(self._named(unclear), most=3)}"


def leading_subsystem(subsystems: pd.DataFrame) -> pd.Series | None:
    """Return the first row of `rank_subsystems` that has a name and some downtime."""
    level = level_with_lead(subsystems)
    return level.iloc[0] if len(level) else None


def level_with_lead(subsystems: pd.DataFrame) -> pd.DataFrame:
    """Return the `leading_subsystem`, and those that tie with it."""
    named = subsystems[~subsystems.index.isin([UNSPECIFIED, UNLISTED])]
    hours = named["forced_hours"]
    return named[(hours > 0) & (hours >= TIED * hours.max())]


def _share(value: float) -> str:
    return percent(value, 0)
