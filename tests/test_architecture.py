import ast
import re

from quakecalc.resources import PACKAGE
from support import ROOT


def test_a_package_imports_only_from_those_above_it_on_the_architecture_page():
    table = (ROOT / "docs" / "architecture.md").read_text("utf-8").partition("| Package |")[2].partition("\n\n")[0]
    order = [name for row in table.splitlines()[2:] for name in re.findall(r"`(\w+)`", row.split("|")[1])]
    upward = []
    for path in PACKAGE.rglob("*.py"):
        layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for node in () if layer.startswith("__") else ast.walk(ast.parse(path.read_text("utf-8"))):
            used = (node.module or "").split(".") if isinstance(node, ast.ImportFrom) else []
            if used[:1] == ["quakecalc"] and used[1:] and order.index(used[1]) > order.index(layer):
                upward.append(f"{path.name} imports {node.module}")
    assert not upward


def test_the_manual_has_no_broken_links():
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for target in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
