"""Refuse a mesh that is too large, before its matrices are made. Sizes are in m, and memory in bytes."""

import math
from dataclasses import dataclass

from quakecalc.errors import Fault, InputError
from quakecalc.project import limits
from quakecalc.project.memory import memory_error, usable_memory

SIZE_STEPS_PER_METRE = 20  # a size is rounded up to 0.05 m
# The peak memory of an analysis, fitted to the models of docs/benchmark.md.
BYTES_AT_START = 250e6
BYTES_PER_MEMBER = 30e3
BYTES_PER_ELEMENT = 22e3
BYTES_FOR_MODES = 25e3  # more for each element if a floor is not rigid: up to 192 modes are then kept at every node
LARGEST_ADVISED_SIZE = 3.0  # m: about a storey's height. A still coarser mesh saves hardly any elements

_KEY = ("structure", "mesh")
_UNMESHED_SLAB = "a slab with rigid: true and bending: false has no elements"


def rounded_up(size: float) -> float:
    """Return an element size as it would be typed."""
    return math.ceil(size * SIZE_STEPS_PER_METRE) / SIZE_STEPS_PER_METRE


@dataclass(frozen=True)
class MemoryEstimate:
    """How the peak memory of a model's analysis grows with its mesh."""

    member_count: int
    has_flexible_floor: bool

    @property
    def without_shells(self) -> float:
        """The memory for the program and the members."""
        return BYTES_AT_START + BYTES_PER_MEMBER * self.member_count

    @property
    def per_element(self) -> float:
        """The memory for each shell element."""
        if self.has_flexible_floor:
            return BYTES_PER_ELEMENT + BYTES_FOR_MODES
        return BYTES_PER_ELEMENT

    def needed(self, element_count: float) -> float:
        """Return the peak memory with that many shell elements."""
        return self.without_shells + self.per_element * element_count


def require_count_within_limit(size: float, element_count: float, allowance: float = 1.0) -> None:
    """Refuse a mesh of `size` with more elements than the limit times the `allowance`."""
    if element_count <= allowance * limits.SHELL_ELEMENTS:
        return
    cause = (
        f"a mesh of {size:g} m would have about {element_count:.2g} elements, "
        f"more than the limit of {limits.SHELL_ELEMENTS}."
    )
    least_size = rounded_up(size * math.sqrt(element_count / limits.SHELL_ELEMENTS))
    raise InputError(Fault(cause, f"Write mesh: {least_size:g}, or more.", _KEY))


def require_memory_for_mesh(size: float, element_count: int, estimate: MemoryEstimate) -> None:
    """Refuse a mesh of `size` whose analysis would not fit in the memory, and advise a size that should."""
    needed = estimate.needed(element_count)
    usable = usable_memory()
    if not element_count or needed <= usable:
        return
    advice = f"Mesh fewer parts: {_UNMESHED_SLAB}."
    fitting_count = (usable - estimate.without_shells) / estimate.per_element
    if fitting_count > 0:
        # Edges and openings keep their elements, so the count falls more slowly than with the square of the size.
        coarser = rounded_up(size * (element_count / fitting_count) ** 0.75)
        if coarser <= LARGEST_ADVISED_SIZE:
            advice = f"Write mesh: {coarser:g}, or more. Or mesh fewer parts: {_UNMESHED_SLAB}."
    raise memory_error(f"the {element_count} elements of a mesh of {size:g} m", needed, advice, _KEY)
