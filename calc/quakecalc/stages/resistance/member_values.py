"""The values that beams and columns enter in their ledgers alike: strengths, cover and hoops. In m and kN/m²."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Mask
from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.stages.resistance.ledger import Ledger, Source
from quakecalc.stages.resistance.materials import ConcreteStrengths
from quakecalc.stages.resistance.scope import hoop_diameter
from quakecalc.working.blocks import input_ref
from quakecalc.working.expr import PI, Expr
from quakecalc.working.message import say

# The ids of the tables from which the checks take their values.
SECTIONS = "members"
STATIC_FORCES = "static-members"
END_FORCES = "envelope-members"
SPAN_FORCES = "envelope-spans"


@dataclass(frozen=True, eq=False)
class MemberValues:
    """Each array and operand has a row for each beam or column. Without hoops, their spacings are NaN."""

    members: Indices
    has_bars: Mask
    has_hoops: Mask
    is_ductile: Mask  # EN 1998-1's rules for DCM or DCH apply: the member is primary, and the class is not DCL
    concrete: ConcreteStrengths
    cover: Expr
    hoop: Expr  # its diameter
    hoop_area: Expr  # of one leg, m²
    end_spacing: Expr
    middle_spacing: Expr


def source_of(context: ResistanceContext, members: Indices, key: str) -> Source:
    """Return the function that gives, by row, the ref of the entry in the project file that sets a key."""
    return lambda row: input_ref(*context.bars[members[row]].key(key))


def member_values(ledger: Ledger, context: ResistanceContext, member_numbers: Sequence[int]) -> MemberValues:
    """Enter and return the values of these members."""
    members = np.array(member_numbers, int)
    bars = [context.bars[member] for member in member_numbers]
    hoops_source = source_of(context, members, "hoops")
    covers = [given.cover for given in bars]
    diameters = [hoop_diameter(context, member) for member in member_numbers]
    at_ends = [given.hoops.spacing if given.hoops else np.nan for given in bars]
    in_middle = [given.hoops.middle_spacing if given.hoops else np.nan for given in bars]
    hoop = ledger.given(say("Diameter of the hoops"), "φ_w", diameters, "m", hoops_source)
    return MemberValues(
        members=members,
        has_bars=np.array([given.has_bars for given in bars], bool),
        has_hoops=np.isfinite(at_ends),
        is_ductile=~context.frame.secondary[members] & (context.ductility != "DCL"),
        concrete=strengths_by_row(ledger, [context.concrete(member) for member in member_numbers]),
        cover=ledger.given(say("Cover to the hoops"), "c", covers, "m", source_of(context, members, "cover")),
        hoop=hoop,
        hoop_area=ledger.step(say("Area of one leg of a hoop."), "A_w", PI * hoop**2 / 4, "m²"),
        end_spacing=ledger.given(say("Spacing of the hoops at the ends"), "s_1", at_ends, "m", hoops_source),
        middle_spacing=ledger.given(say("Spacing of the hoops in the middle"), "s_2", in_middle, "m", hoops_source),
    )


def strengths_by_row(ledger: Ledger, concretes: Sequence[ConcreteStrengths]) -> ConcreteStrengths:
    """Return operands that stand for each row's own concrete."""
    return ConcreteStrengths(
        fck=ledger.borrowed("f_ck", [concrete.fck for concrete in concretes]),
        fcd=ledger.borrowed("f_cd", [concrete.fcd for concrete in concretes]),
        fctm=ledger.borrowed("f_ctm", [concrete.fctm for concrete in concretes]),
        fctd=ledger.borrowed("f_ctd", [concrete.fctd for concrete in concretes]),
        alpha_cc=ledger.borrowed("α_cc", [concrete.alpha_cc for concrete in concretes]),
        gamma_c=ledger.borrowed("γ_c", [concrete.gamma_c for concrete in concretes]),
    )
