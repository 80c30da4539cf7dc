"""What a log's window is known to cover, for methods that see only the ages at failure."""

from collections.abc import Collection, Iterable, Mapping
from typing import Self

import numpy as np
import pandas as pd

from ..table._cells import Mask
from ._overlaps import Ints


class Coverage(str):
    """The note that states a log's window, and travels with it into each `FailureHistory`.

    `days` has the length of each unit's window. `vouched` has the units that were surely on
    record while they did not fail.
    """

    days: Mapping[str, float]
    vouched: frozenset[str]

    def __deepcopy__(self, memo: object) -> Self:
        return self  # pandas copies `attrs` at every step


def coverage(
    text: str,
    windows: pd.DataFrame,
    codes: Ints,
    began: pd.DatetimeIndex,
    routine: Mask,
    named: Collection[str],
) -> Coverage:
    """Vouch for the units `named` in start or end, and those with routine rows throughout."""
    start, end = (pd.DatetimeIndex(windows[side])[codes] for side in ("start", "end"))
    # A fifth without planned work or reserve could hide a silence long enough to fake a trend.
    fifth = np.floor(5 * np.asarray((began - start) / (end - start)))
    kept = routine & (fifth >= 0) & (fifth < 5)
    seen = pd.Series(fifth[kept]).groupby(codes[kept]).nunique()
    note = Coverage(text)
    note.days = ((windows["end"] - windows["start"]) / pd.Timedelta(days=1)).to_dict()
    note.vouched = frozenset([*named, *windows.index[seen.index[seen == 5]]])
    return note


def coverage_in(notes: Iterable[str]) -> Coverage | None:
    """Return the `Coverage` among a record's notes; only one from an outage log has it."""
    return next((note for note in notes if isinstance(note, Coverage)), None)
