"""Assumptions and warnings about the model.

In: the assembled model. Out: `Assumption` and `Notice` blocks for the sheet. Where a way of modelling may understate
the demand, its notice names the checks that it bears on, and the factor by which their demand may be too low.
"""
