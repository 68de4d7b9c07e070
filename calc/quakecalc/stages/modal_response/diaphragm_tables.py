"""The printed tables of a response, for buildings whose storey values hide the motion of each diaphragm.

Where a level has several diaphragms, a storey's displacement is their mass-weighted mean, and its drift is the
difference of two such means. No part of the building moves like that. The pages then list the storeys' forces, which
are true sums, and each diaphragm's own motion. The means stay in results.json and in the CSV file `<id>-all`.
"""

from collections.abc import Mapping, Sequence

from quakecalc.stages.building.diaphragms import differ_from_storeys
from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.tables.labels import quantity_head, storey_column
from quakecalc.stages.tables.response_tables import response_tables
from quakecalc.structure.system.response import Response, unit_of
from quakecalc.working.blocks import Column, Table
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet

MOTIONS = ("u", "drift")  # the storey quantities that are means where there are several diaphragms


def write_response(
    sheet: Sheet,
    model: StructuralModel,
    id: str,
    caption: Message,
    response: Response,
    uses: Sequence[str],
    *,
    direction: str = "",
    steps: Mapping[str, str] | None = None,
    with_members: bool = False,
) -> None:
    """Write a response as `response_tables` does, but by diaphragm where the storeys' motions would mislead."""
    if not differ_from_storeys(model):
        response_tables(sheet, id, caption, response, uses, direction, steps=steps, with_members=with_members)
        return

    sheet.table(id, caption, *_storey_force_columns(response, direction, steps or {}), uses=uses)
    title = say(
        "{response}: displacement and drift of each diaphragm, and the shear force below the diaphragm",
        response=caption,
    )
    diaphragm_table = f"{id}-diaphragms"
    all_columns = diaphragm_columns(response, response.layout.diaphragm_quantities)
    if direction:
        main_columns = diaphragm_columns(response, (f"u{direction}", f"drift_{direction}", f"shear_{direction}"))
        sheet.table(f"{id}-main", title, *main_columns, uses=uses)
        sheet.table(diaphragm_table, title, *all_columns, uses=uses, rows=(), quiet=True)
    else:
        sheet.table(diaphragm_table, title, *all_columns, uses=uses)

    others = Sheet("")
    response_tables(others, id, caption, response, uses, direction, with_members=with_members, printed=False)
    sheet.add(*(block for block in others.blocks if isinstance(block, Table) and block.id != diaphragm_table))


def diaphragm_columns(response: Response, keys: Sequence[str]) -> list[Column]:
    """Return a column of the diaphragms' names, and one for each of their quantities `keys`, such as "drift_x"."""
    columns = [Column(say("Diaphragm"), response.layout.diaphragms)]
    for key in keys:
        columns.append(Column(quantity_head(key), response[f"diaphragm_{key}"], unit_of(key)))
    return columns


def _storey_force_columns(response: Response, direction: str, steps: Mapping[str, str]) -> list[Column]:
    """Return the storeys' shears, overturning moments and torques; in one direction only, if one is given."""
    layout = response.layout
    keys = []
    for along in direction or layout.directions:
        keys += [f"shear_{along}", f"overturning_{along}"]

    columns = [storey_column(layout.storeys)]
    for key in [*keys, "torque"]:
        columns.append(Column(quantity_head(key), response[key], unit_of(key), ref=steps.get(key, "")))
    return columns
