"""The designer's results, from the files that ETABS writes beside a model when it runs.

The .LOG has the periods and the numbers of elements. The .OUT has the mass of each rigid diaphragm.
"""

import re
from pathlib import Path

from quakecalc.importing.account import Account
from quakecalc.importing.etabs.areas import ElementCounts
from quakecalc.importing.etabs.folder import read_from_folder
from quakecalc.importing.etabs.log_check import SHELL_ELEMENTS, differences_from_model, last_count
from quakecalc.importing.etabs.text import FORCE_UNITS, LENGTH_UNITS, EtabsFile
from quakecalc.importing.model import ImportedBuilding, ImportedResults, Origin

DiaphragmMasses = tuple[tuple[float, float], ...]  # the level and the mass of each rigid diaphragm

_NUMBER = r"(\d*[.,]\d+(?:E[-+]?\d{1,2})?)"
# A diaphragm's part of the .OUT: from "name, CONSTR =" to the next such heading, or to the end.
_DIAPHRAGM_BLOCK = r"^ *(\S[^\n]*?), CONSTR = (.*?)(?=CONSTR =|^[^\n]*, CONSTR =|\Z)"
_ANALYSIS_UNITS = (("N", "MM"), ("LB", "IN"))  # ETABS analyses in one of these, whatever the model's file uses
_LONGEST_PERIOD = 100  # s; a longer period belongs to a mechanism
_SAME_LEVEL = 0.05  # m between a diaphragm's centre of mass and its floor


def read_results(path: Path, file: EtabsFile, building: ImportedBuilding, account: Account) -> ImportedResults:
    """Return the periods in s and the diaphragms' masses in t from the .LOG and .OUT beside the model at `path`.

    The account receives a file that cannot be used, and any sign that the files belong to another model.
    """
    log = read_from_folder(path.parent, f"{path.stem}.LOG")
    out = read_from_folder(path.parent, f"{path.stem}.OUT")

    periods = _periods_in_log(log) or _periods_in_out(out)
    if log and not periods:
        account.leave_out("results", Origin("LOG"))

    masses = _in_metres_and_tonnes(_diaphragms_in_out(out), file, building)
    if masses is None:
        account.leave_out("results", Origin("OUT"))
        masses = ()

    if periods or masses:
        for difference in differences_from_model(log or out, path, file, building):
            account.add_finding("foreign_log", Origin(difference))
    return ImportedResults(periods=periods, diaphragm_masses=masses)


def slabs_lost_by_etabs(path: Path, element_counts: ElementCounts, account: Account) -> set[Origin]:
    """Return the slabs to leave out of the project, because the designer's analysis did not have them.

    ETABS makes no element of a slab that has more than four corners and is to be meshed n by m. It then loses the
    slab's stiffness, weight and loads. The project loses them too only if there is a log to compare with, and the
    number of elements in the log does not contradict that.
    """
    unmeshed = [origin for origin, count in element_counts.items() if count == 0]
    if not unmeshed:
        return set()
    account.add_finding("cannot_mesh", *unmeshed)

    log = read_from_folder(path.parent, f"{path.stem}.LOG")
    count_in_log = last_count(log, SHELL_ELEMENTS)
    if count_in_log is None:
        return set()
    known_counts = [count for count in element_counts.values() if count is not None]
    all_are_known = len(known_counts) == len(element_counts)
    if all_are_known and int(count_in_log) != sum(known_counts):
        return set()
    account.leave_out("lost_slabs", *unmeshed)
    return set(unmeshed)


def _number(word: str) -> float:
    return float(word.replace(",", "."))


def _periods_in_log(log: str) -> tuple[float, ...]:
    """Return the periods of the last modal analysis in the log, from the longest."""
    periods: list[float] = []
    for mode, period in re.findall(rf"Found mode +(\d+) +of\b.*?T= *{_NUMBER}", log):
        if int(mode) <= 1:  # another analysis starts
            periods = []
        periods.append(_number(period))
    plausible = [period for period in periods if 0 < period <= _LONGEST_PERIOD]
    return tuple(sorted(plausible, reverse=True))


def _periods_in_out(out: str) -> tuple[float, ...]:
    """Return the periods from the last table of modes, periods and frequencies, which older versions write."""
    tables = re.split(r"P ?E ?R ?I ?O ?D ?S +A ?N ?D +F ?R ?E ?Q", out)[1:]
    if not tables:
        return ()
    periods_by_mode: dict[int, float] = {}
    for mode, period, frequency in re.findall(rf"^ *(\d+) +{_NUMBER} +{_NUMBER}", tables[-1], re.MULTILINE):
        # Other tables follow this one. A row belongs to it if the two numbers are reciprocal.
        if abs(_number(period) * _number(frequency) - 1) < 1e-3:
            periods_by_mode.setdefault(int(mode), _number(period))
    if 1 not in periods_by_mode:
        return ()
    return tuple(period for _, period in sorted(periods_by_mode.items()) if period <= _LONGEST_PERIOD)


def _diaphragms_in_out(out: str) -> DiaphragmMasses:
    """Return the level and the mass of each rigid diaphragm, in the units of the .OUT."""
    by_name = {}
    for name, block in re.findall(_DIAPHRAGM_BLOCK, out, re.MULTILINE | re.DOTALL):
        mass = re.search(rf"MASS MOMENTS OF INERTIA\s+U1[^\n]*\s+{_NUMBER}", block)
        level = re.search(rf"CENTER OF MASS.*?^ *Z +(-?){_NUMBER}", block, re.MULTILINE | re.DOTALL)
        if mass and level and _number(mass[1]) > 0:
            sign, digits = level.groups()
            by_name[name] = (_number(sign + digits), _number(mass[1]))
    return tuple(by_name.values())


def _in_metres_and_tonnes(
    diaphragms: DiaphragmMasses, file: EtabsFile, building: ImportedBuilding
) -> DiaphragmMasses | None:
    """Return the diaphragms' levels in m and masses in t, or None if their units cannot be found.

    The .OUT states no units. They are the first in which every diaphragm lies on a level, and one above the base.
    """
    if not diaphragms:
        return ()
    levels = building.levels_z
    for force_name, length_name in (file.unit_names, *_ANALYSIS_UNITS):
        force_unit = FORCE_UNITS[force_name]
        length_unit = LENGTH_UNITS[length_name]
        converted = tuple((z * length_unit, mass * force_unit / length_unit) for z, mass in diaphragms)
        all_on_levels = all(_is_on_any(z, levels) for z, _ in converted)
        any_above_base = any(_is_on_any(z, levels[1:]) for z, _ in converted)
        if all_on_levels and any_above_base:
            return converted
    return None


def _is_on_any(z: float, levels: list[float]) -> bool:
    return any(abs(z - level) < _SAME_LEVEL for level in levels)
