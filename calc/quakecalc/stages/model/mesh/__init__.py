"""What the report says of the shell mesh, and of the places where parts of the model touch.

In: the assembled model. Out: a description of the mesh, and two checks on it: each wall compared with the cantilever
formula, and equilibrium at the foot of each storey. Nothing here changes the model.
"""
