"""Where in the project file a step's input is written."""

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
_LONGEST = 300  # characters of a line
Path = tuple[str, ...]


@dataclass(frozen=True)
class InputLines:
    source: Document

    @cached_property
    def _children(self) -> Mapping[Path, list[Path]]:
        found = defaultdict(list)
        for key in self.source.places:
            if key:
                found[key[:-1]].append(key)
        return dict(found)

    def describe(self, ref: str) -> dict[str, Any]:
        key, places = input_key(ref), self.source.places
        keys: list[Path] = [()]
        for part in ref.removeprefix("input:").split("/"):
            if part == "{j}":  # every storey
                keys = [child for parent in keys for child in self._children.get(parent, ())]
            else:
                keys = [(*parent, unquote(part)) for parent in keys]
        written = list(islice((below for top in keys if top in places for below in self._within(top)), _MOST_KEYS))
        lines = {self.source.line(found) for found in written or keys or [tuple(map(str, key))]}
        found = {"input": list(key), "lines": sorted(filter(None, lines))[:MOST_LINES], "written": bool(written)}
        table = next(filter(None, (place_of(places, found)[0] for found in written)), None)
        # The loader knows a table by the name that the project gives it, so no path of this machine gets in.
        return found | ({"file": table} if table in self.source.files else {})

    def texts(self, numbers: set[int]) -> dict[str, str]:
        lines = self.source.text.split("\n")
        return {str(n): lines[n - 1].rstrip()[:_LONGEST] for n in sorted(numbers) if n <= len(lines)}

    def _within(self, key: Path) -> Iterator[Path]:
        yield key
        for child in self._children.get(key, ()):
            yield from self._within(child)
