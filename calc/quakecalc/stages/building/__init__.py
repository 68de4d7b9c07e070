"""The structural model that the `stiffness` stage hands on, and what later stages ask of it.

That is its walls, its diaphragms, its members and its height above the basement. This package is no stage.
"""
