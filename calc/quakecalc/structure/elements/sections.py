"""Cross-section properties as formulas of their dimensions."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from quakecalc.working.expr import PI, Expr, num

# Given a key, a symbol, a formula and a unit, returns the operand to go on with: long formulas are printed in parts.
Named = Callable[[str, str, Expr, str], Expr]

ARM_FACTOR = 1e4  # stiff enough to change results by about 0.01 %, soft enough to keep K well conditioned
LINK_STIFFNESS = 1e9  # kN/m and kNm/rad: over 100 times EA/L of a 0.8 m square concrete column in a 3 m storey
CONCRETE_RANGE = (19e6, 50e6)  # kN/m2: a material given by E is concrete between these; less is halved already
CRACKED = 0.5  # EN 1998-1 4.3.1(7)
CONCRETE_WEIGHT = 25.0  # kN/m3, EN 1991-1-1 Table A.1


@dataclass(frozen=True)
class Moduli:
    E: Expr
    G: Expr | None  # only where a member twists or deforms in shear
    unit_weight: float | None
    concrete: bool = False
    poisson: float = 0.2


@dataclass(frozen=True)
class Properties:
    """What a member's stiffness needs, after all factors. A property that was not given is absent."""

    material: Moduli
    values: Mapping[str, Expr]  # of A, Iy, Iz, J, Avy, Avz
    b: float = 0.0  # outer sizes along local y and z, where known
    h: float = 0.0
    reduced: bool = False  # in bending, as for cracking
    weight: float | None = None  # kN/m, of the gross area, with its modifier
    thin_walled: bool = False
    unfactored: Mapping[str, float] = field(default_factory=dict)  # where `values` may have factors in them

    def value(self, name: str) -> float:
        return self.values[name].value if name in self.values else 0.0

    def gross(self, name: str) -> float:
        return self.unfactored.get(name, self.value(name))

    @property
    def size(self) -> tuple[float, float]:
        """b and h; without dimensions, those of the rectangle that has the same radii of gyration."""
        if self.h or not self.gross("A"):
            return self.b, self.h
        b, h = (math.sqrt(12 * self.gross(name) / self.gross("A")) for name in ("Iz", "Iy"))
        return b or (self.gross("A") / h if h else 0.0), h

    @property
    def solid(self) -> bool:
        """Whether it fills most of its size, unlike a steel shape."""
        return not self.thin_walled and self.gross("A") >= 0.7 * math.prod(self.size) > 0

    @property
    def likely_shear_rigidity(self) -> float:
        """G Av of a section for which none is given."""
        G = self.material.G.value if self.material.G else self.material.E.value / 2.4
        return G * self.gross("A") * (5 / 6 if self.solid else 0.4)


def rectangle(b: Expr, h: Expr) -> dict[str, Expr]:
    return {"A": b * h, "Iy": b * h**3 / 12, "Iz": h * b**3 / 12, "J": _torsion_constant(b, h),
            "Avy": 5 * b * h / 6, "Avz": 5 * b * h / 6}  # fmt: skip


def _torsion_constant(b: Expr, h: Expr) -> Expr:
    a, c = (b, h) if b.value >= h.value else (h, b)
    return a * c**3 * (num(1) / 3 - 0.21 * (c / a) * (1 - c**4 / (12 * a**4)))


def circle(d: Expr) -> dict[str, Expr]:
    area, inertia = PI * d**2 / 4, PI * d**4 / 64
    return {"A": area, "Iy": inertia, "Iz": inertia, "J": PI * d**4 / 32, "Avy": 0.9 * area, "Avz": 0.9 * area}


def tee(named: Named, b: Expr, h: Expr, bf: Expr, hf: Expr) -> dict[str, Expr]:
    """Flange and web as two rectangles. The web carries the vertical shear, the flange the horizontal."""
    hw = named("hw", "h_w", h - hf, "m")
    area = bf * hf + b * hw
    depth = (bf * hf**2 / 2 + b * hw * (hf + hw / 2)) / area
    zc = named("zc", "z_c", depth, "m")
    return {
        "A": area,
        "Iy": bf * hf**3 / 12 + bf * hf * (zc - hf / 2) ** 2 + b * hw**3 / 12 + b * hw * (hf + hw / 2 - zc) ** 2,
        "Iz": hf * bf**3 / 12 + hw * b**3 / 12,
        "J": _torsion_constant(bf, hf) + _torsion_constant(b, hw),
        "Avy": 5 * bf * hf / 6,
        "Avz": b * h,
    }


def rigidities(section: Properties, pin_ended: bool) -> tuple[float, ...]:
    E, G = section.material.E.value, section.material.G.value if section.material.G else 0.0
    flexural = (G * section.value("Avy"), G * section.value("Avz"), G * section.value("J"),
                E * section.value("Iy"), E * section.value("Iz"))  # fmt: skip
    return (E * section.value("A"), *((0.0,) * 5 if pin_ended else flexural))


def link_properties(length: float) -> Properties:
    """Return the section of a link of this length in m, which has `LINK_STIFFNESS` in every direction.

    The section grows with the length, and has shear deformation, so even a link of 1 mm leaves K well conditioned.
    """
    modulus = num(LINK_STIFFNESS)
    values = dict.fromkeys(("A", "Avy", "Avz", "J", "Iy", "Iz"), num(length))
    return Properties(material=Moduli(E=modulus, G=modulus, unit_weight=None), values=values)


def arm_properties(wall: Properties, storey_height: float) -> Properties:
    """Return the section of a wide column's arms. They twist as a strip of the wall does, so they crack with it."""
    stiff = {name: num(ARM_FACTOR * wall.value(name)) for name in ("A", "Iy", "Iz")}
    # In torsion an arm is only as stiff as its strip of wall, or joined walls could not warp.
    return Properties(wall.material, {**stiff, "J": num(storey_height * wall.b**3 / 3)})
