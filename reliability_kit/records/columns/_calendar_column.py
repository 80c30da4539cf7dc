"""Which columns name a calendar year, quarter or month."""

import re

import numpy as np
import pandas as pd

from ..table._cells import Texts
from ..table._date_fields import date_fields
from ..table._table import Table
from . import _usual

YEAR_NUMBER = r"((?:19|20)\d\d)(?:\.0)?"
# 2021, FY2021, and a fiscal year that is written with both of its years.
_YEAR = re.compile(r"(?:[^\W\d_]{2}\s?)?((?:19|20)\d\d)(?:\.0|\s?[-–/]\s?((?:\d\d){1,2}))?")
_FIRST_DAY = re.compile(r"(?<=^\d{4}-\d\d)-01( 00:00:00)?$")
_MAY_BE_AGES = re.compile(r"[\d.]+|\d+-\d{4}")  # as 202103, 2021.3 or the interval 1-2000


def calendar_periods(table: Table, count: str | None) -> tuple[list[str], pd.PeriodIndex] | None:
    """Return the columns that name each row's period, and the periods. `count` is none of them."""
    headers = [header for header in table.headers if header != count]
    for header in headers:
        if (years := _years(table, header)) is not None:
            for other in headers if len(set(years)) < len(years) else ():
                if (finer := _within_years(table, other, years)) is not None:
                    return [header, other], finer
            return [header], pd.PeriodIndex(years, freq="Y")
        if (periods := _periods(table.text(header))) is not None:
            return [header], periods
    return None


def _years(table: Table, header: str) -> Texts | None:
    """Read a column of years. Under an unusual header, they must follow one another."""
    years = []
    for text in table.text(header):
        found = _YEAR.fullmatch(text)
        if not found or (found[2] and int(found[2]) % 100 != (int(found[1]) + 1) % 100):
            return None
        years.append(found[1])
    steps = np.diff(np.unique(years).astype(int))
    successive = (steps == 1).all() and (len(steps) > 0 or len(years) > 2)
    named = header in table.named(_usual.CALENDAR)
    return np.array(years, dtype=object) if named or successive else None


def _within_years(table: Table, header: str, years: Texts) -> pd.PeriodIndex | None:
    """Read a column of months or quarters beside one of years."""
    texts = table.text(header)
    if pd.Series(texts + " " + years).duplicated().any() or header in table.named(_usual.UNIT):
        return None
    if not all(re.fullmatch(r"0?[1-9]|1[0-2]", text) for text in texts):
        return _periods(texts + " " + years)
    numbers = texts.astype(int)
    if header in table.named(["quarter"]):
        return _periods(np.array([f"Q{n} " for n in numbers], dtype=object) + years)
    if header in table.named(["month"]) or numbers.max() == 12:
        return _periods(years + np.array([f"-{n:02}" for n in numbers], dtype=object))
    return None


def _periods(texts: Texts) -> pd.PeriodIndex | None:
    """Read a column of months or of quarters."""
    found = {}
    for text in pd.unique(texts):
        found[text] = (
            None if _MAY_BE_AGES.fullmatch(text) else period_named(_FIRST_DAY.sub("", text))
        )
        if found[text] is None:
            return None
    one_kind = len({period.freq for period in filter(None, found.values())}) == 1
    return pd.PeriodIndex([found[text] for text in texts]) if one_kind else None


def period_named(text: str) -> pd.Period | None:
    """Read '2024-03', '03/2024', '202403', 'Mar-24', 'Q1 2024' or '2024'."""
    if found := re.fullmatch(YEAR_NUMBER, text):
        return pd.Period(found[1], "Y")
    ahead = re.fullmatch(rf"{YEAR_NUMBER}[-/._ ]?([MQ]?)(\d\d?)(?:\.0)?", text)
    behind = re.fullmatch(rf"([MQ]?)(\d\d?)(?:[-/._ ]|(?<=Q\d)){YEAR_NUMBER}", text)
    if found := ahead or behind:
        year, mark, place = found.groups() if ahead else found.group(3, 1, 2)
        if not 1 <= int(place) <= (4 if mark == "Q" else 12):
            return None
        return pd.Period(f"{year}Q{place}" if mark == "Q" else f"{year}-{int(place):02}")
    if re.fullmatch(r"[^\W\d_]{3,}\.?[-/' ]+(\d\d){1,2}(\.0)?", text):
        fields = date_fields(np.array([f"1 {text.removesuffix('.0')}"], dtype=object))
        first = pd.DatetimeIndex(fields.moments(month_first=False))
        return None if first.hasnans else first[0].to_period("M")
    return None
