"""Logs with a row for each change of state, which lasts until the unit's next row."""

import numpy as np
import pandas as pd

from ..columns import _usual
from ..columns._period_columns import Period
from ..columns._word_columns import is_marked
from ..table._cells import Mask, Texts, each, is_nothing
from ..table._header_text import key
from ..table._table import Table
from ._kinds import Meaning

_UP = {"up", "online", "running", "run", "inservice", "restart", "restarted", "started"}
_UP |= {"start", "operating", "restored", "available", "sync", "synchronised", "synchronized"}
_DOWN = {"down", "offline", "stop", "stopped", "shutdown", "notrunning", "unavailable"}
_MOST_REPEATS = 0.15  # the share of rows that may repeat the state before them
_ENOUGH_TURNS = 10  # rows, below which a flag may alternate by chance


def state_header(table: Table, period: Period, meaning: Meaning) -> str | None:
    """Find a column that says no more than whether the machine runs."""
    named = [] if period.end else table.matches("running", _usual.RUNNING)
    named = [h for h in named if table.profile(h).holds != "dates"]
    header = next(
        (h for h in named if table.profile(h).distinct[1:] or "running" in table.given), None
    )
    settled = header or period.end or period.duration or "running" in table.given
    for other in () if settled else table.unused():
        found = table.profile(other).distinct
        words = set(map(key, found))
        if words == {"on", "off"} and not all(map(meaning, found)):
            table.ask(
                f"{other!r} may be the state of a machine or of an alarm. In kinds, map the word "
                "that begins an outage to 'forced', and the other to 'ignore'.",
                kinds=dict.fromkeys(found, "?"),
            )
        elif words <= _UP | _DOWN and words & _UP and words & _DOWN:
            header = other
    table.use("running", header, "each row is a change of state")
    return header


def running_rows(
    table: Table, state: str | None, rows: pd.DataFrame, meaning: Meaning
) -> Mask | None:
    """Tell which rows are returns to service; None if the log is no log of states.

    `state` is the column of `state_header`, and `rows` has each row's unit, start and kind.
    """
    if state and table.profile(state).holds == "flags":
        running, empty = is_marked(table, state), is_nothing(table.text(state))
        if not (running | empty).all():  # else an empty cell is the file's way to say no
            table.flag(empty, state, "does not say whether the unit runs. Fill it in.")
        return running
    kinds = each(rows["kind"].to_numpy(object), meaning)
    if state:
        kinds = np.where(each(table.text(state), lambda word: key(word) in _UP, bool), "ignore", "")
    if state in table.matches("running", _usual.RUNNING) or _by_turns(rows.assign(kind=kinds)):
        return np.asarray(kinds == "ignore")
    table.account.roles.pop(state or "", None)
    for header in (
        table.unused() if len(table) >= _ENOUGH_TURNS and "running" not in table.given else ()
    ):
        if table.profile(header).holds == "flags":
            flags = np.where(is_marked(table, header), "ignore", "")
            if _by_turns(rows.assign(kind=flags)):
                doubt = f"{header!r} is set and unset by turns, and may say whether a unit runs."
                table.ask_column("running", doubt, optional=True)
                table.use("running?", header, "it is set and unset by turns")
                return np.asarray(flags == "ignore")
    return None


def _by_turns(rows: pd.DataFrame) -> bool:
    """Tell whether a unit's rows go in and out of service by turns, as work orders do not."""
    kinds = rows.sort_values("start", kind="stable")["kind"]
    repeats = kinds == kinds.groupby(rows["unit"]).shift()
    timed, running = (rows["start"] % 24 > 0).any(), np.mean(kinds == "ignore")
    return bool(timed and 0.25 <= running < 1 and repeats.mean() <= _MOST_REPEATS)


def until_next_row(table: Table, began: pd.DatetimeIndex, units: Texts) -> pd.DatetimeIndex:
    """End each row where its unit's next row begins."""
    table.note("Each row is a change of state, and lasts until the next row of its unit.")
    ordered = pd.Series(began).sort_values(kind="stable")
    return pd.DatetimeIndex(ordered.groupby(units[ordered.index]).shift(-1).sort_index())
