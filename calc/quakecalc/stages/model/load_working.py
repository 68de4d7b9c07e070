"""The gravity loads as they are given: their combination coefficients, what they reach, and the self-weights."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from quakecalc.arrays import Vector
from quakecalc.errors import Key
from quakecalc.project.schema import building
from quakecalc.project.schema.gravity_loads import Load, MemberLoad, SlabLoads
from quakecalc.project.schema.national import National
from quakecalc.stages.model.load_doubts import REINFORCED_CONCRETE
from quakecalc.stages.shared.labels import some
from quakecalc.stages.shared.parameters import parameter
from quakecalc.structure.elements.sections import Moduli, Properties
from quakecalc.structure.geometry.draft import Draft
from quakecalc.structure.geometry.frame import Frame
from quakecalc.structure.loads.placing import PERMANENT, Gravity, member_weights, place_loads
from quakecalc.working.blocks import Column, input_ref
from quakecalc.working.expr import Expr, num, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, numbered

LONGEST_PRINTED = 40  # rows


@dataclass(frozen=True)
class Loading:
    sheet: Sheet
    national: National
    structure: building.Frame
    materials: Mapping[str, Moduli]
    self_weight: bool
    worked: dict[tuple[str, str], tuple[Expr, Expr]] = field(default_factory=dict)
    # By storey from 1, (G, Q, ψ2 Q, ψE Q) in kN on its members and nodes. `gravity` fills it in.
    frame_loads: dict[int, Vector] = field(default_factory=dict)

    def coefficients(self, load: Load | SlabLoads, key: Key) -> tuple[Expr, Expr]:
        """ψ2 and ψE. Each use is worked once."""
        if not load.imposed:
            return num(0), num(0)
        if not load.category:
            return var("ψ_2", load.psi_2, input_ref(*key, "psi_2")), var("ψ_E", load.psi_e, input_ref(*key, "psi_e"))
        use = load.category, str(load.occupancy) if load.category in "ABC" else "other"
        if use not in self.worked:
            phi = parameter(self.sheet, self.national, f"phi.{use[1]}", "φ")
            psi = parameter(self.sheet, self.national, f"psi2.{load.category}", "ψ_2")
            text = say("Share in the mass of an imposed load of use category {category}.", category=load.category)
            id, clause, uses = f"mass.psi.{use[0]}.{use[1]}", say("4.2.4, eq. 4.2"), [input_ref(*key, "category")]
            self.worked[use] = psi, self.sheet.step(id, text, "ψ_E", phi * psi, "", clause, uses=uses)
        return self.worked[use]

    def size(self, load: Load | SlabLoads | None, key: Key) -> Vector:
        if load is None:
            return np.zeros(4)
        psi_2, psi_e = self.coefficients(load, key)
        return np.array([load.permanent, load.imposed, psi_2.value * load.imposed, psi_e.value * load.imposed])

    def weight(self, block: str, entry: int) -> Expr | None:
        """Of a wall or a slab, per m²."""
        part, key = getattr(self.structure, block)[entry], ("structure", block, entry)
        if not self.self_weight:
            return None
        if part.weight is not None:
            return var("g_w", part.weight, input_ref(*key, "weight"))
        unit_weight = var("γ", self.materials[part.material].unit_weight, input_ref("materials", part.material))
        return unit_weight * var("t", part.thickness, input_ref(*key, "thickness"))

    def uncounted_weight(self, entry: int) -> float:
        """Return the own weight of a slab, in kN/m², if `self_weight` does not count it; else 0."""
        slab = self.structure.slabs[entry]
        if self.self_weight:
            return 0.0
        if slab.weight is not None:
            return slab.weight
        material = self.materials.get(slab.material or "")
        if material and material.unit_weight is not None:
            return material.unit_weight * (slab.thickness or 0.0)
        return REINFORCED_CONCRETE * (slab.thickness or 0.0)

    def _sum_frame_loads(self, frame: Frame, gravity: Gravity) -> None:
        per_metre = gravity.members.copy()
        per_metre[:, PERMANENT] += gravity.member_weight
        at_nodes = gravity.nodes.copy()
        np.add.at(at_nodes, frame.ends, (per_metre * frame.lengths[:, None] / 2)[:, None])
        storey_of = frame.storey_of + 1
        for storey in range(1, len(frame.levels)):
            self.frame_loads[storey] = at_nodes[storey_of == storey].sum(axis=0)

    def gravity(self, draft: Draft, frame: Frame, sections: Mapping[str, Properties], loads: Sequence[Load]) -> Gravity:
        sizes = np.array([self.size(load, ("loads", i)) for i, load in enumerate(loads)]).reshape(-1, 4)
        members, nodes, reached = place_loads(draft, frame, loads, sizes)
        slabs = [
            self.size(slab.loads, ("structure", "slabs", i, "loads")) for i, slab in enumerate(self.structure.slabs)
        ]
        wall_weight, slab_weight = (
            np.array([(self.weight(block, i) or num(0)).value for i in range(len(getattr(self.structure, block)))])
            for block in ("walls", "slabs")
        )
        weights = member_weights(draft, frame, sections) if self.self_weight else np.zeros(len(frame.members))
        gravity = Gravity(members, nodes, np.reshape(slabs, (-1, 4)), weights, wall_weight, slab_weight)
        self._sum_frame_loads(frame, gravity)
        if loads:
            self._load_table(frame, loads, sizes, reached)
        if self.self_weight:
            self._weight_table(draft, frame, gravity)
        return gravity

    def _load_table(
        self, frame: Frame, loads: Sequence[Load], sizes: np.ndarray, reached: Sequence[np.ndarray]
    ) -> None:
        lengths, on_members = frame.lengths, [isinstance(load, MemberLoad) for load in loads]
        extent = np.array(
            [lengths[at].sum() if along else len(at) for at, along in zip(reached, on_members, strict=True)]
        )
        names = [load.members if isinstance(load, MemberLoad) else load.nodes for load in loads]
        imposed = np.where(sizes[:, 1] > 0, sizes[:, 1], np.nan)
        self.sheet.table(
            "loads",
            say("Loads on members, in kN/m over the length reached, and on nodes, in kN on each"),
            numbered(say("Load"), len(loads)),
            Column(say("On"), [name if isinstance(name, str) else some(name) for name in names]),
            Column(say("Length or count"), extent.astype(float)),
            Column(notation("$g_k$"), sizes[:, 0]),
            Column(notation("$q_k$"), sizes[:, 1]),
            Column(notation("$ψ_2$"), sizes[:, 2] / imposed),
            Column(notation("$ψ_E$"), sizes[:, 3] / imposed),
            Column(notation("$G$"), extent * sizes[:, 0], "kN"),
            Column(notation("$Q$"), extent * sizes[:, 1], "kN"),
            uses=[input_ref("loads"), "members"],
            rows=None if len(loads) <= LONGEST_PRINTED else (),
        )

    def _weight_table(self, draft: Draft, frame: Frame, gravity: Gravity) -> None:
        rows: dict[tuple[str, float], float] = {}
        for name, weight, length in zip(
            frame.sections, gravity.member_weight.tolist(), frame.lengths.tolist(), strict=True
        ):
            if weight:
                rows[name, weight] = rows.get((name, weight), 0.0) + length
        for panel in draft.shells:
            area = panel.length * (draft.levels[panel.storey] - draft.levels[panel.storey - 1])
            area -= sum((hole.right - hole.left) * (hole.top - hole.bottom) for hole in panel.openings)
            row = panel.name.rpartition("-")[0], float(gravity.wall_weight[panel.entry])
            rows[row] = rows.get(row, 0.0) + area
        each, extent = np.array([weight for _, weight in rows]), np.array(list(rows.values()))
        self.sheet.table(
            "self-weight",
            say(
                "Self-weight of members, in kN/m over their centre lines, and of shell walls, in kN/m² less their "
                "openings"
            ),
            Column(say("Section or wall"), [name for name, _ in rows]),
            Column(notation("$g_w$"), each),
            Column(say("Length or area"), extent),
            Column(notation("$G$"), each * extent, "kN"),
            uses=["members"],
            rows=None if len(rows) <= LONGEST_PRINTED else (),
        )
