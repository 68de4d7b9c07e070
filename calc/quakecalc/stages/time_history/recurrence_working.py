"""The coefficients of each stepping method, and one step worked with them. After Chopra, chapter 5."""

from collections.abc import Callable, Sequence

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.dynamics.stepping import Motion, exact_coefficients
from quakecalc.stages.shared.labels import mode_column
from quakecalc.working.expr import Expr, branch, cos, exp, num, sin, sqrt, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet, column

Coefficient = Callable[..., Expr]

SMALL_ANGLE = 1e-3  # ω Δt below which the load's coefficients cancel to round-off, and two terms of a series suffice


def work_recurrence(
    sheet: Sheet,
    id: str,
    table: str,
    method: str,
    omega: Expr,
    zeta: Expr,
    dt: Expr,
    motion: Motion,
    load: Vector,
    mode: int,
    shown: Sequence[int],
    aside: bool,
) -> None:
    """`load` is that of `mode`, whose step to its peak is worked. As an `aside` only the method is named."""
    sheet.heading(say("Stepping"), minor=True)
    made: list[Expr] = []

    def coefficient(name: str, text: Message, formula: Expr, agrees: Vector | None = None, listed: bool = True) -> Expr:
        symbol = name + (",{n}" if "_" in name else "_{n}")
        with sheet.aside(aside):
            unit = "rad/s" * (name == "ω_D")
            result = sheet.step(f"{id}.{name}", text, symbol, formula, unit, shown=shown, agrees=agrees)
        made.extend([result] * listed)
        return result.at(n=mode) if listed else result

    i = max(int(np.abs(motion.displacement[mode]).argmax()), 2 if len(load) > 2 else 1) - 1

    def state(symbol: str, values: Vector, step: int) -> Expr:
        return var(f"{symbol}_{mode + 1},{step}", values[step], f"{table}-steps")

    eta, rate, second = (
        state(s, values[mode], i)
        for s, values in (("η", motion.displacement), ("η′", motion.velocity), ("η″", motion.acceleration))
    )
    p, p_next = state("p", load, i), state("p", load, i + 1)
    next_rate = None
    if method == "exact":
        sheet.paragraph(say("The load is linear within each step, so the recurrence is exact at any step."))
        A, B, C, D, A1, B1, C1, D1 = _exact(coefficient, omega, zeta, dt)
        formula, next_rate = A * eta + B * rate + C * p + D * p_next, A1 * eta + B1 * rate + C1 * p + D1 * p_next
    elif method == "central_difference":
        sheet.paragraph(
            say("The central difference method. It is stable for steps below $T/π$ of the shortest period.")
        )
        k = coefficient("k", say("Effective stiffness of mode {n}."), 1 / dt**2 + zeta * omega / dt)
        a = coefficient("a", say("Factor on the displacement one step back, mode {n}."), 1 / dt**2 - zeta * omega / dt)
        b = coefficient("b", say("Factor on the present displacement, mode {n}."), omega**2 - 2 / dt**2)
        before = state("η", motion.displacement[mode], i - 1) if i else dt**2 * second / 2
        formula = (p - a * before - b * eta) / k
    else:
        average = method == "newmark_average"
        text = say("Newmark's method with constant average acceleration. It is stable at any step.")
        sheet.paragraph(
            text
            if average
            else say(
                "Newmark's method with linear acceleration. It is stable for steps below 0.551 $T$ of the shortest "
                "period."
            )
        )
        forms = (
            (4 / dt**2 + 4 * zeta * omega / dt, 4 / dt + 2 * zeta * omega)
            if average
            else (6 / dt**2 + 6 * zeta * omega / dt, 6 / dt + 4 * zeta * omega)
        )
        a1 = coefficient("a_1", say("Factor on the present displacement, mode {n}."), forms[0])
        a2 = coefficient("a_2", say("Factor on the present velocity, mode {n}."), forms[1])
        inertia = (
            second
            if average
            else coefficient("a_3", say("Factor on the present acceleration, mode {n}."), 2 + zeta * omega * dt)
            * second
        )
        formula = (p_next + a1 * eta + a2 * rate + inertia) / (omega.at(n=mode) ** 2 + a1)
    count = omega.size("n")
    rows = sorted({*range(min(count, 6)), mode})
    with sheet.aside(aside):
        sheet.table(
            f"{table}-coefficients",
            say("Coefficients of the recurrence"),
            mode_column(count),
            *map(column, made),
            rows=rows,
        )
        values = {"mode": mode + 1, "step": i + 1, "time": (i + 1) * dt.value}
        text = say("One step worked: mode {mode} at step {step}, t = {time} s, from the step before.", **values)
        sheet.step(f"{id}.next", text, f"η_{mode + 1},{i + 1}", formula, agrees=motion.displacement[mode, i + 1])
        if next_rate:
            sheet.step(
                f"{id}.next_rate",
                say("Its rate at the same step."),
                f"η′_{mode + 1},{i + 1}",
                next_rate,
                agrees=motion.velocity[mode, i + 1],
            )


def _exact(coefficient: Coefficient, w: Expr, z: Expr, dt: Expr) -> list[Expr]:
    wd = coefficient("ω_D", say("Damped circular frequency of mode {n}."), w * sqrt(1 - z**2), listed=False)
    e = coefficient("e", say("Decay of mode {n} over one step."), exp(-(z * w * dt)), listed=False)
    s = coefficient("s", say("Sine of the angle that mode {n} turns in one step."), sin(wd * dt), listed=False)
    c = coefficient("c", say("Cosine of the angle that mode {n} turns in one step."), cos(wd * dt), listed=False)
    r, lag = z * w / wd, 2 * z / (w * dt)
    forms = {
        "A": (say("Mode {n}: next displacement per unit of the present one."), e * (r * s + c)),
        "B": (say("Mode {n}: next displacement per unit of the present velocity."), e * s / wd),
        "C": (
            say("Mode {n}: next displacement per unit of the present load."),
            1 / w**2 * (lag + e * (((1 - 2 * z**2) / (wd * dt) - r) * s - (1 + lag) * c)),
        ),
        "D": (
            say("Mode {n}: next displacement per unit of the next load."),
            1 / w**2 * (1 - lag + e * ((2 * z**2 - 1) / (wd * dt) * s + lag * c)),
        ),
        "A′": (say("Mode {n}: next velocity per unit of the present displacement."), -(e * w**2 * s / wd)),
        "B′": (say("Mode {n}: next velocity per unit of the present one."), e * (c - r * s)),
        "C′": (
            say("Mode {n}: next velocity per unit of the present load."),
            1 / w**2 * (e * ((w**2 / wd + r / dt) * s + c / dt) - 1 / dt),
        ),
        "D′": (say("Mode {n}: next velocity per unit of the next load."), (1 - e * (r * s + c)) / (w**2 * dt)),
    }
    series = {
        "C": dt**2 * (num(1) / 3 - z * w * dt / 4),
        "D": dt**2 * (num(1) / 6 - z * w * dt / 12),
        "C′": dt * (0.5 - 2 * z * w * dt / 3),
        "D′": dt * (0.5 - z * w * dt / 3),
    }
    for name, short in series.items():
        forms[name] = forms[name][0], branch(w * dt, [SMALL_ANGLE], [short, forms[name][1]])
    solved = exact_coefficients(w.value, z.value, dt.value).T
    return [
        coefficient(name, text, formula, values)
        for (name, (text, formula)), values in zip(forms.items(), solved, strict=True)
    ]
