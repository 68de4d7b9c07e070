"""The downward part of each load on an ETABS model's points, lines and areas, in kN, kN/m and kN/m².

Horizontal forces and moments are not weights. They are left out, and listed in the account.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from quakecalc.importing.account import Account
from quakecalc.importing.axes import axes_between, unit_normal
from quakecalc.importing.etabs.patterns import EtabsMassSource
from quakecalc.importing.etabs.refusals import refusal
from quakecalc.importing.etabs.text import EtabsEntry, EtabsFile
from quakecalc.importing.model import ADDED_MASS, ImportedBarLoad, ImportedLoad, ImportedPoint
from quakecalc.refusal import quoted

ObjectNames = tuple[str, ...]  # an object's label and its storey

_VERTICAL_DIRECTIONS = {"GRAV": 1.0, "Z": -1.0}  # the downward part of a unit load
_NEGLIGIBLE = 1e-6  # a smaller downward part counts as none


class EtabsLoads:
    """A model's loads, by the object that they act on. Each object takes its loads once, and that removes them."""

    def __init__(self, file: EtabsFile, mass_source: EtabsMassSource, account: Account) -> None:
        self._force_unit = file.force_unit
        self._length_unit = file.length_unit
        self._account = account
        self._defined_patterns = mass_source.defined_names
        self._weight_patterns = {name.upper(): name for name in mass_source.patterns if name != ADDED_MASS}
        self._remaining = {
            keyword: _loads_by_object(file, keyword) for keyword in ("POINTLOAD", "LINELOAD", "AREALOAD")
        }
        self._load_sets: dict[str, list[EtabsEntry]] = defaultdict(list)
        for entry in file.entry_per_line("SHELLUNIFORMLOADSET", name_count=1):
            self._load_sets[entry.name].append(entry)

    def take_joint_loads(self, names: ObjectNames) -> Iterator[ImportedLoad]:
        """Yield the downward forces on a point, in kN."""
        for entry, pattern in self._take_weights("POINTLOAD", names):
            downward_force = 0.0
            if entry.upper("TYPE") in ("", "FORCE"):
                downward_force = -entry.number("FZ") * self._force_unit
            if any(entry.number(key) for key in ("FX", "FY", "MX", "MY", "MZ")):
                self._account.leave_out("other_loads", entry.origin)
            if self._count_if_vertical(entry, downward_force):
                yield ImportedLoad(pattern, downward_force)

    def take_bar_loads(
        self, names: ObjectNames, ends: tuple[ImportedPoint, ImportedPoint], angle: float
    ) -> Iterator[ImportedBarLoad]:
        """Yield the downward loads on a line. Its `ends` and `angle`, in rad, give its local axes."""
        for entry, pattern in self._take_weights("LINELOAD", names):
            kind = entry.upper("TYPE")
            downward_part = 0.0
            if kind in ("UNIFF", "TRAPF", "POINTF"):  # a uniform, trapezoidal or point force, and not a moment
                downward_part = _downward_part_on_bar(entry.upper("DIR"), ends, angle)
            if not self._count_if_vertical(entry, downward_part):
                continue

            if kind == "POINTF":
                force = entry.number("FVAL") * downward_part * self._force_unit
                position = min(max(entry.number("RDIST"), 0.0), 1.0)
                yield ImportedBarLoad(pattern=pattern, start_value=force, end_value=force, start=position, end=position)
                continue

            load = ImportedBarLoad(
                pattern=pattern,
                start_value=entry.number("FSTART", "FVAL") * downward_part * self._force_unit / self._length_unit,
                end_value=entry.number("FEND", "FVAL") * downward_part * self._force_unit / self._length_unit,
                start=max(entry.number("RDSTART"), 0.0),
                end=min(entry.number("RDEND", default=1.0), 1.0),
            )
            if load.end > load.start:
                yield load

    def take_panel_loads(self, names: ObjectNames, corners: tuple[ImportedPoint, ...]) -> Iterator[ImportedLoad]:
        """Yield the uniform downward loads on an area, in kN/m²."""
        for entry, pattern in self._take_weights("AREALOAD", names):
            kind = entry.upper("TYPE") or "UNIFF"
            downward_part = _downward_part_on_panel(entry.upper("DIR") or "GRAV", corners)
            if kind == "NONUNIF" and downward_part:
                self._account.leave_out("unknown_stiffness", entry.origin_with(kind))
                continue
            if kind != "UNIFF":
                downward_part = 0.0
            if self._count_if_vertical(entry, downward_part):
                value = entry.number("FVAL", "VALUE") * downward_part * self._force_unit / self._length_unit**2
                yield ImportedLoad(pattern, value)

    def unassigned_objects(self, keyword: str) -> list[EtabsEntry]:
        """Return an empty assignment for each object whose loads, under this keyword, have not been taken."""
        remaining = self._remaining[keyword]
        return [EtabsEntry(names=names, line=entries[0].line) for names, entries in remaining.items()]

    def _take_weights(self, keyword: str, names: ObjectNames) -> Iterator[tuple[EtabsEntry, str]]:
        """Yield each load on an object whose pattern may be a weight, with the pattern's name."""
        for entry in self._remaining[keyword].pop(names, ()):
            for load in self._expand_load_set(entry):
                pattern = load.text("LC", "LOADPAT")
                if pattern.upper() not in self._defined_patterns:
                    raise refusal(f"there is no load pattern {quoted(pattern)}", load.line)
                weight_pattern = self._weight_patterns.get(pattern.upper())
                if weight_pattern:
                    yield load, weight_pattern

    def _expand_load_set(self, entry: EtabsEntry) -> list[EtabsEntry]:
        """Return the loads of the set that an entry names, or the entry itself if it names no set."""
        set_name = entry.text("SET")
        if not set_name:
            return [entry]
        if set_name not in self._load_sets:
            raise refusal(f"there is no load set {quoted(set_name)}", entry.line)
        return self._load_sets[set_name]

    def _count_if_vertical(self, entry: EtabsEntry, downward_part: float) -> bool:
        """Return whether a load has a vertical part, and add it to the account as read or as left out."""
        if abs(downward_part) < _NEGLIGIBLE:
            self._account.leave_out("other_loads", entry.origin)
            return False
        self._account.read["loads"] += 1
        return True


def _loads_by_object(file: EtabsFile, keyword: str) -> dict[ObjectNames, list[EtabsEntry]]:
    loads: dict[ObjectNames, list[EtabsEntry]] = defaultdict(list)
    for line in file.lines(keyword):
        entry = line.entry(name_count=2)
        if entry.upper("TYPE") == "UNIFLOADSET":
            # The set's name is the last word, and has no key before it. Give it one.
            entry.values["SET"] = (line.words[-1], line.number)
        loads[entry.names].append(entry)
    return loads


def _downward_part_on_bar(direction: str, ends: tuple[ImportedPoint, ImportedPoint], angle: float) -> float:
    if direction in _VERTICAL_DIRECTIONS:
        return _VERTICAL_DIRECTIONS[direction]
    start, end = ends
    if start.xyz == end.xyz:
        return 0.0
    axes = axes_between(start.xyz, end.xyz, angle)
    plan_projection = float(np.hypot(axes[0, 0], axes[0, 1]))
    return _downward_part_of_inclined(direction, axes[:, 2].tolist(), plan_projection)


def _downward_part_on_panel(direction: str, corners: tuple[ImportedPoint, ...]) -> float:
    if direction in _VERTICAL_DIRECTIONS:
        return _VERTICAL_DIRECTIONS[direction]
    normal = unit_normal([corner.xyz for corner in corners])
    normal_z = abs(float(normal[2]))
    return _downward_part_of_inclined(direction, [0.0, 0.0, normal_z], plan_projection=normal_z)


def _downward_part_of_inclined(direction: str, axes_z: list[float], plan_projection: float) -> float:
    """Return the downward part of a unit load whose effect depends on the object's slope.

    Args:
        direction: ETABS's DIR: a local axis, a projected direction, or a horizontal direction.
        axes_z: The z component of each of the local axes 1, 2 and 3.
        plan_projection: The object's length or area in plan, divided by its true length or area.
    """
    if direction in ("1", "2", "3"):
        return -axes_z[int(direction) - 1]
    if direction == "GRAVPROJ":
        return plan_projection
    if direction == "ZPROJ":
        return -plan_projection
    return 0.0
