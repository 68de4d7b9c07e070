"""Signs that the .LOG beside a model was written for another model, or for an older state of this one.

Each difference is written in symbols and numbers, because the report prints it unchanged in every language. The value
from the log comes first.
"""

import math
import re
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path, PureWindowsPath

from quakecalc.importing.etabs.text import EtabsFile
from quakecalc.importing.model import RESTRAINED, ImportedBuilding

SHELL_ELEMENTS = r"NUMBER OF SHELL ELEMENTS"
_FRAME_ELEMENTS = r"NUMBER OF FRAME\S* ELEMENTS"
_RESTRAINED_JOINTS = r"WITH RESTRAINTS"
_VERSION = r"\d+\.\d+\.\d+"
_SAVED_WITH_THE_RUN = timedelta(minutes=10)  # a model that was saved no later than this after a run belongs to it


def differences_from_model(log: str, path: Path, file: EtabsFile, building: ImportedBuilding) -> list[str]:
    """Return each way in which a log does not fit the model at `path`, such as "ETABS 18.0.2 ≠ 19.1.0"."""
    differences = [
        _other_version(log, building),
        _other_file_name(log, path),
        _saved_after_run(log, path, file),
        *_other_counts(log, building),
        _other_p_delta(log, building),
    ]
    return [difference for difference in differences if difference]


def last_count(log: str, caption: str) -> str | None:
    """Return the digits of the last "caption = count" in a log, or None if it has none. `caption` is a pattern."""
    counts: list[str] = re.findall(rf"{caption} *= *(\d{{1,9}})", log)
    if not counts:
        return None
    return counts[-1]


def _other_version(log: str, building: ImportedBuilding) -> str | None:
    in_log = re.search(_VERSION, log[:300])
    in_model = re.search(_VERSION, building.program)
    if in_log and in_model and in_log[0] != in_model[0]:
        return f"ETABS {in_log[0]} ≠ {in_model[0]}"
    return None


def _other_file_name(log: str, path: Path) -> str | None:
    """Compare the names without printing them, since the one in the log may name the designer's client."""
    match = re.search(r"File: *([^\r\n]*?)\.(?:LOG|OUT)", log[:1000], re.IGNORECASE)
    if not match or not match[1].isascii():  # the log's code page is not known
        return None
    if PureWindowsPath(match[1]).name.casefold() != path.stem.casefold():
        return "File ≠"
    return None


def _saved_after_run(log: str, path: Path, file: EtabsFile) -> str | None:
    """Compare the times for a .$et, which ETABS saves just before a run. An .e2k may be exported at any later time."""
    runs = re.findall(r"B E G I N +A N A L Y S I S +(\d{4}/\d\d/\d\d) +(\d\d:\d\d:\d\d)", log)
    if not runs or path.suffix.lower() != ".$et":
        return None
    try:
        last_run = datetime.strptime(" ".join(runs[-1]), "%Y/%m/%d %H:%M:%S")
        saved = _time_saved(file.first_line)
    except ValueError:
        return None
    if saved and saved > last_run + _SAVED_WITH_THE_RUN:
        return f"{last_run:%Y-%m-%d %H:%M} < {saved:%Y-%m-%d %H:%M}"
    return None


def _time_saved(first_line: str) -> datetime | None:
    """Return the earliest time that the model's first line can mean.

    The order of year, month and day is that of the designer's computer, and so is not known.
    """
    match = re.search(r"saved +(\d+)[-/.] ?(\d+)[-/.] ?(\d+)\D+(\d+):(\d+)[:\d]* *(PM)?", first_line)
    if not match:
        return None
    first, second, third, hour, minute = (int(digits) for digits in match.groups()[:5])
    is_afternoon = bool(match[6])
    if hour <= 12:
        hour %= 12
        if is_afternoon:
            hour += 12

    possible_times = []
    for year, month, day in ((first, second, third), (third, first, second), (third, second, first)):
        if 1990 < year < 2200:
            with suppress(ValueError, OverflowError):
                possible_times.append(datetime(year, month, day, hour, minute))
    return min(possible_times, default=None)


def _other_counts(log: str, building: ImportedBuilding) -> list[str | None]:
    """Compare the numbers of frame elements, shell elements and restrained joints with the model's objects."""
    frames = [bar for bar in building.bars if bar.section]
    shells = [panel for panel in building.panels if panel.shell]
    restrained = [joint for joint in building.joints if RESTRAINED in joint.support]

    # Meshing only adds elements. It adds few, unless there are shells or line springs to mesh the frames with.
    most_frames = math.inf
    most_shells = math.inf
    if not building.panels:
        most_shells = 0
        if not any(any(bar.springs) for bar in building.bars):
            most_frames = 3 * len(building.bars) + 20
    return [
        _count_outside("FRAME", last_count(log, _FRAME_ELEMENTS), least=len(frames), most=most_frames),
        _count_outside("SHELL", last_count(log, SHELL_ELEMENTS), least=len(shells), most=most_shells),
        _count_outside("RESTRAINTS", last_count(log, _RESTRAINED_JOINTS), least=len(restrained), most=math.inf),
    ]


def _count_outside(label: str, count_in_log: str | None, least: int, most: float) -> str | None:
    if count_in_log is None or least <= int(count_in_log) <= most:
        return None
    return f"{label} {count_in_log} ≠ {least}"


def _other_p_delta(log: str, building: ImportedBuilding) -> str | None:
    """Compare whether the modes used the stiffness of the unloaded structure, or that at the end of a P-delta case."""
    states = re.findall(r"M O D A L +A N A L Y S I S.*?USING STIFFNESS AT (ZERO|THE END)", log, re.DOTALL)
    if not states or building.p_delta == "mass":
        return None
    log_has_p_delta = states[-1] == "THE END"
    model_has_p_delta = building.p_delta == "loads"
    if log_has_p_delta != model_has_p_delta:
        return "P-Δ ≠"
    return None
