"""The rules that tie one key of a project file to another, such as "give exactly one of agR, zone and intensity".

In: the blocks of a file after reading, in kN, m, t, s, rad. Some of their values may be faulty.
Out: a `Refusal` for each rule that is broken.

Each module covers one subject, and lists its rules in `RULES`. Checks that need the building's geometry are not here:
the package `structure` makes them.
"""
