"""A step as a tree of what it rests on, down to the lines of the project file."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from quakecalc.audit.issued import Issued
from quakecalc.errors import Fault, InputError
from quakecalc.refusal import nearest
from quakecalc.report.language import available, language
from quakecalc.working.message import say
from quakecalc.working.numbers import rounded
from quakecalc.working.typeset import number_text

Entry = Mapping[str, Any]
_LISTED = 8  # values of a step over modes or storeys


def find(report: Issued, asked: str) -> list[str]:
    """The ids that a number, an id or a symbol may mean, the likeliest first."""
    steps, code = report.steps["steps"], report.manifest["language"]
    asked = asked.strip()
    if asked in steps:
        return [asked]
    if match := re.fullmatch(r"([^\W\d]*)\s*(\d+)[.,](\d+)", asked):
        own = language(code if code in available() else "en").text(say("Table {number}", number=""))
        table = match[1].lower() in ("table", own.strip().lower())
        number = f"{match[2]}.{match[3]}"
        found = [
            id for id, step in steps.items() if step.get("number") == number and (step["kind"] == "table") == table
        ]
        if found and (table or match[1].lower() in ("", "step")):
            return found
    symbols = {id: _plain(step["symbol"]) for id, step in steps.items() if step.get("symbol")}
    for fold in (str, str.lower):
        if found := [id for id, symbol in symbols.items() if fold(symbol) == fold(_plain(asked))]:
            return found
    near = nearest(asked, [*steps, *(step.get("symbol", "") for step in steps.values())])
    mend = f"Did you mean {near!r}?" if near else "Give a number such as 3.4 or 'Table 3.1', or a symbol such as T1."
    raise InputError(Fault(f"there is no step {asked!r}", mend, file=report.name))


def _plain(symbol: str) -> str:
    """As it can be typed: T1 for T_1, theta2 for θ_2."""
    spelt = re.sub("[α-ω]", lambda found: unicodedata.name(found[0]).split()[-1].lower(), symbol)
    return re.sub(r"[_,\s]", "", spelt).replace("lamda", "lambda")


def label(id: str, step: Entry) -> str:
    number = step.get("number")
    if beside := step.get("beside"):
        return f"[{id}] beside {beside}"
    return f"[{id}]" if not number else f"Table {number}" if step["kind"] == "table" else str(number)


def explain(report: Issued, id: str, depth: int | None = None) -> Iterator[str]:
    """Each step is opened once. A stack rather than recursion, since a chain may be as long as the building is tall."""
    steps = report.steps["steps"]
    opened: set[str] = set()
    stack: list[tuple[Sequence[Entry], str, str, int]] = [([{"id": id}], "", "", 0)]
    while stack:
        uses, first, rest, level = stack.pop()
        id, below = uses[0].get("id", ""), []
        if "input" in uses[0]:
            lines = list(_input(uses, report))
        elif id not in steps:
            lines = [f"[{id}] {_operands(uses)}: not among the report's steps"]
        elif id in opened:
            lines = [f"{label(id, steps[id])}  {_operands(uses) or _result(steps[id])}  (see above)"]
        else:
            lines, below = _step(id, uses, steps), _grouped(steps[id]["uses"])
            if below and level == depth:
                lines[0], below = lines[0] + "  …", []
            else:
                opened.add(id)
        yield first + lines[0]
        yield from (rest + ("│ " if below else "  ") + line for line in lines[1:])
        for i, group in enumerate(reversed(below)):
            stack.append((group, rest + ("├─ " if i else "└─ "), rest + ("│  " if i else "   "), level + 1))


def _grouped(uses: Sequence[Entry]) -> list[list[Entry]]:
    """Operands from one table or one key go on one line."""
    groups: dict[object, list[Entry]] = {}
    for use in uses:
        groups.setdefault(use.get("id") or tuple(use.get("input", ())), []).append(use)
    return list(groups.values())


def _number(value: Any) -> str:
    return number_text(rounded(value)) if isinstance(value, float) else "…"


def _operands(uses: Sequence[Entry]) -> str:
    found = [f"{use.get('symbol')} = {_number(use['value'])}" for use in uses if "value" in use]
    return ", ".join(found[:_LISTED] + ["…"] * (len(found) > _LISTED))


def _result(step: Entry) -> str:
    value, unit = step.get("value"), step.get("unit", "")
    if step["kind"] == "step":
        return f"{step.get('symbol')} = {step.get('printed')} {unit}".strip()
    if step["kind"] == "steps" and isinstance(value, list) and value and isinstance(value[0], float):
        listed = ", ".join([*map(_number, value[:_LISTED]), *["…"] * (len(value) > _LISTED)])
        return f"{step.get('symbol')} = {listed} {unit}".strip()
    return str(step.get("symbol") or step["text"])


def _step(id: str, uses: Sequence[Entry], steps: Mapping[str, Entry]) -> list[str]:
    step = steps[id]
    head = _result(step) if step["kind"] == "step" else _operands(uses) or _result(step)
    notes = [step["text"]] * (head != step["text"]) + [f"({step.get('clause')})"] * bool(step.get("clause"))
    if table := steps.get(step.get("table") or ""):
        notes.append(f"Listed in {label('', table) if table.get('number') else table.get('file')}.")
    if worked := [label(other, steps[other]) for other in step.get("worked", ()) if other in steps]:
        notes.append(f"Worked in {', '.join(worked[:_LISTED])}.")
    if step.get("file") and not step.get("number"):
        notes.append(f"In {step['file']}.")
    lines = [f"{label(id, step)}  {head}  {' '.join(notes)}".rstrip()]
    return lines + ([f"= {step['formula']} = {step.get('substituted')}"] if step.get("formula") else [])


def _input(uses: Sequence[Entry], report: Issued) -> Iterator[str]:
    use, name = uses[0], report.manifest["project"]["name"]
    # Engineers count storeys from 1.
    key = ".".join(
        str(int(part) + 1) if i == 1 and use["input"][0] == "storeys" and re.fullmatch("[0-9]{1,6}", part) else part
        for i, part in enumerate(use["input"])
    )
    origin = f"from {use['file']}" if use.get("file") else "" if use.get("written") else "(not written: the default)"
    yield "  ".join(filter(None, (f"input {key}", _operands(uses), origin)))
    for line in dict.fromkeys(line for use in uses for line in use.get("lines", ())):
        yield f"{name}:{line}: {report.steps['lines'].get(str(line), '').strip()}"
