"""The DOFs of a frame, and the assembly of its sparse matrices.

Members, meshes, supports and gravity loads go in. The stiffness matrix and the load vectors over the independent DOFs
come out, with the matrices that give the member forces and the reactions.

Every force is linear in the *state vector*: the six displacements of every node, and then one factor for each gravity
case. So one matrix gives a force under any mode and under any load, fixed-end forces included.
"""
