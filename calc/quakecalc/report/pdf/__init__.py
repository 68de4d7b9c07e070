"""The PDF/A-3 file, laid out a chapter at a time."""
