"""Section properties, and the stiffness of single elements.

Dimensions in m, moduli in kN/m² and the geometry of members and meshes go in. Section properties come out as
expressions that a stage can print, and stiffness matrices as arrays, for all elements at once.
"""
