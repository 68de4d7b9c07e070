"""Clauses of EN 1998-1:2004, each a pure function in the symbols of the standard.

Most take and return expressions (`Expr`), so that one formula gives the value, the printed working and the workbook's
cell. Units are kN, m, t and s. Nothing here knows the building's model or writes on a sheet.
"""
