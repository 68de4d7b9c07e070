"""Tables of signed forces (kN) and moments (kNm) under several load cases.

They are long, so they go to the files and the workbook. The report prints only a few rows of the inner sections.
"""

from collections.abc import Callable, Sequence
from itertools import product

import numpy as np

from quakecalc.stages.tables.labels import force_symbol, force_unit
from quakecalc.stages.tables.response_tables import group_columns, member_columns
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column, Label
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

PRINTED_INNER_SECTIONS = 6  # rows

NamedCases = Sequence[tuple[Label, Response]]


def force_column(name: str, values: np.ndarray) -> Column:
    """Return a table's column for the force `name`, such as N or My, headed by its symbol and its unit."""
    return Column(notation(f"${force_symbol(name)}$"), values, force_unit(name))


def write_force_tables(sheet: Sheet, id: str, caption: Message, cases: NamedCases, uses: Sequence[str]) -> None:
    """Write the tables of members, supports, groups of walls, cuts across floors and members' inner sections.

    Each item has a row for every case. A table that would be empty is left out.

    Args:
        sheet: Takes the tables.
        id: The start of each table's id.
        caption: The start of each table's caption.
        cases: Each load case's name and its response, in kN and kNm.
        uses: The ids of the steps and tables that the forces come from.
    """

    def write_table(subject: str, text: Message, columns_of: Callable[[Response], list[Column]]) -> None:
        columns = _columns_of_all_cases(cases, columns_of)
        if len(columns[0].values):
            sheet.table(f"{id}-{subject}", text, *columns, uses=uses, rows=(), quiet=True)

    text = say("{response}: member end forces", response=caption)
    write_table("members", text, _member_force_columns)
    text = say("{response}: support reactions", response=caption)
    write_table("reactions", text, _reaction_columns)
    text = say("{response}: resultant forces of the wall groups at the base of each storey", response=caption)
    write_table("groups", text, group_columns)
    text = say("{response}: shear and moment in the plane of the floors", response=caption)
    write_table("floor-cuts", text, _floor_cut_columns)
    _write_inner_sections(sheet, id, caption, cases, uses)


def _columns_of_all_cases(cases: NamedCases, columns_of: Callable[[Response], list[Column]]) -> list[Column]:
    """Merge the cases' tables into one, with each item's cases together, and their names as the second column."""
    table_per_case = [columns_of(response) for _, response in cases]
    columns = [_interleave(same_column) for same_column in zip(*table_per_case, strict=True)]
    item_count = len(columns[0].values) // len(cases)
    case_names = [name for name, _ in cases]
    columns.insert(1, Column(say("Case"), case_names * item_count))
    return columns


def _interleave(columns: Sequence[Column]) -> Column:
    """Return one column with the first value of each of `columns`, then the second of each, and so on."""
    values = np.column_stack([column.values for column in columns]).ravel()
    is_text = values.dtype.kind == "U"
    return Column(columns[0].head, values.tolist() if is_text else values, columns[0].unit)


def _member_force_columns(response: Response) -> list[Column]:
    return [Column(say("Member"), response.layout.members), *member_columns(response)]


def _reaction_columns(response: Response) -> list[Column]:
    forces = [force_column(name, response[f"reaction_{name}"]) for name in response.layout.reactions]
    return [Column(say("Node"), response.layout.supports), *forces]


def _floor_cut_columns(response: Response) -> list[Column]:
    cuts = response.layout.floor_cuts
    return [
        Column(say("Diaphragm"), [cut.diaphragm for cut in cuts]),
        Column(say("Angle of the cut's normal to x"), [round(np.degrees(cut.angle), 6) for cut in cuts], "°"),
        Column(say("Distance from the floor's edge"), [round(cut.at, 3) for cut in cuts], "m"),
        force_column("V", response["cut_V"]),
        force_column("M", response["cut_M"]),
    ]


def _write_inner_sections(sheet: Sheet, id: str, caption: Message, cases: NamedCases, uses: Sequence[str]) -> None:
    """Write the forces where other parts meet a member between its ends. Those of the largest moments are printed."""
    case_names = [name for name, _ in cases]
    responses = [response for _, response in cases]
    layout = responses[0].layout
    if not layout.inner_sections:
        return
    rows = product(layout.inner_sections, (say("before"), say("after")), case_names)
    sections, sides, row_cases = zip(*rows, strict=True)
    forces = {}
    for name in layout.end_forces:
        by_case = [response.inner(name) for response in responses]  # each [section, side]
        forces[name] = np.stack(by_case, axis=-1).ravel()
    largest_first = np.argsort(-np.abs(forces["My"]).round(6), kind="stable")
    sheet.table(
        f"{id}-inner-sections",
        say("{response}: member forces at intermediate joints", response=caption),
        Column(say("Member"), [section.member for section in sections]),
        Column(notation("$x$"), np.array([section.at for section in sections]), "m"),
        Column(say("Side"), list(sides)),
        Column(say("Case"), list(row_cases)),
        *(force_column(name, values) for name, values in forces.items()),
        uses=uses,
        rows=np.sort(largest_first[:PRINTED_INNER_SECTIONS]),
    )
