"""What a log's window is known to cover, for methods that see only the ages at failure."""

from collections.abc import Iterable, Mapping
from typing import Self

import numpy as np
import pandas as pd

from ..._units import DAY
from .._arrays import Floats
from ._overlaps import OFF_RECORD

_PARTS = 5  # of a window: a silence shorter than one of them seldom fakes a trend


class Coverage(str):
    """The note that states a log's window, and travels with it into each `FailureHistory`.

    `days` has the length of each unit's window, and `failed` the days into it of each failure.
    `vouched` has the units that were surely on record while they did not fail. `end_assumed`
    tells that the end of some unit's window was taken from the events.
    """

    days: Mapping[str, float]
    failed: Mapping[str, Floats]
    vouched: frozenset[str]
    end_assumed: bool

    def __new__(cls, text: str, vouched: Iterable[str] = (), end_assumed: bool = False) -> Self:
        note = super().__new__(cls, text)
        note.days, note.failed, note.vouched = {}, {}, frozenset(vouched)
        note.end_assumed = end_assumed
        return note

    def __deepcopy__(self, memo: object) -> Self:
        return self  # pandas copies `attrs` at every step


def measured(note: str, events: pd.DataFrame, windows: pd.DataFrame) -> str:
    """Fill a `Coverage` in from the events, and vouch for units with routine ones throughout."""
    if not isinstance(note, Coverage):
        return note
    days, unit = (windows["end"] - windows["start"]) / DAY, events["unit"]
    since = (events["start"] - windows["start"].reindex(unit).array) / DAY
    routine = ~events["kind"].isin(["forced", *OFF_RECORD])
    part = np.floor(_PARTS * since / days.reindex(unit).array)
    seen = part[routine].groupby(unit[routine]).nunique()
    full = Coverage(note, [*note.vouched, *seen.index[seen >= _PARTS]], note.end_assumed)
    failed = since[events["failure"]].groupby(unit[events["failure"]])
    full.days, full.failed = days.to_dict(), {name: own.to_numpy() for name, own in failed}
    return full


def coverage_in(notes: Iterable[str]) -> Coverage | None:
    """Return the `Coverage` among a record's notes; only one from an outage log has it."""
    return next((note for note in notes if isinstance(note, Coverage)), None)
