"""Notebook 05, from the lives to a fitted distribution."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from .. import plots
from .._errors import DataError, NeedsShape
from .._words import as_set, listing, number, plural
from ..life import LIFE_FAMILIES, LifeFit, LifeTrend, fit_life, identify_distribution
from ..records import Lives, read_outages
from ._life_part import ByUnit
from ._life_voice import Voice


class FitSections(Voice):
    def lives(self, lives: Lives | None, by_unit: ByUnit = None) -> None:
        """Count and draw the lives; caution where they are a log's times between any failures."""
        if lives is None:
            return
        study = self._study
        if by_unit and self.part.subsystem is None:
            known = read_outages(study.source(), **study.options(read_outages)).subsystems
            choose = f" Set subsystem to one of {listing(known)}." if known[1:] else ""
            study.warn(
                "These lives are running times between forced outages of any cause. A replacement "
                "age means something only for a part that each repair makes as good as "
                f"new.{choose}"
            )
        if len(modes := sorted(set(lives.modes))) > 1:
            self._headline(
                f"The file names {len(modes)} failure modes ({listing(modes)}), which are pooled "
                "here. Pooling can hide wear-out: notebook 07 fits each mode, and gives the "
                "replacement age from them together."
            )
        running = lives.n - lives.n_failures
        self._say(f"{plural(lives.n_failures, 'failure')} and {plural(running, 'suspension')}.")
        drawn = plots.lives_in_order(lives, name=self.part._name)
        study.figure(drawn, "The age of each failure, then of each suspension.")

    def maybe_trend(self, test: Callable[..., LifeTrend], in_order: Any) -> LifeTrend | None:
        """Like `Study.maybe`; but lives that have no order to test are no cause for a caution."""
        if self.part.successive is False:
            self._say("The lives are taken as not successive, so order is not tested.")
        elif in_order is None:
            self._study.say(
                "The file is sorted by life. If that is their true order, set successive."
            )
        else:
            try:
                return test(in_order)
            except DataError as error:
                self._say(f"No trend was tested. {error}")
        return None

    def trend(self, trend: LifeTrend | None) -> None:
        """Say whether the lives drift with their order."""
        if trend is None:
            return
        self._record(trend_p_value=trend.p_value)
        (self._warn if trend.found else self._say)(trend.summary)
        if trend.found and not self._study.is_paper:
            self._headline(trend.summary)

    def families(self, lives: Lives | None, table: pd.DataFrame | None) -> None:
        """Show the table of families, and each on its own probability paper."""
        if lives is None or table is None:
            return
        study, method = self._study, self.part.method
        judged = table["log_likelihood"].notna()
        verdict = np.select([table["plausible"], judged], ["possible", "ruled out"], "see note")
        study.table(
            f"{self._key}families",
            table.assign(verdict=verdict).reset_index(),
            f"{self._lead}The families, best first, fitted by "
            + ("maximum likelihood" if method == "mle" else "rank regression"),
            columns=["label", "anderson_darling", "correlation", "delta_aicc", "verdict"],
            formats={"anderson_darling": ".3f", "correlation": ".3f", "delta_aicc": ".1f"},
            labels={
                "label": "Family",
                "anderson_darling": "Anderson–Darling",
                "delta_aicc": "AICc above the best",
            },
        )
        reasons = dict.fromkeys(filter(None, table["reason"]))
        study.notes([*table.attrs["notes"], *reasons], "Notes on the table")
        fits = []
        for family in filter(table.index.__contains__, LIFE_FAMILIES):
            with suppress(DataError):  # the table gives the reason
                fits.append(fit_life(lives, family, method))
        if len(fits) > 1:
            self._say("Each family on its own paper. The straighter the points, the better.")
            alt = f"{self._lead}A probability plot for each family that could be fitted."
            study.figure(plots.probability_plots(fits), alt)

    def maybe_fit(
        self, fit: Callable[..., LifeFit], lives: Lives, *args: Any, **kwargs: Any
    ) -> LifeFit | None:
        """Like `Study.maybe`; but no fit is the finding, with what an assumed shape would say."""
        try:
            return fit(lives, *args, **kwargs)
        except DataError as error:
            self._study.finding(f"{self._lead}No life distribution was fitted. {error}")
            self._warn("Without a fit there is no replacement age or stock of spares.")
            if isinstance(error, NeedsShape):
                with suppress(DataError):  # the reason stands above
                    self._with_assumed_shapes(lives)
        return None

    def estimates(self, fit: LifeFit | None) -> None:
        """Show the parameters and some ages, each with its bounds."""
        if fit is None:
            return
        found = self._estimates(fit)
        self._record(**fit.params, family=fit.family, mean_life=fit.mean)
        caption = f"The {fit.label} with {self._sure} bounds; ages in {fit.lives.time_unit}"
        self._study.table(
            f"{self._key}estimates", found.drop(columns="notes"), self._lead + caption
        )
        self._study.notes(dict.fromkeys([*fit.notes, *found["notes"].sum()]), "Notes on the fit")

    def curves(self, fits: Sequence[LifeFit] | None, table: pd.DataFrame | None) -> None:
        """Draw the first of `fits` in four views; caution if `table` rules its family out."""
        if fits is None:
            return
        (fit, *rivals), level = fits, self._level
        if table is not None:
            possible = table.index[table["plausible"]]
            judged = not math.isnan(table["log_likelihood"].get(fit.family, math.nan))
            if judged and len(possible) and fit.family not in possible:
                self._warn(
                    f"The lives speak against the {fit.label}, on which everything below rests. "
                    "Look for a bend in its plot, which may mean two failure modes, or try "
                    f"family {possible[0]}."
                )
        first, second, third, fourth = plots.panels(2, 2, height=2.7)
        plots.probability_plot(fit, first, level=level)
        plots.life_reliability(fit, second, level=level, unreliability=self.part.unreliability)
        plots.life_density(fit, third)
        plots.life_hazard(fit, fourth, others=rivals[:3])
        self._say(f"The {fit.label} in four views. Bands are {self._sure} bounds.")
        alt = f"{self._lead}Probability plot, reliability, density and failure rate."
        self._study.figure(first, alt)

    def wear_out(self, fit: LifeFit | None) -> None:
        """Say whether old parts fail more often than new ones."""
        if fit is None:
            return
        if self.part.shape is not None:
            self._headline(f"Every figure assumes a Weibull shape of {number(self.part.shape)}.")
            return
        with self._study.attempt(f"{self._lead}The test for wear-out"):
            self._headline(self._ageing(fit.lives))

    def goodness(self, fit: LifeFit | None) -> None:
        """Give the p-value of the family in use, if `simulations` asks for one."""
        part = self.part
        if fit is None or not part.simulations or part.shape is not None:
            return
        with self._study.attempt(f"{self._lead}The test of the {fit.label}"):
            draws = {"simulations": part.simulations, "seed": part.seed}
            table = identify_distribution(fit.lives, fit.method, families=[fit.family], **draws)
            p_value, reason = table.iloc[0][["p_value", "reason"]]
            self._record(p_value=p_value)
            answer = reason if math.isnan(p_value) else f"p = {p_value:.3f}."
            self._say(f"Test of the {fit.label} (below 0.05 rejects it): {answer}")

    def _with_assumed_shapes(self, lives: Lives) -> None:
        share, level = self.part.unreliability, self._level
        floors = [
            f"{number(fit_life(lives, shape=shape).quantile_interval(share, level).lower)} "
            f"{lives.time_unit} for shape {shape}"
            for shape in (1, 2, 4)
        ]
        self._study.finding(
            f"{self._lead}With an assumed shape the lives still say something. The age at "
            f"{as_set(share)} unreliability is, with {as_set((1 + level) / 2)} confidence, "
            f"at least {listing(floors)}."
        )
