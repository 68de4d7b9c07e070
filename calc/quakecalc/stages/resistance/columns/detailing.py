"""The rules on the bars and hoops of columns: EN 1992-1-1 9.5, and EN 1998-1 5.4.3.2.2 and 5.5.3.2.2. In m and m²."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from quakecalc.ec2 import detailing as ec2
from quakecalc.ec8 import concrete_frames as ec8
from quakecalc.ec8 import confinement
from quakecalc.stages.resistance.columns.bending import ColumnBending
from quakecalc.stages.resistance.columns.critical_regions import COLUMN_CLAUSES, CriticalRegions
from quakecalc.stages.resistance.columns.rows import ColumnPlane, ColumnRows
from quakecalc.stages.resistance.member_values import source_of
from quakecalc.stages.resistance.rules import MemberRule
from quakecalc.working.expr import PI, Expr, larger, sin, smaller, var
from quakecalc.working.message import say


@dataclass(frozen=True, eq=False)
class HeldBars:
    """How the hoops' legs hold the bars along one side of each rectangular column."""

    legs: Expr  # that cross this side
    bar_spacing: Expr
    widest_gap: np.ndarray  # between two held bars, in bar spacings
    squared_gaps: np.ndarray  # the sum of the squares of all gaps on the side, in the same measure


def held_bars(columns: ColumnRows, side: ColumnPlane) -> HeldBars:
    """Enter and return the values of one side. Without bars and hoops, or in a circle, they are NaN."""
    context = columns.context
    legs = np.full(len(columns.rows), np.nan)
    widest, squared = np.full((2, len(columns.rows)), np.nan)
    for row in np.flatnonzero(columns.values.has_bars & ~columns.is_round).tolist():
        legs[row] = getattr(context.bars[columns.values.members[row]].hoops, f"legs_{side.name}")
        gaps = confinement.held_bar_gaps(int(side.along_depth.value[row]), int(legs[row]))
        widest[row] = max(gaps)
        squared[row] = sum(gap**2 for gap in gaps)
    source = source_of(context, columns.values.members, "hoops")
    text = say("Spacing of the bars along side {side}.", side=side.name)
    formula = (side.depth - 2 * columns.inset) / (side.along_depth - 1)
    return HeldBars(
        legs=columns.ledger.given(
            say("Legs that cross side {side}", side=side.name), f"m_{side.name}", legs, "", source
        ),
        bar_spacing=columns.ledger.step(text, f"s_{side.name}", formula, "m"),
        widest_gap=widest,
        squared_gaps=squared,
    )


def ec2_rules(columns: ColumnRows, bending: ColumnBending, sides: dict[str, HeldBars]) -> Iterator[MemberRule]:
    """Yield the rules for every column."""
    values = columns.values
    on_bars = partial(MemberRule, clause="EN 1992-1-1 9.5.2", applies=values.has_bars)
    yield on_bars(say("Bar diameter"), value=columns.bar, limit=ec2.THINNEST_COLUMN_BAR, unit="mm", is_minimum=True)
    clause = "EN 1992-1-1 9.5.2" if columns.context.ductility == "DCL" else "5.4.3.2.2(1)"
    least = bending.least_area
    yield on_bars(say("Minimum bars"), clause=clause, value=bending.As, limit=least, unit="mm²", is_minimum=True)
    yield on_bars(say("Maximum bars"), value=bending.As, limit=ec2.MOST_STEEL * columns.area, unit="mm²")

    clause = "EN 1992-1-1 9.5.3"
    on_hoops = partial(MemberRule, clause=clause, unit="mm", applies=values.has_hoops)
    yield on_hoops(
        say("Hoop diameter"), value=values.hoop, limit=ec2.thinnest_column_hoop(columns.bar), is_minimum=True
    )
    formula = ec2.widest_column_hoop_spacing(columns.bar, smaller(columns.b, columns.h))
    widest = columns.ledger.step(say("Largest hoop spacing away from the ends."), "s_cl,max", formula, "m", clause)
    yield on_hoops(say("Hoop spacing"), value=values.middle_spacing, limit=widest, place=say("middle"))
    at_ends = ec2.END_SPACING_FACTOR * widest
    yield on_hoops(say("Hoop spacing"), value=values.end_spacing, limit=at_ends, place=say("ends"))
    for name, side in sides.items():
        yield on_hoops(
            say("Distance from a held bar"),
            value=var("", side.widest_gap // 2, axes="j") * side.bar_spacing,
            limit=ec2.FARTHEST_FROM_HELD_BAR,
            applies=np.isfinite(side.widest_gap),
            place=say("side {side}", side=name),
        )


def ec8_rules(columns: ColumnRows, regions: CriticalRegions, sides: dict[str, HeldBars]) -> Iterator[MemberRule]:
    """Yield the further rules for a primary column in DCM or DCH."""
    values = columns.values
    ductility = columns.context.ductility
    clause = COLUMN_CLAUSES[ductility]
    has_bars = values.has_bars & values.is_ductile
    has_hoops = values.has_hoops & values.is_ductile
    rule = partial(MemberRule, clause=clause, unit="mm", applies=has_hoops)

    farthest = confinement.MOST_BETWEEN_HELD_BARS[ductility]
    for name, side in sides.items():
        on_side = partial(rule, applies=has_bars & ~columns.is_round, place=say("side {side}", side=name))
        count = columns.sides[name].along_depth
        fewest = ec8.LEAST_BARS_ON_SIDE
        yield on_side(
            say("Bars on a side"), value=count, limit=fewest, unit="", is_minimum=True, counts_only_if_broken=True
        )
        gap = var("", side.widest_gap, axes="j") * side.bar_spacing
        yield on_side(say("Distance between held bars"), value=gap, limit=farthest)
    chord = (columns.h - 2 * columns.inset) * sin(PI / columns.bar_count)  # a circular hoop holds every bar
    yield rule(say("Distance between held bars"), value=chord, limit=farthest, applies=has_bars & columns.is_round)

    thinnest: Expr | float = confinement.THINNEST_HOOP
    core = smaller(columns.b, columns.h) - 2 * values.cover - values.hoop
    if ductility == "DCH":
        thinnest = larger(thinnest, ec8.thinnest_hoop_in_dch(columns.bar))
        core = smaller(columns.b, columns.h) - 2 * (values.cover + values.hoop)
    yield rule(say("Hoop diameter in a critical region"), value=values.hoop, limit=thinnest, is_minimum=True)
    formula = confinement.widest_hoop_spacing(core, columns.bar, ductility)
    widest = columns.ledger.step(say("Largest hoop spacing in a critical region."), "s_max", formula, "m", clause)
    yield rule(say("Hoop spacing in a critical region"), value=values.end_spacing, limit=widest)
    yield rule(
        say("Middle spacing, critical throughout"),
        value=values.middle_spacing,
        limit=values.end_spacing,
        applies=has_hoops & regions.is_whole,
        counts_only_if_broken=True,
    )
