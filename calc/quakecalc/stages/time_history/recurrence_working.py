"""The coefficients of each stepping method, and one step worked with them.

The symbols are those of Chopra, Dynamics of Structures, chapter 5. Each mode is an oscillator of unit mass with the
displacement η, under the load p.
"""

from collections.abc import Sequence

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.dynamics.stepping import exact_coefficients
from quakecalc.stages.tables.labels import mode_column
from quakecalc.stages.time_history.solved_case import SolvedCase
from quakecalc.working.blocks import Column
from quakecalc.working.expr import Expr, branch, cos, exp, num, sin, sqrt, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet, column

SMALL_ANGLE = 1e-3  # ω Δt below which the load's coefficients cancel to round-off, and two terms of a series suffice
_FIRST_MODES = 6  # printed in the table of coefficients, with the mode that is worked

# In the order of `exact_coefficients`.
_EXACT_COEFFICIENTS = {
    "A": say("Mode {n}: next displacement per unit of the present displacement."),
    "B": say("Mode {n}: next displacement per unit of the present velocity."),
    "C": say("Mode {n}: next displacement per unit of the present load."),
    "D": say("Mode {n}: next displacement per unit of the next load."),
    "A′": say("Mode {n}: next velocity per unit of the present displacement."),
    "B′": say("Mode {n}: next velocity per unit of the present velocity."),
    "C′": say("Mode {n}: next velocity per unit of the present load."),
    "D′": say("Mode {n}: next velocity per unit of the next load."),
}


class RecurrenceWorking:
    """Writes how a case is stepped. Unless the case asks for its step table, a short report only names the method."""

    def __init__(
        self, sheet: Sheet, solved: SolvedCase, dt: Expr, mode: int, load: Vector, shown: Sequence[int]
    ) -> None:
        """Choose the step to work: the one that takes a mode to its peak.

        Args:
            sheet: Where the working goes.
            solved: The case.
            dt: The time step, in s.
            mode: The mode whose step is worked, from 0.
            load: That mode's load p at every step.
            shown: The modes whose coefficients are worked.
        """
        self.sheet = sheet
        self.solved = solved
        self.dt = dt
        self.mode = mode
        self.shown = shown
        self.aside = not solved.case.step_table
        self.tabulated: list[Expr] = []  # the coefficients written so far
        self.state_table = f"{solved.table_prefix}-worked-step"
        self.loads = load

        motion = solved.history.motion
        peak_step = int(np.abs(motion.displacement[mode]).argmax())
        earliest = 2 if len(load) > 2 else 1  # the very first step starts from rest, and would show little
        self.step = max(peak_step, earliest) - 1  # the present step, from which the next is worked
        self.displacement = self._state("η", motion.displacement[mode], self.step)
        self.velocity = self._state("η′", motion.velocity[mode], self.step)
        self.acceleration = self._state("η″", motion.acceleration[mode], self.step)
        self.load = self._state("p", load, self.step)
        self.next_load = self._state("p", load, self.step + 1)

    def write(self) -> None:
        """Write the method's coefficients, their table and the one step."""
        self.sheet.heading(say("Time integration"), minor=True)
        method = self.solved.case.method
        next_velocity = None
        if method == "exact":
            next_displacement, next_velocity = self._exact()
        elif method == "central_difference":
            next_displacement = self._central_difference()
        else:
            next_displacement = self._newmark(average=method == "newmark_average")
        with self.sheet.aside(self.aside):
            self._coefficient_table()
            self._write_state_table()
            self._one_step(next_displacement, next_velocity)

    def _state(self, symbol: str, values: Vector, step: int) -> Expr:
        """Return the worked mode's value at a step, as an operand from the table of the worked step."""
        return var(f"{symbol}_{self.mode + 1},{step}", values[step], self.state_table)

    def _per_mode(self, name: str, text: Message, formula: Expr, unit: str = "", agrees: Vector | None = None) -> Expr:
        """Write a step that runs over the modes, and return it."""
        symbol = name + (",{n}" if "_" in name else "_{n}")
        with self.sheet.aside(self.aside):
            step_id = f"{self.solved.step_prefix}.{name}"
            return self.sheet.step(step_id, text, symbol, formula, unit, shown=self.shown, agrees=agrees)

    def _coefficient(self, name: str, text: Message, formula: Expr, agrees: Vector | None = None) -> Expr:
        """Write a coefficient of every mode, keep it for the table, and return that of the worked mode."""
        coefficient = self._per_mode(name, text, formula, agrees=agrees)
        self.tabulated.append(coefficient)
        return coefficient.at(n=self.mode)

    def _exact(self) -> tuple[Expr, Expr]:
        """Write the exact recurrence's coefficients. Return the formulas of the next displacement and velocity."""
        self.sheet.paragraph(
            say("The load varies linearly within each time step, so the recurrence formula is exact for any step size.")
        )
        formulas = self._exact_formulas()
        solved = exact_coefficients(self.solved.omega.value, self.solved.zeta.value, self.dt.value).T
        coefficients = []
        for (name, text), values in zip(_EXACT_COEFFICIENTS.items(), solved, strict=True):
            coefficients.append(self._coefficient(name, text, formulas[name], agrees=values))

        def next_value(A: Expr, B: Expr, C: Expr, D: Expr) -> Expr:
            return A * self.displacement + B * self.velocity + C * self.load + D * self.next_load

        return next_value(*coefficients[:4]), next_value(*coefficients[4:])

    def _exact_formulas(self) -> dict[str, Expr]:
        """Write what the exact coefficients have in common, and return their formulas by name."""
        omega = self.solved.omega
        zeta = self.solved.zeta
        dt = self.dt
        text = say("Damped circular frequency of mode {n}.")
        omega_D = self._per_mode("ω_D", text, omega * sqrt(1 - zeta**2), "rad/s")
        e = self._per_mode("e", say("Decay factor of mode {n} over one time step."), exp(-(zeta * omega * dt)))
        s = self._per_mode("s", say("Sine of the phase angle of mode {n} over one time step."), sin(omega_D * dt))
        c = self._per_mode("c", say("Cosine of the phase angle of mode {n} over one time step."), cos(omega_D * dt))
        r = zeta * omega / omega_D
        lag = 2 * zeta / (omega * dt)
        formulas = {
            "A": e * (r * s + c),
            "B": e * s / omega_D,
            "C": 1 / omega**2 * (lag + e * (((1 - 2 * zeta**2) / (omega_D * dt) - r) * s - (1 + lag) * c)),
            "D": 1 / omega**2 * (1 - lag + e * ((2 * zeta**2 - 1) / (omega_D * dt) * s + lag * c)),
            "A′": -(e * omega**2 * s / omega_D),
            "B′": e * (c - r * s),
            "C′": 1 / omega**2 * (e * ((omega**2 / omega_D + r / dt) * s + c / dt) - 1 / dt),
            "D′": (1 - e * (r * s + c)) / (omega**2 * dt),
        }
        small_angle_formulas = {
            "C": dt**2 * (num(1) / 3 - zeta * omega * dt / 4),
            "D": dt**2 * (num(1) / 6 - zeta * omega * dt / 12),
            "C′": dt * (0.5 - 2 * zeta * omega * dt / 3),
            "D′": dt * (0.5 - zeta * omega * dt / 3),
        }
        for name, short_formula in small_angle_formulas.items():
            formulas[name] = branch(omega * dt, [SMALL_ANGLE], [short_formula, formulas[name]])
        return formulas

    def _central_difference(self) -> Expr:
        """Write the central difference method's coefficients, and return the formula of the next displacement."""
        omega = self.solved.omega
        zeta = self.solved.zeta
        dt = self.dt
        text = say(
            "The central difference method is used. The method is stable for time steps below $T/π$, where $T$ is the "
            "shortest period."
        )
        self.sheet.paragraph(text)
        k = self._coefficient("k", say("Effective stiffness of mode {n}."), 1 / dt**2 + zeta * omega / dt)
        text = say("Factor on the displacement one step back, mode {n}.")
        a = self._coefficient("a", text, 1 / dt**2 - zeta * omega / dt)
        b = self._coefficient("b", say("Factor on the present displacement, mode {n}."), omega**2 - 2 / dt**2)
        if self.step:
            previous = self._state("η", self.solved.history.motion.displacement[self.mode], self.step - 1)
        else:  # the method's own starting value, from rest
            previous = dt**2 * self.acceleration / 2
        return (self.load - a * previous - b * self.displacement) / k

    def _newmark(self, average: bool) -> Expr:
        """Write the coefficients for average or linear acceleration. Return the formula of the next displacement."""
        omega = self.solved.omega
        zeta = self.solved.zeta
        dt = self.dt
        if average:
            text = say(
                "Newmark's method with constant average acceleration is used. The method is stable for any time step."
            )
            on_displacement = 4 / dt**2 + 4 * zeta * omega / dt
            on_velocity = 4 / dt + 2 * zeta * omega
        else:
            text = say(
                "Newmark's method with linear acceleration is used. The method is stable for time steps below 0.551 "
                "times the shortest period."
            )
            on_displacement = 6 / dt**2 + 6 * zeta * omega / dt
            on_velocity = 6 / dt + 4 * zeta * omega
        self.sheet.paragraph(text)
        a1 = self._coefficient("a_1", say("Factor on the present displacement, mode {n}."), on_displacement)
        a2 = self._coefficient("a_2", say("Factor on the present velocity, mode {n}."), on_velocity)
        inertia = self.acceleration  # with average acceleration its factor is 1
        if not average:
            a3 = self._coefficient("a_3", say("Factor on the present acceleration, mode {n}."), 2 + zeta * omega * dt)
            inertia = a3 * self.acceleration
        effective_load = self.next_load + a1 * self.displacement + a2 * self.velocity + inertia
        effective_stiffness = omega.at(n=self.mode) ** 2 + a1
        return effective_load / effective_stiffness

    def _coefficient_table(self) -> None:
        count = self.solved.mode_count
        self.sheet.table(
            f"{self.solved.table_prefix}-coefficients",
            say("Coefficients of the recurrence formula"),
            mode_column(count),
            *map(column, self.tabulated),
            rows=sorted({*range(min(count, _FIRST_MODES)), self.mode}),
        )

    def _write_state_table(self) -> None:
        """List the values that the worked step starts from. The central difference method needs the step before too."""
        history = self.solved.history
        steps = np.arange(max(self.step - 1, 0), self.step + 2)
        number = self.mode + 1
        self.sheet.table(
            self.state_table,
            say("Modal load and response of mode {mode} at the worked time step", mode=number),
            Column(notation("$i$"), steps),
            Column(notation("$t$"), history.time[steps], "s"),
            Column(notation(f"$p_{number}$"), self.loads[steps]),
            Column(notation(f"$η_{number}$"), history.motion.displacement[self.mode, steps]),
            Column(notation(f"$η′_{number}$"), history.motion.velocity[self.mode, steps]),
            Column(notation(f"$η″_{number}$"), history.motion.acceleration[self.mode, steps]),
            uses=[f"{self.solved.table_prefix}-steps"],
        )

    def _one_step(self, next_displacement: Expr, next_velocity: Expr | None) -> None:
        prefix = self.solved.step_prefix
        motion = self.solved.history.motion
        step = self.step + 1
        subscript = f"{self.mode + 1},{step}"
        text = say(
            "Modal coordinate of mode {mode} at time step {step}, t = {time} s, calculated from the previous step.",
            mode=self.mode + 1,
            step=step,
            time=step * self.dt.value,
        )
        solved = motion.displacement[self.mode, step]
        self.sheet.step(f"{prefix}.next", text, f"η_{subscript}", next_displacement, agrees=solved)
        if next_velocity:
            text = say("Modal velocity at the same time step.")
            solved = motion.velocity[self.mode, step]
            self.sheet.step(f"{prefix}.next_rate", text, f"η′_{subscript}", next_velocity, agrees=solved)
