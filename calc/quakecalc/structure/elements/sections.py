"""Cross-section properties as formulas of their dimensions.

Dimensions are in m: b along the member's local y, and h along its local z. A shape's function returns the area A and
the shear areas Avy and Avz in m², and the second moments Iy and Iz and the torsion constant J in m⁴.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from quakecalc.working.expr import PI, Expr, num

# Given a key, a symbol, a formula and a unit, returns the operand to go on with: long formulas are printed in parts.
NameIntermediate = Callable[[str, str, Expr, str], Expr]

ARM_FACTOR = 1e4  # stiff enough to change results by about 0.01 %, soft enough to keep K well conditioned
LINK_STIFFNESS = 1e9  # kN/m and kNm/rad: over 100 times EA/L of a 0.8 m square concrete column in a 3 m storey
CONCRETE_MODULUS_RANGE = (19e6, 50e6)  # kN/m2: a material given by E is concrete between these; less is halved already
CRACKED_STIFFNESS_FACTOR = 0.5  # EN 1998-1 4.3.1(7)
CONCRETE_UNIT_WEIGHT = 25.0  # kN/m3, EN 1991-1-1 Table A.1


@dataclass(frozen=True)
class ElasticMaterial:
    """The elastic constants and the weight of a material."""

    E: Expr  # kN/m²
    G: Expr | None  # kN/m²; only where a member twists or deforms in shear
    unit_weight: float | None  # kN/m³
    concrete: bool = False
    poisson: float = 0.2


@dataclass(frozen=True)
class SectionProperties:
    """The section properties of a member, after all factors. A property that was not given is absent."""

    material: ElasticMaterial
    values: Mapping[str, Expr]  # A, Avy and Avz in m²; Iy, Iz and J in m⁴
    b: float = 0.0  # m, the outer size along local y; 0 if unknown
    h: float = 0.0  # m, likewise along local z
    reduced: bool = False  # in bending, as for cracking
    weight: float | None = None  # kN/m, of the gross area, with its modifier
    thin_walled: bool = False
    unfactored: Mapping[str, float] = field(default_factory=dict)  # the gross values, where `values` have factors

    def value(self, name: str) -> float:
        """Return a property with its factors, or 0 if it was not given."""
        return self.values[name].value if name in self.values else 0.0

    def gross(self, name: str) -> float:
        """Return a property of the gross section, with no factor for cracking and no modifier."""
        return self.unfactored.get(name, self.value(name))

    @property
    def size(self) -> tuple[float, float]:
        """The sizes b and h in m; without dimensions, those of the rectangle with the same radii of gyration."""
        area = self.gross("A")
        if self.h or not area:
            return self.b, self.h
        b = math.sqrt(12 * self.gross("Iz") / area)
        h = math.sqrt(12 * self.gross("Iy") / area)
        if h and not b:  # a plane frame's section need not give Iz
            b = area / h
        return b, h

    @property
    def solid(self) -> bool:
        """Whether the section fills most of the rectangle b × h, unlike a steel shape."""
        return not self.thin_walled and self.gross("A") >= 0.7 * math.prod(self.size) > 0

    @property
    def estimated_shear_rigidity(self) -> float:
        """An estimate of G Av in kN, for a section that gives no shear area."""
        G = self.material.E.value / 2.4  # for ν = 0.2
        if self.material.G:
            G = self.material.G.value
        shear_area_ratio = 5 / 6 if self.solid else 0.4
        return G * self.gross("A") * shear_area_ratio


def rectangle(b: Expr, h: Expr) -> dict[str, Expr]:
    """Return the properties of a solid rectangle."""
    return {
        "A": b * h,
        "Iy": b * h**3 / 12,
        "Iz": h * b**3 / 12,
        "J": _torsion_constant(b, h),
        "Avy": 5 * b * h / 6,
        "Avz": 5 * b * h / 6,
    }


def _torsion_constant(b: Expr, h: Expr) -> Expr:
    """Return J of a solid rectangle, whose longer side is a and whose shorter side is c."""
    a, c = sorted((b, h), key=lambda side: -side.value)
    return a * c**3 * (num(1) / 3 - 0.21 * (c / a) * (1 - c**4 / (12 * a**4)))


def circle(d: Expr) -> dict[str, Expr]:
    """Return the properties of a solid circle of diameter d."""
    area = PI * d**2 / 4
    inertia = PI * d**4 / 64
    return {"A": area, "Iy": inertia, "Iz": inertia, "J": PI * d**4 / 32, "Avy": 0.9 * area, "Avz": 0.9 * area}


def tee(named: NameIntermediate, b: Expr, h: Expr, bf: Expr, hf: Expr) -> dict[str, Expr]:
    """Return the properties of a T of overall depth h, with a web b wide and a flange bf wide and hf thick.

    Flange and web are two rectangles. The web carries the vertical shear, and the flange the horizontal.
    """
    hw = named("hw", "h_w", h - hf, "m")
    area = bf * hf + b * hw
    centroid_depth = (bf * hf**2 / 2 + b * hw * (hf + hw / 2)) / area
    zc = named("zc", "z_c", centroid_depth, "m")
    return {
        "A": area,
        "Iy": bf * hf**3 / 12 + bf * hf * (zc - hf / 2) ** 2 + b * hw**3 / 12 + b * hw * (hf + hw / 2 - zc) ** 2,
        "Iz": hf * bf**3 / 12 + hw * b**3 / 12,
        "J": _torsion_constant(bf, hf) + _torsion_constant(b, hw),
        "Avy": 5 * bf * hf / 6,
        "Avz": b * h,
    }


def rigidities(section: SectionProperties, pin_ended: bool) -> tuple[float, ...]:
    """Return EA, GAvy and GAvz in kN, then GJ, EIy and EIz in kNm². A pin-ended bar has only EA."""
    E = section.material.E.value
    G = section.material.G.value if section.material.G else 0.0
    EA = E * section.value("A")
    if pin_ended:
        return EA, 0.0, 0.0, 0.0, 0.0, 0.0
    return (
        EA,
        G * section.value("Avy"),
        G * section.value("Avz"),
        G * section.value("J"),
        E * section.value("Iy"),
        E * section.value("Iz"),
    )


def link_properties(length: float) -> SectionProperties:
    """Return the section of a link of this length in m, which has `LINK_STIFFNESS` in every direction.

    The section grows with the length, and has shear deformation, so even a link of 1 mm leaves K well conditioned.
    """
    modulus = num(LINK_STIFFNESS)
    values = dict.fromkeys(("A", "Avy", "Avz", "J", "Iy", "Iz"), num(length))
    return SectionProperties(material=ElasticMaterial(E=modulus, G=modulus, unit_weight=None), values=values)


def arm_properties(wall: SectionProperties, storey_height: float) -> SectionProperties:
    """Return the section of a wide column's arms. They twist as a strip of the wall does, so they crack with it."""
    stiff = {name: num(ARM_FACTOR * wall.value(name)) for name in ("A", "Iy", "Iz")}
    # In torsion an arm is only as stiff as its strip of wall, or joined walls could not warp.
    return SectionProperties(material=wall.material, values={**stiff, "J": num(storey_height * wall.b**3 / 3)})
