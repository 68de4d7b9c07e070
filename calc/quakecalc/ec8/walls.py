"""Ductile walls and coupling beams: 5.4.3.4, 5.5.3.4 and 5.5.3.5. In kN, m and kN/m²; compression is positive."""

from quakecalc.working.expr import Expr, atan, branch, larger, sin, smaller, sqrt

FLANGE_SHARE = 0.25  # of the wall's height above: how far a flange counts from the web's face. 5.4.3.4.1(4)
LEVER_ARM = 0.8  # z / lw, 5.5.3.4.2(1)
CRITICAL_STRUT_FACTOR = 0.4  # on VRd,max in the critical region in DCH. 5.5.3.4.2(1)
LOW_SHEAR_RATIO = 2.0  # αs below which eq. 5.38 applies
FRICTION = 0.6  # μf of a smooth construction joint. 5.5.3.4.4(2)
MOST_WITHOUT_INCLINED_BARS = 0.5  # of a squat wall's base shear. 5.5.3.4.4(3)
LEAST_BOUNDARY_RATIO = 0.005  # 5.4.3.4.2(8)
AXIAL_LOAD_WITHOUT_CONFINEMENT = 0.15  # the νd up to which DCM needs none. 5.4.3.4.2(12)
UNCONFINED_STRAIN = 0.0035  # εcu2, at which the cover spalls
LEAST_WEB_RATIO = 0.002  # in DCH, both ways. 5.5.3.4.5(13)
THINNEST_WEB_BAR = 0.008  # in DCH. 5.5.3.4.5(15)
SLENDER_COUPLING_BEAM = 3.0  # l / h from which it is an ordinary beam. 5.5.3.5(2)
BASEMENT_OVERSTRENGTH = {"DCM": 1.1, "DCH": 1.2}  # γRd, 5.8.1(5)


def basement_shear(gamma: Expr, MRd: Expr, height: Expr) -> Expr:
    """Return the shear of a wall with its overstrength at the basement's roof and no moment at its foot. 5.8.1(5)."""
    return gamma * MRd / height


def shear_ratio(M: Expr, V: Expr, lw: Expr) -> Expr:
    """Return αs. 5.5.3.4.3(1)."""
    return M / (V * lw)


def short_web_resistance(concrete: Expr, Ash_s: Expr, fyd: Expr, alpha_s: Expr, lw: Expr) -> Expr:
    """Return the shear resistance where αs < 2, from VRd,c and the horizontal bars' area per length ρh bw. Eq. 5.38."""
    return concrete + 0.75 * Ash_s * fyd * alpha_s * lw


def dowel_stress(fcd: Expr, fyd: Expr) -> Expr:
    """Return the dowel resistance Vdd for each m² of the web's vertical bars. Eq. 5.41."""
    return smaller(1.3 * sqrt(fcd * fyd), 0.25 * fyd)


def friction_resistance(clamping: Expr, xi: Expr, M: Expr, z: Expr, crushing: Expr) -> Expr:
    """Return Vfd, from the `clamping` force Σ Asj fyd + NEd, and η fcd lw bw as `crushing`. Eq. 5.43."""
    return larger(smaller(FRICTION * (clamping * xi + M / z), 0.5 * crushing * xi), 0)


def least_joint_ratio(N: Expr, area: Expr, fctd: Expr, fyd: Expr) -> Expr:
    """Return the least ratio of the bars across a construction joint in DCH. Eq. 5.47."""
    return larger((1.3 * fctd - N / area) / (fyd + 1.5 * sqrt(fctd * fyd)), 0.0025)


def widest_web_spacing(bar: Expr) -> Expr:
    """Return the largest spacing of a web's bars in DCH. 5.5.3.4.5(15)."""
    return smaller(0.25, 25 * bar)


def neutral_axis_depth(load: Expr, lw: Expr, bc: Expr, b0: Expr) -> Expr:
    """Return xu after the cover has spalled, from νd + ωv as `load`. Eq. 5.21."""
    return load * lw * bc / b0


def confined_strain(confinement: Expr) -> Expr:
    """Return εcu2,c from α ωwd. 5.4.3.4.2(6)."""
    return UNCONFINED_STRAIN + 0.1 * confinement


def shortest_boundary(lw: Expr, bw: Expr) -> Expr:
    """Return the least length of a boundary element. 5.4.3.4.2(6)."""
    return larger(0.15 * lw, 1.5 * bw)


def confined_length(xu: Expr, strain: Expr, lw: Expr, bw: Expr) -> Expr:
    """Return the length that must be confined: as far as the strain exceeds εcu2. 5.4.3.4.2(6)."""
    return larger(xu * (1 - UNCONFINED_STRAIN / strain), 0.15 * lw, 1.5 * bw)


def thinnest_boundary(lc: Expr, lw: Expr, bw: Expr, hs: Expr) -> Expr:
    """Return the least thickness of a boundary element that is confined over the length lc. 5.4.3.4.2(10)."""
    return branch(lc, [larger(2 * bw, 0.2 * lw) * (1 + 1e-9)], [larger(0.2, hs / 15), larger(0.2, hs / 10)])


def flange_confines(thickness: float, width: float, hs: float) -> bool:
    """Return whether a flange is large enough for the web's end in it to need no confinement. 5.4.3.4.2(7)."""
    return min(15 * thickness, 5 * width) >= hs * (1 - 1e-9)


def uncracked_coupling_shear(fctd: Expr, bw: Expr, d: Expr) -> Expr:
    """Return the shear up to which a short coupling beam needs no diagonal bars. Eq. 5.48."""
    return fctd * bw * d


def diagonal_angle(h: Expr, cover: Expr, hoop: Expr, bw: Expr, length: Expr) -> Expr:
    """Return α in rad of diagonal cages that are bw / 2 a side, and run from corner to corner within the hoops."""
    return atan((h - 2 * (cover + hoop) - bw / 2) / length)


def diagonal_resistance(area: Expr, fyd: Expr, alpha: Expr) -> Expr:
    """Return the shear that diagonal bars resist, from their `area` in each direction. Eq. 5.49."""
    return 2 * area * fyd * sin(alpha)
