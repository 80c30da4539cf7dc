"""Which columns of a table hold the times, and the counts of failures or parts."""

import re
from collections.abc import Iterable

import numpy as np

from ..._cautions import GRAVE
from ..._errors import DataError
from ..._units import YEAR
from .._arrays import Floats
from ..table import _header_text
from ..table._conversion import rough_numbers
from ..table._header_text import mentions
from ..table._layout import FOOTER
from ..table._table import Table
from . import _hints, _usual
from ._date_columns import holds_numbers, hours_beside
from ._unused import used_as

_NOT_TIMES = (*_usual.ORDINAL, *_usual.COUNT, *_usual.EVENT, *_usual.UNIT, *_usual.ENTRY)
_OTHER_CLOCKS = ("cycles", "starts", "km", "miles")
_COUNTS = "count counts qty *quantit *anzahl pieces pcs parts items"
_COUNTED = "part item unit units of no number total *fail"
_NUMBER_OF = re.compile(r"(?i)(?:no|nr|n|num|number|qty|#)[\W_]+(of[\W_]+)?(.*)")
_ENTERS = f"{_hints.BEGINS} {_hints.FITTED} *entry *initial *trunc prior"
# Counts of parts begin low, and are mostly 1 or have a long tail; stages and classes do neither.
_LOW_COUNT, _MOSTLY_ONE, _LONG_TAIL = 5, 0.6, 2.5
_TALLIED = 0.7  # distinct ages for each row, where each age has a row for each outcome
_NO_LIFE, _ALIKE = 300_000, 1.3  # numbers so large, and within this factor, are those of orders
_MOST_AT_ONCE = 100  # failures in a row of the file; a larger step is one of time
_LATE_ENTRY = 0.2  # of a life; numbers that mostly stay below this are no entry ages


def is_ordinal(table: Table, header: str) -> bool:
    """Tell whether a column merely numbers the rows."""
    texts = [text.removesuffix(".") for text in table.part(slice(50)).text(header)]
    first = 0 if header == "column 1" and texts[0] == "0" else 1
    return len(texts) > 1 and texts == [str(first + i) for i in range(len(texts))]


def numeric_column(table: Table, role: str, names: Iterable[str]) -> str | None:
    """Find a column of numbers by its name, or by a long name that its header begins with."""
    names = list(names)
    if role in table.given:
        return table.find(role, names)
    starts = tuple(key for key in map(_header_text.key, names) if len(key) > 12)
    taken = table.chosen()
    begun = [h for h in table.headers if _header_text.key(h).startswith(starts) and h not in taken]
    begun.sort(key=lambda header: _header_text.parse(header)[1] != ("h", 1))
    found = (table.find(role, [name]) for name in names)
    return next((h for h in (*found, *begun) if h and holds_numbers(table, h, least=0)), None)


def lone_column(table: Table, role: str, names: tuple[str, ...]) -> str:
    """Return the only column that can hold the times, or explain how to name it."""
    others = table.named(_NOT_TIMES) + table.chosen()
    numeric = [h for h in table.headers if holds_numbers(table, h)]
    numeric = [h for h in numeric if h not in table.account.roles]
    found = [h for h in numeric if h not in others and not is_ordinal(table, h)]
    if len(found) > 1:
        found = [h for h in found if _could_be_times(table, h)]
    if len(found) > 1:
        found = [h for h in found if table.unit(h) in ("h", *_OTHER_CLOCKS)]
    if len(table.headers) == 1:
        found = numeric
    if len(found) != 1:
        raise table.missing(role, names)
    table.use(role, found[0], "no other column can hold the times")
    return found[0]


def _could_be_times(table: Table, header: str) -> bool:
    """Rule out flags, constants, calendar years and serial numbers."""
    found, values = table.profile(header), rough_numbers(table.trial(200), header)
    if table.unit(header) in ("h", *_OTHER_CLOCKS) and header not in table.named(_usual.CALENDAR):
        return True
    serial = np.mean(np.diff(np.sort(values)) == 1) > 0.8 if len(values) > 1 else False
    if are_years(values):
        return bool(serial)  # a row for each year: the other column holds counts, not times
    serial |= bool(len(values) > 5 and _NO_LIFE < values.min() > values.max() / _ALIKE)
    serial &= len(values) > 3
    return not (
        found.holds == "flags" or len(found.distinct) == 1 or serial or _hints.no_amount(header)
    )


def are_years(values: Floats) -> bool:
    """Tell whether numbers could all be calendar years."""
    return bool(np.all((values % 1 == 0) & (abs(values - 2005) < 35)))


def spare_numbers(table: Table) -> dict[str, Floats]:
    """Return the unused columns of numbers that could be amounts, with times in hours."""
    found = {}
    for header in (h for h in table.unused() if table.profile(h).numeric > 0.8):
        timed = table.unit(header) == "h" and header not in table.named(_usual.CALENDAR)
        values = rough_numbers(table, header, "h" if timed else None)
        filled = values[~np.isnan(values)]
        label = _hints.no_amount(header) and not (timed or _says_count(table, header))
        if not (label or (are_years(filled) and not timed) or is_ordinal(table, header)):
            found[header] = values
    return found


def counting(table: Table, things: Iterable[str]) -> list[str]:
    """Return the headers such as 'No. of units' or 'Number failed' that count one of `things`."""
    wanted = {thing.removeprefix("number of ") for thing in things}
    return [h for h in table.headers if (m := _NUMBER_OF.match(h)) and m[2].lower() in wanted]


def _says_count(table: Table, header: str) -> bool:
    # A bare 'N' or 'Number' that repeats itself does not number the rows.
    bare = _header_text.key(header) in ("n", "number") and _hints.repeats(table, header)
    number = _NUMBER_OF.match(header)
    return bool(bare or (number and number[1]) or _only_counts(header))


def _only_counts(header: str) -> bool:
    """Tell 'Part count' from 'Restart count', which counts something else."""
    own = _header_text.words(header)
    return mentions(header, _COUNTS) and all(mentions(w, f"{_COUNTS} {_COUNTED}") for w in own)


def _is_tally(table: Table, times: Floats) -> bool:
    """Tell whether ages repeat, but only once with each outcome, as where parts are counted."""
    if len(np.unique(times, equal_nan=False)) > min(_TALLIED * len(times), len(times) - 2):
        return False
    events = [table.text(h) for h in used_as(table, "event")]
    return len(set(zip(times, *events, strict=True))) == len(times)


def _could_count(table: Table, header: str, values: Floats, tally: bool) -> bool:
    if table.unit(header) or (values % 1 != 0).any() or table.profile(header).holds == "flags":
        return False
    tailed = values.max() >= _LONG_TAIL * np.median(values) or np.mean(values == 1) > _MOSTLY_ONE
    return values.min() >= 1 and (
        _says_count(table, header) or tally or bool(tailed and values.min() <= _LOW_COUNT)
    )


def _could_enter(table: Table, header: str, values: Floats, times: Floats) -> bool:
    shares = (values / times.clip(1e-300))[values > 0]
    clocks = {time_unit(table, h) for h, (role, _) in table.account.roles.items() if role != "unit"}
    if table.unit(header) not in (None, *clocks) or not len(shares) or shares.max() > 1:
        return False
    if mentions(header, _ENTERS):
        return bool(shares.max() > _LATE_ENTRY)
    # A term such as a warranty is never 0, and takes few values.
    term = len(shares) == len(values) and len(set(values)) <= len(values) / 2
    return bool(np.median(shares) > _LATE_ENTRY and not term)


def doubt_other_numbers(table: Table, times: Floats, *, ask: bool = True) -> None:
    """Ask about, or point to, an unused column that could be an entry age or a count."""
    known = table.named([*_usual.UNIT, *_usual.GAP, *_usual.REPAIR])
    tally = _is_tally(table, times)
    for header, values in spare_numbers(table).items():
        filled = values[~np.isnan(values)]
        if header in known or not len(filled) or np.ptp(filled) == 0:
            continue
        _doubt_layout(table, header, filled)
        said = mentions(header, _COUNTS)
        if not said and _could_enter(table, header, values, times):
            role, doubt = "entry", "could be the age at which each was first watched"
            sure = mentions(header, _ENTERS)
        elif _could_count(table, header, filled, tally) and not mentions(header, "*cumul"):
            role, doubt = "count", "could count the parts or failures of each row"
            other = mentions(header, "*start *trip *repair *cycle")
            sure = _only_counts(header) or ((tally or mentions(header, "count")) and not other)
        else:
            continue
        if role in table.given or used_as(table, role):
            continue
        if sure and ask:
            table.ask_column(role, f"Column {header!r} {doubt}.", optional=True)
        else:
            doubt_column(table, header, doubt, {role: header})


def _doubt_layout(table: Table, header: str, values: Floats) -> None:
    """Point to an unused column that no entry of `columns` could put to use."""

    def letters(text: str) -> str:
        return re.sub(r"\d+", "#", _header_text.stem(text)[0]) if _header_text.stem(text) else ""

    times = used_as(table, "life", "age", "gap")
    numbered = "#" in letters(header) and not letters(header).startswith("column")
    if numbered and letters(header) in map(letters, times):
        problem = "if it lists another unit's times, put them all in one column, beside the unit"
    elif mentions(header, "*cumul") and mentions(header, _hints.FAILED) and not table.unit(header):
        if (values % 1).any() or not 1 < np.diff(values).max() < _MOST_AT_ONCE:
            return
        problem = "if it is a running count of failures, give each row's own under 'Failures'"
    else:
        return
    table.caution("unused column", f"Check column {header!r}: {problem}.", GRAVE)


def doubt_column(table: Table, header: str, doubt: str, remedy: dict[str, str]) -> None:
    """Point to an unused column, and to the entries of `columns` that would use it."""
    text = f"Check column {header!r}: it {doubt}. If so, set columns={remedy}."
    table.caution("unused column", text)


def time_unit(table: Table, header: str) -> str:
    """Return what a column of times counts."""
    unit = table.unit(header)
    return unit if unit is not None and unit in _OTHER_CLOCKS else "h"


def read_times(table: Table, header: str, *, blank: bool = False) -> Floats:
    """Return a column of times, in hours unless it counts cycles, starts or distance."""
    values = table.numbers(header, time_unit(table, header), blank=blank)
    if (values < 0).any():
        raise table.bad(values < 0, header, "is negative. Times count up from 0: correct it.")
    if header in table.named(_usual.CALENDAR) and (abs(values / YEAR - 2000) < 100).all():
        problem = (
            "is a calendar year. Name the column of failures in it: columns={'count': 'header'}."
        )
        raise table.error(0, header, problem)
    if not table.unit(header) and (scale := _header_text.scale(header)) > 1:
        table.note(f"Column {header!r} is multiplied by {scale}.")
        values = values * scale
    factors = hours_beside(table, header)
    return values if factors is None else values * factors


def read_counts(table: Table, header: str | None) -> Floats:
    """Return how many failures or parts each row stands for."""
    if header is None:
        return np.ones(len(table))
    table.use("count", header)
    counts = table.numbers(header)
    if (bad := (counts < 0) | (counts != np.floor(counts)) | (counts > 1e9)).any():
        raise table.bad(bad, header, "is not a count. Give a whole number of 0 or more.")
    return counts


def count_header(table: Table) -> str | None:
    """Find the column that counts failures or parts, passing over one that numbers the rows."""
    by_calendar = _usual.EVENTS if table.named(_usual.CALENDAR) else ()
    names = (*_usual.COUNT, *by_calendar)
    for header in table.matches("count", (*names, *counting(table, names))):
        numbering = _header_text.key(header) in ("failures", "n") and is_ordinal(table, header)
        numbering &= not table.named(["year", "month", "week", "interval", *_usual.UPPER])
        if "count" in table.given or (holds_numbers(table, header) and not numbering):
            return header
    return None


def require_rows(table: Table) -> None:
    """Refuse a table of which the options leave nothing."""
    if not len(table):
        raise DataError(
            f"{table.name} has no row left. {table.ledger.summary()} Check the options."
        )


def skip_bare_rows(table: Table, header: str) -> None:
    """Skip rows with no time and nothing but a row number, and a last row with just the sum."""
    others = [h for h in table.headers if h != header]
    empty = table.text(header) == ""
    for other in others if empty.any() else ():
        empty &= is_ordinal(table, other) or table.text(other) == ""
    table.skip(empty, "no time")
    if not len(table):
        raise DataError(f"{table.name} has no times in {header!r}. Fill them in.")
    values = table.numbers(header, time_unit(table, header), text=True)
    if len(table) > 2 and np.isclose(values[-1], values[:-1].sum(), rtol=1e-4):
        if any(table.text(h)[-1] == "" and all(table.text(h)[:-1]) for h in others):
            table.skip(table.rows == table.rows[-1], FOOTER)
        elif len(table) > 3:
            last = table.ledger.named(table.rows[-1:])
            table.caution("total", f"Check {last}: it is the sum of the rows above it.")
