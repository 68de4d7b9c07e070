"""Stage `lateral_force`: the lateral force method."""

from quakecalc.stages.lateral_force.method import Lateral, run

__all__ = ["Lateral", "run"]
