"""Which hinges turn and which stay locked between two events, and where the next event is.

At an event all hinges at their strength are settled together. Each either turns with its force, or locks while its
force falls back. Units are kN, m and rad.
"""

from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Indices, Matrix, Vector
from quakecalc.plastic.hinged_frame import NEGATIVE, POSITIVE, PlasticFrame
from quakecalc.plastic.lemke import positive_unknowns
from quakecalc.plastic.tableau import Tableau

SAME_EVENT = 1e-8  # of its strength: a hinge this near to it yields too, or round-off would break a frame's symmetry
_NO_RATE = 1e-9  # of the largest elastic rate: less is round-off
_PREPARED_HINGES = 48  # enough to keep the matrix products efficient, and few enough that most of them do yield
_SPARE_STEPS = 200  # of the tableau, beyond twice the hinges that turn, before it is formed afresh


@dataclass(frozen=True, eq=False)
class Drive:
    """What moves the frame: a load that grows, or a displacement that is imposed through the load's pattern.

    The hinges' forces change by `rate` for a unit of the drive while every hinge is locked. The path is measured by
    its "progress", which is the share of the gravity load or the roof's displacement.
    """

    rate: Vector  # [hinge]
    restraint: Vector  # [hinge]: a deformation θ lowers the load, and so the forces by restraint × (restraint · θ)
    elastic_progress: float  # for a unit of the drive
    plastic_progress: Vector  # [hinge]: for a unit deformation of each


@dataclass(frozen=True, eq=False)
class Rates:
    """The changes in the hinges for a unit of progress."""

    deformation: Vector  # [hinge]
    force: Vector  # [hinge], of m − H θ


class Yielding:
    """The hinges of a frame while it is driven from event to event."""

    def __init__(self, frame: PlasticFrame, drive: Drive, force: Vector, deformation: Vector) -> None:
        """Start from the hinges' forces m − H θ and their deformations θ, each [hinge]."""
        self.frame = frame
        self.drive = drive
        self.force = force.copy()
        self.deformation = deformation.copy()
        self.sense = self._senses()  # [hinge]: +1 or −1 for a hinge at its strength, else 0
        self._own_stiffness = frame.own_stiffness.diagonal()
        self._tableau = self._locked_tableau()
        self._no_rate = _NO_RATE * np.abs(self._tableau.unknowns).max(initial=0.0) / drive.elastic_progress

    @property
    def turning(self) -> Vector:
        """Per hinge: +1 or −1 if it turns in that sense, and 0 if it is locked."""
        return self.sense * self._tableau.is_turning

    def settle(self) -> Rates | None:
        """Decide which hinges turn, and return the rates. Return None if the frame cannot move forwards."""
        tableau = self._tableau
        if tableau.step_count > 2 * tableau.is_turning.sum() + _SPARE_STEPS:
            self._start_afresh(np.flatnonzero(tableau.is_turning))
        if not (self._settle_one_by_one() or self._settle_by_lemke()):
            return None
        progress = self._progress_rate()
        return Rates(deformation=self._tableau.deformation_rate / progress, force=self._tableau.force_rate / progress)

    def progress_to_yield(self, force_rate: Vector) -> Vector:
        """Return [hinge]: the progress after which each locked hinge reaches a strength; inf if it does not."""
        strength = self.frame.strength
        limit = np.where(force_rate > 0, strength[:, POSITIVE], -strength[:, NEGATIVE])
        # A locked hinge at its strength can have a rate towards it only by round-off.
        approaches = (force_rate != 0) & (self.sense * force_rate <= 0)
        return np.divide(limit - self.force, force_rate, out=np.full(len(limit), np.inf), where=approaches)

    def advance(self, rates: Rates, progress: float) -> None:
        """Move on by this much progress, which must not pass an event."""
        self.force += progress * rates.force
        self.deformation += progress * rates.deformation
        self.sense = self._senses()

    def _senses(self) -> Vector:
        near_strength = (1 - SAME_EVENT) * self.frame.strength
        is_positive = self.force >= near_strength[:, POSITIVE]
        is_negative = self.force <= -near_strength[:, NEGATIVE]
        return is_positive.astype(float) - is_negative

    def _rows(self, hinges: Indices) -> Matrix:
        return self.frame.influence(hinges) + np.outer(self.drive.restraint[hinges], self.drive.restraint)

    def _locked_tableau(self) -> Tableau:
        return Tableau(self._rows, self.drive.rate, self._own_stiffness)

    def _start_afresh(self, turning: Indices) -> None:
        """Form the tableau again for these turning hinges, which clears its round-off and frees its memory."""
        self._tableau = self._locked_tableau()
        for first in range(0, len(turning), _PREPARED_HINGES):
            batch = turning[first : first + _PREPARED_HINGES]
            self._tableau.prepare(batch)
            for hinge in batch.tolist():
                self._tableau.exchange(hinge)

    def _progress_rate(self) -> float:
        """Return the progress for a unit of the drive. It is negative where the drive must move back."""
        return float(self.drive.elastic_progress + self.drive.plastic_progress @ self._tableau.deformation_rate)

    def _misfits(self) -> Indices:
        """Return the hinges that turn against their force, and the locked ones whose force would pass the strength."""
        outwards = self.sense * self._tableau.unknowns / self._progress_rate()
        misfit = np.where(self._tableau.is_turning, -outwards, outwards)
        return np.flatnonzero(misfit > self._no_rate)

    def _settle_one_by_one(self) -> bool:
        """Change the first hinge that does not fit until all do. Return False if that comes back to an earlier state.

        This is Murty's rule. It always ends while the curve rises, but can cycle once the curve falls.
        """
        changed: frozenset[int] = frozenset()
        tried: set[frozenset[int]] = set()
        most_tries = 4 * np.count_nonzero(self.sense) + _SPARE_STEPS
        while changed not in tried and len(tried) < most_tries:
            misfits = self._misfits()
            if not len(misfits):
                return True
            tried.add(changed)
            hinge = int(misfits[0])
            self._exchange(hinge)
            changed ^= {hinge}
        return False

    def _exchange(self, hinge: int) -> None:
        tableau = self._tableau
        if not (tableau.is_turning[hinge] or tableau.is_prepared(hinge)):
            waiting = self.progress_to_yield(tableau.force_rate / self._progress_rate())
            waiting[self._misfits()] = 0.0
            tableau.prepare(np.argsort(waiting, kind="stable")[:_PREPARED_HINGES])
        tableau.exchange(hinge)

    def _settle_by_lemke(self) -> bool:
        """Settle all hinges at their strength as one complementarity problem. Return whether it has a solution."""
        drive = self.drive
        hinges = np.flatnonzero(self.sense)
        # The drive is eliminated by asking for a unit of progress.
        elastic_rate = drive.rate[hinges] / drive.elastic_progress
        matrix = self._rows(hinges)[:, hinges] + np.outer(elastic_rate, drive.plastic_progress[hinges])
        scale = self.sense[hinges] / np.sqrt(self._own_stiffness[hinges])
        turns = positive_unknowns(matrix * np.outer(scale, scale), -scale * elastic_rate)
        if turns is None:
            return False
        self._start_afresh(hinges[turns])
        return self._settle_one_by_one()
