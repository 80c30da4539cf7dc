import pandas as pd
import pytest

import reliability_kit as rk
from reliability_kit.narration._plant_month import MonthReport

FILES = {"data": "simulated_outages.csv", "load": None}


@pytest.fixture
def told(listener):
    def tell(log=None):
        study = listener("06_plant_report", FILES)
        log, report = log or study.read(rk.read_outages), MonthReport(study)
        report.changes(log, rk.what_changed(log))
        report.repeats(log, study.maybe("Repeats", rk.repeat_failures, log))
        report.rolling(log, study.maybe("Rolling", rk.rolling_indices, log), rk.rank_units(log))
        return study

    return tell


def log_of(starts, **columns):
    return rk.read_outages(pd.DataFrame({"start": starts, **columns}))


def test_the_sample_names_what_its_readme_says_is_built_in(told):
    study = told()
    assert "Out of range: GT2, chiefly exciter (410 hours" in study.heard["finding"]
    assert "Failures of fuel keep coming back" in study.heard["finding"]
    assert list(study.kept["changes"]["what"][:1]) == ["All units"]
    assert "the year before" in study.heard["say"]


def test_a_quiet_log_has_one_finding(told):
    study = told(log_of(pd.date_range("2024-01-10 08:00", periods=5, freq="60D"), hours=4))
    assert study.heard["finding"].startswith("September 2024 had 1 failure and 4 forced hours")
    assert study.heard["finding"].endswith(
        "Nothing was outside the range of chance. But the last event ended on 2024-09-06: if the "
        "export stops there, set end. "
    )
    assert "No failure came within a week" in study.heard["say"]
    assert "month by month" in study.heard["figure"]


def test_a_short_log_of_dates_claims_no_hours_and_no_verdict(told):
    finding = told(log_of(["2024-01-10", "2024-02-20"])).heard["finding"]
    assert finding.startswith("February 2024 had 1 failure. The record before it is too short")


def test_repairs_are_not_blamed_where_idle_spells_would_look_the_same(told):
    first = pd.date_range("2021-01-15 08:00", periods=8, freq="90D")
    study = told(log_of(first.append(first + pd.Timedelta(days=2)), hours=5))
    assert "Either repairs are not holding, or" in study.heard["finding"]


def test_steps_that_were_left_out_say_nothing(listener):
    study = listener("06_plant_report", FILES)
    report, log = MonthReport(study), log_of(["2024-01-10"], hours=1)
    report.changes(log, None)
    report.repeats(log, None)
    report.rolling(log, None, None)
    assert not study.heard
