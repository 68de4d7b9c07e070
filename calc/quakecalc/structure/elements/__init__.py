"""Sections, and the stiffness of single elements."""
