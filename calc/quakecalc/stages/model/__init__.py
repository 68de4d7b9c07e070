"""Stages `stiffness` (run) and `second_mesh`: from the building as described to K, M and the response operator."""

from quakecalc.stages.model.second_mesh import SecondMesh
from quakecalc.stages.model.second_mesh import run as run_second_mesh
from quakecalc.stages.model.stiffness import run
from quakecalc.stages.shared.analysis_model import Model

__all__ = ["Model", "SecondMesh", "run", "run_second_mesh"]
