"""Stage `hinges`: put plastic hinges into the frame, and load it with gravity. Units are kN, m and rad.

The frame is built again, because the hinges need the elements' matrices and the stage `stiffness` does not keep them.
So a change of the hinges or the bars never reruns the elastic analyses.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from quakecalc.arrays import Matrix, Vector
from quakecalc.errors import Fault, InputError
from quakecalc.plastic.hinged_frame import PlasticFrame
from quakecalc.plastic.pushing import GravityCollapse, GravityState, apply_gravity
from quakecalc.project.schema.pushover import HingeInput
from quakecalc.project.schema.reinforcement import Reinforcement
from quakecalc.stages.graph.job import Output
from quakecalc.stages.model import RebuiltFrame, StructuralModel
from quakecalc.stages.pushover.hinges.bar_strengths import bar_strengths
from quakecalc.stages.pushover.hinges.hinge_model import HingeModel, member_names
from quakecalc.stages.pushover.hinges.strengths import PlaceStrengths, place_strengths
from quakecalc.stages.tables.labels import first_names
from quakecalc.structure.geometry.frame import CUT_KINDS, FrameGeometry
from quakecalc.structure.system.assembling.parts import PERMANENT, QUASI_PERMANENT, FrameParts
from quakecalc.structure.system.frame_model import kept_dofs
from quakecalc.structure.system.hinges.places import (
    HingeMatrices,
    HingePlaces,
    all_places,
    hinge_matrices,
    reference_stiffness,
)
from quakecalc.structure.system.hinges.rows import hinged_rows, parts_with_hinges
from quakecalc.structure.system.response import Response
from quakecalc.structure.system.rows.frame_rows import frame_rows

# Every hinge has a trace of hardening, or a joint whose members all hinge would have no solution. As a share of
# 6 EI / L, the trace is far above round-off and far below anything that shows in the results.
TRACE_OF_HARDENING = 1e-7
# In a member that was made practically rigid, that share would add real strength. So the trace adds no more than this
# share of the strength per rad, but stays above the last share, below which round-off would drown it.
_MOST_GAIN_PER_RAD = 1e-2
_LEAST_TRACE = 1e-11


def run(
    building: Mapping[str, Any],
    entries: Sequence[HingeInput],
    reinforcement: Reinforcement | None,
    model: StructuralModel,
) -> Output[HingeModel]:
    """Return the frame with its hinges, under gravity.

    Args:
        building: The input of the stage `stiffness` that describes the building.
        entries: The project's `pushover.hinges`.
        reinforcement: The members' bars, if the project gives them.
        model: The elastic model.

    Raises:
        InputError: If an entry names no member, no member has a hinge, or gravity alone forms a mechanism.
    """
    rebuilt = RebuiltFrame.from_input(building, model.g)
    parts = rebuilt.parts
    frame = parts.frame
    gravity_response = _gravity_response(model)
    places = _places_with_force(parts)
    from_bars = None
    if reinforcement:
        assert model.member_model
        from_bars = bar_strengths(
            reinforcement, model.member_model, building["materials"], building["sections"], places, gravity_response
        )
    properties = place_strengths(frame, places, from_bars.at_places if from_bars else None, entries)
    is_hinge = properties.is_known & ~frame.is_kind(*CUT_KINDS)[places.member]
    if not is_hinge.any():
        cause = "no beam, column, wide-column wall or bar has a strength, so no hinge can form."
        hint = "Give My, Mz or N under pushover.hinges. Shell walls and slabs stay elastic."
        raise InputError(Fault(cause, hint, ("pushover",)))

    hinges = places.take(is_hinge)
    matrices = hinge_matrices(parts, hinges)
    solver = _hinged_frame(
        rebuilt,
        matrices,
        properties.take(is_hinge),
        reference=reference_stiffness(frame, parts.rigidity, hinges),
        gravity_force=hinges.forces_in(frame, gravity_response),
    )
    hinged_parts = parts_with_hinges(parts, solver.hinge_count)
    make_rows = partial(frame_rows, hinged_parts, vertical_elements=rebuilt.vertical_elements, groups=rebuilt.groups)
    hinge_model = HingeModel(
        frame=frame,
        places=hinges,
        properties=properties.take(is_hinge),
        elastic_places=places.take(~is_hinge),
        elastic_properties=properties.take(~is_hinge),
        from_bars=from_bars,
        solver=solver,
        gravity=_under_gravity(frame, hinges, solver),
        gravity_response=gravity_response,
        gravity_displacement=rebuilt.gravity_displacement,
        rows=hinged_rows(hinged_parts, rebuilt.assembly, matrices, make_rows),
        kept=kept_dofs(parts.dofs, is_condensed=not model.system.is_sparse),
        p_delta=rebuilt.p_delta,
    )
    return Output(hinge_model)


def _gravity_response(model: StructuralModel) -> Response:
    """Return the elastic response to G + ψ2 Q, which is zero for a model without gravity loads."""
    layout = model.system.layout
    if model.gravity_cases is None:
        return Response(layout, np.zeros(max(rows.stop for rows in layout.rows.values())))
    responses = model.gravity_cases.responses
    return replace(responses[PERMANENT], values=responses[PERMANENT].values + responses[QUASI_PERMANENT].values)


def _places_with_force(parts: FrameParts) -> HingePlaces:
    """Return the places of primary members at which a force can act.

    None acts at a released end, nor where a rigid floor keeps a member from straining.
    """
    places = all_places(parts.frame)
    is_stiff = hinge_matrices(parts, places).own_stiffness.diagonal() > 0
    is_in_shell = parts.frame.is_kind(*CUT_KINDS)[places.member]
    return places.take((is_stiff | is_in_shell) & ~parts.frame.secondary[places.member])


def _hinged_frame(
    rebuilt: RebuiltFrame,
    matrices: HingeMatrices,
    properties: PlaceStrengths,
    reference: Vector,
    gravity_force: Vector,
) -> PlasticFrame:
    """Return what the solver needs. `reference` is 6 EI / L or EA / L of each hinge."""
    parts = rebuilt.parts
    assembly = rebuilt.assembly
    least_hardening = _least_hardening(reference, properties.strength)
    return PlasticFrame(
        stiffness=assembly.stabilised_stiffness,
        geometric_stiffness=sparse.csr_array(rebuilt.first_order.stiffness - assembly.stiffness),
        is_interior=parts.dofs.is_interior,
        # By reciprocity, the hinges' forces under unit displacements mirror the nodes' under unit deformations.
        coupling=sparse.csr_array(-matrices.nodal_forces.T @ parts.dofs.to_nodes),
        own_stiffness=matrices.own_stiffness,
        gravity_force=gravity_force,
        strength=properties.strength,
        hardening=np.maximum(properties.hardening * reference, least_hardening),
        least_hardening=least_hardening,
        capacity=properties.capacity,
    )


def _least_hardening(reference: Vector, strength: Matrix) -> Vector:
    trace = np.minimum(TRACE_OF_HARDENING * reference, _MOST_GAIN_PER_RAD * strength.min(axis=1))
    return np.maximum(trace, _LEAST_TRACE * reference)


def _under_gravity(frame: FrameGeometry, hinges: HingePlaces, solver: PlasticFrame) -> GravityState:
    try:
        return apply_gravity(solver)
    except GravityCollapse as collapse:
        names = first_names(member_names(frame, hinges.member[collapse.hinges]))
        cause = (
            f"the frame collapses under gravity: at {100 * collapse.share:.0f} % of G + ψ2 Q the hinges of {names} "
            "form a mechanism."
        )
        hint = "Check the loads on these members and their strengths. A cantilever needs its negative strength."
        raise InputError(Fault(cause, hint, ("pushover", "hinges"))) from None
