"""Integrals of reliability over age, and the spread of laws that a fit leaves plausible."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from .._errors import DataError
from ._bounds import lattice
from ._distribution import Law, PartLaw, SeriesLaw, as_part_law
from ._families import Array

PLAUSIBLE = 610  # fits behind a range; their lattice needs a Fibonacci number
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(5)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2
# Cumulative hazards from 1e-14 to 33, so that no grid depends on the unit of time.
_HAZARDS = np.exp(np.r_[np.arange(-32, -8, 0.5), np.arange(-8, 3.55, 0.1)])


def plausible_laws(distribution: Any, count: int) -> PartLaw:
    """Return `count` equally plausible laws of a fit as one; any other distribution is itself."""
    bounds = getattr(distribution, "_bounds", None)
    return as_part_law(distribution) if bounds is None else bounds.plausible(count)


def likeliest(count: int, level: float) -> Any:
    """Mark the plausible laws of a fit that lie inside its likelihood contour at `level`."""
    return np.hypot(*special.ndtri(lattice(count))) <= max(special.ndtri((1 + level) / 2), 0.1)


def is_uncertain(distribution: Any) -> bool:
    """Whether `distribution` is a fit, which knows how far off it may be."""
    return isinstance(getattr(distribution, "_law", None), Law | SeriesLaw)


def threshold_notes(distribution: Any) -> tuple[str, ...]:
    """Say what the plausible laws of a fit with a threshold leave out."""
    if is_uncertain(distribution) and "threshold" in getattr(distribution, "params", ()):
        return ("The threshold is treated as known, so the uncertainty is understated.",)
    return ()


class Service:
    """The mean time in service up to an age, `M(t) = integral of R from 0 to t`.

    Gauss-Legendre sums between quantiles of `grid_law` give it; `law` may hold many laws.
    """

    def __init__(self, law: PartLaw, grid_law: PartLaw | None = None) -> None:
        self.law = law
        ages = (grid_law or law).inverse_log_sf(-_HAZARDS)
        self.ages = np.unique(ages[(ages > 0) & (ages < 1e300)])
        if len(self.ages) < 3:
            raise DataError("This distribution gives no spread of lives above zero.")
        self._edges = np.concatenate([[0.0], self.ages])
        cells = self._across(self._edges[:-1], self.ages)
        self.at_ages = np.cumsum(cells, axis=-1)
        self._before = np.concatenate([np.zeros_like(cells[..., :1]), self.at_ages], axis=-1)

    def _across(self, lower: Array, upper: Array) -> Array:
        width = upper - lower
        nodes = (lower[:, None] + width[:, None] * _NODES).ravel()
        reliability = np.exp(self.law.log_sf(nodes))
        return width * (reliability.reshape(*reliability.shape[:-1], -1, len(_NODES)) @ _WEIGHTS)

    def until(self, ages: Array) -> Array:
        cell = np.searchsorted(self._edges, ages, side="right") - 1
        return self._before[..., cell] + self._across(self._edges[cell], ages)

    @cached_property
    def whole(self) -> Any:
        """The mean life, a life below zero counting as zero."""
        mean = self.law.mean()
        summed = self.at_ages[..., -1:] if np.ndim(mean) else self.at_ages[-1]
        return np.maximum(mean, summed)
