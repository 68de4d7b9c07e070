"""Parses YAML text into a tree in which every value is still text and knows its line.

Only PyYAML's stream of events is used. Its own loader reads NO as false, 010 as 8 and 1:30 as 90, and silently keeps
the last of two equal keys. Its tree builder in C also recurses without a limit.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import yaml

from quakecalc.errors import Fault, InputError, Key
from quakecalc.project import limits
from quakecalc.project.reading.decimal_commas import (
    YamlEvent,
    could_be_decimal_pairs,
    find_split_number,
    only_comma_between,
)
from quakecalc.project.reading.tree import ListNode, MappingNode, PlaceholderNode, ScalarNode, TreeNode, is_empty
from quakecalc.refusal import quoted

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)  # the faster one, where PyYAML was built with it
_STANDARD_TYPES = ("str", "int", "float", "bool", "null", "map", "seq")
_SUPPORTED_TAGS = {None, "!"} | {f"tag:yaml.org,2002:{name}" for name in _STANDARD_TYPES}
_RUN_OF_SPACES = re.compile("[ \u00a0\u2007\u2009\u202f]+")  # plain, non-breaking, figure, thin and narrow spaces
_QUOTING_HINT = "Put text in quotes if it has any of : # { } [ ] , or starts with one of * & ! % @."


def parse_yaml(
    text: str, file: str = "", *, fixed_line: int | None = None, use_fixed_line: bool = False
) -> tuple[TreeNode, list[Fault]]:
    """Return the tree of a YAML text, and the faults that did not stop the parsing.

    Args:
        text: The YAML text.
        file: The name to put on nodes and faults. It is empty for the project file itself.
        fixed_line: The line that every node gets with `use_fixed_line`. None means no line.
        use_fixed_line: Set this for a text that is not a file, such as one value of a sweep.

    Raises:
        InputError: The text is not valid YAML, or is beyond the limits of size and nesting.
    """
    if not text.isascii():
        text = _RUN_OF_SPACES.sub(_plain_spaces_for_layout, text)
    builder = _TreeBuilder(yaml.parse(text, _LOADER), file, fixed_line, use_fixed_line)
    try:
        root = builder.read_document()
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputError(*builder.faults, _syntax_fault(error, text, file)) from None
    return root, builder.faults


def _plain_spaces_for_layout(spaces: re.Match[str]) -> str:
    """Return a run of spaces as plain ones if it indents a line or stands beside YAML's punctuation.

    Pasted text often has non-breaking spaces where YAML needs plain ones. Those between words are kept.
    """
    text = spaces.string
    character_before = text[spaces.start() - 1 : spaces.start()]
    character_after = text[spaces.end() : spaces.end() + 1]
    if character_before in "\n:,-[]{}\"'" or character_after in "\n:,#]}":
        return " " * len(spaces[0])
    return spaces[0]


def _syntax_fault(error: Exception, text: str, file: str) -> Fault:
    """Return PyYAML's error as a fault with a line and a hint."""
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        return _unprintable_character_fault(text, file)
    lines = text.rstrip("\n").split("\n")
    line_index = min(error.problem_mark.line, len(lines) - 1)
    cause = f"this is not valid YAML: {error.problem}"
    if error.context and error.context_mark and error.context_mark.line < line_index:
        cause += f" ({error.context} from line {error.context_mark.line + 1})"
    if "\t" in lines[line_index]:
        cause += "; the line has a tab"
        hint = "Indent with spaces."
    else:
        hint = f"Check the indentation, the brackets and the space after each colon. {_QUOTING_HINT}"
    return Fault(cause, hint, file=file, line=line_index + 1)


def _unprintable_character_fault(text: str, file: str) -> Fault:
    line = None
    character = yaml.reader.Reader.NON_PRINTABLE.search(text)
    if character:
        line = text.count("\n", 0, character.start()) + 1
    return Fault("a character here cannot be printed", "Delete the character and type it again.", file=file, line=line)


class _Anchor(NamedTuple):
    """A value that is marked `&name`, so that `*name` can repeat it. Each repeat counts against the limits."""

    node: TreeNode
    value_count: int  # the values within it, itself included
    depth: int  # the levels of nesting within it


class _TreeBuilder:
    """Builds the tree from PyYAML's events. In its methods, `key` is the path to the value that is being built."""

    def __init__(self, events: Iterator[YamlEvent], file: str, fixed_line: int | None, use_fixed_line: bool) -> None:
        self.events = events
        self.file = file
        self.fixed_line = fixed_line
        self.use_fixed_line = use_fixed_line
        self.faults: list[Fault] = []
        self.anchors: dict[str, _Anchor] = {}
        self.value_count = 0  # so far, with aliases written out
        self.deepest_level = 0  # so far, within the value that is being built

    def read_document(self) -> TreeNode:
        """Return the tree of the only YAML document. Empty documents before or after it are ignored."""
        root: TreeNode = ScalarNode("", None, self.file)
        for event in self.events:
            if not isinstance(event, yaml.NodeEvent):
                continue
            node = self._read_node(event, (), self._line_of(event))
            if is_empty(root):
                root = node
            elif not is_empty(node):
                raise self._fatal_error("a second YAML document starts here", "Remove the --- line above it.", event)
        return root

    def _read_node(self, event: YamlEvent, key: Key, line: int | None) -> TreeNode:
        """Return the value that starts with `event`. For a value in a block, `line` is the line of its key."""
        if isinstance(event, yaml.AliasEvent):
            return self._read_alias(event, key, line)
        count_before = self.value_count
        deepest_outside = self.deepest_level
        self.deepest_level = 0
        self._count_against_limits(1, len(key), event)

        node: TreeNode
        if isinstance(event, yaml.ScalarEvent):
            node = ScalarNode(event.value, line, self.file, quoted=bool(event.style))
        elif isinstance(event, yaml.SequenceStartEvent):
            node = self._read_list(event, key, line)
        else:
            node = self._read_mapping(event, key, line)

        if event.tag not in _SUPPORTED_TAGS:
            cause = f"the YAML tag {quoted(event.tag)} is not supported"
            self._add_fault(cause, f"Remove the tag. {_QUOTING_HINT}", key, event)
            node = PlaceholderNode(line, self.file)
        if event.anchor:
            self.anchors[event.anchor] = _Anchor(
                node=node,
                value_count=self.value_count - count_before,
                depth=self.deepest_level - len(key),
            )
        self.deepest_level = max(self.deepest_level, deepest_outside)
        return node

    def _read_alias(self, event: YamlEvent, key: Key, line: int | None) -> TreeNode:
        if event.anchor not in self.anchors:
            cause = f"the alias *{event.anchor} has no complete block or value with the anchor &{event.anchor} above it"
            raise self._fatal_error(cause, f"Define the anchor first. {_QUOTING_HINT}", event)
        anchor = self.anchors[event.anchor]
        self._count_against_limits(anchor.value_count, len(key) + anchor.depth, event)
        return anchor.node._replace(line=line)

    def _events_until(self, end_type: type) -> Iterator[YamlEvent]:
        """Yield the first event of each item of a list, or of each key of a block, until its end."""
        for event in self.events:
            if isinstance(event, end_type):
                return
            yield event

    def _read_list(self, start: YamlEvent, key: Key, line: int | None) -> TreeNode:
        items: list[TreeNode] = []
        item_events = []
        for event in self._events_until(yaml.SequenceEndEvent):
            items.append(self._read_node(event, (*key, len(items)), self._line_of(event)))
            item_events.append(event)
        if not start.flow_style:  # one item to a line, so commas separate nothing
            return ListNode(tuple(items), line, self.file)

        split_number = find_split_number(item_events)
        if split_number:
            left, right = split_number
            self._add_comma_fault(left, right, key, "list", " Between items, put a space after every comma.")
            return PlaceholderNode(line, self.file)
        return ListNode(tuple(items), line, self.file, may_have_decimal_commas=could_be_decimal_pairs(item_events))

    def _read_mapping(self, start: YamlEvent, key: Key, line: int | None) -> TreeNode:
        entries: dict[str, TreeNode] = {}
        previous_name = ""
        previous_event = None  # the last piece of the previous key's value
        for name_event in self._events_until(yaml.MappingEndEvent):
            name_line = self._line_of(name_event)
            name_node = self._read_node(name_event, (*key, "?"), name_line)
            name = name_node.text.strip() if isinstance(name_node, ScalarNode) else "?"
            value_event = next(self.events)
            value = self._read_node(value_event, (*key, name), name_line)

            # YAML reads {height: 3,5} as a height of 3, and a key "5" without a value.
            may_be_decimals = start.flow_style and name[:1].isdigit() and _is_blank(value)
            if not isinstance(name_node, ScalarNode):
                self._add_fault("a key must be a word, not a list or a block", _QUOTING_HINT, key, name_event)
            elif may_be_decimals and only_comma_between(previous_event, name_event):
                if not isinstance(entries[previous_name], PlaceholderNode):
                    self._add_comma_fault(previous_event, name_event, (*key, previous_name), "value in two")
                entries[previous_name] = PlaceholderNode(name_line, self.file)
                previous_event = name_event
            elif name in entries:
                cause = f"duplicate key {quoted(name)}: it is also on line {entries[name].line}"
                self._add_fault(cause, "Keep one of the two.", (*key, name), name_event)
            else:
                entries[name] = value
                previous_name = name
                previous_event = value_event
        self._apply_merge_key(entries, key, start)
        return MappingNode(entries, line, self.file)

    def _apply_merge_key(self, entries: dict[str, TreeNode], key: Key, start: YamlEvent) -> None:
        """Replace YAML's key `<<` by the keys of the blocks that it names. A key that is there already is kept."""
        merge_value = entries.pop("<<", None)
        if merge_value is None:
            return
        blocks = merge_value.items if isinstance(merge_value, ListNode) else (merge_value,)
        for block in blocks:
            if isinstance(block, MappingNode):
                for name, value in block.entries.items():
                    entries.setdefault(name, value)
            else:
                hint = "Write <<: *name, with &name on a block."
                self._add_fault("<< can merge only blocks of keys", hint, key, start)

    def _count_against_limits(self, value_count: int, level: int, event: YamlEvent) -> None:
        """Count values that reach down to a level of nesting, and stop if the file is beyond a limit."""
        self.value_count += value_count
        self.deepest_level = max(self.deepest_level, level)
        if level > limits.NESTING:
            cause = f"the nesting is deeper than the limit of {limits.NESTING}"
            raise self._fatal_error(cause, "Check the brackets.", event)
        if self.value_count > limits.VALUES:
            cause = f"with its aliases expanded, the file has more than the limit of {limits.VALUES} values"
            raise self._fatal_error(cause, "Use fewer aliases, or a grid in place of nodes and members.", event)

    def _line_of(self, event: YamlEvent) -> int | None:
        if self.use_fixed_line:
            return self.fixed_line
        return event.start_mark.line + 1

    def _add_fault(self, cause: str, hint: str, key: Key, event: YamlEvent) -> None:
        if len(self.faults) < limits.FAULTS:
            self.faults.append(Fault(cause, hint, key=key, file=self.file, line=self._line_of(event)))

    def _add_comma_fault(
        self, left: YamlEvent, right: YamlEvent, key: Key, what_is_split: str, extra_hint: str = ""
    ) -> None:
        cause = f"{left.value},{right.value} is ambiguous: inside brackets a decimal comma splits the {what_is_split}"
        hint = f"Write {left.value}.{right.value} with a point, and no commas between thousands.{extra_hint}"
        self._add_fault(cause, hint, key, left)

    def _fatal_error(self, cause: str, hint: str, event: YamlEvent) -> InputError:
        """Return the error for a fault that ends the parsing. It lists the earlier faults too."""
        return InputError(*self.faults, Fault(cause, hint, file=self.file, line=self._line_of(event)))


def _is_blank(node: TreeNode) -> bool:
    """Return whether nothing at all was typed for a value, not even `null` or a pair of quotes."""
    return isinstance(node, ScalarNode) and not node.text and not node.quoted
