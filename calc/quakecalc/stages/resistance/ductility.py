"""Work out the curvature ductility μφ that the critical regions must have in each direction, 5.2.3.4."""

from dataclasses import dataclass

from quakecalc.ec8.confinement import curvature_ductility
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.reinforcement import Reinforcement
from quakecalc.stages.action import Spectrum
from quakecalc.stages.building.bars import BLOCK
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes import ModalProperties
from quakecalc.stages.tables.labels import in_direction
from quakecalc.working.blocks import Assumption, input_ref
from quakecalc.working.expr import Expr, larger, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True, eq=False)
class DuctilityDemand:
    """The curvature ductility in one direction, and what it follows from."""

    q0: Expr  # of Table 5.1 with αu/α1, without kw and without the reduction for irregularity
    T1: Expr  # s
    TC: Expr  # s
    steel_class: str
    mu: Expr  # μφ with the whole of q0

    def with_reduced_factor(self, share: Expr | float) -> Expr:
        """Return the formula of μφ with only a `share` of q0. The reduced q0 is at least 1."""
        return curvature_ductility(larger(share * self.q0, 1), self.T1, self.TC, self.steel_class)


def write_ductility_demands(
    sheet: Sheet, reinforcement: Reinforcement, model: StructuralModel, modes: ModalProperties, spectrum: Spectrum
) -> dict[str, DuctilityDemand]:
    """Write and return μφ by direction."""
    if spectrum.shape is None:
        cause = "the curvature ductility of 5.2.3.4 needs the period TC, which this ground type does not give."
        raise InputError(
            Fault(cause, "Give the spectrum's parameters under seismic, or use DCL.", ("seismic", "ground"))
        )
    demands = {}
    for direction in model.directions:
        q0 = _basic_factor(sheet, reinforcement, spectrum, direction)
        T1 = modes.fundamental_period(direction)
        text = in_direction(say("Curvature ductility factor"), direction, model.directions)
        formula = curvature_ductility(q0, T1, spectrum.shape.TC, reinforcement.steel_class)
        symbol = model.symbol_in_direction("μ_φ", direction)
        mu = sheet.step(f"resistance.ductility.{direction}", say("{text}.", text=text), symbol, formula, "", "5.2.3.4")
        demands[direction] = DuctilityDemand(
            q0=q0, T1=T1, TC=spectrum.shape.TC, steel_class=reinforcement.steel_class, mu=mu
        )
    return demands


def _basic_factor(sheet: Sheet, reinforcement: Reinforcement, spectrum: Spectrum, direction: str) -> Expr:
    """Return q0: that of the structural system; where q is a number, the given q0 or else q itself."""
    if direction in spectrum.basic_q:
        return spectrum.basic_q[direction]
    given = {str(name): value for name, value in (reinforcement.q0 or {}).items()}
    if direction in given:
        return var("q_0", given[direction], input_ref(BLOCK, "q0"))
    text = say(
        "The curvature ductility takes $q_0 = q$. If $q$ includes $k_w$ or the reduction for irregularity, $q_0$ is "
        "higher: give it as reinforcement.q0."
    )
    sheet.add(Assumption(text))
    return spectrum.q[direction]
