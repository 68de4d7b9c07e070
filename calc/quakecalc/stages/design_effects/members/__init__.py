"""The rules for single members, and the worked examples and diagrams of the frames.

In come the design situation and the ductility class. Out come the verdicts on axial load, dimensions and concrete
class, and the working of one beam and one column.
"""
