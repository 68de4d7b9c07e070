"""A building as a general structural program describes it, in kN, m, t, s and rad. Every reader gives this.

Local axis 1 runs along a bar. Axis 2, along the section's depth, is global x in a vertical bar and else points upwards,
until `angle` turns it about 1. Loads act downwards. Nothing is merged, split or meshed yet.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from quakecalc.importing.sections.shapes import ImportedShape

GRAVITY = 9.80665
Coordinates = tuple[float, float, float]
Six = tuple[float, ...]  # along and about x, y and z; inf where held
FREE: Six = (0.0,) * 6
HELD = math.inf


class Origin(NamedTuple):
    """What the model calls an object, and where its file has it."""

    label: str
    level: str = ""
    line: int | None = None

    @property
    def name(self) -> str:
        return f"{self.label}@{self.level}" if self.level else self.label


class ImportedLevel(NamedTuple):
    name: str
    z: float


class ImportedPoint(NamedTuple):
    origin: Origin
    point: Coordinates


@dataclass(frozen=True)
class ImportedMaterial:
    name: str
    E: float
    poisson: float
    weight: float  # per volume
    mass: float  # per volume
    concrete: bool = False
    strength: float = 0.0


@dataclass(frozen=True)
class ImportedSection:
    name: str
    material: ImportedMaterial
    shape: ImportedShape


class ImportedBarModifiers(NamedTuple):
    A: float = 1.0
    Avy: float = 1.0
    Avz: float = 1.0
    J: float = 1.0
    Iy: float = 1.0
    Iz: float = 1.0


class ImportedShellModifiers(NamedTuple):
    f11: float = 1.0
    f22: float = 1.0
    f12: float = 1.0
    m11: float = 1.0
    m22: float = 1.0
    m12: float = 1.0


class ImportedLoad(NamedTuple):
    """A force on a joint, or per area on a panel."""

    pattern: str
    value: float


class ImportedBarLoad(NamedTuple):
    """Per length, and linear between two shares of the bar's length. Where those are equal, `first` is a force."""

    pattern: str
    first: float
    last: float
    start: float = 0.0
    end: float = 1.0


@dataclass(frozen=True)
class ImportedJoint:
    """A point that has something assigned to it."""

    place: ImportedPoint
    support: Six = FREE
    diaphragm: str | None = None  # empty: in none, whatever slab it lies in
    loads: tuple[ImportedLoad, ...] = ()
    mass: float = 0.0
    polar_inertia: float = 0.0


@dataclass(frozen=True)
class ImportedBar:
    origin: Origin
    ends: tuple[ImportedPoint, ImportedPoint]
    section: ImportedSection | None  # none: it only carries loads and springs
    modifiers: ImportedBarModifiers = field(default_factory=ImportedBarModifiers)
    weight_factor: float = 1.0
    mass_factor: float = 1.0
    angle: float = 0.0
    releases: tuple[tuple[str, ...], tuple[str, ...]] = ((), ())  # of T, My and Mz
    offsets: tuple[float, float] | None = None  # none: to the faces of what it meets
    has_faces: bool = True  # for the offsets of others
    rigid_share: float = 0.0  # of the offsets
    clear_weight: bool | None = None  # it weighs over its clear length; none: if it is horizontal
    drop: float = 0.0  # of its centroid below its joints, where that stiffens it
    split_at_joints: bool = True
    split_at_crossings: bool = True
    loads: tuple[ImportedBarLoad, ...] = ()
    springs: Coordinates = (0.0, 0.0, 0.0)  # per length, along the local axes


@dataclass(frozen=True)
class ImportedShellSection:
    name: str
    material: ImportedMaterial
    thickness: float
    weight: float  # per area
    mass: float  # per area
    modifiers: ImportedShellModifiers = field(default_factory=ImportedShellModifiers)
    bends: bool = True
    one_way: bool = False


@dataclass(frozen=True)
class ImportedPanel:
    origin: Origin
    corners: tuple[ImportedPoint, ...]
    shell: ImportedShellSection | None  # none: it is an opening, or only carries loads and springs
    opening: bool = False
    angle: float = 0.0  # of its direction 1: from x in a slab, from the horizontal in a wall
    diaphragm: str = ""
    group: str = ""
    loads: tuple[ImportedLoad, ...] = ()
    springs: Coordinates = (0.0, 0.0, 0.0)  # per area, along 1, 2 and its normal


@dataclass(frozen=True)
class ImportedLoadPattern:
    name: str
    kind: Literal["permanent", "imposed", "roof", "mass", "other"]  # roof: snow too, which needs no mass
    self_weight: float = 0.0
    in_mass: float = 0.0
    in_p_delta: float = 0.0
    line: int | None = None


ADDED_MASS = "added mass"  # the pattern of masses that weigh nothing, as their mass times GRAVITY


@dataclass(frozen=True)
class ImportedSpectrumCase:
    origin: Origin
    direction: str
    points: tuple[tuple[float, float], ...]  # T and Sa, with the scale factor
    scale: float  # as a share of g; 1 too where the function is in the model's own units and not scaled
    damping: float = 0.05
    combination: str = "cqc"
    eccentricity: float = 0.0


@dataclass(frozen=True)
class ImportedSeismicAction:
    """The parameters of a Eurocode 8 spectrum."""

    ag: float  # in g
    ground: str
    spectrum_type: int
    q: float


@dataclass(frozen=True)
class ImportedResults:
    """What the designer's program found."""

    periods: tuple[float, ...] = ()
    diaphragms: tuple[tuple[float, float], ...] = ()  # the level and the mass of each


@dataclass(frozen=True)
class ImportedBuilding:
    program: str
    units: str
    levels: tuple[ImportedLevel, ...]  # from the base up
    joints: tuple[ImportedJoint, ...]
    bars: tuple[ImportedBar, ...]
    panels: tuple[ImportedPanel, ...]
    patterns: Mapping[str, ImportedLoadPattern]
    rigid: Mapping[str, bool]  # by diaphragm
    own_mass: bool = True  # the materials' density counts in the mass, beside any self-weight of the patterns
    lump_mass: bool = True
    p_delta: Literal["none", "loads", "mass"] = "none"
    inactive: Six = FREE  # freedoms that the analysis holds everywhere
    merge_within: float = 0.0
    mesh: float | None = None
    spectra: tuple[ImportedSpectrumCase, ...] = ()
    action: ImportedSeismicAction | None = None
    results: ImportedResults = ImportedResults()

    @property
    def self_weight_in_mass(self) -> float:
        return self.own_mass + sum(p.self_weight * p.in_mass for p in self.patterns.values())

    def weighs(self, weight: float, mass: float) -> float:
        """The one weight that stands for both, such that the mass comes out right."""
        times = self.self_weight_in_mass
        return (self.own_mass * mass * GRAVITY + (times - self.own_mass) * weight) / times if times > 0 else weight
