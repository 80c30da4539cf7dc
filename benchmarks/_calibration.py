"""Run the seeded studies in calibration/, and print the text of docs/calibration.md.

A study is a module, whose docstring stands above its table, under its `TITLE` or else its name. Its
`cells()` yields `(case, size, trial)` and optionally a number of runs. `trial(rng)` makes one run
and returns `{(what, promised): outcome}`, leaving out what got no answer. `size` names the column:
a number of failures, a heading or None. `promised` is None for a test's power.
"""

import inspect
import zlib
from collections import defaultdict
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np

import reliability_kit as rk

from ._report import Options, Section, domains, progress

FEWEST_RUNS = 400
ALLOWED = 0.03
Result = dict[str, Any]
Size = int | str | None
Trial = Callable[[np.random.Generator], Mapping[tuple[str, float | None], float]]

INTRODUCTION = f"""\
How often each interval holds the truth, how often each test raises a false alarm, and how often it
finds a real effect (with no promise), all on simulated data. This page is the output of
`make bench PARTS=calibration`; the studies are seeded, and `benchmarks/calibration/` defines them.
[validation.md](validation.md#where-ranges-fall-short) sums up the weak spots.

An interval for a true value is a confidence interval, and one for a future outcome a prediction
interval. A run counts if the method gave an answer, and every figure rests on {FEWEST_RUNS} such
runs or more. Runs is the row's fewest; a blank was not run, or too seldom answered. At 90% the
Monte Carlo standard error is 30/√runs points. Bold figures fall short of the promise by more than
{100 * ALLOWED:g} points, which with 400 runs happens by chance to about one sound figure in 40."""


def run(options: Options) -> Section:
    section = Section("Calibration")
    section.say(INTRODUCTION)
    wanted = [domain for domain in domains("calibration") if options.wants(domain)]
    with ProcessPoolExecutor() as pool:  # nothing is timed here, so the cells share the cores
        jobs = [(own, index) for own in wanted for index, _ in enumerate(_module(own).cells())]
        futures = {job: pool.submit(_job, *job) for job in jobs}
        results: dict[str, list[Result]] = {domain: [] for domain in wanted}
        for (domain, index), future in futures.items():
            if not index:
                progress(f"Calibration of {domain}")
            try:
                results[domain] += future.result()
            except Exception as error:  # the other cells are still worth their figures
                section.fail(f"Calibration of {domain}, cell {index}", repr(error))
    for domain in sorted(wanted, key=_title):
        section.say(f"### {_title(domain)}")
        section.say(inspect.getdoc(_module(domain)) or "")
        tabulate(section, results[domain])
    return section


def _module(domain: str) -> ModuleType:
    return import_module(f"{__package__}.calibration.{domain}")


def _title(domain: str) -> str:
    return getattr(_module(domain), "TITLE", domain.replace("_", " ").capitalize())


def _job(domain: str, index: int) -> list[Result]:
    return measure(*list(_module(domain).cells())[index])


def measure(case: str, size: Size, trial: Trial, runs: int = FEWEST_RUNS) -> list[Result]:
    """Repeat `trial` until each figure has `runs` answers; drop those answered under half the time.

    The seed comes from the cell's name, so other cells and their order do not change its figures.
    """
    rng, tried = np.random.default_rng(zlib.crc32(f"{case}, {size}".encode())), 0
    seen: dict[tuple[str, float | None], list[float]] = defaultdict(list)
    while tried < runs or any(tried / 2 <= len(own) < runs for own in seen.values()):
        tried += 1
        with suppress(rk.DataError):  # a refusal is no answer
            for key, outcome in trial(rng).items():
                seen[key].append(outcome)
    if not seen:
        raise ValueError(f"no run of {case!r} at size {size} got an answer")
    return [
        {"what": what, "case": case, "failures": size, "promised": promised}
        | {"measured": float(np.mean(own)), "runs": len(own)}
        for (what, promised), own in seen.items()
        if len(own) >= runs
    ]


def tabulate(section: Section, results: list[Result]) -> None:
    """Give each interval or test a row for each case, with a column for each size."""
    groups: dict[tuple[str, str, float | None], dict[Size, Result]] = defaultdict(dict)
    whats = list(dict.fromkeys(result["what"] for result in results))
    for result in sorted(results, key=lambda result: whats.index(result["what"])):
        name = f"{result['what']}, {result['case']}"
        row = groups[result["what"], result["case"], result["promised"]]
        if row.setdefault(result["failures"], result) is not result:
            section.fail(name, f"two figures for the size {result['failures']}")
        if _falls_short(result):
            section.missed.append(f"{name}, {_heading(result['failures'])}: {_cell(result)}")
    used = {size for row in groups.values() for size in row}
    given = [size for size in dict.fromkeys(r["failures"] for r in results) if size in used]
    sizes: list[Size] = sorted(size for size in given if not isinstance(size, str | None))
    sizes += [size for size in given if isinstance(size, str)] + [None] * (None in used)
    columns = ["Measured"] if sizes == [None] else [_heading(size) for size in sizes]
    rows = [
        [what, case, "" if promised is None else f"{promised:.0%}"]
        + [_cell(row[size]) if size in row else "" for size in sizes]
        + [f"{min(result['runs'] for result in row.values()):,}"]
        for (what, case, promised), row in groups.items()
    ]
    section.table(["What", "Case", "Promised", *columns, "Runs"], rows)


def _heading(size: Size) -> str:
    return "Other size" if size is None else size if isinstance(size, str) else f"{size} failures"


def _falls_short(result: Result) -> bool:
    """A promise above one half is an interval's coverage; below, a test's false alarms."""
    if (promised := result["promised"]) is None:
        return False
    short = (promised - result["measured"]) * (1 if promised > 0.5 else -1)
    # Rounded, so that a figure exactly three points away does not fall either way by chance.
    return not round(short, 9) <= ALLOWED


def _cell(result: Result) -> str:
    text = f"{result['measured']:.1%}"
    return f"**{text}**" if _falls_short(result) else text
