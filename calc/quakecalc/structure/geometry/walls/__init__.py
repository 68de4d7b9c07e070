"""Walls. In go their entries in a project; out come their panels, storey by storey, and the walls that those make."""
