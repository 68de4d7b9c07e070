"""The forms in which values are typed."""
