r"""Unless an administrator has lifted the limit, Windows takes a path of 260 characters only if it begins with \\?\."""

import hashlib
import ntpath
import os
import re
from pathlib import Path

WINDOWS = os.name == "nt"
_LOCAL, _NETWORK = "\\\\?\\", "\\\\?\\UNC\\"
_LONGEST = 259
_WITHIN = 110  # room for the names within a folder, Snakemake's own records among them


def unlimited(path: str | Path) -> Path:
    """The absolute path, in the form that may have any length. So may whatever is joined to it, except `..`."""
    return Path(prefixed(str(path)) if WINDOWS else os.path.abspath(path))


def prefixed(path: str) -> str:
    whole = ntpath.abspath(plain(path))
    if whole.startswith("\\\\.\\"):  # a device, such as NUL
        return whole
    return _NETWORK + whole[2:] if whole.startswith("\\\\") else _LOCAL + whole


def plain(text: object) -> str:
    """A path, or a message that holds some, as a person would write it."""
    return str(text).replace(_NETWORK, "\\\\").replace(_LOCAL, "")


def is_deep(path: str | Path, folder: bool = True) -> bool:
    return WINDOWS and len(os.path.abspath(plain(path))) > _LONGEST - _WITHIN * folder


def reachable(path: str | Path, folder: bool = False) -> str:
    """As it was typed, unless it is too deep for that."""
    return str(unlimited(path)) if is_deep(path, folder) else plain(path)


def safe_name(text: str) -> str:
    """Users' names may hold anything, so a file's name keeps their plain characters, and a hash if any was dropped."""
    plain = re.sub(r"[^A-Za-z0-9_-]+", "-", text.replace(".", "-"))[:60].strip("-")
    return plain if plain == text.replace(".", "-") else f"{plain}-{hashlib.sha256(text.encode()).hexdigest()[:6]}"
