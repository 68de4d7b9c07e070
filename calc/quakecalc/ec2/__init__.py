"""The clauses of EN 1992-1-1:2004 for concrete members, as pure functions of expressions.

In come operands in kN, m and kN/m², each a single value or an array. Out come formulas that give a value and can be
printed. The standard's empirical formulas are in MPa and mm, so those convert their operands in plain sight.
"""
