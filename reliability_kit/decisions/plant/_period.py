"""The log's last month, quarter or year, against what the record before it predicted."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ... import _checks
from ..._discrete import nbinom_ppf, nbinom_sf
from ..._errors import DataError
from ..._results import Result
from ..._units import HOUR
from ..._words import listing, spelt
from ...availability._rolling import end_is_assumed, whole_months
from ...records import OutageLog
from ...records.outages._log import UNSPECIFIED, is_kind, lacks_downtime, require_log
from ...records.table._zones import on_clock
from ...repairable._fleet_arrays import Array
from ...repairable.forecast._unit_rates import JEFFREYS
from ._exposure import AWAY, hours_between, wall_seconds
from ._period_ranges import Counts, hour_limits, length_chances, own_counts, shared_variation

_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_FEWEST_MONTHS = 3  # of record to predict from, as for the yearly forecast
_FEWEST_HOURS = 1400  # of a unit's own: about two of those months
_SHARES = {"plant": 0.3, "unit": 0.4, "cause": 0.3}  # of the false alarms allowed
_LOW = 0.2  # of the plant's share goes to the lower ends: good news is less pressing
_PREDICTED = [
    *("expected_failures", "failures_lower", "failures_upper"),
    *("expected_hours", "hours_lower", "hours_upper"),
]


@dataclass(frozen=True, repr=False, eq=False)
class PeriodReview(Result):
    """The period from `start` up to `end`, called `name`, beside what was predicted for it.

    `table` is indexed by `scope` ('plant', 'unit' or 'cause') and `name` ('' for the plant). It has
    `failures`, `expected_failures`, `failures_lower`, `failures_upper` and `failures_verdict`;
    `forced_hours`, `expected_hours`, `hours_lower`, `hours_upper` and `hours_verdict`; and
    `excess_hours` over those expected. A verdict is 'above', 'within' or 'below' the range, by the
    figure in whole hours, or '' where there is no range. `chiefly` names the cause behind most of
    a unit's figures, or the unit behind most of a cause's, if there is one.

    `outages` has the forced outages that
    reach into the period, with their `cause` and `hours_in_period`, the most first.
    """

    name: str
    start: pd.Timestamp
    end: pd.Timestamp
    level: float
    table: pd.DataFrame
    outages: pd.DataFrame
    notes: tuple[str, ...]

    @property
    def plant(self) -> pd.Series:
        """The row of `table` for all units together."""
        return self.table.iloc[0]

    @property
    def _above(self) -> pd.Series:
        return self.table.filter(like="verdict").eq("above").any(axis=1)

    @property
    def alarms(self) -> pd.DataFrame:
        """The rows of `table` that lie above a range, the most `excess_hours` first.

        Each piece of news stands once. A cause is left out if it and a unit that is listed are
        `chiefly` each other's, and the plant if another row has most of its excess.
        """
        above = self.table[self._above]
        chiefly = above["chiefly"].to_dict()
        told = [
            ("cause", cause)
            for (scope, unit), cause in chiefly.items()
            if scope == "unit" and chiefly.get(("cause", cause)) == unit
        ]
        timed = self.plant["hours_verdict"] == "above"
        excess = above["excess_hours"] if timed else above["failures"] - above["expected_failures"]
        if ("plant", "") in chiefly and (excess.iloc[1:] > excess.iloc[0] / 2).any():
            told.append(("plant", ""))
        above = above[~above.index.isin(told)]
        return above.sort_values(["excess_hours", "failures"], ascending=False)

    def _rows(self) -> Mapping[str, object]:
        return {
            "period": self.name,
            "failures": self.plant["failures"],
            "expected": self.plant["expected_failures"],
            "above their range": listing(name or scope for scope, name in self.alarms.index)
            or "none",
        }


def what_changed(log: OutageLog, period: str = "month", *, level: float = 0.9) -> PeriodReview:
    """Set the last whole 'month', 'quarter' (3 months) or 'year' (12) beside its prediction.

    The ranges of the plant, the units and the causes hold all together with a chance of `level` or
    more, so each is far wider than a range for one figure. Those of units and causes have only an
    upper end. Bare GADS codes go by system. Nothing is simulated.

    >>> from reliability_kit import read_outages
    >>> starts = [*pd.date_range("2023-01-15", periods=11, freq="30D")]
    >>> starts += [*pd.date_range("2023-12-02", periods=9, freq="3D")]
    >>> review = what_changed(read_outages(pd.DataFrame({"start": starts, "hours": 5})))
    >>> review.name, review.plant["failures_verdict"], review.plant["hours_verdict"]
    ('December 2023', 'above', 'within')
    """
    require_log(log)
    _checks.one_of("period", period, _MONTHS)
    level, width = _checks.fraction("level", level), _MONTHS[period]
    months, cut_short = whole_months(log)
    if len(months) < width:
        raise DataError(f"The log covers no whole {period}. Choose a shorter period.")
    # The months before the period, and then the period as one.
    bounds = months[: len(months) - width + 1].append(months[-1:] + 1).start_time
    zone = log.windows["start"].dt.tz
    start, end = on_clock(bounds[-2:], zone)
    outages, edges = _outages(log, start, end), wall_seconds(bounds)
    outages["month"] = np.searchsorted(edges, wall_seconds(outages["start"]), side="right") - 1
    hours = hours_between(log, edges, AWAY)
    now = outages[(outages["start"] >= start) | (outages["end"] > start)]
    table, notes = _observed(log, outages, now), [cut_short]

    fewest = max(width, _FEWEST_MONTHS)
    if (hours[:, :-1].sum(axis=0) > 0).sum() < fewest:
        notes.append(f"It takes {spelt(fewest)} months of record to predict a {period}.")
    else:
        table[_PREDICTED] = _predicted(log, table.index, outages, hours, (start, end), 1 - level)
        young = [("unit", u) for u in np.array(log.units)[hours[:, :-1].sum(1) < _FEWEST_HOURS]]
        table.loc[table.index.isin(young), _PREDICTED] = np.nan
    here = [("unit", u) for u in log.windows.query("start < @end and end > @start").index]
    table = table[table.index.isin(here) | ~table.index.isin(["unit"], "scope")]
    unjudged = table[table["expected_failures"].isna()].index.get_level_values("name")
    if 0 < len(unjudged) < len(table):
        notes.append(f"With too little record to be judged alone: {listing(unjudged)}.")
    if lacks_downtime(log):
        table = table.assign(**dict.fromkeys(["forced_hours", *_PREDICTED[3:]], np.nan))
    table = _judged(table)
    table["chiefly"] = _chiefly(table, now)
    shown = now.sort_values(
        ["hours_in_period", "start"], ascending=[False, True], ignore_index=True
    )
    shown = shown[["unit", "start", "end", "hours", "hours_in_period", "cause", "open"]]
    name = _name(months[-width:])
    return PeriodReview(name, start, end, level, table, shown, tuple(filter(None, notes)))


def _outages(log: OutageLog, start: pd.Timestamp, end: pd.Timestamp) -> pd.DataFrame:
    """Return the forced outages up to `end`, with what was known of their length at `start`."""
    events = log.events[is_kind(log, "forced") & (log.events["start"] < end)]
    cause = events["subsystem"]
    if "system" in events:
        cause = cause.mask(cause.str.isdecimal() & (events["system"] != ""), events["system"])
    inside = (events["end"].clip(start, end) - events["start"].clip(start, end)) / HOUR
    return events.assign(
        cause=cause.replace(UNSPECIFIED, ""),
        hours_in_period=inside,
        so_far=(events["end"].clip(upper=start) - events["start"]) / HOUR,
        carried=(events["start"] < start) & (events["end"] > start),
        new=events["failure"] & (events["start"] >= start),
    )


def _observed(log: OutageLog, outages: pd.DataFrame, now: pd.DataFrame) -> pd.DataFrame:
    """Return the period's figures. A lone unit or cause would only repeat the plant's."""
    sums = now[["new", "hours_in_period"]].set_axis(["failures", "forced_hours"], axis=1)
    parts = {"plant": sums.sum().to_frame("").T}
    for scope, names in (("unit", list(log.units)), ("cause", sorted(outages["cause"].unique()))):
        if len(names) > 1:
            parts[scope] = sums.groupby(now[scope]).sum().reindex(filter(None, names), fill_value=0)
    table = pd.concat(parts, names=["scope", "name"]).astype({"failures": int})
    return table.reindex(columns=[*table, *_PREDICTED])


def _predicted(
    log: OutageLog,
    index: pd.Index,
    outages: pd.DataFrame,
    hours: Array,
    period: tuple[pd.Timestamp, pd.Timestamp],
    allowed: float,
) -> Array:
    """Return the columns `_PREDICTED`, with the chance `allowed` of false alarms shared out."""
    length = (period[1] - period[0]) / HOUR
    past = outages[outages["failure"] & ~outages["new"] & (outages["month"] >= 0)]
    carried, before, ahead = outages[outages["carried"]], hours[:, :-1], hours[:, -1]
    lengths = (past["so_far"] * (1 + past["carried"])).to_numpy()

    def monthly(names: pd.Index, column: str) -> Array:
        seen = np.zeros((len(names) + 1, before.shape[1]))  # the last row takes the unnamed
        np.add.at(seen, (names.get_indexer(past[column]), past["month"]), 1)
        return seen[:-1]

    seen = monthly(log.windows.index, "unit")
    units = own_counts(seen, before, np.ones(len(before)))
    due, units = units.mean @ hours, units._replace(mean=units.mean * ahead)
    total, phi = max(due[-1], 1e-9), float(units.phi.mean())
    swing, yearly = shared_variation(seen.sum(axis=0), due[:-1], phi, round(length / 730))
    doubt = units.variation @ (units.mean / total) ** 2
    doubt = max(doubt, phi / (seen.sum() + JEFFREYS)) + yearly  # which a unit's drift includes
    counts = {"plant": Counts(*np.array([[total], [phi], [doubt]])), "unit": units}
    names = {
        scope: rows.droplevel(0) for scope, rows in index.groupby(index.get_level_values(0)).items()
    }
    if "cause" in names:
        # A cause is exposed as the fleet is: in hours of the fleet at its average size.
        exposed = due * before.max(axis=0).sum() / due[:-1].sum()
        seen = monthly(names["cause"], "cause")
        counts["cause"] = own_counts(seen, np.tile(exposed[:-1], (len(seen), 1)), exposed[-1])

    # A window that ends with the last failure's month always has a failure in its last period.
    if end_is_assumed(log) and log.events["start"].max() == outages["start"].max():
        allowed *= nbinom_sf(0, *counts["plant"].shape()).item()
    allowed /= sum(_SHARES[scope] for scope in names) * (1 if lacks_downtime(log) else 2)
    found = []
    for scope in filter(names.__contains__, _SHARES):
        own, rows = counts[scope], names[scope]
        own = own._replace(variation=own.variation + swing)
        tail = np.full(len(rows), allowed * _SHARES[scope] / len(rows))
        if scope == "cause":
            # A new cause is listed only because it failed.
            tail *= np.where(seen.any(axis=1), 1, nbinom_sf(0, *own.shape()))
        low = _LOW * (scope == "plant")
        chances = np.array([low * tail, 1 - (1 - low) * np.maximum(tail, 1e-6)])
        limits = nbinom_ppf(chances, *own.shape()).clip([[0], [1]])
        row, still = (
            rows.get_indexer(some[scope]) if scope != "plant" else np.zeros(len(some), int)
            for some in (past, carried)
        )
        mix = length_chances(lengths[row >= 0], row[row >= 0], len(rows))
        running = still[still >= 0], carried["so_far"].to_numpy()[still >= 0]
        mean, (lower, upper) = hour_limits(own, mix, running, length, chances)
        most = length * (1 if scope == "unit" else max((ahead > 0).sum() + len(carried), 1))
        most = min(most, length * len(log.units))
        ends = np.floor(lower * bool(low)), np.ceil(upper.clip(max=most))
        found.append(np.column_stack([own.mean, *limits, mean.clip(max=most), *ends]))
    return np.concatenate(found)


def _judged(table: pd.DataFrame) -> pd.DataFrame:
    columns: dict[str, object] = {}
    for name, seen in (("failures", "failures"), ("hours", "forced_hours")):
        value, lower, upper = table[seen].round(), table[f"{name}_lower"], table[f"{name}_upper"]
        sides = [value > upper, value < lower, upper.notna()]
        columns |= dict(table[[seen, f"expected_{name}", lower.name, upper.name]].items())
        columns[f"{name}_verdict"] = np.select(sides, ["above", "below", "within"], "")
    excess = (table["forced_hours"] - table["expected_hours"]).clip(lower=0)
    return pd.DataFrame(columns).assign(excess_hours=excess)


def _chiefly(table: pd.DataFrame, now: pd.DataFrame) -> pd.Series:
    """Go by failures where those are out of range, and else by hours."""
    found = dict.fromkeys(table.index, "")
    by_count = set(table.index[table["failures_verdict"] == "above"])
    sums = now.groupby(["unit", "cause"])[["new", "hours_in_period"]].sum()
    for scope, other in (("unit", "cause"), ("cause", "unit")):
        most = sums > sums.groupby(scope).transform("sum") / 2
        for row in most.reset_index().to_dict("records"):
            if row["new" if (scope, row[scope]) in by_count else "hours_in_period"]:
                found[scope, row[scope]] = row[other]
    return pd.Series([found[key] for key in table.index], table.index)


def _name(months: pd.PeriodIndex) -> str:
    first, last = months[0].start_time, months[-1].start_time
    if first.year != last.year:
        return f"{first:%B %Y} to {last:%B %Y}"
    return {1: f"{last:%B %Y}", 12: f"{last:%Y}"}.get(len(months), f"{first:%B} to {last:%B %Y}")
