"""Shell walls and slabs: their places, and the one mesh that they share with the members."""
