"""A batch plan: YAML that expands into jobs, all of them checked before the first one starts."""

import hashlib
import itertools
import math
import os
import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ..._checks import positive
from ..._errors import DataError, suggest
from ..._words import listing
from ..._yaml import read_mapping
from .. import _files, _locate
from .._parameters import Parameter, declared, refuse_unknown
from .._reading import reader_options
from ._job import Job, make_job

PLAN_FORMAT = "1"
DEFAULT_TIME_LIMIT = 600
MOST_RUNS = 10_000
_RUN_KEYS = (
    "name",
    "notebook",
    "data",
    "parameters",
    "grid",
    "each_file",
    "each_unit",
    "time_limit",
)
_RESERVED = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)  # not file names on Windows
_LETTER = re.compile("L.|M.|Nd")
_FOLDER_LETTERS, _FOLDER_BYTES = 60, 120

# The words that tell a run from its siblings, and its parameters.
Variant = tuple[list[str], dict[str, Any]]


def read_plan(path: Path, out: Path) -> list[Job]:
    """Expand a plan; raise one DataError that lists every faulty entry."""
    plan = read_mapping(path)
    version = plan.pop("format", PLAN_FORMAT)
    if version != PLAN_FORMAT:
        raise DataError(f"{path}: this version reads plans of format {PLAN_FORMAT}, not {version}.")
    if not plan:
        raise DataError(f"{path} is empty. A plan needs at least `notebook`, `data` or `runs`.")
    _check_keys(plan, (*_RUN_KEYS, "runs"), f"{path}: ")
    entries = plan.pop("runs", [{}])
    if not isinstance(entries, list) or not entries:
        raise DataError(f"{path}: `runs` must be a list, each run starting with a dash.")
    jobs: list[Job] = []
    problems: dict[str, list[int]] = {}  # a fault in the top-level settings is every run's
    for position, entry in enumerate(entries, start=1):
        try:
            jobs += _jobs(_merged(plan, entry), path.resolve().parent, out, jobs)
        except DataError as error:
            problems.setdefault(str(error), []).append(position)
    lines = []
    for problem, positions in problems.items():
        runs = f", run{'s' * (len(positions) > 1)} {listing(positions)}" if entries != [{}] else ""
        lines.append(f"{path}{runs}: {problem}")
    if lines:
        raise DataError("\n".join(lines))
    return jobs


def folder_name(name: str) -> str:
    """Turn any text into a folder name that is safe everywhere and differs where the texts do."""
    whole = unicodedata.normalize("NFC", name)  # macOS hands over "é" as two characters
    encoding = sys.getfilesystemencoding()
    held = whole.encode(encoding, "replace").decode(encoding)
    # Marks too: they are the vowels of Indic scripts and of Thai.
    kept = (c if c in "_-" or _LETTER.match(unicodedata.category(c)) else " " for c in held)
    safe = "-".join("".join(kept).split()).strip("-")[:_FOLDER_LETTERS]
    safe = safe.encode()[:_FOLDER_BYTES].decode(errors="ignore")
    if safe and safe == whole and not _RESERVED.fullmatch(whole):
        return whole
    return f"{safe or 'run'}-{hashlib.sha256(whole.encode(errors='replace')).hexdigest()[:6]}"


def _free_folder(name: str, taken: set[str]) -> str:
    """Return a folder that no file system can take for one of those `taken`, and add it to them."""
    folder, copy = folder_name(name), 1
    while _folded(folder) in taken:
        copy += 1
        folder = folder_name(f"{name} ({copy})")
    taken.add(_folded(folder))
    return folder


def _folded(folder: str) -> str:
    """Windows compares names in capitals; macOS folds their case and their accents' form."""
    return unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", folder).upper().casefold())


def _check_keys(entry: Mapping[str, Any], known: tuple[str, ...], prefix: str = "") -> None:
    for key in entry:
        if key not in known:
            hint = suggest(str(key), known) or " A notebook's parameters go under `parameters`."
            raise DataError(f"{prefix}unknown key {key!r}.{hint}")


def _merged(defaults: Mapping[str, Any], entry: Any) -> dict[str, Any]:
    """Lay one run over the plan's top-level settings."""
    if not isinstance(entry, dict):
        raise DataError(f"a run is a set of `key: value` lines, not {entry!r}.")
    _check_keys(entry, _RUN_KEYS)
    merged = {key: value for key, value in {**defaults, **entry}.items() if value is not None}
    if "data" in entry and "each_file" not in entry:  # the run's own file wins
        merged.pop("each_file", None)
    for key in ("parameters", "grid"):
        parts = [source.get(key) or {} for source in (defaults, entry)]
        if not all(isinstance(part, dict) for part in parts):
            raise DataError(f"`{key}` must hold `name: value` lines.")
        merged[key] = parts[0] | parts[1]
    return merged


def _jobs(run: dict[str, Any], base: Path, out: Path, taken: list[Job]) -> list[Job]:
    notebook = _locate.find_notebook(str(run.get("notebook", _locate.PLANT_REPORT)), base)
    specs = declared(notebook)
    given = ({"data": run["data"]} if "data" in run else {}) | run["parameters"]
    refuse_unknown([*given, *run["grid"]], specs, notebook.stem)
    if "data" in run and not str(run["data"]).strip():
        raise DataError("`data` is empty: give the path of a file.")
    time_limit = positive("time_limit", run.get("time_limit", DEFAULT_TIME_LIMIT))
    variants = [
        ([*file_words, *grid_words], _located(given | file | point, specs, base))
        for file_words, file in _each_file(run.get("each_file"), base)
        for grid_words, point in _grid(run["grid"])
    ]
    if Parameter("each_unit", "bool", False, "", False).convert(run.get("each_unit")):
        variants = [
            one for variant in variants for one in _each_unit(variant, specs, notebook, base)
        ]
    if len(taken) + len(variants) > MOST_RUNS:
        raise DataError(f"the plan expands to more than {MOST_RUNS:,} runs. Split it.")
    jobs = []
    used = Counter(job.name.lower() for job in taken)
    folders = {_folded(job.folder.name) for job in taken}
    for words, parameters in variants:
        name = ", ".join([str(run["name"]), *words] if "name" in run else words) or notebook.stem
        used[name.lower()] += 1
        if used[name.lower()] > 1 and "name" in run and not words:
            raise DataError(f"two runs are named {name!r}. Give each a name of its own.")
        while used[name.lower()] > 1:
            name = f"{name} ({used[name.lower()]})"
            used[name.lower()] += 1
        folder = out / _free_folder(name, folders)
        jobs.append(
            make_job(notebook, parameters, folder, name=name, time_limit=time_limit, base=base)
        )
    return jobs


def _located(given: dict[str, Any], specs: Mapping[str, Parameter], base: Path) -> dict[str, Any]:
    """Convert the values, and write in full each path that the plan's folder has."""

    def whole(word: str) -> str:
        path = base / _locate.home_expanded(word)
        return str(path) if os.path.isfile(path) else word  # noqa: PTH113

    values = {name: specs[name].convert(value) for name, value in given.items()}
    return values | {
        name: whole(value) if isinstance(value, str) else list(map(whole, value))
        for name, value in values.items()
        if specs[name].file_names(value)
    }


def _each_file(patterns: Any, base: Path) -> list[Variant]:
    if patterns is None:
        return [([], {})]
    if not patterns:
        raise DataError("each_file is empty. Give a pattern such as logs/*.xlsx, or a list.")
    names: list[str] = []
    for pattern in map(str, patterns if isinstance(patterns, list) else [patterns]):
        if not (found := _files.matches(pattern, base)):
            raise DataError(f"each_file: no file matches {pattern!r}.")
        names += found
    shared = Counter(Path(name).stem for name in set(names))
    return [
        ([Path(name).stem if shared[Path(name).stem] == 1 else name], {"data": name})
        for name in dict.fromkeys(names)
    ]


def _grid(grid: Mapping[str, Any]) -> Iterator[Variant]:
    for name, values in grid.items():
        if not isinstance(values, list) or not values:
            raise DataError(f"grid: {name} needs a list of values, such as [1, 2].")
    if math.prod(map(len, grid.values())) > MOST_RUNS:
        raise DataError(f"the grid has more than {MOST_RUNS:,} points. Split it.")
    for values in itertools.product(*grid.values()):
        point = dict(zip(grid, values, strict=True))
        yield [f"{name} {value}" for name, value in point.items()], point


def _each_unit(
    variant: Variant, specs: Mapping[str, Parameter], notebook: Path, base: Path
) -> list[Variant]:
    from ... import records

    words, parameters = variant
    if "units" not in specs:
        raise DataError(
            f"each_unit needs a notebook with the parameter `units`, which {notebook.stem} lacks. "
            "Use a grid, such as `grid: {power_column: [GT1, GT2]}`."
        )
    if not parameters.get("data"):
        raise DataError("each_unit needs `data` or `each_file`.")
    paths = _files.find_files("data", parameters["data"], _files.places(notebook, base))
    source: Any = paths if paths[1:] else paths[0]
    kind = records.record_kind(source, **reader_options(records.record_kind, parameters))
    reader = records.read_outages if kind == "outages" else records.read_failures
    units = getattr(reader(source, **reader_options(reader, parameters)), "units", ())
    if not units:
        raise DataError(f"each_unit: no unit is named in {listing(path.name for path in paths)}.")
    return [([*words, unit], parameters | {"units": [unit]}) for unit in units]
