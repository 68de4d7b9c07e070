"""Readers of the CSV files and workbooks that a project names: storeys, matrices, spectra and a frame's lists.

In: the cells of a table, as text, from the package `tabular`.
Out: the tree that typing the same values in the project file would have given, with each cell's line and unit, and
an account of what was read. No number is converted here. A table that could be understood in two ways is refused.
"""
