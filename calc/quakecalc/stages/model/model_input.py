"""The part of the project file from which a model with members is built."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from quakecalc.project.schema import building
from quakecalc.project.schema.building import Cantilever, Storey, is_loaded
from quakecalc.project.schema.gravity_loads import Load
from quakecalc.project.schema.materials import Material, Section
from quakecalc.project.schema.national import National
from quakecalc.structure.geometry.floors.outlines import GridLines

_DEFAULT_FRAME = building.Frame.model_construct()


@dataclass(frozen=True)
class ModelInput:
    """The validated input of a cantilever or a frame, in kN, m and t."""

    structure: Cantilever | building.Frame
    storeys: Sequence[Storey]  # from the bottom
    materials: Mapping[str, Material]
    sections: Mapping[str, Section]
    loads: Sequence[Load]  # gravity loads on members and nodes
    national: National
    brace_classes: Mapping[str, str] = field(default_factory=dict)  # see `stiffness.run`

    @property
    def frame_input(self) -> building.Frame:
        """The structure's keys as a frame has them. A cantilever lacks those keys, and gets their defaults."""
        if isinstance(self.structure, Cantilever):
            return _DEFAULT_FRAME
        return self.structure

    @property
    def storey_gives_mass(self) -> list[bool]:
        """Per storey, whether it gives its own mass, directly or as loads."""
        return [storey.mass is not None or storey.loads is not None for storey in self.storeys]

    @property
    def has_gravity_loads(self) -> bool:
        """Whether the model is to be solved for gravity as well as for the earthquake."""
        return is_loaded(self.structure, self.storeys, self.loads)

    @property
    def grid_lines(self) -> GridLines:
        """The x and the y of the grid lines, in m. Both are empty without a grid."""
        grid = self.frame_input.grid
        if not grid:
            return (), ()
        return grid.x, grid.y or ()
