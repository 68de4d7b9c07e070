"""The rules between the keys under `reinforcement`. Whether the bars fit their members is checked by the stage."""

from quakecalc.project.reading.unread import UNREAD
from quakecalc.project.rules.common import Refusals, RuleContext, Rules, written_fields
from quakecalc.project.schema.analyses import StructuralSystem
from quakecalc.project.schema.project import Project
from quakecalc.project.schema.reinforcement import BarEntry, BoundaryBars, ColumnBars, Reinforcement
from quakecalc.refusal import Refusal


def _check_what_reinforcement_needs(project: Project, _: RuleContext) -> Refusals:
    if project.reinforcement is None:
        return
    if not (project.loaded and project.seismic):
        hint = "Use a frame with loads on its slabs or members and a `seismic` block, or remove reinforcement."
        yield Refusal("reinforcement needs gravity loads and the seismic action", hint, "reinforcement")
    elif project.reinforcement.infill_strength and not getattr(project.structure, "infills", ()):
        hint = "Add structure.infills, or remove infill_strength."
        yield Refusal("the building has no infills", hint, "reinforcement", "infill_strength")


def _check_basic_factor(reinforcement: Reinforcement, context: RuleContext) -> Refusals:
    """q0 stands in for Table 5.1 where q is a number. Since q = q0 kw and kw is at most 1, it cannot be below q."""
    if reinforcement.q0 is None or context.seismic is None:
        return
    factors = getattr(context.seismic, "q", {})
    if all(isinstance(q, StructuralSystem) for q in factors.values()):
        yield Refusal("q0 applies only where q is a number", "Remove q0: it follows from the structural system.", "q0")
    for direction, q0 in reinforcement.q0.items():
        if direction not in factors:
            yield Refusal("a plane model has no direction y", "Remove it.", "q0", direction)
        elif not isinstance(factors[direction], StructuralSystem) and q0 < factors[direction]:
            hint = "Give the value of Table 5.1 with αu/α1, before any reduction."
            yield Refusal(f"q0 = {q0:g} is less than q = {factors[direction]:g}", hint, "q0")
            return


def _check_entry(entry: BarEntry, _: RuleContext) -> Refusals:
    has_other_fault = any(value is UNREAD for value in dict(entry).values())
    if entry.model_fields_set == {"members"} and not has_other_fault:
        yield Refusal("the entry gives no bars", "Add keys such as top, bottom, bars or hoops, or remove the entry.")
    if not entry.members:
        yield Refusal("the list of members is empty", "Name a member, or remove the entry.", "members")


def _check_column_bars(bars: ColumnBars, _: RuleContext) -> Refusals:
    if any(value is UNREAD for value in dict(bars).values()):
        return
    if written_fields(bars, "b", "h", "count") not in (["b", "h"], ["count"]):
        hint = "Give both b and h for a rectangular section, or count alone for a round one."
        yield Refusal("the number of bars is missing, or is given in two ways", hint)


def _check_boundary(boundary: BoundaryBars, _: RuleContext) -> Refusals:
    if boundary.bars.count:
        yield Refusal("a boundary element is a rectangle", "Give b and h in place of count.", "bars", "count")


RULES: Rules = (
    (Project, _check_what_reinforcement_needs),
    (Reinforcement, _check_basic_factor),
    (BarEntry, _check_entry),
    (ColumnBars, _check_column_bars),
    (BoundaryBars, _check_boundary),
)
