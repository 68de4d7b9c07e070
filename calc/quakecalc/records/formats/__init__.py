"""Accelerogram formats. Each has `read(lines)`, which gives no channels if the file is of another format."""
