import base64
import hashlib
import io
import json
import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import nbformat
import openpyxl
import pytest

from reliability_kit.workbook._locate import SHIPPED, find_notebook
from reliability_kit.workbook.runner import _run
from reliability_kit.workbook.runner._kernel import execute
from reliability_kit.workbook.runner._run import write_whole
from reliability_kit.workbook.runner._spreadsheet import Sheet, spreadsheet

HOSTILE = "=1+1 <script>alert(1)</script> cost $5_$"


def strict_json(path):
    return json.loads(Path(path).read_bytes(), parse_constant=pytest.fail)


def snapshot(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_a_run_on_the_papers_data(toy, command, monkeypatch, tmp_path):
    rival = tmp_path / "jupyter" / "kernels" / "python3"
    rival.mkdir(parents=True)
    (rival / "kernel.json").write_text('{"argv": ["no-such-python"], "display_name": "rival"}')
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))

    assert command("run", toy) == (0, "")

    names = {"index.html", "toy.html", "toy.ipynb", "toy.json", "toy.xlsx"}
    assert set(snapshot("reports")) == names
    result = strict_json("reports/toy.json")
    assert result["format"] == 1
    assert result["results"]["total"] == 6
    assert result["results"]["limit"] is None
    assert any("results.limit" in line and "infinity" in line for line in result["warnings"])
    assert result["inputs"][0]["sha256"] == hashlib.sha256(b"1 2 3").hexdigest()
    assert [c["verdict"] for c in result["claims"]] == ["reproduced", "differs", "unverifiable"]
    html = Path("reports/toy.html").read_text(encoding="utf-8")
    order = [
        "The total of plain is 6.",
        "Contents",
        "<details",
        "Against the paper</h2>",
        "SHA-256",
    ]
    assert [html.index(part) for part in order] == sorted(html.index(part) for part in order)
    assert "From $5 to $10" in html
    assert "<math" in html
    assert openpyxl.load_workbook("reports/toy.xlsx")["values"].max_row == 2 + 3
    nbformat.validate(nbformat.read("reports/toy.ipynb", as_version=4))


def test_a_users_own_paper_cell_runs_though_the_report_drops_it(toy, command):
    notebook = nbformat.read(toy, as_version=4)
    notebook.cells[-2].source += "needed_later = 7"
    notebook.cells[-1].source = "study.record(later=needed_later)\nstudy.finish()"
    nbformat.write(notebook, toy)
    assert command("run", toy, "-p", "factor", 2) == (0, "")
    assert strict_json("reports/toy.json")["results"]["later"] == 7


def test_the_kits_own_paper_cells_are_skipped_on_other_data():
    data = SHIPPED / "data/templates/failure_ages.csv"
    notebook, _ = execute(SHIPPED / "notebooks/01_petrobras_nhpp.ipynb", {"data": str(data)})
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    ran = {("paper" in cell.metadata.tags, cell.execution_count is not None) for cell in code}
    assert ran == {(True, False), (False, True)}


def test_a_run_on_a_users_file_has_no_claims_and_keeps_text_as_text(toy, command):
    Path("mine {1}.txt").write_text("10 20")
    for module in ("random", "pandas"):
        Path(f"{module}.py").write_text("raise SystemExit('a stray file was imported')")
    Path("settings.yaml").write_text("factor: 1e-1\nlabel: overridden")
    call = ["--data", "mine {1}.txt", "-f", "settings.yaml", "-p", "label", HOSTILE]

    assert command("run", toy, *call, "--out", "out") == (0, "")

    result = strict_json("out/toy.json")
    assert result["results"]["total"] == pytest.approx(3)
    assert result["claims"] == []
    for page in ("out/toy.html", "out/index.html"):
        html = Path(page).read_text(encoding="utf-8")
        assert "<script" not in html
        assert "&lt;script&gt;alert(1)&lt;/script&gt; cost $5_$" in html
        assert "Against the paper" not in html
    book = openpyxl.load_workbook("out/toy.xlsx")
    assert book["values"]["A3"].value == HOSTILE
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-p", "facter", "2"], "no parameter 'facter'. Did you mean 'factor'?"),
        (["-p", "factor", "two"], "factor must be a number"),
        (["--data", "absent.csv"], "absent.csv does not exist"),
        (["--data", "~$absent.xlsx"], "absent.xlsx does not exist"),
        (["--data", ""], "data is empty"),
        (["-p", "data", "."], "is a folder"),
        (["-f", "absent.yaml"], "absent.yaml does not exist"),
        (["-p", "factor"], "expected 2 arguments"),
        (["77"], "no notebook '77'"),
    ],
)
def test_a_wrong_call_exits_2_with_one_line(toy, command, arguments, message):
    status, errors = command("run", toy, *arguments)
    assert status == 2
    assert message in errors
    assert errors.count("\n") == 1
    assert not Path("reports").exists()


def test_a_report_never_overwrites_its_own_input(toy, command):
    assert "would overwrite" in command("run", toy, "--out", toy.parent)[1]


def test_wrong_data_exits_2_and_leaves_the_earlier_report(toy, command):
    write_whole({Path("reports/toy.html"): b"earlier"})
    Path("bad.txt").write_text("1 two")
    status, errors = command("run", toy, "--data", "bad.txt")
    assert status == 2
    assert errors == "toy: Not a number: could not convert string to float: 'two'\n"
    assert snapshot("reports") == {"toy.html": b"earlier"}


def test_one_failure_does_not_stop_the_others(toy, command):
    broken = toy.with_name("broken.ipynb")
    broken.write_text(toy.read_text().replace("crash: bool = False", "crash: bool = True"))
    status, errors = command("run", broken, toy)
    assert status == 1
    assert "KeyError" in errors
    assert "Traceback" not in errors
    assert not list(Path("reports").glob("broken*"))
    assert "broken did not finish" in Path("reports/index.html").read_text(encoding="utf-8")
    assert strict_json("reports/toy.json")["results"]["total"] == 6


def test_a_study_that_never_finishes_gives_no_empty_report(toy, command, monkeypatch):
    monkeypatch.setattr(_run, "execute", lambda path, *_, **__: (nbformat.read(path, 4), None))
    status, errors = command("run", toy)
    assert status == 1
    assert "study.finish()" in errors
    assert not Path("reports").exists()


def test_no_file_is_replaced_unless_all_can_be(tmp_path):
    (tmp_path / "a.html").write_bytes(b"earlier")
    (tmp_path / "a.xlsx").mkdir()
    with pytest.raises(OSError, match=r"a\.xlsx"):
        write_whole({tmp_path / "a.html": b"new", tmp_path / "a.xlsx": b"new"})
    assert (tmp_path / "a.html").read_bytes() == b"earlier"


def test_plain_papermill_refuses_a_misspelt_parameter(toy):
    call = [sys.executable, "-m", "papermill", "toy.ipynb", "out.ipynb", "-p", "facter", "2"]
    done = subprocess.run(call, cwd=toy.parent, capture_output=True, text=True)
    assert done.returncode != 0
    assert "Did you mean 'factor'?" in done.stderr


def test_nbval_fails_when_a_result_changes(toy):
    """The change is in a row that the table does not show, and too small for the finding."""
    numbers = toy.parents[1] / "data" / "toy" / "numbers.txt"
    numbers.write_text("1 2 3 0.00001")
    runpy.run_path(str(SHIPPED / "tools" / "baseline.py"))["refresh"](toy)
    call = [sys.executable, "-m", "pytest", "-q", "--nbval", "--nbval-current-env", str(toy)]
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTEST_")}

    def nbval():
        return subprocess.run(call, capture_output=True, text=True, env=environment)

    assert nbval().returncode == 0
    numbers.write_text("1 2 3.000001 0.000009")
    changed = nbval()
    assert changed.returncode == 1
    assert "Cell outputs differ" in changed.stdout


def test_a_number_means_the_working_copy_of_the_kits_notebook(toy, monkeypatch):
    for name in ("06_draft", "06_plant_report", "07_mine"):
        toy.with_stem(name).touch()
    monkeypatch.chdir(toy.parents[1])
    assert find_notebook("6") == toy.with_stem("06_plant_report")
    assert find_notebook("07") == toy.with_stem("07_mine")


def test_init_copies_the_workbook_and_keeps_changes(command, tmp_path):
    assert command("init", tmp_path / "mine") == (0, "")
    copies = sorted(path.name for path in (tmp_path / "mine" / "notebooks").iterdir())
    assert copies == sorted(path.name for path in SHIPPED.glob("notebooks/*.ipynb"))
    edited = tmp_path / "mine" / "notebooks" / copies[0]
    edited.write_text("my work")
    assert command("init", tmp_path / "mine") == (0, "")
    assert edited.read_text() == "my work"
    assert "study.save()" in (tmp_path / "mine" / "README.md").read_text(encoding="utf-8")


def test_a_users_svg_and_pasted_pictures_reach_the_report(toy, command):
    notebook = nbformat.read(toy, as_version=4)
    drawing = "<svg><text>mine</text></svg>"
    pasted = nbformat.v4.new_markdown_cell("![A pump](attachment:pump.png)")
    pasted["attachments"] = {"pump.png": {"image/png": "AAAA"}}
    notebook.cells += [
        nbformat.v4.new_code_cell(f"from IPython.display import SVG\nSVG({drawing!r})"),
        pasted,
    ]
    nbformat.write(notebook, toy)
    assert command("run", toy) == (0, "")
    html = Path("reports/toy.html").read_text(encoding="utf-8")
    (encoded,) = re.findall(r'<img src="data:image/svg\+xml;base64,(.*?)"', html)
    assert base64.b64decode(encoded) == (
        b'<svg xmlns="http://www.w3.org/2000/svg"><text>mine</text></svg>'
    )
    assert '<img src="data:image/png;base64,AAAA" alt="A pump"' in html


def test_text_too_long_for_a_spreadsheet_cell_says_that_it_was_cut():
    rows = [{"a": "x" * 32_767}, {"a": "x" * 32_768}]
    sheet = openpyxl.load_workbook(io.BytesIO(spreadsheet([Sheet("s", "", {"a": "A"}, rows)])))["s"]
    assert sheet["A3"].value == rows[0]["a"]
    assert len(sheet["A4"].value) == 32_767
    assert "cut here" in sheet["A4"].value
