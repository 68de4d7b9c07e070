"""The inputs that all parts of the modal response spectrum analysis share: model, modes, spectrum and options.

Periods are in s, and circular frequencies in rad/s.
"""

from dataclasses import dataclass
from functools import cached_property

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.combination import RULES, combine
from quakecalc.project.schema.analyses import Rsa
from quakecalc.stages.building.diaphragms import differ_from_storeys
from quakecalc.stages.modal_response.combining import CombinationWriter
from quakecalc.stages.modal_response.diaphragm_tables import MOTIONS
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.modes import ModalProperties
from quakecalc.stages.rsa.ordinates import ModalOrdinates
from quakecalc.stages.tables.labels import in_direction, name_and_letter, quantity_key, quantity_symbol
from quakecalc.structure.system.response import Response, ResponseOperator
from quakecalc.working.expr import Expr, leading
from quakecalc.working.message import Message
from quakecalc.working.sheet import Sheet

MOST_STOREYS_IN_FULL = 10  # beyond this, the tables that only teach print a selection of their rows


@dataclass(frozen=True)
class RsaContext:
    """The inputs of the analysis, and the sheet that it writes on."""

    sheet: Sheet
    model: StructuralModel
    modes: ModalProperties
    mode_count: int  # the analysis uses this many modes, from the first
    options: Rsa
    ordinates: ModalOrdinates
    combiner: CombinationWriter  # writes the combination of modal values
    capped: bool  # the design displacements are limited to those from the elastic spectrum, 4.3.4(1)

    @property
    def rule(self) -> str:
        """The chosen rule for combining the modes: "abs", "srss" or "cqc"."""
        return self.options.combination

    @property
    def omega(self) -> Expr:
        """The circular frequency of each mode used, in rad/s."""
        return leading(self.modes.omega, self.mode_count)

    @property
    def periods(self) -> Expr:
        """The period of each mode used, in s."""
        return leading(self.modes.period, self.mode_count)

    @cached_property
    def by_diaphragm(self) -> bool:
        """Whether displacements and drifts are printed for each diaphragm, because the storeys' would mislead."""
        return differ_from_storeys(self.model)

    def prints_storeys(self, name: str) -> bool:
        """Return whether the storey values of a quantity such as "shear" or "drift" are printed."""
        return not (self.by_diaphragm and name in MOTIONS)

    def symbol(self, name: str, direction: str, subscript: str) -> str:
        """Return a storey quantity's symbol with a `subscript`: `V_{j}` in a plane model, and `V_x,{j}` in space."""
        if self.model.system.layout.spatial:
            return f"{quantity_symbol(quantity_key(name, direction))},{subscript}"
        _, letter = name_and_letter(name)
        return f"{letter}_{subscript}"

    def subscript(self, direction: str) -> str:
        """Return ",x" or ",y" for the end of a symbol, or nothing in a plane model."""
        return f",{direction}" if self.model.system.layout.spatial else ""

    def participation(self, direction: str) -> Expr:
        """Return the participation factor Γ of each mode used."""
        return leading(self.modes.participation[direction], self.mode_count)

    def floor_shapes(self, direction: str) -> Expr:
        """Return the shapes φ of the modes used at the floors' mass centres, as [mode, storey]."""
        return leading(self.modes.floor_shapes[direction], self.mode_count)

    def worked_modes(self, direction: str) -> list[int]:
        """Return the modes whose steps are printed."""
        return self.modes.modes_to_work(direction, self.mode_count)

    def peak_displacements(self, direction: str, accelerations: Vector) -> Matrix:
        """Return Γ φ Sa / ω² as [kept DOF, mode], in m and rad, for each mode's spectral acceleration in m/s²."""
        modal_coordinates = self.participation(direction).value * accelerations / self.omega.value**2
        return self.modes.shapes[:, : self.mode_count] * modal_coordinates

    def displacement_factor(self, direction: str) -> float:
        """Return the factor from the modes' displacements to the design ones: q, unless the spectrum is elastic."""
        if self.ordinates.is_elastic or not self.ordinates.spectrum.q:
            return 1.0
        return float(self.ordinates.spectrum.q[direction].value)

    @cached_property
    def operators(self) -> dict[str, ResponseOperator]:
        """By direction of action, the operator that gives every result from the modes' displacements."""
        return {d: self.model.force_operator(self.displacement_factor(d)) for d in self.model.directions}

    def combine_modes(self, displacements: Matrix, operator: ResponseOperator) -> dict[str, Response]:
        """Return, by rule, every response quantity combined from the modes' `displacements` [kept DOF, mode]."""
        combined = operator.summarise_rows(displacements, lambda modal: combine(modal, self.combiner.rho.value))
        return {rule: Response(operator.layout, combined[:, i], signed=False) for i, rule in enumerate(RULES)}

    def titled(self, text: Message, direction: str) -> Message:
        """Return a heading or a caption, with its direction if the model has two."""
        return in_direction(text, direction, self.model.directions)

    def sample_storeys(self) -> list[int] | None:
        """Return the lowest, middle and top storeys of a tall building, for a table that only teaches; None for all."""
        storeys = self.model.storey_count
        if storeys <= MOST_STOREYS_IN_FULL:
            return None
        return [0, storeys // 2, storeys - 1]


def governing_storey(name: str, values: Vector) -> int:
    """Return the storey at which a quantity is worked: the base for a shear or a moment, else where it peaks."""
    if name in ("shear", "overturning"):
        return 0
    return int(values.argmax())
