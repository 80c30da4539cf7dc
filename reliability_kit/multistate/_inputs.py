"""Checks that turn matrices, values by state and times into plain arrays."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from .._amounts import amounts, floats
from .._errors import DataError, suggest
from .._units import HOUR
from .._words import listing

MOST_STATES = 100


def square(name: str, matrix: Any, *labelled: Any) -> tuple[pd.Index, np.ndarray]:
    """Return the states and values of a from-by-to matrix; its diagonal is left unchecked.

    States are named by a DataFrame's index, else by the first of `labelled` that has labels,
    else 0, 1, 2, ...
    """
    if isinstance(matrix, pd.DataFrame):
        matrix = _columns_as_rows(name, matrix)
    values = floats(name, matrix)
    if values.ndim != 2 or values.shape[0] != values.shape[1] or not values.size:
        raise DataError(
            f"{name} must be square, with a row (from) and a column (to) for each state; "
            f"its shape is {values.shape}."
        )
    states = pd.RangeIndex(len(values))
    if isinstance(matrix, pd.DataFrame):
        states = matrix.index
    else:
        keys = (list(v.keys()) for v in labelled if isinstance(v, Mapping | pd.Series))
        states = next((pd.Index(k) for k in keys if len(k) == len(values)), states)
    few_enough(len(states))
    if states.has_duplicates:
        raise DataError(f"State {states[states.duplicated()][0]!r} is named twice in {name}.")
    for i, j in np.argwhere(~(np.isfinite(values) & (values >= 0))):
        if i != j:
            raise DataError(
                f"{name} from state {states[i]} to state {states[j]} must be finite and 0 or "
                f"more, not {values[i, j]:g}."
            )
    return states.rename("state"), values


def few_enough(count: int) -> None:
    """Refuse what looks like raw readings in place of states."""
    if count > MOST_STATES:
        raise DataError(
            f"There are {count:,} different states, and a model takes {MOST_STATES} at most. "
            "If these are readings of power, group them first with find_states."
        )


def by_state(name: str, values: Any, states: pd.Index) -> np.ndarray:
    """Return one amount for each state, from a mapping or from a list in the states' order."""
    if isinstance(values, Mapping | pd.Series):
        absent = [state for state in states if state not in values]
        if absent:
            raise DataError(f"{name} has no value for state {listing(absent)}; give one for each.")
        values = [values[state] for state in states]
    array = amounts(name, values)
    if array.shape != (len(states),):
        raise DataError(
            f"{name} needs one value for each of the {len(states)} states ({listing(states)}), "
            f"not {array.size}."
        )
    return array


def position(state: Any, states: pd.Index) -> int:
    """Return where `state` stands among `states`."""
    known = states.tolist()
    if isinstance(state, Hashable) and state in known:
        return known.index(state)
    hint = (
        suggest(state, (s for s in known if isinstance(s, str))) if isinstance(state, str) else ""
    )
    raise DataError(
        f"There is no state {state!r}; the states are {listing(map(repr, known), 12)}.{hint}"
    )


def elapsed(times: Any, end: Any = None) -> tuple[np.ndarray, float]:
    """Return `times` and `end` in hours; dates count from the first. No `end` is the last time."""
    index = _time_index(times)
    if isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex):
        if index.hasnans:
            raise DataError(f"Time {index.isna().argmax() + 1} is missing; drop that row.")
        ticks = index.asi8
        hours = (ticks - ticks[0]) / (np.timedelta64(1, "h") / np.timedelta64(1, index.unit))
    else:
        hours = floats("times", index)
        if not np.isfinite(hours).all():
            raise DataError(f"Time {np.isfinite(hours).argmin() + 1} is missing; drop that row.")
    backward = np.flatnonzero(hours[1:] < hours[:-1])
    if backward.size:
        i = backward[0]
        raise DataError(
            f"Times must not fall, but time {i + 2} ({index[i + 1]}) is before time {i + 1} "
            f"({index[i]}). Sort the record by time."
        )
    return hours, float(hours[-1]) if end is None else _end(end, index, hours[-1])


def _end(end: Any, index: Any, last: float) -> float:
    try:
        if isinstance(index, pd.DatetimeIndex) and not isinstance(end, int | float | np.number):
            stamp = pd.Timestamp(end)
            stamp = stamp.tz_localize(index.tz) if stamp.tz is None else stamp
            extra = (stamp - index[-1]) / HOUR
        elif isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex):
            extra = (end - index[-1]) / HOUR
        else:
            extra = float(end) - last
    except (TypeError, ValueError):
        raise DataError(
            f"end must be a time of the same kind as {index[-1]}, not {end!r}."
        ) from None
    if not 0 <= extra < np.inf:
        raise DataError(f"end ({end}) must be finite and not before the last time ({index[-1]}).")
    return float(last + extra)


def _time_index(times: Any) -> Any:
    if (
        isinstance(times, np.ndarray)
        and times.dtype.kind in "fiu"
        and times.ndim == 1
        and times.size
    ):
        return times
    try:
        index = pd.Index(times, copy=False)
    except (TypeError, ValueError):
        raise DataError("times must be a flat list of hours or of dates.") from None
    if index.empty:
        raise DataError("The record is empty: it needs at least two times.")
    if index.inferred_type in ("string", "date", "datetime"):
        try:
            return pd.DatetimeIndex(pd.to_datetime(index, format="ISO8601"))
        except (TypeError, ValueError):
            raise DataError(
                "times must be hours, or dates in one time zone such as 2024-03-04 06:00. "
                "read_trend reads other forms."
            ) from None
    return index


def _columns_as_rows(name: str, frame: pd.DataFrame) -> pd.DataFrame:
    """Put the columns in the rows' order; a CSV file gives the row 1 and the column '1'."""
    rows, columns = frame.index.astype(str), frame.columns.astype(str)
    if columns.is_unique and sorted(rows) == sorted(columns):
        return frame.iloc[:, columns.get_indexer(rows)]
    if len(rows) == len(columns) and rows.is_unique:
        raise DataError(
            f"The rows of {name} ({listing(rows)}) and its columns ({listing(columns)}) must name "
            "the same states."
        )
    return frame
