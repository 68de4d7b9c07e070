"""Places the numbers on a frame's force diagrams. Positions are in m of the building, sizes of text in cm of paper.

A number is written along its member. It crosses no line and no other number, and is nearer to its own member than to
any other, so that it cannot be read as another member's force. A number that has no such place is left out.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Matrix, Vector
from quakecalc.working.drawing import FigureText

DIGIT_WIDTH = 0.16  # cm, at 7 pt
TEXT_HEIGHT = 0.24  # cm
GAPS = (0.04, 0.1, 0.18, 0.26)  # cm between a diagram's outline and its number, in the order in which they are tried
MARGIN = GAPS[-1] + TEXT_HEIGHT / 2  # cm: the most that the middle of a number stands beyond the outline
CLEARLY_NEARER = 1.2  # any other member is at least this many times as far from a number as its own


@dataclass(frozen=True, eq=False)
class DiagramValue:
    """A number to be written on a diagram."""

    member: int  # among those drawn
    value: float
    points: Matrix  # [choice, horizontal or vertical]: where on the member it may stand, the best first
    side: Matrix  # [horizontal or vertical]: the unit vector from the member towards the diagram
    depths: Vector  # [choice]: of the diagram at each of those points


def place_labels(
    values: Sequence[DiagramValue], ends: Matrix, outlines: Matrix, metres_per_cm: float
) -> list[FigureText]:
    """Return the labels of those values for which there is room. The first values have the first choice.

    Args:
        values: The numbers.
        ends: The members' nodes, as [member, end, horizontal or vertical].
        outlines: The diagrams' outlines, as [member, point, horizontal or vertical].
        metres_per_cm: The scale of the drawing.
    """
    members = shapely.linestrings(ends)
    lines = shapely.multilinestrings([*members, *shapely.linestrings(outlines)])
    shapely.prepare(lines)
    taken: list[shapely.Geometry] = []
    labels = []
    for item in values:
        rounded = float(round(item.value)) if abs(item.value) >= 100 else float(f"{item.value:.3g}")
        dx, dy = ends[item.member, 1] - ends[item.member, 0]
        angle = 90 - (90 - np.degrees(np.arctan2(dy, dx)).round(3)) % 180  # so that it is not upside down
        centres = _possible_centres(item, metres_per_cm)
        boxes = _boxes(centres, angle, len(f"{rounded:g}"), metres_per_cm)

        distances = shapely.distance(shapely.points(centres)[:, None], members)
        to_others = np.delete(distances, item.member, axis=1).min(axis=1, initial=np.inf)
        is_free = (CLEARLY_NEARER * distances[:, item.member] < to_others) & ~shapely.intersects(lines, boxes)
        is_free &= ~shapely.intersects(boxes[:, None], np.array(taken, object)).any(axis=1)
        if is_free.any():
            best = int(is_free.argmax())
            taken.append(boxes[best])
            labels.append(FigureText(centres[best, 0], centres[best, 1], rounded, angle=float(angle)))
    return labels


def _possible_centres(item: DiagramValue, metres_per_cm: float) -> Matrix:
    """Return the middles of a number as [choice, 2]: outside its diagram, or else beside the member on either side."""
    clearances = (np.array(GAPS) + TEXT_HEIGHT / 2) * metres_per_cm
    outside = item.depths[:, None] + clearances
    beside = np.tile([clearances[0], -clearances[0]], (len(item.depths), 1))
    centres = [item.points[:, None] + offsets[..., None] * item.side for offsets in (outside, beside)]
    return np.vstack([choices.reshape(-1, 2) for choices in centres])


def _boxes(centres: Matrix, angle: float, characters: int, metres_per_cm: float) -> np.ndarray:
    """Return the rectangle that a number covers at each centre."""
    cos = np.cos(np.radians(angle))
    sin = np.sin(np.radians(angle))
    half_size = np.array([DIGIT_WIDTH * characters, TEXT_HEIGHT]) * metres_per_cm / 2
    corners = (np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * half_size) @ np.array([[cos, sin], [-sin, cos]])
    return np.asarray(shapely.polygons(centres[:, None] + corners))
