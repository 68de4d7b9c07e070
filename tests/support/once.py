"""Folders that are made once in a run of the tests, whichever of its processes asks first."""

import hashlib
import shutil

from filelock import FileLock

run_folder = None  # conftest.py sets it. It lies in pytest's temporary folder, so the next run starts with nothing.


def made_once(key, fill):
    """Return the folder for the text `key`, after `fill(folder)` has filled it. Do not change it."""
    folder = run_folder / hashlib.sha256(key.encode()).hexdigest()[:16]
    finished = folder.with_suffix(".finished")
    with FileLock(folder.with_suffix(".lock")):
        if not finished.exists():
            shutil.rmtree(folder, ignore_errors=True)  # what a failed attempt left
            folder.mkdir()
            fill(folder)
            finished.touch()
    return folder
