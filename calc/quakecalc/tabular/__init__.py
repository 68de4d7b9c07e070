"""Bytes to cells, and cells to columns with a quantity and a unit: the one reader of users' tables."""
