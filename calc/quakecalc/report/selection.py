"""Chooses what a short report leaves off its pages. The stages write everything, and nothing here changes a value."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from quakecalc.report.directions import governing_direction, pair_directions
from quakecalc.report.page_blocks import PageBlock, Printable
from quakecalc.working.blocks import (
    Block,
    Chapter,
    Figure,
    Heading,
    Highlight,
    Notice,
    PlausibilityCheck,
    Scope,
    Step,
    Table,
    Verdict,
)
from quakecalc.working.expr import operands


def select(blocks: Sequence[Block], short: bool, full: bool = False) -> list[PageBlock]:
    """Return the blocks that can stand on a page, in their order there, each marked as printed or not.

    Args:
        blocks: as the stages wrote them.
        short: the report is a short one.
        full: the project asks for `detail: full`. The report of a small model is neither short nor full.
    """
    page_blocks = list(_with_scopes(blocks, short, full))
    _drop_repeated_warnings(page_blocks)
    if short:
        _drop_asides(page_blocks)
        _restore_needed_steps(page_blocks, blocks)
        page_blocks = pair_directions(page_blocks, governing_direction(blocks))
    _drop_empty_headings(page_blocks)
    return page_blocks


def _with_scopes(blocks: Sequence[Block], short: bool, full: bool) -> Iterator[PageBlock]:
    chapter = "inputs"
    scope = Scope()
    for block in blocks:
        if isinstance(block, Chapter):
            chapter = block.name
        elif isinstance(block, Scope):
            scope = block
        elif isinstance(block, Printable):
            if short and isinstance(block, Table) and block.few is not None:
                block = replace(block, rows=block.few)
            withheld = scope.only_in_full and not full and not isinstance(block, Notice)
            yield PageBlock(
                block=block,
                chapter=chapter,
                aside=scope.aside and short,
                withheld=withheld,
                direction=scope.direction,
                printed=not withheld and (short or not scope.digest),
            )


def _drop_repeated_warnings(page_blocks: Sequence[PageBlock]) -> None:
    """Print a warning only once in a chapter, though a stage may give it for each direction or case."""
    seen = set()
    for item in page_blocks:
        if isinstance(item.block, Notice) and item.printed:
            warning = (item.chapter, item.block.text.english())
            item.printed = warning not in seen
            seen.add(warning)


def _drop_asides(page_blocks: Sequence[PageBlock]) -> None:
    """Leave out the asides, but never a warning. Headings are decided last."""
    for item in page_blocks:
        block = item.block
        if item.aside and not isinstance(block, Heading | Notice):
            item.printed = False
        if isinstance(block, Figure) and block.id == "building" and block.panels[0].kind == "sketch":
            item.printed = False  # the first page has it


def _restore_needed_steps(page_blocks: Sequence[PageBlock], blocks: Sequence[Block]) -> None:
    """Print a step of an aside if a printed step, a verdict or a key result uses it, and no printed table lists it."""
    tabulated: set[str] = set()
    dropped_steps = {}
    needed = [block.ref for block in blocks if isinstance(block, Verdict | Highlight | PlausibilityCheck)]
    for item in page_blocks:
        block = item.block
        if item.is_on_page and isinstance(block, Table) and block.rows != ():
            tabulated.update(column.ref for column in block.columns)
        if item.printed:
            needed += _operand_refs(block)
        elif isinstance(block, Step) and not item.withheld:
            dropped_steps[block.id] = item

    while needed:
        ref = needed.pop()
        if ref not in dropped_steps:
            ref = ref.rpartition("#")[0]  # it may name one element of a step
        if ref in dropped_steps and ref not in tabulated:
            item = dropped_steps.pop(ref)
            item.printed = True
            needed += _operand_refs(item.block)


def _operand_refs(block: Block) -> list[str]:
    if isinstance(block, Step) and block.shown:
        return [leaf.ref for leaf in operands(block.expr)]
    return []


@dataclass
class _Following:
    """The printed blocks that follow some place in a chapter."""

    to_major_heading: list[PageBlock] = field(default_factory=list)
    to_any_heading: list[PageBlock] = field(default_factory=list)


def _drop_empty_headings(page_blocks: Sequence[PageBlock]) -> None:
    """Leave out headings with nothing under them. An aside's heading stays only for a step that was restored."""
    following_by_chapter: dict[str, _Following] = defaultdict(_Following)
    for item in reversed(page_blocks):
        following = following_by_chapter[item.chapter]
        if isinstance(item.block, Heading) and item.printed:
            under_it = following.to_any_heading if item.block.minor else following.to_major_heading
            if item.aside:
                under_it = [other for other in under_it if other.aside]
            item.printed = bool(under_it)
            if item.printed or not item.aside:  # else what follows belongs to the heading before the aside
                following.to_any_heading = []
                if not item.block.minor:
                    following.to_major_heading = []
        elif item.is_on_page:
            following.to_major_heading.append(item)
            following.to_any_heading.append(item)
