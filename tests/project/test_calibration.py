"""The runner of the calibration studies reports only figures that rest on enough runs."""

import itertools
from importlib import import_module
from pathlib import Path

import pytest

import reliability_kit as rk

ROOT = Path(__file__).parents[2]
STUDIES = sorted(path.stem for path in ROOT.glob("benchmarks/calibration/[a-z]*.py"))


@pytest.fixture
def runner(monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    return import_module("benchmarks._calibration")


def test_refusals_are_made_up_for_and_a_figure_seldom_answered_is_dropped(runner):
    count = itertools.count()

    def trial(rng):
        if (run := next(count)) % 4 == 0:
            raise rk.DataError("too few")
        return {("usual", 0.9): run % 4 > 1} | ({("rare", 0.9): True} if run % 4 == 1 else {})

    (row,) = runner.measure("case", 5, trial, runs=402)
    assert (row["what"], row["runs"], row["measured"]) == ("usual", 402, pytest.approx(2 / 3))


def test_a_cells_name_fixes_its_draws(runner):
    def mean(case):
        return runner.measure(case, 5, lambda rng: {("x", 0.5): rng.random()})[0]["measured"]

    assert mean("one") == mean("one") != mean("other")


def test_the_table_marks_what_falls_short(runner):
    names = ("what", "failures", "promised", "measured", "runs")
    given = [
        ("Bounds", 25, 0.9, 0.99, 500),
        ("Bounds", 5, 0.9, 0.86, 400),
        ("Alarms", 5, 0.05, 0.09, 400),
        ("Power", 25, None, 0.2, 400),
    ]
    section = runner.Section("Calibration")
    runner.tabulate(section, [dict(zip(names, row, strict=True), case="A") for row in given])
    assert section.blocks[0].splitlines() == [
        "| What | Case | Promised | 5 failures | 25 failures | Runs |",
        "| --- | --- | --- | --- | --- | --- |",
        "| Bounds | A | 90% | **86.0%** | 99.0% | 400 |",
        "| Alarms | A | 5% | **9.0%** |  | 400 |",
        "| Power | A |  |  | 20.0% | 400 |",
    ]
    assert section.missed[0] == "Bounds, A, 5 failures: **86.0%**"


@pytest.mark.parametrize("name", STUDIES)
def test_a_studys_first_cell_runs(runner, name):
    study = import_module(f"benchmarks.calibration.{name}")
    case, size, trial, *_ = next(study.cells())
    shares = [row["measured"] for row in runner.measure(case, size, trial, runs=2)]
    assert 0 <= min(shares) <= max(shares) <= 1
