"""The sets of N, My and Mz for which each column is checked, in kN and kNm.

The seismic design situation takes the corners of the envelope at each end. The persistent one adds the imperfection and
the second-order moments of EN 1992-1-1 5.8.8, which depend on the bars.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc import concrete
from quakecalc.arrays import Indices, Matrix
from quakecalc.ec2 import slenderness as clauses
from quakecalc.stages.resistance.columns.forces import ColumnForces
from quakecalc.stages.resistance.columns.rows import ENDS, TABLE, ColumnPlane, ColumnRows
from quakecalc.stages.resistance.ledger import Ledger, choose
from quakecalc.stages.resistance.member_values import SECTIONS, source_of
from quakecalc.working.expr import Expr, larger, sqrt
from quakecalc.working.message import Message, say

_CURVATURE = "EN 1992-1-1 5.8.8"
_LEAST_AXIAL = 1e-4  # n, where a column has no compression: it is then not slender at any length


@dataclass(frozen=True, eq=False)
class ColumnCase:
    """One set of forces in every row. The moments are magnitudes, by the name of their plane."""

    ledger: Ledger
    place: Message
    N: Expr
    moments: Mapping[str, Expr]


@dataclass(frozen=True, eq=False)
class Slenderness:
    """What decides whether a column is slender."""

    l0: Expr
    n: Expr  # NEd / (Ac fcd), in the persistent situation
    limit: Expr
    by_plane: Mapping[str, Expr]


def seismic_cases(forces: ColumnForces) -> list[ColumnCase]:
    """Return the least and the largest axial force at each end, each with the largest moments there."""
    return [
        ColumnCase(ledger=end.ledger.under(name), place=ENDS[end.name], N=N, moments=end.seismic_moments)
        for end in forces.ends
        for name, N in (("least", end.N_min), ("largest", end.N_max))
    ]


def column_slenderness(columns: ColumnRows, forces: ColumnForces) -> Slenderness:
    """Enter and return the slenderness in each plane, and its limit."""
    context = columns.context
    ledger = columns.ledger
    members = columns.values.members
    factors = [context.bars[member].effective_length for member in members.tolist()]
    source = source_of(context, members, "effective_length")
    factor = ledger.given(say("Factor for the effective length"), "β", factors, "", source)
    lengths = [row.height.buckling_length for row in columns.rows]
    length = ledger.given(say("Clear length from floor to floor"), "l", lengths, "m", SECTIONS)
    l0 = ledger.step(say("Effective length."), "l_0", factor * length, "m", "EN 1992-1-1 5.8.3.2")

    relative = forces.N_persistent / (columns.area * columns.values.concrete.fcd)
    formula = choose(relative.value > _LEAST_AXIAL, relative, _LEAST_AXIAL)
    n = ledger.step(say("Relative axial force in the persistent situation."), "n", formula, "", "EN 1992-1-1 5.8.3.1")
    text = say("Slenderness below which second-order effects are ignored.")
    limit = ledger.step(text, "λ_lim", clauses.slenderness_limit(n), "", "EN 1992-1-1 5.8.3.1")
    by_plane = {}
    for plane in columns.planes:
        formula = choose(columns.is_round, 4 * l0 / plane.depth, sqrt(12) * l0 / plane.depth)
        text = say("Slenderness in the plane of {side}.", side=plane.name)
        by_plane[plane.name] = ledger.step(text, f"λ_{plane.name}", formula, "", "EN 1992-1-1 5.8.3.2")
    return Slenderness(l0=l0, n=n, limit=limit, by_plane=by_plane)


def persistent_cases(
    ledger: Ledger, columns: ColumnRows, forces: ColumnForces, slenderness: Slenderness, As: Expr
) -> list[ColumnCase]:
    """Return the cases at each end, with the imperfection in each plane in turn, for bars of the area `As`."""
    values = columns.values
    formula = As * columns.context.steel.fyd / (columns.area * values.concrete.fcd)
    omega = ledger.step(say("Mechanical ratio of the bars."), "ω", formula, "", _CURVATURE)
    formula = clauses.axial_load_factor(omega, slenderness.n)
    Kr = ledger.step(say("Factor on the curvature for the axial force."), "K_r", formula, "", _CURVATURE)
    ei = ledger.step(say("Imperfection."), "e_i", clauses.imperfection(slenderness.l0), "m", "EN 1992-1-1 5.2")
    deflections = {plane.name: _deflection(ledger, columns, slenderness, plane, Kr) for plane in columns.planes}

    cases = []
    for end in forces.ends:
        N = end.N_persistent
        for leading in columns.planes:
            own = ledger.under(f"{end.name}.persistent.{leading.name}")
            moments = {}
            for plane in columns.planes:
                first_order = end.persistent_moments[plane.name]
                is_slender = slenderness.by_plane[plane.name].value > slenderness.limit.value
                formula = choose(is_slender, first_order + N * deflections[plane.name], first_order)
                if plane is leading:
                    formula = larger(formula + N * ei, N * clauses.least_eccentricity(plane.depth))
                text = say("Design moment in the plane of {side}, in the persistent situation.", side=plane.name)
                formula = choose(N.value > 0, formula, first_order)
                moments[plane.name] = own.step(text, f"M_{plane.name}", formula, "kNm", "EN 1992-1-1 5.8.9, 6.1")
            cases.append(ColumnCase(ledger=own, place=ENDS[end.name], N=N, moments=moments))
    return cases


def _deflection(ledger: Ledger, columns: ColumnRows, slenderness: Slenderness, plane: ColumnPlane, Kr: Expr) -> Expr:
    """Return e2 in one plane, as if the column were slender."""
    side = plane.name
    batch = columns.batch
    offsets = batch.bar_z if side == "h" else batch.bar_y
    gyration = np.sqrt((batch.bar_area * offsets**2).sum(axis=0) / batch.steel_area)
    text = say("Radius of gyration of the bars in the plane of {side}", side=side)
    i_s = ledger.given(text, f"i_s,{side}", gyration, "m", TABLE)
    formula = clauses.creep_factor(columns.values.concrete.fck, slenderness.by_plane[side])
    Kphi = ledger.step(say("Factor on the curvature for creep."), f"K_φ,{side}", formula, "", _CURVATURE)
    strain = columns.context.steel.yield_strain
    formula = clauses.second_order_eccentricity(Kr, Kphi, strain, plane.depth / 2 + i_s, slenderness.l0)
    text = say("Second-order deflection in the plane of {side}.", side=side)
    return ledger.step(text, f"e_2,{side}", formula, "m", _CURVATURE)


def case_forces(cases: Sequence[ColumnCase]) -> Matrix:
    """Return [N, My or Mz; row; case]. In a plane frame Mz is 0."""
    forces = np.zeros((3, len(cases[0].N.value), len(cases)))
    for number, case in enumerate(cases):
        for quantity, operand in enumerate((case.N, *case.moments.values())):
            forces[quantity, :, number] = operand.value
    return forces


def check_cases(
    columns: ColumnRows, batch: concrete.SectionBatch, rows: Indices, forces: Matrix
) -> concrete.BiaxialCheck:
    """Check the sections `batch`, which are those of some `rows`, under `forces` [N, My or Mz; section; case]."""
    N, My, Mz = forces
    check = concrete.biaxial_check(batch, N, My, Mz)
    # A circle with an odd number of bars is the only section here that is not symmetric about both axes.
    odd = np.flatnonzero(columns.bar_count.value[rows] % 2)
    if len(odd):
        mirrored = concrete.biaxial_check(batch.take(odd), N[odd], -My[odd], Mz[odd])
        is_worse = mirrored.utilisation > check.utilisation[odd]
        for name in ("MRd", "towards", "beyond", "utilisation"):
            values = getattr(check, name)
            values[odd] = np.where(is_worse, getattr(mirrored, name), values[odd])
    return check
