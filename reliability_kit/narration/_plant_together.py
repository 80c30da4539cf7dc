"""Failures that come together, and the seasons, in notebook 06."""

import calendar

import pandas as pd

from .._cautions import Finding
from .._results import SIGNIFICANT
from .._words import listing, p_words, plural, rough
from ..decisions import Coincidence, Seasonality
from ..decisions.plant._coincidence import CLEAR
from ._shared import Report

_DAYS_NAMED, _DAYS_SHOWN = 3, 8


class TogetherReport(Report):
    """Those sections of `PlantReport` that ask whether units fail independently."""

    def together(self, found: Coincidence | None) -> None:
        """Report `coincident_failures`: as a finding with its days if clear, else in a sentence."""
        if found is None:
            return
        study, clear, sited = self._study, found.p_value < CLEAR, any(found.sites.index)
        study.record(coincident_pairs=found.observed, coincidence_p_value=found.p_value)
        (study.finding if clear else study.say)(_together(found, sited))
        with study.folded("The days on which it happened"):
            study.table(
                "coincident_days",
                found.days,
                "Days on which units failed together, the widest first",
                columns=["day", *["site"] * sited, "units", "names"],
                formats={"day": lambda day: f"{day:%Y-%m-%d}"},
                labels={"names": "Which"},
                rows=_DAYS_SHOWN * clear,
            )
        if sited:
            study.table("coincidence_by_site", found.sites, "Failures together, by site", rows=0)

    def seasons(self, found: Seasonality | None) -> None:
        """Report `seasonality`: as a finding with its months if clear, else in a sentence."""
        if found is None:
            return
        study, table = self._study, found.by_month
        clear = found.p_value < CLEAR and bool(table["worse"].any())
        study.record(seasonality_p_value=found.p_value if found.can_tell else None)
        (study.finding if clear else study.say)(_seasons(found, clear))
        study.table(
            "failures_by_month",
            table.rename(index=calendar.month_name.__getitem__),
            "Failures by month, against what the units' hours would give with no season",
            columns=["month", "failures", "service_hours", "expected", "ratio"],
            formats={"service_hours": ",.0f", "expected": ".1f", "ratio": ".2f"},
            labels={"service_hours": "Service (h)"},
            rows=12 * clear,
        )


def _together(found: Coincidence, sited: bool) -> str:
    who = "units of one site" if sited else "different units"
    when = f"within {plural(found.within, 'hour')} of each other"
    if found._dates_only and found.within < 24:
        when = "on the same date"
    if not found.observed:
        return f"No two failures of {who} began {when}."
    count = (
        f"{plural(found.observed, 'pair')} of failures on {who} began {when}, where chance gives "
        f"{_about(found.expected)}"
    )
    test = p_words(found.p_value)
    if found.p_value < CLEAR:
        days = found.days["day"].nunique()
        lead = "Units fail together" if days > 1 else "Units failed together on one day"
        advice = " ".join(found.notes) or (
            "Look for what they share, such as fuel, the grid or a start at the same moment: a "
            "spare unit is worth less than it seems."
        )
        where = _where(found) if sited else _when(found.days)
        sure = found._sure_sites
        at = [f"It is clear at {listing(sure, 4)}."] * (sited and len(sure) > 0)
        brief = " ".join([f"{lead}: {count}.", *at, *found.notes])
        return Finding(f"{lead}: {count} ({test}). {where} {advice}", brief=brief)
    if found.p_value < SIGNIFICANT:
        return f"There is a hint that units fail together: {count} ({test})."
    if found._p_value_of_days < SIGNIFICANT:
        return (
            f"{count}; but given the days on which they failed, the hours could be chance "
            f"({test}), so the log cannot tell a shared cause from being needed on the same days."
        )
    lead = "It is not clear" if found.observed > found.expected else "There is no sign"
    return f"{lead} that units fail together: {count} ({test})."


def _about(expected: float) -> str:
    return "under 0.1" if expected < 0.1 else f"about {rough(expected)}"


def _when(days: pd.DataFrame) -> str:
    named = [f"{row.day:%Y-%m-%d} ({row.units} units)" for row in days.itertuples()]
    return f"It happened on {listing(named, _DAYS_NAMED)}."


def _where(found: Coincidence) -> str:
    sites = found.sites[found.sites["observed"] > 0]
    named = pd.Series([f"{site} ({plural(n, 'pair')})" for site, n in sites["observed"].items()])
    sure = sites.index.isin(found._sure_sites)
    if not sure.any():
        return f"No one site stands out; it happened at {listing(named)}."
    others = f", and also happened at {listing(named[~sure])}" * (not sure.all())
    return f"It is clear at {listing(named[sure])}{others}."


def _seasons(found: Seasonality, clear: bool) -> str:
    if not found.can_tell:
        return found.notes[0]
    table, test = found.by_month, p_words(found.p_value)
    worse = table[table["worse"]]
    if found.p_value >= SIGNIFICANT:
        return (
            f"No month is clearly worse year after year ({test}), though a record of "
            f"{plural(table['years'].median().round(), 'year')} can miss a mild season."
        )
    if worse.empty:
        return f"Failures seem to follow the seasons ({test}), but no month is clearly worse."
    months = listing((calendar.month_name[month] for month in worse.index), 12)
    lead = "Failures follow the seasons" if clear else "There is a hint of a season"
    return (
        f"{lead}: {months} had {plural(worse['failures'].sum(), 'failure')}, where the units' "
        f"hours would give {_about(worse['expected'].sum())} ({test})."
    )
