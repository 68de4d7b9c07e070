"""The tables of a response, which look the same whichever analysis made it."""

from collections.abc import Mapping, Sequence

from quakecalc.stages.shared.labels import force_symbol, force_unit, quantity_head, storey_column
from quakecalc.structure.system.response import Response, unit_of
from quakecalc.working.blocks import Column
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

LONGEST_PRINTED = 40  # members or supports


def _member_head(force: str, end: int | None) -> Message:
    symbol = notation(f"${force_symbol(force)}$")
    return symbol if end is None else (say("{force}, start", force=symbol), say("{force}, end", force=symbol))[end]


def member_columns(response: Response) -> list[Column]:
    """N, V and T act alike at both ends, so they are listed once, for the start."""
    return [
        Column(
            _member_head(name, end if len(ends) == 2 else None),
            response.member(name)[:, end],
            force_unit(name),
        )
        for name, ends in response.layout.end_forces.items()
        for end in range(len(ends))
    ]


def response_tables(
    sheet: Sheet,
    id: str,
    caption: Message,
    response: Response,
    uses: Sequence[str],
    direction: str = "",
    *,
    steps: Mapping[str, str] | None = None,
    with_members: bool = False,
    printed: bool = True,
) -> None:
    """Storeys, then members and supports. With a `direction` the page has its quantities and the twist only.

    `steps` names the step behind a quantity, where there is one.
    """
    layout = response.layout

    def columns(names: Sequence[str]) -> list[Column]:
        return [
            Column(quantity_head(name), response[name], unit_of(name), (steps or {}).get(name, "")) for name in names
        ]

    names, storeys = layout.quantities, storey_column(layout.storeys)
    if layout.spatial:
        sheet.table(f"{id}-all", caption, storeys, *columns(names), uses=uses, rows=(), quiet=True)
        names = tuple(
            name for name in names if name.endswith((direction, "rz", "torque")) and (direction or "force" not in name)
        )
    if printed or not layout.spatial:
        sheet.table(id, caption, storeys, *columns(names), uses=uses, rows=None if printed else (), quiet=not printed)
    reactions = [
        Column(notation(f"${force_symbol(name)}$"), response[f"reaction_{name}"], force_unit(name))
        for name in layout.reactions
    ]
    for part, text, first, rest in (
        (
            "members",
            say("{response}: member end forces", response=caption),
            Column(say("Member"), layout.members),
            member_columns(response),
        ),
        (
            "reactions",
            say("{response}: support reactions", response=caption),
            Column(say("Node"), layout.supports),
            reactions,
        ),
    ):
        if first.values:
            rows = None if with_members and len(first.values) <= LONGEST_PRINTED else ()
            sheet.table(f"{id}-{part}", text, first, *rest, uses=uses, rows=rows, quiet=not with_members)
