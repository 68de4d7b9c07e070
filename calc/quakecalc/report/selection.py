"""What a short report leaves off its pages. Stages write everything; nothing here touches a value."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import cast

import numpy as np

from quakecalc.working.blocks import (
    Array,
    Block,
    Chapter,
    Column,
    Figure,
    Heading,
    Highlight,
    Notice,
    Paragraph,
    Sanity,
    Scope,
    Step,
    Table,
    Verdict,
)
from quakecalc.working.expr import Expr, branch_parts, branch_taken, operands
from quakecalc.working.message import Message, notation, say

_DIRECTION = re.compile(r"(?<![^\W_])[xy](?![^\W_])|(?<=[._-]u)[xy]\b")
_MOST_PANELS = 4  # of a figure of both directions


@dataclass(eq=False)
class Item:
    """A block that can stand on a page, and what becomes of it."""

    block: Heading | Paragraph | Step | Table | Array | Figure | Notice
    chapter: str
    aside: bool = False
    direction: str = ""
    printed: bool = True
    twin: "Item | None" = field(default=None, repr=False)  # its like in the other direction, which stands beside it


def select(blocks: Sequence[Block], short: bool) -> list[Item]:
    items = list(_items(blocks, short))
    if short:
        _drop_asides(items, blocks)
        items = _paired(items, governing_direction(blocks))
        _drop_empty_headings(items)
    return items


def governing_direction(blocks: Sequence[Block]) -> str:
    """That in which the building comes nearest to a limit on its sway; x where they tie."""
    uses = [
        (round(block.utilisation, 6), block.id.endswith(".x"))
        for block in blocks
        if isinstance(block, Verdict) and block.utilisation and re.fullmatch(r"(drift|theta)\.[xy]", block.id)
    ]
    return "x" if max(uses, default=(0, True))[1] else "y"


def _items(blocks: Sequence[Block], short: bool) -> Iterator[Item]:
    chapter, scope = "inputs", Scope()
    for block in blocks:
        if isinstance(block, Chapter):
            chapter = block.name
        elif isinstance(block, Scope):
            scope = block
        elif isinstance(block, Heading | Paragraph | Step | Table | Array | Figure | Notice):
            if short and isinstance(block, Table) and block.few is not None:
                block = replace(block, rows=block.few)
            yield Item(block, chapter, scope.aside, scope.direction, printed=short or not scope.digest)


def _drop_asides(items: Sequence[Item], blocks: Sequence[Block]) -> None:
    """A step comes back if a printed step, a verdict or a key result uses it and no printed table lists it."""
    for item in items:
        item.printed = not item.aside or isinstance(item.block, Heading | Notice)
        if isinstance(item.block, Figure) and item.block.id == "building" and item.block.panels[0].kind == "sketch":
            item.printed = False  # the first page has it
    tables = (item.block for item in items if item.printed and isinstance(item.block, Table))
    listed = {column.ref for table in tables if table.rows != () and not table.quiet for column in table.columns}
    away = {item.block.id: item for item in items if not item.printed and isinstance(item.block, Step)}
    needed = [block.ref for block in blocks if isinstance(block, Verdict | Highlight | Sanity)]
    needed += [ref for item in items if item.printed for ref in _operand_refs(item)]
    while needed:
        ref = needed.pop()
        ref = ref if ref in away else ref.rpartition("#")[0]
        if ref in away and ref not in listed:
            item = away.pop(ref)
            item.printed = True
            needed += _operand_refs(item)


def _operand_refs(item: Item) -> list[str]:
    step = item.block
    return [leaf.ref for leaf in operands(step.expr)] if isinstance(step, Step) and step.shown else []


def _paired(items: Sequence[Item], governing: str) -> list[Item]:
    """What the other direction does alone follows the governing one, and a step that it does differently its like."""
    following: dict[Item, Item] = {}
    leads = [item for item in items if item.printed and item.direction == governing]
    _say_once(items, governing)
    named = {(type(item.block), stem(item.block.id, governing)): item for item in leads if hasattr(item.block, "id")}
    for item in items:
        if not item.printed or item.direction in ("", governing) or not hasattr(item.block, "id"):
            continue
        if lead := named.get((type(item.block), stem(item.block.id, item.direction))):
            if _alike(lead, item):
                item.printed, lead.twin = False, item
            elif isinstance(item.block, Step):
                following[lead], item.block = item, replace(item.block, text=_in(item.direction, item.block.text))
    moved = set(following.values())
    runs = groupby((item for item in items if item not in moved), key=lambda item: bool(item.direction))
    ordered = (item for _, run in runs for item in sorted(run, key=lambda item: item.direction != governing))
    return [one for item in ordered for one in (item, following.get(item)) if one]


def _say_once(items: Sequence[Item], governing: str) -> None:
    """A sentence that holds for both directions is printed once, and any other says for which it holds."""
    if len({item.direction for item in items} - {""}) < 2:
        return
    found = [(one, one.block) for one in items if one.printed and one.direction and isinstance(one.block, Paragraph)]
    said = {(item.chapter, item.direction, block.text.english()) for item, block in found}
    for item, block in found:
        if all((item.chapter, d, block.text.english()) in said for d in "xy"):
            item.printed = item.direction == governing
        else:
            item.block = Paragraph(_in(item.direction, block.text))


def _in(direction: str, text: Message) -> Message:
    return text if "direction" in text.values else say("In {direction}: {sentence}", direction=direction, sentence=text)


def stem(id: str, direction: str) -> str:
    """An id with its directions named as along and across, so that it is the same for both."""
    return _DIRECTION.sub(lambda found: "∥" if found[0] == direction else "⊥", id)


def _alike(lead: Item, other: Item) -> bool:
    match lead.block, other.block:
        case Step() as one, Step() as two:
            return _gist(one.text) == _gist(two.text) and _forms(one) == _forms(two)
        case Table() as one, Table() as two:
            printed = not (one.quiet or two.quiet) and _gist(one.caption) == _gist(two.caption)
            return printed and _same_values(one.columns[0], two.columns[0])
        case Figure() as one, Figure() as two:
            return _gist(one.caption) == _gist(two.caption)
    return False


def _gist(text: object) -> object:
    """A sentence without its directions. One that names another member or gives another number is not the same."""
    if isinstance(text, Message):
        return _DIRECTION.sub("", text.text), [_gist(value) for value in text.values.values()]
    return "" if text in ("x", "y") else text


def _forms(step: Step) -> list[object]:
    return [_form(step.expr.at(**dict(zip(step.expr.axes, element, strict=True)))) for element in step.shown]


def _form(expr: Expr) -> object:
    """The formula without its numbers. A sum is the same sum however many terms it has."""
    if expr.op == "branch" and not expr.axes:
        return _form(branch_parts(expr)[2][branch_taken(expr)])
    args = expr.args[:1] if expr.op == "series" else expr.args
    return expr.op, expr.data if expr.op == "num" else None, *map(_form, args)


def _same_values(one: Column, two: Column) -> bool:
    return len(one.values) == len(two.values) and bool(np.all(np.asarray(one.values) == np.asarray(two.values)))


def _drop_empty_headings(items: Sequence[Item]) -> None:
    """An aside's heading stays only for a step of an aside that came back."""
    below: dict[str, tuple[list[Item], list[Item]]] = {}  # by chapter: printed up to the next heading, and minor one
    for item in reversed(items):
        major, minor = below.setdefault(item.chapter, ([], []))
        if isinstance(item.block, Heading):
            item.printed = any(one.aside or not item.aside for one in (minor if item.block.minor else major))
            if item.printed or not item.aside:
                below[item.chapter] = major if item.block.minor else [], []
        elif on_page(item):
            major.append(item)
            minor.append(item)


def on_page(item: Item) -> bool:
    block = item.block
    return item.printed and not (
        (isinstance(block, Step) and not block.shown) or (isinstance(block, Table) and block.quiet)
    )


def joined(lead: Item) -> Block:
    """A table or figure with its twin in it, x before y."""
    if not lead.twin:
        return lead.block
    first, second = sorted((lead, lead.twin), key=lambda item: item.direction)
    match first.block, second.block:
        case Table() as x, Table() as y:
            return replace(lead.block, **_joined_tables(x, y))  # type: ignore[arg-type]
        case Figure() as x, Figure() as y if len(x.panels + y.panels) <= _MOST_PANELS:
            panels = [
                replace(panel, title=notation("{d}: {title}", d=d, title=panel.title) if panel.title else d)
                for d, figure in (("x", x), ("y", y))
                for panel in figure.panels
            ]
            return replace(x, caption=undirected(x.caption), panels=tuple(panels), across=2)
    return lead.block


def _joined_tables(x: Table, y: Table) -> dict[str, object]:
    """A column that is the same in both, such as the storeys' heights, is listed once."""

    def shared(one: Column, two: Column) -> bool:
        numbers = isinstance(one.values, np.ndarray) and one.ref == two.ref and bool(one.ref)
        return one.head == two.head and numbers and _same_values(one, two)

    common = [one for one in x.columns[1:] if any(shared(one, two) for two in y.columns)]
    own = [
        replace(column, group=d)
        for d, table in (("x", x), ("y", y))
        for column in table.columns[1:]
        if not any(shared(column, other) for other in common)
    ]
    rows = None if x.rows is None or y.rows is None else tuple(sorted({*x.rows, *y.rows}))
    return {"caption": undirected(x.caption), "columns": (x.columns[0], *common, *own), "rows": rows}


def undirected(text: Message) -> Message:
    """Without what `in_direction` added."""
    if text.values.keys() == {"text", "direction"}:
        return cast(Message, text.values["text"])
    values = {name: undirected(value) if isinstance(value, Message) else value for name, value in text.values.items()}
    return replace(text, values=values | ({"direction": "x, y"} if "direction" in values else {}))
