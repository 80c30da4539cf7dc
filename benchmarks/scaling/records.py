"""Time and memory of the readers, on simulated files."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import reliability_kit as rk

from .._outage_log import write_outage_log

_FOLDER = TemporaryDirectory()
_EVENTS = 50_000
_ISO, _DOTTED = "%Y-%m-%d %H:%M", "%d.%m.%Y %H:%M"


@cache
def _log_file(events: int, dates: str = _ISO) -> Path:
    """Write the log of a fleet with 300 units for each 50,000 events."""
    path = Path(_FOLDER.name, f"log-{events}-{dates[1]}.csv")
    write_outage_log(path, events * 300 // _EVENTS, events)
    if dates != _ISO:
        _plain(path, _ISO).to_csv(path, index=False, date_format=dates)
    return path


def _trend(readings: int) -> Callable[[], object]:
    power = np.random.default_rng(0).uniform(0, 5, readings).round(2).astype(object)
    power[::1000] = "Bad Input"
    times = pd.date_range("2024-01-01", periods=readings, freq="min")
    path = Path(_FOLDER.name, f"trend-{readings}.csv")
    pd.DataFrame({"time": times, "power (MW)": power}).to_csv(path, index=False)
    return partial(rk.read_trend, path)


def _lives(count: int) -> Callable[[], object]:
    random = np.random.default_rng(0)
    hours = (1 + 1000 * random.weibull(2, count)).round(1)
    path = Path(_FOLDER.name, f"lives-{count}.csv")
    pd.DataFrame({"life": hours, "state": random.choice(["F", "S"], count)}).to_csv(
        path, index=False
    )
    return partial(rk.read_lives, path)


def _indices(events: int) -> Callable[[], object]:
    log = rk.read_outages(_log_file(events))
    # A copy each time, since a log keeps its indices.
    return lambda: rk.performance_indices(replace(log), by="year")


def jobs() -> list[tuple[str, Callable[[int], Callable[[], object]], int]]:
    """Return each job's name, its preparation for a size, and its usual size."""
    return [
        ("Read an outage log (events)", lambda n: partial(rk.read_outages, _log_file(n)), _EVENTS),
        ("IEEE 762 indices by year (events)", _indices, _EVENTS),
        ("Read a trend (readings)", _trend, 50_000),
        ("Read lives (rows)", _lives, 10_000),
    ]


def _seconds(run: Callable[[], object]) -> float:
    began = time.process_time()
    run()
    return time.process_time() - began


def _plain(path: Path, dates: str) -> pd.DataFrame:
    return pd.read_csv(path, parse_dates=["start", "end"], date_format=dates)


def ratios() -> list[dict]:
    """Time read_outages against pandas.read_csv told the date format; the best of five each."""
    rows = []
    for name, dates in (("ISO", _ISO), ("day-first", _DOTTED)):
        path = _log_file(10 * _EVENTS, dates)
        runs = (partial(rk.read_outages, path), partial(_plain, path, dates))
        ours, plain = np.min([[_seconds(run) for run in runs] for _ in range(5)], axis=0)
        rows.append(
            {
                "what": f"Read {10 * _EVENTS:,} events, {name} dates",
                "seconds": float(ours),
                "yardstick": "pandas.read_csv with date parsing",
                "yardstick_seconds": float(plain),
                "limit": 10,
            }
        )
    return rows
