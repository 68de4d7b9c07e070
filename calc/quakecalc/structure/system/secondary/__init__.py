"""A frame with secondary seismic members, EN 1998-1 4.2.2. Units are kN, m, t and rad.

In: the frame with every member, which is called the *full model*. Out: the system of the *primary model*, in which the
secondary members resist no sway, and the means to find their own forces.

1. `primary_model` takes the lateral stiffness from the secondary members, walls and slabs.
2. `solution` solves gravity on the full model, reduces the primary model, and refuses it if it is a mechanism.
3. `imposed_sway` gives the secondary members' forces: those of the full model at the primary model's displacements.
"""
