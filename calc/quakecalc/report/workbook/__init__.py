"""check.xlsx: every step of the report as a live formula, made from the step's own expression."""
