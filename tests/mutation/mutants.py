"""The mutants of the source, and how one is put into a running process.

The operators are mutmut's, with some more for the slips of an engineer. mutmut's own runner is not used, because it
leaves out properties and module constants, and those hold many of the standard's rules and limits.
"""

import ast
import re
import sys
import tomllib
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import FunctionType, ModuleType

import libcst as cst
from libcst.metadata import MetadataWrapper, PositionProvider
from mutmut.mutation.mutators import mutation_operators

from quakecalc.resources import PACKAGE

SETTINGS = tomllib.loads(Path(__file__).with_name("settings.toml").read_text("utf-8"))
SKIP = SETTINGS["skip"]
# mutmut's other operators change strings or put None in, which only makes the code crash.
FROM_MUTMUT = ("number", "name", "operator", "operator.unary", "keyword", "assignment.augmented")
OPPOSITES = {"max": "min", "maximum": "minimum", "argmax": "argmin", "larger": "smaller", "any": "all"}
OPPOSITES |= {second: first for first, second in OPPOSITES.items()}
CONSTANT = re.compile(r"_?[A-Z][A-Z_0-9]+")


@dataclass(frozen=True)
class Mutant:
    """The text `old` of a file, which starts at the character `start`, replaced by `new`."""

    file: str  # under the package
    start: int
    old: str
    new: str
    name: str = ""

    @cached_property
    def original(self):
        return (PACKAGE / self.file).read_text("utf-8")

    @property
    def line(self):
        return self.original.count("\n", 0, self.start) + 1

    def __str__(self):
        change = " ".join(f"{self.old}  ->  {self.new}".split())
        column = self.start - self.original.rfind("\n", 0, self.start)
        return f"{self.file}:{self.line}:{column}: {self.name or change}"

    def statement(self):
        """Return the innermost statement that holds the change."""
        statements = [node for node in ast.walk(ast.parse(self.original)) if isinstance(node, ast.stmt)]
        return [node for node in statements if node.lineno <= self.line <= node.end_lineno][-1]

    def install(self):
        """Put the change into the loaded module, and into every module that has imported its constants."""
        module = import_module("quakecalc." + self.file.removesuffix(".py").replace("/", "."))
        source = self.original[: self.start] + self.new + self.original[self.start + len(self.old) :]
        changed = {"__name__": module.__name__}
        exec(compile(source, module.__file__, "exec"), changed)
        for name, new in changed.items():
            old = getattr(module, name, None)
            if CONSTANT.fullmatch(name):
                _rebind(name, old, new)
            elif isinstance(new, FunctionType | type) and new is not old:
                _copy_code(old, new)


def _rebind(name, old, new):
    for module_name, module in list(sys.modules.items()):
        is_ours = module_name.startswith("quakecalc") and isinstance(module, ModuleType)
        if is_ours and name in vars(module) and vars(module)[name] is old:
            setattr(module, name, new)


def _copy_code(old, new):
    if isinstance(new, FunctionType):
        old.__code__ = new.__code__
        old.__defaults__ = new.__defaults__
    elif isinstance(new, staticmethod):
        _copy_code(old.__func__, new.__func__)
    elif isinstance(new, property):
        _copy_code(old.fget, new.fget)
    elif isinstance(new, cached_property):
        _copy_code(old.func, new.func)
    elif isinstance(new, type):
        for name, member in vars(new).items():
            # A dataclass has the defaults of its fields in __init__, and a NamedTuple in __new__.
            if name in ("__init__", "__new__") or not name.startswith("__"):
                _copy_code(vars(old).get(name), member)


def known_faults(package):
    """Return the faults that the settings list for a package."""
    faults = []
    for fault in SETTINGS["faults"]:
        if fault["file"].startswith(package):
            start = (PACKAGE / fault["file"]).read_text("utf-8").index(fault["old"])
            faults.append(Mutant(start=start, **fault))
    return faults


def all_mutants(package):
    """Return every mutant of a package, in a fixed order."""
    mutants = []
    for path in sorted((PACKAGE / package).rglob("*.py")):
        if path.name not in SKIP["files"]:
            finder = _Finder(path)
            MetadataWrapper(finder.module, unsafe_skip_copy=True).visit(finder)
            mutants += finder.mutants
    return mutants


class _Finder(cst.CSTVisitor):
    METADATA_DEPENDENCIES = (PositionProvider,)

    def __init__(self, path):
        self.file = path.relative_to(PACKAGE).as_posix()
        self.text = path.read_text("utf-8")
        self.module = cst.parse_module(self.text)
        self.line_starts = [0, *(match.end() for match in re.finditer("\n", self.text))]
        self.mutants = []

    def on_visit(self, node):
        if _is_skipped(node):
            return False
        for kind, name, operator in mutation_operators:
            if name in FROM_MUTMUT and isinstance(node, kind):
                for changed in operator(node):
                    self._add(node, changed)
        for original, changed in _engineers_slips(node):
            self._add(original, changed)
        return True

    def _add(self, node, changed):
        span = self.get_metadata(PositionProvider, node)
        start = self.line_starts[span.start.line - 1] + span.start.column
        end = self.line_starts[span.end.line - 1] + span.end.column
        new = self.module.code_for_node(changed).strip()
        if isinstance(node, cst.BaseExpression) and "\n" in new:
            new = f"({new})"
        self.mutants.append(Mutant(file=self.file, start=start, old=self.text[start:end], new=new))


def _last_name(node):
    """Return `max` for both `max` and `values.max`."""
    if isinstance(node, cst.Attribute):
        return node.attr.value
    return node.value if isinstance(node, cst.Name) else None


def _is_skipped(node):
    match node:
        case cst.Annotation() | cst.Decorator() | cst.FormattedString() | cst.Assert() | cst.ImportFrom():
            return True
        case cst.FunctionDef():
            return node.name.value in SKIP["functions"]
        case cst.Call():
            return _last_name(node.func) in SKIP["calls"]
        case cst.Arg():
            return _last_name(node.keyword) in SKIP["keywords"]
        case cst.Assign():
            return _last_name(node.targets[0].target) in SKIP["variables"]
        case cst.Expr():
            return _is_skipped(node.value)
        case cst.SimpleStatementLine() | cst.IndentedBlock():
            return all(_is_skipped(part) for part in node.body)
        case cst.Else():
            return _is_skipped(node.body)
        case cst.If():  # one that only chooses between sentences
            return _is_skipped(node.body) and (node.orelse is None or _is_skipped(node.orelse))
    return False


def _engineers_slips(node):
    """Yield (node, its replacement): the wrong extreme, a lost term, factor or magnitude, a lost case, x for y."""
    if isinstance(node, cst.Call):
        name = _last_name(node.func)
        if name in OPPOSITES:
            function = node.func.attr if isinstance(node.func, cst.Attribute) else node.func
            yield function, cst.Name(OPPOSITES[name])
        if name == "abs":
            yield node, node.args[0].value.with_changes(lpar=[cst.LeftParen()], rpar=[cst.RightParen()])
    elif isinstance(node, cst.BinaryOperation) and isinstance(node.operator, cst.Add | cst.Multiply):
        yield node, node.left
        yield node, node.right
    elif isinstance(node, cst.If | cst.IfExp):
        yield node.test, cst.Name("False")
    elif isinstance(node, cst.Index) and _last_name(node.value) in ("d", "direction"):
        yield node.value, cst.SimpleString('"x"')
