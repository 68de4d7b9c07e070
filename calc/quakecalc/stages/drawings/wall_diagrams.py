"""Diagrams of the forces up the height of the most loaded walls and wall groups, as magnitudes in kN and kNm."""

from collections.abc import Iterator, Sequence

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.stages.drawings.paper import LINE_HEIGHT, Paper, ends_first, spaced_indices
from quakecalc.stages.drawings.parts import BuildingGeometry, short_name, without_storey
from quakecalc.stages.drawings.projections import strokes
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import WIDTH, FigurePanel, FigureText, Trace
from quakecalc.working.message import Message, say

EndForces = dict[str, Matrix]  # by symbol, such as N, V and M; each [member, end], in kN or kNm

MARGINS = (0.7, 0.2, 0.2, 0.9)  # left, right, bottom and top, in cm
_LARGEST_ORDINATE = 0.55  # of the distance from one diagram to the next
_NEGLIGIBLE_FORCE = 1e-3  # kN or kNm: a diagram that stays within this is left out


def wall_force_figures(
    building: BuildingGeometry, id: str, caption: Message, magnitudes: Response, directions: Sequence[str]
) -> list[Figure]:
    """Return a figure of the most loaded wall and group in each direction, or none if there are no walls."""
    panels = (*_wall_panels(building, magnitudes, directions), *_group_panels(building, magnitudes, directions))
    if not panels:
        return []
    text = say(
        "{response}: force diagrams of the most loaded walls and wall groups, as magnitudes in kN and kNm",
        response=caption,
    )
    return [Figure(id=id, caption=text, panels=panels, across=min(len(panels), 2), height=_panel_height(building))]


def rounded_force(value: float, largest: float) -> float:
    """Return a force rounded to the decimals that give the largest one three figures, or else to a whole number."""
    exponent = int(np.floor(np.log10(largest)))
    return round(float(value), max(2 - exponent, 0))


def _panel_height(building: BuildingGeometry) -> float:
    """Return the height of a panel in cm, which grows with the number of storeys."""
    return float(np.clip(0.34 * building.model.storey_count + 1.3, 3.0, 5.4))


def _wall_panels(building: BuildingGeometry, magnitudes: Response, directions: Sequence[str]) -> Iterator[FigurePanel]:
    """Yield, for each direction, the diagrams of the wall with the largest moment above any basement."""
    frame = building.frame
    members = np.flatnonzero(np.isin(building.roles, ("wall", "shell")))
    rows = np.searchsorted(frame.reported_members, members)
    names = np.array([without_storey(frame.members[member]) for member in members.tolist()])
    nearer_to_x = np.abs(building.axes[members, 2, 0]) >= np.sqrt(0.5) - 1e-9
    is_above_basement = frame.storey_of[frame.ends[members]].max(axis=1) >= building.model.basement_count
    for direction in directions:
        in_direction = nearer_to_x == (direction == "x")
        if (in_direction & is_above_basement).any():
            in_direction &= is_above_basement
        if not in_direction.any():
            continue
        moments = magnitudes.member("My")[rows[in_direction]].max(axis=1)
        name = names[in_direction][moments.round(6).argmax()]
        of_wall = names == name
        forces = {
            "N": magnitudes.member("N")[rows[of_wall]],
            "V": magnitudes.member("Vz")[rows[of_wall]],
            "M": magnitudes.member("My")[rows[of_wall]],
        }
        title = say("Wall {name}", name=short_name(str(name)))
        yield _diagram_panel(building, title, building.ends[members[of_wall], :, 2], forces)


def _group_panels(building: BuildingGeometry, magnitudes: Response, directions: Sequence[str]) -> Iterator[FigurePanel]:
    """Yield, for each direction, the diagrams of the group with the largest moment."""
    if not magnitudes.layout.groups:
        return
    levels = building.frame.levels
    storey_levels = np.column_stack([levels[:-1], levels[1:]])
    for direction in directions:
        # The axial force and the torque are each drawn once.
        symbols = ("N", "Vx", "My") if direction == "x" else ("T", "Vy", "Mx")
        moments = magnitudes.group(symbols[-1]).max(axis=1)
        group = int(moments.round(6).argmax())
        forces = {}
        for symbol in symbols:
            # A group's forces are known only at the foot of each storey, and are drawn constant over it.
            at_feet = magnitudes.group(symbol)[group]
            forces[symbol] = np.column_stack([at_feet, at_feet])
        title = say("Wall group {name}, at storey bases", name=short_name(magnitudes.layout.groups[group]))
        yield _diagram_panel(building, title, storey_levels, forces)


def _diagram_panel(building: BuildingGeometry, title: Message, z: Matrix, forces: EndForces) -> FigurePanel:
    """Return the diagrams side by side, each to its own scale, with the values at the storeys' feet.

    `z` is [storey, foot or head], in m. Across the panel, the diagrams' base lines are one unit apart.
    """
    forces = {symbol: values for symbol, values in forces.items() if values.max() > _NEGLIGIBLE_FORCE}
    levels = building.frame.levels
    bounds = np.array([(0, levels[0]), (max(len(forces), 3), levels[-1])])
    paper = Paper(bounds, (WIDTH / 2, _panel_height(building)), MARGINS, stretch=True)
    paper.heading(title)

    mid_heights = z.mean(axis=1)
    label_heights = np.array([paper.coordinate(1, height) for height in mid_heights])
    by_priority = np.argsort(z[:, 0])[ends_first(len(z))]
    labelled = by_priority[spaced_indices(label_heights[by_priority], LINE_HEIGHT)]
    for row in labelled:
        storey = np.searchsorted(levels, mid_heights[row])
        paper.add(FigureText(0.35, label_heights[row], str(storey), style="name"))

    outline_z = z[:, [0, 0, 1, 1, 0]]
    for position, (symbol, values) in enumerate(forces.items()):
        largest = float(values.max())
        base_line = np.full(len(z), position)
        tips = position + _LARGEST_ORDINATE * values / largest
        outline_x = np.column_stack([base_line, tips, base_line, base_line])
        paper.place(Trace(*strokes(np.stack([outline_x, outline_z], axis=2)), "diagram"))
        paper.add(FigureText(paper.coordinate(0, position + 0.25), paper.high[1] + 0.22, symbol, style="value"))
        for row in labelled:
            x = paper.coordinate(0, tips[row].max()) - 0.05
            at_foot = rounded_force(values[row, 0], largest)
            paper.add(FigureText(x, label_heights[row], at_foot, side="right", style="small"))
    return paper.panel()
