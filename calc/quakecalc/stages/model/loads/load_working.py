"""Calculate the gravity loads and self-weights from the project's input, and write their tables in the report.

Each load becomes G, Q, ψ2 Q (for gravity effects) and ψE Q (for the seismic mass), EN 1998-1 3.2.4 and 4.2.4. Loads are
in kN on nodes, in kN/m on members, and in kN/m² on slabs and shell walls.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from quakecalc.arrays import Matrix, Vector
from quakecalc.errors import Key
from quakecalc.project.schema import building
from quakecalc.project.schema.gravity_loads import Load, LoadOnFloors, SlabLoads, at_both_ends
from quakecalc.project.schema.national import National
from quakecalc.stages.model.loads.load_tables import write_infill_table, write_load_tables, write_weight_table
from quakecalc.stages.tables.national_parameters import national_parameter
from quakecalc.structure.elements.sections import ElasticMaterial, SectionProperties
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.frame import FrameGeometry
from quakecalc.structure.loads.infill_weights import infill_weights
from quakecalc.structure.loads.local_loads import LocalLoads, all_local_loads
from quakecalc.structure.loads.placing import PERMANENT, GravityLoads, LoadPlacer, PlacedLoad, member_weights
from quakecalc.working.blocks import input_ref
from quakecalc.working.expr import Expr, num, var
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class LoadWorking:
    """Turns typed loads into G, Q, ψ2 Q and ψE Q, and writes the working on a sheet."""

    sheet: Sheet
    national: National
    structure: building.Frame
    materials: Mapping[str, ElasticMaterial]
    self_weight: bool
    # ψ2 and ψE by use category and occupancy, so that each pair is worked once.
    worked: dict[tuple[str, str], tuple[Expr, Expr]] = field(default_factory=dict)
    # By storey from 1, (G, Q, ψ2 Q, ψE Q) in kN other than its slabs' own. `gravity` fills it in.
    frame_loads: dict[int, Vector] = field(default_factory=dict)

    def coefficients(self, load: Load | SlabLoads, key: Key) -> tuple[Expr, Expr]:
        """Return ψ2 and ψE of the load that the project file has at `key`."""
        if not any(at_both_ends(load.imposed)):
            return num(0), num(0)
        if not load.category:
            psi_2 = var("ψ_2", load.psi_2, input_ref(*key, "psi_2"))
            psi_e = var("ψ_E", load.psi_e, input_ref(*key, "psi_e"))
            return psi_2, psi_e
        occupancy = str(load.occupancy) if load.category in "ABC" else "other"
        use = (load.category, occupancy)
        if use not in self.worked:
            phi = national_parameter(self.sheet, self.national, f"phi.{occupancy}", "φ")
            psi_2 = national_parameter(self.sheet, self.national, f"psi2.{load.category}", "ψ_2")
            psi_e = self.sheet.step(
                f"mass.psi.{load.category}.{occupancy}",
                say("Combination coefficient $ψ_E$ for imposed loads of category {category}.", category=load.category),
                "ψ_E",
                phi * psi_2,
                clause=say("4.2.4, eq. 4.2"),
                uses=[input_ref(*key, "category")],
            )
            self.worked[use] = (psi_2, psi_e)
        return self.worked[use]

    def size(self, load: Load | SlabLoads | None, key: Key) -> Matrix:
        """Return a load's [start or end, (G, Q, ψ2 Q, ψE Q)], in the unit in which it is typed."""
        if load is None:
            return np.zeros((2, 4))
        psi_2, psi_e = self.coefficients(load, key)
        imposed = np.array(at_both_ends(load.imposed))
        return np.column_stack([at_both_ends(load.permanent), imposed, psi_2.value * imposed, psi_e.value * imposed])

    def slab_loads(self, entry: int) -> Vector:
        """Return a slab's (G, Q, ψ2 Q, ψE Q) in kN/m², without its self-weight."""
        return self.size(self.structure.slabs[entry].loads, ("structure", "slabs", entry, "loads"))[0]

    def weight(self, block: str, entry: int) -> Expr | None:
        """Return the self-weight in kN/m² of an entry of "walls" or "slabs", or None if `self_weight` is off."""
        if not self.self_weight:
            return None
        part = getattr(self.structure, block)[entry]
        key = ("structure", block, entry)
        if part.weight is not None:
            return var("g_w", part.weight, input_ref(*key, "weight"))
        unit_weight = var("γ", self.materials[part.material].unit_weight, input_ref("materials", part.material))
        return unit_weight * var("t", part.thickness, input_ref(*key, "thickness"))

    def weights(self, block: str) -> Vector:
        """Return the self-weight in kN/m² of every entry of "walls" or "slabs"; 0 if `self_weight` is off."""
        entries = range(len(getattr(self.structure, block)))
        return np.array([(self.weight(block, entry) or num(0)).value for entry in entries])

    def gravity(
        self, draft: Draft, frame: FrameGeometry, sections: Mapping[str, SectionProperties], loads: Sequence[Load]
    ) -> GravityLoads:
        """Return the loads on every member, node, wall and slab, and tabulate them."""
        sizes = np.reshape([self.size(load, ("loads", entry)) for entry, load in enumerate(loads)], (-1, 2, 4))
        placer = LoadPlacer(draft, frame, self.structure)
        placed = placer.place_all(loads, sizes)
        on_members = np.zeros((len(frame.members), 4))
        on_nodes = np.zeros((len(frame.nodes), 4))
        for place, (size, _) in zip(placed, sizes, strict=True):
            on_members[list(place.members)] += size
            on_nodes[list(place.nodes)] += size

        weighed = _local_by_source(loads, placed)
        carried = list(weighed.values())
        infills = []
        if any(infill.weight for infill in self.structure.infills):
            infills = infill_weights(draft, frame, self.structure.infills, placer.levels)
            carried += [infill.carried for infill in infills]
            weighed["infills"] = all_local_loads(infill.weighed for infill in infills)

        on_slabs = [self.slab_loads(entry) for entry in range(len(self.structure.slabs))]
        member_weight: Vector = np.zeros(len(frame.members))
        if self.self_weight:
            member_weight = member_weights(draft, frame, sections)
        gravity = GravityLoads(
            members=on_members,
            nodes=on_nodes,
            slabs=np.reshape(on_slabs, (-1, 4)),
            member_weight=member_weight,
            wall_weight=self.weights("walls"),
            slab_weight=self.weights("slabs"),
            slab_spans=[_span_angle(slab.span) for slab in self.structure.slabs],
            carried=all_local_loads(carried),
            weighed=weighed,
            marks=[mark for place in placed for mark in place.marks] + [infill.mark for infill in infills],
        )
        self.frame_loads.update(_frame_loads_by_storey(draft, frame, gravity))
        write_load_tables(self.sheet, draft, frame, loads, sizes, placed)
        if infills:
            write_infill_table(self.sheet, self.structure.infills, infills)
        if self.self_weight:
            write_weight_table(self.sheet, draft, frame, gravity)
        return gravity


def _span_angle(span: str | float | None) -> float | None:
    """Return the direction of a one-way slab in rad from x, from 0 up to π, or None if the slab spans both ways."""
    if span is None:
        return None
    if isinstance(span, str):
        return {"x": 0.0, "y": math.pi / 2}[span]
    return span % math.pi


def _local_by_source(loads: Sequence[Load], placed: Sequence[PlacedLoad]) -> dict[str, LocalLoads]:
    """Return the typed local loads that are on "members", and those that are on "floors"."""
    parts: dict[str, list[LocalLoads]] = {}
    for load, place in zip(loads, placed, strict=True):
        if place.marks:
            source = "floors" if isinstance(load, LoadOnFloors) else "members"
            parts.setdefault(source, []).append(place.local)
    return {source: all_local_loads(parts[source]) for source in sorted(parts)}


def _frame_loads_by_storey(draft: Draft, frame: FrameGeometry, gravity: GravityLoads) -> dict[int, Vector]:
    """Return (G, Q, ψ2 Q, ψE Q) in kN on each storey, other than its slabs' loads. Half of a member is at each end."""
    on_members = gravity.members * frame.lengths[:, None]
    on_members[:, PERMANENT] += gravity.member_weight * frame.lengths
    at_nodes = gravity.nodes.copy()
    on_storeys = np.zeros((len(frame.levels), 4))
    local = all_local_loads(gravity.weighed.values())
    for force in local.member_forces():
        on_members[force.member] += force.size
    for on_node in local.at_nodes:
        at_nodes[on_node.node] += on_node.size
    for patch in local.patches:
        on_storeys[draft.slabs[patch.slab].storey] += patch.resultant().size
    np.add.at(at_nodes, frame.ends, on_members[:, None] / 2)
    np.add.at(on_storeys, frame.storey_of + 1, at_nodes)
    return dict(enumerate(on_storeys[1:], 1))
