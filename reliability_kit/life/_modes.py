"""A part with several ways to fail: a fit for each mode, and the part as their series.

Reference: Meeker and Escobar, Statistical Methods for Reliability Data (1998), chapter 15.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._amounts import amounts
from .._cautions import Caution
from .._checks import fraction, non_negative
from .._errors import DataError
from .._quantiles import central
from .._results import Interval, Result
from .._words import listing, plural
from ..records import Lives
from ..records._lives import UNSPECIFIED, oldest_age, with_modes
from ._ageing import PLAUSIBLE
from ._distribution import Law, SeriesLaw
from ._fit import LifeFit, as_lives, fit_life
from ._groups import FEWEST_FOR_A_SHAPE
from ._regression import log_family

_RARE = "the rest"
_INDEPENDENT = (
    "The modes are taken as independent: a part that is weak in one is no weaker in another. The "
    "lives cannot test that, and the gain from removing a mode rests on it."
)


@dataclass(frozen=True)
class _JointBounds:
    """The uncertainty of several fits. Their likelihoods are factors, so it is independent."""

    fits: tuple[LifeFit, ...]

    def plausible(self, count: int) -> SeriesLaw:
        rng, laws = np.random.default_rng(0), []  # fixed, as it only pairs the fits' lattices
        for fit in self.fits:
            law, order = fit._bounds.plausible(count), rng.permutation(count)
            laws.append(Law(law.family, law.mu[order], law.sigma[order]))
        return SeriesLaw(tuple(laws))


@dataclass(frozen=True, repr=False, eq=False)
class ModesFit(Result):
    """The `fits` of a part's failure modes, and the part's life under all; from `fit_modes`.

    `optimal_replacement`, `remaining_life`, `spares_needed` and `future_failures` take it as a fit.
    """

    fits: Mapping[str, LifeFit]
    lives: Lives
    notes: tuple[str, ...]

    @cached_property
    def _law(self) -> SeriesLaw:
        return SeriesLaw(tuple(fit._law for fit in self.fits.values()))

    @property
    def _bounds(self) -> _JointBounds:
        return _JointBounds(tuple(self.fits.values()))

    @cached_property
    def _plausible(self) -> SeriesLaw:
        return self._bounds.plausible(PLAUSIBLE)

    @property
    def mean(self) -> float:
        """The part's mean life."""
        return float(self._law.mean())

    def reliability(self, age: ArrayLike) -> Any:
        """Return the chance that a new part outlives `age`: the product over the modes."""
        return np.exp(self._law.log_sf(amounts("age", age, infinite=True)))[()]

    def quantile(self, probability: float) -> float:
        """Return the age by which this fraction has failed, from any mode."""
        return float(self._law.inverse_log_sf(math.log1p(-fraction("probability", probability))))

    def reliability_interval(self, age: float, level: float = 0.9) -> Interval:
        """Return bounds on the chance that a new part outlives `age`."""
        return _range(np.exp(self._plausible.log_sf(non_negative("age", age))), level)

    def quantile_interval(self, probability: float, level: float = 0.9) -> Interval:
        """Return bounds on the age by which this fraction has failed."""
        value = math.log1p(-fraction("probability", probability))
        return _range(self._plausible.inverse_log_sf(value), level)

    def leading(self) -> pd.DataFrame:
        """Return the `mode` with the highest failure rate from each age `start` to `end`.

        The ages run from the first failure to the oldest part seen. `support` is the share of
        plausible fits in which the mode leads, at the age in its span where most agree.
        """
        first = np.r_[self.lives.failures, self.lives.intervals[:, 1]].min()
        ages = np.geomspace(first, oldest_age(self.lives), 2000)
        top = np.argmax([fit.hazard(ages) for fit in self.fits.values()], axis=0)
        turns = np.flatnonzero(np.diff(top, prepend=-1))
        edges, names = np.r_[ages[turns], ages[-1]], np.array(list(self.fits), dtype=object)
        spans = {"mode": names[top[turns]], "start": edges[:-1], "end": edges[1:]}
        support = []
        for place, start, end in zip(top[turns], edges, edges[1:], strict=False):
            rates = [law.hazard(np.geomspace(start, end, 20)) for law in self._plausible.laws]
            support.append(np.mean(np.argmax(rates, axis=0) == place, axis=0).max())
        return pd.DataFrame(spans | {"support": support})

    def gains(self, probability: float = 0.1, level: float = 0.9) -> pd.DataFrame:
        """Return, without each mode, the `age` by which this fraction fails, and the `mean` life.

        `factor` is that age over the present one, from `lower` to `upper`. `beyond_data` marks an
        age above that of the oldest part seen.
        """
        value, rows = math.log1p(-fraction("probability", probability)), []
        now, plausible = self.quantile(probability), self._plausible.inverse_log_sf(value)
        for place in range(len(self.fits)):
            rest = self._law.without(place)
            age = float(rest.inverse_log_sf(value))
            with np.errstate(all="ignore"):
                factors = self._plausible.without(place).inverse_log_sf(value) / plausible
            bounds = _range(np.nan_to_num(factors, nan=1.0, posinf=np.inf), level)
            rows.append((age, age / now, *bounds, float(rest.mean()), age > oldest_age(self.lives)))
        columns = ["age", "factor", "lower", "upper", "mean", "beyond_data"]
        return pd.DataFrame(rows, pd.Index(list(self.fits), name="without"), columns)

    def _rows(self) -> Mapping[str, object]:
        return {
            f"mode {name}": f"{plural(fit.lives.n_failures, 'failure')}; {fit.label}, "
            + ", ".join(f"{key} {value:.5g}" for key, value in fit.params.items())
            for name, fit in self.fits.items()
        } | {"mean": self.mean}


def fit_modes(lives: Lives, family: str = "weibull") -> ModesFit:
    """Fit each failure mode of `lives`, with the failures from the others as suspensions.

    A mode with under 3 failures cannot show a shape. Several such are joined, and what still has
    too few is given a constant rate. `family` is "weibull", "lognormal" or "loglogistic".

    >>> lives = Lives([5, 20, 90, 100, 110, 120], modes=["dirt"] * 3 + ["wear"] * 3)
    >>> fit_modes(lives).leading()["mode"].tolist()
    ['dirt', 'wear']
    """
    log_family(family)
    if not isinstance(lives, Lives) or len(set(lives.modes)) < 2:
        raise DataError(
            "The lives must name two or more failure modes. If a column gives them, read it with "
            "columns={'mode': 'header'}."
        )
    counts = (
        pd.Series(np.r_[lives.failure_counts, lives.interval_counts])
        .groupby(list(as_lives(lives).modes))
        .sum()
        .sort_values(ascending=False, kind="stable")
    )
    rare, notes = list(counts.index[counts < FEWEST_FOR_A_SHAPE]), []
    if len(rare) == len(counts):
        raise DataError(
            f"None of the {len(counts)} modes has the {FEWEST_FOR_A_SHAPE} failures that a shape "
            "needs. Join like modes with causes, or fit all failures together."
        )
    names, named = list(counts.index), lives
    if len(rare) > 1:
        names = list(dict.fromkeys([*names[: -len(rare)], _RARE]))
        named = with_modes(lives, [_RARE if mode in rare else mode for mode in lives.modes])
        notes.append(f"Joined as {_RARE!r}: {listing(map(repr, rare), 12)}.")
    fits = {name: _fit(named.for_mode(name), family) for name in names}
    if level := [repr(name) for name, fit in fits.items() if fit.family != family]:
        text = f"The failures of {listing(level)} cannot show a shape, so a constant rate is "
        notes.append(Caution(f"{text}assumed. Wear-out there would be missed.", "assumed shape"))
    if UNSPECIFIED in counts:
        text = f"No mode is given for {plural(counts[UNSPECIFIED], 'failure')}. If any belong to a "
        notes.append(Caution(f"{text}named mode, its life comes out too long.", "no mode"))
    if len(lives.intervals):
        text = "A part found failed counts for the other modes as suspended midway between the "
        notes.append(Caution(f"{text}inspections, which is rough if they lie far apart.", "midway"))
    return ModesFit(fits, lives, (*lives.cautions, *notes, _INDEPENDENT))


def _fit(lives: Lives, family: str) -> LifeFit:
    if lives.n_failures >= FEWEST_FOR_A_SHAPE:
        with suppress(DataError):  # a caution names the modes that get a constant rate
            return fit_life(lives, family)
    return fit_life(lives, "exponential")


def _range(draws: Any, level: float) -> Interval:
    return Interval(*central(np.ravel(draws), level, drawn=True), level, "plausible fits")
