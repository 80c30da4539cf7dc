"""A warm kernel gives what a fresh one does, and serves only the kit's own code."""

import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from contextlib import closing
from pathlib import Path

import nbformat
import psutil
import pytest

from reliability_kit import DataError
from reliability_kit.workbook._locate import SHIPPED, shipped_notebook
from reliability_kit.workbook.runner import _kernel, _process
from reliability_kit.workbook.runner._kernel import RunError, execute
from reliability_kit.workbook.runner._process import Kernels

PLANT = shipped_notebook("06_plant_report")
# No font has a letter of the private use area, so every figure that names this unit warns.
LOG = "unit,start,hours\nA\ue000,2023-02-01,{}\nB,2023-03-01,43.8\nB,2023-09-01,12\nB,2023-11-05,3"
# What a run could leave behind, and what it sees of the one before.
PROBE = """\
import warnings

study.record(
    pid=os.getpid(),
    remembered="left_over" in globals(),
    cells_so_far=len(In),
    listeners=len(get_ipython().events.callbacks["pre_run_cell"]),
)
left_over = True
warnings.warn_explicit("mind", UserWarning, "a library", 1, registry=vars(time).setdefault("r", {}))
if label == "dies":
    os._exit(1)
"""
SETTINGS = """\
import json, os, warnings, matplotlib, numpy, pandas
from pandas._config import config
print(json.dumps({
    "matplotlib": {k: v for k, v in matplotlib.rcParams.items() if k not in SET_BY_FIRST_FIGURE},
    "pandas": {name: option.defval == config._get_root(name)[0][name.rpartition(".")[2]]
               for name, option in config._registered_options.items()},
    "numpy": [numpy.geterr(), numpy.get_printoptions(), numpy.random.get_state()[1].tolist()],
    "folder": os.getcwd(),
}, default=str))
""".replace("SET_BY_FIRST_FIGURE", "('backend', 'interactive')")


@pytest.fixture
def kernels():
    with closing(Kernels()) as made:
        yield made


@pytest.fixture
def kits(toy, monkeypatch):
    """The toy notebook with a probe, standing in for one that the kit ships."""
    notebook = nbformat.read(toy, as_version=4)
    notebook.cells.insert(-1, nbformat.v4.new_code_cell(PROBE))
    nbformat.write(notebook, toy)
    original = Path(shutil.copy(toy, toy.with_stem("as_shipped")))
    monkeypatch.setattr(_kernel, "is_shipped", lambda name: name == "toy")
    monkeypatch.setattr(_kernel, "shipped_notebook", lambda name: original)
    return toy


def shown(path, parameters, kernels=None):
    """Run a notebook; return its results, and each cell's number and outputs, pictures included."""
    notebook, handed = execute(path, parameters, kernels=kernels)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    return json.loads(handed), [(cell.execution_count, cell.outputs) for cell in code]


def pid(path, kernels, time_limit=None, **parameters):
    _, handed = execute(path, parameters, kernels=kernels, time_limit=time_limit)
    return json.loads(handed)["results"]["pid"]


def library_settings(kernels):
    (kernel,) = kernels._idle.values()
    said = []
    _process.run_sync(kernel.manager.client().execute_interactive)(
        SETTINGS, store_history=False, output_hook=lambda m: said.append(m["content"].get("text"))
    )
    return json.loads("".join(filter(None, said)))


def is_gone(number):
    """Allow a moment for a kill to land. An orphan may stay a zombie, which runs no more."""
    for _ in range(100):
        try:
            if psutil.Process(number).status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.1)
    return False


def test_warm_runs_equal_fresh_ones_in_any_order(kernels, tmp_path):
    log, lives = tmp_path / "log.csv", SHIPPED / "data/templates/lives.csv"
    runs = {
        "short": (PLANT, {"data": str(log), "title": "North", "level": 0.8}, LOG.format(8)),
        "changed": (PLANT, {"data": str(log), "required_units": 1}, LOG.format(876)),
        "lives": (shipped_notebook("05_hep_filter_connector"), {"data": str(lives)}, ""),
    }

    def run(name, kernels=None):
        notebook, parameters, text = runs[name]
        log.write_text(text, encoding="utf-8")
        os.utime(log, (0, 0))  # nothing but its content tells that the file has changed
        return shown(notebook, parameters, kernels)

    fresh = {name: run(name) for name in runs}
    assert fresh["short"][0]["results"] != fresh["changed"][0]["results"]
    for name in ("lives", "short", "changed"):
        assert run(name, kernels) == fresh[name]
    first, settings = list(kernels._idle.values()), library_settings(kernels)
    for notebook in sorted(set(SHIPPED.glob("notebooks/*.ipynb")) - {PLANT}):
        execute(notebook, {}, kernels=kernels)
        assert library_settings(kernels) == settings, notebook.name
    for name in ("changed", "short", "lives"):
        assert run(name, kernels) == fresh[name]
    assert library_settings(kernels) == settings
    assert all(settings["pandas"].values())
    assert list(kernels._idle.values()) == first


def test_a_warm_kernel_forgets_the_run_before(kits, kernels):
    (first, outputs), (second, again) = (shown(kits, {}, kernels) for _ in range(2))
    assert first["results"]["remembered"] is False
    assert "UserWarning: mind" in str(outputs)
    assert (second, again) == (first, outputs)  # the process is among the results


def test_a_run_that_ends_badly_does_not_spoil_the_next(kits, kernels):
    Path("bad.txt").write_text("two")
    ways = [
        ({"crash": True}, RunError, "KeyError"),
        ({"data": "bad.txt"}, DataError, "Not a number"),
        ({"label": "dies"}, RunError, "ended early"),
        ({"pause": 600, "time_limit": 0.5}, RunError, "time limit"),
    ]
    used = [pid(kits, kernels)]
    for parameters, kind, words in ways:
        with pytest.raises(kind, match=words):
            pid(kits, kernels, **parameters)
        assert is_gone(used[-1])
        used.append(pid(kits, kernels))
    psutil.Process(used[-1]).kill()  # while idle, as a system that is short of memory would
    assert is_gone(used[-1])
    assert pid(kits, kernels) not in used


def test_a_kernel_is_not_kept_for_another_folder_or_for_ever(kits, kernels, monkeypatch, tmp_path):
    first = pid(kits, kernels)
    monkeypatch.chdir(tmp_path)
    assert (second := pid(kits, kernels)) != first
    monkeypatch.setattr(_process, "_MOST_RUNS", 2)
    assert pid(kits, kernels) == second
    assert pid(kits, kernels) != second


def test_only_the_kits_code_runs_warm_whatever_the_file_is_called(kits, kernels):
    text, warm = kits.read_text(), pid(kits, kernels)
    renamed = kits.with_stem("mine")
    renamed.write_text(text.replace("A toy", "My toy").replace('\\"plain\\"', '\\"mine\\"'))
    assert pid(renamed, kernels) == warm
    for old, new in (("sum(values)", "max(values)"), ("float = 0.0", "float = abs(0)")):
        kits.write_text(text.replace(old, new))
        assert (own := pid(kits, kernels)) != warm
        assert is_gone(own)
    assert pid(renamed, kernels) == warm


@pytest.mark.parametrize("ending", ["pass", "time.sleep(600)", "os._exit(1)"])
def test_a_users_child_processes_end_with_the_notebook(toy, kernels, ending):
    if ending == "os._exit(1)" and os.name != "posix":
        pytest.skip("only POSIX keeps track of a dead process's children")
    apart = ending != "os._exit(1)"  # out of the kernel's process group
    notebook = nbformat.read(toy, as_version=4)
    notebook.cells[1:] = [
        nbformat.v4.new_code_cell(
            "import os, pathlib, subprocess, sys, time\n"
            "command = [sys.executable, '-c', 'import time; time.sleep(60)']\n"
            f"child = subprocess.Popen(command, start_new_session={apart})\n"
            "pathlib.Path(f'child-{child.pid}').touch()\n" + ending
        )
    ]
    nbformat.write(notebook, toy)

    class OnceStarted(threading.Event):
        def is_set(self):
            return "sleep" in ending and any(Path().glob("child-*"))

    if ending == "pass":
        execute(toy, {}, kernels=kernels)
    else:
        with pytest.raises(RunError):
            execute(toy, {}, kernels=kernels, stop=OnceStarted())
    (child,) = Path().glob("child-*")
    assert is_gone(int(child.name.partition("-")[2]))


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_an_interrupt_leaves_no_warm_kernel_and_no_scratch_file(toy, tmp_path):
    """The warm kernel is idle by then, and the user's notebook is at work."""
    (tmp_path / "scratch").mkdir()
    slow = json.dumps({"notebook": str(toy), "parameters": {"pause": 600}})
    Path("plan.yaml").write_text(f"runs: [{{name: warm, notebook: '00'}}, {slow}]")
    with subprocess.Popen(
        [Path(sys.executable).with_name("reliability-kit"), "batch", "plan.yaml", "--jobs", "1"],
        env=os.environ | {"TMPDIR": str(tmp_path / "scratch")},
        # A shell starts its background jobs with this signal ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as batch:
        while not any(Path().glob("kernel-*.pid")) and batch.poll() is None:
            time.sleep(0.1)
        started = psutil.Process(batch.pid).children()
        batch.send_signal(signal.SIGINT)
        assert batch.wait(timeout=120) == 130
    assert len(started) == 2
    assert all(is_gone(kernel.pid) for kernel in started)
    assert not list((tmp_path / "scratch").glob("rk*"))
    assert Path("reports/plan/warm/00_start_here.html").is_file()
