"""Sections that were drawn in ETABS's Section Designer (SDSECTION), from solid shapes of one material."""

import re
from collections import defaultdict

import shapely
from shapely import affinity

from quakecalc.importing.account import Account
from quakecalc.importing.etabs.text import EtabsEntry, EtabsFile
from quakecalc.importing.sections import shapes
from quakecalc.importing.sections.shapes import ImportedShape

_SIDES_PER_QUARTER_CIRCLE = 64


def drawn_shape(file: EtabsFile, section: EtabsEntry, account: Account) -> ImportedShape | None:
    """Return the shape of a drawn frame section, in m, without its reinforcement.

    Return None if it has a part in another material, or a part of a kind that is not known.
    """
    lines_by_part: dict[str, list[EtabsEntry]] = defaultdict(list)
    axis_angle = 90.0  # degrees from the drawing's X to the local axis 2, along which the depth lies
    for line in file.entry_per_line("SDSECTION", name_count=1):
        if line.names != section.names:
            continue
        if line.text("SHAPE"):
            lines_by_part[line.text("SHAPE")].append(line)
        else:
            axis_angle = line.number("ANGLE", default=axis_angle)

    solids = []
    for part, *further_lines in lines_by_part.values():
        kind = part.upper("SHAPETYPE")
        if "REBAR" in kind or kind.startswith("REF"):  # reinforcement, or a reference line
            continue
        corners = [(line.number("X"), line.number("Y")) for line in further_lines if line.text("POLYCORNER")]
        solid = _outline_of_part(part, corners)
        if solid is None or part.upper("MATERIAL") not in ("", section.upper("MATERIAL")):
            return None
        solids.append(affinity.scale(solid, file.length_unit, file.length_unit, origin=(0, 0)))

    outline = shapely.union_all(solids)
    if not outline.area:
        return None
    # The file does not always say whether an L or a T is mirrored. That matters only beside another part.
    kinds = [_kind(lines[0]) for lines in lines_by_part.values()]
    if len(solids) > 1 and {"L", "T", "TEE"} & set(kinds):
        return None
    account.approximate("section_formula", section.origin)
    return shapes.from_outline(affinity.rotate(outline, 90 - axis_angle))


def _kind(part: EtabsEntry) -> str:
    """Return a part's type without its material, such as "L" for "Conc L"."""
    return re.sub(r"^(CONC|CONCRETE|STEEL|SOLID) ", "", part.upper("SHAPETYPE"))


def _outline_of_part(part: EtabsEntry, corners: list[tuple[float, float]]) -> shapely.Geometry | None:
    """Return the outline of a part in the model's unit of length, or None if its kind is not known."""
    if _kind(part) == "POLYGON" and len(corners) > 2:
        return shapely.make_valid(shapely.Polygon(corners))
    centred = _centred_outline(part)
    if centred is None:
        return None
    turned = affinity.rotate(centred, part.number("ROTN", "ROT"), origin=(0, 0))
    return affinity.translate(turned, part.number("XC"), part.number("YC"))


def _centred_outline(part: EtabsEntry) -> shapely.Geometry | None:
    """Return the outline of a standard shape, with the middle of its depth and width at the origin."""
    kind = _kind(part)
    if kind.endswith(("CIRCLE", "PIPE")):
        radius = part.positive_number("D", "DIAMETER") / 2
        disc = shapely.Point(0, 0).buffer(radius, _SIDES_PER_QUARTER_CIRCLE)
        if kind.endswith("CIRCLE"):
            return disc
        return disc.difference(disc.buffer(-part.positive_number("T", "TW")))
    is_rectangle = re.search("RECTANG(LE|ULAR)$", kind)
    if not is_rectangle and kind not in ("L", "T", "TEE", "CROSS", "BOX", "TUBE"):
        return None

    top = part.positive_number("D") / 2
    side = part.positive_number("B") / 2
    whole = shapely.box(-side, -top, side, top)
    if is_rectangle:
        return whole
    tw = part.positive_number("TW")
    tf = part.positive_number("TF")
    if kind in ("BOX", "TUBE"):
        return whole.difference(shapely.box(tw - side, tf - top, side - tw, top - tf))
    web_left = -side if kind == "L" else -tw / 2
    flange_top = tf / 2 if kind == "CROSS" else top
    web = shapely.box(web_left, -top, web_left + tw, top)
    return web.union(shapely.box(-side, flange_top - tf, side, flange_top))
