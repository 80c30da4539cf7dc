"""Where the downtime comes from, in notebook 06."""

import pandas as pd

from .. import plots
from .._words import percent
from ..decisions import rank_subsystems
from ..decisions.plant._cause_findings import leading_subsystem
from ..records import OutageLog
from ..records.outages._systems import causes_of, has_systems, with_meaning
from ._shared import Report

ROWS = 12


class CausesReport(Report):
    """The section of `PlantReport` that ranks subsystems, or GADS systems and parts."""

    def subsystems(self, log: OutageLog, subsystems: pd.DataFrame | None) -> None:
        """Show where the downtime within management control comes from."""
        if subsystems is None:
            return
        own = log.within_control
        which = "" if own is log else " within management control"
        if len(subsystems) == 1:
            only = with_meaning(log, subsystems.index[0])
            self._study.say(
                f"Every failure{which} is put down to {only}, so there is nothing to rank."
            )
            return
        rows = ROWS
        if has_systems(own):
            self._systems(own, which)
            parts = causes_of(own, "part").groupby(causes_of(own, "subsystem"))
            meaning = parts.agg(lambda names: "; ".join(names.value_counts().index[:2]))
            subsystems, rows = (
                pd.concat([meaning, subsystems], axis=1).loc[subsystems.index],
                ROWS // 2,
            )
        else:
            self._study.figure(
                plots.downtime_pareto(own, name=self._mark),
                f"Forced hours{which} by subsystem, largest first.",
            )
        caption = f"Failures{which} by subsystem or cause"
        with self._study.folded(caption):
            self._shares("subsystems", subsystems, caption, rows)

    def _systems(self, own: OutageLog, which: str) -> None:
        for by in ("system", "part"):
            ranked = rank_subsystems(own, by=by, level=self._level, seed=self._given["seed"])
            if (lead := leading_subsystem(ranked)) is not None:
                self._study.record(**{f"first_{by}": lead.name})
            if len(ranked) > 1 and by == "part":
                self._study.figure(
                    plots.downtime_pareto(own, by=by, name=self._mark),
                    f"Forced hours{which} by GADS {by}, largest first.",
                )
            with self._study.folded(caption := f"Failures{which} by {by}"):
                self._shares(f"{by}s", ranked, caption, ROWS * (len(ranked) > 1))

    def _shares(self, name: str, ranked: pd.DataFrame, caption: str, rows: int) -> None:
        shares = dict.fromkeys(["share", "lower", "upper"], ".0%")
        self._study.table(
            name,
            ranked,
            caption,
            rows=rows,
            formats={**shares, "forced_hours": ",.1f", "chance_first": _chance},
            labels={"chance_first": "Chance that it is the largest", "part": "System and part"},
        )


def _chance(chance: float) -> str:
    return "over 99%" if chance > 0.99 else "under 1%" if chance < 0.01 else percent(chance, 0)
