"""YAML text to a tree, from the parser's events.

PyYAML's own constructor is never used: it reads NO as false, 010 as 8 and 1:30 as 90, and keeps the last of two equal
keys. Its C composer recurses without a limit.
"""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import yaml

from quakecalc.errors import Fault, InputError, Key
from quakecalc.project import limits
from quakecalc.project.reading.tree import ListNode, MappingNode, PlaceholderNode, ScalarNode, TreeNode, is_empty
from quakecalc.refusal import quoted
from quakecalc.tabular.numerals import plain

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_TAGS = {None, "!", *(f"tag:yaml.org,2002:{tag}" for tag in ("str", "int", "float", "bool", "null", "map", "seq"))}
_SPACES = re.compile("[ \u00a0\u2007\u2009\u202f]+")
_WHOLE = re.compile(r"[-+]?[0-9][0-9 ']*|[-+]?[0-9]{1,3}(\.[0-9]{3}){2,}")
_DECIMALS = re.compile(r"[0-9]+([eE][-+]?[0-9]+)?(?P<unit> ?[^0-9.eE].*)?")
_QUOTE = "Put text in quotes if it has any of : # { } [ ] , or starts with one of * & ! % @."


def compose(text: str, file: str = "", line: int | None = None, detached: bool = False) -> tuple[TreeNode, list[Fault]]:
    """The tree, and the faults that did not stop the reading. A `detached` text has all its values on `line`."""
    text = text if text.isascii() else _SPACES.sub(_layout_spaces, text)
    composer = _Composer(yaml.parse(text, _LOADER), file, (lambda _: line) if detached else _own_line)
    try:
        return composer.document(), composer.faults
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputError(*composer.faults, _syntax_fault(error, text, file)) from None


def _own_line(event: Any) -> int:
    return event.start_mark.line + 1


def _layout_spaces(match: re.Match[str]) -> str:
    """Pasted text has non-breaking spaces where YAML needs plain ones. Those between words stay."""
    before, after = match.string[match.start() - 1 : match.start()], match.string[match.end() : match.end() + 1]
    return " " * len(match[0]) if before in "\n:,-[]{}\"'" or after in "\n:,#]}" else match[0]


def _syntax_fault(error: Exception, text: str, file: str) -> Fault:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        bad = yaml.reader.Reader.NON_PRINTABLE.search(text)
        where = text.count("\n", 0, bad.start()) + 1 if bad else None
        return Fault("a character here cannot be printed", "Delete it and type it again.", (), file, where)
    lines = text.rstrip("\n").split("\n")
    row = min(error.problem_mark.line, len(lines) - 1)
    cause = f"this is not valid YAML: {error.problem}"
    if error.context and error.context_mark and error.context_mark.line < row:
        cause += f" ({error.context} from line {error.context_mark.line + 1})"
    if "\t" in lines[row]:
        return Fault(f"{cause}; the line has a tab", "Indent with spaces.", (), file, row + 1)
    return Fault(
        cause, f"Check the indentation, the brackets and the space after each colon. {_QUOTE}", (), file, row + 1
    )


def _touching(left: Any, right: Any) -> bool:
    """Whether two unquoted scalars have a comma and nothing else between them."""
    return (
        all(isinstance(event, yaml.ScalarEvent) and not event.style for event in (left, right))
        and right.start_mark.line == left.end_mark.line
        and right.start_mark.column == left.end_mark.column + 1
    )


def _split_number(left: Any, right: Any) -> re.Match[str] | None:
    """The decimals, if the two scalars could be one number cut at its comma."""
    whole = _touching(left, right) and _WHOLE.fullmatch(plain(left.value))
    return _DECIMALS.fullmatch(plain(right.value)) if whole else None


class _Composer:
    def __init__(self, events: Iterator[Any], file: str, line: Callable[[Any], int | None]) -> None:
        self.events = events
        self.file = file
        self.line = line
        self.faults: list[Fault] = []
        self.anchors: dict[str, tuple[TreeNode, int, int]] = {}  # each with its count of values and its depth
        self.values = 0
        self.deepest = 0

    def document(self) -> TreeNode:
        root: TreeNode = ScalarNode("", None, self.file)
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                node = self.node(event, (), self.line(event))
                if is_empty(root):
                    root = node
                elif not is_empty(node):
                    raise self.stop("a second YAML document starts here", "Remove the --- line above it.", event)
        return root

    def fault(self, cause: str, mend: str, key: Key, event: Any) -> None:
        if len(self.faults) < limits.FAULTS:
            self.faults.append(Fault(cause, mend, key, self.file, self.line(event)))

    def stop(self, cause: str, mend: str, event: Any) -> InputError:
        return InputError(*self.faults, Fault(cause, mend, (), self.file, self.line(event)))

    def count(self, values: int, depth: int, event: Any) -> None:
        self.values += values
        self.deepest = max(self.deepest, depth)
        if depth > limits.NESTING:
            raise self.stop(f"the nesting is deeper than the limit of {limits.NESTING}", "Check the brackets.", event)
        if self.values > limits.VALUES:
            cause = f"with its aliases written out, the file has more than the limit of {limits.VALUES} values"
            raise self.stop(cause, "Use fewer aliases, or a grid in place of nodes and members.", event)

    def node(self, event: Any, key: Key, line: int | None) -> TreeNode:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                cause = f"the alias *{event.anchor} has no finished anchor &{event.anchor} above it"
                raise self.stop(cause, f"Define the anchor first. {_QUOTE}", event)
            target, values, depth = self.anchors[event.anchor]
            self.count(values, len(key) + depth, event)
            return target._replace(line=line)
        values, deepest, self.deepest = self.values, self.deepest, 0
        self.count(1, len(key), event)
        node: TreeNode
        if isinstance(event, yaml.ScalarEvent):
            node = ScalarNode(event.value, line, self.file, bool(event.style))
        elif isinstance(event, yaml.SequenceStartEvent):
            node = self.sequence(event, key, line)
        else:
            node = self.mapping(event, key, line)
        if event.tag not in _TAGS:
            self.fault(f"the YAML tag {quoted(event.tag)} is not supported", f"Remove it. {_QUOTE}", key, event)
            node = PlaceholderNode(line, self.file)
        if event.anchor:
            self.anchors[event.anchor] = node, self.values - values, self.deepest - len(key)
        self.deepest = max(self.deepest, deepest)
        return node

    def sequence(self, start: Any, key: Key, line: int | None) -> TreeNode:
        items: list[TreeNode] = []
        events = []
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            items.append(self.node(event, (*key, len(items)), self.line(event)))
            events.append(event)
        pairs = list(pairwise(events)) if start.flow_style else []
        splits = [_split_number(*pair) for pair in pairs]
        spaced = any(splits) and not all(_touching(*pair) for pair in pairs)
        for (left, right), split in zip(pairs, splits, strict=True):
            # In [0,6,12] every comma parts two items. In [3,5, 3,0], [0,05] and [0,3 m] some may not.
            if split and (spaced or split["unit"] or re.match("0[0-9]", right.value)):
                self.comma_fault(left, right, key, "list", " Between items, put a space after every comma.")
                return PlaceholderNode(line, self.file)
        return ListNode(tuple(items), line, self.file, paired=len(splits) % 2 == 1 and all(splits[::2]))

    def comma_fault(self, left: Any, right: Any, key: Key, where: str, more: str = "") -> None:
        cause = f"{left.value},{right.value} is ambiguous: inside brackets a decimal comma splits the {where}"
        self.fault(
            cause, f"Write {left.value}.{right.value} with a point, and no commas between thousands.{more}", key, left
        )

    def mapping(self, start: Any, key: Key, line: int | None) -> TreeNode:
        entries: dict[str, TreeNode] = {}
        last_name, last_event = "", None
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            label = self.node(event, (*key, "?"), self.line(event))
            name = label.text.strip() if isinstance(label, ScalarNode) else "?"
            value_event = next(self.events)
            value = self.node(value_event, (*key, name), self.line(event))
            stray = start.flow_style and isinstance(value, ScalarNode) and not value.text and not value.quoted
            if not isinstance(label, ScalarNode):
                self.fault("a key must be a word, not a list or a block", _QUOTE, key, event)
            elif stray and name[:1].isdigit() and last_event is not None and _touching(last_event, event):
                if not isinstance(entries[last_name], PlaceholderNode):
                    self.comma_fault(last_event, event, (*key, last_name), "value in two")
                entries[last_name], last_event = PlaceholderNode(self.line(event), self.file), event
            elif name in entries:
                cause = f"duplicate key {quoted(name)}: it is also on line {entries[name].line}"
                self.fault(cause, "Keep one of the two.", (*key, name), event)
            else:
                entries[name], last_name, last_event = value, name, value_event
        return MappingNode(self.merged(entries, key, start), line, self.file)

    def merged(self, entries: dict[str, TreeNode], key: Key, start: Any) -> dict[str, TreeNode]:
        if (merge := entries.pop("<<", None)) is None:
            return entries
        for source in merge.items if isinstance(merge, ListNode) else (merge,):
            if isinstance(source, MappingNode):
                entries |= {name: value for name, value in source.entries.items() if name not in entries}
            else:
                self.fault("<< can merge only blocks of keys", "Write <<: *name, with &name on a block.", key, start)
        return entries
