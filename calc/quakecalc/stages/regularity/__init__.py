"""Stage `regularity`: regularity in plan and in elevation (4.2.3), and the structural system (5.1.2, 6.3.1).

In go the analysis model, its materials, and what the engineer declares about regularity. Out comes
`RegularityFindings`: whether the building is regular, and which members resist each direction. The behaviour factor and
the lateral force method depend on it. The stage needs no modes, because it compares stiffnesses and shares under a
static trial load.

Start reading at `criteria.run`.
"""

from quakecalc.stages.regularity.criteria import RegularityFindings, run

__all__ = ["RegularityFindings", "run"]
