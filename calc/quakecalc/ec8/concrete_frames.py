"""Capacity design and detailing of concrete beams and columns: 4.4.2.3, 5.4 and 5.5. In kN, m and kN/m²."""

from quakecalc.working.expr import Expr, larger, smaller

BEAM_OVERSTRENGTH = {"DCM": 1.0, "DCH": 1.2}  # γRd of eq. 5.8
COLUMN_OVERSTRENGTH = {"DCM": 1.1, "DCH": 1.3}  # γRd of eq. 5.9
STRONG_COLUMN = 1.3  # eq. 4.29
MOST_AXIAL_IN_BEAM = 0.1  # νd above which a member is a column, 5.1.2
MOST_AXIAL_IN_TWO_STOREYS = 0.3  # νd up to which the lower of two storeys is exempt from eq. 4.29
BEAM_CRITICAL_DEPTHS = {"DCM": 1.0, "DCH": 1.5}  # lcr / hw
CARRIED_COLUMN_DEPTHS = 2.0  # the critical length on each side of a column that a beam carries, over hw
THINNEST_RUNNING_BAR = 0.014  # of the two bars along each face of a beam in DCH, 5.5.3.1.3(5)
FULL_REVERSAL = -0.5  # ζ below which a beam's shear counts as reversing, 5.5.3.1.2(3)
LEAST_COLUMN_RATIO = 0.01  # 5.4.3.2.2(1)
LEAST_BARS_ON_SIDE = 3  # 5.4.3.2.2(2)
SHORT_COLUMN = 3.0  # lcl / hc below which a whole column is critical, 5.4.3.2.2(5)
LOW_STOREY_FACTOR = 1.5  # on lcr in the lowest two storeys in DCH, 5.5.3.2.2(13)
PROTECTED_SHARE = 2 / 3  # of q0, in a DCH column that eq. 4.29 protects. 5.5.3.2.2(7)
STEEL_CLASSES = {"DCL": ("B", "C"), "DCM": ("B", "C"), "DCH": ("C",)}  # 5.3.2, 5.4.1.1 and 5.5.1.1

LEAST_INFILL_FACTOR = 1.1  # a smaller η is ignored, 4.3.6.3.2(3)
SHORTEST_FREE_LENGTH = 1.5  # over hc: a shorter column above an infill needs diagonal bars, 5.9(2)


def capacity_moment(gamma_Rd: float, resistance: Expr, others: Expr, own_kind: Expr) -> Expr:
    """Return the moment that a member's end can develop at a joint. Eqs 5.8 and 5.9.

    For a beam, `own_kind` is ΣMRb and `others` is ΣMRc. For a column they are the other way round.
    """
    return gamma_Rd * resistance * smaller(1, others / own_kind)


def least_tension_ratio(fctm: Expr, fyk: Expr) -> Expr:
    """Return ρmin of a beam. Eq. 5.12."""
    return 0.5 * fctm / fyk


def ratio_margin(fcd: Expr, mu: Expr, yield_strain: Expr, fyd: Expr) -> Expr:
    """Return ρmax − ρ′: by how much a beam's tension ratio may exceed its compression ratio. Eq. 5.11."""
    return 0.0018 * fcd / (mu * yield_strain * fyd)


def widest_critical_spacing(depth: Expr, hoop: Expr, bar: Expr, ductility: str) -> Expr:
    """Return the largest hoop spacing in a beam's critical region, from its thinnest `bar`. Eqs 5.13 and 5.29."""
    if ductility == "DCH":
        return smaller(depth / 4, 24 * hoop, 0.175, 6 * bar)
    return smaller(depth / 4, 24 * hoop, 0.225, 8 * bar)


def most_reversing_shear(zeta: Expr, fctd: Expr, bw: Expr, d: Expr) -> Expr:
    """Return the reversing shear above which a beam in DCH needs inclined bars. Eq. 5.27."""
    return (2 + zeta) * fctd * bw * d


def column_critical_length(larger_side: Expr, clear_length: Expr, ductility: str) -> Expr:
    """Return lcr of a column. Eqs 5.14 and 5.30."""
    if ductility == "DCH":
        return larger(1.5 * larger_side, clear_length / 6, 0.6)
    return larger(larger_side, clear_length / 6, 0.45)


def thinnest_hoop_in_dch(bar: Expr) -> Expr:
    """Return the least diameter of a column's hoops, where they are of the same steel as its bars. Eq. 5.31."""
    return 0.4 * bar


def infill_factor(lost_strength: Expr, storey_shear: Expr, q: Expr) -> Expr:
    """Return η on the seismic effects in a storey that has less infill than the one above. Eq. 4.26."""
    return smaller(1 + lost_strength / storey_shear, q)


def strut_contact_shear(panel_strength: Expr, gamma_Rd: float, resistance: Expr, contact_length: Expr) -> Expr:
    """Return a column's shear over the length on which an infill's strut bears. 5.9(4)."""
    return smaller(panel_strength, 2 * gamma_Rd * resistance / contact_length)
