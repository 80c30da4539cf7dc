"""A small study of its own, so that the runner is tested apart from the papers."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from reliability_kit.workbook._cli import main
from reliability_kit.workbook.runner import _progress

PARAMETERS = """\
data: str = None  # a file of numbers
factor: float = None  # multiplies the total
label: str = "plain"  # shown everywhere
pause: float = 0.0  # seconds to wait
crash: bool = False  # raise an error that is not the input's fault
"""
OPENING = """\
import os
import time
from pathlib import Path

import pandas as pd

import reliability_kit as rk
from reliability_kit.workbook import Study

study = Study("toy", globals(), files={"data": "numbers.txt"}, paper_unless=["factor"])
"""
WORK = """\
if pause:
    Path(f"kernel-{os.getpid()}.pid").touch()
    time.sleep(pause)
if crash:
    raise KeyError("no such thing")
try:
    values = [float(word) for word in study.path().read_text().split()]
except ValueError as error:
    raise rk.DataError(f"Not a number: {error}") from None
total = sum(values) * (factor or 1)
study.finding(f"The total of {label} is {total:g}.")
study.record(total=total, limit=float("inf"))
study.table("values", pd.DataFrame({label: label, "value": values}), label, rows=2)
"""
PAPER = """\
if study.is_paper:
    study.claim("total", total)
    study.claim("mean", total / len(values))
    study.claims()
"""
CLAIMS = """\
id,where,quantity,printed,unit,cause,missing
total,Table 1,Total,6.0,h,,
mean,Table 1,Mean,2.5,h,The paper divides by the wrong count.,
mode,Table 2,Mode,1,h,,The raw data.
"""


@pytest.fixture
def toy(tmp_path, monkeypatch):
    """The path of the toy notebook, in a working copy; the current folder is another one."""
    cells = [
        new_markdown_cell("# A toy\n\nFrom $5 to $10, and $\\lambda t^\\beta$.\n\n## Sums"),
        new_code_cell(PARAMETERS, metadata={"tags": ["parameters"]}),
        new_code_cell(OPENING),
        new_code_cell("study.findings()", metadata={"tags": ["findings"]}),
        new_code_cell(WORK),
        new_markdown_cell("## Against the paper", metadata={"tags": ["paper"]}),
        new_code_cell(PAPER, metadata={"tags": ["paper"]}),
        new_code_cell("study.finish()"),
    ]
    kernel = {"kernelspec": {"name": "python3", "language": "python", "display_name": "Python"}}
    notebook = tmp_path / "copy" / "notebooks" / "toy.ipynb"
    folder = tmp_path / "copy" / "data" / "toy"
    for made in (notebook.parent, folder, tmp_path / "elsewhere"):
        made.mkdir(parents=True)
    nbformat.write(new_notebook(cells=cells, metadata=kernel), notebook)
    (folder / "numbers.txt").write_text("1 2 3")
    (folder / "claims.csv").write_text(CLAIMS)
    monkeypatch.chdir(tmp_path / "elsewhere")
    return notebook


@pytest.fixture
def command(capsys, monkeypatch):
    """Call the command line; return its exit status and what it wrote to standard error."""
    monkeypatch.setattr(_progress, "_QUIET_LOG", float("inf"))  # however slow the machine

    def call(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, capsys.readouterr().err

    return call
