"""What a verdict's status is called. Apart from `blocks`, so that telling a cached result needs no NumPy."""

METHODS = ("lateral_force", "combination")  # how the ids start of verdicts whose note means "not permitted"


def status_word(id: str, status: str) -> str:
    """For the terminal."""
    return "FAIL" if status == "fail" else "not allowed" if status == "note" and id.startswith(METHODS) else status
