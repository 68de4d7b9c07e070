"""Jobs and their keys, which job needs which, and the results that they give together."""
