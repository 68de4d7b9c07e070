"""Sections that are bent from one sheet, and hollow sections with rounded corners. Sizes are in m.

h and b are the overall depth and width, t is the thickness, and `radius` is the inner radius of the bends. `lip` is the
overall length of a flange's stiffener, or 0. The properties are those of the gross section.
"""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from quakecalc.importing.sections import shapes
from quakecalc.importing.sections.shapes import ImportedShape

SheetPoint = tuple[float, float]  # y and z on the centre line of the sheet
_POINTS_PER_BEND = 17


def lipped_channel(h: float, b: float, t: float, radius: float, lip: float) -> ImportedShape:
    """Return a C section with its web along the depth."""
    upper_half = _upper_flange(h, b, t, lip)
    lower_half = [(y, -z) for y, z in reversed(upper_half)]
    return _bent_sheet(upper_half + lower_half, t, radius, webs=1, note=shapes.size_note("cold-formed C", h, b, t))


def lipped_zed(h: float, b: float, t: float, radius: float, lip: float) -> ImportedShape:
    """Return a Z section with square lips. Its second moments are about the axes along its web and flanges."""
    upper_half = _upper_flange(h, b, t, lip)
    lower_half = [(-y, -z) for y, z in reversed(upper_half)]
    return _bent_sheet(upper_half + lower_half, t, radius, webs=1, note=shapes.size_note("cold-formed Z", h, b, t))


def hat(h: float, b: float, t: float, radius: float, lip: float) -> ImportedShape:
    """Return a hat section: a flange of width b on two webs, whose lips point outwards."""
    web = (b - t) / 2
    right_half = [(web, -t / 2), (web, h - t)]
    if lip > t:
        right_half = [(web + lip - t / 2, 0.0), (web, 0.0), (web, h - t)]
    left_half = [(-y, z) for y, z in reversed(right_half)]
    return _bent_sheet(right_half + left_half, t, radius, webs=2, note=shapes.size_note("cold-formed hat", h, b, t))


def hot_finished_box(h: float, b: float, t: float) -> ImportedShape:
    """Return a rectangular hollow section with the corner radii that EN 10210-2 gives for calculation."""
    return _rounded_box(h, b, t, outer_radius=1.5 * t, inner_radius=t)


def cold_formed_box(h: float, b: float, t: float) -> ImportedShape:
    """Return a rectangular hollow section with the corner radii that EN 10219-2 gives for calculation."""
    if t <= 0.006:
        outer_radius = 2 * t
    elif t <= 0.010:
        outer_radius = 2.5 * t
    else:
        outer_radius = 3 * t
    shape = _rounded_box(h, b, t, outer_radius, inner_radius=outer_radius - t)
    return shape._replace(project_keys=(*shapes.box(h, b, t, t).project_keys, ("r", outer_radius)))


def _upper_flange(h: float, b: float, t: float, lip: float) -> list[SheetPoint]:
    """Return the corners of the centre line from the free edge to the web, whose middle is the origin."""
    top = (h - t) / 2
    if lip > t:
        return [(b - t, h / 2 - lip), (b - t, top), (0.0, top)]
    return [(b - t / 2, top), (0.0, top)]


def _rounded_box(h: float, b: float, t: float, outer_radius: float, inner_radius: float) -> ImportedShape:
    if 2 * max(outer_radius, inner_radius + t) >= min(h, b):
        raise ValueError("its corners do not fit within it")
    outer = shapely.box(0, 0, b, h).buffer(-outer_radius).buffer(outer_radius)
    hole = shapely.box(t, t, b - t, h - t).buffer(-inner_radius).buffer(inner_radius)
    shape = shapes.with_outline(shapes.box(h, b, t, t), outer.difference(hole))

    # Bredt's formula along the centre line of the wall, plus the wall's own share, as in both standards.
    mean_radius = (outer_radius + inner_radius) / 2
    perimeter = 2 * (h + b - 2 * t) - 2 * mean_radius * (4 - math.pi)
    enclosed_area = (h - t) * (b - t) - mean_radius**2 * (4 - math.pi)
    J = 4 * enclosed_area**2 * t / perimeter + perimeter * t**3 / 3
    return shape._replace(properties=shape.properties._replace(J=J))


def _bent_sheet(corners: Sequence[SheetPoint], t: float, radius: float, webs: int, note: str) -> ImportedShape:
    """Return the open section whose centre line turns by a right angle at each of the inner `corners`."""
    centre_line = shapely.LineString(_with_bends(corners, radius + t / 2))
    shape = shapes.from_outline(centre_line.buffer(t / 2, cap_style="flat"))
    A = shape.properties.A
    web_area = min(webs * shape.h * t, A)
    properties = shape.properties._replace(J=A * t**2 / 3, Avy=5 / 6 * (A - web_area), Avz=web_area)
    return shape._replace(properties=properties, note=note)


def _with_bends(corners: Sequence[SheetPoint], radius: float) -> list[SheetPoint]:
    """Return the points of a line whose right-angled corners are replaced by quarter circles."""
    line = np.array(corners)
    sides = np.diff(line, axis=0)
    lengths = np.linalg.norm(sides, axis=1)
    bends_per_side = np.full(len(sides), 2)
    bends_per_side[[0, -1]] = 1
    radius = min(radius, float(np.min(lengths / bends_per_side)))  # a lip may be too short for the whole bend
    directions = sides / lengths[:, None]

    angles = np.linspace(0, math.pi / 2, _POINTS_PER_BEND)[:, None]
    points = [corners[0]]
    for corner, before, after in zip(line[1:-1], directions[:-1], directions[1:], strict=True):
        centre = corner + radius * (after - before)
        bend = centre + radius * (np.sin(angles) * before - np.cos(angles) * after)
        points += [(y, z) for y, z in bend.tolist()]
    return [*points, corners[-1]]
