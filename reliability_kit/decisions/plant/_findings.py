"""The plant report's results in plain sentences, true for one unit or a fleet, however thin."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
import pandas as pd

from ..._words import listing, number, percent, plural, rough, span
from ...availability import performance_indices
from ...records import FailureHistory
from ...records.outages._log import lacks_downtime
from ...repairable import fit_power_law
from ._forecast_findings import ForecastFindings, _count, _hours

_FEW = 5  # outages, below which a median and a longest tenth say nothing


class PlantFindings(ForecastFindings):
    """Words for the results of one outage log, whose ranges were made at `level`, with `seed`.

    Each method takes the results it speaks of, and returns '' if there is nothing to say.
    """

    @cached_property
    def _totals(self) -> pd.Series:
        return performance_indices(self._log).sum()

    def overview(self) -> str:
        """Say what the log holds."""
        windows, totals = self._log.windows, self._totals
        last = windows["end"].max() - pd.Timedelta(seconds=1)
        differ = " (the window differs by unit)" if windows.nunique().max() > 1 else ""
        carried = ", from an earlier failure" if totals["FOH"] and not totals["failures"] else ""
        had = (
            f"From {windows['start'].min():%Y-%m-%d} to {last:%Y-%m-%d}{differ}, "
            f"{plural(len(windows), 'unit') if self._fleet else 'the unit'} had "
            f"{plural(totals['failures'], 'failure')}"
        )
        if lacks_downtime(self._log):
            return f"{had}. The log gives no downtime, so availability is unknown."
        return (
            f"{had} and {plural(totals['FOH'], 'forced hour')}{carried}. Availability was "
            f"{percent(totals['AH'] / totals['PH'])}."
        )

    def worst_units(self, ranking: pd.DataFrame) -> str:
        """Name the top of a table from `rank_units`."""
        worst, events = ranking.iloc[0], self._log.events
        if not worst["forced_hours"]:
            return ""
        own = (events["unit"] == worst.name) & (events["kind"] == "forced")
        doubt = f"{self._range} {span(worst[['lower', 'upper']], _hours)}"
        lost = (
            f"{_count(worst['forced_hours_a_year'], 'forced hour', _hours)} a year "
            f"({doubt if own.sum() > 1 else 'all from one outage'})"
        )
        if not self._fleet:
            return f"The unit lost an average of {lost}."
        following = ranking["forced_hours_a_year"].iloc[1:3]
        then = listing(f"{unit} ({_hours(hours)})" for unit, hours in following.items() if hours)
        often = ranking.loc[ranking["fails_more"], "rate"].sort_values(ascending=False)
        verdict = "No unit fails clearly more often than the others."
        if len(often):
            usual = rough(1000 * self._totals["failures"] / self._totals["SH"])
            rates = listing((f"{unit} ({rough(rate)})" for unit, rate in often.items()), most=3)
            verdict = (
                f"Against the fleet's {usual} failures per 1,000 service hours, {rates} "
                f"{'fail' if len(often) > 1 else 'fails'} clearly more often."
            )
        return f"{worst.name} is the worst unit, with {lost}{then and ', then ' + then}. {verdict}"

    def trend(self, history: FailureHistory, trends: pd.DataFrame) -> str:
        """Sum up the table that `screen_trends` made of `history`."""
        trends = worsening_first(with_halves(trends, history))
        worsening, improving = (_with(trends, word) for word in ("worsening", "improving"))
        tested = trends.drop(_with(trends, "too few failures"))
        if tested.empty:
            return ""
        subject = trends.loc[worsening[:1]] if len(worsening) else tested
        halves = (
            f"{plural(subject['first_half'].sum(), 'failure')} in the first half of "
            f"{'its' if len(subject) == 1 else 'their'} {history.clock} hours and "
            f"{subject['second_half'].sum():,} in the second"
        )
        better = f" Improving: {listing(improving, most=3)}." if len(improving) else ""
        if len(worsening):
            return self._worsening(history, worsening, halves) + better
        if not self._fleet:
            state = "improving" if better else "not clearly getting worse"
            return f"The unit is {state}: it had {halves}."
        who = f"The {len(tested):,} units with enough failures to test"
        if len(tested) == 1:
            who = f"Only {tested.index[0]} has enough failures to test; it"
        return f"No unit is clearly getting worse. {who} had {halves}.{better}"

    def _worsening(self, history: FailureHistory, units: pd.Index, halves: str) -> str:
        top = units[0]
        fit = fit_power_law(history.select([top]))
        ages = history.ages[top]
        late = np.diff(ages)[ages[1:] > (history.start[top] + history.end[top]) / 2]
        bursts = len(late) > 2 and np.median(late) < 0.2 * late.mean()
        return (
            f"{top if self._fleet else 'The unit'} is getting worse: {halves} (β = {fit.beta:.1f}, "
            f"{self._range} {span(fit.interval('beta', self._level), '{:.1f}'.format)})."
            + (" The later ones came in bursts, which may pass." if bursts else "")
            + (f" Also worsening: {listing(units[1:], most=4)}." if len(units) > 1 else "")
        )

    def repairs(self) -> str:
        """Say how long the forced outages lasted."""
        outages = self._log.forced_outages
        hours = outages["hours"]
        if not hours.sum():
            return (
                "No failure that began in the window has any downtime, so there are no repair "
                "times and no forecast of availability."
            )
        longest = hours.nlargest(max(1, len(hours) // 10))
        which = "one" if len(longest) == 1 else f"{len(longest):,}"
        said = (
            f"The median forced outage lasted {number(hours.median())} h, and the mean was "
            f"{number(hours.mean())} h. The longest {which} of the {len(hours):,} made "
            f"{percent(longest.sum() / hours.sum(), 0)} of their downtime."
        )
        if len(hours) < _FEW:
            said = (
                f"The log's {plural(len(hours), 'failure')} took {listing(map(number, hours))} h: "
                "too little to tell a typical repair time."
            )
        still = " An outage still open counts with its hours so far."
        return said + (still if outages["open"].any() else "")

    def limits(
        self, trends: pd.DataFrame, subsystems: pd.DataFrame | None, screen: pd.DataFrame | None
    ) -> str:
        """List what those three tables leave open."""
        found = [
            *self._trend_limits(trends),
            *self._subsystem_limits(subsystems, screen),
            "the risk of a rare, long failure of a kind that the log has never seen",
        ]
        if len(found) > 1:
            found[-1] = "or " + found[-1]
        return f"The data cannot tell {'; '.join(found)}."

    def _trend_limits(self, trends: pd.DataFrame) -> Iterable[str]:
        tested = trends.index.difference(_with(trends, "too few failures"))
        # A unit that never ran has no row in the screen.
        if untested := [unit for unit in self._log.units if unit not in tested]:
            who = listing(untested) if len(untested) <= 3 else f"{len(untested):,} of the units"
            verb = "is" if len(untested) == 1 else "are"
            who = who if self._fleet else "the unit"
            yield f"whether {who} {verb} getting worse (too few failures)"
        if len(tested) and _with(trends, "worsening").empty and trends["failures"].max() < 20:
            yield f"whether a slow trend is hidden (under 20 failures{' a unit' * self._fleet})"


def with_halves(trends: pd.DataFrame, history: FailureHistory) -> pd.DataFrame:
    """Add each unit's failures in the `first_half` and `second_half` of its window, if missing."""
    if {"first_half", "second_half"} <= set(trends.columns):
        return trends
    early = [
        np.sum(history.ages[unit] <= (history.start[unit] + history.end[unit]) / 2)
        for unit in trends.index
    ]
    return trends.assign(first_half=early, second_half=trends["failures"] - early)


def worsening_first(trends: pd.DataFrame) -> pd.DataFrame:
    """Sort a table from `screen_trends` by the evidence that a unit is getting worse."""
    return trends.sort_values(["statistic", "failures"], ascending=False, kind="stable")


def _with(trends: pd.DataFrame, verdict: str) -> pd.Index:
    return trends.index[trends["trend"] == verdict]
