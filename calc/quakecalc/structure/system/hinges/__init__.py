"""Plastic hinges at the ends of a frame's members, as imposed deformations of the elastic frame.

In: an assembled frame, and the members and forces that have hinges. Out: the matrices that tie the hinges to the
displacements (`places`), and the rows that give every result from both (`rows`). Units are kN, m and rad.
"""
