"""nbval compares only what is stored, so what is stored must be complete and clean."""

import ast
import re
import symtable
from collections import defaultdict

import nbformat
import pytest
from papermill import inspect_notebook

from reliability_kit.workbook._claims import UNEXPLAINED, stored_claims
from reliability_kit.workbook._locate import SHIPPED
from reliability_kit.workbook._parameters import declared
from reliability_kit.workbook.runner._markdown import Renderer

NOTEBOOKS = sorted(SHIPPED.glob("notebooks/*.ipynb"))
LOCAL_PATH = re.compile(
    r"""(?:^|[\s"'(=])(?:/(?:home|Users|work|tmp|root|opt|usr|var)/|[A-Z]:\\)"""
)
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def cells(path, kind):
    return [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == kind]


def test_all_the_notebooks_are_there():
    assert [path.stem[:2] for path in NOTEBOOKS] == [f"0{digit}" for digit in range(9)]


@each_notebook
def test_every_cell_is_executed_in_order_without_complaint(path):
    code = cells(path, "code")
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    outputs = [output for cell in code for output in cell.outputs]
    assert {output.output_type for output in outputs} <= {"display_data", "execute_result"}
    assert outputs


@each_notebook
def test_no_local_path_is_stored(path):
    text = path.read_text(encoding="utf-8")
    assert LOCAL_PATH.findall(text) == []
    assert LOCAL_PATH.search(text + ' "/home/me/x"')


@each_notebook
def test_nbval_is_told_to_pass_over_nothing_but_the_repeated_findings(path):
    for cell in cells(path, "code"):
        assert "NBVAL" not in cell.source
        if any(tag.startswith(("nbval", "raises")) for tag in cell.metadata.get("tags", ())):
            assert cell.source == "study.findings()"


@each_notebook
def test_papermill_sees_every_parameter_with_its_help(path):
    specs = declared(path)
    seen = inspect_notebook(str(path))
    assert {name: found["help"] for name, found in seen.items()} == {
        name: spec.help for name, spec in specs.items()
    }
    assert all(spec.help for spec in specs.values())


@each_notebook
def test_the_papers_cells_and_the_others_keep_to_their_own_variables(path):
    """The runner skips the first kind on other data, and JupyterLab runs both."""
    made, read = {True: set(), False: set()}, set()
    for cell in cells(path, "code"):
        is_paper = "paper" in cell.metadata.get("tags", ())
        tables = [top := symtable.symtable(cell.source, "cell", "exec")]
        # From Python 3.12 on, the table lists a comprehension's own variables with the cell's.
        loops = {
            name.id
            for node in ast.walk(ast.parse(cell.source))
            if isinstance(node, ast.comprehension)
            for name in ast.walk(node.target)
            if isinstance(name, ast.Name)
        }
        made[is_paper] |= {s.get_name() for s in top.get_symbols() if s.is_local()} - loops
        for table in tables:
            tables += table.get_children()
            used = {s.get_name() for s in table.get_symbols() if s.is_global()} - loops
            read |= set() if is_paper else used
    assert "study" in read
    assert made[True] & read == set()


def test_a_shared_parameter_has_one_help_text():
    helps = defaultdict(dict)
    for path in NOTEBOOKS:
        for name, spec in declared(path).items():
            helps[name][path.stem] = spec.help
    assert len(helps["level"]) == 8
    assert {name: texts for name, texts in helps.items() if len({*texts.values()}) > 1} == {}


@pytest.mark.parametrize("path", NOTEBOOKS[1:], ids=lambda path: path.stem)
def test_parameters_come_as_the_question_the_costs_and_reading_the_file(path):
    source = cells(path, "code")[0].source
    opening, *parts = re.split(r"^# ([A-Z].*)\n", source, flags=re.MULTILINE)
    groups = dict(zip(parts[::2], parts[1::2], strict=True))
    has_costs = "currency" in declared(path)
    assert opening == ""
    assert list(groups) == ["The question", *["The costs"] * has_costs, "Reading the file"]
    assert groups["The question"].startswith("data:")
    assert "encoding:" in groups["Reading the file"]


@pytest.mark.parametrize("path", NOTEBOOKS[1:], ids=lambda path: path.stem)
def test_the_examples_in_help_texts_are_python(path):
    examples = [
        example
        for spec in declared(path).values()
        for example in re.findall(r"\{.*\}|\[.*\]", spec.help)
    ]
    assert all(isinstance(ast.literal_eval(example), list | dict) for example in examples)
    assert examples


@each_notebook
def test_every_formula_is_typeset(path):
    html = "".join(Renderer().render(cell.source) for cell in cells(path, "markdown"))
    assert re.findall(r".{0,30}(?:\\[a-zA-Z]+|\$|<mi>&</mi>).{0,30}", html) == []


@pytest.mark.parametrize("path", NOTEBOOKS[1:6], ids=lambda path: path.stem)
def test_every_difference_from_a_paper_has_its_cause(path):
    claims = stored_claims(path)
    assert any(claim["verdict"] == "reproduced" for claim in claims)
    assert [claim for claim in claims if claim["cause"] == UNEXPLAINED] == []
