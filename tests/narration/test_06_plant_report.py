"""The branches of notebook 06's narration, each on the smallest log that reaches it."""

import pandas as pd
import pytest

import reliability_kit as rk
from reliability_kit import narration

FILES = {"data": "simulated_outages.csv", "load": None}


def log_of(days, hours=6.0, **columns):
    starts = pd.Timestamp("2023-01-01 03:00") + pd.to_timedelta(days, unit="D")
    rows = pd.DataFrame({"start": starts, "hours": hours, "kind": "forced", **columns})
    return rk.read_outages(rows, "2023-01-01", "2024-01-01")


@pytest.fixture
def plant(listener):
    def make(**given):
        study = listener("06_plant_report", FILES, **given)
        return study, narration.PlantReport(study)

    return make


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"required_units": 1, "load": 5}, "not both"),
        ({"load": 5}, "needs capacity"),
        ({"required_units": 2}, "from 1 to 1"),
        ({"repair_cost": -1}, "repair_cost must be 0 or more"),
        ({"downtime_cost": -1}, "downtime_cost must be 0 or more"),
        ({"cost_ratio": 0}, "cost_ratio must be above 0"),
    ],
)
def test_a_wrong_setting_is_refused_by_name(plant, given, message):
    with pytest.raises(rk.DataError, match=message):
        plant(**given)[1].check_parameters(log_of([100]))


def test_only_the_sample_is_called_simulated(plant):
    log = log_of([100])
    for data, simulated in ((None, True), (log.events, False)):
        study, report = plant(data=data)
        report.overview(log, rk.performance_indices(log))
        assert ("simulated" in study.heard["finding"]) == simulated
        assert study.kept["availability"] == pytest.approx(1 - 6 / 8760)


def test_a_log_without_failures_gets_no_ranking_and_no_repair_times(plant):
    (study, report), log = plant(), log_of([100], kind="planned")
    report.units(log, rk.rank_units(log))
    report.repair_times(log)
    report.availability(rk.forecast_year(log))
    assert "no forced hours to rank" in study.heard["say"]
    assert "no repair times" in study.heard["say"]
    assert not study.kept
    assert not study.heard["figure"]


def test_steps_left_out_add_nothing(plant):
    (study, report), log = plant(repair_cost=1, required_units=1), log_of([100])
    report.subsystems(log, None)
    report.cost(None)
    report.backtest(None)
    report.plant(log, None)
    report.replacement(log, None, None, 5)
    assert not study.heard
    assert not study.kept


def test_a_lone_subsystem_is_not_ranked(plant):
    (study, report), log = plant(), log_of([50, 100], subsystem="fuel")
    report.subsystems(log, rk.rank_subsystems(log))
    assert "Every failure is put down to fuel" in study.heard["say"]
    assert not study.kept


def test_the_first_subsystem_is_one_with_a_name(plant):
    study, report = plant()
    log = log_of([50, 100, 200], hours=[90, 20, 5], subsystem=[None, "oil", "fuel"])
    report.replacement(log, rk.rank_subsystems(log), None, 5)
    assert study.kept == {"first_subsystem": "oil"}


def test_units_too_thin_for_models_are_named(plant):
    log = log_of([10, 70, 150, 220, 300, 100], unit=list("AAAAAB"))
    history = log.failures()
    found = narration.for_worst_units(
        rk.compare_repair_models, history, rk.screen_trends(history), rk.rank_units(log)
    )
    study, report = plant()
    report.models(found)
    assert list(study.kept["models"].index) == ["A"]
    report.models({"B": found["B"]})
    assert study.heard["say"] == (
        "There are too few failures to compare models for B. "
        "There are too few failures to compare models. "
    )


@pytest.mark.parametrize(
    ("ages", "doubter"),
    [
        ([240, 530, 660, 710, 720, 780, 820, 940, 950, 990], "trend screen above"),
        ([230, 540, 560, 570, 730, 740, 850, 860, 960, 980], "robust trend test"),
    ],
)
def test_a_power_law_that_the_screen_does_not_confirm_is_doubted_once(plant, ages, doubter):
    history = rk.FailureHistory(ages, end=1000)
    trends = rk.screen_trends(history, false_discovery_rate=0.01)  # as strict as among five units
    found = narration.for_worst_units(rk.compare_repair_models, history, trends, trends)
    study, report = plant()
    study.notes = lambda lines, title: study.say(" ".join(lines))
    report.models(found)
    assert study.heard["say"].count("does not confirm") == 1
    assert f"{doubter} does not confirm" in study.heard["say"]


def test_a_worsening_unit_is_followed_whatever_its_downtime():
    units = list("ABCDEFGH")
    history = rk.FailureHistory({unit: [50] for unit in units}, end=100)
    trends = rk.screen_trends(history)
    trends.loc["H", "trend"] = "worsening"
    ranking = pd.DataFrame(index=["never ran", *units])
    found = narration.for_worst_units(lambda one: one.units, history, trends, ranking)
    assert list(found.items()) == [(unit, (unit,)) for unit in "HABCDE"]


def test_the_cost_has_its_range_or_says_how_to_get_one(plant):
    years = pd.Series(range(101))  # the quantile at p is 100 p
    study, report = plant(downtime_cost=1, currency="EUR", level=0.5)
    report.cost(years)
    assert "50 EUR (50% range 25 to 75); one year in ten would exceed 90." in study.heard["finding"]
    study, report = plant()
    report.cost(0 * years)
    assert "No costs were given" in study.heard["say"]
    assert not study.kept


def test_the_need_is_units_or_a_load_and_a_wrong_capacity_stops_the_run(plant):
    log = log_of([50, 100], unit=["A", "B"])
    assert narration.plant_need(plant()[0], log) == (None, None)
    assert narration.plant_need(plant(required_units=2, capacity=40)[0], log) == (2, None)
    assert narration.plant_need(plant(load=60, capacity=40)[0], log) == (60, 40)
    with pytest.raises(rk.DataError, match="B"):
        narration.plant_need(plant(load=60, capacity={"A": 40})[0], log)


def test_the_limits_point_to_cautions_only_if_there_are_some(plant):
    log = log_of([100])
    for doubts in ([], ["A doubt."]):
        study, report = plant()
        report.doubts(doubts)
        report.limits(log, doubts, rk.screen_trends(log.failures()), None, None)
        assert ("Read the cautions" in study.heard["finding"]) == bool(doubts)
        assert study.heard["warn"].strip() == "".join(doubts)
