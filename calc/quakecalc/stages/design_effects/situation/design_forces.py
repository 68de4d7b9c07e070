"""What the stage `design_effects` hands to the checks of resistance. Forces are in kN and moments in kNm."""

from dataclasses import dataclass

from quakecalc.arrays import Vector
from quakecalc.stages.design_effects.capacity_design import DeferredDesign


@dataclass(frozen=True, eq=False)
class DesignForces:
    """The seismic action effects for which the members are designed."""

    seismic_values: Vector  # [row of a response]: the magnitude of each effect, with its second-order part
    ductility: str | None  # "DCL", "DCM" or "DCH"; None if the project does not say
    missing_weights: Vector  # [storey]: the weight that the masses have and the gravity loads lack
    from_infills: Vector  # [member]: the gravity load that infill struts take off a concrete column; 0 for any other
    deferred: DeferredDesign | None  # with `reinforcement`: what the forces of walls and foundations follow from
