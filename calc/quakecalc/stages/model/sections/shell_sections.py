"""The shell sections of meshed walls and slabs: thickness in m, and moduli in kN/m² after the factor for cracking."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from quakecalc.project.schema.building import Frame, ShellModifiers, Slab, Wall
from quakecalc.stages.model.sections.property_steps import stiffness_factor
from quakecalc.stages.tables.labels import first_names
from quakecalc.structure.elements.sections import ElasticMaterial, SectionProperties, rectangle
from quakecalc.structure.elements.surfaces import ShellSection, modifiers_of
from quakecalc.structure.geometry.drawing.draft import EDGE, Draft
from quakecalc.structure.geometry.walls.wall_panel import WallPanel
from quakecalc.working.blocks import Column, input_ref
from quakecalc.working.expr import num
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

# Places among a shell section's modifiers. Direction 1 is along a wall, or x in a slab; 2 is upwards, or y.
F11 = 0  # in its plane, along 1
F22 = 1  # in its plane, along 2
F12 = 2  # shear in its plane
M11 = 3  # bending that spans along 1


@dataclass(frozen=True)
class ShellSections:
    """The sections of the meshed walls and slabs, by their index in `structure.walls` and `structure.slabs`."""

    walls: Mapping[int, ShellSection]
    slabs: Mapping[int, ShellSection]


@dataclass(frozen=True)
class _ShellTableRow:
    """What walls or slabs must have in common to share a row of the table."""

    material: str
    section: ShellSection
    deforms_in_plane: bool
    bends: bool


def wall_name(panel: WallPanel) -> str:
    """Return the name of a panel's wall, which is the panel's name without its storey."""
    return panel.name.rpartition("-")[0]


def find_shell_sections(draft: Draft, structure: Frame, materials: Mapping[str, ElasticMaterial]) -> ShellSections:
    """Return the section of each wall and slab that is meshed."""
    return ShellSections(
        walls={entry: _shell_section(structure.walls[entry], materials) for entry in _meshed_walls(draft)},
        slabs={entry: _shell_section(structure.slabs[entry], materials) for entry in _meshed_slabs(draft)},
    )


def _meshed_walls(draft: Draft) -> dict[int, str]:
    """Return the names of the shell walls, by their index in the project file."""
    return {panel.entry: wall_name(panel) for panel in draft.shells}


def _meshed_slabs(draft: Draft) -> dict[int, str]:
    """Return the names of the meshed slabs, by their index in the project file."""
    return {slab.entry: slab.name for slab in draft.slabs if slab.meshed}


def _shell_section(part: Wall | Slab, materials: Mapping[str, ElasticMaterial]) -> ShellSection:
    material = materials[str(part.material)]
    assert material.G and part.thickness
    factor = stiffness_factor(part)
    return ShellSection(
        E=factor * material.E.value,
        G=factor * material.G.value,
        poisson=material.poisson,
        thickness=part.thickness,
        modifiers=modifiers_of(part.modifiers),
    )


def sections_of_cuts(
    draft: Draft, walls: Sequence[Wall], materials: Mapping[str, ElasticMaterial]
) -> dict[str, SectionProperties]:
    """Return the sections of the members that stand for cuts through shell walls, piers and lintels.

    They give sizes and strain energies, but add no stiffness to the model.
    """
    sections = {}
    if draft.shells:
        sections[EDGE] = SectionProperties(material=ElasticMaterial(E=num(0), G=None, unit_weight=None), values={})
    for name, (entry, depth) in draft.shell_sections.items():
        wall = walls[entry]
        material = materials[wall.material]
        shell = _shell_section(wall, materials)
        formulas = rectangle(num(wall.thickness), num(depth))
        sections[name] = SectionProperties(
            material=replace(material, E=num(shell.E), G=num(shell.G)),
            values={key: num(formula.value) for key, formula in formulas.items()},
            b=wall.thickness,
            h=depth,
            reduced=shell.E * shell.modifiers[F22] < material.E.value,
        )
    return sections


def write_shell_table(
    sheet: Sheet, draft: Draft, structure: Frame, materials: Mapping[str, ElasticMaterial], shells: ShellSections
) -> None:
    """Write the table of shell sections, if the model has any. Equal walls or slabs share a row."""
    names_by_row = _table_rows(draft, structure, shells)
    if not names_by_row:
        return
    rows = list(names_by_row)
    uses = [input_ref("structure")]
    for row in rows:
        uses += [f"material.{row.material}.E", f"material.{row.material}.G"]
    distinct_names = [list(dict.fromkeys(names)) for names in names_by_row.values()]
    sheet.heading(say("Shell walls and slabs"), minor=True)
    sheet.table(
        "shells",
        say("Shell sections: thickness, moduli reduced by the factor $k_s$ for cracking, and behaviour"),
        Column(say("Walls or slabs"), [first_names(names) for names in distinct_names]),
        *_section_columns(rows, materials),
        *_modifier_columns(rows),
        uses=uses,
    )


def _table_rows(draft: Draft, structure: Frame, shells: ShellSections) -> dict[_ShellTableRow, list[str]]:
    """Return the table's rows, each with the names of its walls or slabs."""
    names_by_row: dict[_ShellTableRow, list[str]] = {}
    for entry, name in _meshed_walls(draft).items():
        wall = structure.walls[entry]
        row = _ShellTableRow(material=wall.material, section=shells.walls[entry], deforms_in_plane=True, bends=True)
        names_by_row.setdefault(row, []).append(name)
    for entry, name in _meshed_slabs(draft).items():
        slab = structure.slabs[entry]
        row = _ShellTableRow(
            material=str(slab.material),
            section=shells.slabs[entry],
            deforms_in_plane=not slab.rigid,
            bends=slab.bending,
        )
        names_by_row.setdefault(row, []).append(name)
    return names_by_row


def _section_columns(rows: Sequence[_ShellTableRow], materials: Mapping[str, ElasticMaterial]) -> list[Column]:
    sections = [row.section for row in rows]
    factors = [row.section.E / materials[row.material].E.value for row in rows]
    return [
        Column(notation("$t$"), np.array([section.thickness for section in sections]), "m"),
        Column(notation("$k_s$"), np.array(factors)),
        Column(notation("$E_s$"), np.array([section.E for section in sections]), "kN/m²"),
        Column(notation("$G_s$"), np.array([section.G for section in sections]), "kN/m²"),
        Column(notation("$ν$"), np.array([section.poisson for section in sections])),
        Column(say("In plane"), [say("flexible") if row.deforms_in_plane else say("rigid") for row in rows]),
        Column(say("Out of plane"), [say("bending stiffness") if row.bends else say("no stiffness") for row in rows]),
    ]


def _modifier_columns(rows: Sequence[_ShellTableRow]) -> Iterator[Column]:
    """Yield a column for each modifier, unless it is 1 in every row."""
    modifiers = np.array([row.section.modifiers for row in rows])
    for name, values in zip(ShellModifiers.model_fields, modifiers.T, strict=True):
        if (values != 1).any():
            yield Column(name, values)
