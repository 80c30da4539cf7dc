"""Dates taken apart into their fields, with no decision yet on day and month.

Cells are grouped by shape ('99.99.9999 99:99'). A pattern is matched once for each shape, and
the digits of all its cells are then read as arrays, so every format is equally fast.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._arrays import Floats
from ._cells import NOTHING, Mask, Texts, each
from ._header_text import key

_MONTH_NAMES = (
    "jan january januar janner janeiro ene enero janv janvier",
    "feb february februar fev fevereiro febrero fevr fevrier",
    "mar march mrz marz marco marzo mars",
    "apr april abr abril avr avril",
    "may mai maio mayo",
    "jun june juni junho junio juin",
    "jul july juli julho julio juil juillet",
    "aug august ago agosto aou aout",
    "sep sept september set setembro septiembre septembre",
    "oct october okt oktober out outubro octubre octobre",
    "nov november novembro noviembre novembre",
    "dec december dez dezember dezembro dic diciembre decembre",
)
_MONTHS = {name: i for i, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "mez": 1}
_ZONES |= {"cest": 2, "mesz": 2, "eet": 2, "eest": 3, "brt": -3, "est": -5, "edt": -4, "cdt": -5}
_ZONES |= {"cst": -6, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "aest": 10, "aedt": 11}
_OPEN = NOTHING | {"open", "ongoing", "still open", "in progress", "tbd", "offen", "aberto"}
_OPEN |= {"em aberto", "abierto", "en curso", "en cours", "0"}

_TIME = (
    r"(?P<H>99?)(?:[:.h](?P<M>99)(?:[:.](?P<S>99)(?:[.,:](?P<F>9+))?)?|h|(?=\s*[ap]\.?m))"
    r"\s*(?P<half>[ap]\.?\s?m\.?)?(?:\s*(?:h|uhr))?"
)
_OFFSET = r"\s*\(?(?P<zone>[a-z]{1,4})?\s*(?:(?P<sign>[-+])(?P<OH>99?)(?::?(?P<OM>99))?)?\)?"
_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_GAP = r"(?:[-./, ]*|\sde\s)"
_DAYS = (
    r"(?P<Y>9999)[-./](?P<m>99?)[-./](?P<d>99?)",
    r"(?P<Y>9999)[年년] ?(?P<m>99?)[月월] ?(?P<d>99?)[日일]",
    r"(?P<a>99?)[-./] ?(?P<b>99?)[-./] ?(?P<Y>9999|99)\.?",
    r"(?P<a>99) (?P<b>99) (?P<Y>9999)",
    rf"(?P<d>99?)(?:st|nd|rd|th)?{_GAP}{_NAME}{_GAP}(?P<Y>9999|99)",
    rf"{_NAME}{_GAP}(?P<d>99?)(?:st|nd|rd|th)?[-./, ]+(?P<Y>9999|99)",
    rf"(?P<Y>9999){_GAP}{_NAME}{_GAP}(?P<d>99?)",
)
_PATTERNS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        *(
            rf"'?(?:[^\W\d_]{{2,10}}\.?,? )??{day}(?:(?:[T:_]|[, -]+(?:at )?){_TIME}{_OFFSET})?"
            for day in _DAYS
        ),
        rf"(?P<Y>9999)(?P<m>99)(?P<d>99)(?:[T _]?(?P<H>99):?(?P<M>99):?(?P<S>99)?{_OFFSET})?",
        r"(?P<serial>9{5})(?:[.,](?P<F>9+))?",
        r"(?P<unix>9{10})(?:\.?(?P<F>999))?",
    )
]
_CLOCK = re.compile(_TIME.replace("9", r"\d").replace(r"\d\d?", r"\d{1,2}"), re.IGNORECASE)
_NINES = str.maketrans("012345678\n\u00a0\u202f", "999999999   ")
_FIELDS = ("Y", "m", "d", "seconds", "offset", "swappable")


@dataclass
class DateFields:
    """The fields of a column of dates. Where `swappable`, `day` is merely the first number."""

    year: Floats
    month: Floats
    day: Floats
    seconds: Floats
    offset: Floats  # seconds ahead of UTC, NaN where the cell gives none
    swappable: Mask
    blank: Mask

    def moments(self, month_first: bool | Mask) -> NDArray[np.datetime64]:
        """Return the times on the wall clock, and NaT for blank cells and impossible dates."""
        swap = self.swappable & month_first
        month, day = np.where(swap, self.day, self.month), np.where(swap, self.month, self.day)
        valid = ~self.blank & (month >= 1) & (month <= 12) & (day >= 1) & (self.seconds >= 0)
        valid &= (self.year > 1900) & (self.year < 2200)
        months = np.where(valid, (self.year - 1970) * 12 + month - 1, 0).astype(int).astype("M8[M]")
        days = months.astype("M8[D]") + np.where(valid, day - 1, 0).astype(int).astype("m8[D]")
        valid &= days.astype("M8[M]") == months
        micro = np.where(valid, np.round(self.seconds * 1e6), 0).astype(np.int64).astype("m8[us]")
        return np.where(valid, days + micro, np.datetime64("NaT", "us"))


def looks_like_date(text: str) -> bool:
    """Tell whether `text` is written as a date, and not as a bare number."""
    shape = text.translate(_NINES)
    return not re.fullmatch(r"9*[.,]?9*", shape) and _match(shape) is not None


def date_fields(texts: Texts) -> DateFields:
    """Take a column of dates apart; the fields of a cell that is no date are NaN."""
    found = {name: np.full(len(texts), np.nan) for name in _FIELDS}
    blank = np.zeros(len(texts), dtype=bool)
    shapes = list(_by_shape(texts))
    # CST is China's as well as Chicago's, and no date unless CDT shows which.
    central = any("cdt" in shape.lower() for shape, _ in shapes)
    for shape, rows in shapes:
        if (match := _match(shape)) and (central or "cst" not in shape.lower()):
            for name, values in _read_shape(match, texts[rows]).items():
                found[name][rows] = values
        else:
            blank[rows] = [text.lower() in _OPEN for text in texts[rows]]
    year, month, day, seconds, offset, swappable = found.values()
    # Systems write 00.00.0000, 1899-12-30 or 9999-12-31 for "no date yet".
    blank |= ((month == 0) & (day == 0)) | np.isin(year, (1, 1899, 1900, 9999))
    return DateFields(year, month, day, seconds, offset, (swappable == 1) & ~blank, blank)


def _by_shape(texts: Texts) -> Iterable[tuple[str, Any]]:
    """Give each shape, which is a text with nines for its digits, with the rows that have it."""
    joined = "\0".join(texts.tolist()).translate(_NINES)
    first = joined.partition("\0")[0]
    if len(joined) + 1 == (len(first) + 1) * len(texts) and (
        f"{joined}\0" == f"{first}\0" * len(texts)
    ):
        return [(first, slice(None))]
    codes, distinct = pd.factorize(np.array(joined.split("\0")[: len(texts)], dtype=object))
    order = np.argsort(codes, kind="stable")
    return zip(distinct, np.split(order, np.cumsum(np.bincount(codes))[:-1]), strict=False)


def times_of_day(texts: Texts) -> Floats:
    """Return the seconds since midnight, or NaN. The whole column decides what a number means.

    >>> times_of_day(np.array(["6:30 PM", "24:00"])), times_of_day(np.array(["5", "630"]))
    (array([66600., 86400.]), array([  300., 23400.]))
    """
    filled = [text for text in pd.unique(texts) if text.lower() not in NOTHING]
    width = max(map(len, filled), default=0)
    if all(map(str.isdecimal, filled)) and width <= 6:
        padded = {text: text.zfill(width + width % 2).ljust(6, "0") for text in filled}
        clocks = {text: f"{d[:2]}:{d[2:4]}:{d[4:]}" for text, d in padded.items()}
        return each(texts, lambda text: _time_of_day(clocks.get(text, "")), float)
    if all(re.fullmatch(r"0([.,]\d+)?|1([.,]0+)?", text) for text in filled):
        days = {text: float(text.replace(",", ".")) for text in filled}
        return np.round(86400 * each(texts, lambda text: days.get(text, np.nan), float))
    seconds = each(texts, _time_of_day, float)
    if not all(text.startswith("1900") for text in filled) or filled == ["1900-01-01"]:
        # A spreadsheet hands over 24:00 as the first day of its calendar.
        seconds[each(texts, lambda text: text.startswith("1900-01-01"), bool)] += 86400
    return seconds


def _time_of_day(text: str) -> float:
    if dated := re.fullmatch(r"(1899|1900|1970)-\d\d-\d\d[ T]?(.*)", text):
        text = dated[2] or "0:00"
    if not (found := _CLOCK.fullmatch(text)):
        return np.nan
    hour, minute, second = (np.array(float(found[name] or 0)) for name in "HMS")
    return float(_seconds(hour, minute, second, found["half"]))


@lru_cache(maxsize=4096)
def _match(shape: str) -> re.Match[str] | None:
    for pattern in _PATTERNS if len(shape) < 60 else ():
        if match := pattern.fullmatch(shape):
            name, zone = match.groupdict().get("name"), match.groupdict().get("zone")
            if (not name or key(name) in _MONTHS) and (not zone or zone.lower() in _ZONES):
                return match
    return None


def _read_shape(match: re.Match[str], texts: Texts) -> dict[str, Floats | float]:
    width = len(match.string)
    try:
        digits = texts.astype(f"S{width}").view("u1").reshape(-1, width)
    except UnicodeEncodeError:  # four bytes a letter are slower
        digits = texts.astype(f"U{width}").view("u4").reshape(-1, width)
    has = {name: text for name, text in match.groupdict().items() if text}

    def field(name: str) -> Floats:
        left, right = match.span(name) if name in has else (0, 0)
        return (digits[:, left:right] - 48.0) @ 10.0 ** np.arange(right - left)[::-1]

    fraction = field("F") / 10.0 ** len(has.get("F", ""))
    if "serial" in has:
        seconds = np.round((field("serial") - 25569 + fraction) * 86400)
        return _from_1970(np.where(field("serial") < 73051, seconds, np.nan), np.nan)
    if "unix" in has:
        return _from_1970(np.where(field("unix") < 2e9, field("unix") + fraction, np.nan), 0.0)
    year = field("Y")
    offset = 3600.0 * _ZONES[has["zone"].lower()] if "zone" in has else np.nan
    shift = (field("OH") * 3600 + field("OM") * 60) * (-1 if has.get("sign") == "-" else 1)
    return {
        "Y": year if len(has["Y"]) == 4 else year + np.where(year < 60, 2000, 1900),
        "m": _MONTHS[key(has["name"])] if "name" in has else field("b" if "b" in has else "m"),
        "d": field("a" if "a" in has else "d"),
        "seconds": _seconds(field("H"), field("M"), field("S"), has.get("half")) + fraction,
        "offset": np.where(abs(shift) <= 14 * 3600, shift, np.nan) if "sign" in has else offset,
        "swappable": float("a" in has),
    }


def _seconds(hour: Floats, minute: Floats, second: Floats, half: str | None) -> Floats:
    if half:
        afternoon = half[0].lower() == "p"
        hour = np.where(hour <= 12, hour % 12 + 12 * afternoon, hour if afternoon else np.nan)
    total = 3600 * hour + 60 * minute + second
    return np.where((minute < 60) & (second <= 60) & (total <= 86400), total, np.nan)


def _from_1970(seconds: Floats, offset: float) -> dict[str, Floats | float]:
    days = pd.to_datetime(seconds // 86400, unit="D")
    fields = {"Y": days.year, "m": days.month, "d": days.day, "seconds": seconds % 86400}
    return {name: np.asarray(v, dtype=float) for name, v in fields.items()} | {"offset": offset}
