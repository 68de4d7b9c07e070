"""Cross-sections from their dimensions, or by name."""
