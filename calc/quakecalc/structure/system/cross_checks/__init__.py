"""Calculations that check the model by another route.

Meshes and element forces go in. Stiffnesses in kN/m and resultants in kN and kNm come out, for a stage to compare.
"""
