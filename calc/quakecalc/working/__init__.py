"""The working of a calculation: its formulas, steps, tables, figures and verdicts, as data in no language yet.

In go numbers and English sentences from the stages, which write them on a `Sheet`. Out come the blocks of `blocks.py`,
from which `report` makes its pages. A formula is one `Expr`, which gives its value, its line in symbols and its line
with numbers. Values are in kN, m, t, s and rad.
"""
