"""How fast a unit uses up its limits, and when it will reach the first.

A month's use has a mean, by calendar month if the seasons are clear, and a variance in proportion
to it. Months may follow one another as an autoregression. The use ahead, over what is expected,
is then nearly a ratio of two gamma variables: one for the months to come, one for those on record.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from .._quantiles import tails
from .._results import SIGNIFICANT
from ..records._arrays import Floats

LEAST_ROWS = 6  # for a range
HORIZON = 1200.0  # months, beyond which a limit is never reached
_DRAWS = 4000
# How months may depend on one another: the share of the variance that carries over, and its
# correlation from month to month. Each takes so many months of record, and has a prior weight.
# The second kind stands for mild and harsh years.
_MODELS = {(1.0, rho / 10): (4 * (10 + rho) / (10 - rho), 0.12 - rho / 80) for rho in range(1, 9)}
_MODELS |= {(share / 8, 0.9): (24, 0.02) for share in range(1, 8)}
_DEPENDENT = 0.65  # the prior odds of all of them together against independent months


@dataclass(frozen=True, eq=False)
class Pace:
    """A unit's rows: their `use` of each measure, their `months` on record and calendar `month`."""

    use: Floats
    months: Floats
    month: np.ndarray
    now: float  # the record's end, as a month_number

    @cached_property
    def seasonal(self) -> bool:
        """Whether two years or more show a clear calendar pattern in any measure."""
        if np.bincount(self.month, self.months > 0.5, 12).min() < 2:
            return False
        rates = self.use / self.months[:, None]
        plain, own = (
            ((rates - self._rates(g)[g]) ** 2).T @ self.months for g in (0 * self.month, self.month)
        )
        spare, varied = len(rates) - 12, plain > 1e-12 * (rates**2).sum(axis=0)
        ratios = (plain - own)[varied] / 11 / np.maximum(own[varied] / spare, 1e-300)
        return bool(
            (scipy.stats.f.sf(ratios, 11, spare) < SIGNIFICANT / max(varied.sum(), 1)).any()
        )

    @cached_property
    def _group(self) -> np.ndarray:
        return self.month * self.seasonal

    def _totals(self, group: np.ndarray) -> Floats:
        return np.column_stack([np.bincount(group, own) for own in self.use.T])

    def _rates(self, group: np.ndarray) -> Floats:
        return self._totals(group) / np.bincount(group, self.months)[:, None]

    @cached_property
    def _monthly(self) -> Floats:
        return self._rates(self._group)

    @cached_property
    def _on_record(self) -> Floats:
        return np.maximum(self._totals(self._group), 1e-12)

    @property
    def per_year(self) -> Floats:
        """The use of each measure in a year."""
        return 12 * self._monthly.mean(axis=0)

    def _ahead(self, months: float) -> Floats:
        """Return the use expected in the next `months`, by group and measure."""
        if not self.seasonal:
            return months * self._monthly
        ends = np.array([[self.now], [self.now + months]])
        passed = ends // 12 + np.clip(ends % 12 - np.arange(12), 0, 1)
        return (passed[1] - passed[0])[:, None] * self._monthly

    def months_to(self, left: Floats) -> Floats:
        """Return when each measure is expected to have used what is `left` of it."""

        def short(months: float, measure: int) -> float:
            return float(self._ahead(months).sum(axis=0)[measure] - left[measure])

        def first(measure: int) -> float:
            if left[measure] <= 0 or short(HORIZON, measure) < 0:
                return 0.0 if left[measure] <= 0 else np.inf
            return float(scipy.optimize.brentq(short, 0, HORIZON, (measure,)))

        return np.array([first(measure) for measure in range(len(left))])

    @cached_property
    def _draws(self) -> tuple[Floats, Floats, Floats]:
        """Draw the correlation of months, each measure's variance over its mean, and normals."""
        rng, (rows, measures) = np.random.default_rng(0), self.use.shape
        fitted = self._monthly[self._group] * self.months[:, None]
        # Calendar months in which the unit never runs say nothing of how its months vary.
        (ran,) = np.nonzero(fitted.any(axis=1) | (not fitted.any()))
        errors = ((self.use - fitted) / np.sqrt(np.maximum(fitted, 1e-300)))[ran]
        design = 1.0 * (self._group[ran, None] == np.unique(self._group[ran]))
        spare, lags = len(ran) - design.shape[1], np.abs(np.subtract.outer(ran, ran))
        models = np.array(
            [(0, 0), *(model for model, (least, _) in _MODELS.items() if rows >= least)]
        )
        squares, volumes = np.zeros((len(models), measures)), np.zeros(len(models))
        for place, (share, rho) in enumerate(models):  # restricted likelihood
            root = np.linalg.cholesky((1 - share) * (lags == 0) + share * rho**lags)
            x, y = (scipy.linalg.solve_triangular(root, v, lower=True) for v in (design, errors))
            squares[place] = ((y - x @ np.linalg.lstsq(x, y, rcond=None)[0]) ** 2).sum(axis=0)
            volumes[place] = 2 * np.log(root.diagonal()).sum() + np.linalg.slogdet(x.T @ x)[1]
        varied = squares[0] > 1e-12
        fits = (
            -(volumes + spare * np.log(squares[:, varied]).sum(axis=1) / max(varied.sum(), 1)) / 2
        )
        prior = np.array([_MODELS[share, rho][1] for share, rho in models[1:]])
        odds = np.exp(fits - fits.max()) * np.r_[1, _DEPENDENT * prior / prior.sum()]
        drawn = rng.choice(len(models), _DRAWS, p=odds / odds.sum())
        spread = squares[drawn] / rng.chisquare(spare, _DRAWS)[:, None]
        scaled = errors / np.maximum(np.linalg.norm(errors, axis=0), 1e-300)
        normals = rng.multivariate_normal(
            np.zeros(measures), scaled.T @ scaled, (2, _DRAWS), check_valid="ignore"
        )
        return models[drawn].T[:, :, None], spread, normals

    def chance(self, months: float, left: Floats, unseen: Floats, unseen_months: float) -> float:
        """Return the chance that a measure has used what is `left` within `months`.

        `unseen` is the use put down to `unseen_months` that are not on record, and is as unsure.
        """
        (share, rho), spread, (coming, past) = self._draws
        by_group = self._ahead(months) + unseen * self._monthly / np.maximum(
            self._monthly.sum(axis=0), 1e-300
        )
        expected = np.maximum(by_group.sum(axis=0), 1e-12)
        known = ((by_group / expected) ** 2 / self._on_record).sum(axis=0)

        def gamma(variance: Floats, length: float, normal: Floats) -> Floats:
            length = max(length, 1)
            carried = 2 * rho / (1 - rho) * (1 - (1 - rho**length) / (length * (1 - rho)))
            ninth = spread * variance * (1 + share * carried) / 9  # Wilson and Hilferty's
            return np.maximum(1 - ninth + normal * np.sqrt(ninth), 0) ** 3

        ahead = expected * gamma(1 / expected, months + unseen_months, coming)
        reached = ahead > (left + unseen) * np.maximum(gamma(known, len(self.use), past), 1e-9)
        return float(reached.any(axis=1).mean())

    def interval(self, left: Floats, unseen: Floats, unseen_months: float, level: float) -> Floats:
        """Return the months between which the first limit is reached; NaN on too short a record."""
        if len(self.use) < LEAST_ROWS:
            return np.full(2, np.nan)
        if (left + unseen <= 0).any():
            return np.zeros(2)

        def end(tail: float) -> float:
            def excess(months: float) -> float:
                return self.chance(months, left, unseen, unseen_months) - tail

            if excess(0) >= 0 or excess(HORIZON) < 0:
                return 0.0 if excess(0) >= 0 else np.inf
            return float(scipy.optimize.brentq(excess, 0, HORIZON, xtol=0.005))

        return np.array([end(tail) for tail in tails(level)])
