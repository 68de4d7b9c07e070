"""Everything that `quakecalc import` can say about an imported model.

Each topic has a key, which is written under `imported` in the project file, and a sentence, which the terminal and
the report print.
"""

from typing import NamedTuple

from quakecalc.working.message import Message, say


class Topic(NamedTuple):
    """One way in which an imported project differs from its model, and how serious the difference is."""

    text: Message
    doubt: bool = False  # the demand may be understated by any amount, so no check passes
    refused: bool = False  # the missing part adds stiffness or mass, so the import stops without --partial


def _blocks_checks(text: Message) -> Topic:
    return Topic(text, doubt=True)


def _stops_import(text: Message) -> Topic:
    return Topic(text, doubt=True, refused=True)


# The kinds of object that are counted as they are read.
READ = {
    "storeys": say("Storeys"),
    "frames": say("Columns, beams and braces"),
    "null_lines": say("Lines without a section"),
    "walls": say("Wall panels"),
    "slabs": say("Slabs and decks"),
    "null_areas": say("Areas without a section"),
    "openings": say("Openings"),
    "materials": say("Materials in use"),
    "sections": say("Sections in use"),
    "supports": say("Supports and springs"),
    "diaphragms": say("Diaphragms in use"),
    "patterns": say("Load patterns"),
    "loads": say("Gravity loads"),
    "spectra": say("Spectra in use"),
}

# What the project describes differently from the model.
APPROXIMATED = {
    "code_page": Topic(say("Names are read in a code page that was guessed")),
    "merged": Topic(say("Points that nearly meet are merged")),
    "split": Topic(say("Members are split at joints and crossings")),
    "moved_to_floor": Topic(say("Points just above or below a floor are moved onto it")),
    "added_storey": Topic(say("A floor between the storey levels becomes a storey")),
    "empty_storey": Topic(say("A level with nothing on it is no storey")),
    "loads_to_beams": Topic(say("Floors that do not bend put their weight and loads on beams, as uniform loads")),
    "uneven_loads": Topic(say("Uneven loads on a member become a uniform load and loads at its ends")),
    "loads_moved": Topic(say("Loads that lie on no member go to the nearest one")),
    "added_mass": Topic(say("Added masses are loads that count in the mass alone")),
    "mass_modifier": Topic(say("Where mass and weight differ, the weight follows the mass")),
    "vertical_mass": Topic(say("Mass acts horizontally only")),
    "p_delta": Topic(say("P-delta takes the seismic gravity loads, scaled to the total of the model's own")),
    "force_release": Topic(say("A released axial or shear force becomes a very small stiffness")),
    "section_formula": Topic(say("Section properties are computed from the outline, the torsion constant roughly")),
    "ribbed": Topic(say("Ribbed slabs become solid ones of the same stiffness and weight")),
    "shell_axes": Topic(say("Modifiers of a shell with turned axes are averaged")),
    "slab_overlap": Topic(say("Where slabs overlap, only the thicker one bends")),
    "wall_pieces": Topic(say("Panels above each other in a storey take the properties of the largest")),
    "tie": Topic(say("A diaphragm whose joints no slab covers is the outline round them")),
    "held_floor": Topic(say("A support that holds a rigid floor is a very stiff spring")),
    "held_base": Topic(say("A floor at the base that is held sideways holds all its nodes")),
    "spread_springs": Topic(say("Springs along lines and over areas are gathered at the nodes")),
    "one_spectrum": Topic(say("The directions have different spectra; the analysis takes the greater")),
    "spectrum_extended": Topic(say("The spectrum keeps its last value beyond its last period")),
    "framework": _blocks_checks(say("Sloping or irregular shells, and slabs between floors, become bars")),
    "offsets": _blocks_checks(say("Members' offsets from their joints are not rigid arms")),
    "curved": _blocks_checks(say("Curved members and edges are straight")),
    "panel_zones": _blocks_checks(say("Joints with a panel zone do not deform")),
    "diaphragms": _blocks_checks(say("Diaphragms hold other joints than in the model")),
    "wall_foot": _blocks_checks(say("Walls are held along their foot, where the model has springs or no support")),
    "base_slab": _blocks_checks(
        say("A slab at the base is not meshed; one that bends holds the rotations of its nodes")
    ),
    "support_moved": _blocks_checks(say("Supports that lie on no member go to the nearest node")),
    "mass_moved": _blocks_checks(say("Masses could not be kept at their place")),
    "plane": _blocks_checks(say("Only the nodes of members are held in the plane of the analysis")),
}

# What the model has and the project does not.
LEFT_OUT = {
    "links": _stops_import(say("Links, isolators and dampers")),
    "unknown_section": _stops_import(say("Members and shells whose section is not known")),
    "unknown_stiffness": _stops_import(say("Springs, masses or releases of a kind that is not known")),
    "lumped_floors": _stops_import(say("The mass source's moving of floors above the top storey down to that storey")),
    "floating": _blocks_checks(say("Members that nothing joins to the structure")),
    "lost_slabs": _blocks_checks(say("Slabs that the designer's analysis lost, with their mass, as its log shows")),
    "other_loads": Topic(say("Wind, temperature and other loads that are not weights")),
    "upward_loads": Topic(say("Loads that act upwards")),
    "on_ground": Topic(say("Supports that touch no part of the structure")),
    "no_size": Topic(say("Members and shells without length or area")),
    "nonlinear": Topic(say("Hinges, tendons and force limits, which a linear analysis does not use")),
    "cases": Topic(say("Load cases and combinations other than the modes and spectra")),
    "spectrum": Topic(say("Spectra whose values are neither in the model nor beside it")),
    "design_data": Topic(say("Lines of design settings, reinforcement, grids and views")),
    "not_understood": _blocks_checks(say("Keywords that are not understood")),
    "results": Topic(say("Results beside the model that cannot be read, or whose units are not certain")),
}

# Likely mistakes in the model itself, about which a checker should ask its designer.
REVIEW = {
    "self_weight_twice": say("Self-weight counts more than once in the mass."),
    "mass_missing": say("Loads are missing from the mass source, or count less than 3.2.4 asks."),
    "cannot_mesh": say("Slabs with more than four corners are to be meshed n by m, which ETABS does by dropping them."),
    "uncracked": say("Concrete is uncracked, where 4.3.1(7) takes half its stiffness."),
    "outside_diaphragm": say("Joints of a floor lie outside any diaphragm."),
    "scale_factor": say("A spectrum is scaled by a factor other than g."),
    "no_eccentricity": say("The spectrum cases have no accidental eccentricity, 4.3.2."),
    "no_action": say("The model has no Eurocode 8 action that could be read."),
    "foreign_log": say("The log may not belong to this model: its name, version, date, counts or P-delta differ."),
}
