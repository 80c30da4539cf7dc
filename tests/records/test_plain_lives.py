"""The direct route for long DataFrames. The expected value is what the general reader gives."""

import numpy as np
import pandas as pd
import pytest

import reliability_kit as rk
from reliability_kit.records import _read_lives
from reliability_kit.records._plain_lives import plain_lives
from reliability_kit.records._read_table import open_table

ROWS = 1000
RNG = np.random.default_rng(0)
TIMES, FAILED = 50 + 1000 * RNG.weibull(2, ROWS), RNG.random(ROWS) < 0.7
X, VENDOR = RNG.normal(size=ROWS), RNG.choice(["Acme", "acme ", "Bolt"], ROWS)


def frame(life="time", event="event", marks=(1, 0), **others):
    columns = {life: TIMES, event: np.where(FAILED, *marks), "x1": X, "vendor": VENDOR}
    return pd.DataFrame(columns | {h.replace("_", " "): v for h, v in others.items()})


def last(values, value):
    return np.r_[values[:-1], [value]]


def outcome(rows, conditions=("x1", "vendor"), **options):
    try:
        lives = rk.read_lives(rows, conditions=conditions, **options)
    except rk.DataError as error:
        return str(error)
    tables = [] if lives.conditions is None else [lives.conditions, lives.conditions.dtypes]
    tables = [table.to_csv() for table in (lives.to_frame(), *tables)]
    return tables, lives.modes, lives.time_unit, sorted(lives.notes), lives.cautions


PLAIN = [
    frame(),
    frame("Life (days)", "Status", ("F", "S")),
    frame("cycles", "censored", (False, True)),
    frame("Hours x 1000", "failed", ("yes", "no")),
    frame(qty=RNG.integers(1, 4, ROWS), entry_age=TIMES * RNG.random(ROWS)),
    frame(vendor=pd.Categorical(VENDOR), id=np.arange(ROWS), x2=X**2),
    frame(before=TIMES / 2),
    frame(serial=[f"SN{i}" for i in range(ROWS)], site=RNG.choice(["North", "South"], ROWS)),
]
DOUBTFUL = [
    frame(marks=(1, 2)),
    frame(marks=(1, -1)),
    frame(marks=("F", "")),
    frame(event="flag"),
    frame(event="status", status=np.where(FAILED, RNG.choice(["wear", "crack"], ROWS), "S")),
    *(frame(time=last(TIMES, odd)) for odd in (np.nan, -1, 0, 999_999, TIMES[:-1].sum())),
    frame(x1=last(X, np.nan)),
    frame(vendor=last(VENDOR, "n/a")),
    frame(vendor=np.where(X > 0, "1,5", "2,5")),
    frame(entry=TIMES + X),
    frame(qty=last(np.ones(ROWS), 0)),
    frame(part_count=RNG.integers(1, 4, ROWS)),
    frame(age_when_fitted=TIMES / 2),
    frame(cause=RNG.integers(1, 4, ROWS)),
    frame(lifetime=2 * TIMES),
    frame(unit=np.arange(ROWS) // 4),
    frame(found=np.where(FAILED, RNG.choice(["wear", "crack"], ROWS), "")),
    frame(fitted=pd.date_range("2020", periods=ROWS)),
    frame("cumulative hours"),
    frame(event="suspended", no_of_failures=RNG.integers(1, 4, ROWS)),
    frame("age", futime=2 * TIMES),
]


@pytest.mark.parametrize("place", range(len(PLAIN + DOUBTFUL)))
def test_both_routes_give_the_same_lives_notes_and_refusals(place, monkeypatch):
    rows = (PLAIN + DOUBTFUL)[place]
    assert (plain_lives(open_table(rows), ["x1", "vendor"]) is not None) == (place < len(PLAIN))
    direct = outcome(rows)
    monkeypatch.setattr(_read_lives, "plain_lives", lambda *_: None)
    assert direct == outcome(rows)


def test_named_columns_take_the_direct_route_too(monkeypatch):
    rows, columns = frame("T1", "D1"), {"life": "T1", "event": "D1"}
    assert plain_lives(open_table(rows, columns), ["x1", "vendor"]) is not None
    direct = outcome(rows, columns=columns)
    monkeypatch.setattr(_read_lives, "plain_lives", lambda *_: None)
    assert direct == outcome(rows, columns=columns)
