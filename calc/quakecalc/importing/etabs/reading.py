"""From an ETABS text model to the neutral one."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from quakecalc.importing.account import Account
from quakecalc.importing.etabs.analysis_files import lost_shells, results
from quakecalc.importing.etabs.geometry import EtabsGeometry
from quakecalc.importing.etabs.loading import EtabsLoads, sources
from quakecalc.importing.etabs.objects import FREEDOMS, EtabsObjects
from quakecalc.importing.etabs.properties import EtabsProperties
from quakecalc.importing.etabs.spectra import code_action, spectrum_cases
from quakecalc.importing.etabs.text import EtabsFile, parse
from quakecalc.importing.model import HELD, ImportedBuilding, Origin
from quakecalc.importing.sections.shapes import ImportedShape

# The first that a keyword matches says what its lines are. A definition counts for nothing until it is assigned.
_UNREAD = {
    "links": re.compile("^LINKASSIGN"),
    "curved": re.compile("CURVEDATA"),
    "nonlinear": re.compile("HINGE.*ASSIGN|TENDON(ASSIGN|LOAD)"),
    "unknown_stiffness": re.compile("^(POINT|LINE|AREA).*(SPRING|MASS|RELEASE|THICKNESS|ASSIGN|LOAD)|ADDEDMASS"),
    "cases": re.compile("COMBO|CASE$|^SEISMIC|^WIND|^ECC|^NL|^TH|CONSTRUCTION|VIBRATION|PUSH"),
    "design_data": re.compile(
        "PREF|DESIGN|OVERWRITE|DATA$|SECTION|REBAR|GRID|COORDSYS|GROUP|NAME|^LINK|PANELZONE|^RLLF|^DIM|ELEVATION|TABLE"
        "|PLOT|STRIP|^REF|PERFORMANCE|GAUGE|^DYNAMICS|^GEN|^TOWER|PIER|SPANDREL|SOIL|FOOTING|PUNCH|OUTPUT|^AUTO"
        "|REINF|USERMESH|^SUPPORTLINE|^ANALYSISMODEL|HINGE|TENDON|^BRB|^JOIST|^FUNC"
    ),
}


def read(
    path: Path, data: bytes, table: Mapping[str, ImportedShape], encoding: str | None, account: Account
) -> ImportedBuilding:
    text = parse(data, encoding)
    if text.guessed:
        account.approximate("code_page", Origin(text.guessed))
    places, properties, found = EtabsGeometry(text), EtabsProperties(text, table, account), sources(text, account)
    objects = EtabsObjects(text, places, properties, EtabsLoads(text, found, account), account)
    joints, bars, panels = tuple(objects.joints()), tuple(objects.bars()), tuple(objects.panels())
    lost = lost_shells(path, objects.elements, account)
    kinds = {name.upper(): entry.word("TYPE") for name, entry in text.named("DIAPHRAGM").items()}
    used = {name for name in (*(j.diaphragm for j in joints), *(p.diaphragm for p in panels)) if name}
    active = " ".join(word for record in text.lines("ACTIVEDOF") for word in record.words).upper().split() or FREEDOMS
    program = next((record.words for record in text.lines("PROGRAM")), [])
    version = re.search(r"\d+(\.\d+)*", "".join(program[2:3]))
    meshes = (text.single(keyword).number("FLOORMESHMAXSIZE") for keyword in ("AUTOMESHOPTIONS", "AUTORECTMESH"))
    building = ImportedBuilding(
        program=f"ETABS {version[0]}" if version else "ETABS",
        units=", ".join(text.unit_names),
        levels=places.levels,
        joints=joints,
        bars=bars,
        panels=tuple(panel for panel in panels if panel.origin not in lost),
        patterns=found.patterns,
        rigid={name: "SEMI" not in kinds.get(name.upper(), "") for name in used},
        own_mass=found.own_mass,
        lump_mass=found.lump_mass,
        p_delta=found.p_delta,
        inactive=tuple(0.0 if freedom in active else HELD for freedom in FREEDOMS),
        merge_within=text.single("PREFERENCE").number("MERGETOL") * text.length,
        mesh=max(meshes) * text.length or None,
        spectra=spectrum_cases(text, path.parent, account),
        action=code_action(text),
    )
    sections = sum(map(bool, (*properties.sections.values(), *properties.shells.values())))
    account.read.update(
        storeys=len(places.levels) - 1, materials=len(properties.materials), sections=sections, diaphragms=len(used)
    )
    _account_for_rest(text, account)
    return replace(building, results=results(path, text, building, account))


def _account_for_rest(text: EtabsFile, account: Account) -> None:
    for case in text.named("LOADCASE").values():
        if not case.text("SELFWEIGHT") and not re.match("MODAL|RESPONSE SPECTRUM", case.word("TYPE")):
            account.leave_out("cases", case.origin)
    for entry in text.named("DIAPHRAGM").values():
        if any(value != "0" and "MASS" in key for key, (value, _) in entry.values.items()):
            account.leave_out("unknown_stiffness", entry.origin)
    for keyword, records in text.records.items():
        if keyword in text.asked:
            continue
        topic = next((topic for topic, pattern in _UNREAD.items() if pattern.search(keyword)), "not_understood")
        if topic == "cases":
            named = {"".join(record.words[:1]): record.line for record in reversed(records)}
            account.leave_out(topic, *(Origin(name, line=line) for name, line in reversed(named.items())))
        elif topic in ("links", "curved"):
            origins = (Origin("@".join(record.words[:2]), line=record.line) for record in records)
            (account.leave_out if topic == "links" else account.approximate)(topic, *origins)
        else:
            account.leave_out(topic, *(Origin(keyword[:40], line=record.line) for record in records))
