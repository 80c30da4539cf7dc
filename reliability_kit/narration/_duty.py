"""The report of notebook 08: the duty, and what the failures follow."""

import math

import pandas as pd

from .. import plots
from .._cautions import GRAVE, Finding, cautions_in
from .._checks import fraction
from .._words import listing, number, plural, rough, span
from ..duty import HoursAndStartsFit, duty_from_trend, read_duty
from ..duty._sources import duty_kind, sheet_of_duty
from ..duty._trend import within
from ..duty._wear import RESTARTS
from ..records import read_trend
from ..records._duty import GAPS, SPAN
from ..records._read_table import open_table
from ._duty_inspections import InspectionSections
from ._duty_starting import StartingSections
from ._shared import caution_unused

_OF_A_TREND = ("running_above", "max_gap", "power_unit")
_NOT_OF_A_TREND = ("units", "unit_column", "kinds", "rename", "capacity", "running_totals")
_TOGETHER = 0.8  # correlation from which hours and starts move together
_SHOWN = ("hours", "starts", "attempts", "trips", "failures")


class StartsReport(StartingSections, InspectionSections):
    """The sentences, tables and figures of notebook 08. None stands for a step left out."""

    def read(self) -> tuple[pd.DataFrame, pd.DataFrame | None]:
        """Read `data` as duty; return its trend too, if it is one."""
        study, given = self._study, self._given
        fraction("level", self._level)
        table = open_table(study.source(), **study.options(open_table))
        power = given["power_column"]
        if duty_kind(sheet_of_duty(table.copy(), power), power) != "trend":
            caution_unused(study, _OF_A_TREND, "the file is no trend")
            if study.own_data:
                study.finding(
                    "The duty is simulated, and the contract is assumed: it is no maker's.",
                    first=True,
                )
            return self._read(read_duty, table), None
        caution_unused(study, _NOT_OF_A_TREND, "the file is the trend of one unit")
        trend = within(self._read(read_trend, table), given["start"], given["end"])
        options = {name: given[name] for name in ("running_above", "max_gap", "gaps_are_idle")}
        duty = duty_from_trend(trend, **options, unit=power or "unit")
        self._notes(duty.attrs["notes"][len(trend.attrs["notes"]) :], "How the starts were counted")
        return duty, trend

    def duty(self, duty: pd.DataFrame, trend: pd.DataFrame | None) -> None:
        """State the hours and starts on record, and draw them."""
        study, units = self._study, duty.index.unique("unit")
        totals = duty.drop(columns=SPAN[:2]).groupby("unit", sort=False).sum()
        whole, shown = totals.sum(), [name for name in _SHOWN if name in totals]
        main = [name for name in ("hours", "starts") if name in totals]
        a_year = {f"{name}_a_unit_year": 12 * whole[name] / whole["months"] for name in main}
        study.record(unit_count=len(units), **whole[shown], **a_year)
        done = listing(plural(whole[name], name[:-1]) for name in shown if name in (*main, "trips"))
        if len(main) == 2 and whole["starts"]:
            totals["hours_a_start"] = totals["hours"] / totals["starts"].where(totals["starts"] > 0)
            shown.append("hours_a_start")
            done += f": {rough(whole['hours'] / whole['starts'])} hours a start"
        who = plural(len(units), "unit") if len(units) > 1 else self._name(units[0])
        first, last = duty["from"].min(), duty["until"].max() - pd.Timedelta(seconds=1)
        text = (
            f"From {first:%Y-%m-%d} to {last:%Y-%m-%d}, {who} had {done or 'no hours or starts'}."
        )
        study.finding(Finding(text, [GAPS, "flicker", "counter reset", "running total", "trips"]))
        layout = {
            "formats": dict.fromkeys(totals, number),
            "labels": {"months": "Months on record"},
        }
        self._table(
            "totals", totals, "Duty on record", columns=["unit", "months", *shown], **layout
        )
        self._table("duty", duty, "Duty by month", rows=0)
        if trend is not None:
            ax = plots.trend_starts(trend, duty, name=self._given["power_column"] or "")
            study.figure(ax, "The power over time, with a mark at each start that was counted.")
        if main and len(duty) > 2 * len(units):
            axes = plots.panels(len(main), 1, height=2.4)
            for ax, name in zip(axes, main, strict=True):
                plots.monthly_duty(duty, name, ax, name=self._mark)
            study.figure(axes, f"Each unit's {listing(main)}, month by month.")

    def wear(self, fit: HoursAndStartsFit | None) -> None:
        """State how many hours a start is worth, or why the data cannot tell."""
        if fit is None:
            return
        study, what, bounds = self._study, fit.counted, fit.interval(self._level)
        doubted = any(caution.weight == GRAVE for caution in cautions_in(fit.notes))
        told = (bounds.lower > 0 or bounds.upper < math.inf) and not doubted
        study.record(
            hours_per_start=fit.hours_per_start if told else None,
            hours_per_start_interval=bounds if told else None,
        )
        text = f"The data cannot tell whether starts cause {what}, or {what} cause starts."
        study.finding(Finding(text if doubted else self._worth(fit, *bounds), ["bursts", RESTARTS]))
        if told:
            study.record(rate_per_hour=fit.per_hour, rate_per_start=fit.per_start)
            study.say(
                f"The fit to {fit.failures:,} {what} gives {rough(1000 * fit.per_hour)} in 1,000 "
                f"hours and {rough(100 * fit.per_start)} in 100 starts. It describes {what}, not "
                "the wear of the hot parts, and so does not replace the contract's weights."
            )
        self._notes(fit.notes, "About the fit")

    def _worth(self, fit: HoursAndStartsFit, lower: float, upper: float) -> str:
        what = fit.counted
        if lower == 0 and upper == math.inf:
            why = f"hours and starts vary too little apart for {fit.failures:,} {what} to show it"
            if fit.correlation > _TOGETHER:
                why = f"the two move together too closely (correlation {fit.correlation:.2f})"
            return f"The data cannot tell whether {what} follow hours or starts: {why}."
        if lower == 0:
            return (
                f"Hours bring {what}, and it is not clear that starts do. A start is worth 0 to "
                f"{rough(upper)} hours of running ({self._range})."
            )
        if upper == math.inf:
            return (
                f"Starts bring {what}, and it is not clear that hours do. A start is worth "
                f"{rough(lower)} hours of running or more ({self._range})."
            )
        return (
            f"Both hours and starts bring {what}. A start is worth {rough(fit.hours_per_start)} "
            f"hours of running ({self._range} {span((lower, upper), rough)})."
        )
