"""The branches of notebook 03's narration, each on the smallest record that reaches it."""

import numpy as np
import pandas as pd
import pytest

import reliability_kit as rk
from reliability_kit import narration

OWN = pd.DataFrame({"age": [100, 300]})
GDC = rk.FailureHistory([27, 324, 927, 990, 1386, 1701, 2196, 2358, 2457, 3195], end=3276)
# Runs of nearly one length: only a repair that renews a wearing unit gives those.
REGULAR = rk.FailureHistory(np.cumsum(np.tile([90, 100, 110], 8)))
OUTLOOK = rk.failure_outlook(GDC, 3276)


@pytest.fixture
def repair(listener):
    def make(data=OWN, **given):
        study = listener("03_gdc_grp_risk", {"data": "failures.csv"}, data=data, **given)
        return study, narration.RepairReport(study)

    return make


def test_counts_and_wrong_settings_are_refused(repair):
    with pytest.raises(rk.DataError, match="notebook 01"):
        repair()[1].check_parameters(rk.FailureCounts([0, 10], [3]))
    with pytest.raises(rk.DataError, match="years must be from 1 to 100"):
        repair(years=0)[1].check_parameters(GDC)


@pytest.mark.parametrize(
    ("record", "effect", "advice"),
    [
        (GDC, "cannot tell whether", "Do not change"),
        (REGULAR, "sets the unit's age", "try the new"),
    ],
)
def test_the_advice_on_repairs_follows_the_range_of_q(repair, record, effect, advice):
    (study, report), free = repair(), [rk.fit_kijima(record, kind) for kind in (1, 2)]
    report.repair_effect(free)
    report.advice(free, OUTLOOK, None)
    assert effect in study.heard["finding"]
    assert advice in study.heard["say"]
    assert ("That includes 1" in study.heard["say"]) == (record is GDC)


def test_steps_left_out_claim_nothing(repair):
    study, report = repair()
    year, lone = narration.running_year(study, GDC), rk.FailureHistory([100])
    report.virtual_ages(lone, {"perfect": rk.virtual_ages(lone, 0)})
    report.fits(None, None)
    report.models(None, None, None)
    report.from_today(GDC, year, None)
    report.backtest(None)
    report.cost(OUTLOOK, rk.FailureCosts(repair=1), None)
    report.risk(None, OUTLOOK, None)
    report.paper_verdict(GDC, {}, 1)
    report.paper_tables({}, {}, pd.Series())
    assert not study.heard
    report.repair_effect(None)
    report.expected_failures(GDC, year, None)
    report.advice(None, OUTLOOK, None)
    assert "q could not be estimated" in study.heard["finding"]
    assert "no curves" in study.heard["say"]
    assert "Do not change" in study.heard["say"]
    assert not study.kept


def test_a_caveat_that_a_fit_gave_is_not_repeated(repair):
    late = rk.FailureHistory(GDC.ages, end=3276, from_new=False)
    for free in (None, [rk.fit_kijima(late)]):
        study, report = repair()
        report.models(rk.compare_repair_models(late), free, None)
        assert ("since the window began" in study.heard["warn"]) == (free is None)


def test_curves_are_tabled_at_year_ends_and_called_extrapolation_beyond_the_record(repair):
    steps = np.linspace(0, 2, 25)
    curves = pd.DataFrame({"minimal": 10 * steps}, index=steps)
    for hours in (1000, 3276):
        study, report = repair(hours_per_year=hours)
        report.expected_failures(GDC, narration.running_year(study, GDC), curves)
        assert study.kept["expected_by_year"]["minimal"].to_dict() == {1: 10, 2: 20}
        assert ("extrapolation" in study.heard["say"]) == (hours == 3276)


@pytest.mark.parametrize(
    ("given", "each"),
    [
        ({"data": None}, "At 169,200 MYR a"),  # the paper's Tables 4-6
        ({"data": None, "currency": "EUR"}, "At 169,200 MYR a"),
        ({"data": None, "cost_per_failure": 500}, "At 500 a"),
        ({"repair_cost": 700, "currency": "EUR"}, "At 700 EUR a"),
        ({}, "No costs were given"),
    ],
)
def test_the_papers_cost_and_currency_apply_to_its_record_alone(repair, given, each):
    study, report = repair(**given)
    costs = narration.failure_costs(study, example="inputs.csv")
    report.cost(OUTLOOK, costs, study.maybe("The cost", rk.yearly_cost, OUTLOOK, costs))
    assert study.heard["finding"].startswith(each)
    assert ("cost_items" in study.kept) == ("repair_cost" in given)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"cost_per_failure": 1, "repair_cost": 1}, "not both"),
        ({"cost_per_failure": -1}, "cost_per_failure must be 0 or more"),
        ({"repair_cost": -1}, "repair_cost must be 0 or more"),
    ],
)
def test_a_wrong_cost_is_refused_by_its_own_name(repair, given, message):
    with pytest.raises(rk.DataError, match=message):
        narration.failure_costs(repair(**given)[0])


def test_downtimes_come_from_the_setting_or_else_from_a_log(repair):
    starts = ["2024-01-05 06:00", "2024-01-30 12:00"]
    log = pd.DataFrame({"start": starts, "end": ["2024-01-05 10:00", None]})
    study = repair(log, end="2024-01-31")[0]
    assert narration.downtimes(study).forced_outages["hours"].tolist() == [4, 12]
    assert "lasted 8 h on average, and the longest 12 h. An outage that is" in study.heard["say"]
    assert narration.downtimes(repair(log, downtime=3)[0]) == [3]
    assert narration.downtimes(repair()[0]) is None
