"""The seismic action of the project file: the model's Eurocode 8 parameters, or else its own spectrum."""

from collections.abc import Iterator, Mapping

from quakecalc.importing.account import Account
from quakecalc.importing.conversion import ConvertedModel
from quakecalc.importing.model import ImportedSeismicAction, ImportedSpectrumCase, Origin, SpectrumPoints
from quakecalc.importing.writing.notation import comment, inline, number, with_remark, with_unit

CasesByDirection = Mapping[str, ImportedSpectrumCase]

_LONGEST_PERIOD = 10.0  # s; a spectrum is continued to here
_DEFAULT_DAMPING = 0.05
_SEISMIC_TO_FILL_IN = """\
# The model has no Eurocode 8 action that could be read, so no design check runs. Take the site's values from the design
# documents, fill them in and remove the # signs:
# seismic:
#   agR:            # as 0.2 g
#   importance:     # I, II, III or IV
#   ground:         # A to E
#   spectrum_type:  # 1 or 2
#   q:"""


def first_case_by_direction(converted: ConvertedModel, account: Account) -> CasesByDirection:
    """Return the first spectrum case in each direction of the project. Cases with other spectra are left out."""
    first_cases: dict[str, ImportedSpectrumCase] = {}
    for case in converted.building.spectrum_cases:
        first = first_cases.setdefault(case.direction, case)
        if case.points != first.points:
            account.leave_out("cases", case.origin)
    directions = ("x",) if converted.is_plane_frame else ("x", "y")
    return {direction: first_cases[direction] for direction in directions if direction in first_cases}


def spectrum_table_names(cases: CasesByDirection) -> dict[str, str]:
    """Return the name of each direction's table. Directions with the same spectrum share one table."""
    distinct_spectra = {case.points for case in cases.values()}
    if len(distinct_spectra) == 1:
        return dict.fromkeys(cases, "spectrum")
    return {direction: f"spectrum-{direction}" for direction in cases}


def extended_spectrum(case: ImportedSpectrumCase, account: Account) -> SpectrumPoints:
    """Return a case's points in s and m/s². If they stop early, the last value is kept up to a long period."""
    last_period, last_value = case.points[-1]
    if last_period >= _LONGEST_PERIOD:
        return case.points
    account.approximate("spectrum_extended", Origin(f"{last_period:g} s"))
    return (*case.points, (_LONGEST_PERIOD, last_value))


def action_block(
    action: ImportedSeismicAction | None, cases: CasesByDirection, table_paths: Mapping[str, str], account: Account
) -> Iterator[str]:
    """Yield the lines of `damping`, and of `seismic` or `rsa`.

    Args:
        action: The model's Eurocode 8 parameters, if it has any.
        cases: The model's spectrum case in each direction.
        table_paths: The file name of each direction's spectrum, ready for YAML.
        account: It is told if one direction's spectrum has to serve for both.
    """
    strongest = max(cases.values(), key=_peak_acceleration, default=None)
    if strongest and 0 < strongest.damping < 1 and strongest.damping != _DEFAULT_DAMPING:
        yield f"damping: {number(strongest.damping)}"

    if action:
        keys = {
            "agR": with_unit(action.ag, "g"),
            "importance": "II",  # whose factor is 1
            "ground": action.ground,
            "spectrum_type": action.spectrum_type,
            "q": action.q,
        }
        yield from comment("The model's Eurocode 8 parameters. Its ag has the importance factor in it already.")
        yield f"seismic: {inline(keys)}"
        return

    yield _SEISMIC_TO_FILL_IN
    if not strongest:
        return
    if len(set(table_paths.values())) > 1:
        account.approximate("one_spectrum", strongest.origin)
    yield from comment("The designer's spectrum with its scale factor. With `seismic`, delete it to use the code's.")
    yield "rsa:"
    yield with_remark(f"  spectrum: {{table: {table_paths[strongest.direction]}}}", strongest.origin.name)
    yield f"  combination: {strongest.combination}"


def _peak_acceleration(case: ImportedSpectrumCase) -> float:
    return max(acceleration for _, acceleration in case.points)
