"""Formulas and steps: one expression gives the value, the symbols and the substituted line."""
