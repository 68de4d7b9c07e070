"""Draws the figures. In goes a `Figure` block, which is only geometry and labels; out comes SVG, by matplotlib."""
