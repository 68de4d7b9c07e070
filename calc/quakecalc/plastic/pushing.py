"""Gravity and then a lateral push, each from one event to the next. Units are kN, m and rad.

An event is a hinge that reaches its strength. Between two events the frame is linear, so the curve is exact.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.plastic.hinged_frame import LateralLoad, PlasticFrame
from quakecalc.plastic.yielding import Drive, Rates, Yielding

# Why a push ended: it is as long as was asked; the shear has fallen to zero; the roof would have to move back; or it
# has had the most events that are allowed.
Ending = Literal["length", "zero_shear", "snap_back", "events"]

EVENTS_PER_HINGE = 6  # the bound on a push. A hinge may yield, lock and yield again, but few do so twice
_SPARE_EVENTS = 50
# In rad, or m for a bar. Only the trace of hardening holds a mechanism, so under gravity it moves far more than this.
_COLLAPSE_DEFORMATION = 0.3


class GravityCollapse(Exception):
    """The frame cannot carry its gravity load."""

    def __init__(self, share: float, hinges: Indices) -> None:
        self.share = share  # of the load, at the last event
        self.hinges = hinges  # those of the mechanism, from the one that moves most


@dataclass(frozen=True, eq=False)
class GravityState:
    """The hinges under the whole gravity load."""

    force: Vector  # [hinge]: m − H θ
    deformation: Vector  # [hinge]; zero but for the hinges that gravity yields


@dataclass(frozen=True, eq=False)
class HingeChanges:
    """Every change of a hinge's state during a push, in order. Each array is [change]."""

    point: Indices  # of the curve, from 0 at the origin
    hinge: Indices
    sense: Vector  # +1 or −1 if the hinge starts to turn in that sense; 0 if it locks
    deformation: Vector  # of the hinge at that point, with what gravity caused


@dataclass(frozen=True, eq=False)
class Push:
    """A capacity curve: the origin, one point for each event, and the end. All motion counts from the gravity state."""

    displacement: Vector  # [point] in m, of the roof along the push
    base_shear: Vector  # [point] in kN
    watched: Matrix  # [point, row of `LateralLoad.watched`]
    changes: HingeChanges
    ending: Ending
    ultimate: float | None  # the roof's displacement at which a hinge first uses up its capacity, if any does
    ultimate_hinge: int | None

    def shear_at(self, displacement: float) -> float:
        """Return the base shear in kN at a displacement of the roof in m."""
        return float(np.interp(displacement, self.displacement, self.base_shear))


def apply_gravity(frame: PlasticFrame) -> GravityState:
    """Raise the gravity load from zero to its full value, and return the hinges' state.

    Raises:
        GravityCollapse: If the hinges form a mechanism first.
    """
    zeros = np.zeros(frame.hinge_count)
    drive = Drive(rate=frame.gravity_force, restraint=zeros, elastic_progress=1.0, plastic_progress=zeros)
    hinges = Yielding(frame, drive, force=zeros, deformation=zeros)
    share = 0.0
    for _ in range(_most_events(frame)):
        rates = hinges.settle()
        if rates is None:
            break
        to_next_event = hinges.progress_to_yield(rates.force).min(initial=np.inf)
        hinges.advance(rates, min(to_next_event, 1 - share))
        if np.abs(hinges.deformation).max(initial=0.0) > _COLLAPSE_DEFORMATION:
            break
        share += to_next_event
        if share >= 1:
            return GravityState(force=hinges.force, deformation=hinges.deformation)
    moved = np.abs(hinges.deformation)
    in_mechanism = np.flatnonzero((hinges.sense != 0) & (moved >= 0.01 * moved.max()))
    raise GravityCollapse(share, in_mechanism[np.argsort(-moved[in_mechanism], kind="stable")])


def push(frame: PlasticFrame, gravity: GravityState, load: LateralLoad, length: float) -> Push:
    """Push the frame from its gravity state until the roof has moved by `length`, in m, or can go no further."""
    response = _elastic_response(frame, load)
    hinges = Yielding(frame, response.drive(), gravity.force, gravity.deformation)
    record = _PushRecord(frame, response)
    for _ in range(_most_events(frame)):
        rates = hinges.settle()
        if rates is None:
            return record.finished("snap_back")
        record.note_changes(hinges)

        limits: dict[Ending, float] = {
            "length": length - record.displacements[-1],
            "zero_shear": record.room_to_zero_shear(rates),
            "events": hinges.progress_to_yield(rates.force).min(initial=np.inf),
        }
        nearest = min(limits, key=limits.__getitem__)
        record.advance(hinges.deformation, rates, limits[nearest])
        if nearest != "events":
            return record.finished(nearest)
        hinges.advance(rates, limits[nearest])
    return record.finished("events")


def _most_events(frame: PlasticFrame) -> int:
    return EVENTS_PER_HINGE * frame.hinge_count + _SPARE_EVENTS


@dataclass(frozen=True, eq=False)
class _ElasticResponse:
    """What a base shear of 1 kN does to the elastic frame, and what a unit deformation of each hinge does."""

    hinge_forces: Vector  # [hinge], under the shear. By reciprocity also the load's work in each deformation
    work: float  # of the load in its own displacements, in m
    roof: float  # under the shear, in m
    watched: Vector  # [row], under the shear
    roof_from_hinges: Vector  # [hinge]
    watched_from_hinges: Matrix  # [row, hinge]

    def drive(self) -> Drive:
        """Return the drive that imposes the displacement in which the load does work.

        Unlike the load it can grow past a mechanism, and unlike the roof's displacement it keeps the equations
        symmetric. The roof's displacement still decides which way is forwards.
        """
        rate = self.hinge_forces / self.work
        return Drive(
            rate=rate,
            restraint=self.hinge_forces / np.sqrt(self.work),
            elastic_progress=self.roof / self.work,
            plastic_progress=self.roof_from_hinges - self.roof * rate,
        )

    def shear_rate(self, rates: Rates) -> float:
        """Return the slope of the curve, in kN/m."""
        elastic_share = 1 - self.roof_from_hinges @ rates.deformation
        return float(elastic_share / self.roof)


def _elastic_response(frame: PlasticFrame, load: LateralLoad) -> _ElasticResponse:
    displacement = frame.solve(load.forces)
    return _ElasticResponse(
        hinge_forces=frame.coupling @ displacement,
        work=float(load.forces @ displacement),
        roof=float(load.roof @ displacement),
        watched=load.watched @ displacement,
        roof_from_hinges=frame.coupling @ frame.solve(load.roof),
        watched_from_hinges=(frame.coupling @ frame.solve(load.watched.toarray().T)).T.copy(),
    )


class _PushRecord:
    """The curve and the hinges' changes, as they grow during a push."""

    def __init__(self, frame: PlasticFrame, response: _ElasticResponse) -> None:
        self.capacity = frame.capacity
        self.response = response
        self.displacements = [0.0]
        self.shears = [0.0]
        self.watched: list[Vector] = [np.zeros(len(response.watched))]
        self.turning: Vector = np.zeros(frame.hinge_count)
        self.changes: list[tuple[float, ...]] = []  # each has the fields of `HingeChanges`, in their order
        self.ultimate: float | None = None
        self.ultimate_hinge: int | None = None

    def note_changes(self, hinges: Yielding) -> None:
        """Record the hinges that start to turn or lock at the last point."""
        turning = hinges.turning
        point = len(self.displacements) - 1
        for hinge in np.flatnonzero(turning != self.turning).tolist():
            self.changes.append((point, hinge, turning[hinge], hinges.deformation[hinge]))
        self.turning = turning

    def room_to_zero_shear(self, rates: Rates) -> float:
        """Return how far the roof can move, in m, before the shear has fallen to zero."""
        slope = self.response.shear_rate(rates)
        if slope >= 0:
            return np.inf
        return self.shears[-1] / -slope

    def advance(self, deformation: Vector, rates: Rates, distance: float) -> None:
        """Add the point at which the roof has moved on by `distance`. `deformation` is that at the last point."""
        if self.ultimate is None:
            self._look_for_ultimate(deformation, rates, distance)
        slope = self.response.shear_rate(rates)
        watched_rate = slope * self.response.watched + self.response.watched_from_hinges @ rates.deformation
        self.displacements.append(self.displacements[-1] + distance)
        self.shears.append(max(self.shears[-1] + slope * distance, 0.0))
        self.watched.append(self.watched[-1] + watched_rate * distance)

    def _look_for_ultimate(self, deformation: Vector, rates: Rates, distance: float) -> None:
        afterwards = deformation + distance * rates.deformation
        is_used_up = np.maximum(np.abs(deformation), np.abs(afterwards)) >= self.capacity
        for hinge in np.flatnonzero(is_used_up).tolist():
            reached = self.displacements[-1]
            if abs(deformation[hinge]) < self.capacity[hinge]:  # or gravity alone has used it up
                rate = rates.deformation[hinge]
                reached += (np.sign(rate) * self.capacity[hinge] - deformation[hinge]) / rate
            if self.ultimate is None or reached < self.ultimate:
                self.ultimate = float(reached)
                self.ultimate_hinge = hinge

    def finished(self, ending: Ending) -> Push:
        """Return the push as it stands."""
        point, hinge, sense, deformation = np.reshape(self.changes, (-1, 4)).T
        changes = HingeChanges(point=point.astype(int), hinge=hinge.astype(int), sense=sense, deformation=deformation)
        return Push(
            displacement=np.array(self.displacements),
            base_shear=np.array(self.shears),
            watched=np.array(self.watched),
            changes=changes,
            ending=ending,
            ultimate=self.ultimate,
            ultimate_hinge=self.ultimate_hinge,
        )
