"""A job: one notebook with checked parameters, and the folder that its report goes to."""

import hashlib
import json
import os
import pickle
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from ..._errors import DataError
from .. import _files, _locate
from .._parameters import Parameter, declared, refuse_unknown, study_name
from .._ranges import check_ranges

# In the order of writing: the result file comes last, so where it is current, so is the rest.
SUFFIXES = (".ipynb", ".xlsx", ".html", ".json")


@dataclass(frozen=True)
class Job:
    """What to run.

    `time_limit` is in seconds, and `base` is the folder of its plan. `edits` holds the sources of
    code cells, by their place among those, that are newer than the notebook's file.
    """

    name: str
    notebook: Path
    parameters: dict[str, Any]
    folder: Path
    fingerprint: str
    time_limit: float | None = None
    base: Path | None = None
    edits: Mapping[int, str] = field(default_factory=dict)

    def output(self, suffix: str) -> Path:
        """Return the path of one of the job's files."""
        return self.folder / (self.notebook.stem + suffix)


@dataclass(frozen=True)
class Outcome:
    """How a job ended: done, unchanged, refused (wrong input), failed or interrupted."""

    job: Job
    status: str
    message: str = ""

    @property
    def ok(self) -> bool:
        """Whether the job's report is current."""
        return self.status in ("done", "unchanged")


def make_job(
    notebook: Path,
    given: Mapping[str, Any],
    folder: Path,
    *,
    name: str | None = None,
    time_limit: float | None = None,
    base: Path | None = None,
    specs: Mapping[str, Parameter] | None = None,
) -> Job:
    """Check the parameters' names, types, ranges and files, before any kernel starts."""
    specs = specs or declared(notebook)
    refuse_unknown(given, specs, notebook.stem)
    parameters = {key: specs[key].convert(value) for key, value in given.items()}
    study = study_name(notebook) or notebook.stem
    if _locate.is_shipped(study):  # in a notebook of the user's own, `level` may be a tank's
        check_ranges(parameters)
    files = [
        path
        for key, value in parameters.items()
        if (words := specs[key].file_names(value)) is not None
        for path in _files.find_files(key, words, _files.places(notebook, base))
    ]
    values = {key: spec.default for key, spec in specs.items()} | parameters
    own = filter(Path.is_file, _locate.data_folder(notebook, study).rglob("*.*"))
    read = dict.fromkeys([notebook, *files, *_named_files(values, notebook, base), *sorted(own)])
    identity = [parameters, _code_digest(), *((path.name, _locate.sha256(path)) for path in read)]
    text = json.dumps(identity, sort_keys=True, default=_object_digest)
    fingerprint = hashlib.sha256(text.encode()).hexdigest()
    job = Job(
        name or notebook.stem, notebook.resolve(), parameters, folder, fingerprint, time_limit, base
    )
    written = {job.output(suffix).resolve() for suffix in SUFFIXES}
    for source in (notebook, *files):
        if source.resolve() in written:
            raise DataError(
                f"The report would overwrite {source}. Choose another folder with --out, "
                "or in study.save(folder)."
            )
    return job


def _named_files(values: Mapping[str, Any], notebook: Path, base: Path | None) -> Iterator[Path]:
    """Yield every file that any value names: only the run itself knows which of them it reads."""
    folders = dict.fromkeys([*_files.places(notebook, base), *_files.places(notebook)])
    for value in values.values():
        items = value.values() if isinstance(value, dict) else value
        for word in items if isinstance(value, list | dict) else [value]:
            # With no letter or digit, as "*" for "all units", it would take in the whole folder.
            if isinstance(word, str) and any(map(str.isalnum, word)) and word.isprintable():
                for folder in folders:
                    yield from (folder / name for name in _files.matches(word, folder))


def _object_digest(value: Any) -> str:
    return hashlib.sha256(pickle.dumps(value)).hexdigest()


@cache
def _code_digest() -> str:
    """Identify the kit by its files: that covers its version, and edits between versions too."""
    package = Path(__file__).parents[2]
    files = sorted([*package.rglob("*.py"), *package.glob("workbook/runner/templates/*")])
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()


def cores() -> int:
    """Return how many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
