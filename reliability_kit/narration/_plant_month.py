"""The monthly routine in notebook 06: what changed, repeat failures, and the rolling indices."""

import pandas as pd

from .. import plots
from .._cautions import Caution, Finding
from .._words import as_set, listing, percent, plural, rough
from ..availability._rolling import end_is_assumed
from ..decisions import PeriodReview, RepeatFailures
from ..decisions.plant._doubts import OF_TRENDS
from ..decisions.plant._year_ahead import units_ahead
from ..records import OutageLog
from ..records.outages._systems import with_meaning
from ._shared import Report

_ROWS, _NAMED = 8, 3
_DRAWN_FROM = 0.5  # availability: a unit below it would press the other lines flat
_SILENT = pd.Timedelta(days=10)  # a third of a month
_OF_PERIOD = ("thin edge", "open outage")
_OF_REPEATS = ("repeats", "unnamed causes")


class MonthReport(Report):
    """Those sections of `PlantReport` that are read every month."""

    def changes(self, log: OutageLog, change: PeriodReview | None) -> None:
        """Report `what_changed`: a finding, the figures with their ranges, and the outages."""
        if change is None:
            return
        study, plant, alarms = self._study, change.plant, change.alarms
        study.record(
            period_name=change.name,
            period_failures=plant["failures"],
            period_expected_failures=plant["expected_failures"],
            period_forced_hours=plant["forced_hours"],
            period_expected_hours=plant["expected_hours"],
            period_alarms=[name or scope for scope, name in alarms.index],
        )
        # A silence lowers what is expected of a unit, so it matters only beside that unit's alarm.
        units = [name for scope, name in alarms.index if scope == "unit"]
        kinds = (*_OF_PERIOD, *OF_TRENDS * bool(units))
        study.finding(Finding(change_words(change) + _cut_short(log, change), kinds, units))
        table, rows = _first(change.table, change._above)
        shown = {"what": [_label(log, *row) for row in table.index]}
        for name in ("failures", "hours"):
            sides = table[[f"{name}_lower", f"{name}_upper", f"{name}_verdict"]]
            shown[f"{name}_range"] = [_range(*row) for row in sides.itertuples(index=False)]
        timed = pd.notna(plant["forced_hours"])
        judged, columns = bool(plant["failures_verdict"]), ["what"]
        for seen, name in [("failures", "failures"), ("forced_hours", "hours")][: 1 + timed]:
            columns += [seen, *[f"expected_{name}", f"{name}_range"] * judged]
        hold = f"; the ranges hold all together at least {as_set(change.level)} of the time"
        study.table(
            "changes",
            table.assign(**shown),
            change.name + f" against the record before it{hold}" * judged,
            columns=columns,
            formats={"expected_failures": _about, "forced_hours": ",.0f", "expected_hours": _about},
            labels={"what": "Unit or cause", "forced_hours": "Forced (h)"}
            | {"expected_failures": "Expected", "expected_hours": "Expected (h)"}
            | {"failures_range": "Range", "hours_range": "Range (h)"},
            rows=rows,
        )
        caption = f"Forced outages in {change.name}" + ", the most hours first" * timed
        columns = ["unit", "start", *["end", "hours_in_period"] * timed]
        study.table(
            "period_outages",
            change.outages,
            caption,
            columns=columns + ["cause"] * any(change.outages["cause"]),
            formats={"hours_in_period": ",.1f"},
            labels={"hours_in_period": "Hours in the period"},
            rows=_ROWS * (len(change.outages) > 0),
        )
        study.notes(change.notes)

    def repeats(self, log: OutageLog, repeats: RepeatFailures | None) -> None:
        """Report `repeat_failures`: as a finding with its table if clear, else in a sentence."""
        if repeats is None:
            return
        study, plant, alarms = self._study, repeats.plant, repeats.alarms
        study.record(
            repeat_failures=plant["repeats"],
            repeat_failures_expected=plant["expected"],
            repeat_hours=plant["forced_hours"],
            repeats_clear=len(alarms) > 0,
        )
        text = repeat_words(log, repeats)
        (study.finding if len(alarms) else study.say)(Finding(text, _OF_REPEATS))
        table, rows = _first(repeats.table, repeats.table["clear"])
        timed = pd.notna(plant["forced_hours"])
        study.table(
            "repeats",
            table.assign(what=[_label(log, *row) for row in table.index]),
            "Repeat failures: all units, and where they are clearly beyond chance",
            columns=["what", "failures", "repeats", "expected", *["forced_hours"] * timed],
            formats={"expected": ".1f", "forced_hours": ",.0f"},
            labels={"what": "Unit or cause", "expected": "By chance", "forced_hours": "Forced (h)"},
            rows=rows * (len(alarms) > 0),
        )
        study.table("repeat_outages", repeats.outages, "Each repeat failure", rows=0)
        study.notes(note for note in repeats.notes if not isinstance(note, Caution))

    def rolling(
        self, log: OutageLog, table: pd.DataFrame | None, ranking: pd.DataFrame | None
    ) -> None:
        """Draw `rolling_indices` for the plant and the first units of `rank_units`."""
        if table is None:
            return
        study, plant = self._study, table.loc["plant", ""]
        worst = [] if ranking is None else ranking.index[ranking["forced_hours_a_year"] > 0]
        worst = units_ahead(log, worst)
        up = table["AF"].groupby("name").mean().reindex(worst if log.units[1:] else []).dropna()
        units = list(up.index[up >= _DRAWN_FROM][:_NAMED])
        monthly = plant["months"].iloc[0] == 1
        span = "month by month" if monthly else "over the twelve months up to each date"
        caption = f"Availability and forced outage rate {span}"
        # The chart goes on the first page, which calls coded units by their names.
        named = dict(log._names or {})
        drawn, labels = table.rename(named, level="name"), [named.get(u, u) for u in units]
        study.figure(
            plots.rolling_availability(drawn.sort_index(), units=labels, name=self._mark),
            caption + f", for all units and for {listing(units)}" * bool(units) + ".",
        )
        study.table(
            "rolling_indices", table[table.index.isin(["", *units], "name")], caption, rows=0
        )
        if down := [unit for unit in up.index[:_NAMED] if unit not in units]:
            study.say(f"Out for most of the time, and so not drawn: {listing(down)}.")
        if monthly:
            study.say(
                "The log is too short for rolling twelve-month figures. Single months swing widely."
            )
            return
        last = plant.iloc[-1]
        study.record(rolling_availability=last["AF"], rolling_forced_outage_rate=last["FOR"])
        month = pd.Period(plant.index[-1])
        before = plant.reindex([str(month - 12)]).iloc[0]
        figures = [
            percent(last[name])
            + f" ({percent(before[name])} the year before)" * pd.notna(before[name])
            for name in ("AF", "FOR")
        ]
        study.say(
            f"In the twelve months to {month.strftime('%B %Y')}, availability was {figures[0]} "
            f"and the forced outage rate {figures[1]}."
        )


def _cut_short(log: OutageLog, change: PeriodReview) -> str:
    """Own up where only an assumed end makes the period whole, and it seems quiet."""
    last = log.events["end"].max()
    if len(change.alarms) or not end_is_assumed(log) or not change.end - last > _SILENT:
        return ""
    return f" But the last event ended on {last:%Y-%m-%d}: if the export stops there, set end."


def change_words(change: PeriodReview) -> str:
    """Say what the period brought, and what was out of range."""
    plant, alarms = change.plant, change.alarms
    had, due = plural(plant["failures"], "failure"), _about(plant["expected_failures"])
    if not plant["failures"]:
        had = "no failure"
    if plant["forced_hours"] > 0:
        had += f" and {_hours(plant['forced_hours'], 'forced hour')}"
        due += f" and {_about(plant['expected_hours'])}"
    if not plant["failures_verdict"]:
        return (
            f"{change.name} had {had}. The record before it is too short to say if that is usual."
        )
    lead = f"{change.name} had {had} (expected: {due})."
    if len(alarms) == 1 and alarms.index[0][0] == "plant":
        spread = ", but no one unit or cause stands out" * (len(change.table) > 1)
        return f"{lead} That is out of range ({_above(plant)}){spread}."
    if len(alarms):
        names = [name or "the total" for _, name in alarms.index]
        first = alarms.iloc[0]
        why = f", chiefly {'on ' * (alarms.index[0][0] == 'cause')}{first['chiefly']}"
        others = f"; also {listing(names[1:], _NAMED)}" * (len(names) > 1)
        why *= bool(first["chiefly"])
        return f"{lead} Out of range: {names[0]}{why} ({_above(first)}){others}."
    sides = {"failures": plant["failures_verdict"], "forced hours": plant["hours_verdict"]}
    if low := [name for name, verdict in sides.items() if verdict == "below"]:
        return f"{lead} That is unusually few {listing(low)}, if the log is complete."
    return f"{lead} Nothing was outside the range of chance."


def repeat_words(log: OutageLog, repeats: RepeatFailures) -> str:
    """Say how many failures came again, for the cause that cost most if one is clear."""
    alarms, same = repeats.alarms, "same unit" + " and cause" * bool(log.subsystems)
    days = repeats.within / 24
    soon = "a week" if days == 7 else plural(days, "day") if days >= 1 else _hours(repeats.within)
    after = f"within {soon} of a repair of the {same}"
    if not repeats.plant["repeats"]:
        return f"No failure came {after}."
    scopes = alarms.index.get_level_values("scope")
    scope = next((scope for scope in ("cause", "plant", "unit") if scope in scopes), "")
    row = alarms[scopes == scope].iloc[0] if scope else repeats.plant
    count = (
        f"{plural(row['repeats'], 'failure')} came {after} (by chance: {_about(row['expected'])})"
    )
    cost = f", costing {_hours(row['forced_hours'])}" if row["forced_hours"] > 0 else ""
    if not scope:
        return f"{count}{cost}. That is not clearly beyond chance."
    name = alarms[scopes == scope].index[0][1]
    where = {"cause": f" of {with_meaning(log, name)}", "unit": f" of {name}", "plant": ""}[scope]
    units = alarms[scopes == "unit"].index.get_level_values("name")
    chiefly = f" It is clear on {listing(units, _NAMED)}." * (scope == "plant" and len(units) > 0)
    if repeats._may_be_idle_spells:
        either = "Either repairs are not holding, or running comes in spells that the log omits."
        return f"Failures{where} come in bunches: {count}{cost}. {either}"
    return f"Failures{where} keep coming back: {count}{cost}.{chiefly}"


def _above(row: pd.Series) -> str:
    if row["failures_verdict"] == "above":
        return f"{plural(row['failures'], 'failure')}; chance allows {row['failures_upper']:,.0f}"
    return f"{_hours(row['forced_hours'])}; chance allows {row['hours_upper']:,.0f}"


def _hours(hours: float, noun: str = "hour") -> str:
    return f"under 1 {noun}" if 0 < hours <= 0.5 else plural(round(hours), noun)


def _about(expected: float) -> str:
    return "under 0.1" if expected < 0.1 else rough(round(expected, 1))


def _range(lower: float, upper: float, verdict: str) -> str:
    return verdict and f"{lower:,.0f} to {upper:,.0f}: {verdict}"


def _first(table: pd.DataFrame, marked: pd.Series) -> tuple[pd.DataFrame, int]:
    """Put the plant first and the `marked` rows next; also return how many these are."""
    order = table.assign(plant=table.index.isin(["plant"], "scope"), marked=marked)
    order = order.sort_values(["plant", "marked", "excess_hours"], ascending=False)
    return table.loc[order.index], 1 + int(marked.iloc[1:].sum())


def _label(log: OutageLog, scope: str, name: str) -> str:
    if scope == "plant":
        return "All units" if len(log.units) > 1 else "The unit"
    return f"Cause: {with_meaning(log, name)}" if scope == "cause" else str(name)
