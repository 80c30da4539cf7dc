"""What to do first: each clear finding, with the outages that are at stake in it."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._cautions import Finding
from ..._units import HOUR, YEAR
from ..._words import listing, number, plural
from ...records.outages._cause_codes import UNLISTED
from ...records.outages._log import UNSPECIFIED, is_kind, lacks_downtime, unit_sites, window_lengths
from ...records.outages._systems import causes_of, with_meaning
from ._cause_findings import CauseFindings
from ._coincidence import CLEAR, Coincidence
from ._doubts import OF_CAUSES, OF_TRENDS, OF_UNITS
from ._period import PeriodReview
from ._ranking import ONE_OUTAGE, rank_subsystems
from ._repeat_failures import RepeatFailures
from ._together import shared_outages

MOST_ACTIONS = 3
_WORTH = 0.1  # of the forced hours: a cause or an outage with less is no priority by its size alone
_HABIT = 2  # failures that a cause needs besides its longest
_SAME = 0.6  # of the larger's hours: two actions that share more are one
_LONG_OUT = 168  # hours: a unit that is still down after a week needs a decision
_LONG = 48  # hours: a shorter outage is everyday work, however much of a quiet year it makes
_CHIEF = 1 / 3  # of a cause's hours, from which one unit is worth naming
_OF_HABITS = set(OF_CAUSES) - {"one outage"}  # which they leave out
_UNNAMED = ("", UNSPECIFIED, UNLISTED)


class Action(NamedTuple):
    """What to do, and the forced `hours` and `failures` at stake `when`, such as 'a year'.

    `outages` has the unit, start and hours of those behind it.
    """

    text: Finding
    hours: float
    failures: float
    when: str
    outages: pd.DataFrame


def first_actions(found: Iterable[Action], per_hour: float, per_failure: float) -> list[Action]:
    """Return the three with most at stake, passing over one that only restates another."""
    chosen: list[Action] = []
    for action in sorted(found, key=lambda a: -(per_hour * a.hours + per_failure * a.failures)):
        if len(chosen) < MOST_ACTIONS and not any(_same(action.outages, c.outages) for c in chosen):
            chosen.append(action)
    return chosen


def _same(*outages: pd.DataFrame) -> bool:
    one, other = (rows.set_index(["unit", "start"])["hours"] for rows in outages)
    if not (one.any() and other.any()):
        one, other = one + 1, other + 1  # a log without downtime goes by its failures
    return bool(one[one.index.isin(other.index)].sum() > _SAME * max(one.sum(), other.sum()))


class Actions(CauseFindings):
    """The things that one log gives reason to do. Units that have left it are passed over."""

    def of_outages(self) -> Iterator[Action]:
        """Point to a unit that is still down, and to one outage that made much of the last year."""
        log = self._own
        end, forced = log.windows["end"].max(), log.events[is_kind(log, "forced")]
        lately = (forced["end"] - forced["start"].clip(end - YEAR * HOUR)) / HOUR
        rows = forced.assign(hours=lately)[lately > 0].sort_values("hours", ascending=False)
        down = rows["open"] & (rows["hours"] > _LONG_OUT)
        if len(own := rows[down]):
            first = own.iloc[0]
            since = "since" if first["failure"] else "since before"
            text = f"Get {self._unit(first['unit'])} back, or decide its future: it has been down "
            text += f"{since} {first['start']:%Y-%m-%d}"
            text += f". Also still down: {listing(own['unit'][1:], 2)}" * (len(own) > 1)
            yield self._once(Finding(f"{text}.", OF_UNITS, own["unit"]), own, "in the last year")
        if len(own := rows[~down & rows["failure"]][:1]):
            first = own.iloc[0]
            if first["hours"] > max(_LONG, 2 * _WORTH * rows["hours"].sum()):
                cause = first["subsystem"] not in _UNNAMED and with_meaning(log, first["subsystem"])
                text = (
                    f"Find the root cause of {self._unit(first['unit'])}'s outage of "
                    f"{first['start']:%Y-%m-%d}{f' ({cause})' if cause else ''}, if not yet done."
                )
                yield self._once(Finding(text, OF_CAUSES, own["unit"]), own, "in that outage")

    def of_causes(self, subsystems: pd.DataFrame | None) -> Iterator[Action]:
        """Point to the causes within control that keep costing; by count if there are no hours."""
        own = self._own
        if not own.subsystems or own.forced_outages.empty:
            return
        ranked = self._to_work_on(subsystems)
        if ranked is not None and ranked.index.name == "system":  # too wide to act on
            ranked = rank_subsystems(own, by="part", level=self._level, seed=self._seed)
        by = "subsystem" if ranked is None else ranked.index.name or "subsystem"
        rows = own.forced_outages.assign(cause=causes_of(own, by))
        size = rows["hours"] if rows["hours"].any() else rows["hours"] + 1
        shares = (
            size.groupby(rows["cause"]).sum().drop(list(_UNNAMED), errors="ignore") / size.sum()
        )
        for cause in shares.index[shares >= _WORTH] if len(shares) > 1 else ():
            its = rows[rows["cause"] == cause]
            if len(habit := _habit(its)) < _HABIT:
                continue
            name, verb = with_meaning(own, cause), "Look at"
            if ranked is not None:
                name = self._in_words(ranked, ranked.loc[cause])
                verb = "Work on" if ranked.loc[cause, "chance_first"] >= self._level else verb
            where = _chief(habit, habit["unit"], _CHIEF) * self._fleet
            detail = f": {plural(len(habit), 'failure')}"
            detail += " besides one long one" * (len(habit) < len(its))
            detail += f", the most{' hours' * bool(habit['hours'].any())} on {where}" * bool(where)
            yield self._yearly(Finding(f"{verb} {name}{detail}.", _OF_HABITS), habit)

    def of_units(self, ranking: pd.DataFrame, trends: pd.DataFrame) -> Iterator[Action]:
        """Point to a unit that is getting worse, or that fails more often than the others."""
        rows = self._own.forced_outages
        worse = trends.index[(trends["trend"] == "worsening") & (trends["reason"] == "")]
        often = ranking.index[ranking["fails_more"]].difference(worse)
        for units, what, kinds in (
            (worse, "is getting worse", OF_TRENDS),
            (often, "fails more often than the others", OF_UNITS),
        ):
            for unit, all_own in rows[rows["unit"].isin(units)].groupby("unit"):
                own = _habit(all_own)
                named = own[~own["subsystem"].isin(_UNNAMED)]
                cause = len(self._log.subsystems) > 1 and _chief(named, named["subsystem"])
                start = f", starting with {with_meaning(self._log, cause)}" if cause else ""
                text = f"Find out why {self._unit(str(unit))} {what}{start}."
                yield self._yearly(Finding(text, kinds, [str(unit)]), own)

    def of_change(self, change: PeriodReview | None) -> Iterator[Action]:
        """Point to what was most out of range in the last period."""
        if change is None or change.alarms.empty:
            return
        named = change.alarms.query("scope != 'plant'")
        (scope, name), rows = (named if len(named) else change.alarms).index[0], change.outages
        rows = rows if scope == "plant" else rows[rows[scope] == name]
        where = {"plant": "", "unit": f" on {name}", "cause": f" with {name}"}[scope]
        rows = rows.assign(hours=rows["hours_in_period"], failure=rows["start"] >= change.start)
        text = Finding(f"Find out what went wrong{where} in {change.name}.", OF_TRENDS)
        yield self._once(text, rows, "in that period")

    def of_repeats(self, repeats: RepeatFailures | None) -> Iterator[Action]:
        """Point to repairs that do not hold."""
        if repeats is None or repeats.alarms.empty or repeats._may_be_idle_spells:
            return
        named = repeats.alarms.query("scope != 'plant'")
        causes = named[named.index.isin(["cause"], "scope")]
        scope, name = next(some for some in (causes, named, repeats.alarms) if len(some)).index[0]
        rows = repeats.outages if scope == "plant" else repeats.outages.query(f"{scope} == @name")
        where = {
            "plant": "",
            "unit": f" on {name}",
            "cause": f" of {with_meaning(self._log, name)}",
        }
        text = f"Check repairs{where[scope]} before the return to service: they often do not hold."
        yield self._yearly(Finding(text, ["repeats"]), self._present(rows))

    def of_together(self, together: Coincidence | None) -> Iterator[Action]:
        """Point to what units share, where they clearly fail together."""
        if together is not None and together.p_value < CLEAR and not together.notes:
            rows = self._log.forced_outages[shared_outages(self._log, together.within) >= 0]
            real = 1 - together.expected / together.observed
            sites = rows["hours"].groupby(rows["unit"].map(unit_sites(self._log))).sum()
            where = listing(filter(None, sites.filter(together._sure_sites).nlargest(2).index))
            text = "Find what units share when they fail together, such as fuel, air or the grid"
            text += f"; first at {where}." if where else "."
            action = self._yearly(Finding(text), self._present(rows))
            yield action._replace(hours=real * action.hours, failures=real * action.failures)

    def of_wear(self, screen: pd.DataFrame | None) -> Iterator[Action]:
        """Point to the parts that wear out."""
        rows = self._own.forced_outages
        for name in () if screen is None else screen.index[screen["verdict"] == "could pay"]:
            text = (
                f"Study renewing {with_meaning(self._log, name)} before it fails: it seems to wear "
                "out (notebook 05)."
            )
            yield self._yearly(Finding(text), _habit(rows[rows["subsystem"] == name]))

    def of_record(self) -> list[Finding]:
        """Say what the log itself needs, for where nothing weightier is known."""
        failed, found = self._log.forced_outages, []
        if lacks_downtime(self._log):
            found.append("Record when each outage ends: without that, nothing ranks by hours lost.")
        if (unnamed := failed["subsystem"].isin(_UNNAMED).sum()) > len(failed) / 2:
            found.append(
                f"Record a cause for each failure: {number(unnamed)} of "
                f"{plural(len(failed), 'failure')} have none, so the log cannot say what to mend."
            )
        return [Finding(text) for text in found]

    @cached_property
    def _years(self) -> pd.Series:
        return window_lengths(self._log) / (YEAR * HOUR)

    def _unit(self, name: str) -> str:
        return name if self._fleet else "the unit"

    def _present(self, rows: pd.DataFrame) -> pd.DataFrame:
        return rows[rows["unit"].isin(self._own.units)]

    def _once(self, text: Finding, rows: pd.DataFrame, when: str) -> Action:
        return Action(text, rows["hours"].sum(), rows["failure"].sum(), when, rows)

    def _yearly(self, text: Finding, rows: pd.DataFrame) -> Action:
        """Average over each unit's years on record; a shorter record is not scaled up."""
        years = self._years
        share = 1 / np.maximum(years.to_numpy()[years.index.get_indexer(rows["unit"])], 1)
        when = "a year" if years.max() > 0.98 else "so far"
        return Action(text, rows["hours"] @ share, share.sum(), when, rows)


def _habit(rows: pd.DataFrame) -> pd.DataFrame:
    """Leave out an outage that outweighs all the rest: it tells of one event."""
    return rows[rows["hours"] <= ONE_OUTAGE * rows["hours"].sum()]


def _chief(rows: pd.DataFrame, names: pd.Series, share: float = 0) -> str:
    """Return the name with the most hours, or else failures, if it has over that share."""
    sizes = (rows["hours"] + (not rows["hours"].any())).groupby(names).sum()
    return str(sizes.idxmax()) if len(sizes) and sizes.max() > share * sizes.sum() else ""
