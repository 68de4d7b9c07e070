"""The design displacements ds = q de of 4.3.4, in m: those of the real building, without the reduction by q.

Each direction of action has its own q, so q is applied before the directions are combined. Under an elastic spectrum
the modal part needs no q. The accidental torques still do, because they rest on the design spectrum.
"""

import numpy as np

from quakecalc.ec8.modal import combine_directions
from quakecalc.stages.modal_response.design_values import capped_displacement, combine_actions
from quakecalc.stages.rsa import RsaResult
from quakecalc.structure.system.response import Response
from quakecalc.working.expr import Expr, var


def real_response(rsa: RsaResult, times_q: bool = False) -> Response:
    """Return the real value of every row of the response.

    With `times_q` even an elastic response is multiplied by q. θ needs that, since it divides by an unreduced shear.
    """
    design = rsa.design
    if design.elastic_responses:
        return _capped_response(rsa)
    q = {d: factor.value for d, factor in rsa.q.items()}
    if not rsa.elastic:
        return combine_actions(design.by_action, design.rule, q)
    by_action = dict(design.by_action)
    for d, torsion in design.torsion.items():
        # The torsion is in the design value once already.
        values = design.by_action[d].values + (q[d] - 1) * np.abs(torsion.values)
        by_action[d] = Response(torsion.layout, values, signed=False)
    return combine_actions(by_action, design.rule, q if times_q else None)


def _capped_response(rsa: RsaResult) -> Response:
    """Return the real response whose modal part is at most that under the elastic spectrum, 4.3.4(1)."""
    design = rsa.design
    by_action = {}
    for d, ceiling in design.elastic_responses.items():
        modal = var("", design.modal[d].values, axes="j")
        torsion = var("", design.torsion[d].values, axes="j") if design.torsion else None
        elastic = var("", ceiling.values, axes="j")
        capped = capped_displacement(design, rsa.q[d], modal, torsion, elastic)
        by_action[d] = Response(ceiling.layout, capped.value, signed=False)
    return combine_actions(by_action, design.rule)


def real_formula(rsa: RsaResult, quantity: str, times_q: bool) -> Expr:
    """Return one storey quantity of `real_response`, such as "ux" or "drift_y", as a formula over the storeys."""
    design = rsa.design
    q = rsa.q
    torsion = {}
    for d, response in design.torsion.items():
        torsion[d] = var(f"d_a{d},{{j}}", response[quantity], f"torsion-{d}-all", "j")
    if design.elastic_responses:
        return _capped_formula(rsa, quantity, torsion)

    by_action = design.parts[quantity]
    has_one_q = len({factor.value for factor in q.values()}) == 1
    if rsa.elastic and torsion:
        by_action = {d: by_action[d] + (q[d] - 1) * abs(torsion[d]) for d in torsion}
    elif not times_q:
        return design.storeys[quantity]
    elif has_one_q:
        own_direction = quantity[-1]
        return q[own_direction] * design.storeys[quantity]
    if times_q:
        by_action = {d: q[d] * part for d, part in by_action.items()}
    return combine_directions(by_action["x"], by_action["y"], design.rule)


def _capped_formula(rsa: RsaResult, quantity: str, torsion: dict[str, Expr]) -> Expr:
    design = rsa.design
    by_action = []
    for d, ceiling in design.elastic_responses.items():
        elastic = var(f"d_e{d},{{j}}", ceiling[quantity], f"elastic-{d}", "j")
        by_action.append(capped_displacement(design, rsa.q[d], design.operands[d][quantity], torsion.get(d), elastic))
    if len(by_action) == 1:
        return by_action[0]
    return combine_directions(by_action[0], by_action[1], design.rule)
