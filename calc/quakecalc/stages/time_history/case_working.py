"""The working of one time history, in the report's order: load, step, modal equations, recurrence, and the floors.

Times are in s, forces in kN, torques in kNm, displacements in m and accelerations in m/s².
"""

from collections.abc import Sequence

import numpy as np

from quakecalc.dynamics.history import TimeLoad, floor_motion, peaks_of
from quakecalc.dynamics.point_motion import KINDS
from quakecalc.stages.drawings.plots import history_panel
from quakecalc.stages.tables.labels import FEW, mode_column, storey_column
from quakecalc.stages.time_history.floor_tables import LETTERS, UNITS
from quakecalc.stages.time_history.floor_working import work_floors
from quakecalc.stages.time_history.mode_shares import last_that_matters, main_mode
from quakecalc.stages.time_history.recurrence_working import RecurrenceWorking
from quakecalc.stages.time_history.solved_case import SolvedCase
from quakecalc.working.blocks import Column, Figure, input_ref
from quakecalc.working.expr import Expr, leading, series, total, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, column

LONGEST_STEP_TABLE = 201  # rows printed


def work_case(sheet: Sheet, solved: SolvedCase) -> None:
    """Write the whole working of a case. Of more than three modes, only the main one is worked."""
    sheet.heading(say("Case {name}", name=solved.name))
    main = main_mode(solved.problem, solved.history)
    shown = list(range(solved.mode_count)) if solved.mode_count <= 3 else [main]

    sheet.heading(say("Load"), minor=True)
    if solved.grounds:
        _describe_ground_motion(sheet, solved)
    else:
        _describe_floor_forces(sheet, solved)
    dt = _work_time_step(sheet, solved)
    load_factors = _work_modal_equations(sheet, solved, dt, shown)

    modal_loads = np.array([factor.value for factor in load_factors]).T @ solved.history.functions
    RecurrenceWorking(sheet, solved, dt, main, modal_loads[main], shown).write()
    with sheet.aside(not solved.case.step_table):
        _modal_step_table(sheet, solved, shown)
        _floor_step_table(sheet, solved)
    sheet.heading(say("Peak response of the floors"), minor=True)
    work_floors(sheet, solved)


def _describe_ground_motion(sheet: Sheet, solved: SolvedCase) -> None:
    for direction, ground in solved.grounds.items():
        words = {"direction": direction, "name": ground.motion.name, "factor": float(ground.factor)}
        if ground.motion.artificial:
            text = say(
                "The ground acceleration in {direction} is artificial record {name}, multiplied by {factor}.", **words
            )
        else:
            text = say("The ground acceleration in {direction} is record {name}, multiplied by {factor}.", **words)
        sheet.paragraph(text)


def _describe_floor_forces(sheet: Sheet, solved: SolvedCase) -> None:
    prefix = solved.table_prefix
    source = input_ref("time_history", solved.name)
    text = say(
        "The floor forces below are multiplied by the function $f(t)$, which is linear between its points and "
        "zero after the last."
    )
    sheet.paragraph(text)
    columns = [storey_column(solved.model.storey_count)]
    for kind, forces in solved.case.force.items():
        if kind == "torque":
            columns.append(Column(notation("$M_t$"), forces, "kNm"))
        else:
            columns.append(Column(notation(f"$F_{kind}$"), forces, "kN"))
    sheet.table(f"{prefix}-forces", say("Floor forces"), *columns, uses=[source])

    times, values = np.array(solved.case.function).T
    sheet.table(
        f"{prefix}-function",
        say("Time function of the load"),
        Column(notation("$t$"), times, "s"),
        Column(notation("$f(t)$"), values),
        uses=[source],
    )
    history = solved.history
    panel = history_panel(history.time, [history.functions[0]], notation("$f(t)$"), mark_peak=False)
    sheet.add(
        Figure(f"{prefix}-load", say("Time function of the load, sampled at the time steps"), (panel,), height=3.6)
    )


def _work_time_step(sheet: Sheet, solved: SolvedCase) -> Expr:
    """Write the time step beside the usual limit on it, and return it."""
    sheet.heading(say("Time step"), minor=True)
    if solved.case.dt:
        text = say("Time step, as given. Peaks are read at these steps.")
    else:
        text = say("Time step, refined until the peaks are within 1 % of the peaks of the continuous response.")
    source = input_ref("time_history", solved.name, "dt")
    dt = sheet.given(f"{solved.step_prefix}.dt", text, "Δt", solved.history.dt, "s", source)

    mode = last_that_matters(solved.problem, solved.history)
    text = say(
        "Recommended largest time step: a tenth of the period of mode {mode}. This is the highest mode whose base "
        "shear, top displacement or top acceleration reaches 5 % of the largest modal value.",
        mode=mode + 1,
    )
    # Read from the table, not from its step: which mode it is follows from the response.
    period = var(f"T_{mode + 1}", solved.modes.period.value[mode], "periods")
    sheet.step(f"{solved.step_prefix}.dt.limit", text, "Δt_max", period / 10, "s")
    return dt


def _work_modal_equations(sheet: Sheet, solved: SolvedCase, dt: Expr, shown: list[int]) -> list[Expr]:
    """Write the modal equations and their peaks. Return each load's factors P, which run over the modes."""
    count = solved.mode_count
    sheet.heading(say("Modal equations"), minor=True)
    text = say(
        "With $u = Φ η$, the equations of motion uncouple into one equation for each of the {count} modes: $η″ + 2 ζ "
        "ω η′ + ω^2 η = p(t)$. The modal load $p(t)$ is the load factor $P$ of the mode times the time function of "
        "the load.",
        count=count,
    )
    sheet.paragraph(text)
    load_factors = [_work_load_factor(sheet, solved, load, shown) for load in solved.problem.loads]

    columns = [mode_column(count), column(solved.omega, "rad/s"), column(solved.zeta)]
    columns += [column(factor) for factor in load_factors]
    columns.append(Column(notation("max |$η_n$|"), peaks_of(solved.history.motion.displacement)))
    for number, direction in enumerate(solved.grounds):
        columns.append(Column(notation(f"$S_D,{direction}$"), solved.history.oscillator_peaks[number], "m"))
    sheet.table(
        f"{solved.table_prefix}-modes",
        say("Parameters of the modal equations, and peak modal coordinates"),
        *columns,
        rows=solved.modes.modes_to_list(count),
        few=solved.modes.modes_to_list_briefly(count),
        uses=[dt.ref],
    )
    return load_factors


def _work_load_factor(sheet: Sheet, solved: SolvedCase, load: TimeLoad, shown: list[int]) -> Expr:
    if load.ground:
        text = say("Load factor of mode {n} for the ground acceleration in {direction}.", direction=load.ground)
        symbol = solved.model.symbol_in_direction("P_{n}", load.ground)
        formula = -leading(solved.modes.participation[load.ground], solved.mode_count)
    else:
        text = say("Load factor of mode {n}: the sum of the floor forces times the mode shape.")
        symbol = "P_{n}"
        formula = series(_shape_times_forces(solved, kind, forces) for kind, forces in solved.case.force.items())
    step_id = f"{solved.step_prefix}.factor.{load.ground or 'force'}"
    return sheet.step(step_id, text, symbol, formula, shown=shown, agrees=load.forces @ solved.problem.shapes)


def _shape_times_forces(solved: SolvedCase, kind: str, values: Sequence[float]) -> Expr:
    """Return, per mode, the sum over the floors of the shape times the forces of one kind: "x", "y" or "torque"."""
    if kind == "torque":
        symbol = "M_t,{j}"
        rotations = solved.model.system.patterns[kind].T @ solved.problem.shapes
        shapes = var("φ_θ,{j},{n}", rotations.T, "shapes", "nj")
    else:
        symbol = solved.model.symbol_in_direction("F_{j}", kind)
        shapes = leading(solved.modes.floor_shapes[kind], solved.mode_count)
    forces = var(symbol, values, input_ref("time_history", solved.name, "force", kind, "{j}"), "j")
    return total(shapes * forces, "j")


def _printed_steps(solved: SolvedCase) -> range:
    """Return the rows of the step tables that are printed. The CSV files always have them all."""
    if not solved.case.step_table:
        return range(0)
    return range(min(len(solved.history.time), LONGEST_STEP_TABLE))


def _modal_step_table(sheet: Sheet, solved: SolvedCase, shown: list[int]) -> None:
    history = solved.history
    prefix = solved.table_prefix
    columns = [
        Column(notation("$i$"), np.arange(len(history.time))),
        Column(notation("$t$"), history.time, "s"),
    ]
    for load, function in zip(solved.problem.loads, history.functions, strict=True):
        if load.ground:
            columns.append(Column(notation(f"$a_g,{load.ground}$"), function, "m/s²"))
        else:
            columns.append(Column(notation("$f(t)$"), function))
    for mode in shown:
        columns.append(Column(notation(f"$η_{mode + 1}$"), history.motion.displacement[mode]))
        columns.append(Column(notation(f"$η′_{mode + 1}$"), history.motion.velocity[mode]))
    sheet.table(
        f"{prefix}-steps",
        say("Modal coordinates and modal velocities at each time step"),
        *columns,
        rows=_printed_steps(solved),
        uses=[f"{prefix}-modes", f"{prefix}-coefficients"],
        samples=bool(solved.grounds),
    )


def _floor_step_table(sheet: Sheet, solved: SolvedCase) -> None:
    model = solved.model
    storeys = range(model.storey_count) if model.storey_count < FEW else [model.storey_count - 1]
    columns = [Column(notation("$t$"), solved.history.time, "s")]
    for direction in solved.directions:
        motion = floor_motion(solved.problem, solved.history, f"u{direction}")
        for kind in KINDS:
            for storey in storeys:
                symbol = model.symbol_in_direction(f"{LETTERS[kind]}_{storey + 1}", direction)
                columns.append(Column(notation(f"${symbol}$"), getattr(motion, kind)[storey], UNITS[kind]))
    sheet.table(
        f"{solved.table_prefix}-floors",
        say("Displacements, velocities and accelerations of the floors, step by step"),
        *columns,
        rows=_printed_steps(solved),
        uses=[f"{solved.table_prefix}-steps", "shapes"],
        samples=bool(solved.grounds),
    )
