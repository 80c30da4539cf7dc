"""What the runner makes on a spare core equals what a fresh kernel and the runner make in turn."""

import io
import json
import pickle
import threading
from contextlib import closing

import openpyxl
import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text
from nbformat.v4 import new_notebook

from reliability_kit.plots import _pictures
from reliability_kit.workbook import _result_file
from reliability_kit.workbook._ahead import TABLE, hand_ahead
from reliability_kit.workbook._locate import SHIPPED, shipped_notebook
from reliability_kit.workbook._protocol import AHEAD_VARIABLE
from reliability_kit.workbook.runner import _ahead
from reliability_kit.workbook.runner._job import make_job
from reliability_kit.workbook.runner._process import Kernels
from reliability_kit.workbook.runner._run import produce
from reliability_kit.workbook.runner._spreadsheet import Sheet, spreadsheet

PLANT = shipped_notebook("06_plant_report")
SAMPLE = SHIPPED / "data/06_plant_report/simulated_outages.csv"


def pages(content):
    return [(page.title, list(page.values)) for page in openpyxl.load_workbook(io.BytesIO(content))]


def made(job, *how):
    outcome, files = produce(job, threading.Event(), lambda *_: None, *how)
    assert outcome.ok, outcome.message
    outputs = [cell.get("outputs") for cell in json.loads(files[".ipynb"])["cells"]]
    return json.loads(files[".json"]) | {"created": ""}, outputs, pages(files[".xlsx"])


def test_a_report_is_the_same_with_a_spare_core(tmp_path, monkeypatch):
    # No font has a letter of the private use area, so figures that name GT2 stay in the kernel.
    log = tmp_path / "log.csv"
    log.write_text(SAMPLE.read_text("utf-8").replace("GT2", "GT2\ue000"), "utf-8")
    job, drawn, draw = make_job(PLANT, {"data": str(log)}, tmp_path), [], _pictures.png_of_packed
    monkeypatch.setattr(_pictures, "png_of_packed", lambda *work: drawn.append(work) or draw(*work))
    monkeypatch.setattr(_ahead, "spreadsheet", None)  # it must not begin again
    fresh = made(job)
    with closing(Kernels()) as kernels:
        assert made(job, kernels, True) == fresh
    texts = "".join(text.get_text() for figure, _ in drawn for text in figure.findobj(Text))
    assert texts and "\ue000" not in texts


def test_a_table_that_is_replaced_is_written_anew(tmp_path, monkeypatch):
    monkeypatch.setenv(AHEAD_VARIABLE, str(tmp_path))
    for value in (1, 2):
        place = hand_ahead(TABLE, ("t", "T", {"a": "A"}, pd.DataFrame({"a": [value]})))
    results = {"t": place}
    with _ahead.Ahead(tmp_path) as ahead:
        ahead.complete(new_notebook(), results)
        sheets = [
            Sheet(name, "T", {"a": "A"}, results["t"]) for name in ("findings", "numbers", "t")
        ]
        found = pages(ahead.spreadsheet(sheets)())
    assert found[2:] == [("t", [("T",), ("A",), (2,)])]


def test_work_that_cannot_be_handed_over_stays(tmp_path, monkeypatch):
    monkeypatch.setenv(AHEAD_VARIABLE, str(tmp_path))
    assert not hand_ahead(TABLE, lambda: None)
    assert hand_ahead(TABLE, "first")
    assert pickle.loads((tmp_path / "0.table").read_bytes()) == "first"


@pytest.mark.parametrize(
    ("cells", "whole"),
    [
        *(([1, 2], True), ([0.5, 2], True), (["a", ""], True), ([True, False], True)),
        (pd.to_datetime(["2024-01-01", "2024-02-01"]), True),
        (pd.to_datetime(["2024-01-01", None]), False),
        *(([1, None], False), ([1, float("inf")], False), (["a", None], False)),
        *((["a", float("inf")], False), ([[1], [None]], False)),
    ],
)
def test_only_a_table_without_nulls_is_left_to_the_runner(cells, whole):
    frame = pd.DataFrame({"a": cells})
    assert _result_file.has_no_nulls(frame) == whole == (not _result_file.strict({"t": frame})[1])


@pytest.mark.parametrize("text", ["<r><t>x</t></r>", "<r>a & b</r>", "=1+1", " a\nb "])
def test_text_stays_text_in_the_spreadsheet(text):
    written = spreadsheet([Sheet("s", text, {"a": text}, [{"a": text}])])
    assert pages(written) == [("s", [(text,)] * 3)]


def test_a_figure_under_a_users_settings_stays_in_the_kernel(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert _pictures.draws_quietly(Figure())
    (tmp_path / "matplotlibrc").write_text("font.family: No Such Font")
    assert not _pictures.draws_quietly(Figure())
