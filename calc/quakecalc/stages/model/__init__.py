"""Stage `stiffness`: from the building as described to K, M and the response operator."""

from quakecalc.stages.model.stiffness import run
from quakecalc.stages.shared.analysis_model import Model

__all__ = ["Model", "run"]
