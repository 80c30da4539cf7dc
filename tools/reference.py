"""Write docs/api.md and docs/parameters.md from the code and the notebooks.

Usage: python tools/reference.py
"""

import dataclasses
import inspect
import re
import textwrap
from collections.abc import Iterable
from functools import cached_property
from importlib import import_module

from reliability_kit.workbook._locate import SHIPPED
from reliability_kit.workbook._parameters import Parameter, declared

PARTS = {
    "records": "Records",
    "life": "Life data",
    "repairable": "Repairable systems",
    "multistate": "States and capacity",
    "availability": "Availability",
    "duty": "Starts and inspections",
    "decisions": "Decisions",
}
# Users make these themselves, so the page shows how. The other classes are results.
MADE_BY_USERS = {
    "Block",
    "CapacityDistribution",
    "FailureCosts",
    "FailureCounts",
    "FailureHistory",
    "Lives",
    "Maintenance",
    "MarkovPlant",
    "PlantFindings",
    "Study",
}
READING = {
    "columns": "Which header plays which role",
    "sheet": "A workbook's sheet: a name, a number from 1, or `all`",
    "encoding": "Of a text file, such as `cp1250`",
    "decimal": "`.` or `,`",
    "date_order": "`day-first` or `month-first`",
    "timezone": "Of times that have no offset, such as `Europe/Berlin`",
    "bad_rows": "`auto` (the default), `skip` or `refuse`",
}
API_OPENING = """\
# Python API

```python
import reliability_kit as rk
from reliability_kit import plots

fit = rk.fit_life(rk.Lives(failures=[35, 44, 92, 114], suspensions=[120]), "weibull")
lower, upper = fit.quantile_interval(0.10, level=0.9)
ax = plots.probability_plot(fit)
```

- Times are hours unless a name says otherwise; probabilities are fractions; `level` is two-sided.
- Wherever a distribution is taken, a fit or any frozen SciPy distribution serves.
- Results are frozen and silent. Caveats stand in `.notes`, or in `.attrs["notes"]` of a DataFrame.
- An `Interval` unpacks to `(lower, upper)`, and knows its `level` and `method`. The
  [glossary](glossary.md#range) says which kind of range each result gives.
- Bad input, or data too thin for an answer, raises `rk.DataError`, a `ValueError`.
- Randomness comes from a `seed` argument. Nothing changes global state.

`help(rk.fit_life)` and its like give the details. This page is written by `make baseline`.
"""
READING_OPENING = """\
## Reading options

`**reading` stands for the keyword arguments below. What is not set is found from the file, as
[inputs.md](inputs.md#any-table) describes. The `source` of these readers is a path, a DataFrame,
a list of them or a pattern such as `logs/*.csv`.
"""
FIGURES_OPENING = """\
## Figures

Each function draws on `ax`, or on a new figure, and returns the axes.
"""
NOTEBOOKS_OPENING = """\
## Notebooks

`reliability_kit.workbook` has what a notebook needs to become a report;
[architecture.md](architecture.md#adding-a-study) has an example. `reliability_kit.narration` holds
the sentences of the kit's own notebooks, a class for each.
"""
STUDY_ATTRIBUTES = """\
`is_paper` says whether the run is the paper's, and `own_data` whether `data` is the study's own
file. Set `condensed` to `True` for a condensed report. `parameters` has the parameters' values.
"""
PARAMETERS_OPENING = """\
# Notebook parameters

Set a parameter with `-p NAME VALUE`, in a YAML file, in a batch plan, or in the notebook's first
code cell; see [running.md](running.md). [inputs.md](inputs.md) explains those that say how a file
is read. This page is written by `make baseline`.
"""


def call(name: str, function: object) -> str:
    """Write a signature without its annotations, and with the reading options as one."""
    signature = inspect.signature(function)
    shared = READING if is_reader(function) else ()
    plain = [
        p.replace(annotation=p.empty)
        for p in signature.parameters.values()
        if p.name not in ("self", *shared) and not p.name.startswith("_")
    ]
    if shared:
        plain.append(inspect.Parameter("reading", inspect.Parameter.VAR_KEYWORD))
    text = str(signature.replace(parameters=plain, return_annotation=signature.empty))
    return name + re.sub(r"<function (\w+) at \w+>", r"\1", text)


def is_reader(thing: object) -> bool:
    return inspect.isfunction(thing) and "encoding" in inspect.signature(thing).parameters


def call_block(name: str, function: object) -> str:
    indent = " " * (len(name) + 1)
    lines = textwrap.fill(call(name, function), 96, subsequent_indent=indent)
    return f"```text\n{lines}\n```\n"


def summary(thing: object) -> str:
    return " ".join((inspect.getdoc(thing) or "").partition("\n\n")[0].split())


def item(name: str, function: object) -> str:
    return f"- `{call(name, function)}`: {summary(function)}".removesuffix(": ")


def members(kind: type) -> tuple[list[str], list[str]]:
    """Name a class's public fields and properties, and then its methods."""
    values, methods = [], []
    if dataclasses.is_dataclass(kind):
        values += [field.name for field in dataclasses.fields(kind)]
    for base in kind.__mro__:
        if base.__module__.startswith("reliability_kit"):
            values += vars(base).get("__slots__", ())
            for name, value in vars(base).items():
                if isinstance(value, property | cached_property):
                    values.append(name)
                elif inspect.isfunction(value) or isinstance(value, classmethod):
                    methods.append(name)
    return public(values), public(methods)


def public(names: list[str]) -> list[str]:
    return [name for name in dict.fromkeys(names) if not name.startswith("_")]


def quoted(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def entry(name: str, thing: object) -> list[str]:
    lines = [f"### {name}\n"]
    if isinstance(thing, tuple):
        return [*lines, f"{quoted(thing)}.\n"]
    if not inspect.isclass(thing):
        return [*lines, call_block(name, thing), f"{summary(thing)}\n"]
    if name in MADE_BY_USERS:
        lines.append(call_block(name, thing))
    values, methods = members(thing)
    if name == "Study":
        lines += [f"{inspect.getdoc(thing)}\n", STUDY_ATTRIBUTES]
    else:
        lines.append(summary(thing) + f" Has {quoted(values)}." * bool(values) + "\n")
    if methods:
        lines += [*(item(method, getattr(thing, method)) for method in methods), ""]
    return lines


def names_in(part: str) -> dict[str, object]:
    """Return a subpackage's public functions, and then its classes."""
    module = import_module(f"reliability_kit.{part}")
    order = sorted(module.__all__, key=lambda name: (name[0].isupper(), name))
    return {name: getattr(module, name) for name in order}


def reading_rows() -> list[str]:
    readers = {
        name: inspect.signature(thing).parameters
        for part in PARTS
        for name, thing in names_in(part).items()
        if is_reader(thing)
    }
    return [
        row(f"`{option}`", meaning, quoted(name for name in readers if option not in readers[name]))
        for option, meaning in READING.items()
    ]


def api_page() -> str:
    lines = [API_OPENING, READING_OPENING]
    lines += ["| Option | Value | Not taken by |", "| --- | --- | --- |", *reading_rows(), ""]
    for part, title in PARTS.items():
        lines.append(f"## {title}\n")
        for name, thing in names_in(part).items():
            lines += entry(name, thing)
    figures = [item(f"plots.{name}", draw) for name, draw in names_in("plots").items()]
    lines += [FIGURES_OPENING, *figures, ""]
    words = names_in("workbook")
    lines += [NOTEBOOKS_OPENING, *entry("Study", words.pop("Study"))]
    lines += ["### Numbers as words\n", *(item(*word) for word in words.items()), ""]
    return "\n".join(lines)


def parameters_page() -> str:
    lines = [PARAMETERS_OPENING]
    for notebook in sorted(SHIPPED.glob("notebooks/*.ipynb")):
        if specs := declared(notebook):
            lines += [
                f"## {notebook.stem}\n",
                "| Name | Default | Meaning |",
                "| --- | --- | --- |",
            ]
            lines += [*map(parameter_row, specs.values()), ""]
    return "\n".join(lines)


def parameter_row(spec: Parameter) -> str:
    return row(
        f"`{spec.name}`", "" if spec.default in (None, "") else f"`{spec.default}`", spec.help
    )


def row(*cells: str) -> str:
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


PAGES = {"api.md": api_page, "parameters.md": parameters_page}

if __name__ == "__main__":
    for page, write in PAGES.items():
        (SHIPPED / "docs" / page).write_bytes(write().encode())
