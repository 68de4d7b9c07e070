"""Prints the working of x and y together, as a short report does.

The governing direction is worked in full. A step, table or figure of the other direction that has the same form is its
*twin*: it is not printed again, and its values stand beside those of the governing direction.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import cast

import numpy as np

from quakecalc.report.page_blocks import PageBlock, Printable
from quakecalc.working.blocks import Array, Block, Column, Figure, Paragraph, Step, Table, Verdict
from quakecalc.working.expr import Expr, form_taken
from quakecalc.working.message import Message, notation, say

# An x or y that stands alone in an id or a sentence, or that ends a displacement's name, as in `history.ux`.
_DIRECTION = re.compile(r"(?<![^\W_])[xy](?![^\W_])|(?<=[._-]u)[xy]\b")
_MOST_PANELS = 4  # of a figure of both directions


def governing_direction(blocks: Sequence[Block]) -> str:
    """Return the direction with the highest utilisation for drift or θ; x if they are equal."""
    highest = {"x": 0.0, "y": 0.0}
    for block in blocks:
        if isinstance(block, Verdict) and block.utilisation and re.fullmatch(r"(drift|theta)\.[xy]", block.id):
            direction = block.id[-1]
            highest[direction] = max(highest[direction], round(block.utilisation, 6))
    return "y" if highest["y"] > highest["x"] else "x"


def pair_directions(page_blocks: Sequence[PageBlock], governing: str) -> list[PageBlock]:
    """Give the governing direction's blocks their twins, and return all blocks in their order on the page.

    A step that the other direction works differently follows its counterpart. Whatever else that direction has alone
    follows the whole working of the governing one.
    """
    _print_sentences_once(page_blocks, governing)
    differing_steps = _find_twins(page_blocks, governing)
    moved = set(differing_steps.values())
    unmoved = [item for item in page_blocks if item not in moved]
    ordered = []
    for _, run in groupby(unmoved, key=lambda item: bool(item.direction)):
        for item in sorted(run, key=lambda item: item.direction != governing):
            ordered.append(item)
            if item in differing_steps:
                ordered.append(differing_steps[item])
    return ordered


def _find_twins(page_blocks: Sequence[PageBlock], governing: str) -> dict[PageBlock, PageBlock]:
    """Set the twins. Return, by the governing direction's step, the other direction's where it has another form."""
    governing_by_key = {}
    others = []
    for item in page_blocks:
        if item.printed and item.direction and isinstance(item.block, Step | Table | Array | Figure):
            key = (type(item.block), neutral_id(item.block.id, item.direction))
            if item.direction == governing:
                governing_by_key[key] = item
            else:
                others.append((key, item))

    differing_steps = {}
    for key, other in others:
        counterpart = governing_by_key.get(key)
        if counterpart is None:
            continue
        if _are_twins(counterpart.block, other.block):
            other.printed = False
            counterpart.twin = other
        elif isinstance(other.block, Step):
            other.block = replace(other.block, text=_with_direction(other.block.text, other.direction))
            differing_steps[counterpart] = other
    return differing_steps


def _print_sentences_once(page_blocks: Sequence[PageBlock], governing: str) -> None:
    """Print once a sentence that holds for both directions, and let any other say for which it holds."""
    directions = {item.direction for item in page_blocks if item.direction}
    if len(directions) < 2:
        return
    sentences = {}
    for item in page_blocks:
        if item.printed and item.direction and isinstance(item.block, Paragraph):
            sentences[item] = item.block.text
    written = {(item.chapter, item.direction, text.english()) for item, text in sentences.items()}
    for item, text in sentences.items():
        if all((item.chapter, direction, text.english()) in written for direction in "xy"):
            item.printed = item.direction == governing
        else:
            item.block = Paragraph(_with_direction(text, item.direction))


def _with_direction(text: Message, direction: str) -> Message:
    if "direction" in text.values:
        return text
    return say("In {direction}: {sentence}", direction=direction, sentence=text)


def for_both_directions(text: Message) -> Message:
    """Return a sentence about one direction as it reads for both."""
    if text.values.keys() == {"text", "direction"}:  # as `in_direction` of the stages makes it
        return cast(Message, text.values["text"])
    values = dict(text.values)
    for name, value in text.values.items():
        if name == "direction":
            values[name] = "x, y"
        elif isinstance(value, Message):
            values[name] = for_both_directions(value)
    return replace(text, values=values)


def neutral_id(id: str, direction: str) -> str:
    """Return an id with x and y replaced by "along" and "across" `direction`, so that twins have the same one."""
    return _DIRECTION.sub(lambda found: "∥" if found[0] == direction else "⊥", id)


def _are_twins(first: Block, second: Block) -> bool:
    if isinstance(first, Step) and isinstance(second, Step):
        return _same_wording(first.text, second.text) and _shown_forms(first) == _shown_forms(second)
    if isinstance(first, Table) and isinstance(second, Table):
        if first.quiet or second.quiet:
            return False
        return _same_wording(first.caption, second.caption) and _same_values(first.columns[0], second.columns[0])
    if isinstance(first, Figure) and isinstance(second, Figure):
        return _same_wording(first.caption, second.caption)
    return False


def _same_wording(first: Message, second: Message) -> bool:
    """Return whether two sentences differ only in their directions, and not in a member's name or a number."""
    return _without_directions(first) == _without_directions(second)


def _without_directions(text: object) -> object:
    if isinstance(text, Message):
        values = [_without_directions(value) for value in text.values.values()]
        return _DIRECTION.sub("", text.text), values
    if text in ("x", "y"):
        return ""
    return text


def _shown_forms(step: Step) -> list[object]:
    forms = []
    for element in step.shown:
        indices = dict(zip(step.expr.axes, element, strict=True))
        forms.append(_form(step.expr.at(**indices)))
    return forms


def _form(expr: Expr) -> object:
    """Return a formula without the values of its operands, as nested tuples that can be compared."""
    if expr.op == "branch" and not expr.axes:
        return _form(form_taken(expr))
    if expr.op == "num":
        return expr.op, expr.data
    if expr.op == "series":  # it is the same sum however many terms it has
        return expr.op, [_form(arg) for arg in expr.args[:1]]
    return expr.op, [_form(arg) for arg in expr.args]


def _same_values(first: Column, second: Column) -> bool:
    if len(first.values) != len(second.values):
        return False
    return bool(np.all(np.asarray(first.values) == np.asarray(second.values)))


def joined(item: PageBlock) -> Printable:
    """Return a block as it is printed: a table or figure has its twin in it, x before y."""
    if not item.twin:
        return item.block
    x, y = (one.block for one in sorted((item, item.twin), key=lambda one: one.direction))
    if isinstance(item.block, Table) and isinstance(x, Table) and isinstance(y, Table):
        return _joined_tables(item.block, x, y)
    if isinstance(x, Figure) and isinstance(y, Figure) and len(x.panels + y.panels) <= _MOST_PANELS:
        return _joined_figures(x, y)
    return item.block


def _joined_figures(x: Figure, y: Figure) -> Figure:
    panels = []
    for direction, figure in (("x", x), ("y", y)):
        for panel in figure.panels:
            title: Message | str = direction
            if panel.title:
                title = notation("{d}: {title}", d=direction, title=panel.title)
            panels.append(replace(panel, title=title))
    return replace(x, caption=for_both_directions(x.caption), panels=tuple(panels), across=2)


def _joined_tables(governing: Table, x: Table, y: Table) -> Table:
    """Return the governing table with the columns of both. One that both have, such as the heights, is listed once."""
    common = [column for column in x.columns[1:] if _is_among(column, y.columns)]
    columns = [x.columns[0], *common]
    for direction, table in (("x", x), ("y", y)):
        columns += [replace(column, group=direction) for column in table.columns[1:] if not _is_among(column, common)]
    rows = None
    if x.rows is not None and y.rows is not None:
        rows = tuple(sorted({*x.rows, *y.rows}))
    return replace(governing, caption=for_both_directions(x.caption), columns=tuple(columns), rows=rows)


def _is_among(column: Column, others: Sequence[Column]) -> bool:
    """Return whether one of the other columns lists the same numbers of the same step."""
    if not column.ref or not isinstance(column.values, np.ndarray):
        return False
    return any(
        other.ref == column.ref and other.head == column.head and _same_values(column, other) for other in others
    )
