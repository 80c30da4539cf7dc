"""The one error that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches


class DataError(ValueError):
    """The input is wrong, or holds too little to answer; the message gives cause and remedy."""


class NeedsShape(DataError):
    """The lives cannot tell their own spread, but a fit with an assumed shape may still answer.

    The message must hold "shape=": copies of notebook 05 in users' hands look for it.
    """


# A kernel reports an error by its class's name alone, and by that name the runner knows a refusal.
NeedsShape.__name__ = DataError.__name__


#: What a fit to one unit's or one part's odd record may raise; `DataError` is a `ValueError`.
FIT_FAILURES = (ValueError, ArithmeticError)


def suggest(word: str, known: Iterable[str]) -> str:
    """Return ' Did you mean ...?' with the nearest known word, or '' when none is near."""
    by_lower = {name.lower(): name for name in known}
    nearest = get_close_matches(word.lower(), list(by_lower), n=1)
    return f" Did you mean {by_lower[nearest[0]]!r}?" if nearest else ""
