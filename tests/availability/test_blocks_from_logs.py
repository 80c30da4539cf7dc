"""Blocks fitted to outage logs, and the uncertainty that the fits leave."""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import reliability_kit as rk

STUDY = Path(__file__).parents[2] / "data" / "04_fseries_availability"
SAMPLE = Path(__file__).parents[1] / "samples" / "outages_clean.csv"
START = pd.Timestamp("2020-01-01")


def log_of(last=100.0, **units):
    """A log in which each unit alternates the given (hours up, hours down)."""
    rows, ends = [], {}
    for unit, cycles in units.items():
        moments = START + pd.to_timedelta(np.cumsum([0, *np.ravel(cycles), last]), unit="h")
        moments = moments.round("s")
        rows += [(unit, *moments[i : i + 2], "forced") for i in range(1, len(moments) - 2, 2)]
        rows += [] if len(cycles) else [(unit, START, START + pd.Timedelta(hours=1), "planned")]
        ends[unit] = moments[-1]
    return rk.read_outages(
        pd.DataFrame(rows, columns=["unit", "start", "end", "kind"]), START, ends
    )


def test_the_sample_log_keeps_reserve_and_planned_hours_out():
    log = rk.read_outages(SAMPLE, "2024-01-01", "2025-01-01")
    blocks, indices = rk.fit_blocks(log), rk.performance_indices(log)
    assert blocks.table["observed"].tolist() == pytest.approx((1 - indices["FOR"]).tolist())
    assert "1 − FOR" in blocks.basis
    # By hand from GT2's rows: 8784 h less 240 planned, 480 in reserve and 51.5 forced; four
    # failures, three of them repaired.
    assert (blocks["GT2"].mttf, blocks["GT2"].mttr) == pytest.approx((8012.5 / 4, 51.5 / 3))
    assert blocks.table["thin"].to_dict() == {"GT1": False, "GT2": True}
    assert blocks.notes[0].startswith("GT2: fewer than 5 failures")


@pytest.mark.parametrize(("commissioned", "first"), [(None, 1), (5000.0, 1), (0, 0), (START, 0)])
def test_fits_use_whole_lives_and_start_at_the_present_age(commissioned, first):
    ups, downs = [300, 800, 150, 1200, 500, 950], [4, 9, 2, 15, 6, 7]
    log = log_of(700, A=list(zip(ups, downs, strict=True)))
    block = rk.fit_blocks(log, commissioned=commissioned)["A"]
    shape, _, scale = stats.weibull_min.fit(
        stats.CensoredData(ups[first:], right=[700]), 2, floc=0, scale=700
    )
    assert block.life.params == pytest.approx({"shape": shape, "scale": scale}, rel=1e-4)
    assert block.repair.params == pytest.approx(
        {"mu": np.log(downs).mean(), "sigma": np.log(downs).std()}
    )
    assert block.age == 700


def test_first_failures_alone_give_a_constant_rate_over_all_hours():
    starts = START + pd.to_timedelta(100 * np.arange(1, 7), "h")
    rows = pd.DataFrame({"unit": list("ABCDEF"), "start": starts, "hours": 10, "subsystem": "pump"})
    log = rk.read_outages(rows, START, START + pd.Timedelta(hours=1000))
    blocks = rk.fit_blocks(log, by="subsystem")
    assert blocks["pump"].life.family == "exponential"
    assert blocks["pump"].mttf == pytest.approx(990)  # each unit ran 990 h, and failed once
    assert "too few lives" in blocks.notes[0]
    assert rk.fit_blocks(log, by="subsystem", commissioned=0)["pump"].life.family == "weibull"


def test_a_runaway_repair_tail_is_replaced_and_reported():
    downs = [0.05, 0.1, 0.2, 300, 400, 500]
    blocks = rk.fit_blocks(log_of(A=[(500 + 90 * i, hours) for i, hours in enumerate(downs)]))
    assert rk.fit_life(downs, "lognormal").mean > 50 * np.mean(downs)
    assert np.mean(downs) / 1.5 <= blocks["A"].mttr <= 1.5 * np.mean(downs)
    assert blocks.table.loc["A", "tail_replaced"]
    assert "average 200 h" in blocks.notes[0]


def test_a_burst_of_failures_does_not_give_a_runaway_life():
    blocks = rk.fit_blocks(log_of(20_000, A=[(1 + i, 2 + i) for i in range(6)]))
    assert blocks["A"].mttf == pytest.approx(20_021 / 6)
    assert "constant failure rate" in blocks.notes[0]


def test_units_with_no_failure_or_with_equal_repairs():
    blocks = rk.fit_blocks(log_of(1001, A=[(100 * i, 24) for i in range(1, 7)], B=[]))
    assert (blocks["A"].mttr, blocks["B"].mttr, blocks["B"].mttf) == pytest.approx((24, 24, 1000))
    assert blocks.table["thin"].all()
    with pytest.raises(rk.DataError, match="no forced outage"):
        rk.fit_blocks(log_of(B=[]))
    with pytest.raises(rk.DataError, match="names a subsystem"):
        rk.fit_blocks(log_of(A=[(5, 5)]), by="subsystem")


def test_the_shipped_examples_come_from_their_script_and_subsystem_fits_recover_it():
    script = runpy.run_path(str(STUDY / "simulate.py"))
    for name in ("outages", "vibration"):
        shipped = (STUDY / f"simulated_{name}.csv").read_text(encoding="utf-8")
        assert script[name]().to_csv(index=False, lineterminator="\n") == shipped
    log = rk.read_outages(STUDY / "simulated_outages.csv", "2020-01-01", "2025-01-01")
    pooled = rk.fit_blocks(log, by="subsystem")
    for name in ("Bearings", "Combustion", "Instruments"):
        shape, _, mu, _ = script["SUBSYSTEMS"][name]
        assert shape in pooled[name].life.interval("shape", 0.99)
        assert mu in pooled[name].repair.interval("mu", 0.99)
    each = [rk.fit_blocks(log, by="subsystem", unit=unit).table["failures"] for unit in log.units]
    assert each[0].add(each[1], fill_value=0).to_dict() == pooled.table["failures"].to_dict()


def test_the_error_of_exponential_fits_gives_the_exact_f_interval():
    # Thompson's (1966) bounds on long-run availability, from eight lives and eight repairs.
    life, repair = (rk.fit_life(np.arange(1, 9) * unit, "exponential") for unit in (100, 1))
    doubt = rk.availability_uncertainty(rk.Block("a", life, repair), horizon=1e5, runs=5000)
    exact = 0.01 * stats.f.ppf([0.95, 0.05], 16, 16)
    assert 1 / np.array(list(doubt.expected)) - 1 == pytest.approx(exact, rel=0.15)
    (note,) = doubt.notes
    assert "under 30 failures" in note


def test_more_data_narrow_the_mean_but_not_the_year():
    def ranges(n):
        grid = (np.arange(n) + 0.5) / n
        life, repair = stats.weibull_min(1.2, scale=1500), stats.lognorm(0.8, scale=10)
        block = rk.Block(
            "a", rk.fit_life(life.ppf(grid)), rk.fit_life(repair.ppf(grid), "lognormal")
        )
        doubt = rk.availability_uncertainty(block)
        found = doubt.expected, doubt.single_run, rk.simulate_availability(block).spread()
        return [upper - lower for lower, upper in found]

    few, many = ranges(8), ranges(200)
    assert many[0] < few[0] / 4
    assert few[1] > 1.3 * few[2]
    assert many[1] == pytest.approx(many[2], rel=0.06)


def test_three_unlike_repairs_leave_more_doubt_than_three_alike_with_the_same_total():
    def lowest(hours):
        starts = pd.to_datetime(["2024-02-01", "2024-06-01", "2024-10-01"])
        table = pd.DataFrame({"start": starts, "hours": hours})
        (block,) = rk.fit_blocks(rk.read_outages(table, "2024-01-01", "2025-01-01")).values()
        assert block.repair.params == pytest.approx({"scale": 20})
        return rk.availability_uncertainty(block, runs=10_000).expected.lower

    # Thompson's (1966) bound, from three exponential lives and three repairs.
    exponential = 60 / 8724 * stats.f.ppf(0.95, 6, 6)
    assert 1 / lowest([19, 20, 21]) - 1 < exponential
    assert 1 / lowest([1, 6, 53]) - 1 > 3 * exponential


def test_typed_parameters_have_no_known_uncertainty():
    with pytest.raises(rk.DataError, match="uncertainty is unknown"):
        rk.availability_uncertainty(rk.Block("a", stats.expon(), 1))


def test_real_units_get_models_near_their_records(external):
    path = external / "real" / "entsoe_france_outages.csv"
    log = rk.read_outages(path, "2024-06-01", "2026-06-01", unit_column="unit_eic")
    blocks = rk.fit_blocks(log)
    table = blocks.table[blocks.table["failures"] > 0]
    modelled = np.array([1 - rk.solve_availability(blocks[name]) for name in table.index])
    ratios = modelled / (1 - table["observed"])
    assert len(table) > 100
    assert ratios.between(1 / 3, 3).all()  # the most that the guards on the two means allow
    assert ratios.median() == pytest.approx(1, abs=0.05)
