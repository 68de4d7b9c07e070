"""Stage `second_mesh`: the periods again on another mesh, which shows how far the first has converged."""

from collections.abc import Mapping, Sequence

import numpy as np

from quakecalc.dynamics.modes import longest_periods
from quakecalc.project.schema import building
from quakecalc.project.schema.building import Storey
from quakecalc.project.schema.gravity_loads import Load
from quakecalc.project.schema.materials import Material, Section
from quakecalc.project.schema.national import National
from quakecalc.stages.graph.job import Output
from quakecalc.stages.model.building import Given, build
from quakecalc.stages.modes import Eigen
from quakecalc.stages.shared.analysis_model import Model
from quakecalc.stages.shared.labels import DISPLACEMENT_CHECKS, mode_column
from quakecalc.working.blocks import Column, Notice, input_ref
from quakecalc.working.expr import leading, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet, column

COMPARED = 3  # modes
MOST_CHANGE = 3.0  # %


def second_size(size: float, elements: int) -> float:
    """Finer where that is cheap. A coarser mesh changes the periods more than a finer one would, so it errs safely."""
    return size / 2 if elements <= 2500 else size / 1.5 if elements <= 10_000 else size * 2


def run(
    structure: building.Frame,
    storeys: Sequence[Storey],
    materials: Mapping[str, Material],
    sections: Mapping[str, Section],
    loads: Sequence[Load],
    national: National,
    model: Model,
    modes: Eigen,
) -> Output[None]:
    assert model.skeleton and model.skeleton.shells
    first, unprinted = model.skeleton.shells, Sheet("inputs")
    given, size = (
        Given(structure, storeys, materials, sections, loads, national),
        second_size(first.size, first.elements),
    )
    built = build(unprinted, unprinted, given, model.gravity, size)
    periods = longest_periods(built.system, min(COMPARED, modes.count))
    sheet, elements = Sheet("modes"), built.parts.mesh.elements
    sheet.heading(say("The periods on a second mesh"))
    text = say(
        "The model is meshed again with edges of up to {size} m in place of {first} m, which gives {elements} elements "
        "in place of {before}.",
        size=size, first=first.size, elements=elements, before=first.elements,
    )  # fmt: skip
    sheet.paragraph(text)
    T, other = leading(modes.period, len(periods)), var("T_2nd,{n}", periods, "second-mesh", "n")
    worst = int(np.abs(periods / T.value - 1).argmax())
    text = say("Change in the period of mode {n}.")
    change = sheet.step("mesh.change", text, "ΔT_{n}", 100 * (other - T) / T, "%", shown=[worst])
    columns = column(T, "s"), Column(say("Second mesh"), periods, "s"), column(change, "%")
    caption = say("The longest periods on both meshes")
    sheet.table("second-mesh", caption, mode_column(len(periods)), *columns, uses=[input_ref("structure")])
    if (largest := float(abs(change.value[worst]))) > MOST_CHANGE:
        text = say(
            "On a second mesh the period of mode {mode} changes by {change} %, more than 3 %. Give structure.mesh a "
            "size below {size} m.",
            mode=worst + 1, change=round(largest, 1), size=first.size,
        )  # fmt: skip
        sheet.add(Notice(text, DISPLACEMENT_CHECKS, (1 + largest / 100) ** 2))
    results = {"size": size, "elements": elements, "period": periods, "change": change.value / 100}
    return Output(None, {"mesh": {"second": results}}, sheet.blocks)
