"""Which rows have a cause outside management control, such as a hurricane or the grid."""

import re
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from ..._errors import DataError
from ..._words import listing, plural
from ..table._cells import Mask, Texts, each
from ..table._table import Table
from ._cause_codes import NO_CODE, meaning_of
from ._causes import as_list, plain_words, word_pattern
from ._overlaps import Ints

OutsideControl = Iterable[str | int] | str | int | None

#: After Appendix K of the GADS instructions; docs/methods/indices.md says how sure each code is.
GADS_LIST: tuple[str | int, ...] = (
    *(3600, 3611, 3612, 3619, 3710, 3720, 3730, "9000-9040", 9130, 9135, 9150),
    *range(9200, 9291, 10),
    *(9300, 9320, "9500-9590"),
)
_CODES = re.compile(r"(\d{1,4})(?:\s*[-–]\s*(\d{1,4}))?")


def outside_rows(
    table: Table, given: OutsideControl, codes: Ints, causes: list[Texts], losing: Mask
) -> Mask:
    """Tell which rows that lose capacity are listed: by their GADS code, or by any of `causes`."""
    coded, found = (codes != NO_CODE).any(), np.zeros(len(table), dtype=bool)
    entries = _entries(GADS_LIST * bool(coded) if given is None else given)
    if not entries:
        return found
    if not (coded or any((own != "").any() for own in causes)):
        table.ask_column("subsystem", "outside_control lists causes, and no column gives them.")
        return found
    idle = []
    for entry in entries:
        if coded and (ends := _CODES.fullmatch(entry)):
            found |= (codes >= int(ends[1])) & (codes <= int(ends[2] or ends[1]))
            continue
        own = _named(entry, codes, causes)
        found |= own
        idle += [repr(entry)] * (not own.any())
    if idle:
        text = f"No cause has the words that outside_control gives as {listing(idle)}."
        table.caution("idle option", text)
    if (found := found & losing).any():
        names = pd.Series(np.where(codes != NO_CODE, codes.astype(str), causes[0])[found])
        by = "by the list of GADS (see outside_control)" if given is None else "as you list them"
        table.note(
            f"Outside management control, {by}: {plural(found.sum(), 'row')} of "
            f"{listing(names.value_counts().index, 8)}."
        )
    return found


def _entries(given: OutsideControl) -> list[str]:
    items = as_list(given)
    plain = all(isinstance(i, str | int | np.integer) and not isinstance(i, bool) for i in items)
    entries = [str(item).strip() for item in items]
    ranges = filter(None, map(_CODES.fullmatch, entries))
    ordered = all(int(ends[1]) <= int(ends[2] or ends[1]) for ends in ranges)
    if isinstance(given, Mapping) or not (plain and ordered and all(map(plain_words, entries))):
        raise DataError(
            "outside_control must list codes, ranges of codes or words, as "
            f"[3600, '9000-9040', 'transmission'], not {given!r}."
        )
    return entries


def _named(entry: str, codes: Ints, causes: list[Texts]) -> Mask:
    """Match words as `causes` does; the name of a GADS system or part must be whole."""
    words = word_pattern([plain_words(entry)])
    named = [c for c in np.unique(codes) if plain_words(entry) in map(plain_words, meaning_of(c))]
    found = np.isin(codes, named)
    for own in causes:
        found |= each(own, lambda text: bool(words.search(plain_words(text))), bool)
    return found
