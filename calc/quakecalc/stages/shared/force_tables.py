"""Tables of signed forces under several cases, which are left to the files and the workbook."""

from collections.abc import Callable, Sequence
from itertools import product

import numpy as np

from quakecalc.stages.shared.labels import force_symbol, force_unit
from quakecalc.stages.shared.response_tables import group_columns, member_columns
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Column, Label
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

PRINTED_INNER_SECTIONS = 6  # rows


def force_column(name: str, values: np.ndarray) -> Column:
    return Column(notation(f"${force_symbol(name)}$"), values, force_unit(name))


def force_tables(
    sheet: Sheet, id: str, caption: Message, cases: Sequence[tuple[Label, Response]], uses: Sequence[str]
) -> None:
    """Members, supports, groups and cuts across floors; each has a row for every case."""
    parts: dict[str, tuple[Message, Callable[[Response], list[Column]]]] = {
        "members": (say("{response}: member end forces", response=caption), _members),
        "reactions": (say("{response}: support reactions", response=caption), _reactions),
        "groups": (
            say("{response}: resultants of the groups of walls at each storey's foot", response=caption),
            group_columns,
        ),
        "floor-cuts": (say("{response}: shear and moment in the plane of the floors", response=caption), _cuts),
    }
    for part, (text, columns_of) in parts.items():
        first, *others = (_interleaved(alike) for alike in zip(*(columns_of(case) for _, case in cases), strict=True))
        if count := len(first.values) // len(cases):
            names = Column(say("Case"), [label for label, _ in cases] * count)
            sheet.table(f"{id}-{part}", text, first, names, *others, uses=uses, rows=(), quiet=True)
    if cases[0][1].layout.inner_sections:
        _inner_sections(sheet, id, caption, cases, uses)


def _inner_sections(
    sheet: Sheet, id: str, caption: Message, cases: Sequence[tuple[Label, Response]], uses: Sequence[str]
) -> None:
    """Write the forces where other parts meet a member between its ends. Those of the largest moments are printed."""
    layout = cases[0][1].layout
    rows = list(product(layout.inner_sections, (say("before"), say("after")), [label for label, _ in cases]))
    forces = {
        name: np.stack([response.inner(name) for _, response in cases], axis=-1).ravel() for name in layout.end_forces
    }
    largest_first = np.argsort(-np.abs(forces["My"]).round(6), kind="stable")
    sheet.table(
        f"{id}-inner-sections",
        say("{response}: member forces at the joints between a member's ends", response=caption),
        Column(say("Member"), [section.member for section, _, _ in rows]),
        Column(notation("$x$"), np.array([section.at for section, _, _ in rows]), "m"),
        Column(say("Side"), [side for _, side, _ in rows]),
        Column(say("Case"), [label for _, _, label in rows]),
        *(force_column(name, values) for name, values in forces.items()),
        uses=uses,
        rows=np.sort(largest_first[:PRINTED_INNER_SECTIONS]),
    )


def _interleaved(columns: Sequence[Column]) -> Column:
    values = np.column_stack([column.values for column in columns]).ravel()
    return Column(columns[0].head, values.tolist() if values.dtype.kind == "U" else values, columns[0].unit)


def _members(response: Response) -> list[Column]:
    return [Column(say("Member"), response.layout.members), *member_columns(response)]


def _reactions(response: Response) -> list[Column]:
    forces = (force_column(name, response[f"reaction_{name}"]) for name in response.layout.reactions)
    return [Column(say("Node"), response.layout.supports), *forces]


def _cuts(response: Response) -> list[Column]:
    places = [(cut.diaphragm, round(np.degrees(cut.angle), 6), round(cut.at, 3)) for cut in response.layout.floor_cuts]
    heads = ((say("Diaphragm"), ""), (say("Square to, from x"), "°"), (say("From its edge"), "m"))
    named = (Column(head, [place[k] for place in places], unit) for k, (head, unit) in enumerate(heads))
    return [*named, *(force_column(name, response[f"cut_{name}"]) for name in "VM")]
