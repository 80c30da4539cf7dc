"""The values of q, β and λ at which a Kijima likelihood stays near its peak."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ._fleet_arrays import Array
from ._likelihood import bisect
from ._virtual_age import Stretches, highest_peak

_WORKING_SIZE = 50_000


@dataclass(frozen=True, eq=False)
class Peak:
    """The highest point of the likelihood of `stretches`, plain or adjusted."""

    stretches: Stretches
    q: float
    beta: float
    height: float
    q_fixed: bool = False

    @classmethod
    def highest(cls, stretches: Stretches) -> "Peak":
        q = highest_peak(stretches)
        beta, height = stretches.profile(np.array([q]))
        return cls(stretches, q, float(beta[0]), float(height[0]))

    @cached_property
    def scan(self) -> tuple[Array, Array, Array]:
        """Values of q from 0 to 1, with the best β and log-likelihood at each."""
        fine = len(self.stretches.lengths) < 5000
        even = np.linspace(0, 1, 51 if fine else 11)
        q = np.unique([*self.stretches.grid(0.2 if fine else 1.0), *even, self.q])
        return q, *self.stretches.profile(q, self.beta, 1e-4)

    def bounds(self, name: str, drop: float) -> tuple[float, float]:
        """Return the lowest and highest "q", "beta" or "lam" within `drop` of the peak."""
        cut = self.height - drop
        if name == "q":
            return self._q_bounds(cut)
        shapes = self.stretches.shapes(self._likely_q(cut))
        beta, height = shapes.maximise(self.beta)
        inside = height >= min(cut, height.max())
        return shapes.rows(inside).extremes(name, beta[inside], cut)

    def _q_bounds(self, cut: float) -> tuple[float, float]:
        q, _, height = self.scan
        edge = np.flatnonzero((height >= cut) | (q == self.q))[[0, -1]]
        beyond = np.clip(edge + np.array([-1, 1]), 0, len(q) - 1)
        lower, upper = q[edge]
        if (edge != beyond).any():
            lower, upper = bisect(
                lambda x: self.stretches.profile(x, self.beta, 1e-4)[1] >= cut,
                q[edge],
                q[beyond],
                12,
            )
        return float(lower), float(upper)

    def _likely_q(self, cut: float) -> Array:
        """Return values of q spread over its bounds, fewer for a long record."""
        if self.q_fixed:
            return np.array([self.q])
        q, _, height = self.scan
        likely = np.unique([*q[height >= cut], *np.linspace(*self._q_bounds(cut), 9)])
        most = int(np.clip(_WORKING_SIZE // self.stretches.n_counted, 7, 40))
        return np.append(likely[np.linspace(0, len(likely) - 1, most).round().astype(int)], self.q)


def has_gap(peaks: Sequence[Peak], drop: float) -> bool:
    """Tell whether some q between two likely ones is more than `drop` below every peak."""
    q = peaks[0].scan[0]
    below = [peak.height - np.interp(q, peak.scan[0], peak.scan[2]) for peak in peaks]
    inside = np.flatnonzero(np.min(below, axis=0) <= drop + 1e-6)
    return bool((np.diff(inside) > 1).any())
