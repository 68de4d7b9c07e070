"""What the stage `design_effects` hands to the checks of resistance. Forces are in kN and moments in kNm."""

from dataclasses import dataclass

from quakecalc.arrays import Vector


@dataclass(frozen=True, eq=False)
class DesignForces:
    """The seismic action effects for which the members are designed."""

    seismic_values: Vector  # [row of a response]: the magnitude of each effect, with its second-order part
    ductility: str | None  # "DCL", "DCM" or "DCH"; None if the project does not say
    missing_weights: Vector  # [storey]: the weight that the masses have and the gravity loads lack
