"""The likelihood of censored lives, with analytic derivatives, for every family.

Lives are moved to a standard scale `y`, and `z = b y - a`. A failure adds `log f(z) + log b`, a
suspension `log R(z)`, an interval `log(F(z_upper) - F(z_lower))`, and late entry takes away
`log R(z_entry)`. Without late entry the sum is concave in `(a, b)`, so Newton's method finds the
one maximum from any start.

Reference: Pratt, Concavity of the log likelihood, JASA 76 (1981).
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..records import Lives
from ._distribution import Law
from ._families import EXTREME, Array, Family, Kernel

_PIECE = 10_000


class Point(NamedTuple):
    """The log-likelihood at `(a, b)`, its gradient, and the information (minus the Hessian)."""

    a: float
    b: float
    value: float
    da: float
    db: float
    aa: float
    ab: float
    bb: float

    def information(self, along_a: float, along_b: float) -> float:
        return self.aa * along_a**2 + 2 * self.ab * along_a * along_b + self.bb * along_b**2

    @property
    def determinant(self) -> float:
        return self.aa * self.bb - self.ab**2


class _Block(NamedTuple):
    """Rows of one kind: their places among all rows, standard times and counts."""

    rows: Any
    y: Array
    counts: Array

    def pieces(self) -> list[tuple[Array, Array]]:
        """Return times and counts in pieces small enough to stay in the CPU's cache."""
        starts = range(0, len(self.y), _PIECE)
        return [(self.y[i : i + _PIECE], self.counts[i : i + _PIECE]) for i in starts]


def log_between(kernel: Kernel, lower: Array, upper: Array) -> Array:
    """Return log(F(upper) - F(lower)), from whichever tail keeps its digits."""
    late = lower > 0
    big = np.where(late, kernel.log_sf(lower), kernel.log_cdf(upper))
    small = np.where(late, kernel.log_sf(upper), kernel.log_cdf(lower))
    return big + np.log(-np.expm1(small - big))


class Sample:
    """Lives on the standard scale of one family, for one value of the threshold."""

    def __init__(self, lives: Lives, family: Family, threshold: float = 0.0) -> None:
        self.family, self.kernel, self.threshold = family, family.kernel, threshold
        self.counts = np.concatenate(
            [lives.failure_counts, lives.suspension_counts, lives.interval_counts], dtype=float
        )
        self.n_exact = float(lives.failure_counts.sum())
        self.n_failed = self.n_exact + float(lives.interval_counts.sum())
        first, second = len(lives.failures), len(lives.failures) + len(lives.suspensions)
        floor = max(threshold, 0.0)  # to have survived this long says nothing
        self.exact = _Block(slice(0, first), self._unscaled(lives.failures), self.counts[:first])
        self.right = self._block(lives.suspensions, first, lives.suspensions > floor)
        self.left = self.between = self.late = _Block(slice(0, 0), np.empty(0), np.empty(0))
        self.between_lower = np.empty(0)
        if len(lives.intervals):
            lower, upper = lives.intervals.T
            bounded = lower > floor
            self.left = self._block(upper, second, ~bounded)
            self.between = self._block(upper, second, bounded)
            self.between_lower = self._unscaled(lower[bounded])
        entries = (lives.failure_entry, lives.suspension_entry, lives.interval_entry)
        if any(map(np.count_nonzero, entries)):
            entry = np.concatenate(entries)
            self.late = self._block(entry, 0, entry > floor)
        self._standardise()

    def _unscaled(self, ages: Any) -> Any:
        if not self.family.log_time:
            return np.array(ages)
        return np.log(ages - self.threshold if self.threshold else ages)

    def standard(self, ages: Any) -> Any:
        return (self._unscaled(ages) - self.centre) / self.spread

    def law(self, a: Any, b: Any) -> Law:
        sigma = self.spread / b if self.family.sigma is None else self.family.sigma
        return Law(self.family, self.centre + a * sigma, sigma, self.threshold)

    def _block(self, ages: Array, offset: int, kept: Any) -> _Block:
        rows: Any = slice(offset, offset + len(ages))
        if not kept.all():
            rows, ages = offset + np.flatnonzero(kept), ages[kept]
        return _Block(rows, self._unscaled(ages), self.counts[rows])

    def _standardise(self) -> None:
        """Centre on the failures and scale so that `b = 1` is a safe place to start."""
        failed = [block for block in (self.exact, self.left, self.between) if len(block.y)]
        present = [*failed, self.right] if len(self.right.y) else failed
        total = sum(float(block.y @ block.counts) for block in failed)
        top = max(float(block.y.max()) for block in present)
        self.centre = total / self.n_failed if failed else top
        bottom = min((float(block.y.min()) for block in failed), default=top)
        if len(self.between_lower):
            bottom = min(bottom, float(self.between_lower.min()))
        reach = max(top - self.centre, self.centre - bottom)
        self.spread = self.family.sigma or reach / 2 or 1.0
        self.top = (top - self.centre) / self.spread
        self.constant = -self.n_exact * math.log(self.spread)
        if self.family.log_time:
            self.constant -= float(self.exact.y @ self.exact.counts)
        for y in (*(block.y for block in (*present, self.late)), self.between_lower):
            y -= self.centre
            y *= 1 / self.spread

    @property
    def is_simple(self) -> bool:
        """Whether there are only failures and suspensions, all watched from new."""
        return not (len(self.left.y) or len(self.between.y) or len(self.late.y))

    def single_ended(self) -> Iterator[tuple[_Block, Any, int]]:
        """Yield the rows that have one age, with their term of the likelihood and its sign."""
        for block, function, sign in (
            (self.exact, self.kernel.density, 1),
            (self.right, self.kernel.survival, 1),
            (self.left, self.kernel.failed, 1),
            (self.late, self.kernel.survival, -1),
        ):
            if len(block.y):
                yield block, function, sign

    def _between(self, a: float, b: float) -> tuple[Array, ...]:
        """Return each interval's log-likelihood and its five derivatives in `a` and `b`."""
        low, high = self.between_lower, self.between.y
        value = log_between(self.kernel, b * low - a, b * high - a)
        log_low, slope_low, _ = self.kernel.density(b * low - a)
        log_high, slope_high, _ = self.kernel.density(b * high - a)
        at_low, at_high = np.exp(log_low - value), np.exp(log_high - value)
        bend_low, bend_high = at_low * slope_low, at_high * slope_high
        da, db = at_low - at_high, at_high * high - at_low * low
        aa = da * da - (bend_high - bend_low)
        ab = da * db + (bend_high * high - bend_low * low)
        bb = db * db - (bend_high * high**2 - bend_low * low**2)
        return value, da, db, aa, ab, bb

    def at(self, a: float, b: float) -> Point:
        """Evaluate the log-likelihood, in the user's unit of time, with its derivatives."""
        value = self.constant + self.n_exact * math.log(b)
        da, db, aa, ab, bb = 0.0, self.n_exact / b, 0.0, 0.0, self.n_exact / b**2
        for block, function, sign in self.single_ended():
            for y, counts in block.pieces():
                term, slope, bend = function(b * y - a)
                moment = counts * y
                value += sign * float(term @ counts)
                da -= sign * float(slope @ counts)
                db += sign * float(slope @ moment)
                aa -= sign * float(bend @ counts)
                ab += sign * float(bend @ moment)
                bb -= sign * float(bend @ (moment * y))
        sums: Any = (value, da, db, aa, ab, bb)
        if len(self.between.y):
            sums = (sums + np.array(self._between(a, b)) @ self.between.counts).tolist()
        return Point(a, b, *sums)

    def by_row(self, a: float, b: float) -> Array:
        """Return three lines: each row's log-likelihood, and its derivatives in `a` and `b`."""
        table = np.zeros((3, len(self.counts)))
        table[0, self.exact.rows], table[2, self.exact.rows] = math.log(b), 1 / b
        for (rows, y, _), function, sign in self.single_ended():
            term, slope, _ = function(b * y - a)
            table[:, rows] += sign * np.array([term, -slope, slope * y])
        if len(self.between.y):
            table[:, self.between.rows] += self._between(a, b)[:3]
        return table

    def surface(self, a: Array, b: Array) -> Array:
        """Return the log-likelihood, up to a constant, at `a[i, j]` and `b[i]`."""
        if self.kernel is EXTREME and self.is_simple:
            linear = self.n_exact * np.log(b) + b * float(self.exact.y @ self.exact.counts)
            hazard = np.exp(self.log_exposure(b)[:, None] - a)
            return linear[:, None] - self.n_exact * a - hazard
        pieces = min(len(b), 1 + a.size * len(self.counts) // 50_000)  # each fits the CPU's cache
        parts = zip(np.array_split(a, pieces), np.array_split(b, pieces), strict=True)
        return np.vstack([self._surface(u[..., None], v[:, None, None]) for u, v in parts])

    def _surface(self, a: Array, b: Array) -> Array:
        kernel = self.kernel
        total = self.n_exact * np.log(b[..., 0])
        for (_, y, counts), function, sign in (
            (self.exact, kernel.log_pdf, 1),
            (self.right, kernel.log_sf, 1),
            (self.left, kernel.log_cdf, 1),
            (self.late, kernel.log_sf, -1),
        ):
            total = total + sign * (function(b * y - a) @ counts)
        inside = log_between(kernel, b * self.between_lower - a, b * self.between.y - a)
        return total + inside @ self.between.counts

    def log_exposure(self, b: Any) -> Any:
        """Return log of the sum of `exp(b y)` over the last age at which each row was seen."""
        blocks = (self.exact, self.right, self.left, self.between)
        total = sum(
            np.exp(np.multiply.outer(b, y - self.top)) @ counts for _, y, counts in blocks if len(y)
        )
        return b * self.top + np.log(total)
