"""What notebook 06 says of failures that come together, and of the seasons."""

import runpy
from pathlib import Path

import numpy as np
import pytest

import reliability_kit as rk
from reliability_kit.narration._plant_together import TogetherReport

SIMULATED = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks/calibration/together.py"))


@pytest.fixture
def heard(listener):
    def tell(make, units, years):
        study = listener("06_plant_report", {"data": "simulated_outages.csv", "load": None})
        hours, report = 8760 * years, TogetherReport(study)
        log = SIMULATED["as_log"](make(np.random.default_rng(1), units, hours), hours)
        report.together(None)
        report.seasons(None)
        assert not study.heard
        report.together(rk.coincident_failures(log))
        report.seasons(rk.seasonality(log))
        return study.heard

    return tell


def test_independent_units_get_no_finding(heard):
    said = heard(SIMULATED["BURSTS"]["retrips"], 4, 3)
    assert not said["finding"]
    assert "No month is clearly worse" in said["say"]


def test_shared_trips_are_a_finding_and_one_year_has_no_season(heard):
    said = heard(SIMULATED["common_trips"], 8, 1)
    assert said["finding"].startswith("Units fail together")
    assert "It happened on 2021-" in said["finding"]
    assert "cannot tell a season" in said["say"]


def test_a_bad_winter_is_a_finding(heard):
    said = heard(SIMULATED["winter"](4), 20, 4)
    assert said["finding"].startswith("Failures follow the seasons: January, February and December")


def test_peakers_are_not_said_to_share_a_cause(heard):
    said = heard(SIMULATED["peakers"], 8, 3)
    assert not said["finding"]
    assert "needed on the same days" in said["say"]
