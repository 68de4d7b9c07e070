"""Gravity loads and seismic masses, with their working.

In: the loads, slabs and storeys of the project file. Out: the loads on members, nodes and slabs (kN/m, kN, kN/m²),
and each floor's mass (t), mass centre (m) and polar inertia (t·m²).
"""
