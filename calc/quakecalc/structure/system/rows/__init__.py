"""The rows of the response operator: each gives one result as a weighted sum of displacements.

The assembled frame goes in. Sparse blocks of rows come out, by the names of the operator's layout. Forces are in kN,
moments in kNm, displacements in m and rotations in rad.
"""
