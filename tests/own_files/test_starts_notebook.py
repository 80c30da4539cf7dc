"""Notebook 08 on its example, whose truth is in simulate.py, and on each kind of file."""

import runpy

import pandas as pd
import pytest

from reliability_kit.records import _read_table
from reliability_kit.workbook._locate import SHIPPED

NAME = "08_starts_and_inspections"
FOLDER = SHIPPED / "data" / NAME
LOG = SHIPPED / "data/06_plant_report/simulated_outages.csv"
LIMITS = {"major": {"hours": 48_000, "starts": 2400}}


def said(result):
    return " ".join(result["findings"])


def test_the_file_is_that_of_the_simulation():
    text = runpy.run_path(str(FOLDER / "simulate.py"))["simulate"]()
    assert (FOLDER / "simulated_duty.csv").read_text(encoding="utf-8") == text


def test_the_example_finds_what_is_built_in_and_is_marked(run_notebook):
    result = run_notebook(NAME, None)
    worth = result["results"]["hours_per_start_interval"]
    assert worth["lower"] < 20 < worth["upper"]
    assert "simulated" in result["findings"][0] and "assumed" in result["findings"][0]
    assert "missed for GT4" in said(result)


def test_the_assumed_contract_is_never_applied_to_a_users_file(run_notebook):
    result = run_notebook(
        NAME, (FOLDER / "simulated_duty.csv").read_text().replace("GT", "$<b>"), True
    )
    assert not {"first_due", "guarantee_verdict"} & result["results"].keys()
    assert "No due date is given" in said(result)


def test_the_plant_report_points_here_and_the_starts_agree(run_notebook, capsys):
    plant = run_notebook("06_plant_report", LOG)["results"]
    assert "run 08" in capsys.readouterr().out
    result = run_notebook(
        NAME, LOG, limits=LIMITS, last_inspection={"GT1": "2021-01-01"}, what_if={"starts": 2}
    )
    assert result["results"]["starts"] == sum(row["starts"] for row in plant["indices"])
    assert result["findings"][0].startswith("Next due is GT1's major inspection")
    assert "No date is given for GT2's major inspection, GT3's" in said(result)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("year,attempts,starts\n2024,50,49\n", "98.0% (90% range 90.9% to 99.9%)"),
        ("month,hours,starts\n2024-01,0,0\n2024-02,0,0\n", "had 0 hours and 0 starts"),
        ("month,fired hours\n2024-01,300\n2024-02,20\n", "had 320 hours"),
    ],
)
def test_scant_tables(run_notebook, text, expected):
    assert expected in said(run_notebook(NAME, text))


def test_overdue_and_idle_units(run_notebook):
    text = "unit,month,hours,starts\nA,2024-01,700,9\nB,2024-01,0,0\n"
    options = {"limits": {"hours": 500}, "last_inspection": "2024-01-01", "what_if": {"hours": 0.5}}
    assert "A's inspection (140% used)" in run_notebook(NAME, text, **options)["findings"][0]


def test_every_real_australian_unit(run_notebook, external):
    """These units leave no doubt: any threshold from 1% to 5% of capacity gives the same starts."""
    path = external / "real" / "aemo_gas_units_2017-06.csv"
    for unit, power in pd.read_csv(path, index_col=0).items():
        result = run_notebook(NAME, path, power_column=unit)
        (starts,) = {
            (power > share * power.max()).astype(int).diff().eq(1).sum() for share in (0.01, 0.05)
        }
        assert result["results"]["starts"] == starts
        assert result["results"]["hours"] == pytest.approx(
            (power > 0.05 * power.max()).sum() / 2, abs=1
        )
        assert [row["month"] for row in result["results"]["duty"]] == ["2017-06"]
        assert "Starting reliability is unknown" in said(result)


def test_the_first_date_counts_though_the_records_end_apart(run_notebook):
    text = "unit,year,hours,starts\nA,2022,4800,9\nA,2023,4700,5\nA,2024,4800,7\nB,2022,4800,8\n"
    last = {"A": "2023-01-01", "B": "2022-05-01"}
    result = run_notebook(NAME, text, limits={"hours": 12_000}, last_inspection=last)
    assert result["findings"][0].startswith("Next due is B's inspection, in ")
    assert any("ends before the others" in caution for caution in result["cautions"])


@pytest.mark.parametrize("name", ["duty", "trend"])
def test_the_file_is_parsed_once(run_notebook, monkeypatch, name):
    parsed, grids = [], _read_table.grids
    monkeypatch.setattr(_read_table, "grids", lambda *given: parsed.append(1) or grids(*given))
    run_notebook(NAME, SHIPPED / "data" / "templates" / f"{name}.csv")
    assert len(parsed) == 1


@pytest.mark.parametrize("named", [False, True])
def test_a_summary_before_the_log_is_passed_over(run_notebook, tmp_path, named):
    rows = pd.read_csv(LOG, comment="#")
    with pd.ExcelWriter(tmp_path / "log.xlsx") as book:
        pd.DataFrame({"Unit": ["GT1"], "Failures": [3]}).to_excel(book, index=False)
        rows.to_excel(book, sheet_name="Log", index=False)
    start = next(header for header in rows if "start" in header.lower())
    result = run_notebook(NAME, tmp_path / "log.xlsx", columns={"start": start} if named else None)
    assert result["results"]["starts"] == run_notebook(NAME, LOG)["results"]["starts"]
