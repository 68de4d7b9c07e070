"""Folders and values that are made once in a run of the tests, whichever of its processes asks first."""

import hashlib
import pickle
import shutil

from filelock import FileLock

import quakecalc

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


def worked_out_once(key, work_out):
    """Return a copy of what `work_out()` returned when the text `key` was first asked for."""

    def fill(folder):
        (folder / "value.pickle").write_bytes(pickle.dumps(work_out()))

    return pickle.loads((made_once(key, fill) / "value.pickle").read_bytes())


def analysed_once(path):
    """Return the results of a project file of the checkout. A test that patches the calculation must not use this."""
    return worked_out_once(f"results of {path}", lambda: quakecalc.analyse(path))
