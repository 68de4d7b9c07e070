"""A reader for each format of accelerogram.

In: a file's lines. Out: a `Channel` for each component, with its samples in the file's own unit.

Each agency has a module whose `read(lines)` returns no channels if the file is of another format. `plain.py` reads
whatever is left: text, CSV and worksheets. The other modules are the parts that these readers use.
"""
