"""What is written on a plan, and what its caption says in place of labels that would only repeat."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce

import numpy as np
import shapely
from shapely.ops import polylabel

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.project.schema.building import Storey
from quakecalc.stages.drawings.paper import LINE, Label, Paper, metres, width_of
from quakecalc.stages.drawings.parts import Building, Wall, centimetres, short, slab_shape
from quakecalc.stages.shared.analysis_model import SlabOutline
from quakecalc.stages.shared.labels import storey_ranges
from quakecalc.structure.system.diaphragm_rows import Diaphragm
from quakecalc.working.message import Message, notation, say

MOST_MARKS = 50  # labels of one kind on a plan
MOST_LOADS = 6  # in a caption

Mark = tuple[Message, Callable[[Message], bool]]  # a label, and what writes it if there is room


@dataclass(frozen=True, eq=False)
class Floor:
    members: dict[str, Indices]  # by role, and "loaded"
    walls: Sequence[Wall]
    slabs: Sequence[SlabOutline]
    shapes: Sequence[shapely.Geometry]
    loaded_nodes: Indices


def centre_labels(paper: Paper, building: Building, here: Sequence[int], stiffness: Matrix, turn: Matrix) -> None:
    """Whose the centres are, where they lie apart; of the centres of stiffness, only the lowest and the top."""
    diaphragms = [building.model.diaphragms[k] for k in here]
    lowest, top = diaphragms[0].storey, diaphragms[-1].storey
    places: dict[tuple[float, ...], list[Diaphragm]] = {}
    for one in diaphragms:
        near = (at for at in places if math.dist(at, one.centre) * paper.scale[0] < 0.2)
        places.setdefault(next(near, tuple(one.centre)), []).append(one)
    for at, same in places.items() if len(places) > 1 else ():
        numbered = all(one.name.isdigit() for one in same)
        name = (
            storey_ranges([one.storey + 1 for one in same])
            if numbered
            else "–".join(dict.fromkeys([same[0].name, same[-1].name]))
        )
        paper.beside([name], np.array(at) @ turn, 0.12, "wall name")
    first, last = (
        [at for one, at in zip(diaphragms, stiffness, strict=True) if one.storey == j] for j in (lowest, top)
    )
    for pair in zip(first, last, strict=False):
        if math.dist(*pair) * paper.scale[0] > 0.25:
            for j, point in zip((lowest, top), pair, strict=True):
                paper.beside([str(j + 1)], point @ turn, 0.12, "load")


def _load(values: Vector | Sequence[float], unit: str) -> Message:
    permanent, imposed = map(metres, values)
    if not imposed:
        return notation("G {G} {unit}", G=permanent, unit=unit)
    return notation("G {G} + Q {Q} {unit}", G=permanent, Q=imposed, unit=unit)


def storey_loads(storeys: Mapping[int, Storey]) -> list[Message]:
    """What the floors give for themselves, by their numbers: loads over the whole floor, or a mass."""
    alike: dict[str, tuple[Message, list[int]]] = {}
    for j, storey in storeys.items():
        if storey.loads:
            label = _load((storey.loads.permanent, storey.loads.imposed), "kN/m²")
        elif storey.mass is not None:
            label = notation("{mass} t", mass=storey.mass)
        else:
            continue
        alike.setdefault(label.english(), (label, []))[1].append(j)
    if len(alike) > MOST_LOADS:
        return [say("The floors' own loads or masses differ: see the table of storeys")]
    each = [notation("{floors}: {load}", floors=storey_ranges(floors), load=label) for label, floors in alike.values()]
    return [say("Load or mass of each floor, {loads}", loads=in_turn(each, "{first}; {second}"))] if each else []


def part_labels(paper: Paper, building: Building, floor: Floor, turn: Matrix) -> list[Message]:
    skeleton, xy, scale = building.skeleton, building.ends[:, :, :2] @ turn, paper.scale[0]
    assert skeleton.line_loads is not None and skeleton.point_loads is not None

    def along(i: int, style: str, overhang: float = 0.0) -> Callable[[Message], bool]:
        clear = max(building.sizes[i, 0] * scale / 2, 0.05)
        return partial(paper.along, ends=xy[i], clear=clear, style=style, overhang=overhang)

    def beside(point: Vector, clear: float, style: str) -> Callable[[Message], bool]:
        return lambda text: paper.beside([text], point, clear, style)

    missed = 0
    for wall in sorted(floor.walls, key=lambda wall: -round(wall.length, 3))[:MOST_MARKS]:
        write = partial(paper.along, ends=wall.axis @ turn, clear=wall.thickness * scale / 2, style="wall name")
        texts = notation("{name}, t {t}", name=short(wall.name), t=centimetres(wall.thickness)), short(wall.name)
        missed += not any(write(text, overhang=1.2) for text in texts)
    members = floor.members
    beams = shapely.multilinestrings(paper.at(xy[members["beam"]])) if len(members["beam"]) else shapely.Polygon()
    kinds: list[tuple[Message, list[Mark]]] = [
        (
            say("columns"),
            [
                (building.section_label(i), beside(xy[i, 1], building.sizes[i].max() * scale / 2, "small"))
                for i in members["column"]
            ],
        ),
        (
            say("point loads"),
            [
                (_load(skeleton.point_loads[n], "kN"), beside(building.frame.xyz[n, :2] @ turn, 0.14, "load"))
                for n in floor.loaded_nodes
            ],
        ),
        (
            say("line loads"),
            [(_load(skeleton.line_loads[i], "kN/m"), along(i, "load", 0.6)) for i in members["loaded"]],
        ),
        (say("braces"), [(building.section_label(i), along(i, "small")) for i in members["brace"]]),
        (say("beams"), [(building.section_label(i), along(i, "small", 0.2)) for i in members["beam"]]),
        (
            say("slabs"),
            [
                (_slab_label(slab), partial(_in_slab, paper, slab, turn, beams))
                for slab in floor.slabs
                if slab.thickness or any(slab.loads)
            ],
        ),
    ]
    usual, sampled = [], []
    for name, marks in kinds:
        by_text: dict[str, list[Mark]] = {}
        for mark in marks:
            by_text.setdefault(mark[0].english(), []).append(mark)
        if not by_text:
            continue
        *others, commonest = sorted(by_text.values(), key=len)
        exceptions = [mark for same in others for mark in same]
        if len(exceptions) > MOST_MARKS:
            sampled.append(name)
            missed += sum(not _once(same) for same in [commonest, *others[::-1]][:MOST_MARKS])
            missed += max(len(by_text) - MOST_MARKS, 0)
            continue
        unwritten, shown = sum(not write(text) for text, write in exceptions), _once(commonest)
        if unwritten:  # the caption may speak for the rest only if every exception has found room
            missed += unwritten + len(commonest) - shown
        elif len(commonest) > shown:
            usual.append(notation("{name} {label}", name=name, label=commonest[0][0]))
    notes = [say("Unless marked: {usual}", usual=in_turn(usual, "{first}; {second}"))] if usual else []
    if sampled:
        notes.append(
            say("Only one of each size is marked among the {parts}", parts=in_turn(sampled, "{first}, {second}"))
        )
    missed += max(len(floor.walls) - MOST_MARKS, 0)
    return notes + ([say("Labels left out for lack of room: {count}", count=missed)] if missed else [])


def in_turn(parts: Sequence[Message], pair: str = "{first}. {second}") -> Message:
    return reduce(lambda first, second: Message(pair, {"first": first, "second": second}), parts)


def _once(marks: Sequence[Mark]) -> bool:
    """Away from the first corner, where the labels of every kind would meet."""
    start = len(marks) // 3
    return any(write(text) for text, write in [*marks[start:], *marks[:start]][:MOST_MARKS])


def _slab_label(slab: SlabOutline) -> Message:
    thickness = notation("t {t}", t=centimetres(slab.thickness))
    if not any(slab.loads):
        return thickness
    load = _load(slab.loads, "kN/m²")
    return notation("{first}, {second}", first=thickness, second=load) if slab.thickness else load


def _in_slab(paper: Paper, slab: SlabOutline, turn: Matrix, beams: shapely.Geometry, text: Message) -> bool:
    """Well inside it, and if possible clear of the beams."""
    shape = shapely.transform(slab_shape(slab), lambda points: paper.at(points @ turn))
    middle = polylabel(max(shapely.get_parts(shape), key=lambda part: part.area), 0.05)
    steps = np.arange(-12, 13) * 0.25
    spots = shapely.get_coordinates(middle) + np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    spots = spots[shapely.contains_xy(shape.buffer(-0.3), *spots.T)]
    spots = spots[np.argsort(shapely.distance(middle, shapely.points(spots)).round(6), kind="stable")]
    rows: list[Label] = list(text.values.values()) if "first" in text.values else [text]
    half = np.array([max(map(width_of, rows)), LINE * len(rows)]) / 2 + 0.08
    boxes = shapely.box(*(spots - half).T, *(spots + half).T)
    clear = shapely.contains(shape, boxes) & ~shapely.intersects(beams, boxes)
    return paper.write(rows, spots[clear], "load") or paper.write(rows, spots, "load", backed=True)
