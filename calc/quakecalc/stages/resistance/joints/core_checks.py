"""The bond of the beams' bars in each joint, 5.6.2.2, and in DCH the shear of its core, 5.5.3.3. In m, m² and kN."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.ec2.shear import strength_reduction
from quakecalc.ec8 import joints as clauses
from quakecalc.ec8.concrete_frames import LEAST_BARS_ON_SIDE
from quakecalc.stages.resistance.beams.rows import TABLE as BEAM_TABLE
from quakecalc.stages.resistance.columns.rows import TABLE as COLUMN_TABLE
from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.stages.resistance.joints.core import BeamAtCore, JointCore
from quakecalc.stages.resistance.ledger import Ledger, choose
from quakecalc.stages.resistance.member_values import strengths_by_row
from quakecalc.stages.resistance.rules import MemberRule
from quakecalc.working.expr import Expr, larger, smaller
from quakecalc.working.message import Message, say

_BOND = "5.6.2.2"
_SHEAR = "5.5.3.3"


@dataclass(frozen=True, eq=False)
class CoreShear:
    """The shear of every core, in DCH."""

    V_Ed: Expr
    VRd_max: Expr
    hoops: Expr  # Ash; NaN where the column has none
    required_hoops: Expr
    rules: Sequence[MemberRule]


class CoreChecks:
    """Enters the steps of the joints' planes. A row without a core has NaN throughout."""

    def __init__(self, ledger: Ledger, context: ResistanceContext, cores: Sequence[JointCore | None]) -> None:
        self._ledger = ledger
        self._context = context
        self._cores = cores
        self._has_core = np.array([core is not None for core in cores], bool)
        self._is_interior = np.array([core is not None and core.is_interior for core in cores], bool)
        any_concrete = next(iter(context.concretes.values()))
        self._concrete = strengths_by_row(ledger, [core.concrete if core else any_concrete for core in cores])
        self._hc = self._of_column(say("Depth of the column below"), "h_c", lambda core: core.below.hc, "m")
        text = say("Least normalised axial force in the column above")
        self._least_nu = self._of_column(text, "ν_d,min", lambda core: core.above.least_nu, "")

    def _of_column(self, text: Message, symbol: str, read: Callable[[JointCore], float], unit: str) -> Expr:
        return self._ledger.given(text, symbol, self._values(read), unit, COLUMN_TABLE)

    def _of_beams(self, text: Message, symbol: str, read: Callable[[JointCore], float], unit: str) -> Expr:
        return self._ledger.given(text, symbol, self._values(read), unit, BEAM_TABLE)

    def _values(self, read: Callable[[JointCore], float]) -> list[float]:
        return [read(core) if core else np.nan for core in self._cores]

    def bond(self) -> tuple[Expr, list[MemberRule]]:
        """Return the largest diameter of the beams' bars, and the rules on the joint's detailing."""
        ductility = self._context.ductility
        text = say("Ratio of the governing beam's bottom bars")
        compression = self._of_beams(text, "ρ′", lambda core: _worse_beam(core).compression_ratio, "")
        text = say("Most by which the top bars' ratio may exceed it")
        margin = self._of_beams(text, "Δρ", lambda core: _worse_beam(core).margin, "")
        most = self._ledger.step(
            say("Largest ratio of the top bars."), "ρ_max", compression + margin, "", "5.4.3.1.2(4)"
        )
        exterior = clauses.exterior_bar_limit(
            self._hc, self._concrete.fctm, self._least_nu, self._context.steel.fyd, ductility
        )
        formula = choose(
            self._is_interior, clauses.interior_bar_limit(exterior, compression, most, ductility), exterior
        )
        limit = self._ledger.step(say("Largest diameter of the beams' bars."), "φ_max", formula, "m", _BOND)

        bar = self._of_beams(say("Thickest bar of the beams"), "φ", _thickest_bar, "m")
        count = self._of_column(say("Bars on a side of the column"), "n_c", lambda core: core.below.bars_on_side, "")
        diameter = MemberRule(say("Diameter of the beams' bars"), _BOND, bar, limit, "mm", np.isfinite(bar.value))
        between_corners = MemberRule(
            text=say("Bars on a side"),
            clause="5.4.3.3(3)",
            value=count,
            limit=LEAST_BARS_ON_SIDE,
            unit="",
            applies=np.isfinite(count.value),
            is_minimum=True,
            counts_only_if_broken=True,
        )
        return limit, [diameter, between_corners]

    def shear(self) -> CoreShear:
        """Return the checks of the core's strut and of its hoops."""
        ledger = self._ledger
        fyd = self._context.steel.fyd
        text = say("Top bars of the beam that hogs; at an exterior joint, the larger face")
        As1 = self._of_beams(text, "A_s1", lambda core: core.yielding_bars[0], "m²")
        As2 = self._of_beams(say("Bottom bars of the beam that sags"), "A_s2", lambda core: core.yielding_bars[1], "m²")
        Vc = self._of_column(say("Least shear in the column above"), "V_c", lambda core: core.above.shear, "kN")
        formula = clauses.joint_shear(choose(self._is_interior, As1 + As2, As1), fyd, Vc)
        V = ledger.step(say("Horizontal shear in the joint's core."), "V_jhd", formula, "kN", "5.5.2.3")

        bc = self._of_column(say("Width of the column below"), "b_c", lambda core: core.below.bc, "m")
        bw = self._of_beams(
            say("Width of the narrower beam"), "b_w", lambda core: min(beam.bw for beam in core.beams), "m"
        )
        text = say("Distance between the column's outer bars")
        hjc = self._of_column(text, "h_jc", lambda core: core.below.between_bars, "m")
        text = say("Largest normalised axial force in the column above")
        nu = self._of_column(text, "ν_d,max", lambda core: core.above.largest_nu, "")
        bj = ledger.step(
            say("Effective width of the joint."), "b_j", clauses.effective_width(bc, bw, self._hc), "m", _SHEAR
        )
        text = say("Strength reduction factor for concrete that is cracked in shear.")
        eta = ledger.step(text, "η_j", strength_reduction(self._concrete.fck), "", _SHEAR)
        interior = clauses.diagonal_resistance(eta, self._concrete.fcd, nu, bj, hjc)
        formula = choose(self._is_interior, interior, clauses.EXTERIOR_SHARE * interior)
        VRd_max = ledger.step(say("Resistance of the joint's diagonal strut."), "V_Rd,max", formula, "kN", _SHEAR)

        text = say("Distance between the deeper beam's top and bottom bars")
        hjw = self._of_beams(text, "h_jw", lambda core: max(beam.between_bars for beam in core.beams), "m")
        required = self._required_hoops(V / (bj * hjc), bj * hjw, As1, As2)
        hoops, rules = self._hoops(required, hjc, hjw)
        strut = MemberRule(say("Shear"), _SHEAR, V, VRd_max, "kN", self._has_core)
        return CoreShear(V_Ed=V, VRd_max=VRd_max, hoops=hoops, required_hoops=required, rules=[strut, *rules])

    def _required_hoops(self, stress: Expr, side_area: Expr, As1: Expr, As2: Expr) -> Expr:
        ledger = self._ledger
        concrete = self._concrete
        nu = self._least_nu
        v = ledger.step(say("Shear stress in the core."), "v_j", stress, "kN/m²", _SHEAR)
        formula = clauses.hoops_against_cracking(v, concrete.fctd, nu, concrete.fcd, side_area, self._context.steel.fyd)
        uncracked = ledger.step(say("Hoops that keep the core from cracking."), "A_sh,1", formula, "m²", _SHEAR)
        text = say("Least normalised axial force in the column below")
        nu_below = self._of_column(text, "ν_d,b", lambda core: core.below.least_nu, "")
        formula = choose(
            self._is_interior, clauses.hoops_after_cracking(As1 + As2, nu), clauses.hoops_after_cracking(As2, nu_below)
        )
        cracked = ledger.step(say("Hoops that keep a cracked core whole."), "A_sh,2", formula, "m²", _SHEAR)
        # Under enough tension from the column the core cracks whatever its hoops, and eq. 5.35 loses its meaning.
        can_stay_uncracked = (concrete.fctd + nu * concrete.fcd).value > 0
        formula = larger(choose(can_stay_uncracked, smaller(uncracked, cracked), cracked), 0)
        return ledger.step(say("Required hoops: either of the two is enough."), "A_sh,req", formula, "m²", _SHEAR)

    def _hoops(self, required: Expr, hjc: Expr, hjw: Expr) -> tuple[Expr, list[MemberRule]]:
        ledger = self._ledger
        legs = self._of_column(
            say("Legs of one of the column's hoops"), "A_sw", lambda core: core.below.hoop_legs, "m²"
        )
        s = self._of_column(say("Spacing of the hoops at the ends"), "s", lambda core: core.below.hoop_spacing, "m")
        text = say("Hoops in the joint: those of the column below run through it.")
        hoops = ledger.step(text, "A_sh", legs * (hjw / s), "m²", _SHEAR)
        text = say("The column's bars between the corners")
        bars = self._of_column(text, "A_sv", lambda core: core.below.intermediate_bars, "m²")
        formula = clauses.least_intermediate_bars(required, hjc, hjw)
        least = ledger.step(
            say("Least area of the column's bars between the corners."), "A_sv,min", formula, "m²", _SHEAR
        )
        has_hoops = np.isfinite(hoops.value)
        has_bars = np.array([core is not None and core.below.has_bars for core in self._cores], bool)
        return hoops, [
            MemberRule(say("Hoops"), _SHEAR, hoops, required, "mm²", has_hoops, is_minimum=True),
            MemberRule(say("Bars between the corners"), _SHEAR, bars, least, "mm²", has_bars, is_minimum=True),
        ]


def _worse_beam(core: JointCore) -> BeamAtCore:
    return max(core.beams, key=lambda beam: beam.compression_ratio / (beam.compression_ratio + beam.margin))


def _thickest_bar(core: JointCore) -> float:
    return max((beam.thickest_bar for beam in core.beams if np.isfinite(beam.thickest_bar)), default=np.nan)
