"""A wall's analysed moments (kNm) and shears (kN) as operands for its design: |gravity| + seismic action effect."""

from dataclasses import dataclass

from quakecalc.stages.design_effects.situation.design_situation import NEGLIGIBLE_FORCE, DesignSituation
from quakecalc.stages.design_effects.situation.seismic_steps import WorkedForce, gravity_operand, write_seismic_effect
from quakecalc.stages.design_effects.walls.wall_forces import FOOT, BentWall
from quakecalc.working.expr import Expr, num, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True, eq=False)
class AnalysedForces:
    """Gives one wall's forces. Its storeys are counted from 0 at the wall's base."""

    wall: BentWall
    situation: DesignSituation | None = None  # given only if each force is to be derived in steps

    def moment(self, sheet: Sheet, storey: int, end: int, index: str) -> Expr:
        """Return the moment at the foot or head of a storey. `index` is the subscript of its symbol."""
        value = self.wall.moments[storey, end]
        if self.situation is None:
            return var(f"M_{index}", value)
        number = self.wall.storeys[storey]
        name = say("Moment at the head of storey {storey}", storey=number)
        if end == FOOT:
            name = say("Moment at the foot of storey {storey}", storey=number)
        rows = self.wall.rows(storey, end).moment
        force = WorkedForce(id=f"walls.M.{index}", name=name, letter="M", unit="kNm", rows=rows, index=index)
        return _write_force(sheet, self.situation, force, value)

    def shear(self, sheet: Sheet, storey: int) -> Expr:
        """Return the larger of the shears at a storey's two ends."""
        number = self.wall.storeys[storey]
        value = self.wall.shears[storey]
        if self.situation is None:
            return var(f"V_{number}", value)
        name = say("Shear in storey {storey}", storey=number)
        rows = self.wall.rows(storey, int(self.wall.end_shears[storey].argmax())).shear
        force = WorkedForce(id=f"walls.V.{number}", name=name, letter="V", unit="kN", rows=rows, index=str(number))
        return _write_force(sheet, self.situation, force, value)


def _write_force(sheet: Sheet, situation: DesignSituation, force: WorkedForce, value: float) -> Expr:
    """Derive a force whose `value` is known, and return the result."""
    if value <= NEGLIGIBLE_FORCE:  # as at a free top
        return num(0)
    formula = write_seismic_effect(sheet, situation, force)
    gravity = gravity_operand(situation, force)
    if abs(gravity.value) > NEGLIGIBLE_FORCE * min(value, 1.0):  # beside a tiny force, a tinier one still counts
        formula = abs(gravity) + formula
    text = say("{force}: gravity and seismic action together.", force=force.name)
    return sheet.step(force.id, text, force.symbol(""), formula, force.unit, "3.2.4", agrees=value)
