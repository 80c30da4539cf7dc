"""Imperfect repair: the generalized renewal process, with Weibull times to first failure."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from .. import _checks
from .._amounts import amounts
from .._errors import DataError, suggest
from .._results import Interval, Result
from .._words import as_set, listing, number, plural, span
from ..records import FailureHistory
from ._expected import expected_failures
from ._fleet_arrays import Flat, flatten, origin_notes, require
from ._kijima_bounds import Peak, has_gap
from ._likelihood import HIGHEST_SHAPE, LOWEST_SHAPE
from ._virtual_age import Stretches, highest_peak

_METHOD = "profile likelihood"


@dataclass(frozen=True, repr=False, eq=False)
class KijimaFit(Result):
    """A fitted Kijima model: intensity λβv^(β-1) at the virtual age v.

    A repair with q = 0 leaves the unit as good as new, and one with q = 1 as bad as old.
    """

    beta: float
    lam: float
    q: float
    kind: int
    log_likelihood: float
    n_failures: int
    notes: tuple[str, ...]
    _units: tuple[str, ...]
    _stretches: Stretches
    _q_fixed: bool

    @property
    def scale(self) -> float:
        """The Weibull scale of the time to first failure, λ^(-1/β)."""
        return float(self.lam ** (-1 / self.beta))

    @property
    def virtual_ages(self) -> dict[str, float]:
        """Each unit's virtual age at the end of its record."""
        return dict(zip(self._units, self._stretches.today(self.q)[1].tolist(), strict=True))

    def profile(self) -> pd.DataFrame:
        """Return the best `beta` and `log_likelihood` for values of q from 0 to 1."""
        q, beta, height = self._peak.scan
        return pd.DataFrame({"beta": beta, "log_likelihood": height}, pd.Index(q, name="q"))

    def likelihood_cut(self, level: float = 0.9) -> float:
        """Return the log-likelihood above which parameter values lie within the bounds.

        The drop from the peak is χ²/2; `interval` may reach further. With q fixed it is
        (n/2) ln(1 + t²/(n - 1)) with Student's t, which is wider for few failures.
        """
        n, tail = self.n_failures, (1 + _checks.fraction("level", level)) / 2
        if not self._q_fixed:
            return float(self.log_likelihood - special.ndtri(tail) ** 2 / 2)
        t = special.stdtrit(n - 1, tail)
        return float(self.log_likelihood - n / 2 * np.log1p(t**2 / (n - 1)))

    def interval(self, name: str, level: float = 0.9) -> Interval:
        """Return profile-likelihood bounds for "q", "beta" or "lam".

        Unless q is fixed, a value is ruled out only if the likelihood adjusted for the upward
        bias of β rules it out too.
        """
        _checks.one_of("name", name, ("q", "beta", "lam"))
        if name == "q" and self._q_fixed:
            raise DataError("q was fixed, so it has no bounds. Fit with q=None.")
        drop = self.log_likelihood - self.likelihood_cut(level)
        peaks = [self._peak] if self._q_fixed else [self._peak, self._adjusted_peak]
        ends = [peak.bounds(name, drop) for peak in peaks]
        lower, upper = float(np.min(ends)), float(np.max(ends))
        notes = []
        if name == "q" and lower == 0 and upper == 1:
            notes.append("The bounds span all of 0 to 1: these data cannot tell what repairs do.")
        if name == "q" and has_gap(peaks, drop):
            notes.append("The likelihood has separate peaks; some values between fit poorly.")
        return Interval(lower, upper, level, _METHOD, tuple(notes))

    def repair_summary(self, level: float = 0.9) -> str:
        """Say in plain words what the data tell about the effect of a repair."""
        bounds = self.interval("q", level)
        within = f"the {as_set(level)} range for q is {span(bounds, lambda q: number(q, 2))}"
        if bounds.lower == 0 and bounds.upper == 1:
            return (
                "These data cannot tell whether a repair leaves the unit as good as new (q = 0) "
                f"or as bad as old (q = 1): {within}."
            )
        if bounds.upper - bounds.lower > 0.9:
            return f"These data can hardly tell what a repair does: {within}."
        if bounds.lower == 0:
            verdict = "sets the unit's age back, perhaps all the way to new"
        elif bounds.upper == 1:
            verdict = "does not make the unit as good as new, and may not set its age back at all"
        else:
            verdict = "sets the unit's age back, but not all the way to new"
        caution = (
            " With β below 1 a younger unit fails more often, so a low q is no good news: "
            "failures tend to follow soon after repairs."
        )
        return f"A repair {verdict}: q is {number(self.q, 2)}, and {within}." + (
            caution if self.beta < 1 and bounds.upper < 1 else ""
        )

    def expected_failures(
        self,
        t: ArrayLike,
        *,
        from_today: bool = False,
        unit: str | None = None,
        runs: int | None = None,
        seed: int = 0,
    ) -> Any:
        """Return one unit's expected failures in its first t hours, or with `from_today` in the
        t hours after the record of `unit` ends.

        Unless q is 1 this simulates `runs` histories: 10,000, or fewer when they are long. The
        estimates are taken as true; `forecast_failures` allows for their uncertainty.
        """
        hours, today = amounts("t", t), (0.0, 0.0)
        if from_today:
            index = self._index(unit)
            repaired, now = self._stretches.today(self.q)
            today = (repaired[index] / self.scale, now[index] / self.scale)
        runs = None if runs is None else _checks.whole("runs", runs, minimum=100)
        seed = _checks.whole("seed", seed, minimum=0)
        model = self.beta, self.q, self.kind
        return expected_failures(hours / self.scale, today, *model, runs, seed)[()]

    def _index(self, unit: str | None) -> int:
        if unit is None and len(self._units) == 1:
            return 0
        if str(unit) not in self._units:
            hint = suggest(str(unit), self._units) if unit else ""
            raise DataError(f"unit must name one of {listing(self._units)}.{hint}")
        return self._units.index(str(unit))

    @cached_property
    def _peak(self) -> Peak:
        return Peak(self._stretches, self.q, self.beta, self.log_likelihood, self._q_fixed)

    @cached_property
    def _adjusted_peak(self) -> Peak:
        return Peak.highest(replace(self._stretches, adjusted=True))

    def _rows(self) -> Mapping[str, object]:
        return {
            "model": f"Kijima {'I' * self.kind}",
            "failures": self.n_failures,
            "beta": self.beta,
            "lam": self.lam,
            "q (fixed)" if self._q_fixed else "q": self.q,
            "log-likelihood": self.log_likelihood,
        }


def fit_kijima(history: FailureHistory, kind: int = 1, q: float | None = None) -> KijimaFit:
    """Fit Kijima's type I or II model by maximum likelihood, over all q in [0, 1] unless given.

    A repair removes the share 1 - q of the age gained since the last one (type I), or of the
    whole virtual age (type II). So q = 0 is a Weibull renewal process, and q = 1 the power law.
    See Kijima (1989), Journal of Applied Probability 26, 89-102.

    Unless a unit is watched from new, its last repair before the record is unknown, so the fit
    begins at its first failure. Only with q fixed at 1, where repairs do not matter, does all of
    it count; that likelihood cannot then be set against the others (see `compare_repair_models`).

    >>> ages = [27, 324, 927, 990, 1386, 1701, 2196, 2358, 2457, 3195]
    >>> fit = fit_kijima(FailureHistory(ages, end=3276))
    >>> fit.q, round(fit.beta, 3), tuple(fit.interval("q"))
    (0.0, 1.339, (0.0, 1.0))
    """
    _checks.one_of("kind", kind, (1, 2))
    fixed = None if q is None else _checks.fraction("q", q, closed=True)
    return fitted(history, kind, fixed, whole_record=fixed == 1)


def fitted(
    history: FailureHistory, kind: int, fixed: float | None, whole_record: bool
) -> KijimaFit:
    """Fit the model; with `whole_record`, to the stretches before the first failures too."""
    given = flatten(history)
    # At q = 1 a repair changes nothing, so ties do no harm.
    flat = given.keep(given.ages > 0) if fixed == 1 else given.distinct()
    stretches = Stretches.of(flat, int(kind), history.from_new)
    if whole_record:
        stretches = stretches.in_full()
    n = _require_gaps(stretches, 3 if fixed is None else 2, "A Kijima fit")
    best = highest_peak(stretches) if fixed is None else fixed
    shapes = stretches.shapes(np.array([best]))
    beta, height = shapes.maximise()
    log_lam = np.log(n) - shapes.log_exposure(beta)[0]
    if not 1.001 * LOWEST_SHAPE < beta[0] < 0.999 * HIGHEST_SHAPE or abs(log_lam) > 690:
        raise DataError(
            f"At q = {best:.2g} the likelihood keeps rising as β leaves the range {LOWEST_SHAPE:g} "
            f"to {HIGHEST_SHAPE:g}: the failures are too few, too regular or too crowded for this "
            "model. Fix q at another value, or use a constant rate."
        )
    notes = (*origin_notes(history), *_notes(given, stretches, best < 1 or fixed is None))
    estimates = float(beta[0]), float(np.exp(log_lam)), best, int(kind), float(height[0])
    return KijimaFit(*estimates, n, notes, history.units, stretches, fixed is not None)


def _require_gaps(stretches: Stretches, needed: int, what: str) -> int:
    """Return the number of failures that enter the likelihood, or refuse too few."""
    require(stretches.n, needed, what)
    if (n := stretches.n_counted) < needed:
        raise DataError(
            f"{what} needs at least {needed} times from one failure to the next, and the record "
            f"has {n}. The time to a unit's first failure counts only if the unit was new when "
            "its record began: if so, give that date as commissioned."
        )
    return n


def left_out_notes(given: Flat, stretches: Stretches) -> list[str]:
    notes = []
    if ties := len(given.ages) - stretches.n:
        notes.append(
            f"The fit leaves out {plural(ties, 'failure')} at the same age as the one before, or "
            "at the very start: a gap of zero has no likelihood in these models."
        )
    if len(stretches.counted) < len(stretches.lengths):
        notes.append(
            "A unit that was not watched from new counts from its first failure on, since the "
            "time of its last repair before the record is unknown."
        )
    return notes


def _notes(given: Flat, stretches: Stretches, repairs_matter: bool) -> list[str]:
    notes, n = left_out_notes(given, stretches), stretches.n_counted
    if repairs_matter and given.start.any():
        notes.append("Repairs before the window are taken to have come as often as later ones.")
    if n < 15:
        notes.append(f"With {n} failures the estimates are rough.")
    notes.append("Kijima bounds are approximate.")
    return notes
