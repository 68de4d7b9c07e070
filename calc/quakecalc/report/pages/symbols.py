"""The list of symbols: those of this glossary that a report prints."""

import re
from collections.abc import Iterable

from quakecalc.report.contents import Contents, ReportChapter
from quakecalc.working.blocks import Array, Step, Table
from quakecalc.working.expr import operands
from quakecalc.working.message import Message, notation, say

GLOSSARY = {
    "A": say("area"),
    "a_θ": say("amplification for second-order effects"),
    "A_vz": say("shear area"),
    "a_g": say("design ground acceleration"),
    "a_gR": say("reference peak ground acceleration"),
    "a_max": say("peak ground acceleration"),
    "a_vg": say("vertical design acceleration"),
    "d": say("interstorey drift"),
    "d_g": say("design ground displacement"),
    "d_m*": say("displacement up to which the capacity curve is idealised"),
    "d_n": say("roof displacement"),
    "d_r": say("design interstorey drift"),
    "d_s": say("design displacement"),
    "d_t": say("target displacement"),
    "d_y*": say("yield displacement of the equivalent system"),
    "E": say("modulus of elasticity"),
    "E_s": say("effective modulus of elasticity of a shell"),
    "e_0x": say("distance between the centres of mass and stiffness"),
    "e_a": say("accidental eccentricity"),
    "F": say("floor force"),
    "F_b": say("base shear"),
    "F_y*": say("yield force of the equivalent system"),
    "f": say("frequency; flexibility; scale factor"),
    "f_cd": say("design strength of concrete"),
    "G": say("shear modulus"),
    "G_s": say("effective shear modulus of a shell"),
    "g": say("acceleration of gravity"),
    "g_k": say("permanent load"),
    "H": say("height of the building"),
    "h": say("storey height; depth of a section"),
    "h_cr": say("height of a wall's critical region"),
    "I_A": say("Arias intensity"),
    "I_D": say("polar moment of inertia of a diaphragm's mass"),
    "I_p": say("polar moment of inertia of a floor's mass"),
    "I_y": say("second moment of area"),
    "J": say("torsion constant"),
    "K": say("stiffness matrix"),
    "k": say("stiffness"),
    "k_s": say("stiffness factor for cracking"),
    "k_w": say("factor for the prevailing failure mode"),
    "L": say("length"),
    "l_s": say("radius of gyration of a floor's mass"),
    "l_w": say("length of a wall"),
    "M": say("moment; mass matrix"),
    "M_ov": say("overturning moment"),
    "M_t": say("torsional moment in a storey"),
    "m": say("mass"),
    "m_D": say("mass of a diaphragm"),
    "m_eff": say("effective modal mass"),
    "m_s": say("mass of a storey"),
    "m_sl": say("mass of a slab"),
    "N_E": say("axial force from the seismic action"),
    "N_G": say("axial force from gravity loads"),
    "P": say("modal load factor"),
    "P_tot": say("total gravity load at and above a storey"),
    "q": say("behaviour factor"),
    "q_k": say("imposed load"),
    "r": say("drift ratio"),
    "r_x": say("torsional radius"),
    "S": say("soil factor"),
    "S_a": say("spectral acceleration; seismic coefficient of an element"),
    "S_d": say("design spectrum"),
    "S_e": say("elastic spectrum"),
    "T": say("period; transformation matrix"),
    "T_C": say("corner period of the spectrum"),
    "T_est": say("period estimated for other structures"),
    "T_lim": say("longest period for the lateral force method"),
    "T_R": say("return period"),
    "T_Ray": say("period by Rayleigh's method"),
    "T_w": say("period estimated for a building with walls"),
    "U": say("utilisation"),
    "U_q": say("behaviour factor divided by its upper limit"),
    "U_s": say("setback divided by its limit"),
    "U_T": say("fundamental period divided by its limit"),
    "u": say("displacement"),
    "V": say("shear force"),
    "W_V": say("modal shears weighted by their correlation, for CQC"),
    "z": say("height above the base"),
    "β": say("lower bound factor; frequency ratio"),
    "Γ": say("participation factor; in a pushover, transformation factor"),
    "γ_I": say("importance factor"),
    "Δt": say("time step"),
    "δ": say("factor for accidental torsion in a plane model"),
    "ε": say("magnification factor for a wall's shear forces"),
    "ζ": say("damping ratio"),
    "η": say("damping correction; in a time history, modal coordinate"),
    "θ": say("interstorey drift sensitivity coefficient"),
    "θ_p": say("plastic rotation"),
    "λ": say("eigenvalue; correction factor"),
    "μ": say("effective modal mass as a fraction of the total mass"),
    "ν": say("reduction for damage limitation; Poisson's ratio"),
    "ν_d": say("normalised axial load"),
    "ρ": say("correlation coefficient of two modes"),
    "Σ_rest": say("total of the smaller terms of a long sum"),
    "φ": say("mass-normalised mode shape; without indices, occupancy factor"),
    "ψ_E": say("combination coefficient"),
    "Ω": say("ratio of resistance to design action effect"),
    "ω": say("circular frequency"),
}
# The chapter on the concrete members has the standard's own symbols, some of which mean other things elsewhere.
OF_MEMBERS = {
    "a_sw": say("area of the hoops per length"),
    "A_s": say("area of the bars"),
    "d": say("effective depth"),
    "f_cd": GLOSSARY["f_cd"],
    "f_ctd": say("design tensile strength of concrete"),
    "f_yd": say("design yield strength of the bars"),
    "l_cl": say("clear length"),
    "M_Rb": say("bending resistance of a beam"),
    "M_Rc": say("bending resistance of a column"),
    "U": GLOSSARY["U"],
    "V_cap": say("capacity shear"),
    "x": say("depth of the neutral axis"),
    "z": say("lever arm"),
    "ζ": say("ratio of the shears in the two senses of sway"),
    "λ_lim": say("limit of slenderness"),
    "μ_φ": say("curvature ductility factor"),
    "ν": say("strength reduction factor in shear"),
    "ν_d": GLOSSARY["ν_d"],
    "φ": say("diameter of a bar"),
    "ω": say("mechanical ratio of the bars"),
    "ω_wd": say("mechanical ratio of the hoops' volume"),
}
# What follows a symbol's letters: the index of a mode or storey, a second subscript or an argument.
_AFTER_THE_SYMBOL = re.compile(r"(_([xy],)?(\{.\}|\d)|[,( ]).*")


def used_symbols(contents: Contents) -> dict[str, Message]:
    """Return the meaning of each symbol of the glossary that a printed step, matrix or table uses."""
    in_general = _printed_symbols(chapter for chapter in contents.sections if chapter.name != "resistance")
    meanings = {symbol: meaning for symbol, meaning in GLOSSARY.items() if symbol in in_general}
    of_members = _printed_symbols(chapter for chapter in contents.sections if chapter.name == "resistance")
    if not of_members:
        return meanings
    for symbol, meaning in OF_MEMBERS.items():
        if symbol in of_members and meanings.setdefault(symbol, meaning) != meaning:
            meanings[symbol] = notation("{first}; {second}", first=meanings[symbol], second=meaning)
    return dict(sorted(meanings.items(), key=lambda item: item[0][0].casefold()))


def _printed_symbols(chapters: Iterable[ReportChapter]) -> set[str]:
    entries = [entry for chapter in chapters for entry in chapter.written]
    printed = {entry.block for entry in entries if entry.number and hasattr(entry.block, "id")}
    symbols = []
    for block in printed:
        if isinstance(block, Array):
            symbols.append(block.symbol)
        elif isinstance(block, Step):
            symbols.append(block.symbol)
            symbols += [leaf.symbol for leaf in operands(block.expr)]
        elif isinstance(block, Table):
            symbols += [column.head.text.strip("$") for column in block.columns if isinstance(column.head, Message)]
    return {_AFTER_THE_SYMBOL.sub("", symbol) for symbol in symbols}
