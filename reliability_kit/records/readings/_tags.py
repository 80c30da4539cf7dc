"""Whether a table is long, with the readings of several tags or units in one column."""

import re
from collections.abc import Callable, Collection, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._words import listing
from .._arrays import Floats
from ..columns import _hints, _usual
from ..columns._date_columns import has_own_time, holds_dates, holds_numbers, hours_of
from ..columns._word_columns import labels, spelling_key
from ..table._cells import Mask, Texts, each
from ..table._conversion import When, rough_numbers
from ..table._header_text import measure
from ..table._origins import FILE, SHEET
from ..table._table import Table
from ._beside import numeric_headers
from ._vocabulary import is_calendar, is_good, is_lost, is_state, watts_in

Codes = NDArray[np.intp]

_SAMPLE = 2000  # rows on which the evidence of order rests
_REPEATED, _RESOLVED = 0.3, 0.05  # shares of rows whose time has come before
_NUMBERED_TAGS = 12  # more numbers than this beside a bare date are the hours of its day
_BY_TURNS = 0.3  # the share of rows whose name differs from the one before
_SMOOTHER = 0.25  # the readings' jumps under each name, over those in the file's order
_EVEN = 0.05  # how far a step may differ from the usual one
_PATH = re.compile(r"\S*[^\W_][._:\\/][^\W_]\S*")


class Tags(NamedTuple):
    """The columns that name each row's tag, and those names."""

    headers: list[str]
    names: Texts

    @property
    def known(self) -> list[str]:
        """The distinct names."""
        return sorted(set(pd.unique(self.names)) - {""})

    def offer(self, most: int = 25) -> str:
        """List the names, and say how to read the rows as one series instead."""
        return (
            f"{listing(map(repr, self.known), most)}. If the rows are one series whatever "
            f"{self.headers[0]!r} says, set columns={{'tag': None}}."
        )


def find_tags(
    table: Table, when: When | None, asked: Collection[str] = (), hours: Floats | None = None
) -> Tags | None:
    """Return the tags of a long table. `hours` stand in for times that `when` does not give."""
    named = table.matches("tag", _usual.TAG)
    if "tag" in table.given and not named:
        return None
    free = [h for h in table.unused() if h not in (when or ()) and _may_name(table, h, when)]
    if not (named or free):
        return None
    stamps = _stamps(table, when, hours)
    header = (
        named[0]
        if "tag" in table.given
        else _holding(table, free, asked)
        or _by_header(table, [h for h in named if h not in (when or ())], stamps)
        or _by_content(table, free, when if hours is None else None, stamps)
        or _lone(table, named)
    )
    if header is None:
        return None
    # A unit may stand in one column, and what is measured in another.
    within = stamps * len(table) + pd.factorize(table.text(header))[0]
    second = _by_repeats(table, [h for h in free if h != header], within)
    headers = [h for h in table.headers if h in (header, second)]
    names = [labels(table, h) for h in headers]
    tags = Tags(headers, names[0] + " " + names[1] if second else names[0])
    if not tags.known:
        return None
    table.use("tag", header)
    return tags


def keep_tags(table: Table, tags: Tags, wanted: Collection[str]) -> Texts:
    """Skip the rows of other tags, and return the tags of those that stay."""
    kept: Mask = each(tags.names, lambda name: name in wanted, bool)
    table.skip(~kept, "of another tag")
    return tags.names[kept]


def value_header(
    table: Table, numeric: Sequence[str], likeliest: Callable[[Sequence[str]], Sequence[str]] = list
) -> str:
    """Return the column of a long table's readings, which is one of `numeric`."""
    if header := table.find("value", _usual.VALUE):
        return header
    found = likeliest(numeric) if len(numeric) > 1 else numeric
    if len(found) != 1:
        choices = listing(map(repr, found or numeric or table.headers), 25)
        table.ask_column("value", f"The readings could be in {choices}.")
    return (found or numeric or table.headers)[0]


def _may_name(table: Table, header: str, when: When | None) -> bool:
    found = table.profile(header)
    if found.holds in ("words", "names", "flags") and not found.numeric:
        if _is_calendar(table, header):
            return False
        return not all(is_good(word) or is_lost(word) for word in found.distinct)
    if found.holds not in ("numbers", "flags") or not all(map(str.isdecimal, found.distinct)):
        return False
    timed = when is not None and (when[1] or has_own_time(table, when[0]))
    reading = header in table.named([*_usual.VALUE, *_usual.POWER]) or watts_in(header)
    most = len(found.texts) / 2 if timed else min(len(found.texts) / 2, _NUMBERED_TAGS)
    few = 1 < len(found.distinct) <= most
    return few and not reading and bool(numeric_headers(table, [header, *(when or ())]))


def _is_calendar(table: Table, header: str) -> bool:
    names = table.profile(header).distinct
    return is_calendar(header) or (len(names) <= 12 and any(map(is_calendar, names)))


def _stamps(table: Table, when: When | None, hours: Floats | None) -> Codes:
    """Number the distinct times."""
    if hours is not None or when is None:
        return np.arange(len(table)) if hours is None else pd.factorize(hours)[0]
    codes = [pd.factorize(table.cells(header))[0] for header in when if header]
    stamps = pd.factorize(codes[0] * (len(table) + 1) + codes[-1])[0]
    # Tags that have times of their own leave rows empty, which share no time.
    empty = table.text(when[0]) == ""
    return np.where(empty, len(table) + np.arange(len(table)), stamps)


def _holding(table: Table, free: list[str], asked: Collection[str]) -> str | None:
    """Return the column in which a name that the user gave stands."""
    wanted = {spelling_key(name) for name in asked if not table.named([name])}
    wordy = [h for h in free if wanted and not holds_numbers(table, h)]
    found = [h for h in wordy if wanted & set(map(spelling_key, pd.unique(table.text(h))))]
    return next(iter([h for h in table.named(_usual.TAG) if h in found] or found), None)


def _by_header(table: Table, named: list[str], stamps: Codes) -> str | None:
    for header in named:
        names = [name for name in pd.unique(table.text(header)) if name]
        measures = any if table.named(["unit"]) == [header] else all
        if len(names) < 2 or measures(map(measure, names)) or _is_calendar(table, header):
            continue
        # 'Name' may be the reader's, and a 'Signal' of numbers the reading itself.
        doubtful = holds_numbers(table, header) or header in table.named(["name"])
        if not doubtful or table.named(_usual.VALUE) or _share_repeated(stamps) > _REPEATED:
            return header
    return None


def _lone(table: Table, named: list[str]) -> str | None:
    """Return a column that names one tag throughout, which may say what the values are."""
    for header in named if table.matches("value", _usual.VALUE) else ():
        if table.profile(header).holds == "words" and not measure(table.profile(header).texts[0]):
            return header
    return None


def _by_content(table: Table, free: list[str], when: When | None, stamps: Codes) -> str | None:
    if header := _by_repeats(table, free, stamps):
        return header
    if when is None or _share_repeated(stamps) > _REPEATED:
        return None
    for header in free:
        found = table.profile(header)
        if found.numeric or len(found.distinct) < 2 or not _hints.repeats(table, header):
            continue
        coded = _hints.names_machines(table, header) or all(map(_PATH.fullmatch, found.distinct))
        if is_state(header) or (not coded and any(map(is_state, found.distinct))):
            continue
        if _side_by_side(table, header, when) or _by_turns(table, header, when, coded):
            table.use("tag", header, "its names run through the same times")
            return header
    return None


def _share_repeated(codes: Codes) -> float:
    return 1 - len(pd.unique(codes)) / max(len(codes), 1)


def _by_repeats(table: Table, free: list[str], stamps: Codes) -> str | None:
    """Where many times occur several times, find the column under which they stop doing so."""
    if not free or _share_repeated(stamps) < _REPEATED:
        return None
    own = {h: table.cells(h) for h in table.headers if h not in (FILE, SHEET)}
    copies = pd.DataFrame(own).duplicated().to_numpy()  # as overlapping exports hold
    stamps = stamps[~copies]
    if (repeated := _share_repeated(stamps)) < _REPEATED / 2:
        return None
    left = {}
    for header in free:
        codes, names = pd.factorize(table.text(header)[~copies])
        if len(names) <= max(len(codes) / 2, 1 / (1 - repeated) + 0.5):
            left[header] = _share_repeated(stamps * len(names) + codes)
    found = [h for h in left if left[h] < _RESOLVED]
    found = found or _first_of_two(table.part(~copies), list(left), stamps)
    # Of columns that go together, the tag is no number and no unit of measure.
    found.sort(key=lambda h: (holds_numbers(table, h), bool(measure(table.profile(h).texts[0]))))
    if found:
        table.use("tag", found[0], "each time occurs once under it")
    return next(iter(found), None)


def _first_of_two(table: Table, headers: list[str], stamps: Codes) -> list[str]:
    """Return the columns of words under which, with a second one, the times stop repeating."""
    wordy = [h for h in headers if not holds_numbers(table, h)]
    rows = pd.DataFrame({"": stamps} | {h: table.text(h) for h in wordy})
    pairs = combinations(wordy, 2)
    return [a for a, b in pairs if rows.duplicated(["", a, b]).mean() < _RESOLVED]


def _side_by_side(table: Table, header: str, when: When) -> bool:
    """Tell whether the times start again with each name, and so cover the same stretch."""
    codes = pd.factorize(table.text(header))[0]
    begins = np.flatnonzero(np.r_[True, np.diff(codes) != 0])
    if len(begins) != codes.max() + 1:
        return False
    ends = table.part(np.r_[begins, begins[1:] - 1, len(codes) - 1]).trial()
    dated = holds_dates(table, when[0])
    hours = (hours_of(ends, when) if dated else rough_numbers(ends, when[0])).reshape(2, -1)
    first, last = hours.min(axis=0), hours.max(axis=0)
    shared = np.minimum(last[1:], last[:-1]) - np.maximum(first[1:], first[:-1])
    longer = np.maximum((last - first)[1:], (last - first)[:-1])
    return bool((2 * shared > longer).any())


def _by_turns(table: Table, header: str, when: When, coded: bool) -> bool:
    """Tell whether the names take turns, as tags do and the states of one machine do not."""
    some = table.part(slice(_SAMPLE)).trial()
    codes = pd.factorize(some.text(header))[0]
    changes = np.diff(codes) != 0
    if coded and changes.sum() > _BY_TURNS * len(changes):
        return True
    alone = pd.Series(np.r_[True, changes] & np.r_[changes, True]).groupby(codes)
    numeric = numeric_headers(table, when)
    numeric = table.named(_usual.VALUE)[:1] or numeric
    if len(numeric) != 1 or _hints.aside(header) or (some.text(header) == "").any():
        return False
    if not ((alone.mean() > 0.8) & (alone.size() > 2)).any():
        return False
    values = pd.Series(rough_numbers(some, numeric[0]))
    stopped = not coded and (values.groupby(codes).median() <= 0).any()
    jumps = values.groupby(codes).diff().abs().sum()
    smoother = jumps < _SMOOTHER * values.diff().abs().sum()
    return not stopped and (bool(smoother) or _own_beats(hours_of(some, when), codes))


def _own_beats(hours: Floats, codes: Codes) -> bool:
    """Tell whether each name comes at even steps, which the rows as a whole do not."""
    own = pd.Series(hours).groupby(codes).diff().dropna()
    if own.empty:
        return False
    codes = codes[own.index]
    even = np.abs(own / own.groupby(codes).transform("median") - 1).dropna() < _EVEN
    steps = np.abs(np.diff(hours))
    return bool(even.mean() > 0.9 and np.quantile(steps, 0.9) > 2 * np.quantile(steps, 0.1))
