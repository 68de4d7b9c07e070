"""From the description of a building to its stiffness matrix K, its masses M and its response operator.

The validated input goes in, and passes one way through four packages:

- `geometry`: nodes, members, meshes and diaphragms.
- `elements`: section properties, and the stiffness of single members and shells.
- `loads`: gravity loads and masses.
- `system`: assembly and solution, which give the system that every analysis uses.

Numbers and expressions come out, in kN, m, t and rad. Nothing here writes on a sheet.
"""
