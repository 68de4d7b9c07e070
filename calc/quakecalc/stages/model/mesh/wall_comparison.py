"""Each shell wall compared with the cantilever formula.

The wall's own elements are solved alone, fixed at the foot and pushed along the top. The stiffness there, in kN/m,
is set beside that of a solid cantilever and, for a wall with openings, that of its piers standing apart.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from quakecalc.stages.model.loads.load_tables import LONGEST_PRINTED
from quakecalc.stages.model.sections.shell_sections import F12, F22, wall_name
from quakecalc.structure.elements.surfaces import ShellSection
from quakecalc.structure.geometry.shells.wall_mesh import WallMesh
from quakecalc.structure.geometry.walls.wall_panel import WallPanel
from quakecalc.structure.system.cross_checks.cantilever_wall import cantilever_stiffness
from quakecalc.working.blocks import Column, input_ref
from quakecalc.working.expr import Expr, series, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

TABLE = "shell-cantilevers"


@dataclass(frozen=True, eq=False)
class _ComparedWall:
    """One wall's stiffness at its top, in kN/m, found in three ways."""

    name: str
    entry: int  # its index in `structure.walls`
    length: float  # m
    height: float  # m
    from_mesh: float
    as_solid: Expr
    as_piers: Expr | None  # None for a wall without piers


def write_wall_comparison(sheet: Sheet, meshes: Sequence[WallMesh], sections: Mapping[int, ShellSection]) -> None:
    """Write the comparison. There is a mesh to each storey of each wall, and a section to each wall's entry."""
    sheet.heading(say("Shell walls compared with the cantilever formula"), minor=True)
    text = say(
        "Each wall's mesh is analysed alone, fixed at the base and loaded horizontally at the top. Without openings, "
        "the mesh should be about as stiff as a solid cantilever. With openings, the stiffness should lie between that "
        "of the separate piers and that of the solid cantilever."
    )
    sheet.paragraph(text)
    walls = list(_compare_walls(meshes, sections))
    if walls:
        _write_steps(sheet, walls)
        _write_table(sheet, walls)


def _compare_walls(meshes: Sequence[WallMesh], sections: Mapping[int, ShellSection]) -> Iterator[_ComparedWall]:
    stiffness_of_equal_walls: dict[tuple[object, ...], float] = {}  # saves solving equal walls again
    for entry in dict.fromkeys(mesh.panel.entry for mesh in meshes):
        storeys = _continuous_storeys([mesh for mesh in meshes if mesh.panel.entry == entry])
        panel = storeys[0].panel
        section = sections[entry]
        pier_lengths = _pier_lengths(panel)
        if panel.name not in panel.members or (panel.openings and not pier_lengths):
            continue  # a lintel alone is no cantilever
        mesh_lines = [mesh.heights.tobytes() for mesh in storeys]
        likeness = (section, round(panel.length, 9), panel.openings, *mesh_lines)
        if likeness not in stiffness_of_equal_walls:
            stiffness_of_equal_walls[likeness] = cantilever_stiffness(storeys, section)

        source = input_ref("structure", "walls", entry)
        height = var("h_w", storeys[-1].heights[-1] - storeys[0].heights[0], TABLE)
        as_piers = None
        if pier_lengths:
            piers = [var("l_p", length, source) for length in pier_lengths]
            as_piers = series(_cantilever_stiffness(section, pier, height, source) for pier in piers)
        yield _ComparedWall(
            name=wall_name(panel),
            entry=entry,
            length=panel.length,
            height=height.value,
            from_mesh=stiffness_of_equal_walls[likeness],
            as_solid=_cantilever_stiffness(section, var("l_w", panel.length, source), height, source),
            as_piers=as_piers,
        )


def _continuous_storeys(storeys: Sequence[WallMesh]) -> list[WallMesh]:
    """Return a wall's lowest storeys, as far up as they follow each other on one axis.

    A contact with another part may move the end of a wall in some storeys only.
    """
    lowest = storeys[0].panel
    without_gap = [mesh for above, mesh in enumerate(storeys) if mesh.panel.storey == lowest.storey + above]
    return list(takewhile(lambda mesh: np.array_equal(mesh.panel.axis, lowest.axis), without_gap))


def _pier_lengths(panel: WallPanel) -> list[float]:
    """Return the length, in m, of each pier of a panel. A pier's name is the panel's, then /P and a number."""
    return [part.right - part.left for name, part in panel.members.items() if "/P" in name.removeprefix(panel.name)]


def _cantilever_stiffness(section: ShellSection, length: Expr, H: Expr, source: str) -> Expr:
    """Return the stiffness in kN/m at the top of a rectangular cantilever of height H, in bending and shear."""
    E = _with_modifier(var("E_s", section.E, "shells"), "f_22", section.modifiers[F22])
    G = _with_modifier(var("G_s", section.G, "shells"), "f_12", section.modifiers[F12])
    t = var("t", section.thickness, source)
    bending_flexibility = 4 * H**3 / (E * t * length**3)  # H³ / 3EI
    shear_flexibility = 1.2 * H / (G * t * length)  # the shear area is 5/6 of the area
    return 1 / (bending_flexibility + shear_flexibility)


def _with_modifier(modulus: Expr, symbol: str, modifier: float) -> Expr:
    if modifier == 1:
        return modulus
    return modulus * var(symbol, modifier, "shells")


def _write_steps(sheet: Sheet, walls: Sequence[_ComparedWall]) -> None:
    """Write the hand formulas of every wall. Only the first use of each formula is printed."""
    first_with_piers = next((wall for wall in walls if wall.as_piers), None)
    for wall in walls:
        id = f"shell.{wall.entry + 1}"
        text = say("Stiffness of wall {name} as a solid cantilever, in bending and shear.", name=wall.name)
        shown = None if wall is walls[0] else ()
        sheet.step(f"{id}.solid", text, "k_solid", wall.as_solid, "kN/m", shown=shown)
        if wall.as_piers:
            text = say("Stiffness of the piers of wall {name} as separate cantilevers.", name=wall.name)
            shown = None if wall is first_with_piers else ()
            sheet.step(f"{id}.piers", text, "k_piers", wall.as_piers, "kN/m", shown=shown)


def _write_table(sheet: Sheet, walls: Sequence[_ComparedWall]) -> None:
    from_mesh = np.array([wall.from_mesh for wall in walls])
    as_solid = np.array([wall.as_solid.value for wall in walls])
    as_piers = np.array([wall.as_piers.value if wall.as_piers else np.nan for wall in walls])
    columns = [
        Column(say("Wall"), [wall.name for wall in walls]),
        Column(notation("$l_w$"), np.array([wall.length for wall in walls]), "m"),
        Column(notation("$h_w$"), np.array([wall.height for wall in walls]), "m"),
        Column(notation("$k_mesh$"), from_mesh, "kN/m"),
        Column(notation("$k_solid$"), as_solid, "kN/m"),
        Column(notation("$k_mesh$ / $k_solid$"), from_mesh / as_solid),
    ]
    if np.isfinite(as_piers).any():
        columns.append(Column(notation("$k_piers$"), as_piers, "kN/m"))
    printed_rows = None if len(walls) <= LONGEST_PRINTED else range(LONGEST_PRINTED)
    caption = say("Lateral stiffness at the top of each shell wall, from the mesh and from the cantilever formula")
    sheet.table(TABLE, caption, *columns, uses=["shells"], rows=printed_rows)
