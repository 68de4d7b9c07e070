"""The tables of a response, which look the same whichever analysis made it."""

from collections.abc import Mapping, Sequence

import numpy as np

from quakecalc.stages.shared.labels import force_symbol, force_unit, quantity, quantity_head, storey_column
from quakecalc.structure.system.response import Response, unit_of
from quakecalc.working.blocks import Column
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

LONGEST_PRINTED = 40  # members or supports


def _member_head(force: str, end: int | None) -> Message:
    symbol = notation(f"${force_symbol(force)}$")
    return symbol if end is None else (say("{force}, start", force=symbol), say("{force}, end", force=symbol))[end]


def member_columns(response: Response) -> list[Column]:
    """A force that acts alike at both ends is listed once, for the start."""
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
        paired = bool(direction) and layout.spatial  # then a short report has room for half as many columns
        with sheet.aside(paired):
            rows = None if printed else ()
            sheet.table(id, caption, storeys, *columns(names), uses=uses, rows=rows, quiet=not printed)
        if paired:
            main = [quantity(name, direction) for name in ("shear", "overturning", "u", "drift")]
            with sheet.digest():
                sheet.table(f"{id}-main", caption, storeys, *columns(main), uses=uses)
    reactions = [
        Column(notation(f"${force_symbol(name)}$"), response[f"reaction_{name}"], force_unit(name))
        for name in layout.reactions
    ]
    reactions.insert(0, Column(say("Node"), layout.supports))
    members = [Column(say("Member"), layout.members), *member_columns(response)]
    for part, text, parts in (
        ("members", say("{response}: member end forces", response=caption), members),
        ("reactions", say("{response}: support reactions", response=caption), reactions),
        (
            "groups",
            say("{response}: resultants of the groups of walls at each storey's foot", response=caption),
            group_columns(response),
        ),
        (
            "diaphragms",
            say("{response}: each diaphragm, and the shear under it", response=caption),
            _diaphragm_columns(response),
        ),
        (
            "floor-cuts",
            say("{response}: shear and moment in the plane of the floors", response=caption),
            _cut_columns(response),
        ),
    ):
        if count := len(parts[0].values):
            rows = None if with_members and count <= LONGEST_PRINTED else ()
            sheet.table(f"{id}-{part}", text, *parts, uses=uses, rows=rows, quiet=not with_members)


def group_columns(response: Response) -> list[Column]:
    layout = response.layout
    return [
        Column(say("Group"), [name for name in layout.groups for _ in range(layout.storeys)]),
        Column(say("Storey"), np.tile(np.arange(1, layout.storeys + 1), len(layout.groups))),
        *(
            Column(notation(f"${force_symbol(name)}$"), response[f"group_{name}"], force_unit(name))
            for name in layout.group_forces
        ),
    ]


def _diaphragm_columns(response: Response) -> list[Column]:
    """Only where a floor has several: else the storeys' table says the same."""
    layout = response.layout
    return [
        Column(say("Diaphragm"), layout.diaphragms if len(layout.diaphragms) > layout.storeys else ()),
        *(
            Column(quantity_head(name), response[f"diaphragm_{name}"], unit_of(name))
            for name in layout.diaphragm_quantities
        ),
    ]


def _cut_columns(response: Response) -> list[Column]:
    cuts = response.layout.floor_cuts
    return [
        Column(say("Diaphragm"), [cut.diaphragm for cut in cuts]),
        Column(say("Square to, from x"), np.degrees([cut.angle for cut in cuts]).round(6), "°"),
        Column(say("From its edge"), np.array([cut.at for cut in cuts]).round(3), "m"),
        Column(notation("$V$"), response["cut_V"], "kN"),
        Column(notation("$M$"), response["cut_M"], "kNm"),
    ]
