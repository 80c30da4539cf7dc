"""The plant report (notebook 06), section by section."""

import math
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import pandas as pd

from .. import _checks, plots
from .._cautions import SLIGHT, Finding, weight_of
from .._errors import DataError
from .._words import listing, number
from ..availability._indices import starts_note
from ..decisions.plant._cause_findings import level_with_lead
from ..decisions.plant._doubts import OF_CAUSES, OF_TOTALS
from ..decisions.plant._trend_findings import worsening_first
from ..records import FailureHistory, OutageLog
from ..records.outages._log import lacks_downtime
from ..records.outages._systems import with_meaning
from ..repairable import ModelComparison, trend_tests
from ..repairable._trend import WITHHELD, clear_direction
from ..workbook import Study
from ._plant_causes import ROWS, CausesReport
from ._plant_fleet import RATES, FleetReport
from ._plant_forecast import ForecastReport
from ._plant_front import FrontReport
from ._plant_inputs import ByUnit, worst_units
from ._plant_month import MonthReport
from ._plant_together import TogetherReport
from ._plant_units import UnitsReport
from ._shared import MODELS, check_required_units, worsening_units


class PlantReport(
    FleetReport, CausesReport, ForecastReport, MonthReport, TogetherReport, UnitsReport, FrontReport
):
    """The sentences, tables and figures of notebook 06. None stands for a step left out."""

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        # This report tries every method on every log, so a sound log leaves some out.
        study.condensed = True

    def doubts(self, doubts: Iterable[str]) -> None:
        """Show each of `log_doubts`: as a caution or, if it is routine, as a note."""
        for doubt in doubts:
            self._study.warn(doubt)

    def check_parameters(self, log: OutageLog) -> None:
        """Refuse settings that contradict each other or the log."""
        given = self._given
        _checks.one_of("period", given.get("period", "month"), ("month", "quarter", "year"))
        if given["required_units"] is not None and given["load"] is not None:
            raise DataError("Give required_units or load, not both.")
        if given["load"] is not None and given["capacity"] is None:
            raise DataError(
                "A load needs capacity: the MW of each unit, as one value or a mapping."
            )
        check_required_units(given["required_units"], len(log.units), "the units in the log")
        for name in ("repair_cost", "downtime_cost"):
            _checks.non_negative(name, given[name] or 0)
        if given["cost_ratio"] is not None:
            _checks.positive("cost_ratio", given["cost_ratio"])

    # What happened

    def overview(self, log: OutageLog, indices: pd.DataFrame) -> None:
        """Say what the log holds, and draw it."""
        totals = indices.sum() * (math.nan if lacks_downtime(log) else 1)
        self._study.record(
            unit_count=len(indices),
            failures=len(log.forced_outages),
            forced_hours=totals["FOH"],
            availability=totals["AH"] / totals["PH"],
        )
        simulated = "This is a simulated sample log. " if self._mark else ""
        # The first page has the last year's figures in its place.
        self._study.finding(Finding(simulated + self._words(log).overview(), OF_TOTALS, brief=""))
        self._study.figure(
            plots.outage_timeline(log, most=ROWS, name=self._mark),
            "Timeline of each unit's outages, coloured by kind.",
        )

    def indices(
        self, log: OutageLog, indices: pd.DataFrame, by_year: pd.DataFrame, ranking: pd.DataFrame
    ) -> None:
        """Show `performance_indices` in the order of `rank_units`."""
        # With no hours of outage at all, a column of 100% would be no finding.
        timed = indices[["FOH", "MOH", "POH", "RSH", "EFDH"]].to_numpy().any()
        shown = ["failures", "SH", "FOH", *RATES] if timed else ["failures", "PH"]
        layout: dict[str, Any] = {
            "formats": dict.fromkeys(RATES, ".2%")
            | {"PH": ",.0f", "SH": ",.0f", "FOH": ",.1f", "year": "d"},
            "labels": {"SH": "Service (h)", "FOH": "Forced (h)"}
            | ({} if timed else {"PH": "On record (h)"}),
        }
        table, caption = indices.loc[ranking.index], "Indices by unit, worst first"
        self._study.table("indices", table, caption, columns=["unit", *shown], rows=ROWS, **layout)
        if len(by_year) > len(indices):
            table, caption = by_year.loc[ranking.index], "Indices by unit and year"
            columns = ["unit", "year", *shown]
            with self._study.folded(caption):
                self._study.table("indices_by_year", table, caption, columns=columns, **layout)
        self._study.notes(n for n in indices.attrs["notes"] if n != starts_note(log))

    def units(self, log: OutageLog, ranking: pd.DataFrame) -> None:
        """Name the worst units."""
        if worst := self._words(log).worst_units(ranking):
            self._study.finding(worst)
            with self._study.folded("Chart of the units' forced hours"):
                self._study.figure(
                    plots.unit_ranking(ranking, level=self._level, name=self._mark),
                    "Forced hours a year of each unit, with ranges.",
                )
        else:
            self._study.say("The log has no forced hours to rank units by.")
        if len(log.units) > 1:
            hours = ["forced_hours_a_year", "lower", "upper"]
            answer = ranking["fails_more"].map({True: "yes", False: "no"})
            answer = answer.where(ranking["reason"] == "", f"{WITHHELD}: " + ranking["reason"])
            self._study.table(
                "units",
                ranking.assign(verdict=answer),
                "Units by forced hours a year",
                rows=ROWS,
                labels={
                    "longest_share": "In one outage",
                    "rate": "Failures per 1,000 service hours",
                    "verdict": "Fails more often",
                },
                columns=["unit", "failures", *hours, "longest_share", "rate", "verdict"],
                formats=dict.fromkeys(hours, ",.0f") | {"rate": ".2f", "longest_share": ".0%"},
            )

    # Is anything getting worse?

    def trends(
        self, log: OutageLog, history: FailureHistory, trends: pd.DataFrame, ranking: pd.DataFrame
    ) -> None:
        """Sum up `screen_trends`, and draw the worst units' failures."""
        table = worsening_first(trends)
        self._study.record(worsening_units=worsening_units(trends))
        if direction := self._words(log).trend(history, table):
            self._study.finding(direction)
        with self._study.folded("The trend of each unit"):
            self._trend_table(table)
        if history.n_failures:
            self._study.figure(
                plots.failure_paths(history.select(worst_units(trends, ranking)), name=self._mark),
                "Failures so far against age, a line for each of the worst units.",
            )

    def _trend_table(self, table: pd.DataFrame) -> None:
        self._study.table(
            "trends",
            table,
            "Trend of each unit, verdicts and doubts first",
            rows=ROWS,
            columns=["unit", "first_half", "second_half", "p_value", "q_value", "trend"]
            + ["reason"] * any(table["reason"]),
            labels={
                "first_half": "Failures, first half",
                "second_half": "Second half",
                "p_value": "p-value",
                "q_value": "False discovery rate",
                "reason": "Doubt",
            },
            formats=dict.fromkeys(["p_value", "q_value"], _small),
        )

    def models(self, comparisons: Mapping[str, ModelComparison | None]) -> None:
        """Show each unit's comparison of models, folded."""
        with self._study.folded("Which model fits each of the worst units"):
            self._models(comparisons)

    def _models(self, comparisons: Mapping[str, ModelComparison | None]) -> None:
        made = {unit: found for unit, found in comparisons.items() if found is not None}
        reasons = comparisons.reasons if isinstance(comparisons, ByUnit) else {}
        self._study.notes([f"{unit}: {why}" for unit, why in reasons.items()], "Not compared")
        thin = [unit for unit in comparisons if unit not in made and unit not in reasons]
        if not made:
            if thin:
                whose = f" for {listing(thin)}" * bool(reasons)
                self._study.say(f"There are too few failures to compare models{whose}.")
            return
        gaps = pd.DataFrame({unit: found.table["delta_aicc"] for unit, found in made.items()})
        self._study.table(
            "models",
            gaps.reindex(list(MODELS)).T.rename_axis("unit"),
            "AICc above that of the unit's best model",
            labels=MODELS | {"renewal": "Renewal"},
            formats=dict.fromkeys(MODELS, ".1f"),
        )
        steady = comparisons.steady if isinstance(comparisons, ByUnit) else {}
        advice = [f"{unit}: {_advice(found, steady.get(unit))}" for unit, found in made.items()]
        self._study.notes(advice, "What follows")
        if thin:
            self._study.say(f"There are too few failures to compare models for {listing(thin)}.")

    def repair_times(self, log: OutageLog) -> None:
        """Say how long the forced outages lasted."""
        self._study.say(self._words(log).repairs())
        outages = log.forced_outages
        hours = outages["hours"]
        if not hours.sum():
            return
        self._study.record(median_repair_hours=hours.median(), mean_repair_hours=hours.mean())
        with self._study.folded("Chart of the outages' lengths"):
            self._study.figure(
                plots.outage_lengths(log, name=self._mark),
                "The length of every forced outage, on a log scale.",
            )
        by_unit = hours.groupby(outages["unit"]).agg(
            failures="size", median="median", mean="mean", longest="max"
        )
        self._study.table("repair_times", by_unit, "Hours that forced outages lasted", rows=0)

    # What to do

    def replacement(
        self,
        log: OutageLog,
        subsystems: pd.DataFrame | None,
        screen: pd.DataFrame | None,
        ratio: float,
    ) -> None:
        """Show `screen_replacement`, made at the cost `ratio`, and name what to work on first."""
        assumed = "" if self._given["cost_ratio"] else " (assumed)"
        priced = f"a failure costs {number(ratio)} times a planned replacement{assumed}"
        words = self._words(log)
        if screen is not None:
            with self._study.folded("Wear-out by subsystem"):
                self._study.table(
                    "replacement",
                    screen,
                    f"Wear-out by subsystem, if {priced}",
                    rows=ROWS,
                    formats={"subsystem": partial(with_meaning, log)}
                    | dict.fromkeys(["shape", "lower", "upper"], ".2f")
                    | dict.fromkeys(["saving", "saving_lower", "saving_upper"], ".0%")
                    | {"age": ",.0f"},
                    labels={
                        "lives": "Complete lives",
                        "age": "Replace at (service h)",
                        "saving_lower": "Lower",
                        "saving_upper": "Upper",
                    },
                )
            self._study.notes(screen.attrs.get("notes", ()), "Not fitted")
        first, wear = words.first_subsystem(subsystems), words.wear_out(screen, priced)
        if first and len(level := level_with_lead(subsystems)) == 1:
            self._study.record(first_subsystem=level.index[0])
        if first or wear:
            # The first page has these among its things to do.
            kinds = OF_CAUSES if first else ()
            self._study.finding(Finding(f"{first} {wear}".strip(), kinds, brief=""))

    def limits(
        self,
        log: OutageLog,
        doubts: Iterable[str],
        trends: pd.DataFrame,
        subsystems: pd.DataFrame | None,
        screen: pd.DataFrame | None,
    ) -> None:
        """List what the data leave open."""
        weighty = any(weight_of(doubt) > SLIGHT for doubt in doubts)
        check = " Read the cautions about the file, too." * weighty
        said = self._words(log).limits(trends, subsystems, screen)
        self._study.finding(Finding(said + check, brief=getattr(said, "brief", None)))


def _advice(found: ModelComparison, steady: FailureHistory | None) -> str:
    """Doubt a trend that passes the unit's own test, but not the screen of all units.

    The advice itself says so where the unit's own test fails.
    """
    if found.preferred == "power_law" and steady and clear_direction(trend_tests(steady)):
        return f"{found.advice} The stricter trend screen above does not confirm this."
    return found.advice


def _small(p_value: float) -> str:
    return "under 0.001" if p_value < 0.001 else f"{p_value:.3f}"
