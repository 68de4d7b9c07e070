"""Axial force, shear and moment diagrams: on the frames, on piers and lintels, and up the walls and their groups."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.stages.drawings.paper import LINE, Paper, ends_first, spaced, width_of
from quakecalc.stages.drawings.parts import Building, Section, short
from quakecalc.stages.drawings.projections import strokes
from quakecalc.stages.shared.analysis_model import Model
from quakecalc.stages.shared.labels import force_unit, storey_ranges
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import WIDTH, Panel, Text, Trace
from quakecalc.working.message import Message, notation, say

MOST_LABELS = 36  # in a panel
# Of a larger frame, the part round its largest force is drawn, so that the numbers have room.
MOST_STOREYS, MOST_BAYS = 4, 3
FRAME, OPENINGS = ("column", "beam", "brace", "infill"), ("pier", "lintel")

Forces = dict[str, Matrix]  # N, V and M as [member, end]


def frame_diagrams(
    model: Model, id: str, caption: Message, magnitudes: Response, shapes: Mapping[str, Vector]
) -> list[Figure]:
    """Per direction, the plane with the largest force. The magnitudes borrow their signs from `shapes`."""
    building, figures = Building(model), []
    coupled: list[tuple[Section, Indices, Response]] = []
    for d, shape in shapes.items():
        signed, sections = model.system.operator(shape), building.sections(d)
        frames = [(s, members, signed) for s in sections if len(members := _of(building, s, FRAME))]
        wide = [one for one in frames if np.ptp(building.ends[one[1], :, :2] @ one[0].direction) > NEAR]
        frames = wide if wide or building.walls else frames  # a lone column only where there is nothing else
        coupled += [(s, members, signed) for s in sections if len(members := _of(building, s, OPENINGS))]
        if frames:
            text = say(
                "{response}: axial forces, shears and moments as magnitudes, on the side that the main mode gives",
                response=caption,
            )
            figures.append(_figure(building, f"{id}-frame-{d}", text, magnitudes, frames))
    if panels := [*_walls(building, magnitudes, list(shapes)), *_groups(building, magnitudes, list(shapes))]:
        text = say(
            "{response}: forces up the most loaded walls and groups, as magnitudes in kN and kNm", response=caption
        )
        figures.append(Figure(f"{id}-walls", text, tuple(panels), min(len(panels), 2), _profile_height(building)))
    if coupled:
        text = say("{response}: forces in piers and lintels, as magnitudes", response=caption)
        figures.append(_figure(building, f"{id}-lintels", text, magnitudes, coupled))
    return figures


def _of(building: Building, section: Section, roles: Sequence[str]) -> Indices:
    """A pier of a wall that only crosses the plane is no part of it."""
    members = section.members[np.isin(building.roles[section.members], roles)]
    crossing = np.abs(building.axes[members, 2, :2] @ section.direction) < 0.99
    return members[~(crossing & (building.roles[members] == "pier"))]


def _in_plane(building: Building, magnitudes: Response, section: Section, members: Indices, signed: Response) -> Forces:
    """About whichever of a member's own axes is nearer to the plane's normal."""
    rows = np.searchsorted(building.frame.reported, members)
    normal = building.axes[members] @ np.cross((0, 0, 1), section.view[0])

    def internal(force: str) -> Matrix:
        if force not in magnitudes.layout.end_forces:
            return np.zeros((len(rows), 2))
        return magnitudes.member(force)[rows] * np.where(signed.member(force)[rows] * (-1, 1) < 0, -1, 1)

    about_y = np.abs(normal[:, 1:2]) >= np.abs(normal[:, 2:])
    sense = np.sign(np.where(about_y, normal[:, 1:2], normal[:, 2:]))
    return {
        "N": internal("N"),
        "V": sense * np.where(about_y, internal("Vz"), -internal("Vy")),
        "M": sense * np.where(about_y, internal("My"), internal("Mz")),
    }


def _weights(building: Building, members: Indices, forces: Forces) -> Vector:
    """What makes a member govern: a lintel's shear, a brace's axial force, or else the moment."""
    for roles, name in ((("lintel",), "V"), (("brace",), "N"), ((*FRAME, "pier"), "M"), (FRAME, "N")):
        weights = (np.abs(forces[name]).max(axis=1) * np.isin(building.roles[members], roles)).round(6)
        if weights.any():
            break
    return weights


def _window(stations: Vector, at: float, most: int) -> tuple[float, float]:
    """At most so many intervals, round a place."""
    first = int(np.clip(np.searchsorted(stations, at) - 1 - most // 2, 0, max(len(stations) - 1 - most, 0)))
    if len(stations) - 1 <= most + 1:
        return -np.inf, np.inf
    return float(stations[first]), float(stations[first + most])


def _figure(
    building: Building,
    id: str,
    text: Message,
    magnitudes: Response,
    planes: Sequence[tuple[Section, Indices, Response]],
) -> Figure:
    found = [_in_plane(building, magnitudes, *plane) for plane in planes]
    weights = [_weights(building, plane[1], forces) for plane, forces in zip(planes, found, strict=True)]
    special = [bool(np.isin(building.roles[plane[1]], ("brace", "lintel")).any()) for plane in planes]
    best = max(range(len(planes)), key=lambda k: (special[k], weights[k].max()))
    section, members, _ = planes[best]
    ends = building.ends[members] @ section.view.T
    x, z = ends[weights[best].argmax()].mean(axis=0)
    posts = np.unique(ends[np.isin(building.roles[members], ("column", "pier")), 0, 0].round(3))
    if building.roles[members[0]] in FRAME:
        posts = np.union1d(posts, np.round([wall.axis @ section.direction for wall in section.walls], 3))
    more = 1 if building.frame.spatial else 2  # a plane frame has only this figure, and so more room
    low, high = np.transpose(
        [_window(posts, x, more * MOST_BAYS), _window(building.frame.levels, z, more * MOST_STOREYS)]
    )
    inside = ((ends >= low - NEAR) & (ends <= high + NEAR)).all(axis=(1, 2))
    inside &= ends[:, :, 1].max(axis=1) > low[1] + NEAR
    inside = inside if inside.any() else ~inside
    storeys = np.unique(building.storeys[members[inside]]).tolist()
    faces = [wall.seen(section.direction) for wall in section.walls if wall.storey in storeys]
    walls = shapely.union_all(
        [face for face in faces if face.bounds[2] > low[0] + NEAR and face.bounds[0] < high[0] - NEAR], grid_size=1e-4
    )
    points = np.vstack([*ends[inside], shapely.get_coordinates(walls)])
    across = 3 if ((posts >= low[0]) & (posts <= high[0])).sum() <= MOST_BAYS + 2 else 2
    size = (WIDTH / across, max(1.05 * len(storeys) + 1.5, 4.4))
    panels = []
    for name, values in found[best].items():
        paper = Paper(points, size, (0.8, 0.5, 0.6, 0.85), stretch=True)
        paper.heading(notation(f"${name}$ ({force_unit(name)})"))
        paper.fill([walls.simplify(1e-4)], "band")
        _references(paper, building, section, storeys, points)
        _diagram(
            paper,
            ends[inside],
            building.frame.end_zones[members[inside]] / building.frame.lengths[members[inside], None],
            values[inside],
        )
        panels.append(paper.panel())
    if building.frame.spatial:
        text = say("{caption}. {plane}", caption=text, plane=building.title(section))
    if not inside.all():
        text = say(
            "{caption}; the most loaded part, in storeys {storeys}", caption=text, storeys=storey_ranges(storeys)
        )
    return Figure(id, text, tuple(panels), across, size[1])


def _references(paper: Paper, building: Building, section: Section, storeys: Sequence[int], points: Matrix) -> None:
    """The floors' numbers and the grid's names, by which a member is found."""
    for j in storeys:
        paper.write([str(j)], [np.array([0.18, paper.at(np.array([0, building.frame.levels[j]]))[1]])], "name")
    for name, at in building.grid_along(section):
        if points[:, 0].min() - NEAR <= at <= points[:, 0].max() + NEAR:
            paper.write([name], [np.array([paper.at(np.array([at, 0]))[0], 0.2])], "name")


def _rounded(value: float, largest: float) -> float:
    """No more figures than three of the largest."""
    return round(float(value), max(2 - int(np.floor(np.log10(largest))), 0))


def _diagram(paper: Paper, ends: Matrix, zones: Matrix, values: Matrix) -> None:
    """`zones` are the rigid shares of each member's length."""
    ends = paper.at(ends)
    span = ends[:, 1] - ends[:, 0]
    lengths = np.hypot(*span.T)
    faces = ends + (zones * (1, -1))[:, :, None] * span[:, None]
    largest = float(np.abs(values).max())
    shares = values / largest if largest > 1e-6 else np.zeros(values.shape)
    aside = span[:, ::-1] * (-1, 1) / lengths[:, None]
    tips = faces + (np.clip(0.3 * np.median(lengths), 0.25, 0.42) * shares)[:, :, None] * aside[:, None]
    polygons = np.stack([faces[:, 0], tips[:, 0], tips[:, 1], faces[:, 1], faces[:, 0]], axis=1)
    paper.add(Trace(*strokes(polygons), "forces"), Trace(*strokes(ends), "fine member"))
    sizes, written = np.abs(shares).round(6), 0
    uniform = np.abs(shares[:, 0] - shares[:, 1]) < 0.02
    larger = sizes.argmax(axis=1)
    # Every member's larger end comes before any smaller one.
    wanted = [(end != larger[i], -sizes[i, end], i, end) for i in range(len(ends)) for end in (0, 1)]
    for second, _, i, end in sorted(wanted):
        room_for_two = lengths[i] > 1.25 and not uniform[i]
        if written < MOST_LABELS and sizes[i, end] > 0.01 and (room_for_two or not second):
            value = _rounded(abs(values[i, end]), largest)
            # Along its member and towards its end, so that it is plain whose it is.
            inwards = min((width_of(value) / 2 + 0.16) / lengths[i], 0.5)
            share = 0.5 if uniform[i] else abs(end - inwards)
            side = aside[i] * np.sign(shares[i, end]) * (LINE / 2 + 0.03)
            spot = ends[i, 0] + share * span[i]
            angle = np.pi / 2 - (np.pi / 2 + 1e-6 - np.arctan2(span[i, 1], span[i, 0])) % np.pi + 1e-6
            written += paper.write([value], [spot - side, spot + side], "small", angle)


def _profile_height(building: Building) -> float:
    return float(np.clip(0.32 * building.model.storeys + 1.2, 3.0, 4.8))


def _walls(building: Building, magnitudes: Response, directions: Sequence[str]) -> Iterator[Panel]:
    """Per direction, the wall with the largest moment."""
    frame = building.frame
    walls = np.flatnonzero(np.isin(building.roles, ("wall", "shell")))
    rows, names = (
        np.searchsorted(frame.reported, walls),
        np.array([frame.members[i].rpartition("-")[0] for i in walls.tolist()]),
    )
    along_x = np.abs(building.axes[walls, 2, 0]) >= np.sqrt(0.5) - 1e-9
    for d in directions:
        if (these := along_x == (d == "x")).any():
            name = names[these][magnitudes.member("My")[rows[these]].max(axis=1).round(6).argmax()]
            own = names == name
            forces = {
                symbol: magnitudes.member(force)[rows[own]] for symbol, force in (("N", "N"), ("V", "Vz"), ("M", "My"))
            }
            yield _profiles(
                building, say("Wall {name}", name=short(str(name))), building.ends[walls[own], :, 2], forces
            )


def _groups(building: Building, magnitudes: Response, directions: Sequence[str]) -> Iterator[Panel]:
    """Per direction, the group with the largest moment. Its forces are known at the foot of each storey."""
    levels = building.frame.levels
    for d in directions if magnitudes.layout.groups else ():
        shear, moment = f"V{d}", "My" if d == "x" else "Mx"
        k = int(magnitudes.group(moment).max(axis=1).round(6).argmax())
        names = ("T" if d == "y" else "N", shear, moment)
        forces = {name: np.repeat(magnitudes.group(name)[k, :, None], 2, axis=1) for name in names}
        title = say("Group {name}, at each storey's foot", name=short(magnitudes.layout.groups[k]))
        yield _profiles(building, title, np.column_stack([levels[:-1], levels[1:]]), forces)


def _profiles(building: Building, title: Message, z: Matrix, forces: Forces) -> Panel:
    """Side by side, each to its own scale, with the value at the foot of as many storeys as there is room for."""
    forces = {name: values for name, values in forces.items() if values.max() > 1e-3}
    levels, count = building.frame.levels, len(forces)
    paper = Paper(
        np.array([(0, levels[0]), (max(count, 3), levels[-1])]),
        (WIDTH / 2, _profile_height(building)),
        (0.7, 0.2, 0.2, 0.85),
        True,
    )
    paper.heading(title)
    order = np.argsort(z[:, 0])[ends_first(len(z))]
    middles = paper.at(np.column_stack([z[:, 0], z.mean(axis=1)]))[:, 1]
    kept = order[spaced(middles[order], LINE)]
    paper.add(*(Text(0.35, middles[i], str(np.searchsorted(levels, z[i].mean())), style="name") for i in kept))
    for k, (name, values) in enumerate(forces.items()):
        largest = float(values.max())
        tips = k + 0.55 * values / largest
        x = np.column_stack([np.full(len(z), k), tips, np.full((len(z), 2), k)])
        paper.place(Trace(*strokes(np.stack([x, z[:, [0, 0, 1, 1, 0]]], axis=2)), "diagram"))
        paper.add(Text(paper.at(np.array([k + 0.25, 0]))[0], paper.high[1] + 0.22, name, style="value"))
        for i in kept:
            value = _rounded(values[i, 0], largest)
            paper.add(Text(paper.at(np.array([tips[i].max(), 0]))[0] - 0.05, middles[i], value, "right", "small"))
    return paper.panel()
