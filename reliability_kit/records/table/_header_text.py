"""What a column's header says: its name, freed of spelling, and its unit of measure."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple


class Measure(NamedTuple):
    """A unit of measure, as `factor` times the kit's own unit `base`."""

    base: str
    factor: float


_SPELLINGS = {
    Measure("h", 1 / 3600): "s sec secs second seconds sekunden segundos secondes",
    Measure("h", 1 / 60): "min mins minute minutes minuten minutos minuti мин 分钟",
    Measure("h", 1): "h hr hrs hour hours std stunden hora horas heures sati eoh operatinghours "
    "godz godziny hod hodiny saat ore uren timmar ч час часы часов 小时",
    Measure("h", 1000): "kh khr khrs khours kilohours",
    Measure("h", 24): "d day days tage dia dias jours",
    Measure("h", 168): "wk wks week weeks wochen semanas semaines",
    Measure("h", 730): "mo month months monate meses mois",
    Measure("h", 8760): "y yr yrs year years jahre anos ans annees godina",
    Measure("MW", 1e-6): "w",
    Measure("MW", 1e-3): "kw kwe",
    Measure("MW", 1): "mw mwe мвт",
    Measure("MW", 1e3): "gw",
    Measure("%", 1): "% percent pct prozent",
    Measure("cycles", 1): "cycle cycles zyklen ciclos",
    Measure("cycles", 1000): "kilocycles kcycles",
    Measure("starts", 1): "starts",
    Measure("km", 1): "km kilometres kilometers",
    Measure("miles", 1): "mi miles",
    Measure("MWh", 1): "mwh",
    Measure("MWh", 1e-3): "kwh",
}
_MEASURES = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_MULTIPLE = re.compile(r"(?:in\s+)?[x×*]?\s*(10+|1[,. ]000|thousands?(?: of)?)?\s*(.*)", re.DOTALL)
# "Start date/day" and "failures per year" end in a unit's name without being in that unit.
_SUFFIX = re.compile(r"(.*?[^\W_].*?)(?<!per)(?:[\s_,./-]+(?:(?:in|em|en)[\s_])?)([^\W\d_]+|%)\.?")
# Nor are "Time to F or S" in seconds and "Hours at start of year" in years.
_NO_SUFFIX = re.compile(
    r"(?i)(\b\w ?/ ?|\b(or|oder|ou) )\w$|\b(of|this|last) (year|month|week|day)$"
)
_SCALE = re.compile(
    r"(?i)(?:(?<![a-z])x|[×*])\s*(1[,. ]000|10+)\b"
    r"|\b(?:in )?thousands?(?: of)?\b|'000s?|\b000s|\b(?:in )?1[,. ]?000 (?=h|std)"
)


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """Reduce a name to its letters and digits, without case or accents.

    >>> key(" Störungs-Beginn ")
    'storungsbeginn'
    """
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if c.isalnum())


def measure(text: str) -> Measure | None:
    """Return the unit that `text` names, such as 'kW', '[years]' or '100 h'."""
    found = _MULTIPLE.fullmatch(text.strip(" ()[]{}.").lower())
    assert found is not None
    multiple, word = found.groups()
    unit = _MEASURES.get("%" if word == "%" else "" if "/" in word else key(word))
    if unit is None or not multiple:
        return unit
    return Measure(unit.base, unit.factor * int(re.sub(r"\D", "", multiple) or 1000))


def words(text: str) -> list[str]:
    """Return the runs of letters in `text`, in lower case."""
    return re.findall(r"[^\W\d_]+", text.lower())


def parted_words(text: str) -> list[str]:
    """Return `words`, with those that are run together as in 'FiredHours' taken apart."""
    return words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))


@lru_cache(maxsize=4096)
def mentions(header: str, stems: str) -> bool:
    """Tell whether a header has one of these words. One with * may also be part of a word.

    >>> mentions("StartOutage(UTC)", "start"), mentions("Störungsbeginn", "end *beginn")
    (True, True)
    """
    own = set(map(key, parted_words(header)))
    return any(stem[1:] in key(header) if stem[0] == "*" else stem in own for stem in stems.split())


def meant(name: str, headers: Sequence[str]) -> list[str]:
    """Return the header `name`, or else those that go by it whatever their case, spaces or unit."""
    return [h for h in headers if h == name] or [h for h in headers if key(name) in parse(h)[0]]


def stem(header: str) -> tuple[str, ...]:
    """Return what twin headers share, which differ only in their brackets or unit."""
    return parse(header)[0][-1:]


def brackets(header: str) -> list[str]:
    """Return the texts that `header` has in brackets."""
    return _BRACKETS.findall(header)


def scale(header: str) -> int:
    """Return the multiple that a header states, as 'Hours x 1000' does."""
    found = _SCALE.search(header)
    return int(re.sub(r"\D", "", found[1] or "1000")) if found else 1


@lru_cache(maxsize=4096)
def parse(header: str) -> tuple[tuple[str, ...], Measure | None]:
    """Return the names that a header goes by, fullest first, and its unit.

    >>> parse("Age in years")
    (('ageinyears', 'age'), Measure(base='h', factor=8760))
    """
    header = unicodedata.normalize("NFKC", header)
    if scale(header) > 1 and not any(map(measure, filter(_SCALE.search, brackets(header)))):
        plain_names, unit = parse(_SCALE.sub(" ", header))
        return (key(header), *plain_names), unit and Measure(unit.base, unit.factor * scale(header))
    bare = _BRACKETS.sub(" ", header).strip()
    bare = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-zW]+$)", " ", bare)
    units = [measure(text) for text in reversed(brackets(header))]
    names = [key(header), key(bare)]
    suffix = None if _NO_SUFFIX.search(bare.replace("_", " ")) else _SUFFIX.fullmatch(bare)
    if suffix and (unit := measure(suffix[2])):
        names.append(key(suffix[1]))
        units.append(unit)
    elif lead := re.split(r"[\s_]+", bare, maxsplit=1)[0].rstrip(":"):
        plain = len(lead) > 1 and not re.search(r"\d", lead)
        units.append(measure("%" if "%" in bare else lead if plain else ""))
    return tuple(dict.fromkeys(filter(None, names))), next(filter(None, units), None)
