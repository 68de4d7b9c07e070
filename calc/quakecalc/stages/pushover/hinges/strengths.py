"""The strength of every place where a hinge could form: from the bars, and then from `pushover.hinges` in order.

Strengths are in kNm, or in kN for an axial hinge.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Mask, Matrix, Vector
from quakecalc.errors import Fault, InputError, Key
from quakecalc.project.schema.pushover import HingeInput
from quakecalc.structure.geometry.drawing.grid import names_matching
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.system.hinges.places import HINGE_FORCES, HingePlaces, N

FROM_BARS = -1  # in place of the number of an entry
_KEY = ("pushover", "hinges")


@dataclass(frozen=True, eq=False)
class PlaceStrengths:
    """The properties of the hinge at each place. Every array is [place]."""

    strength: Matrix  # [place, positive or negative], as magnitudes; NaN where none is known
    hardening: Vector  # as a share of 6 EI / L, or of EA / L
    capacity: Vector  # the plastic rotation in rad, or elongation in m, that it can take; inf where none is given
    entry: Indices  # of `pushover.hinges`, which gives the strength; or FROM_BARS

    @property
    def is_known(self) -> Mask:
        """Per place: it has a strength."""
        return ~np.isnan(self.strength[:, 0])

    def take(self, places: Indices | Mask) -> "PlaceStrengths":
        """Return the properties of some of the places."""
        return PlaceStrengths(
            strength=self.strength[places],
            hardening=self.hardening[places],
            capacity=self.capacity[places],
            entry=self.entry[places],
        )


def place_strengths(
    frame: FrameGeometry, places: HingePlaces, from_bars: Matrix | None, entries: Sequence[HingeInput]
) -> PlaceStrengths:
    """Return the properties at each place.

    Args:
        frame: The members.
        places: Where a force acts, so that a hinge could form.
        from_bars: [place, positive or negative]: the strengths that the bars give; NaN where there are none.
        entries: The project's `pushover.hinges`.

    Raises:
        InputError: If a pattern matches no member, or a key of an entry applies to none of its members.
    """
    count = len(places.member)
    found = PlaceStrengths(
        strength=np.full((count, 2), np.nan) if from_bars is None else from_bars.copy(),
        hardening=np.zeros(count),
        capacity=np.full(count, np.inf),
        entry=np.full(count, FROM_BARS),
    )
    faults = []
    members_by_name = _members_by_name(frame)
    for number, entry in enumerate(entries):
        members = []
        for key, pattern in _patterns(number, entry):
            names = names_matching(pattern, list(members_by_name), len(frame.levels) - 1)
            if not names:
                faults.append(_matches_nothing(frame, pattern, key))
            members += [member for name in names for member in members_by_name[name]]
        if members:
            faults += _apply_entry(found, places, np.isin(places.member, members), number, entry)
    if faults:
        raise InputError(*faults)
    return found


def _members_by_name(frame: FrameGeometry) -> dict[str, list[int]]:
    """Return the reported members by name. A member that was divided is also listed whole, with all its parts."""
    members: dict[str, list[int]] = {}
    for member in frame.reported_members.tolist():
        name = frame.members[member]
        members[name] = [member]
        whole = name.rpartition("/")[0]
        if whole in frame.divided:
            members.setdefault(whole, []).append(member)
    return members


def _patterns(number: int, entry: HingeInput) -> list[tuple[Key, str]]:
    """Return the entry's patterns, each with its key in the project file."""
    key = (*_KEY, number, "members")
    if isinstance(entry.members, str):
        return [(key, entry.members)]
    return [((*key, position), pattern) for position, pattern in enumerate(entry.members)]


def _matches_nothing(frame: FrameGeometry, pattern: str, key: Key) -> Fault:
    first, last = frame.reported_members[[0, -1]]
    hint = f"Members have names such as {frame.members[first]} and {frame.members[last]}."
    return Fault(f"'{pattern}' matches no member.", hint, key)


def _apply_entry(
    found: PlaceStrengths, places: HingePlaces, is_named: Mask, number: int, entry: HingeInput
) -> list[Fault]:
    """Put one entry's keys into `found`, and return a fault for each strength that no named member can have."""
    faults = []
    for force, name in enumerate(HINGE_FORCES):
        strength = getattr(entry, name)
        if strength is None:
            continue
        chosen = is_named & (places.force == force)
        found.strength[chosen] = strength
        found.entry[chosen] = number
        if not chosen.any():
            cause = f"none of these members carries {name}: they are pinned, secondary, or within a rigid floor."
            hint = "Give N for bars and infills, and My for beams, columns and walls."
            faults.append(Fault(cause, hint, (*_KEY, number, name)))
    is_axial = places.force == N
    if entry.hardening is not None:
        found.hardening[is_named] = entry.hardening
    if entry.rotation is not None:
        found.capacity[is_named & ~is_axial] = entry.rotation
    if entry.elongation is not None:
        found.capacity[is_named & is_axial] = entry.elongation
    return faults
