"""Stairs and ramps: plane parts between two floors, each with a mesh of its own.

In: the project's `stairs`, and the structure while it is being drawn. Out: a `StairRun` for each storey of each stair.

1. `parts.py` turns flights, landings and panels into plane polygons.
2. `runs.py` meshes them.
3. `bearings.py` finds what each point touches, and gives the beams and columns a node there.
4. `joining.py` adds the points to the finished mesh of the building, tied to what they touch.

Lengths are in m.
"""
