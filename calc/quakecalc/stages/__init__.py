"""One function per stage: from its slice of the input to results, working and self-checks."""
