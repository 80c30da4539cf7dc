"""Which column names the machine.

A machine cannot be out twice at once, so the unit is the column under which outages stop
overlapping. Where outages are too sparse to show that, headers and the look of the names decide.
"""

import re
from itertools import combinations

import numpy as np
import pandas as pd

from ..._cautions import GRAVE, SLIGHT, Caution
from ..._words import listing
from ..table import _header_text
from ..table._header_text import mentions
from ..table._origins import FILE, ORIGINS
from ..table._table import Table
from . import _hints, _usual
from ._date_columns import holds_numbers
from ._overlap_evidence import Overlaps
from ._unused import used_as
from ._word_columns import labels

_VAGUE = ("system", "location", "tag", "pump", "compressor", "boiler", "anlage")
_PERIOD = re.compile(r"(?i)\d|^(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)")
_ASK = "Set unit_column to the column that names the unit, or columns={'unit': None} for one unit."


def unit_header(table: Table, unit_column: str | None) -> str | None:
    """Find the column that names the machine, by its header or by the look of its cells."""
    if unit_column is not None or "unit" in table.given:
        header = table.find("unit", ()) if unit_column is None else table.column(unit_column)
        table.use("unit", header, "you named it")
        return header
    named = [h for h in table.matches("unit", _usual.UNIT) if _can_name(table, h, named=True)]
    hinted = [h for h in _candidates(table) if _rank(table, h)[:3] > (False, False, False)]
    hinted.sort(key=lambda h: _rank(table, h), reverse=True)
    header = _best_filled(table, named + hinted) if named else next(iter(hinted), None)
    for other in hinted if named and header else ():
        if _outranks(table, other, str(header)):
            header = other
            break
    if others := [repr(other) for other in named if other != header]:
        table.note(f"Set unit_column to name the units by {' or '.join(others[:3])}.")
    looks = header and header not in named and _rank(table, header)[0]
    table.use("unit", header, "its cells are named like machines" if looks else "")
    return header


def outage_unit_headers(
    table: Table, unit_column: str | None, overlaps: Overlaps, blind: bool
) -> list[str]:
    """Return the columns that together name the machine, the site first; none for one unit."""
    header = unit_header(table, unit_column)
    if unit_column is not None or not {"unit", "site"}.isdisjoint(table.given):
        table.use("site", site := table.find("site", ()))
        return list(filter(None, [site, header]))
    found = [header] if header else _by_overlaps(table, overlaps) or _origin(table, overlaps)
    if header and not overlaps.pairs([]) and _names_parts(table, header):
        remedy = f"columns={{'unit': None, 'subsystem': {header!r}}}"
        table.caution(
            "unit", f"Each of {header!r} is a unit. If they are parts of one, set {remedy}."
        )
    if not found:
        _doubt_one_unit(table, overlaps, blind)
    elif len(found) == 1 and (site := _site(table, found[0], overlaps)):
        table.use("site", site, f"a name in {found[0]!r} occurs under several")
        said = (
            f"A name in {found[0]!r} covers several machines, so units are named by {site!r} too. "
            f"If it is one machine, set unit_column to {found[0]!r}."
        )
        table.note(said if overlaps.pairs(found) else Caution(said, "unit", SLIGHT))
        found = sorted([site, *found], key=lambda h: (h != site) == _is_site(table, site, found[0]))
    return found


def _can_name(table: Table, header: str, *, named: bool = False) -> bool:
    found, position = table.profile(header), table.headers.index(header)
    if header in table.account.roles or found.holds in ("nothing", "dates", "times"):
        return False
    measured = position > 0 and holds_numbers(table, table.headers[position - 1])
    if all((len(word) > 1 or measured) and _header_text.measure(word) for word in found.distinct):
        return False
    if named:
        return not (table.unit(header) and found.holds == "numbers")  # as 'Turbine starts'
    numbered = r"\d+(\.\d\d?)?" if 3 * len(found.distinct) <= len(found.texts) else r"\d+(\.0)?"
    amounts = found.holds == "flags" or (
        found.holds == "numbers" and not all(re.fullmatch(numbered, t) for t in found.distinct)
    )
    filled = np.mean(table.text(header)[:2000] != "") >= 0.8
    grouping = _hints.repeats(table, header) or _hints.names_machines(table, header)
    if not grouping and len(table) > len(found.texts) and mentions(header, _hints.UNIT):
        # Among thousands of units, the cells that were profiled seldom meet the same one twice.
        grouping = 2 * len(pd.unique(table.text(header))) <= len(table)
    return bool(filled and grouping and not amounts and table.unit(header) is None)


def _candidates(table: Table) -> list[str]:
    """Return the unused columns that could name a unit or a site, whatever their header."""

    def otherwise(header: str) -> bool:
        if _hints.aside(header) or mentions(header, f"{_hints.ABOUT_A_UNIT} {_hints.CAUSE}"):
            return True
        if mentions(header, f"{_hints.UNIT} {_hints.SITE}") or _hints.names_machines(table, header):
            return header in table.named(_usual.SUBSYSTEM)
        return _hints.speaks_of_plant(table, header)

    found = (h for h in table.unused() if h not in ORIGINS)
    return [h for h in found if _can_name(table, h) and not otherwise(h)]


def _names_parts(table: Table, header: str) -> bool:
    names = table.profile(header).distinct
    numbered = any(re.search(r"\d|\b[A-Z]$", name) for name in names)
    return len(names) > 1 and not numbered and _hints.speaks_of_plant(table, header)


def _rank(table: Table, header: str) -> tuple[bool, bool, bool, int, bool]:
    distinct = table.profile(header).distinct
    # U1, U2 and U3 are also the GADS codes of forced outages.
    codes = all(re.fullmatch("U[123]", text) for text in distinct) and not used_as(table, "kind")
    looks = _hints.names_machines(table, header) and not codes
    own, wider = (mentions(header, words) for words in (_hints.OWN_UNIT, _hints.UNIT))
    return looks, own, wider, len(distinct), mentions(header, "*name nom nome nombre")


def _outranks(table: Table, other: str, named: str) -> bool:
    """Tell whether a column is a better unit than one with a usual header, such as a station's."""
    if other == named or mentions(named, _hints.OWN_UNIT) or _hints.names_machines(table, named):
        return False
    looks, own = _rank(table, other)[:2]
    finer = _shared(table, named, other) and not _shared(table, other, named)
    return (looks and named in table.named(_VAGUE)) or ((looks or own) and finer)


def _shared(table: Table, header: str, by: str) -> bool:
    """Tell whether some name in `header` occurs with several of `by`."""
    pairs = pd.DataFrame({"name": labels(table.trial(), header), "by": labels(table.trial(), by)})
    return bool(pairs[(pairs != "").all(axis=1)].drop_duplicates()["name"].duplicated().any())


def _best_filled(table: Table, named: list[str]) -> str:
    """Pass over a column with holes, where another says the same in every row."""
    first = named[0]
    holes = np.mean(table.text(first) == "")
    for other in named[1:] if holes else ():
        if (table.text(other) != "").all():
            if not (_shared(table, first, other) or _shared(table, other, first)):
                return other
            if holes > 0.1:
                doubt = f"{first!r} is empty in some rows, where {other!r} is filled."
                table.ask(f"{doubt} {_ASK}", unit_column="?")
                return other
    return first


def _by_overlaps(table: Table, overlaps: Overlaps) -> list[str]:
    """Find the column, or the two, under which outages stop overlapping."""
    free = [h for h in _candidates(table) if len(table.profile(h).distinct) > 1]
    if not used_as(table, "kind") and "kind" not in table.given:
        # On one machine a trip may fall within reserve, so unknown kinds end overlaps too.
        free = [h for h in free if len(table.profile(h).distinct) > 8 or not overlaps.like_kinds(h)]
    sites = list(filter(_hints.names_site, free))
    found = [[h] for h in free if overlaps.separates([h])]
    found = found or [list(two) for two in combinations(free[:8], 2) if overlaps.separates(two)]
    if not found and overlaps.pairs([]) > 1:
        # Too few overlaps for a test; but if one column alone ends them all, it is the unit.
        ending = [h for h in free if not overlaps.pairs([h])]
        found = [ending] if len(ending) == 1 else []
    if not found and len(sites) == 1 and not overlaps.pairs(sites):
        table.use("unit", sites[0])
        return sites

    def merit(headers: list[str]) -> tuple[int, bool]:
        return overlaps.pairs(headers), table.profile(headers[0]).holds == "numbers"

    best = sorted(min(found, key=merit, default=[]), key=lambda header: merit([header])[1])
    for header in best:
        table.use("unit", header, "outages stop overlapping under it")
    return best


def _origin(table: Table, overlaps: Overlaps) -> list[str]:
    """Name the units by section, sheet or file, unless these follow one another in time."""
    for header in (h for h in ORIGINS if h in table.unused() and h not in table.lacking):
        names, beside = pd.unique(table.text(header)), overlaps.side_by_side(header)
        titled = header != FILE and (beside or overlaps.pairs([header]) < overlaps.pairs([]))
        if titled or _hints.names_machines(table, header) or overlaps.separates([header]):
            table.use("unit", header, "no column names the unit")
            return [header]
        if not beside and (header == FILE or len(table) >= 12 or any(map(_PERIOD.search, names))):
            table.note(f"{listing(names)} follow one another in time, and are taken as one unit.")
        else:
            table.ask(
                f"No column names the unit. If each {header.strip('()')} is a unit, set "
                f"unit_column to {header!r}; if all are one, set columns={{'unit': None}}.",
                unit_column="?",
            )
    return []


def _site(table: Table, unit: str, overlaps: Overlaps) -> str | None:
    """Find a column that tells apart machines of one name, or doubt one that might."""
    free = [h for h in _candidates(table) if len(table.profile(h).distinct) > 1]
    named = [h for h in table.named(_usual.SITE) if h not in table.account.roles]
    named += sorted(filter(_hints.names_site, free), key=lambda h: not mentions(h, "*name"))
    for header in dict.fromkeys(named):
        if (table.text(header) != "").all() and _shared(table, unit, header):
            return header
    # The parts of one machine can be out together too, so a header that names them rules them out.
    free = [h for h in free if not (mentions(h, "*equip *asset item") or overlaps.like_kinds(h))]
    if found := [h for h in free if overlaps.separates([h], [unit])]:
        return min(found, key=lambda header: overlaps.pairs([unit, header]))
    if not used_as(table, "kind") or overlaps.one_machine([unit]):
        free = []  # with no kinds, such a column is asked about as one
    free = [h for h in free if table.profile(h).holds == "words" and (table.text(h) != "").all()]
    free = [h for h in free if not _hints.holds_codes(table, h)]
    free += [h for h in ORIGINS if h in table.unused() and overlaps.side_by_side(h, unit)]
    if shared := [
        repr(h) for h in free if _hints.names_machines(table, unit) and _shared(table, unit, h)
    ]:
        table.caution(
            "unit",
            f"A name in {unit!r} occurs under several of {listing(shared)}, and is taken as one "
            "machine. If these are plants, name that column with columns={'site': 'header'}.",
            SLIGHT,
        )
    return None


def _is_site(table: Table, header: str, unit: str) -> bool:
    wordy = table.profile(header).holds != "numbers" or table.profile(unit).holds == "numbers"
    return wordy or mentions(header, _hints.SITE)


def _doubt_one_unit(table: Table, overlaps: Overlaps, blind: bool) -> None:
    """Ask before several machines are taken as one, where a column could name them."""
    free = [h for h in _candidates(table) if len(table.profile(h).distinct) > 1]
    varied = [h for h in table.unused() if _can_name(table, h) and table.profile(h).distinct[1:]]
    # Beside a second column of causes, 'Component' with codes such as ALD01 may be the machine.
    causes = table.named(_usual.SUBSYSTEM)
    spare = [h for h in causes if len(causes) > 1 and not mentions(h, "*code")]
    tagged = [h for h in varied if h in free + spare and _hints.holds_codes(table, h)]
    # Whatever its header says, a column under which overlaps end is in doubt.
    ending = [h for h in varied if overlaps.separates([h])]
    tagged += [h for h in ending if h not in tagged and not _hints.speaks_of_plant(table, h)]
    free = free or ending
    if overlaps.one_machine() or not (free or tagged):
        return
    could = f"{listing(map(repr, tagged or free))} could name the unit"
    if blind or set(tagged) - set(free) or overlaps.pairs([]) > 1:
        table.ask(f"{could}, and the rows do not settle it. {_ASK}", unit_column="?")
    else:
        text = f"Check the units: {could}, but all rows are taken as one. {_ASK}"
        table.caution("unit", text, GRAVE)
