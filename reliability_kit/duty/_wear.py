"""Whether failures follow hours or starts: a Poisson model with the mean a × hours + b × starts."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import scipy

from .._cautions import GRAVE, MODERATE, Caution
from .._checks import fraction
from .._errors import DataError
from .._results import SIGNIFICANT, Interval, Result
from .._words import plural, rough, span
from ..records._arrays import Floats
from ._sources import as_duty

RESTARTS = "restarts"
_LEAST_FAILURES = 5
_IN_DOUBT = (0.005, 0.15)  # p-values at which it is not clear whether the units differ
_APART = (
    "The units differ by more than their duty explains, so each unit's months are compared only "
    "with one another."
)
_ALIKE = (
    "The units are taken as alike but for their duty. If one that starts often is also the weaker "
    "machine, its starts get the blame."
)


@dataclass(frozen=True, eq=False)
class _Months:
    """Failures, and hours and starts as shares of all. Each group has a level of its own."""

    failures: Floats
    hours: Floats
    starts: Floats
    group: np.ndarray

    def expected(self, share: float) -> Floats:
        """Return the failures of each month if starts cause this `share` of them."""
        share = min(max(share, 1e-12), 1 - 1e-12)
        wear = (1 - share) * self.hours + share * self.starts
        level = np.bincount(self.group, self.failures) / np.bincount(self.group, wear)
        return wear * level[self.group]

    def deviance(self, share: float) -> float:
        return -2 * float(scipy.special.xlogy(self.failures, self.expected(share)).sum())

    @cached_property
    def best(self) -> float:
        inner = scipy.optimize.minimize_scalar(
            self.deviance, bounds=(0, 1), options={"xatol": 1e-9}
        ).x
        return min((0.0, 1.0, float(inner)), key=lambda share: round(self.deviance(share), 7))

    @cached_property
    def dispersion(self) -> float:
        """The variance over the mean; 1 unless Dean's score test finds it clearly more."""
        mean = self.expected(self.best)
        if (spare := len(mean) - self.group.max() - 2) < 1:
            return 1.0
        squares = (self.failures - mean) ** 2 * len(mean) / spare
        score = (squares - self.failures).sum() / math.sqrt(2 * (mean**2).sum())
        clear = scipy.stats.norm.sf(score) < SIGNIFICANT
        return max(float(squares.sum() / mean.sum()), 1.0) if clear else 1.0

    def bounds(self, level: float) -> list[float]:
        most = self.deviance(self.best) + self.dispersion * scipy.stats.chi2.ppf(level, 1)

        def excess(share: float) -> float:
            return self.deviance(share) - most

        return [
            e if excess(e) <= 0 else scipy.optimize.brentq(excess, e, self.best) for e in (0.0, 1.0)
        ]


@dataclass(frozen=True, repr=False, eq=False)
class HoursAndStartsFit(Result):
    """Failures at the rate `per_hour` × hours + `per_start` × starts; see `fit_hours_and_starts`.

    `counted` names the column that was fitted, and `failures` is its total. `correlation` is that
    of the months' hours with their starts.
    """

    per_hour: float
    per_start: float
    failures: int
    counted: str
    correlation: float
    notes: tuple[str, ...]
    _models: tuple[_Months, ...]  # the first is preferred, and the interval spans them all
    _run: float  # hours a start, on average

    @property
    def hours_per_start(self) -> float:
        """The running hours that bring as many failures as one start does: b / a."""
        return self._hours(self._models[0].best)

    def interval(self, level: float = 0.9) -> Interval:
        """Return likelihood bounds on `hours_per_start`. From 0 to ∞, the data cannot tell."""
        ends = [end for own in self._models for end in own.bounds(fraction("level", level))]
        return Interval(self._hours(min(ends)), self._hours(max(ends)), level, "profile likelihood")

    def _hours(self, share: float) -> float:
        return self._run * share / (1 - share) if share < 1 else math.inf

    def _rows(self) -> Mapping[str, object]:
        return {
            self.counted: self.failures,
            "per hour": self.per_hour,
            "per start": self.per_start,
            "hours per start": self.hours_per_start,
            "interval": self.interval(),
        }


def fit_hours_and_starts(duty: pd.DataFrame) -> HoursAndStartsFit:
    """Fit a rate of a × hours + b × starts to the monthly failures of `duty`, or else its trips.

    It is a Poisson GLM with the identity link, no constant, and a, b ≥ 0. If the units differ by
    more than their duty explains, each gets a level of its own, and only its months are compared.
    If the months scatter clearly more than Poisson counts do, the interval is widened to match.
    Failures also cause starts and cost hours. The columns restarts and lost_hours, which a log
    gives, undo that; without them a caution says where it could matter.

    >>> rows = {"month": ["2024-01", "2024-02"], "hours": [600, 100], "starts": [10, 30]}
    >>> fit = fit_hours_and_starts(pd.DataFrame(rows | {"failures": [8, 7]}))
    >>> round(fit.per_hour, 3), round(fit.per_start, 3), round(fit.hours_per_start)
    (0.01, 0.2, 20)
    """
    duty = as_duty(duty)
    counted = next((name for name in ("failures", "trips") if name in duty), None)
    if counted is None or not {"hours", "starts"} <= set(duty):
        raise DataError("It needs hours, starts, and failures or trips, month by month.")
    if "lost_hours" in duty and duty["hours"].any():
        # A failure cuts its month's hours short, which would make hours look harmless.
        wanted = duty["hours"] + duty["lost_hours"]
        duty = duty.assign(hours=wanted * duty["hours"].sum() / wanted.sum())
    if RESTARTS in duty:
        fit = _fit(duty, counted, duty["starts"] - duty[RESTARTS])
        note = "A restart after a trip is the trip's effect, so it is left out of the starts."
        return replace(fit, notes=(note, *fit.notes))
    fit = _fit(duty, counted, duty["starts"])
    with suppress(DataError):
        other = _fit(duty, counted, duty["starts"] - duty[counted], fit)
        if other.hours_per_start < fit.interval().lower:
            text = (
                f"A failure may itself cause a start. If each of the {counted} did, a start is "
                f"worth only {span(other.interval(), rough)} hours (90% range). A column "
                "'restarts' that counts such starts would settle it."
            )
            weight = MODERATE if other.interval().lower > 0 else GRAVE
            return replace(fit, notes=(Caution(text, RESTARTS, weight), *fit.notes))
    return fit


def _fit(
    duty: pd.DataFrame, counted: str, own_starts: pd.Series, like: HoursAndStartsFit | None = None
) -> HoursAndStartsFit:
    """Fit with these starts. The units are grouped as in the fit `like`, or else by a test."""
    duty = duty.assign(starts=own_starts.clip(lower=0))
    ran = duty[(duty["hours"] > 0) | (duty["starts"] > 0)]
    failures, hours, starts = (ran[name].to_numpy(float) for name in (counted, "hours", "starts"))
    total, notes = int(failures.sum()), list[str]()
    if total < _LEAST_FAILURES or len(ran) < 2 or not (hours.any() and starts.any()):
        raise DataError(
            f"It needs {_LEAST_FAILURES} {counted} in two months or more, with hours and starts; "
            f"the record has {total} in {plural(len(ran), 'month')} of running."
        )
    if idle := int(duty[counted].sum()) - total:
        notes.append(f"Left out, in months with no hours and no start: {idle} of the {counted}.")
    units = pd.factorize(ran.index.get_level_values("unit"))[0]
    shares = hours / hours.sum(), starts / starts.sum()
    models = [_Months(failures, *shares, group) for group in (0 * units, units)]
    models = [models[int(m.group.any())] for m in like._models] if like else _likeliest(*models)
    if units.any():
        notes.append(_APART if models[0].group.any() else _ALIKE)
    if models[0].dispersion > 1:
        text = f"The {counted} come in bursts, so the range is wider than for Poisson counts."
        notes.append(Caution(text, "bursts"))
    share, varied = models[0].best, np.ptp(hours) > 0 and np.ptp(starts) > 0
    return HoursAndStartsFit(
        float((1 - share) * total / hours.sum()),
        float(share * total / starts.sum()),
        total,
        counted,
        float(np.corrcoef(hours, starts)[0, 1]) if varied else math.nan,
        tuple(notes),
        tuple(models),
        float(hours.sum() / starts.sum()),
    )


def _likeliest(alike: _Months, apart: _Months) -> list[_Months]:
    """Choose between one level for all units and one for each; in doubt, keep both."""
    if not (more := apart.group.max()):
        return [alike]
    gain = alike.deviance(alike.best) - apart.deviance(apart.best)
    p_value = scipy.stats.chi2.sf(gain / apart.dispersion, more)
    ranked = [apart, alike] if p_value < SIGNIFICANT else [alike, apart]
    return ranked if _IN_DOUBT[0] < p_value < _IN_DOUBT[1] else ranked[:1]
