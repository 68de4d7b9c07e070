"""Linear algebra on the stiffness matrix: factorisation, substructures and static condensation.

A sparse symmetric matrix goes in. Displacements or a condensed matrix come out, or an error if it is singular.
`condensation.py` is the place to start reading.
"""
