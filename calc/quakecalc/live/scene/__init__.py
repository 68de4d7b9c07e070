"""The model as triangles and lines for the browser, and how they move with its nodes."""
