"""The results of foundations on springs and of stairs, for the stages `gravity` and `design_effects`.

In: the model, and the ground pressures of a response. Out: their extremes, tables and plans, in kN/m² and m.
"""
