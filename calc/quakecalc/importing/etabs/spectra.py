"""The response spectrum cases of an ETABS model, and its Eurocode 8 action if it has one.

A *function* is a table of periods and accelerations, or a design code's parameters. A *case* applies a function in a
direction, times a scale factor. The product is in the model's unit of length per s², so the factor is usually g.
"""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from quakecalc.importing.account import Account
from quakecalc.importing.etabs.folder import read_from_folder
from quakecalc.importing.etabs.text import EtabsEntry, EtabsFile, look_up, to_number
from quakecalc.importing.model import GRAVITY, ImportedSeismicAction, ImportedSpectrumCase, Origin

FunctionPoints = list[tuple[float, float]]  # pairs of a period in s and a value, without the scale factor

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?"
_MODAL_COMBINATIONS = {"SRSS": "srss", "ABS": "abs", "ABSOLUTE": "abs"}  # any other becomes CQC
_LEAST_PERIOD_STEP = 1e-4  # s between two points of a function
# In a case with both directions, a component leads if its factor is above this fraction of the largest factor.
# So the 30 % component of a 100/30 case does not.
_LEADING_FRACTION = 0.5


@dataclass(frozen=True)
class _CaseComponent:
    """One horizontal acceleration of a response spectrum case."""

    case: EtabsEntry
    axis: int  # 0 for U1, 1 for U2
    function_name: str
    scale_factor: float


def read_spectrum_cases(file: EtabsFile, folder: Path, account: Account) -> tuple[ImportedSpectrumCase, ...]:
    """Return the leading components of the response spectrum cases, in s and m/s².

    Args:
        file: The model.
        folder: The model's folder, where a function's own file is looked for.
        account: It receives the functions whose values cannot be found.
    """
    functions = file.definitions("FUNCTION")
    points_by_name: dict[str, FunctionPoints] = {}
    cases = []
    for component in _leading_components(file):
        name = component.function_name
        function = look_up(functions, name)
        if name not in points_by_name:
            points_by_name[name] = []
            if function:
                points_by_name[name] = _as_spectrum(_function_points(file, function, folder))

        if points_by_name[name] and component.scale_factor != 0:
            cases.append(_spectrum_case(component, points_by_name[name], file.length_unit))
        else:
            account.leave_out("spectrum", Origin(name, line=(function or component.case).line))
    account.read["spectra"] = len([points for points in points_by_name.values() if points])
    return tuple(cases)


def read_seismic_action(file: EtabsFile) -> ImportedSeismicAction | None:
    """Return the first valid Eurocode 8 parameters: of a function in use, or else of an automatic seismic load."""
    functions = file.definitions("FUNCTION")
    candidates = []
    for component in _leading_components(file):
        function = look_up(functions, component.function_name)
        if function and "EUROCODE" in function.upper("SPECTYPE"):
            candidates.append(function)
    for line in file.lines("SEISMIC"):  # its two names are the load pattern and the design code
        if "EUROCODE" in line.word(1).upper():
            candidates.append(line.entry(name_count=2))

    for entry in candidates:
        ag = entry.number("AG")
        q = entry.number("Q")
        ground = entry.upper("GROUNDTYPE", "SOILTYPE")
        spectrum_type = re.sub(r"\D", "", entry.text("SPECTRUMTYPE"))
        if 0 < ag < 1 and 1 <= q <= 20 and ground in ("A", "B", "C", "D", "E") and spectrum_type in ("1", "2"):
            return ImportedSeismicAction(ag=ag, ground=ground, spectrum_type=int(spectrum_type), q=q)
    return None


def _leading_components(file: EtabsFile) -> list[_CaseComponent]:
    """Return the main horizontal components of each case. Cases that act in only one direction come first."""
    leading = []
    for components in sorted(_components_by_case(file), key=len):
        largest = max(abs(component.scale_factor) for component in components)
        for component in components:
            if largest == 0 or abs(component.scale_factor) > _LEADING_FRACTION * largest:
                leading.append(component)
    return leading


def _components_by_case(file: EtabsFile) -> list[list[_CaseComponent]]:
    """Return the horizontal components of each response spectrum case that has any."""
    by_case: dict[str, list[_CaseComponent]] = defaultdict(list)

    # New versions have a line for each component.
    cases = file.definitions("LOADCASE")
    for line in file.entry_per_line("LOADCASE", name_count=1):
        case = cases[line.name]
        if case.upper("TYPE") == "RESPONSE SPECTRUM" and line.upper("ACCEL") in ("U1", "U2"):
            component = _CaseComponent(
                case=case,
                axis=("U1", "U2").index(line.upper("ACCEL")),
                function_name=line.text("FUNC"),
                scale_factor=line.number("SF"),
            )
            by_case[case.name].append(component)

    # Version 9 has numbered keys.
    for case in file.definitions("RSCASE").values():
        for number in (1, 2):
            if case.text(f"FUNC{number}"):
                component = _CaseComponent(
                    case=case,
                    axis=number - 1,
                    function_name=case.text(f"FUNC{number}"),
                    scale_factor=case.number(f"SF{number}"),
                )
                by_case[case.name].append(component)
    return list(by_case.values())


def _spectrum_case(component: _CaseComponent, points: FunctionPoints, length_unit: float) -> ImportedSpectrumCase:
    """Return one component of a case, with its function's values scaled to m/s²."""
    case = component.case
    # A case that is turned by a right angle acts in the other direction.
    quarter_turns = round(case.number("ANG", "ANGLE") / 90)
    direction = "xy"[(component.axis + quarter_turns) % 2]

    scale = abs(component.scale_factor) * length_unit  # m/s² for a function value of 1
    peak = scale * max(value for _, value in points)
    is_in_model_units = component.scale_factor == 1 and peak > 0.1 * length_unit
    return ImportedSpectrumCase(
        origin=case.origin,
        direction=direction,
        points=tuple((period, value * scale) for period, value in points),
        scale=1.0 if is_in_model_units else scale / GRAVITY,
        damping=case.number("CONSTDAMP", "DAMP", default=0.05),
        combination=_MODAL_COMBINATIONS.get(case.upper("MODECOMBO"), "cqc"),
        eccentricity=_accidental_eccentricity(case),
    )


def _accidental_eccentricity(case: EtabsEntry) -> float:
    ratios = [case.number(key) for key in case.values if re.fullmatch("ECC(EN)?(RATIO.*)?", key)]
    return max(ratios, default=0.0)


def _function_points(file: EtabsFile, function: EtabsEntry, folder: Path) -> FunctionPoints:
    """Return a function's points: from the model, or else from its own file, or else from its Eurocode parameters."""
    numbers = []
    for line in file.entry_per_line("FUNCTION", name_count=1):
        if line.names == function.names:
            numbers += [to_number(word, line.line) for word in line.text("TIMEVAL").split()]

    if not numbers and function.text("FILE"):
        from_file = _numbers_in_own_file(function, folder)
        if from_file is None:
            return []
        numbers = from_file
    if not numbers:
        return _eurocode_points(function)
    if len(numbers) % 2 != 0:
        return []

    pairs = list(zip(numbers[::2], numbers[1::2], strict=True))
    if function.upper("DATATYPE") == "F&V":  # frequencies in place of periods
        return sorted((1 / frequency, value) for frequency, value in pairs if frequency > 0)
    return pairs


def _numbers_in_own_file(function: EtabsEntry, folder: Path) -> list[float] | None:
    """Return the numbers in the file that a function names, or None if it has other words below its header."""
    file_name = re.split(r"[\\/]", function.text("FILE"))[-1]  # the folders are those of the designer's computer
    rows = read_from_folder(folder, file_name).splitlines()
    header_rows = int(function.number("HEADERLINES"))
    numbers = []
    for row in rows[header_rows:]:
        for word in _split_row(row):
            if not re.fullmatch(_NUMBER, word):
                return None
            numbers.append(float(word))
    return numbers


def _split_row(row: str) -> list[str]:
    """Split a row into numbers. A comma is a decimal mark in "0,5 2,5", but a separator in "0.5,2.5" and "1, 2"."""
    has_other_separator = len(row.replace(";", " ").split()) > 1
    if has_other_separator and "." not in row and ", " not in row:
        row = row.replace(",", ".")
    return re.sub("[;,]", " ", row).split()


def _as_spectrum(points: FunctionPoints) -> FunctionPoints:
    """Return the points with each vertical step made a steep slope, or no points if they cannot be a spectrum."""
    periods = [period for period, _ in points]
    values = [value for _, value in points]
    if len(points) < 2 or min(periods) < 0 or min(values) < 0 or not any(values):
        return []
    if any(later < earlier for earlier, later in pairwise(periods)):
        return []

    spectrum = [points[0]]
    for period, value in points[1:]:
        previous_period = spectrum[-1][0]
        spectrum.append((max(period, previous_period + _LEAST_PERIOD_STEP), value))
    return spectrum


def _eurocode_points(function: EtabsEntry) -> FunctionPoints:
    """Return the horizontal design spectrum in g up to 10 s, EN 1998-1 eqs. 3.13 to 3.16.

    Return no points unless the function is of Eurocode 8 and gives all of ag, S, TB, TC, TD and q.
    """
    if "EUROCODE" not in function.upper("SPECTYPE") or function.upper("DIRECTION") == "VERTICAL":
        return []
    ag, S, TB, TC, TD, q = (function.number(key) for key in ("AG", "S", "TB", "TC", "TD", "Q"))
    if min(ag, S, TB, TC, TD, q) <= 0:
        return []
    beta = function.number("BETA", default=0.2)

    T = np.unique(np.round([0, TB, TD, *np.geomspace(TC, 10, 80)], 4))
    rising = 2 / 3 + T / TB * (2.5 / q - 2 / 3)
    plateau_and_falling = 2.5 / q * TC / np.maximum(T, TC) * TD / np.maximum(T, TD)
    amplification = S * np.where(T < TB, rising, plateau_and_falling)
    lower_bound = np.where(T > TC, beta, 0.0)
    accelerations = ag * np.maximum(amplification, lower_bound)
    return list(zip(T.tolist(), accelerations.tolist(), strict=True))
