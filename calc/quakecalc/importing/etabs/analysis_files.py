"""Files beside the model: a spectrum that it names, and the .LOG and .OUT of its analysis."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path, PureWindowsPath

from quakecalc.errors import InputError
from quakecalc.importing.account import Account
from quakecalc.importing.etabs.text import EtabsFile
from quakecalc.importing.model import ImportedBuilding, ImportedResults, Origin
from quakecalc.project import limits
from quakecalc.project.files import read_bytes

_NUMBER = r"(\d*[.,]\d+(?:E[-+]?\d{1,2})?)"
_SAVED_WITH_THE_RUN = timedelta(minutes=10)
_OWN_UNITS = ((1e-3, 1e-3), (4.4482216152605e-3, 0.0254))  # N and mm, lb and in: what ETABS analyses in


def read_beside(folder: Path, name: str) -> str:
    """The text of the folder's own file of that name, in any case. Nothing if there is none."""
    with suppress(OSError, InputError):
        for path in sorted(folder.iterdir()):
            if path.name.casefold() == name.casefold() and path.resolve().parent == folder.resolve():
                data = read_bytes(path, limits.FILE_BYTES)
                wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
                return data.decode("utf-16" if wide else "utf-8-sig", "replace").rstrip("\x1a")
    return ""


def results(path: Path, text: EtabsFile, building: ImportedBuilding, account: Account) -> ImportedResults:
    log, out = (read_beside(path.parent, path.stem + ending) for ending in (".LOG", ".OUT"))
    periods = _periods(log) or _tabulated_periods(out)
    if log and not periods:
        account.leave_out("results", Origin("LOG"))
    masses = _diaphragms(out, text, building)
    if masses is None:
        account.leave_out("results", Origin("OUT"))
    if periods or masses:
        account.find("foreign_log", *map(Origin, _differences(log or out, path, text, building)))
    return ImportedResults(periods, masses or ())


def lost_shells(path: Path, elements: Mapping[Origin, int | None], account: Account) -> set[Origin]:
    """ETABS makes no element of a polygon that is to be meshed n by m, and so loses its stiffness, weight and loads.

    They are left out here too only where a log is there to compare with, and its count of elements agrees.
    """
    unmeshed = [origin for origin, count in elements.items() if count == 0]
    account.find("cannot_mesh", *unmeshed)
    log = read_beside(path.parent, f"{path.stem}.LOG") if unmeshed else ""
    counts = re.findall(r"NUMBER OF SHELL ELEMENTS *= *(\d{1,9})", log)
    known = [count for count in elements.values() if count is not None]
    if not counts or (len(known) == len(elements) and int(counts[-1]) != sum(known)):
        return set()
    account.leave_out("lost_slabs", *unmeshed)
    return set(unmeshed)


def _number(word: str) -> float:
    return float(word.replace(",", "."))


def _periods(log: str) -> tuple[float, ...]:
    """Of the last modal analysis."""
    found: list[float] = []
    for mode, period in re.findall(rf"Found mode +(\d+) +of\b.*?T= *{_NUMBER}", log):
        found = [*(found if int(mode) > 1 else []), _number(period)]
    return tuple(sorted((period for period in found if 0 < period <= 100), reverse=True))


def _tabulated_periods(out: str) -> tuple[float, ...]:
    """Older versions list mode, period and frequency in the .OUT. A row counts if the two are reciprocal."""
    table = re.split(r"P ?E ?R ?I ?O ?D ?S +A ?N ?D +F ?R ?E ?Q", out)[1:]
    rows = re.findall(rf"^ *(\d+) +{_NUMBER} +{_NUMBER}", "".join(table[-1:]), re.MULTILINE)
    found = {int(mode): _number(T) for mode, T, f in reversed(rows) if abs(_number(T) * _number(f) - 1) < 1e-3}
    return tuple(found[mode] for mode in sorted(found) if found[mode] <= 100) if 1 in found else ()


def _diaphragms(out: str, text: EtabsFile, building: ImportedBuilding) -> tuple[tuple[float, float], ...] | None:
    """The .OUT states no units: they are those in which its levels are the model's. None if there are none such."""
    found = {}
    for name, block in re.findall(r"^ *(\S[^\n]*?), CONSTR = (.*?)(?=CONSTR =|^[^\n]*, CONSTR =|\Z)", out, re.M | re.S):
        mass = re.search(rf"MASS MOMENTS OF INERTIA\s+U1[^\n]*\s+{_NUMBER}", block)
        level = re.search(rf"CENTER OF MASS.*?^ *Z +(-?){_NUMBER}", block, re.MULTILINE | re.DOTALL)
        if mass and level and _number(mass[1]) > 0:
            found[name] = _number(level[1] + level[2]), _number(mass[1])
    for force, length in ((text.force, text.length), *_OWN_UNITS):
        at = [[abs(z * length - level.z) < 0.05 for level in building.levels] for z, _ in found.values()]
        if all(map(any, at)) and (not at or any(any(near[1:]) for near in at)):
            return tuple((z * length, mass * force / length) for z, mass in found.values())
    return None


def _differences(log: str, path: Path, text: EtabsFile, building: ImportedBuilding) -> Iterator[str]:
    """In symbols and numbers, since the report prints them in any language; theirs first."""
    version, ours = (re.search(r"\d+\.\d+\.\d+", words) for words in (log[:300], building.program))
    if version and ours and version[0] != ours[0]:
        yield f"ETABS {version[0]} ≠ {ours[0]}"
    name = re.search(r"File: *([^\r\n]*?)\.(?:LOG|OUT)", log[:1000], re.IGNORECASE)
    if name and name[1].isascii() and PureWindowsPath(name[1]).name.casefold() != path.stem.casefold():
        yield "File ≠"
    runs = re.findall(r"B E G I N +A N A L Y S I S +(\d{4}/\d\d/\d\d) +(\d\d:\d\d:\d\d)", log)
    with suppress(ValueError):
        ran = datetime.strptime(" ".join(runs[-1]), "%Y/%m/%d %H:%M:%S") if runs else None
        # An .e2k is exported at any later time, but a .$et is written by the save before the run.
        if (
            ran
            and path.suffix.lower() == ".$et"
            and (saved := _saved(text.heading))
            and saved > ran + _SAVED_WITH_THE_RUN
        ):
            yield f"{ran:%Y-%m-%d %H:%M} < {saved:%Y-%m-%d %H:%M}"
    frames, shells = sum(bool(bar.section) for bar in building.bars), sum(bool(p.shell) for p in building.panels)
    held = sum(any(k == float("inf") for k in joint.support) for joint in building.joints)
    # Meshing only adds elements; without shells or springs to mesh with, it adds few.
    unmeshed = not building.panels and not any(any(bar.springs) for bar in building.bars)
    for label, pattern, least, most in (
        ("FRAME", r"NUMBER OF FRAME\S* ELEMENTS", frames, 3 * len(building.bars) + 20 if unmeshed else None),
        ("SHELL", r"NUMBER OF SHELL ELEMENTS", shells, None if building.panels else 0),
        ("RESTRAINTS", r"WITH RESTRAINTS", held, None),
    ):
        counts = re.findall(rf"{pattern} *= *(\d{{1,9}})", log)
        if counts and not least <= int(counts[-1]) <= (int(counts[-1]) if most is None else most):
            yield f"{label} {counts[-1]} ≠ {least}"
    stiffness = re.findall(r"M O D A L +A N A L Y S I S.*?USING STIFFNESS AT (ZERO|THE END)", log, re.DOTALL)
    if stiffness and building.p_delta != "mass" and (stiffness[-1] == "ZERO") != (building.p_delta == "none"):
        yield "P-Δ ≠"


def _saved(heading: str) -> datetime | None:
    """The earliest time that the first line can mean, as the order of day and month follows the computer's locale."""
    found = re.search(r"saved +(\d+)[-/.] ?(\d+)[-/.] ?(\d+)\D+(\d+):(\d+)[:\d]* *(PM)?", heading)
    if not found:
        return None
    a, b, c, hour, minute = map(int, found.groups()[:5])
    hour = hour % 12 + 12 * bool(found[6]) if hour <= 12 else hour
    readings = []
    for year, month, day in ((a, b, c), (c, a, b), (c, b, a)):
        with suppress(ValueError, OverflowError):
            readings += [datetime(year, month, day, hour, minute)] if 1990 < year < 2200 else []
    return min(readings, default=None)
