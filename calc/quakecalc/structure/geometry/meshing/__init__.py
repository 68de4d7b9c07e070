"""Quadrilateral meshes of the floors, and the stations at which the walls join them. All is in plan, in m.

In: a `FloorPlan` for each floor, a `WallLine` for each wall, and the element size. Out: a `FloorMesh` for each floor,
and each wall's stations (distances from its start). `mesh_plans` in `building.py` is the place to start reading.

A plan whose lines are all at right angles gets a grid (`rectangular.py`). Any other is triangulated (`irregular.py`,
`triangles.py`), refined (`refinement.py`), and made into quadrilaterals (`quadrilaterals.py`).
A building that is crowded with walls asks for lean meshes instead (`lean.py`), which keep some triangles.

The constants that shape the mesh are this project's choices; none is from a standard or a publication. A mesh must not
change when its plan is turned or moved. Round-off would decide the outcome where a plan meets a threshold exactly, as
drawings do with 30° or half a size, so keep the thresholds away from round values. After changing one, run
tests/structure/geometry/test_meshing.py, which checks the elements' angles, their number, and turned plans.
"""

from quakecalc.structure.geometry.meshing.building import mesh_plans
from quakecalc.structure.geometry.meshing.plans import FinerStretch, FloorMesh, FloorPlan, WallLine

__all__ = ["FinerStretch", "FloorMesh", "FloorPlan", "WallLine", "mesh_plans"]
