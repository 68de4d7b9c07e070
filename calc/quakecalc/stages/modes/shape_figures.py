"""Drawings of the mode shapes."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from quakecalc.arrays import Matrix, Vector
from quakecalc.dynamics.modes import Modes
from quakecalc.stages.drawings import projections
from quakecalc.stages.drawings.model_views import some_storeys
from quakecalc.stages.drawings.paper import Paper
from quakecalc.stages.drawings.parts import Building
from quakecalc.stages.drawings.plots import joined
from quakecalc.stages.drawings.projections import AXONOMETRIC, ELEVATION
from quakecalc.stages.drawings.solid_view import view_of
from quakecalc.stages.model import Model
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.structure.system.diaphragm_rows import GROUND
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import WIDTH, Panel, Text, Trace
from quakecalc.working.message import Message, notation, say

MOST_FLOORS = 6
MOST_MEMBERS = 200  # drawn between the floors


def shape_figures(model: Model, modes: Modes, names: Sequence[Message]) -> list[Figure]:
    system = model.system
    ratios = {
        d: (system.dofs.mass * system.influence(d) @ modes.shapes) ** 2 / system.free_mass(d) for d in model.directions
    }

    def title(n: int) -> Message:
        return say("Mode {mode}: T = {period} s", mode=n + 1, period=float(modes.periods[n]))

    def masses(n: int) -> Message:
        shares = {d: round(100 * float(ratio[n])) for d, ratio in ratios.items()}
        return say("mass: {x} % in x, {y} % in y", x=shares["x"], y=shares["y"])

    if not system.layout.spatial:
        draw = _bent_frame if model.frame else _bent_stick
        panels = [
            draw(
                model,
                modes.shapes[:, n],
                notation("{title}, {share} %", title=title(n), share=round(100 * float(ratios["x"][n]))),
            )
            for n in range(min(len(modes.omega), 3 if model.frame else 4))
        ]
        return [Figure("shapes", say("Mode shapes, with their share of the mass"), tuple(panels), len(panels), 6.2)]
    # The first modes, and the heaviest in each direction wherever it comes.
    heaviest = [int(ratio.round(9).argmax()) for ratio in ratios.values()]
    chosen = sorted(list(dict.fromkeys([*heaviest, *range(len(modes.omega))]))[:6])
    outlines, across = _Outlines(model), min(len(chosen), 3)
    papers = [outlines.moved(modes.shapes[:, n], WIDTH / across) for n in chosen]
    for paper, n in zip(papers, chosen, strict=True):
        paper.heading(title(n), names[n], masses(n))
    caption = say("Mode shapes: the floors' outlines, joined at their corners, and a plan of the floor that moves most")
    return [Figure("shapes", caption, tuple(paper.panel() for paper in papers), across, papers[0].height)]


def _curves(model: Model, shape: Vector) -> tuple[Matrix, Matrix]:
    """[member, point, 3]: points along each member and their displacements, cubic where both ends are held."""
    assert model.skeleton
    frame = model.skeleton.frame
    moved, span = model.nodal(shape)[frame.ends], frame.spans
    s = np.linspace(0, 1, 9 if len(span) < 300 else 2)[None, :, None]
    start, chord = moved[:, :1, :3], moved[:, 1:, :3] - moved[:, :1, :3]
    across = chord - (chord @ span[:, :, None]) * span[:, None] / frame.lengths[:, None, None] ** 2
    slopes = np.cross(moved[:, :, 3:], span[:, None]) - across
    bends = ((model.skeleton.rigidity[:, 4] > 0) & ~frame.released.any(axis=1))[:, None, None]
    bow = s * (1 - s) * ((1 - s) * slopes[:, :1] - s * slopes[:, 1:])
    return frame.xyz[frame.ends[:, :1]] + s * span[:, None], start + s * chord + bends * bow


def _bent_stick(model: Model, shape: Vector, title: Message) -> Panel:
    z, floors = model.elevations, model.system.operator.storey("ux", shape)
    line = np.append(0.0, floors), z
    if model.skeleton:
        points, moved = _curves(model, shape)
        line = moved[:, :, 0].ravel(), points[:, :, 2].ravel()
    items: list[Trace | Text] = [
        Trace([0, 0], [0, z[-1]], "guide"),
        Trace(*line, "first"),
        Trace(floors, z[1:], "point"),
    ]
    items += [
        Text(floors[j], z[j + 1], float(floors[j]), "left" if floors[j] < 0 else "right")
        for j in some_storeys(model.storeys, 6)
    ]
    return Panel(tuple(items), title, kind="diagram")


def _bent_frame(model: Model, shape: Vector, title: Message) -> Panel:
    assert model.frame
    points, moved = _curves(model, shape)
    bent = points + moved * 0.08 * projections.extent(model.frame) / np.abs(moved).max()
    view = ELEVATION["x"].T
    return Panel(
        (
            Trace(*projections.strokes(points[:, [0, -1]] @ view), "ghost"),
            Trace(*projections.strokes(bent @ view), "bent"),
        ),
        title,
        kind="sketch",
    )


class _Outlines:
    """Points round each diaphragm. Each follows the nearest of that one's nodes, as if on a stiff arm."""

    def __init__(self, model: Model):
        self.model, building = model, Building(model)
        frame, shells = building.frame, building.skeleton.shells
        self.turn, self.xyz = view_of(building), shells.xyz if shells else frame.xyz
        bars = np.isin(building.roles, ("column", "beam", "brace"))
        quads = (*shells.wall_quads, *shells.floor_quads) if shells else ()
        used = np.unique(np.concatenate([frame.ends[bars | (building.roles == "wall")].ravel(), *map(np.ravel, quads)]))
        self.used, self.rings, self.nodes, free = used, [], [], np.ones(len(self.xyz), bool)
        for k, one in enumerate(model.diaphragms):
            z = frame.levels[one.storey + 1]
            nodes = used[np.abs(self.xyz[used, 2] - z) <= 1e-5]
            if one.outline.area:
                nodes = nodes[shapely.dwithin(one.outline, shapely.points(self.xyz[nodes, :2]), NEAR)]
            self.nodes.append(nodes)
            if one.outline.area and len(nodes):
                free[nodes] = False
                for part in shapely.get_parts(one.outline.simplify(1e-6)):
                    edge = part.exterior if one.rigid else part.exterior.segmentize(part.length / 48)
                    corners = shapely.get_coordinates(part.exterior)[:-1]
                    self.rings.append(
                        (k, np.insert(shapely.get_coordinates(edge), 2, z, axis=1), np.insert(corners, 2, z, axis=1))
                    )
        free[: len(frame.nodes)] &= ~frame.restraint.any(axis=1)
        self.loose = frame.ends[bars & free[frame.ends].any(axis=1)]
        self.trees = [KDTree(self.xyz[nodes, :2]) for nodes in self.nodes]

    def _follow(self, k: int, points: Matrix, nodal: Matrix) -> Matrix:
        if k == GROUND or not len(self.nodes[k]):
            return np.zeros(points.shape)
        nodes = self.nodes[k][self.trees[k].query(points[:, :2])[1]]
        return nodal[nodes, :3] + np.cross(nodal[nodes, 3:] * (0, 0, 1), points - self.xyz[nodes])

    def moved(self, shape: Vector, width: float) -> Paper:
        model, nodal = self.model, self.model.nodal(shape)
        drawn = range(model.storeys - 1, -1, -math.ceil(model.storeys / MOST_FLOORS))
        floors = [(k, ring, self._follow(k, ring, nodal)) for k, ring, _ in self.rings]
        posts: list[tuple[Matrix, Matrix]] = []  # from each corner down to what carries its floor
        for k, _, corners in self.rings:
            one, corners = model.diaphragms[k], corners[:: math.ceil(len(corners) / 12)]
            feet = corners - (0, 0, one.height)
            motions = self._follow(one.carried_by[0][0], feet, nodal), self._follow(k, corners, nodal)
            posts += zip(np.stack([feet, corners], axis=1), np.stack(motions, axis=1), strict=True)
        loose = self.loose[np.argsort(-np.abs(nodal[self.loose, :3]).max(axis=(1, 2)).round(9), kind="stable")]
        posts += [(self.xyz[ends], nodal[ends, :3]) for ends in loose[:MOST_MEMBERS]]
        rest = np.vstack([self.xyz[self.used], *(ring for _, ring, _ in floors)]) @ self.turn
        low, high = rest.min(axis=0), rest.max(axis=0)
        reach = 0.13 * max(*(high - low)[:2], 0.3 * model.height)
        largest = np.linalg.norm(np.vstack([nodal[self.used, :3], *(motion for *_, motion in floors)]), axis=1).max()
        scale, view = reach / (largest or 1.0), self.turn @ AXONOMETRIC.T
        page = rest @ AXONOMETRIC.T
        room = np.array([1.1, 0.45]) * reach
        paper = Paper(
            np.array([page.min(axis=0) - room, page.max(axis=0) + room]), (width, 5.0), (0.05, 0.36 * width, 0.2, 1.1)
        )
        shown = [(ring, motion) for k, ring, motion in floors if model.diaphragms[k].storey in drawn]
        still = projections.merged(np.reshape([at @ view for at, _ in posts], (-1, 2, 2)))
        paper.place(Trace(*joined([*((ring @ view).T for ring, _ in shown), *(line.T for line in still)]), "ghost"))
        below = -np.inf
        for z in [
            *sorted({ring[0, 2] for ring, _ in shown}),
            np.inf,
        ]:  # upwards, so that a floor hides what is under it
            lines = [(at + scale * motion) @ view for at, motion in posts if below < at[:, 2].max() - NEAR <= z]
            rings = [(ring + scale * motion) @ view for ring, motion in shown if ring[0, 2] == z]
            paper.place(
                Trace(*joined(line.T for line in lines), "fine member"),
                Trace(*joined(ring.T for ring in rings), "diagram"),
            )
            below = z
        if floors:
            storey = model.diaphragms[
                max(floors[::-1], key=lambda f: round(np.abs(f[2]).max() / (largest or 1.0), 6))[0]
            ].storey
            level = [(ring, motion) for k, ring, motion in floors if model.diaphragms[k].storey == storey]
            size = min(
                0.34 * width / (high[0] - low[0] + 2 * reach), (paper.height - 1.5) / (high[1] - low[1] + 2 * reach)
            )
            centre = np.array([0.81 * width, (paper.height - 0.8) / 2])
            for factor, style in ((0.0, "band"), (scale, "bent")):
                plans = (
                    centre + size * ((ring + factor * motion) @ self.turn - (low + high) / 2)[:, :2]
                    for ring, motion in level
                )
                paper.add(Trace(*joined(ring.T for ring in plans), style))
            under = centre[1] - size * ((high[1] - low[1]) / 2 + reach) - 0.15
            paper.add(Text(centre[0], under, say("Floor {floor}", floor=storey + 1), style="faint"))
        return paper
