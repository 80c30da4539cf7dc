"""The range and p-value of a ratio of rates, with units as the sample.

Each unit gives one count and the mean that the fitted rates give it. A count of Poisson variance
`w` is taken to have the variance `w + alpha w²`, with `alpha` from the spread between the units.
The range is Student's t on the logarithm of the ratio. A few units can agree by chance, so it is
never narrower than the likelihood ratio would make it for units that are alike.

Reference: Cook and Lawless, The Statistical Analysis of Recurrent Events (2007), chapter 3.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from ._fleet_arrays import Array


@dataclass(frozen=True)
class Ratio:
    """Failures of the second kind among `failures`, binomial given the odds of their `hours`."""

    second: Array
    failures: Array
    hours: Array  # of the second kind over those of the first

    def shares(self, log_ratio: float) -> Array:
        return special.expit(log_ratio + np.log(self.hours))

    @cached_property
    def best(self) -> float:
        return _solve(lambda x: self.second.sum() - self.failures @ self.shares(x), -50, 50)

    @property
    def weights(self) -> Array:
        """The binomial variances at the best ratio."""
        return self.failures * self.shares(self.best) * (1 - self.shares(self.best))

    def height(self, log_ratio: float) -> float:
        odds = log_ratio + np.log(self.hours)
        return float(self.second @ odds - self.failures @ np.logaddexp(0, odds))


@dataclass(frozen=True)
class Contrast:
    """A ratio, the variance of its logarithm, and the factor for failures that come in clusters."""

    ratio: Ratio
    variance: float
    freedom: float
    clusters: float

    @property
    def _t(self) -> float | None:
        """The degrees of freedom of Student's t; None if the units differ no more than chance."""
        excess = self.variance * self.ratio.weights.sum() - 1
        # Only the excess over Poisson's variance is estimated, so a small one costs little.
        return self.freedom + 1 / excess if excess > 1e-9 else None

    @property
    def p_value(self) -> float:
        best, error = self.ratio.best, math.sqrt(self.variance)
        deviance = 2 * max(self.ratio.height(best) - self.ratio.height(0.0), 0.0)
        by_units = 2 * special.stdtr(self._t, -abs(best) / error) if self._t else 0.0
        return float(max(by_units, special.chdtrc(1, deviance / self.clusters)))

    def bounds(self, level: float) -> Array:
        best, error = self.ratio.best, math.sqrt(self.variance)
        least = self.ratio.height(best) - self.clusters * special.chdtri(1, 1 - level) / 2
        low, high = (
            _solve(lambda x: self.ratio.height(x) - least, best, far) for far in (-1e9, 1e9)
        )
        reach = special.stdtrit(self._t, (1 + level) / 2) * error if self._t else 0.0
        return np.exp(np.clip([min(low, best - reach), max(high, best + reach)], -700, 700))


def log_variances(residuals: Array, weights: Array, group: Array) -> tuple[Array, float]:
    """Return the variance of each group's logarithm of rate, and the degrees of freedom."""
    totals, size = np.bincount(group, weights), np.bincount(group)[group]
    share, free = weights / totals[group], size > 1
    if not free.any():
        return 1 / totals, 0.0
    # A unit that hardly ran has as little say in the spread as it has in the rate.
    say = (share * size)[free]
    freedom = float(say.sum() ** 2 / (say @ say) * np.mean(1 - 1 / size[free]))

    def scatter(alpha: float) -> float:
        """Return the mean squared residual over its variance, which the fit has lowered."""
        own = weights + alpha * weights**2
        variance = own * (1 - 2 * share) + share**2 * np.bincount(group, own)[group]
        return float(np.average(residuals[free] ** 2 / variance[free], weights=say))

    alpha = math.exp(_solve(lambda x: scatter(math.exp(x)) - 1, -60, 60)) if scatter(0) > 1 else 0
    return 1 / totals + alpha * np.bincount(group, share**2), freedom


def _solve(function: Callable[[float], float], low: float, high: float) -> float:
    from scipy.optimize import brentq

    return float(brentq(function, low, high, maxiter=500))
