"""Run the benchmarks and print their tables as Markdown."""

import argparse
import io
import os
import sys
import time
from importlib import import_module

from ._report import Options, describe_machine

PARTS = {
    "peers": "peers._compare",
    "notebooks": "_notebooks",
    "scaling": "_scaling",
    "calibration": "_calibration",
}


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog="Exit status: 1 if answers disagree or a job fails. A missed target is only listed.",
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; default all")
    parser.add_argument("--only", default="", metavar="TEXT", help="jobs or domains with this text")
    parser.add_argument("--cpu", action="store_true", help="CPU time, for a busy machine")
    given = parser.parse_args()
    if unknown := [part for part in given.parts if part not in PARTS]:
        parser.error(f"no part {unknown[0]!r}; choose from {', '.join(PARTS)}")

    # Before NumPy loads. Subprocesses inherit it, so every side of a comparison gets one thread.
    for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", line_buffering=True)

    options = Options(given.only, given.cpu)
    began = time.perf_counter()
    print(f"# Benchmarks\n\n{describe_machine(options)}")
    missed, faults, rows = [], [], 0
    for part in dict.fromkeys(given.parts or PARTS):
        section = import_module(f"{__package__}.{PARTS[part]}").run(options)
        if section.rows or section.faults:
            print(f"\n{section.markdown()}")
        missed += section.missed
        faults += section.faults
        rows += section.rows
    if not rows and not faults:
        parser.error(f"no job matches {given.only!r}")

    print(f"\n## Summary\n\nThe run took {(time.perf_counter() - began) / 60:.1f} minutes.")
    for title, lines in (("Targets missed", missed), ("Disagreements and failed jobs", faults)):
        print(f"\n{title}: {len(lines) or 'none'}.")
        if lines:
            print("\n" + "\n".join(f"- {line}" for line in lines))
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
