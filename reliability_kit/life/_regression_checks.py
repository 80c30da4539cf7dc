"""What a regression cannot estimate, and where its answer would mislead."""

from typing import Any

import numpy as np

from .._cautions import GRAVE, Caution
from .._errors import DataError
from .._words import listing, plural
from ..records import Lives
from ..records.table._header_text import mentions
from ._design import Design
from ._families import Array
from ._linear import LinearModel

_FAILURES_A_TERM = 5  # below which the level of a range is only rough
_ENTANGLED = 10  # the usual limit on a variance inflation factor
_METERS = "starts stops trips shutdowns cycles hours hrs eoh km miles mwh *cumul"
_RISES_WITH_AGE = 0.5  # correlation


def check_terms(design: Design, model: LinearModel, lives: Lives) -> tuple[str, ...]:
    """Refuse terms that the lives cannot estimate, and note those that they barely can."""
    names, terms = np.array(design.names), model.size - 1
    notes: list[str] = []
    if lives.n_failures < terms + 3:
        raise DataError(
            f"A formula with {plural(terms, 'term')} needs at least {terms + 3} failures, and "
            f"there are {lives.n_failures}. A column of names is a term for each name but one."
        )
    if tied := _tied(model.columns, names):
        same = "is the same for every part" if len(tied) == 1 else "cannot be told apart"
        raise DataError(f"{listing(tied)} {same} in these lives. Leave one out of the formula.")
    counts = np.r_[lives.failure_counts, 0 * lives.suspension_counts, lives.interval_counts]
    for factor, groups in design.groups.items():
        failures = np.bincount(design.values[factor].codes, counts, len(groups))
        if none := [repr(group) for group, n in zip(groups, failures, strict=True) if not n]:
            raise DataError(
                f"No part has failed where {factor.header!r} is {listing(none)}, so life there has "
                "no estimate. Join that group to another, or leave the column out."
            )
    if tied := _tied(model.columns.compress(counts > 0, axis=1), names):
        raise DataError(
            f"The failures are too alike in {listing(tied)} to show what difference that makes. "
            "Leave it out of the formula."
        )
    if lives.n_failures < _FAILURES_A_TERM * model.size:
        text = (
            f"With {lives.n_failures} failures for {plural(terms, 'term')}, the ranges are rough."
        )
        notes.append(Caution(text, "few failures"))
    if meters := _meters(design, lives):
        text = (
            f"If {listing(meters)} counts up while a part runs, a long life causes a high value "
            "and not the reverse, and this fit means nothing. Use a rate, such as starts per hour."
        )
        notes.append(Caution(text, "meter", GRAVE))
    if design.interacts:
        notes.append(
            "Some terms share a column, so one factor alone does not give a condition's effect. "
            "Compare predictions instead."
        )
    elif not design.groups.keys() >= set(design.formula.factors) or len(design.groups) > 1:
        inflation = np.diag(np.linalg.inv(model.columns @ model.columns.T / len(counts)))
        if len(close := names[inflation > _ENTANGLED].tolist()) > 1:
            text = f"{listing(map(repr, close))} move together, so their effects are hard to part."
            notes.append(Caution(text, "entangled"))
    return tuple(notes)


def _tied(columns: Array, names: Any) -> list[str]:
    """Return the terms of which some combination is constant."""
    sizes, mixes = np.linalg.eigh(columns @ columns.T)
    tied = (np.abs(mixes[1:, sizes < 1e-10 * sizes[-1]]) > 1e-4).any(axis=1)
    return [repr(name) for name in names[1:][tied].tolist()]


def _meters(design: Design, lives: Lives) -> list[str]:
    """Return the conditions that seem to count up while a part runs, as its starts do."""
    ages, found = np.r_[lives.failures, lives.suspensions, lives.intervals[:, 1]], []
    for header in design.formula.headers:
        column, rate = (
            design.conditions[header],
            "/" in header or mentions(header, "per rate ratio"),
        )
        counts = mentions(header, _METERS) and not rate and column.dtype.kind in "fiu"
        if counts and np.ptp(ages) and np.corrcoef(column, ages)[0, 1] > _RISES_WITH_AGE:
            found.append(repr(header))
    return found
