"""Reads the little of an ETABS text model that a concrete wall building needs. The file must be in kN and m."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import accumulate
from pathlib import Path

GRAVITY = 9.80665
Keys = dict[str, str]
Point = tuple[float, float, float]
# The keys of an assignment that would change the result, and that this model does not have.
UNSUPPORTED = re.compile("RELEASE|SPRING|PROPMOD|RIGIDZONE$|TRANSFORMSTIFF$|MASS")


@dataclass(frozen=True)
class PeerObject:
    """A joint, a member or an area in one storey."""

    points: list[Point]
    keys: Keys  # of its assignment
    section: Keys = field(default_factory=dict)  # of its section and that section's material
    added_mass: float = 0.0  # from its loads: t/m along a member, t/m² over an area


@dataclass(frozen=True)
class PeerModel:
    """A whole building."""

    levels: list[float]  # z from the base up
    joints: list[PeerObject]
    members: list[PeerObject]
    areas: list[PeerObject]
    rigid_diaphragms: set[str]


class _Text:
    """The lines of a model as lists of words, by their first word."""

    def __init__(self, path: Path) -> None:
        self.lines: dict[str, list[list[str]]] = defaultdict(list)
        for line in path.read_text("latin-1").partition("$ LOG")[0].splitlines():
            words = [word.strip('"') for word in re.findall(r'"[^"]*"|\S+', line)]
            if words:
                self.lines[words[0]].append(words[1:])

    def merged(self, keyword: str, name_count: int) -> dict[tuple[str, ...], Keys]:
        """Return the keys of each object from all of its lines, by its names."""
        objects: dict[tuple[str, ...], Keys] = defaultdict(dict)
        for words in self.lines[keyword]:
            objects[tuple(words[:name_count])] |= _pairs(words[name_count:])
        return objects


def _pairs(words: list[str]) -> Keys:
    return dict(zip(words[::2], words[1::2], strict=False))


def _levels(text: _Text) -> list[float]:
    """Return z of the base and of each floor. The file lists the storeys from the top."""
    base, *storeys = reversed(text.merged("STORY", 1).values())
    return list(accumulate((float(keys["HEIGHT"]) for keys in storeys), initial=float(base["ELEV"])))


def read_model(path: Path) -> PeerModel:
    """Return the building in a file."""
    text = _Text(path)
    if text.lines["UNITS"][0][:2] != ["KN", "M"] or text.lines["POINTLOAD"]:
        raise ValueError("The model must be in kN and m, and have no point loads.")
    storeys = [words[0] for words in reversed(text.lines["STORY"])]
    levels = _levels(text)
    plan = {words[0]: [*map(float, words[1:4]), 0.0] for words in text.lines["POINT"]}

    def place(label: str, storey: str, lower: str = "0") -> Point:
        x, y, dz = plan[label][:3]
        return x, y, round(levels[storeys.index(storey) - int(lower)] - dz, 4)

    joints = [PeerObject([place(*names)], keys) for names, keys in text.merged("POINTASSIGN", 2).items()]
    lines = {words[0]: words[2:5] for words in text.lines["LINE"]}
    member_points = {}
    for label, storey in text.merged("LINEASSIGN", 2):
        start, end, lower = lines[label]
        member_points[label, storey] = [place(start, storey, lower), place(end, storey)]
    outlines = {words[0]: words[3 : 3 + 2 * int(words[2])] for words in text.lines["AREA"]}
    area_points = {}
    for label, storey in text.merged("AREAASSIGN", 2):
        count = len(outlines[label]) // 2
        corners = zip(outlines[label][:count], outlines[label][count:], strict=True)
        area_points[label, storey] = [place(point, storey, lower) for point, lower in corners]

    return PeerModel(
        levels=[round(z, 4) for z in levels],
        joints=joints,
        members=_objects(text, "LINE", "FRAMESECTION", member_points),
        areas=_objects(text, "AREA", "SHELLPROP", area_points),
        rigid_diaphragms={name for (name,), keys in text.merged("DIAPHRAGM", 1).items() if keys["TYPE"] == "RIGID"},
    )


def _objects(
    text: _Text, kind: str, sections_keyword: str, points: dict[tuple[str, str], list[Point]]
) -> list[PeerObject]:
    """Return the members or the areas. The mass is the materials' own, or else that of the mass source's patterns."""
    factors = {pattern: float(factor) for _, pattern, factor in text.lines["MASSSOURCELOAD"]}
    added_masses: dict[tuple[str, ...], float] = defaultdict(float)
    for label, storey, *words in text.lines[f"{kind}LOAD"]:
        load = _pairs(words)
        value = float(load.get("FVAL", 0.0))
        if load["TYPE"] == "TRAPF":  # it is spread over the whole member
            mean = (float(load["FSTART"]) + float(load["FEND"])) / 2
            value = mean * (float(load["RDEND"]) - float(load["RDSTART"]))
        added_masses[label, storey] += factors.get(load["LC"], 0.0) * value / GRAVITY

    sections = text.merged(sections_keyword, 1)
    materials = text.merged("MATERIAL", 1)
    objects = []
    for names, keys in text.merged(f"{kind}ASSIGN", 2).items():
        if any(UNSUPPORTED.search(key) for key in keys):
            raise ValueError(f"{names} has a key that this model cannot take.")
        section = {}
        if "SECTION" in keys:
            section = sections[keys["SECTION"],]
            material = materials[section["MATERIAL"],]
            density = material.get("M") or float(material["WEIGHTPERVOLUME"]) / GRAVITY
            section = {**section, "E": material["E"], "U": material["U"], "DENSITY": str(density)}
        objects.append(PeerObject(points[names[0], names[1]], keys, section, added_masses[names]))
    return objects
