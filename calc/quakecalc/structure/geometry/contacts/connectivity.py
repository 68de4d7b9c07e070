"""Which parts of a model meet at which nodes."""

import math
from collections import defaultdict
from collections.abc import Sequence

from quakecalc.arrays import Vector

Place = Sequence[float] | Vector  # xyz, m
GROUND = "the ground"  # the part that every support belongs to


class Connectivity:
    """Answers whether two parts are joined near a place, directly or through other parts."""

    def __init__(self) -> None:
        self._places: dict[str | int, Place] = {}
        self._parts_at: defaultdict[str | int, set[str]] = defaultdict(set)
        self._nodes_of: defaultdict[str, list[str | int]] = defaultdict(list)

    def attach(self, part: str, node: str | int, place: Place) -> None:
        """Record that a part has a node at `place` (xyz, m)."""
        self._places[node] = place
        if part not in self._parts_at[node]:
            self._parts_at[node].add(part)
            self._nodes_of[part].append(node)

    def parts_at(self, node: str | int) -> set[str]:
        """Return the parts that meet at a node."""
        return self._parts_at[node]

    def nodes_of(self, part: str) -> list[str | int]:
        """Return the nodes of a part."""
        return self._nodes_of[part]

    def are_joined(self, first: str, second: str, place: Place, reach: float) -> bool:
        """Return whether nodes that all lie within `reach` of `place` (xyz, m) lead from one part to the other."""
        for node in self._nodes_of[first]:
            if second in self._parts_at[node] and math.dist(self._places[node], place) <= reach:
                return True
        return second in self.parts_joined_to(first, place, reach)

    def parts_joined_to(self, part: str, place: Place, reach: float) -> set[str]:
        """Return the parts that are joined to `part` by nodes that all lie within `reach` of `place` (xyz, m)."""
        found = {part}
        waiting = [part]
        while waiting:
            for node in self._nodes_of[waiting.pop()]:
                if math.dist(self._places[node], place) <= reach:
                    waiting += self._parts_at[node] - found
                    found |= self._parts_at[node]
        return found
