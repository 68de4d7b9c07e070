"""The two faces of a beam, with the symbols and the sentences that the report has for each."""

from dataclasses import dataclass

from quakecalc import concrete
from quakecalc.working.message import Message, say


@dataclass(frozen=True)
class FaceTerms:
    """One face, and the moment that puts it in tension. A phrase is for a table, and a sentence for a step."""

    key: str  # in the project file and in the results
    index: str  # of the face, in a symbol
    sense: str  # of the moment, in a symbol
    towards: float  # the side that the moment compresses, for `quakecalc.concrete`
    name: Message
    moment: Message
    gravity_moment: Message
    persistent_moment: Message
    design_moment: Message
    resistance: Message
    diameter: Message
    depth: Message
    area: Message
    area_for_strength: Message
    required_area: Message


TOP = FaceTerms(
    key="top",
    index="t",
    sense="neg",
    towards=concrete.MINUS_Z,
    name=say("top"),
    moment=say("Hogging moment"),
    gravity_moment=say("Hogging moment under $G + ψ_2 Q$"),
    persistent_moment=say("Hogging moment under 1.35 $G$ + 1.5 $Q$"),
    design_moment=say("Design hogging moment: the larger of the seismic and the persistent situation."),
    resistance=say("Hogging resistance"),
    diameter=say("Diameter of the top bars"),
    depth=say("Effective depth of the top bars."),
    area=say("Area of the top bars"),
    area_for_strength=say("Top bars for the moments, and at least the minimum."),
    required_area=say("Required top bars"),
)
BOTTOM = FaceTerms(
    key="bottom",
    index="b",
    sense="pos",
    towards=concrete.PLUS_Z,
    name=say("bottom"),
    moment=say("Sagging moment"),
    gravity_moment=say("Sagging moment under $G + ψ_2 Q$"),
    persistent_moment=say("Sagging moment under 1.35 $G$ + 1.5 $Q$"),
    design_moment=say("Design sagging moment: the larger of the seismic and the persistent situation."),
    resistance=say("Sagging resistance"),
    diameter=say("Diameter of the bottom bars"),
    depth=say("Effective depth of the bottom bars."),
    area=say("Area of the bottom bars"),
    area_for_strength=say("Bottom bars for the moments, and at least the minimum."),
    required_area=say("Required bottom bars"),
)
FACES = {"top": TOP, "bottom": BOTTOM}
OTHER_FACE = {"top": "bottom", "bottom": "top"}
