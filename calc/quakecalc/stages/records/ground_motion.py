"""A named and scaled accelerogram, as the analyses receive it."""

from dataclasses import dataclass

import numpy as np

from quakecalc.arrays import Vector


@dataclass(frozen=True, eq=False)
class GroundMotion:
    """The ground's acceleration in one direction, at equal steps from t = 0."""

    name: str
    acceleration: Vector  # m/s², scaled
    dt: float  # s
    artificial: bool

    @property
    def ref(self) -> str:
        """The id of the step that stands for this record in the working: that of its peak acceleration."""
        return f"record.{self.name}.pga"

    @property
    def times(self) -> Vector:
        """The time of each sample, in s."""
        return np.arange(len(self.acceleration)) * self.dt
