"""Stage `gravity`: the take-down of the loads, and the response to G, to Q and to G + Σ ψ2 Q."""

from quakecalc.stages.gravity.statics import Static, run

__all__ = ["Static", "run"]
