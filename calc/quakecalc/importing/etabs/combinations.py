"""Which load cases the load combinations of an ETABS model use. That shows which spectrum the design rests on."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from quakecalc.importing.etabs.text import EtabsFile

_PART_KEYS = ("LOADCASE", "LOADCOMBO", "LOAD", "SPEC", "COMBO")  # the last three are those of version 9


class CombinedCases(NamedTuple):
    """The names of load cases, in capitals."""

    in_any: set[str]
    for_strength: set[str]  # in a combination that is marked for the design of members


def combined_cases(file: EtabsFile) -> CombinedCases:
    """Return the cases that the combinations use, directly or through other combinations."""
    parts: dict[str, set[str]] = defaultdict(set)
    for_strength = set()
    # Not through `file.lines`: the combinations are not imported, so the account must still list them.
    for line in file.lines_by_keyword.get("COMBO", []):
        if not line.words:
            continue
        entry = line.entry(name_count=1)
        name = entry.name.upper()
        parts[name].add(entry.upper(*_PART_KEYS))
        purpose = entry.upper("COMBOTYPE", "DESIGN")
        if purpose and "DEFL" not in purpose and "SERV" not in purpose:
            for_strength.add(name)
    return CombinedCases(in_any=_reached(parts, parts), for_strength=_reached(for_strength, parts))


def _reached(combinations: Iterable[str], parts: Mapping[str, set[str]]) -> set[str]:
    reached: set[str] = set()
    waiting = list(combinations)
    while waiting:
        new_parts = parts.get(waiting.pop(), set()) - reached
        reached |= new_parts
        waiting += new_parts
    return reached
