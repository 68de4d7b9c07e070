"""Chooses the steps that `explain` prints below one step. Each step, table and input is chosen at most once.

A large calculation rests on hundreds of steps. Its short derivation keeps to the working of the quantity itself. For a
design force, that is the gravity part and the seismic part down to the value in each mode.
"""

import re
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

StepData = Mapping[str, Any]  # as stored.StoredStep
Operand = Mapping[str, Any]  # as stored.StoredOperand

MOST_NODES_IN_FULL = 30  # a whole tree of up to this size fills about one screen, so it is not shortened


@dataclass(eq=False)
class DerivationNode:
    """One step, table or input in the tree."""

    operands: Sequence[Operand]  # what the step above takes from this step, table or input
    level: int = 0
    children: list["DerivationNode"] = field(default_factory=list)
    elsewhere: list[Sequence[Operand]] = field(default_factory=list)  # also used here, but printed in another branch
    is_cut_off: bool = False  # it rests on more steps, which are not printed

    @property
    def step_id(self) -> str:
        """The id of the step or table. It is empty for an input."""
        return str(self.operands[0].get("id", ""))

    def with_descendants(self) -> Iterator["DerivationNode"]:
        """Yield this node and every node below it."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack += node.children


def derivation(steps: Mapping[str, StepData], step_id: str, depth: int | None) -> DerivationNode:
    """Return the tree below a step: all of its branches to `depth` levels, or for None the short derivation."""
    if depth is not None:
        return _tree(steps, step_id, lambda node: node.level < depth)
    whole = _tree(steps, step_id, lambda node: True)
    if len(list(whole.with_descendants())) <= MOST_NODES_IN_FULL:
        return whole
    return _tree(steps, step_id, lambda node: _is_own_working(steps, node.step_id, step_id))


def _is_own_working(steps: Mapping[str, StepData], step_id: str, asked_id: str) -> bool:
    """Return whether a step is part of the working of the step that was asked for.

    Such a step has the same first word in its id, or is a quantity in the same unit. A table holds results of the
    matrix calculation, which rest on the whole model, so the short derivation stops there.
    """
    if step_id == asked_id:
        return True
    step = steps[step_id]
    if step["kind"] in ("table", "matrix"):
        return False
    unit = steps[asked_id].get("unit")
    return _first_word(step_id) == _first_word(asked_id) or bool(unit and step.get("unit") == unit)


def _first_word(step_id: str) -> str:
    return re.split("[.#]", step_id)[0]


def _tree(steps: Mapping[str, StepData], step_id: str, is_opened: Callable[[DerivationNode], bool]) -> DerivationNode:
    """Build the tree level by level, so that a step with several users stands as near to the top as it can."""
    root = DerivationNode([{"id": step_id}])
    placed: set[object] = {step_id}
    queue = deque([root])
    while queue:
        node = queue.popleft()
        if node.step_id not in steps:
            continue
        sources = _grouped_by_source(steps[node.step_id]["uses"])
        if sources and not is_opened(node):
            node.is_cut_off = True
            continue
        for source, operands in sources.items():
            if source in placed:
                node.elsewhere.append(operands)
            else:
                placed.add(source)
                node.children.append(DerivationNode(operands, level=node.level + 1))
        queue += node.children
    return root


def _grouped_by_source(operands: Sequence[Operand]) -> dict[object, list[Operand]]:
    """Group the operands that come from one step, table or key, so that they are printed on one line."""
    groups: dict[object, list[Operand]] = {}
    for operand in operands:
        source = operand.get("id") or tuple(operand.get("input", ()))
        groups.setdefault(source, []).append(operand)
    return groups
