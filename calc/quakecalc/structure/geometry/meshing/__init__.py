"""Quadrilateral meshes of the floors, and the stations at which the walls join them."""

from quakecalc.structure.geometry.meshing.building import mesh_plans
from quakecalc.structure.geometry.meshing.plans import FloorMesh, FloorPlan, WallLine

__all__ = ["FloorMesh", "FloorPlan", "WallLine", "mesh_plans"]
