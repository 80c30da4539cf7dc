"""Starting reliability: a binomial share, with exact bounds."""

import math
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass

import scipy

from .._checks import fraction, whole
from .._errors import DataError
from .._quantiles import tails
from .._results import Interval, Result


@dataclass(frozen=True, repr=False)
class StartingReliability(Result):
    """The share of `attempts` that became `starts`; made by `starting_reliability`."""

    starts: int
    attempts: int

    @property
    def estimate(self) -> float:
        """Starts over attempts; NaN with no attempt."""
        return self.starts / self.attempts if self.attempts else math.nan

    def interval(self, level: float = 0.9) -> Interval:
        """Return the bounds of Clopper and Pearson, which hold at least as often as they say."""
        low, high = tails(level)
        failed = self.attempts - self.starts
        lower = scipy.stats.beta.ppf(low, self.starts, failed + 1) if self.starts else 0.0
        upper = scipy.stats.beta.ppf(high, self.starts + 1, failed) if failed else 1.0
        return Interval(float(lower), float(upper), level, "exact")

    def verdict(self, guarantee: float, level: float = 0.9) -> str:
        """Return 'met' if the interval is above `guarantee`, 'missed' if below, or 'undecided'."""
        guarantee, (lower, upper) = fraction("The guarantee", guarantee), self.interval(level)
        return "met" if lower >= guarantee else "missed" if upper < guarantee else "undecided"

    def clean_starts_needed(self, target: float, confidence: float = 0.95) -> int:
        """Return how many more starts, with no failure, would show `target` at a one-sided level.

        >>> starting_reliability(0, 0).clean_starts_needed(0.99)
        299
        """
        risk, target = 1 - fraction("confidence", confidence), fraction("target", target)
        failed = self.attempts - self.starts

        def shown(more: int) -> bool:
            return bool(scipy.stats.binom.cdf(failed, self.attempts + more, 1 - target) <= risk)

        return bisect_left(range(2**50), True, key=shown)

    def chance_of_passing(self, starts: int, attempts: int, *, true: float | None = None) -> float:
        """Return the chance of at least `starts` in the next `attempts`.

        It is binomial for a `true` reliability. Otherwise it is averaged over what the record
        leaves open, from Jeffreys's prior.

        >>> round(starting_reliability(49, 50).chance_of_passing(49, 50, true=0.98), 4)
        0.7358
        """
        test = starting_reliability(starts, attempts)
        if true is not None:
            law = scipy.stats.binom(test.attempts, fraction("true", true, closed=True))
        else:
            law = scipy.stats.betabinom(
                test.attempts, self.starts + 0.5, self.attempts - self.starts + 0.5
            )
        return float(min(max(law.sf(test.starts - 1), 0), 1))

    def _rows(self) -> Mapping[str, object]:
        counts = {"starts": self.starts, "attempts": self.attempts}
        return counts | {"estimate": self.estimate, "interval": self.interval()}


def starting_reliability(starts: int, attempts: int) -> StartingReliability:
    """Estimate the chance that an attempt to start succeeds, taking attempts as independent.

    >>> [round(bound, 4) for bound in starting_reliability(starts=49, attempts=50).interval(0.9)]
    [0.9086, 0.999]
    """
    starts, attempts = whole("starts", starts, minimum=0), whole("attempts", attempts, minimum=0)
    if starts > attempts:
        raise DataError(f"{starts} starts cannot come of {attempts} attempts. Are they swapped?")
    return StartingReliability(starts, attempts)
