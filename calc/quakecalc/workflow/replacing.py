"""Replaces several files together, or none of them. On Windows a file that a viewer has open cannot be replaced."""

import contextlib
import errno
import os
import shutil
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from quakecalc.refusal import listed
from quakecalc.workflow.store import partial_path, patiently

_IN_USE = (errno.EACCES, errno.EPERM, errno.EBUSY, errno.ETXTBSY)  # the last two come from Windows's shared folders


class NotReplaced(Exception):
    """Its text tells the user what to do."""


def in_use(folder: Path, names: Iterable[str]) -> list[str]:
    """Giving a file the name that it has changes nothing, but Windows refuses it as it would a replacement."""
    found = []
    for name in names:
        try:
            patiently(os.rename, folder / name, folder / name)
        except OSError as error:
            found += [name] if _is_held(error) else []
    return found


def require_closed(folder: Path, names: Iterable[str]) -> None:
    if held := in_use(folder, names):
        raise _close(held)


def replace_together(folder: Path, files: Mapping[str, bytes | None]) -> None:
    """In the given order, each atomically; None removes a file. After a fault or Ctrl-C the old ones are put back."""
    require_closed(folder, files)
    new = {name: partial_path(folder / name) for name, data in files.items() if data is not None}
    old = {name: partial_path(folder / name) for name in files if os.path.lexists(folder / name)}
    begun: list[str] = []
    name, writing = "", True
    try:
        for name, path in new.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(files[name] or b"")
        writing = False
        for name, path in old.items():
            shutil.copy2(folder / name, path, follow_symlinks=False)
        for name in files:
            begun.append(name)
            _put(new.get(name), folder / name)
    except OSError as error:
        _put_back(folder, begun[:-1], old)
        if _is_held(error) and not writing:
            raise _close([name]) from None
        raise NotReplaced(f"Nothing was replaced: {name} cannot be written: {error.strerror or error}.") from None
    except BaseException:
        _put_back(folder, begun, old)
        raise
    finally:
        for path in (*new.values(), *old.values()):
            with contextlib.suppress(OSError):  # `clean` removes what is left
                path.unlink()


def _put(source: Path | None, path: Path) -> None:
    if source:
        patiently(os.replace, source, path)
    elif os.path.lexists(path):
        patiently(os.unlink, path)


def _put_back(folder: Path, names: Sequence[str], old: Mapping[str, Path]) -> None:
    stuck = []
    for name in reversed(names):
        try:
            _put(old.get(name), folder / name)
        except OSError:
            stuck.append(name)
    if stuck:
        raise NotReplaced(
            f"The folder now mixes two builds: the old {listed(stuck, 'and')} could not be put back.\n"
            "    Close every file of the report, then build again."
        ) from None


def _is_held(error: OSError) -> bool:
    return isinstance(error, PermissionError) or error.errno in _IN_USE


def _close(names: Sequence[str]) -> NotReplaced:
    return NotReplaced(
        f"Nothing was replaced: close {listed(names, 'and')}, then build again.\n"
        f"    {'They are' if names[1:] else 'It is'} open in another program, or read-only. "
        "The next build finishes from the cache."
    )
