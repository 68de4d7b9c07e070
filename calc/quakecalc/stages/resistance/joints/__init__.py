"""The joints of beams and columns: the sums of their resistances, the strong-column rule, bond and shear.

In come the beams' and the columns' bending resistances in kNm. Out come the sums that limit their capacity shears, and
the checks of each joint in each vertical plane that holds a beam.
"""
