"""How much a rigid floor stiffens the lintels of shell walls.

The floor keeps a lintel from stretching at the floor's level, as a flange of infinite area would. A lintel that hangs
under the floor then bends about its top edge, and is four times as stiff in bending. A real slab adds far less.
"""

import math
from collections.abc import Iterator

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.model.building import AnalysisModel
from quakecalc.stages.model.sections.shell_sections import F11
from quakecalc.stages.model.warnings.trial_sway import NOTICEABLE_GROWTH, largest_contributors, trial_sway
from quakecalc.stages.tables.labels import DISPLACEMENT_CHECKS
from quakecalc.structure.geometry.frame import SAME_POINT
from quakecalc.working.blocks import Notice
from quakecalc.working.message import say

# The margin is fitted to 15 pairs of coupled walls, each solved with rigid floors and with slabs in shell elements:
# 3 to 12 storeys, lintels 1 to 3 m long and 0.3 to 0.9 m deep, slabs 100 to 160 mm thick. With e the strain energy that
# bare lintels would add, the worst storey's drift grew by 3 to 38 %, and by at most 2.1 e and 0.47 √e. The root is
# there because soft lintels shed their shear.
TIMES_ENERGY = 3.0
TIMES_ROOT = 0.55


def lintel_doubts(model: StructuralModel, analysis: AnalysisModel) -> Iterator[Notice]:
    """Warn by how much the drifts would grow with a real slab, from the lintels' shears under lateral forces."""
    frame = analysis.frame
    flexibility = _hidden_flexibility(analysis)[frame.reported_members]
    if not flexibility.any():
        return
    added = []  # per direction, each lintel's added strain energy as a share of the whole building's
    for direction in model.directions:
        response, total_energy = trial_sway(model, direction)
        shear = response.member("Vz")[:, 0]
        added.append(shear**2 * flexibility / total_energy)
    worst = max(added, key=np.sum)
    energy = float(worst.sum())
    share = min(TIMES_ENERGY * energy, TIMES_ROOT * math.sqrt(energy))
    if share > NOTICEABLE_GROWTH:
        names = [frame.members[member] for member in frame.reported_members]
        text = say(
            "The rigid floors act as infinitely stiff flanges on lintels {names}. With a real slab the drifts may be "
            "up to {share} % larger, and the piers take more moment: draw the slabs with a thickness and rigid: false.",
            names=largest_contributors(names, worst),
            share=round(100 * share),
        )
        yield Notice(text, DISPLACEMENT_CHECKS, 1 + share)


def _hidden_flexibility(analysis: AnalysisModel) -> Vector:
    """Return per member the flexibility in m/kN that a rigid floor takes from it; zero for all but lintels.

    With both ends clamped, a lintel's bending flexibility is L³ / 12 E I. A floor at a distance e from its axis raises
    I to I + A e².
    """
    frame = analysis.frame
    index_of = {name: member for member, name in enumerate(frame.members)}
    hidden = np.zeros(len(frame.members))
    for wall in analysis.mesh.walls:
        floor_height = wall.heights[-1] - wall.heights[0]
        section = analysis.shell_sections.walls[wall.panel.entry]
        for name, part in wall.panel.members.items():
            if frame.kinds[index_of[name]] != "lintel" or part.top < floor_height - SAME_POINT:
                continue
            top_nodes = wall.nodes[(wall.stations > part.left) & (wall.stations < part.right), -1]
            if not (analysis.membership.plate_of[top_nodes[top_nodes >= 0]] >= 0).any():
                continue
            depth = part.top - part.bottom
            eccentricity = floor_height - (part.top + part.bottom) / 2
            bending_rigidity = section.E * section.modifiers[F11] * section.thickness * depth**3 / 12
            stiffening = 1 + 12 * (eccentricity / depth) ** 2
            bare_flexibility = (part.right - part.left) ** 3 / (12 * bending_rigidity)
            hidden[index_of[name]] = bare_flexibility * (1 - 1 / stiffening)
    return hidden
