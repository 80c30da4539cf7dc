"""From a formula such as 'log(load) + C(vendor)' to a matrix, without running any of it.

The text is read here, into columns, listed functions and the signs + * : ( ). patsy, the formula
library of statsmodels, sees only those signs and stand-in names whose values are ready.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._errors import DataError
from .._words import listing, number, plural
from ..records._conditions import as_groups, group_name, header_named
from ..records.columns._word_columns import pick
from ._families import Array

_KELVINS_PER_EV, _FREEZING = 11604.518, 273.15
FUNCTIONS: dict[str, Callable[[Array], Array]] = {
    "log": np.log,
    "sqrt": np.sqrt,
    "square": np.square,
    "inverse": np.reciprocal,
    "arrhenius": lambda celsius: _KELVINS_PER_EV / (celsius + _FREEZING),
}
_HELP = (
    "A formula joins columns with +, or with * for an interaction, as 'temperature + C(vendor)'. "
    f"A column may stand in `backticks`, and in one of {listing(['C', *FUNCTIONS], 9)}."
)
_QUOTED = r"`[^`]+`|'[^']+'|\"[^\"]+\""
_MOST_FACTORS, _MOST_GROUPS = 12, 100  # a product of more has thousands of terms


class Factor(NamedTuple):
    """A column, and the function that is applied to it, if any."""

    function: str
    header: str

    @property
    def name(self) -> str:
        return f"{self.function}({self.header})" if self.function in FUNCTIONS else self.header


@dataclass(frozen=True)
class Formula:
    """`text` has x0, x1, ... in place of the `factors`."""

    text: str
    factors: tuple[Factor, ...]

    @property
    def headers(self) -> list[str]:
        return list(dict.fromkeys(factor.header for factor in self.factors))


def parse_formula(formula: object, headers: Iterable[str]) -> Formula:
    """Read a formula, whose columns are among `headers`.

    >>> parse_formula("log(fired starts) * vendor", ["Vendor", "Fired starts"]).text
    'x0 * x1'
    """
    if not isinstance(formula, str) or not formula.strip():
        raise DataError(f"The formula must be a text, not {formula!r}. {_HELP}")
    known = sorted(headers, key=len, reverse=True)
    # A header may hold signs of its own, as 'Temp (°C)' does, so whole headers are tried first.
    whole = "|".join(filter(None, [_QUOTED, *map(re.escape, known)]))
    column, then = rf"{whole}|[^+*:()~`]+?", r"(?=\s*(?:[+*:)]|$))"
    call = rf"(?P<function>C|Q|{'|'.join(FUNCTIONS)})\(\s*(?P<inner>{column})\s*\)"
    token = re.compile(rf"\s*(?:(?:{call}|(?P<bare>{column})){then}|(?P<sign>[+*:()]))", re.I)
    words, factors, rest = [], [], formula.strip()
    while rest:
        if not (found := token.match(rest)) or not (found["sign"] or found[0].strip()):
            raise DataError(f"The formula cannot be read from {rest.strip()[:40]!r} on. {_HELP}")
        rest = rest[found.end() :].lstrip()
        if not found["sign"]:
            name = (found["inner"] or found["bare"]).strip()
            name = name[1:-1] if re.fullmatch(_QUOTED, name) else name
            function = (found["function"] or "").lower()
            try:
                factor = Factor("" if function == "q" else function, header_named(name, known))
            except DataError as error:
                raise DataError(f"{error} {_HELP}") from None
            factors += [factor] * (factor not in factors)
        words.append(found["sign"] or f"x{factors.index(factor)}")
    text = " ".join(words)
    # Each pass takes a sum or product of two names, or brackets round one, for a name.
    rest, changes = re.sub(r"\d| ", "", text), 1
    while changes:
        rest, changes = re.subn(r"x[+*:]x|\(x\)", "x", rest)
    if rest != "x":
        raise DataError(f"The formula {formula!r} lacks a column or a bracket. {_HELP}")
    if text.count("*") >= _MOST_FACTORS:
        raise DataError("The formula has too many interactions. Join most columns with +.")
    return Formula(text, tuple(factors))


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
            f"x{place}": own.rename_categories(range(len(own.categories)))
            if isinstance(own, pd.Categorical)
            else own
            for place, own in enumerate(values)
        }
        nothing, no_checks = patsy.EvalEnvironment([]), patsy.NAAction(NA_types=[])
        matrix = patsy.dmatrix(self.formula.text, ready, nothing, no_checks)
        return np.asarray(matrix), matrix.design_info.column_names

    def _part(self, name: str) -> tuple[Factor, str | None]:
        place, *group = map(int, re.findall(r"\d+", name))
        factor = self.formula.factors[place]
        return factor, self.groups[factor][group[0]] if group else None


def _amounts(factor: Factor, column: pd.Series) -> Array:
    values = column if column.dtype.kind in "fiu" else pd.to_numeric(column, errors="coerce")
    with np.errstate(all="ignore"):
        amounts = FUNCTIONS.get(factor.function, np.asarray)(values.to_numpy(float))
    if not (sound := np.isfinite(amounts)).all():
        value = group_name(column.iloc[int(sound.argmin())])
        raise DataError(f"{factor.name} is no finite number where {factor.header!r} is {value!r}.")
    return amounts
