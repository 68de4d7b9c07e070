"""What the report says of the secondary seismic members in the model: which they are, and how they are analysed."""

from collections import Counter

import numpy as np

from quakecalc.stages.building.members import kind_name, member_kinds
from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.stages.model.building import AnalysisModel
from quakecalc.stages.tables.labels import first_names
from quakecalc.structure.geometry.secondary import anchor_nodes
from quakecalc.working.blocks import Assumption, Column, Label, input_ref
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet


def secondary_names(model: StructuralModel) -> dict[str, object]:
    """Return the names of the secondary members and slabs, for results.json."""
    assert model.member_model
    frame = model.member_model.frame
    return {
        "members": [frame.members[member] for member in frame.reported_members if frame.secondary[member]],
        "slabs": list(dict.fromkeys(slab.name for slab in model.member_model.slabs if slab.secondary)),
    }


def write_secondary_members(sheet: Sheet, model: StructuralModel, analysis: AnalysisModel) -> None:
    """Write the table of the secondary members by kind, and the assumptions that come with them."""
    if not model.secondary:
        return
    sheet.heading(say("Secondary seismic members"))
    text = say(
        "Secondary seismic members (4.2.2) carry the gravity loads with their full stiffness. They have no lateral "
        "stiffness in the primary model, which gives the periods, the displacements and the primary members' seismic "
        "forces. Their own seismic forces are those of the full model at the design displacements."
    )
    sheet.add(Assumption(text))
    sheet.paragraph(
        say(
            "The stiffness matrix of the structure in this report is that of the primary model. In that model a "
            "secondary column or wall keeps only its axial stiffness, and a secondary beam or slab only ties its floor."
        )
    )
    _write_table(sheet, model)

    ground = analysis.parts.plates.ground.foundations if analysis.parts.plates else ()
    if any(foundation.block == "rafts" for foundation in ground):
        sheet.add(Assumption(say("The seismic ground pressure under a raft is that of the primary model.")))

    anchors = anchor_nodes(analysis.frame, analysis.mesh, analysis.membership)
    is_moved = anchors != np.arange(len(anchors))
    masses = analysis.masses.at_nodes.sum(axis=0) + analysis.mesh.frame.joint_mass
    if masses[is_moved].any():
        text = say(
            "A mass that lies off the diaphragms and rests only on secondary members is lumped at the nearest node of "
            "its storey's floor: {mass} t in all. The secondary members' forces omit the local effect of this mass.",
            mass=float(masses[is_moved].sum()),
        )
        sheet.add(Assumption(text))


def _write_table(sheet: Sheet, model: StructuralModel) -> None:
    assert model.member_model
    frame = model.member_model.frame
    kinds = member_kinds(frame)
    all_counts = Counter(kinds[frame.reported_members].tolist())
    labels: list[Label] = []
    names = []
    counts = []
    for kind in dict.fromkeys(kinds[frame.secondary & ~frame.is_kind("arm")].tolist()):
        labels.append(kind_name(kind))
        members = np.flatnonzero(frame.secondary & (kinds == kind)).tolist()
        names.append([frame.members[member] for member in members])
        counts.append((len(names[-1]), all_counts[kind]))
    slabs = [slab.name for slab in model.member_model.slabs if slab.secondary]
    if slabs:
        labels.append(say("slab"))
        names.append(list(dict.fromkeys(slabs)))
        counts.append((len(slabs), len(model.member_model.slabs)))

    secondary_counts, total_counts = np.array(counts).T
    sheet.table(
        "secondary-members",
        say("Numbers of secondary and primary seismic members, counted storey by storey"),
        Column(say("Kind"), labels),
        Column(say("Secondary"), secondary_counts),
        Column(say("Primary"), total_counts - secondary_counts),
        Column(say("Secondary members"), [first_names(of_kind) for of_kind in names]),
        uses=[input_ref("structure")],
    )
    every_name = [name for of_kind in names for name in of_kind]
    sheet.table("secondary-names", say("Secondary seismic members"), Column(say("Member"), every_name), rows=())
