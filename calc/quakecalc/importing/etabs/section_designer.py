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

    Return None if it has a part in another material, or a part that is not a rectangle, circle or polygon.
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
    account.approximate("section_formula", section.origin)
    return shapes.from_outline(affinity.rotate(outline, 90 - axis_angle))


def _outline_of_part(part: EtabsEntry, corners: list[tuple[float, float]]) -> shapely.Geometry | None:
    """Return the outline of a polygon, rectangle or circle, in the model's unit of length."""
    kind = part.upper("SHAPETYPE")
    x = part.number("XC")
    y = part.number("YC")
    if kind == "POLYGON" and len(corners) > 2:
        return shapely.make_valid(shapely.Polygon(corners))
    if re.fullmatch(r"(\w+ )?RECTANG(LE|ULAR)", kind):
        h = part.positive_number("D")
        b = part.positive_number("B")
        upright = shapely.box(x - b / 2, y - h / 2, x + b / 2, y + h / 2)
        return affinity.rotate(upright, part.number("ROTN", "ROT"))
    if re.fullmatch(r"(\w+ )?CIRCLE", kind):
        radius = part.positive_number("D", "DIAMETER") / 2
        return shapely.Point(x, y).buffer(radius, _SIDES_PER_QUARTER_CIRCLE)
    return None
