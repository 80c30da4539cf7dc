"""Kijima's virtual ages, and the likelihood as a function of the repair effect q.

After a repair that ends a gap x, the virtual age v becomes v + qx (type I) or q (v + x) (type II).
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ._fleet_arrays import Array, Flat
from ._likelihood import Shapes, log_ages

_BLOCK = 30_000  # numbers worked on at once, so that they stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Stretches:
    """The gaps between failures, unit by unit, and after them the open gaps that end records."""

    kind: int
    flat: Flat
    lengths: Array
    begins: Array
    source: Array  # where each stretch's starting virtual age stands in `_chain`
    depth: Array  # the number of repairs before each entry of `_chain`, within its unit
    counted: Array  # the stretches that enter the likelihood
    adjusted: bool = False  # whether `shapes` gives the adjusted likelihood

    @classmethod
    def of(cls, flat: Flat, kind: int, from_new: bool) -> "Stretches":
        counts, latest = flat.total(), flat.latest
        closing = np.cumsum(counts + 1) - 1
        is_open = flat.end > latest
        # The time since the last repair is known only after a failure, or in a unit seen from new.
        new = (flat.start == 0) & from_new
        known = np.append(new[flat.unit] | ~flat.first, (new | (counts > 0))[is_open])
        return cls(
            kind,
            flat,
            np.append(flat.gaps, (flat.end - latest)[is_open]),
            np.append(flat.previous, latest[is_open]),
            np.append(np.arange(len(flat.ages)) + flat.unit, closing[is_open]),
            np.arange(closing[-1] + 1) - np.repeat(closing - counts, counts + 1),
            np.flatnonzero(known),
        )

    @property
    def n(self) -> int:
        return len(self.flat.ages)

    @property
    def n_counted(self) -> int:
        """The failures that enter the likelihood."""
        return int(np.searchsorted(self.counted, self.n))

    @property
    def exposure(self) -> float:
        """The hours that enter the likelihood."""
        return float(self.lengths[self.counted].sum())

    def in_full(self) -> "Stretches":
        """Count every stretch, as a model may in which repairs do not matter."""
        return replace(self, counted=np.arange(len(self.lengths)))

    def shapes(self, q: Array) -> Shapes:
        """Return the likelihood of β, a row for each q."""
        own, n = self.counted, self.n_counted
        if self.kind == 1:
            before = q[:, None] * self.begins[own]
        else:
            before = self._chain(q)[:, self.source[own]]
        upper = np.log(before + self.lengths[own])
        plain = Shapes.of(n, upper[:, :n].sum(axis=1), upper, log_ages(before))
        return replace(plain, adjusted=True) if self.adjusted else plain

    def profile(self, q: Array, guess: float = 1.0, tolerance: float = 1e-7) -> tuple[Array, Array]:
        """Return the best β and log-likelihood at each q; each block starts from the last β."""
        found, rows = [], max(1, _BLOCK // len(self.lengths))
        for first in range(0, len(q), rows):
            found.append(self.shapes(q[first : first + rows]).maximise(guess, tolerance))
            guess = float(found[-1][0][-1])
        beta, height = np.concatenate(found, axis=1)
        return beta, height

    def grid(self, step: float) -> Array:
        """Return values of q, even in logit: peaks near 0 and near 1 can be very narrow."""
        gaps = self.lengths[: self.n]
        longest = self.flat.end.max() if self.kind == 1 else self.lengths.max()
        low = max(np.log(gaps.min() / longest) - 3, -25)
        high = 2.0 if self.kind == 1 else np.log(self.flat.end.max() / gaps.mean() + 1) + 2.5
        # Far down, only the few shortest gaps feel q, and the profile turns slowly.
        bend = np.clip(np.log(np.median(gaps) / longest) - 1, low, -1)
        logits = np.append(np.arange(low, bend, 2 * step), np.arange(bend, high + step, step))
        return np.concatenate([[0.0], special.expit(logits), [1.0]])

    def today(self, q: float) -> tuple[Array, Array]:
        """Return each unit's virtual age after its last repair, and at the end of its record."""
        latest = self.flat.latest
        closing = np.cumsum(self.flat.total() + 1) - 1
        repaired = q * latest if self.kind == 1 else self._chain(np.array([q]))[0, closing]
        return repaired, repaired + self.flat.end - latest

    def _chain(self, q: Array) -> Array:
        """Return type II's virtual ages: for each unit, at its start and after each repair."""
        ages = np.empty((len(q), len(self.depth)))
        ages[:, self.depth == 0] = self._initial(q[:, None])
        ages[:, self.source[: self.n] + 1] = q[:, None] * self.lengths[: self.n]
        reach, factor, deepest = 1, q[:, None], self.depth.max()
        while reach <= deepest and factor.max() > 1e-30:  # v_j += q v_(j-1), by doubling
            ages[:, reach:] += factor * ages[:, :-reach] * (self.depth[reach:] >= reach)
            reach, factor = 2 * reach, factor**2
        return ages

    def _initial(self, q: Array) -> Array:
        """Return the virtual age at `start`, had failures come as often before it as after."""
        flat = self.flat
        if not flat.start.any():
            return np.zeros(1)
        repairs = np.maximum(flat.start * flat.total() / (flat.end - flat.start), 1)
        inner = np.minimum(q, 1 - 1e-9)
        kept = np.where(q == 1, 1.0, inner * (1 - inner**repairs) / ((1 - inner) * repairs))
        return flat.start * kept


def highest_peak(stretches: Stretches) -> float:
    """Return the q in [0, 1] of highest likelihood: scan a grid, then climb every likely peak."""
    small = len(stretches.lengths) < 1000
    grid = stretches.grid(0.35 if small else 1.0)
    beta, height = stretches.profile(grid, tolerance=1e-3 if small else 2e-2)
    padded = np.concatenate([[-np.inf], height, [-np.inf]])
    left, right = height - padded[:-2], height - padded[2:]
    # Between grid points a peak rises by less than it falls to its lower neighbour.
    peaks = (left >= 0) & (right >= 0) & (height + np.maximum(left, right) >= height.max())
    best, top = 0.0, -np.inf
    for index in np.flatnonzero(peaks).tolist():
        around = grid[max(index - 1, 0)], grid[index], grid[min(index + 1, len(grid) - 1)]
        q, reached = _climb(stretches, *around, guess=float(beta[index]))
        if reached > top + 1e-9:
            best, top = q, reached
    return best


def _climb(
    stretches: Stretches, low: float, middle: float, high: float, guess: float
) -> tuple[float, float]:
    from scipy.optimize import minimize_scalar

    def depth(q: float) -> float:
        nonlocal guess
        beta, height = stretches.shapes(np.array([q])).maximise(guess, 1e-5)
        guess = float(beta[0])
        return -float(height[0])

    at_middle = depth(middle)
    if middle in (0, 1) and depth(middle + 1e-3 * (low + high - 2 * middle)) >= at_middle:
        return float(middle), -at_middle
    options = {"xatol": 1e-5 * (high - low)}
    found = minimize_scalar(depth, bounds=(low, high), method="bounded", options=options)
    return (float(found.x), -found.fun) if found.fun < at_middle else (float(middle), -at_middle)
