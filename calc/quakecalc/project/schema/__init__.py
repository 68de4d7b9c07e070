"""The keys of a project file, as frozen pydantic models: one class for each block of keys.

`project.Project` is the whole file. After loading, every number is in kN, m, t, s, rad. A field's type, from
`quantities`, gives its unit and its range. Clause numbers are those of EN 1998-1 unless another standard is named.

Users read the names and docstrings of these classes and the descriptions of their fields: they become docs/keys.md
and the JSON Schema. Run `make docs` after changing one.
"""
