"""Rules of gravity loads, and of where the mass comes from."""

from quakecalc.project.reading.reader import UNREAD
from quakecalc.project.schema.building import Cantilever, Frame
from quakecalc.project.schema.gravity_loads import AppliedLoad, ImposedLoadUse, Loads, MemberLoad, NodeLoad, SlabLoads
from quakecalc.project.schema.project import Project
from quakecalc.project.schema.rules import Refusals, Rules, Scope, at_most_one, exactly_one, given, only_with
from quakecalc.refusal import Refusal


def _use(loads: Loads | SlabLoads | MemberLoad | NodeLoad, _: Scope) -> Refusals:
    yield from only_with(loads, "category", "occupancy")
    yield from (exactly_one if loads.imposed > 0 else at_most_one)(loads, "psi_e", "category")
    if loads.imposed > 0 and loads.category in ("A", "B", "C") and loads.occupancy is None:
        mend = "Add it: roof, correlated or independent."
        yield Refusal(f"category {loads.category} needs occupancy", mend, "category")


def _carried(loads: SlabLoads | MemberLoad | NodeLoad, _: Scope) -> Refusals:
    yield from only_with(loads, "psi_e", "psi_2")
    yield from only_with(loads, "psi_2", "psi_e")
    if not given(loads, "permanent", "imposed") and not any(value is UNREAD for _, value in loads):
        yield Refusal("permanent or imposed is missing", "Give at least one of them.")


def _masses(project: Project, _: Scope) -> Refusals:
    structure = project.structure
    frame = structure if isinstance(structure, Frame) else None
    if project.loads and not frame:
        yield Refusal(f"loads do not apply to type {structure.type}", "Remove them: they need a frame.", "loads")
        return
    loaded = project.loaded
    weighed = isinstance(structure, Cantilever | Frame) and structure.self_weight
    unstated = [j for j, storey in enumerate(project.storeys) if storey.mass is None and storey.loads is None]
    if unstated and not loaded:
        mend = "Give one of them" + (", or load the slabs or members." if frame else ".")
        seen = set()
        for j in unstated:  # a repeated storey is one entry in the file
            if id(project.storeys[j]) not in seen:
                seen.add(id(project.storeys[j]))
                yield Refusal("mass or loads is missing", mend, "storeys", j)
        return
    if frame and frame.p_delta and not loaded:
        mend = "Add loads on the slabs or members: a storey's mass does not say which columns carry it."
        yield Refusal("p_delta needs gravity loads", mend, "structure", "p_delta")
    if weighed or (loaded and unstated) or (frame and any(frame.node_masses.values())):
        return
    if all(s.mass == 0 or (s.loads and s.loads.permanent == s.loads.imposed == 0) for s in project.storeys):
        yield Refusal("the building has no mass", "Give at least one storey a mass.", "storeys")


def _design_effects(project: Project, _: Scope) -> Refusals:
    if given(project, "design_effects") and not (project.loaded and project.seismic):
        mend = "Add loads on the slabs or members and the `seismic` block, or remove it."
        yield Refusal("design_effects needs gravity loads and the seismic action", mend, "design_effects")


RULES: Rules = ((ImposedLoadUse, _use), (AppliedLoad, _carried), (Project, _masses), (Project, _design_effects))
