"""The tree of a file's values as they were typed, each with its line.

Every value is still text: nothing is a number or a boolean yet. A node here is a node of this tree, not of the
structure.

In every node, `line` counts from 1. `file` is empty in the project file itself, and else names the table or the
national set that the node came from.
"""

import json
import re
from typing import NamedTuple

_NULL_SPELLINGS = ("", "~", "null", "Null", "NULL")
# Words, numbers, units and paths, which YAML reads back unchanged without quotes.
_SAFE_WITHOUT_QUOTES = re.compile(r"[-+−.]{0,2}[\w/][\w ./%°+\-−^·\u00a0]*")


class ScalarNode(NamedTuple):
    """A single value, such as `3.5 m` or `C30/37`."""

    text: str
    line: int | None
    file: str = ""
    quoted: bool = False
    unit: str = ""  # of a number that has none of its own; from the heading of its column in a table
    mark: str = "."  # the decimal mark that decides how 1.250 and 1,250 are read; empty if it is not known


class ListNode(NamedTuple):
    """A list of values."""

    items: tuple["TreeNode", ...]
    line: int | None
    file: str = ""
    may_have_decimal_commas: bool = False  # typed as [1,5] or [1,5,2,5], which could also mean [1.5] or [1.5, 2.5]


class MappingNode(NamedTuple):
    """A block of keys, each with its value."""

    entries: dict[str, "TreeNode"]
    line: int | None
    file: str = ""
    added_by_sweep: frozenset[str] = frozenset()  # the keys that the file itself does not have


class PlaceholderNode(NamedTuple):
    """Stands in for a value that must not be read: its fault is listed already, or a sweep will give it."""

    line: int | None
    file: str = ""


TreeNode = ScalarNode | ListNode | MappingNode | PlaceholderNode


def is_empty(node: TreeNode) -> bool:
    """Return whether the value is left blank or is written as `null`."""
    return isinstance(node, ScalarNode) and not node.quoted and node.text in _NULL_SPELLINGS


def entries_of(node: TreeNode | None) -> dict[str, TreeNode]:
    """Return the values of a block by their keys. Anything that is not a block has none."""
    if isinstance(node, MappingNode):
        return node.entries
    return {}


def without_key(node: MappingNode, key: str) -> MappingNode:
    """Return a copy of a block without one of its keys."""
    entries = dict(node.entries)
    entries.pop(key, None)
    return node._replace(entries=entries)


def as_yaml(node: TreeNode) -> str:
    """Return one line of YAML that reads back as the node."""
    if isinstance(node, ListNode):
        items = [as_yaml(item) for item in node.items]
        return "[" + ", ".join(items) + "]"
    if isinstance(node, MappingNode):
        entries = [f"{_quote_if_needed(key)}: {as_yaml(value)}" for key, value in node.entries.items()]
        return "{" + ", ".join(entries) + "}"
    if isinstance(node, PlaceholderNode) or is_empty(node):
        return "null"
    if node.quoted:
        return json.dumps(node.text, ensure_ascii=False)
    return _quote_if_needed(node.text)


def _quote_if_needed(text: str) -> str:
    if _SAFE_WITHOUT_QUOTES.fullmatch(text):
        return text
    return json.dumps(text, ensure_ascii=False)
