"""What lets a checker trust a mesh: the element, its size, what was joined, and each wall beside a hand formula."""

from collections.abc import Iterator, Sequence
from itertools import takewhile

import numpy as np
import shapely

from quakecalc.stages.model.building import Built, Given
from quakecalc.stages.model.loads.load_working import LONGEST_PRINTED
from quakecalc.stages.shared.analysis_model import Model
from quakecalc.stages.shared.labels import DEMAND_CHECKS, in_direction, some, storey_column
from quakecalc.structure.geometry.shells.wall_mesh import WallMesh
from quakecalc.structure.geometry.uprights import plan_ends
from quakecalc.structure.system.lone_wall import top_stiffness
from quakecalc.structure.system.storey_cuts import resisted
from quakecalc.working.blocks import Assumption, Column, Notice, input_ref
from quakecalc.working.expr import Expr, series, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

BESIDE = 0.5  # m: a wall or a column this near a slab was most likely meant to be in it


def joins(given: Given, built: Built) -> Iterator[Assumption | Notice]:
    if built.draft.joins:
        parts = {"walls": given.frame.walls, "slabs": given.frame.slabs}
        names = [parts[str(block)][int(i)].name or f"{block}[{int(i) + 1}]" for _, block, i in built.draft.joins]
        text = say(
            "Edges of {names} missed what they meet by up to {gap} mm, and were joined to it.",
            names=some(list(dict.fromkeys(names))), gap=round(1000 * max(built.draft.joins.values()), 1),
        )  # fmt: skip
        yield Notice(text)
    frame, held, missed = built.parts.frame, built.parts.held, []
    for one in built.standing:
        floor = frame.level_of[one.head]
        if floor > 0 and held.slabbed[floor - 1] and held.diaphragm_of[one.head] < 0:
            place = shapely.multipoints(plan_ends(frame, one, one.head))
            if shapely.dwithin(built.bays[floor - 1].outline, place.convex_hull, BESIDE):
                missed.append(frame.members[one.top_member])
    if missed:
        text = say(
            "The axes of {names} pass just outside a slab, which therefore neither holds them nor rests on them. "
            "Draw its outline or its opening to their axes, if it should.",
            names=some(missed),
        )
        yield Notice(text, DEMAND_CHECKS)


def describe_mesh(sheet: Sheet, model: Model, given: Given, built: Built) -> None:
    mesh = built.parts.mesh
    sheet.heading(say("Shell elements"))
    sheet.paragraph(
        say(
            "Walls and deforming slabs are flat four-node shells with six degrees of freedom at a node. In its plane "
            "the element has incompatible modes, so that it bends without locking, and a drilling rotation after "
            "Hughes and Brezzi. Out of its plane it is Dvorkin and Bathe's MITC4 plate, which does not lock in shear."
        )
    )
    text = say(
        "Walls, slabs and members share one mesh of {elements} elements and {nodes} nodes. No edge is longer than "
        "{size} m, and at lintels and narrow piers half of that. A wall's edge stays straight over "
        "the depth of a member that meets it.",
        elements=mesh.elements, nodes=int(mesh.active.any(axis=1).sum()), size=mesh.size,
    )  # fmt: skip
    sheet.paragraph(text)
    if mesh.walls:
        sheet.add(
            Assumption(
                say(
                    "A shell wall's, a pier's and a lintel's forces are the sums of its elements' nodal forces at each "
                    "end, about its own axis. A lintel's axis is taken in the floor above it."
                )
            )
        )
        _beside_cantilevers(sheet, given, built)
        _equilibrium(sheet, model, built)
    if mesh.floors:
        sheet.paragraph(
            say("A slab is rigid within each column's section.")
            if given.frame.rigid_columns
            else say("A slab meets each column at one node, so that joint grows softer with a finer mesh.")
        )
        sheet.add(
            Assumption(say("Slabs give their stiffness and carry their loads; their own moments are not reported."))
        )


def _equilibrium(sheet: Sheet, model: Model, built: Built) -> None:
    system, parts = model.system, built.parts
    sheet.heading(say("Equilibrium at each cut"), minor=True)
    sheet.paragraph(
        say(
            "Under 1000 kN spread by mass times height, the forces summed from the elements just above each floor "
            "must equal the load above. The moments include the couples of the axial forces, about one fixed axis."
        )
    )
    forces = model.masses.value * model.elevations[1:]
    forces *= 1000 / forces.sum()
    shear = np.cumsum(forces[::-1])[::-1]
    applied = np.column_stack([shear, np.cumsum((shear * model.heights.value)[::-1])[::-1]])
    # The parapet under a window as long as its wall has no cut of its own, and P-delta adds to the moments.
    counted = all(wall.panel.name in wall.panel.members or (wall.nodes[:, 0] < 0).all() for wall in parts.mesh.walls)
    compared, errors = slice(1 if model.statics and model.statics.p_delta else 2), []
    for d in model.directions:
        found = resisted(parts, built.assembly, model.nodal(system.deflection(system.patterns[d] @ forces)).ravel(), d)
        errors.append(((found.walls + found.others - applied) / applied[0])[:, compared])
        columns = [
            Column(say("{force}, {part}", force=notation(f"${symbol}$"), part=part), values[:, k], unit)
            for k, (symbol, unit) in enumerate([("V", "kN"), ("M", "kNm")][compared])
            for part, values in (
                (say("shell walls"), found.walls), (say("others"), found.others),
                (say("sum"), found.walls + found.others), (say("load"), applied),
            )
        ]  # fmt: skip
        caption = in_direction(say("Forces through each storey's foot, beside the load above it"), d, model.directions)
        rows = None if model.storeys <= 6 else sorted({0, 1, model.storeys // 2, model.storeys - 1})
        sheet.table(
            f"cut-equilibrium-{d}", caption, storey_column(model.storeys), *columns, uses=["stiffness"], rows=rows
        )
    if counted:
        text = say("At every storey's foot the walls and members balance the load above")
        sheet.self_check("cut_equilibrium", text, float(np.abs(errors).max()), max(1e-5, system.round_off))


def _on_first_axis(walls: Sequence[WallMesh], storeys: list[int]) -> list[int]:
    """Return the lowest `storeys` of a wall that have one axis. A contact may move an end in some storeys only."""
    axis = walls[storeys[0]].panel.axis
    return list(takewhile(lambda wall: np.array_equal(walls[wall].panel.axis, axis), storeys))


def _beside_cantilevers(sheet: Sheet, given: Given, built: Built) -> None:
    sheet.heading(say("Each shell wall beside a cantilever"), minor=True)
    sheet.paragraph(
        say(
            "Each wall's own elements are solved alone, fixed at the foot and pushed along the top. The hand formula "
            "for a solid wall should come close to that. Openings make the mesh softer than the solid wall, and their "
            "lintels make it stiffer than its piers standing apart."
        )
    )
    rows: list[tuple[str, float, float, float, float, float]] = []
    mesh, known = built.parts.mesh, dict[tuple[object, ...], float]()
    for entry in dict.fromkeys(wall.panel.entry for wall in mesh.walls):
        run = [w for w, wall in enumerate(mesh.walls) if wall.panel.entry == entry]
        run = [w for k, w in enumerate(run) if mesh.walls[w].panel.storey == mesh.walls[run[0]].panel.storey + k]
        run = _on_first_axis(mesh.walls, run)
        panel, skin = mesh.walls[run[0]].panel, built.skins["walls"][entry]
        piers = [
            part.right - part.left for name, part in panel.members.items() if "/P" in name.removeprefix(panel.name)
        ]
        if panel.name not in panel.members or (panel.openings and not piers):
            continue  # a lintel alone is no cantilever
        key = (skin, round(panel.length, 9), panel.openings, *(mesh.walls[w].heights.tobytes() for w in run))
        if key not in known:
            known[key] = top_stiffness([mesh.walls[w] for w in run], skin)
        name, source = panel.name.rpartition("-")[0], input_ref("structure", "walls", entry)
        E, G = var("E", skin.E * skin.modifiers[1], "shells"), var("G", skin.G * skin.modifiers[2], "shells")
        t, H = (
            var("t", skin.thickness, source),
            var("H", mesh.walls[run[-1]].heights[-1] - mesh.walls[run[0]].heights[0], "storeys"),
        )

        def cantilever(length: Expr, E: Expr = E, G: Expr = G, t: Expr = t, H: Expr = H) -> Expr:
            return 1 / (4 * H**3 / (E * t * length**3) + 1.2 * H / (G * t * length))

        def step(id: str, text: Message, symbol: str, formula: Expr, first: bool) -> float:
            return sheet.step(id, text, symbol, formula, "kN/m", shown=None if first else ()).value

        text = say("Stiffness of wall {name} as a solid cantilever, in bending and shear.", name=name)
        solid, apart = (
            step(f"shell.{entry + 1}.solid", text, "k_s", cantilever(var("l_w", panel.length, source)), not rows),
            np.nan,
        )
        if piers:
            text, first = (
                say("The same for the piers of wall {name}, standing apart.", name=name),
                all(np.isnan(row[5]) for row in rows),
            )
            apart = step(
                f"shell.{entry + 1}.piers",
                text,
                "k_p",
                series(cantilever(var("l_p", pier, source)) for pier in piers),
                first,
            )
        rows.append((name, panel.length, H.value, known[key], solid, apart))
    if rows:
        names, *numbers = zip(*rows, strict=True)
        length, height, meshed, solid_walls, piers_apart = map(np.array, numbers)
        sheet.table(
            "shell-cantilevers",
            say("Stiffness of each shell wall at its top, from the mesh and by hand"),
            Column(say("Wall"), list(names)),
            Column(notation("$l_w$"), length, "m"),
            Column(notation("$H$"), height, "m"),
            Column(say("Mesh"), meshed, "kN/m"),
            Column(say("Solid, $k_s$"), solid_walls, "kN/m"),
            Column(say("Mesh over solid"), meshed / solid_walls),
            *([Column(say("Piers apart, $k_p$"), piers_apart, "kN/m")] if np.isfinite(piers_apart).any() else []),
            uses=["shells"],
            rows=None if len(rows) <= LONGEST_PRINTED else range(LONGEST_PRINTED),
        )
