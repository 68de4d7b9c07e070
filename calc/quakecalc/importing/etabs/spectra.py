"""The response spectrum cases of an ETABS model, and its static Eurocode 8 loads.

A *function* is a table of periods and accelerations, or a design code's parameters. A *case* applies a function in a
direction, times a scale factor. The product is in the model's unit of length per s², so the factor is usually g.
"""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from quakecalc.importing.account import Account
from quakecalc.importing.action.records import EurocodeParameters, ModelActions, SeismicCase
from quakecalc.importing.etabs import eurocode
from quakecalc.importing.etabs.combinations import combined_cases
from quakecalc.importing.etabs.folder import read_from_folder
from quakecalc.importing.etabs.text import LENGTH_UNITS, EtabsEntry, EtabsFile, look_up, to_number
from quakecalc.importing.model import GRAVITY, Origin

FunctionPoints = list[tuple[float, float]]  # pairs of a period in s and a value, without the scale factor

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?"
_MODAL_COMBINATIONS = {"SRSS": "srss", "ABS": "abs", "ABSOLUTE": "abs"}  # any other becomes CQC
_LEAST_PERIOD_STEP = 1e-4  # s between two points of a function
# In a case with both directions, a component leads if its factor is above this fraction of the largest factor.
# So the 30 % component of a 100/30 case does not.
_LEADING_FRACTION = 0.5
# A table whose scale factor is not g may hold accelerations, if its peak is then at least this, in m/s². A table in g
# that lacks its factor g has a peak of 0.1 to 1 in a model in metres, and far less in any other unit.
_LEAST_PEAK_ACCELERATION = 1.0


@dataclass(frozen=True)
class _CaseComponent:
    """One horizontal acceleration of a response spectrum case."""

    case: EtabsEntry
    axis: int  # 0 for U1, 1 for U2
    function_name: str
    scale_factor: float


def read_actions(file: EtabsFile, folder: Path, account: Account) -> ModelActions:
    """Return the leading components of the response spectrum cases, and the static Eurocode 8 loads, in s and m/s².

    Args:
        file: The model.
        folder: The model's folder, where a function's own file is looked for.
        account: It receives the functions whose values cannot be found.
    """
    functions = file.definitions("FUNCTION")
    cases = _spectrum_cases(file, folder, account) + _static_loads(file)
    combined = combined_cases(file)
    marked_cases = []
    for case in cases:
        name = case.origin.name.upper()
        marked_cases.append(
            replace(case, in_combination=name in combined.in_any, in_strength_combination=name in combined.for_strength)
        )

    in_use = {case.function for case in cases}
    unused = []
    for function in functions.values():
        parameters = _eurocode_parameters(function)
        if parameters and function.origin not in in_use:
            origin = function.origin
            unused += [
                SeismicCase(origin=origin, function=origin, direction=axis, eurocode=parameters) for axis in "xy"
            ]
    return ModelActions(cases=tuple(marked_cases), unused=tuple(unused))


def _spectrum_cases(file: EtabsFile, folder: Path, account: Account) -> list[SeismicCase]:
    functions = file.definitions("FUNCTION")
    points_by_name: dict[str, FunctionPoints] = {}
    cases = []
    for component in _leading_components(file):
        function = look_up(functions, component.function_name)
        if function is None or component.scale_factor == 0:
            account.leave_out("spectrum", (function or component.case).origin)
            continue
        if function.name not in points_by_name:
            points_by_name[function.name] = _as_spectrum(_function_points(file, function, folder))
        if not points_by_name[function.name] and not _eurocode_parameters(function):
            account.leave_out("spectrum", function.origin)
        cases.append(_spectrum_case(file, component, function, points_by_name[function.name]))
    account.read["spectra"] = len([points for points in points_by_name.values() if points])
    return cases


def _static_loads(file: EtabsFile) -> list[SeismicCase]:
    """Return each direction of the automatic seismic loads that follow Eurocode 8."""
    loads = []
    for line in file.lines("SEISMIC"):  # its two names are the load pattern and the design code
        if not eurocode.is_eurocode(line.word(1)):
            continue
        entry = line.entry(name_count=2)
        parameters = eurocode.read_parameters(entry)
        if not parameters:
            continue
        origin = Origin(entry.name, line=entry.line)
        directions = [axis for axis in "xy" if axis.upper() in entry.upper("DIR")] or ["x", "y"]
        for direction in directions:
            loads.append(
                SeismicCase(origin=origin, function=origin, direction=direction, eurocode=parameters, is_static=True)
            )
    return loads


def _eurocode_parameters(function: EtabsEntry) -> EurocodeParameters | None:
    if eurocode.is_eurocode(function.text("SPECTYPE")):
        return eurocode.read_parameters(function)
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


def _spectrum_case(
    file: EtabsFile, component: _CaseComponent, function: EtabsEntry, points: FunctionPoints
) -> SeismicCase:
    """Return one component of a case, with its function's values scaled to m/s²."""
    case = component.case
    # A case that is turned by a right angle acts in the other direction.
    quarter_turns = round(case.number("ANG", "ANGLE") / 90)
    factor = abs(component.scale_factor) * file.length_unit  # m/s² for a function value of 1
    return SeismicCase(
        origin=case.origin,
        function=function.origin,
        direction="xy"[(component.axis + quarter_turns) % 2],
        eurocode=_eurocode_parameters(function),
        points=tuple((period, value * factor) for period, value in points),
        scale=1.0 if _only_converts_unit(factor, function, points) else factor / GRAVITY,
        damping=case.number("CONSTDAMP", "DAMP", default=0.05),
        combination=_MODAL_COMBINATIONS.get(case.upper("MODECOMBO"), "cqc"),
        has_eccentricity=_has_eccentricity(file, case),
    )


def _only_converts_unit(factor: float, function: EtabsEntry, points: FunctionPoints) -> bool:
    """Return whether a table holds accelerations in some unit of length per s², and `factor` is that unit in m."""
    if function.upper("SPECTYPE") not in ("", "USER"):  # a design code's function is in g
        return False
    if not any(math.isclose(factor, unit) for unit in LENGTH_UNITS.values()):
        return False
    # Without its values, nothing speaks against a table.
    return not points or factor * max(value for _, value in points) >= _LEAST_PEAK_ACCELERATION


def _has_eccentricity(file: EtabsFile, case: EtabsEntry) -> bool:
    """Return whether a case has a ratio or a floor's own eccentricity, or the mass source moves the masses."""
    for key, (value, _) in case.values.items():
        is_zero = re.fullmatch(r"[0.,]*|NO", value.upper())
        if key.startswith("ECC") and not is_zero:
            return True
    return any(source.flag("INCLUDEMOVE") for source in file.definitions("MASSSOURCE").values())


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
    if not numbers and eurocode.is_eurocode(function.text("SPECTYPE")):
        return eurocode.design_spectrum(function)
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
