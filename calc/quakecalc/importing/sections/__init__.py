"""Cross-sections for imported bars.

In: a section's dimensions (`shapes.py`), its name (`catalogue.py`), or the user's table (`user_table.py`).
Out: an `ImportedShape`, with the depth and width in m and the section properties in m² and m⁴.
"""
