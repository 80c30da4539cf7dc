"""Whole commands as a user runs them: each notebook, plant reports, a batch, and start-up."""

import ast
import compileall
import contextlib
import json
import os
import shutil
import subprocess
import sys
import sysconfig
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median, median_low
from tempfile import TemporaryDirectory, TemporaryFile

import nbformat
import psutil

from ._outage_log import write_outage_log
from ._report import ROOT, Options, Section, duration, megabytes, progress, rounded

# Times the empty notebook; for the large reports, by their rows.
PAPER_LIMIT, SAMPLE_LIMIT, LARGE_LIMITS = 3, 1.5, {50_000: 8, 550_000: 4}
BATCH_RUNS, BATCH_SPEED_UP = 8, 4
REPORT_UNITS = 300
REPORT_MEMORY, REPORT_SIZE = 2e9, 10e6
PLOTTING = {"matplotlib", "seaborn"}
KIT = shutil.which("reliability-kit", path=sysconfig.get_path("scripts")) or "reliability-kit"

_ONE_PLOT = "import matplotlib.pyplot as plt\n\nplt.plot([0, 1], [0, 1])\nplt.show()"
_SAMPLE_SECONDS = 0.05
_REPEATS = 3


@dataclass(frozen=True, order=True)
class Usage:
    seconds: float
    memory: int


class CommandError(Exception):
    """A command under the stopwatch did not succeed."""


def run(options: Options) -> Section:
    section = Section("Notebooks and commands")
    # As an installation does; the environment may forbid Python to do it on the first run.
    compileall.compile_dir(ROOT / "reliability_kit", quiet=2)
    with TemporaryDirectory() as scratch:
        bench = _Bench(section, options, Path(scratch))
        jobs = {
            f"Notebook {path.stem}": partial(bench.paper, path) for path in _notebooks("0[1-578]")
        }
        jobs["Plant report, the sample log"] = bench.sample_report
        for events in LARGE_LIMITS:
            name = f"Plant report, {REPORT_UNITS} units and {events:,} simulated rows"
            jobs[name] = partial(bench.large_report, events)
        if rows := bench.rows(jobs):
            section.say(
                "From the command to the finished HTML, beside an empty notebook with the same "
                "imports and one plot. The kit's modules load on first use, so the empty notebook "
                "also names what the real one takes from them; the bare one has the import "
                "statements alone. Memory is the peak sum over all the command's processes."
            )
        headers = ["Command", "Time", "Empty notebook", "Ratio", "At most", "Ratio to bare"]
        section.table([*headers, "Memory", "HTML"], rows)
        section.table(
            ["Batch", "Time", "papermill and nbconvert", "Speed-up", "At least", "Memory"],
            bench.rows({f"Batch of {BATCH_RUNS} sample reports, `--jobs 1`": bench.batch}),
        )
    if options.wants("start-up"):
        section.table(["Start-up", "Time", "Plotting libraries"], _start_up(section, options))
    return section


def _notebooks(number: str) -> list[Path]:
    return sorted(ROOT.glob(f"notebooks/{number}_*.ipynb"))


class _Bench:
    def __init__(self, section: Section, options: Options, scratch: Path) -> None:
        self.section, self.options, self.scratch = section, options, scratch
        (self.plant,) = _notebooks("06")

    def rows(self, jobs: Mapping[str, Callable[[str], list[str]]]) -> list[list[str]]:
        rows = []
        for name in filter(self.options.wants, jobs):
            progress(name)
            try:
                rows.append([name, *jobs[name](name)])
            except CommandError as error:
                self.section.fail(name, error)
        return rows

    def paper(self, notebook: Path, name: str) -> list[str]:
        return self._beside_empty(name, notebook, ["run", notebook], PAPER_LIMIT)

    def sample_report(self, name: str) -> list[str]:
        return self._beside_empty(name, self.plant, ["run", self.plant], SAMPLE_LIMIT)

    def large_report(self, events: int, name: str) -> list[str]:
        log = self.scratch / "simulated_outages.csv"
        write_outage_log(log, REPORT_UNITS, events)
        return self._beside_empty(name, self.plant, ["report", log], LARGE_LIMITS[events])

    def batch(self, name: str) -> list[str]:
        """Time reports that differ in their seed, as a batch and with the plain tools."""
        seeds, plan = list(range(BATCH_RUNS)), self.scratch / "plan.yaml"
        plan.write_text(json.dumps({"notebook": str(self.plant), "grid": {"seed": seeds}}))
        # Each in a folder of its own, or its runs would be skipped as unchanged.
        outs = (self.scratch / f"batch-{turn}" for turn in range(_REPEATS))
        usage = median_low(self._watch(KIT, "batch", plan, "--jobs", 1, "--out", o) for o in outs)
        python, executed = [sys.executable, "-m"], self.scratch / "plain.ipynb"
        plain = median(
            self._watch(*python, "papermill", self.plant, executed, "-p", "seed", seed).seconds
            + self._watch(*python, "nbconvert", "--to", "html", executed).seconds
            for seed in seeds
        )
        speed_up = BATCH_RUNS * plain / usage.seconds
        self.section.verdict(
            speed_up >= BATCH_SPEED_UP,
            f"{name}: {rounded(speed_up)} times as fast as the plain tools, not {BATCH_SPEED_UP}",
        )
        times = duration(usage.seconds), duration(BATCH_RUNS * plain)
        return [*times, f"{rounded(speed_up)}×", f"{BATCH_SPEED_UP}×", megabytes(usage.memory)]

    def _beside_empty(self, name: str, notebook: Path, call: list, limit: float) -> list[str]:
        """Time a call in turn with a notebook that holds only the imports and a plot."""
        metadata, out = nbformat.read(notebook, as_version=4).metadata, self.scratch / "out"
        calls = [call]
        for place, imports in enumerate(_imports(notebook)):
            cells = [nbformat.v4.new_code_cell(source) for source in (imports, _ONE_PLOT)]
            calls.append(["run", path := self.scratch / f"empty_{place}.ipynb"])
            nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=metadata), path)
        turns = [
            [self._watch(KIT, *words, "--out", out) for words in calls] for _ in range(_REPEATS)
        ]
        usage, bare, empty = map(min, zip(*turns, strict=True))
        ratio, size = usage.seconds / empty.seconds, (out / f"{notebook.stem}.html").stat().st_size
        self.section.verdict(
            ratio <= limit, f"{name}: {rounded(ratio)} times the empty notebook, not {limit:g}"
        )
        self.section.verdict(
            usage.memory < REPORT_MEMORY and size < REPORT_SIZE,
            f"{name}: {megabytes(usage.memory)} of memory, {megabytes(size)} of HTML",
        )
        times = duration(usage.seconds), duration(empty.seconds)
        sizes = megabytes(usage.memory), megabytes(size)
        to_bare = f"{rounded(usage.seconds / bare.seconds)}×"
        return [*times, f"{rounded(ratio)}×", f"{limit:g}×", to_bare, *sizes]

    def _watch(self, *command: object) -> Usage:
        return _watch(list(map(str, command)), self.options)


def _imports(notebook: Path) -> tuple[str, str]:
    """Return a notebook's import statements, and the same with the kit's names that it uses."""
    cells = nbformat.read(notebook, as_version=4).cells
    trees = [ast.parse(cell.source) for cell in cells if cell.cell_type == "code"]
    nodes = [node for tree in trees for node in ast.walk(tree)]
    statements = {ast.unparse(n) for n in nodes if isinstance(n, ast.Import | ast.ImportFrom)}
    used = {
        ast.unparse(node)
        for node in nodes
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) in ("rk", "narration")
    }
    return "\n".join(sorted(statements)), "\n".join([*sorted(statements), *sorted(used), "pass"])


def _watch(command: list[str], options: Options) -> Usage:
    """Run a command, sampling the memory of it and its descendants."""
    with TemporaryFile() as output:
        began, peak = _now(options), 0
        process = subprocess.Popen(command, cwd=ROOT, stdout=output, stderr=output)
        watched = psutil.Process(process.pid)
        while process.poll() is None:
            peak = max(peak, _resident(watched))
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(_SAMPLE_SECONDS)
        seconds = _now(options) - began
        if process.returncode:
            output.seek(0)
            words = " ".join(output.read().decode(errors="replace").split())
            raise CommandError(f"exit status {process.returncode}: {words[-400:]}")
    return Usage(seconds, peak)


def _now(options: Options) -> float:
    # Windows does not report the CPU time of finished children.
    if options.cpu and os.name == "posix":
        return os.times().children_user + os.times().children_system
    return time.perf_counter()


def _resident(process: psutil.Process) -> int:
    try:
        return sum(one.memory_info().rss for one in (process, *process.children(recursive=True)))
    except psutil.NoSuchProcess:
        return 0


def _start_up(section: Section, options: Options) -> list[list[str]]:
    commands = {
        "Python alone": [sys.executable, "-c", "pass"],
        "`import reliability_kit`": [sys.executable, "-c", "import reliability_kit"],
        "`reliability-kit --help`": [KIT, "--help"],
    }
    rows = []
    for name, command in commands.items():
        times = []
        for _ in range(5):
            began = _now(options)
            subprocess.run(command, check=True, capture_output=True)
            times.append(_now(options) - began)
        plotting = sorted(PLOTTING & _loaded(command))
        section.verdict(not plotting, f"{name} loads {' and '.join(plotting)}")
        rows.append([name, duration(min(times)), ", ".join(plotting) or "none"])
    return rows


def _loaded(command: list[str]) -> set[str]:
    """Return the top-level packages that a Python command imports."""
    traced = {**os.environ, "PYTHONPROFILEIMPORTTIME": "1"}
    log = subprocess.run(command, check=True, capture_output=True, text=True, env=traced).stderr
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in log.splitlines()}
