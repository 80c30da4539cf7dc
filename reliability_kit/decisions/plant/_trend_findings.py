"""Is anything getting worse? A table of `screen_trends` in plain sentences."""

import pandas as pd

from ..._cautions import Finding
from ..._units import DAY
from ..._words import duration, listing, plural
from ...records import FailureHistory, OutageLog
from ...records.outages._log import window_lengths
from ...repairable._spells import SHORTEST_DAYS
from ...repairable._trend import SIGNIFICANT, WITHHELD, lopsided, trend_tests
from ._doubts import OF_TRENDS
from ._year_ahead import units_ahead, units_gone

_EVERY_SEASON = 360  # days
_ORDER = ("worsening", WITHHELD, "improving", "no clear trend", "too few failures")
_MOST_DOUBTS = 2  # units whose doubt is spelt out; the table has the others


def trend_finding(log: OutageLog, history: FailureHistory, trends: pd.DataFrame) -> str:
    """Give the verdicts, each with the counts that bear it out, and those that are withheld."""
    trends, fleet = worsening_first(trends), len(log.units) > 1
    days = window_lengths(log) / DAY
    worsening, improving = (with_verdict(trends, word) for word in ("worsening", "improving"))
    judged = with_verdict(trends, "worsening", "improving", "no clear trend")
    if judged.empty and days.max() < SHORTEST_DAYS and history.n_failures:
        return _too_short(log, days.max())
    said, aside = [], []  # the second stays off a first page
    if len(worsening):
        top = units_ahead(log, worsening.index)[0]
        halves = _halves(worsening.loc[[top]], history.clock)
        verb = "was getting worse before it left" if top in units_gone(log) else "is getting worse"
        said.append(f"{top if fleet else 'The unit'} {verb}: {halves}.")
        if days[top] < _EVERY_SEASON:
            said.append("In under a year, that may be the season.")
        if len(worsening) > 1:
            said.append(f"Also worsening: {listing(worsening.index.drop(top), most=4)}.")
    elif len(improving) and not fleet:
        said.append(f"The unit is improving: it had {_halves(improving, history.clock)}.")
    elif len(judged):
        verdict, *aside = _no_verdict(judged, history, fleet)
        said.append(verdict)
    if len(improving) and fleet:
        aside.append(f"Improving: {listing(improving.index, most=3)}.")
    text = " ".join([*said, *aside, *doubts_said(trends, fleet)])
    named = trends.drop(improving.index) if fleet else trends
    brief = " ".join([*said, *doubts_said(named, fleet, rest=not said)])
    return Finding(text, OF_TRENDS, worsening.index, brief=brief)


def doubts_said(trends: pd.DataFrame, fleet: bool = True, *, rest: bool = True) -> list[str]:
    """Qualify the verdicts in doubt, say why others are withheld, and count the `rest`."""
    withheld, doubted = (
        with_verdict(trends, WITHHELD),
        with_verdict(trends, "worsening", "improving"),
    )
    said = [
        f"But check the window{f' of {unit}' * fleet}: {reason}."
        for unit, reason in doubted["reason"][doubted["reason"] != ""][:_MOST_DOUBTS].items()
    ]
    groups = withheld.groupby("reason", sort=False).groups
    if len(groups) > _MOST_DOUBTS:  # a large fleet always has some, which would bury the verdict
        alarming = withheld[(withheld["p_value"] < SIGNIFICANT) & (withheld["statistic"] > 0)]
        groups = alarming[:1].groupby("reason").groups
    for reason, units in groups.items():
        said.append(f"No trend can be told{f' for {listing(units, 3)}' * fleet}: {reason}.")
    if rest and (left := len(withheld) - sum(map(len, groups.values()))):
        more = "more" if groups else "units"
        said.append(f"Bursts or gaps in the record leave {left:,} {more} open (see the table).")
    return said


def worsening_first(trends: pd.DataFrame) -> pd.DataFrame:
    """Sort a table from `screen_trends` by verdict, and then by the evidence of worsening."""
    ranked = trends.sort_values(["statistic", "failures"], ascending=False, kind="stable")
    return ranked.sort_values("trend", key=lambda trend: trend.map(_ORDER.index), kind="stable")


def with_verdict(trends: pd.DataFrame, *verdicts: str) -> pd.DataFrame:
    """Return the rows of a table from `screen_trends` that have one of these verdicts."""
    return trends[trends["trend"].isin(verdicts)]


def _too_short(log: OutageLog, days: float) -> str:
    starts = log.forced_outages["start"]
    spread, within = (starts.max() - starts.min()).days + 1, ""
    if len(starts) > 1 and spread < days / 2:
        within = f", and its {len(starts):,} failures came within {duration(spread)}"
    return f"No trend can be told: the log covers only {duration(days)}{within}."


def _no_verdict(judged: pd.DataFrame, history: FailureHistory, fleet: bool) -> list[str]:
    """Say that none is named, and own up to counts that look as if one should be; then the rest."""
    early, late, clock = judged["first_half"], judged["second_half"], history.clock
    luck = "which bursts or luck could explain"
    uneven = lopsided(early.sum(), late.sum())
    if not fleet:
        if uneven:
            return [f"The unit's trend is unproven: it had {_halves(judged, clock)}, {luck}."]
        return [f"The unit is not clearly getting worse: it had {_halves(judged, clock)}."]
    none = "No unit is clearly getting worse."
    if uneven and late.sum() > early.sum() and len(judged) > 1:
        had = f"{len(judged):,} that can be tested had {_halves(judged, clock)}"
        tests = trend_tests(history.select(judged.index))
        if tests.attrs["reason"]:
            return [f"{none} The {had}, but {tests.attrs['reason']}."]
        if tests["p_value"].get("robust_laplace", 1) >= SIGNIFICANT:
            return [f"{none} The {had}, {luck}."]
        return [f"No one unit is clearly getting worse, but together they are: the {had}."]
    for unit in judged.index[late > early]:
        if lopsided(early[unit], late[unit], len(judged)):
            return [f"{none} Watch {unit}: {_halves(judged.loc[[unit]], clock)}, {luck}."]
    who = f"The {len(judged):,} that can be tested"
    if len(judged) == 1:
        who = f"Only {judged.index[0]} can be tested; it"
    return [none, f"{who} had {_halves(judged, clock)}."]


def _halves(rows: pd.DataFrame, clock: str) -> str:
    return (
        f"{plural(rows['first_half'].sum(), 'failure')} in the first half of "
        f"{'its' if len(rows) == 1 else 'their'} {clock} hours and "
        f"{rows['second_half'].sum():,} in the second"
    )
