"""Reads a project file and checks it.

In: a YAML file, and the tables, records and pictures that it names.
Out: a `Source`, which holds the validated `Project` (every number in kN, m, t, s, rad) and the line of every key.
Bad input gives one `InputError` that lists every fault.

Start at `loading.load`. `schema/` says what the keys are, `reading/` how their values may be typed, and `rules/`
which keys must or must not go together. `sweep` makes the variants of a project, and `study` reads a study file.
"""
