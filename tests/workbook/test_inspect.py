"""From a refused export to a report, by the command line."""

import json
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import reliability_kit as rk
from reliability_kit.workbook._cli import main


@pytest.fixture
def exports(tmp_path, monkeypatch):
    """Two files of 30 failures and 30 washes each; one end is a spreadsheet error."""
    monkeypatch.chdir(tmp_path)
    began = pd.date_range("2024-01-02 06:00", periods=120, freq="3D")
    frame = pd.DataFrame({"Blok": ["GT1", "GT1", "Stary", "Stary"] * 30, "Od": began})
    frame["Do"] = pd.Series(began + pd.Timedelta(hours=5), dtype=object)
    frame.loc[70, "Do"] = "#REF!"
    frame = frame.assign(Typ=["awaria: tak", "no"] * 60, Opis="=oil pump tripped")
    frame[:60].to_csv("a.csv", index=False)
    frame[60:].to_csv("b.csv", index=False)


def test_saved_settings_lead_to_a_report(exports, capsys):
    assert main(["inspect", "a.csv", "b.csv", "--save", "s.yaml", "-p", "level", "0.8"]) == 0
    shown = capsys.readouterr().out
    assert "the earlier of two times" in shown and "row 12 of b.csv" in shown
    assert shown.endswith("reliability-kit report a.csv b.csv -f s.yaml\n")
    assert main(["inspect", "a.csv", "--save", "s.yaml"]) == 2
    settings = Path("s.yaml").read_text("utf-8").replace('"no": "?"', '"no": planned')
    settings = settings.replace('tak": "?"', 'tak": forced') + "rename: {Stary: GT2}\n"
    Path("s.yaml").write_text(settings + "causes: {pumps: [pump]}\nbad_rows: skip\n", "utf-8")
    assert main(["report", "*.csv", "-f", "s.yaml", "-p", "unit_column", "Blok"]) == 0
    result = json.loads(Path("reports/06_plant_report.json").read_text("utf-8"))
    found = result["results"]
    assert (found["failures"], found["forced_hours"], found["failures_range"]["level"]) == (
        59,
        295,
        0.8,
    )
    assert {row["unit"] for row in found["indices"]} == {"GT1", "GT2"}
    assert "put down to pumps" in Path("reports/06_plant_report.html").read_text("utf-8")
    assert sum("Set aside as bad: 1 row" in caution for caution in result["cautions"]) == 1
    book = openpyxl.load_workbook("reports/06_plant_report.xlsx")
    cells = [cell for row in book["rows_set_aside"] for cell in row]
    assert {"b.csv", 12, "#REF!", "=oil pump tripped"} <= {cell.value for cell in cells}
    assert not any(cell.data_type in ("f", "e") for cell in cells)


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("outages", "outages"),
        ("lives", "times"),
        ("inspections", "times"),
        ("failure_ages", "times"),
        ("failure_gaps", "times"),
        ("failure_counts", "counts"),
        ("trend", "trend"),
        ("state_counts", "other"),
        ("parameters", "other"),
        ("fmea", "other"),
    ],
)
def test_the_templates_need_no_answer(name, kind):
    reading = rk.inspect_file(Path(__file__).parents[2] / "data" / "templates" / f"{name}.csv")
    assert (reading.kind, reading.problems, reading.settings) == (kind, (), {})
    assert (reading.columns["role"] != "not used").mean() > 0.5


@pytest.mark.parametrize("content", [b"", b"%PDF-1.7", b"a,b\n", b"a,b\nx,y\n", b"start\nsoon\n"])
def test_content_raises_no_error(tmp_path, content):
    (path := tmp_path / "x.csv").write_bytes(content)
    assert rk.inspect_file(path).problems
    assert main(["inspect", str(path)]) == 0
    with pytest.raises(rk.DataError, match="reliability-kit inspect"):
        rk.read_outages(path)


@pytest.mark.parametrize("name", ["outages", "failure_ages"])
def test_the_command_that_is_offered_takes_the_parameters_given(name, capsys):
    path = Path(__file__).parents[2] / "data" / "templates" / f"{name}.csv"
    assert main(["inspect", str(path), "-p", "modified", "2024-06-01"]) == 0
    assert "as it is: reliability-kit run 07 --data" in capsys.readouterr().out
