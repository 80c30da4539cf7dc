"""Which readings are missing: those marked by a number, a spreadsheet error or a grade."""

import numpy as np
import pandas as pd

from ..._words import listing
from .._arrays import Floats
from ..columns import _hints, _usual
from ..columns._word_columns import is_marked
from ..table._cells import IS_ERROR, Mask, each, is_error, is_nothing
from ..table._header_text import key, mentions, words
from ..table._profile import is_no
from ..table._table import Table
from . import _vocabulary as says
from ._beside import about, bare, numeric_headers

_NEVER_READINGS = (-999, -9999, -99999, -32768, -999.9, -9999.9, -9999.99)
# These mark a missing reading only where they lie far beyond all the others.
_LOW_MARKS = (-99, -99.9, -999.25, -999.99, -32767, -999999)
_HIGH_MARKS = (999, 999.9, 9999, 9999.9, 32767, 65535, 99999, 999999)
_FAR_BEYOND = 10
_LARGEST = 1e30  # the largest float marks "none"
_MOST_GRADES = 8
_OF_THE_PLANT = "*condition *health fuel gas air oil water"  # these may be good or bad too
_FILLERS = frozenset(["is", "data", "value", "reading", "flag", "opc", "pi", "code", "tag", "pv"])


def without_missing(
    table: Table, header: str, values: Floats, rows: Mask, refuse: bool = False
) -> Floats:
    """Return a column's numbers, with NaN for those at `rows` that are no readings.

    With `refuse`, a spreadsheet error is a bad row.
    """
    _check_error_cells(table, header, rows & np.isnan(values), refuse)
    values = np.where(_marked(values, rows), np.nan, values)
    return np.where(badly_graded(table, header, rows, values), np.nan, values)


def badly_graded(table: Table, header: str, rows: Mask, values: Floats | None = None) -> Mask:
    """Tell which readings a column beside them calls bad. `values` help with unknown grades."""
    lost = np.zeros(len(table), dtype=bool)
    graders = [h for h in grade_headers(table) if h != header]
    readings = numeric_headers(table, graders)
    own = graders if "quality" in table.given else about(table, header, graders, readings)
    for grader in own:
        table.use("quality", grader, "" if _kind(table, grader) else "it grades the readings")
        lost |= _bad_under(table, grader, rows, values)
    if not own and values is not None and "quality" not in table.given:
        _doubt_other_words(table, header, rows & ~np.isnan(values), values)
    return lost


def grade_headers(table: Table) -> list[str]:
    """Return the columns that say how good readings are."""
    if (named := table.matches("quality", ())) or "quality" in table.given:
        return named
    return [header for header in table.headers if _grades(table, header)]


def _marked(values: Floats, rows: Mask) -> Mask:
    lost = np.isin(values, _NEVER_READINGS) | (np.abs(values) > _LARGEST)
    odd = np.isin(values, (*_LOW_MARKS, *_HIGH_MARKS))
    others = values[rows & ~lost & ~odd & ~np.isnan(values)] if odd.any() else values[:0]
    if others.any():
        low, high = _FAR_BEYOND * min(others.min(), 0), _FAR_BEYOND * np.abs(others).max()
        lost |= odd & ((values < low) | (values > high))
    return np.asarray(lost)


def _check_error_cells(table: Table, header: str, unread: Mask, refuse: bool) -> None:
    part = table.part(unread)
    broken = is_error(part.text(header))
    if refuse:
        part.flag(broken, header, IS_ERROR)
    elif (odd := broken & ~is_nothing(part.text(header))).any():  # #N/A is written on purpose
        table.caution(
            "error cell",
            f"Column {header!r} has a spreadsheet error in {table.ledger.named(part.rows[odd])}, "
            "which is taken as a missing reading.",
        )


def _kind(table: Table, header: str) -> str | None:
    """Return the words by which a header says that it grades readings, and nothing else."""
    if mentions(header, says.QUALITY):
        return says.QUALITY
    if not mentions(header, f"{says.VOUCHES} {says.DOUBTS} {says.STATUS} isgood isvalid"):
        return None
    # 'GT1 Valid' is about the reading 'GT1 MW', whereas 'Flame OK' is about the machine.
    numeric = (h for h in numeric_headers(table, [header]) if table.profile(h).holds == "numbers")
    rest = set(map(key, words(bare(header)))) - {key(w) for h in numeric for w in words(h)}
    for kind in (says.VOUCHES, says.DOUBTS, says.STATUS):
        known = {*kind.split(), *(f"is{word}" for word in kind.split())}
        if rest & known and rest <= known | _FILLERS:
            return kind
    return None


def _grades(table: Table, header: str) -> bool:
    found = table.profile(header)
    if found.holds in ("dates", "times", "text") or header in table.named(_usual.VALUE):
        return False
    if found.holds == "numbers":
        return _are_codes(table, header)
    if (kind := _kind(table, header)) and (kind != says.QUALITY or _is_quality(table, header)):
        return True
    if found.numeric or _hints.aside(header) or mentions(header, _OF_THE_PLANT):
        return False
    grades = all(says.is_good(word) or says.is_lost(word) for word in found.distinct)
    # A tag that has failed throughout is all status text too, but never 'OK' or empty.
    mixed = grades and len(said := set(table.text(header))) > 1 and any(map(says.is_good, said))
    return any(map(says.is_plainly_good, found.distinct)) or (
        mixed and any(map(says.is_lost, said))
    )


def _are_codes(table: Table, header: str) -> bool:
    """Tell whether a column of numbers holds grades."""
    said = table.profile(header).distinct
    whole = all(text.removesuffix(".0").lstrip("-").isdecimal() for text in said)
    if not whole or len(said) > _MOST_GRADES or header in table.named(_usual.POWER):
        return False
    opc = says.are_opc_codes(said) and len(numeric_headers(table, [header])) > 0
    return opc or _is_quality(table, header) or _kind(table, header) == says.STATUS


def _is_quality(table: Table, header: str) -> bool:
    """Tell whether a header is about the quality of readings, as 'Gas quality' is not."""
    theirs = {key(word) for h in table.headers if h != header for word in words(h)}
    own = set(map(key, words(bare(header)))) - _FILLERS - set(says.QUALITY.split())
    return mentions(header, says.QUALITY) and (own <= theirs or mentions(header, "signal"))


def _bad_under(table: Table, grader: str, rows: Mask, values: Floats | None) -> Mask:
    texts, kind = table.text(grader), _kind(table, grader)
    said = list(pd.unique(texts))
    if kind in (says.VOUCHES, says.DOUBTS) and table.profile(grader).holds == "flags":
        if kind == says.DOUBTS:
            return is_marked(table, grader)
        return each(texts, lambda word: word != "" and is_no(word), bool)
    certain = kind == says.QUALITY or "quality" in table.given or says.are_opc_codes(said)
    if certain and any(word and says.is_good(word) for word in said):
        return ~each(texts, says.is_good, bool)
    lost: Mask = each(texts, says.is_lost, bool)
    if values is None:
        return lost
    read = rows & ~np.isnan(values)
    if certain:
        return lost | _unlike_the_best(table, grader, read & ~lost, values)
    # It may as well be the unit's status, and "Tripped" is a good reading.
    _doubt_words(table, grader, read & ~lost, values)
    return lost & ~read if _is_verdict(values[read & lost], values[read & ~lost]) else lost


def _is_verdict(bad: Floats, others: Floats) -> bool:
    """Tell whether 'Bad' means that true readings are too high, as of a vibration."""
    if not (len(bad) and len(others)):
        return False
    return bool(others.max() <= bad.min() <= bad.max() < _FAR_BEYOND * others.max())


def _unlike_the_best(table: Table, grader: str, rows: Mask, values: Floats) -> Mask:
    """Of unknown grades, take as good the one under which the readings move."""
    texts = table.text(grader)
    under = pd.Series(values[rows]).groupby(texts[rows]).agg(["nunique", "size"])
    if len(under) < 2:
        return np.zeros(len(table), dtype=bool)
    best = under.sort_values(["nunique", "size"]).index[-1]
    table.caution(
        "quality",
        f"In {grader!r}, {best!r} is taken to mean good, and readings marked "
        f"{listing(repr(word) for word in under.index if word != best)} to be missing. To use "
        "them all, set columns={'quality': None}.",
    )
    return np.asarray(texts != best)


def _doubt_other_words(table: Table, header: str, rows: Mask, values: Floats) -> None:
    taken = {header, *grade_headers(table)}
    for other in table.unused():
        wordy = table.profile(other).holds in ("words", "flags", "names")
        if wordy and other not in taken and not _hints.aside(other):
            _doubt_words(table, other, rows, values)


def _doubt_words(table: Table, header: str, rows: Mask, values: Floats) -> None:
    """Point to an unknown word under which every reading is 0: a stop, or a lost signal."""
    said = table.profile(header).distinct
    if len(said) > _MOST_GRADES or any(map(says.is_state, [header, *said])):
        return
    if not (values[rows] == 0).any():
        return
    under = pd.Series(values[rows] == 0).groupby(table.text(header)[rows]).agg(["all", "size"])
    dead = under.index[under["all"] & (under["size"] > 1)]
    if len(dead) and len(under) - under["all"].sum() == 1:
        table.caution(
            "quality",
            f"Where {header!r} says {listing(map(repr, dead))}, every reading is 0 and is used. If "
            f"those are lost readings, set columns={{'quality': {header!r}}}; if they are true, "
            "columns={'quality': None}.",
        )
