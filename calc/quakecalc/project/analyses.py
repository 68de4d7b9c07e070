"""The blocks of a project file that describe the action, the analyses and the checks."""

from typing import Literal

from quakecalc.project.quantities import File, Frozen

Direction = Literal["x", "y"]
Rule = Literal["abs", "srss", "cqc"]
Method = Literal["exact", "newmark_average", "newmark_linear", "central_difference"]
Estimate = Literal[
    "modal", "steel_frame", "concrete_frame", "other", "walls", "displacement", "rayleigh",
    "frame_rule", "wall_rule", "storey_rule_low", "storey_rule_high",
]  # fmt: skip


class Layer(Frozen):
    thickness: float
    vs: float  # m/s


class Soil(Frozen):
    """At least one of layers (30 m deep or more; or vs30), nspt and cu, unless liquefiable."""

    layers: tuple[Layer, ...] = ()
    vs30: float | None = None
    nspt: float | None = None
    cu: float | None = None  # kPa
    liquefiable: bool = False


class Site(Frozen):
    """The `seismic` block without q, so that the elastic action does not depend on q."""

    agR: float | None = None  # exactly one of agR, zone and intensity; for 475 years
    zone: str | None = None  # a zone of the national set, which also fixes spectrum_type
    intensity: Literal["VII", "VIII", "IX"] | None = None
    return_period: float | None = None  # years: scale agR to it; or probability, with lifetime
    probability: float | None = None
    lifetime: float = 50.0  # years
    agR_damage: float | None = None  # reference acceleration for damage limitation, in place of nu
    importance: Literal["I", "II", "III", "IV"] | float = "II"  # a whole number 2, 3 or 4 is refused as ambiguous
    ground: Literal["A", "B", "C", "D", "E", "S1", "S2"] | None = None  # exactly one of ground and soil
    soil: Soil | None = None
    spectrum_type: Literal[1, 2] | None = None  # exactly one of spectrum_type, magnitude and zone
    magnitude: float | None = None  # Ms


class ConcreteSystem(Frozen):
    """What q is derived from, 5.2.2.2. Needs regularity.plan and regularity.elevation, unless DCL."""

    system: Literal[
        "frame", "dual", "wall_dual", "coupled_walls", "uncoupled_walls", "torsionally_flexible", "inverted_pendulum"
    ]  # dual is frame-equivalent, wall_dual wall-equivalent
    ductility: Literal["DCL", "DCM", "DCH"]
    bays: int | None = None  # these three default to what the grid and its walls show
    walls: int | None = None
    wall_aspect: float | None = None  # sum of hw over sum of lw


class Seismic(Site):
    # Written as one number (at least 1), one system, or {x: ..., y: ...}. After loading: one entry per direction
    # of the model.
    q: dict[Direction, float | ConcreteSystem]


class Regularity(Frozen):
    """What only the engineer can judge. None is not declared."""

    plan: bool | None = None  # symmetric, compact outline, stiff floors
    elevation: bool | None = None
    infills_irregular: bool = False  # in plan: doubles the accidental eccentricity


class LateralForce(Frozen):
    # Written as one value or {x: ..., y: ...}. After loading: a direction that is absent means modal.
    period: dict[Direction, Estimate | float] = {}
    distribution: Literal["height", "mode"] = "height"


class SpectrumTable(Frozen):
    """Written {table: [[T, Sa], ...] or a file, unit: g}; the unit is needed unless every Sa or the file states it."""

    table: tuple[tuple[float, float], ...]  # T strictly increasing; Sa in m/s2 after loading
    level: Literal["design", "elastic"] = "design"  # design: displacements are multiplied by q


class RecordSpectrum(Frozen):
    record: str


class PlaneTorsion(Frozen):
    """The factor delta of eq. 4.12, for plane models only."""

    distance: float  # x: this frame from the mass centre
    span: float  # Le: between the outermost frames
    two_models: bool = False


class Rsa(Frozen):
    spectrum: Literal["design", "elastic"] | SpectrumTable | RecordSpectrum = "design"  # the first two need `seismic`
    combination: Rule = "cqc"
    modes: Literal["all"] | int = "all"
    missing_mass: bool = False
    directions: Literal["srss", "100-30"] = "srss"
    accidental_eccentricity: float | None = None  # above 0 needs frame3d and `seismic`; None is the interface's default
    plane_torsion: PlaneTorsion | None = None


class Gap(Frozen):
    name: str = ""
    direction: Direction = "x"
    width: float | None = None  # provided; absent: the need is printed and the check reads "not checked"
    neighbour: float | None = None  # its displacement ds; absent: the gap is to the property line
    floors_level: bool = False  # needs neighbour


class Element(Frozen):
    """A non-structural element, 4.3.5.2."""

    name: str
    weight: float  # kN
    z: float  # above the base, at most the building's height
    period: float = 0.0
    importance: float = 1.0
    q: float = 1.0


class Checks(Frozen):
    non_structural: Literal["brittle", "ductile", "none"] = "brittle"
    gaps: tuple[Gap, ...] = ()
    elements: tuple[Element, ...] = ()


class Artificial(Frozen):
    """A generated record; needs `seismic`."""

    seed: int = 1
    index: int = 1
    duration: float = 25.0  # 20 to 120 s


class RecordEntry(Frozen):
    file: File | None = None  # written as a path; exactly one of file and artificial
    artificial: Artificial | None = None
    unit: str | None = None  # as typed
    dt: float | None = None
    component: str | int | None = None
    resample: bool = False
    baseline: bool = False
    scale: float | None = None  # at most one of scale, pga and sa
    pga: float | None = None
    sa: float | Literal["code"] | None = None  # 5 % Sa at the fundamental period; code is Se(T1) and needs `seismic`
    magnitude: float | None = None
    source: str = ""  # credit, printed in the report
    embed: bool = True  # false: the PDF holds the file's hash only


class RecordSet(Frozen):
    """Needs `seismic`. Lists of record names per direction, of equal length; or a count of artificial motions."""

    x: tuple[str, ...] = ()
    y: tuple[str, ...] = ()
    artificial: int | None = None
    seed: int = 1
    duration: float = 25.0
    scale: Literal["code"] | float = "code"  # code: the least common factor that meets 3.2.3.1.2


class RecordAnalysis(Frozen):
    damping: tuple[float, ...] = (0.02, 0.05, 0.1)  # of the spectra drawn for each record
    periods: tuple[float, ...] = ()  # oscillators whose response history is drawn


class Ground(Frozen):
    """May be written as a bare record name."""

    record: str
    factor: float = 1.0


class Case(Frozen):
    """Exactly one of force (with function and duration), ground and set. y and torque need frame3d."""

    force: dict[Literal["x", "y", "torque"], tuple[float, ...]] = {}  # one value per storey
    function: tuple[tuple[float, float], ...] = ()  # times from 0 on, strictly increasing
    ground: dict[Direction, Ground] = {}
    set: str | None = None
    duration: float | None = None
    dt: float | None = None
    method: Method = "exact"
    modes: Literal["all"] | int = "all"
    step_table: bool = False
