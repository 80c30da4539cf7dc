"""Whether successive lives in one position drift, which one distribution would hide."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._errors import DataError
from .._results import SIGNIFICANT, Result
from .._words import p_words
from ..records import Lives
from ._families import Array
from ._fit import as_lives


@dataclass(frozen=True, repr=False)
class LifeTrend(Result):
    """Kendall's `tau` between lives and their order, and its two-sided `p_value`."""

    tau: float
    p_value: float
    notes: tuple[str, ...] = ()

    @property
    def found(self) -> bool:
        """Whether the trend is significant at 5%."""
        return self.p_value < SIGNIFICANT

    @property
    def summary(self) -> str:
        """The result in a sentence."""
        test = f"(Kendall's τ = {self.tau:.2f}, {p_words(self.p_value)})"
        if not self.found:
            return " ".join(
                [f"The lives show no clear trend with their order {test}.", *self.notes]
            )
        change, error = ("grow", "short") if self.tau > 0 else ("shorten", "long")
        return (
            f"The lives {change} with their order {test}. If they followed one another in one "
            f"position, they do not share one distribution, and a fit to them all probably makes "
            f"the next life too {error}."
        )

    def _rows(self) -> Mapping[str, object]:
        return {"tau": self.tau, "p-value": self.p_value, "summary": self.summary}


def life_trend(lives: Lives | ArrayLike | Mapping[str, Lives | ArrayLike]) -> LifeTrend:
    """Test the failures, in the order given, for a trend (Mann, Econometrica 13, 1945).

    With a mapping of positions to their lives, only lives in the same position are compared.

    >>> life_trend([35, 44, 114, 92, 163, 113, 115, 197, 44, 258, 532, 114]).found
    True
    """
    from scipy import stats

    groups = [
        as_lives(each) for each in (lives.values() if isinstance(lives, Mapping) else [lives])
    ]
    if any(len(each.intervals) or (each.failure_counts > 1).any() for each in groups):
        raise DataError("Lives given as intervals or with counts have no order to test.")
    series = [each.failures for each in groups if len(np.unique(each.failures)) > 1]
    if sum(map(len, series)) < 5:
        raise DataError("A test for trend needs 5 or more successive failures, not all equal.")
    tests = [stats.kendalltau(np.arange(len(ages)), ages) for ages in series]
    few = sum(map(len, series)) < 8
    notes = ("With under 8 failures only a very steady trend can show.",) if few else ()
    if len(tests) == 1:
        return LifeTrend(float(tests[0].statistic), float(tests[0].pvalue), notes)
    pairs, variance = np.transpose([_pairs_and_variance(ages) for ages in series])
    score = float(pairs @ [test.statistic for test in tests])
    deviate = max(abs(score) - 1, 0) / math.sqrt(variance.sum())
    return LifeTrend(score / float(pairs.sum()), math.erfc(deviate / math.sqrt(2)), notes)


def _pairs_and_variance(ages: Array) -> tuple[float, float]:
    """Return the denominator of tau, and the variance of its numerator, allowing for ties."""
    n, tied = len(ages), np.unique(ages, return_counts=True)[1].astype(float)
    pairs = n * (n - 1) / 2
    variance = (n * (n - 1) * (2 * n + 5) - (tied * (tied - 1)) @ (2 * tied + 5)) / 18
    return math.sqrt(pairs * (pairs - tied @ (tied - 1) / 2)), variance
