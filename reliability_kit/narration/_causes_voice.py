"""What the sections of notebook 07 share."""

from collections.abc import Iterable, Mapping
from functools import partial

import pandas as pd

from .._cautions import GRAVE, cautions_in
from .._results import SIGNIFICANT, Interval
from .._words import number, p_words, span
from ..life import (
    LifeComparison,
    LifeFit,
    LifeRegression,
)
from ..records import Lives
from ..repairable import RateComparison
from ..repairable._rates import NO_PROOF
from ..workbook import Study
from ._causes_inputs import Asked
from ._example_voice import ExampleVoice
from ._life_voice import about

NO_LIVES = "This needs lives of parts, and the file holds repaired units."
NO_UNITS = "This needs an outage log or failure ages by unit, and the file holds lives of parts."
WHY = "A difference need not be a cause."
RANGES = {"lower": "From", "upper": "To"}


class Voice(ExampleVoice):
    """Writes ranges, tables and notes. `asked` has the notebook's parameters as attributes."""

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self.asked = Asked(study)
        self.asked._check()

    def _ages(self, bounds: Iterable[float], lives: Lives) -> str:
        return f"{self._range} {span(bounds, partial(about, lives=lives))}"

    def _times(self, ratio: float, bounds: Iterable[float], what: str = "over") -> str:
        return f"{number(ratio)} times {what} ({self._range} {span(bounds)})"

    def _record_ratios(
        self, what: str, ratios: Mapping[str, tuple[float, Interval]], p: float
    ) -> None:
        rows = [(name, ratio, *bounds) for name, (ratio, bounds) in ratios.items()]
        table = pd.DataFrame(rows, columns=["group", "ratio", *RANGES])
        caption, shown = f"Each group's {what} over the first's", 20 * (len(rows) > 1)
        self._table(f"{what}_ratios", table, caption, labels=RANGES, rows=shown)
        self._study.record(**{f"{what}_ratios_p_value": p})

    def _fits_table(self, name: str, fits: Mapping[str, LifeFit], caption: str) -> None:
        spread, rows = "shape" if self.asked.life_family == "weibull" else "sigma", []
        for key, fit in fits.items():
            known = spread in fit.params
            shape = (
                (fit.params[spread], *fit.interval(spread, self._level)) if known else [None] * 3
            )
            b10 = fit.quantile(0.1), *fit.quantile_interval(0.1, self._level)
            rows.append((key, fit.lives.n_failures, *shape, *b10))
        if not rows:
            return
        shapes, ages = ([of, f"{of}_lower", f"{of}_upper"] for of in (spread, "b10"))
        labels = {
            c: words
            for of in (shapes, ages)
            for c, words in zip(of[1:], ("From", "To"), strict=True)
        }
        self._table(
            name,
            pd.DataFrame(rows, columns=[name[:-1], "failures", *shapes, *ages]),
            f"{caption}; {self._range}s",
            labels=labels | {"b10": f"10% failed at ({fit.lives.time_unit})"},
            formats=dict.fromkeys(shapes, number)
            | dict.fromkeys(ages, partial(about, lives=fit.lives)),
        )


def verdict(what: str, p_value: float) -> str:
    said = "differ" if p_value < SIGNIFICANT else "show no clear difference"
    return f"the groups' {what} {said} ({p_words(p_value)})."


def grave(found: LifeComparison | LifeRegression | RateComparison) -> str:
    """Return the cautions that must stand in the finding, but for one that its verdict gives."""
    cautions = cautions_in(found.notes)
    return "".join(f" {c}" for c in cautions if c.weight == GRAVE and c.kind != NO_PROOF)
