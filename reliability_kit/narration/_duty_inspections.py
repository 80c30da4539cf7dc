"""Notebook 08 on factored duty and the dates of inspections."""

import math
from typing import Any

import pandas as pd

from .. import plots
from .._cautions import Finding
from .._words import listing, number, percent, plural, rough
from ..duty import InspectionPlan
from ..duty._contract import EQUIVALENT, HOURS, START_COUNT
from ..duty._unit_use import PACE
from ..records._duty import GAPS
from ._duty_voice import DutyVoice
from ._shared import caution_unused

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
_DOUBTS = (PACE, GAPS, "weights", "flicker", "counter reset", "empty cells")
_MOST_KINDS = 4  # of inspection, with a figure each


class InspectionSections(DutyVoice):
    """The contract as the parameters give it, and the sections that rest on it."""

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

    def factored(self, plan: InspectionPlan) -> None:
        """Show the weights in use, and each unit's factored duty in a year."""
        assumed = any(self._assumes(name) for name in ("hour_weights", "start_weights"))
        self._notes(plan.notes, "The assumed weights" if assumed else "The weights")
        if not {"hour_weights", "start_weights"} & self.contract.keys():
            self._study.say(
                "No weights are set, so every hour and every start counts once. Set hour_weights "
                "and start_weights from your contract."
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
        table = plan.table.sort_values(["due", "years"], kind="stable")
        self._dated(table[table["share_used"].notna()])
        for key, row in table[table["share_used"].isna()].iloc[:1].iterrows():
            undated = plan.table.index[plan.table["share_used"].isna()]
            text = (
                f"No date is given for {listing((self._of(*own) for own in undated), 3)}: set "
                f"last_inspection. From one to the next, {self._of(*key)} takes {self._when(row)}."
            )
            self._study.finding(Finding(text, _DOUBTS, key[:1]))
        assumed = ", on the assumed contract" * self._assumes("limits")
        self._due_table("inspections", plan.table, f"Inspections, with {self._range}s{assumed}")
        if plan.table["years_lower"].notna().any():
            self._study.say(
                "A few years cannot show how much whole years differ. If your duty swings with "
                "mild and harsh years, these ranges are too narrow: try a busy year as a what-if."
            )
        self._table(
            "limits",
            plan.limits.replace(math.inf, None),
            "The limits" + assumed,
            formats=dict.fromkeys(_WORDS, number),
        )
        self._together(plan)
        for kind in plan.limits.index[:_MOST_KINDS] if {HOURS, START_COUNT} <= set(table) else ():
            alt = "Each unit's factored starts against its factored hours, heading for the limits."
            self._study.figure(plots.hours_against_starts(plan, kind, name=self._mark), alt)

    def _dated(self, table: pd.DataFrame) -> None:
        """State the first of the inspections that have a date, which come in order."""
        if table.empty:
            return
        study, late = self._study, table["share_used"][table["years"] == 0]
        study.record(
            first_due=_day(table["due"].iloc[0]), years_to_first_due=table["years"].iloc[0]
        )
        found = []
        for key, row in table[table["years"] > 0].iloc[:1].iterrows():
            used = f"It has used {percent(row['share_used'], 0)} of its interval."
            text = f"Next due is {self._of(*key)}, {self._when(row)}. {used}"
            text = "At the present pace, no limit is reached." if pd.isna(row["binds"]) else text
            found.append(Finding(text, _DOUBTS, key[:1]))
        if len(late):
            named = listing(f"{self._of(*key)} ({share:.0%} used)" for key, share in late.items())
            text = f"Already due at the end of the record: {named}."
            found.insert(0, Finding(text, _DOUBTS, late.index.unique("unit")))
        for finding in found:
            study.finding(finding, first=not study.own_data and finding is found[0])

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
            one, other = (
                self._of(first[f"{o}unit"], first[f"{o}inspection"]) for o in ("", "other_")
            )
            after = f"{plural(first['days'], 'day')} after it" if first["days"] else "with it"
            text = (
                f"Two units fall due together: {one} in {_month(first['due'])}, and {other} "
                f"{after}.{more}"
            )
            self._study.finding(Finding(text, _DOUBTS, first[["unit", "other_unit"]]))
        elif len(plan.table["due_lower"].dropna().index.unique("unit")) > 1:
            self._study.say(
                f"No two units are expected to fall due within {plural(days, 'day')} of each "
                "other. Their ranges may still overlap."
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
        duty = listing(f"{_times(factor)} the {name}" for name, factor in self.what_if.items())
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
        text = f"With {duty}, no inspection moves by over two weeks."
        if moved:
            before, after = plan.table.loc[key], changed.table.loc[key]
            verb = "take" if pd.isna(after["due"]) else "come"
            several = f"{moved} of the {len(sooner)} inspections would move. Most of all, "
            text = (
                f"With {duty}, {several * (len(sooner) > 1)}{self._of(*key)} would {verb} "
                f"{self._when(after)}; as things are, {_brief(before)}."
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
        lead = "about" if pd.isna(row["due"]) else "in"
        return f"{lead} {_brief(row)}{within}, by its {_WORDS[row['binds']]}"

    def _due_table(self, name: str, table: pd.DataFrame, caption: str) -> None:
        dates = ["due", "due_lower", "due_upper"]
        years = [column.replace("due", "years") for column in dates]
        dated, ranged = table["share_used"].notna(), table["years_lower"].notna().any()
        shown = ["unit", "inspection"]
        shown += ["share_used"] * bool(dated.any() and name != "what_if") + ["binds", "years"]
        shown += years[1:] * bool(ranged and not dated.all()) + dates[: 1 + 2 * ranged] * bool(
            dated.any()
        )
        labels = dict(zip([*years[1:], *dates[1:]], ["From", "To"] * 2, strict=True))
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


def _times(factor: float) -> str:
    return {0.5: "half", 2: "twice"}.get(factor, f"{number(factor)} times")


def _day(time: pd.Timestamp) -> str | None:
    return None if pd.isna(time) else f"{time:%Y-%m-%d}"


def _month(time: pd.Timestamp) -> str:
    return f"{time.month_name()} {time.year}"


def _brief(row: pd.Series, end: str = "") -> str:
    if math.isinf(years := row[f"years{end}"]):
        return "over 100 years"
    return plural(years, "year") if pd.isna(row[f"due{end}"]) else _month(row[f"due{end}"])
