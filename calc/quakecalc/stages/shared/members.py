"""Single members as the working names them, with their matrices."""

from difflib import get_close_matches

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.project import Detail
from quakecalc.stages.shared.analysis_model import Skeleton
from quakecalc.structure.elements.beam import local_stiffness, transformations
from quakecalc.structure.geometry.frame import FREEDOMS, Frame
from quakecalc.working.message import Message, say

STIFFNESS_UNITS = "kN, m, rad"


def kind_name(kind: str) -> Message:
    return {
        "column": say("column"),
        "beam": say("beam"),
        "truss": say("bar"),
        "wall": say("wall"),
        "infill": say("infill strut"),
        "shell": say("shell wall"),
        "pier": say("pier"),
        "lintel": say("lintel"),
    }[kind]


def roles(frame: Frame) -> np.ndarray:
    """Each member's kind, with upright beams called columns."""
    kinds = np.array(frame.kinds, dtype="U8")
    return np.where((kinds == "beam") & frame.upright, "column", kinds)


def named_members(frame: Frame | None, detail: Detail) -> list[int]:
    known = {frame.members[i]: i for i in frame.reported.tolist()} if frame else {}
    faults = []
    for i, name in enumerate(detail.members):
        if name not in known:
            near = get_close_matches(name, known, 1)
            mend = f"Did you mean {near[0]}?" if near else "Name a member of the model."
            faults.append(Fault(f"there is no member {name}.", mend, ("report", "detail", "members", i)))
    if faults:
        raise InputError(*faults)
    return [known[name] for name in detail.members]


def member_matrices(skeleton: Skeleton, i: int) -> tuple[Matrix, Matrix]:
    """Local stiffness and transformation, over the degrees of freedom that the frame has."""
    frame = skeleton.frame
    places = [first + k for first in (0, 6) for k in frame.freedoms]
    one, square = frame.only([i]), np.ix_(places, places)
    return local_stiffness(one, skeleton.rigidity[[i]])[0][square], transformations(one)[0][square]


def end_labels(skeleton: Skeleton, i: int) -> tuple[list[str], list[str]]:
    """Local and global. A node on a rigid floor in space has no number of its own, so there nodes are named."""
    frame = skeleton.frame
    local = [f"{('u', 'v', 'w', 'θx', 'θy', 'θz')[k]}{end}" for end in (1, 2) for k in frame.freedoms]
    if frame.spatial:
        return local, [f"{FREEDOMS[k]}{end}" for end in (1, 2) for k in range(6)]
    return local, [str(skeleton.node_numbers[node, k]) for node in frame.ends[i] for k in frame.freedoms]
