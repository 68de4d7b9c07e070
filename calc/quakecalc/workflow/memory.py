"""Memory in quakecalc's own processes: how often garbage is collected, and what to say when memory runs out.

Only the standard library is imported here, because every command loads this module first.
"""

import errno
import gc

# How SuperLU and GEOS, which are not written in Python, word a failed allocation.
_FAILED_ALLOCATION = ("malloc fails", "bad_alloc")

_SMALLER_MODEL = "Give a larger `structure.mesh`, make the slabs rigid, or ask for fewer modes in `rsa.modes`."
_SMALLER_HISTORY = "Give the time history a larger `dt`, a shorter `duration` or fewer `modes`."
_SMALLER_REPORT = "Build with --no-pdf, or print less with `report.detail`."
_HINT_BY_STAGE = {
    "time_history": _SMALLER_HISTORY,
    "set_response": _SMALLER_HISTORY,
    "figures": _SMALLER_REPORT,
    "report": _SMALLER_REPORT,
}
_MORE_MEMORY = "Or leave more memory free: close other programs, build with --cores 1, or use a larger computer."


def collect_garbage_seldom() -> None:
    """Make Python's garbage collector run seldom in this process.

    Imports and page layouts make millions of objects that all stay in use. With Python's own threshold of a few
    hundred new objects, looking through them takes a fifth to a quarter of the time.
    """
    gc.set_threshold(200_000, 20, 20)


def is_out_of_memory(error: BaseException) -> bool:
    """Return whether the error says that memory could not be allocated."""
    if isinstance(error, MemoryError):
        return True
    if isinstance(error, OSError):
        return error.errno == errno.ENOMEM
    text = str(error).lower()
    return any(words in text for words in _FAILED_ALLOCATION)


def out_of_memory_message(error: BaseException, stage: str = "") -> str:
    """Return the message for a failed allocation, with what the user can change."""
    cause = "memory ran out"
    if str(error):  # NumPy says how much it asked for
        cause += f" ({str(error).strip()})"
    return f"{cause}.\n{_hints(stage)}"


def killed_message(process: str, stage: str = "") -> str:
    """Return the message for a process that ended without a word. The system does not tell us why it did."""
    return f"{process} was killed, which usually means that memory ran out.\n{_hints(stage)}"


def _hints(stage: str) -> str:
    return f"    {_HINT_BY_STAGE.get(stage, _SMALLER_MODEL)}\n    {_MORE_MEMORY}"
