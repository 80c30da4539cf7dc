"""Numbers as they read in a sentence."""

import math
import re
from collections.abc import Callable, Iterable

from ._names import short_name

_QUOTED = re.compile(r"""(^|\s)['"]""")


def number(value: float, digits: int = 3) -> str:
    """Write `value` to `digits` significant digits, keeping every digit before the point.

    >>> number(383313.2), number(0.0123456), number(2.0), number(3.9e-7)
    ('383,313', '0.0123', '2', '3.9e-07')
    """
    if math.isnan(value):
        return "unknown"
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if 10 ** (digits - 1) <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value + 0.0:,.{digits}g}"


def rough(value: float, digits: int = 2) -> str:
    """Write an estimate to so many significant digits, where more would be false precision.

    >>> rough(1235.4), rough(6.349), rough(0), rough(1235.4, 3)
    ('1,200', '6.3', '0', '1,240')
    """
    return number(float(f"{value:.{digits}g}"))


def percent(value: float, decimals: int = 1) -> str:
    """Write a fraction as a percentage, never rounding it to a false 0% or 100%.

    >>> percent(0.2655), percent(0.99973), percent(1.0)
    ('26.6%', '99.97%', '100.0%')
    """
    if not math.isfinite(value):
        return number(value)
    if 0 < value < 1:
        for places in range(decimals, max(decimals, 4) + 1):
            if 0 < round(100 * value, places) < 100:
                return f"{value:.{places}%}"
        return "under 0.0001%" if value < 0.5 else "over 99.9999%"
    return f"{value + 0.0:.{decimals}%}"


def as_set(share: float) -> str:
    """Write a fraction that the user chose, such as a level, as a percentage with all its digits.

    >>> as_set(0.9), as_set(0.975)
    ('90%', '97.5%')
    """
    return f"{100 * share:g}%"


def p_words(p_value: float) -> str:
    """Write a p-value as it stands in brackets after a statement.

    >>> p_words(0.0189), p_words(1e-7)
    ('p = 0.019', 'p < 0.001')
    """
    return "p < 0.001" if p_value < 0.001 else f"p = {number(p_value, 2)}"


def span(bounds: Iterable[float], format: Callable[[float], str] = number) -> str:
    """Write an interval as 'lower to upper'.

    >>> span((0.5, 12.345))
    '0.5 to 12.3'
    """
    lower, upper = bounds
    return f"{format(lower)} to {format(upper)}"


def plural(count: float, noun: str, many: str | None = None) -> str:
    """Write a count with its noun.

    >>> plural(1, "failure"), plural(1200, "life", "lives")
    ('1 failure', '1,200 lives')
    """
    return f"{number(count)} {noun if count == 1 else many or noun + 's'}"


def spelt(count: int) -> str:
    """Write a count in words up to twelve.

    >>> spelt(2), spelt(13)
    ('two', '13')
    """
    words = "no one two three four five six seven eight nine ten eleven twelve"
    return words.split()[count] if 0 <= count <= 12 else f"{count:,}"


def duration(days: float) -> str:
    """Write a length of time in the unit that suits it.

    >>> duration(0.25), duration(4.6), duration(61), duration(1766)
    ('six hours', 'five days', 'two months', '4.8 years')
    """
    if days >= 730:
        return f"{rough(days / 365.25)} years"
    unit, size = ("month", 30.44) if days >= 55 else ("day", 1) if days >= 1 else ("hour", 1 / 24)
    count = max(round(days / size), 1)
    return f"{spelt(count)} {unit}{'s' * (count > 1)}"


def listing(items: Iterable[object], most: int = 6) -> str:
    """Join names as 'a, b and c', counting those beyond the first `most`.

    A very long name is shortened. Paths and quoted names stay whole, for the user to type.

    >>> listing("abc"), listing("abcde", most=2)
    ('a, b and c', 'a, b and 3 more')
    """
    names = [
        short_name(item) if isinstance(item, str) and not _QUOTED.search(item) else str(item)
        for item in items
    ]
    if len(names) > most:
        names = [*names[:most], f"{len(names) - most:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
