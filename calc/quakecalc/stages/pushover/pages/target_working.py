"""The working of one push's target displacement, by EN 1998-1 Annex B. Units are kN, m, t and s."""

from dataclasses import dataclass

import numpy as np

from quakecalc.ec8 import spectra
from quakecalc.ec8 import target_displacement as annex_b
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.pushover.cases.outcome import CaseOutcome, PushSetting
from quakecalc.stages.pushover.pages.events import events_table_id
from quakecalc.stages.tables.labels import storey_column
from quakecalc.working.blocks import Column, input_ref
from quakecalc.working.expr import Expr, total, var
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class EquivalentSystem:
    """The system of one degree of freedom that stands for the building, as operands."""

    mass: Expr  # m*, in t
    gamma: Expr  # Γ


def pattern_table_id(outcome: CaseOutcome) -> str:
    """Return the id of a push's table of forces."""
    return f"pushover-{outcome.case.id}-pattern"


def step_id(outcome: CaseOutcome, name: str) -> str:
    """Return the id of one of a push's steps."""
    return f"pushover.{outcome.case.id}.{name}"


def write_equivalent_system(sheet: Sheet, model: StructuralModel, outcome: CaseOutcome) -> EquivalentSystem:
    """Write the pattern of the forces, and m* and Γ that follow from it."""
    pattern = outcome.pattern
    table = pattern_table_id(outcome)
    sheet.paragraph(_pattern_text(outcome))
    sheet.table(
        table,
        say("Lateral forces of push {case}, as shares of the base shear", case=outcome.case.name),
        storey_column(model.storey_count),
        Column(notation("$m_j$"), pattern.storey_masses, "t"),
        Column(notation("$Φ_j$"), pattern.storey_shape),
        Column(notation("$F_j$ / $F_b$"), pattern.storey_masses * pattern.storey_shape / pattern.mass),
        uses=["storeys", input_ref("pushover")],
    )
    masses = var("m_{j}", pattern.storey_masses, table, "j")
    shape = var("Φ_{j}", pattern.storey_shape, table, "j")
    text = say("Mass of the equivalent system of one degree of freedom.")
    formula = total(masses * shape, "j")
    mass = sheet.step(step_id(outcome, "mass"), text, "m*", formula, "t", say("B.2, eq. B.2"), agrees=pattern.mass)

    text = say("Transformation factor.")
    modal_mass = total(masses * shape**2, "j")
    if not np.isclose(modal_mass.value, pattern.modal_mass, rtol=1e-9):
        text = say("Transformation factor. Φ varies within a storey, so $M_Φ$ = Σ $m Φ$² is summed over the nodes.")
        modal_mass = var("M_Φ", pattern.modal_mass, table)
    gamma = sheet.step(step_id(outcome, "gamma"), text, "Γ", mass / modal_mass, "", say("B.2, eq. B.3"))
    return EquivalentSystem(mass=mass, gamma=gamma)


def _pattern_text(outcome: CaseOutcome) -> Message:
    case = outcome.case
    shapes = {
        "uniform": say("is 1 on every floor"),
        "modal": say("is the fundamental mode in this direction"),
        "height": say("is proportional to the height"),
    }
    text = say(
        "The forces are $F_j$ ∝ $m_j Φ_j$, where the shape Φ {shape}. The control point is the centre of mass of floor "
        "{roof}, where Φ = 1.",
        shape=shapes[case.pattern],
        roof=outcome.pattern.roof + 1,
    )
    if not case.eccentricity:
        return text
    across = "y" if case.direction == "x" else "x"
    return say(
        "{sentence} Each force is moved by {share} of its floor's width towards {side}.",
        sentence=text,
        share=abs(case.eccentricity),
        side=("+" if case.eccentricity > 0 else "−") + across,
    )


def write_target(sheet: Sheet, setting: PushSetting, outcome: CaseOutcome, system: EquivalentSystem) -> Expr:
    """Write the bilinear curve and the target displacement, and return the latter in m."""
    idealisation = outcome.idealisation
    events = events_table_id(outcome)
    mass = system.mass
    gamma = system.gamma

    def step(name: str, text: Message, symbol: str, formula: Expr, unit: str, clause: Message | str) -> Expr:
        return sheet.step(step_id(outcome, name), text, symbol, formula, unit, clause)

    text = say(
        "Displacement up to which the curve is idealised: the lesser of the target and the displacement of the largest "
        "shear. It is found by iteration, and the last step confirms it."
    )
    dm = step("dm", text, "d_m*", var("d_n", idealisation.fitted_to, events) / gamma, "m", "B.3, B.5")
    text = say("Yield force of the equivalent system, from the base shear at that displacement.")
    force = step("Fy", text, "F_y*", var("F_b", idealisation.shear, events) / gamma, "kN", say("B.2, eq. B.4"))
    text = say("Deformation energy, from the area under the curve up to that displacement.")
    energy = step("Em", text, "E_m*", var("E_n", idealisation.area, events) / gamma**2, "kNm", "B.3")
    text = say("Yield displacement of the bilinear curve that has the same area.")
    dy = step("dy", text, "d_y*", annex_b.yield_displacement(dm, energy, force), "m", say("B.3, eq. B.6"))
    text = say("Period of the equivalent system.")
    period = step("period", text, "T*", annex_b.equivalent_period(mass, dy, force), "s", say("B.4, eq. B.7"))

    text = say("Elastic spectral acceleration at that period.")
    acceleration = step("Se", text, "S_e", setting.demand.acceleration(period), "m/s²", "3.2.2.2")
    text = say("Target displacement of an elastic system with that period.")
    elastic = step("det", text, "d_et*", spectra.displacement(acceleration, period), "m", say("B.5, eq. B.8"))
    text = say("Ratio of the elastic force to the strength.")
    qu = step("qu", text, "q_u", annex_b.strength_ratio(acceleration, mass, force), "", say("B.5, eq. B.11"))
    TC = setting.demand.shape.TC
    text, clause = _target_rule(qu.value, period.value, TC.value)
    equivalent = step("dt", text, "d_t*", annex_b.equivalent_target(elastic, qu, period, TC), "m", clause)
    text = say("Target displacement of the roof.")
    return sheet.step(
        step_id(outcome, "target"), text, "d_t", gamma * equivalent, "m", say("B.6, eq. B.13"), agrees=outcome.target
    )


def _target_rule(qu: float, period: float, TC: float) -> tuple[Message, Message]:
    """Return the sentence and the clause of the rule that gives dt*."""
    if period > TC:
        return say("The period is above $T_C$, so the displacement is the elastic one."), say("B.5, eq. B.12")
    if qu <= 1:
        return say("The system stays elastic, so the displacement is the elastic one."), say("B.5, eq. B.9")
    return say("The system yields at a period below $T_C$, which raises the displacement."), say("B.5, eq. B.10")


def write_torsion(sheet: Sheet, outcome: CaseOutcome) -> None:
    """Write the factors of the extended N2 method at the plan's two edges."""
    torsion = outcome.torsion
    if torsion is None:
        return
    edges = torsion.edges
    across = "xy"[edges.axis]
    table = f"pushover-{outcome.case.id}-torsion"
    sheet.table(
        table,
        say(
            "Roof displacement at the plan's edges over that at its centre of mass, for push {case}",
            case=outcome.case.name,
        ),
        Column(notation(f"${across}$"), edges.coordinates, "m"),
        Column(say("Modal analysis (CQC), $n_m$"), edges.modal_ratio),
        Column(say("Push at the target, $n_p$"), torsion.pushed_ratio),
        uses=["modes.period", step_id(outcome, "target")],
    )
    for edge, name in enumerate(("least", "greatest")):
        text = say(
            "Factor for torsion on the effects at {axis} = {at} m, by the extended N2 method.",
            axis=across,
            at=float(edges.coordinates[edge]),
        )
        modal = var(f"n_m,{edge + 1}", edges.modal_ratio[edge], table)
        pushed = var(f"n_p,{edge + 1}", torsion.pushed_ratio[edge], table)
        formula = annex_b.torsion_factor(modal, pushed)
        sheet.step(step_id(outcome, f"torsion.{name}"), text, f"c_t,{edge + 1}", formula, "", "4.3.3.4.2.7")
