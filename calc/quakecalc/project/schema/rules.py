"""Rules that tie one key to another, and the means to run them on a project that has other faults."""

from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from contextlib import suppress
from itertools import pairwise
from typing import Any, NamedTuple

from quakecalc.project.reading.reader import UNREAD, ReadingState, UnreadValueNeeded
from quakecalc.project.schema.analyses import Regularity, Site
from quakecalc.project.schema.building import Storey
from quakecalc.project.schema.materials import Material, Section
from quakecalc.project.schema.national import National
from quakecalc.project.schema.quantities import Frozen
from quakecalc.refusal import Refusal, listed

Refusals = Iterator[Refusal]


class Scope(NamedTuple):
    """What a rule may need from the rest of the file. Any part of it may be unread."""

    kind: str  # the structure's type
    storeys: tuple[Storey, ...]
    seismic: Site | None
    national: National
    regularity: Regularity
    materials: dict[str, Material]
    sections: dict[str, Section]


Rules = Sequence[tuple[type[Frozen], Callable[[Any, Scope], Refusals]]]


def apply(rules: Rules, scope: Scope, reading: ReadingState) -> None:
    """Runs each rule on each block of its kind. A rule stops at the first faulty value that it needs."""
    by_kind = {
        kind: [rule for base, rule in rules if issubclass(kind, base)] for kind in {type(b) for _, b in reading.blocks}
    }
    for key, block in reading.blocks:
        for rule in by_kind[type(block)]:
            with suppress(UnreadValueNeeded):
                for refusal in rule(block, scope):
                    reading.refuse(refusal, key)


def given(block: Frozen, *names: str) -> list[str]:
    return [name for name in names if name in block.model_fields_set]


def _spelt(block: Frozen, names: Iterable[str]) -> list[str]:
    return [type(block).model_fields[name].alias or name for name in names]


def at_most_one(block: Frozen, *names: str) -> Refusals:
    if len(found := _spelt(block, given(block, *names))) > 1:
        yield Refusal(f"{listed(found, 'and')} cannot be given together", "Keep one of them.", found[-1])


def exactly_one(block: Frozen, *names: str) -> Refusals:
    yield from at_most_one(block, *names)
    # A misspelt key leaves its field unread but not given; it has its own fault.
    if not given(block, *names) and not any(getattr(block, name) is UNREAD for name in names):
        yield Refusal(f"{listed(_spelt(block, names))} is missing", "Give one of them.")


def only_with(block: Frozen, needed: str, *names: str) -> Refusals:
    if not given(block, needed) and getattr(block, needed) is not UNREAD:
        for name in given(block, *names):
            yield Refusal(f"{name} applies only with {needed}", f"Add {needed}, or remove {name}.", name)


def spatial_only(scope: Scope, what: str, *below: str | int) -> Refusals:
    if scope.kind != "frame3d":
        yield Refusal(f"{what} does not apply to type {scope.kind}", "Remove it: it needs a frame3d model.", *below)


def needs_seismic(scope: Scope, what: str, *below: str | int) -> Refusals:
    if scope.seismic is None:
        yield Refusal(f"{what} needs the `seismic` block", "Add that block, with the site's action.", *below)


def one_per_storey(values: Sized, scope: Scope, *below: str | int) -> Refusals:
    if len(values) != len(scope.storeys):
        mend = "Give one per storey, from the bottom up, and write decimals with a point."
        yield Refusal(f"the list has {len(values)} entries for {len(scope.storeys)} storeys", mend, *below)


def increasing(values: Iterable[float], what: str, *below: str | int) -> Refusals:
    for index, (before, after) in enumerate(pairwise(values), start=1):
        if after <= before:
            yield Refusal(f"{what} must increase, but {after:g} follows {before:g}", "Check the order.", *below, index)
            return
