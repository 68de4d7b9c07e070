"""Draws the structure. In goes a project's `structure` block; out comes a `Draft` of named parts, or its faults."""
