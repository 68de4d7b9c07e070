"""A real building's chapter works the direction that governs, and sets the other beside it in one table."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from quakecalc.working.blocks import Block, Column, Figure, Heading, Paragraph, Step, Table
from quakecalc.working.message import Message, notation, say


def unprinted(blocks: Iterable[Block]) -> Iterator[Block]:
    """Steps and tables keep their ids, for `explain`, `diff` and the workbook."""
    for block in blocks:
        if isinstance(block, Step):
            yield replace(block, shown=())
        elif isinstance(block, Table):
            yield replace(block, rows=(), quiet=True)
        elif not isinstance(block, Heading | Paragraph | Figure):
            yield block


def values_only(blocks: Iterable[Block]) -> Iterator[Block]:
    """For values that are kept, but decide nothing."""
    return unprinted(block for block in blocks if isinstance(block, Step | Table))


def without_tables(blocks: Iterable[Block], ids: Sequence[str]) -> Iterator[Block]:
    for block in blocks:
        yield from unprinted([block]) if isinstance(block, Table) and block.id in ids else [block]


def side_by_side(columns: Mapping[str, Sequence[Column]]) -> list[Column]:
    """Each direction's columns, with the direction in their heads."""

    def head(text: Message | str, d: str) -> Message:
        if isinstance(text, Message) and (symbol := text.english()).startswith("$") and symbol.count("$") == 2:
            stem = symbol.strip("$").removesuffix(",j").removesuffix("_j")
            return notation(f"${stem}{',' if '_' in stem else '_'}{d}$")
        return say("{text}, {direction}", text=text, direction=d)

    return [replace(one, head=head(one.head, d)) for d, own in columns.items() for one in own]
