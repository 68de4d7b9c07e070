"""A file's values as typed, each with its line. Nothing here is a number or a boolean yet."""

import json
import re
from typing import NamedTuple


class Scalar(NamedTuple):
    text: str
    line: int | None
    file: str = ""  # empty in the project file itself
    quoted: bool = False
    unit: str = ""  # of a bare number, from the head of its column
    mark: str = "."  # the mark that is known to be decimal in 1.250 or 1,250, if one is


class Items(NamedTuple):
    items: tuple["Node", ...]
    line: int | None
    file: str = ""
    paired: bool = False  # typed as [1,5] or [1,5,2,5], which decimal commas would also give


class Entries(NamedTuple):
    entries: dict[str, "Node"]
    line: int | None
    file: str = ""
    added: frozenset[str] = frozenset()  # keys that a sweep put here


class Gap(NamedTuple):
    """Stands for a value whose fault is already listed, or that is not known yet."""

    line: int | None
    file: str = ""


Node = Scalar | Items | Entries | Gap


def is_empty(node: Node) -> bool:
    return isinstance(node, Scalar) and not node.quoted and node.text in ("", "~", "null", "Null", "NULL")


def entries_of(node: Node | None) -> dict[str, Node]:
    return node.entries if isinstance(node, Entries) else {}


def without(node: Entries, *keys: str) -> Entries:
    return node._replace(entries={key: value for key, value in node.entries.items() if key not in keys})


def as_yaml(node: Node) -> str:
    """One line of YAML that reads back as the node."""
    match node:
        case Items(items):
            return f"[{', '.join(map(as_yaml, items))}]"
        case Entries(entries):
            return "{" + ", ".join(f"{_word(key)}: {as_yaml(value)}" for key, value in entries.items()) + "}"
        case Scalar(text) if not is_empty(node):
            return json.dumps(text, ensure_ascii=False) if node.quoted else _word(text)
    return "null"


def _word(text: str) -> str:
    safe = re.fullmatch(r"[-+−.]{0,2}[\w/][\w ./%°+\-−^·\u00a0]*", text)
    return text if safe else json.dumps(text, ensure_ascii=False)
