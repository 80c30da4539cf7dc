"""What a log says of its units besides: which stand at one site, and the names behind codes."""

import re
from collections import Counter
from collections.abc import Mapping

import pandas as pd

from ..._words import listing
from ..columns import _hints, _usual
from ..columns._word_columns import labels, spelling_key
from ..table._cells import Texts
from ..table._header_text import mentions
from ..table._table import Table

_MACHINE = (
    r"(?:[gscw]tg?|t[gva]|tac|ccgt|ocgt|hrsg|g|u|gen|units?|unidade?|blo(?:ck?|k|que|co)|"
    r"(?:gas|steam|combustion|dampf)?[ _-]?turbin[ae]?|generator|genset|engine|diesel|machine|"
    r"boiler|train|gr(?:ou|u|up)p[eo]|tranche|no|nr)"
)
_APART = r"[\s_#./-]"
_NUMBER = r"(?:\d{1,3}[a-z]?|(?<![^\W_])(?:[a-z]|[iv]{2,4}))"
_DESIGNATION = re.compile(rf"(?i)(?:{_APART}+{_MACHINE})*{_APART}*{_NUMBER}?\W*$")
# Names that open with a machine, or speak of auxiliaries, tell kinds of equipment apart.
_AUXILIARY = r"pump|compress|\bfan\b|motor|\bframe\b"
_EQUIPMENT = re.compile(rf"(?i)^{_MACHINE}{_APART}*{_NUMBER}\b|{_AUXILIARY}")
_WORD = r"(?<![^\W_])[^\W\d_]{%d,}(?![^\W_])"
_PLACE, _ABBREVIATION = (re.compile(_WORD % letters) for letters in (4, 3))
_LONG_CODE = 8  # characters: people do not know a unit by a code so long


def read_sites(table: Table, headers: list[str], units: Texts) -> dict[str, str]:
    """Return each unit's site; nothing where the log is of one plant, as far as it tells.

    `headers` are the columns that name the unit, and `units` has the unit of each row.
    """
    if table.given.get("site") == "" or len(set(units)) < 2:
        return {}
    free = [*headers[:-1], *table.unused()]
    stated = [h for h in free if h in table.named(_usual.SITE) or _hints.names_site(h)]
    aliases = [h for h in free if h in table.named(_usual.UNIT)]
    # A plant's name says more than its code, and either more than the utility that owns it.
    stated.sort(key=lambda h: (mentions(h, "utility"), not mentions(h, "*name")))
    first = headers[:-1] if "site" in table.given else []
    for header in dict.fromkeys([*first, *stated, *headers[:-1], *aliases]):
        if not (sites := _of_each_unit(table, header, units)):
            continue
        # A header such as 'Resource name' stands over stations in one file and units in the next.
        if header in aliases and len(set(sites.values())) == len(sites):
            if not (sites := sites_in_names(sites)):
                continue
        elif header in aliases and header not in stated:
            continue
        return _noted(table, sites, header)
    return _noted(table, sites_in_names({unit: unit for unit in pd.unique(units)}), None)


def read_names(table: Table, units: Texts) -> dict[str, str]:
    """Return each unit's name in words, where the log goes by codes and another column has one."""
    if not all(len(unit) >= _LONG_CODE and not _PLACE.search(unit) for unit in set(units)):
        return {}
    for header in table.named(_usual.UNIT):
        names = _of_each_unit(table, header, units)
        worded = sum(bool(_PLACE.search(name)) for name in set(names.values()))
        if len(set(names.values())) == len(names) < 2 * worded:
            table.note(f"For names, set unit_column={header!r}.")
            return names
    return {}


def sites_in_names(names: Mapping[str, str]) -> dict[str, str]:
    """Take each name without its number as a site, if most are places and some share one.

    >>> sites_in_names({"a": "VAIRES 1", "b": "Vaires GT 2", "c": "ALDER_G1"})
    {'a': 'VAIRES', 'b': 'VAIRES', 'c': 'ALDER'}
    >>> sites_in_names({name: name for name in ("GT1", "GT2", "ST1")})
    {}
    """
    places = {unit: _place(name) for unit, name in names.items()}
    sizes = Counter(spelling_key(place) for place in places.values() if place)
    if 2 * sizes.total() <= len(names) or max(sizes.values()) < 2 or len(sizes) < 2:
        return {}
    spelt: dict[str, str] = {}
    return {
        unit: spelt.setdefault(spelling_key(place), place or "unnamed site")
        for unit, place in places.items()
    }


def _place(name: str) -> str:
    """Return a name without the machine's designation; '' if what is left is no place."""
    place = _DESIGNATION.sub("", name, count=1)
    # Three letters are a tag, as in TUR1, unless a machine follows them, as in ALD GT1.
    word = _ABBREVIATION if re.search(rf"(?i){_MACHINE}", name[len(place) :]) else _PLACE
    return place if word.search(place) and not _EQUIPMENT.search(name) else ""


def _of_each_unit(table: Table, header: str, units: Texts) -> dict[str, str]:
    """Return a column's one entry for each unit; nothing if some unit has none, or several."""
    pairs = pd.DataFrame({"unit": units, "entry": labels(table.trial(), header)})
    pairs = pairs[pairs["entry"] != ""].drop_duplicates()
    if not (pairs["unit"].is_unique and len(pairs) == len(set(units))):
        return {}
    return dict(zip(pairs["unit"], pairs["entry"], strict=True))


def _noted(table: Table, sites: dict[str, str], header: str | None) -> dict[str, str]:
    if len(names := sorted(set(sites.values()))) < 2:
        return {}
    if header not in table.lacking:
        table.use("site name", header, "it tells which units share a site")
    table.note(f"The sites are {listing(names, 3)}. For one plant, set columns={{'site': None}}.")
    return sites
