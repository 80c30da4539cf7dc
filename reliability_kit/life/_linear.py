"""The likelihood of lives whose logarithm moves with a row of conditions `x`.

As in `_likelihood`, `z = b y - x a`, which is linear in `theta = (a, b)`. So each age is one row of
a matrix, the likelihood is concave but for late entry, and every bound is a peak on a plane.
`Sample` sorts the lives into its terms. Its own sums and climb stay apart from these because they
work on two plain numbers, which a fit without conditions needs for its speed.

Reference: Meeker and Escobar, Statistical Methods for Reliability Data (1998), chapter 17.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from .._checks import fraction
from .._errors import DataError
from ..records import Lives
from ._families import Array, Family
from ._likelihood import Sample, log_between

_FARTHEST = 100.0  # in the logarithm of life, beyond which a bound is as good as none
_NO_PEAK = (
    "The likelihood has no peak: the lives are explained ever better as an effect or the shape "
    "grows without limit. There are too few failures for so many terms; leave some out."
)


class Peak(NamedTuple):
    theta: Array
    value: float
    gradient: Array
    information: Array


class LinearModel:
    """The fit of `log(life) = matrix @ coefficients + sigma z`; the first column is all ones."""

    def __init__(self, lives: Lives, family: Family, matrix: Array) -> None:
        self.kernel, sample = family.kernel, Sample(lives, family)
        self.n_failed, self.size = lives.n_failures, matrix.shape[1]

        # Columns and ages are centred and scaled, so that no unit of measure matters.
        columns = np.ascontiguousarray(matrix.T)
        middle, spread = columns.mean(axis=1), columns.std(axis=1)
        middle[0], spread[spread == 0] = 0.0, 1.0
        self.columns = (columns - middle[:, None]) / spread[:, None]
        self._unscale = np.diag(1 / spread)
        self._unscale[0] -= middle / spread
        last = np.r_[sample.exact.y, sample.right.y, sample.left.y, sample.between.y]
        mean, unit = float(last.mean()), sample.spread
        self._centre = sample.centre + mean * unit
        reach = max(last.max() - mean, last.std()) * unit or 1.0

        def slopes(rows: Any, y: Array) -> Array:
            return np.vstack([-self.columns[:, rows], (y - mean) * unit])

        self._blocks = [
            (slopes(rows, y), sign * counts, function)
            for (rows, y, counts), function, sign in sample.single_ended()
        ]
        rows, upper, counts = sample.between
        self._between = slopes(rows, sample.between_lower), slopes(rows, upper), counts
        self._n_exact = sample.n_exact
        self._constant = sample.constant + sample.n_exact * math.log(unit)
        self._start = np.r_[np.zeros(self.size), 2 / reach]

    def fit(self) -> None:
        """Find `peak`, or say that there is none."""
        self.peak = peak = self._climb(self._start, np.eye(self.size + 1))
        sound = np.isfinite(peak.information).all() and 1e-3 < peak.theta[-1] < 1e6
        if not (sound and np.linalg.eigvalsh(self._relative(peak))[0] > 1e-6):
            raise DataError(_NO_PEAK)
        self._covariance = np.linalg.inv(peak.information)
        if peak.gradient @ self._covariance @ peak.gradient > 1e-6:
            raise DataError(_NO_PEAK)
        self.sigma = 1 / float(peak.theta[-1])
        slopes = self._unscale @ peak.theta[:-1] * self.sigma
        jacobian = np.c_[self._unscale, -slopes] * self.sigma
        self.errors = np.sqrt(np.diag(jacobian @ self._covariance @ jacobian.T))
        self.coefficients = slopes + self._centre * np.eye(self.size)[0]

    def _relative(self, peak: Peak) -> Array:
        """Return the information with `b` in units of itself."""
        scale = np.r_[np.ones(self.size), peak.theta[-1]]
        return peak.information * np.outer(scale, scale)

    def _at(self, theta: Array) -> Peak:
        b, size = theta[-1], len(theta)
        value, gradient = self._constant + self._n_exact * math.log(b), np.zeros(size)
        information = np.zeros((size, size))
        gradient[-1], information[-1, -1] = self._n_exact / b, self._n_exact / b**2
        for rows, counts, function in self._blocks:
            term, slope, bend = function(theta @ rows)
            value += float(term @ counts)
            gradient += rows @ (slope * counts)
            information -= (rows * (bend * counts)) @ rows.T
        low, high, counts = self._between
        if len(counts):
            term = log_between(self.kernel, theta @ low, theta @ high)
            score = np.zeros_like(low)
            for rows, sign in ((low, -1), (high, 1)):
                log_density, slope, _ = self.kernel.density(theta @ rows)
                share = sign * np.exp(log_density - term)
                score += rows * share
                information -= (rows * (share * slope * counts)) @ rows.T
            value += float(term @ counts)
            gradient += score @ counts
            information += (score * counts) @ score.T
        return Peak(theta, value, gradient, information)

    def _climb(self, theta: Array, free: Array) -> Peak:
        """Go uphill by Newton's method, along the columns of `free` alone."""
        with np.errstate(all="ignore"):
            point = self._at(theta)
            for _ in range(200):
                if not np.isfinite(point.information).all():
                    break
                # Late entry can bend the surface the wrong way, hence the absolute values.
                bends, axes = np.linalg.eigh(free.T @ point.information @ free)
                axes = free @ axes
                step = axes @ (point.gradient @ axes / np.maximum(np.abs(bends), 1e-12))
                if not point.gradient @ step > 1e-10:
                    break
                size = min(1.0, -0.9 * point.theta[-1] / step[-1]) if step[-1] < 0 else 1.0
                for _ in range(50):
                    if (trial := self._at(point.theta + size * step)).value > point.value:
                        break
                    size /= 2
                else:
                    break
                point = trial
        return point

    def _root(self, row: Array, z: float) -> tuple[Callable[[float], float], float, float]:
        """Return the profile of `row @ coefficients + sigma z`, its estimate and standard error.

        The profile is the root of twice the drop in the log-likelihood, at a shift from the peak.
        """
        peak, along = self.peak, row @ self._unscale
        best = float(along @ peak.theta[:-1] + z) * self.sigma

        def root(shift: float) -> float:
            normal = np.r_[along, -(best + shift)]  # the plane is normal @ theta = -z
            towards, miss = self._covariance @ normal, normal @ peak.theta + z
            start = peak.theta - towards * miss / (normal @ towards)
            if start[-1] < peak.theta[-1] / 10:  # the plane's nearest point has no positive b
                start = peak.theta / 10
                start[:-1] -= along * (normal @ start + z) / (along @ along)
            found = self._climb(start, np.linalg.svd(normal[None])[2][1:].T).value
            return math.sqrt(2 * min(max(peak.value - found, 0.0), 1e4)) if found == found else 150

        slope = np.r_[along, -best] * self.sigma
        return root, best, math.sqrt(slope @ self._covariance @ slope)

    def bounds(self, row: Array, level: float, z: float = 0.0) -> tuple[float, float]:
        """Return the likelihood-ratio bounds of `row @ coefficients + sigma z`.

        The ratio is judged as Student's t would be in least squares, with failures as the sample.
        """
        from scipy.optimize import brentq

        freedom = self.n_failed - self.size
        t = special.stdtrit(freedom, (1 + fraction("level", level)) / 2)
        deviate = math.sqrt(self.n_failed * math.log1p(t * t / freedom))
        if row[0]:
            # Each term makes sigma come out smaller, which draws a quantile towards the one that
            # does not depend on sigma. Least squares mends that by the same factor.
            along, covariance = row @ self._unscale, self._covariance[-1]
            pivot = along @ (covariance[:-1] / covariance[-1] / self.sigma - self.peak.theta[:-1])
            z = pivot + (z - pivot) * math.sqrt(self.n_failed / freedom)
        root, best, error = self._root(row, z)

        def edge(side: float) -> float:
            near, far = 0.0, side * min(deviate * error, _FARTHEST) / 1.5
            while abs(far := 1.5 * far) <= 1.5 * _FARTHEST:
                if root(far) > deviate:
                    return brentq(lambda x: root(x) - deviate, near, far, xtol=1e-5 * error)
                near = far
            return side * math.inf

        best += self._centre * row[0]
        return best + edge(-1.0), best + edge(1.0)

    def p_value(self, column: int) -> float:
        """Test that a coefficient other than the first is zero, as `bounds` would."""
        root, best, _ = self._root(np.eye(self.size)[column], 0.0)
        return self.p_of_drop(root(-best) ** 2 / 2, 1)

    def p_of_drop(self, drop: float, terms: int) -> float:
        """Return the p-value of the drop in log-likelihood from leaving out so many terms."""
        freedom = self.n_failed - self.size
        ratio = math.expm1(min(2 * max(drop, 0.0) / self.n_failed, 700)) * freedom / terms
        return float(special.fdtrc(terms, freedom, ratio))
