"""Runs at the start of each Windows Python. Wine opens paths of any length, so Windows's default limit is put back."""

import errno
import os
import sys

_LIMITS = {"os.mkdir": 248, "os.chdir": 259} | dict.fromkeys(
    ("open", "os.rename", "os.remove", "os.rmdir", "os.listdir", "os.scandir", "os.utime", "os.chmod"), 260
)


def _refuse_long_paths(event: str, arguments: tuple[object, ...]) -> None:
    if event not in _LIMITS:
        return
    for path in arguments[: 2 if event == "os.rename" else 1]:
        if isinstance(path, str | bytes | os.PathLike):
            name = os.fsdecode(path)
            if not name.startswith("\\\\?\\") and len(os.path.abspath(name)) >= _LIMITS[event]:
                raise FileNotFoundError(errno.ENOENT, "The filename or extension is too long", name)


sys.addaudithook(_refuse_long_paths)
