"""Stage `eigen`: the building's free vibration.

In: the model, and the periods of a second mesh if it has one. Out: `ModalProperties`, with the periods (s), the mass-
normalised shapes, the participation factors and effective masses (t), and the mode that has the fundamental period T1
in each direction. Start with `eigen.py`.
"""

from quakecalc.stages.modes.eigen import run
from quakecalc.stages.modes.modal_properties import ModalProperties

__all__ = ["ModalProperties", "run"]
