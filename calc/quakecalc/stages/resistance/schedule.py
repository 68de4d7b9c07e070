"""The schedule of the areas that the beams and columns without bars require, by storey and by member."""

from collections.abc import Mapping, Sequence

import numpy as np

from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.stages.resistance.findings import MemberSummary
from quakecalc.stages.resistance.reporting import SQUARE_MM
from quakecalc.working.blocks import Column
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet

MOST_PRINTED_MEMBERS = 30  # a longer list is left to its file
_BY_ZONE = (say("start"), say("middle"), say("end"))


def write_schedule(sheet: Sheet, context: ResistanceContext, summaries: Mapping[str, MemberSummary]) -> None:
    """Write the tables, if any beam or column is without bars."""
    names = context.frame.members
    without_bars = [
        member for member, name in enumerate(names) if name in summaries and not context.bars[member].has_bars
    ]
    without_bars.sort(key=lambda member: context.storeys[member])
    by_kind: dict[str, list[int]] = {}
    for member in without_bars:
        summary = summaries[names[member]]
        if summary.kind in ("beam", "column") and summary.required:
            by_kind.setdefault(summary.kind, []).append(member)
    if not by_kind:
        return
    sheet.heading(say("Required areas"))
    text = say(
        "These areas are for bars of {bar} mm within hoops of {hoop} mm. Real bars are larger than required, which "
        "raises every capacity design effect: choose the bars, enter them, and check again. The hoops are those for "
        "shear; the limits on their spacing and the confinement may ask for more.",
        bar=1000 * context.reinforcement.assume.bar,
        hoop=1000 * context.reinforcement.assume.hoop,
    )
    sheet.paragraph(text)
    for kind, members in sorted(by_kind.items()):
        required = [summaries[names[member]].required for member in members]
        areas = np.array([np.concatenate(list(own.values())) for own in required])
        _write_tables(sheet, context, kind, members, np.ceil((SQUARE_MM * areas).round(3)))


def _area_columns(kind: str, areas: np.ndarray) -> list[Column]:
    """Return the columns of `areas` [line, quantity], which are in the order of `MemberSummary.required`."""
    if kind == "column":
        return [Column(say("Bars"), areas[:, 0], "mm²"), Column(say("Hoops"), areas[:, 1], "mm²/m")]
    groups: Sequence[tuple[Message, str]] = (
        (say("Top bars"), "mm²"),
        (say("Bottom bars"), "mm²"),
        (say("Hoops"), "mm²/m"),
    )
    heads = [(zone, group, unit) for group, unit in groups for zone in _BY_ZONE]
    return [Column(zone, values, unit, group=group) for (zone, group, unit), values in zip(heads, areas.T, strict=True)]


def _write_tables(
    sheet: Sheet, context: ResistanceContext, kind: str, members: Sequence[int], areas: np.ndarray
) -> None:
    frame = context.frame
    source = f"resistance-{kind}s"
    is_short = len(members) <= MOST_PRINTED_MEMBERS
    lines: dict[tuple[int, str], list[int]] = {}
    for k, member in enumerate(members):
        lines.setdefault((int(context.storeys[member]), frame.sections[member]), []).append(k)
    captions = {
        "beam": say("Required areas of the beams: the largest of each section in each storey"),
        "column": say("Required areas of the columns: the largest of each section in each storey"),
    }
    sheet.table(
        f"required-{kind}s-by-storey",
        captions[kind],
        Column(say("Storey"), np.array([storey for storey, _ in lines])),
        Column(say("Section"), [section for _, section in lines]),
        *_area_columns(kind, np.array([areas[own].max(axis=0) for own in lines.values()])),
        uses=[source],
        rows=() if is_short else None,
    )
    sheet.table(
        f"required-{kind}s",
        {"beam": say("Required areas of each beam"), "column": say("Required areas of each column")}[kind],
        Column(say("Member"), [frame.members[member] for member in members]),
        Column(say("Storey"), context.storeys[members]),
        *_area_columns(kind, areas),
        uses=[source],
        rows=None if is_short else (),
    )
