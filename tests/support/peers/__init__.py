"""Independent models, solved by other programs."""
