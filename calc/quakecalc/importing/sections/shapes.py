"""Cross-sections from their dimensions. The depth h lies along local z, the width b along local y."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely


class ShapeProperties(NamedTuple):
    A: float
    Iy: float
    Iz: float
    J: float
    Avy: float
    Avz: float


class ImportedShape(NamedTuple):
    h: float
    b: float
    properties: ShapeProperties
    keys: tuple[tuple[str, float | str], ...] = ()  # how a project says it, if not by its properties
    note: str = ""


def _solid_torsion(one: float, other: float) -> float:
    a, c = max(one, other), min(one, other)
    return a * c**3 * (1 / 3 - 0.21 * c / a * (1 - c**4 / (12 * a**4)))


def rectangle(h: float, b: float) -> ImportedShape:
    A = b * h
    properties = ShapeProperties(A, A * h**2 / 12, A * b**2 / 12, _solid_torsion(h, b), A * 5 / 6, A * 5 / 6)
    return ImportedShape(h, b, properties, (("b", b), ("h", h)))


def circle(d: float) -> ImportedShape:
    A = math.pi * d**2 / 4
    return ImportedShape(
        d, d, ShapeProperties(A, A * d**2 / 16, A * d**2 / 16, A * d**2 / 8, 0.9 * A, 0.9 * A), (("d", d),)
    )


def tube(d: float, t: float) -> ImportedShape:
    if 2 * t >= d:
        return circle(d)
    A, Iy, Iz, J, *_ = np.subtract(circle(d).properties, circle(d - 2 * t).properties).tolist()
    return ImportedShape(d, d, ShapeProperties(A, Iy, Iz, J, A / 2, A / 2), (("shape", "tube"), ("d", d), ("t", t)))


def box(h: float, b: float, tw: float, tf: float) -> ImportedShape:
    if 2 * tf >= h or 2 * tw >= b:
        return rectangle(h, b)
    A, Iy, Iz, *_ = np.subtract(rectangle(h, b).properties, rectangle(h - 2 * tf, b - 2 * tw).properties).tolist()
    J = 2 * ((h - tf) * (b - tw)) ** 2 / ((h - tf) / tw + (b - tw) / tf)
    keys = (("shape", "box"), ("h", h), ("b", b), ("t", tw)) if math.isclose(tw, tf) else ()
    return ImportedShape(h, b, ShapeProperties(A, Iy, Iz, J, 2 * b * tf, 2 * h * tw), keys, _noted("box", h, b, tw, tf))


def i_shape(h: float, b: float, tw: float, tf: float, b_low: float = 0.0, tf_low: float = 0.0) -> ImportedShape:
    b_low, tf_low = b_low or b, tf_low or tf
    plates = [(-b / 2, h - tf, b, tf), (-tw / 2, tf_low, tw, h - tf - tf_low), (-b_low / 2, 0, b_low, tf_low)]
    shape = _of_plates(plates, 5 / 6 * (b * tf + b_low * tf_low), h * tw, _noted("I", h, b, tw, tf))
    plain = (b_low, tf_low) == (b, tf) and tw < b
    return shape._replace(keys=(("shape", "I"), ("h", h), ("b", b), ("tw", tw), ("tf", tf))) if plain else shape


def tee(h: float, b: float, tw: float, tf: float) -> ImportedShape:
    plates = [(-b / 2, h - tf, b, tf), (-tw / 2, 0, tw, h - tf)]
    return _of_plates(plates, 5 / 6 * b * tf, h * tw, _noted("T", h, b, tw, tf))


def channel(h: float, b: float, tw: float, tf: float) -> ImportedShape:
    plates = [(0, h - tf, b, tf), (0, tf, tw, h - 2 * tf), (0, 0, b, tf)]
    return _of_plates(plates, 2 * b * tf, h * tw, _noted("channel", h, b, tw, tf))


def angle(h: float, b: float, tw: float, tf: float) -> ImportedShape:
    """About the axes along its legs."""
    return _of_plates([(0, 0, b, tf), (0, tf, tw, h - tf)], b * tf, h * tw, _noted("angle", h, b, tw, tf))


def back_to_back(one: ImportedShape, tw: float, tf: float, flanges: int, gap: float) -> ImportedShape:
    """Two angles (one flange) or channels (two)."""
    A, Iy, Iz, J, Avy, Avz = one.properties
    arm = gap / 2 + (flanges * tf * one.b**2 + (one.h - flanges * tf) * tw**2) / (2 * A)
    both = ShapeProperties(2 * A, 2 * Iy, 2 * (Iz + A * arm**2), 2 * J, 2 * Avy, 2 * Avz)
    return ImportedShape(one.h, 2 * one.b + gap, both, note=f"2 × {one.note}")


def composite(outer: ImportedShape, core: ImportedShape, ratio: float) -> ImportedShape:
    """In the outer material; `ratio` is the modulus that the core adds, over the outer's."""
    both = ShapeProperties(*(a + ratio * b for a, b in zip(outer.properties, core.properties, strict=True)))
    return ImportedShape(outer.h, outer.b, both, note="composite; transformed to the outer material")


def of_outline(outline: shapely.Geometry) -> ImportedShape:
    """Any solid outline in (y, z). J is Saint-Venant's estimate A⁴ / (40 Ip)."""
    centre, Iy, Iz = np.array(outline.centroid.coords[0]), 0.0, 0.0
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(outline))):
        points = shapely.get_coordinates(ring) - centre
        (y0, z0), (y1, z1) = points[:-1].T, points[1:].T
        cross = y0 * z1 - y1 * z0
        Iy += float(cross @ (z0**2 + z0 * z1 + z1**2)) / 12
        Iz += float(cross @ (y0**2 + y0 * y1 + y1**2)) / 12
    A, (left, low, right, high) = outline.area, outline.bounds
    return ImportedShape(
        high - low, right - left, ShapeProperties(A, Iy, Iz, A**4 / (40 * (Iy + Iz)), A * 5 / 6, A * 5 / 6)
    )


def _of_plates(plates: Sequence[tuple[float, float, float, float]], Avy: float, Avz: float, note: str) -> ImportedShape:
    """Each plate by its lower left corner, its width and its height."""
    if any(min(plate[2:]) <= 0 for plate in plates):
        raise ValueError("its flanges are as thick as it is deep")
    shape = of_outline(shapely.union_all([shapely.box(y, z, y + wide, z + high) for y, z, wide, high in plates]))
    J = sum(_solid_torsion(wide, high) for *_, wide, high in plates)
    return shape._replace(properties=shape.properties._replace(J=J, Avy=Avy, Avz=Avz), note=note)


def _noted(kind: str, *sizes: float) -> str:
    return f"{kind} {' × '.join(f'{1000 * size:.4g}' for size in sizes)} mm"
