"""The target displacement of a capacity curve, by the repeated procedure of EN 1998-1 B.5. Units are kN, m, t and s.

The bilinear curve is fitted up to dm*, which is the lesser of the target and the displacement of the largest shear. So
the target depends on itself. Plain repetition can swing for ever at short periods, so the least solution is bracketed.
"""

from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.ec8 import spectra
from quakecalc.ec8 import target_displacement as annex_b
from quakecalc.ec8.spectra import SpectrumShape
from quakecalc.plastic.pushing import Push
from quakecalc.stages.pushover.cases.pattern import ForcePattern
from quakecalc.working.expr import Expr, var

_TRIALS = 200  # in each round of the search, which narrows the bracket by this factor
_ROUNDS = 6  # enough to reach round-off


@dataclass(frozen=True)
class ElasticDemand:
    """The elastic spectrum of the site."""

    shape: SpectrumShape
    eta: Expr  # the damping correction

    def acceleration(self, period: Expr) -> Expr:
        """Return the formula of Se in m/s² at a period in s."""
        return spectra.elastic(period, self.shape, self.eta)


@dataclass(frozen=True)
class Idealisation:
    """The bilinear curve that gives the target. The first three values are read from the building's own curve."""

    fitted_to: float  # Γ dm*, in m
    shear: float  # there, in kN
    area: float  # under the curve up to there, in kNm
    Fy: float  # Fy*, in kN
    dy: float  # dy*, in m
    period: float  # T*, in s
    target: float  # dt at the roof, in m


def areas_under(displacement: Vector, shear: Vector) -> Vector:
    """Return the area in kNm under a curve, from its origin to each of its points."""
    strips = np.diff(displacement) * (shear[1:] + shear[:-1]) / 2
    return np.append(0.0, np.cumsum(strips))


def find_target(push: Push, pattern: ForcePattern, demand: ElasticDemand) -> Idealisation:
    """Return the idealisation whose target is the least that reproduces itself.

    If the curve ends before that target, the idealisation is that of the whole curve up to its largest shear.
    """
    peak = float(push.displacement[push.base_shear.argmax()])
    corners = push.displacement[(push.displacement > 0) & (push.displacement <= peak)]
    low = 0.0
    high = peak
    trials = np.union1d(corners, np.linspace(low, high, _TRIALS + 1)[1:])
    for _ in range(_ROUNDS):
        reached = np.flatnonzero(_idealise(push, pattern, demand, trials)["target"] <= trials)
        if not len(reached):
            break
        high = trials[reached[0]]
        low = np.append(low, trials)[reached[0]]
        trials = np.linspace(low, high, _TRIALS + 1)[1:]
    values = _idealise(push, pattern, demand, np.array([high]))
    return Idealisation(**{name: float(value[0]) for name, value in values.items()})


def _idealise(push: Push, pattern: ForcePattern, demand: ElasticDemand, trials: Vector) -> dict[str, Vector]:
    """Return the fields of `Idealisation`, each [trial], for curves that are fitted up to these roof displacements."""
    shear = np.interp(trials, push.displacement, push.base_shear)
    before = np.searchsorted(push.displacement, trials) - 1
    last_strip = (trials - push.displacement[before]) * (shear + push.base_shear[before]) / 2
    area = areas_under(push.displacement, push.base_shear)[before] + last_strip

    gamma = pattern.gamma
    mass = var("m", pattern.mass)
    force = var("F", shear / gamma, axes="n")
    dy = annex_b.yield_displacement(var("d", trials / gamma, axes="n"), var("E", area / gamma**2, axes="n"), force)
    period = annex_b.equivalent_period(mass, dy, force)
    acceleration = demand.acceleration(period)
    qu = annex_b.strength_ratio(acceleration, mass, force)
    target = annex_b.equivalent_target(spectra.displacement(acceleration, period), qu, period, demand.shape.TC)
    return {
        "fitted_to": trials,
        "shear": shear,
        "area": area,
        "Fy": force.value,
        "dy": dy.value,
        "period": period.value,
        "target": gamma * target.value,
    }
