"""The matrix of a formula. patsy builds it from stand-in names whose values are ready."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from .._errors import DataError
from .._words import listing, number, plural
from ..records._conditions import as_groups, group_name, header_named
from ..records.columns._word_columns import pick
from ._families import Array
from ._formula import FUNCTIONS, Factor, Formula

_MOST_GROUPS = 100
_FREEZING = 273.15
_SCALE = re.compile(r"(?i)(?:[\s_(\[°º]|deg)(f|k|fahrenheit|kelvins?)[)\]]?$")


class Design:
    """The matrix of a formula on some conditions, and the rows that other conditions would have."""

    def __init__(self, formula: Formula, conditions: pd.DataFrame) -> None:
        self.formula, self.conditions = formula, conditions
        self.groups: dict[Factor, list[str]] = {}
        values: list[Any] = []
        for factor in formula.factors:
            column = conditions[factor.header]
            if factor.function in FUNCTIONS or (not factor.function and column.dtype.kind in "fiu"):
                values.append(_amounts(factor, column))
                continue
            values.append(groups := as_groups(column))
            self.groups[factor] = list(groups.categories)
            if not 1 < len(groups.categories) <= _MOST_GROUPS:
                raise DataError(
                    f"Column {factor.header!r} has {plural(len(groups.categories), 'value')}, and "
                    f"a column of groups needs 2 to {_MOST_GROUPS}. Leave it out."
                )
        self.values = dict(zip(formula.factors, values, strict=True))
        self.matrix, names = self._matrix(values)
        #: For each column but the first, its factors, each with its group or None.
        self.terms = [list(map(self._part, name.split(":"))) for name in names[1:]]
        self.names = ["Intercept"] + [
            ":".join(f.name + ("" if group is None else f"[{group}]") for f, group in term)
            for term in self.terms
        ]

    @property
    def interacts(self) -> bool:
        """Whether a column is in several terms or a term has several, so that none acts alone."""
        shared = len(self.formula.headers) < len(self.formula.factors)
        return shared or any(len(term) > 1 for term in self.terms)

    def row(self, at: Mapping[str, Any]) -> tuple[Array, list[str]]:
        """Return the row for the conditions `at`, and those of them that lie outside the data."""
        headers = self.formula.headers
        if not isinstance(at, Mapping):
            raise DataError(f"Give the conditions as a mapping from {listing(map(repr, headers))}.")
        given = {header_named(name, headers): value for name, value in at.items()}
        if missing := [repr(header) for header in headers if given.get(header) is None]:
            raise DataError(f"The conditions lack {listing(missing)}. Give a value for each.")
        values: list[Any] = []
        outside = {}
        for factor in self.formula.factors:
            header, value = factor.header, given[factor.header]
            if (groups := self.groups.get(factor)) is not None:
                values.append(pd.Categorical([pick(header, group_name(value), groups)], groups))
                continue
            values.append(_amounts(factor, pd.Series([value])))
            low, high = self.conditions[header].min(), self.conditions[header].max()
            if not low <= float(value) <= high:
                seen = f"{number(low, 5)} to {number(high, 5)}"
                outside[header] = f"{header} is {number(float(value), 5)}, and the data have {seen}"
        return self._matrix(values)[0][0], list(outside.values())

    def _matrix(self, values: list[Any]) -> tuple[Array, list[str]]:
        import patsy

        ready = {
            f"x{place}": pd.Categorical.from_codes(own.codes, pd.RangeIndex(len(own.categories)))
            if isinstance(own, pd.Categorical)
            else own
            for place, own in enumerate(values)
        }
        nothing, no_checks = patsy.EvalEnvironment([]), patsy.NAAction(NA_types=[])
        matrix = patsy.dmatrix(_terms(self.formula.text), ready, nothing, no_checks)
        return np.asarray(matrix), matrix.design_info.column_names

    def _part(self, name: str) -> tuple[Factor, str | None]:
        place, *group = map(int, re.findall(r"\d+", name))
        factor = self.formula.factors[place]
        return factor, self.groups[factor][group[0]] if group else None


@lru_cache(maxsize=64)
def _terms(text: str) -> Any:
    """Expand a formula into terms that look their stand-ins up, so that patsy evaluates nothing."""
    from patsy import LookupFactor, ModelDesc, Term

    terms = ModelDesc.from_formula(text).rhs_termlist
    return ModelDesc([], [Term([LookupFactor(f.code) for f in term.factors]) for term in terms])


def _amounts(factor: Factor, column: pd.Series) -> Array:
    values = column if column.dtype.kind in "fiu" else pd.to_numeric(column, errors="coerce")
    amounts = values.to_numpy(float)
    if factor.function == "arrhenius":
        amounts = _kelvins(factor.header, amounts)
    with np.errstate(all="ignore"):
        amounts = FUNCTIONS.get(factor.function, np.asarray)(amounts)
    if not (sound := np.isfinite(amounts)).all():
        value = group_name(column.iloc[int(sound.argmin())])
        raise DataError(f"{factor.name} is no finite number where {factor.header!r} is {value!r}.")
    return amounts


def _kelvins(header: str, degrees: Array) -> Array:
    """Convert from the scale that the header ends in, or else from °C."""
    scale = found[1][0].upper() if (found := _SCALE.search(header)) else "C"
    return {"C": degrees + _FREEZING, "F": (degrees - 32) / 1.8 + _FREEZING, "K": degrees}[scale]
