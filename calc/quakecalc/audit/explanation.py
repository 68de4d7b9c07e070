"""`explain`: prints a step as a tree of the steps that it rests on, down to the lines of the project file.

It reads only the report's steps.json, whose form is in `stored.py`.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from quakecalc.audit.issued import Issued
from quakecalc.errors import Fault, InputError
from quakecalc.refusal import nearest
from quakecalc.report.language import available, language
from quakecalc.working.message import say
from quakecalc.working.numbers import rounded
from quakecalc.working.typeset import number_text

StepData = Mapping[str, Any]  # as stored.StoredStep
Operand = Mapping[str, Any]  # as stored.StoredOperand
_MOST_VALUES = 8  # that are listed of a step over modes or storeys
_STEP_NUMBER = re.compile(r"([^\W\d]*)\s*(\d+)[.,](\d+)")  # 3.4, or with a word before it: Table 3.1


def find(report: Issued, asked: str) -> list[str]:
    """Return the ids of the steps that a number, an id or a symbol may mean, the likeliest first."""
    steps = report.steps["steps"]
    asked = asked.strip()
    if asked in steps:
        return [asked]
    step_ids = _find_by_number(report, asked) or _find_by_symbol(steps, asked)
    if step_ids:
        return step_ids
    symbols = [step.get("symbol", "") for step in steps.values()]
    hint = "Give a number such as 3.4 or 'Table 3.1', or a symbol such as T1."
    if similar := nearest(asked, [*steps, *symbols]):
        hint = f"Did you mean {similar!r}?"
    raise InputError(Fault(f"there is no step {asked!r}", hint, file=report.name))


def _find_by_number(report: Issued, asked: str) -> list[str]:
    match = _STEP_NUMBER.fullmatch(asked)
    if match is None:
        return []
    word = match[1].lower()
    number = f"{match[2]}.{match[3]}"
    wants_table = word in ("table", _word_for_table(report))
    if not wants_table and word not in ("", "step"):
        return []
    numbered = {step_id: step for step_id, step in report.steps["steps"].items() if step.get("number") == number}
    return [step_id for step_id, step in numbered.items() if (step["kind"] == "table") == wants_table]


def _word_for_table(report: Issued) -> str:
    code = report.manifest["language"]
    if code not in available():
        code = "en"
    return language(code).text(say("Table {number}", number="")).strip().lower()


def _find_by_symbol(steps: Mapping[str, StepData], asked: str) -> list[str]:
    wanted = _as_typed(asked)
    symbols = {step_id: _as_typed(step["symbol"]) for step_id, step in steps.items() if step.get("symbol")}
    exact = [step_id for step_id, symbol in symbols.items() if symbol == wanted]
    return exact or [step_id for step_id, symbol in symbols.items() if symbol.lower() == wanted.lower()]


def _as_typed(symbol: str) -> str:
    """Return the symbol as it can be typed: T1 for T_1, and theta2 for θ_2."""
    spelt = re.sub("[α-ω]", lambda letter: unicodedata.name(letter[0]).split()[-1].lower(), symbol)
    return re.sub(r"[_,\s]", "", spelt).replace("lamda", "lambda")  # Unicode spells it without the b


def label(step_id: str, step: StepData) -> str:
    """Return the step's number as the report prints it, or its id in brackets if it has no number."""
    if step.get("beside"):
        return f"[{step_id}] beside {step['beside']}"
    if not step.get("number"):
        return f"[{step_id}]"
    if step["kind"] == "table":
        return f"Table {step['number']}"
    return str(step["number"])


@dataclass(frozen=True)
class _TreeNode:
    """A node of the tree that is still to be printed."""

    operands: Sequence[Operand]  # all from one step, or all from one key of the input
    level: int = 0
    first_prefix: str = ""  # the tree's lines before the node's first line of text
    prefix: str = ""  # and before its other lines


def explain(report: Issued, id: str, depth: int | None = None) -> Iterator[str]:
    """Yield the lines of the tree below the step `id`, to `depth` levels. A step that occurs twice is opened once."""
    steps = report.steps["steps"]
    opened: set[str] = set()
    # A stack and not recursion, since a chain of steps may be as long as the building is tall.
    stack = [_TreeNode([{"id": id}])]
    while stack:
        node = stack.pop()
        step_id = node.operands[0].get("id", "")
        children: list[list[Operand]] = []
        if "input" in node.operands[0]:
            lines = list(_input_lines(node.operands, report))
        elif step_id not in steps:
            lines = [f"[{step_id}] {_operand_values(node.operands)}: not among the report's steps"]
        elif step_id in opened:
            value = _operand_values(node.operands) or _result(steps[step_id])
            lines = [f"{label(step_id, steps[step_id])}  {value}  (see above)"]
        else:
            lines = _step_lines(step_id, node.operands, steps)
            children = _grouped_by_source(steps[step_id]["uses"])
            if children and node.level == depth:
                lines[0] += "  …"
                children = []
            else:
                opened.add(step_id)

        yield node.first_prefix + lines[0]
        stem = "│ " if children else "  "
        yield from (node.prefix + stem + line for line in lines[1:])
        stack += reversed(_child_nodes(node, children))


def _child_nodes(parent: _TreeNode, children: Sequence[Sequence[Operand]]) -> list[_TreeNode]:
    nodes = []
    for number, operands in enumerate(children, 1):
        branch, stem = ("└─ ", "   ") if number == len(children) else ("├─ ", "│  ")
        nodes.append(
            _TreeNode(
                operands, level=parent.level + 1, first_prefix=parent.prefix + branch, prefix=parent.prefix + stem
            )
        )
    return nodes


def _grouped_by_source(operands: Sequence[Operand]) -> list[list[Operand]]:
    """Group the operands that come from one step, table or key, so that they are printed on one line."""
    groups: dict[object, list[Operand]] = {}
    for operand in operands:
        source = operand.get("id") or tuple(operand.get("input", ()))
        groups.setdefault(source, []).append(operand)
    return list(groups.values())


def _number(value: Any) -> str:
    if isinstance(value, float):
        return number_text(rounded(value))
    return "…"


def _first_few(texts: list[str]) -> str:
    if len(texts) > _MOST_VALUES:
        texts = [*texts[:_MOST_VALUES], "…"]
    return ", ".join(texts)


def _operand_values(operands: Sequence[Operand]) -> str:
    with_value = [operand for operand in operands if "value" in operand]
    return _first_few([f"{operand.get('symbol')} = {_number(operand['value'])}" for operand in with_value])


def _result(step: StepData) -> str:
    """Return the step's symbol with its value or values and its unit. A table or a matrix gives only its name."""
    value = step.get("value")
    if step["kind"] == "step":
        printed = step.get("printed")
    elif step["kind"] == "steps" and isinstance(value, list) and value and isinstance(value[0], float):
        printed = _first_few([_number(item) for item in value[: _MOST_VALUES + 1]])
    else:
        return str(step.get("symbol") or step["text"])
    return f"{step.get('symbol')} = {printed} {step.get('unit', '')}".strip()


def _step_lines(step_id: str, operands: Sequence[Operand], steps: Mapping[str, StepData]) -> list[str]:
    """Return the step's line, and its formula. Of a table, only the values that are used as `operands` are given."""
    step = steps[step_id]
    result = _result(step)
    if step["kind"] != "step":
        result = _operand_values(operands) or result
    notes = list(_references(step, steps))
    if result != step["text"]:
        notes.insert(0, step["text"])
    lines = [f"{label(step_id, step)}  {result}  {' '.join(notes)}".rstrip()]
    if step.get("formula"):
        lines.append(f"= {step['formula']} = {step.get('substituted')}")
    return lines


def _references(step: StepData, steps: Mapping[str, StepData]) -> Iterator[str]:
    """Yield the step's clause, and the places where its values can be found."""
    if step.get("clause"):
        yield f"({step['clause']})"
    if table := steps.get(step.get("table") or ""):
        place = label("", table) if table.get("number") else table.get("file")
        yield f"Listed in {place}."
    worked = [label(other_id, steps[other_id]) for other_id in step.get("worked", ()) if other_id in steps]
    if worked:
        yield f"Worked in {', '.join(worked[:_MOST_VALUES])}."
    if step.get("file") and not step.get("number"):
        yield f"In {step['file']}."


def _input_lines(operands: Sequence[Operand], report: Issued) -> Iterator[str]:
    """Yield a key of the input with its values, and then the lines of the project file on which it is written."""
    first = operands[0]
    origin = ""
    if first.get("file"):
        origin = f"from {first['file']}"
    elif not first.get("written"):
        origin = "(not written: the default)"
    parts = (f"input {_dotted_key(first['input'])}", _operand_values(operands), origin)
    yield "  ".join(part for part in parts if part)

    file_name = report.manifest["project"]["name"]
    line_numbers = [number for operand in operands for number in operand.get("lines", ())]
    for number in dict.fromkeys(line_numbers):
        text = report.steps["lines"].get(str(number), "")
        yield f"{file_name}:{number}: {text.strip()}"


def _dotted_key(key: Sequence[str]) -> str:
    parts = list(key)
    if len(parts) > 1 and parts[0] == "storeys" and re.fullmatch("[0-9]{1,6}", parts[1]):
        parts[1] = str(int(parts[1]) + 1)  # engineers count storeys from 1
    return ".".join(parts)
