r"""Paths that work on Windows too.

Unless an administrator has lifted the limit, Windows takes a path of 260 characters or more only if it begins with the
prefix \\?\. These functions add that prefix where it is needed, and remove it from what the user reads.
"""

import hashlib
import ntpath
import os
import re
from pathlib import Path

WINDOWS = os.name == "nt"
_LOCAL_PREFIX = "\\\\?\\"
_NETWORK_PREFIX = "\\\\?\\UNC\\"  # takes the place of the two backslashes before a server's name
_DEVICE_PREFIX = "\\\\.\\"
_LONGEST_PATH = 259
_ROOM_WITHIN_FOLDER = 110  # for the names of the files in an output folder, Snakemake's own among them


def unlimited(path: str | Path) -> Path:
    """Return the absolute path in a form that may have any length. So may what is joined to it, except `..`."""
    if WINDOWS:
        return Path(prefixed(str(path)))
    return Path(os.path.abspath(path))


def prefixed(path: str) -> str:
    """Return the absolute Windows path with the prefix that lifts the limit of length."""
    absolute = ntpath.abspath(plain(path))
    if absolute.startswith(_DEVICE_PREFIX):  # such as NUL
        return absolute
    if absolute.startswith("\\\\"):
        return _NETWORK_PREFIX + absolute[2:]
    return _LOCAL_PREFIX + absolute


def plain(text: object) -> str:
    """Return a path, or a message that holds paths, without those prefixes."""
    return str(text).replace(_NETWORK_PREFIX, "\\\\").replace(_LOCAL_PREFIX, "")


def is_deep(path: str | Path, folder: bool = True) -> bool:
    """Return whether the path needs the prefix. A `folder` needs it sooner, for the sake of the files in it."""
    longest = _LONGEST_PATH
    if folder:
        longest -= _ROOM_WITHIN_FOLDER
    return WINDOWS and len(os.path.abspath(plain(path))) > longest


def reachable(path: str | Path, folder: bool = False) -> str:
    """Return the path as it was typed, or with the prefix if it needs that."""
    if is_deep(path, folder):
        return str(unlimited(path))
    return plain(path)


def safe_name(text: str) -> str:
    """Return a file name for a user's text: its plain characters, and a hash if any other was dropped."""
    without_dots = text.replace(".", "-")
    name = re.sub(r"[^A-Za-z0-9_-]+", "-", without_dots)[:60].strip("-")
    if name == without_dots:
        return name
    return f"{name}-{hashlib.sha256(text.encode()).hexdigest()[:6]}"
