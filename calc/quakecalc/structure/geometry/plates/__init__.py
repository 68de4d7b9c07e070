"""What rafts, strip footings and stairs share: they are meshed apart from the building, and then tied to it.

In: outlines, and the finished mesh of the building. Out: quadrilaterals (`plate_mesh.py`), and further nodes of that
mesh with the ties by which a node follows others (`added_nodes.py`, `ties.py`). Lengths are in m.
"""
