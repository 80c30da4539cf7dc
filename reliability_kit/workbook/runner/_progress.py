"""Progress on standard error: a bar on a terminal, lines in a log, nothing for a short run."""

import sys
from collections.abc import Sequence
from time import monotonic
from typing import Any

from tqdm import tqdm

from ._job import Job

# Seconds of silence at the start, and before a log repeats that a section is still running.
_QUIET_TERMINAL, _QUIET_LOG, _REPEAT = 3.0, 15.0, 60.0
_BAR = "{percentage:3.0f}%|{bar:12}| {desc}"


class Progress:
    """Where each job stands. Any thread may call `reach`; only the main one writes.

    Without `sections`, only finished jobs are counted: a batch has too many to follow.
    """

    def __init__(self, jobs: Sequence[Job], sections: bool) -> None:
        self._shares = dict.fromkeys((job.name for job in jobs), 0.0)
        self._follows = sections
        self._running: dict[str, str] = {}
        self._logged: dict[str, tuple[str, float]] = {}
        self._done = 0
        self._began = monotonic()
        self._bar: Any = None

    def reach(self, job: Job, share: float, section: str) -> None:
        """Note that a job has done this share of its cells, and is in this section."""
        self._shares[job.name] = share
        self._running[job.name] = section

    def end(self, job: Job) -> None:
        """Note that a job is over, however it ended."""
        self._shares[job.name] = 1.0
        self._running.pop(job.name, None)
        self._done += 1

    def show(self) -> None:
        """Bring the bar or the log up to date."""
        elapsed = monotonic() - self._began
        running = self._running.copy() if self._follows else {}
        if sys.stderr.isatty():
            if elapsed >= _QUIET_TERMINAL:
                self._draw(elapsed, list(running.values()))
        elif elapsed >= _QUIET_LOG:
            for name, section in running.items():
                before, when = self._logged.get(name, (None, 0.0))
                if section != before or elapsed - when >= _REPEAT:
                    self._logged[name] = section, elapsed
                    still = " (still running)" * (section == before)
                    line = f"[{tqdm.format_interval(elapsed)}] {name}: {section}{still}"
                    print(line, file=sys.stderr, flush=True)

    def close(self) -> None:
        """Take the bar off the terminal."""
        if self._bar is not None:
            self._bar.close()

    def _draw(self, elapsed: float, sections: list[str]) -> None:
        jobs = len(self._shares)
        if self._bar is None:
            self._bar = tqdm(total=jobs, bar_format=_BAR, leave=False, dynamic_ncols=True)
        count = [f"{self._done} of {jobs} done"] * (jobs > 1)
        self._bar.n = sum(self._shares.values())
        self._bar.set_description_str(
            " | ".join([tqdm.format_interval(elapsed), *count, *sections])
        )
