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
    InputBlock,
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


class Layer(InputBlock):
    """One layer of soil."""

    thickness: Length = Field(description="Thickness of the layer.")
    vs: Speed = Field(description="Shear-wave velocity.")


class Soil(InputBlock):
    """Soil data that give the ground type, 3.1.2. Give at least one of layers, vs30, nspt, cu and liquefiable.

    Do not give both layers and vs30.
    """

    layers: tuple[Layer, ...] = Field(
        default=(), description="Soil layers, from the surface to a depth of 30 m or more."
    )
    vs30: Speed | None = Field(default=None, description="Mean shear-wave velocity of the top 30 m.")
    nspt: Annotated[float, NUMBER.but(least=0)] | None = Field(
        default=None, description="Standard penetration test: blows per 30 cm."
    )
    cu: Pressure | None = Field(default=None, description="Undrained shear strength.")
    liquefiable: bool = Field(default=False, description="The soil is liquefiable, so the ground type is S2.")


class Site(InputBlock):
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
    lifetime: Years = Field(default=50.0, description="Reference period for the probability of exceedance.")
    agR_damage: PeakAcceleration | None = Field(
        default=None, description="Reference peak ground acceleration for damage limitation, in place of the factor ν."
    )
    importance: ImportanceClass | ImportanceFactor = Field(
        default="II",
        description="Importance class, or the importance factor γI. A whole number 2, 3 or 4 is refused as ambiguous.",
    )
    ground: Literal["A", "B", "C", "D", "E", "S1", "S2"] | None = Field(
        default=None, description="Ground type. Exactly one of ground and soil."
    )
    soil: Soil | None = Field(default=None, description="Soil data, from which the ground type is found.")
    topography: Literal["flat", "slope", "ridge"] | Annotated[float, FACTOR.but(least=1, most=3)] | None = Field(
        default=None,
        description="Topographic amplification of the horizontal spectra, 3.2.2.1(6): a factor, or flat 1.0, slope "
        "1.2, ridge 1.4.",
    )
    spectrum_type: Literal[1, 2] | None = Field(
        default=None, description="Type of the spectrum, 3.2.2.2. Exactly one of spectrum_type, magnitude and zone."
    )
    magnitude: Magnitude | None = Field(
        default=None, description="Surface-wave magnitude Ms, which gives the spectrum type."
    )


class StructuralSystem(InputBlock):
    """The structural system, from which q is derived, 5.2.2.2 and 6.3.2.

    Except in DCL, it needs regularity.plan and regularity.elevation.
    """

    system: (
        Literal[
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
        ]
        | None
    ) = Field(
        default=None,
        description="A concrete system, unless its name starts with steel. dual is a frame-equivalent dual system, "
        "wall_dual a wall-equivalent one, and "
        "steel_dual a moment frame with concentric bracing. Absent: the system that the model shows, in each "
        "direction.",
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


class Regularity(InputBlock):
    """The engineer's declaration of regularity. Regularity that the model contradicts is overruled."""

    plan: bool | None = Field(
        default=None, description="Regular in plan: symmetric, with a compact outline and stiff floors, 4.2.3.2."
    )
    elevation: bool | None = Field(default=None, description="Regular in elevation, 4.2.3.3.")
    infills_irregular: bool = Field(
        default=False, description="Infills are irregular in plan: doubles the accidental eccentricity."
    )


class LateralForce(InputBlock):
    """The lateral force method, 4.3.3.2. Needs `seismic`."""

    period: dict[Direction, Estimate | Period] = Field(
        default={},
        description="Fundamental period T1, or the method that estimates it; for all directions or for each. Absent "
        "for a direction: modal.",
    )
    distribution: Literal["height", "mode"] = Field(
        default="height",
        description="Distribution of the floor forces: by mass times height, or by mass times the mode shape.",
    )


class SpectrumTable(InputBlock):
    """A tabulated spectrum, linear in T."""

    # After loading, T is in s and Sa in m/s2.
    table: tuple[tuple[float, float], ...] = Field(
        description="Rows of [T, Sa] with T strictly increasing, or a file of them."
    )
    level: Literal["design", "elastic"] = Field(
        default="design",
        description="Kind of spectrum. With design, Sa is already reduced by q, so displacements are multiplied by q.",
    )


class RecordSpectrum(InputBlock):
    """The response spectrum of a record."""

    record: RecordName = Field(description="Name of the record.")


class PlaneTorsion(InputBlock):
    """The factor δ of eq. 4.12, for plane models only."""

    distance: Distance = Field(description="Distance x of this frame from the mass centre.")
    span: Length = Field(description="Distance Le between the outermost frames.")
    two_models: bool = Field(default=False, description="The building is analysed with two plane models.")


class Rsa(InputBlock):
    """Modal response spectrum analysis, 4.3.3.3."""

    spectrum: Literal["design", "elastic"] | SpectrumTable | RecordSpectrum = Field(
        default="design", description="The spectrum to use. design and elastic need `seismic`."
    )
    combination: Rule = Field(default="cqc", description="How the modes are combined for the design values.")
    modes: Literal["all"] | Count = Field(default="all", description=_MODES)
    missing_mass: bool = Field(
        default=False, description="Adds the missing-mass correction for the modes that are left out."
    )
    directions: Literal["srss", "100-30"] = Field(
        default="srss", description="How the effects of the seismic action in x and in y are combined."
    )
    accidental_eccentricity: Annotated[float, RATIO.but(below=None, most=0.5)] | None = Field(
        default=None,
        description="Accidental eccentricity, as a fraction of the floor's size. Needs frame3d and `seismic`. Absent: "
        "0.05 in such a model.",
    )
    plane_torsion: PlaneTorsion | None = Field(default=None, description="Accidental torsion of a plane model.")


class Gap(InputBlock):
    """A seismic joint, 4.4.2.7."""

    name: str = Field(default="", description="Name of the joint, printed in the report.")
    direction: Direction = Field(default="x", description="The direction across the joint.")
    width: Clearance | None = Field(
        default=None,
        description='Width of the joint as built. Absent: the required width is printed, and the check reads "not '
        'checked".',
    )
    neighbour: Clearance | None = Field(
        default=None, description="Displacement ds of the adjacent building. Absent: the gap is to the property line."
    )
    floors_level: bool = Field(
        default=False,
        description="The floors of both buildings are at the same levels. The required width is then 30 % less.",
    )


class Element(InputBlock):
    """A non-structural element, 4.3.5.2."""

    name: str = Field(description="Name of the element, printed in the report.")
    weight: Weight = Field(description="Weight Wa of the element.")
    z: Distance = Field(
        description="Height of the element above the base, or above the top of a basement. At most the building's "
        "height."
    )
    period: Time = Field(default=0.0, description="Fundamental period Ta of the element.")
    importance: ImportanceFactor = Field(default=1.0, description="Importance factor γa of the element.")
    q: Behaviour = Field(default=1.0, description="Behaviour factor qa of the element.")


class Checks(InputBlock):
    """Drift, second-order effects, gaps and non-structural elements. Needs `seismic`."""

    non_structural: Literal["brittle", "ductile", "none"] = Field(
        default="brittle", description="The kind of non-structural elements, which sets the drift limit, 4.4.3.2."
    )
    drift_at: Literal["worst", "centre"] = Field(
        default="worst",
        description="Where the interstorey drift is checked: at the worst column or wall end, or at the centre of "
        "mass.",
    )
    cap_displacement: bool = Field(
        default=False,
        description="Limits the design displacement q de to the value from the elastic spectrum, 4.3.4(1).",
    )
    gaps: tuple[Gap, ...] = Field(default=(), description="Seismic joints to check.")
    elements: tuple[Element, ...] = Field(
        default=(), description="Non-structural elements whose seismic force is calculated."
    )


class Artificial(InputBlock):
    """A generated record. Needs `seismic`."""

    seed: Seed = Field(default=1, description="Seed of the random numbers. The same seed gives the same records.")
    index: Annotated[int, Between(1, limits.RECORDS)] = Field(
        default=1, description="Number of the record among those that the seed gives, counted from 1."
    )
    duration: ArtificialDuration = Field(default=25.0, description="Duration of the record.")


class RecordEntry(InputBlock):
    """An accelerogram. Exactly one of file and artificial; at most one of scale, pga and sa."""

    file: File | None = Field(
        default=None, description="A file in the format of a strong-motion agency, or columns of numbers."
    )
    artificial: Artificial | None = Field(default=None, description="Generates an artificial accelerogram.")
    unit: str | None = Field(default=None, description="Unit of the samples, if the file does not state it.")
    dt: Duration | None = Field(default=None, description="Time step, if the file does not state it.")
    component: str | Count | None = Field(
        default=None, description="Which component of the file: its name, or its number from 1."
    )
    resample: bool = Field(default=False, description="Resamples a record with uneven time steps to a constant step.")
    baseline: bool = Field(default=False, description="Applies a baseline correction to the record.")
    scale: Factor | None = Field(default=None, description="Scale factor on the record's accelerations.")
    pga: PeakAcceleration | None = Field(
        default=None, description="Scales the record to this peak ground acceleration."
    )
    sa: PeakAcceleration | Literal["code"] | None = Field(
        default=None,
        description="Scales the record to this spectral acceleration (5 % damping) at T1 of its direction; with two "
        "directions, at the longer T1. code means Se(T1) and needs `seismic`.",
    )
    magnitude: Magnitude | None = Field(default=None, description="Magnitude of the earthquake.")
    source: str = Field(default="", description="Where the record comes from. Printed in the report.")
    embed: bool = Field(
        default=True,
        description="Attaches the record's file to the PDF. With false, the PDF holds only the file's hash.",
    )


class RecordSet(InputBlock):
    """Lists of record names per direction, of equal length; or a count of artificial motions. Needs `seismic`."""

    x: RecordNames = Field(default=(), description="Records that act in x.")
    y: RecordNames = Field(default=(), description="Records that act in y, in frame3d.")
    artificial: Annotated[int, Between(1, limits.RECORDS)] | None = Field(
        default=None, description="Number of artificial ground motions to generate."
    )
    seed: Seed = Field(
        default=1, description="Seed of the random numbers. The same seed gives the same artificial motions."
    )
    duration: ArtificialDuration = Field(default=25.0, description="Duration of the artificial motions.")
    scale: Literal["code"] | Factor = Field(
        default="code", description="Scale factor on all records. code means the smallest factor that meets 3.2.3.1.2."
    )


class RecordAnalysis(InputBlock):
    """What is drawn for each record."""

    damping: Annotated[tuple[Damping, ...], Between(1, 20)] = Field(
        default=(0.02, 0.05, 0.1), description="Damping ratios of the response spectra."
    )
    periods: Annotated[tuple[Period, ...], Between(0, 50)] = Field(
        default=(), description="Periods of the oscillators whose response history is drawn."
    )


class Ground(InputBlock):
    """One component of ground motion. May be written as the record's name alone."""

    record: RecordName = Field(description="Name of the record.")
    factor: Number = Field(default=1.0, description="Multiplies the record in this case only.")


class Case(InputBlock):
    """A time history. Exactly one of force (with function and duration), ground and set. y and torque need frame3d."""

    # After loading, x and y are in kN and torque in kNm.
    force: dict[Literal["x", "y", "torque"], tuple[float, ...]] = Field(
        default={},
        description="Floor forces or torques, one value per storey from the bottom. They are multiplied by `function`.",
    )
    function: Annotated[tuple[tuple[Time, Number], ...], Between(2, limits.POINTS)] = Field(
        default=(),
        description="Time function of the forces: points [t, factor], with t rising from 0. Linear between the points, "
        "and zero after the last.",
    )
    ground: dict[Direction, Ground] = Field(default={}, description="Ground motion per direction.")
    set: SetName | None = Field(
        default=None, description="Name of a record set. Every ground motion of the set is analysed."
    )
    duration: Duration | None = Field(
        default=None, description="Duration of the analysis. Absent: that of the longest record."
    )
    dt: Duration | None = Field(default=None, description="Time step. Absent: short enough for peaks within 1 %.")
    method: Method = Field(
        default="exact", description="Method of integration. exact takes the load as linear within a step."
    )
    modes: Literal["all"] | Count = Field(default="all", description=_MODES)
    step_table: bool = Field(default=False, description="Prints a table of every time step.")
