"""Stage `regularity`: in plan and in elevation."""

from quakecalc.stages.regularity.criteria import Regular, run

__all__ = ["Regular", "run"]
