"""The `reliability-kit` command. Heavy imports wait until the call is known to be right."""

import argparse
import io
import sys
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from .. import __version__
from .._errors import DataError
from .._words import listing, plural
from .._yaml import read_mapping
from . import _locate
from ._parameters import declared, refuse_unknown
from ._saved import origin
from .runner._job import SUFFIXES, Job, Outcome, cores, make_job

DONE, FAILED, WRONG_INPUT, INTERRUPTED = 0, 1, 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a legacy code page lacks β
    # jsonschema loads this optional checker of web addresses if it can, which takes seconds.
    # Notebooks have no use for it, and None makes the import fail at once.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    try:
        options = _parser().parse_args(arguments)
        return int(options.command(options))
    except DataError as error:
        print(error, file=sys.stderr)
        return WRONG_INPUT
    except OSError as error:
        print(f"{error.filename or 'A file'}: {error.strerror or error}.", file=sys.stderr)
        return WRONG_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise DataError(f"{self.prog}: {message}. See `{self.prog} --help`.")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="reliability-kit",
        description="Reliability reports for gas turbines and power-plant equipment.",
        epilog="Exit status: 0 done, 1 a run failed, 2 wrong input or call, 130 interrupted.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    folder = _locate.home_expanded

    def add(name: str, command: Any, words: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=words, description=words.capitalize() + ".")
        added.set_defaults(command=command)
        return added

    report = add("report", _report, "make a plant report from an outage log")
    report.add_argument(
        "logs", nargs="*", metavar="LOG", help="CSV, text or Excel; several files make one log"
    )
    run = add("run", _run, "run notebooks on the papers' data or on yours")
    run.add_argument(
        "notebooks", nargs="*", metavar="NOTEBOOK", help="number, name or path; none means all"
    )
    inspect = add("inspect", _inspect, "show how a file is read, and what it needs")
    inspect.add_argument("files", nargs="+", metavar="FILE", help="several files make one table")
    inspect.add_argument(
        "--save", type=folder, metavar="SETTINGS.yaml", help="write settings that -f takes"
    )
    for command in (report, run):
        command.add_argument(
            "--out", type=folder, default="reports", metavar="DIR", help="default: reports"
        )
        command.add_argument(
            "--data",
            nargs="+",
            action="append",
            default=[],
            metavar="FILE",
            help="your own file, or a pattern such as logs/*.csv; repeat it to add more",
        )
    for command in (report, run, inspect):
        command.add_argument(
            "-p",
            "--parameter",
            nargs=2,
            action="append",
            default=[],
            metavar=("NAME", "VALUE"),
            help="set a notebook parameter; `reliability-kit parameters NOTEBOOK` lists them",
        )
        command.add_argument(
            "-f", "--parameters-file", metavar="PARAMS.yaml", help="parameters as YAML"
        )
    batch = add("batch", _batch, "make the runs of a plan, in parallel")
    batch.add_argument("plan", metavar="PLAN.yaml")
    batch.add_argument(
        "--jobs", type=int, metavar="N", help="runs at once on this machine; default: one a core"
    )
    batch.add_argument(
        "--out", type=folder, metavar="DIR", help="default: reports/<name of the plan>"
    )
    batch.add_argument(
        "--scheduler", metavar="ADDRESS", help="hand the runs to this Dask scheduler"
    )
    add("init", _init, "make a working copy of the notebooks and data").add_argument(
        "folder", type=folder, metavar="DIR"
    )
    add("parameters", _parameters, "list the parameters of a notebook").add_argument(
        "notebook", metavar="NOTEBOOK"
    )
    return parser


def _report(options: argparse.Namespace) -> int:
    logs = options.logs + [word for words in options.data for word in words]
    if not logs or not all(log.strip() for log in logs):
        raise DataError("LOG is empty: give the path of the outage log.")
    options.notebooks, options.data = [_locate.PLANT_REPORT], [[log] for log in logs]
    return _run(options)


def _run(options: argparse.Namespace) -> int:
    # A shell turns `--data *.csv` into many words; in `--data log.csv 03` the last is a notebook.
    data = []
    for first, *others in options.data:
        named = list(filter(_names_notebook, others))
        data += [first, *(word for word in others if word not in named)]
        options.notebooks = [*options.notebooks, *named]
    given = _given(options, data)
    notebooks = (
        list(dict.fromkeys(map(_locate.find_notebook, options.notebooks))) or _locate.notebooks()
    )
    if "data" in given and not options.notebooks:
        raise DataError(
            "Each notebook reads its own kind of file, so name the one to run, as in "
            "`reliability-kit run 03 --data FILE`. For outages: `reliability-kit report FILE`."
        )
    if len({notebook.stem for notebook in notebooks}) < len(notebooks):
        raise DataError("Two of these notebooks share a name, and so would their reports.")
    specs = {notebook: declared(notebook) for notebook in notebooks}
    known = list(dict.fromkeys(name for names in specs.values() for name in names))
    refuse_unknown(
        given, known, notebooks[0].stem if len(notebooks) == 1 else "This set of notebooks"
    )
    jobs = [
        make_job(notebook, {k: v for k, v in given.items() if k in specs[notebook]}, options.out)
        for notebook in notebooks
    ]
    _locate.check_folder(options.out)
    for saved in filter(None, (origin(job.notebook, job.parameters) for job in jobs)):
        print(saved)

    from .runner._pool import run_jobs

    outcomes = run_jobs(jobs, workers=cores(), sections=True)
    if any(outcome.ok for outcome in outcomes):
        from .runner._index import write_index

        print(f"Open {write_index(options.out, outcomes)}")
    return _status(outcomes)


def _inspect(options: argparse.Namespace) -> int:
    from ._inspect import inspect_command

    settings = options.parameters_file and _locate.existing_file("-f", options.parameters_file)
    inspect_command(options.files, _given(options, []), settings, options.save)
    return DONE


def _batch(options: argparse.Namespace) -> int:
    from .runner._plan import read_plan

    if options.jobs is not None and options.jobs < 1:
        raise DataError(f"--jobs must be 1 or more, not {options.jobs}.")
    plan = _locate.existing_file("plan", options.plan)
    out = options.out or Path("reports", plan.stem)
    jobs = read_plan(plan, out)
    _locate.check_folder(out)

    from .runner._pool import run_jobs

    due = [job for job in jobs if not _is_current(job)]
    print(f"{plural(len(due), 'run')} to make; {len(jobs) - len(due):,} unchanged and skipped.")
    made = {o.job.name: o for o in run_jobs(due, options.jobs or cores(), options.scheduler)}
    outcomes = [made.get(job.name) or Outcome(job, "unchanged") for job in jobs]

    from .runner._summary import write_summary

    print(f"Open {write_summary(out, f'Batch {plan.stem}', outcomes)}")
    # The plan was sound, so a run that its notebook refuses is a failed run, not a wrong call.
    status = _status(outcomes)
    return FAILED if status == WRONG_INPUT else status


def _init(options: argparse.Namespace) -> int:
    _locate.check_folder(options.folder)
    copied, kept = _locate.copy_workbook(options.folder)
    print(f"Copied {plural(copied, 'file')} to {options.folder}.")
    if kept:
        print(f"Kept your changed {listing(path.relative_to(options.folder) for path in kept)}.")
    print("In that folder, `jupyter lab` opens the notebooks and `reliability-kit run` runs them.")
    return DONE


def _parameters(options: argparse.Namespace) -> int:
    for spec in declared(_locate.find_notebook(options.notebook)).values():
        default = "" if spec.default in (None, "") else f" (default: {spec.default})"
        print(
            textwrap.fill(f"{spec.name:<22} {spec.help}{default}", 100, subsequent_indent=" " * 23)
        )
    return DONE


def _names_notebook(word: str) -> bool:
    path = Path(word)
    return path.suffix == ".ipynb" or not (path.suffix or path.is_file())


def _given(options: argparse.Namespace, data: list[str]) -> dict[str, Any]:
    """Gather the parameters: the file's, then each -p, then the data."""
    given: dict[str, Any] = {}
    if options.parameters_file is not None:
        given |= read_mapping(_locate.existing_file("-f", options.parameters_file))
    given |= dict(options.parameter)
    if not all(word.strip() for word in data):
        raise DataError("data is empty: give the path of a file.")
    return given | ({"data": data} if data else {})


def _is_current(job: Job) -> bool:
    from ._result_file import load

    result = load(job.output(".json")) or {}
    whole = all(job.output(suffix).is_file() for suffix in SUFFIXES)
    return whole and result.get("fingerprint") == job.fingerprint


def _status(outcomes: Sequence[Outcome]) -> int:
    statuses = {outcome.status for outcome in outcomes}
    if "interrupted" in statuses:
        print("Interrupted. Finished and earlier reports are whole.", file=sys.stderr)
        return INTERRUPTED
    return FAILED if "failed" in statuses else WRONG_INPUT if "refused" in statuses else DONE
