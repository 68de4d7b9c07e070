"""The working of a whole frame: its tables, its assembly and its condensation."""

from collections.abc import Sequence

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.project.schema.project import Detail
from quakecalc.stages.model.building import Built, Given
from quakecalc.stages.shared.analysis_model import Model
from quakecalc.stages.shared.members import STIFFNESS_UNITS, kind_name, roles
from quakecalc.structure.geometry.frame import FREEDOMS, Frame
from quakecalc.structure.system.assembly import Assembly
from quakecalc.structure.system.freedoms import Freedoms
from quakecalc.structure.system.readings import supported_nodes
from quakecalc.structure.system.reduced import System
from quakecalc.working.blocks import LARGEST_MATRIX, Array, Assumption, Column, Step, input_ref
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet

LONGEST_LIST = 45  # rows of nodes or members that are printed
LARGEST_ASSEMBLY = {"summary": 0, "auto": 18, "full": 60}  # degrees of freedom whose assembled matrix is printed


def _printed(count: int) -> tuple[int, ...] | None:
    return None if count <= LONGEST_LIST else ()


def describe_frame(sheet: Sheet, model: Model, given: Given, built: Built) -> None:
    assert model.skeleton
    slabs, slabbed, self_weight = built.floors, built.parts.held.slabbed, given.structure.self_weight
    frame, source = model.skeleton.frame, [input_ref("structure")]
    sheet.heading(say("Nodes, members and supports"))
    axes = [
        Column(notation(f"${axis}$"), frame.xyz[:, k], "m") for k, axis in enumerate("xyz") if frame.spatial or k != 1
    ]
    if frame.joint_mass.any():
        axes.append(Column(say("Joint mass"), frame.joint_mass, "t"))
    sheet.table(
        "nodes", say("Nodes"), Column(say("Node"), frame.nodes), *axes, uses=source, rows=_printed(len(frame.nodes))
    )
    properties = ("section.", "material.", "wall.", "infill.")
    sections = [step.id for step in sheet.blocks if isinstance(step, Step) and step.id.startswith(properties)]
    sheet.table(
        "members",
        say("Members"),
        *_member_columns(frame),
        uses=["nodes", *sections],
        rows=_printed(len(frame.reported)),
    )
    held = supported_nodes(frame)
    columns = [
        Column(
            notation(f"${FREEDOMS[k].replace('u', 'u_').replace('r', 'r_')}$"),
            [say("fixed") if np.isinf(value) else value or say("free") for value in frame.restraint[held, k].tolist()],
            "kN/m" if k < 3 else "kNm/rad",
        )
        for k in frame.freedoms
    ]
    alike = len(held) > 4 and (frame.restraint[held] == frame.restraint[held[0]]).all()
    caption = say("Supports; all {count} are alike", count=len(held)) if alike else say("Supports")
    names = Column(say("Node"), [frame.nodes[i] for i in held])
    sheet.table("supports", caption, names, *columns, uses=source, rows=[0] if alike else None)
    for applies, text in (
        (
            model.frame and slabs.rigid.any() and not built.variants.ties.plates,
            say(
                "A rigid floor does not deform in its plane, so beams within it show no axial force or horizontal "
                "bending."
            ),
        ),
        (
            not (slabs.rigid | slabbed).all(),
            say(
                "A floor that is not rigid shares its mass equally among its nodes. Its displacement is their mean, "
                "weighted by mass."
            ),
        ),
        (
            "wall" in frame.kinds,
            say(
                "A wall is a column on its axis with shear deformation, tied to the floor by stiff arms. Unless "
                "stated it replaces the columns and beams along it."
            ),
        ),
        (
            "infill" in frame.kinds,
            say(
                "An infill is two crossing pin-ended diagonals of half the strut's area each. The force in the real "
                "strut is the sum of their magnitudes."
            ),
        ),
        (
            self_weight,
            say(
                "Half of each member's own mass is added at each of its ends, acting horizontally. Infills' weight "
                "is not included."
            ),
        ),
        (
            frame.spatial,
            say(
                "A section's factor for cracking reduces its bending and shear stiffness, not its axial or torsional "
                "stiffness. A wall's reduces them all."
            ),
        ),
        (
            not self_weight and not given.loaded,
            say("The members' own mass is taken to be included in the storey masses."),
        ),
        (
            not self_weight and given.loaded,
            say("The self-weight of members, walls and slabs is taken to be in the loads given."),
        ),
        (
            slabbed.any(),
            say(
                "Slabs that touch are one diaphragm, which holds the nodes within or on it. Other nodes at its level "
                "are free."
            ),
        ),
        (
            given.frame.braces and not built.variants.braces.tension_only,
            say("Braces are pin-ended, and elastic in compression as in tension. Crossing braces are not joined."),
        ),
        (given.frame.lump_mass, say("Mass between two floors is moved to the nearer one.")),
        (
            given.frame.p_delta,
            say(
                "The stiffness is less the geometric stiffness $N/L$ of the axial forces under $G + ψ_2 Q$, in every "
                "analysis that follows."
            ),
        ),
    ):
        if applies:
            sheet.add(Assumption(text))


def _member_columns(frame: Frame) -> list[Column]:
    real = frame.reported
    kinds = roles(frame)[real].tolist()
    names = {kind: kind_name(kind) for kind in set(kinds)}
    nodes = np.array(frame.nodes, object)[frame.ends[real]]
    columns = [
        Column(say("Member"), [frame.members[i] for i in real]),
        Column(say("Kind"), [names[kind] for kind in kinds]),
        Column(say("Start"), nodes[:, 0].tolist()),
        Column(say("End"), nodes[:, 1].tolist()),
        Column(say("Section"), [frame.sections[i] for i in real]),
        Column(say("Length"), frame.lengths[real], "m"),
    ]
    if frame.end_zones.any():
        columns += [Column(say("End zone {end}", end=end + 1), frame.end_zones[real, end], "m") for end in (0, 1)]
    if frame.roll[real].any():
        columns.append(Column(say("Roll"), frame.roll[real], "rad"))
    if frame.released.any():
        labels = np.array([f"{name}{end}" for end in (1, 2) for name in ("N", "Vy", "Vz", "T", "My", "Mz")])
        columns.append(Column(say("Releases"), [" ".join(labels[row]) for row in frame.released[real]]))
    return columns


def condensation(
    sheet: Sheet, model: Model, dofs: Freedoms, assembly: Assembly, worked: Sequence[str], detail: Detail
) -> None:
    assert model.skeleton
    system = model.system
    sheet.heading(say("Assembly and static condensation"))
    if system.is_sparse:
        _not_condensed(sheet, system)
        return
    dropped = assembly.stiffness.diagonal() == 0
    dynamic = np.flatnonzero(dofs.mass > 0)
    b = dynamic[np.argsort(np.where(dofs.plate[dynamic] > 0, dofs.plate[dynamic], np.inf), kind="stable")]
    n = np.flatnonzero((dofs.mass == 0) & ~dropped)
    every = np.unique(model.skeleton.node_numbers)
    restrained = every[(every > 0) & ~np.isin(every, dofs.number)]
    text = say(
        "Each member's global matrix is added into the rows and columns of its degrees of freedom. Of these, "
        "{restrained} are restrained, {dynamic} carry mass (b) and {massless} carry none (n).",
        restrained=len(restrained), dynamic=len(b), massless=len(n),
    )  # fmt: skip
    sheet.paragraph(text)
    if assembly.dropped.nnz:
        sheet.paragraph(say("Rotations that no member stiffens are dropped."))
    uses: tuple[str, ...] = ("members", "supports", *worked)
    if len(dofs.mass) <= LARGEST_ASSEMBLY[detail.level]:
        numbers = {"b": dofs.number[b], "n": dofs.number[n]}
        sheet.table(
            "freedoms",
            say("Degrees of freedom"),
            Column(say("Group"), [say("restrained"), say("with mass (b)"), say("without mass (n)")]),
            Column(say("Numbers"), [", ".join(map(str, group)) for group in (restrained, *numbers.values())]),
        )
        names = [system.dofs.labels[i] for i in system.dynamic]
        pairs = ", ".join(f"{number} = {name}" for number, name in zip(numbers["b"], names, strict=True))
        sheet.paragraph(say("From the condensed matrix on, those with mass go by name: {names}.", names=pairs))
        if model.frame:
            _number_table(sheet, model)
        matrix, index = assembly.stiffness.toarray(), {"b": b, "n": n}
        for part, text in (
            ("bb", say("Forces at the masses when the masses move.")),
            ("bn", say("Forces at the masses when the massless degrees of freedom move.")),
            (
                "nb",
                say(
                    "Forces at the massless degrees of freedom when the masses move: the transpose of the last matrix."
                ),
            ),
            ("nn", say("Forces at the massless degrees of freedom when they move.")),
        )[: 4 if len(n) else 1]:
            rows, columns = ([str(number) for number in numbers[group]] for group in part)
            values = matrix[np.ix_(index[part[0]], index[part[1]])]
            sheet.add(Array(f"stiffness.{part}", text, f"K_{part}", values, rows, columns, STIFFNESS_UNITS, uses))
        uses = tuple(f"stiffness.{part}" for part in ("bb", "bn", "nb", "nn")[: 4 if len(n) else 1])
    labels = [system.dofs.labels[i] for i in system.dynamic]
    text = say("No inertia force acts on the massless degrees of freedom, so they are condensed out without loss.")
    with sheet.aside():
        sheet.add(
            Array(
                "stiffness",
                text,
                "K_c = K_bb − K_bn K_nn^-1 K_nb",
                system.condensed()[0],
                labels,
                labels,
                STIFFNESS_UNITS,
                uses,
            )
        )


def _not_condensed(sheet: Sheet, system: System) -> None:
    text = say(
        "So many degrees of freedom carry mass that nothing is condensed. The stiffness matrix stays sparse, and only "
        "the modes that matter are found."
    )
    sheet.paragraph(text)
    counts = np.array([len(system.dofs.mass), len(system.dynamic)])
    names = [say("Degrees of freedom"), say("with mass (b)")]
    caption = say("Size of the stiffness matrix")
    sheet.table(
        "stiffness", caption, Column(say("Quantity"), names), Column(say("Count"), counts), uses=["members", "supports"]
    )


def _number_table(sheet: Sheet, model: Model) -> None:
    assert model.skeleton
    frame = model.skeleton.frame
    columns = [Column(FREEDOMS[k], model.skeleton.node_numbers[:, k]) for k in frame.freedoms]
    caption = say("Numbers of the degrees of freedom; the nodes of a rigid floor share those of its mass centre")
    sheet.table("numbering", caption, Column(say("Node"), frame.nodes), *columns)


def dynamic_matrices(sheet: Sheet, system: System) -> Matrix:
    """Prints M, and returns K over the same degrees of freedom."""
    if system.is_sparse:
        free = np.array([system.free_mass(d) for d in system.layout.directions])
        caption = say("The diagonal mass matrix, summed over each direction")
        columns = Column(say("Direction"), list(system.layout.directions)), Column(notation("$m$"), free, "t")
        sheet.table("mass", caption, *columns, uses=["storeys"])
        return system.stiffness
    stiffness, mass = system.condensed()[0], system.dofs.mass[system.dynamic]
    labels = [system.dofs.labels[i] for i in system.dynamic]
    if stiffness.size <= LARGEST_MATRIX:
        with sheet.digest():
            text = say(
                "The stiffness matrix over the masses' degrees of freedom is attached as {stiffness}, and the diagonal "
                "mass matrix as {mass}.",
                stiffness="stiffness.csv", mass="mass.csv",
            )  # fmt: skip
            sheet.paragraph(text)
    text = say(
        "Symmetry check: the largest difference between the stiffness matrix and its transpose is {difference} of "
        "its largest term.",
        difference=float(np.abs(stiffness - stiffness.T).max() / np.abs(stiffness).max()),
    )
    with sheet.aside():
        sheet.paragraph(text)
        sheet.heading(say("Mass matrix"))
        units = "t, t·m²" if system.layout.spatial else "t"
        uses = ("storeys", "floors") if system.layout.spatial else ("storeys",)
        if len(mass) <= 8:
            sheet.add(
                Array(
                    "mass",
                    say("The masses are lumped, so the mass matrix is diagonal."),
                    "M",
                    np.diag(mass),
                    labels,
                    labels,
                    units,
                    uses,
                )
            )
        else:
            text = say("The masses are lumped, so the mass matrix is diagonal. These are its diagonal terms.")
            sheet.add(Array("mass", text, "diag(M)", mass[:, None], labels, [""], units, uses))
    return stiffness
