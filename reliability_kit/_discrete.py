"""The few functions of scipy.stats that every plant report needs, on scipy.special.

Loading scipy.stats would take a tenth of the report's time. The arguments are those of SciPy.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special


def binom_sf(k: Any, n: Any, p: Any) -> Any:
    """Return the chance of more than `k` successes in `n` trials."""
    k, n, p = np.broadcast_arrays(*(np.asarray(own, float) for own in (k, n, p)))
    inside = special.betainc(np.maximum(k, 0) + 1, np.maximum(n - k, 1), p)
    return np.where(k < 0, 1.0, np.where(k >= n, 0.0, inside))


def betabinom_sf(k: int, n: int, a: float, b: float) -> float:
    """Return the chance of more than `k` successes, if their chance is Beta(a, b)."""
    x = np.arange(k + 1)
    ways = -np.log1p(n) - special.betaln(x + 1, n - x + 1)
    below = np.exp(ways + special.betaln(x + a, n - x + b) - special.betaln(a, b)).sum()
    return float(np.clip(1 - below, 0, 1))


def nbinom_sf(k: Any, n: Any, p: Any) -> Any:
    """Return the chance that a negative binomial count is above `k`."""
    return np.where(k < 0, 1.0, special.betaincc(n, np.maximum(k, 0) + 1, p))


def nbinom_ppf(q: Any, n: Any, p: Any) -> Any:
    """Return the quantiles of a negative binomial count."""
    return _least(lambda k: special.betainc(n, k + 1, p), *np.broadcast_arrays(q, n, p)[:1])


def poisson_ppf(q: Any, mean: Any) -> Any:
    """Return the quantiles of a Poisson count."""
    return _least(lambda k: special.pdtr(k, mean), *np.broadcast_arrays(q, mean)[:1])


def _least(cdf: Callable[[Any], Any], q: Any) -> Any:
    """Return the least count at which `cdf` reaches `q`; -1 for a `q` of 0."""
    low, high = np.full(q.shape, -1.0), np.zeros(q.shape)
    while (short := (cdf(high) < q) & (high < 2**52)).any():
        low, high = np.where(short, high, low), np.where(short, 2 * high + 1, high)
    while (high - low > 1).any():
        middle = np.ceil((low + high) / 2)
        reached = cdf(middle) >= q
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    return np.where(q > 0, high, -1.0)


def false_discovery_control(p_values: Any) -> Any:
    """Return Benjamini and Hochberg's adjusted p-values."""
    p = np.asarray(p_values, float)
    order, adjusted = np.argsort(p)[::-1], np.empty(len(p))
    adjusted[order] = np.minimum.accumulate(p[order] * len(p) / np.arange(len(p), 0, -1))
    return adjusted
