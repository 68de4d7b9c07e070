"""The start of the first chapter: the building's plans or elevation, and the key to its names, axes and signs."""

import re
from collections.abc import Iterator, Sequence

from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.drawings.axes_key import axes_figure
from quakecalc.stages.drawings.model_views import frame_figures, is_drawn_with_dofs
from quakecalc.stages.drawings.parts import without_storey
from quakecalc.stages.model.building import AnalysisModel
from quakecalc.stages.model.matrices.stiffness_centres import plans_with_centres
from quakecalc.stages.model.model_input import ModelInput
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.working.blocks import Column, Label, input_ref
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

# Parts of generated names. A grid point is A1 in a spatial frame and A in a plane one.
_POINT = r"(?P<point>[A-Z]+\d*)"
_BAY = r"(?P<start>[A-Z]+\d*)-(?P<end>[A-Z]+\d*)"
_NUMBER = r"(?P<number>\d+)"

# Each form of name with its meaning, whose places are the pattern's groups.
_NameForms = Sequence[tuple[str, Message]]
_GRID_MEMBERS: _NameForms = (
    (f"C-{_POINT}-{_NUMBER}", say("Column at grid point {point}, in storey {number}")),
    (f"B-{_BAY}-{_NUMBER}", say("Beam from grid point {start} to {end}, at floor {number}")),
    (f"D-{_BAY}-{_NUMBER}[ab]?", say("Brace between grid points {start} and {end}, in storey {number}")),
    (f"I-{_BAY}-{_NUMBER}[ab]", say("Infill strut between grid points {start} and {end}, in storey {number}")),
    (f"W-{_BAY}-{_NUMBER}", say("Wall from grid point {start} to {end}, in storey {number}")),
)
_WALL_MEMBERS: _NameForms = (
    (rf"(?!W-[A-Z])(?P<wall>[^/]+)-{_NUMBER}", say("Wall {wall}, in storey {number}")),
    (rf"(?P<wall>.+)-{_NUMBER}/P(?P<part>\d+)", say("Pier {part} of wall {wall}, in storey {number}")),
    (rf"(?P<wall>.+)-{_NUMBER}/L(?P<part>\d+)", say("Lintel {part} of wall {wall}, in storey {number}")),
)
_GRID_NODES: _NameForms = (
    (f"{_POINT}-{_NUMBER}", say("Node at grid point {point}, at floor {number}; floor 0 is the base")),
)


def write_layout(sheet: Sheet, model: StructuralModel, inputs: ModelInput, analysis: AnalysisModel) -> None:
    """Write the drawings and the keys of a frame. A small plane frame is drawn later, beside its matrices."""
    frame = analysis.frame
    sheet.heading(say("Layout, names and sign convention"))
    if frame.spatial:
        sheet.draw(plans_with_centres, model, inputs.storeys)
    elif not is_drawn_with_dofs(frame):
        sheet.draw(frame_figures, model)
    _write_key_to_names(sheet, inputs, analysis)
    sheet.add(axes_figure())
    _write_key_to_signs(sheet, frame)


def _write_key_to_names(sheet: Sheet, inputs: ModelInput, analysis: AnalysisModel) -> None:
    """Write one example from this model for each form of generated name. The user's own names need no key."""
    frame = analysis.frame
    is_wall = frame.is_kind("wall", "shell", "pier", "lintel")
    generated = []
    walls = []
    for member in frame.reported_members.tolist():
        name = frame.members[member]
        if analysis.draft.bars[name].key[:2] != ("structure", "members"):
            generated.append(name)
        if is_wall[member]:
            walls.append(name)

    rows = list(_examples(_WALL_MEMBERS, walls))
    if inputs.frame_input.grid:
        nodes = [name for name in frame.nodes if name not in analysis.draft.typed]
        wall_names = {without_storey(name) for name in walls}  # the nodes on a wall's axis are named after it
        nodes = [name for name in nodes if without_storey(name) not in wall_names]
        rows = [*_examples(_GRID_NODES, nodes), *_examples(_GRID_MEMBERS, generated), *rows]
    if rows:
        sheet.table(
            "names",
            say("Key to the names of nodes and members"),
            Column(say("Example"), [name for name, _ in rows]),
            Column(say("Meaning"), [meaning for _, meaning in rows]),
            uses=[input_ref("structure")],
        )


def _examples(forms: _NameForms, names: Sequence[str]) -> Iterator[tuple[str, Message]]:
    """Yield the first of the names that has each form, with its meaning."""
    for pattern, meaning in forms:
        for name in names:
            match = re.fullmatch(pattern, name)
            if match:
                yield name, Message(meaning.text, match.groupdict())
                break


def _write_key_to_signs(sheet: Sheet, frame: FrameGeometry) -> None:
    rows: list[tuple[Label, Message]] = [
        (say("Local x"), say("From the member's start to its end")),
        (say("Local y"), say("Along global y in a vertical member; horizontal in any other member")),
        (say("Local z"), say("Completes the right-handed axes; in a wall, along the wall's length")),
        (notation("$N$"), say("Axial force; as an end force, tension is negative at the start")),
        (notation("$V_z$, $M_y$"), say("Shear and moment in the local x–z plane; in a wall, in its own plane")),
    ]
    if frame.spatial:
        rows.append((notation("$V_y$, $M_z$, $T$"), say("Shear and moment in the local x–y plane, and torque")))
    rows += [
        (say("End forces"), say("Act on the member; positive along and about its local axes")),
        (say("Reactions"), say("Act on the structure; positive along and about the global axes")),
        (say("Seismic effects"), say("Combined and peak values are magnitudes, and act with either sign")),
    ]
    sheet.table(
        "sign-convention",
        say("Local axes and sign convention, unless a table states its own"),
        Column(say("Quantity"), [name for name, _ in rows]),
        Column(say("Meaning"), [meaning for _, meaning in rows]),
        uses=[input_ref("structure")],
    )
