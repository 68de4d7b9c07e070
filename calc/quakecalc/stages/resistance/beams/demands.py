"""The moments and shears from the analysis in the three zones of each beam, in kNm and kN.

For bending, the zones are the stations 1-3, 4-8 and 9-11, with any joint or point load near them. For shear, they are
the critical regions in the first and in the second half of the beam, and the rest.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Mask, Matrix, Vector
from quakecalc.ec8.concrete_frames import BEAM_CRITICAL_DEPTHS, CARRIED_COLUMN_DEPTHS
from quakecalc.stages.resistance.beams.rows import END, MIDDLE, START, BeamRow, BeamRows
from quakecalc.stages.resistance.framing.diagrams import BESIDE, BeamDiagrams, Situations
from quakecalc.structure.system.response import SPAN_STATIONS

_END_ZONE = 0.25  # of a part's length: half-way between the stations 3 and 4
_ROUND_OFF = 1e-9  # m


@dataclass(frozen=True, eq=False)
class ZoneDemands:
    """One zone of every row. A `Situations` has gravity and the earthquake where their sum is largest."""

    sagging: Situations  # positive where the moment sags
    hogging: Situations  # positive where it hogs
    shear: Situations  # magnitudes
    free_shear: tuple[Vector, Vector]  # the least and the largest V0, of the clear span simply supported
    has_close_hoops: Mask  # the shear zone is a critical region
    may_yield: Mask  # the bending zone has a plastic hinge


@dataclass(frozen=True, eq=False)
class BeamDemands:
    """The forces in all rows."""

    zones: Sequence[ZoneDemands]
    end_moments: Situations  # each [row, side]: at the two ends of the part itself, sagging positive
    compression: Vector  # the largest in the seismic design situation
    tension: Vector  # the largest in either situation, at least 0


def beam_demands(beams: BeamRows, diagrams: BeamDiagrams) -> BeamDemands:
    """Return the demands of every row."""
    context = beams.context
    members = beams.values.members
    depths = np.where(beams.values.is_ductile, BEAM_CRITICAL_DEPTHS.get(context.ductility, 1.0), 1.0)
    critical_lengths = (depths * beams.h.value).tolist()
    regions = [_critical_regions(row, lcr) for row, lcr in zip(beams.rows, critical_lengths, strict=True)]
    x, is_for_bending = _points(beams.rows, regions, diagrams)
    at_points = diagrams.at(members.repeat(x.shape[1]), x.ravel())
    V, M = (Situations(*(values.reshape(x.shape) for values in force)) for force in at_points)

    along = (x - x[:, :1]) / (x[:, SPAN_STATIONS - 1, None] - x[:, :1])
    bending_zones = (along <= _END_ZONE, np.abs(along - 0.5) <= 0.5 - _END_ZONE, along >= 1 - _END_ZONE)
    shear_zones, are_critical = _shear_zones(x, along, regions)
    V0 = V.gravity - _shear_from_end_moments(beams, diagrams)[:, None]
    is_clear = (x >= beams.faces[:, :1] - _ROUND_OFF) & (x <= beams.faces[:, 1:] + _ROUND_OFF)
    hogging = Situations(-M.gravity, -M.persistent, M.seismic)
    magnitudes = Situations(np.abs(V.gravity), np.abs(V.persistent), V.seismic)
    may_yield = _hinge_zones(beams.rows, are_critical)

    zones = []
    for zone in (START, MIDDLE, END):
        in_bending = bending_zones[zone] & is_for_bending
        in_clear_span = shear_zones[zone] & is_clear
        in_clear_span[~in_clear_span.any(axis=1)] = shear_zones[zone][~in_clear_span.any(axis=1)]
        free_shear = (np.where(in_clear_span, V0, np.inf).min(axis=1), np.where(in_clear_span, V0, -np.inf).max(axis=1))
        demands = ZoneDemands(
            sagging=_largest(M, in_bending),
            hogging=_largest(hogging, in_bending),
            shear=_largest(magnitudes, shear_zones[zone]),
            free_shear=free_shear,
            has_close_hoops=are_critical[zone],
            may_yield=may_yield[zone],
        )
        zones.append(demands)

    gravity, persistent, seismic = (context.end_forces(response, "N", members) for response in context.responses)
    # A lintel's forces are about the floor's level, where the slab takes the axial force.
    is_beam = context.kinds[members] == "beam"
    return BeamDemands(
        zones=zones,
        end_moments=Situations(*(values[:, (0, SPAN_STATIONS - 1)] for values in M)),
        compression=is_beam * (gravity + seismic).max(axis=1),
        tension=is_beam * np.maximum(seismic - gravity, -persistent).max(axis=1).clip(min=0.0),
    )


def _critical_regions(row: BeamRow, lcr: float) -> list[tuple[float, float]]:
    """Return the critical regions of a row's span, in m from its member's start. They take in the supports."""
    regions = [(-np.inf, row.faces[0] + lcr), (row.faces[1] - lcr, np.inf)]
    reach = CARRIED_COLUMN_DEPTHS * row.shape.h
    for distance in row.span.carried_columns:
        x = row.span.on_member(row.part, distance)
        regions.append((x - reach, x + reach))
    return regions


def _points(
    rows: Sequence[BeamRow], regions: Sequence[Sequence[tuple[float, float]]], diagrams: BeamDiagrams
) -> tuple[Matrix, Mask]:
    """Return [row, point]: where the forces are read, the stations first, and which of those count for bending."""
    starts, ends = np.array([row.part.extent for row in rows]).T
    stations = np.linspace(starts, ends, SPAN_STATIONS, axis=1)
    further = []
    jump_counts = []
    for row, own_regions in zip(rows, regions, strict=True):
        low, high = row.part.extent
        jumps = [x for x in diagrams.jumps.get(row.part.member, ()) if low < x < high]
        beside_jumps = [x + shift for x in jumps for shift in (-BESIDE, BESIDE)]
        edges = [x for region in own_regions for x in region]
        further.append([*beside_jumps, *row.faces, *edges])
        jump_counts.append(len(beside_jumps))
    width = max(map(len, further))
    padded = np.array([points + [-np.inf] * (width - len(points)) for points in further])
    x = np.hstack([stations, padded.clip(stations[:, :1], stations[:, -1:])])
    return x, np.arange(x.shape[1]) < SPAN_STATIONS + np.array(jump_counts)[:, None]


def _shear_zones(
    x: Matrix, along: Matrix, regions: Sequence[Sequence[tuple[float, float]]]
) -> tuple[list[Mask], list[Mask]]:
    """Return by zone its points [row, point], and whether it is a critical region [row]."""
    width = max(map(len, regions))
    bounds = np.array([[*own, *[own[0]] * (width - len(own))] for own in regions])[:, None]  # [row, 1, region, 2]
    depth_within = np.minimum(x[..., None] - bounds[..., 0], bounds[..., 1] - x[..., None]).max(axis=-1)
    is_critical = depth_within >= -_ROUND_OFF
    zones = [is_critical & (along <= 0.5), depth_within <= _ROUND_OFF, is_critical & (along >= 0.5)]
    are_critical = [zones[START].any(axis=1), ~zones[MIDDLE].any(axis=1), zones[END].any(axis=1)]
    # Each zone has its own station at least: a part may have no critical region, or nothing else.
    zones[START][:, 0] = True
    zones[END][:, SPAN_STATIONS - 1] = True
    zones[MIDDLE][:, SPAN_STATIONS // 2] |= are_critical[MIDDLE]
    return zones, are_critical


def _hinge_zones(rows: Sequence[BeamRow], are_critical: Sequence[Mask]) -> list[Mask]:
    """Return by zone the rows that may yield there: in a critical region at an end, or under a carried column."""
    in_middle = np.zeros(len(rows), bool)
    for number, row in enumerate(rows):
        low, high = row.part.extent
        margin = _END_ZONE * (high - low)
        places = [row.span.on_member(row.part, distance) for distance in row.span.carried_columns]
        in_middle[number] = any(low + margin <= x <= high - margin for x in places)
    return [are_critical[START], in_middle, are_critical[END]]


def _shear_from_end_moments(beams: BeamRows, diagrams: BeamDiagrams) -> Vector:
    """Return the part of the gravity shear that the moments at the supports' faces cause."""
    sections = []
    for row in beams.rows:
        span = row.span
        at_faces = [span.section_at(span.ends[0].to_face), span.section_at(span.length - span.ends[1].to_face)]
        sections += at_faces if row.ends[0] is span.ends[0] else at_faces[::-1]
    members, x = np.array(sections).T
    _, M = diagrams.at(members.astype(int), x)
    return (M.gravity[1::2] - M.gravity[::2]) / beams.clear_length.value


def _largest(force: Situations, in_zone: Mask) -> Situations:
    """Return the largest persistent value in a zone, and the other two where their sum is largest."""
    point = np.where(in_zone, force.gravity + force.seismic, -np.inf).argmax(axis=1)
    rows = np.arange(len(point))
    persistent = np.where(in_zone, force.persistent, -np.inf).max(axis=1)
    return Situations(gravity=force.gravity[rows, point], persistent=persistent, seismic=force.seismic[rows, point])
