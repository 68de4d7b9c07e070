"""Points, segments and polygons in plan. In go arrays of coordinates in m; out come their distances and meetings."""
