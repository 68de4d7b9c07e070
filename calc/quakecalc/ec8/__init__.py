"""Clauses of EN 1998-1:2004, each a pure function in the symbols of the standard."""
