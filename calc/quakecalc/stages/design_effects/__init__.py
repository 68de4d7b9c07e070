"""Stage `design_effects`: the seismic design situation, G + Σ ψ2 Q ± E, and what is designed and checked with it."""

from quakecalc.stages.design_effects.effects import run

__all__ = ["run"]
