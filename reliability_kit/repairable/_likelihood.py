"""The likelihood that the power law and the Kijima models share.

Failures come at (virtual) ages a_j with intensity λβt^(β-1), while the unit is at risk over
stretches of age (b_k, c_k]. With D(β) = Σ (c_k^β - b_k^β), the best λ is n / D(β), which leaves

    l(β) = n ln(n / D(β)) - n + n ln β + (β - 1) Σ ln a_j.

D(β)/β is a Laplace transform, so its logarithm is convex and l has one peak.

Fitting λ and q to few failures pushes the best β upward, as fitting a line shrinks its residuals.
The adjusted likelihood l - ln(β² + 1/4) gives up a factor of about β for each of the two, like the
restricted likelihood of a regression. The 1/4 keeps it finite where l levels off toward β = 0.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from ._fleet_arrays import Array

# Beyond these a shape describes an accident of the sample, and powers of ages overflow.
LOWEST_SHAPE, HIGHEST_SHAPE = 0.01, 20.0
# The logarithm of age 0: far enough down that any power of it vanishes.
_LOG_ZERO = -1e4
_ADJUSTMENT_FLOOR = 0.25


def log_ages(ages: Array) -> Array:
    return np.log(ages, out=np.full(np.shape(ages), _LOG_ZERO), where=ages > 0)


@dataclass(frozen=True, eq=False)
class Shapes:
    """l(β) for several models at once, one a row; log ages are kept relative to `top`."""

    n: int
    log_sum: Array
    upper: Array
    lower: Array
    top: Array
    adjusted: bool = False

    @classmethod
    def of(cls, n: int, log_sum: Array, upper: Array, lower: Array) -> "Shapes":
        """Take Σ ln a_j by row, and ln c_k and ln b_k by row and stretch."""
        top = upper.max(axis=1)
        return cls(n, log_sum - n * top, upper - top[:, None], lower - top[:, None], top)

    def rows(self, wanted: Array) -> "Shapes":
        parts = (self.log_sum, self.upper, self.lower, self.top)
        log_sum, upper, lower, top = (part[wanted] for part in parts)
        return Shapes(self.n, log_sum, upper, lower, top, self.adjusted)

    def log_exposure(self, beta: Array) -> Array:
        """Return ln D(β)."""
        high, low = self._powers(beta)
        return np.log((high - low).sum(axis=1)) + beta * self.top

    def log_likelihood(self, beta: Array) -> Array:
        return self._height(beta, self.log_exposure(beta) - beta * self.top)

    def maximise(
        self, guess: float = 1.0, tolerance: float = 1e-7, highest: float = HIGHEST_SHAPE
    ) -> tuple[Array, Array]:
        """Return the best β and l of each row, by Newton's method.

        The steps stop below `tolerance`; the error left in β is about its square.
        """
        beta = np.full(len(self.top), guess)
        for _ in range(60):
            high, low = self._powers(beta)
            d0 = high.sum(axis=1) - low.sum(axis=1)
            high *= self.upper
            low *= self.lower
            d1 = (high.sum(axis=1) - low.sum(axis=1)) / d0
            d2 = (_dot(high, self.upper) - _dot(low, self.lower)) / d0
            slope = self.log_sum / self.n + 1 / beta - d1
            bend = np.maximum(1 / beta**2 + d2 - d1**2, 1e-12)
            if self.adjusted:
                square = beta**2 + _ADJUSTMENT_FLOOR
                slope -= 2 * beta / square / self.n
                extra = 2 * (_ADJUSTMENT_FLOOR - beta**2) / square**2 / self.n
                bend = np.maximum(bend + extra, bend / 3)
            moved = np.clip(beta + slope / bend, beta / 3, beta * 3)
            step = np.clip(moved, LOWEST_SHAPE, highest) - beta
            if (np.abs(step) <= tolerance * beta).all():
                break
            beta = beta + step
        gain = self.n * step * (slope - bend * step / 2)
        return beta + step, self._height(beta, np.log(d0)) + gain

    def extremes(self, name: str, best: Array, cut: float) -> tuple[float, float]:
        """Return the lowest and highest "beta" or "lam", of any row, whose l reaches `cut`."""
        low, high = (
            np.exp(bisect(lambda x: self.log_likelihood(np.exp(x)) >= cut, np.log(best), far, 22))
            for far in np.log([LOWEST_SHAPE / 10, 10 * HIGHEST_SHAPE])
        )
        if name == "beta":
            return float(low.min()), float(high.max())
        logs = [
            log_scale_range(self.n, self.log_likelihood(beta) - cut, self.log_exposure(beta))
            for beta in low + (high - low) * edge_grid(41)[:, None]
        ]
        return float(np.exp(np.min(logs))), float(np.exp(min(np.max(logs), 700)))

    def _powers(self, beta: Array) -> tuple[Array, Array]:
        # Underflow is slow, and nothing so small counts.
        high, low = (np.maximum(beta[:, None] * x, -600.0) for x in (self.upper, self.lower))
        return np.exp(high, out=high), np.exp(low, out=low)

    def _height(self, beta: Array, log_exposure: Array) -> Array:
        per_failure = np.log(self.n * beta) - log_exposure - 1 - self.top
        height = self.n * per_failure + (beta - 1) * self.log_sum
        return height - np.log(beta**2 + _ADJUSTMENT_FLOOR) if self.adjusted else height


def edge_grid(points: int) -> Array:
    """Return points from 0 to 1, closer together near the ends, where a region's edge turns."""
    return (1 - np.cos(np.linspace(0, np.pi, points))) / 2


def log_scale_range(n: int, spare: Array, log_exposure: Array) -> Array:
    """Return the lowest and highest ln λ that lose no more than `spare` in log-likelihood.

    Setting λ to u times its best value n/D loses n (u - 1 - ln u), which Lambert's W inverts.
    """
    argument = -np.exp(-1 - np.maximum(spare / n, 1e-14))
    return np.log([-n * special.lambertw(argument, k).real for k in (0, -1)]) - log_exposure


def _dot(first: Array, second: Array) -> Array:
    return np.einsum("ij,ij->i", first, second)


def bisect(inside: Callable[[Array], Array], good: Array, bad: Array, steps: int = 40) -> Array:
    """Return, for each entry, the last point from `good` toward `bad` at which `inside` holds."""
    for _ in range(steps):
        middle = (good + bad) / 2
        holds = inside(middle)
        good, bad = np.where(holds, middle, good), np.where(holds, bad, middle)
    return good
