"""How the rules between keys are run, and the simple rules from which the others are built.

A rule is a function that is given one block and some facts about the rest of the file. It yields a `Refusal` for each
fault that it finds. Any value that it looks at may be UNREAD. The rule then stops without a message, but the faults
that it has yielded are kept. So the order of the steps in a rule matters.

In the functions here, `subkey` is the path from the block to the key at which a fault is reported.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from contextlib import suppress
from itertools import pairwise
from typing import Any, NamedTuple

from quakecalc.project.reading.reader import ReadingState
from quakecalc.project.reading.unread import UNREAD, UnreadValueNeeded
from quakecalc.project.schema.analyses import Regularity, Site
from quakecalc.project.schema.building import Storey
from quakecalc.project.schema.materials import Material, Section
from quakecalc.project.schema.national import National
from quakecalc.project.schema.quantities import InputBlock
from quakecalc.refusal import Refusal, listed


class RuleContext(NamedTuple):
    """What a rule may need to know about the rest of the file. Any part of it may be UNREAD."""

    structure_type: str  # the `type` of the structure, such as "frame3d"
    storeys: tuple[Storey, ...]
    seismic: Site | None
    national: National
    regularity: Regularity
    materials: dict[str, Material]
    sections: dict[str, Section]


Refusals = Iterator[Refusal]
BlockRule = Callable[[Any, RuleContext], Refusals]
Rules = Sequence[tuple[type[InputBlock], BlockRule]]  # each rule with the class of block that it applies to


def run_rules(rules: Rules, context: RuleContext, reading: ReadingState) -> None:
    """Run each rule on every block of its class or of a subclass, and add the faults to `reading`."""
    rules_by_class: dict[type[InputBlock], list[BlockRule]] = {}
    for key, block in reading.blocks:
        block_class = type(block)
        if block_class not in rules_by_class:
            rules_by_class[block_class] = [rule for base, rule in rules if issubclass(block_class, base)]
        for rule in rules_by_class[block_class]:
            with suppress(UnreadValueNeeded):
                for refusal in rule(block, context):
                    reading.refuse(refusal, key)


def written_fields(block: InputBlock, *names: str) -> list[str]:
    """Return those of the named fields that are written in the file, even if their values are faulty."""
    return [name for name in names if name in block.model_fields_set]


def _keys_in_file(block: InputBlock, names: Iterable[str]) -> list[str]:
    """Return the names of fields as the file spells them, such as "class" for `concrete_class`."""
    fields = type(block).model_fields
    return [fields[name].alias or name for name in names]


def at_most_one(block: InputBlock, *names: str) -> Refusals:
    """Refuse a block that has two or more of the named fields."""
    written = _keys_in_file(block, written_fields(block, *names))
    if len(written) > 1:
        yield Refusal(f"{listed(written, 'and')} cannot be given together", "Keep only one of these keys.", written[-1])


def exactly_one(block: InputBlock, *names: str) -> Refusals:
    """Refuse a block that has none of the named fields, or more than one."""
    yield from at_most_one(block, *names)
    # A misspelt key leaves its field UNREAD, and has a fault of its own.
    if not written_fields(block, *names) and not any(getattr(block, name) is UNREAD for name in names):
        yield Refusal(f"{listed(_keys_in_file(block, names))} is missing", "Give one of these keys.")


def only_with(block: InputBlock, needed: str, *names: str) -> Refusals:
    """Refuse each of the named fields if the block does not have the field `needed`."""
    if written_fields(block, needed) or getattr(block, needed) is UNREAD:
        return
    for name in written_fields(block, *names):
        yield Refusal(f"{name} applies only with {needed}", f"Add {needed}, or remove {name}.", name)


def spatial_only(context: RuleContext, subject: str, *subkey: str | int) -> Refusals:
    """Refuse something unless the model is a frame3d. `subject` is what the message calls it."""
    if context.structure_type != "frame3d":
        hint = "Remove the key, or use a frame3d model."
        yield Refusal(f"{subject} does not apply to type {context.structure_type}", hint, *subkey)


def needs_seismic(context: RuleContext, subject: str, *subkey: str | int) -> Refusals:
    """Refuse something unless the file has a `seismic` block. `subject` is what the message calls it."""
    if context.seismic is None:
        yield Refusal(
            f"{subject} needs the `seismic` block",
            "Add the `seismic` block, with the seismic action of the site.",
            *subkey,
        )


def one_per_storey(values: Sized, context: RuleContext, *subkey: str | int) -> Refusals:
    """Refuse a list whose length is not the number of storeys."""
    if len(values) != len(context.storeys):
        hint = "Give one entry per storey, from the bottom up, and write decimals with a point."
        yield Refusal(f"the list has {len(values)} entries for {len(context.storeys)} storeys", hint, *subkey)


def increasing(values: Iterable[float], subject: str, *subkey: str | int) -> Refusals:
    """Refuse the first value that is not greater than the one before it. `subject` is what the message calls them."""
    for index, (previous, value) in enumerate(pairwise(values), start=1):
        if value <= previous:
            cause = f"{subject} must increase, but {value:g} follows {previous:g}"
            yield Refusal(cause, "Check the order.", *subkey, index)
            return
