"""The exit statuses of all commands."""

DONE = 0  # a failed design check is a result
MISMATCH = 1  # found by verify, or a failed design check under --strict
BAD_INPUT = 2
OTHER_FAILURE = 3
