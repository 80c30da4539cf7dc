"""Read a formula such as 'log(load) + C(vendor)', without running any of it.

The text is cut into columns, listed functions and the signs + * : ( ). patsy, the formula
library of statsmodels, sees only those signs and stand-in names whose values are ready.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._errors import DataError
from .._words import listing
from ..records._conditions import header_named
from ._families import Array

_KELVINS_PER_EV = 11604.518
FUNCTIONS: dict[str, Callable[[Array], Array]] = {
    "log": np.log,
    "sqrt": np.sqrt,
    "square": np.square,
    "inverse": np.reciprocal,
    "arrhenius": lambda kelvins: _KELVINS_PER_EV / kelvins,
}
_HELP = (
    "A formula joins columns with +, or with * for an interaction, as 'temperature + C(vendor)'. "
    f"A column may stand in `backticks`, and in one of {listing(['C', *FUNCTIONS], 9)}."
)
_QUOTED = r"`[^`]+`|'[^']+'|\"[^\"]+\""
_MOST_FACTORS = 12  # a product of more has thousands of terms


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
