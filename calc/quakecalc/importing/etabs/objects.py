"""Joints, frames and areas, from their assignments."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

from quakecalc.importing.account import Account
from quakecalc.importing.etabs.geometry import EtabsGeometry
from quakecalc.importing.etabs.loading import EtabsLoads
from quakecalc.importing.etabs.properties import EtabsProperties, modified
from quakecalc.importing.etabs.text import EtabsEntry, EtabsFile, look_up, refusal
from quakecalc.importing.model import (
    ADDED_MASS,
    GRAVITY,
    HELD,
    Coordinates,
    ImportedBar,
    ImportedBarLoad,
    ImportedBarModifiers,
    ImportedJoint,
    ImportedLoad,
    ImportedPanel,
    Origin,
)
from quakecalc.refusal import quoted

FREEDOMS = ("UX", "UY", "UZ", "RX", "RY", "RZ")
_MEMBER_MODIFIERS = ("PROPMODA", "PROPMODA3", "PROPMODA2", "PROPMODT", "PROPMODI33", "PROPMODI22")
_MOMENTS = {"T": "T", "M3": "My", "M2": "Mz"}
_FORCES = {"P": "A", "V2": "Avz", "V3": "Avy"}
_RELEASED = 1e-6  # the share of its stiffness that a released force keeps
_MASS, _OFFSET, _LINK = re.compile("MASS"), re.compile("^OFFSET[XYZ123][IJ]$"), re.compile("LINK|ISOLAT|DAMPER")
_STIFF = re.compile("SPRING|MASS|RELEASE|FIX|THICKNESS|MOD|^(K?[UR][XYZ123]|(P|T|[VM][23])[IJ])$")
_NONLINEAR = re.compile("HINGE|LIMIT|TENSION|COMPRESSION")
# Meshing, output and design settings, and the transverse shear modifiers of a thick plate.
_HARMLESS = re.compile(
    "MESH|STA|DESIGN|PIER|SPANDREL|USERJOINT|CONSTRAINT|ADDRESTRAINT|CARDINAL|TRANSFORM|OFFSET|SPLICE|REBAR|CRACKING"
    "|COMPOSITE|JOIST|MIRROR|AUTOSELECT|GUID|UNIQUE|^PROPMODV|^NP|RBS|MOMENTBEAM|FACTOR$|LLRF|REDUC"
)


class EtabsObjects:
    def __init__(
        self, text: EtabsFile, places: EtabsGeometry, properties: EtabsProperties, loads: EtabsLoads, account: Account
    ) -> None:
        self.text, self.places, self.properties, self.loads, self.account = text, places, properties, loads, account
        self.elements: dict[Origin, int | None] = {}  # of each shell in ETABS's own mesh, where the model says
        self.springs = {kind: text.named(f"{kind}SPRING") for kind in ("POINT", "LINE", "AREA")}

    def _assigned(self, kind: str) -> Iterator[EtabsEntry]:
        """Each assignment. Once the caller has read one, what it did not ask for is accounted for."""
        for entry in self.text.merged(f"{kind}ASSIGN", 2).values():
            yield entry
            self._account_for_rest(entry)
        yield from self.loads.unclaimed(f"{kind}LOAD")

    def _account_for_rest(self, entry: EtabsEntry) -> None:
        for key, (value, line) in entry.values.items():
            if key in entry.asked or value.upper() in ("NONE", "NO", "0") or _HARMLESS.search(key):
                continue
            kinds = {"links": _LINK, "nonlinear": _NONLINEAR, "unknown_stiffness": _STIFF}
            topic = next((topic for topic, pattern in kinds.items() if pattern.search(key)), "not_understood")
            self.account.leave_out(topic, Origin(f"{entry.origin.name} ({key})", line=line))

    def _spring(self, kind: str, entry: EtabsEntry) -> EtabsEntry:
        """The property that the object names, or an empty one."""
        name = entry.text("SPRINGPROP")
        if name.upper() in ("", "NONE"):
            return EtabsEntry((), entry.line)
        found = look_up(self.springs[kind], name)
        if found is None:
            raise refusal(f"the spring {quoted(name)} is not defined", entry.line)
        if found.text("LINKPROP") or found.text("SOILPROFILE"):
            topic = "links" if found.text("LINKPROP") else "unknown_stiffness"
            self.account.leave_out(topic, Origin(f"{entry.origin.name} ({name})", line=entry.line))
        return found

    def _spread_springs(self, kind: str, entry: EtabsEntry, power: int) -> Coordinates:
        named, unit = self._spring(kind, entry), self.text.force / self.text.length**power
        one, two, three = ((named.number(f"U{k}") + entry.number(f"SPRINGK{k}")) * unit for k in "123")
        self.account.read["supports"] += bool(one or two or three)
        return one, two, three

    def _added_mass(self, entry: EtabsEntry, power: int) -> float:
        """As a weight per length or per area."""
        mass = sum(entry.number(key) for key in entry.matching(_MASS))
        return mass * GRAVITY * self.text.force / self.text.length**power

    def joints(self) -> Iterator[ImportedJoint]:
        force, length = self.text.force, self.text.length
        for entry in self._assigned("POINT"):
            held, named = entry.word("RESTRAINT").split(), self._spring("POINT", entry)
            springs = (
                (named.number(d) + entry.number(f"SPRING{d}", f"SPRINGK{d}", f"K{d}", f"SPRINGK{k + 1}"))
                * (force / length if k < 3 else force * length)
                for k, d in enumerate(FREEDOMS)
            )
            support = tuple(HELD if d in held else max(k, 0.0) for d, k in zip(FREEDOMS, springs, strict=True))
            self.account.read["supports"] += any(support)
            if entry.word("PANELZONE") not in ("", "NONE"):
                self.account.approximate("panel_zones", entry.origin)
            if sum(entry.number(key) for key in ("MASSUZ", "MASSRX", "MASSRY")):
                self.account.approximate("vertical_mass", entry.origin)
            along = [entry.number("MASSUXUY", key) * force / length for key in ("MASSUX", "MASSUY")]
            if along[0] != along[1]:
                self.account.approximate("mass_moved", entry.origin)
            name = entry.word("DIAPH")
            yield ImportedJoint(
                self.places.place(entry.names[0], entry),
                support,
                {"": None, "FROMSHELLOBJECT": None, "DISCONNECTED": "", "NONE": ""}.get(name, entry.text("DIAPH")),
                tuple(self.loads.on_joint(entry.names)),
                max(along),
                entry.number("MASSRZ") * force * length,
            )

    def bars(self) -> Iterator[ImportedBar]:
        for entry in self._assigned("LINE"):
            ends, angle, name = self.places.ends(entry), math.radians(entry.number("ANG")), entry.text("SECTION")
            loads = list(self.loads.on_bar(entry.names, ends, angle))
            if added := self._added_mass(entry, 2):
                loads.append(ImportedBarLoad(ADDED_MASS, added, added))
            springs = self._spread_springs("LINE", entry, 2)
            bar = ImportedBar(entry.origin, ends, None, angle=angle, loads=tuple(loads), springs=springs)
            real = name.upper() not in ("", "NONE")
            self.account.read["frames" if real else "null_lines"] += 1
            if real and self.properties.section(name):
                yield self._framed(bar, entry)
                continue
            if real:
                self.properties.unknown(entry, name)
            entry.asked.update(key for key in entry.values if not _LINK.search(key))
            yield bar

    def _framed(self, bar: ImportedBar, entry: EtabsEntry) -> ImportedBar:
        found, length = self.properties.section(entry.text("SECTION")), self.text.length
        assert found
        section, own, weight, mass = found
        if (material := entry.text("MATERIALOVERWRITE")).upper() not in ("", "NONE"):
            section = replace(section, material=self.properties.material(material, entry.line))
        modifiers = ImportedBarModifiers(
            *(a * entry.number(key, default=1.0) for a, key in zip(own, _MEMBER_MODIFIERS, strict=True))
        )
        released = entry.word("RELEASE").replace("PINNED", "M2I M3I M2J M3J TI").split()
        for word in released:
            if word[:-1] in _FORCES:
                modifiers = modifiers._replace(**{_FORCES[word[:-1]]: _RELEASED})
                self.account.approximate("force_release", entry.origin)
            elif word[:-1] not in _MOMENTS:
                raise refusal(f"there is no release {quoted(word)}", entry.line)
        start, end = (tuple(ours for theirs, ours in _MOMENTS.items() if theirs + at in released) for at in "IJ")
        offsets = None
        if entry.text("LENGTHOFFI") + entry.text("LENGTHOFFJ"):
            offsets = entry.number("LENGTHOFFI") * length, entry.number("LENGTHOFFJ") * length
        mesh = entry.word("MESH") or "POINTSANDLINES"
        meshed = entry.flag("AUTOMESH", default=not mesh.startswith("NO"))
        return replace(
            bar,
            section=section,
            modifiers=modifiers,
            weight_factor=weight * entry.number("PROPMODW", default=1.0),
            mass_factor=mass * entry.number("PROPMODM", default=1.0),
            releases=(start, tuple(moment for moment in end if moment != "T" or "T" not in start)),
            offsets=offsets,
            rigid_share=min(max(entry.number("RIGIDZONE"), 0.0), 1.0),
            clear_weight={"CLEAR": True, "FULL ": False}.get(entry.word("SELFWEIGHTOPTION")[:5]),
            drop=self._drop(entry, section.shape.h),
            split_at_joints=meshed and entry.flag("MESHATJOINTS", default=True),
            split_at_crossings=meshed and entry.flag("MESHATINTERSECTIONS", default="LINES" in mesh),
        )

    def _drop(self, entry: EtabsEntry, depth: float) -> float:
        """Insertion points and joint offsets change the stiffness only where the model asks for that."""
        if not entry.flag("TRANSFORMSTIFF"):
            return 0.0
        point = int(entry.number("CARDINALPT", default=10))
        if point not in (5, 10, 11) or any(entry.number(key) for key in entry.matching(_OFFSET)):
            self.account.approximate("offsets", entry.origin)
        raised = (entry.number("OFFSETZI") + entry.number("OFFSETZJ")) / 2 * self.text.length
        return (depth / 2 if 7 <= point <= 9 else -depth / 2 if 1 <= point <= 3 else 0.0) - raised

    def panels(self) -> Iterator[ImportedPanel]:
        for entry in self._assigned("AREA"):
            corners, name, opening = self.places.corners(entry), entry.text("SECTION"), entry.flag("OPENING")
            real = name.upper() not in ("", "NONE") and not opening
            shell = self.properties.shell(name) if real else None
            if real and not shell:
                self.properties.unknown(entry, name)
            if shell and (material := entry.text("MATERIALOVERWRITE")).upper() not in ("", "NONE"):
                other, old = self.properties.material(material, entry.line), shell.material
                weight, mass = (
                    shell.weight * other.weight / (old.weight or 1),
                    shell.mass * other.mass / (old.mass or 1),
                )
                shell = replace(shell, material=other, weight=weight, mass=mass)
            if shell and entry.word("OBJMESHTYPE") == "DIAPHRAGMONLY":
                shell = replace(shell, bends=False)
            if entry.flag("TRANSFORMSTIFFNESSFOROFFSETS") and entry.word("CARDINALPOINT") in ("TOP", "BOTTOM"):
                self.account.approximate("offsets", entry.origin)
            if shell:
                self.elements[entry.origin] = _elements(entry, len(corners))
            loads = list(self.loads.on_panel(entry.names, corners))
            if added := self._added_mass(entry, 3):
                loads.append(ImportedLoad(ADDED_MASS, added))
            upright = len({corner.point[:2] for corner in corners}) < len(corners)
            kind = "openings" if opening else "null_areas" if not real else "walls" if upright else "slabs"
            self.account.read[kind] += 1
            yield ImportedPanel(
                entry.origin,
                corners,
                shell and modified(shell, entry, "PROPMOD{}"),
                opening,
                math.radians(entry.number("ANG")),
                "" if entry.word("DIAPH") in ("NONE", "DISCONNECTED") else entry.text("DIAPH"),
                "" if entry.word("PIER") == "NONE" else entry.text("PIER"),
                tuple(loads),
                self._spread_springs("AREA", entry, 3),
            )
            if not shell:
                entry.asked.update(entry.values)


def _elements(entry: EtabsEntry, corners: int) -> int | None:
    kind = entry.word("OBJMESHTYPE")
    if kind == "MESHN1XN2" and entry.text("MESHFLOORN1") and corners >= 4:
        return int(entry.number("MESHFLOORN1") * entry.number("MESHFLOORN2")) if corners == 4 else 0
    return 1 if kind == "NOAUTOMESH" else None
