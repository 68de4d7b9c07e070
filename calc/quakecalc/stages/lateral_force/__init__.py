"""Stage `lateral_force`: the lateral force method of EN 1998-1 4.3.3.2.

In: the model, its modes, the design spectrum, and what is known of its regularity.
Out: per direction T1 (s), the base shear and the floor forces (kN), the response to them, and a verdict on whether
the method is permitted. The accidental torques and the forces on non-structural elements build on these.
"""

from quakecalc.stages.lateral_force.method import LateralForceResult, run

__all__ = ["LateralForceResult", "run"]
