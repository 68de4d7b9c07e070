"""The working of one time history: load, step, modal equations, recurrence, and the way back to the floors."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from quakecalc.dynamics.history import HistoryProblem, ModalHistory, floor_motion, peaks_of
from quakecalc.dynamics.point_motion import KINDS
from quakecalc.project.schema.analyses import Case
from quakecalc.stages.drawings.frame_diagrams import frame_diagrams
from quakecalc.stages.drawings.plots import MM, history_panel
from quakecalc.stages.model import Model
from quakecalc.stages.modes import Eigen
from quakecalc.stages.records import GroundMotion
from quakecalc.stages.shared.labels import FEW, mode_column, storey_column
from quakecalc.stages.shared.response_tables import response_tables
from quakecalc.stages.time_history.floor_peaks import PointPeaks
from quakecalc.stages.time_history.floor_points import FloorPoints
from quakecalc.stages.time_history.floor_tables import LETTERS, corner_governs, diaphragm_tables, explain_means
from quakecalc.stages.time_history.recurrence_working import work_recurrence
from quakecalc.stages.time_history.self_checks import last_that_matters, shares
from quakecalc.stages.time_history.top_working import TopWorking
from quakecalc.working.blocks import Column, Figure, Highlight, input_ref
from quakecalc.working.drawing import Panel
from quakecalc.working.expr import Expr, leading, series, total, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, column

LONGEST_STEP_TABLE = 201  # rows printed


@dataclass(frozen=True)
class SolvedCase:
    sheet: Sheet
    name: str
    case: Case
    model: Model
    modes: Eigen
    problem: HistoryProblem
    history: ModalHistory
    grounds: Mapping[str, tuple[GroundMotion, float]]
    omega: Expr
    zeta: Expr
    points: FloorPoints
    point_peaks: PointPeaks

    @property
    def id(self) -> str:
        return f"history.{self.name}"

    @property
    def table(self) -> str:
        return f"history-{self.name}"

    @property
    def directions(self) -> list[str]:
        """Those in which the case loads the building."""
        loaded = [d for d in self.model.directions if d in self.grounds or d in self.case.force]
        return loaded or list(self.model.directions)


def work_case(w: SolvedCase) -> None:
    sheet, count = w.sheet, len(w.problem.omega)
    sheet.heading(say("Case {name}", name=w.name))
    main = int(shares(w.problem, w.history).argmax())
    shown = list(range(count)) if count <= 3 else [main]
    _load(w)
    dt = _step_rule(w)
    sheet.heading(say("Modal equations"), minor=True)
    text = say(
        "With $u = Φ η$ the equations of motion part into one for each of the {count} modes: $η″ + 2 ζ ω η′ + ω^2 η "
        "= p(t)$, where $p(t)$ is the mode's load factor $P$ times the load's function.",
        count=count,
    )
    sheet.paragraph(text)
    factors = _load_factors(w, shown)
    peaks = [Column(notation("max |$η_n$|"), peaks_of(w.history.motion.displacement))]
    if w.grounds:
        peaks += [
            Column(notation(f"$S_D,{d}$"), values, "m")
            for d, values in zip(w.grounds, w.history.oscillator_peaks, strict=True)
        ]
    columns = column(w.omega, "rad/s"), column(w.zeta), *(column(factor) for factor in factors), *peaks
    sheet.table(
        f"{w.table}-modes",
        say("The modal equations and their peaks"),
        mode_column(count),
        *columns,
        rows=w.modes.listed(count),
        few=w.modes.counting(count),
        uses=[dt.ref],
    )
    load = np.array([factor.value for factor in factors]).T @ w.history.functions
    aside, motion = not w.case.step_table, w.history.motion
    work_recurrence(sheet, w.id, w.table, w.case.method, w.omega, w.zeta, dt, motion, load[main], main, shown, aside)
    with sheet.aside(aside):
        _step_tables(w, shown)
    sheet.heading(say("Back to the floors"), minor=True)
    _floors(w)


def _load(w: SolvedCase) -> None:
    sheet, history = w.sheet, w.history
    sheet.heading(say("Load"), minor=True)
    if w.grounds:
        for d, (motion, factor) in w.grounds.items():
            values = {"direction": d, "name": motion.name, "factor": float(factor)}
            if motion.artificial:
                sheet.paragraph(
                    say("The ground moves in {direction} with artificial record {name}, times {factor}.", **values)
                )
            else:
                sheet.paragraph(say("The ground moves in {direction} with record {name}, times {factor}.", **values))
        return
    sheet.paragraph(
        say(
            "The floor forces below are multiplied by the function $f(t)$, which is linear between its points and "
            "zero after the last."
        )
    )
    columns = [
        Column(notation("$M_t$" if kind == "torque" else f"$F_{kind}$"), values, "kNm" if kind == "torque" else "kN")
        for kind, values in w.case.force.items()
    ]
    source = input_ref("time_history", w.name)
    sheet.table(f"{w.table}-forces", say("Floor forces"), storey_column(w.model.storeys), *columns, uses=[source])
    times, values = np.array(w.case.function).T
    sheet.table(
        f"{w.table}-function",
        say("The load's function"),
        Column(notation("$t$"), times, "s"),
        Column(notation("$f(t)$"), values),
        uses=[source],
    )
    panel = history_panel(history.time, [history.functions[0]], notation("$f(t)$"), mark_peak=False)
    sheet.add(Figure(f"{w.table}-load", say("The load's function, as the steps sample it"), (panel,), height=3.6))


def _step_rule(w: SolvedCase) -> Expr:
    sheet, n = w.sheet, last_that_matters(w.problem, w.history)
    sheet.heading(say("Time step"), minor=True)
    text = (
        say("Time step, as given. Peaks are read at these steps.")
        if w.case.dt
        else say("Time step, refined until the peaks are within 1 % of the continuous ones.")
    )
    dt = sheet.given(f"{w.id}.dt", text, "Δt", w.history.dt, "s", input_ref("time_history", w.name, "dt"))
    text = say(
        "The step should not exceed a tenth of the shortest period that matters. That is mode {mode}, the last to "
        "give 5 % as much base shear, top displacement or top acceleration as the largest.",
        mode=n + 1,
    )
    # Read from the table, not from its step: which mode it is follows from the response.
    period = var(f"T_{n + 1}", w.modes.period.value[n], "periods")
    sheet.step(f"{w.id}.dt.limit", text, "Δt_max", period / 10, "s")
    return dt


def _load_factors(w: SolvedCase, shown: list[int]) -> list[Expr]:
    count, factors = len(w.problem.omega), []
    for load in w.problem.loads:
        solved = load.forces @ w.problem.shapes
        if load.ground:
            text = say("Load factor of mode {n} for the ground acceleration in {direction}.", direction=load.ground)
            formula = -leading(w.modes.participation[load.ground], count)
        else:
            text, forces = say("Load factor of mode {n}: the forces times its shape."), []
            for kind, values in w.case.force.items():
                force = var(
                    "M_t,{j}" if kind == "torque" else w.model.named("F_{j}", kind),
                    values,
                    input_ref("time_history", w.name, "force", kind, "{j}"),
                    "j",
                )
                turns = var("φ_θ,{j},{n}", (w.model.system.patterns[kind].T @ w.problem.shapes).T, "shapes", "nj")
                forces.append(
                    total((turns if kind == "torque" else leading(w.modes.floor_shapes[kind], count)) * force, "j")
                )
            formula = series(forces)
        symbol = w.model.named("P_{n}", load.ground) if load.ground else "P_{n}"
        factors.append(
            w.sheet.step(f"{w.id}.factor.{load.ground or 'force'}", text, symbol, formula, shown=shown, agrees=solved)
        )
    return factors


def _step_tables(w: SolvedCase, shown: list[int]) -> None:
    history, motion = w.history, w.history.motion
    rows = range(min(len(history.time), LONGEST_STEP_TABLE)) if w.case.step_table else ()
    first = [Column(notation("$i$"), np.arange(len(history.time))), Column(notation("$t$"), history.time, "s")]
    loads = [
        Column(notation(f"$a_g,{load.ground}$" if load.ground else "$f(t)$"), function, "m/s²" if load.ground else "")
        for load, function in zip(w.problem.loads, history.functions, strict=True)
    ]
    modal = [
        Column(notation(f"${symbol}_{n + 1}$"), values[n])
        for n in shown
        for symbol, values in (("η", motion.displacement), ("η′", motion.velocity))
    ]
    uses = [f"{w.table}-modes", f"{w.table}-coefficients"]
    w.sheet.table(
        f"{w.table}-steps",
        say("The modal coordinates and their rates, step by step"),
        *first,
        *loads,
        *modal,
        rows=rows,
        uses=uses,
        samples=bool(w.grounds),
    )
    columns = []
    for d in w.directions:
        floors = floor_motion(w.problem, history, f"u{d}")
        for letter, values, unit in (
            ("u", floors.displacement, "m"),
            ("v", floors.velocity, "m/s"),
            ("a", floors.acceleration, "m/s²"),
        ):
            for j in range(w.model.storeys) if w.model.storeys < FEW else [w.model.storeys - 1]:
                columns.append(Column(notation(f"${w.model.named(f'{letter}_{j + 1}', d)}$"), values[j], unit))
    caption = say("Displacements, velocities and accelerations of the floors, step by step")
    uses = [f"{w.table}-steps", "shapes"]
    w.sheet.table(f"{w.table}-floors", caption, first[1], *columns, rows=rows, uses=uses, samples=bool(w.grounds))


def _motion_panel(w: SolvedCase, top: TopWorking, kind: str, direction: str) -> Panel:
    """Return the plot of one kind of motion: of every floor of a low building, else of the top."""
    storeys = w.model.storeys
    if w.points.differ_from_storeys:
        governing = top.governing_point(kind, direction)
        curves = list(getattr(governing.motion, kind))
        labels = []
        title = governing.place
    else:
        drawn = range(storeys - 1, -1, -1) if storeys < FEW else [storeys - 1]
        floors = getattr(floor_motion(w.problem, w.history, f"u{direction}"), kind)
        curves = [floors[j] for j in drawn]
        labels = [say("floor {floor}", floor=j + 1) for j in drawn if kind == "displacement"]
        title = None
    factor, unit = {"displacement": (MM, "mm"), "velocity": (1.0, "m/s"), "acceleration": (1.0, "m/s²")}[kind]
    axis = notation(f"${LETTERS[kind]}$ ({unit})")
    return history_panel(w.history.time, [curve * factor for curve in curves], axis, title, labels=labels)


def _floors(w: SolvedCase) -> None:
    sheet, model, history, columns = w.sheet, w.model, w.history, []
    top = TopWorking(sheet, w.name, w.modes, w.problem, history, w.points, w.point_peaks)
    with_corners = corner_governs(w.points, w.point_peaks, w.directions)
    explain_means(sheet, w.points)
    for d in w.directions:
        floors = floor_motion(w.problem, history, f"u{d}")
        top.work_peaks(d)
        if with_corners:
            top.work_corner(d)
        text = say("Case {name}: peak elastic base shear in {direction}", name=w.name, direction=d)
        sheet.add(Highlight(f"{w.id}.shear.{d}", text, history.peak[f"shear_{d}"][0], "kN", w.table))
        columns += [
            Column(notation(f"$v_{d}$"), peaks_of(floors.velocity), "m/s"),
            Column(notation(f"$a_{d}$"), peaks_of(floors.acceleration), "m/s²"),
        ]
        shear = model.system.operator.storey(f"shear_{d}", history.basis)[0] @ history.coordinates
        panels = [_motion_panel(w, top, kind, d) for kind in KINDS]
        panels.append(history_panel(history.time, [shear], notation("$V_1$ (kN)")))
        caption = say(
            "Case {name}: displacement, velocity, total acceleration and base shear in {direction}",
            name=w.name,
            direction=d,
        )
        sheet.add(Figure(f"{w.table}-{d}", caption, tuple(panels), height=2.8))
    caption = say("Peaks of case {name}", name=w.name)
    response_tables(sheet, w.table, caption, history.peak, [f"{w.table}-modes", "shapes"], with_members=True)
    caption = say("Peak velocities relative to the ground, and peak total accelerations")
    sheet.table(
        f"{w.table}-motion", caption, storey_column(model.storeys), *columns, uses=[f"{w.table}-modes", "shapes"]
    )
    diaphragm_tables(sheet, w.table, w.points, w.point_peaks, w.directions, [f"{w.table}-modes", "shapes"])
    if model.frame:
        shapes = {d: w.modes.shapes[:, w.modes.dominant(d)] for d in w.directions[:1]}
        sheet.draw(frame_diagrams, model, w.table, say("Peaks of case {name}", name=w.name), history.peak, shapes)
