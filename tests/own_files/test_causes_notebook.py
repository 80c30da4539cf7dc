"""Notebook 07 on its example, whose truth is in simulate.py, and on users' files."""

import runpy

import numpy as np
import pandas as pd
import pytest

import reliability_kit as rk
from reliability_kit.workbook._locate import SHIPPED

NAME = "07_causes_and_groups"
FOLDER = SHIPPED / "data" / NAME
LIVES = (
    "Laufzeit (h);Befund;Hersteller;Last\n1200,5;Riss;$a_$;80\n300;Korrosion;<b>;90\n"
    "2500;Riss;$a_$;70\n2700;Riss;<b>;75\n900;Korrosion;$a_$;95\n3000;in Betrieb;$a_$;60\n"
    "3100;in Betrieb;<b>;66\n2900;Riss;<b>;71\n150;Korrosion;<b>;88\n"
)


def said(result):
    return " ".join(result["findings"])


def test_the_files_are_those_of_the_simulation():
    for name, text in runpy.run_path(str(FOLDER / "simulate.py"))["simulate"]().items():
        assert (FOLDER / name).read_text(encoding="utf-8") == text


def test_the_example_finds_what_is_built_in(run_notebook):
    result = run_notebook(NAME, None)
    coating, heat = result["results"]["effects"]
    assert coating["lower"] < 1.5 < coating["upper"]
    assert heat["lower"] < 0.87 < heat["upper"]
    (fuel,) = result["results"]["rate_ratios"]
    assert 1 < fuel["lower"] < 2 < fuel["upper"]
    assert result["findings"][0].startswith("The data are simulated")
    assert "does not show that it changed the rate" in said(result)


def test_a_users_lives_with_the_lessons_cells_run_too(run_notebook):
    asked = {"groups": "hersteller", "formula": "Last", "at": {"Last": 120}, "period_length": 500}
    result = run_notebook(NAME, LIVES, True, planned_cost=1, failure_cost=9, **asked)
    assert [row["failures"] for row in result["results"]["modes"]] == [4, 3]
    assert "Against $a_$, <b> lasts" in said(result)
    assert "That reaches outside the data" in said(result)
    assert "too uncertain to count on" in said(result)
    assert "Of the 2 parts in service" in said(result)
    assert "simulated" not in said(result).lower()


def test_a_sure_saving_of_under_one_per_cent_is_not_counted_on(run_notebook):
    rng = np.random.default_rng(0)
    ages = 1000 * rng.weibull(3, (2, 3000))
    lives = pd.DataFrame(
        {"life": ages.min(axis=0), "failure mode": np.where(ages.argmin(axis=0), "wear", "crack")}
    )
    plan = rk.optimal_replacement(rk.fit_modes(rk.read_lives(lives)), 1, 1.3)
    assert 0 < plan.saving_interval().lower < plan.saving < 0.01
    assert "to count on" in said(run_notebook(NAME, lives, planned_cost=1, failure_cost=1.3))


def test_a_log_with_groups_in_a_column(run_notebook):
    log = pd.read_csv(FOLDER / "simulated_outages.csv")
    result = run_notebook(
        NAME, log, groups="fuel", clock="calendar", rename={"GT1": "One"}, period_length=9
    )
    counts = log["fuel"].value_counts()
    assert result["results"]["rate_ratios"][0]["ratio"] == pytest.approx(
        counts["gas"] / counts["dual fuel"]
    )
    assert any("period_length has no effect" in caution for caution in result["cautions"])
    with pytest.raises(rk.DataError, match="does not give one group to"):
        run_notebook(NAME, log.assign(fuel=log["start"].str[:4]), groups="fuel")


@pytest.mark.parametrize(
    ("before", "after", "verdict"),
    [(60, 6, "by more than a bad spell"), (14, 4, "no effect if a bad spell"), (6, 30, "rose")],
)
def test_the_verdict_on_a_modification(run_notebook, before, after, verdict):
    ages = [1000 * (i + 0.5) / before for i in range(before)]
    ages += [1000 + 1000 * (i + 0.5) / after for i in range(after)]
    result = run_notebook(NAME, pd.DataFrame({"age": ages}), modified=1000, end=2000)
    assert result["results"]["change_ratio"] == pytest.approx(after / before)
    assert verdict in said(result)
    assert "One unit cannot show" in said(result)


def test_groups_of_unlike_shape_get_no_single_ratio(run_notebook):
    hours = [900, 950, 1000, 1020, 1060, 1100, 20, 150, 500, 1500, 3000, 8000]
    rows = pd.DataFrame({"hours": hours, "vendor": list("AAAAAABBBBBB")})
    result = run_notebook(NAME, rows, groups="vendor", formula="vendor")
    assert "no one ratio of lives holds" in said(result)
    assert "times as long" not in said(result)
    assert "The shape differs with vendor" in said(result)


def test_a_thin_file_says_what_it_cannot_answer(run_notebook):
    rows = "hours,status,vendor\n100,S,a\n200,F,b\n"
    result = run_notebook(NAME, rows, groups="vendor", formula="vendor", period_length=5)
    assert len(result["cautions"]) == 3
    assert said(result).startswith("This run has no answer on failure modes")


def test_a_column_may_be_ruled_out_with_none(run_notebook):
    result = run_notebook(NAME, LIVES, columns={"mode": None})
    assert "modes" not in result["results"]


@pytest.mark.parametrize(
    ("template", "parameters", "reason"),
    [
        ("trend.csv", {}, "looks like a trend"),
        ("failure_counts.csv", {}, "counted by interval"),
        ("lives.csv", {"groups": "vendor"}, "no column 'vendor'"),
        ("lives.csv", {"formula": "print(1)"}, "formula"),
        ("lives.csv", {"period_length": -1}, "period_length must be above 0"),
        ("lives.csv", {"life_family": "normal"}, "life_family must be one of"),
    ],
)
def test_wrong_input_is_refused(run_notebook, template, parameters, reason):
    with pytest.raises(rk.DataError, match=reason):
        run_notebook(NAME, SHIPPED / "data" / "templates" / template, **parameters)


def test_notebook_05_points_here(run_notebook):
    assert "notebook 07 fits each mode" in said(run_notebook("05_hep_filter_connector", LIVES))


def test_notebook_05_takes_no_failed_part_to_be_in_service(run_notebook):
    options = {"subsystem": "Riss", "lead_time": 500}
    assert "covers 1 position" in said(run_notebook("05_hep_filter_connector", LIVES, **options))


def test_a_second_sheet_of_lives_is_not_left_out_in_silence(run_notebook, tmp_path):
    rows = pd.DataFrame({"hours": range(100, 900, 100), "failure mode": ["wear", "crack"] * 4})
    with pd.ExcelWriter(tmp_path / "lives.xlsx") as book:
        for name in ("North", "South"):
            rows.to_excel(book, sheet_name=name, index=False)
    cautions = run_notebook(NAME, tmp_path / "lives.xlsx")["grave_cautions"]
    assert any("laid out alike: sheet 'South'" in caution for caution in cautions)
