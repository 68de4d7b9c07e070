"""The labels on a plan, and the notes in its caption that replace labels which would only repeat.

Sections and thicknesses are written in cm, and loads in kN, kN/m and kN/m². Clearances are in cm on paper.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely
from shapely.ops import polylabel

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.project.schema.building import Storey
from quakecalc.stages.building.structural_model import SlabOutline
from quakecalc.stages.drawings.paper import Label, Paper, label_half_size, three_decimals
from quakecalc.stages.drawings.parts import BuildingGeometry, DrawnWall, centimetres, short_name, slab_shape
from quakecalc.stages.drawings.plan_loads import mark_label, write_mark
from quakecalc.stages.drawings.plan_shapes import PlanContent
from quakecalc.stages.tables.labels import storey_ranges
from quakecalc.structure.system.diaphragms import Diaphragm
from quakecalc.working.message import Message, notation, say

MOST_LABELS = 50  # of one kind on a plan
MOST_LOADS = 6  # in a caption


@dataclass(frozen=True)
class _PendingLabel:
    """A label that has not been written yet."""

    text: Message
    writer: Callable[[Message], bool]

    def write(self) -> bool:
        """Write the label if there is room, and return whether there was."""
        return self.writer(self.text)


def join_messages(parts: Sequence[Message], pattern: str = "{first}. {second}") -> Message:
    """Return one or more messages as one, joined two at a time by the pattern."""
    joined = parts[0]
    for part in parts[1:]:
        joined = Message(pattern, {"first": joined, "second": part})
    return joined


def storey_load_notes(storeys: Mapping[int, Storey]) -> list[Message]:
    """Return a note of the area loads or masses that the storeys, by their numbers, give for their whole floors."""
    labels: dict[str, Message] = {}
    floors: dict[str, list[int]] = {}  # both by the label's text
    for number, storey in storeys.items():
        if storey.loads:
            label = _load_label((storey.loads.permanent, storey.loads.imposed), "kN/m²")
        elif storey.mass is not None:
            label = notation("{mass} t", mass=storey.mass)
        else:
            continue
        labels.setdefault(label.english(), label)
        floors.setdefault(label.english(), []).append(number)
    if not labels:
        return []
    if len(labels) > MOST_LOADS:
        return [say("The floors' own loads or masses differ: see the table of storeys")]
    loads = []
    for text, label in labels.items():
        loads.append(notation("{floors}: {load}", floors=storey_ranges(floors[text]), load=label))
    return [say("Load or mass of each floor, {loads}", loads=join_messages(loads, "{first}; {second}"))]


class PlanLabeller:
    """Writes the labels of one plan. `rotation` turns global coordinates into the plan's."""

    def __init__(self, paper: Paper, building: BuildingGeometry, rotation: Matrix) -> None:
        self.paper = paper
        self.building = building
        self.rotation = rotation
        self.scale = paper.scale[0]  # cm per m
        self.ends = building.axis_ends[:, :, :2] @ rotation  # [member, end, 2]

    def write_centres(self, diaphragms: Sequence[Diaphragm], stiffness_centres: Matrix) -> None:
        """Say whose the centres of mass and of stiffness ([diaphragm, xy], in m) are, where they lie apart."""
        at_centre: dict[tuple[float, ...], list[Diaphragm]] = {}
        for diaphragm in diaphragms:
            close = (centre for centre in at_centre if math.dist(centre, diaphragm.centre) * self.scale < 0.2)
            centre = next(close, tuple(diaphragm.centre))
            at_centre.setdefault(centre, []).append(diaphragm)
        if len(at_centre) > 1:
            for centre, group in at_centre.items():
                point = np.array(centre) @ self.rotation
                self.paper.write_beside([_diaphragm_names(group)], point, 0.12, "wall name")

        # Of the centres of stiffness, only those of the lowest and the top floor are labelled.
        storeys = np.array([diaphragm.storey for diaphragm in diaphragms])
        lowest_centres = stiffness_centres[storeys == storeys[0]]
        top_centres = stiffness_centres[storeys == storeys[-1]]
        for lowest, top in zip(lowest_centres, top_centres, strict=False):
            if math.dist(lowest, top) * self.scale > 0.25:
                self.paper.write_beside([str(storeys[0] + 1)], lowest @ self.rotation, 0.12, "load")
                self.paper.write_beside([str(storeys[-1] + 1)], top @ self.rotation, 0.12, "load")

    def write_parts(self, content: PlanContent) -> list[Message]:
        """Label the walls, members, loads and slabs. Return the caption's notes on what has no label.

        Within each kind of part, the commonest label is written once and every exception is written.
        """
        left_out = self._write_walls(content.walls)
        usual_labels = []
        sampled_kinds = []
        for kind, labels in self._labels_by_kind(content):
            if not labels:
                continue
            groups = _grouped_by_text(labels)
            commonest = groups[-1]
            exceptions = [label for group in groups[:-1] for label in group]
            if len(exceptions) > MOST_LABELS:
                sampled_kinds.append(kind)
                left_out += _write_one_of_each(groups[::-1])
                continue
            unwritten_exceptions = [label for label in exceptions if not label.write()]
            unwritten_commonest = len(commonest)
            if _write_one(commonest):
                unwritten_commonest -= 1
            # The caption may speak for the rest only if every exception has found room.
            if unwritten_exceptions:
                left_out += len(unwritten_exceptions) + unwritten_commonest
            elif unwritten_commonest:
                usual_labels.append(notation("{name} {label}", name=kind, label=commonest[0].text))
        return _caption_notes(usual_labels, sampled_kinds, left_out)

    def _write_walls(self, walls: Sequence[DrawnWall]) -> int:
        """Name the walls, the longest first, with their thickness if it fits. Return how many have no label."""
        longest_first = sorted(walls, key=lambda wall: -round(wall.length, 3))
        left_out = len(longest_first[MOST_LABELS:])
        for wall in longest_first[:MOST_LABELS]:
            write = partial(
                self.paper.write_along,
                ends=wall.axis @ self.rotation,
                clearance=wall.thickness * self.scale / 2,
                style="wall name",
                overhang=1.2,
            )
            name = short_name(wall.name)
            with_thickness = notation("{name}, t {t}", name=name, t=centimetres(wall.thickness))
            if not (write(with_thickness) or write(name)):
                left_out += 1
        return left_out

    def _labels_by_kind(self, content: PlanContent) -> list[tuple[Message, list[_PendingLabel]]]:
        """Return the name and the labels of each kind of part, in the order in which they get room."""
        point_loads = [self._point_load_label(node) for node in content.loaded_nodes]
        line_loads = [self._line_load_label(member) for member in content.loaded_members]
        return [
            (say("columns"), [self._column_label(column) for column in content.columns]),
            (say("point loads"), point_loads + self._local_load_labels(content, "point")),
            (say("line loads"), line_loads + self._local_load_labels(content, "line")),
            (say("area loads"), self._local_load_labels(content, "area")),
            (say("infills"), self._local_load_labels(content, "infill")),
            (say("braces"), self._section_labels(content.braces, overhang=0.0)),
            (say("beams"), self._section_labels(content.beams, overhang=0.2)),
            (say("slabs"), self._slab_labels(content)),
        ]

    def _beside(self, text: Message, point: Vector, clearance: float, style: str) -> _PendingLabel:
        return _PendingLabel(text, lambda label: self.paper.write_beside([label], point, clearance, style))

    def _along(self, text: Message, member: int, style: str, overhang: float) -> _PendingLabel:
        half_width = self.building.sizes[member, 0] * self.scale / 2
        writer = partial(
            self.paper.write_along,
            ends=self.ends[member],
            clearance=max(half_width, 0.05),
            style=style,
            overhang=overhang,
        )
        return _PendingLabel(text, writer)

    def _column_label(self, column: int) -> _PendingLabel:
        half_size = self.building.sizes[column].max() * self.scale / 2
        return self._beside(self.building.section_label(column), self.ends[column, 1], half_size, "small")

    def _point_load_label(self, node: int) -> _PendingLabel:
        text = _load_label(self.building.point_loads[node], "kN")
        point = self.building.frame.xyz[node, :2] @ self.rotation
        return self._beside(text, point, 0.14, "load")

    def _line_load_label(self, member: int) -> _PendingLabel:
        text = _load_label(self.building.line_loads[member], "kN/m")
        return self._along(text, member, "load", overhang=0.6)

    def _local_load_labels(self, content: PlanContent, shape: str) -> list[_PendingLabel]:
        marks = [mark for mark in content.local_loads if mark.shape == shape]
        writer = partial(write_mark, self.paper, self.rotation, content.floor_shapes)
        return [_PendingLabel(mark_label(mark), partial(writer, mark)) for mark in marks]

    def _section_labels(self, members: Indices, overhang: float) -> list[_PendingLabel]:
        return [self._along(self.building.section_label(member), member, "small", overhang) for member in members]

    def _slab_labels(self, content: PlanContent) -> list[_PendingLabel]:
        beams = shapely.Polygon()
        if len(content.beams):
            beams = shapely.multilinestrings(self.paper.at(self.ends[content.beams]))
        labels = []
        for slab in content.slabs:
            if slab.thickness or any(slab.loads):
                labels.append(_PendingLabel(_slab_text(slab), partial(self._write_in_slab, slab, beams)))
        return labels

    def _write_in_slab(self, slab: SlabOutline, beams: shapely.Geometry, text: Message) -> bool:
        """Write a label well inside a slab, if possible clear of the beams (in cm). Return whether there was room."""
        paper = self.paper
        shape = shapely.transform(slab_shape(slab), lambda points: paper.at(points @ self.rotation))
        spots = _spots_inside(shape)
        rows: list[Label] = [text]
        if "first" in text.values:  # the thickness and the loads get a row each
            rows = list(text.values.values())
        for layout in (rows, _narrow_slab_rows(slab)):
            half_size = label_half_size(layout) + 0.08
            left, bottom = (spots - half_size).T
            right, top = (spots + half_size).T
            boxes = shapely.box(left, bottom, right, top)
            is_clear = shapely.contains(shape, boxes) & ~shapely.intersects(beams, boxes)
            if paper.write(layout, spots[is_clear], "load"):
                return True
        return paper.write(rows, spots, "load", backed=True)


def _narrow_slab_rows(slab: SlabOutline) -> list[Label]:
    """Return a slab's label with a row for its thickness and for each load, to fit between close beams."""
    rows: list[Label] = []
    if slab.thickness:
        rows.append(notation("t {t}", t=centimetres(slab.thickness)))
    for symbol, load in zip("GQ", slab.loads, strict=True):
        if load:
            rows.append(notation("{symbol} {load} kN/m²", symbol=symbol, load=three_decimals(load)))
    return rows


def _spots_inside(shape: shapely.Geometry) -> Matrix:
    """Return a raster of points inside a shape on paper, the nearest to its middle first."""
    largest_part = max(shapely.get_parts(shape), key=lambda part: part.area)
    middle = polylabel(largest_part, 0.05)
    steps = np.arange(-12, 13) * 0.25
    raster = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    spots = shapely.get_coordinates(middle) + raster
    spots = spots[shapely.contains_xy(shape.buffer(-0.3), *spots.T)]
    distances = shapely.distance(middle, shapely.points(spots))
    return spots[np.argsort(distances.round(6), kind="stable")]


def _diaphragm_names(diaphragms: Sequence[Diaphragm]) -> str:
    """Return the numbers of the diaphragms' floors, or the first and last names where a floor has several."""
    if all(diaphragm.name.isdigit() for diaphragm in diaphragms):
        return storey_ranges([diaphragm.storey + 1 for diaphragm in diaphragms])
    first = diaphragms[0].name
    last = diaphragms[-1].name
    return first if first == last else f"{first}–{last}"


def _load_label(loads: Vector | Sequence[float], unit: str) -> Message:
    """Return the label of a permanent and an imposed load."""
    permanent, imposed = map(three_decimals, loads)
    if not imposed:
        return notation("G {G} {unit}", G=permanent, unit=unit)
    return notation("G {G} + Q {Q} {unit}", G=permanent, Q=imposed, unit=unit)


def _slab_text(slab: SlabOutline) -> Message:
    thickness = notation("t {t}", t=centimetres(slab.thickness))
    if not any(slab.loads):
        return thickness
    load = _load_label(slab.loads, "kN/m²")
    if not slab.thickness:
        return load
    return notation("{first}, {second}", first=thickness, second=load)


def _grouped_by_text(labels: Sequence[_PendingLabel]) -> list[list[_PendingLabel]]:
    """Return the groups of labels that read the same, from the rarest to the commonest."""
    groups: dict[str, list[_PendingLabel]] = {}
    for label in labels:
        groups.setdefault(label.text.english(), []).append(label)
    return sorted(groups.values(), key=len)


def _write_one(labels: Sequence[_PendingLabel]) -> bool:
    """Write one of several equal labels, and return whether any had room."""
    start = len(labels) // 3  # away from the first corner, where the labels of every kind would meet
    candidates = [*labels[start:], *labels[:start]]
    return any(label.write() for label in candidates[:MOST_LABELS])


def _write_one_of_each(groups: Sequence[Sequence[_PendingLabel]]) -> int:
    """Write one label of each group, and return how many groups have none."""
    left_out = len(groups[MOST_LABELS:])
    for group in groups[:MOST_LABELS]:
        if not _write_one(group):
            left_out += 1
    return left_out


def _caption_notes(usual_labels: Sequence[Message], sampled_kinds: Sequence[Message], left_out: int) -> list[Message]:
    notes = []
    if usual_labels:
        notes.append(say("Unless marked: {usual}", usual=join_messages(usual_labels, "{first}; {second}")))
    if sampled_kinds:
        parts = join_messages(sampled_kinds, "{first}, {second}")
        notes.append(say("For the {parts}, each size is labelled only once", parts=parts))
    if left_out:
        notes.append(say("Labels left out for lack of room: {count}", count=left_out))
    return notes
