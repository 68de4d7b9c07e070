"""Stage `second_mesh`: the periods again on another mesh, which shows how far the first has converged."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from quakecalc.arrays import Vector
from quakecalc.dynamics.modes import longest_periods
from quakecalc.project.schema import building
from quakecalc.project.schema.building import Storey
from quakecalc.project.schema.gravity_loads import Load
from quakecalc.project.schema.materials import Material, Section
from quakecalc.project.schema.national import National
from quakecalc.stages.graph.job import Output
from quakecalc.stages.model.building import Given, build
from quakecalc.stages.shared.analysis_model import Model
from quakecalc.working.sheet import Sheet

COMPARED = 3  # modes


@dataclass(frozen=True, eq=False)
class SecondMesh:
    size: float
    elements: int
    periods: Vector


def second_size(size: float, elements: int) -> float:
    """Finer where that is cheap. A coarser mesh changes the periods more than a finer one would, so it errs safely."""
    return size / 2 if elements <= 2500 else size / 1.5 if elements <= 10_000 else size * 1.5


def run(
    structure: building.Frame,
    storeys: Sequence[Storey],
    materials: Mapping[str, Material],
    sections: Mapping[str, Section],
    loads: Sequence[Load],
    national: National,
    model: Model,
    brace_classes: Mapping[str, str] | None = None,
) -> Output[SecondMesh | None]:
    assert model.skeleton
    if model.skeleton.shells is None:  # no contact has made a plain wall a shell
        return Output(None)
    first, unprinted = model.skeleton.shells, Sheet("inputs")
    given, size = (
        Given(structure, storeys, materials, sections, loads, national, brace_classes or {}),
        second_size(first.longest_edge, first.elements),
    )
    built = build(unprinted, unprinted, given, model.gravity, size)
    periods = longest_periods(built.system, COMPARED)
    return Output(SecondMesh(size, built.parts.mesh.elements, periods))
