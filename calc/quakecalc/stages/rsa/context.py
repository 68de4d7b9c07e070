"""What every part of the modal analysis works with."""

from dataclasses import dataclass

from quakecalc.project.schema.analyses import Rsa
from quakecalc.stages.model import Model
from quakecalc.stages.modes import Eigen
from quakecalc.stages.rsa.ordinates import ModalOrdinates
from quakecalc.stages.shared.combining import Combiner
from quakecalc.stages.shared.labels import (
    in_direction,
)
from quakecalc.working.message import Message
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class RsaContext:
    sheet: Sheet
    model: Model
    modes: Eigen
    count: int
    options: Rsa
    ordinates: ModalOrdinates
    combiner: Combiner
    capped: bool  # displacements are held to those from the elastic spectrum

    def titled(self, text: Message, direction: str) -> Message:
        return in_direction(text, direction, self.model.directions)
