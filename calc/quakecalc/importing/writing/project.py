"""The project file as a whole: the action, the designer's results and the account beside the building."""

import re
from collections.abc import Iterator, Mapping

from quakecalc.importing.account import Account, first_names
from quakecalc.importing.conversion import ConvertedModel
from quakecalc.importing.conversion.members import section_names
from quakecalc.importing.model import GRAVITY, ImportedBuilding, ImportedSpectrumCase, Origin
from quakecalc.importing.writing import building as parts
from quakecalc.importing.writing import tables
from quakecalc.importing.writing.notation import Verbatim, comment, flow, number, remarked, with_unit

COMPARED_PERIODS = 3  # higher modes are often local, and differ with the mesh
_LONGEST_PERIOD = 10.0  # s, to which a spectrum is continued
_PLAUSIBLE = 3.0  # a mass further than this factor from the model's is in some other unit
_NO_ACTION = """\
# The model has no Eurocode 8 action that could be read, so no design check runs. Take the site's values from the design
# documents, fill them in and remove the marks:
# seismic:
#   agR:            # as 0.2 g
#   importance:     # I, II, III or IV
#   ground:         # A to E
#   spectrum_type:  # 1 or 2
#   q:"""


def project_files(converted: ConvertedModel, name: str, account: Account) -> dict[str, bytes]:
    """By file name. `name` is the project file's, and the tables' names begin with its stem."""
    skeleton, stem = converted.skeleton, name.rpartition(".")[0] or name
    building, sections, materials = skeleton.building, section_names(skeleton.members), parts.material_names(converted)
    made = (
        {"nodes": tables.nodes(converted), "members": tables.members(converted, sections)} if skeleton.members else {}
    )
    made |= {"supports": tables.supports(converted)} if converted.supports else {}
    made |= {"loads": tables.loads(converted)} if converted.loads else {}
    cases = _leading_cases(building, converted.plane, account)
    spectra = {d: "spectrum" if len({c.points for c in cases.values()}) == 1 else f"spectrum-{d}" for d in cases}
    made |= {spectra[d]: tables.spectrum(_continued(case, account)) for d, case in cases.items()}
    # The name stands in the project file, where a backslash would part folders.
    prefix = re.sub(r"[^\w .+-]|(?<= ) ", "_", stem)
    files = {key: f"{prefix}-{key}.csv" for key in made}
    paths = {key: Verbatim(flow(file)) for key, file in files.items()}
    blocks = [
        comment(f"Imported from a model of {building.program}. Bare numbers are in kN, m, t and s."),
        ["format: 1", f"project: {flow({'title': stem})}", f"gravity: {GRAVITY}"],
        _action(building, cases, {d: paths[key] for d, key in spectra.items()}, account),
        parts.materials(materials),
        parts.sections(sections, materials) if sections else (),
        parts.storeys(converted),
        parts.structure(converted, materials, paths),
        _loads(building, paths.get("loads")),
        _designer(converted, {d: paths[key] for d, key in spectra.items()}, account),
        _account(building, account),  # last, since the others add to it
    ]
    text = "\n\n".join(filter(None, map("\n".join, blocks))) + "\n"
    return {name: text.encode(), **{files[key]: data for key, data in made.items()}}


def _leading_cases(building: ImportedBuilding, plane: bool, account: Account) -> dict[str, ImportedSpectrumCase]:
    """The first case of each direction."""
    found: dict[str, ImportedSpectrumCase] = {}
    for case in building.spectra:
        if found.setdefault(case.direction, case).points != case.points:
            account.leave_out("cases", case.origin)
    return {d: found[d] for d in ("x" if plane else "xy") if d in found}


def _continued(case: ImportedSpectrumCase, account: Account) -> tuple[tuple[float, float], ...]:
    last, value = case.points[-1]
    if last >= _LONGEST_PERIOD:
        return case.points
    account.approximate("spectrum_extended", Origin(f"{last:g} s"))
    return (*case.points, (_LONGEST_PERIOD, value))


def _action(
    building: ImportedBuilding, cases: Mapping[str, ImportedSpectrumCase], paths: Mapping[str, str], account: Account
) -> Iterator[str]:
    greater = max(cases, key=lambda d: max(value for _, value in cases[d].points), default=None)
    if greater and 0 < cases[greater].damping < 1 and cases[greater].damping != 0.05:
        yield f"damping: {number(cases[greater].damping)}"
    if action := building.action:
        yield from comment("The model's Eurocode 8 parameters. Its ag has the importance factor in it already.")
        site = {"agR": with_unit(action.ag, "g"), "importance": "II", "ground": action.ground}
        yield f"seismic: {flow(site | {'spectrum_type': action.spectrum_type, 'q': action.q})}"
        return
    yield _NO_ACTION
    if greater:
        if len(set(paths.values())) > 1:
            account.approximate("one_spectrum", cases[greater].origin)
        yield from comment(
            "The designer's spectrum with its scale factor. With `seismic`, delete it to use the code's."
        )
        yield "rsa:"
        yield remarked(f"  spectrum: {{table: {paths[greater]}}}", cases[greater].origin.name)
        yield f"  combination: {cases[greater].combination}"


def _loads(building: ImportedBuilding, path: str | None) -> Iterator[str]:
    if path:
        yield from comment(
            "psi_e is a load's share in the mass, psi_2 its share in the gravity effects. The mass source:"
        )
        for pattern in building.patterns.values():
            if pattern.kind != "mass":
                yield remarked("", f"  {pattern.name} × {pattern.in_mass:g}").strip()
        yield f"loads: {path}"


def _designer(converted: ConvertedModel, spectra: Mapping[str, str], account: Account) -> Iterator[str]:
    building = converted.skeleton.building
    periods, masses = building.results.periods, _diaphragm_masses(converted, account)
    yield from comment("The designer's results, which the report sets beside its own. Type in what else you are given.")
    yield "designer:"
    yield f"  program: {flow(building.program)}"
    yield "  tolerance: 5 %"
    if periods:
        higher = ", ".join(map(number, periods[COMPARED_PERIODS:12]))
        yield remarked(f"  periods: {flow(periods[:COMPARED_PERIODS])}", higher and f"then {higher}")
    else:
        yield "  # periods: []  # s, from the longest"
    yield f"  diaphragm_masses: {flow(masses)}" if masses else "  # masses: []  # t, one per storey from the bottom"
    yield "  # base_shear: {x: , y: }  # kN"
    yield "  # drift_ratios: {x: [], y: []}  # one per storey"
    if spectra:
        yield f"  spectra: {flow({d: {'table': path} for d, path in spectra.items()})}"


def _diaphragm_masses(converted: ConvertedModel, account: Account) -> list[float]:
    levels, found = converted.skeleton.building.levels[1:], converted.skeleton.building.results.diaphragms
    masses = [sum((mass for z, mass in found if abs(z - level.z) < 0.05), 0.0) for level in levels]
    if any(masses) and not 1 / _PLAUSIBLE**2 < sum(masses) / max(converted.mass, 1e-9) < _PLAUSIBLE:
        account.leave_out("results", Origin("OUT"))
        return []
    return masses if any(masses) else []


def _account(building: ImportedBuilding, account: Account) -> Iterator[str]:
    yield from comment("The report prints this account. Delete an entry once you have mended what it speaks of.")
    yield "imported:"
    yield f"  program: {flow(building.program)}"
    yield f"  units: {flow(building.units)}"
    yield f"  read: {flow({key: count for key, _, count in account.counts()})}"
    for group in ("approximated", "left_out", "review"):
        for k, (key, text, origins, doubt) in enumerate(account.entries(group)):
            if not k:
                yield f"  {group}:"
            item: dict[str, object] = {"count": len(origins)}
            if names := [name for name in first_names(origins) if flow(name) != '""']:
                item["names"] = names
            if origins[0].line:
                item["line"] = origins[0].line
            if group == "review" and key in account.understates:
                item["understates"] = round(account.understates[key], 4)
            yield from comment(f"{text.rstrip('.')}.{' No check passes while this entry stands.' * doubt}", 4)
            yield f"    {key}: {flow(item)}"
