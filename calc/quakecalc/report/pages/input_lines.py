"""Finds the lines of the project file on which a step's input is written."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any
from urllib.parse import unquote

from quakecalc.project.reading.reader import place_of
from quakecalc.project.source import Document
from quakecalc.working.blocks import input_key

MOST_LINES = 12  # for one key, which may be a whole block
_MOST_KEYS = 2000  # looked at to find them
_LONGEST_LINE = 300  # characters
KeyPath = tuple[str, ...]  # such as ("seismic", "q")


@dataclass(frozen=True)
class InputLines:
    """Looks up inputs in one project file."""

    source: Document

    def describe(self, ref: str) -> dict[str, Any]:
        """Return what steps.json says of an input: its key, its lines, whether it is written, and any table's file."""
        key = input_key(ref)
        keys = self._keys_of(ref)
        written_keys = list(islice(self._written_within(keys), _MOST_KEYS))
        # For a default value, the line is that of the nearest block that is written.
        located_keys = written_keys or keys or [tuple(map(str, key))]
        lines = {self.source.line(located) for located in located_keys}
        description = {
            "input": list(key),
            "lines": sorted(filter(None, lines))[:MOST_LINES],
            "written": bool(written_keys),
        }
        files = (place_of(self.source.places, written)[0] for written in written_keys)
        table_file = next(filter(None, files), None)
        # The loader knows a table by the name that the project gives it, so no path of this machine gets in.
        if table_file in self.source.files:
            description["file"] = table_file
        return description

    def texts(self, numbers: set[int]) -> dict[str, str]:
        """Return the text of these lines, by their numbers from 1."""
        lines = self.source.text.split("\n")
        existing = sorted(number for number in numbers if number <= len(lines))
        return {str(number): lines[number - 1].rstrip()[:_LONGEST_LINE] for number in existing}

    def _keys_of(self, ref: str) -> list[KeyPath]:
        """Return the keys that a ref stands for: one, or one for each storey if it has `{j}`."""
        keys: list[KeyPath] = [()]
        for part in ref.removeprefix("input:").split("/"):
            if part == "{j}":
                keys = [child for parent in keys for child in self._children.get(parent, ())]
            else:
                keys = [(*parent, unquote(part)) for parent in keys]
        return keys

    def _written_within(self, keys: list[KeyPath]) -> Iterator[KeyPath]:
        """Yield those of the keys that the file has, each followed by all keys below it."""
        for key in keys:
            if key in self.source.places:
                yield key
                yield from self._written_within(self._children.get(key, []))

    @cached_property
    def _children(self) -> Mapping[KeyPath, list[KeyPath]]:
        children = defaultdict(list)
        for key in self.source.places:
            if key:
                children[key[:-1]].append(key)
        return dict(children)
