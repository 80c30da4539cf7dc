"""How much longer a part of a given age will last: `R(age + t) / R(age)`."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._amounts import amounts
from .._checks import fraction, non_negative
from .._errors import DataError
from .._results import Interval, Result
from .._words import number
from ._ageing import PLAUSIBLE, is_uncertain, plausible_laws, threshold_notes
from ._distribution import PartLaw, as_part_law
from ._families import Array

# Cumulative hazards beyond the present age, even in their logarithm.
_STEP = 0.05
_HAZARDS = np.exp(np.arange(-30, 6, _STEP))


@dataclass(frozen=True, repr=False, eq=False)
class RemainingLife(Result):
    """The life left to a part that works at `age`.

    `mean`, `median` and `reliability` follow the best fit. `interval` is the range in which the
    remaining life will fall, and for a fit it also allows for the uncertainty of the parameters.
    """

    age: float
    mean: float
    median: float
    interval: Interval
    notes: tuple[str, ...]
    _law: PartLaw

    def reliability(self, time: ArrayLike) -> Any:
        """Return the chance that the part lasts a further `time`."""
        return lasting(self._law, self.age, amounts("time", time, infinite=True))[()]

    def _rows(self) -> Mapping[str, object]:
        return {"age": self.age, "mean": self.mean, "median": self.median, "range": self.interval}


def remaining_life(distribution: Any, age: float, level: float = 0.9) -> RemainingLife:
    """Predict the remaining life of a working part.

    >>> from scipy import stats
    >>> round(remaining_life(stats.expon(scale=100), age=500).mean, 6)  # it does not age
    100.0
    """
    law, age = as_part_law(distribution), non_negative("age", age)
    tail, reached = (1 - fraction("level", level)) / 2, check_reachable(law, age)
    median = float(law.inverse_log_sf(reached - math.log(2))) - age
    with np.errstate(all="ignore"):
        left = np.nan_to_num(law.inverse_log_sf(reached - _HAZARDS) - age, posinf=0.0)
    mean = float(left @ (_HAZARDS * np.exp(-_HAZARDS))) * _STEP
    laws = plausible_laws(distribution, PLAUSIBLE)
    lower, upper = (_time_to(laws, age, chance, median) for chance in (1 - tail, tail))
    how = "prediction, with the fit's uncertainty" if is_uncertain(distribution) else "prediction"
    notes = threshold_notes(distribution)
    if reached < math.log(0.01):
        notes += ("Under 1% of parts reach this age, so the answer rests on the assumed family.",)
    mean = mean if math.isfinite(law.mean()) else math.inf
    return RemainingLife(age, mean, median, Interval(lower, upper, level, how), notes, law)


def check_reachable(law: PartLaw, age: float) -> float:
    """Return log R(age), or refuse an age that the distribution rules out."""
    reached = float(law.log_sf(age))
    if not reached > -200:
        raise DataError(
            f"By this distribution no part reaches the age {number(age)}. Check its unit, and "
            "that the parts still running are among the lives as suspensions."
        )
    return reached


def lasting(law: PartLaw, age: Any, time: Any) -> Any:
    """Return `R(age + time) / R(age)`, in logarithms so that it never exceeds 1."""
    now = law.log_sf(age)
    return np.where(now > -1e100, np.exp(np.minimum(law.log_sf(age + time) - now, 0.0)), 0.0)


def pooled_ages(ages: Array, counts: Array, most: int) -> tuple[Array, Array]:
    """Return the different ages and the parts at each; beyond `most`, neighbours are pooled."""
    distinct, group = np.unique(ages, return_inverse=True)
    if len(distinct) <= most:
        return distinct, np.bincount(group, counts).astype(float)
    # By count and by width, which keeps the oldest apart.
    half = most // 2
    edges = np.r_[np.quantile(ages, np.linspace(0, 1, half)), np.linspace(0, ages.max(), half)]
    group = np.unique(np.sort(edges).searchsorted(ages), return_inverse=True)[1]
    sizes = np.bincount(group, counts).astype(float)
    return np.bincount(group, ages * counts) / sizes, sizes


def _time_to(laws: PartLaw, age: float, chance: float, unit: float) -> float:
    """Return the further time that the part outlasts with this chance, averaged over `laws`."""
    from scipy.optimize import brentq

    def excess(log_time: float) -> float:
        return float(np.mean(lasting(laws, age, unit * math.exp(log_time)))) - chance

    if excess(-100) < 0 or excess(100) > 0:
        return 0.0 if excess(-100) < 0 else math.inf
    return unit * math.exp(brentq(excess, -100, 100, xtol=1e-10))
