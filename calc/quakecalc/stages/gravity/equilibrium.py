"""Self-checks that the reactions balance the gravity loads, in force and in moment."""

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.stages.model import StructuralModel
from quakecalc.structure.loads.member_loads import CASES
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, relative

FORCE_TOLERANCE = 1e-6  # of the total load
# Of the total load times the building's size. It is wider, since nodes up to 0.02 mm apart are taken as one.
MOMENT_TOLERANCE = 1e-5


def check_forces(sheet: Sheet, model: StructuralModel) -> None:
    """Stop the build unless the vertical reactions add up to the take-down."""
    assert model.gravity_cases
    loads = model.gravity_cases.take_down.total.sum(axis=0)[:CASES]
    reactions = np.array([response["reaction_Fz"] for response in model.gravity_cases.responses]).sum(axis=1)
    text = say("The vertical reactions equal the loads, under $G$, $Q$ and $ψ_2 Q$")
    limit = max(FORCE_TOLERANCE, model.system.round_off)
    sheet.self_check("gravity_reactions", text, relative(reactions - loads, loads), limit)


def check_moments(sheet: Sheet, model: StructuralModel) -> None:
    """Stop the build unless the reactions' moments about x and y balance those of the loads, and tabulate both."""
    assert model.gravity_cases and model.member_model
    take_down = model.gravity_cases.take_down
    frame = model.member_model.frame
    layout = model.gravity_cases.responses[0].layout
    node_number = {name: index for index, name in enumerate(frame.nodes)}
    supports = frame.xyz[[node_number[name] for name in layout.supports]]
    arms = supports - take_down.origin

    axes = [0, 1] if frame.spatial else [1]
    of_loads = take_down.moments[:CASES, axes]  # [case, axis], kNm
    of_reactions = np.array([_moment_of_reactions(response, arms) for response in model.gravity_cases.responses])[
        :, axes
    ]

    size = max(float(np.ptp(frame.xyz, axis=0).max()), 1.0)
    residual = relative(of_loads + of_reactions, size * take_down.total.sum(axis=0)[:CASES])
    text = say("The moments of the reactions balance those of the loads, under $G$, $Q$ and $ψ_2 Q$")
    sheet.self_check("gravity_moments", text, residual, max(MOMENT_TOLERANCE, model.system.round_off))

    columns = [Column(say("Case"), [notation(f"${name}$") for name in ("G", "Q", "ψ_2 Q")])]
    for place, axis in enumerate(axes):
        name = "xy"[axis]
        columns.append(Column(say("Loads, about {axis}", axis=name), of_loads[:, place], "kNm"))
        columns.append(Column(say("Reactions, about {axis}", axis=name), of_reactions[:, place], "kNm"))
    x, y, z = take_down.origin.tolist()
    caption = say(
        "Moment equilibrium of the loads and the reactions about the point x = {x} m, y = {y} m, z = {z} m",
        x=x,
        y=y,
        z=z,
    )
    sheet.table("gravity-moments", caption, *columns, uses=["take-down", "gravity-supports"])


def _moment_of_reactions(response: Response, arms: Matrix) -> Matrix:
    """Return the moment, [xyz] in kNm, of all reactions about the point from which `arms`, [support, xyz], start."""
    reactions = np.zeros((len(arms), 6))
    for name, component in response.layout.reactions.items():
        reactions[:, component] = response[f"reaction_{name}"]
    return (np.cross(arms, reactions[:, :3]) + reactions[:, 3:]).sum(axis=0)
