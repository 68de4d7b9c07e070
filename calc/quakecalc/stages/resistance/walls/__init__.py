"""The resistance and the detailing of concrete walls, of their piers, and of coupling beams.

In come the walls' bars and their forces from the analysis. Out come the checks and any required areas, and the walls'
overstrength Ω, with which the design forces of walls and foundations are then written. `checks.py` has the whole path.
"""

from quakecalc.stages.resistance.walls.checks import check_walls
from quakecalc.stages.resistance.walls.coupling_beams import check_coupling_beams

__all__ = ["check_coupling_beams", "check_walls"]
