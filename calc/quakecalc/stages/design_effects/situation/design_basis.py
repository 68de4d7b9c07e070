"""Find the ductility class and the overstrength Ω, which decide the rules for capacity design and its checks.

Ω and the behaviour factor q are pure numbers. `DesignBasis` also carries any reason why the seismic forces may be too
low.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase

from quakecalc.ec8.behaviour import LEAST_Q
from quakecalc.ec8.design_effects import MOST_Q_IN_DCL
from quakecalc.ec8.model import within
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.analyses import StructuralSystem
from quakecalc.project.schema.design_effects import DesignEffects
from quakecalc.project.schema.materials import Material
from quakecalc.stages.design_effects.situation.design_situation import DesignSituation
from quakecalc.stages.graph.verdicts import followed_by
from quakecalc.working.blocks import Verdict, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import Message, say

BLOCK = "design_effects"  # the key in the project file and in the results, and the chapter of the report
NO_CLASS = say("The ductility class is not given.")
_CLASSES = ("DCL", "DCM", "DCH")  # from the lowest
FROM_REQUIRED_AREAS = say(
    "The overstrength $Ω$ of walls without bars is that of their required areas. The real bars will raise it, and "
    "these design forces with it."
)


@dataclass(frozen=True, eq=False)
class WallOverstrength:
    """Ω = MRd / MEd at the base of one wall, from its reinforcement."""

    name: str
    aliases: Sequence[str]  # the names of its group and its pieces
    by_plane: Mapping[str, Expr]  # by "x", "y" or the angle of a skew plane; each is at least 1
    has_bars: bool  # else Ω is that of its required areas

    def for_action(self, direction: str) -> Expr:
        """Return Ω in the plane along the earthquake's direction, or the largest if the wall has no such plane."""
        return self.by_plane.get(direction) or max(self.by_plane.values(), key=lambda omega: omega.value)


@dataclass(frozen=True)
class DesignBasis:
    """The engineer's choices that decide which rules apply."""

    options: DesignEffects
    ductility: str | None  # "DCL", "DCM" or "DCH"; None if the project does not say
    q: Mapping[str, Expr]  # by direction
    elastic: bool  # the forces are not reduced by q
    materials: Mapping[str, Material]
    doubt: Message | None  # why the seismic forces may be too low, so that the design forces are not final
    found: Sequence[WallOverstrength] = ()  # of the walls that `overstrength` does not name
    of_columns: Mapping[str, Expr] = field(default_factory=dict)  # Ω of the columns with bars, by their supports

    @property
    def has_ductile_walls(self) -> bool:
        """Whether the walls get the design forces of 5.4.2.4 and 5.5.2.4."""
        return not self.elastic and (self.dissipates() or self.ductility in ("DCM", "DCH"))

    @property
    def rests_on_required_areas(self) -> bool:
        """Whether some wall's Ω is only that of its required areas."""
        return not all(wall.has_bars for wall in self.found)

    @property
    def class_for_limits(self) -> str:
        """The class whose limits are used. Without a class they are DCM's, which can then be failed but not passed."""
        return "DCH" if self.ductility == "DCH" else "DCM"

    def dissipates(self, direction: str | None = None) -> bool:
        """Return whether the design relies on ductility in that direction; with no direction, in either."""
        if self.ductility == "DCL":
            return False
        factors = [self.q[direction]] if direction else self.q.values()
        return not all(within(q.value, LEAST_Q) for q in factors)

    def overstrength(self, names: Sequence[str]) -> Expr | None:
        """Return Ω = MRd / MEd of the support or wall that has these names, or None if it is not given."""
        overstrength = self.options.overstrength
        if not overstrength:
            return None
        if not isinstance(overstrength, dict):
            return var("Ω", overstrength, input_ref(BLOCK, "overstrength"))
        for pattern in reversed(overstrength):  # a later pattern overrides an earlier one
            if _matches_any(pattern, names):
                return var("Ω", overstrength[pattern], input_ref(BLOCK, "overstrength", pattern))
        return None

    def named_overstrength(self, names: Sequence[str]) -> Expr | None:
        """Return the Ω that is given for one of these names. One value for the whole building names nothing."""
        return self.overstrength(names) if isinstance(self.options.overstrength, dict) else None

    def wall_overstrength(self, name: str, aliases: Sequence[str], plane: str) -> Expr | None:
        """Return Ω of a wall in one of its planes: that of its reinforcement, or else the given one."""
        for wall in self.found:
            if wall.name == name:
                return wall.by_plane[plane]
        return self.overstrength(aliases)

    def footing_overstrength(self, names: Sequence[str], direction: str) -> Expr | None:
        """Return Ω of a footing under the earthquake in one direction: that of its wall, or else the given one."""
        of_walls = [wall.for_action(direction) for wall in self.found if not set(names).isdisjoint(wall.aliases)]
        if not of_walls or self.named_overstrength(names):
            return self.overstrength(names)
        return max(of_walls, key=lambda omega: omega.value)

    def if_class_applies(self, verdict: Verdict) -> Verdict:
        """Return the verdict on a rule of the ductility class. With no class and a low q, the rule may not apply."""
        if self.ductility is None and not self.dissipates():
            return replace(verdict, status="not checked", remark=followed_by(verdict.remark, NO_CLASS))
        return verdict


def ductility_class(
    situation: DesignSituation, options: DesignEffects, declared: Mapping[str, float | StructuralSystem]
) -> str | None:
    """Return the ductility class of the building, or None if it is not known.

    `declared` is `seismic.q` by direction: a number, or a system with its class. Of two classes the higher counts.
    """
    key = (BLOCK, "ductility")
    classes = [q.ductility for q in declared.values() if isinstance(q, StructuralSystem)]
    from_systems = max(classes, key=_CLASSES.index, default=None)
    stated = options.ductility
    if stated and from_systems and stated != from_systems:
        cause = f"the class is {stated} here, but {from_systems} in seismic.q."
        raise InputError(Fault(cause, "Make them agree.", key))

    ductility = stated or from_systems
    largest_q = max((q for q in declared.values() if not isinstance(q, StructuralSystem)), default=0.0)
    has_concrete = situation.is_concrete[situation.frame.is_column_or_wall].any()
    most_q = MOST_Q_IN_DCL["concrete" if has_concrete else "steel"]
    if ductility != "DCL" or within(largest_q, most_q):
        return ductility
    if not stated:  # one direction is DCL, and the other has a high q but no class
        return None
    cause = f"DCL allows q up to {most_q:g}, but q is {largest_q:g}."
    raise InputError(Fault(cause, "Lower q, or choose DCM or DCH.", key))


def require_known_patterns(options: DesignEffects, names: Sequence[str]) -> None:
    """Refuse a pattern in `overstrength` that matches none of the names of the supports, walls and groups."""
    if not isinstance(options.overstrength, dict):
        return
    hint = f"They are named like {names[0]} and {names[-1]}; * stands for any text."
    faults = [
        Fault(f"'{pattern}' names no support, wall or group.", hint, (BLOCK, "overstrength", pattern))
        for pattern in options.overstrength
        if not _matches_any(pattern, names)
    ]
    if faults:
        raise InputError(*faults)


def _matches_any(pattern: str, names: Sequence[str]) -> bool:
    return pattern in names or any(fnmatchcase(name, pattern) for name in names)
