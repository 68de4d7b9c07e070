"""Shell walls and slabs: where they are, and the one mesh that they share with the members.

In: the draft, with its wall panels and slabs, and the frame. Out: a `mesh.Mesh` of quadrilaterals and pieces of
members, with the nodes that are tied rigidly to others, and the `cuts.Cut`s at which wall forces are summed.
Lengths are in m. The floors' quadrilaterals themselves are made in the package `meshing`.
"""
