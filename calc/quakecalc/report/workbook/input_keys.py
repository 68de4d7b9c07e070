"""Writes a key of the project file in the one way that the workbook, `explain` and `diff` share.

The entries of a list count from 1, as in manifest.json and in the messages about faults in the input.
"""

import re
from collections.abc import Sequence

# The blocks whose entries have names. A name may be a number, as for a node, and is then left as it is.
_BLOCKS_OF_NAMES = frozenset(
    {
        "materials",
        "sections",
        "records",
        "record_sets",
        "time_history",
        "models",
        "structure.nodes",
        "structure.members",
        "structure.supports",
        "structure.node_masses",
        "structure.grid.override",
        "design_effects.overstrength",
    }
)


def key_text(key: Sequence[str | int]) -> str:
    """Return a key whose list entries count from 0 as dotted text, in which the entries count from 1."""
    parts: list[str] = []
    for part in map(str, key):
        is_list_entry = re.fullmatch("[0-9]{1,6}", part) and ".".join(parts) not in _BLOCKS_OF_NAMES
        if is_list_entry:
            parts.append(str(int(part) + 1))
        else:
            parts.append(part)
    return ".".join(parts)
