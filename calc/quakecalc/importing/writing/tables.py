"""The long lists, as tables."""

import math
from collections.abc import Iterator, Mapping
from functools import cache

from quakecalc.arrays import Vector
from quakecalc.importing.conversion import ConvertedModel
from quakecalc.importing.conversion.members import Variant
from quakecalc.importing.conversion.names import tidy
from quakecalc.importing.writing.notation import Verbatim, length, table

_PLANE = (0, 2, 4)


def nodes(converted: ConvertedModel) -> bytes:
    xyz = converted.skeleton.joined.xyz.tolist()
    rows = ((name, *map(length, xyz[i])) for i, name in converted.skeleton.nodes.items())
    return table(
        ("name", "x (m)", "y (m)", "z (m)"), ((n, x, None if converted.plane else y, z) for n, x, y, z in rows)
    )


def members(converted: ConvertedModel, sections: Mapping[Variant, str]) -> bytes:
    names = converted.skeleton.nodes
    headings = ("name", "start", "end", "section", "release_start", "release_end", "zone_start (m)", "zone_end (m)")

    def rows() -> Iterator[tuple[object, ...]]:
        for member in converted.skeleton.members:
            zones = [round(zone, 5) or None for zone in member.end_zones]
            yield (
                member.name,
                *(names[end] for end in member.piece.ends),
                sections[member.variant],
                *(" ".join(m for m in moments if m == "My" or not converted.plane) for moments in member.releases),
                *zones,
                False if any(zones) else None,
                None if abs(member.weight_factor - 1) < 1e-5 else round(member.weight_factor, 5),
                round(math.degrees(member.roll), 3) or None,
            )

    return table((*headings, "rigid_axially", "weight_factor", "roll (deg)"), rows())


def supports(converted: ConvertedModel) -> bytes:
    active = _PLANE if converted.plane else range(6)

    def cells(support: Vector) -> list[object]:
        each = [
            {0.0: "free", math.inf: "fixed"}.get(k, k) if i in active else None for i, k in enumerate(support.tolist())
        ]
        moves, turns = ({each[i] for i in active if (i < 3) == along} for along in (True, False))
        if moves == {"fixed"} and turns in ({"fixed"}, {"free"}):
            return ["fixed" if turns == {"fixed"} else "pinned", *[None] * 6]
        return [None, *each]

    headings = ("node", "type", *(f"u{d} (kN/m)" for d in "xyz"), *(f"r{d} (kNm/rad)" for d in "xyz"))
    return table(headings, ((name, *cells(support)) for name, support in converted.supports.items()))


def loads(converted: ConvertedModel) -> bytes:
    def rows() -> Iterator[tuple[object, ...]]:
        for kind, name, share, value, patterns in converted.loads:
            target = (name, None) if kind == "members" else (None, name)
            size = Verbatim(f"{value:.6g} {'kN/m' if kind == 'members' else 'kN'}")
            counts = (size, None, None, None) if share.permanent else (None, size, share.psi_e, share.psi_2)
            yield *target, *counts, note(patterns)

    note = cache(tidy)
    return table(("members", "nodes", "permanent", "imposed", "psi_e", "psi_2", "note"), rows())


def spectrum(points: tuple[tuple[float, float], ...]) -> bytes:
    return table(("T (s)", "Sa (m/s2)"), points)
