"""Floors. In go the frame and the slabs; out come each floor's outline, its diaphragms and its tributary areas."""
