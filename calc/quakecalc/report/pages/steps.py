"""A step as it is printed, and steps.json: every step with what it rests on, for `explain` and `diff`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from quakecalc.project.source import Document
from quakecalc.report.contents import Contents, Entry, element_ref, operand_ref
from quakecalc.report.language import Language
from quakecalc.report.pages.input_lines import InputLines
from quakecalc.working.blocks import Array, Step, Table
from quakecalc.working.expr import Expr, branch_parts, branch_taken, operands, written_out
from quakecalc.working.numbers import extra_figures, rounded
from quakecalc.working.typeset import Setter, number_text

FORMAT = 1
LARGEST_LISTED = 5000  # values of one step in steps.json


@dataclass(frozen=True)
class Worked:
    """One element of a step."""

    step: Step
    indices: dict[str, int]  # from 1, as the sentence and the symbol count
    symbol: str
    expr: Expr
    extra: int  # figures that the operands need beyond the usual
    condition: tuple[Expr | str, ...] = ()  # which chose this form of the formula: terms with signs between them

    @property
    def has_formula(self) -> bool:
        return bool(self.expr.args)


def worked(step: Step, element: tuple[int, ...]) -> Worked:
    at = dict(zip(step.expr.axes, element, strict=True))
    picked = step.expr.at(**at)
    expr, symbol = written_out(picked), step.symbol
    for axis, i in at.items():
        symbol = symbol.replace(f"{{{axis}}}", str(i + 1))
    return Worked(step, {axis: i + 1 for axis, i in at.items()}, symbol, expr, extra_figures(expr), _condition(picked))


def _condition(expr: Expr) -> tuple[Expr | str, ...]:
    if expr.op != "branch":
        return ()
    (x, limits, _), taken = branch_parts(expr), branch_taken(expr)
    if x.op != "var" or not limits[0].value:  # a guard against zero is not the standard's
        return ()
    if any(x.symbol == limit.symbol for limit in limits):  # the ordinate at a corner period needs no reason
        return ()
    return (*((limits[taken - 1], "<") if taken else ()), x, *(("≤", limits[taken]) if taken < len(limits) else ()))


def all_worked(contents: Contents) -> dict[str, Worked]:
    """By id, printed or not. A single value is always worked, so that `explain` and `diff` have its formula."""
    return {
        element_ref(step.id, element): worked(step, element)
        for step in contents.steps.values()
        for element in (step.shown if step.expr.axes else [()])
    }


def trace(contents: Contents, lines: dict[str, Worked], source: Document, words: Language) -> dict[str, Any]:
    """Entries by id, in the shape of `stored.Steps`. Each `uses` other entries, or lines of the project file."""
    written = InputLines(source)
    describe = cache(written.describe)

    def use(ref: str, operand: Expr | None = None) -> dict[str, Any]:
        if ref.startswith("input:"):
            found = dict(describe(ref))
        else:
            found = {"id": ref if ref in contents.places else contents.whole(ref)}
        if operand and not operand.axes:
            found |= {"symbol": operand.symbol, "value": operand.value}
        return found

    def uses(step: Step, expr: Expr) -> list[dict[str, Any]]:
        leaves = {(operand_ref(leaf), leaf.symbol): leaf for leaf in operands(expr) if leaf.ref}
        return [use(ref, leaf) for (ref, _), leaf in leaves.items()] + [use(ref) for ref in step.uses]

    entries = {entry.id: _entry(entry, lines, words, use, uses) for entry in contents.places.values()}
    for step in contents.steps.values():
        if not step.expr.axes:
            entries.setdefault(step.id, _entry(Entry(step), lines, words, use, uses))
        elif step.id not in entries:  # its elements are in a table, or it has one per mode or storey
            place, generic = contents.place(step.id), {axis: axis for axis in step.expr.axes}
            table = contents.tabulated.get(step.id) or (place if place and isinstance(place.block, Table) else None)
            entries[step.id] = {
                "kind": "steps",
                "text": words.text(step.text, **generic),
                "symbol": step.symbol.replace("{", "").replace("}", ""),
                "value": np.asarray(step.expr.value).tolist() if np.size(step.expr.value) <= LARGEST_LISTED else None,
                "unit": step.unit,
                "clause": words.text(step.clause),
                "table": table.id if table else None,
                "worked": [element_ref(step.id, element) for element in step.shown],
                "uses": uses(step, step.expr),
            }
    numbers = {line for entry in entries.values() for used in entry["uses"] for line in used.get("lines", ())}
    return {"format": FORMAT, "steps": entries, "lines": written.texts(numbers)}


def _entry(
    entry: Entry,
    lines: dict[str, Worked],
    words: Language,
    use: Callable[[str], Any],
    uses: Callable[[Step, Expr], Any],
) -> dict[str, Any]:
    block = entry.block
    if isinstance(block, Step):
        line = lines[entry.id]
        return {
            "kind": "step",
            **({"beside" if entry.beside else "number": entry.number} if entry.number else {}),
            "text": words.text(block.text, **line.indices),
            "symbol": line.symbol,
            "formula": Setter(html=False).line(line.expr) if line.has_formula else None,
            "substituted": Setter(html=False, extra=line.extra).line(line.expr) if line.has_formula else None,
            "value": line.expr.value,
            "printed": number_text(rounded(line.expr.value)),
            "unit": block.unit,
            "clause": words.text(block.clause),
            "uses": uses(block, line.expr),
        }
    found = {"file": f"tables/{entry.file}.csv"} | ({"number": entry.number} if entry.number else {})
    if isinstance(block, Array):
        values = block.values.tolist() if block.values.size <= LARGEST_LISTED else None
        more = {"symbol": block.symbol, "value": values, "unit": block.units, "uses": list(map(use, block.uses))}
        return {"kind": "matrix", "text": words.text(block.text), **found, **more}
    assert isinstance(block, Table)
    refs = dict.fromkeys((*block.uses, *(column.ref for column in block.columns if column.ref not in ("", block.id))))
    return {"kind": "table", "text": words.text(block.caption), **found, "uses": list(map(use, refs))}
