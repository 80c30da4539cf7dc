"""The first page of notebook 06, for the plant's manager."""

from contextlib import suppress
from itertools import chain

import pandas as pd

from .._cautions import Finding
from .._errors import DataError
from .._names import short_name
from .._units import YEAR
from .._words import number, percent, plural, rough
from ..availability._indices import index_table, index_terms
from ..availability._rolling import whole_months
from ..decisions import Coincidence, PeriodReview, RepeatFailures
from ..decisions.plant._actions import MOST_ACTIONS, Action, Actions, first_actions
from ..decisions.plant._doubts import OF_TOTALS
from ..records import OutageLog
from ..records.outages._log import first_and_last, lacks_downtime
from ..workbook._front import Figure, Front
from ._shared import Report

_MONTHS = 12
_SAME_FLEET = 0.1  # by which two years' hours on record may differ, for their counts to compare


class FrontReport(Report):
    """That section of `PlantReport` which is printed first, and made last."""

    def first_page(
        self,
        log: OutageLog,
        *,
        ranking: pd.DataFrame,
        trends: pd.DataFrame,
        subsystems: pd.DataFrame | None,
        screen: pd.DataFrame | None,
        change: PeriodReview | None,
        repeats: RepeatFailures | None,
        together: Coincidence | None,
    ) -> None:
        """Lay out the headline figures and the things to do."""
        given, reasons = self._given, Actions(log, level=self._level, seed=self._given["seed"])
        per_hour, per_failure = given["downtime_cost"] or 0, given["repair_cost"] or 0
        timed = not lacks_downtime(log)
        priced = bool(per_hour * timed or per_failure)
        found = chain(
            reasons.of_outages(),
            reasons.of_causes(subsystems),
            reasons.of_units(ranking, trends),
            reasons.of_change(change),
            reasons.of_repeats(repeats),
            reasons.of_together(together),
            reasons.of_wear(screen),
        )
        prices = (per_hour, per_failure) if priced else (timed, not timed)
        chosen = first_actions((a for a in found if a.hours or a.failures), *prices)
        actions = [self._stated(action, prices if priced else None) for action in chosen]
        actions = [*actions, *reasons.of_record()][:MOST_ACTIONS]
        ranked = "Nothing in the log calls for action."
        if chosen:
            stake = "money" if priced else "forced hours" if timed else "failures"
            ranked = f"Ranked by the {stake} at stake, which may overlap and are not all avoidable."
        period, figures = _headline(log)
        period = "Simulated sample log. " * self._study.own_data + period
        self._study.front_page(
            Front(
                given["title"] or "",
                Finding(period, OF_TOTALS),
                figures,
                actions,
                ranked if chosen or not actions else "",
                _names(log),
            )
        )

    def _stated(self, action: Action, prices: tuple[float, float] | None) -> Finding:
        stake = f"{rough(action.hours)} h" if action.hours else f"{rough(action.failures)} failures"
        if prices:
            money = rough(prices[0] * action.hours + prices[1] * action.failures)
            stake = f"{money} {self._given['currency']}".strip() + f" ({stake})"
        text = action.text
        return Finding(f"{text} At stake: {stake} {action.when}.", text.kinds, text.units)


def _names(log: OutageLog) -> dict[str, str]:
    shown = {name: name for name in (*log.units, *log.subsystems)} | dict(log._names or {})
    return {name: short for name in shown if (short := short_name(shown[name])) != name}


def _headline(log: OutageLog) -> tuple[str, list[Figure]]:
    """Return the period in words, and its figures: the last twelve months, or else the log."""
    terms, months = index_terms(log, "month", "first_page"), pd.PeriodIndex([], freq="M")
    with suppress(DataError):
        months = whole_months(log)[0]
    first, last = first_and_last(log)
    period, now, before = f"{first:%Y-%m-%d} to {last:%Y-%m-%d}", terms, terms[:0]
    in_month, names = terms.index.get_level_values("month").isin, months.strftime("%Y-%m")
    latest = terms[in_month(names[-_MONTHS:])]
    # One stray row can add a year in which next to nothing is on record.
    if len(months) >= _MONTHS and latest["PH"].sum() > YEAR / 2:
        now = latest
        if len(months) >= 2 * _MONTHS:
            before = terms[in_month(names[-2 * _MONTHS : -_MONTHS])]
        period = " to ".join(months[[-_MONTHS, -1]].strftime("%B %Y"))
    period += f", {plural(now.index.unique('unit').size, 'unit')}."
    if len(now) < len(terms):
        period += f" The findings rest on the whole log, from {first:%B %Y}."
    if before.empty:
        period += " The log does not cover the year before."
    counted = before.empty or abs(before["PH"].sum() / now["PH"].sum() - 1) <= _SAME_FLEET
    values, earlier = (_figures(log, rows, counted) for rows in (now, before))
    return period, [
        Figure(label, value, f"year before: {earlier[label]}" if label in earlier else "")
        for label, value in values.items()
    ]


def _figures(log: OutageLog, terms: pd.DataFrame, counted: bool) -> dict[str, str]:
    """Write the pooled figures; the failures as a rate unless they can be `counted`."""
    if terms.empty:
        return {}
    sums = terms.sum().to_frame().T
    total = index_table(sums, sums).iloc[0]
    figures = {"Failures": number(total["failures"])}
    if not counted:
        figures = {"Failures a unit-year": rough(total["failures"] * YEAR / total["PH"])}
    if lacks_downtime(log):
        return figures
    rates = {"Availability": percent(total["AF"])}
    if total["SH"] + total["FOH"]:
        rates["Forced outage rate (EFOR)"] = percent(total["EFOR"], 1 + (total["EFOR"] < 0.1))
    figures = rates | figures
    # Known only if the log marks failed starts, and has the reserve shutdowns that most starts end.
    attempts = total["starts"] + total["failed_starts"]
    if log._failed_starts is not None and total["RSH"] and attempts:
        figures["Starting reliability"] = percent(total["starts"] / attempts)
    return figures
