"""Do two or more groups of parts last equally long?"""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from .._cautions import GRAVE, Caution
from .._errors import DataError
from .._results import SIGNIFICANT, Interval, Result, SignificanceTest, judged
from .._words import listing, plural
from ..records import Lives
from ..records._conditions import other_group
from ..records._lives import lives_between
from ._distribution import Law
from ._fit import LifeFit, as_lives, fit_life
from ._linear import LinearModel
from ._ranks import count_below, entry_ages
from ._regression import NOT_A_CAUSE, log_family, pooled_modes

FEWEST_FOR_A_SHAPE = 3  # failures
_FEW = 5


@dataclass(frozen=True, repr=False, eq=False)
class LifeComparison(Result):
    """Groups of lives side by side; `compare_lives` makes it.

    `ratio` is the second group's life over the first's, at any fraction failed, and `p_value` tests
    that all such ratios are 1. Both take the groups to share a shape, which `shape_test` tests.
    `fits` has each group's own fit, from 3 failures on. A test that the lives do not allow is None.
    """

    lives: Mapping[str, Lives]
    fits: Mapping[str, LifeFit]
    ratios: Mapping[str, float]
    p_value: float
    log_rank: SignificanceTest | None
    shape_test: SignificanceTest | None
    notes: tuple[str, ...]
    _laws: Mapping[str, Law]  # with the shape in common
    _model: LinearModel

    @property
    def ratio(self) -> float:
        return next(iter(self.ratios.values()))

    def ratio_interval(self, level: float = 0.9, group: str | None = None) -> Interval:
        """Return the range of a group's life over the first's; by default the second's."""
        place = list(self.lives).index(other_group(group, self.ratios))
        bounds = np.exp(self._model.bounds(np.eye(len(self.lives))[place], level))
        return Interval(float(bounds[0]), float(bounds[1]), level, "corrected likelihood ratio")

    def _rows(self) -> Mapping[str, object]:
        first = next(iter(self.lives))
        rows: dict[str, object] = {}
        for name, ratio in self.ratios.items():
            rows |= {
                f"{name} over {first}": ratio,
                f"range, {name}": self.ratio_interval(0.9, name),
            }
        tests = {"log-rank": self.log_rank, "shapes": self.shape_test}
        return rows | {"p-value": self.p_value} | {k: t.summary for k, t in tests.items() if t}


def compare_lives(
    groups: Mapping[Any, Lives | ArrayLike], family: str = "weibull"
) -> LifeComparison:
    """Compare the lives of two or more groups, such as `lives.split("vendor")` gives.

    `family` is "weibull", "lognormal" or "loglogistic". The log-rank test assumes none.

    >>> found = compare_lives({"old": [45, 55, 70, 80], "new": [90, 110, 140, 160]})
    >>> round(found.ratio, 3), found.log_rank.p_value < 0.05
    (2.0, True)
    """
    chosen, (lives, cautions) = log_family(family), _checked(groups)
    frames = pd.concat([own.to_frame().assign(group=i) for i, own in enumerate(lives.values())])
    bounds = frames.drop(columns="group").to_numpy(float).T
    pooled = lives_between(*bounds, modes=None, conditions=frames[["group"]])
    assert pooled.conditions is not None
    matrix = np.eye(len(lives))[pooled.conditions["group"]]
    matrix[:, 0] = 1
    model, alike = LinearModel(pooled, chosen, matrix), LinearModel(pooled, chosen, matrix[:, :1])
    model.fit()
    alike.fit()
    logs = np.r_[0, model.coefficients[1:]]
    laws = {
        name: Law(chosen, model.coefficients[0] + log, model.sigma)
        for name, log in zip(lives, logs, strict=True)
    }
    fits: dict[str, LifeFit] = {}
    for name, own in lives.items():
        with suppress(DataError):  # the group then has the common shape, and a note says so
            if own.n_failures >= FEWEST_FOR_A_SHAPE:
                fits[name] = fit_life(own, family)
    shape_test = _shape_test(fits, model) if len(fits) == len(lives) else None
    log_rank = _log_rank(list(lives.values()))
    return LifeComparison(
        lives,
        fits,
        dict(zip(list(lives)[1:], np.exp(logs[1:]).tolist(), strict=True)),
        model.p_of_drop(model.peak.value - alike.peak.value, len(lives) - 1),
        log_rank,
        shape_test,
        (*cautions, *_notes(lives, fits, log_rank, shape_test)),
        laws,
        model,
    )


def _checked(groups: Any) -> tuple[dict[str, Lives], list[Caution]]:
    """Return the groups that can be compared, and a caution on any that cannot."""
    if not isinstance(groups, Mapping) or len(set(map(str, groups))) < 2:
        raise DataError("Give two or more groups of lives by name, as {'old': old, 'new': new}.")
    lives = {str(name): as_lives(own) for name, own in groups.items()}
    if len(units := {own.time_unit for own in lives.values()}) > 1:
        raise DataError(f"The groups' lives are in different units: {listing(sorted(units))}.")
    notes = []
    if none := [name for name, own in lives.items() if not own.n_failures]:
        named = listing(f"{name!r} ({plural(lives.pop(name).n, 'part')})" for name in none)
        text = f"No part has failed in {named}, so life there has no estimate and no ratio."
        if len(lives) < 2:
            raise DataError(f"{text} An assumed shape gives it a lower bound, as in notebook 05.")
        notes.append(Caution(f"{text} It is left out, and may be the best.", "no failures", GRAVE))
    if (failures := sum(own.n_failures for own in lives.values())) < len(lives) + 2:
        raise DataError(
            f"Comparing {len(lives)} groups needs at least {len(lives) + 2} failures, and there "
            f"are {failures}."
        )
    return lives, notes


def _log_rank(groups: list[Lives]) -> SignificanceTest | None:
    """Set each group's failures against its share of the parts at risk at every failure age.

    It equals statsmodels' `survdiff`, which cannot take counts.
    """
    if any(len(own.intervals) for own in groups):
        return None
    ages = np.unique(np.concatenate([own.failures for own in groups]))
    at_risk, failed = np.zeros((2, len(groups), len(ages)))
    for place, own in enumerate(groups):
        counts = np.r_[own.failure_counts, own.suspension_counts]
        left = count_below(np.r_[own.failures, own.suspensions], counts, ages)
        at_risk[place] = count_below(entry_ages(own), counts, ages) - left
        failed[place] = np.bincount(ages.searchsorted(own.failures), own.failure_counts, len(ages))
    n, d = at_risk.sum(axis=0), failed.sum(axis=0)
    share, weight = at_risk / n, d * (n - d) / np.maximum(n - 1, 1)
    excess = failed.sum(axis=1) - share @ d
    variance = np.diag(share @ weight) - (share * weight) @ share.T
    if np.linalg.matrix_rank(variance[1:, 1:], 1e-9) < len(groups) - 1:
        return None
    statistic = excess[1:] @ np.linalg.solve(variance[1:, 1:], excess[1:])
    return judged(
        "log-rank",
        statistic,
        special.chdtrc(len(groups) - 1, statistic),
        "By the log-rank test, which assumes no family, the groups' lives differ",
        "The log-rank test, which assumes no family, finds no clear difference",
    )


def _shape_test(fits: Mapping[str, LifeFit], common: LinearModel) -> SignificanceTest:
    """Test by the likelihood ratio, over its mean in normal samples of as many failures."""
    k, failures = len(fits), np.array([fit.lives.n_failures for fit in fits.values()])
    gain = math.fsum(fit.log_likelihood for fit in fits.values()) - common.peak.value
    excess = (11 * np.sum(1 / failures) - (3 * k * k + 6 * k + 2) / failures.sum()) / 6
    statistic = 2 * max(gain, 0.0) / (1 + excess / (k - 1))
    return judged(
        "likelihood ratio with Bartlett's correction",
        statistic,
        special.chdtrc(k - 1, statistic),
        "The shapes differ",
        "There is no clear sign that the shapes differ",
    )


def _notes(
    lives: Mapping[str, Lives],
    fits: Mapping[str, LifeFit],
    log_rank: SignificanceTest | None,
    shape_test: SignificanceTest | None,
) -> tuple[str, ...]:
    notes: list[str] = list(dict.fromkeys(c for own in lives.values() for c in own.cautions))
    if shape_test and shape_test.p_value < SIGNIFICANT:
        text = "The shapes differ, so no one ratio holds at all ages. Go by each group's own fit."
        notes.append(Caution(text, "shapes differ"))
    if thin := [repr(name) for name in lives if name not in fits]:
        text = f"The failures of {listing(thin)} give no shape of their own, so the ratio rests on "
        notes.append(Caution(f"{text}a common shape that cannot be tested.", "few failures"))
    elif min(own.n_failures for own in lives.values()) < _FEW:
        notes.append(f"With under {_FEW} failures in a group, the range and the tests are rough.")
    if log_rank is None:
        notes.append(
            "There is no log-rank test: it needs exact failure ages, and groups that were at risk "
            "at the same ages."
        )
    modes = (mode for own in lives.values() for mode in own.modes)
    return (*notes, *pooled_modes(modes), NOT_A_CAUSE)
