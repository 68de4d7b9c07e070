"""The workbook check.xlsx. In go the report's steps; out comes each as a live formula, made from its own expression.

`linking.py` lists the steps, `layout.py` gives each value its cells, `formulas.py` writes the formulas, and
`writing.py` fills the sheets.
"""
