"""Gravity loads: where they act, the masses that they make, and how they reach the elements.

In go the frame, its mesh and slabs, and the loads as typed (`placing`, which finds the `local_loads` on parts of
members and floors). Out come the floors' masses (`masses`), the loads' sums (`take_down`), and the loads on members and
nodes (`distribution`) with their fixed-end forces (`fixed_ends`). A slab that does not bend is taken to its supports by
`slab_shares`, or by `one_way` if it has a span. Units are kN, m and t.
"""
