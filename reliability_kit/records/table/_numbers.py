"""Numbers as people write them, with the decimal mark decided from the whole column or file."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np

from .._arrays import Floats
from ._cells import Texts, each
from ._header_text import Measure, measure

_TIDY = str.maketrans({"−": "-", "’": " ", "'": " "})
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_WITH_UNIT = re.compile(r"(.*\d)\s*([^\W\d_]+\.?|%)")
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_SPELT = re.compile(
    r"(?i)(?=.*\d\D+\d)(?:(\d+) ?d(?:ays?)?,? ?)?(?:(\d+) ?h(?:ou)?r?s?,? ?)?"
    r"(?:(\d+) ?m(?:in(?:ute)?s?)?,? ?)?(?:(\d+) ?s(?:ec)?)?"
)
_FORMS = {
    mark: re.compile(
        rf"[-+]?((\d+|[1-9]\d{{0,2}}((,\d\d)*[{group} ]\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)"
        r"([eE][-+]?\d+)?"
    )
    for mark, group in (".,", ",.")
}


def plain_floats(texts: Texts) -> Floats | None:
    """Return a column of numbers with no mark in doubt at full speed, or None for any other."""
    values, filled = np.full(len(texts), np.nan), texts != ""
    try:
        values[filled] = texts[filled].astype(float)
    except ValueError:
        return None
    joined = "\n".join(texts[filled].tolist())
    settled = "." not in joined or re.search(r"\.(\d\d?|\d{4,})$", joined, re.MULTILINE)
    return values if settled and "_" not in joined else None


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """Return the decimal marks that these numbers prove.

    >>> decimal_marks(["1.234", "12"]), decimal_marks(["1.234", "12,5"])
    (set(), {','})
    """
    marks: set[str] = set()
    for text in texts:
        if "." in text or "," in text:
            digits = split_unit(text)[0]
            fitting = [mark for mark, form in _FORMS.items() if form.fullmatch(digits)]
            marks.update(fitting if len(fitting) == 1 else ())
    return marks


def looks_like_number(text: str) -> bool:
    """Tell whether `text` is a number or a duration, with either decimal mark."""
    digits = split_unit(text.strip("<>+ "))[0]
    return any(form.fullmatch(digits) for form in (*_FORMS.values(), _CLOCK, _SPELT))


def is_ambiguous(text: str) -> bool:
    """Tell whether `text` is a number such as 1.234, which is 1234 to half the world."""
    return len(text) > 4 and bool(_AMBIGUOUS.fullmatch(split_unit(text)[0]))


def split_unit(text: str) -> tuple[str, Measure | None]:
    """Part '12.5 h' into its digits and its unit."""
    if not text.isascii() or "'" in text:
        text = unicodedata.normalize("NFKC", text).translate(_TIDY).strip()
    if not text[-1:].isdigit() and (found := _WITH_UNIT.fullmatch(text)):
        unit = measure(found[2])
        return (found[1], unit) if unit else (text, None)
    return text, None


def to_floats(texts: Texts, mark: str, unit: Measure | None) -> Floats:
    """Return the numbers in the column's `unit`, and NaN for cells that hold none."""
    return each(texts, lambda text: _to_float(text, mark, unit), float)


def _to_float(text: str, mark: str, unit: Measure | None) -> float:
    digits, own = split_unit(text)
    if _FORMS[mark].fullmatch(digits):
        group = "," if mark == "." else "."
        value = float(digits.replace(" ", "").replace(group, "").replace(",", "."))
        if own is None:
            return value
        if unit is None:
            return value / 100 if own.base == "%" else np.nan
        return value * own.factor / unit.factor if own.base == unit.base else np.nan
    if unit and unit.base == "h" and (clock := _CLOCK.fullmatch(text) or _SPELT.fullmatch(text)):
        days, hours, minutes, seconds = (float(part or 0) for part in clock.groups())
        return (24 * days + hours + minutes / 60 + seconds / 3600) / unit.factor
    if unit and unit.base == "h" and re.fullmatch(r"1900-0[12]-[0-2]\d( \d\d:\d\d:\d\d)?", text):
        # A spreadsheet hands over 24 h or more in an h:mm cell as a date in its first year.
        since = np.datetime64(text) - np.datetime64("1899-12-31")
        return float(since / np.timedelta64(1, "h")) / unit.factor
    return np.nan
