"""Properties of steel sections from their dimensions: h along local z, b along local y.

Dimensions are in m: tw is the web's thickness, tf the flange's, and t that of every wall. Each function returns the
area A and the shear areas Avy and Avz in m², and the second moments Iy and Iz and the torsion constant J in m⁴.

J is St Venant's constant, without warping. The shear areas are for shear deformation, not for resistance: that of an
I or a channel is its web between the middles of the flanges.

Each formula is kept short enough to print by `named(key, symbol, formula, unit)`, which records an intermediate value
and returns the operand to go on with. A key means the same in every shape.
"""

from quakecalc.structure.elements.sections import NameIntermediate
from quakecalc.working.expr import PI, Expr, atan, cos, larger, num, sin, smaller, sqrt

# A fillet is the corner of a square of side r that a quarter circle leaves.
_FILLET_ARM = 0.2234  # × r: from its straight sides to its centroid
_FILLET_INERTIA = 0.00755  # × r⁴: its second moment about that centroid


def i_shape(named: NameIntermediate, h: Expr, b: Expr, tw: Expr, tf: Expr, r: Expr | None = None) -> dict[str, Expr]:
    """Return the properties of a doubly symmetric I: rolled, with the root radius r, or welded."""
    hw = named("hw", "h_w", h - 2 * tf, "m")
    A = 2 * b * tf + hw * tw
    Iy = (b * h**3 - (b - tw) * hw**3) / 12
    Iz = (2 * tf * b**3 + hw * tw**3) / 12
    J = (2 * (b - 0.63 * tf) * tf**3 + hw * tw**3) / 3
    if r is not None:
        Ar = named("Ar", "A_r", _fillet_area(r), "m²")
        A += 4 * Ar
        Iy += 4 * _fillet_inertia(Ar, r, hw / 2 - _FILLET_ARM * r)
        Iz += 4 * _fillet_inertia(Ar, r, tw / 2 + _FILLET_ARM * r)
        # Each junction of web and flange adds α D⁴, where D is the largest circle that fits in it.
        D = named("D", "D", ((tf + r) ** 2 + tw * (r + tw / 4)) / (2 * r + tf), "m")
        ratio = tw / tf if tw.value <= tf.value else tf / tw
        alpha = named("alpha", "α", ratio * (0.145 + 0.1 * r / tf), "")
        J += 2 * alpha * D**4
    return {"A": A, "Iy": Iy, "Iz": Iz, "J": J, "Avy": 5 * b * tf / 3, "Avz": (h - tf) * tw}


def channel(
    named: NameIntermediate, h: Expr, b: Expr, tw: Expr, tf: Expr, r: Expr, toe: Expr, slope: Expr, gauge: Expr
) -> dict[str, Expr]:
    """Return the properties of a channel with the root radius r.

    Its flanges taper by `slope`, are tf thick at `gauge` from the tip, and end in the radius `toe`.
    """
    # The outstand of one flange is a trapezium, t1 thick at the tip and t2 at the web.
    bf = named("bf", "b_f", b - tw, "m")
    t1 = named("t1", "t_1", tf - slope * gauge, "m")
    t2 = named("t2", "t_2", t1 + slope * bf, "m")
    Af = named("Af", "A_f", bf * (t1 + t2) / 2, "m²")
    yf = named("yf", "y_f", tw + bf * (2 * t1 + t2) / (3 * (t1 + t2)), "m")
    zf = named("zf", "z_f", h / 2 - (t1**2 + t1 * t2 + t2**2) / (3 * (t1 + t2)), "m")
    If = named("If", "I_f", bf**3 * (t1**2 + 4 * t1 * t2 + t2**2) / (36 * (t1 + t2)), "m⁴")
    # One root fillet (r) and one rounded toe (t): their areas and centroids.
    phi = named("phi", "φ", PI / 4 - atan(slope) / 2, "rad")
    Ar = named("Ar", "A_r", (sin(phi) / cos(phi) - phi) * r**2, "m²")
    At = named("At", "A_t", Ar * (toe / r) ** 2, "m²")
    yr = named("yr", "y_r", tw + _FILLET_ARM * r, "m")
    yt = named("yt", "y_t", b - _FILLET_ARM * toe, "m")
    zr = named("zr", "z_r", h / 2 - t2 - _FILLET_ARM * r, "m")
    zt = named("zt", "z_t", h / 2 - t1 + _FILLET_ARM * toe, "m")
    # The whole section, with y from the back of the web and z from mid-depth.
    A = h * tw + 2 * (Af + Ar - At)
    yc = named("yc", "y_c", (h * tw**2 / 2 + 2 * (Af * yf + Ar * yr - At * yt)) / A, "m")
    web_Iz = h * tw * (tw**2 / 12 + (yc - tw / 2) ** 2)
    # El Darwish and Johnston (1965), for flanges of the mean thickness.
    D = named("D", "D", 2 * (3 * r + tw + tf - sqrt(2 * (2 * r + tw) * (2 * r + tf))), "m")
    junction_factor = 0.2621 * tw / tf + 0.1231 * r / tf - 0.0752 * tw * r / tf**2 - 0.0945 * (tw / tf) ** 2 - 0.0908
    alpha = named("alpha", "α", junction_factor, "")
    return {
        "A": A,
        "Iy": tw * h**3 / 12 + 2 * (Af * (tf**2 / 12 + zf**2) + Ar * zr**2 - At * zt**2),
        "Iz": web_Iz + 2 * (If + Af * (yf - yc) ** 2 + Ar * (yr - yc) ** 2 - At * (yt - yc) ** 2),
        "J": (2 * (b - 0.63 * tf) * tf**3 + (h - 2 * tf) * tw**3) / 3 + 2 * alpha * D**4,
        "Avy": 5 * b * tf / 3,
        "Avz": (h - tf) * tw,
    }


def box(named: NameIntermediate, h: Expr, b: Expr, t: Expr, r: Expr | None = None) -> dict[str, Expr]:
    """Return the properties of a rectangular hollow section: welded, or with corners of outer radius r."""
    # The inner sizes (i), and those between the middles of the walls (m).
    hi = named("hi", "h_i", h - 2 * t, "m")
    bi = named("bi", "b_i", b - 2 * t, "m")
    hm = named("hm", "h_m", h - t, "m")
    bm = named("bm", "b_m", b - t, "m")
    A = b * h - bi * hi
    Iy = (b * h**3 - bi * hi**3) / 12
    Iz = (h * b**3 - hi * bi**3) / 12
    perimeter = 2 * (hm + bm)
    enclosed = hm * bm
    if r is not None:
        ri = named("ri", "r_i", larger(r - t, 0), "m")
        Ao = named("Ao", "A_o", _fillet_area(r), "m²")
        Ai = named("Ai", "A_i", _fillet_area(ri), "m²")
        A -= 4 * (Ao - Ai)
        Iy -= 4 * (_fillet_inertia(Ao, r, h / 2 - _FILLET_ARM * r) - _fillet_inertia(Ai, ri, hi / 2 - _FILLET_ARM * ri))
        Iz -= 4 * (_fillet_inertia(Ao, r, b / 2 - _FILLET_ARM * r) - _fillet_inertia(Ai, ri, bi / 2 - _FILLET_ARM * ri))
        perimeter -= (4 - PI) * (r + ri)
        enclosed -= _fillet_area(r + ri)
    pm = named("pm", "p_m", perimeter, "m")
    Am = named("Am", "A_m", enclosed, "m²")
    J = 4 * Am**2 * t / pm + pm * t**3 / 3  # EN 10219-2
    return {"A": A, "Iy": Iy, "Iz": Iz, "J": J, "Avy": _box_shear(bm, hm, t), "Avz": _box_shear(hm, bm, t)}


def tube(named: NameIntermediate, d: Expr, t: Expr) -> dict[str, Expr]:
    """Return the properties of a circular hollow section of outer diameter d."""
    di = named("di", "d_i", d - 2 * t, "m")
    inertia = PI * (d**4 - di**4) / 64
    shear_area = PI * (d**2 - di**2) / 8
    return {
        "A": PI * (d**2 - di**2) / 4,
        "Iy": inertia,
        "Iz": inertia,
        "J": PI * (d**4 - di**4) / 32,
        "Avy": shear_area,
        "Avz": shear_area,
    }


def angle(named: NameIntermediate, h: Expr, b: Expr, t: Expr, r: Expr | None = None) -> dict[str, Expr]:
    """Return the properties of an angle whose legs run from the heel: h along +z, and b along +y.

    A rolled angle has the root radius r, and toes of half that radius.
    Iy and Iz are about axes parallel to the legs. These are not principal: Iyz = ∫ y z dA is returned too.
    """
    bf = named("bf", "b_f", b - t, "m")
    # The area, and its first (S) and second (I) moments about axes through the heel.
    A = (h + bf) * t
    Sy = t * (h**2 + bf * t) / 2
    Sz = t * (h * t + bf * (b + t)) / 2
    Iy = t * (h**3 + bf * t**2) / 3
    Iz = t * (b**3 + (h - t) * t**2) / 3
    Iyz = t**2 * (h**2 + b**2 - t**2) / 4
    J = (h + bf) * t**3 / 3 - 0.315 * t**4  # El Darwish and Johnston (1965), with the corner's share below
    junction_factor = num(0.0768)
    junction_diameter = 2 * (2 - sqrt(2)) * t
    if r is not None:
        rt = named("rt", "r_t", smaller(r / 2, t), "m")
        Ar = named("Ar", "A_r", _fillet_area(r), "m²")
        At = named("At", "A_t", _fillet_area(rt), "m²")
        er = named("er", "e_r", t + _FILLET_ARM * r, "m")
        et = named("et", "e_t", t - _FILLET_ARM * rt, "m")
        yt = named("yt", "y_t", b - _FILLET_ARM * rt, "m")
        zt = named("zt", "z_t", h - _FILLET_ARM * rt, "m")
        A = A + Ar - 2 * At
        Sy = Sy + Ar * er - At * (et + zt)
        Sz = Sz + Ar * er - At * (et + yt)
        Iy = Iy + Ar * er**2 - At * (et**2 + zt**2)
        Iz = Iz + Ar * er**2 - At * (et**2 + yt**2)
        Iyz = Iyz + Ar * er**2 - At * et * (yt + zt)
        junction_factor = junction_factor + 0.0479 * r / t
        junction_diameter = 2 * (3 * r + 2 * t - sqrt(2) * (2 * r + t))
    yc = named("yc", "y_c", Sz / A, "m")
    zc = named("zc", "z_c", Sy / A, "m")
    D = named("D", "D", junction_diameter, "m")
    J += junction_factor * D**4
    return {
        "A": A,
        "Iy": Iy - A * zc**2,
        "Iz": Iz - A * yc**2,
        "Iyz": Iyz - A * yc * zc,
        "J": J,
        "Avy": 5 * b * t / 6,
        "Avz": 5 * h * t / 6,
    }


def principal_angle(named: NameIntermediate, h: Expr, b: Expr, t: Expr, r: Expr | None = None) -> dict[str, Expr]:
    """Return the properties of an angle about its principal axes.

    The major axis is y, at θ from the leg b towards the leg h.
    """
    legs = angle(named, h, b, t, r)
    Ib = named("Ib", "I_b", legs["Iy"], "m⁴")
    Ih = named("Ih", "I_h", legs["Iz"], "m⁴")
    Ibh = named("Ibh", "I_bh", legs["Iyz"], "m⁴")
    radius = named("Id", "I_d", sqrt((Ib - Ih) ** 2 / 4 + Ibh**2), "m⁴")  # of Mohr's circle
    theta = named("theta", "θ", atan(((Ib - Ih) / 2 - radius) / Ibh), "rad")
    cos2 = cos(theta) ** 2
    sin2 = sin(theta) ** 2
    # Each leg takes the part of a shear force that lies along it.
    return {
        "A": legs["A"],
        "Iy": (Ib + Ih) / 2 + radius,
        "Iz": (Ib + Ih) / 2 - radius,
        "J": legs["J"],
        "Avy": 5 * t / (6 * (cos2 / b + sin2 / h)),
        "Avz": 5 * t / (6 * (sin2 / b + cos2 / h)),
    }


def _fillet_area(r: Expr) -> Expr:
    """Return the area of a fillet of radius r."""
    return (1 - PI / 4) * r**2


def _fillet_inertia(area: Expr, r: Expr, arm: Expr) -> Expr:
    """Return the second moment of a fillet about an axis at `arm` from its centroid."""
    return _FILLET_INERTIA * r**4 + area * arm**2


def _box_shear(along: Expr, across: Expr, t: Expr) -> Expr:
    """Return the shear area of a box with these sides along and across the force.

    It follows from the energy of the shear flow in thin walls: Cowper's (1966) coefficient with ν = 0.
    """
    m = across / along
    return 10 * along * t * (1 + 3 * m) ** 2 / (6 + 30 * m + 45 * m**2 + 15 * m**3)
