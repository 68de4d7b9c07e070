"""Turns the text of a project file into the blocks of `schema/`, and lists every fault on the way.

1. `yaml_parser` turns the text into a `tree`. Every value in the tree is still text, and knows its line.
2. `grammar` gives each key of the schema a form. A form (see `forms/`) is one way to type a value, such as a number
   with a unit, or a list. It converts the text, and gives numbers in kN, m, t, s, rad.
3. `reader` calls the forms and collects their faults. A faulty value becomes `UNREAD`, and the reading goes on.
4. `documents` then runs the rules between keys.

Where a key names a CSV file or a workbook, `tables/` turns the table into the tree that typing it would have given.
"""
