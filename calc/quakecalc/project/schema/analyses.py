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

    thickness: Length = Field(description="Thickness of the layer.")
    vs: Speed = Field(description="Shear-wave velocity.")


class Soil(Frozen):
    """Soil data that give the ground type, 3.1.2. Give at least one of layers, vs30, nspt, cu and liquefiable.

    Do not give both layers and vs30.
    """

    layers: tuple[Layer, ...] = Field(default=(), description="From the surface to a depth of 30 m or more.")
    vs30: Speed | None = Field(default=None, description="Mean shear-wave velocity of the top 30 m.")
    nspt: Annotated[float, NUMBER.but(least=0)] | None = Field(
        default=None, description="Standard penetration test: blows per 30 cm."
    )
    cu: Pressure | None = Field(default=None, description="Undrained shear strength.")
    liquefiable: bool = Field(default=False, description="Makes the ground type S2.")


class Site(Frozen):
    """The site and its elastic seismic action: the keys of the `seismic` block, without q."""

    agR: PeakAcceleration | None = Field(
        default=None,
        description="Reference peak ground acceleration, for 475 years. Exactly one of agR, zone and intensity.",
    )
    zone: str | None = Field(default=None, description="A zone of the national set, which also fixes spectrum_type.")
    intensity: Literal["VII", "VIII", "IX"] | None = Field(
        default=None, description="MSK or EMS intensity, as a rough source of agR."
    )
    return_period: Years | None = Field(
        default=None, description="Scales agR to this return period. Do not give probability too."
    )
    probability: Annotated[float, RATIO.but(least=None, above=0)] | None = Field(
        default=None, description="Scales agR to this probability of exceedance within lifetime."
    )
    lifetime: Years = Field(default=50.0, description="The time to which probability refers.")
    agR_damage: PeakAcceleration | None = Field(
        default=None, description="Reference acceleration for damage limitation, in place of ν."
    )
    importance: ImportanceClass | ImportanceFactor = Field(
        default="II", description="A class, or the factor γI. A whole number 2, 3 or 4 is refused as ambiguous."
    )
    ground: Literal["A", "B", "C", "D", "E", "S1", "S2"] | None = Field(
        default=None, description="Ground type. Exactly one of ground and soil."
    )
    soil: Soil | None = Field(default=None, description="Soil data, from which the ground type is found.")
    topography: Literal["flat", "slope", "ridge"] | Annotated[float, FACTOR.but(least=1, most=3)] | None = Field(
        default=None,
        description="Multiplies the horizontal spectra, 3.2.2.1(6): a factor, or flat 1.0, slope 1.2, ridge 1.4.",
    )
    spectrum_type: Literal[1, 2] | None = Field(
        default=None, description="Type of the spectrum, 3.2.2.2. Exactly one of spectrum_type, magnitude and zone."
    )
    magnitude: Magnitude | None = Field(
        default=None, description="Surface-wave magnitude Ms, which gives the spectrum type."
    )


class StructuralSystem(Frozen):
    """The structural system, from which q is derived, 5.2.2.2 and 6.3.2.

    Except in DCL, it needs regularity.plan and regularity.elevation.
    """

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
        description="A concrete system, unless its name starts with steel. dual is a frame-equivalent dual system, "
        "wall_dual a wall-equivalent one, and "
        "steel_dual a moment frame with concentric bracing."
    )
    ductility: Literal["DCL", "DCM", "DCH"] = Field(description="Ductility class.")
    bays: Count | None = Field(default=None, description="Number of bays in the frames. Absent: counted on the grid.")
    walls: Count | None = Field(
        default=None, description="Number of walls in this direction. Absent: counted on the grid."
    )
    wall_aspect: Factor | None = Field(
        default=None, description="Aspect ratio of the walls, Σhw / Σlw. Absent: from the grid's walls."
    )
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
    """The engineer's declaration of regularity. Regularity that the model contradicts is overruled."""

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
        default="design",
        description="design: the values are already reduced by q, so displacements are multiplied by q.",
    )


class RecordSpectrum(Frozen):
    """The response spectrum of a record."""

    record: RecordName = Field(description="Name of the record.")


class PlaneTorsion(Frozen):
    """The factor δ of eq. 4.12, for plane models only."""

    distance: Distance = Field(description="Distance x of this frame from the mass centre.")
    span: Length = Field(description="Distance Le between the outermost frames.")
    two_models: bool = Field(default=False, description="The building is analysed with two plane models.")


class Rsa(Frozen):
    """Modal response spectrum analysis, 4.3.3.3."""

    spectrum: Literal["design", "elastic"] | SpectrumTable | RecordSpectrum = Field(
        default="design", description="The spectrum to use. design and elastic need `seismic`."
    )
    combination: Rule = Field(default="cqc", description="How the modes are combined for the design values.")
    modes: Literal["all"] | Count = Field(default="all", description=_MODES)
    missing_mass: bool = Field(default=False, description="Corrects for the modes that are left out.")
    directions: Literal["srss", "100-30"] = Field(default="srss", description="How x and y are combined.")
    accidental_eccentricity: Annotated[float, RATIO.but(below=None, most=0.5)] | None = Field(
        default=None,
        description="As a fraction of the floor's size. Needs frame3d and `seismic`. Absent: 0.05 in such a model.",
    )
    plane_torsion: PlaneTorsion | None = Field(default=None, description="Accidental torsion of a plane model.")


class Gap(Frozen):
    """A seismic joint, 4.4.2.7."""

    name: str = Field(default="", description="Printed in the report.")
    direction: Direction = Field(default="x", description="The direction across the joint.")
    width: Clearance | None = Field(
        default=None,
        description='Width as built. Absent: the required width is printed, and the check reads "not checked".',
    )
    neighbour: Clearance | None = Field(
        default=None, description="The neighbour's displacement ds. Absent: the gap is to the property line."
    )
    floors_level: bool = Field(
        default=False,
        description="The floors of both buildings are at the same levels. The required width is then 30 % less.",
    )


class Element(Frozen):
    """A non-structural element, 4.3.5.2."""

    name: str = Field(description="Printed in the report.")
    weight: Weight = Field(description="Weight Wa of the element.")
    z: Distance = Field(
        description="Height above the base, or above the top of a basement. At most the building's height."
    )
    period: Time = Field(default=0.0, description="Fundamental period Ta of the element.")
    importance: ImportanceFactor = Field(default=1.0, description="Importance factor γa of the element.")
    q: Behaviour = Field(default=1.0, description="Behaviour factor qa of the element.")


class Checks(Frozen):
    """Drift, second-order effects, gaps and non-structural elements. Needs `seismic`."""

    non_structural: Literal["brittle", "ductile", "none"] = Field(
        default="brittle", description="The kind of non-structural elements, which sets the drift limit, 4.4.3.2."
    )
    drift_at: Literal["worst", "centre"] = Field(
        default="worst", description="Where the drift is judged: at the worst column or wall end, or the mass centre."
    )
    cap_displacement: bool = Field(
        default=False, description="Limits q de to the displacement from the elastic spectrum, 4.3.4(1)."
    )
    gaps: tuple[Gap, ...] = Field(default=(), description="Seismic joints to check.")
    elements: tuple[Element, ...] = Field(
        default=(), description="Non-structural elements whose seismic force is calculated."
    )


class Artificial(Frozen):
    """A generated record. Needs `seismic`."""

    seed: Seed = Field(default=1, description="The same seed gives the same records.")
    index: Annotated[int, Between(1, limits.RECORDS)] = Field(
        default=1, description="Which of the records of that seed, counted from 1."
    )
    duration: ArtificialDuration = Field(default=25.0, description="Length of the record.")


class RecordEntry(Frozen):
    """An accelerogram. Exactly one of file and artificial; at most one of scale, pga and sa."""

    file: File | None = Field(
        default=None, description="A file in the format of a strong-motion agency, or columns of numbers."
    )
    artificial: Artificial | None = Field(default=None, description="Generates the record.")
    unit: str | None = Field(default=None, description="Unit of the samples, if the file does not state it.")
    dt: Duration | None = Field(default=None, description="Time step, if the file does not state it.")
    component: str | Count | None = Field(
        default=None, description="Which component of the file: its name, or its number from 1."
    )
    resample: bool = Field(default=False, description="Resamples uneven time steps.")
    baseline: bool = Field(default=False, description="Corrects the baseline.")
    scale: Factor | None = Field(default=None, description="Multiplies the record.")
    pga: PeakAcceleration | None = Field(
        default=None, description="Scales the record to this peak ground acceleration."
    )
    sa: PeakAcceleration | Literal["code"] | None = Field(
        default=None,
        description="Scales to this 5 % Sa at T1 of the direction in which it acts; of two, the longer. code is Se(T1) "
        "and needs `seismic`.",
    )
    magnitude: Magnitude | None = Field(default=None, description="Magnitude of the earthquake.")
    source: str = Field(default="", description="Where the record comes from. Printed in the report.")
    embed: bool = Field(default=True, description="False: the PDF holds the file's hash only.")


class RecordSet(Frozen):
    """Lists of record names per direction, of equal length; or a count of artificial motions. Needs `seismic`."""

    x: RecordNames = Field(default=(), description="Records that act in x.")
    y: RecordNames = Field(default=(), description="Records that act in y, in frame3d.")
    artificial: Annotated[int, Between(1, limits.RECORDS)] | None = Field(
        default=None, description="How many motions to generate."
    )
    seed: Seed = Field(default=1, description="The same seed gives the same artificial motions.")
    duration: ArtificialDuration = Field(default=25.0, description="Duration of the artificial motions.")
    scale: Literal["code"] | Factor = Field(
        default="code", description="One factor on all records. code is the smallest factor that meets 3.2.3.1.2."
    )


class RecordAnalysis(Frozen):
    """What is drawn for each record."""

    damping: Annotated[tuple[Damping, ...], Between(1, 20)] = Field(
        default=(0.02, 0.05, 0.1), description="Damping ratios of the response spectra."
    )
    periods: Annotated[tuple[Period, ...], Between(0, 50)] = Field(
        default=(), description="Periods of the oscillators whose response history is drawn."
    )


class Ground(Frozen):
    """One component of ground motion. May be written as the record's name alone."""

    record: RecordName = Field(description="Name of the record.")
    factor: Number = Field(default=1.0, description="Multiplies the record in this case only.")


class Case(Frozen):
    """A time history. Exactly one of force (with function and duration), ground and set. y and torque need frame3d."""

    # After loading, x and y are in kN and torque in kNm.
    force: dict[Literal["x", "y", "torque"], tuple[float, ...]] = Field(
        default={}, description="Forces, with one value per storey from the bottom. function multiplies them."
    )
    function: Annotated[tuple[tuple[Time, Number], ...], Between(2, limits.POINTS)] = Field(
        default=(),
        description="Points [t, factor] with t rising from 0. Linear between them and zero after the last.",
    )
    ground: dict[Direction, Ground] = Field(default={}, description="Ground motion per direction.")
    set: SetName | None = Field(default=None, description="Runs every motion of this set.")
    duration: Duration | None = Field(
        default=None, description="Duration of the analysis. Absent: that of the longest record."
    )
    dt: Duration | None = Field(default=None, description="Time step. Absent: short enough for peaks within 1 %.")
    method: Method = Field(
        default="exact", description="Method of integration. exact takes the load as linear within a step."
    )
    modes: Literal["all"] | Count = Field(default="all", description=_MODES)
    step_table: bool = Field(default=False, description="Prints a table of every time step.")
