"""The stages of the calculation, a package to each subject.

A stage is a function. In: its slice of the project file, and the data of earlier stages. Out: data for later stages,
its part of results.json, and its working for the report, with any self-checks. Units are kN, m, t and s throughout.

`graph` decides which stages a project needs and runs them. `shared` and `drawings` hold what several stages use.
"""
