"""Gravity and envelope diagrams of the frames, in a window small enough for their numbers to be read."""

from collections.abc import Iterator

import numpy as np

from quakecalc.arrays import Indices, Matrix
from quakecalc.stages.design_effects.envelopes import beams_of
from quakecalc.stages.design_effects.situation.design_situation import INWARD, NOTHING, Situation, largest
from quakecalc.stages.drawings.model_views import plane_title
from quakecalc.stages.drawings.projections import ELEVATION, Plane, planes, strokes
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.structure.system.response import STATIONS, Response
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import Panel, Text, Trace
from quakecalc.working.message import Message, say

_ALONG = np.linspace(0, 1, STATIONS)
LEAST_REACH = 7.0  # m, to each side of the governing member
PANEL_WIDTH = 7.0  # cm
LABEL = np.array([0.8, 0.27])  # cm


def frame_figures(case: Situation) -> Iterator[Figure]:
    """Per direction, round the beam with the largest moment, or else the column; the larger first."""
    drawn, chosen = np.isin(case.roles, ("beam", "column", "truss")) & (case.storey > 0), []
    for d in case.model.directions:
        found = [Plane(d, plane.offset, plane.members[drawn[plane.members]]) for plane in planes(case.frame, d)]
        if not len(members := np.concatenate([np.zeros(0, int), *(plane.members for plane in found)])):
            continue
        beams = members[case.roles[members] == "beam"]
        members = beams if len(beams) else members
        gravity, seismic = (_forces(case, response, members, d, "M") for response in (case.gravity, case.seismic))
        moments = (np.abs(gravity) + seismic).max(axis=1)
        governing = members[largest(moments)[0]]
        chosen.append((moments.max(), governing, next(plane for plane in found if governing in plane.members)))
    for rank, k in enumerate(largest([moment for moment, _, _ in chosen], 2)):
        _, governing, plane = chosen[k]
        d, members = plane.direction, _window(case, plane, governing)
        width, height = np.ptp(case.frame.xyz[case.frame.ends[members]].reshape(-1, 3) @ ELEVATION[d].T, axis=0)
        shown = [("M", False, say("$M$ under gravity (kNm)")), ("M", True, say("Envelope of $M$ (kNm)"))]
        if rank == 0:
            shown += [("V", True, say("Envelope of $V$ (kN)")), ("N", True, say("Envelope of $N$ (kN)"))]
        caption = say(
            "Forces round member {name}; moments are drawn on the side in tension", name=case.frame.members[governing]
        )
        if case.frame.spatial:
            caption = say("{caption}. {plane}", caption=caption, plane=plane_title(plane))
        tall = float(np.clip(PANEL_WIDTH * (height + 1) / (width + 2), 2.5, 4.2))
        per_cm = max((width + 2) / PANEL_WIDTH, (height + 1) / tall)
        panels = tuple(_panel(case, members, d, *kind, per_cm) for kind in shown)
        yield Figure(f"envelope-frame-{d}", caption, panels, 2, tall + 1.3)


def _window(case: Situation, plane: Plane, governing: int) -> Indices:
    """Its bay and those beside it, in two storeys."""
    frame, members = case.frame, plane.members
    x = frame.xyz[frame.ends, "xy".index(plane.direction)]
    lowest = max(min(case.storey[governing], case.model.storeys - 1), 1)
    members = members[np.isin(case.storey[members], (lowest, lowest + 1))]
    reach = max(1.3 * np.ptp(x[governing]), LEAST_REACH)
    near = x[members[np.abs(x[members].mean(axis=1) - x[governing].mean()) <= reach]]
    return members[((x[members] >= near.min() - NEAR) & (x[members] <= near.max() + NEAR)).all(axis=1)]


def _bent_about_y(case: Situation, members: Indices, d: str) -> np.ndarray:
    normal = np.abs(case.axes[members, :, 1 - "xy".index(d)])
    return (normal[:, 1] >= normal[:, 2]) | (not case.frame.spatial)


def _forces(case: Situation, response: Response, members: Indices, d: str, kind: str) -> Matrix:
    """[member, station] of N, V or M in the plane; straight between the ends, but for the beams."""

    def along(force: str) -> Matrix:
        ends = response.member(force)[case.place[members]] * (INWARD if response.signed else 1.0)
        values = ends @ np.array([1 - _ALONG, _ALONG])
        if force in ("Vz", "My"):
            beams = beams_of(case)
            known = np.isin(members, beams)
            values[known] = response.span(force)[np.searchsorted(beams, members[known])]
        return values

    usual, other = {"N": ("N", "N"), "V": ("Vz", "Vy"), "M": ("My", "Mz")}[kind]
    about_y = _bent_about_y(case, members, d)
    return along(usual) if about_y.all() else np.where(about_y[:, None], along(usual), along(other))


def _panel(
    case: Situation, members: Indices, d: str, kind: str, envelope: bool, title: Message, per_cm: float
) -> Panel:
    frame, view = case.frame, ELEVATION[d]
    gravity, seismic = (_forces(case, response, members, d, kind) for response in (case.gravity, case.seismic))
    bounds = np.array([gravity + envelope * seismic, gravity - envelope * seismic])
    axes, ends = case.axes[members] @ view.T, frame.xyz[frame.ends[members]] @ view.T
    about_y = _bent_about_y(case, members, d)[:, None]
    across = np.where(about_y, axes[:, 2] * (-1 if kind == "M" else 1), axes[:, 1])
    faces = ends + (frame.end_zones[members] * INWARD)[..., None] * axes[:, None, 0]
    axis = faces[:, :1] + _ALONG[:, None] * (faces[:, 1:] - faces[:, :1])
    most = max(np.abs(bounds).max(), NOTHING)
    depth = 0.3 * case.model.heights.value.min() / most
    upper, lower = (
        axis + depth * values[..., None] * across[:, None] for values in (bounds[0].clip(min=0), bounds[1].clip(max=0))
    )
    items: list[Trace | Text] = [
        Trace(*strokes(np.concatenate([upper, lower[:, ::-1], upper[:, :1]], axis=1)), "diagram"),
        Trace(*strokes(ends), "fine member"),
    ]
    # Each bound at both ends, and at its peak between them. An end's number stands a little along its member.
    side, member = np.indices(bounds.shape[:2]).reshape(2, -1).repeat(3, axis=1)
    peaks = np.array([bounds[0].argmax(axis=1), bounds[1].argmin(axis=1)]).ravel()
    station = np.column_stack([np.zeros_like(peaks), peaks, np.full_like(peaks, STATIONS - 1)]).ravel()
    values, inset = bounds[side, member, station], station.clip(2, STATIONS - 3)
    if kind == "N":  # it changes little along a column: its most at the foot's side, its least above
        values = np.where(side, bounds[1].min(axis=1)[member], bounds[0].max(axis=1)[member])
        inset = np.where(side, STATIONS - 4, 3)
    spots = axis[member, inset] + depth * values[:, None] * across[member]
    taken = np.zeros((0, 2))
    for i in largest(np.abs(values), len(values)):
        outer = kind == "N" or (values[i] < 0) == bool(side[i])
        if outer and abs(values[i]) > 0.03 * most and (np.abs(taken - spots[i]) > LABEL * per_cm).any(axis=1).all():
            taken = np.vstack([taken, spots[i]])
            signed = kind == "N" or not frame.upright[members[member[i]]]
            items.append(
                Text(spots[i, 0], spots[i, 1], float(f"{values[i] if signed else abs(values[i]):.4g}"), style="boxed")
            )
    return Panel(tuple(items), title, kind="sketch")
