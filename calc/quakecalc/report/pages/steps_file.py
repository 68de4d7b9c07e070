"""Makes steps.json: every step, matrix and table with what it rests on, for `explain` and `diff`."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from quakecalc.project.source import Document
from quakecalc.report.contents import Contents, ReportEntry, element_ref, operand_ref
from quakecalc.report.language import ReportLanguage
from quakecalc.report.pages.input_lines import InputLines
from quakecalc.report.pages.steps import WorkedStep
from quakecalc.working.blocks import Array, Step, Table
from quakecalc.working.expr import Expr, operands
from quakecalc.working.numbers import rounded
from quakecalc.working.typeset import FormulaSetter, number_text

FORMAT = 1  # of steps.json
LARGEST_LISTED = 5000  # a step or matrix with more values is listed without them

Json = dict[str, Any]


def steps_file(
    contents: Contents, worked_steps: Mapping[str, WorkedStep], source: Document, words: ReportLanguage
) -> Json:
    """Return the content of steps.json, as audit/stored.py reads it. Values are in kN, m, t, s and rad."""
    input_lines = InputLines(source)
    describer = _Describer(contents, worked_steps, input_lines, words)
    entries = {entry.id: describer.entry(entry) for entry in contents.places.values()}
    for step in contents.steps.values():
        if step.id in entries:
            continue
        if step.expr.axes:
            entries[step.id] = describer.all_elements(step)
        else:
            entries[step.id] = describer.entry(ReportEntry(step))

    line_numbers: set[int] = set()
    for entry in entries.values():
        for used in entry["uses"]:
            line_numbers.update(used.get("lines", ()))
    return {"format": FORMAT, "steps": entries, "lines": input_lines.texts(line_numbers)}


class _Describer:
    """Writes the entries of steps.json. Each `uses` other entries, or lines of the project file."""

    def __init__(
        self, contents: Contents, worked_steps: Mapping[str, WorkedStep], lines: InputLines, words: ReportLanguage
    ) -> None:
        self._contents = contents
        self._worked_steps = worked_steps
        self._describe_input = cache(lines.describe)
        self._words = words

    def entry(self, entry: ReportEntry) -> Json:
        """Describe a matrix, a table, or one element of a step."""
        block = entry.block
        if isinstance(block, Step):
            return self._element(entry)
        place = {"file": f"tables/{entry.file}.csv"}
        if entry.number:
            place["number"] = entry.number
        if isinstance(block, Array):
            return {
                "kind": "matrix",
                "text": self._words.text(block.text),
                **place,
                "symbol": block.symbol,
                "value": _listed(block.values),
                "unit": block.units,
                "uses": [self._use(ref) for ref in block.uses],
            }
        assert isinstance(block, Table)
        column_refs = [column.ref for column in block.columns if column.ref not in ("", block.id)]
        uses = [self._use(ref) for ref in dict.fromkeys((*block.uses, *column_refs))]
        return {"kind": "table", "text": self._words.text(block.caption), **place, "uses": uses}

    def _element(self, entry: ReportEntry) -> Json:
        worked = self._worked_steps[entry.id]
        step = worked.step
        assert isinstance(entry.block, Step)  # its sentence may name a direction that the step's own does not
        place = {}
        if entry.number:
            place["beside" if entry.beside else "number"] = entry.number
        formula = None
        substituted = None
        if worked.has_formula:
            formula = FormulaSetter(html=False).line(worked.expr)
            substituted = FormulaSetter(html=False, extra=worked.extra).line(worked.expr)
        return {
            "kind": "step",
            **place,
            "text": self._words.text(entry.block.text, **worked.indices),
            "symbol": worked.symbol,
            "formula": formula,
            "substituted": substituted,
            "value": worked.expr.value,
            "printed": number_text(rounded(worked.expr.value)),
            "unit": step.unit,
            "clause": self._words.text(step.clause),
            "uses": self._uses(step, worked.expr),
        }

    def all_elements(self, step: Step) -> Json:
        """Describe a step that runs over modes or storeys as a whole."""
        table = self._contents.tabulated.get(step.id)
        place = self._contents.place(step.id)
        if not table and place and isinstance(place.block, Table):
            table = place
        letters = {axis: axis for axis in step.expr.axes}  # "mode n" instead of a number
        return {
            "kind": "steps",
            "text": self._words.text(step.text, **letters),
            "symbol": step.symbol.replace("{", "").replace("}", ""),
            "value": _listed(step.expr.value),
            "unit": step.unit,
            "clause": self._words.text(step.clause),
            "table": table.id if table else None,
            "worked": [element_ref(step.id, element) for element in step.shown],
            "uses": self._uses(step, step.expr),
        }

    def _uses(self, step: Step, expr: Expr) -> list[Json]:
        distinct_operands = {(operand_ref(leaf), leaf.symbol): leaf for leaf in operands(expr) if leaf.ref}
        uses = []
        for (ref, _), operand in distinct_operands.items():
            use = self._use(ref)
            if not operand.axes:
                use |= {"symbol": operand.symbol, "value": operand.value}
            uses.append(use)
        return uses + [self._use(ref) for ref in step.uses]

    def _use(self, ref: str) -> Json:
        if ref.startswith("input:"):
            return dict(self._describe_input(ref))
        if ref in self._contents.places:
            return {"id": ref}
        return {"id": self._contents.whole(ref)}


def _listed(values: Any) -> Any:
    if np.size(values) > LARGEST_LISTED:
        return None
    return np.asarray(values).tolist()
