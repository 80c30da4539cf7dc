"""The `inspect` command: a file's reading on one screen, and as settings to fill in."""

import json
import shlex
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from .._errors import DataError
from .._yaml import read_mapping
from ..records._inspect import OPTIONS, Reading, inspect_file
from ..records.columns._usual import ROLES
from ..records.table._account import UNKNOWN
from . import _locate
from ._files import find_files
from ._parameters import declared, refuse_unknown
from .runner._run import write_whole

_WIDTH = 110
# What each reading takes the file for, and the commands that read it so, likeliest first.
_READINGS = {
    "outages": ("an outage log", "report", *(f"run 0{n} --data" for n in (1, 3, 4, 5, 7, 8))),
    "lives": ("lives of parts", "run 05 --data", "run 07 --data"),
    "failures": (
        "failure ages or gaps of repairable units",
        *(f"run 0{n} --data" for n in (1, 3, 7)),
    ),
    "counts": ("failures counted by interval", "run 01 --data"),
    "trend": ("a trend of power", "run 02 --data", "run 03 --data", "run 08 --data"),
    "duty": ("hours and starts", "run 08 --data"),
    "load": ("an hourly load", "run 02 -p load", "run 06 -p load"),
    "signal": ("a monitored signal", "run 04 -p alert_limit LIMIT -p signal"),
    "state counts": ("transitions between output states", "run 02 --data"),
    "parameters": ("parameters of distributions", "run 04 --data"),
    "fmea": ("an FMEA sheet", "run 04 -p fmea"),
}


def inspect_command(
    words: Sequence[str], given: Mapping[str, Any], settings: Path | None, save: Path | None
) -> None:
    """Print how the files are read with the `given` parameters, which `settings` may have held."""
    takes = {path.name[:2]: declared(path) for path in _locate.notebooks()}
    specs = {name: spec for own in takes.values() for name, spec in own.items()}
    refuse_unknown(given, specs, "inspect")
    if save and save.exists() and not (settings and save.samefile(settings)):
        raise DataError(f"{save} exists. Choose another name, or add `-f {save}` to build on it.")
    options = {name: specs[name].convert(value) for name, value in given.items() if name in OPTIONS}
    reading = inspect_file(find_files("FILE", words, [Path()]), **options)
    print("\n".join(_screen(reading)))
    if reading.kind == "unreadable":
        return
    if save:
        kept = {name: value for name, value in given.items() if name not in OPTIONS}
        write_whole({save: "\n".join(_settings_file(reading, kept)).encode()})
    rest = [*words, *(["-f", str(save)] if save else _passed_on(given, settings))]
    print("\n" + _next_step(reading, _command(reading, given, takes, rest), save))
    for other in reading.others:
        print("\n".join(["", *_otherwise(other, _command(other, given, takes, rest))]))


def _passed_on(given: Mapping[str, Any], file: Path | None) -> list[str]:
    """Return the words that hand the given parameters to the next command."""
    held = read_mapping(file) if file else {}
    # What came by -p is text, and differs from what the file holds under that name.
    typed = {n: v for n, v in given.items() if isinstance(v, str) and str(held.get(n)) != v}
    pairs = [word for name, text in typed.items() for word in ("-p", name, text)]
    return [*(["-f", str(file)] if file else []), *pairs]


def _command(
    reading: Reading, given: Mapping[str, Any], takes: Mapping[str, Any], rest: list[str]
) -> str:
    """Return the first command for a reading whose notebook knows most of the parameters."""

    def unknown(command: str) -> int:
        notebook = _locate.PLANT_REPORT if command == "report" else command.split()[1]
        return len(set(given) - set(takes.get(notebook, ())))

    command = min(_READINGS[reading.read_as][1:], key=unknown)
    if "alert_limit" in given:
        command = command.replace(" -p alert_limit LIMIT", "")
    return f"reliability-kit {command} {shlex.join(rest)}"


def _next_step(reading: Reading, command: str, save: Path | None) -> str:
    if not reading.problems:
        return f"It can be read as it is: {command}"
    if not save:
        return f"Add --save settings.yaml for a file in which to answer. It is for: {command}"
    fill = f"Fill in each {UNKNOWN} in" if repr(UNKNOWN) in str(reading.settings) else "Check"
    return f"{fill} {save}, then: {command}"


def _otherwise(reading: Reading, command: str) -> list[str]:
    state = "needs an answer" if reading.problems else "can be read too"
    lines = [f"As {_READINGS[reading.read_as][0]} it {state}: {command}"]
    items = reading.problems or reading.cautions
    return lines + [line for item in items for line in _wrapped(item, "- ", "  ")]


def _title(reading: Reading) -> str:
    if reading.kind == "unreadable":
        return "No table"
    what = _READINGS[reading.read_as][0]
    if reading.kind == "other" and reading.problems:
        return f"A table of unclear kind, tried as {what}"
    return what[0].upper() + what[1:]


def _screen(reading: Reading) -> list[str]:
    lines = _wrapped(f"{_title(reading)}. {reading.summary}")
    if len(columns := reading.columns):
        roles = columns["role"] + columns["why"].map(lambda why: why and f": {why}")
        rows = [("Column", "Holds", "Such as", "Role, and why")]
        rows += zip(columns.index, columns["holds"], columns["examples"], roles, strict=True)
        cut = [(_cut(a, 28), b, _cut(c, 34), d) for a, b, c, d in rows]
        widths = [max(len(row[place]) for row in cut) for place in range(3)]
        lines += ["", *("  ".join([*map(str.ljust, row[:3], widths), row[3]]) for row in cut)]
    for title, items in (("To answer", reading.problems), ("Cautions", reading.cautions)):
        lines += ["", f"{title}:"] * bool(items)
        lines += [line for item in items for line in _wrapped(item, "- ", "  ")]
    return lines


def _cut(text: str, most: int) -> str:
    shown = "".join(c if c.isprintable() else " " for c in text)
    return shown if len(shown) <= most else shown[: most - 1] + "…"


def _wrapped(text: str, first: str = "", rest: str = "") -> list[str]:
    lines = []
    for place, part in enumerate(text.split("\n")):
        indent = rest if place else first
        shown = _cut(part.strip(), 10_000)
        lines += textwrap.wrap(shown, _WIDTH, initial_indent=indent, subsequent_indent=rest)
    return lines


def _settings_file(reading: Reading, kept: Mapping[str, Any]) -> list[str]:
    lines = [f"# Settings for `reliability-kit ... -f`. Replace each {UNKNOWN}, or leave it unset."]
    for problem in reading.problems:
        lines += ["#", *_wrapped(problem, "# ", "#   ")]
    lines.append("")
    lines += _entries({**kept, **reading.settings})
    for other in (other for other in reading.others if other.problems):
        lines += ["", f"# Only to read it as {_READINGS[other.read_as][0]}:"]
        lines += [line for problem in other.problems for line in _wrapped(problem, "# ", "#   ")]
        own = {n: v for n, v in other.settings.items() if reading.settings.get(n) != v}
        lines += [f"# {line}" for line in _entries(own)]
    used = reading.columns[reading.columns["role"].isin(ROLES)]
    lines += ["", "# The columns were found as follows. To overrule one, put it under `columns:`."]
    lines += [f"#   {role}: {_yaml(header)}" for header, role in used["role"].items()]
    return [*lines, ""]


def _entries(settings: Mapping[str, Any]) -> list[str]:
    lines = []
    for name, value in settings.items():
        if isinstance(value, Mapping):
            lines += [f"{name}:", *(f"  {_yaml(key)}: {_yaml(v)}" for key, v in value.items())]
        else:
            lines.append(f"{name}: {_yaml(value)}")
    return lines


def _yaml(value: Any) -> str:
    # JSON is YAML, and its quotes keep any header or word as text.
    return json.dumps(value, ensure_ascii=False, default=str)
