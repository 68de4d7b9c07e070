"""The project file as a whole."""

from typing import Literal

from quakecalc.project.analyses import (
    Case, Checks, Direction, LateralForce, RecordAnalysis, RecordEntry, RecordSet, Regularity, Rsa, Seismic,
)
from quakecalc.project.building import Material, Section, Storey, Structure
from quakecalc.project.national import National
from quakecalc.project.quantities import File, Frozen

Chapter = Literal[
    "summary", "inputs", "stiffness", "modes", "action", "regularity", "lateral_force", "rsa", "records",
    "time_history", "checks",
]  # fmt: skip


class Revision(Frozen):
    revision: str
    date: str = ""
    description: str = ""
    author: str = ""
    checker: str = ""


class TitleBlock(Frozen):
    """Every field is text exactly as typed: 010 stays 010, 1.10 stays 1.10, NO stays NO."""

    title: str = ""
    number: str = ""
    client: str = ""
    company: str = ""
    revision: str = ""
    date: str = ""
    author: str = ""
    checker: str = ""
    logo: File | None = None  # PNG, JPEG or SVG, by content
    language: str = "en"  # en, or a catalogue <language>.po in resources.LANGUAGES
    revisions: tuple[Revision, ...] = ()
    previous: File | None = None  # the last issued report.pdf


class Detail(Frozen):
    """May be written as the bare level."""

    level: Literal["auto", "full", "summary"] = "auto"
    members: tuple[str, ...] = ()  # worked in full whatever the level


class Report(Frozen):
    detail: Detail = Detail()
    paper: Literal["A4", "Letter"] = "A4"
    notes: dict[Chapter, str] = {}
    css: File | None = None
    # Written as a folder. After loading: its *.j2 files by their own names, each File.name being folder/name.
    templates: dict[str, File] = {}


class Project(Frozen):
    """After loading, `seismic` has switched on rsa, lateral_force and checks. The last two need `seismic`."""

    format: Literal[1]
    project: TitleBlock = TitleBlock()
    report: Report = Report()
    gravity: float = 9.81
    damping: float | tuple[float, ...] = 0.05  # 0 <= ratio < 1
    # Written as `recommended` (default), `france`, or {set: ... | file: ..., overrides: {nested as in a set's file}}.
    national: National
    materials: dict[str, Material] = {}
    sections: dict[str, Section] = {}
    storeys: tuple[Storey, ...]
    structure: Structure
    seismic: Seismic | None = None
    regularity: Regularity = Regularity()
    lateral_force: LateralForce | None = None
    rsa: Rsa | None = None
    checks: Checks | None = None
    records: dict[str, RecordEntry] = {}
    record_sets: dict[str, RecordSet] = {}
    record_analysis: RecordAnalysis = RecordAnalysis()
    time_history: dict[str, Case] = {}

    @property
    def directions(self) -> tuple[Direction, ...]:
        return ("x", "y") if self.structure.type == "frame3d" else ("x",)
