"""Write the floors' response in one time history: the calculation of the peaks at the top, the plots and the tables.

Each peak at the top is written as a sum over the modes, at the step at which it occurs.

Displacements are in m (in mm in the plots), velocities in m/s, accelerations in m/s², and forces in kN.
"""

from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.dynamics.history import floor_motion, peaks_of
from quakecalc.dynamics.point_motion import KINDS, ground_acceleration, point_motion
from quakecalc.dynamics.stepping import Motion
from quakecalc.stages.building.diaphragms import differ_from_storeys
from quakecalc.stages.drawings.frame_diagrams import frame_diagrams
from quakecalc.stages.drawings.plots import MM, history_panel
from quakecalc.stages.modal_response.diaphragm_tables import write_response
from quakecalc.stages.tables.labels import FEW, mode_column, storey_column
from quakecalc.stages.time_history.floor_peaks import worst_point
from quakecalc.stages.time_history.floor_tables import (
    LETTERS,
    UNITS,
    corner_governs,
    corner_highlight,
    diaphragm_tables,
    explain_means,
    point_name,
    top_highlight,
)
from quakecalc.stages.time_history.solved_case import SolvedCase
from quakecalc.working.blocks import Column, Figure, Highlight
from quakecalc.working.drawing import FigurePanel
from quakecalc.working.expr import Expr, total, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet, column

_MODAL_SYMBOLS = {"displacement": "η_{n}", "velocity": "η′_{n}", "acceleration": "η″_{n}"}
_KIND_NAMES = {
    "displacement": say("Displacement"),
    "velocity": say("Velocity"),
    "acceleration": say("Total acceleration"),
}


@dataclass(frozen=True, eq=False)
class TopPoint:
    """The top floor as a whole, or one point of a roof, in one direction."""

    shape: Vector  # its displacement in each mode shape, in 1/√t
    motion: Motion  # each [1, step]
    subscript: str  # of its symbols
    place: Message | None  # None for the top floor as a whole


def work_floors(sheet: Sheet, solved: SolvedCase) -> None:
    """Write the peaks of the top with their key results, the plots of the response, and the tables of all peaks."""
    with_corners = corner_governs(solved.points, solved.point_peaks, solved.directions)
    explain_means(sheet, solved.points)
    for direction in solved.directions:
        _work_top(sheet, solved, direction, with_corners)
        if with_corners:
            _work_corner(sheet, solved, direction)
        text = say("Case {name}: peak elastic base shear in {direction}", name=solved.name, direction=direction)
        base_shear = solved.history.peak[f"shear_{direction}"][0]
        sheet.add(Highlight(f"{solved.step_prefix}.shear.{direction}", text, base_shear, "kN", solved.table_prefix))
        sheet.add(_response_figure(solved, direction))
    _peak_tables(sheet, solved)
    if solved.model.frame:
        direction = solved.directions[0]
        main_shape = {direction: solved.modes.shapes[:, solved.modes.dominant_mode(direction)]}
        caption = say("Peak response in case {name}", name=solved.name)
        sheet.draw(frame_diagrams, solved.model, solved.table_prefix, caption, solved.history.peak, main_shape)


def _work_top(sheet: Sheet, solved: SolvedCase, direction: str, corner_is_larger: bool) -> None:
    """Write the peak displacement, velocity and acceleration of the top, each where it is largest."""
    for kind in KINDS:
        top = _governing_point(solved, kind, direction)
        peak = _work_peak(sheet, solved, f"{solved.step_prefix}.{kind}.{direction}", kind, direction, top)
        if kind == "displacement":
            sheet.add(top_highlight(solved.name, direction, peak, corner_is_larger))


def _work_corner(sheet: Sheet, solved: SolvedCase, direction: str) -> None:
    """Write the peak displacement of the worst point of any roof, the corners of rigid roofs included."""
    candidates = solved.points.roof_points(with_corners=True)
    point = worst_point(solved.point_peaks, "displacement", f"u{direction}", candidates)
    corner = _roof_point(solved, point, direction, "c")
    peak = _work_peak(sheet, solved, f"{solved.step_prefix}.corner.{direction}", "displacement", direction, corner)
    sheet.add(corner_highlight(solved.name, direction, peak))


def _governing_point(solved: SolvedCase, kind: str, direction: str) -> TopPoint:
    """Return the roof, or the point of a flexible roof, with the largest peak of that kind of motion."""
    quantity = f"u{direction}"
    if solved.points.differ_from_storeys:
        point = worst_point(solved.point_peaks, kind, quantity, solved.points.roof_points())
        return _roof_point(solved, point, direction, "top")
    top = solved.model.storey_count - 1
    floors = floor_motion(solved.problem, solved.history, quantity)
    return TopPoint(
        shape=solved.modes.floor_shapes[direction].value[: solved.mode_count, top],
        motion=Motion(floors.displacement[top:], floors.velocity[top:], floors.acceleration[top:]),
        subscript=str(top + 1),
        place=None,
    )


def _roof_point(solved: SolvedCase, point: int, direction: str, subscript: str) -> TopPoint:
    quantity = f"u{direction}"
    row = solved.points.rows[quantity][[point]]
    return TopPoint(
        shape=(row @ solved.problem.shapes)[0],
        motion=point_motion(solved.problem, solved.history, row, quantity),
        subscript=subscript,
        place=point_name(solved.points, point),
    )


def _work_peak(sheet: Sheet, solved: SolvedCase, step_id: str, kind: str, direction: str, top: TopPoint) -> Expr:
    """Write one peak as a sum over the modes, and return it with its sign."""
    history = solved.history
    step_table = f"{solved.table_prefix}-steps"
    values = getattr(top.motion, kind)[0]
    step = int(np.abs(values).argmax())
    terms_table = f"{step_id}.terms"
    symbol_of_shape = solved.model.symbol_in_direction(f"φ_{top.subscript},{{n}}", direction)
    modal = var(_MODAL_SYMBOLS[kind], getattr(history.motion, kind)[:, step], terms_table, "n")
    shape = var(symbol_of_shape, top.shape, terms_table, "n")
    formula = total(shape * modal, "n")
    if kind == "acceleration" and direction in solved.grounds:
        ground = ground_acceleration(solved.problem, history, f"u{direction}")
        formula += var("a_ground", ground[step], step_table)
    has_static_part = len(history.coordinates) > solved.mode_count
    if kind == "displacement" and has_static_part:
        formula += var("u_st", values[step] - formula.value, "stiffness")

    words = {"what": _KIND_NAMES[kind], "direction": direction, "time": float(history.time[step])}
    if top.place is None:
        text = say(
            "{what} of the top floor in {direction} at the time of its peak, t = {time} s, by modal superposition.",
            **words,
        )
    else:
        words["place"] = top.place
        text = say(
            "{what} in {direction} at {place}, at the time of its peak, t = {time} s, by modal superposition.", **words
        )
    symbol = solved.model.symbol_in_direction(f"{LETTERS[kind]}_{top.subscript}", direction)
    # The step table has only the worked modes, and the table of shapes only the floors' mass centres.
    sheet.table(
        terms_table,
        say("Mode shapes and modal coordinates at t = {time} s", time=words["time"]),
        mode_column(solved.mode_count),
        Column(notation("$φ_n$"), shape.value),
        Column(column(modal).head, modal.value),
        uses=[step_table, "shapes"],
        rows=(),
        quiet=True,
    )
    return sheet.step(step_id, text, symbol, formula, UNITS[kind], agrees=values[step])


def _response_figure(solved: SolvedCase, direction: str) -> Figure:
    history = solved.history
    base_row = solved.model.system.operator.storey(f"shear_{direction}", history.basis)[0]
    panels = [_motion_panel(solved, kind, direction) for kind in KINDS]
    panels.append(history_panel(history.time, [base_row @ history.coordinates], notation("$V_1$ (kN)")))
    caption = say(
        "Case {name}: displacement, velocity, total acceleration and base shear in {direction}",
        name=solved.name,
        direction=direction,
    )
    return Figure(f"{solved.table_prefix}-{direction}", caption, tuple(panels), height=2.8)


def _motion_panel(solved: SolvedCase, kind: str, direction: str) -> FigurePanel:
    """Return the plot of one kind of motion: of every floor of a low building, else of the top."""
    storeys = solved.model.storey_count
    title = None
    labels = []
    if solved.points.differ_from_storeys:
        top = _governing_point(solved, kind, direction)
        curves = list(getattr(top.motion, kind))
        title = top.place
    else:
        drawn = range(storeys - 1, -1, -1) if storeys < FEW else [storeys - 1]
        floors = getattr(floor_motion(solved.problem, solved.history, f"u{direction}"), kind)
        curves = [floors[storey] for storey in drawn]
        if kind == "displacement":
            labels = [say("floor {floor}", floor=storey + 1) for storey in drawn]
    unit = UNITS[kind]
    if kind == "displacement":
        curves = [curve * MM for curve in curves]
        unit = "mm"
    return history_panel(solved.history.time, curves, notation(f"${LETTERS[kind]}$ ({unit})"), title, labels=labels)


def _peak_tables(sheet: Sheet, solved: SolvedCase) -> None:
    prefix = solved.table_prefix
    uses = [f"{prefix}-modes", "shapes"]
    caption = say("Peak response in case {name}", name=solved.name)
    write_response(sheet, solved.model, prefix, caption, solved.history.peak, uses, with_members=True)

    columns = [storey_column(solved.model.storey_count)]
    for direction in solved.directions:
        floors = floor_motion(solved.problem, solved.history, f"u{direction}")
        columns.append(Column(notation(f"$v_{direction}$"), peaks_of(floors.velocity), "m/s"))
        columns.append(Column(notation(f"$a_{direction}$"), peaks_of(floors.acceleration), "m/s²"))
    caption = say("Peak velocities relative to the ground, and peak total accelerations")
    if differ_from_storeys(solved.model):  # these are means; the next tables have each diaphragm's own
        sheet.table(f"{prefix}-motion", caption, *columns, uses=uses, rows=(), quiet=True)
    else:
        sheet.table(f"{prefix}-motion", caption, *columns, uses=uses)
    diaphragm_tables(sheet, prefix, solved.points, solved.point_peaks, solved.directions, uses)
