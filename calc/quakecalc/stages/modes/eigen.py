"""Stage `eigen`: periods, shapes, participation factors and effective masses."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.modes import Modes, largest_of, solve_modes
from quakecalc.ec8.modal import Sufficiency, sufficiency
from quakecalc.stages.graph.job import Output
from quakecalc.stages.model import Model, SecondMesh
from quakecalc.stages.modes.convergence import compare_meshes
from quakecalc.stages.modes.fundamental import find_fundamental, sway_shape, work_fundamental
from quakecalc.stages.modes.naming import mode_names
from quakecalc.stages.modes.self_checks import self_checks
from quakecalc.stages.modes.shape_figures import shape_figures
from quakecalc.stages.shared.labels import FEW, in_direction, mode_column, storey_column
from quakecalc.stages.shared.superstructure import floor_levels, storey_count
from quakecalc.working.blocks import Array, Chapter, Column, Highlight, Notice
from quakecalc.working.expr import PI, Expr, series, sqrt, total, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet, column, relative

LISTED = 12  # modes that tables print at least; the CSV has them all


@dataclass(frozen=True, eq=False)
class Eigen:
    shapes: Matrix  # [kept degree of freedom, mode]
    omega: Expr
    period: Expr
    floor_shapes: dict[str, Expr]  # by direction, over modes and storeys
    participation: dict[str, Expr]
    effective_mass: dict[str, Expr]
    mass_ratio: dict[str, Vector]
    fundamental: dict[str, int]  # by direction, the mode whose period is T1
    storeys: int  # above the basement
    complete: bool = True  # every mode was found
    names: Sequence[Message] = ()  # what each mode does

    @property
    def count(self) -> int:
        return self.shapes.shape[1]

    def dominant(self, direction: str, among: int | None = None) -> int:
        """The mode of T1; if that is not among the first so many, the heaviest that is."""
        first = self.fundamental[direction]
        return first if first < (among or self.count) else int(self.mass_ratio[direction][:among].argmax())

    def fundamental_period(self, direction: str) -> Expr:
        return self.period.at(n=self.fundamental[direction])

    def sufficiency(self, direction: str, used: int) -> Sufficiency:
        spatial = len(self.mass_ratio) > 1
        ratios = self.mass_ratio[direction]
        if not self.complete:  # for all that is known, the rest of the mass is in one mode
            ratios = np.append(ratios, 1 - ratios.sum())
        return sufficiency(ratios, self.period.value, used, self.storeys, spatial)

    def enough(self, wanted: str | int, directions: Iterable[str]) -> bool:
        """Whether that many modes meet 4.3.3.3.1."""
        return all(self.sufficiency(d, wanted if isinstance(wanted, int) else self.count).enough for d in directions)

    def worked(self, direction: str, among: int | None = None) -> list[int]:
        """The modes whose steps are printed."""
        count = among or self.count
        return list(range(count)) if count <= FEW else [self.dominant(direction, among)]

    def listed(self, among: int | None = None, least: int = LISTED) -> list[int]:
        """The first modes, and any later one that carries 1 % of the mass."""
        heavy = np.max(list(self.mass_ratio.values()), axis=0) >= 0.01
        return [n for n in range(among or self.count) if n < least or heavy[n]]

    def counting(self, among: int | None = None) -> list[int]:
        """Those that a short report lists."""
        return self.listed(among, least=3)


def run(model: Model, second: SecondMesh | None) -> Output[Eigen]:
    system, sheet = model.system, Sheet("modes")
    modes = solve_modes(system, [sway_shape(model, d) for d in model.directions])
    count = len(modes.omega)
    sheet.heading(say("Periods"))
    complete = math.isinf(modes.next_omega)
    sheet.paragraph(
        say(
            "A mode is a shape $φ$ in which the building can vibrate freely: $K φ = ω^2 M φ$. It has {count} of them.",
            count=len(system.dynamic),
        )
    )
    if not complete:
        text = say(
            "The lowest {count} are found, by shift-invert Lanczos iteration, until they carry enough of the mass. The "
            "mass that they leave out is moved rigidly, as a missing-mass correction.",
            count=count,
        )
        sheet.paragraph(text)
    shown = range(count if count <= FEW else 1)
    omega = _frequencies(sheet, model, modes, shown)
    period = sheet.step("modes.period", say("Period of mode {n}."), "T_{n}", 2 * PI / omega, "s", shown=shown)
    with sheet.aside():
        frequency = sheet.step("modes.frequency", say("Frequency of mode {n}."), "f_{n}", 1 / period, "Hz", shown=shown)
    names = mode_names(model, modes.shapes)
    columns = [column(omega, "rad/s"), column(period, "s"), column(frequency, "Hz")]
    if system.layout.spatial or any(name != names[0] for name in names):
        columns.append(Column(say("Motion"), names))
    sheet.table("periods", say("Periods and frequencies"), mode_column(count), *columns, rows=range(min(count, LISTED)))
    for n in range(min(count, 3)):
        sheet.add(
            Highlight(f"period.{n + 1}", say("Period $T_{n}$", n=n + 1), period.value[n], "s", f"modes.period#{n}")
        )
    _warn_of_units(sheet, period.value[0], float(floor_levels(model)[-1]))
    meshes = compare_meshes(sheet, model, period, second)
    floor_shapes = _shapes(sheet, model, modes, shown)
    sheet.draw(shape_figures, model, modes, names)
    sheet.add(Chapter("participation"))
    choices = {d: find_fundamental(model, modes, d) for d in model.directions}
    fundamental = {d: choice.mode for d, choice in choices.items()}
    eigen = Eigen(
        modes.shapes, omega, period, floor_shapes, {}, {}, {}, fundamental, storey_count(model), complete, names
    )
    for d in model.directions:
        with sheet.direction(d):
            _participation(sheet, model, eigen, d)
    columns_by_direction = []
    for d in model.directions:
        share = Column(notation(f"${model.named('μ_n', d)}$"), 100 * eigen.mass_ratio[d], "%", f"modes.ratio.{d}")
        running = Column(notation(f"Σ ${model.named('μ_n', d)}$"), np.cumsum(share.values), "%")
        columns_by_direction += [
            column(eigen.participation[d], "√t"),
            column(eigen.effective_mass[d], "t"),
            share,
            running,
        ]
    caption = say("Participation factors, effective masses and their share of the mass")
    sheet.table(
        "participation",
        caption,
        mode_column(count),
        column(period, "s"),
        *columns_by_direction,
        rows=eigen.listed(),
        few=eigen.counting(),
    )
    work_fundamental(sheet, model, choices, period, floor_shapes, eigen.mass_ratio)
    self_checks(sheet, model, modes, eigen.participation)
    results = {
        "period": period.value,
        "omega": modes.omega,
        "shape": {
            name: system.operator.storey(name, modes.shapes).T
            for name in ("ux", "uy", "rz")
            if name in system.layout.rows
        },
        "participation": {d: factor.value for d, factor in eigen.participation.items()},
        "effective_mass": {d: mass.value for d, mass in eigen.effective_mass.items()},
        "mass_ratio": eigen.mass_ratio,
        "fundamental": {d: n + 1 for d, n in fundamental.items()},
        "sway_share": {d: choice.shares for d, choice in choices.items()},
    }
    return Output(eigen, {"modes": results} | meshes, sheet.blocks)


def _frequencies(sheet: Sheet, model: Model, modes: Modes, shown: range) -> Expr:
    text = say("Circular frequency of mode {n}.")
    if model.flexibility is None or len(modes.omega) != model.storeys:
        roots = var("λ_{n}", modes.omega**2, "eigenvalues", "n")
        described = say("The roots $λ = ω^2$ of $det(K − λ M) = 0$, from a symmetric eigenvalue solver.")
        labels = [str(n + 1) for n in range(len(modes.omega))]
        with sheet.aside():
            sheet.add(
                Array("eigenvalues", described, "λ", roots.value[None], [""], labels, "1/s²", ("stiffness", "mass"))
            )
        return sheet.step("modes.omega", text, "ω_{n}", sqrt(roots), "rad/s", shown=shown)
    labels = list(model.system.dofs.labels)
    dynamic = model.flexibility * model.masses.value
    described = say("With the flexibility given, the same problem reads $D φ = λ φ$, where $λ = 1/ω^2$.")
    sheet.add(Array("dynamic", described, "D = a M", dynamic, labels, labels, "s²", ("flexibility", "mass")))
    if model.storeys == 3 or model.storeys == 2:
        _characteristic_polynomial(sheet, dynamic, modes.omega**-2)
    roots = var("λ_{n}", modes.omega**-2, "eigenvalues", "n")
    numbers = [str(n + 1) for n in range(model.storeys)]
    sheet.add(
        Array(
            "eigenvalues",
            say("The roots of $det(D − λ I) = 0$."),
            "λ",
            roots.value[None],
            [""],
            numbers,
            "s²",
            ("dynamic",),
        )
    )
    return sheet.step("modes.omega", text, "ω_{n}", 1 / sqrt(roots), "rad/s", shown=shown)


def _characteristic_polynomial(sheet: Sheet, dynamic: Matrix, roots: Vector) -> None:
    size = len(dynamic)
    D = [[var(f"D_{i + 1}{k + 1}", dynamic[i, k], "dynamic") for k in range(size)] for i in range(size)]

    def minor(rows: tuple[int, ...], columns: tuple[int, ...]) -> Expr:
        return D[rows[0]][columns[0]] * D[rows[1]][columns[1]] - D[rows[0]][columns[1]] * D[rows[1]][columns[0]]

    forms = [
        (
            say("First coefficient of the characteristic polynomial: the trace."),
            series(D[i][i] for i in range(size)),
            "s²",
        ),
        (
            say("Second coefficient: the sum of the principal minors."),
            series(minor(p, p) for p in combinations(range(size), 2)),
            "s⁴",
        ),
    ]
    if size == 3:
        cofactors = D[0][0] * minor((1, 2), (1, 2)) - D[0][1] * minor((1, 2), (0, 2)) + D[0][2] * minor((1, 2), (0, 1))
        forms.append((say("Third coefficient: the determinant."), cofactors, "s⁶"))
    c = [sheet.step(f"modes.c{i}", text, f"c_{i}", form, unit) for i, (text, form, unit) in enumerate(forms, 1)]
    polynomial = "$λ^3$ − {a} $λ^2$ + {b} $λ$ − {c} = 0" if size == 3 else "$λ^2$ − {a} $λ$ + {b} = 0"
    equation = notation(polynomial, **{name: value.value for name, value in zip("abc", c, strict=False)})
    sheet.paragraph(say("The characteristic equation is {equation}.", equation=equation))
    from_roots = np.abs(np.poly(roots)[1:])
    # Where the roots lie far apart the determinant's terms cancel, and they set the scale of round-off.
    scale = np.maximum(from_roots, 1e-9 * from_roots[0] ** np.arange(1, size + 1))
    error = relative((np.array([value.value for value in c]) - from_roots) / scale, 1.0)
    sheet.self_check("polynomial", say("The roots reproduce the characteristic polynomial"), error, 1e-5)


def _warn_of_units(sheet: Sheet, period: float, height: float) -> None:
    usual = 0.075 * height**0.75
    if not usual / 8 <= period <= 5 * usual:
        text = say(
            "The first period, {period} s, is far from the {usual} s usual for a height of {height} m. Check the "
            "units: bare numbers are in kN, m and t, so E is in kN/m² and a mass in tonnes.",
            period=float(period), usual=usual, height=height,
        )  # fmt: skip
        sheet.add(Notice(text, ("drift", "theta", "gap")))


def _shapes(sheet: Sheet, model: Model, modes: Modes, shown: range) -> dict[str, Expr]:
    system = model.system
    sheet.heading(say("Mode shapes"))
    if system.is_sparse:
        caption = say("Generalised masses of the shapes, which are normalised to 1")
        generalised = Column(notation("$M_g,n$"), system.dofs.mass @ modes.shapes**2)
        sheet.table("shapes", caption, mode_column(len(modes.omega)), generalised, uses=["eigenvalues"], quiet=True)
    else:
        with sheet.aside():
            _normalised(sheet, model, modes, shown)
    source = "shapes"
    floors = {}
    for d in model.directions:
        values = system.operator.storey(f"u{d}", modes.shapes).T
        if len(system.dynamic) > FEW * 2:
            source = f"shapes-{d}"
            first = [Column(notation("$φ_j,{n}$", n=n + 1), values[n], "1/√t") for n in range(min(len(values), 6))]
            caption = in_direction(
                say("Mass-normalised shapes of the first modes at the mass centres"), d, model.directions
            )
            with sheet.aside():
                sheet.table(source, caption, storey_column(model.storeys), *first, uses=["shapes"])
            # Those that move the most mass in this direction.
            moved = np.abs(model.masses.value @ values.T)
            heavy = sorted(np.argsort(-moved.round(9), kind="stable")[:3].tolist())
            columns = [Column(notation("$φ_j,{n}$", n=n + 1), values[n], "1/√t") for n in heavy]
            caption = in_direction(
                say("Mass-normalised shapes of the main modes at the mass centres"), d, model.directions
            )
            with sheet.digest(), sheet.direction(d):
                sheet.table(f"{source}-main", caption, storey_column(model.storeys), *columns, uses=[source])
        floors[d] = var(model.named("φ_{j},{n}", d), values, source, "nj")
    return floors


def _normalised(sheet: Sheet, model: Model, modes: Modes, shown: range) -> None:
    system = model.system
    shapes, mass = modes.shapes[system.dynamic], system.dofs.mass[system.dynamic]
    labels, numbers = [system.dofs.labels[i] for i in system.dynamic], [str(n + 1) for n in range(len(modes.omega))]
    top = system.operator.storey("ux", modes.shapes)[-1]
    at_roof = len(model.directions) == 1 and (np.abs(top) > 1e-3 * np.abs(shapes).max(axis=0)).all()
    raw = shapes / (top if at_roof else largest_of(shapes))
    text = (
        say("The shapes, one per column, scaled to 1 at the roof.")
        if at_roof
        else say("The shapes, one per column, scaled to 1 at their largest term.")
    )
    sheet.add(Array("raw-shapes", text, "Ψ", raw, labels, numbers, "", ("eigenvalues",)))
    unit, norm_unit = (
        ("", "") if system.layout.spatial else ("t", "1/√t")
    )  # a shape scaled by its twist has one in t·m²
    psi, m = var("ψ_{j},{n}", raw.T, "raw-shapes", "nj"), var("M_{j},{j}", mass, "mass", "j")
    generalised = sheet.step(
        "modes.generalised", say("Generalised mass of mode {n}."), "M_g,{n}", total(m * psi**2, "j"), unit, shown=shown
    )
    text = say("Factor that gives mode {n} a generalised mass of 1.")
    solved = np.abs(top if at_roof else largest_of(shapes))
    factor = sheet.step("modes.norm", text, "c_φ,{n}", 1 / sqrt(generalised), norm_unit, shown=shown, agrees=solved)
    if len(numbers) > FEW:
        columns = column(generalised, unit), column(factor, norm_unit)
        sheet.table(
            "normalisation",
            say("Generalised masses and normalising factors"),
            mode_column(len(numbers)),
            *columns,
            rows=range(min(len(numbers), 6)),
        )
    text = say(
        "The modal matrix: each shape times its factor, with the sign that makes its largest top-floor term positive."
    )
    sheet.add(Array("shapes", text, "Φ", shapes, labels, numbers, "1/√t", ("raw-shapes", "modes.norm")))


def _participation(sheet: Sheet, model: Model, eigen: Eigen, d: str) -> None:
    system = model.system
    solved = (system.dofs.mass * system.influence(d)) @ eigen.shapes
    eigen.mass_ratio[d] = solved**2 / system.free_mass(d)
    shown, symbol = eigen.worked(d), model.named("Γ_{n}", d)
    formula = total(model.masses * eigen.floor_shapes[d], "j") if system.lumped else var(symbol, solved, "shapes", "n")
    text = say("Participation factor of mode {n} in {direction}: the sum of mass times shape.", direction=d)
    factor = sheet.step(f"modes.participation.{d}", text, symbol, formula, "√t", shown=shown, agrees=solved)
    text = say("Effective mass of mode {n} in {direction}.", direction=d)
    mass = sheet.step(f"modes.mass.{d}", text, model.named("m_eff,{n}", d), factor**2, "t", "4.3.3.3.1(3)", shown=shown)
    text = say("The effective masses in {direction} add up to the mass that is free to move.", direction=d)
    summed = total(mass, "n")
    if not eigen.complete:
        text, summed = (
            say("The mass that is free to move in {direction}.", direction=d),
            var("m", system.free_mass(d), "mass"),
        )
    whole = sheet.step(f"modes.sum.{d}", text, model.named("m_sum", d), summed, "t")
    text = say("Share of mode {n} in that mass.")
    sheet.step(f"modes.ratio.{d}", text, model.named("μ_{n}", d), 100 * mass / whole, "%", shown=shown[:1])
    eigen.participation[d], eigen.effective_mass[d] = factor, mass
