"""Every example in the README and the manual runs, in a working copy made by `init`."""

import json
import math
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest

import reliability_kit as rk
from reliability_kit.workbook._cli import main
from reliability_kit.workbook._locate import SHIPPED, copy_workbook

PAGES = [SHIPPED / "README.md", *sorted(SHIPPED.glob("docs/**/*.md"))]
# These set up an environment; .ci/run and the test of the wheel cover make and pip.
SET_UP = {"make", "pip", "conda"}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def pages_with(language):
    chosen = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", chosen, ids=lambda page: page.stem)


@pytest.fixture
def working_copy(tmp_path, monkeypatch):
    copy_workbook(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    yield
    plt.close("all")


@pages_with("python")
def test_python_examples_run(page, working_copy):
    names = {}
    for block in blocks(page, "python"):
        exec(block, names)
    assert "rk" in names


@pages_with("sh")
def test_commands_run(page, working_copy):
    lines = [
        line for block in blocks(page, "sh") for line in block.replace("\\\n", "").splitlines()
    ]
    for program, *arguments in filter(None, (shlex.split(line, comments=True) for line in lines)):
        if arguments[:1] == ["batch"]:
            Path(arguments[1]).write_text(blocks(page, "yaml")[0], encoding="utf-8")
        if "exports/*.csv" in arguments:
            Path("exports").mkdir(exist_ok=True)
            shutil.copy("data/06_plant_report/simulated_outages.csv", "exports")
        elif arguments[:1] == ["report"] and "-f" in arguments:
            Path(arguments[-1]).write_text(blocks(page, "yaml")[0], encoding="utf-8")
        if program == "reliability-kit":
            assert main(arguments) == 0
        elif program == "papermill":
            done = subprocess.run(
                [sys.executable, "-m", program, *arguments], capture_output=True, text=True
            )
            assert done.returncode == 0, done.stderr
        else:
            assert program in SET_UP
            if program == "make":
                assert f"\n{arguments[0]}:" in (SHIPPED / "Makefile").read_text()


def test_the_manual_shows_what_inspect_prints(working_copy, capsys):
    page = SHIPPED / "docs" / "inputs.md"
    main(shlex.split(blocks(page, "sh")[0])[1:])
    assert capsys.readouterr().out == blocks(page, "text")[0]


def test_the_manuals_new_study_runs_on_its_own_data_and_on_others(tmp_path):
    page = SHIPPED / "docs" / "architecture.md"
    cells, narration = blocks(page, "py")
    package, data = tmp_path / "reliability_kit", tmp_path / "data" / "09_shape"
    shutil.copytree(SHIPPED / "reliability_kit", package)
    (package / "narration" / "_shape.py").write_text(narration, encoding="utf-8")
    with (package / "narration" / "__init__.pyi").open("a") as names:
        names.write("from ._shape import ShapeReport as ShapeReport\n")
    data.mkdir(parents=True)
    shutil.copy(SHIPPED / "data/01_petrobras_nhpp/nist_example.csv", data / "failures.csv")
    (data / "claims.csv").write_text(blocks(page, "csv")[0], encoding="utf-8")
    notebook = nbformat.v4.new_notebook()
    for cell in cells.split("# %%")[1:]:
        tag, _, source = map(str.strip, cell.partition("\n"))
        notebook.cells.append(
            nbformat.v4.new_markdown_cell(source.removeprefix("# "))
            if tag == "markdown"
            else nbformat.v4.new_code_cell(source, metadata={"tags": tag.split()})
        )
    (tmp_path / "notebooks").mkdir()
    nbformat.write(notebook, tmp_path / "notebooks" / "09_shape.ipynb")

    def run(*options):
        program = "from reliability_kit.workbook._cli import main; raise SystemExit(main())"
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        command = [sys.executable, "-c", program, "run", "09", *options]
        subprocess.run(command, cwd=tmp_path, env=environment, check=True)
        return json.loads((tmp_path / "reports" / "09_shape.json").read_bytes())

    assert [claim["verdict"] for claim in run()["claims"]] == ["reproduced"]
    (tmp_path / "mine.csv").write_text("age,event\n10,failure\n100,failure\n1000,end\n")
    # By the page's equation: (2 - 1) / (ln 100 + ln 10).
    assert run("--data", "mine.csv")["results"]["beta"] == pytest.approx(1 / math.log(1000))


def test_the_api_page_has_every_public_name_and_no_signature_in_a_table():
    page = (SHIPPED / "docs" / "api.md").read_text(encoding="utf-8")
    in_the_opening = {"DataError", "Interval", "plots"}
    headings = set(re.findall(r"^### (\w+)$", page, re.M))
    assert {*rk.__all__, "Study"} - headings == in_the_opening
    assert re.findall(r"^\|.*`\w+\(.*", page, re.M) == []


def test_links_lead_somewhere():
    pages = [*PAGES, *SHIPPED.glob("data/*/README.md"), SHIPPED / "benchmarks" / "README.md"]
    broken = []
    for page in pages:
        for target, anchor in re.findall(
            r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")
        ):
            path = page.parent / target if target else page
            if not path.exists() or (anchor and anchor not in anchors(path)):
                broken.append((page.name, target, anchor))
    assert broken == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_reference_pages_are_current():
    for name, write in runpy.run_path(str(SHIPPED / "tools" / "reference.py"))["PAGES"].items():
        assert (SHIPPED / "docs" / name).read_text(encoding="utf-8") == write(), "run make baseline"
