"""Columns that describe each part: its vendor, its coating, the temperature that it ran at."""

from collections.abc import Collection, Iterable, Sequence
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from .._errors import DataError, suggest
from .._words import listing
from .columns._word_columns import labels, natural_order, pick
from .table._header_text import meant
from .table._table import Table

_NUMERIC = 0.8  # of the cells, above which the others are slips and no names


def header_named(name: object, headers: Iterable[str]) -> str:
    """Return the header that the user means by `name`, whatever its case, spaces or unit."""
    known, wanted = list(headers), str(name).strip()
    found = meant(wanted, known)
    if len(found) != 1:
        raise DataError(
            f"There {'are several columns' if found else 'is no column'} {wanted!r}. The columns "
            f"are {listing(map(repr, known), 25) or 'none'}.{suggest(wanted, known)}"
        )
    return found[0]


def read_conditions(table: Table, headers: Sequence[str]) -> pd.DataFrame:
    """Return each column as numbers in its own unit, or as groups; an empty cell is missing."""
    columns: dict[str, Any] = {}
    for header in headers:
        found = table.profile(header)
        if found.holds == "numbers" or found.numeric > _NUMERIC:
            numbers = table.numbers(header, text=True)
            words = labels(table.part(np.isnan(numbers)).trial(), header) != ""
            if words.sum() <= max((1 - _NUMERIC) * len(table), 1):
                columns[header] = table.numbers(header, blank=True)
                continue
        names = labels(table, header)
        columns[header] = as_groups(pd.Series(names).mask(names == ""))
    return pd.DataFrame(columns)


def as_groups(values: pd.Series) -> pd.Categorical:
    """Return names or numbers as groups: in natural order, unless they have one of their own."""
    if ordered := isinstance(values.dtype, pd.CategoricalDtype):
        codes, distinct = values.cat.codes.to_numpy(int), values.cat.categories.tolist()
        used = np.bincount(codes + 1, minlength=len(distinct) + 1)[1:] > 0
    else:
        codes, distinct = pd.factorize(values)
        used = np.ones(len(distinct), bool)
    names = [group_name(value) for value in distinct]
    if pd.api.types.is_numeric_dtype(values):
        order = [names[place] for place in np.argsort(distinct)]
    elif ordered:
        order = list(compress(names, used))
    else:
        order = sorted(names, key=natural_order)
    places = {name: place for place, name in enumerate(dict.fromkeys(order))}
    recoded = np.array([*(places.get(name, -1) for name in names), -1])
    return pd.Categorical.from_codes(recoded[codes], list(places), validate=False)


def other_group(name: object, others: Collection[str]) -> str:
    """Return the named one of the groups that are set against the first; unnamed, the second."""
    if name is None:
        return next(iter(others))
    return pick("group to set against the first,", group_name(name), others)


def group_name(value: object) -> str:
    """Write 2.0 as 2."""
    return f"{value:.12g}" if isinstance(value, float) else str(value)
