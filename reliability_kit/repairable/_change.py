"""Did the failure rate change at some age, say at an overhaul?"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from .. import _checks
from .._errors import DataError
from .._results import SIGNIFICANT, Interval, Result
from .._words import as_set, number, p_words, span
from ..records import FailureHistory
from ._assumptions import greenwood_dispersion
from ._fleet_arrays import Array, Flat, flatten, require

_EDGE = 0.05  # the search leaves this share of the hours at either end
_NULL_RUNS, _LARGEST_NULL = 1999, 400


@dataclass(frozen=True, repr=False)
class RateChange(Result):
    """One constant rate up to `age` and another after it. Pairs are (before, after)."""

    age: float
    failures: tuple[int, int]
    hours: tuple[float, float]
    p_value: float
    searched: bool
    dispersion: float
    notes: tuple[str, ...]

    @property
    def rates(self) -> tuple[float, float]:
        """Failures per hour of one unit, before and after."""
        return self.failures[0] / self.hours[0], self.failures[1] / self.hours[1]

    def ratio_interval(self, level: float = 0.9) -> Interval:
        """Return bounds for the later rate over the earlier, from the binomial split of the count.

        Without failures before the change there is no upper bound, and `upper` is infinite.
        """
        if self.searched:
            raise DataError(
                "An age picked for its contrast overstates the ratio, so it has no fair bounds. "
                "Give the age of a known event."
            )
        tail = (1 - _checks.fraction("level", level)) / 2
        before, after = (count / self.dispersion for count in self.failures)

        def odds(a: float, b: float) -> float:
            share = float(special.betaincinv(a, b + 1, tail)) if a else 0.0
            return share / (1 - share)

        factor, inverse = self.hours[0] / self.hours[1], odds(before, after)
        method = "exact" if self.dispersion == 1 else "widened for clustering"
        note = "With few failures these bounds hold more often than their level says."
        upper = factor / inverse if inverse else np.inf
        return Interval(factor * odds(after, before), upper, level, method, (note,))

    def summary(self, level: float = 0.9) -> str:
        """Say in plain words what changed, and whether chance could explain it."""
        before, after = (number(1000 * rate) for rate in self.rates)
        rates = f"from {before} to {after} failures per 1,000 h"
        verdict = (
            "more than chance would explain"
            if self.p_value < SIGNIFICANT
            else "chance could explain that"
        )
        if self.searched:
            return (
                f"The sharpest change of rate is at {number(self.age)} h, {rates}: {verdict} "
                f"({p_words(self.p_value)}, allowing for the search)."
            )
        return (
            f"At {number(self.age)} h the rate went {rates}: {verdict} ({p_words(self.p_value)}). "
            f"The later rate is {span(self.ratio_interval(level), lambda x: number(x, 2))} times "
            f"the earlier ({as_set(level)} range)."
        )

    def _rows(self) -> Mapping[str, object]:
        before, after = self.rates
        return {
            "age": self.age,
            "rate before": before,
            "rate after": after,
            "p-value": self.p_value,
        }


def fit_rate_change(
    history: FailureHistory, age: float | None = None, *, seed: int = 0
) -> RateChange:
    """Compare the failure rate before and after `age`, or find the age of the sharpest change.

    At a known age, the count after it is binomial given the total, and the p-value is mid-p.
    Otherwise the likelihood ratio is maximised over the middle 90% of the hours, and the p-value
    comes from making the same search in simulated records that have no change, and in records
    with the observed gaps shuffled; the larger is reported, which allows for clusters.

    >>> history = FailureHistory([100, 150, 300, 420, 500, 640, 700, 950, 3000], end=4000)
    >>> fit_rate_change(history, age=1000).failures
    (8, 1)
    """
    flat = flatten(history)
    inner = flat.interior()
    ages = np.sort(inner.ages)
    require(len(ages), 4 if age is None else 1, "A test for a change of rate")
    shares = _hours_by(flat, ages) / history.exposure
    if age is None:
        index, before, p_value = _search(shares, _checks.whole("seed", seed, minimum=0))
        at = float(ages[index])
    else:
        at = _checks.positive("age", age)
        before = int((ages <= at).sum())
    hours = float(_hours_by(flat, np.array([at]))[0])
    share = hours / history.exposure
    if not 1e-9 < share < 1 - 1e-9:
        raise DataError(
            f"The age {at:g} must lie inside the record, which runs from {flat.start.min():g} "
            f"to {flat.end.max():g}."
        )
    dispersion = _dispersion(shares, before, share)
    if age is not None:
        p_value = _mid_p(before / dispersion, (len(ages) - before) / dispersion, share)
    return RateChange(
        at,
        (before, len(ages) - before),
        (hours, history.exposure - hours),
        p_value,
        age is None,
        dispersion,
        _notes(flat, dispersion, age is None),
    )


def _hours_by(flat: Flat, ages: Array) -> Array:
    """Return the hours that the fleet was watched at ages up to each of `ages`."""
    knots = np.concatenate([flat.start, flat.end])
    order = np.argsort(knots, kind="stable")
    watched = np.cumsum(np.repeat([1, -1], len(flat.end))[order])[:-1]
    return np.interp(ages, knots[order], np.append(0, np.cumsum(watched * np.diff(knots[order]))))


def _contrasts(shares: Array) -> Array:
    """Return the log-likelihood ratio of a change just before, and just after, each failure."""
    n = shares.shape[-1]
    before = np.arange(n) + np.array([[0], [1]])
    own = special.xlogy(before, before / n) + special.xlogy(n - before, 1 - before / n)
    inner = np.clip(shares, _EDGE, 1 - _EDGE)[..., None, :]
    ratio = own - before * np.log(inner) - (n - before) * np.log1p(-inner)
    return np.where(inner == shares[..., None, :], ratio, 0.0)


def _search(shares: Array, seed: int) -> tuple[int, int, float]:
    """Return the failure at the best change, the failures before the change, and the p-value."""
    contrasts = _contrasts(shares)
    if not contrasts.any():
        raise DataError(
            "No failure falls in the middle 90% of the record, so there is no age to try. "
            "Give the age of the change."
        )
    side, index = np.unravel_index(contrasts.argmax(), contrasts.shape)
    # A long record is thinned to every k-th failure, which keeps its shape and its clusters.
    step = -(-len(shares) // _LARGEST_NULL)
    kept = shares[step - 1 :: step]
    rng = np.random.default_rng(seed)
    gaps = np.diff(kept, prepend=0, append=1)
    size = (_NULL_RUNS, len(gaps))
    nulls = [rng.permuted(np.broadcast_to(gaps, size), axis=1), rng.gamma(step, size=size)]
    observed = _contrasts(kept).max()

    def p_value(null: Array) -> float:
        ends = np.cumsum(null, axis=1)
        highest = _contrasts(ends[:, :-1] / ends[:, -1:]).max(axis=(1, 2))
        return float((1 + (highest >= observed - 1e-9).sum()) / (1 + _NULL_RUNS))

    return int(index), int(index + side), max(map(p_value, nulls))


def _dispersion(shares: Array, before: int, share: float) -> float:
    sides = [np.diff([0, *shares[:before], share]), np.diff([share, *shares[before:], 1])]
    squares = np.array([(gaps**2).sum() / gaps.sum() ** 2 for gaps in sides])
    return greenwood_dispersion(squares, np.array([len(gaps) for gaps in sides]))


def _mid_p(before: Any, after: Any, share: float) -> float:
    at_least = special.betainc(before, after + 1, share) if before else 1.0
    more = special.betainc(before + 1, after, share) if after else 0.0
    return float(min(at_least + more, 2 - at_least - more))


def _notes(flat: Flat, dispersion: float, searched: bool) -> tuple[str, ...]:
    notes = ["A gradual trend also shows as a change; this does not tell the two apart."]
    if searched:
        notes.append("The p-value allows for clustered failures, and is cautious if there are few.")
    else:
        seen = "are allowed for in part" if dispersion > 1 else "do not show here, but can hide"
        notes.append(
            f"Clusters of failures {seen}. Where they exist, the p-value is too small and the "
            "bounds too narrow, so ask for a p-value well below 0.05."
        )
    if np.ptp(flat.end) > 0 or np.ptp(flat.start) > 0:
        notes.append("The units were watched at different ages, and are taken to be alike.")
    return tuple(notes)
