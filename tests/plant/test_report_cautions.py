"""Where cautions stand in the plant report, by the command."""

import json
import re
from pathlib import Path

import pandas as pd

from reliability_kit._cautions import GRAVE, SLIGHT, Caution, Finding
from reliability_kit.workbook._cli import main
from reliability_kit.workbook._display import findings_html
from reliability_kit.workbook._ledger import Page


def report(file, folder):
    assert main(["report", str(file), "--out", str(folder)]) == 0
    page = folder / "06_plant_report.html"
    return json.loads(page.with_suffix(".json").read_bytes()), page.read_text("utf-8")


def test_a_late_burst_gives_a_report_with_the_silence_beside_the_trend(tmp_path):
    result, page = report(Path(__file__).with_name("cases") / "late_burst.csv", tmp_path)
    beside = dict(zip(result["findings"], result["finding_cautions"], strict=True))
    (trend,) = (text for text in beside if "the last two months" in text)
    assert beside[trend] == result["cautions"] != []
    assert result["results"]["worsening_units"] == []
    top = re.search('id="findings">(.*?)</section>', page, re.DOTALL)[1]
    assert "Silent for suspiciously long: GT4" in top
    assert 'id="cautions"' not in page


def test_a_clean_log_of_forced_outages_raises_no_caution(tmp_path):
    starts = pd.date_range("2022-01-09 03:20", periods=24, freq="1100h")
    rows = pd.DataFrame({"Unit": ["GT1", "GT2"] * 12, "Start": starts, "Hours": range(2, 26)})
    rows.to_csv(tmp_path / "log.csv", index=False)
    result, page = report(tmp_path / "log.csv", tmp_path)
    assert result["cautions"] == []
    assert 'class="caution' not in page
    assert any("no planned outage" in note for note in result["notes"])


def test_cautions_are_placed_by_kind_and_weight_and_stay_text():
    near, far = Caution("<b>", "silence"), Caution("Other.", "size")
    grave, routine = Caution("Grave.", "size", GRAVE), Caution("Routine.", "silence", SLIGHT)
    findings = [Finding("One.", ["silence"]), Finding("Two.", ["silence"]), "Plain."]
    page = Page(findings=dict.fromkeys(findings, False), cautions=[near, far, grave, routine])
    beside = [page.beside(finding) for finding in findings]
    assert (beside, page.grave()) == ([[near], [near], []], [grave])
    html = findings_html(findings, beside, page.grave())
    assert html.count("&lt;b&gt;") == html.count("Caution 1 applies here too") == 1
