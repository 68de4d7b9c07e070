"""The table of the slab's share, in kN, of the end shears of the beams under it."""

import numpy as np

from quakecalc.stages.building.structural_model import StructuralModel
from quakecalc.structure.loads.placing import PERMANENT, QUASI_PERMANENT
from quakecalc.structure.system.response import Response
from quakecalc.working.blocks import Assumption, Column
from quakecalc.working.message import say
from quakecalc.working.sheet import Sheet

PRINTED_ENDS = 8


def slab_shear_working(sheet: Sheet, model: StructuralModel) -> None:
    """Write the assumption and, in a loaded model, the shears of beam and slab under G + ψ2 Q."""
    layout = model.system.layout
    if not layout.slab_beams:
        return
    text = say(
        "A slab with bending stiffness carries part of each beam's shear to the support. The beam's reported shear "
        "excludes that part: design the beam's end for the sum, unless the slab is designed for its part."
    )
    sheet.add(Assumption(text))
    text = say(
        "At a hinged end of a beam under a bending slab, the beam's shear is the mean shear from 0.1 to 0.3 of the "
        "span, plus the load between there and the hinge."
    )
    sheet.add(Assumption(text))
    if not model.gravity_cases:
        return
    responses = model.gravity_cases.responses
    gravity = Response(layout, responses[PERMANENT].values + responses[QUASI_PERMANENT].values)
    place_of = {name: place for place, name in enumerate(layout.members)}
    places = [place_of[name] for name in layout.slab_beams]
    in_slab = gravity["slab_shear"]
    in_beam = gravity.member("Vz")[places].ravel()
    largest_first = np.argsort(-np.abs(in_slab).round(6), kind="stable")
    sheet.heading(say("Beams under a bending slab"))
    sheet.table(
        "slab-shear",
        say("End shears in beam and slab under $G + ψ_2 Q$, where the slab's share is largest"),
        Column(say("Member"), np.repeat(layout.slab_beams, 2).tolist()),
        Column(say("End"), np.tile([1, 2], len(places))),
        Column(say("In the beam"), in_beam, "kN"),
        Column(say("In the slab"), in_slab, "kN"),
        Column(say("Total"), in_beam + in_slab, "kN"),
        uses=["stiffness"],
        rows=sorted(largest_first[:PRINTED_ENDS]),
    )
