import ast
import re
import subprocess
import sys
from dataclasses import is_dataclass
from functools import cache
from importlib import import_module

import pytest

from quakecalc.resources import PACKAGE
from quakecalc.stages.graph.job import STAGES
from support import ROOT


@pytest.mark.slow
@pytest.mark.parametrize(("module", "heavy"), [("cli.build", "numpy"), ("workflow.rules", "scipy")])
def test_the_processes_that_only_direct_a_build_stay_light(module, heavy):
    code = f"import sys, quakecalc.{module}; sys.exit('{heavy}' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_package_imports_only_from_those_above_it_on_the_architecture_page():
    table = (ROOT / "docs" / "architecture.md").read_text("utf-8").partition("| Package |")[2].partition("\n\n")[0]
    order = [name for row in table.splitlines()[2:] for name in re.findall(r"`(\w+)`", row.split("|")[1])]
    layered = [(file, module) for file, module, _ in imports(".") if not file[0].startswith("__")]
    assert layered and not [
        (file, module) for file, module in layered if order.index(module[0]) > order.index(file[0].removesuffix(".py"))
    ]


@cache
def imported_by(path):
    return [node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.ImportFrom)]


def imports(folder):
    """(file, module, names) of every import of the package's own code."""
    for path in (PACKAGE / folder).rglob("*.py"):
        for node in imported_by(path):
            if (node.module or "").startswith("quakecalc."):
                yield path.relative_to(PACKAGE).parts, node.module.split(".")[1:], [name.name for name in node.names]


def test_a_stage_takes_from_another_only_what_that_exports():
    subjects = {package for package, _ in STAGES.values()}
    wrong = []
    for file, module, names in imports("stages"):
        if module == ["stages"]:
            wrong.append(f"{file} imports the packages {names}")
        elif module[0] == "stages" and module[1] in subjects and module[1] != file[1]:
            exported = import_module(f"quakecalc.stages.{module[1]}").__all__
            if module[2:] or not set(names) <= set(exported) or file[1] not in subjects:
                wrong.append(f"{file} imports {names} from {module}")
    assert not wrong


def test_a_stage_exports_only_its_functions_and_result_types():
    for package in {package for package, _ in STAGES.values()}:
        module = import_module(f"quakecalc.stages.{package}")
        functions = {name for home, name in STAGES.values() if home == package}
        assert "run" in functions
        assert {name for name in module.__all__ if not is_dataclass(getattr(module, name))} == functions


def test_only_stages_write_on_a_sheet():
    narrating = (["working", "sheet"], ["working", "blocks"], ["working", "message"])
    assert not [file for name in ("structure", "dynamics") for file, module, _ in imports(name) if module in narrating]
    assert {file[0] for file, module, names in imports(".") if module == narrating[0] and "Sheet" in names} == {
        "stages"
    }


def test_the_structure_flows_from_geometry_through_elements_and_loads_to_the_system():
    order = ["geometry", "elements", "loads", "system"]
    within = [(file, module) for file, module, _ in imports("structure") if module[0] == "structure"]
    assert within and not [file for file, module in within if order.index(module[1]) > order.index(file[1])]


def test_the_manual_has_no_broken_links():
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for target in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_no_two_classes_have_the_same_name():
    names = [
        name for path in PACKAGE.rglob("*.py") for name in re.findall(r"(?m)^class (\w+)", path.read_text("utf-8"))
    ]
    assert len(names) > 100 and len(set(names)) == len(names), [name for name in set(names) if names.count(name) > 1]
