"""Replaces several files together, or none of them. On Windows a file that a viewer has open cannot be replaced."""

import contextlib
import errno
import os
import shutil
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from quakecalc.refusal import listed
from quakecalc.workflow.store import partial_path, with_retries

_IN_USE = (errno.EACCES, errno.EPERM, errno.EBUSY, errno.ETXTBSY)  # the last two come from Windows's shared folders


class NotReplaced(Exception):
    """The files could not be replaced. The text tells the user what to do."""


def in_use(folder: Path, names: Iterable[str]) -> list[str]:
    """Return those of the files that another program holds open."""
    open_files = []
    for name in names:
        try:
            # Giving a file its own name changes nothing, but Windows refuses it just as it would a replacement.
            with_retries(os.rename, folder / name, folder / name)
        except OSError as error:
            if _means_in_use(error):
                open_files.append(name)
    return open_files


def require_closed(folder: Path, names: Iterable[str]) -> None:
    """Raise NotReplaced if another program holds any of the files open."""
    open_files = in_use(folder, names)
    if open_files:
        raise _request_to_close(open_files)


def replace_together(folder: Path, files: Mapping[str, bytes | None]) -> None:
    """Replace the files in the given order, each atomically. After a fault or Ctrl-C, put the old ones back.

    Args:
        folder: where the files are.
        files: the new content by the path in that folder. None removes a file.
    """
    require_closed(folder, files)
    drafts = {name: partial_path(folder / name) for name, data in files.items() if data is not None}
    backups = {name: partial_path(folder / name) for name in files if os.path.lexists(folder / name)}
    try:
        _write_drafts(drafts, files)
        _swap_in(folder, list(files), drafts, backups)
    finally:
        for path in (*drafts.values(), *backups.values()):
            with contextlib.suppress(OSError):  # `quakecalc clean` removes what is left
                path.unlink()


def _write_drafts(drafts: Mapping[str, Path], files: Mapping[str, bytes | None]) -> None:
    for name, path in drafts.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(files[name] or b"")
        except OSError as error:
            raise _cannot_write(name, error) from None


def _swap_in(folder: Path, names: Sequence[str], drafts: Mapping[str, Path], backups: Mapping[str, Path]) -> None:
    begun: list[str] = []
    name = ""
    try:
        for name, path in backups.items():
            shutil.copy2(folder / name, path, follow_symlinks=False)
        for name in names:
            begun.append(name)
            _move_or_remove(drafts.get(name), folder / name)
    except OSError as error:
        _restore(folder, begun[:-1], backups)  # the last one failed, so it is unchanged
        if _means_in_use(error):
            raise _request_to_close([name]) from None
        raise _cannot_write(name, error) from None
    except BaseException:
        _restore(folder, begun, backups)
        raise


def _move_or_remove(source: Path | None, path: Path) -> None:
    """Move `source` to `path`. Without a source, remove what is there."""
    if source:
        with_retries(os.replace, source, path)
    elif os.path.lexists(path):
        with_retries(os.unlink, path)


def _restore(folder: Path, names: Sequence[str], backups: Mapping[str, Path]) -> None:
    not_restored = []
    for name in reversed(names):
        try:
            _move_or_remove(backups.get(name), folder / name)
        except OSError:
            not_restored.append(name)
    if not_restored:
        raise NotReplaced(
            f"The folder now mixes two builds: the old {listed(not_restored, 'and')} could not be put back.\n"
            "    Close every file of the report, then build again."
        ) from None


def _means_in_use(error: OSError) -> bool:
    return isinstance(error, PermissionError) or error.errno in _IN_USE


def _cannot_write(name: str, error: OSError) -> NotReplaced:
    return NotReplaced(f"Nothing was replaced: {name} cannot be written: {error.strerror or error}.")


def _request_to_close(names: Sequence[str]) -> NotReplaced:
    subject = "They are" if len(names) > 1 else "It is"
    return NotReplaced(
        f"Nothing was replaced: close {listed(names, 'and')}, then build again.\n"
        f"    {subject} open in another program, or read-only. The next build finishes from the cache."
    )
