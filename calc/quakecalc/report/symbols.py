"""The list of symbols: those of this glossary that a report uses."""

import re

from quakecalc.report.contents import Contents
from quakecalc.working.blocks import Array
from quakecalc.working.expr import operands
from quakecalc.working.message import Message, say

GLOSSARY = {
    "A": say("area; coefficient of the recurrence"),
    "A_vz": say("shear area"),
    "a_g": say("design ground acceleration"),
    "a_gR": say("reference ground acceleration"),
    "a_max": say("peak ground acceleration"),
    "a_vg": say("vertical design acceleration"),
    "d": say("storey drift"),
    "d_g": say("design ground displacement"),
    "d_r": say("design storey drift"),
    "d_s": say("design displacement"),
    "E": say("modulus of elasticity"),
    "e_0x": say("distance between the centres of mass and stiffness"),
    "e_a": say("accidental eccentricity"),
    "F": say("floor force"),
    "F_b": say("base shear"),
    "f": say("frequency; flexibility; scale factor"),
    "G": say("shear modulus"),
    "g": say("acceleration of gravity"),
    "H": say("height of the building"),
    "h": say("storey height; depth of a section"),
    "I_A": say("Arias intensity"),
    "I_p": say("polar inertia of a floor"),
    "I_y": say("second moment of area"),
    "J": say("torsion constant"),
    "K": say("stiffness matrix"),
    "k": say("stiffness"),
    "L": say("length"),
    "l_s": say("radius of gyration of a floor's mass"),
    "M": say("moment; mass matrix"),
    "m": say("mass"),
    "m_eff": say("effective modal mass"),
    "P": say("modal load factor"),
    "P_tot": say("weight at and above a storey"),
    "q": say("behaviour factor"),
    "r_x": say("torsional radius"),
    "S": say("soil factor"),
    "S_a": say("spectral acceleration"),
    "S_d": say("design spectrum"),
    "S_e": say("elastic spectrum"),
    "T": say("period; transformation matrix"),
    "T_C": say("corner period of the spectrum"),
    "U": say("utilisation"),
    "u": say("displacement"),
    "V": say("shear force"),
    "z": say("height above the base"),
    "β": say("lower bound factor; frequency ratio"),
    "Γ": say("participation factor"),
    "γ_I": say("importance factor"),
    "Δt": say("time step"),
    "ζ": say("damping ratio"),
    "η": say("damping correction; modal coordinate, whose rates are primed"),
    "θ": say("sensitivity to second-order effects"),
    "λ": say("eigenvalue; correction factor"),
    "μ": say("share of the mass"),
    "ν": say("reduction for damage limitation; Poisson's ratio"),
    "ρ": say("correlation of two modes"),
    "Σ_rest": say("the smaller terms of a long sum, added up"),
    "φ": say("mass-normalised mode shape"),
    "ψ_E": say("combination coefficient"),
    "ω": say("circular frequency"),
}


def used_symbols(contents: Contents) -> dict[str, Message]:
    symbols = [array.symbol for array in contents.every(Array)]
    for step in contents.steps.values():
        symbols += [step.symbol, *(leaf.symbol for leaf in operands(step.expr))]
    stems = {re.sub(r"(_([xy],)?(\{.\}|\d)|[,( ]).*", "", symbol) for symbol in symbols}
    return {symbol: meaning for symbol, meaning in GLOSSARY.items() if symbol in stems}
