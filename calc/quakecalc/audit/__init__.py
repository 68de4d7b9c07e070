"""What a checking engineer can do with an issued report alone: `verify`, `diff` and `explain`.

In: a report's PDF or output folder, which `issued.py` reads without trusting it. Numbers are in kN, m, t, s and rad.
Out: findings on what agrees with a recalculation (`verification.py`), the changes between two reports (`changes.py`),
and the steps that one value rests on (`explanation.py`).
"""
