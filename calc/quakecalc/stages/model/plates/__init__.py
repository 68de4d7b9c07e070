"""Rafts, strip footings and stairs in the stage `stiffness`: their place in the model, and their working.

In: the project's input and the finished mesh. Out: the mesh with their nodes (`placing.py`), their sections and loads
(`properties.py`), the tables and warnings on them, and the records for later stages (`records.py`).
"""
