"""From the elements to the system that every analysis uses: K, a diagonal M and the response operator.

The geometry, the rigidities, the masses and the gravity loads go in. The system and its response to gravity come out,
in kN, m, t and rad. `solve_frame` is the whole path for a frame, and `stick_system` for one sway per floor.

- `assembling`: the DOFs, the sparse stiffness matrix, and the matrices of the element forces and the reactions.
- `solving`: factorisation and static condensation, which also find mechanisms.
- `rows`: the rows of the response operator, which give each result from the displacements.
- `gravity_model`: how the model for gravity differs from the seismic one, in its braces and its floor ties.
- `cross_checks`: independent calculations that the report sets beside the results.
"""
