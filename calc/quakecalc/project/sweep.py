"""Reads the `sweep` block, lists its variants, and puts the values of one variant into a project's tree.

A sweep names inputs by dotted keys, such as `storeys.1.mass`, in which list items count from 1. Its values stay YAML
text here. They are checked when their variant is loaded.
"""

import math
from collections.abc import Mapping
from itertools import combinations, product

from quakecalc.errors import Fault, InputError
from quakecalc.project import limits
from quakecalc.project.reading.forms.lists import refuse_possible_decimal_commas
from quakecalc.project.reading.tree import ListNode, MappingNode, PlaceholderNode, TreeNode, as_yaml, is_empty
from quakecalc.project.reading.yaml_parser import parse_yaml
from quakecalc.project.source import Source
from quakecalc.refusal import Refusal, quoted

Sweep = dict[str, tuple[str, ...]]  # for each dotted key, the YAML text of each value to try


def variants(source: Source) -> list[dict[str, str]]:
    """Return the overrides of every variant of a project's sweep. The last key changes fastest.

    Each item can be passed to `load` as `overrides`. A project without a sweep has one variant, with no overrides.
    """
    combinations_of_values = product(*source.sweep.values())
    return [dict(zip(source.sweep, values, strict=True)) for values in combinations_of_values]


def sweep_fault(refusal: Refusal, key: str, line: int | None) -> Fault:
    """Return a refusal as a fault of one dotted key of the sweep."""
    return Fault(refusal.cause, refusal.mend, key=("sweep", key), line=line)


def read_sweep(node: TreeNode | None) -> tuple[Sweep, list[Fault]]:
    """Return the sweep and its faults. `node` is the `sweep` block, or None if the file has none."""
    if node is None or is_empty(node) or isinstance(node, PlaceholderNode):
        return {}, []
    if not isinstance(node, MappingNode):
        hint = "Write it as in: seismic.q: [1.5, 3]"
        return {}, [Fault("expected a block of keys", hint, key=("sweep",), line=node.line)]

    sweep = {}
    faults = []
    for key, values in node.entries.items():
        if isinstance(values, PlaceholderNode):
            continue
        try:
            sweep[key] = _value_texts(values)
        except Refusal as refusal:
            faults.append(sweep_fault(refusal, key, values.line))

    variant_count = math.prod(len(texts) for texts in sweep.values())
    if len(sweep) > limits.SWEEP_KEYS or variant_count > limits.VARIANTS:
        cause = f"the sweep is beyond the limit of {limits.VARIANTS} variants or {limits.SWEEP_KEYS} keys"
        faults.append(Fault(cause, "Sweep fewer values.", key=("sweep",), line=node.line))
        return {}, faults

    for outer_key, inner_key in combinations(sorted(sweep), 2):
        if inner_key.startswith(outer_key + "."):
            overlap = Refusal(
                f"this key is part of {outer_key}, which is also swept", "Sweep only one of the two keys."
            )
            faults.append(sweep_fault(overlap, inner_key, node.entries[inner_key].line))
    return sweep, faults


def _value_texts(node: TreeNode) -> tuple[str, ...]:
    """Return the YAML text of each value in the list of one swept key."""
    if not isinstance(node, ListNode) or not node.items:
        hint = "Write the whole dotted key and its values, as in: seismic.q: [1.5, 3]"
        raise Refusal("expected a list of values", hint)
    refuse_possible_decimal_commas(node)
    texts = tuple(as_yaml(item) for item in node.items)
    if len(set(texts)) < len(texts):
        raise Refusal("a value is listed twice", "List each value once.")
    return texts


def apply_overrides(
    root: MappingNode, overrides: Mapping[str, str], sweep_lines: Mapping[str, int | None]
) -> tuple[MappingNode, list[Fault]]:
    """Return a copy of the tree with each override in its place, and the faults of the overrides.

    Args:
        root: The tree of the project file.
        overrides: YAML text by dotted key.
        sweep_lines: The line of each dotted key in the `sweep` block. Faults of its value are reported there.
    """
    faults = []
    for key, text in overrides.items():
        line = sweep_lines.get(key)
        try:
            value, value_faults = parse_yaml(text, fixed_line=line, use_fixed_line=True)
            root = replace_value(root, key, value)
        except InputError as error:
            value_faults = list(error.faults)
        except Refusal as refusal:
            value_faults = [Fault(refusal.cause, refusal.mend)]
        for fault in value_faults:
            faults.append(Fault(fault.cause, fault.mend, key=("sweep", key), line=line))
    return root, faults


def replace_value(root: MappingNode, key: str, value: TreeNode) -> MappingNode:
    """Return a copy of the tree in which a dotted key has a new value. Raises Refusal if the key cannot have one.

    The blocks along the key's path are copied, not changed, because YAML aliases may share them with other keys.
    """
    path = key.split(".")
    if len(path) > limits.NESTING or "" in path or path[0] in ("format", "sweep"):
        raise Refusal(f"{quoted(key)} is not a key that can be swept", "Name an input, as in storeys.1.mass.")
    return _replace_in_mapping(root, path, value)


def _replace_in_node(node: TreeNode, name: str, path: list[str], value: TreeNode) -> TreeNode:
    """Return a copy of `node` with `value` at `path` below it. `name` is what messages call the node."""
    if not path:
        return value
    if isinstance(node, MappingNode):
        return _replace_in_mapping(node, path, value)
    if isinstance(node, ListNode):
        return _replace_in_list(node, name, path, value)
    if isinstance(node, PlaceholderNode):
        return node
    if is_empty(node):
        return _replace_in_mapping(MappingNode({}, node.line), path, value)
    hint = f"Sweep {name} as a whole, or write it out in the file."
    raise Refusal(f"{name} is a single value in the file, so it has no part {quoted(path[0])}", hint)


def _replace_in_mapping(node: MappingNode, path: list[str], value: TreeNode) -> MappingNode:
    name, rest_of_path = _split_first_name(node, path)
    added_by_sweep = node.added_by_sweep
    if name in node.entries:
        old_child = node.entries[name]
    else:
        old_child = MappingNode({}, value.line)
        added_by_sweep = added_by_sweep | {name}
    new_child = _replace_in_node(old_child, name, rest_of_path, value)
    return node._replace(entries=node.entries | {name: new_child}, added_by_sweep=added_by_sweep)


def _split_first_name(node: MappingNode, path: list[str]) -> tuple[str, list[str]]:
    """Return the key of `node` that the path starts with, and the rest of the path.

    A name may have dots of its own, such as the section "IPE.1". So the longest name that exists is taken.
    """
    for length in range(len(path), 1, -1):
        name = ".".join(path[:length])
        if name in node.entries:
            return name, path[length:]
    return path[0], path[1:]


def _replace_in_list(node: ListNode, name: str, path: list[str], value: TreeNode) -> ListNode:
    number, *rest_of_path = path
    item_numbers = [str(index + 1) for index in range(len(node.items))]
    if number not in item_numbers:
        hint = f"The items are numbered from 1 to {len(item_numbers)}, as written in the file."
        raise Refusal(f"{name} has no item {quoted(number)}", hint)
    index = item_numbers.index(number)
    items = list(node.items)
    items[index] = _replace_in_node(items[index], f"{name}.{number}", rest_of_path, value)
    return node._replace(items=tuple(items))
