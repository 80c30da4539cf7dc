"""The report of notebook 08: duty, starting reliability, and what the failures follow."""

import math

import pandas as pd
from scipy import stats

from .. import plots
from .._cautions import GRAVE, Caution, Finding
from .._checks import fraction
from .._errors import DataError
from .._quantiles import tails
from .._words import listing, number, percent, plural, rough, span
from ..duty import HoursAndStartsFit, StartingReliability, duty_from_trend, read_duty
from ..duty._sources import duty_kind
from ..records import read_trend
from ..records._duty import GAPS, SPAN
from ..records._read_table import open_table
from ._duty_inspections import InspectionSections
from ._shared import caution_unused

_OF_A_TREND = ("running_above", "max_gap", "power_unit")
_NOT_OF_A_TREND = (
    "units",
    "start",
    "end",
    "unit_column",
    "kinds",
    "rename",
    "capacity",
    "running_totals",
)
_TOGETHER = 0.8  # correlation from which hours and starts move together
_SHOWN = ("hours", "starts", "attempts", "trips", "failures")


class StartsReport(InspectionSections):
    """The sentences, tables and figures of notebook 08. None stands for a step left out."""

    def read(self) -> tuple[pd.DataFrame, pd.DataFrame | None]:
        """Read `data` as duty; return its trend too, if it is one."""
        study, given = self._study, self._given
        fraction("level", self._level)
        table = open_table(study.source(), **study.options(open_table))
        if duty_kind(table, given["power_column"]) != "trend":
            caution_unused(study, _OF_A_TREND, "the file is no trend")
            if study.own_data:
                study.finding(
                    "The duty is simulated, and the contract is assumed: it is no maker's.",
                    first=True,
                )
            return study.read(read_duty), None
        caution_unused(study, _NOT_OF_A_TREND, "the file is the trend of one unit")
        trend = study.read(read_trend)
        unit = given["power_column"] or "The unit"
        duty = duty_from_trend(trend, given["running_above"], max_gap=given["max_gap"], unit=unit)
        self._notes(duty.attrs["notes"][len(trend.attrs["notes"]) :], "How the starts were counted")
        return duty, trend

    def duty(self, duty: pd.DataFrame, trend: pd.DataFrame | None) -> None:
        """State the hours and starts on record, and draw them."""
        study, units = self._study, duty.index.unique("unit")
        totals = duty.drop(columns=SPAN[:2]).groupby("unit", sort=False).sum()
        whole, shown = totals.sum(), [name for name in _SHOWN if name in totals]
        done = [
            plural(whole[name], name[:-1]) for name in ("hours", "starts", "trips") if name in whole
        ]
        a_year = {
            f"{n}_a_unit_year": 12 * whole[n] / whole["months"]
            for n in ("hours", "starts")
            if n in whole
        }
        study.record(unit_count=len(units), **{n: whole[n] for n in shown}, **a_year)
        run = ""
        if "hours" in whole and whole.get("starts"):
            totals["hours_a_start"] = totals["hours"] / totals["starts"].where(totals["starts"] > 0)
            shown.append("hours_a_start")
            run = f": {rough(whole['hours'] / whole['starts'])} hours a start"
        who = plural(len(units), "unit") if len(units) > 1 else self._name(units[0])
        last = duty["until"].max() - pd.Timedelta(seconds=1)
        text = f"From {duty['from'].min():%Y-%m-%d} to {last:%Y-%m-%d}, {who} had {listing(done)}{run}."
        study.finding(Finding(text, [GAPS, "flicker", "counter reset", "running total", "trips"]))
        formats = dict.fromkeys(totals, number)
        labels = {"months": "Months on record"}
        self._table(
            "totals",
            totals,
            "Duty on record",
            columns=["months", *shown],
            formats=formats,
            labels=labels,
        )
        self._table("duty", duty, "Duty by month", rows=0)
        if trend is not None:
            alt = "The power over time, with a mark at each start that was counted."
            study.figure(
                plots.trend_starts(trend, duty, name=self._given["power_column"] or ""), alt
            )
        drawn = [name for name in ("hours", "starts") if name in duty]
        if drawn and len(duty) > 2 * len(units):
            axes = plots.panels(len(drawn), 1, height=2.4)
            for ax, name in zip(axes, drawn, strict=True):
                plots.monthly_duty(duty, name, ax, name=self._mark)
            study.figure(axes, f"Each unit's {listing(drawn)}, month by month.")

    def attempts(self, duty: pd.DataFrame) -> pd.DataFrame:
        """Return the starts and attempts of each unit that tried to start; or say why there are none."""
        if {"starts", "attempts"} <= set(duty) and duty["attempts"].any():
            counts = duty[["starts", "attempts"]].groupby("unit", sort=False).sum()
            return counts[counts["attempts"] > 0]
        caution_unused(self._study, ["start_guarantee", "start_test"], "no attempts are on record")
        self._study.finding(
            "Starting reliability is unknown: the file does not show attempts to start. It takes a "
            "column of attempted or failed starts, or a log with reserve shutdowns and failed starts."
        )
        return pd.DataFrame(columns=["starts", "attempts"], dtype=int)

    def starting(
        self, by_unit: dict[str, StartingReliability], pooled: StartingReliability
    ) -> None:
        """State the starting reliability, and judge it against the guarantee and the test."""
        if not by_unit:
            return
        study, level, guarantee = self._study, self._level, self._asked("start_guarantee")
        every = by_unit | ({"All units": pooled} if len(by_unit) > 1 else {})
        table = pd.DataFrame(
            [(r.starts, r.attempts, r.estimate, *r.interval(level)) for r in every.values()],
            pd.Index(every, name="unit"),
            ["starts", "attempts", "estimate", "lower", "upper"],
        )
        study.record(
            starting_reliability=pooled.estimate,
            starting_reliability_interval=pooled.interval(level),
        )
        text = (
            f"Starting reliability is {percent(pooled.estimate)} ({self._range} "
            f"{span(pooled.interval(level), percent)}): {pooled.starts:,} starts of "
            f"{plural(pooled.attempts, 'attempt')}."
        )
        study.finding(Finding(text, ["attempts", "unlike starts"]))
        if _unlike(table.iloc[: len(by_unit)]):
            worst = table["upper"].iloc[: len(by_unit)].idxmin()
            text = f"The units differ in starting, so the pooled figure fits none well. {worst} is the weakest."
            study.warn(Caution(text, "unlike starts"))
        if guarantee is not None:
            table["guarantee"] = [r.verdict(guarantee, level) for r in every.values()]
            table["clean_starts_needed"] = [
                r.clean_starts_needed(guarantee, tails(level)[1]) for r in every.values()
            ]
            self._guarantee(table, len(by_unit), guarantee)
        labels = {"lower": "From", "upper": "To", "estimate": "Reliability"}
        if (test := self._asked("start_test")) is not None:
            if len(test) != 2:
                raise DataError(f"start_test must be starts and attempts, as [49, 50], not {test}.")
            table["chance_of_passing"] = chances = [
                r.chance_of_passing(*test) for r in every.values()
            ]
            labels["chance_of_passing"] = f"Chance of {test[0]} in {test[1]}"
            own = [percent(chance, 0) for chance in sorted(chances[: len(by_unit)])]
            chance = own[0] if own[0] == own[-1] else f"{own[0]} to {own[-1]}, by unit"
            study.finding(
                f"The chance of passing a test of {test[0]} starts in {test[1]} attempts is {chance}."
            )
        formats = dict.fromkeys(["estimate", "lower", "upper"], percent) | {
            "chance_of_passing": ".0%"
        }
        caption = f"Starting reliability, with exact {self._range}s"
        self._table("starting", table, caption, labels=labels, formats=formats)
        if guarantee is None:
            study.say(
                "Set start_guarantee to judge a guarantee, and start_test for the chance of passing a test."
            )

    def _guarantee(self, table: pd.DataFrame, units: int, guarantee: float) -> None:
        verdict, own = table["guarantee"].iloc[-1], table.iloc[:units]
        text = f"The {'assumed ' * self._assumes('start_guarantee')}guarantee of {number(100 * guarantee, 5)}% is {verdict}"
        if units > 1:
            each = (f"{word} for {listing(rows.index)}" for word, rows in own.groupby("guarantee"))
            text += f" for the units together. It is {'; '.join(each)}"
        if (need := table["clean_starts_needed"].iloc[-1]) and verdict == "undecided":
            text += f". Another {plural(need, 'start')} with no failure would show it{' for the plant' * (units > 1)}"
        self._study.record(guarantee_verdict=verdict)
        self._study.finding(Finding(f"{text}.", ["attempts"]))

    def wear(self, fit: HoursAndStartsFit | None) -> None:
        """State how many hours a start is worth, or why the data cannot tell."""
        if fit is None:
            return
        lower, upper = bounds = fit.interval(self._level)
        what = fit.counted
        doubted = any(getattr(note, "weight", 0) == GRAVE for note in fit.notes)
        told = (lower > 0 or upper < math.inf) and not doubted
        self._study.record(
            hours_per_start=fit.hours_per_start if told else None,
            hours_per_start_interval=bounds if told else None,
        )
        within = f"({self._range})"
        if doubted:
            text = f"The data cannot tell whether starts cause {what}, or {what} cause starts."
        elif not told:
            close = f"the two move together too closely (correlation {fit.correlation:.2f})"
            few = f"{fit.failures:,} {what} are too few for the little that the hours a start vary"
            text = f"The data cannot tell whether {what} follow hours or starts: {close if fit.correlation > _TOGETHER else few}."
        elif lower == 0:
            text = f"The {what} follow hours. A start may add nothing, or as much as {rough(upper)} hours of running do {within}."
        elif upper == math.inf:
            text = f"The {what} follow starts. One is worth at least {rough(lower)} hours of running {within}, and hours may add nothing."
        else:
            text = f"The {what} follow both hours and starts. A start brings as many as {rough(fit.hours_per_start)} hours of running do ({self._range} {span(bounds, rough)})."
        self._study.finding(Finding(text, ["bursts", "restarts"]))
        if told:
            self._study.record(rate_per_hour=fit.per_hour, rate_per_start=fit.per_start)
            self._study.say(
                f"The fit to {fit.failures:,} {what} gives {rough(1000 * fit.per_hour)} in 1,000 hours "
                f"and {rough(100 * fit.per_start)} in 100 starts. It describes {what}, not the wear "
                "of the hot parts, and so does not replace the contract's weights."
            )
        self._notes(fit.notes, "About the fit")


def _unlike(counts: pd.DataFrame) -> bool:
    """Tell whether a unit has clearly more than its share of the failed starts."""
    failed, share = (
        counts["attempts"] - counts["starts"],
        counts["attempts"] / counts["attempts"].sum(),
    )
    return bool(stats.binom.sf(failed - 1, failed.sum(), share).min() * len(counts) < 0.05)
