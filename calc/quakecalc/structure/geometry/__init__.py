"""Where everything is: nodes, members, walls and floors, with no stiffness yet. Lengths are in m, and z is up.

In: the `structure` and `storeys` blocks of a project. `drafting.draw` adds their parts to a `Draft`, joins those that
touch, and freezes it into a `FrameGeometry` of arrays. Out: that frame; the `Mesh` of its shell walls and slabs; the
floors' outlines, diaphragms and tributary areas; and the columns and walls from floor to floor.
"""
