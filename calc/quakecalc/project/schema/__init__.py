"""What the keys of a project file are, and the rules between them."""
