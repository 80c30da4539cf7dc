"""Notebook 08 on factored duty and the dates of inspections."""

import json
import math
from collections.abc import Iterable
from typing import Any

import pandas as pd

from .. import plots
from .._cautions import Finding, cautions_in
from .._words import listing, number, percent, plural, rough
from ..duty import InspectionPlan
from ..duty._contract import EQUIVALENT, HOURS, START_COUNT
from ..duty._unit_use import PACE
from ..records._duty import GAPS
from ._shared import Report, caution_unused

_CONTRACT = (
    "limits",
    "last_inspection",
    "hour_weights",
    "start_weights",
    "hour_factor",
    "start_factor",
    "eoh_per_start",
    "pace_months",
    "level",
)
_WORDS = {
    HOURS: "factored hours",
    START_COUNT: "factored starts",
    EQUIVALENT: "equivalent operating hours",
}
_DOUBTS = (PACE, GAPS, "weights", "flicker", "counter reset")
_MOST_KINDS = 4  # of inspection, with a figure each


class InspectionSections(Report):
    """The contract as the parameters give it, and the sections that rest on it."""

    def _assumes(self, name: str) -> bool:
        return self._study.own_data and self._given[name] is None

    def _asked(self, name: str) -> Any:
        if not self._assumes(name):
            return self._given[name]
        return json.loads(self._study.own("assumed_inputs.json").read_text("utf-8")).get(name)

    @property
    def contract(self) -> dict[str, Any]:
        """The parameters that `next_inspection` takes; on the example, assumed where unset."""
        asked = {name: self._asked(name) for name in _CONTRACT}
        if self._assumes("last_inspection") and not self._assumes("limits"):
            asked["last_inspection"] = None  # it goes by the example's kinds of inspection
        return {name: value for name, value in asked.items() if value is not None}

    @property
    def what_if(self) -> Any:
        """The parameter what_if; on the example, twice the starts where it is unset."""
        return self._asked("what_if")

    @property
    def _mark(self) -> str:
        return "Simulated" * self._study.own_data

    def _name(self, unit: str) -> str:
        return "the unit" if unit in ("unit", "The unit") else unit

    def _table(self, name: str, table: pd.DataFrame, caption: str, **layout: Any) -> None:
        self._study.table(name, table, caption + " (simulated)" * self._study.own_data, **layout)

    def _notes(self, notes: Iterable[str], title: str) -> None:
        cautions = cautions_in(notes := list(notes))
        self._study.notes((note for note in notes if note not in cautions), title)
        for caution in cautions:
            self._study.warn(caution)

    def factored(self, plan: InspectionPlan) -> None:
        """Show the weights in use, and each unit's factored duty in a year."""
        assumed = any(self._assumes(name) for name in ("hour_weights", "start_weights"))
        self._notes(plan.notes, "The assumed weights" if assumed else "The weights")
        if not {"hour_weights", "start_weights"} & self.contract.keys():
            self._study.say(
                "No weights are set, so every hour and every start counts once. Set hour_weights and start_weights from your contract."
            )
        caption = (
            f"A year's duty, at the pace of up to {plural(self._given['pace_months'], 'month')}"
        )
        self._table("per_year", plan.per_year, caption, formats=dict.fromkeys(_WORDS, number))

    def inspections(self, plan: InspectionPlan) -> None:
        """State what falls due first and what falls due together, and draw the limits."""
        if plan.table.empty:
            self._without_limits(plan)
            return
        study, table = self._study, plan.table
        dated = table[table["share_used"].notna()].sort_values("years", kind="stable")
        if (late := dated[dated["years"] == 0]).size:
            named = (
                f"{self._of(*key)}, at {percent(share, 0)} of its limit"
                for key, share in late["share_used"].items()
            )
            text = f"Already due at the end of the record: {listing(named).replace('limit, ', 'limit; ')}."
            study.finding(
                Finding(text, _DOUBTS, late.index.unique("unit")), first=not study.own_data
            )
        for (unit, kind), row in dated[dated["years"] > 0].iloc[:1].iterrows():
            text = f"Next due is {self._of(unit, kind)}: {self._when(row)}. It has used {percent(row['share_used'], 0)} of its interval."
            if math.isinf(row["years"]):
                text = f"At its present pace, {self._name(unit)} reaches no limit."
            study.finding(Finding(text, _DOUBTS, [unit]), first=not study.own_data)
        if (undated := table[table["share_used"].isna()].sort_values("years", kind="stable")).size:
            (unit, kind), row = undated.index[0], undated.iloc[0]
            text = (
                f"No due date without last_inspection, for {listing(dict.fromkeys(self._of(*key) for key in undated.index), 3)}. "
                f"From one to the next, {self._of(unit, kind)} takes {self._when(row)}."
            )
            study.finding(Finding(text, _DOUBTS, [unit]))
        if dated.size:
            study.record(
                first_due=_day(dated["due"].iloc[0]), years_to_first_due=dated["years"].iloc[0]
            )
        self._due_table(
            "inspections",
            table,
            f"Inspections, with {self._range}s"
            + ", on the assumed contract" * self._assumes("limits"),
        )
        self._table("limits", plan.limits.replace(math.inf, None), "The limits", rows=0)
        self._together(plan)
        for kind in plan.limits.index[:_MOST_KINDS] if {HOURS, START_COUNT} <= set(table) else ():
            alt = "Each unit's factored starts against its factored hours, heading for the limits."
            study.figure(plots.hours_against_starts(plan, kind, name=self._mark), alt)

    def _without_limits(self, plan: InspectionPlan) -> None:
        study, pace = self._study, plan.per_year
        caution_unused(study, ["last_inspection"], "no limits are set")
        text = "No due date is given: set limits and last_inspection from your contract."
        both = {HOURS, START_COUNT} <= set(pace)
        if both and len(pace) == 1 and pace.to_numpy().all():
            hours, starts = pace.iloc[0][[HOURS, START_COUNT]]
            text += (
                f" At this pace a year brings {rough(hours)} factored hours and {rough(starts)} "
                f"factored starts, so the starts bind first if the limits allow more than "
                f"{rough(hours / starts)} hours a start."
            )
        study.finding(Finding(text, _DOUBTS if both and len(pace) == 1 else ()))
        if both and len(pace) > 1:
            study.figure(
                plots.hours_against_starts(plan, name=self._mark),
                "Each unit's factored starts against its factored hours in a year.",
            )

    def _together(self, plan: InspectionPlan) -> None:
        pairs = plan.together(days := self._given["together_days"])
        if len(pairs):
            first = pairs.iloc[0]
            more = f" So do {plural(len(pairs) - 1, 'more pair')}, later." if len(pairs) > 1 else ""
            text = (
                f"Two units fall due together: {self._of(first['unit'], first['inspection'])} in "
                f"{_month(first['due'])}, and {self._of(first['other_unit'], first['other_inspection'])} "
                f"{plural(first['days'], 'day')} after it.{more}"
            )
            self._study.finding(Finding(text, _DOUBTS, first[["unit", "other_unit"]]))
        elif len(plan.table["due"].dropna().index.unique("unit")) > 1:
            self._study.say(
                f"No two units are expected to fall due within {plural(days, 'day')} of each other. "
                "Their ranges may still overlap."
            )
        self._table(
            "together",
            pairs.assign(due=pairs["due"].map(_day), other_due=pairs["other_due"].map(_day)),
            f"Pairs that fall due within {plural(days, 'day')}",
            formats={"days": ".0f"},
            labels={
                "other_unit": "With",
                "other_inspection": "Its inspection",
                "other_due": "Due then",
                "days": "Days apart",
            },
            rows=10 * (len(pairs) > 1),
        )

    def changed(self, plan: InspectionPlan, changed: InspectionPlan | None) -> None:
        """State what the what-if does to the dates."""
        if changed is None:
            self._study.say('Set what_if, as {"starts": 2}, to see the dates under another duty.')
            return
        self._notes([note for note in changed.notes if note not in plan.notes], "")
        duty = listing(
            f"{number(factor)} times the {name}" for name, factor in self.what_if.items()
        )
        if plan.table.empty:
            self._table(
                "what_if_per_year",
                changed.per_year,
                f"A year with {duty}",
                formats=dict.fromkeys(_WORDS, number),
            )
            return
        sooner = 12 * (plan.table["years"] - changed.table["years"]).fillna(0)
        key, moved = sooner.abs().idxmax(), int((sooner.abs() >= 0.5).sum())
        text = f"With {duty}, no inspection moves by a month."
        if moved:
            text = (
                f"With {duty}, {moved} of {plural(len(sooner), 'inspection')} would move. Most of all, "
                f"{self._of(*key)} would {'come' if pd.notna(plan.table.loc[key, 'share_used']) else 'take'} "
                f"{self._when(changed.table.loc[key])}, in place of {_brief(plan.table.loc[key])}."
            )
        self._study.finding(Finding(text, _DOUBTS, key[:1]))
        self._due_table("what_if", changed.table.assign(months_sooner=sooner), f"With {duty}")

    def _of(self, unit: str, kind: str) -> str:
        return f"{self._name(unit)}'s {kind}" + " inspection" * ("inspection" not in kind.lower())

    def _when(self, row: pd.Series) -> str:
        if math.isinf(row["years"]):
            return "over 100 years"
        ends = [_brief(row, end) for end in ("_lower", "_upper")]
        within = f" ({self._range} {' to '.join(ends)})" * pd.notna(row["years_lower"])
        return f"{'about ' * pd.isna(row['due'])}{'in ' * pd.notna(row['due'])}{_brief(row)}{within}, by its {_WORDS[row['binds']]}"

    def _due_table(self, name: str, table: pd.DataFrame, caption: str) -> None:
        dates = ["due", "due_lower", "due_upper"]
        years = [column.replace("due", "years") for column in dates]
        dated, ranged = table["share_used"].notna(), table["years_lower"].notna().any()
        shown = ["unit", "inspection"]
        shown += ["share_used"] * bool(dated.any() and name != "what_if") + ["binds", "years"]
        shown += years[1:] * bool(ranged and not dated.all()) + dates[: 1 + 2 * ranged] * bool(
            dated.any()
        )
        labels = dict(
            zip([*years[1:], *dates[1:]], ["From", "To", "Earliest", "Latest"], strict=True)
        )
        self._table(
            name,
            table.assign(**{column: table[column].map(_day) for column in dates}),
            caption,
            columns=shown + ["months_sooner"] * ("months_sooner" in table),
            labels=labels
            | {"binds": "Limit reached first", "years": "Years to go" if dated.all() else "Years"},
            formats=dict.fromkeys(years, ".2f")
            | {"share_used": ".0%", "months_sooner": ".1f", "binds": lambda m: _WORDS.get(m, "")},
            rows=40,
        )


def _day(time: pd.Timestamp) -> str | None:
    return None if pd.isna(time) else f"{time:%Y-%m-%d}"


def _month(time: pd.Timestamp) -> str:
    return f"{time.month_name()} {time.year}"


def _brief(row: pd.Series, end: str = "") -> str:
    if math.isinf(years := row[f"years{end}"]):
        return "over 100 years"
    return plural(years, "year") if pd.isna(row[f"due{end}"]) else _month(row[f"due{end}"])
