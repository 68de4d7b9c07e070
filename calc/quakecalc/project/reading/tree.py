"""A file's values as typed, each with its line. Nothing here is a number or a boolean yet."""

import json
import re
from typing import NamedTuple


class ScalarNode(NamedTuple):
    text: str
    line: int | None
    file: str = ""  # empty in the project file itself
    quoted: bool = False
    unit: str = ""  # of a bare number, from the head of its column
    mark: str = "."  # the mark that is known to be decimal in 1.250 or 1,250, if one is


class ListNode(NamedTuple):
    items: tuple["TreeNode", ...]
    line: int | None
    file: str = ""
    paired: bool = False  # typed as [1,5] or [1,5,2,5], which decimal commas would also give


class MappingNode(NamedTuple):
    entries: dict[str, "TreeNode"]
    line: int | None
    file: str = ""
    added: frozenset[str] = frozenset()  # keys that a sweep put here


class PlaceholderNode(NamedTuple):
    """Stands for a value whose fault is already listed, or that is not known yet."""

    line: int | None
    file: str = ""


TreeNode = ScalarNode | ListNode | MappingNode | PlaceholderNode


def is_empty(node: TreeNode) -> bool:
    return isinstance(node, ScalarNode) and not node.quoted and node.text in ("", "~", "null", "Null", "NULL")


def entries_of(node: TreeNode | None) -> dict[str, TreeNode]:
    return node.entries if isinstance(node, MappingNode) else {}


def without(node: MappingNode, *keys: str) -> MappingNode:
    return node._replace(entries={key: value for key, value in node.entries.items() if key not in keys})


def as_yaml(node: TreeNode) -> str:
    """One line of YAML that reads back as the node."""
    match node:
        case ListNode(items):
            return f"[{', '.join(map(as_yaml, items))}]"
        case MappingNode(entries):
            return "{" + ", ".join(f"{_word(key)}: {as_yaml(value)}" for key, value in entries.items()) + "}"
        case ScalarNode(text) if not is_empty(node):
            return json.dumps(text, ensure_ascii=False) if node.quoted else _word(text)
    return "null"


def _word(text: str) -> str:
    safe = re.fullmatch(r"[-+−.]{0,2}[\w/][\w ./%°+\-−^·\u00a0]*", text)
    return text if safe else json.dumps(text, ensure_ascii=False)
