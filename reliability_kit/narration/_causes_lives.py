"""Notebook 07 on groups of lives and on conditions."""

from contextlib import suppress

import pandas as pd

from .. import plots
from .._errors import DataError
from .._results import SIGNIFICANT
from .._words import listing, number, p_words, span
from ..life import (
    LifeComparison,
    LifeRegression,
    compare_lives,
    fit_life,
    fit_life_regression,
)
from ..life._regression import LOG_FAMILIES
from ..records import Lives
from ._causes_voice import NO_LIVES, RANGES, WHY, Voice, grave, verdict
from ._life_voice import about
from ._shared import caution_unused

_BETTER_FAMILY = 3.0  # in log-likelihood: 20 times as likely


class LifeSections(Voice):
    """The sections on the groups, the regression and its prediction."""

    def groups(self, lives: Lives | None, found: LifeComparison | None) -> None:
        """Say whether the groups' lives differ, and by what ratio."""
        study = self._study
        if found is None:
            if lives is None:
                study.say(f"{NO_LIVES} Their groups are compared by failure rate, below.")
            elif not isinstance(self.asked.groups, str):
                study.say(f"To compare lives, set groups to a column.{self.asked._offer()}")
            return
        (first, own), *_ = found.lives.items()
        self._fits_table("groups", found.fits, f"Each group by itself{self._counting(lives)}")
        drawn = plots.probability_by_group(found, name=self._mark)
        study.figure(drawn, "The groups of lives on one probability plot.")
        ratios = {
            name: (r, found.ratio_interval(self._level, name)) for name, r in found.ratios.items()
        }
        self._record_ratios("life", ratios, found.p_value)
        tests = {"log_rank": found.log_rank, "shape_test": found.shape_test}
        study.record(**{f"{name}_p_value": test.p_value for name, test in tests.items() if test})
        if found.shape_test and found.shape_test.p_value < SIGNIFICANT:
            text = (
                f"the groups differ in shape ({p_words(found.shape_test.p_value)}), so no one "
                "ratio of lives holds. "
            )
            b10s = [
                f"{about(fit.quantile(0.1))} {own.time_unit} for {name} "
                f"({self._ages(fit.quantile_interval(0.1, self._level), fit.lives)})"
                for name, fit in found.fits.items()
            ]
            text += f"The age at 10% failed is {listing(b10s, 4)}."
        else:
            said = [
                f"{name} lasts {self._times(*each, 'as long')}" for name, each in ratios.items()
            ]
            text = f"{verdict('lives', found.p_value)} Against {first}, {listing(said, 4)}."
        study.finding(f"By {self.asked.groups}{self._counting(lives)}, {text}{grave(found)} {WHY}")
        study.say(" ".join(test.summary for test in tests.values() if test))
        self._notes(found.notes, "On the groups")

    def regression(self, lives: Lives | None, fit: LifeRegression | None) -> None:
        """Give each condition's factor on life, and the residuals."""
        study = self._study
        if fit is None:
            if lives is None or not self.asked.formula:
                hint = "To relate life to conditions, set formula to their columns, joined by +."
                study.say(NO_LIVES if lives is None else hint)
                caution_unused(study, ["at"] * bool(lives), "formula is not set")
            return
        effects = fit.effects(self._level)
        study.record(sigma=fit.sigma)
        self._table("coefficients", fit.coefficients, "Effects on the logarithm of life", rows=0)
        formats = dict.fromkeys(["factor", *RANGES], number) | {"p_value": _p}
        layout = {"labels": RANGES | {"p_value": "p"}, "columns": effects.columns}
        caption = f"Factors on life with {self._range}s, the other terms held fixed"
        self._table("effects", effects, caption, formats=formats, **layout)
        said = [
            f"{number(factor)} for {change} ({self._range} {span(bounds)}"
            + (")" if p_value < SIGNIFICANT else "; not clear)")
            for _, change, factor, *bounds, p_value in effects.itertuples()
        ]
        text = f"life is multiplied by {listing(said, 4)}"
        if fit._design.interacts:
            text = "terms share a column, so no one factor describes a condition: go by predictions"
        study.finding(f"In the regression{self._counting(lives)}, {text}.{grave(fit)} {WHY}")
        first, second = plots.panels(1, 2, height=3.4)
        plots.regression_residuals(fit, first, name=self._mark)
        with study.attempt("The probability plot of the residuals"):
            plots.probability_plot(fit_life(fit.residuals, fit.family), second, level=None)
        study.figure(first, "Residuals against the fitted life, and on probability paper.")
        self._doubt_regression(fit)
        self._notes(fit.notes, "On the regression")

    def prediction(self, fit: LifeRegression | None, table: pd.DataFrame | None) -> None:
        """Give the ages at 10% and 50% failed, and say if they lie outside the data."""
        if fit is not None and self.asked.at is None:
            self._study.say("For a prediction, set at to a value for each column of the formula.")
        if fit is None or table is None:
            return
        self._table("prediction", table, "Ages at the given conditions", rows=0)
        ages = [
            f"{share:.0%} by {about(age, fit.lives)} {fit.lives.time_unit} "
            f"({self._ages(bounds, fit.lives)})"
            for share, age, *bounds, _ in table.itertuples()
        ]
        at = listing(f"{name} {value}" for name, value in self.asked.at.items())
        cause = f" from {self.asked.mode} alone" if self.asked.mode else ""
        outside = " That reaches outside the data." * bool(table.attrs["notes"])
        self._study.finding(f"At {at}, parts fail{cause}: {listing(ages)}.{outside}")
        self._notes(table.attrs["notes"], "On the prediction")

    def _doubt_regression(self, fit: LifeRegression) -> None:
        """Caution if another family fits far better, or if groups do not share the shape."""
        for family in LOG_FAMILIES:
            with suppress(DataError):  # a family that cannot be fitted is no better
                other = fit_life_regression(fit.lives, fit.formula, family)
                if other.log_likelihood > fit.log_likelihood + _BETTER_FAMILY:
                    self._study.warn(
                        f"The lives are 20 times as likely or more with life_family {family}."
                    )
        for header in (factor.header for factor in fit._design.groups):
            with suppress(DataError):  # groups too thin to compare raise no doubt
                test = compare_lives(fit.residuals.split(header), fit.family).shape_test
                if test and test.p_value < SIGNIFICANT:
                    self._study.finding(
                        f"The shape differs with {header} ({p_words(test.p_value)}), and the "
                        "regression takes it to be the same. Its factors and predictions may "
                        "mislead: set groups to that column, and go by each group's own fit."
                    )

    def _counting(self, lives: Lives | None) -> str:
        if self.asked.mode:
            return f", counting {self.asked.mode} alone"
        return ", all modes pooled" * (lives is not None and len(set(lives.modes)) > 1)


def _p(value: float) -> str:
    return "under 0.001" if value < 0.001 else number(value, 2)
