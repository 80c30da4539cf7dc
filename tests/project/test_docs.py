"""Every example in the README and the manual runs, in a working copy made by `init`."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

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
