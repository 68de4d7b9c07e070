"""`explain`: prints a step as a tree of the steps that it rests on, down to the lines of the project file.

`derivation.py` chooses the steps. Both read only the report's steps.json, whose form is in `stored.py`.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from quakecalc.audit.derivation import DerivationNode, Operand, StepData, derivation
from quakecalc.audit.issued import Issued
from quakecalc.errors import Fault, InputError
from quakecalc.refusal import nearest
from quakecalc.report.language import available, language
from quakecalc.report.workbook.input_keys import key_text
from quakecalc.working.message import say
from quakecalc.working.numbers import rounded
from quakecalc.working.typeset import number_text

_CUT_OFF = "[+]"  # marks a step whose own derivation is not printed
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


def explain(report: Issued, id: str, depth: int | None = None) -> Iterator[str]:
    """Yield the lines of the tree below the step `id`: to `depth` levels, or for None its short derivation."""
    steps = report.steps["steps"]
    root = derivation(steps, id, depth)
    # A stack and not recursion, since a chain of steps may be as long as the building is tall.
    stack = [_Branch(root)]
    while stack:
        branch = stack.pop()
        first_line, *other_lines = _node_lines(branch.node, report)
        yield branch.first_prefix + first_line
        stem = "│ " if branch.node.children else "  "
        yield from (branch.prefix + stem + line for line in other_lines)
        stack += reversed(_child_branches(branch))

    if any(node.is_cut_off for node in root.with_descendants()):
        yield ""
        yield f"A step marked {_CUT_OFF} rests on further steps. Explain that step, or add --depth N or --depth all."


@dataclass(frozen=True)
class _Branch:
    """A node of the tree that is still to be printed."""

    node: DerivationNode
    first_prefix: str = ""  # the tree's lines before the node's first line of text
    prefix: str = ""  # and before its other lines


def _child_branches(parent: _Branch) -> list[_Branch]:
    branches = []
    for child in parent.node.children:
        corner, stem = ("└─ ", "   ") if child is parent.node.children[-1] else ("├─ ", "│  ")
        branches.append(_Branch(child, first_prefix=parent.prefix + corner, prefix=parent.prefix + stem))
    return branches


def _node_lines(node: DerivationNode, report: Issued) -> list[str]:
    steps = report.steps["steps"]
    if "input" in node.operands[0]:
        return list(_input_lines(node.operands, report))
    if node.step_id not in steps:
        return [f"[{node.step_id}] {_operand_values(node.operands)}: not among the report's steps"]
    lines = _step_lines(node.step_id, node.operands, steps)
    if node.is_cut_off:
        lines[0] += f"  {_CUT_OFF}"
    if node.elsewhere:
        names = [_source_name(operands[0], steps) for operands in node.elsewhere]
        lines.append(f"also uses {_first_few(list(dict.fromkeys(names)))} (shown in another branch)")
    return lines


def _source_name(operand: Operand, steps: Mapping[str, StepData]) -> str:
    """Return the name under which the reader finds an operand's step, table or input in the tree."""
    if "input" in operand:
        return key_text(operand["input"])
    step_id = operand.get("id", "")
    if step_id not in steps:
        return f"[{step_id}]"
    return steps[step_id].get("symbol") or label(step_id, steps[step_id])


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


def _listed_values(values: Sequence[Any]) -> str:
    """Return the values of a step over modes or storeys. Of a long list, return the largest with their numbers."""
    if len(values) <= _MOST_VALUES or not all(isinstance(value, float) for value in values):
        return _first_few([_number(value) for value in values[: _MOST_VALUES + 1]])
    largest_first = sorted(range(len(values)), key=lambda index: -abs(values[index]))
    listed = [f"no. {index + 1}: {_number(values[index])}" for index in sorted(largest_first[:_MOST_VALUES])]
    return f"(the {_MOST_VALUES} largest of {len(values)}) {', '.join(listed)}"


def _result(step: StepData) -> str:
    """Return the step's symbol with its value or values and its unit. A table or a matrix gives only its name."""
    value = step.get("value")
    if step["kind"] == "step":
        printed = step.get("printed")
    elif step["kind"] == "steps" and isinstance(value, list) and value and isinstance(value[0], float):
        printed = _listed_values(value)
    else:
        return str(step.get("symbol") or step["text"])
    return f"{step.get('symbol')} = {printed} {step.get('unit', '')}".strip()


def _step_lines(step_id: str, operands: Sequence[Operand], steps: Mapping[str, StepData]) -> list[str]:
    """Return the step's line, and its formula. Of a table, only the values that are used as `operands` are given."""
    step = steps[step_id]
    result = _result(step)
    used_values = _operand_values(operands)
    if step["kind"] == "steps" and used_values:
        result = f"{used_values} {step.get('unit', '')}".strip()
    elif step["kind"] != "step":
        result = used_values or result
    notes = list(_references(step, steps))
    if result != step["text"]:
        notes.insert(0, step["text"].removesuffix(".") + ".")  # a table's caption has no full stop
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
        yield f"Worked out in {', '.join(worked[:_MOST_VALUES])}."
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
    parts = (f"input {key_text(first['input'])}", _operand_values(operands), origin)
    yield "  ".join(part for part in parts if part)

    file_name = report.manifest["project"]["name"]
    line_numbers = [number for operand in operands for number in operand.get("lines", ())]
    for number in dict.fromkeys(line_numbers):
        text = report.steps["lines"].get(str(number), "")
        yield f"{file_name}:{number}: {text.strip()}"
