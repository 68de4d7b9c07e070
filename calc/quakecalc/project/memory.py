"""How much memory an analysis may take, and the refusal of a model that would need more. Sizes are in bytes.

An analysis that runs out of memory is ended by the system, late and without a word. So the need is estimated first.
"""

import os
import re
from pathlib import Path

import psutil

from quakecalc.errors import Fault, InputError, Key

SETTING = "QUAKECALC_MEMORY"  # an environment variable, such as "12 GB", that replaces the computer's own figure
GIGABYTE = 1e9
USABLE_SHARE = 0.85  # of the computer's memory; a choice that leaves the rest to the system
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")  # Linux
_UNITS = {"GB": GIGABYTE, "MB": 1e6}


def usable_memory() -> float:
    """Return the memory that an analysis may take.

    It does not depend on what other programs take just now, so a project is accepted or refused alike every time.
    """
    setting = os.environ.get(SETTING, "").strip()
    if setting:
        return _size_of(setting)
    return USABLE_SHARE * min([psutil.virtual_memory().total, *_container_limits()])


def _size_of(setting: str) -> float:
    match = re.fullmatch(r"(\d+(?:\.\d+)?) *(GB|MB)", setting.upper())
    if not match:
        cause = f"the environment variable {SETTING} is '{setting}', which is not an amount of memory."
        raise InputError(Fault(cause, "Give a number and its unit, such as 12 GB or 1500 MB."))
    return float(match[1]) * _UNITS[match[2]]


def _container_limits() -> list[int]:
    """Return the limit of the container that this process runs in, if it has one."""
    found = []
    for path in _CONTAINER_LIMITS:
        try:
            found.append(int(Path(path).read_text("ascii")))
        except (OSError, ValueError):  # there is no container, or its limit is "max"
            continue
    return found


def memory_error(what: str, needed: float, advice: str, key: Key) -> InputError:
    """Return the refusal of a model that does not fit. `what` names the work, and `advice` is a whole sentence."""
    cause = (
        f"{what} would need about {needed / GIGABYTE:.2f} GB of memory, "
        f"and {usable_memory() / GIGABYTE:.2f} GB can be used."
    )
    return InputError(Fault(cause, f"{advice} To allow more memory, set the environment variable {SETTING}.", key))
