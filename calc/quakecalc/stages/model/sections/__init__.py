"""Materials and cross-sections, with their working.

In: the materials, sections, walls, slabs and infills of the project file. Out: the moduli (kN/m²), the properties of
each member's section (m², m⁴) and the shell sections. `model_sections.py` goes through them in the report's order.
"""
