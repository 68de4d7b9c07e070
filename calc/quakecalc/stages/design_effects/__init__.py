"""Stage `design_effects`: the seismic design situation, G + Σ ψ2 Q ± E, and what is designed and checked with it.

In come the gravity solution, the design values of the modal analysis and the factor for second-order effects. Out come
the envelopes of all forces, the design forces of walls and foundations in kN and kNm, and the verdicts on the rules of
the ductility class. `effects.py` is the whole stage on one page.
"""

from quakecalc.stages.design_effects.capacity_design import CapacityDesign
from quakecalc.stages.design_effects.effects import run
from quakecalc.stages.design_effects.situation.design_basis import WallOverstrength
from quakecalc.stages.design_effects.situation.design_forces import DesignForces
from quakecalc.stages.design_effects.walls.wall_forces import BentWall, WallResultants

__all__ = ["BentWall", "CapacityDesign", "DesignForces", "WallOverstrength", "WallResultants", "run"]
