"""The verdicts of the pushover, and what keeps them from passing where the model flatters the building."""
