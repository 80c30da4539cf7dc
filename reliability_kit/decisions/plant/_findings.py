"""The plant report's results in plain sentences, true for one unit or a fleet, however thin."""

from collections.abc import Iterable
from functools import cached_property

import pandas as pd

from ..._cautions import Finding
from ..._words import listing, number, percent, plural
from ...availability import performance_indices
from ...records import FailureHistory
from ...records.outages._log import first_and_last, lacks_downtime, once
from ...repairable._trend import WITHHELD
from ._doubts import OF_TOTALS
from ._forecast_findings import ForecastFindings
from ._trend_findings import trend_finding, with_verdict
from ._unit_findings import unit_finding

_FEW = 5  # outages, below which a median and a longest tenth say nothing


class PlantFindings(ForecastFindings):
    """Words for the results of one outage log, whose ranges were made at `level`, with `seed`.

    Each method takes the results it speaks of, and returns '' if there is nothing to say.
    """

    @cached_property
    def _totals(self) -> pd.Series:
        return once(self._log, performance_indices).sum()

    def overview(self) -> str:
        """Say what the log holds."""
        windows, totals = self._log.windows, self._totals
        first, last = first_and_last(self._log)
        differ = " (the window differs by unit)" if windows.nunique().max() > 1 else ""
        carried = ", from an earlier failure" if totals["FOH"] and not totals["failures"] else ""
        had = (
            f"From {first:%Y-%m-%d} to {last:%Y-%m-%d}{differ}, "
            f"{plural(len(windows), 'unit') if self._fleet else 'the unit'} had "
            f"{plural(totals['failures'], 'failure')}"
        )
        if lacks_downtime(self._log):
            said = f"{had}. The log gives no downtime, so availability is unknown."
            return Finding(said, OF_TOTALS)
        return Finding(
            f"{had} and {plural(totals['FOH'], 'forced hour')}{carried}. Availability was "
            f"{percent(totals['AH'] / totals['PH'])}.",
            OF_TOTALS,
        )

    def worst_units(self, ranking: pd.DataFrame) -> str:
        """Name the top of a table from `rank_units`, if its lead is more than luck."""
        return unit_finding(self._log, ranking, self._range)

    def trend(self, history: FailureHistory, trends: pd.DataFrame) -> str:
        """Sum up the table that `screen_trends` made of `history`."""
        return trend_finding(self._log, history, trends)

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
        trend, causes = [*self._trend_limits(trends)], [*self._subsystem_limits(subsystems, screen)]
        found = [
            *trend,
            *causes,
            "the risk of a rare, long failure of a kind that the log has never seen",
        ]
        brief = [*trend[:1], *causes[-1:], "the risk of a rare, long failure"]
        return Finding(_cannot_tell(found), brief=_cannot_tell(brief))

    def _trend_limits(self, trends: pd.DataFrame) -> Iterable[str]:
        tested = trends.index.difference(with_verdict(trends, "too few failures", WITHHELD).index)
        # A unit that never ran has no row in the screen.
        withheld = with_verdict(trends, WITHHELD).index
        if untested := [unit for unit in self._log.units if unit not in tested]:
            who = listing(untested) if len(untested) <= 3 else f"{len(untested):,} of the units"
            verb = "is" if len(untested) == 1 else "are"
            who = who if self._fleet else "the unit"
            why = " (too few failures)" * withheld.empty
            yield f"whether {who} {verb} getting worse{why}"
        steady = with_verdict(trends, "worsening").empty
        if len(tested) and steady and trends.loc[tested, "failures"].max() < 20:
            yield f"whether a slow trend is hidden (under 20 failures{' a unit' * self._fleet})"


def _cannot_tell(parts: list[str]) -> str:
    listed = filter(None, ["; ".join(parts[:-1]), parts[-1]])
    return f"The data cannot tell {'; or '.join(listed)}."
