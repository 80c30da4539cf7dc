import ast
import json
import os
import re
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import packages_distributions

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from reliability_kit.workbook._locate import SHIPPED as ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_the_conda_environment_matches_pyproject():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_bytes())["dependencies"]
    needed = [line for line in PROJECT["dependencies"] if not line.startswith("python-calamine")]
    assert conda == [f"python{PROJECT['requires-python']}", *needed, "pip"]
    assert pip == {"pip": ["-e ."]}


def test_constraints_pin_every_dependency_by_name_and_version_alone():
    lines = (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines()
    pins = [line for line in lines if not line.startswith("#")]
    assert [pin for pin in pins if not re.fullmatch(r"[\w.-]+==[\w.]+", pin)] == []
    versions = {canonicalize_name(name): pin for name, pin in (p.split("==") for p in pins)}
    for needed in map(
        Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"]
    ):
        assert versions[canonicalize_name(needed.name)] in needed.specifier


def test_every_library_that_the_kit_imports_is_declared():
    needed = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dask"]
    declared = {canonicalize_name(Requirement(line).name) for line in needed}
    modules = set()
    for path in ROOT.glob("reliability_kit/**/*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                modules.update(alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                modules.add(node.module.partition(".")[0])
    owners = packages_distributions()
    libraries = modules - sys.stdlib_module_names
    assert "numpy" in libraries
    assert [m for m in libraries if not declared & set(map(canonicalize_name, owners[m]))] == []


def test_the_wheel_runs_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", str(tmp_path)]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    (wheel,) = tmp_path.glob("*.whl")
    site = tmp_path / "site"
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)
    assert {path.name.partition("-")[0] for path in site.iterdir()} == {"reliability_kit"}
    shipped = site / "reliability_kit" / "_shipped"
    for pattern in ("notebooks/*.ipynb", "data/*/*.*"):
        carried = {path.relative_to(shipped) for path in shipped.glob(pattern)}
        assert carried == {path.relative_to(ROOT) for path in ROOT.glob(pattern)}

    program = (
        "from reliability_kit.workbook import _cli, _locate\n"
        "assert _locate.SHIPPED.name == '_shipped'\n"
        "raise SystemExit(_cli.main(['run', '00']))"
    )
    environment = os.environ | {"PYTHONPATH": str(site)}
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, env=environment, check=True)
    result = json.loads((tmp_path / "reports" / "00_start_here.json").read_bytes())
    assert len(result["results"]["scorecard"]) == 5
