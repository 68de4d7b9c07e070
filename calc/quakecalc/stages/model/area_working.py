"""The area, centroid and radius of gyration of a floor or a slab, from its corners."""

from dataclasses import dataclass

import numpy as np
import shapely

from quakecalc.structure.geometry.areas import edges_of, fills_box
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, series, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet, numbered

MOST_EDGES = 16  # whose terms are written out


@dataclass(frozen=True)
class Area:
    area: Expr
    x: Expr
    y: Expr
    gyration: Expr  # the polar radius of gyration, squared


def work_area(sheet: Sheet, id: str, what: Message, shape: shapely.Geometry, source: str) -> Area:
    edges, size = edges_of(shape), np.subtract(shape.bounds[2:], shape.bounds[:2])
    x0, y0 = (var(f"{axis}_0", value, source) for axis, value in zip("xy", edges.origin, strict=True))

    def step(key: str, text: Message, symbol: str, formula: Expr, unit: str, solved: float) -> Expr:
        return sheet.step(f"{id}.{key}", text, symbol, formula, unit, agrees=solved)

    def summed(symbol: str = "", values: np.ndarray | None = None) -> Expr:
        counted = np.flatnonzero(np.abs(edges.area) > 1e-12 * edges.total)
        if len(counted) > MOST_EDGES:
            return var(f"Σ A_i {symbol}".strip(), (edges.area * (1 if values is None else values)).sum(), id)
        terms = [(var(f"A_{i + 1}", edges.area[i], id), i) for i in counted]
        return series(
            A if values is None else A * var(symbol.replace("i", str(i + 1)), values[i], id) for A, i in terms
        )

    Lx, Ly = var("L_x", size[0], source), var("L_y", size[1], source)
    if not (box := fills_box(shape, size)):
        _edge_table(sheet, id, what, shape, source)
    A = step("area", say("Area of {what}.", what=what), "A", Lx * Ly if box else summed(), "m²", edges.total)
    x, y = (
        step(
            axis, say("Its centroid, along {axis}.", axis=axis), f"{axis}_c",
            start + (side / 2 if box else summed(f"{axis}_c,i", edges.centroid[:, k]) / A), "m", edges.centre[k],
        )
        for k, (axis, start, side) in enumerate((("x", x0, Lx), ("y", y0, Ly)))
    )  # fmt: skip
    formula = (Lx**2 + Ly**2) / 12 if box else summed("s_i", edges.square) / A - (x - x0) ** 2 - (y - y0) ** 2
    text = say("The square of its polar radius of gyration.")
    return Area(A, x, y, step("gyration", text, "i_p^2", formula, "m²", edges.gyration))


def _edge_table(sheet: Sheet, id: str, what: Message, shape: shapely.Geometry, source: str) -> None:
    edges = edges_of(shape)
    text = say(
        "Each edge, from a corner a to the next corner b, makes a triangle with the point ($x_0$, $y_0$) = ({x} m, "
        "{y} m), from which the table measures. Its area is $A_i = (x_a y_b − x_b y_a)/2$, its centroid is at "
        "$(a + b)/3$, and its mean squared distance is $s_i = (a·a + a·b + b·b)/6$. Openings run the other way round.",
        x=float(edges.origin[0]), y=float(edges.origin[1]),
    )  # fmt: skip
    sheet.paragraph(text)
    sheet.table(
        id,
        say("The edges of {what}", what=what),
        numbered(say("Edge"), len(edges.area)),
        *(Column(notation(f"${axis}_a$"), edges.corners[:, k], "m") for k, axis in enumerate("xy")),
        Column(notation("$A_i$"), edges.area, "m²"),
        *(Column(notation(f"${axis}_c,i$"), edges.centroid[:, k], "m") for k, axis in enumerate("xy")),
        Column(notation("$s_i$"), edges.square, "m²"),
        uses=[source],
        rows=None if len(edges.area) <= 2 * MOST_EDGES else (),
    )
