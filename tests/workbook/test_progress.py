import sys
from pathlib import Path

import pytest

from reliability_kit.workbook.runner import _progress
from reliability_kit.workbook.runner._job import Job
from reliability_kit.workbook.runner._kernel import execute

JOB = Job("plant", Path("plant.ipynb"), {}, Path(), "")


@pytest.fixture
def follow(monkeypatch, capsys):
    """Play (second, section) steps on a clock of the test's own; return standard error."""

    def play(steps, sections=True):
        clock = [0]
        monkeypatch.setattr(_progress, "monotonic", lambda: clock[0])
        progress = _progress.Progress([JOB], sections)
        for clock[0], section in steps:
            progress.reach(JOB, 0.5, section)
            progress.show()
        progress.close()
        out, errors = capsys.readouterr()
        assert out == ""
        return errors

    return play


def test_a_log_gets_a_line_a_section_once_the_run_is_long(follow):
    steps = [(1, "Reading"), (16, "Trends"), (30, "Trends"), (80, "Trends"), (81, "Forecast")]
    assert follow(steps).splitlines() == [
        "[00:16] plant: Trends",
        "[01:20] plant: Trends (still running)",
        "[01:21] plant: Forecast",
    ]
    assert follow(steps[:1]) == follow(steps, sections=False) == ""


def test_a_terminal_gets_one_line_that_is_rewritten(follow, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert follow([(1, "Reading")]) == ""
    written = follow([(5, "Trends"), (9, "Forecast")])
    assert "00:09 | Forecast" in written
    assert "\n" not in written


def test_the_kernel_names_the_heading_above_each_cell(toy):
    heard = []
    execute(toy, {}, on_cell=lambda share, section: heard.append(section))
    assert list(dict.fromkeys(heard)) == ["Sums", "Against the paper"]
