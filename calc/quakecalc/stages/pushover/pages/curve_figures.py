"""Graphs of the capacity curves, and of the N2 method for one of them."""

from collections.abc import Iterator, Sequence

import numpy as np

from quakecalc.ec8 import spectra
from quakecalc.stages.drawings.plots import MM, line_styles
from quakecalc.stages.pushover.cases.outcome import CaseOutcome
from quakecalc.stages.pushover.cases.target import ElasticDemand
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import FigurePanel, FigureText, Trace
from quakecalc.working.expr import var
from quakecalc.working.message import notation, say

_MOST_MARKED_EVENTS = 60  # more dots would merge into a line
_SPECTRUM_POINTS = 200
_MARGIN = 1.08  # the spectrum is drawn this far past the curve's end


def capacity_curves(outcomes: Sequence[CaseOutcome]) -> Iterator[Figure]:
    """Yield the figure of all curves, with a panel for each sense of each direction."""
    panels = []
    for direction, sense in dict.fromkeys((outcome.case.direction, outcome.case.sense) for outcome in outcomes):
        chosen = [outcome for outcome in outcomes if (outcome.case.direction, outcome.case.sense) == (direction, sense)]
        traces = [
            Trace(MM * outcome.displacement, outcome.base_shear, style, outcome.case.name)
            for outcome, style in zip(chosen, line_styles(), strict=False)
        ]
        reached = [outcome for outcome in chosen if outcome.at_target]
        targets = [MM * outcome.target for outcome in reached]
        shears = [outcome.push.shear_at(outcome.target) for outcome in reached]
        traces.append(Trace(np.array(targets), np.array(shears), "ring", say("target")))
        panels.append(
            FigurePanel(
                tuple(traces), x=say("Roof displacement (mm)"), y=say("Base shear (kN)"), legend_where_free=True
            )
        )
    yield Figure("pushover-curves", say("Capacity curves"), tuple(panels), across=min(len(panels), 2), height=5.2)


def n2_figure(outcome: CaseOutcome, demand: ElasticDemand) -> Iterator[Figure]:
    """Yield the equivalent system's curve, its idealisation and the elastic spectrum, in one graph."""
    idealisation = outcome.idealisation
    gamma = outcome.pattern.gamma
    mass = outcome.pattern.mass
    displacement = MM * outcome.displacement / gamma
    acceleration = outcome.base_shear / gamma / mass
    target = MM * idealisation.target / gamma
    strength = idealisation.Fy / mass
    reach = _MARGIN * max(displacement[-1], target)

    period = var("T", idealisation.period)
    elastic_acceleration = demand.acceleration(period)
    elastic = MM * spectra.displacement(elastic_acceleration, period).value
    items: list[Trace | FigureText] = [
        _spectrum_trace(demand, max(reach, _MARGIN * elastic)),
        Trace(np.array([0, elastic]), np.array([0, elastic_acceleration.value]), "guide"),
        Trace(displacement, acceleration, "first", say("capacity curve")),
        Trace(
            np.array([0, MM * idealisation.dy, max(target, MM * idealisation.dy)]),
            np.array([0, strength, strength]),
            "second",
            say("bilinear idealisation"),
        ),
        Trace(np.array([target, target]), np.array([0, strength]), "guide"),
        Trace(np.array([elastic]), np.array([elastic_acceleration.value]), "cross", say("elastic demand")),
        Trace(np.array([target]), np.array([strength]), "ring", say("target")),
        FigureText(target, 0.0, notation("$d_t*$ = {value} mm", value=round(target, 1)), side="right above"),
        FigureText(
            elastic,
            elastic_acceleration.value,
            notation("$T*$ = {value} s", value=round(idealisation.period, 3)),
            side="right above",
        ),
    ]
    if len(displacement) <= _MOST_MARKED_EVENTS:
        items.append(Trace(displacement[1:-1], acceleration[1:-1], "point", say("event")))
    panel = FigurePanel(
        tuple(items), x=notation("$d*$ (mm)"), y=notation("$F*$ / $m*$, $S_e$ (m/s²)"), legend_where_free=True
    )
    caption = say("Capacity and demand of the equivalent system, for push {case}", case=outcome.case.name)
    yield Figure(f"pushover-{outcome.case.id}-n2", caption, (panel,), height=7.0)


def _spectrum_trace(demand: ElasticDemand, reach: float) -> Trace:
    """Return the elastic spectrum against its displacement, up to `reach` in mm."""
    corners = [corner.value for corner in demand.shape.corners]
    periods = var("T", np.union1d(np.linspace(0, spectra.LONGEST_PERIOD, _SPECTRUM_POINTS), corners), axes="n")
    acceleration = demand.acceleration(periods)
    displacement = MM * spectra.displacement(acceleration, periods).value
    is_drawn = displacement <= reach
    return Trace(displacement[is_drawn], acceleration.value[is_drawn], "fourth", say("elastic spectrum"))
