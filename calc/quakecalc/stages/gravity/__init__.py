"""Stage `gravity`: the take-down of the loads, and the response to G, to Q and to G + Σ ψ2 Q.

In goes the model, which the stage `stiffness` has already solved for its gravity cases. Out come the combined response
and the storeys' weights in kN, with the self-checks of equilibrium and the report's chapter on gravity.
"""

from quakecalc.stages.gravity.statics import GravityEffects, run

__all__ = ["GravityEffects", "run"]
