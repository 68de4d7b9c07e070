"""The one reader of users' tables: text files, CSV files and workbooks.

In: the bytes of a file. Out: lines and cells, and for each column the quantity and unit that its heading gives.
No value is converted here. The readers of records, spectra, storeys and matrices build on this package.

The steps, in order:
    text.py, lines.py          bytes to numbered lines
    cells.py, grid.py          lines to cells; side_notes.py sets aside the remarks beside a table
    numerals.py                a cell to a number; bare_numbers.py does the same faster for long columns
    headings.py, titles.py     what the text above the numbers says of them
    units.py, spelling.py      units and factors; vocabulary.py has the words, in many languages
"""
