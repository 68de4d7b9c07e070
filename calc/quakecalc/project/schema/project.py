"""The top level of a project file, with its title block and the options of the report."""

from typing import Annotated, Literal

from pydantic import Field

from quakecalc.project import limits
from quakecalc.project.schema.analyses import (
    Case,
    Checks,
    Direction,
    LateralForce,
    RecordAnalysis,
    RecordEntry,
    RecordSet,
    Regularity,
    Rsa,
    Seismic,
)
from quakecalc.project.schema.building import Storey, Structure, is_loaded
from quakecalc.project.schema.design_effects import DesignEffects
from quakecalc.project.schema.designer import Designer, Imported
from quakecalc.project.schema.gravity_loads import Load
from quakecalc.project.schema.materials import Material, Section
from quakecalc.project.schema.national import National
from quakecalc.project.schema.pushover import Pushover
from quakecalc.project.schema.quantities import Between, Damping, File, Gravity, InputBlock
from quakecalc.project.schema.reinforcement import Reinforcement

# The chapters of the report, to which the engineer may add notes.
Chapter = Literal[
    "summary",
    "inputs",
    "stiffness",
    "modes",
    "regularity",
    "action",
    "participation",
    "lateral_force",
    "rsa",
    "study",
    "records",
    "time_history",
    "checks",
    "gravity",
    "design_effects",
    "resistance",
    "pushover",
    "designer",
]
Records = Annotated[dict[str, RecordEntry], Between(0, limits.RECORDS)]
Cases = Annotated[dict[str, Case], Between(0, limits.CASES)]
GRAVITY = 9.81  # m/s2, unless the project gives its own


class Revision(InputBlock):
    """One row of the revision table."""

    revision: str = Field(description="Mark of the revision, such as A.")
    date: str = Field(default="", description="Date of the revision.")
    description: str = Field(default="", description="What changed in the revision.")
    author: str = Field(default="", description="Author of the revision.")
    checker: str = Field(default="", description="Checker of the revision.")


class TitleBlock(InputBlock):
    """Every field is text exactly as typed: 010 stays 010, 1.10 stays 1.10, NO stays NO."""

    title: str = Field(default="", description="Title of the calculation.")
    number: str = Field(default="", description="Job number.")
    client: str = Field(default="", description="The client's name.")
    company: str = Field(default="", description="The company that issues the report.")
    revision: str = Field(default="", description="Mark of this revision.")
    date: str = Field(default="", description="Date of this revision.")
    author: str = Field(default="", description="Author of the calculation.")
    checker: str = Field(default="", description="Checker of the calculation.")
    logo: File | None = Field(default=None, description="Logo for the title block: a PNG, JPEG or SVG file.")
    language: str = Field(
        default="en", description="Language of the report: en, or one that has a translation, such as hr or sr."
    )
    revisions: tuple[Revision, ...] = Field(default=(), description="The revision table.")
    previous: File | None = Field(default=None, description="The last issued report.pdf.")


class Detail(InputBlock):
    """How much of the calculation is printed. May be written as the level alone."""

    level: Literal["auto", "full", "summary"] = Field(
        default="auto", description="Level of detail of the report. auto chooses by the size of the model."
    )
    members: tuple[str, ...] = Field(
        default=(), description="Members whose calculation is printed in full at every level."
    )


class Report(InputBlock):
    """The layout and level of detail of the report."""

    detail: Detail = Field(default=Detail.model_construct(), description="How much of the calculation is printed.")
    paper: Literal["A4", "Letter"] = Field(default="A4", description="Page size.")
    notes: dict[Chapter, str] = Field(default={}, description="The engineer's own text, by chapter.")
    css: File | None = Field(default=None, description="A style sheet, applied after the built-in one.")
    # The file gives a folder. After loading, this holds its *.j2 files by their names; each File.name is folder/name.
    templates: dict[str, File] = Field(
        default={}, description="A folder whose `*.j2` files replace the built-in templates of the same names."
    )


class Project(InputBlock):
    """A project file. `seismic` switches on rsa, lateral_force and checks; any other absent block is off."""

    format: Literal[1] = Field(description="Version of the file format.")
    project: TitleBlock = Field(default=TitleBlock.model_construct(), description="The title block.")
    report: Report = Field(default=Report.model_construct(), description="Layout and level of detail of the report.")
    gravity: Gravity = Field(
        default=GRAVITY, description="Acceleration of gravity, which is also the value of the unit g."
    )
    damping: Damping | Annotated[tuple[Damping, ...], Between(1, limits.LIST_LENGTH)] = Field(
        default=0.05, description="Damping ratio: one value for all modes, or a list with one per mode."
    )
    national: National = Field(description="Nationally determined parameters. Absent: the recommended values.")
    materials: dict[str, Material] = Field(default={}, description="Materials, by name.")
    sections: dict[str, Section] = Field(default={}, description="Cross-sections, by name.")
    # After loading there is one Storey for each storey: an entry with `repeat` is written out.
    storeys: tuple[Storey, ...] = Field(description="The storeys from the bottom up, or a table file of them.")
    structure: Structure = Field(description="The structural model that resists the lateral loads.")
    loads: Annotated[tuple[Load, ...], Between(0, limits.MEMBERS)] = Field(
        default=(), description="Gravity loads on the members and nodes of a frame."
    )
    seismic: Seismic | None = Field(default=None, description="The seismic action.")
    regularity: Regularity = Field(
        default=Regularity.model_construct(), description="The engineer's declaration of regularity."
    )
    lateral_force: LateralForce | None = Field(default=None, description="The lateral force method.")
    rsa: Rsa | None = Field(default=None, description="Response spectrum analysis.")
    checks: Checks | None = Field(default=None, description="The design checks.")
    design_effects: DesignEffects = Field(
        default=DesignEffects.model_construct(), description="Ductility class and resistances, for the design effects."
    )
    reinforcement: Reinforcement | None = Field(
        default=None, description="The bars of the concrete members, for the checks of resistance and detailing."
    )
    pushover: Pushover | None = Field(default=None, description="Pushover analysis by the N2 method.")
    records: Records = Field(default={}, description="Accelerograms, by name.")
    record_sets: Annotated[dict[str, RecordSet], Between(0, limits.CASES)] = Field(
        default={}, description="Sets of records, by name."
    )
    record_analysis: RecordAnalysis = Field(
        default=RecordAnalysis.model_construct(),
        description="Response spectra and oscillator responses to draw for each record.",
    )
    time_history: Cases = Field(default={}, description="Time-history cases, by name.")
    designer: Designer | None = Field(default=None, description="Results of the designer's model, to compare with.")
    imported: Imported | None = Field(default=None, description="What `quakecalc import` read, changed and left out.")

    @property
    def directions(self) -> tuple[Direction, ...]:
        """The directions of the seismic action: x, and y too in a spatial model."""
        if self.structure.type == "frame3d":
            return ("x", "y")
        return ("x",)

    @property
    def loaded(self) -> bool:
        """Whether the structure carries gravity loads, so that a gravity analysis is made."""
        return is_loaded(self.structure, self.storeys, self.loads)
