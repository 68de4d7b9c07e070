"""What the verdicts of this stage rest on beside the forces: the ductility class, the resistances, the doubts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any

from quakecalc.ec8.behaviour import LEAST
from quakecalc.ec8.design_effects import MOST_LOW_DISSIPATIVE
from quakecalc.ec8.model import within
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.analyses import StructuralSystem
from quakecalc.project.schema.design_effects import DesignEffects
from quakecalc.project.schema.materials import Material
from quakecalc.stages.design_effects.situation.design_situation import Situation
from quakecalc.stages.shared.verdicts import followed_by, pass_or_fail
from quakecalc.working.blocks import Verdict, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import Message, say

BLOCK = "design_effects"
NO_CLASS = say("The ductility class is not given.")


@dataclass(frozen=True)
class Basis:
    options: DesignEffects
    ductility: str | None
    q: Mapping[str, Expr]
    elastic: bool  # the forces are not reduced by q
    materials: Mapping[str, Material]
    doubt: Message | None  # why the seismic forces may be too low, so that the design forces are not final

    @property
    def rules(self) -> str:
        """The class whose limits are used. Without one they are DCM's, which can then be failed but not passed."""
        return "DCH" if self.ductility == "DCH" else "DCM"

    def dissipates(self, direction: str | None = None) -> bool:
        factors = [self.q[direction]] if direction else self.q.values()
        return self.ductility != "DCL" and not all(within(q.value, LEAST) for q in factors)

    def overstrength(self, names: Sequence[str]) -> Expr | None:
        """Ω of what goes by any of these names."""
        given = self.options.overstrength
        if not isinstance(given, dict):
            return var("Ω", given, input_ref(BLOCK, "overstrength")) if given else None
        pattern = next((pattern for pattern in reversed(given) if _names(pattern, names)), None)
        return None if pattern is None else var("Ω", given[pattern], input_ref(BLOCK, "overstrength", pattern))

    def verdict(self, id: str, title: Message, met: bool, remark: Message, **at: Any) -> Verdict:
        """Return the verdict on a rule of the ductility class. With no class and a low q, the rule may not apply."""
        if self.ductility is None and not self.dissipates():
            return Verdict(id, title, "not checked", followed_by(remark, NO_CLASS), **at)
        return Verdict(id, title, pass_or_fail(met), remark, **at)


def ductility_class(
    case: Situation, options: DesignEffects, declared: Mapping[str, float | StructuralSystem]
) -> str | None:
    """Of two directions' classes, the higher."""
    order, key = ("DCL", "DCM", "DCH"), (BLOCK, "ductility")
    classes = [q.ductility for q in declared.values() if isinstance(q, StructuralSystem)]
    numbers = [q for q in declared.values() if not isinstance(q, StructuralSystem)]
    derived, given = max(classes, key=order.index, default=None), options.ductility
    if given and derived and given != derived:
        raise InputError(Fault(f"the class is {given} here, but {derived} in seismic.q.", "Make them agree.", key))
    most = MOST_LOW_DISSIPATIVE["concrete" if case.concrete[case.frame.upright].any() else "steel"]
    if (given or derived) == "DCL" and not within(max(numbers, default=0.0), most):
        if not given:
            return None
        cause = f"DCL allows q up to {most:g}, but q is {max(numbers):g}."
        raise InputError(Fault(cause, "Lower q, or choose DCM or DCH.", key))
    return given or derived


def require_known(options: DesignEffects, names: Sequence[str]) -> None:
    patterns = options.overstrength if isinstance(options.overstrength, dict) else ()
    mend = f"They are named like {names[0]} and {names[-1]}; * stands for any text."
    faults = [
        Fault(f"'{pattern}' names no support, wall or group.", mend, (BLOCK, "overstrength", pattern))
        for pattern in patterns
        if not _names(pattern, names)
    ]
    if faults:
        raise InputError(*faults)


def _names(pattern: str, names: Sequence[str]) -> bool:
    return pattern in names or any(fnmatchcase(name, pattern) for name in names)
