"""The overstrength Ω of the columns that stand on supports, from which their foundation actions follow. 4.4.2.6(5)."""

import numpy as np

from quakecalc.stages.resistance.columns.checked import CheckedColumns
from quakecalc.stages.resistance.columns.rows import FOOT, TABLE
from quakecalc.stages.resistance.reporting import symbol_column
from quakecalc.structure.geometry.frame import UZ
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

BASE_TABLE = f"{TABLE}-bases"
_LARGEST = 20.0  # of Ω, at a foot with next to no moment. The factor on the foundation actions stops at q anyway


def write_column_overstrengths(sheet: Sheet, checked: CheckedColumns) -> dict[str, Expr]:
    """Write and return Ω by the name of the support, for each primary column with bars in DCM or DCH.

    It is the smaller MRd / MEd of the two planes at the foot, with the largest resistance, and at least 1.
    """
    columns = checked.columns
    frame = columns.context.frame
    feet = np.array([row.piece.nodes[row.piece.foot_side] for row in columns.rows])
    rows = np.flatnonzero((frame.restraint[feet, UZ] > 0) & columns.values.has_bars & columns.values.is_ductile)
    if not len(rows):
        return {}
    ratios = []
    operands = []
    for plane in columns.planes:
        M_Rd = checked.bending.largest[plane.name][rows, FOOT]
        M_Ed = checked.forces.ends[FOOT].seismic_moments[plane.name].value[rows]
        ratios.append(M_Rd / np.maximum(M_Ed, M_Rd / _LARGEST).clip(min=1e-9))
        operands += [symbol_column(f"M_Ed,{plane.name}", M_Ed, "kNm"), symbol_column(f"M_Rd,{plane.name}", M_Rd, "kNm")]
    omegas = np.min(ratios, axis=0).clip(min=1.0)
    supports = [frame.node_name(node) for node in feet[rows].tolist()]
    sheet.table(
        BASE_TABLE,
        say("Overstrength of the columns at their supports, for the foundation actions: the smaller $M_Rd / M_Ed$"),
        Column(say("Support"), supports),
        Column(say("Column"), [columns.labels.names[row] for row in rows.tolist()]),
        *operands,
        symbol_column("Ω", omegas),
        uses=[TABLE],
        rows=(),
    )
    largest: dict[str, float] = {}  # several leaning columns may share a support
    for support, omega in zip(supports, omegas.tolist(), strict=True):
        largest[support] = max(omega, largest.get(support, omega))
    return {support: var("Ω", omega, BASE_TABLE) for support, omega in largest.items()}
