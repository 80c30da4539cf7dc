from itertools import product

import numpy as np
import pandas as pd
import pytest

import reliability_kit as rk

START = pd.Timestamp("2021-01-01")


def make_log(rows, hours=8760):
    """Rows are (unit, hour of start, hours, kind)."""
    frame = pd.DataFrame(rows, columns=["unit", "start", "hours", "kind"])
    frame["start"] = START + pd.to_timedelta(frame["start"], "h")
    return rk.read_outages(frame, START, START + pd.Timedelta(hours=hours))


def steady(unit, every, length, hours=8760, first=10):
    return [(unit, at, length, "forced") for at in range(first, hours - length, every)]


@pytest.fixture(scope="module")
def three_like_units():
    return rk.forecast_year(
        make_log([r for i in range(3) for r in steady(f"U{i}", 100, 10, first=10 + 30 * i)])
    )


def test_a_steady_log_forecasts_its_own_downtime(three_like_units):
    """Each unit is out 10 h in every 100."""
    year = three_like_units
    assert year.expected("forced_hours") == pytest.approx(3 * 876, rel=0.03)
    assert year.expected("availability") == pytest.approx(0.9, abs=0.003)
    assert year.by_unit()["forced_hours"].sum() == pytest.approx(year.expected("forced_hours"))
    assert year.cost(0, 2).mean() == pytest.approx(2 * year.expected("forced_hours"))
    assert year.cost(7).mean() == pytest.approx(7 * year.outlook.expected, rel=0.01)


@pytest.mark.parametrize("required", [1, 2, 3])
def test_the_plant_agrees_with_the_binomial(three_like_units, required):
    """Within each simulated year the units are independent, each with that year's availability."""
    up = three_like_units.availability.to_numpy()
    short = sum(
        np.where(state, up, 1 - up).prod(axis=1).mean()
        for state in product([False, True], repeat=3)
        if sum(state) < required
    )
    plant = rk.forecast_plant(three_like_units, required)
    assert 1 - plant.availability == pytest.approx(short, rel=0.06)


def test_a_load_agrees_with_the_capacity_table(three_like_units):
    sizes, load = {"U0": 10, "U1": 20, "U2": 40}, [25, 55]
    out = 1 - three_like_units.expected("availability")
    table = rk.adequacy([(size, out) for size in sizes.values()], load, hours=8760)
    plant = rk.forecast_plant(three_like_units, load, capacity=sizes)
    assert 1 - plant.availability == pytest.approx(table.lolp, rel=0.02)
    assert plant.shortfall == pytest.approx(table.eens, rel=0.02)
    assert plant.observed is None


def test_a_quarter_hour_load_is_averaged_by_the_hour(three_like_units):
    times = pd.date_range("2025-01-01", periods=8, freq="15min")
    quarters = pd.Series([20, 30, 20, 30, 55, 55, 55, 55], times)
    found, hourly = (
        rk.forecast_plant(three_like_units, load, capacity=20) for load in (quarters, [25, 55])
    )
    assert (found.availability, found.shortfall) == (hourly.availability, hourly.shortfall)
    assert any("averaged" in note for note in found.notes)
    with pytest.raises(rk.DataError, match="every 24 h"):
        daily = quarters.set_axis(pd.date_range("2025-01-01", periods=8))
        rk.forecast_plant(three_like_units, daily, capacity=20)


def test_the_observed_share_counts_the_logs_own_hours():
    """Both units are out from hour 150 to 200 alone; one or both from 100 to 300."""
    rows = [("A", 100, 100, "forced"), ("B", 150, 150, "planned"), ("A", 500, 900, "reserve")]
    year = rk.forecast_year(make_log(rows))
    assert rk.forecast_plant(year, 1).observed == pytest.approx(1 - 50 / 8760)
    assert rk.forecast_plant(year, 2).observed == pytest.approx(1 - 200 / 8760)


def test_failures_during_the_other_units_overhaul_stop_the_plant():
    """Staggered overhauls take a quarter of the year each, and never coincide. With f the forced
    share of a unit's other hours, both are out for 2 f / 4 + f² / 2 of the year."""
    rows = [("A", 0, 2190, "planned"), ("B", 6570, 2190, "planned")]
    rows += steady("A", 100, 5, first=2200) + steady("B", 100, 5, hours=6570)
    year = rk.forecast_year(make_log(rows))
    f = year.expected("forced_hours") / (2 * 6570)
    assert 1 - rk.forecast_plant(year, 1).availability == pytest.approx(f / 2 + f**2 / 2, rel=0.03)


def test_a_plant_does_not_count_on_a_unit_that_never_ran():
    year = rk.forecast_year(make_log([("dead", -5, 9000, "forced"), *steady("live", 900, 5)]))
    # It is as likely as not to stay out for as long again.
    assert (year.availability["dead"] == 0).mean() == pytest.approx(0.5, abs=0.03)
    assert rk.forecast_plant(year, 2).availability == 0


def test_without_failures_there_is_a_count_but_no_downtime():
    year = rk.forecast_year(make_log([("A", 100, 50, "planned")]))
    assert np.isfinite(year.outlook.expected)
    with pytest.raises(rk.DataError, match="outage lengths are unknown"):
        year.expected("forced_hours")


@pytest.mark.parametrize(
    ("need", "capacity", "message"),
    [(4, None, "only 3"), (1.5, None, "whole"), (10, {"U0": 5}, "U1 and U2"), (-1, 5, "load")],
)
def test_a_wrong_need_is_refused(three_like_units, need, capacity, message):
    with pytest.raises(rk.DataError, match=message):
        rk.forecast_plant(three_like_units, need, capacity=capacity)


def test_planned_work_that_varies_between_years_widens_the_range_of_availability():
    def width(*hours):
        rows = [("A", 8760 * year + 5, length, "planned") for year, length in enumerate(hours)]
        year = rk.forecast_year(make_log([*rows, ("A", 5000, 1, "forced")], 8760 * len(hours)))
        assert year.expected("availability") == pytest.approx(1 - 1000 / 8760, abs=0.01)
        lower, upper = year.interval("availability")
        return upper - lower

    assert width(*[1000] * 30) < width(1000, 1000, 1000) < width(200, 2600, 200)


def test_an_outage_still_open_runs_on_into_the_year():
    """A random point of an outage is as likely to lie in its first half as in its second."""
    rows = [("A", 7760, 5000, "forced"), ("B", 100, 1000, "forced")]
    forced = rk.forecast_year(make_log(rows)).forced_hours
    assert (forced["A"] > 0).all()
    assert (forced["A"] > 1000).mean() > 0.5 > (forced["B"] > 1000).mean()


def five_years(overhaul_months):
    """Four units, each with a 21-day overhaul and four 10 h trips a year, from 2020 to 2024."""
    rows = []
    for year, (place, unit) in product(range(2020, 2025), enumerate("ABCD")):
        rows.append((unit, pd.Timestamp(year, overhaul_months[place], 1), 504, "planned"))
        rows += [(unit, pd.Timestamp(year, m, 3 + 5 * place), 10, "forced") for m in (1, 5, 7, 12)]
    return pd.DataFrame(rows, columns=["unit", "start", "hours", "kind"])


@pytest.mark.parametrize("end", ["2025-01-01", "2024-08-15"])
@pytest.mark.parametrize("form", ["from January", "from September", "undated", "file"])
def test_planned_work_keeps_its_season(end, form):
    """All four are needed in the 2,208 summer hours, each forced out 40/8256 of the time."""
    log = rk.read_outages(five_years((3, 4, 10, 11)), "2020-01-01", end)
    first = "2025-01-01" if form in ("from January", "undated") else "2025-09-01"
    hours = pd.date_range(first, periods=8760, freq="h")
    load = pd.Series(np.where(hours.month.isin([6, 7, 8]), 150.0, 70.0), hours)
    if form == "file":
        load = rk.read_load(load.rename("load").rename_axis("time").reset_index())
    need = load.to_numpy() if form == "undated" else load
    plant = rk.forecast_plant(rk.forecast_year(log), need, capacity=40)
    assert 8760 * (1 - plant.availability) == pytest.approx(42.5, rel=0.2)


def test_a_new_unit_does_not_erase_the_others_overhauls():
    """A, B and C stop together for 504 h every April, and three units are needed.

    The lengths vary, and the plant is short for the middle one, which is near their mean.
    """
    rows = five_years((4, 4, 4, 4)).query("unit != 'D' or start >= '2024-06-01'")
    start = dict.fromkeys("ABC", "2020-01-01") | {"D": "2024-06-01"}
    plant = rk.forecast_plant(rk.forecast_year(rk.read_outages(rows, start, "2025-01-01")), 3)
    assert 8760 * (1 - plant.availability) == pytest.approx(505, rel=0.05)
    assert any("under a year" in note and note.endswith("D.") for note in plant.notes)


def test_a_unit_that_left_is_neither_forecast_nor_counted():
    rows = five_years((3, 4, 10, 11)).query("unit != 'D' or start < '2022-01-01'")
    end = dict.fromkeys("ABC", "2025-01-01") | {"D": "2022-01-01"}
    log = rk.read_outages(rows, "2020-01-01", end)
    year = rk.forecast_year(log)
    assert year.outlook.units == tuple(year.by_unit().index) == ("A", "B", "C")
    assert year.outlook.expected == pytest.approx(12, rel=0.02)
    assert "leaves out D" in rk.PlantFindings(log).next_year(year, (1, 2))
    assert rk.forecast_plant(year, 4).availability == 0
    # Three overhauls of 504 h, and three times 40 forced hours.
    for sizes in (40, dict.fromkeys("ABC", 40), dict.fromkeys("ABCD", 40)):
        plant = rk.forecast_plant(year, 120, capacity=sizes)
        assert 8760 * (1 - plant.availability) == pytest.approx(3 * 544, rel=0.02)


@pytest.mark.parametrize("lag", [0, 6])
def test_outages_that_units_share_reach_the_plant(lag):
    """Four times a year A and B are out together for 20 h; by chance it would be under one."""
    rng = np.random.default_rng(0)
    rows = [
        (u, at, 5, "forced") for u in "ABCD" for at in rng.uniform(0, 43_000, 20).round(2).tolist()
    ]
    for at in rng.uniform(0, 43_000, 20).round(2):
        rows += [("A", at, 20 + lag, "forced"), ("B", at + lag, 20, "forced")]
    year = rk.forecast_year(make_log(rows, 5 * 8760))
    plant = rk.forecast_plant(year, 3)
    assert 8760 * (1 - plant.availability) == pytest.approx(80, rel=0.15)
    assert plant.observed in plant.interval()
    # Shared hours are not counted twice: with every unit needed, they fall in the same 80.
    short = 8760 * (1 - rk.forecast_plant(year, 4).availability)
    assert short == pytest.approx(year.expected("forced_hours") - 80, rel=0.1)


def test_a_peaker_is_forecast_by_the_calendar():
    """It runs for 120 h and fails a dozen times, as do five units that run all year."""
    rows = [r for unit in "ABCDEP" for r in steady(unit, 730, 5, first=20 + 9 * ord(unit) % 700)]
    trips = [at for unit, at, *_ in rows if unit == "P"]
    idle = zip([0, *(at + 5 for at in trips)], [*(at - 10 for at in trips), 8760], strict=True)
    rows += [("P", start, end - start, "reserve") for start, end in idle]
    expected = rk.forecast_year(make_log(rows)).outlook.by_unit()["expected"]
    assert expected.to_numpy() == pytest.approx(12, rel=0.02)


def test_a_few_weeks_give_no_years_forecast():
    log = make_log(steady("A", 20, 2, hours=700), hours=744)
    year = rk.forecast_year(log)
    said = rk.PlantFindings(log).next_year(year, (1, 2))
    assert said == year.notes[0]
    assert said.startswith("There is no forecast for next year: 31 days of record")


def test_the_yearly_cost_of_a_log_is_that_of_the_year_ahead():
    log = make_log([*steady("A", 700, 30), *steady("B", 900, 4), ("B", 8700, 500, "forced")])
    year = rk.forecast_year(log)
    costs = rk.FailureCosts(repair=1000, lost_power=10, sale_price=3)
    assert rk.yearly_cost(year.outlook, costs, log).samples == pytest.approx(year.cost(1000, 30))


def test_ranges_for_real_units_hold_and_beat_the_simple_rules(external):
    """The limits are the best scores of earlier methods, in the external folder's README."""
    path = external / "real" / "entsoe_france_outages.csv"
    year = rk.forecast_year(rk.read_outages(path, "2024-06-01", "2025-06-01"))
    truth = rk.performance_indices(rk.read_outages(path, "2025-06-01", "2026-06-01"))
    bounds = year.by_unit().join(year.outlook.by_unit().add_prefix("failures_"))
    assert len(bounds) == 130
    for name, index, limit in (
        ("failures", "failures", 15.0),
        ("forced_hours", "FOH", 5260),
        ("availability", "AF", 0.98),
    ):
        lower, upper = bounds[f"{name}_lower"], bounds[f"{name}_upper"]
        miss = (truth[index] - truth[index].clip(lower, upper)).abs()
        assert 0.87 <= (miss < 1e-9).mean() <= 0.97
        assert (upper - lower + 20 * miss).mean() <= limit


@pytest.mark.parametrize(("kind", "first"), [("forced", 0), ("forced", 4000), ("planned", 0)])
def test_outages_that_are_open_run_on_from_the_logs_end(kind, first):
    """Both have been out for 500 h. Each lasts x more with the chance 500 / (500 + x), so both are
    out for 500² (1/500 - 1/668) = 125.7 h of the first week."""
    rows = [(u, 8260, 900, kind) for u in "AB"] + [
        (u, 99 * ord(u) - 6000, 1, "forced") for u in "AB"
    ]
    year = rk.forecast_year(make_log(rows))
    load = pd.Series(0.0, pd.date_range("2022-01-01", periods=8760, freq="h"))
    load.iloc[:168] = 10
    # The same load, listed from its hour `first`.
    listed = pd.Series(np.roll(load, -first), load.index + pd.Timedelta(hours=first))
    short = 8760 * (1 - rk.forecast_plant(year, listed, capacity=10).availability)
    assert short == pytest.approx(125.7, rel=0.04)


def test_a_lone_units_plant_is_the_unit():
    rows = [("A", 8760 * y + 2000, hours, "planned") for y, hours in enumerate((400, 900, 500))]
    year = rk.forecast_year(make_log(rows + steady("A", 1500, 20, 26_280, first=700), 26_280))
    plant = rk.forecast_plant(year, 1)
    assert plant.availability == pytest.approx(year.expected("availability"), abs=0.005)
    assert tuple(plant.interval()) == pytest.approx(tuple(year.interval("availability")), abs=0.025)


def test_a_new_unit_does_not_multiply_the_plants_trips():
    """Six trips of 50 h in five years stop every unit: 60 h a year, with or without the new one."""
    rows = [(u, 7000 * i + 900, 50, "forced") for u in "AB" for i in range(5)]
    rows += [(u, 43_500, 50, "forced") for u in "ABN"]
    frame = pd.DataFrame(rows, columns=["unit", "start", "hours", "kind"])
    frame["start"] = START + pd.to_timedelta(frame["start"], "h")
    log = rk.read_outages(frame, {"A": START, "B": START, "N": "2025-12-01"}, "2026-01-01")
    plant = rk.forecast_plant(rk.forecast_year(log), 2)
    assert 8760 * (1 - plant.availability) == pytest.approx(60, rel=0.15)
    assert plant.observed is None
    assert rk.rank_units(log).index[-1] == "N"


def test_a_unit_that_left_lends_neither_its_outages_nor_its_causes():
    rows = five_years((3, 4, 10, 11)).query("unit != 'D' or start < '2022-01-01'")
    old, forced = rows["unit"] == "D", rows["kind"] == "forced"
    rows["hours"] = rows["hours"].mask(old & forced, 600)
    rows["cause"] = np.where(old, "gearbox", np.where(rows["unit"] == "A", "oil", "fuel"))
    end = dict.fromkeys("ABC", "2025-01-01") | {"D": "2022-01-01"}
    log = rk.read_outages(rows, "2020-01-01", end)
    assert rk.forecast_year(log).expected("forced_hours") == pytest.approx(3 * 40, rel=0.05)
    said = rk.PlantFindings(log).first_subsystem(rk.rank_subsystems(log))
    assert "fuel first: it made 67% of the failures' downtime on the units still in use" in said


def test_whole_months_do_not_pad_nine_weeks_into_a_forecast():
    rows = pd.DataFrame({"start": pd.date_range("2024-01-30", "2024-04-02", freq="3D"), "hours": 2})
    assert rk.forecast_year(rk.read_outages(rows)).notes[0].startswith("There is no forecast")
    given = rk.read_outages(rows, "2024-01-01", "2024-05-01")
    assert not rk.forecast_year(given).notes[0].startswith("There is no forecast")
