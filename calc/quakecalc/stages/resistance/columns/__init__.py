"""Columns, rectangular and round: bending with axial force, shear with capacity design, detailing and confinement.

In come the columns' pieces between the places where other members meet them, with their bars or none. Out come the
demands, the resistances and the required areas of each, in kN, kNm and m², as a ledger from which any column can be
worked in full.
"""
