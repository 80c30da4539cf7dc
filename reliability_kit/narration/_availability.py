"""The report of notebook 04: the availability of each unit, and what a log adds to it."""

from collections.abc import Mapping

import pandas as pd

from .. import plots
from .._words import listing, number, percent, plural, rough, span
from ..availability import AvailabilitySimulation, AvailabilityUncertainty, Block, BlockSet
from ..records import OutageLog
from ..records.outages._systems import with_meaning
from ._availability_paper import PaperPart
from ._availability_plant import PlantPart
from ._availability_tasks import TasksPart
from ._availability_words import FITS, FORMATS, LABELS, LOOK, MOST_UNITS, THIN_LOG, marked, share

Years = Mapping[str, AvailabilitySimulation]
_FEW_FAILURES = 5
_LEAST_SERVICE = 0.1  # of the horizon


class AvailabilityReport(PlantPart, TasksPart, PaperPart):
    """The sentences, tables and figures of notebook 04.

    `solved` is the table of `BlockSet.availability`, `cases` are the blocks followed in detail,
    and `years` their simulations.
    """

    def units(
        self, fleet: BlockSet | None, solved: pd.DataFrame | None, cases: Mapping[str, Block]
    ) -> None:
        """Show each unit's life and repair, and warn where a log is thin."""
        if fleet is None or solved is None:
            return
        study = self._study
        if _from_log(solved):
            study.notes(fleet.notes, THIN_LOG)
        described = [str(solved.index.name), "availability", *(c for c in FITS if c in solved)]
        caption = f"Life, repair and availability over {self._period}, worst unit first"
        study.table("units", solved, caption, columns=described, rows=10, **LOOK)
        if len(fleet) > MOST_UNITS:
            study.say(f"The figures follow the four least available of the {len(fleet)} units.")
        if _from_log(solved):
            self._thin(solved)
        left, right = plots.panels(1, 2, height=3.6)
        plots.block_reliability(cases, left)
        plots.block_maintainability(cases, right)
        study.figure([left, right], "Reliability and maintainability curves of each unit")

    def availability(
        self,
        fleet: BlockSet | None,
        solved: pd.DataFrame | None,
        cases: Mapping[str, Block],
        means: Mapping[str, float],
        years: Years,
    ) -> None:
        """Set the `means` of the renewal equation beside the simulated ones, and state them."""
        if fleet is None or solved is None:
            return
        study, horizon = self._study, self._given["horizon"]
        routes = pd.DataFrame({"availability": means}).rename_axis("unit")
        routes["simulated"] = [year.mean for year in years.values()]
        routes["standard_error"] = [year.standard_error for year in years.values()]
        routes["long_run"] = [block.mttf / (block.mttf + block.mttr) for block in cases.values()]
        unfailed, counted = [], ""
        if _from_log(solved):
            routes["observed"] = solved["observed"]
            unfailed = list(solved.index[solved["failures"] == 0])
            counted = " of being wanted (1 − FOR; planned and reserve hours left out)"
        labels = LABELS | {"availability": "Renewal equation"}
        caption = f"Mean availability over {self._period}"
        study.table("mean_availability", routes, caption, labels=labels, formats=FORMATS)
        study.say(fleet.basis)
        worst = solved.index[0]
        study.record(
            worst_unit=worst,
            availability=means[worst],
            availability_p5=years[worst].quantile(0.05),
            downtime=(1 - means[worst]) * horizon,
        )
        study.figure(plots.availability_over_time(cases, horizon), "Availability hour by hour")
        each = listing(
            f"{share(means[name])} for {name}"
            + " (no failure seen, one assumed)" * (name in unfailed)
            for name in solved.index[:MOST_UNITS]
        )
        among = f" These are the lowest of {len(fleet)} units." * (len(fleet) > MOST_UNITS)
        study.finding(
            f"Counting forced outages only, the expected availability over {self._period}"
            f"{counted} is {each}.{among}"
        )

    def single_period(self, solved: pd.DataFrame | None, years: Years) -> None:
        """Show how far one period strays from the mean, and the chance of missing the target."""
        if solved is None:
            return
        study = self._study
        horizon, target = study.parameters["horizon"], study.parameters["target"]
        against = "" if target is None else f", against a target of {share(target)}"
        caption = f"A single period of {self._period}{against}"
        study.table("spread", self._spread(years), caption, **LOOK)
        ax = plots.downtime_exceedance(years, target)
        study.figure(ax, "Chance of exceeding a given downtime")
        worst = solved.index[0]
        bad, median = years[worst].quantile(0.05), years[worst].quantile(0.5)
        luck = "If the fits are right, luck" if _from_log(solved) else "Luck"
        study.finding(
            f"{luck} alone brings {worst} below {percent(bad)} in one period in twenty. That is "
            f"{rough((1 - bad) * horizon)} h down, where the median is "
            f"{rough((1 - median) * horizon)} h.{self._miss(years[worst])}"
        )

    def changes(self, solved: pd.DataFrame | None, gains: pd.DataFrame | None) -> None:
        """Show the table of `compare_changes`, and state the two largest."""
        study = self._study
        if solved is None or gains is None or gains.empty:
            study.say(
                "Any scenarios in the diagram file are compared with the plant, further down."
                if study.parameters["diagram"]
                else "No change to a unit was given. Add a scenario to a parameter table or a "
                "diagram."
            )
            return
        columns = ["block", "scenario", *FITS[:4], "availability"]
        study.table("changes", gains, "After each change", columns=columns, **LOOK)
        for case in gains.head(2).itertuples():
            study.finding(
                f"{case.block}, {case.scenario}: availability goes from "
                f"{share(solved.loc[case.block, 'availability'])} to {share(case.availability)}. "
                f"Simulation puts the gain at {number(case.difference_hours)} h in {self._period} "
                f"({self._sure} Monte Carlo range {span([case.lower_hours, case.upper_hours])} h)."
            )

    def uncertainty(
        self,
        history: OutageLog | None,
        fitted: BlockSet | None,
        years: Years,
        doubts: Mapping[str, AvailabilityUncertainty],
    ) -> None:
        """Show the ranges that luck and the error of the fits leave, for units fitted to a log."""
        study, mark = self._study, self._simulated
        if history is None:
            study.say("This section needs an outage log as data, with the length of each outage.")
            return
        if study.is_paper:
            study.say(
                "The paper's records are not available, so this section uses a simulated log: "
                f"{plural(len(history.forced_outages), 'failure')} of "
                f"{plural(len(doubts), 'made-up unit')}."
            )
        if fitted is None:
            return
        pairs = {name: (years[name], doubt) for name, doubt in doubts.items()}
        caption = f"{mark}Ranges of availability, by cause"
        study.figure(marked(plots.availability_ranges(pairs), mark), caption)
        study.notes(dict.fromkeys(note for doubt in doubts.values() for note in doubt.notes))
        ranges = {
            name: [year.mean, *year.spread(self._level), *doubt.expected, *doubt.single_run]
            for name, (year, doubt) in pairs.items()
        }
        ends = [f"{cause}_{end}" for cause in ("luck", "fit", "both") for end in ("lower", "upper")]
        bounds = pd.DataFrame(ranges, index=["availability", *ends]).T.rename_axis("unit")
        study.table("uncertainty", bounds, caption, rows=0)
        lowest = bounds["availability"].idxmin()
        failures = fitted.table.loc[lowest, "failures"]
        self._tell(
            f"{mark}With {plural(failures, 'failure')} to go on, the mean availability of {lowest} "
            f"lies within {span(doubts[lowest].expected, percent)}. Adding luck, its next "
            f"{self._period} lie within {span(doubts[lowest].single_run, percent)} "
            f"({self._range}s)."
        )

    def subsystems(
        self, log: OutageLog | None, parts: BlockSet | None, year: AvailabilitySimulation | None
    ) -> None:
        """Show each subsystem's fits and, from the `year` of their series, its part in downtime."""
        if parts is None:
            return
        study, mark = self._study, self._simulated
        caption = f"{mark}Life and repair of each subsystem"
        study.table("subsystems", parts.table, caption, columns=["subsystem", *FITS], **LOOK)
        study.notes(parts.notes, THIN_LOG)
        if year is None:
            return
        blame, columns = year.importance(), ["block", "failures", "downtime", "share"]
        caption = f"{mark}Each subsystem's part in {self._period} of one unit"
        study.table("subsystem_shares", blame, caption, columns=columns, **LOOK)
        first = with_meaning(log, blame.index[0]) if log else blame.index[0]
        behind = parts.table.loc[blame.index[0], "failures"]
        (study.say if behind < _FEW_FAILURES else self._tell)(
            f"{mark}Built from its subsystems, a unit has an availability of {share(year.mean)} "
            f"(by luck alone, {span(year.spread(self._level), percent)} in "
            f"{self._sure} of periods). The largest part of its downtime, "
            f"{percent(blame['share'].iloc[0], 0)}, comes from {first}, on the evidence "
            f"of {plural(behind, 'failure')}."
        )

    def _thin(self, solved: pd.DataFrame) -> None:
        if simpler := (solved["thin"] | solved["tail_replaced"]).sum():
            self._study.warn(
                f"For {simpler} of {plural(len(solved), 'unit')} the log is too thin for the usual "
                "fits, or a fitted tail ran away from it. Simpler distributions are used for them."
            )
        least = _LEAST_SERVICE * self._given["horizon"]
        if len(idle := solved.index[solved["service_hours"] < least]):
            self._study.warn(
                f"{listing(idle)}: under {number(least)} h of service in the log, so a figure for "
                f"{self._period} of being wanted reaches far beyond the records."
            )


def _from_log(solved: pd.DataFrame) -> bool:
    return "observed" in solved
