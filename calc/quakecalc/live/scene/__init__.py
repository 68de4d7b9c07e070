"""The model as triangles and lines for the browser, and how they move with its nodes.

In: the analysis model and its project. Out: a `Scene`, with coordinates in m. `building.py` puts it together.

Each vertex moves rigidly with one point, its *carrier*. A carrier is a node of the model, or a *station*: one of a
few points along a member, which let it be drawn bent.
"""
