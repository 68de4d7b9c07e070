"""Load patterns, the mass source, P-delta, and the downward part of every load."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from quakecalc.importing.account import Account
from quakecalc.importing.axes import bar_axes, normal_of
from quakecalc.importing.etabs.text import EtabsEntry, EtabsFile, look_up, refusal, to_number
from quakecalc.importing.model import (
    ADDED_MASS,
    ImportedBarLoad,
    ImportedLoad,
    ImportedLoadPattern,
    ImportedPoint,
    Origin,
)
from quakecalc.refusal import quoted

_NO_WEIGHT = re.compile("SEISMIC|QUAKE|WIND|TEMP|NOTIONAL|PRESTRESS|CONSTRUCTION")


@dataclass(frozen=True)
class EtabsMassSource:
    patterns: dict[str, ImportedLoadPattern]  # those that may be weights
    own_mass: bool
    lump_mass: bool
    p_delta: Literal["none", "loads", "mass"]
    names: frozenset[str]  # of all patterns, in capitals


def sources(text: EtabsFile, account: Account) -> EtabsMassSource:
    defined = text.named("LOADPATTERN") or {
        name: entry for name, entry in text.named("LOADCASE").items() if entry.text("SELFWEIGHT")
    }
    modal = next((case for case in text.named("LOADCASE").values() if case.word("TYPE").startswith("MODAL")), None)
    options, in_mass = _mass_source(text, modal)
    source = options.word("SOURCE") or "MASS"
    own = options.flag("INCLUDEELEMENTS", default=source != "LOADS")
    if not options.flag("INCLUDELOADS", default=source != "MASS"):
        in_mass = {}
    if options.flag("INCLUDEVERTICALMASS") or not options.flag("LATERALONLY", default=True):
        account.approximate("vertical_mass", options.origin)
    if options.flag("INCLUDEMOVE") and (options.number("MOVERATIOX") or options.number("MOVERATIOY")):
        account.approximate("mass_moved", options.origin)
    method, in_p_delta = _p_delta(text, modal)
    patterns = {
        ADDED_MASS: ImportedLoadPattern(ADDED_MASS, "mass", in_mass=options.flag("INCLUDEADDEDMASS", default=own))
    }
    for name, entry in defined.items():
        shares, kind = (in_mass.get(name.upper(), 0.0), in_p_delta.get(name.upper(), 0.0)), entry.word("TYPE")
        if any(shares) or not _NO_WEIGHT.search(kind):
            patterns[name] = ImportedLoadPattern(name, _kind(kind), entry.number("SELFWEIGHT"), *shares, entry.line)
        else:
            account.leave_out("other_loads", entry.origin)
    account.read["patterns"] = len(defined)
    lump = options.flag("LUMPATSTORIES", "STORYLEVELONLY", default=True)
    return EtabsMassSource(patterns, own, lump, method, frozenset(name.upper() for name in defined))


def _kind(word: str) -> Any:
    if "DEAD" in word:
        return "permanent"
    return "roof" if "ROOF" in word or "SNOW" in word else "imposed" if "LIVE" in word else "other"


def _mass_source(text: EtabsFile, modal: EtabsEntry | None) -> tuple[EtabsEntry, dict[str, float]]:
    named, factors = text.named("MASSSOURCE"), defaultdict[str, float](float)
    if not named:
        for entry in text.each("MASSOPTIONS", 0):
            factors[entry.word("LOAD")] += entry.number("FACTOR")
        return text.single("MASSOPTIONS"), factors
    default = next((entry for entry in named.values() if entry.flag("ISDEFAULT")), next(iter(named.values())))
    chosen = look_up(named, modal.text("MASSSOURCE") if modal else "") or default
    for record in text.lines("MASSSOURCELOAD"):
        if len(record.words) < 3:
            raise refusal("this line needs a mass source, a load pattern and a factor", record.line)
        if record.words[0] == chosen.names[0]:
            factors[record.words[1].upper()] += to_number(record.words[2], record.line)
    return chosen, factors


def _p_delta(text: EtabsFile, modal: EtabsEntry | None) -> tuple[Literal["none", "loads", "mass"], dict[str, float]]:
    """What the modes start from: the preset P-delta, or the end of a nonlinear case."""
    factors, preset = defaultdict[str, float](float), text.single("PDELTA").word("METHOD")
    start = modal.word("INITCOND") if modal else ""
    if start not in ("", "PRESET"):
        lines = [entry for entry in text.each("LOADCASE", 1) if entry.names[0].upper() == start]
        if not any(entry.word("NLGEOMTYPE") in ("PDELTA", "LARGEDISPL") for entry in lines):
            return "none", {}
        for entry in lines:
            factors[entry.word("LOADPAT")] += entry.number("SF")
        return "loads", factors
    if not preset.startswith("ITERATIVE"):
        return "mass" if preset.startswith("NONITERATIVE") else "none", {}
    for entry in text.each("PDELTA", 0):
        factors[entry.word("LOAD")] += entry.number("FACTOR")
    return "loads", factors


class EtabsLoads:
    """The load lines by the object that they are on."""

    def __init__(self, text: EtabsFile, found: EtabsMassSource, account: Account) -> None:
        self.force, self.length, self.account, self.defined = text.force, text.length, account, found.names
        self.names = {name.upper(): name for name in found.patterns if name != ADDED_MASS}
        self.on: dict[str, dict[tuple[str, ...], list[EtabsEntry]]] = {}
        for keyword in ("POINTLOAD", "LINELOAD", "AREALOAD"):
            self.on[keyword] = defaultdict(list)
            for record in text.lines(keyword):
                entry = record.entry(2)
                if entry.word("TYPE") == "UNIFLOADSET":
                    entry.values["SET"] = record.words[-1], record.line
                self.on[keyword][entry.names].append(entry)
        self.sets: dict[str, list[EtabsEntry]] = defaultdict(list)
        for entry in text.each("SHELLUNIFORMLOADSET", 1):
            self.sets[entry.names[0]].append(entry)

    def _pattern(self, entry: EtabsEntry) -> str | None:
        name = entry.word("LC", "LOADPAT")
        if name not in self.defined:
            raise refusal(f"there is no load pattern {quoted(entry.text('LC', 'LOADPAT'))}", entry.line)
        return self.names.get(name)

    def _weights(self, keyword: str, names: tuple[str, ...]) -> Iterator[tuple[EtabsEntry, str]]:
        for entry in self.on[keyword].pop(names, ()):
            if entry.text("SET") and entry.text("SET") not in self.sets:
                raise refusal(f"there is no load set {quoted(entry.text('SET'))}", entry.line)
            for line in self.sets[entry.text("SET")] if entry.text("SET") else [entry]:
                if pattern := self._pattern(line):
                    yield line, pattern

    def _counted(self, entry: EtabsEntry, down: float) -> bool:
        if abs(down) < 1e-6:
            self.account.leave_out("other_loads", entry.origin)
        self.account.read["loads"] += abs(down) >= 1e-6
        return abs(down) >= 1e-6

    def on_joint(self, names: tuple[str, ...]) -> Iterator[ImportedLoad]:
        for entry, pattern in self._weights("POINTLOAD", names):
            down = -entry.number("FZ") * self.force if entry.word("TYPE") in ("", "FORCE") else 0.0
            if any(entry.number(key) for key in ("FX", "FY", "MX", "MY", "MZ")):
                self.account.leave_out("other_loads", entry.origin)
            if self._counted(entry, down):
                yield ImportedLoad(pattern, down)

    def on_bar(
        self, names: tuple[str, ...], ends: tuple[ImportedPoint, ImportedPoint], angle: float
    ) -> Iterator[ImportedBarLoad]:
        for entry, pattern in self._weights("LINELOAD", names):
            kind, direction = entry.word("TYPE"), entry.word("DIR")
            down = {"GRAV": 1.0, "Z": -1.0}.get(direction, 0.0)
            if not down and ends[0].point != ends[1].point:
                axes = bar_axes(ends[0].point, ends[1].point, angle)
                down = _down(direction, axes[:, 2].tolist(), float(np.hypot(*axes[0, :2])))
            if not self._counted(entry, down if kind in ("UNIFF", "TRAPF", "POINTF") else 0.0):
                continue
            if kind == "POINTF":
                value, at = entry.number("FVAL") * down * self.force, min(max(entry.number("RDIST"), 0.0), 1.0)
                yield ImportedBarLoad(pattern, value, value, at, at)
                continue
            first, last = (entry.number(key, "FVAL") * down * self.force / self.length for key in ("FSTART", "FEND"))
            start, end = max(entry.number("RDSTART"), 0.0), min(entry.number("RDEND", default=1.0), 1.0)
            if end > start:
                yield ImportedBarLoad(pattern, first, last, start, end)

    def on_panel(self, names: tuple[str, ...], corners: tuple[ImportedPoint, ...]) -> Iterator[ImportedLoad]:
        for entry, pattern in self._weights("AREALOAD", names):
            direction, kind = entry.word("DIR") or "GRAV", entry.word("TYPE") or "UNIFF"
            level = 1.0 if direction == "GRAV" else abs(float(normal_of([c.point for c in corners])[2]))
            down = _down(direction, [0.0, 0.0, level], level)
            if kind == "NONUNIF" and down:
                self.account.leave_out("unknown_stiffness", Origin(f"{entry.origin.name} ({kind})", line=entry.line))
            elif self._counted(entry, down if kind == "UNIFF" else 0.0):
                yield ImportedLoad(pattern, entry.number("FVAL", "VALUE") * down * self.force / self.length**2)

    def unclaimed(self, keyword: str) -> list[EtabsEntry]:
        """For each object that has loads but no assignment, an empty one."""
        return [EtabsEntry(names, entries[0].line) for names, entries in self.on[keyword].items()]


def _down(direction: str, rising: list[float], projected: float) -> float:
    """The downward share of a unit load. `rising` has the z of each local axis."""
    if direction in ("1", "2", "3"):
        return -rising[int(direction) - 1]
    return {"GRAV": 1.0, "Z": -1.0, "GRAVPROJ": projected, "ZPROJ": -projected}.get(direction, 0.0)
