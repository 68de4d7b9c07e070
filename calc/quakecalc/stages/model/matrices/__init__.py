"""The working of the stiffness and mass matrices.

In: the assembled model. Out: the tables of nodes and members, the members' matrices, their assembly and static
condensation, and the floors' centres of stiffness. The matrices themselves come from `structure.system`.
"""
