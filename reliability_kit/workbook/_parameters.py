"""A notebook's parameters: what it declares, and given values converted to the declared type."""

import ast
import json
import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from .._errors import DataError, suggest
from .._yaml import parse_yaml
from ._locate import is_shipped, shipped_notebook

_NUMBER = re.compile(r"[-+]?((0|[1-9]\d*)(\.\d*)?|\.\d+)([eE][-+]?\d+)?")
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_EXPECTED = {
    "str": "text",
    "int": "a whole number",
    "float": "a number (with a decimal point, and no unit)",
    "bool": "true or false",
    "list": "a list such as [a, b]",
    "dict": "a mapping such as {a: b}",
}


@dataclass(frozen=True)
class Parameter:
    """One line of a notebook's parameters cell."""

    name: str
    kind: str
    default: Any
    help: str
    is_file: bool

    def convert(self, value: Any) -> Any:
        """Return `value`, perhaps text from a command line, as the declared type."""
        # `inspect --save` writes ? where the user has yet to answer.
        unset = ("", "?") if self.kind == "str" else ("", "?", "none", "null")
        if value is None or (isinstance(value, str) and value.strip().lower() in unset):
            return self.default
        if self.name == "columns" and isinstance(value, Mapping):  # None: use no column for it
            value = {role: "None" if header is None else header for role, header in value.items()}
        try:
            return _source(value) if self.takes_table else _convert(value, self.kind)
        except (TypeError, ValueError, KeyError, RecursionError):
            expected = _EXPECTED.get(self.kind.partition("[")[0], "a plain value")
            if self.takes_table:
                expected = "a path, a list of paths or a DataFrame"
            shown = f"a {type(value).__name__}" if is_table(value) else repr(value)
            raise DataError(f"{self.name} must be {expected}, not {shown}.") from None

    @property
    def takes_table(self) -> bool:
        """Whether this is only ever a file, so that several files or a DataFrame may stand in."""
        return self.is_file and self.kind == "str"

    def file_names(self, value: Any) -> list[str] | None:
        """Return the paths in a value, if any: a parameter such as `load` may also be a number."""
        if self.is_file and isinstance(value, str):
            return [value]
        return value if self.takes_table and isinstance(value, list) else None


def is_table(value: Any) -> bool:
    """Know a DataFrame or a Series without importing pandas."""
    return hasattr(value, "iloc")


def code_cells(notebook: Path) -> list[dict[str, Any]]:
    """Return the notebook's code cells, as stored."""
    try:
        return _code_cells(notebook.read_bytes())
    except (ValueError, KeyError, TypeError):
        raise DataError(f"{notebook} is not a Jupyter notebook.") from None


def declared(notebook: Path, as_run: str | None = None) -> dict[str, Parameter]:
    """Read the parameters of the cell tagged `parameters`, and of its newer source `as_run`."""
    cells = code_cells(notebook)
    files, study = _file_parameters(cells), study_name(notebook)
    tagged = [cell for cell in cells if "parameters" in cell.get("metadata", {}).get("tags", ())]
    found = {}
    for source in [*("".join(cell["source"]) for cell in tagged), as_run or ""]:
        for name, annotation, default, comment in assignments(source):
            kind = annotation or _unstated_kind(study, name, default)
            found[name] = Parameter(name, kind, default, comment, name in files)
    return found


def study_name(notebook: Path) -> str | None:
    """Return the name in the notebook's `Study(...)` call, which a renamed copy keeps."""
    for call, _ in _study_calls(code_cells(notebook)):
        match call.args:
            case [ast.Constant(value=str(name)), *_]:
                return name
    return None


def assignments(source: str) -> list[tuple[str, str, Any, str]]:
    """List name, annotation, value and comment of each plain `name = literal` in a cell."""
    found = []
    for node in _statements(source):
        match node:
            case ast.AnnAssign(target=ast.Name(id=name), value=ast.expr() as value):
                annotation = ast.unparse(node.annotation).removesuffix(" | None")
            case ast.Assign(targets=[ast.Name(id=name)], value=value):
                annotation = ""
            case _:
                continue
        # A formatter may wrap a long line in brackets, with the comment inside them.
        lines = source.split("\n")[node.lineno - 1 : node.end_lineno]
        comment = " ".join(line.partition("  # ")[2] for line in lines).strip()
        try:
            found.append((name, annotation, ast.literal_eval(value), comment))
        except (TypeError, ValueError):
            found.append((name, annotation, None, comment))
    return found


def refuse_unknown(names: Collection[str], known: Collection[str], owner: str) -> None:
    """Raise for the first name that is not known, suggesting the nearest."""
    for name in names:
        if name not in known:
            hint = suggest(str(name), known) or f" It takes: {', '.join(known) or 'none'}."
            raise DataError(f"{owner} has no parameter {name!r}.{hint}")


@lru_cache(maxsize=8)  # a plan asks once for each of its runs
def _code_cells(content: bytes) -> list[dict[str, Any]]:
    return [cell for cell in json.loads(content)["cells"] if cell["cell_type"] == "code"]


def _unstated_kind(study: str | None, name: str, default: Any) -> str:
    """Type a line such as `data = ["a.csv", "b.csv"]`, which an edit has left unannotated."""
    if study and is_shipped(study):
        for cell in code_cells(shipped_notebook(study))[:1]:
            for known, annotation, *_ in assignments("".join(cell["source"])):
                if known == name and annotation:
                    return annotation
    if default is None:
        return "str" if study and name == "data" else "object"
    return type(default).__name__


def _statements(source: str) -> list[ast.stmt]:
    try:
        return ast.parse(source).body
    except SyntaxError:  # IPython's own syntax, such as a magic
        return []


def _study_calls(cells: list[dict[str, Any]]) -> Iterator[tuple[ast.Call, list[ast.stmt]]]:
    """Yield each `Study(...)` call, with the statements of its cell."""
    sources = ("".join(cell["source"]) for cell in cells)
    for statements in (_statements(source) for source in sources if "Study(" in source):
        for node in ast.walk(ast.Module(statements, [])):
            if isinstance(node, ast.Call) and ast.unparse(node.func).endswith("Study"):
                yield node, statements


def _file_parameters(cells: list[dict[str, Any]]) -> set[str]:
    """Find the keys of `files` in the `Study(...)` call, where they can be seen without running it.

    They serve to refuse a missing file early. A run finds its files, and a batch sees that they
    have changed, without them.
    """
    names = {"data"}
    for call, statements in _study_calls(cells):
        for files in (keyword.value for keyword in call.keywords if keyword.arg == "files"):
            for statement in statements:
                match files, statement:
                    case ast.Name(id=name), ast.Assign(targets=[ast.Name(id=to)]) if to == name:
                        files = statement.value
            keys = getattr(files, "keys", ())
            names.update(str(key.value) for key in keys if isinstance(key, ast.Constant))
    return names


def _source(value: Any) -> Any:
    """Convert what stands for a file. A list of one is that one."""
    if is_table(value):
        return value
    if isinstance(value, str) and value[:1] + value[-1:] == "[]":
        value = parse_yaml(value, "value")
    if isinstance(value, str | Mapping) or not isinstance(value, Iterable):
        return _convert(value, "str")
    # A set, or what Path.glob gives, has no order of its own.
    paths = _convert(value if isinstance(value, list | tuple) else sorted(value), "list[str]")
    return paths[0] if len(paths) == 1 else paths


def _convert(value: Any, kind: str) -> Any:
    outer, _, inner = kind.removesuffix("]").partition("[")
    # A mapping's keys are plain, so its first comma ends them however the values nest.
    item_kind = (inner.partition(",")[2] if outer == "dict" else inner).strip() or "object"
    if isinstance(value, Path):
        value = str(value)
    if outer in ("list", "dict") and isinstance(value, str):
        opening, closing = "[]" if outer == "list" else "{}"
        bare = not value.lstrip().startswith(("[", "{"))
        value = parse_yaml(opening + value + closing if bare else value, "value")
        if bare and outer == "dict" and None in value.values():
            raise ValueError
    match outer:
        case "list":
            if isinstance(value, Mapping):
                raise TypeError
            items = value if isinstance(value, Collection) else [value]
            return [_convert(item, item_kind) for item in items]
        case "dict":
            if not isinstance(value, Mapping):
                raise TypeError
            return {str(key): _convert(item, item_kind) for key, item in value.items()}
        case "str":
            if not isinstance(value, str | int | float):
                raise TypeError
            return str(value)
        case "bool":
            return _TRUTH[str(value).strip().lower()]
        case "int" | "float":
            return _number(value, whole=outer == "int")
    return _inferred(value)


def _number(value: Any, *, whole: bool) -> float:
    result = float(value)
    if isinstance(value, bool) or not math.isfinite(result) or (whole and result % 1):
        raise ValueError
    if whole:  # through float a long seed would lose digits
        return int(value) if str(value).isdecimal() else int(result)
    return result


def _inferred(value: Any) -> Any:
    """Convert a value of no declared type: plain numbers become numbers, and 007 stays text."""
    if isinstance(value, Mapping):
        return _convert(value, "dict")
    if isinstance(value, list | tuple):
        return _convert(value, "list")
    if not isinstance(value, str):
        return value
    text = value.strip()
    if text[:1] + text[-1:] in ("[]", "{}"):
        return _inferred(parse_yaml(text, "value"))
    if _NUMBER.fullmatch(text):
        return _number(text, whole=text.lstrip("+-").isdecimal())
    return {"true": True, "false": False}.get(text.lower(), value)
