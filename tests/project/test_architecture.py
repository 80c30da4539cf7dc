"""The layering that docs/architecture.md describes."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import reliability_kit

PACKAGE = Path(reliability_kit.__file__).parent
LAYERS = [
    "",
    "records",
    "life",
    "repairable",
    "multistate",
    "availability",
    "duty",
    "decisions",
    "plots",
    "workbook",
    "narration",
]
SOURCES = sorted(path for path in PACKAGE.rglob("*.py") if path != PACKAGE / "__init__.py")
WRITERS = {"write_text", "write_bytes", "to_csv", "to_excel", "savefig", "mkdir", "touch"}
PARSERS = {"read_csv", "read_excel", "loadtxt", "genfromtxt", "safe_load"}


def layer(path):
    return "".join(path.relative_to(PACKAGE).parts[:-1][:1])


def nodes(path):
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def imported(path):
    package = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
    for node in nodes(path):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from ([*module.split("."), alias.name] for alias in node.names)


def test_imports_point_up_the_list_of_layers():
    edges = {
        (layer(path), parts[1], path.name)
        for path in SOURCES
        for parts in imported(path)
        if parts[0] == "reliability_kit" and parts[1] in LAYERS
    }
    assert len(edges) > len(LAYERS)
    assert [edge for edge in edges if LAYERS.index(edge[1]) > LAYERS.index(edge[0])] == []


def test_only_plots_draws():
    drawing = {
        layer(p) for p in SOURCES for parts in imported(p) if parts[0] in ("matplotlib", "seaborn")
    }
    assert drawing == {"plots"}


def callers(names):
    return {p for p in SOURCES for node in nodes(p) if getattr(node, "attr", "") in names}


def test_only_workbook_writes_files():
    assert set(map(layer, callers(WRITERS))) == {"workbook"}


def test_only_records_parses_data_files():
    """claims.csv is the workbook's own, and holds no records."""
    outside = {path.name for path in callers(PARSERS) if layer(path) != "records"}
    assert outside == {"_claims.py"}


def test_import_and_help_load_nothing_heavy():
    program = (
        "import contextlib, sys, reliability_kit\n"
        "from reliability_kit.workbook._cli import main\n"
        "with contextlib.suppress(SystemExit): main(['--help'])\n"
        "print([m for m in ('matplotlib', 'seaborn', 'pandas', 'scipy') if m in sys.modules])"
    )
    shown = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    )
    assert "usage: reliability-kit" in shown.stdout
    assert shown.stdout.endswith("[]\n")
