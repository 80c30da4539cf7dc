"""Where the forced downtime comes from: units and subsystems, worst first."""

import numpy as np
import pandas as pd
from scipy import special

from ... import _checks
from ..._discrete import betabinom_sf, binom_sf, false_discovery_control
from ..._errors import DataError
from ..._quantiles import central, tails
from ..._units import YEAR
from ..._words import plural, rough
from ...availability import performance_indices
from ...records import FailureHistory, OutageLog
from ...records.outages._log import is_kind, once
from ...records.outages._systems import causes_of
from ...repairable._fleet_arrays import Array, flatten
from ...repairable._spells import SHORTEST_DAYS

ONE_OUTAGE = 0.5  # of a total: beyond this it tells of one event, not of a habit
TIED = 0.95  # of the most hours, from which another unit or cause is level with it
_PARTS = 5  # of each unit's record, between which the scatter of its counts is measured
_STRADDLING = 1.5
_DRAWS = 4000
_STRIKING = 3  # times the others' rate: a unit that is not named even so is owed a reason
_FEW = 5  # failures, below which no rate is well known
_STEPS = 200  # quantiles over which the chance of being the worst is averaged


def rank_units(
    log: OutageLog, *, level: float = 0.9, false_discovery_rate: float = 0.05
) -> pd.DataFrame:
    """Rank the units by forced hours a year, and say which fail more often than chance explains.

    A row a unit: `failures`, `forced_hours`, `forced_hours_a_year` with the `lower` and `upper`
    bounds of its long-run value, `rate` (failures in 1,000 service hours), and `q_value` and
    `fails_more` from a test of that rate against the other units'. `times_others` is the ratio of
    the two, and `reason` says why a unit with thrice their rate or more is not named.
    `longest_share` is the part of its forced hours that one outage made, and `recent_hours` those
    of the log's last year, or of its second half if it covers under two.
    `.attrs["chance_first"]` is the chance that the first row's long-run value is the largest. A
    unit with under 90 days on record, among older ones, is placed by its hours so far.

    The bounds are Fay and Feuer's gamma bounds on a weighted count (Statistics in Medicine 16,
    1997). The test is binomial, or beta-binomial with the scatter that clustering adds within
    units, and Benjamini and Hochberg's rule holds its false discovery rate.
    """
    tail, _ = tails(level)
    allowed = _checks.fraction("false_discovery_rate", false_discovery_rate)
    indices = once(log, performance_indices)
    served = indices["SH"] > 0
    scatter = _scatter(log.failures("service")) if served.any() else 1.0
    forced = log.events[is_kind(log, "forced")]
    total, variance, extra = _totals(forced, indices.index, scatter)
    lower = np.where(total > 0, _quantile(total, variance, tail), 0.0)
    upper = _quantile(total + extra, variance + extra**2, 1 - tail) if total.any() else np.inf
    a_year = YEAR / indices["PH"]
    table = pd.DataFrame(
        {
            "failures": indices["failures"],
            "forced_hours": indices["FOH"],
            "forced_hours_a_year": indices["FOH"] * a_year,
            "lower": lower * a_year,
            "upper": np.minimum(upper * a_year, YEAR),
            "rate": 1000 * indices["failures"] / indices["SH"].where(served),
            "q_value": 1.0,
        }
    )
    if served.sum() > 1:
        chance = _chance_of_so_many(
            indices.loc[served, "failures"], indices.loc[served, "SH"], scatter
        )
        table.loc[served, "q_value"] = false_discovery_control(chance)
    table["fails_more"] = table["q_value"] <= allowed
    counts, hours = indices["failures"], indices["SH"]
    others = 1000 * (counts.sum() - counts) / (hours.sum() - hours)
    table["times_others"] = table["rate"] / others
    striking = (table["times_others"] >= _STRIKING) | (~served & (counts > 0))
    table["reason"] = ""
    for unit in table.index[striking & ~table["fails_more"]]:
        table.loc[unit, "reason"] = _why_not(unit, counts, hours, allowed)
    table["longest_share"] = forced.groupby("unit")["hours"].max() / indices["FOH"]
    since = forced["end"] - forced["start"].clip(lower=recent_start(log))
    recent = (since / pd.Timedelta(hours=1)).clip(lower=0).groupby(forced["unit"]).sum()
    table["recent_hours"] = recent.reindex(table.index, fill_value=0.0)
    # A few weeks' hours, scaled up to a year, would put a new unit first.
    young = indices["PH"] < 24 * SHORTEST_DAYS
    a_year = a_year.where(~young | young.all(), 1.0)
    order = pd.DataFrame({"hours": indices["FOH"] * a_year, "failures": counts})
    table = table.loc[order.sort_values(list(order), ascending=False, kind="stable").index]
    # Halfway between the bounds' two gamma variables, as Jeffreys' prior lies for a count.
    scale = a_year.to_numpy()
    table.attrs["chance_first"] = _chance_first(
        indices.index.get_loc(table.index[0]),
        (total + extra / 2) * scale,
        (variance + extra**2 / 2) * scale**2,
    )
    return table


def recent_start(log: OutageLog) -> pd.Timestamp:
    """Return when the log's last year begins, or its second half if that is later."""
    first, last = log.windows["start"].min(), log.windows["end"].max()
    return max(last - pd.DateOffset(years=1), first + (last - first) / 2)


def rank_subsystems(
    log: OutageLog, *, by: str = "subsystem", level: float = 0.9, seed: int = 0
) -> pd.DataFrame:
    """Rank the subsystems, or causes, by the forced hours of their failures.

    The cause codes of a GADS log can also be ranked `by` 'system' or 'part'.

    A row a subsystem: `failures`, `forced_hours`, their `share` with its `lower` and `upper`
    bounds, and `chance_first`, the chance that its long-run share is the largest. Each total is
    taken as a gamma variable with the mean and variance of a compound Poisson sum, after adding
    half a typical long outage for those that so short a record has not seen.
    """
    level = _checks.fraction("level", level)
    hours, name = log.forced_outages["hours"], causes_of(log, by)
    if not hours.sum():
        raise DataError("The failures in the log have no downtime to rank subsystems by.")
    table = hours.groupby(name).agg(failures="size", forced_hours="sum")
    table["share"] = table["forced_hours"] / hours.sum()
    long = (hours**2).sum() / hours.sum()
    # Neither hundreds of cause codes nor copies of one huge outage must outweigh the log.
    unseen = 0.5 * min(1.0, np.clip(hours.sum() / long, 2, 10) / len(table))
    mean = table["forced_hours"] + unseen * long
    variance = (hours**2).groupby(name).sum() + unseen * long**2
    rng = np.random.default_rng(_checks.whole("seed", seed, minimum=0))
    draws = rng.gamma(mean**2 / variance, variance / mean, (_DRAWS, len(table)))
    lower, upper = central(draws / draws.sum(axis=1, keepdims=True), level)
    table["lower"], table["upper"] = (
        np.minimum(lower, table["share"]),
        np.maximum(upper, table["share"]),
    )
    table["chance_first"] = np.bincount(draws.argmax(axis=1), minlength=len(table)) / _DRAWS
    return table.sort_values("forced_hours", ascending=False, kind="stable")


def _scatter(history: FailureHistory) -> float:
    """Return a cautious variance-to-mean ratio of counts within units, at least 1."""
    counts = flatten(history).binned(_PARTS)
    # Weighted by the count less one, since a lone failure says nothing about clustering.
    totals = counts.sum(axis=1)
    weights = np.maximum(totals - 1, 0)
    if not weights.sum():
        return 1.0
    # About a straight line, or a unit that worsens would hide behind the scatter it makes.
    steps = np.arange(_PARTS) - (_PARTS - 1) / 2
    squares = _PARTS * counts.var(axis=1) - (counts @ steps) ** 2 / (steps @ steps)
    ratios = squares / (_PARTS - 2) * _PARTS / np.maximum(totals, 1)
    # One standard error up: in a small fleet, most false alarms come from a chance low estimate.
    margin = 1 + np.sqrt(2 / ((_PARTS - 2) * np.count_nonzero(weights)))
    return max(1.0, float(np.average(ratios, weights=weights) * margin))


def _chance_of_so_many(counts: pd.Series, hours: pd.Series, scatter: float) -> Array:
    """Return the chance that each unit gets at least its count of the total, if all are alike."""
    total, share = counts.sum(), hours / hours.sum()
    if scatter < 1.001:
        return np.asarray(binom_sf(counts - 1, total, share))
    # Negative binomial counts, given their sum. Long bursts straddle the parts between which the
    # scatter was measured, so over the whole window its excess is taken as half as large again.
    size = total / (_STRADDLING * (scatter - 1))
    own = zip(counts, size * share, size * (1 - share), strict=True)
    return np.array([betabinom_sf(count - 1, total, a, b) for count, a, b in own])


def _why_not(unit: str, counts: pd.Series, hours: pd.Series, allowed: float) -> str:
    """Say why a high rate is no proof that a unit fails more often."""
    if not hours[unit]:
        return "no service hours"
    if counts[unit] < _FEW or hours[unit] < hours.median() / _STRIKING:
        return f"only {plural(counts[unit], 'failure')} in {rough(hours[unit])} service hours"
    if _chance_of_so_many(counts, hours, 1.0)[counts.index.get_loc(unit)] * len(counts) <= allowed:
        return "failures come in bursts here"
    return f"within luck among {len(counts):,} units"


def _chance_first(first: int, mean: Array, variance: Array) -> float:
    """Return the chance that the gamma variable at `first` exceeds all the others."""
    if not mean.all():
        return 0.0
    values = _quantile(mean[first], variance[first], (np.arange(_STEPS) + 0.5) / _STEPS)
    below = special.gammainc(mean**2 / variance, values[:, None] * mean / variance)
    return float(np.delete(below, first, axis=1).prod(axis=1).mean())


def _quantile(mean: Array, variance: Array, probability: float | Array) -> Array:
    mean, variance = np.maximum(mean, 1e-9), np.maximum(variance, 1e-18)
    return np.asarray(special.gammaincinv(mean**2 / variance, probability) * variance / mean)


def _totals(forced: pd.DataFrame, units: pd.Index, scatter: float) -> tuple[Array, Array, Array]:
    """Return each unit's forced hours, their variance, and a long outage that it may yet have."""
    hours = forced["hours"]
    if not hours.sum():
        return np.zeros(len(units)), np.zeros(len(units)), np.zeros(len(units))
    by_unit = hours.groupby(forced["unit"])
    total, count, longest, squares = (
        part.reindex(units, fill_value=0).to_numpy()
        for part in (
            by_unit.sum(),
            by_unit.size(),
            by_unit.max(),
            (hours**2).groupby(forced["unit"]).sum(),
        )
    )
    # A unit's few outages seldom include its long ones, so they vary at least as the fleet's do.
    own_mean = by_unit.transform("mean")
    spread = float(((hours / own_mean.where(own_mean > 0, 1)) ** 2).mean())
    even = total**2 / np.maximum(count, 1)
    repeats = 1 - 1 / np.maximum(count, 1)  # a lone outage is neither a sample nor a cluster
    variance = np.maximum(squares, even * (1 + (spread - 1) * repeats))
    variance += (scatter - 1) * even * repeats
    # The upper bound allows for one more long outage: the unit's longest, or one like the fleet's.
    return total, variance, np.maximum(longest, spread * hours.mean())
