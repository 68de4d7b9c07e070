"""The slab, deck and wall sections of an ETABS model (SHELLPROP), converted to kN, m and t."""

from dataclasses import dataclass, replace

from quakecalc.importing.account import Account
from quakecalc.importing.etabs.materials import EtabsMaterials
from quakecalc.importing.etabs.text import EtabsEntry, EtabsFile, look_up
from quakecalc.importing.model import GRAVITY, ImportedShellModifiers, ImportedShellSection
from quakecalc.importing.sections import shapes


@dataclass(frozen=True)
class _RibEffect:
    """What the ribs of one direction do to a slab. The first three are factors on the stiffness of the flange alone."""

    axial: float = 1.0
    bending: float = 1.0
    torsion: float = 1.0
    void_fraction: float = 1.0  # of the space below the flange


class EtabsShellSections:
    """A model's shell sections. Each is read when it is first used."""

    def __init__(self, file: EtabsFile, materials: EtabsMaterials, account: Account) -> None:
        self._file = file
        self._materials = materials
        self._account = account
        self._definitions = file.definitions("SHELLPROP")
        self._in_use: dict[str, ImportedShellSection | None] = {}

    @property
    def count_in_use(self) -> int:
        """Return how many known sections have been used so far."""
        return len([shell for shell in self._in_use.values() if shell])

    def get(self, name: str) -> ImportedShellSection | None:
        """Return the section with this name, or None if it is not defined or is of a kind that is not read."""
        if name not in self._in_use:
            self._in_use[name] = self._read(name)
        return self._in_use[name]

    def _read(self, name: str) -> ImportedShellSection | None:
        entry = look_up(self._definitions, name)
        if entry is None:
            return None
        is_deck = entry.upper("PROPTYPE") == "DECK"
        shell = self._deck(entry) if is_deck else self._slab_or_wall(entry)
        if shell is None:
            return None
        return with_modifiers(shell, entry, key_format="{}MOD")

    def _slab_or_wall(self, entry: EtabsEntry) -> ImportedShellSection | None:
        length_unit = self._file.length_unit
        kind = entry.upper("MODELINGTYPE", "TYPE")
        thickness = entry.number("SLABTHICKNESS", "WALLTHICKNESS", "TM", "TB") * length_unit
        if kind == "LAYERED" or thickness <= 0 or not entry.text("MATERIAL"):
            return None
        material = self._materials.get(entry.text("MATERIAL"), entry.line)

        # Version 9 has one thickness for the membrane, TM, and another for bending, TB.
        bending_thickness = entry.number("TB") * length_unit or thickness
        bending = (bending_thickness / thickness) ** 3
        in_plane = 0.0 if kind == "PLATE" else 1.0
        modifiers = ImportedShellModifiers(
            f11=in_plane,
            f22=in_plane,
            f12=in_plane,
            m11=bending,
            m22=bending,
            m12=bending,
        )
        mean_thickness = thickness
        if entry.upper("SLABTYPE") in ("RIBBED", "WAFFLE"):
            self._account.approximate("ribbed", entry.origin)
            modifiers, mean_thickness = self._equivalent_solid_slab(entry, flange=thickness)

        return ImportedShellSection(
            name=entry.name,
            material=material,
            thickness=thickness,
            weight=material.unit_weight * mean_thickness,
            mass=material.density * mean_thickness,
            modifiers=modifiers,
            bends=kind != "MEMBRANE",
            one_way=entry.flag("ONEWAYLOADDIST", "ONEWAY"),
        )

    def _equivalent_solid_slab(self, entry: EtabsEntry, flange: float) -> tuple[ImportedShellModifiers, float]:
        """Replace a ribbed or waffle slab by its flange alone, which is `flange` m thick.

        Returns:
            The modifiers that give each direction the stiffness of its T section, and the mean thickness in m.
        """
        depth = self._size(entry, "OVERALLDEPTH")
        web = (self._size(entry, "SLABRIBWIDTHTOP") + self._size(entry, "SLABRIBWIDTHBOTTOM")) / 2
        spacing_1 = 0.0
        spacing_2 = 0.0
        if entry.upper("SLABTYPE") == "WAFFLE":
            spacing_1 = self._size(entry, "SLABRIBSPACING1")
            spacing_2 = self._size(entry, "SLABRIBSPACING2")
        elif "2" in entry.text("SLABRIBPARALLELTOAXIS"):
            spacing_2 = self._size(entry, "SLABRIBSPACING")
        else:
            spacing_1 = self._size(entry, "SLABRIBSPACING")

        ribs_1 = _rib_effect(depth, flange, web, spacing_1)
        ribs_2 = _rib_effect(depth, flange, web, spacing_2)
        modifiers = ImportedShellModifiers(
            f11=ribs_1.axial,
            f22=ribs_2.axial,
            f12=1.0,
            m11=ribs_1.bending,
            m22=ribs_2.bending,
            m12=min(ribs_1.torsion, ribs_2.torsion),
        )
        void_fraction = ribs_1.void_fraction * ribs_2.void_fraction
        return modifiers, depth - (depth - flange) * void_fraction

    def _deck(self, entry: EtabsEntry) -> ImportedShellSection | None:
        """Return a metal deck: a membrane that spans one way. It is "Filled", "Unfilled" or a "Solid Slab"."""
        length_unit = self._file.length_unit
        kind = entry.upper("DECKTYPE")
        sheet_weight = entry.number("DECKUNITWEIGHT", "WEIGHT") * self._file.force_unit / length_unit**2  # kN/m²
        if kind.startswith("SOLID"):
            sheet_weight = 0.0

        # These thicknesses are in the model's unit of length.
        if kind == "UNFILLED":
            material_name = entry.text("DECKMATERIAL")
            thickness = entry.number("DECKSHEARTHICKNESS", "SHEARTHICK")
            mean_concrete_thickness = 0.0
        else:
            material_name = entry.text("CONCMATERIAL")
            thickness = entry.number("DECKSLABDEPTH", "SLABDEPTH")
            mean_concrete_thickness = thickness
        if not material_name or thickness <= 0:
            return None
        material = self._materials.get(material_name, entry.line)

        rib_spacing = entry.number("DECKRIBSPACING", "RIBSPACING")
        if kind == "FILLED" and rib_spacing > 0:
            top_width = entry.number("DECKRIBWIDTHTOP", "RIBWIDTH")
            bottom_width = entry.number("DECKRIBWIDTHBOTTOM", "RIBWIDTH")
            rib_width = (top_width + bottom_width) / 2
            mean_concrete_thickness += entry.number("DECKRIBDEPTH", "RIBDEPTH") * rib_width / rib_spacing

        return ImportedShellSection(
            name=entry.name,
            material=material,
            thickness=thickness * length_unit,
            weight=material.unit_weight * mean_concrete_thickness * length_unit + sheet_weight,
            mass=material.density * mean_concrete_thickness * length_unit + sheet_weight / GRAVITY,
            bends=False,
            one_way=True,
        )

    def _size(self, entry: EtabsEntry, key: str) -> float:
        """Return a dimension that must be given, in m."""
        return entry.positive_number(key) * self._file.length_unit


def with_modifiers(shell: ImportedShellSection, entry: EtabsEntry, key_format: str) -> ImportedShellSection:
    """Return the shell section with its stiffness, weight and mass multiplied by the modifiers of an entry.

    Args:
        shell: The section so far.
        entry: The section's definition, or an area that uses the section.
        key_format: How the entry spells its keys: "{}MOD" for F11MOD, or "PROPMOD{}" for PROPMODF11.
    """

    def modifier(name: str) -> float:
        return entry.number(key_format.format(name.upper()), default=1.0)

    stiffness_factors = [modifier(name) for name in ImportedShellModifiers._fields]
    weight_factor = modifier("W")
    mass_factor = modifier("M")
    if {*stiffness_factors, weight_factor, mass_factor} == {1.0}:
        return shell
    products = [old * factor for old, factor in zip(shell.modifiers, stiffness_factors, strict=True)]
    return replace(
        shell,
        modifiers=ImportedShellModifiers(*products),
        weight=shell.weight * weight_factor,
        mass=shell.mass * mass_factor,
    )


def _rib_effect(depth: float, flange: float, web: float, spacing: float) -> _RibEffect:
    """Compare one rib and its part of the flange with that flange alone. Sizes are in m; spacing 0 means no ribs."""
    if spacing <= web or depth <= flange:
        return _RibEffect()
    tee = shapes.tee(h=depth, b=spacing, tw=web, tf=flange).properties
    stem = shapes.rectangle(h=depth - flange, b=web).properties
    return _RibEffect(
        axial=tee.A / (spacing * flange),
        bending=12 * tee.Iy / (spacing * flange**3),
        torsion=1.0 + 3 * stem.J / (spacing * flange**3),
        void_fraction=1 - web / spacing,
    )
