"""The working for the area, centroid and polar radius of gyration of a floor or a slab, from its corners."""

from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.arrays import Vector
from quakecalc.structure.geometry.plan.areas import EdgeTriangles, edge_triangles, fills_box
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, series, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet, numbered

MOST_EDGES = 16  # up to this many, each edge's term is written out


@dataclass(frozen=True)
class AreaProperties:
    """The properties of a shape in plan, as operands for further steps."""

    area: Expr  # m²
    x: Expr  # of the centroid, m
    y: Expr
    gyration: Expr  # the polar radius of gyration squared, m²


def work_area(sheet: Sheet, id: str, what: Message, shape: shapely.Geometry, source: str) -> AreaProperties:
    """Write the steps for a shape's properties: by the formulas of a rectangle, or else edge by edge.

    The working edge by edge is printed only at `detail: full`. A sentence gives its results at every level.

    Args:
        sheet: Takes the steps.
        id: The start of the steps' ids.
        what: The shape's name within a sentence.
        shape: Its outline, in m.
        source: Where its corners are given, for the steps to refer to.
    """
    size = np.subtract(shape.bounds[2:], shape.bounds[:2])
    is_rectangle = fills_box(shape, size)
    with sheet.only_in_full(not is_rectangle):
        properties = _write_steps(sheet, id, what, shape, source, is_rectangle)
    if not is_rectangle:
        text = say(
            "The corners of {what} give the area $A$ = {area} m², the centroid at x = {x} m and y = {y} m, and the "
            "squared polar radius of gyration $i_p^2$ = {gyration} m².",
            what=what,
            area=float(properties.area.value),
            x=float(properties.x.value),
            y=float(properties.y.value),
            gyration=float(properties.gyration.value),
        )
        sheet.paragraph(text)
    return properties


def _write_steps(
    sheet: Sheet, id: str, what: Message, shape: shapely.Geometry, source: str, is_rectangle: bool
) -> AreaProperties:
    edges = edge_triangles(shape)
    size = np.subtract(shape.bounds[2:], shape.bounds[:2])
    sides = [var("L_x", size[0], source), var("L_y", size[1], source)]
    origin = [var("x_0", edges.origin[0], source), var("y_0", edges.origin[1], source)]

    if is_rectangle:
        formula = sides[0] * sides[1]
    else:
        _edge_table(sheet, id, what, edges, source)
        formula = _sum_over_edges(edges, id)
    area = sheet.step(f"{id}.area", say("Area of {what}.", what=what), "A", formula, "m²", agrees=edges.total_area)

    centroid = []
    for k, axis in enumerate("xy"):
        if is_rectangle:
            formula = origin[k] + sides[k] / 2
        else:
            formula = origin[k] + _sum_over_edges(edges, id, f"{axis}_c,i", edges.centroid[:, k]) / area
        text = say("Centroid of {what}, {axis} coordinate.", what=what, axis=axis)
        centroid.append(sheet.step(f"{id}.{axis}", text, f"{axis}_c", formula, "m", agrees=edges.centre[k]))
    x, y = centroid

    if is_rectangle:
        formula = (sides[0] ** 2 + sides[1] ** 2) / 12
    else:
        about_origin = _sum_over_edges(edges, id, "s_i", edges.mean_square_distance) / area
        formula = about_origin - (x - origin[0]) ** 2 - (y - origin[1]) ** 2
    text = say("Squared polar radius of gyration of {what}.", what=what)
    gyration = sheet.step(f"{id}.gyration", text, "i_p^2", formula, "m²", agrees=edges.gyration_radius_squared)
    return AreaProperties(area=area, x=x, y=y, gyration=gyration)


def _sum_over_edges(edges: EdgeTriangles, table: str, symbol: str = "", values: Vector | None = None) -> Expr:
    """Return the sum of the areas of the edges' triangles, each times its value if there are any."""
    counted = np.flatnonzero(np.abs(edges.area) > 1e-12 * edges.total_area)
    if len(counted) > MOST_EDGES:
        products = edges.area if values is None else edges.area * values
        return var(f"Σ A_i {symbol}".strip(), products.sum(), table)
    terms = []
    for edge in counted:
        term = var(f"A_{edge + 1}", edges.area[edge], table)
        if values is not None:
            term = term * var(symbol.replace("i", str(edge + 1)), values[edge], table)
        terms.append(term)
    return series(terms)


def _edge_table(sheet: Sheet, id: str, what: Message, edges: EdgeTriangles, source: str) -> None:
    text = say(
        "Each edge, from a corner a to the next corner b, makes a triangle with the point ($x_0$, $y_0$) = ({x} m, "
        "{y} m), from which the table measures. Its area is $A_i = (x_a y_b − x_b y_a)/2$, its centroid is at "
        "$(a + b)/3$, and its mean squared distance is $s_i = (a·a + a·b + b·b)/6$. Openings run the other way round.",
        x=float(edges.origin[0]),
        y=float(edges.origin[1]),
    )
    sheet.paragraph(text)
    sheet.table(
        id,
        say("The edges of {what}", what=what),
        numbered(say("Edge"), len(edges.area)),
        Column(notation("$x_a$"), edges.corners[:, 0], "m"),
        Column(notation("$y_a$"), edges.corners[:, 1], "m"),
        Column(notation("$A_i$"), edges.area, "m²"),
        Column(notation("$x_c,i$"), edges.centroid[:, 0], "m"),
        Column(notation("$y_c,i$"), edges.centroid[:, 1], "m"),
        Column(notation("$s_i$"), edges.mean_square_distance, "m²"),
        uses=[source],
        rows=range(min(len(edges.area), 2 * MOST_EDGES)),
    )
