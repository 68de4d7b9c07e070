"""The blocks of a project file that describe materials and cross-sections."""

from typing import Annotated

from pydantic import Field

from quakecalc.project.schema.measures import NUMBER
from quakecalc.project.schema.quantities import (
    Area,
    Dimension,
    Factor,
    Frozen,
    MaterialName,
    Modulus,
    SecondMoment,
    TorsionConstant,
    UnitWeight,
)

_CRACKED = "Halves the flexural and shear stiffness, 4.3.1(7). Not together with stiffness_factor."


class Material(Frozen):
    """Exactly one of E and class."""

    E: Modulus | None = Field(default=None, description="Modulus of elasticity.")
    concrete_class: str | None = Field(
        default=None, alias="class", description="Concrete class, which gives Ecm by EN 1992-1-1 Table 3.1."
    )
    poisson: Annotated[float, NUMBER.but(least=0, most=0.5)] = Field(default=0.2, description="Poisson's ratio.")
    G: Modulus | None = Field(default=None, description="Shear modulus. Absent: from E and poisson.")
    unit_weight: UnitWeight | None = Field(
        default=None, description="Needed with self_weight, unless class is given (then 25)."
    )


# EN 1992-1-1 Table 3.1, Ecm in GPa.
CONCRETE_MODULI = {
    "C12/15": 27, "C16/20": 29, "C20/25": 30, "C25/30": 31, "C30/37": 33, "C35/45": 34, "C40/50": 35,
    "C45/55": 36, "C50/60": 37, "C55/67": 38, "C60/75": 39, "C70/85": 41, "C80/95": 42, "C90/105": 44,
}  # fmt: skip


class Section(Frozen):
    """Rectangle (b, h), T (web b, overall h, flange bf, hf), circle (d), or general (no dimensions).

    A, Iy, Iz, J or Av beside dimensions replace the computed value.
    """

    material: MaterialName = Field(description="What it is made of.")
    b: Dimension | None = Field(default=None, description="Width along local y; of the web in a T.")
    h: Dimension | None = Field(default=None, description="Overall depth along local z.")
    bf: Dimension | None = Field(default=None, description="Flange width of a T.")
    hf: Dimension | None = Field(default=None, description="Flange thickness of a T.")
    d: Dimension | None = Field(default=None, description="Diameter of a circle.")
    A: Area | None = Field(default=None, description="Area.")
    Iy: SecondMoment | None = Field(
        default=None, description="Resists a beam's vertical bending and a column's sway in x."
    )
    Iz: SecondMoment | None = Field(default=None, description="Resists bending about local z.")
    J: TorsionConstant | None = Field(default=None, description="Torsion constant.")
    Av: Area | None = Field(default=None, description="Shear area, which brings in shear deformation.")
    shear: bool = Field(default=False, description="Includes shear deformation. Needs dimensions or Av.")
    stiffness_factor: Factor = Field(default=1.0, description="Scales Iy, Iz and Av.")
    cracked: bool = Field(default=False, description=_CRACKED)
