"""Rules of the blocks that describe the building."""

from quakecalc.project import limits
from quakecalc.project.reading.reader import UNREAD
from quakecalc.project.schema.building import (
    Brace,
    Cantilever,
    Frame,
    GivenMatrix,
    Grid,
    MemberOptions,
    Releases,
    Shear,
    Slab,
    Springs,
    Storey,
    Surface,
    Wall,
)
from quakecalc.project.schema.materials import Section
from quakecalc.project.schema.measures import SMALLEST
from quakecalc.project.schema.project import Project
from quakecalc.project.schema.rules import (
    Refusals,
    Rules,
    Scope,
    at_most_one,
    exactly_one,
    given,
    increasing,
    one_per_storey,
    spatial_only,
)
from quakecalc.refusal import Refusal

ASYMMETRY = 1e-6


def _cracking(block: Section | Surface, _: Scope) -> Refusals:
    if block.cracked:
        yield from at_most_one(block, "cracked", "stiffness_factor")


def _storey(storey: Storey, scope: Scope) -> Refusals:
    yield from at_most_one(storey, "mass", "loads")
    for name in given(storey, "centre", "plan", "polar_inertia"):
        yield from spatial_only(scope, name, name)
    if not storey.rigid and scope.kind not in ("frame2d", "frame3d"):
        yield Refusal(f"rigid: false does not apply to type {scope.kind}", "Remove it: it needs a frame.", "rigid")


def _basement(project: Project, _: Scope) -> Refusals:
    marked = [storey.basement for storey in project.storeys]
    if all(marked):
        yield Refusal("every storey is a basement", "Mark only the storeys of the rigid box below ground.", "storeys")
    elif any(above := marked[marked.index(False) :]):
        cause = f"storey {marked.index(False) + above.index(True) + 1} is a basement, but one below it is not"
        yield Refusal(cause, "Storeys are listed from the bottom, and the basement's come first.", "storeys")


def _matrix(structure: GivenMatrix, scope: Scope) -> Refusals:
    yield from exactly_one(structure, "stiffness", "flexibility")
    for name in given(structure, "stiffness", "flexibility"):
        rows = getattr(structure, name)
        uneven = [index for index, row in enumerate(rows) if len(row) != len(rows)]
        if uneven:
            cause = f"the matrix is not square: it has {len(rows)} rows, and this one has {len(rows[uneven[0]])} values"
            yield Refusal(cause, "Give the whole matrix, and write decimals with a point.", name, uneven[0])
            continue
        yield from _symmetric_and_definite([list(map(float, row)) for row in rows], name)
        if len(rows) != len(scope.storeys):
            cause = f"the matrix has {len(rows)} rows for {len(scope.storeys)} storeys"
            yield Refusal(cause, "Give a row and a column per storey, from the bottom up.", name)


def _symmetric_and_definite(rows: list[list[float]], name: str) -> Refusals:
    import numpy as np

    matrix = np.array(rows)
    diagonal = np.diag(matrix)
    if (diagonal < SMALLEST).any():
        row = int(np.argmax(diagonal < SMALLEST))
        cause = f"the matrix is not positive definite: its diagonal term in row {row + 1} is {diagonal[row]:g}"
        yield Refusal(cause, "Every diagonal term must be above 0.", name, row)
        return
    # Scaled to a unit diagonal, so that one very stiff storey does not hide a fault in the others.
    scaled = matrix / np.outer(np.sqrt(diagonal), np.sqrt(diagonal))
    asymmetry = np.tril(np.abs(scaled - scaled.T))
    if asymmetry.max() > ASYMMETRY:
        i, j = divmod(int(asymmetry.argmax()), len(rows))
        lower, upper = (f"row {r + 1}, column {c + 1} is {rows[r][c]:.9g}" for r, c in ((i, j), (j, i)))
        cause = f"the matrix is not symmetric: {lower}, but {upper}"
        yield Refusal(cause, "Make the two equal.", name, i)
    elif np.linalg.eigvalsh(scaled)[0] <= 1e-14 * len(rows):
        mend = "Check the signs and the terms off the diagonal, and that the structure is held at its base."
        yield Refusal("the matrix is not positive definite, so the structure is unstable", mend, name)


def _sections_per_storey(block: Cantilever | Grid | Brace, scope: Scope) -> Refusals:
    for name in given(block, "section", "columns", "beams"):
        if type(sections := getattr(block, name)) is tuple:
            yield from one_per_storey(sections, scope, name)


def _unit_weights(structure: Cantilever | Frame, scope: Scope) -> Refusals:
    if not structure.self_weight:
        return
    if isinstance(structure, Cantilever):
        uses, materials = [structure.section], []
    else:
        grid = structure.grid
        options = [*structure.members.values(), *(grid.override.values() if grid else ())]
        uses = [option.section or () for option in options] + ([grid.columns, grid.beams or ()] if grid else [])
        uses += [brace.section for brace in structure.braces]
        surfaces: list[Wall | Slab] = [*structure.walls, *structure.slabs]
        materials = [part.material for part in surfaces if part.material and part.weight is None]
    materials += [scope.sections[name].material for use in uses for name in ([use] if isinstance(use, str) else use)]
    for name in dict.fromkeys(materials):
        if scope.materials[name].unit_weight is None and scope.materials[name].E is not None:
            cause = f"self_weight needs the unit weight of the material {name!r}"
            yield Refusal(cause, "Add unit_weight to it, as in 25 kN/m3.", "self_weight")


def _releases(releases: Releases, scope: Scope) -> Refusals:
    for end in ("start", "end"):
        for index, release in enumerate(getattr(releases, end)):
            if release != "My":
                yield from spatial_only(scope, f"a release of {release}", end, index)


def _roll(member: MemberOptions, scope: Scope) -> Refusals:
    if member.roll:
        yield from spatial_only(scope, "roll", "roll")


def _springs(springs: Springs, scope: Scope) -> Refusals:
    for name in given(springs, "uy", "rx", "rz"):
        yield from spatial_only(scope, name, name)


def _grid(grid: Grid, scope: Scope) -> Refusals:
    if given(grid, "y"):
        yield from spatial_only(scope, "y", "y")
    elif scope.kind == "frame3d" and grid.y is None:
        yield Refusal("the key 'y' is missing", "The grid of a frame3d model needs lines in x and in y.")
    yield from increasing(grid.x, "the positions of grid lines", "x")
    yield from increasing(grid.y or (), "the positions of grid lines", "y")


def _frame_parts(frame: Frame, _: Scope) -> Refusals:
    if frame.grid is None:
        for name in (name for name in ("infills", "braces") if getattr(frame, name)):
            yield Refusal(f"{name} need a grid", "Add `grid`: they stand between its points.", name)
        if any(isinstance(point, str) for wall in frame.walls for point in (wall.start, wall.end)):
            yield Refusal("walls need a grid where their ends are named", "Add `grid`, or give [x, y].", "walls")
        if not frame.members and not frame.walls:
            yield Refusal("the frame has no members", "Give a grid, walls, or nodes and members.")


def _coordinates(frame: Frame, _: Scope) -> Refusals:
    axes = ["x", "y", "z"] if frame.type == "frame3d" else ["x", "z"]
    for name, point in frame.nodes.items():
        if point is not UNREAD and len(point) != len(axes):
            cause = f"a node of type {frame.type} has {len(axes)} coordinates, not {len(point)}"
            yield Refusal(cause, f"Write [{', '.join(axes)}], with decimal points.", "nodes", name)


def _frame_size(frame: Frame, scope: Scope) -> Refusals:
    if frame.grid is None:
        return
    nx, ny, storeys = len(frame.grid.x), len(frame.grid.y or [0]), len(scope.storeys)
    beams = (nx - 1) * ny + nx * (ny - 1) if frame.grid.beams else 0
    for what, count, limit in (
        ("nodes", nx * ny * (storeys + 1) + len(frame.nodes), limits.NODES),
        ("members", (nx * ny + beams) * storeys + len(frame.members), limits.MEMBERS),
    ):
        if count > limit:
            yield Refusal(
                f"the frame has {count} {what}, more than the limit of {limit}", "Use a coarser grid.", "grid"
            )
            return


RULES: Rules = (
    (Section, _cracking),
    (Surface, _cracking),
    (Storey, _storey),
    (Project, _basement),
    (Shear, lambda shear, scope: one_per_storey(shear.stiffness, scope, "stiffness")),
    (GivenMatrix, _matrix),
    (Cantilever, _sections_per_storey),
    (Cantilever, _unit_weights),
    (Releases, _releases),
    (MemberOptions, _roll),
    (Springs, _springs),
    (Grid, _grid),
    (Grid, _sections_per_storey),
    (Brace, _sections_per_storey),
    (Frame, _frame_parts),
    (Frame, _coordinates),
    (Frame, _frame_size),
    (Frame, _unit_weights),
)
