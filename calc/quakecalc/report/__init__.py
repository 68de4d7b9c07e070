"""Makes the files of a report. Nothing here calculates.

In go the outputs of the stages, and the `Dossier` that describes the project. Out come report.html, report.pdf,
results.json, steps.json, manifest.json, the CSV tables and check.xlsx.

`gathering.py` collects the stages' blocks, `selection.py` chooses those that are printed, and `contents.py` numbers
them. `composition.py` then makes the HTML with `pages/`, and `spreadsheets.py` the tables and the workbook.
"""
