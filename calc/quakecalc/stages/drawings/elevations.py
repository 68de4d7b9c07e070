"""Sections through the building, with what stands behind them drawn faintly."""

import numpy as np
import shapely

from quakecalc.arrays import Matrix
from quakecalc.stages.drawings import projections
from quakecalc.stages.drawings.paper import CHAIN, LINE, Paper, ends_first, metres, spaced, width_of
from quakecalc.stages.drawings.parts import Building, Section, short, strips
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import WIDTH, Text, Trace
from quakecalc.working.message import notation, say

MARGINS = (1.15, 1.75, 1.55, 0.6)


def elevation_figure(building: Building, id: str) -> list[Figure]:
    """Per direction, the plane with the most to show."""
    chosen = [
        max(found, key=lambda s: _interest(building, s))
        for d in building.model.directions
        if (found := building.sections(d))
    ]
    if not chosen:
        return []
    tallest = 13.0 if building.model.storeys > 15 else 9.5
    layouts = [(1, (WIDTH, tallest))] if len(chosen) == 1 else [(2, (WIDTH / 2, tallest)), (1, (WIDTH, 5.5))]
    extents = [_extent(building, section) for section in chosen]
    # One scale for both, and the layout that makes it largest.
    widest = max(np.ptp(extent[:, 0]) for extent in extents)
    for extent in extents:
        extent[:, 0] = extent[:, 0].mean() + np.array([-widest, widest]) / 2
    across, size = max(layouts, key=lambda layout: Paper(extents[0], layout[1], MARGINS).scale[0])
    papers = [Paper(extent, size, MARGINS) for extent in extents]
    for paper, section in zip(papers, chosen, strict=True):
        _draw(paper, building, section)
    caption = (
        say("Sections, with the floors' numbers, levels and heights in m; what stands off the plane is drawn faintly")
        if building.frame.spatial
        else say("The frame, with the floors' numbers, levels and heights in m, and sections b × h in cm")
    )
    if building.model.basements:
        caption = say("{caption}; the basement is shaded", caption=caption)
    return [Figure(id, caption, tuple(paper.panel() for paper in papers), across, papers[0].height)]


def _interest(building: Building, section: Section) -> tuple[int, int, int]:
    stiff = np.isin(building.roles[section.members], ("brace", "infill")).sum()
    return sum(len(wall.openings) for wall in section.walls), 2 * len(section.walls) + int(stiff), len(section.members)


def _extent(building: Building, section: Section) -> Matrix:
    shapes = [shape for floor in building.floors for shape, _ in floor]
    xy = np.vstack([building.frame.xyz[:, :2], shapely.get_coordinates(shapes), *(w.axis for w in building.walls)])
    along, z = xy @ section.direction, np.append(building.frame.xyz[:, 2], building.frame.levels)
    return np.array([(along.min(), z.min()), (along.max(), z.max())])


def _draw(paper: Paper, building: Building, section: Section) -> None:
    frame, roles, direction = building.frame, building.roles, section.direction
    ends, (low, high) = building.ends @ section.view.T, _extent(building, section)
    here = {role: section.members[roles[section.members] == role] for role in ("column", "beam", "brace", "infill")}
    if basements := building.model.basements:
        ground, reach = frame.levels[basements], 0.4 / paper.scale[0]
        sides = [(low[0] - reach, low[0]), (high[0], high[0] + reach)]
        paper.fill([shapely.box(low[0] - reach, low[1], high[0] + reach, ground)], "soil")
        paper.lines(np.array([[(a, ground), (b, ground)] for a, b in sides]), "terrain")
    others = [wall.seen(direction) for wall in building.walls if wall not in section.walls]
    paper.fill(
        [shapely.union_all([face for face in others if face.area > 1e-6], grid_size=1e-4).simplify(1e-4)], "wall beyond"
    )
    paper.lines(ends[np.isin(roles, ("column", "beam", "brace"))], "beyond")
    lines = [(name, at) for name, at in building.grid_along(section) if low[0] - NEAR <= at <= high[0] + NEAR]
    paper.bubbles(0, lines, paper.low[1] - 1.25, paper.high[1] + 0.1)
    panels = np.unique(np.column_stack([ends[here["infill"]].min(axis=1), ends[here["infill"]].max(axis=1)]), axis=0)
    paper.fill(shapely.box(*panels.T), "infill")
    paper.lines(ends[here["infill"]], "strut")
    faces = shapely.union_all([wall.seen(direction) for wall in section.walls], grid_size=1e-4)
    paper.fill([faces.simplify(1e-4)], "wall face")
    bars = np.append(here["column"], here["beam"])
    aside = (ends[bars, 1] - ends[bars, 0])[:, ::-1] * (-1, 1) @ section.view / frame.lengths[bars, None]
    depths = (np.abs(np.einsum("ijk,ik->ij", building.axes[bars, 1:], aside)) * building.sizes[bars]).sum(axis=1)
    paper.fill([shapely.union_all(strips(ends[bars], depths)).simplify(1e-6)], "beam")
    paper.lines(ends[here["brace"]], "brace")
    walls, slabs = _cut(building, section, low[0], high[0])
    paper.fill([shapely.union_all(walls).simplify(1e-6)], "cut wall")
    paper.fill(slabs, "cut")
    nodes = np.unique(frame.ends[section.members])
    on_walls = np.isin(nodes, frame.ends[np.isin(roles, ("wall", "shell"))])
    held = np.isinf(frame.restraint[nodes][:, frame.freedoms]).all(axis=1)
    gaps = np.diff(np.unique(ends[here["column"], 0, 0].round(2)))
    size = float(np.clip(0.4 * np.median(gaps) if len(gaps) else np.inf, 0.08 / paper.scale[0], 0.22 / paper.scale[0]))
    paper.place(*projections.support_traces(frame, nodes[~(on_walls & held)], section.view, size))
    feet = [wall.axis @ direction for wall in section.walls if wall.storey == 1]
    # A wall that is fixed is so along its whole foot.
    fixed = frame.xyz[nodes[held], :2] @ direction
    for a, b in (sorted(foot) for foot in feet if np.isclose(fixed, foot.mean(), rtol=0, atol=NEAR).any()):
        count = max(round((b - a) / size / 2), 1)
        middles = a + (np.arange(count) + 0.5) * (b - a) / count
        paper.place(projections.ground(middles, np.full(count, frame.levels[0]), (b - a) / count / 2))
    _levels(paper, building, low[0], high[0])
    stations = [at for _, at in lines] or np.unique(
        [*ends[here["column"], 0, 0], *np.ravel(feet), low[0], high[0]]
    ).tolist()
    paper.chain(0, [stations[i] for i in ends_first(len(stations))], paper.low[1] - 0.75)
    # Without a grid, a column is found by the name of its support.
    for node in nodes[frame.restraint[nodes].any(axis=1) & ~on_walls].tolist() if not lines else ():
        under = np.array([paper.at(frame.xyz[node] @ section.view.T)[0], paper.low[1] - 1.2])
        paper.write([short(frame.nodes[node])], [under], "faint")
    if frame.spatial:
        paper.heading(building.title(section))
    else:
        _sections(paper, building, ends, here, dict(zip(bars.tolist(), depths, strict=True)))
    paper.keep_clear(wall.seen(direction).envelope.difference(wall.seen(direction)) for wall in section.walls)
    for wall in {wall.name: wall for wall in section.walls}.values():
        spots = [
            (at, (wall.foot + wall.head) / 2)
            for at in wall.place(wall.length * np.array([0.5, 0.2, 0.8, 0.08])) @ direction
        ]
        if width_of(short(wall.name)) <= wall.length * paper.scale[0] + 0.1:
            paper.write([short(wall.name)], paper.at(np.array(spots)), "wall name")


def _cut(building: Building, section: Section, start: float, end: float) -> tuple[list[shapely.Geometry], ...]:
    """The walls that the plane crosses, and the slabs where it meets them or runs along their edge."""
    line = np.array([(start - 1, section.offset), (end + 1, section.offset)]) @ projections.turned(section.angle).T
    band, found = strips(line[None], 4 * NEAR)[0], []
    for floor, z in zip(building.floors, building.frame.levels[1:], strict=True):
        for shape, thickness in floor:
            for part in shapely.get_parts(shape.intersection(band)):
                if part.area:
                    along = shapely.get_coordinates(part) @ section.direction
                    found.append(shapely.box(along.min(), z - thickness / 2, along.max(), z + thickness / 2))
    walls = []
    for wall in (wall for wall in building.walls if wall not in section.walls):
        if (crossing := shapely.LineString(wall.axis).intersection(band)).length:
            at = float(shapely.get_coordinates(crossing.centroid)[0] @ section.direction)
            walls.append(shapely.box(at - wall.thickness / 2, wall.foot, at + wall.thickness / 2, wall.head))
    return walls, found


def _levels(paper: Paper, building: Building, start: float, end: float) -> None:
    levels, (left, _), (right, _) = building.frame.levels, *paper.at(np.array([(start, 0), (end, 0)]))
    order = ends_first(len(levels))
    heights = paper.at(np.column_stack([levels, levels]))[:, 1]
    kept = [order[k] for k in spaced(heights[order], 1.15 * LINE)]
    ticks = [[(right + 0.2, heights[j]), (right + 0.42, heights[j])] for j in kept]
    paper.add(Trace(*projections.strokes(np.array(ticks)), "dimension"))
    for j in kept:
        z = metres(levels[j])
        level = notation("{sign}{z}", sign="+" if z > 0 else "" if z else "±", z=z)
        text = notation("{floor}: {level}", floor=j, level=level) if j else level
        paper.add(Text(right + 0.35, heights[j], text, "right", "faint"))
    # Where the storeys are too low for a number each, the chain runs between the changes of height.
    changes = 1 + np.flatnonzero(np.abs(np.diff(levels, 2)) > 1e-6)
    stations = order if np.diff(heights).min() >= 0.5 else [0, len(levels) - 1, *changes]
    paper.chain(1, levels[stations].tolist(), left - CHAIN - 0.2)


def _sections(
    paper: Paper, building: Building, ends: Matrix, here: dict[str, np.ndarray], depths: dict[int, float]
) -> None:
    """A plane frame has no plan to carry them. Each is named where it starts, going up."""
    for role in ("column", "beam", "brace"):
        below: dict[float, str] = {}
        for i in sorted(here[role].tolist(), key=lambda i: ends[i, :, 1].min()):
            label, place = building.section_label(i), round(float(ends[i, :, 0].mean()), 2)
            if below.get(place) != label.english() and paper.along(
                label, ends[i], depths.get(i, 0.0) * paper.scale[0] / 2, "small"
            ):
                below[place] = label.english()
