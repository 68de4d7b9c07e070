"""Properties of steel sections from their dimensions: h along local z, b along local y.

J is St Venant's constant, without warping. The shear areas are for shear deformation, not for resistance: that of an
I or a channel is its web between the middles of the flanges.

Each formula is kept short enough to print by `named(key, symbol, formula, unit)`, which records an intermediate value
and returns the operand to go on with. A key means the same in every shape.
"""

from quakecalc.structure.elements.sections import Named
from quakecalc.working.expr import PI, Expr, atan, cos, larger, num, sin, smaller, sqrt

# A fillet is the corner of a square of side r that a quarter circle leaves.
_ARM = 0.2234  # × r: from its straight sides to its centroid
_OWN = 0.00755  # × r⁴: its second moment about that centroid


def i_shape(named: Named, h: Expr, b: Expr, tw: Expr, tf: Expr, r: Expr | None = None) -> dict[str, Expr]:
    """A doubly symmetric I: rolled, with the root radius r, or welded."""
    hw = named("hw", "h_w", h - 2 * tf, "m")
    A = 2 * b * tf + hw * tw
    Iy = (b * h**3 - (b - tw) * hw**3) / 12
    Iz = (2 * tf * b**3 + hw * tw**3) / 12
    J = (2 * (b - 0.63 * tf) * tf**3 + hw * tw**3) / 3
    if r is not None:
        Ar = named("Ar", "A_r", _fillet(r), "m²")
        A += 4 * Ar
        Iy += 4 * _fillet_inertia(Ar, r, hw / 2 - _ARM * r)
        Iz += 4 * _fillet_inertia(Ar, r, tw / 2 + _ARM * r)
        # Each junction of web and flange adds α D⁴, where D is the largest circle that fits in it.
        D = named("D", "D", ((tf + r) ** 2 + tw * (r + tw / 4)) / (2 * r + tf), "m")
        ratio = tw / tf if tw.value <= tf.value else tf / tw
        J += 2 * named("alpha", "α", ratio * (0.145 + 0.1 * r / tf), "") * D**4
    return {"A": A, "Iy": Iy, "Iz": Iz, "J": J, "Avy": 5 * b * tf / 3, "Avz": (h - tf) * tw}


def channel(
    named: Named, h: Expr, b: Expr, tw: Expr, tf: Expr, r: Expr, toe: Expr, slope: Expr, gauge: Expr
) -> dict[str, Expr]:
    """A channel whose flanges taper by `slope`, are tf thick at `gauge` from the tip, and end in the radius `toe`."""
    bf = named("bf", "b_f", b - tw, "m")
    t1 = named("t1", "t_1", tf - slope * gauge, "m")
    t2 = named("t2", "t_2", t1 + slope * bf, "m")
    Af = named("Af", "A_f", bf * (t1 + t2) / 2, "m²")
    yf = named("yf", "y_f", tw + bf * (2 * t1 + t2) / (3 * (t1 + t2)), "m")
    zf = named("zf", "z_f", h / 2 - (t1**2 + t1 * t2 + t2**2) / (3 * (t1 + t2)), "m")
    If = named("If", "I_f", bf**3 * (t1**2 + 4 * t1 * t2 + t2**2) / (36 * (t1 + t2)), "m⁴")
    phi = named("phi", "φ", PI / 4 - atan(slope) / 2, "rad")
    Ar = named("Ar", "A_r", (sin(phi) / cos(phi) - phi) * r**2, "m²")
    At = named("At", "A_t", Ar * (toe / r) ** 2, "m²")
    yr, yt = named("yr", "y_r", tw + _ARM * r, "m"), named("yt", "y_t", b - _ARM * toe, "m")
    zr, zt = named("zr", "z_r", h / 2 - t2 - _ARM * r, "m"), named("zt", "z_t", h / 2 - t1 + _ARM * toe, "m")
    A = h * tw + 2 * (Af + Ar - At)
    yc = named("yc", "y_c", (h * tw**2 / 2 + 2 * (Af * yf + Ar * yr - At * yt)) / A, "m")
    web = h * tw * (tw**2 / 12 + (yc - tw / 2) ** 2)
    # El Darwish and Johnston (1965), for flanges of the mean thickness.
    D = named("D", "D", 2 * (3 * r + tw + tf - sqrt(2 * (2 * r + tw) * (2 * r + tf))), "m")
    weight = 0.2621 * tw / tf + 0.1231 * r / tf - 0.0752 * tw * r / tf**2 - 0.0945 * (tw / tf) ** 2 - 0.0908
    alpha = named("alpha", "α", weight, "")
    return {
        "A": A,
        "Iy": tw * h**3 / 12 + 2 * (Af * (tf**2 / 12 + zf**2) + Ar * zr**2 - At * zt**2),
        "Iz": web + 2 * (If + Af * (yf - yc) ** 2 + Ar * (yr - yc) ** 2 - At * (yt - yc) ** 2),
        "J": (2 * (b - 0.63 * tf) * tf**3 + (h - 2 * tf) * tw**3) / 3 + 2 * alpha * D**4,
        "Avy": 5 * b * tf / 3,
        "Avz": (h - tf) * tw,
    }


def box(named: Named, h: Expr, b: Expr, t: Expr, r: Expr | None = None) -> dict[str, Expr]:
    """A rectangular hollow section: welded, or with corners of outer radius r and the wall's own thickness."""
    hi, bi = named("hi", "h_i", h - 2 * t, "m"), named("bi", "b_i", b - 2 * t, "m")
    hm, bm = named("hm", "h_m", h - t, "m"), named("bm", "b_m", b - t, "m")
    A, Iy, Iz = b * h - bi * hi, (b * h**3 - bi * hi**3) / 12, (h * b**3 - hi * bi**3) / 12
    perimeter, enclosed = 2 * (hm + bm), hm * bm
    if r is not None:
        ri = named("ri", "r_i", larger(r - t, 0), "m")
        Ao, Ai = named("Ao", "A_o", _fillet(r), "m²"), named("Ai", "A_i", _fillet(ri), "m²")
        A -= 4 * (Ao - Ai)
        Iy -= 4 * (_fillet_inertia(Ao, r, h / 2 - _ARM * r) - _fillet_inertia(Ai, ri, hi / 2 - _ARM * ri))
        Iz -= 4 * (_fillet_inertia(Ao, r, b / 2 - _ARM * r) - _fillet_inertia(Ai, ri, bi / 2 - _ARM * ri))
        perimeter -= (4 - PI) * (r + ri)
        enclosed -= _fillet(r + ri)
    pm, Am = named("pm", "p_m", perimeter, "m"), named("Am", "A_m", enclosed, "m²")
    J = 4 * Am**2 * t / pm + pm * t**3 / 3  # EN 10219-2
    return {"A": A, "Iy": Iy, "Iz": Iz, "J": J, "Avy": _box_shear(bm, hm, t), "Avz": _box_shear(hm, bm, t)}


def tube(named: Named, d: Expr, t: Expr) -> dict[str, Expr]:
    di = named("di", "d_i", d - 2 * t, "m")
    inertia, shear = PI * (d**4 - di**4) / 64, PI * (d**2 - di**2) / 8
    return {"A": PI * (d**2 - di**2) / 4, "Iy": inertia, "Iz": inertia, "J": PI * (d**4 - di**4) / 32,
            "Avy": shear, "Avz": shear}  # fmt: skip


def angle(named: Named, h: Expr, b: Expr, t: Expr, r: Expr | None = None) -> dict[str, Expr]:
    """Legs h along +z and b along +y from the heel; rolled ones have the root radius r and toes of half that.

    Iy and Iz are about axes parallel to the legs. These are not principal: Iyz = ∫ y z dA is returned too.
    """
    bf = named("bf", "b_f", b - t, "m")
    A, about_y, about_z = (h + bf) * t, t * (h**2 + bf * t) / 2, t * (h * t + bf * (b + t)) / 2
    Iy, Iz = t * (h**3 + bf * t**2) / 3, t * (b**3 + (h - t) * t**2) / 3  # about the heel
    Iyz = t**2 * (h**2 + b**2 - t**2) / 4
    J = (h + bf) * t**3 / 3 - 0.315 * t**4  # El Darwish and Johnston (1965), with the corner's share below
    weight, circle = num(0.0768), 2 * (2 - sqrt(2)) * t
    if r is not None:
        rt = named("rt", "r_t", smaller(r / 2, t), "m")
        Ar, At = named("Ar", "A_r", _fillet(r), "m²"), named("At", "A_t", _fillet(rt), "m²")
        er, et = named("er", "e_r", t + _ARM * r, "m"), named("et", "e_t", t - _ARM * rt, "m")
        yt, zt = named("yt", "y_t", b - _ARM * rt, "m"), named("zt", "z_t", h - _ARM * rt, "m")
        A = A + Ar - 2 * At
        about_y, about_z = about_y + Ar * er - At * (et + zt), about_z + Ar * er - At * (et + yt)
        Iy, Iz = Iy + Ar * er**2 - At * (et**2 + zt**2), Iz + Ar * er**2 - At * (et**2 + yt**2)
        Iyz = Iyz + Ar * er**2 - At * et * (yt + zt)
        weight, circle = weight + 0.0479 * r / t, 2 * (3 * r + 2 * t - sqrt(2) * (2 * r + t))
    yc, zc = named("yc", "y_c", about_z / A, "m"), named("zc", "z_c", about_y / A, "m")
    J += weight * named("D", "D", circle, "m") ** 4
    return {"A": A, "Iy": Iy - A * zc**2, "Iz": Iz - A * yc**2, "Iyz": Iyz - A * yc * zc, "J": J,
            "Avy": 5 * b * t / 6, "Avz": 5 * h * t / 6}  # fmt: skip


def principal_angle(named: Named, h: Expr, b: Expr, t: Expr, r: Expr | None = None) -> dict[str, Expr]:
    """An angle about its principal axes. y is the major one, at θ from the leg b towards the leg h."""
    legs = angle(named, h, b, t, r)
    Ib, Ih = named("Ib", "I_b", legs["Iy"], "m⁴"), named("Ih", "I_h", legs["Iz"], "m⁴")
    Ibh = named("Ibh", "I_bh", legs["Iyz"], "m⁴")
    radius = named("Id", "I_d", sqrt((Ib - Ih) ** 2 / 4 + Ibh**2), "m⁴")
    theta = named("theta", "θ", atan(((Ib - Ih) / 2 - radius) / Ibh), "rad")
    c, s = cos(theta) ** 2, sin(theta) ** 2
    # Each leg takes the part of a shear force that lies along it.
    return {"A": legs["A"], "Iy": (Ib + Ih) / 2 + radius, "Iz": (Ib + Ih) / 2 - radius, "J": legs["J"],
            "Avy": 5 * t / (6 * (c / b + s / h)), "Avz": 5 * t / (6 * (s / b + c / h))}  # fmt: skip


def _fillet(r: Expr) -> Expr:
    return (1 - PI / 4) * r**2


def _fillet_inertia(area: Expr, r: Expr, arm: Expr) -> Expr:
    return _OWN * r**4 + area * arm**2


def _box_shear(along: Expr, across: Expr, t: Expr) -> Expr:
    """From the energy of the shear flow in thin walls: Cowper's (1966) coefficient with ν = 0."""
    m = across / along
    return 10 * along * t * (1 + 3 * m) ** 2 / (6 + 30 * m + 45 * m**2 + 15 * m**3)
