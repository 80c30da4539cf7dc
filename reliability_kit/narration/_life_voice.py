"""What the sections of notebook 05 share: whose part it is, and how an age is written."""

import math

import pandas as pd

from .._errors import DataError
from .._results import Interval
from .._words import as_set, number, percent, rough, span
from ..decisions import Replacement
from ..decisions.plant._replacement_screen import WORTH_HAVING
from ..life import LifeFit, fit_life
from ..records import Lives
from ..records._lives import oldest_age
from ..workbook import Study
from ._life_part import Part
from ._shared import Report

# Multiples of the oldest life, beyond which a bound says nothing.
_FAR_ABOVE, _FAR_BELOW = 1000, 1e-6


class Voice(Report):
    """Speaks of one part. The example has two, so there each sentence and result bears its name."""

    def __init__(self, study: Study, part: Part) -> None:
        super().__init__(study)
        self.part = part

    @property
    def _lead(self) -> str:
        return f"{self.part._name}: " if self.part._name else ""

    @property
    def _key(self) -> str:
        return f"{self.part._name.lower()}_" if self.part._name else ""

    def _say(self, text: str) -> None:
        self._study.say(self._lead + text)

    def _warn(self, text: str) -> None:
        self._study.warn(self._lead + text)

    def _headline(self, text: str) -> None:
        # The findings of the paper's own run are those that compare with the paper.
        (self._study.say if self._study.is_paper else self._study.finding)(self._lead + text)

    def _record(self, **results: object) -> None:
        self._study.record(**{self._key + name: value for name, value in results.items()})

    def _assumed(self, parameter: str) -> bool:
        return self._given[parameter] is None

    def _estimates(self, fit: LifeFit) -> pd.DataFrame:
        level, rows = self._level, []
        wanted: list = [(name, value, fit.interval, name) for name, value in fit.params.items()]
        for share in sorted({0.01, 0.1, self.part.unreliability, 0.5}):
            words = f"age at {as_set(share)} failed"
            wanted.append((words, fit.quantile(share), fit.quantile_interval, share))
        for words, value, bound, argument in wanted:
            try:
                found = bound(argument, level)
            except DataError as error:
                found = Interval(math.nan, math.nan, level, "none", (f"No bounds. {error}",))
            rows.append((words, value, *found, found.method, found.notes))
        columns = ["quantity", "estimate", "lower", "upper", "bounds", "notes"]
        return pd.DataFrame(rows, columns=columns)

    def _has_bounds(self, fit: LifeFit) -> bool:
        return bool((self._estimates(fit)["bounds"] != "none").all())

    def _ageing(self, lives: Lives) -> str:
        """Say what the Weibull shape tells of wear-out, whichever family is in use."""
        weibull = fit_life(lives)
        bounds = weibull.interval("shape", self._level)
        verdict = "The lives cannot tell wear-out from random failure"
        if 1 not in bounds:
            verdict = (
                "Parts wear out" if bounds.lower > 1 else "Young parts fail more often than old"
            )
        shown = f"{number(weibull.params['shape'])} ({self._range} {span(bounds)})"
        return f"{verdict}: the Weibull shape is {shown}."


def about(age: float, lives: Lives | None = None) -> str:
    """Write an age to three digits, or say that it lies far outside all of the `lives`."""
    oldest = abs(age) if lives is None else oldest_age(lives)
    if age > _FAR_ABOVE * oldest:
        return "no practical limit"
    return "about 0" if 0 < age < _FAR_BELOW * oldest else rough(age, 3)


def saving_span(saving: Interval) -> str:
    """Write the range of the share that replacing on age saves."""
    lowest = percent(saving.lower, 0) if saving.lower > -1 else "a large loss"
    return f"{lowest} to {percent(saving.upper, 0)}"


def pays(plan: Replacement, level: float) -> bool:
    """Tell whether a plan's saving is large enough and sure enough to count on."""
    return plan.saving >= WORTH_HAVING and plan.saving_interval(level).lower > 0
