"""One push: its forces, its curve, its target displacement and the state of the building there."""
