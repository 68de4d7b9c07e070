"""The largest compression NEd of each concrete column and wall in the seismic design situation, in kN."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.stages.design_effects.situation.design_situation import INTERNAL_SIGNS, DesignSituation, WeightedRows
from quakecalc.stages.design_effects.situation.vertical_elements import VerticalElements
from quakecalc.structure.geometry.frame import NEAR
from quakecalc.structure.geometry.walls.joined_walls import JoinedSection

MOST_NAMED_PIECES = 2  # of a wall's section; the results list them all


@dataclass(frozen=True, eq=False)
class AxialLoads:
    """The compression in some sections, in kN, each at the end of its storey where it is larger."""

    names: Sequence[str]  # the keys in the results
    labels: Sequence[str]  # as printed
    rows: Sequence[WeightedRows]  # that make each compression from a response
    members: Sequence[Sequence[int]]  # those that make up each section
    gravity: Vector
    seismic: Vector  # a magnitude
    from_infills: Vector  # infill struts carry some gravity load in the model, which the real member must take

    @cached_property
    def total(self) -> Vector:
        """NEd."""
        return self.gravity + self.from_infills + self.seismic


def column_axial_loads(elements: VerticalElements) -> AxialLoads:
    """Return the compression in each concrete column."""
    situation = elements.situation
    frame = situation.frame
    columns = elements.concrete_columns
    gravity, seismic = situation.internal_forces("N", columns)
    ends = _governing_ends(gravity, seismic)
    rows = situation.rows("N", columns, ends).tolist()
    names = [frame.members[column] for column in columns]
    upper_end = frame.xyz[frame.ends[columns], 2].argmax(axis=1)
    heads = frame.ends[columns, upper_end]
    return AxialLoads(
        names=names,
        labels=names,
        rows=[[(row, sign)] for row, sign in zip(rows, INTERNAL_SIGNS[ends].tolist(), strict=True)],
        members=columns[:, None].tolist(),
        gravity=_at(gravity, ends),
        seismic=_at(seismic, ends),
        from_infills=_load_in_infills(situation, shapely.points(frame.xyz[heads, :2]), heads),
    )


def wall_axial_loads(elements: VerticalElements) -> AxialLoads:
    """Return the compression in each solid section of the concrete walls."""
    situation = elements.situation
    sections = elements.solid_sections()
    any_direction = np.array([1.0, 0.0])  # the compression does not depend on it
    sums = []
    members = []
    for section in sections:
        sums += [elements.resultants(section, any_direction, at_head).compression for at_head in (False, True)]
        members.append([piece.member for piece in section.pieces])
    gravity, seismic = situation.weighted_sums(sums)
    gravity = gravity.reshape(-1, 2)
    seismic = seismic.reshape(-1, 2)
    ends = _governing_ends(gravity, seismic)
    footprints = np.array([section.axes for section in sections], object)
    heads = np.array([section.pieces[0].head for section in sections], int)
    return AxialLoads(
        names=[_name_of(section) for section in sections],
        labels=[_label_of(section) for section in sections],
        rows=[sums[2 * k + end] for k, end in enumerate(ends.tolist())],
        members=members,
        gravity=_at(gravity, ends),
        seismic=_at(seismic, ends),
        from_infills=_load_in_infills(situation, footprints, heads),
    )


def _name_of(section: JoinedSection) -> str:
    """Return the name of its first piece, followed by the number of the others, as in "W-A-B-1 +2"."""
    first, *others = section.pieces
    name = section.frame.members[first.member]
    return f"{name} +{len(others)}" if others else name


def _label_of(section: JoinedSection) -> str:
    """Return the names of the pieces that form the section, as in "W-A-B-1 + W-B-C-1"."""
    names = [section.frame.members[piece.member] for piece in section.pieces]
    if len(names) > MOST_NAMED_PIECES:
        names = [*names[:MOST_NAMED_PIECES], "…"]
    return " + ".join(names)


def _governing_ends(gravity: Matrix, seismic: Matrix) -> Indices:
    """From forces as [section, end], return each section's end where their sum is larger."""
    return (gravity + seismic).argmax(axis=1)


def _at(forces: Matrix, ends: Indices) -> Vector:
    return forces[np.arange(len(forces)), ends]


def _load_in_infills(situation: DesignSituation, footprints: np.ndarray, heads: Indices) -> Vector:
    """Return the gravity load that infill struts take off each section, in kN.

    It is what the struts hold up, less what they bring down, at the nodes on and above the section's head.
    """
    frame = situation.frame
    struts = np.flatnonzero(situation.roles == "infill").repeat(2)  # once for each end
    if not len(struts) or not len(heads):
        return np.zeros(len(heads))
    ends = np.arange(len(struts)) % 2
    end_points = frame.xyz[frame.ends[struts, ends]]
    lift_on_node = -situation.upward_gravity_force(struts, ends)
    in_plan = shapely.STRtree(shapely.points(end_points[:, :2]))
    section, strut_end = in_plan.query(footprints, "dwithin", NEAR)
    is_above = end_points[strut_end, 2] >= frame.xyz[heads[section], 2] - NEAR
    lift = np.bincount(section, np.where(is_above, lift_on_node[strut_end], 0.0), len(heads))
    return lift.clip(min=0.0)
