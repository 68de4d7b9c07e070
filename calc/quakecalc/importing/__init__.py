"""Turn the model of another structural program into a quakecalc project.

In: a model's file. Out: a project file, its CSV tables, and an account of what was approximated or left out.

`importer.py` runs the four steps:

1. `etabs/` reads the file into the neutral model of `model.py`. `sections/` gives the cross-sections' properties.
2. `conversion/` turns that model into the nodes, members, walls, slabs, supports and loads that a project has.
3. `review.py` looks for common mistakes in the designer's model.
4. `writing/` writes the project file and the tables.

Units are kN, m, t, s and rad in all steps after the reader.
"""
