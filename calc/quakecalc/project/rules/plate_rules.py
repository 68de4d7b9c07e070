"""Rules of rafts, line springs and stairs that need no geometry."""

from quakecalc.project.rules.common import (
    Refusals,
    RuleContext,
    Rules,
    at_most_one,
    exactly_one,
    only_with,
    spatial_only,
)
from quakecalc.project.schema.building import Frame, Wall
from quakecalc.project.schema.foundations import LineSprings, Raft
from quakecalc.project.schema.plates import PlateInput
from quakecalc.project.schema.stairs import Stair
from quakecalc.refusal import Refusal


def _plate(plate: PlateInput, _: RuleContext) -> Refusals:
    if plate.cracked:
        yield from at_most_one(plate, "cracked", "stiffness_factor")


def _raft(_: Raft, context: RuleContext) -> Refusals:
    yield from spatial_only(context, "a raft")


def _line_springs(springs: LineSprings, _: RuleContext) -> Refusals:
    yield from exactly_one(springs, "vertical", "subgrade")
    yield from only_with(springs, "width", "subgrade")


def _wall_on_line_springs(wall: Wall, _: RuleContext) -> Refusals:
    yield from at_most_one(wall, "base", "line_springs")
    if wall.line_springs and wall.storeys and 1 not in wall.storeys:
        hint = "Let the wall start in storey 1, or give it springs with `base`."
        yield Refusal("line springs need a wall that starts at the base", hint, "line_springs")


def _stair(stair: Stair, context: RuleContext) -> Refusals:
    yield from spatial_only(context, "a stair")
    if not (stair.flights or stair.landings or stair.panels):
        yield Refusal("flights, landings or panels is missing", "Give at least one of these keys.")
    if stair.movement_joint and stair.model == "shell":
        hint = "Write model: load for a stair that slides, or remove movement_joint."
        yield Refusal("a stair with a movement joint cannot be a shell", hint, "movement_joint")


def _plates_of_frame(frame: Frame, context: RuleContext) -> Refusals:
    """A name belongs to one raft, or to one stair in each storey; and self-weight needs a unit weight."""
    for block in ("rafts", "stairs"):
        taken: set[tuple[str, int]] = set()
        for entry, plate in enumerate(getattr(frame, block)):
            storeys = getattr(plate, "storeys", None) or range(1, len(context.storeys) + 1)
            own = {(plate.name, storey) for storey in storeys if plate.name}
            if own & taken:
                yield Refusal(f"the name {plate.name!r} is used twice", "Choose another name.", block, entry, "name")
            taken |= own
            material = context.materials[plate.material]
            has_weight = plate.weight is not None or material.unit_weight is not None or material.E is None
            if frame.self_weight and not has_weight:
                cause = f"self_weight needs the unit weight of the material {plate.material!r}"
                yield Refusal(cause, "Add unit_weight to the material, as in 25 kN/m3.", block, entry, "material")


RULES: Rules = (
    (PlateInput, _plate),
    (Raft, _raft),
    (LineSprings, _line_springs),
    (Wall, _wall_on_line_springs),
    (Stair, _stair),
    (Frame, _plates_of_frame),
)
