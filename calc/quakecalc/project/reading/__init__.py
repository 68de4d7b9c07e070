"""From YAML text to the schema: the tree, the forms in which values are typed, and the list of faults."""
