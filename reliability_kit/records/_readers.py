"""The ways in which a kind of file could be read, for `inspect_file` to try."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ._age_tables import history_from
from ._demand import failures_from_trend
from ._read_counts import counts_from
from ._read_duty import duty_from, holds_duty
from ._read_fmea import fmea_from
from ._read_lives import lives_from
from ._read_load import load_from
from ._read_parameters import parameter_rows
from ._read_signal import signal_from
from ._read_state_counts import state_counts_from
from ._read_trend import trend_from
from ._settle import Attempt, attempt
from .columns import _hints, _usual
from .columns._unused import used_as
from .outages._read import LogOptions, log_from
from .readings._power import is_power
from .readings._vocabulary import OTHER_QUANTITY
from .table._header_text import brackets, mentions
from .table._table import Table

Given = Mapping[str, Any]
Attempts = dict[str, Attempt[Any]]

_RULE = ("demand_days", "demand_hours", "max_gap")
_OF_A_TREND = ("power_column", "fuel_column", "mode_column", "power_unit", "power_limit", *_RULE)
_OF_DUTY = ("running_totals", "gaps_are_idle")
_OF_A_HISTORY = ("clock", "commissioned", "subsystem")
OPTIONS = (*LogOptions._fields, *_OF_A_HISTORY, *_OF_A_TREND, "signal_column", *_OF_DUTY)


class Reader(NamedTuple):
    """How to read a table with the options given, and which of them it heeds."""

    read: Callable[[Table, Given], Any]
    options: tuple[str, ...] = ()


def _log_options(given: Given) -> LogOptions:
    return LogOptions(**{name: given.get(name) for name in LogOptions._fields})


def _outages(table: Table, given: Given) -> Any:
    log = log_from(table, _log_options(given))
    if any(name in given for name in _OF_A_HISTORY):
        clock, commissioned, subsystem = map(given.get, _OF_A_HISTORY)
        log.failures(clock or "service", commissioned, subsystem=subsystem)
    return log


def _lives(table: Table, given: Given) -> Any:
    return lives_from(table, _log_options(given), subsystem=given.get("subsystem"))


def _on_a_clock(read: Callable[..., Any]) -> Reader:
    return Reader(
        lambda table, given: read(table, _log_options(given), given.get("clock")),
        (*LogOptions._fields, "clock"),
    )


def _trend(table: Table, given: Given) -> Any:
    signals = {role: given.get(f"{role}_column") for role in ("power", "fuel", "mode")}
    trend = trend_from(table, signals, given.get("power_unit"), given.get("bad_rows"))
    if "power_limit" in given:
        failures_from_trend(trend, given["power_limit"], **{n: given.get(n) for n in _RULE})
    return trend


def _signal(table: Table, given: Given) -> Any:
    return signal_from(table, given.get("signal_column"), given.get("bad_rows"))


_READERS = {
    "outages": Reader(_outages, (*LogOptions._fields, *_OF_A_HISTORY)),
    "lives": Reader(_lives, (*LogOptions._fields, "subsystem")),
    "failures": _on_a_clock(history_from),
    "counts": _on_a_clock(counts_from),
    "trend": Reader(_trend, _OF_A_TREND),
    "load": Reader(lambda table, given: load_from(table, given.get("bad_rows"))),
    "signal": Reader(_signal, ("signal_column",)),
    "state counts": Reader(lambda table, given: state_counts_from(table)),
    "parameters": Reader(lambda table, given: parameter_rows(table)),
    "duty": Reader(
        lambda table, given: duty_from(table, _log_options(given), *map(given.get, _OF_DUTY)),
        ("start", "end", "unit_column", "units", "rename", *_OF_DUTY),
    ),
    "fmea": Reader(lambda table, given: fmea_from(table)),
}
_BY_KIND = {
    "outages": ("outages",),
    "counts": ("counts",),
    "trend": ("trend", "load", "signal"),
    "times": ("lives", "failures", "signal"),
    "other": ("outages", "state counts", "parameters", "fmea", "load", "signal"),
}


def try_readers(table: Table, kind: str, given: Given) -> Attempts:
    """Read the table in each way that could be meant, and return them likeliest first."""
    if "power_column" in given or not ("running_totals" in given or holds_duty(table)):
        return _try_kind(table, kind, given)
    duty = {"duty": _attempt(table, "duty", given)}
    if kind not in ("times", "counts") or "running_totals" in given:
        return duty
    # Lives and counts of failures may be given in starts, or beside them.
    others = _try_kind(table, kind, given)
    if not used_as(duty["duty"].table, "month"):
        return others
    usable = {name: found for name, found in others.items() if _reads(found)}
    return usable | duty if kind == "counts" else duty | usable


def _try_kind(table: Table, kind: str, given: Given) -> Attempts:
    tried = {name: _attempt(table, name, given) for name in _BY_KIND[kind]}
    signs = {name: _signs(name, tried, given) for name in tried}
    idle = {name: len(idle_options(name, given)) for name in tried}

    def rank(name: str) -> tuple[Any, ...]:
        found = tried[name]
        progress = len(found.table.account.roles) if kind == "other" else 0
        return idle[name], -signs[name], not _reads(found), -progress, found.record is None

    first, *others = sorted((name for name in tried if signs[name] >= 0), key=rank)
    others = [name for name in others if idle[name] == idle[first] and kind != "other"]
    # A second reading is shown if it works, or if it is as likely and an answer would make it work.
    shown = [n for n in others if _reads(tried[n]) or (tried[n].settings and not signs[first])]
    return {name: tried[name] for name in (first, *shown)}


def idle_options(name: str, given: Given) -> list[str]:
    """Return the options given that the reading `name` does not heed."""
    return [
        option for option in given if option in OPTIONS and option not in _READERS[name].options
    ]


def _attempt(table: Table, name: str, given: Given) -> Attempt[Any]:
    return attempt(table, lambda table: _READERS[name].read(table, given), given.get("bad_rows"))


def _reads(found: Attempt[Any]) -> bool:
    return found.record is not None and not found.questions


def _signs(name: str, tried: Attempts, given: Given) -> int:
    """Return 1 if the file speaks for this reading, -1 if against, and otherwise 0."""
    if name == "failures":
        return _signs_of_history(tried["failures"], tried["lives"], given)
    if name == "load":
        return _signs_of_load(tried["load"], "trend" in tried)
    if name == "signal":
        return 1 if "signal_column" in given else _signs_of_signal(tried)
    return 0


def _signs_of_history(history: Attempt[Any], lives: Attempt[Any], given: Given) -> int:
    """Look for rows that follow machines through their failures, each closed by one end."""
    table, times = history.table, used_as(history.table, "age", "gap")
    if table.given.get("age") or table.given.get("gap"):
        return 1
    if set(times) & set(table.named(_usual.LIFE)) and "clock" not in given:
        return -1
    if table.named(_usual.CUMULATIVE) or any(mentions(h, "tbf between") for h in times):
        return 1
    if history.record is None or history.questions:
        return 0
    units = len(history.record.units)
    ends = units if lives.record is None else lives.record.n - lives.record.n_failures
    return int(history.record.n_failures > units and (ends == units or (units > 1 and not ends)))


def _signs_of_load(found: Attempt[Any], or_trend: bool) -> int:
    headers = used_as(found.table, "load")
    if "load" in found.table.given or any(mentions(h, "*demand") for h in headers):
        return 1
    # A machine's output may be called its load, but comes with dates.
    dated = any(found.table.profile(h).holds == "dates" for h in found.table.headers)
    if any(mentions(header, "load carga") for header in headers):
        return int(not dated)
    possible = _reads(found) and not any(map(_is_other_signal, headers))
    return 0 if possible and not (or_trend and dated) else -1


def _signs_of_signal(tried: Attempts) -> int:
    found = tried["signal"]
    headers = used_as(found.table, "signal")
    if "trend" in tried:
        table = found.table
        numeric = [h for h in table.headers if table.profile(h).holds == "numbers"]
        if any(map(is_power, numeric)) or used_as(tried["trend"].table, "unit of measure"):
            return -1
        if found.record is not None and is_power(str(found.record.name)):
            return -1
        names = headers if _reads(found) else numeric
        return int(bool(names) and all(map(_is_other_signal, names)))
    others = (other for name, other in tried.items() if name not in ("signal", "load"))
    if any(set(headers) & set(other.table.account.roles) for other in others if _reads(other)):
        return -1
    graded = "lives" in tried and used_as(tried["lives"].table, "event")
    return 1 if _reads(found) and not graded and all(map(_is_other_signal, headers)) else -1


def _is_other_signal(header: str) -> bool:
    """Tell whether a header names a measured quantity that is no power."""
    measured = mentions(header, OTHER_QUANTITY) or bool(brackets(header))
    return measured and not is_power(header) and not mentions(header, f"*cost {_hints.LABELS}")
