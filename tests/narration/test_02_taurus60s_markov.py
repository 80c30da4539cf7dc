"""The branches of notebook 02's narration, each on the smallest record that reaches it."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import reliability_kit as rk
from reliability_kit import narration

NAME, DATA = "02_taurus60s_markov", Path(__file__).parents[2] / "data"
TABLE, TREND, LOG = (
    str(DATA / "templates" / f"{name}.csv") for name in ("state_counts", "trend", "outages")
)
DAILY = rk.find_states(pd.Series(np.tile([0.0] * 8 + [5.0] * 16, 12)))


@pytest.fixture
def study(listener):
    def make(data=TABLE, **given):
        files = {"data": "counts.csv", "outages": None, "load": None}
        made = listener(NAME, files, data=data, **given)
        finding = made.finding
        made.finding = lambda text, first=False: finding("FIRST " * first + text)
        made.notes = lambda lines, title="": made.say(" ".join(lines))
        return made

    return make


@pytest.fixture
def told(study):
    """Call one section, and return what was said by kind."""

    def tell(section, *results, **given):
        listening = study(**given)
        getattr(narration.MarkovReport(listening), section)(*results)
        return listening.heard

    return tell


def unit(stops=10, starts=10, hours=(100, 900), capacities=(0, 10), off="off"):
    counts = pd.DataFrame([[0, starts], [stops, 0]], [off, "on"], [off, "on"])
    model = rk.MarkovModel.from_counts(counts, list(hours), capacities and list(capacities))
    return {"GT": rk.MarkovUnit(model, "on")}


def test_a_step_that_was_left_out_says_nothing(told):
    nothing = {"counts": 1, "forecast_scores": 1, "independence": 1, "departures": 2, "plant": 2}
    nothing |= {"shortfall_ahead": 2, "adequacy": 3, "observed_shortfall": 3}
    for section, count in nothing.items():
        assert told(section, *[None] * count) == {}
    assert told("daily_pattern", unit(), None) == {}


def test_a_table_has_no_states_to_find_and_allows_no_check(told):
    assert "none to find" in told("states", None)["say"]
    assert "need the trend" in told("stay_times", None, None)["say"]


def test_a_trend_is_called_simulated_on_the_papers_tables_alone(told):
    assert "simulated" in told("states", DAILY, data=None)["table"]
    assert "simulated" not in str(told("states", DAILY, data=TREND)).lower()


def test_the_papers_sections_are_silent_on_other_data(told):
    limits = pd.Series({"GTG-1": 0.2, "GTG-2": 0.5})
    assert "lower by 60.0%" in told("paper_verdict", limits, data=None)["finding"]
    assert told("paper_verdict", limits) == {}
    assert told("paper_recovery", DAILY, 1.0, pd.DataFrame(), pd.Series(), ()) == {}


def test_two_units_are_shown_unless_one_is_chosen(told):
    units = dict.fromkeys("ABC", unit()["GT"])
    ranges = {name: each.model.rate_intervals() for name, each in units.items()}
    assert "In detail: A and B, of 3" in told("rates", units, ranges)["say"]
    assert told("rates", units, ranges, unit="C")["figure"] == "State diagram of C "


def test_an_assumed_start_and_an_assumed_stop_are_named(told):
    table = rk.read_state_counts(TABLE)
    heard = told("probabilities", unit(capacities=None), table)
    assert "first state counts as no output" in heard["warn"]
    assert "most hours: 'on' for GT" in heard["say"]
    assert set(told("probabilities", unit(), table, present_state="on")) == {"figure"}


@pytest.mark.parametrize(
    ("units", "words", "thin"),
    [
        (unit(), "long-run share is 10.0% (90% range", False),
        (unit(stops=9, starts=9), "9 stops in 1,000 h, too few", True),
        (unit(stops=1, starts=0), "not seen to start again", True),
    ],
)
def test_the_long_run_is_stated_as_far_as_the_record_allows(told, units, words, thin):
    shares = {"GT": units["GT"].model.steady_state_intervals()}
    finding = told("long_run", units, shares)["finding"]
    assert words in finding
    assert finding.startswith("FIRST") is thin


def test_a_long_run_that_was_left_out_is_not_quoted(told):
    assert told("long_run", unit(), {"GT": None}) == {}


@pytest.mark.parametrize(
    ("off", "log", "words"),
    [
        ("off", None, "is not the forced outage rate"),
        ("not needed", LOG, "has no forced outage"),
        ("forced outage", LOG, "(IEEE 762) of 10.0%"),
    ],
)
def test_a_forced_outage_rate_needs_a_log(told, off, log, words):
    assert words in told("forced_outages", unit(off=off), outages=log)["finding"]


def test_a_unit_with_no_stopped_state_has_no_outage_curve(told):
    assert told("outage_curves", unit(capacities=(5, 10))) == {}
    assert "in the state 'off'" in told("outage_curves", unit())["say"]


@pytest.mark.parametrize(
    ("units", "kind", "words"),
    [
        (unit(), "finding", "without one is 76.6%"),  # exp(-24 / 90)
        (unit(capacities=(5, 10)), "finding", "above 334 h, with 95% confidence"),  # 1000 / ln 20
        (unit(off="forced outage"), "say", "forced outages alone, the mean time to the next is 90"),
    ],
)
def test_the_next_stop_is_estimated_or_bounded(told, units, kind, words):
    tables = {"GT": units["GT"].outlook(24)}, {"GT": units["GT"].next_stop(24)}
    assert words in told("hours_ahead", units, *tables)[kind]


@pytest.mark.parametrize(
    ("score", "said", "departs"),
    [(0.4, "Looking 6 h ahead", False), (0.51, "At no horizon", False), (0.6, "At no", True)],
)
def test_forecasts_must_differ_from_the_best_rule_by_five_percent(told, score, said, departs):
    scores = pd.DataFrame({"markov": score, "no_change": 0.9, "long_run": 0.5}, [6.0])
    assert said in told("forecast_scores", scores)["say"]
    assert ("forecasts better 6 h" in told("departures", None, scores)["finding"]) is departs


def test_a_schedule_is_a_finding_on_a_real_trend_alone(told):
    tests, pattern = rk.stay_time_tests(DAILY), rk.daily_pattern(DAILY)
    assert "not exponential in 2 of 2 states" in told("departures", tests, None)["finding"]
    assert told("daily_pattern", unit(), pattern)["finding"].startswith("FIRST")
    assert not told("daily_pattern", unit(stops=3), pattern)["finding"].startswith("FIRST")
    assert told("departures", tests, None, data=None) == {}
    assert set(told("daily_pattern", unit(), pattern, data=None)) == {"say"}


@pytest.mark.parametrize(
    ("share", "p_value", "kind", "words"),
    [
        (0.05, 0.01, "warn", "They stop together"),
        (0.05, 0.3, "say", "cannot tell that excess from chance (p = 0.3)"),
        (0.01, 0.5, "say", "independent units would at 1.0%. "),
    ],
)
def test_only_a_shown_link_is_a_caution(told, share, p_value, kind, words):
    heard = told("independence", rk.JointOutput(pd.Series([1.0]), 2, True, share, 0.01, p_value))
    assert set(heard) == {kind}
    assert words in heard[kind]


def test_the_plant_is_described_with_what_its_figures_count(told):
    plant = rk.MarkovPlant(unit(), 2, (15, 0.01))
    said = told("plant", plant, None)["say"]
    assert "2 × GT, behind one item of 15 MW. Each state counts with the power it" in said
    assert "counts at full power" in told("plant", plant, None, outages=LOG)["say"]
    assert "Give load" in told("adequacy", plant, None, None)["say"]


def test_the_risk_names_its_load_and_what_was_assumed(told):
    plant, capped = rk.MarkovPlant(unit(), 2), rk.MarkovPlant(unit(), 2, (20, 0))
    finding = told("adequacy", plant, 15, plant.adequacy(15), data=None)["finding"]
    assert "(assumed power levels) is below an assumed 15 MW for 19.0% of the time (90%" in finding
    loads = [15, 12]
    finding = told("adequacy", capped, loads, capped.adequacy(loads), load=loads)["finding"]
    assert "output is below the hourly load (peak 15 MW) for 19.0% of the time: LOLE" in finding


def test_the_readings_are_set_against_the_load_only_where_they_are_the_plant(told):
    alone, joint = rk.MarkovPlant(unit()), rk.joint_output(DAILY)
    assert "less than 3 MW for 33.3%" in told("observed_shortfall", alone, 3, joint)["say"]
    assert told("observed_shortfall", rk.MarkovPlant(unit(), 2), 3, joint) == {}
    assert told("observed_shortfall", alone, 3, joint, data=None) == {}


@pytest.mark.parametrize(
    ("units", "given", "words"),
    [
        (unit(stops=9), {}, "Export a longer trend"),
        (unit(), {}, "it still matters 24 h ahead"),
        (unit(), {"horizon": 96}, "to plan up to 27 h ahead"),  # 9 ln 20
        (unit(), {}, "under a year long"),
    ],
)
def test_the_advice_follows_the_record(told, units, given, words):
    assert words in told("advice", units, None, None, **given)["say"]


def test_a_level_is_written_as_it_was_set(told):
    said = told(
        "long_run", unit(), {"GT": unit()["GT"].model.steady_state_intervals()}, level=0.975
    )
    assert "with 97.5% bounds" in said["table"]
    assert "(97.5% range" in said["finding"]
    never = unit(capacities=(5, 10))
    said = told("hours_ahead", never, {"GT": never["GT"].outlook(24)}, {}, level=0.95)
    assert "above 271 h, with 97.5% confidence" in said["finding"]  # 1000 / ln 40


def test_a_daily_pattern_or_a_table_changes_the_advice(told):
    said = told("advice", unit(), rk.read_state_counts(TABLE), rk.daily_pattern(DAILY))["say"]
    assert "dispatch schedule" in said
    assert "the trend behind the table" in said


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"horizon": 0}, "horizon must be above 0"),
        ({"in_series": [40, 2]}, "in_series must be"),
        ({"bands": 3}, "needs a trend"),
        ({"outages": LOG}, "needs a trend"),
    ],
)
def test_a_wrong_setting_ends_the_run(study, given, words):
    with pytest.raises(rk.DataError, match=words):
        narration.MarkovInputs(study(**given)).records()


@pytest.mark.parametrize(
    ("data", "given"),
    [(TREND, {"start": "2024-03-04"}), (TREND, {"state_capacities": [0]}), (TABLE, {"max_gap": 2})],
)
def test_a_setting_with_no_effect_is_a_caution(study, data, given):
    listening = study(data, **given)
    narration.MarkovInputs(listening).records()
    assert f"Setting {next(iter(given))} has no effect" in listening.heard["warn"]


def test_a_load_is_assumed_for_the_papers_units_alone(study):
    assert narration.MarkovInputs(study(None)).load() == 2
    assert narration.MarkovInputs(study()).load() is None
