"""How the model for gravity differs from the seismic one: braces are slack, and some floors do not act as ties.

The assembled frame and its bracing go in. The choice of braces and floors comes out, with the solution for gravity.
"""
