"""How the conditions that a part meets stretch or shorten its life."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from .._cautions import Caution
from .._checks import fraction, one_of
from .._errors import DataError
from .._results import Result
from .._words import listing, number, plural
from ..records import Lives, read_lives
from ..records._lives import complete, condition_table, lives_between, oldest_age
from ..records._read_table import FILE_OPTIONS, Source, open_table
from ._design import Design
from ._families import FAMILIES, Array, Family
from ._fit import as_lives
from ._formula import Factor, parse_formula
from ._linear import LinearModel
from ._regression_checks import check_terms

LOG_FAMILIES = ("weibull", "lognormal", "loglogistic")
NOT_A_CAUSE = (
    "A difference need not be caused by what is compared: anything else that goes with it, such as "
    "duty, site or year, may be behind it."
)


@dataclass(frozen=True, repr=False, eq=False)
class LifeRegression(Result):
    """The fit of `log(life) = coefficients · conditions + sigma z`, from `fit_life_regression`.

    `coefficients` has each term's `estimate` and `standard_error`. A Weibull's shape is
    `1 / sigma`. Ranges and p-values come from the likelihood ratio, corrected for small samples.
    """

    formula: str
    family: str
    lives: Lives
    coefficients: pd.DataFrame
    sigma: float
    log_likelihood: float
    notes: tuple[str, ...]
    _design: Design
    _model: LinearModel

    def effects(self, level: float = 0.9) -> pd.DataFrame:
        """Return each term's `factor` on life for a `change`, with `lower`, `upper`, `p_value`."""
        rows, model = [], self._model
        for place, term in enumerate(self._design.terms, 1):
            words, steps = zip(*(self._change(*part, term) for part in term), strict=True)
            logs = model.coefficients[place], *model.bounds(np.eye(model.size)[place], level)
            with np.errstate(over="ignore"):
                factors = np.exp(math.prod(steps) * np.array(logs))
            rows.append((", times ".join(words), *factors, model.p_value(place)))
        columns = ["change", "factor", "lower", "upper", "p_value"]
        return pd.DataFrame(rows, self.coefficients.index[1:], columns)

    def _change(self, factor: Factor, group: str | None, term: list[Any]) -> tuple[str, float]:
        """Choose a change in a condition that is of a size seen in the data."""
        if group is not None:
            first = self._design.groups[factor][0]
            # Where the first group has a term like this one, each group stands for itself.
            twin = [(own, first if own == factor else name) for own, name in term]
            against = f" against {first}" * (twin not in self._design.terms)
            return f"{factor.name} {group}{against}", 1.0
        if factor.function == "log":
            wide = np.ptp(self._design.values[factor]) >= math.log(2)
            words, times = ("doubled", 2.0) if wide else ("up 10%", 1.1)
            return f"{factor.header} {words}", math.log(times)
        values = self._design.values[factor]
        least = math.floor(math.log10(np.diff(np.unique(values)).min()))
        step = 10.0 ** max(round(math.log10(values.std())), least)
        return f"{factor.name} up {number(step)}", step

    def predict(
        self, at: Mapping[str, Any], failed: Iterable[float] = (0.1, 0.5), level: float = 0.9
    ) -> pd.DataFrame:
        """Return the `age` by which each fraction has `failed` at these conditions, with its range.

        `beyond_data` marks conditions or an age outside the data, and `attrs["notes"]` says which.
        """
        (row, outside), model = self._design.row(at), self._model
        shares = [fraction("failed", share) for share in np.atleast_1d(np.array(failed, object))]
        logs = [
            (row @ model.coefficients + self.sigma * z, *model.bounds(row, level, z))
            for z in model.kernel.quantile(np.array(shares))
        ]
        with np.errstate(over="ignore"):
            ages = np.exp(logs)
        table = pd.DataFrame(ages, pd.Index(shares, name="failed"), ["age", "lower", "upper"])
        # Each condition may be within its range, and the combination far from any that was seen.
        spread = np.linalg.pinv(self._design.matrix)
        seen = np.einsum("ij,ji->i", self._design.matrix, spread).max()
        if not outside and np.sum((row @ spread) ** 2) > 1.01 * seen:
            outside = ["no part ran at a combination like this"]
        notes = []
        if outside:
            text = f"These conditions lie outside the data: {'; '.join(outside)}. The range holds "
            notes.append(Caution(f"{text}only if the formula does there too.", "outside the data"))
        if table["age"].max() > (oldest := oldest_age(self.lives)):
            text = f"Ages beyond the oldest part seen ({number(oldest)}) rest on the family alone."
            notes.append(Caution(text, "beyond the ages"))
        table["beyond_data"] = (table["age"] > oldest) | bool(outside)
        table.attrs["notes"] = tuple(notes)
        return table

    @cached_property
    def residuals(self) -> Lives:
        """Each life over the median life fitted to its conditions; alike, if the formula holds."""
        lower, upper, counts, entry = self.lives.to_frame().to_numpy(float).T
        lower, upper, entry = np.array([lower, upper, entry]) / self._medians
        unit, conditions = "fitted medians", self.lives.conditions
        return lives_between(
            lower, upper, counts, entry, modes=None, conditions=conditions, time_unit=unit
        )

    @property
    def _medians(self) -> Array:
        middle = self.sigma * self._model.kernel.quantile(0.5)
        return np.exp(self._design.matrix @ self._model.coefficients + middle)

    def _rows(self) -> Mapping[str, object]:
        sample = f"{plural(self.lives.n_failures, 'failure')} among {number(self.lives.n)}"
        terms = {
            str(name): f"{number(estimate, 5)} (standard error {number(error)})"
            for name, estimate, error in self.coefficients.itertuples()
        }
        rows = {"family": FAMILIES[self.family].label, "lives": sample, "sigma": self.sigma}
        return rows | {f"term {name}": text for name, text in terms.items()}


def fit_life_regression(
    table: Lives | Source, formula: str, family: str = "weibull", **options: Any
) -> LifeRegression:
    """Fit how life depends on the columns in `formula`, each acting as a factor on every age.

    `table` is `Lives` with `conditions`, or what `read_lives` takes, with its `options`. The
    formula joins columns with `+`, or with `*` or `:` for interactions. A column may have spaces,
    or stand in backticks, or in `C` (numbers as groups), `log`, `sqrt`, `square`, `inverse` or
    `arrhenius` (of °C, unless the header says K or °F). Nothing else is run.
    `family` is "weibull", "lognormal" or "loglogistic".

    >>> rows = {"life": [90, 110, 140, 45, 55, 70], "gas flow": [1, 1, 1, 2, 2, 2]}
    >>> fit = fit_life_regression(pd.DataFrame(rows), "log(gas flow)")
    >>> fit.effects()[["change", "factor"]].round(3).values.tolist()
    [['gas flow doubled', 0.5]]
    """
    chosen = log_family(family)
    if isinstance(table, Lives):
        if options:
            raise DataError(f"{listing(options)} cannot apply to lives that are already read.")
        parsed, lives = parse_formula(formula, condition_table(table).columns), table
    else:
        opened = open_table(table, **{name: options.get(name) for name in FILE_OPTIONS})
        parsed = parse_formula(formula, opened.headers)
        lives = read_lives(opened, conditions=parsed.headers, **options)
    lives = as_lives(complete(lives, parsed.headers))
    design = Design(parsed, condition_table(lives))
    model = LinearModel(lives, chosen, design.matrix)
    notes = check_terms(design, model, lives)
    model.fit()
    columns = {"estimate": model.coefficients, "standard_error": model.errors}
    coefficients = pd.DataFrame(columns, pd.Index(design.names, name="term"))
    notes = (*lives.cautions, *notes, *pooled_modes(lives.modes), NOT_A_CAUSE)
    return LifeRegression(
        formula, family, lives, coefficients, model.sigma, model.peak.value, notes, design, model
    )


def pooled_modes(modes: Iterable[str]) -> list[str]:
    """Return a note if the failures have several modes."""
    text = "All failure modes are pooled, which can hide an effect on one of them."
    return [text] * (len(set(modes)) > 1)


def log_family(name: str) -> Family:
    """Look up a family in which a condition can act as a factor on life."""
    one_of("family", name, LOG_FAMILIES)
    return FAMILIES[name]
