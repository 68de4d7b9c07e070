"""Rafts and strip footings on springs, which take the place of the rigid ground under the supports.

In: the project's `rafts` and its walls' `line_springs`, and the finished mesh. Out: one `SprungFoundation` each; its
nodes are added to that mesh. A support keeps its fixed DOFs and its reactions; those DOFs move with the foundation.
Start with `placing.py`. Lengths are in m, and moduli of subgrade reaction in kN/m³.
"""
