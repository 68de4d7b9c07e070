"""The forces in whole concrete walls, and the rules for ductile walls: 5.4.2.4 and 5.5.2.4.

In come the design situation and the joined walls. Out come each wall's design moments (kNm) and shears (kN) over its
height, with their tables and one figure.
"""
