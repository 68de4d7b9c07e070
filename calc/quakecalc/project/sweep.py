"""The `sweep` block, and the overrides that make one variant of it."""

import math
from collections.abc import Mapping
from itertools import combinations, product

from quakecalc.errors import Fault, InputError
from quakecalc.project import limits
from quakecalc.project.reading.forms.compounds import refuse_paired
from quakecalc.project.reading.tree import ListNode, MappingNode, PlaceholderNode, TreeNode, as_yaml, is_empty
from quakecalc.project.reading.yaml_parser import compose
from quakecalc.project.source import Source
from quakecalc.refusal import Refusal, quoted

Sweep = dict[str, tuple[str, ...]]


def variants(source: Source) -> list[dict[str, str]]:
    """The overrides of every variant, the last key changing fastest. Without a sweep: one variant with none."""
    return [dict(zip(source.sweep, values, strict=True)) for values in product(*source.sweep.values())]


def sweep_fault(refusal: Refusal, key: str, line: int | None) -> Fault:
    return Fault(refusal.cause, refusal.mend, ("sweep", key), line=line)


def read_sweep(node: TreeNode | None) -> tuple[Sweep, list[Fault]]:
    if node is None or is_empty(node) or isinstance(node, PlaceholderNode):
        return {}, []
    if not isinstance(node, MappingNode):
        return {}, [
            Fault("expected a block of keys", "Write it as in: seismic.q: [1.5, 3]", ("sweep",), line=node.line)
        ]
    sweep, faults = {}, []
    for key, values in node.entries.items():
        try:
            if not isinstance(values, PlaceholderNode):
                sweep[key] = _values(values)
        except Refusal as refusal:
            faults.append(sweep_fault(refusal, key, values.line))
    if len(sweep) > limits.SWEEP_KEYS or math.prod(map(len, sweep.values())) > limits.VARIANTS:
        cause = f"the sweep is beyond the limit of {limits.VARIANTS} variants or {limits.SWEEP_KEYS} keys"
        return {}, [*faults, Fault(cause, "Sweep fewer values.", ("sweep",), line=node.line)]
    for outer, inner in combinations(sorted(sweep), 2):
        if inner.startswith(outer + "."):
            overlap = Refusal(f"this lies within {outer}, which is swept too", "Keep one of the two.")
            faults.append(sweep_fault(overlap, inner, node.entries[inner].line))
    return sweep, faults


def _values(node: TreeNode) -> tuple[str, ...]:
    if not isinstance(node, ListNode) or not node.items:
        raise Refusal(
            "expected a list of values", "Write the whole dotted key and its values, as in: seismic.q: [1.5, 3]"
        )
    refuse_paired(node)
    values = tuple(map(as_yaml, node.items))
    if len(set(values)) < len(values):
        raise Refusal("a value is listed twice", "List each value once.")
    return values


def overridden(
    root: MappingNode, overrides: Mapping[str, str], lines: Mapping[str, int | None]
) -> tuple[MappingNode, list[Fault]]:
    """The tree with each override in its place. `lines` gives the line to blame for each."""
    faults: list[Fault] = []
    for key, text in overrides.items():
        line = lines.get(key)
        try:
            value, found = compose(text, line=line, detached=True)
            root = replaced(root, key, value)
        except InputError as error:
            found = list(error.faults)
        except Refusal as refusal:
            found = [Fault(refusal.cause, refusal.mend)]
        faults += [Fault(fault.cause, fault.mend, ("sweep", key), line=line) for fault in found]
    return root, faults


def replaced(root: MappingNode, key: str, value: TreeNode) -> MappingNode:
    """A copy along the key's path only, so that other uses of an anchor keep their value."""
    parts = key.split(".")
    if len(parts) > limits.NESTING or not all(parts) or parts[0] in ("format", "sweep"):
        raise Refusal(f"{quoted(key)} is not a key that can be swept", "Name an input, as in storeys.1.mass.")
    return _in_entries(root, parts, value)


def _in_entries(node: MappingNode, parts: list[str], value: TreeNode) -> MappingNode:
    # A name may have dots of its own, so the longest one that exists wins.
    length = next((n for n in range(len(parts), 1, -1) if ".".join(parts[:n]) in node.entries), 1)
    name = ".".join(parts[:length])
    child = _within(node.entries.get(name, MappingNode({}, value.line)), name, parts[length:], value)
    added = node.added if name in node.entries else node.added | {name}
    return node._replace(entries=node.entries | {name: child}, added=added)


def _within(node: TreeNode, name: str, parts: list[str], value: TreeNode) -> TreeNode:
    if not parts:
        return value
    if isinstance(node, MappingNode) or is_empty(node):
        return _in_entries(node if isinstance(node, MappingNode) else MappingNode({}, node.line), parts, value)
    if isinstance(node, PlaceholderNode):
        return node
    if not isinstance(node, ListNode):
        mend = f"Sweep {name} as a whole, or write it out in the file."
        raise Refusal(f"{name} is a single value in the file, so it has no part {quoted(parts[0])}", mend)
    numbers = [str(number) for number in range(1, len(node.items) + 1)]
    if parts[0] not in numbers:
        mend = f"Its items count from 1 to {len(numbers)}, as written in the file."
        raise Refusal(f"{name} has no item {quoted(parts[0])}", mend)
    index = numbers.index(parts[0])
    item = _within(node.items[index], f"{name}.{parts[0]}", parts[1:], value)
    return node._replace(items=(*node.items[:index], item, *node.items[index + 1 :]))
