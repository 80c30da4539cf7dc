"""Run both sides on the same inputs, check their answers and compare their times."""

import json
import os
import pickle
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from .._report import ROOT, Options, Section, duration, rounded
from ._environment import peers_python, pins
from ._jobs import Job, jobs


def run(options: Options) -> Section:
    section = Section("Beside the peers")
    wanted = [job for job in jobs() if options.wants(job.title)]
    if not wanted:
        return section
    theirs = _run_side(peers_python(), "theirs", wanted, options)
    ours = _run_side(Path(sys.executable), "ours", wanted, options)
    rows = []
    for job in wanted:
        if error := ours[job.title].get("error") or theirs[job.title].get("error"):
            section.fail(job.title, error)
        else:
            (kit,) = ours[job.title].values()
            rows += _rows(section, job, kit, theirs[job.title])
    section.say(
        f"The peers' environment: {', '.join(pin.replace('==', ' ') for pin in pins())}. "
        "A target is judged against the job's fastest peer, compiled engines aside."
    )
    section.table(["Job", "Kit", "Peer", "Its time", "Speed-up", "At least", "Answers"], rows)
    return section


def _run_side(python: Path, side: str, wanted: list[Job], options: Options) -> dict[str, dict]:
    with TemporaryDirectory() as scratch:
        asked, answered = Path(scratch, "jobs.pickle"), Path(scratch, "results.json")
        work = [(job.title, job.kind, job.inputs) for job in wanted]
        asked.write_bytes(pickle.dumps((options.cpu, work)))
        subprocess.run(
            [python, "-m", f"{__package__}._worker", side, asked, answered],
            cwd=ROOT,
            env={**os.environ, "MPLBACKEND": "Agg"},
            stdout=subprocess.DEVNULL,  # some peers print, and this output is the report
            check=True,
        )
        return json.loads(answered.read_text())


def _rows(section: Section, job: Job, kit: dict, peers: dict[str, dict]) -> list[list[str]]:
    """One row a peer, beginning with the one that the target is judged against."""
    rows: list[list[str]] = []
    for name in sorted(peers, key=lambda name: (name in job.no_target, peers[name]["seconds"])):
        seconds = peers[name]["seconds"]
        speed_up = seconds / kit["seconds"]
        agreed, words = job.check(kit["answer"], peers[name]["answer"])
        if not agreed:
            section.fail(f"{job.title}, beside {name}", words)
            words = f"**DISAGREE**: {words}"
        title = time = target = ""
        if not rows:
            miss = f"{job.title}: {rounded(speed_up)} times as fast as {name}, not {job.target:g}"
            section.verdict(speed_up >= job.target, miss)
            title, time, target = job.title, duration(kit["seconds"]), f"{job.target:g}×"
        rows.append([title, time, name, duration(seconds), f"{rounded(speed_up)}×", target, words])
    return rows
