"""Materials, frame sections and shell properties. Only those in use are resolved."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import replace

import shapely
from shapely import affinity

from quakecalc.importing.account import Account
from quakecalc.importing.etabs.text import EtabsEntry, EtabsFile, look_up, refusal
from quakecalc.importing.model import (
    GRAVITY,
    ImportedBarModifiers,
    ImportedMaterial,
    ImportedSection,
    ImportedShellModifiers,
    ImportedShellSection,
    Origin,
)
from quakecalc.importing.sections import catalogue, shapes
from quakecalc.importing.sections.shapes import ImportedShape
from quakecalc.refusal import quoted

Modified = tuple[
    ImportedSection, ImportedBarModifiers, float, float
]  # with its modifiers, and its factors on weight and mass
# Shear area 2 lies along the depth, which is local z here.
_SECTION_MODIFIERS = ("AMOD", "A3MOD", "A2MOD", "JMOD", "I3MOD", "I2MOD")
_OPEN: dict[str, Callable[[float, float, float, float], ImportedShape]] = {
    "TEE": shapes.tee, "T": shapes.tee, "CHANNEL": shapes.channel, "ANGLE": shapes.angle, "L": shapes.angle,
    "TUBE": shapes.box, "BOX": shapes.box, "BOX/TUBE": shapes.box,
}  # fmt: skip


class EtabsProperties:
    def __init__(self, text: EtabsFile, table: Mapping[str, ImportedShape], account: Account) -> None:
        self.text, self.table, self.account = text, table, account
        self.material_entries = text.named("MATERIAL")
        self.section_entries = text.named("FRAMESECTION")
        self.shell_entries = text.named("SHELLPROP")
        self.materials: dict[str, ImportedMaterial] = {}
        self.sections: dict[str, Modified | None] = {}
        self.shells: dict[str, ImportedShellSection | None] = {}

    def material(self, name: str, line: int) -> ImportedMaterial:
        if name not in self.materials:
            entry, force, length = look_up(self.material_entries, name), self.text.force, self.text.length
            if entry is None:
                raise refusal(f"the material {quoted(name)} is not defined", line)
            weight = entry.number("WEIGHTPERVOLUME", "W") * force / length**3
            mass = entry.number("M", default=math.nan) * force / length**4
            # Version 9 rounds the two apart.
            if math.isnan(mass) or math.isclose(mass * GRAVITY, weight, rel_tol=1e-9):
                mass = weight / GRAVITY
            self.materials[name] = ImportedMaterial(
                entry.names[0],
                entry.size("E", "E1") * force / length**2,
                entry.number("U", "U12", default=0.2),
                weight,
                mass,
                entry.word("DESIGNTYPE", "TYPE") == "CONCRETE",
                entry.number("FC") * force / length**2,
            )
        return self.materials[name]

    def section(self, name: str) -> Modified | None:
        """None if it is not known."""
        if name not in self.sections:
            entry = look_up(self.section_entries, name)
            self.sections[name] = self._section(entry) if entry else None
        return self.sections[name]

    def _section(self, entry: EtabsEntry) -> Modified | None:
        name, kind = entry.names[0], entry.text("SHAPE")
        shape = self.table.get(catalogue.folded(name)) or self.table.get(catalogue.folded(kind))
        if not shape and entry.text("EMBEDDEDSECTION"):
            return self._encased(entry)
        try:
            shape = shape or self._shape(entry) or catalogue.by_name(kind)
        except ValueError as error:
            if type(error) is not ValueError:
                raise
            raise refusal(f"the section {quoted(name)} is impossible: {error}", entry.line) from None
        if shape is None or not entry.text("MATERIAL"):
            return None
        material, heavier = self.material(entry.text("MATERIAL"), entry.line), 1.0
        if kind.upper().startswith("FILLED") and (core := self._core(entry)):
            fill, outer = self.material(entry.text("FILLMATERIAL"), entry.line), shape.properties.A
            shape = shapes.composite(shape, core, fill.E / material.E)
            if material.weight:
                heavier = (outer + core.properties.A * fill.weight / material.weight) / shape.properties.A
        return _with_modifiers(entry, ImportedSection(name, material, shape), heavier)

    def _encased(self, entry: EtabsEntry) -> Modified | None:
        """A steel section in the middle of a concrete one, transformed to the concrete."""
        inner = look_up(self.section_entries, entry.text("EMBEDDEDSECTION"))
        found = self._section(inner) if inner and not inner.text("EMBEDDEDSECTION") else None
        if not found:
            return None
        steel, concrete = found[0], self.material(entry.text("ENCASEMENTMATERIAL", "MATERIAL"), entry.line)
        round_ = "CIRCLE" in entry.word("SHAPE")
        outer = shapes.circle(*self._sizes(entry, "D")) if round_ else shapes.rectangle(*self._sizes(entry, "D", "B"))
        shape = shapes.composite(outer, steel.shape, steel.material.E / concrete.E - 1)
        more = steel.shape.properties.A * (steel.material.weight / concrete.weight - 1) if concrete.weight else 0.0
        heavier = (outer.properties.A + more) / shape.properties.A
        return _with_modifiers(entry, ImportedSection(entry.names[0], concrete, shape), heavier)

    def _sizes(self, entry: EtabsEntry, *keys: str) -> list[float]:
        return [entry.size(*key.split("|")) * self.text.length for key in keys]

    def _core(self, entry: EtabsEntry) -> ImportedShape | None:
        if "PIPE" in entry.word("SHAPE"):
            d, t = self._sizes(entry, "D", "T|TW")
            return shapes.circle(d - 2 * t) if d > 2 * t else None
        h, b, tw, tf = self._sizes(entry, "D", "B", "TW", "TF")
        return shapes.rectangle(h - 2 * tf, b - 2 * tw) if h > 2 * tf and b > 2 * tw else None

    def _shape(self, entry: EtabsEntry) -> ImportedShape | None:
        kind, length = re.sub(r"^(FILLED )?(CONCRETE|STEEL) ", "", entry.word("SHAPE")), self.text.length
        if kind in ("RECTANGULAR", "RECTANGLE", "PLATE"):
            return shapes.rectangle(*self._sizes(entry, "D", "B"))
        if kind in ("CIRCLE", "ROD"):
            return shapes.circle(*self._sizes(entry, "D"))
        if kind == "PIPE":
            return shapes.tube(*self._sizes(entry, "D", "T|TW"))
        if kind in ("I/WIDE FLANGE", "WIDE FLANGE"):
            low = (entry.number(*keys) * length for keys in (("BB", "BFB"), ("TFB",)))
            return shapes.i_shape(*self._sizes(entry, "D", "B", "TW", "TF"), *low)
        if kind in _OPEN:
            return _OPEN[kind](*self._sizes(entry, "D", "B", "TW", "TF"))
        if kind in ("DOUBLE ANGLE", "DOUBLE CHANNEL"):
            (h, b, tw, tf), gap = self._sizes(entry, "D", "B", "TW", "TF"), entry.number("DIS") * length
            one = _OPEN[kind.split()[1]](h, (b - gap) / 2, tw, tf)
            return shapes.back_to_back(one, tw, tf, 1 if "ANGLE" in kind else 2, gap)
        if kind == "SD SECTION":
            return self._drawn(entry)
        if entry.number("AREA") > 0 and entry.number("I33") > 0 and entry.number("I22") > 0:
            powers = {"AREA": 2, "I33": 4, "I22": 4, "TORSION|J": 4, "AS3": 2, "AS2": 2}
            given = (entry.number(*key.split("|")) * length**power for key, power in powers.items())
            return ImportedShape(entry.number("D") * length, entry.number("B") * length, shapes.ShapeProperties(*given))
        return None

    def _drawn(self, section: EtabsEntry) -> ImportedShape | None:
        """A Section Designer section of solid shapes in one material."""
        parts: dict[str, list[EtabsEntry]] = {}
        for entry in self.text.each("SDSECTION", 1):
            if entry.names == section.names and entry.text("SHAPE"):
                parts.setdefault(entry.text("SHAPE"), []).append(entry)
        solids = []
        for first, *rest in parts.values():
            kind = first.word("SHAPETYPE")
            if "REBAR" in kind or kind.startswith("REF"):
                continue
            corners = [(line.number("X"), line.number("Y")) for line in rest if line.text("POLYCORNER")]
            solid = _solid(first, corners)
            if solid is None or first.word("MATERIAL") not in ("", section.word("MATERIAL")):
                return None
            solids.append(affinity.scale(solid, self.text.length, self.text.length, origin=(0, 0)))
        outline = shapely.union_all(solids)
        if not outline.area:
            return None
        self.account.approximate("section_formula", section.origin)
        return shapes.of_outline(outline)

    def shell(self, name: str) -> ImportedShellSection | None:
        if name not in self.shells:
            entry = look_up(self.shell_entries, name)
            shell = entry and (self._deck(entry) if entry.word("PROPTYPE") == "DECK" else self._plate(entry))
            self.shells[name] = modified(shell, entry, "{}MOD") if shell and entry else None
        return self.shells[name]

    def _plate(self, entry: EtabsEntry) -> ImportedShellSection | None:
        kind, length = entry.word("MODELINGTYPE", "TYPE"), self.text.length
        thickness = entry.number("SLABTHICKNESS", "WALLTHICKNESS", "TM", "TB") * length
        if kind == "LAYERED" or thickness <= 0 or not entry.text("MATERIAL"):
            return None
        material = self.material(entry.text("MATERIAL"), entry.line)
        bending = (entry.number("TB") * length / thickness or 1.0) ** 3
        in_plane = 0.0 if kind == "PLATE" else 1.0
        modifiers, volume = ImportedShellModifiers(*[in_plane] * 3, *[bending] * 3), thickness
        if entry.word("SLABTYPE") in ("RIBBED", "WAFFLE"):
            self.account.approximate("ribbed", entry.origin)
            modifiers, volume = self._ribs(entry, thickness)
        one_way = entry.flag("ONEWAYLOADDIST", "ONEWAY")
        weight, mass = material.weight * volume, material.mass * volume
        return ImportedShellSection(
            entry.names[0], material, thickness, weight, mass, modifiers, kind != "MEMBRANE", one_way
        )

    def _ribs(self, entry: EtabsEntry, flange: float) -> tuple[ImportedShellModifiers, float]:
        """The modifiers on the flange alone that give each direction the stiffness of its T, and the mean thickness."""
        depth, top, bottom = self._sizes(entry, "OVERALLDEPTH", "SLABRIBWIDTHTOP", "SLABRIBWIDTHBOTTOM")
        web, spacings = (top + bottom) / 2, [0.0, 0.0]
        if entry.word("SLABTYPE") == "WAFFLE":
            spacings = self._sizes(entry, "SLABRIBSPACING1", "SLABRIBSPACING2")
        else:
            spacings["2" in entry.text("SLABRIBPARALLELTOAXIS")] = self._sizes(entry, "SLABRIBSPACING")[0]
        stretch, bend, twist, void = [1.0, 1.0], [1.0, 1.0], [1.0, 1.0], 1.0
        for k, spacing in enumerate(spacings):
            if spacing > web and depth > flange:
                rib = shapes.tee(depth, spacing, web, flange).properties
                stretch[k], bend[k] = rib.A / (spacing * flange), 12 * rib.Iy / (spacing * flange**3)
                twist[k] += 3 * shapes.rectangle(depth - flange, web).properties.J / (spacing * flange**3)
                void *= 1 - web / spacing
        modifiers = ImportedShellModifiers(stretch[0], stretch[1], 1.0, bend[0], bend[1], min(twist))
        return modifiers, depth - (depth - flange) * void

    def _deck(self, entry: EtabsEntry) -> ImportedShellSection | None:
        kind, length = entry.word("DECKTYPE"), self.text.length
        sheet = entry.number("DECKUNITWEIGHT", "WEIGHT") * self.text.force / length**2
        unfilled = kind == "UNFILLED"
        name = entry.text("DECKMATERIAL" if unfilled else "CONCMATERIAL")
        thickness = entry.number(
            *(("DECKSHEARTHICKNESS", "SHEARTHICK") if unfilled else ("DECKSLABDEPTH", "SLABDEPTH"))
        )
        if not name or thickness <= 0:
            return None
        material, volume = self.material(name, entry.line), 0.0 if unfilled else thickness
        spacing = entry.number("DECKRIBSPACING", "RIBSPACING")
        if kind == "FILLED" and spacing > 0:
            rib = (entry.number("DECKRIBWIDTHTOP", "RIBWIDTH") + entry.number("DECKRIBWIDTHBOTTOM", "RIBWIDTH")) / 2
            volume += entry.number("DECKRIBDEPTH", "RIBDEPTH") * rib / spacing
        sheet *= not kind.startswith("SOLID")
        weight, mass = material.weight * volume * length + sheet, material.mass * volume * length + sheet / GRAVITY
        return ImportedShellSection(
            entry.names[0], material, thickness * length, weight, mass, bends=False, one_way=True
        )

    def unknown(self, entry: EtabsEntry, name: str) -> None:
        self.account.leave_out("unknown_section", Origin(f"{entry.origin.name} ({name})", line=entry.line))


def _with_modifiers(entry: EtabsEntry, section: ImportedSection, heavier: float) -> Modified:
    modifiers = ImportedBarModifiers(*(entry.number(key, default=1.0) for key in _SECTION_MODIFIERS))
    weight, mass = (heavier * entry.number(key, default=1.0) for key in ("WMOD", "MMOD"))
    return section, modifiers, weight, mass


def modified(shell: ImportedShellSection, entry: EtabsEntry, key: str) -> ImportedShellSection:
    """With the modifiers of a property or an object; `key` has a place for the modifier's name."""
    *stiffness, weight, mass = (
        entry.number(key.format(name.upper()), default=1.0) for name in (*ImportedShellModifiers._fields, "W", "M")
    )
    if {*stiffness, weight, mass} == {1.0}:
        return shell
    modifiers = ImportedShellModifiers(*(a * b for a, b in zip(shell.modifiers, stiffness, strict=True)))
    return replace(shell, modifiers=modifiers, weight=shell.weight * weight, mass=shell.mass * mass)


def _solid(entry: EtabsEntry, corners: list[tuple[float, float]]) -> shapely.Geometry | None:
    kind, x, y = entry.word("SHAPETYPE"), entry.number("XC"), entry.number("YC")
    if kind == "POLYGON" and len(corners) > 2:
        return shapely.make_valid(shapely.Polygon(corners))
    if re.fullmatch(r"(\w+ )?RECTANG(LE|ULAR)", kind):
        h, b = entry.size("D"), entry.size("B")
        return affinity.rotate(shapely.box(x - b / 2, y - h / 2, x + b / 2, y + h / 2), entry.number("ROTN", "ROT"))
    if re.fullmatch(r"(\w+ )?CIRCLE", kind):
        return shapely.Point(x, y).buffer(entry.size("D", "DIAMETER") / 2, 64)
    return None
