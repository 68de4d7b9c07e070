"""The real displacements, without the reduction by q. 4.3.4."""

import numpy as np

from quakecalc.ec8.modal import combine_directions
from quakecalc.stages.rsa import Modal
from quakecalc.stages.shared.design_values import combined, real_part
from quakecalc.structure.system.response import Response
from quakecalc.working.expr import Expr, var


def real_response(rsa: Modal, times_q: bool = False) -> Response:
    """Every row. The accidental torques are reduced even when the modes are not. `times_q` even if they are not."""
    design, q = rsa.design, {d: factor.value for d, factor in rsa.q.items()}
    if design.ceilings:
        capped = {}
        for d, ceiling in design.ceilings.items():
            twist = var("", design.torsion[d].values, axes="j") if design.torsion else None
            modal, most = (var("", part.values, axes="j") for part in (design.modal[d], ceiling))
            capped[d] = Response(ceiling.layout, real_part(design, rsa.q[d], modal, twist, most).value, signed=False)
        return combined(capped, design.rule)
    if not rsa.elastic:
        return combined(design.by_action, design.rule, q)
    raised = {
        d: Response(twist.layout, design.by_action[d].values + (q[d] - 1) * np.abs(twist.values), signed=False)
        for d, twist in design.torsion.items()
    }
    return combined(raised or design.by_action, design.rule, q if times_q else None)


def real_formula(rsa: Modal, quantity: str, times_q: bool) -> Expr:
    """The same for one storey quantity, as a formula. Each direction of action may have its own q."""
    design, q, parts = rsa.design, rsa.q, rsa.design.parts[quantity]
    twists = {d: var(f"d_a{d},{{j}}", twist[quantity], f"torsion-{d}-all", "j") for d, twist in design.torsion.items()}
    if design.ceilings:
        most = {d: var(f"d_e{d},{{j}}", found[quantity], f"elastic-{d}", "j") for d, found in design.ceilings.items()}
        capped = [real_part(design, q[d], design.operands[d][quantity], twists.get(d), most[d]) for d in most]
        return capped[0] if len(capped) == 1 else combine_directions(capped[0], capped[1], design.rule)
    if rsa.elastic and twists:
        parts = {d: parts[d] + (q[d] - 1) * abs(twist) for d, twist in twists.items()}
    elif not times_q:
        return design.storeys[quantity]
    elif len({factor.value for factor in q.values()}) == 1:
        return q[quantity[-1]] * design.storeys[quantity]
    x, y = (q[d] * parts[d] if times_q else parts[d] for d in "xy")
    return combine_directions(x, y, design.rule)
