"""Gravity loads: where they act, the masses that they make, and their fixed-end forces."""
