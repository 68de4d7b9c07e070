"""Stages `stiffness` (`run`) and `second_mesh` (`run_second_mesh`): the model of the building.

In: the structure, storeys, materials, sections and loads of the project file. Out: a `StructuralModel`, with the
stiffness matrix K, the mass matrix M and the operator that turns displacements into forces; and the working that leads
to them.

Start with `stiffness.py`, which is the stage, and `building.py`, which leads from the input to the solved system. The
sub-packages write the working by subject: `sections`, `loads`, `mesh`, `matrices` and `warnings`.
"""

from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.model.rebuilding import RebuiltFrame
from quakecalc.stages.model.second_mesh import SecondMesh
from quakecalc.stages.model.second_mesh import run as run_second_mesh
from quakecalc.stages.model.stiffness import run

__all__ = ["RebuiltFrame", "SecondMesh", "StructuralModel", "run", "run_second_mesh"]
