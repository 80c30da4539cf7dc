import json
import os
import re
import signal
import subprocess
import sys
import threading
import time
import unicodedata
from pathlib import Path
from urllib.parse import unquote

import openpyxl
import psutil
import pytest

from reliability_kit import DataError
from reliability_kit.workbook._locate import SHIPPED
from reliability_kit.workbook.runner._job import Outcome
from reliability_kit.workbook.runner._plan import folder_name, read_plan
from reliability_kit.workbook.runner._pool import _cluster
from reliability_kit.workbook.runner._run import write_whole
from reliability_kit.workbook.runner._summary import write_summary


@pytest.fixture
def plan(toy):
    """Write a plan for the toy notebook, in another folder than the current one."""

    def write(text):
        path = toy.parents[1] / "plan.yaml"
        path.write_text(f"notebook: notebooks/toy.ipynb\n{text}", encoding="utf-8")
        return path

    return write


def summary(folder):
    _, header, *rows = openpyxl.load_workbook(Path(folder, "summary.xlsx"))["summary"].values
    return {row[0]: dict(zip(header, row, strict=True)) for row in rows}


def cells(html):
    found = re.findall(r'<td class="number"[^>]*>(.*?)</td>', html)
    return [re.sub("</?span>", "", cell) for cell in found]


def compared(jobs, results):
    """Write each job's results as if it had run, and return the batch's page."""
    for job, own in zip(jobs, results, strict=True):
        result = {"format": 1, "title": "T", "findings": [], "cautions": [], "tables": {}}
        write_whole({job.output(".json"): json.dumps(result | {"results": own}).encode()})
    page = write_summary(Path("out"), "Batch", [Outcome(job, "done") for job in jobs])
    return page.read_text(encoding="utf-8")


def kernels():
    return [int(path.stem.partition("-")[2]) for path in Path().glob("kernel-*.pid")]


def test_files_and_grids_multiply(plan, toy):
    for name in ("a.txt", "b.txt", "~$a.txt"):
        (toy.parents[1] / name).write_text("1")
    text = "parameters: {label: 007}\neach_file: '*.txt'\ngrid: {factor: [1, 1e1]}"
    jobs = read_plan(plan(text), Path("out"))
    names = ["a, factor 1", "a, factor 1e1", "b, factor 1", "b, factor 1e1"]
    assert [job.name for job in jobs] == names
    data = str(toy.parents[1] / "b.txt")
    assert jobs[-1].parameters == {"label": "007", "data": data, "factor": 10.0}


def test_each_file_takes_names_with_brackets_and_the_home_folder(plan, toy, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(toy.parents[1]))
    for name in ("log[1].txt", "log1.txt", "a.dat"):
        (toy.parents[1] / name).write_text("1")
    text = "each_file: ['log[1].txt', '~/*.dat']\nruns: [{}, {name: one, data: log1.txt}]"
    assert [job.name for job in read_plan(plan(text), Path("out"))] == ["log[1]", "a", "one"]


def test_each_unit_makes_a_run_for_every_unit_of_a_log(tmp_path):
    path = tmp_path / "plan.yaml"
    path.write_text(f"data: '{SHIPPED / 'tests/samples/outages_gads.csv'}'\neach_unit: yes")
    jobs = read_plan(path, Path("out"))
    assert [job.parameters["units"] for job in jobs] == [["GT1"], ["GT2"]]
    assert {job.notebook.stem for job in jobs} == {"06_plant_report"}


def test_any_name_gives_a_folder_of_its_own_inside_the_output():
    names = [
        "<script>",
        "=1+1",
        "cost $5_$",
        "../x",
        "x",
        "..",
        "",
        "CON",
        "a/b",
        "a b",
        "水" * 300,
    ]
    folders = [folder_name(name) for name in names]
    assert len(set(folders)) == len(names)
    for folder in folders:
        assert Path("out", folder).resolve().parent == Path("out").resolve()
        assert folder.replace("-", "").replace("_", "").isalnum()
        assert len(folder.encode()) < 130
        assert len(folder) < 80
    assert "CON" not in folders


@pytest.mark.parametrize("name", ["Łódź", "横浜", "Белгород", "दिल्ली", "Tomé", "GT_1-a"])
def test_a_folder_keeps_its_script(name):
    assert folder_name(name) == folder_name(unicodedata.normalize("NFD", name)) == name


def test_plain_names_keep_the_folders_of_earlier_releases():
    assert folder_name("a b") == "a-b-c8687a"
    assert folder_name("COM¹").startswith("COM-")


def test_names_that_a_file_system_would_confuse_get_folders_and_links_of_their_own(plan):
    names = ["Straße", "STRASSE", "Tomé", "Tome\u0301", "São Tomé", "a b", "a-b-c8687a"]
    runs = json.dumps([{"name": name} for name in names], ensure_ascii=False)
    jobs = read_plan(plan(f"runs: {runs}"), Path("out"))
    folders = [job.folder.name for job in jobs]
    assert len({unicodedata.normalize("NFD", name).casefold() for name in folders}) == len(names)
    assert folders[4].startswith("São-Tomé-")
    links = re.findall(r'href="(.*?)/toy.html"', compared(jobs, [{"total": 1}] * len(jobs)))
    assert list(map(unquote, links)) == folders


def test_plants_are_compared_by_rates_and_unlike_logs_are_named(plan, toy):
    for name in ("north.csv", "south.csv"):
        (toy.parents[1] / name).write_text("1")
    jobs = read_plan(plan("runs: [{notebook: 06, each_file: '*.csv'}]"), Path("out"))
    north = {"failures": 500, "efor": 0.0123, "failures_a_unit_year": 2.5}
    south = {"failures": 40, "efor": 0.0456, "failures_a_unit_year": 8.0}
    html = compared(
        jobs, [north | {"has_planned_outages": True}, south | {"has_planned_outages": False}]
    )
    assert cells(html) == ["1.23%", "2.5", "4.56%", "8"]
    assert "south has no planned or maintenance outages" in html
    assert summary("out")["north"]["failures"] == 500


def test_runs_on_one_log_are_compared_by_what_their_settings_change(plan):
    jobs = read_plan(plan("runs: [{notebook: 06, grid: {repair_cost: [1, 2]}}]"), Path("out"))
    results = [{"efor": 0.01, "expected_cost": cost} for cost in (100.0, 200.0)]
    assert cells(compared(jobs, results)) == ["100", "200"]


def test_the_plant_report_records_its_rates(plan, toy, command):
    (toy.parents[1] / "log.csv").write_text(
        "unit,start,hours\nA,2023-02-01,87.6\nB,2023-03-01,43.8\nB,2023-09-01,43.8"
    )
    run = "{notebook: 06, data: log.csv, parameters: {start: 2023-01-01, end: 2024-01-01}}"
    assert command("batch", plan(f"runs: [{run}]"), "--out", "out") == (0, "")
    shown = cells(Path("out/index.html").read_text(encoding="utf-8"))
    assert shown[:7] == ["2023-01-01 to 2023-12-31", "2", "99.0%", "1.00%", "1.00%", "1.5", "87.6"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format: 2", "format 1, not 2"),
        ("gird: {factor: [1]}", "Did you mean 'grid'"),
        ("grid: {factor: 1}", "needs a list"),
        ("each_file: '*.nothing'", "no file matches"),
        ("each_unit: true", "parameter `units`"),
        ("time_limit: -1", "time_limit must be above 0"),
        ("runs: [{name: a}, {name: A}]", "run 2: two runs are named"),
        ("each_file: []", "each_file is empty"),
        ("data: ''", "`data` is empty"),
        ("parameters: {~: 1}", "no parameter '~'"),
        ("parameters: {facter: 1}\nruns: [{name: a}, {name: b}]", "runs 1 and 2: toy has no"),
        ("runs: [{}, {notebook: 06, grid: {level: [0.8, 90]}}]", "run 2: level .* write 0.9"),
        ("runs: []", "must be a list"),
    ],
)
def test_a_wrong_plan_names_its_fault(plan, text, message):
    with pytest.raises(DataError, match=message):
        read_plan(plan(text), Path("out"))


def test_the_whole_plan_is_checked_before_any_run(plan, command):
    text = "runs:\n- name: fine\n- parameters: {facter: 1}\n- data: absent.txt"
    status, errors = command("batch", plan(text))
    assert status == 2
    assert "run 2" in errors
    assert "run 3" in errors
    assert not Path("reports").exists()


def test_failures_time_limits_and_reruns(plan, toy, command):
    numbers = toy.parents[1] / "mine.txt"
    numbers.write_text("5 5")
    good = "runs:\n- {name: own, parameters: {factor: 2}}\n- {name: '=1+1', data: mine.txt}\n"
    bad = "- {name: crash, parameters: {crash: yes}}\n"
    bad += "- {name: slow, parameters: {pause: 600}, time_limit: 1}"

    status, errors = command("batch", plan(good + bad), "--jobs", 2, "--out", "out")

    assert status == 1
    assert "time limit of 1 s" in errors
    rows = summary("out")
    assert [row["Status"] for row in rows.values()] == ["done", "done", "failed", "failed"]
    assert (rows["own"]["total"], rows["=1+1"]["total"]) == (12, 10)
    assert 'href="own/toy.html"' in Path("out/index.html").read_text(encoding="utf-8")

    numbers.write_text("5 6")
    assert command("batch", plan(good), "--jobs", 1, "--out", "out") == (0, "")
    rows = summary("out")
    assert (rows["own"]["Status"], rows["own"]["total"]) == ("unchanged", 12)
    assert (rows["=1+1"]["Status"], rows["=1+1"]["total"]) == ("done", 11)


def test_an_edited_notebook_is_run_again(plan, toy):
    (before,) = read_plan(plan(""), Path("out"))
    toy.write_text(toy.read_text().replace("A toy", "Another toy"))
    (after,) = read_plan(plan(""), Path("out"))
    assert before.fingerprint != after.fingerprint


def test_a_renamed_notebook_is_run_again_when_its_studys_data_change(plan, toy):
    toy.rename(toy.with_stem("mine"))
    path = plan("runs: [{notebook: notebooks/mine.ipynb}]")
    (before,) = read_plan(path, Path("out"))
    (toy.parents[1] / "data" / "toy" / "numbers.txt").write_text("4 5")
    (after,) = read_plan(path, Path("out"))
    assert before.fingerprint != after.fingerprint


def test_the_summary_compares_what_differs_in_readable_digits(plan):
    jobs = read_plan(plan("grid: {factor: [2, 3]}"), Path("out"))
    for job, availability, worst in zip(jobs, (0.96885, 0.99822), ([], ["=1+1"]), strict=True):
        bounds = {"lower": 0.9, "upper": availability, "level": 0.8, "method": "exact"}
        results = {"same": 7, "availability": availability, "availability_range": bounds}
        result = {"format": 1, "title": "Toy", "findings": ["<b>"], "cautions": [], "tables": {}}
        content = json.dumps(result | {"results": results | {"worst": worst}})
        write_whole({job.output(".json"): content.encode()})

    page = write_summary(Path("out"), "Batch", [Outcome(job, "done") for job in jobs])

    html = page.read_text(encoding="utf-8")
    assert cells(html) == [
        *("96.9%", "90.0% to 96.9%", "none"),
        *("99.82%", "90.0% to 99.82%", "=1+1"),
    ]
    assert "two-sided, at 80%" in html
    assert "<li>&lt;b&gt;</li>" in html
    row = summary("out")["factor 3"]
    assert (row["same"], row["availability_range.upper"], row["worst"]) == (7, 0.99822, "=1+1")


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_an_interrupt_keeps_what_finished_and_leaves_no_kernel(plan):
    text = "runs:\n- name: quick\n- {name: slow, parameters: {pause: 600}}\n- name: later"
    program = Path(sys.executable).with_name("reliability-kit")
    with subprocess.Popen(
        [program, "batch", plan(text), "--jobs", "1", "--out", "out"],
        stderr=subprocess.PIPE,
        text=True,
        # A shell starts its background jobs with this signal ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as batch:
        while not kernels() and batch.poll() is None:
            time.sleep(0.1)
        batch.send_signal(signal.SIGINT)
        _, errors = batch.communicate(timeout=120)
    assert (batch.returncode, errors) == (
        130,
        "Interrupted. Finished and earlier reports are whole.\n",
    )
    assert [row["Status"] for row in summary("out").values()] == [
        "done",
        "interrupted",
        "interrupted",
    ]
    assert sorted(path.name for path in Path("out").iterdir()) == [
        "index.html",
        "quick",
        "summary.xlsx",
    ]
    assert not any(map(psutil.pid_exists, kernels()))


def test_a_dask_cluster_gives_the_same_results(plan, command):
    distributed = pytest.importorskip("distributed")
    path = plan("grid: {factor: [2, 3]}")
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        status, _ = command("batch", path, "--scheduler", cluster.scheduler_address, "--out", "out")
        # An interrupt may come while the client still connects.
        stop = threading.Event()
        stop.set()
        with _cluster(cluster.scheduler_address, stop) as submit:
            late = submit(read_plan(path, Path("out"))[0])
    assert late.result()[0].status == "interrupted"
    assert status == 0
    results = [json.loads(file.read_bytes()) for file in sorted(Path("out").glob("*/toy.json"))]
    assert [result["results"]["total"] for result in results] == [12, 18]
