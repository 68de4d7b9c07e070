"""The blocks of a project file that describe the seismic action, the analyses, the checks and the records.

After loading, every number is in kN, m, t, s, rad. Clause numbers are those of EN 1998-1.
"""

from typing import Annotated, Literal

from pydantic import Field

from quakecalc.project import limits
from quakecalc.project.schema.measures import FACTOR, NUMBER, RATIO, TIME
from quakecalc.project.schema.quantities import (
    Behaviour,
    Between,
    Clearance,
    Count,
    Damping,
    Distance,
    Duration,
    Factor,
    File,
    Frozen,
    Length,
    Magnitude,
    Number,
    PeakAcceleration,
    Period,
    Pressure,
    RecordName,
    Seed,
    SetName,
    Speed,
    Time,
    Weight,
    Years,
)

Direction = Literal["x", "y"]
# How modal responses are combined.
Rule = Literal["abs", "srss", "cqc"]
# How a time history is integrated.
Method = Literal["exact", "newmark_average", "newmark_linear", "central_difference"]
# How the lateral force method finds the period T1.
Estimate = Literal[
    "modal",
    "steel_frame",
    "concrete_frame",
    "other",
    "walls",
    "displacement",
    "rayleigh",
    "frame_rule",
    "wall_rule",
    "storey_rule_low",
    "storey_rule_high",
]

ImportanceClass = Literal["I", "II", "III", "IV"]
ImportanceFactor = Annotated[float, FACTOR.but(most=5)]
ArtificialDuration = Annotated[float, TIME.but(least=20, most=120)]  # s
RecordNames = Annotated[tuple[RecordName, ...], Between(0, limits.RECORDS)]
_MODES = "How many modes to use, from the longest period."


class Layer(Frozen):
    """One layer of soil."""

    thickness: Length = Field(description="Of the layer.")
    vs: Speed = Field(description="Shear-wave velocity.")


class Soil(Frozen):
    """What gives the ground type, 3.1.2: at least one of layers (or vs30), nspt and cu, unless liquefiable."""

    layers: tuple[Layer, ...] = Field(default=(), description="From the surface to a depth of 30 m or more.")
    vs30: Speed | None = Field(default=None, description="Mean shear-wave velocity of the top 30 m.")
    nspt: Annotated[float, NUMBER.but(least=0)] | None = Field(default=None, description="Blows per 30 cm.")
    cu: Pressure | None = Field(default=None, description="Undrained shear strength.")
    liquefiable: bool = Field(default=False, description="Makes the ground type S2.")


class Site(Frozen):
    """The `seismic` block without q, so that the elastic action does not depend on q."""

    agR: PeakAcceleration | None = Field(
        default=None,
        description="Reference peak ground acceleration, for 475 years. Exactly one of agR, zone and intensity.",
    )
    zone: str | None = Field(default=None, description="A zone of the national set, which also fixes spectrum_type.")
    intensity: Literal["VII", "VIII", "IX"] | None = Field(
        default=None, description="MSK or EMS intensity, as a rough source of agR."
    )
    return_period: Years | None = Field(
        default=None, description="Scales agR to this return period. Not with probability."
    )
    probability: Annotated[float, RATIO.but(least=None, above=0)] | None = Field(
        default=None, description="Scales agR to this probability of exceedance within lifetime."
    )
    lifetime: Years = Field(default=50.0, description="Goes with probability.")
    agR_damage: PeakAcceleration | None = Field(
        default=None, description="Reference acceleration for damage limitation, in place of ν."
    )
    importance: ImportanceClass | ImportanceFactor = Field(
        default="II", description="A class, or the factor γI. A whole number 2, 3 or 4 is refused as ambiguous."
    )
    ground: Literal["A", "B", "C", "D", "E", "S1", "S2"] | None = Field(
        default=None, description="Ground type. Exactly one of ground and soil."
    )
    soil: Soil | None = Field(default=None, description="Gives the ground type.")
    topography: Literal["flat", "slope", "ridge"] | Annotated[float, FACTOR.but(least=1, most=3)] | None = Field(
        default=None,
        description="Multiplies the horizontal spectra, 3.2.2.1(6): a factor, or flat 1.0, slope 1.2, ridge 1.4.",
    )
    spectrum_type: Literal[1, 2] | None = Field(
        default=None, description="Exactly one of spectrum_type, magnitude and zone."
    )
    magnitude: Magnitude | None = Field(
        default=None, description="Surface-wave magnitude Ms, which gives the spectrum type."
    )


class StructuralSystem(Frozen):
    """What q is derived from, 5.2.2.2 and 6.3.2. Needs regularity.plan and regularity.elevation, unless DCL."""

    system: Literal[
        "frame",
        "dual",
        "wall_dual",
        "coupled_walls",
        "uncoupled_walls",
        "torsionally_flexible",
        "inverted_pendulum",
        "steel_moment_frame",
        "steel_eccentric_bracing",
        "steel_diagonal_bracing",
        "steel_v_bracing",
        "steel_dual",
        "steel_inverted_pendulum",
    ] = Field(
        description="Of concrete, unless it starts with steel. dual is frame-equivalent, wall_dual wall-equivalent, "
        "steel_dual a moment frame with concentric bracing."
    )
    ductility: Literal["DCL", "DCM", "DCH"] = Field(description="Ductility class.")
    bays: Count | None = Field(default=None, description="Bays of the frames. Absent: what the grid shows.")
    walls: Count | None = Field(default=None, description="Walls in this direction. Absent: what the grid shows.")
    wall_aspect: Factor | None = Field(default=None, description="Σhw / Σlw. Absent: what the grid's walls show.")
    overstrength: Annotated[float, FACTOR.but(least=1, most=1.6)] | None = Field(
        default=None, description="αu/α1 of a steel system, from a pushover analysis. Absent: the standard's default."
    )


class Seismic(Site):
    """The seismic action. It switches on rsa, lateral_force and checks."""

    # After loading there is one entry for each direction of the model, even if the file gives one value for all.
    q: dict[Direction, Behaviour | StructuralSystem] = Field(
        description="Behaviour factor, or the system that gives it; for all directions or for each."
    )


class Regularity(Frozen):
    """The engineer's judgement. What is absent is not declared; what the model contradicts is overruled."""

    plan: bool | None = Field(default=None, description="Symmetric, with a compact outline and stiff floors, 4.2.3.2.")
    elevation: bool | None = Field(default=None, description="Regular in elevation, 4.2.3.3.")
    infills_irregular: bool = Field(
        default=False, description="Infills are irregular in plan: doubles the accidental eccentricity."
    )


class LateralForce(Frozen):
    """The lateral force method, 4.3.3.2. Needs `seismic`."""

    period: dict[Direction, Estimate | Period] = Field(
        default={},
        description="T1 or its estimate, for all directions or for each. A direction that is absent means modal.",
    )
    distribution: Literal["height", "mode"] = Field(
        default="height", description="Forces in proportion to mass times height, or times the mode shape."
    )


class SpectrumTable(Frozen):
    """A tabulated spectrum, linear in T."""

    # After loading, T is in s and Sa in m/s2.
    table: tuple[tuple[float, float], ...] = Field(
        description="Rows of [T, Sa] with T strictly increasing, or a file of them."
    )
    level: Literal["design", "elastic"] = Field(
        default="design", description="At design level, displacements are multiplied by q."
    )


class RecordSpectrum(Frozen):
    """A record's own spectrum."""

    record: RecordName = Field(description="The record.")


class PlaneTorsion(Frozen):
    """The factor δ of eq. 4.12, for plane models only."""

    distance: Distance = Field(description="x: of this frame from the mass centre.")
    span: Length = Field(description="Le: between the outermost frames.")
    two_models: bool = Field(default=False, description="Two plane models stand for the building.")


class Rsa(Frozen):
    """Modal response spectrum analysis, 4.3.3.3."""

    spectrum: Literal["design", "elastic"] | SpectrumTable | RecordSpectrum = Field(
        default="design", description="design and elastic need `seismic`."
    )
    combination: Rule = Field(default="cqc", description="The rule that design values use.")
    modes: Literal["all"] | Count = Field(default="all", description=_MODES)
    missing_mass: bool = Field(default=False, description="Corrects for the modes that are left out.")
    directions: Literal["srss", "100-30"] = Field(default="srss", description="How x and y are combined.")
    accidental_eccentricity: Annotated[float, RATIO.but(below=None, most=0.5)] | None = Field(
        default=None,
        description="Share of the floor's size. Needs frame3d and `seismic`; with those, absent means 0.05.",
    )
    plane_torsion: PlaneTorsion | None = Field(default=None, description="Accidental torsion of a plane model.")


class Gap(Frozen):
    """A seismic joint, 4.4.2.7."""

    name: str = Field(default="", description="Printed in the report.")
    direction: Direction = Field(default="x", description="Across the gap.")
    width: Clearance | None = Field(
        default=None, description='As provided. Absent: the need is printed and the check reads "not checked".'
    )
    neighbour: Clearance | None = Field(
        default=None, description="The neighbour's displacement ds. Absent: the gap is to the property line."
    )
    floors_level: bool = Field(
        default=False, description="The two buildings' floors are level, which takes 30 % off the gap."
    )


class Element(Frozen):
    """A non-structural element, 4.3.5.2."""

    name: str = Field(description="Printed in the report.")
    weight: Weight = Field(description="Wa.")
    z: Distance = Field(description="Above the base, or a basement's top; at most the building's height.")
    period: Time = Field(default=0.0, description="Ta.")
    importance: ImportanceFactor = Field(default=1.0, description="γa.")
    q: Behaviour = Field(default=1.0, description="qa.")


class Checks(Frozen):
    """Drift, second-order effects, gaps and non-structural elements. Needs `seismic`."""

    non_structural: Literal["brittle", "ductile", "none"] = Field(
        default="brittle", description="Sets the drift limit, 4.4.3.2."
    )
    drift_at: Literal["worst", "centre"] = Field(
        default="worst", description="Where the drift is judged: at the worst column or wall end, or the mass centre."
    )
    cap_displacement: bool = Field(
        default=False, description="Holds q de to the displacement from the elastic spectrum, 4.3.4(1)."
    )
    gaps: tuple[Gap, ...] = Field(default=(), description="Joints to check.")
    elements: tuple[Element, ...] = Field(default=(), description="Elements whose force is wanted.")


class Artificial(Frozen):
    """A generated record. Needs `seismic`."""

    seed: Seed = Field(default=1, description="The same seed gives the same records.")
    index: Annotated[int, Between(1, limits.RECORDS)] = Field(default=1, description="Which of that seed's records.")
    duration: ArtificialDuration = Field(default=25.0, description="Length of the record.")


class RecordEntry(Frozen):
    """An accelerogram. Exactly one of file and artificial; at most one of scale, pga and sa."""

    file: File | None = Field(default=None, description="The record as issued, or columns of numbers.")
    artificial: Artificial | None = Field(default=None, description="Generates the record.")
    unit: str | None = Field(default=None, description="Of the samples, if the file does not state it.")
    dt: Duration | None = Field(default=None, description="Time step, if the file does not state it.")
    component: str | Count | None = Field(default=None, description="By name, or counted from 1.")
    resample: bool = Field(default=False, description="Resamples uneven time steps.")
    baseline: bool = Field(default=False, description="Corrects the baseline.")
    scale: Factor | None = Field(default=None, description="Multiplies the record.")
    pga: PeakAcceleration | None = Field(default=None, description="Scales the record to this peak.")
    sa: PeakAcceleration | Literal["code"] | None = Field(
        default=None,
        description="Scales to this 5 % Sa at T1 of the direction in which it acts; of two, the longer. code is Se(T1) "
        "and needs `seismic`.",
    )
    magnitude: Magnitude | None = Field(default=None, description="Of the earthquake.")
    source: str = Field(default="", description="Credit, printed in the report.")
    embed: bool = Field(default=True, description="False: the PDF holds the file's hash only.")


class RecordSet(Frozen):
    """Lists of record names per direction, of equal length; or a count of artificial motions. Needs `seismic`."""

    x: RecordNames = Field(default=(), description="Records that act in x.")
    y: RecordNames = Field(default=(), description="Records that act in y, in frame3d.")
    artificial: Annotated[int, Between(1, limits.RECORDS)] | None = Field(
        default=None, description="How many motions to generate."
    )
    seed: Seed = Field(default=1, description="Of the artificial motions.")
    duration: ArtificialDuration = Field(default=25.0, description="Of the artificial motions.")
    scale: Literal["code"] | Factor = Field(
        default="code", description="code is the least common factor that meets 3.2.3.1.2."
    )


class RecordAnalysis(Frozen):
    """What is drawn for each record."""

    damping: Annotated[tuple[Damping, ...], Between(1, 20)] = Field(
        default=(0.02, 0.05, 0.1), description="Of the spectra."
    )
    periods: Annotated[tuple[Period, ...], Between(0, 50)] = Field(
        default=(), description="Of the oscillators whose response history is drawn."
    )


class Ground(Frozen):
    """One component of ground motion. A bare name is a record."""

    record: RecordName = Field(description="The record.")
    factor: Number = Field(default=1.0, description="Multiplies it in this case.")


class Case(Frozen):
    """A time history. Exactly one of force (with function and duration), ground and set. y and torque need frame3d."""

    # After loading, x and y are in kN and torque in kNm.
    force: dict[Literal["x", "y", "torque"], tuple[float, ...]] = Field(default={}, description="One value per storey.")
    function: Annotated[tuple[tuple[Time, Number], ...], Between(2, limits.POINTS)] = Field(
        default=(),
        description="Points [t, factor] with t rising from 0. Linear between them and zero after the last.",
    )
    ground: dict[Direction, Ground] = Field(default={}, description="Ground motion per direction.")
    set: SetName | None = Field(default=None, description="Runs every motion of this set.")
    duration: Duration | None = Field(default=None, description="Absent: that of the longest record.")
    dt: Duration | None = Field(default=None, description="Absent: short enough for peaks within 1 %.")
    method: Method = Field(default="exact", description="exact takes the load as linear within a step.")
    modes: Literal["all"] | Count = Field(default="all", description=_MODES)
    step_table: bool = Field(default=False, description="Prints every step.")
