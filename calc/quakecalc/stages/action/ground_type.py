"""The ground type from a description of the soil, EN 1998-1 3.1.2 and Table 3.1."""

from dataclasses import dataclass

from quakecalc.ec8 import site as clauses
from quakecalc.project.schema.analyses import Soil
from quakecalc.stages.tables.labels import RESPONSE_CHECKS
from quakecalc.working.blocks import Column, Notice, input_ref
from quakecalc.working.expr import Expr, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, numbered

S1_DEPTH = 10  # m of very soft soil, from which the ground may be of type S1; Table 3.1


@dataclass(frozen=True)
class GroundType:
    """A ground type, with what it was found from."""

    name: str  # "A" to "E", "S1" or "S2"
    source: str  # the id of the step or the input that decides it
    vs30: float | None = None  # m/s, where it is known


def write_ground_type(sheet: Sheet, soil: Soil) -> GroundType:
    """Write and return the ground type. The standard prefers vs,30 to the other measures."""
    vs30 = None
    if soil.layers or soil.vs30:
        by_velocity = _write_type_from_velocity(sheet, soil)
        candidates = [by_velocity]
        vs30 = by_velocity.vs30
    else:
        candidates = _write_types_from_tests(sheet, soil)

    if soil.liquefiable:
        ground = GroundType(name="S2", source=_soil_input("liquefiable"), vs30=vs30)
    else:
        ground = max(candidates, key=lambda candidate: (candidate.name, candidate.source))  # the softer one
    sheet.paragraph(say("By Table 3.1 of the standard the ground is of type {ground}.", ground=ground.name))
    return ground


def _soil_input(*key: str | int) -> str:
    return input_ref("seismic", "soil", *key)


def _write_type_from_velocity(sheet: Sheet, soil: Soil) -> GroundType:
    if soil.layers:
        thicknesses = clauses.top_layers([layer.thickness for layer in soil.layers])
        velocities = [layer.vs for layer in soil.layers][: len(thicknesses)]
        formula = _write_layers(sheet, thicknesses, velocities)
        soft_cover = clauses.soft_cover(thicknesses, velocities)
    else:
        formula = var("v_s,30", soil.vs30, _soil_input("vs30"))
        soft_cover = None

    text = say("Average shear wave velocity in the top 30 m.")
    vs30 = sheet.step("site.vs30", text, "v_s,30", formula, "m/s", say("3.1.2, eq. 3.1"))
    name = clauses.ground_from_velocity(vs30.value)
    if soft_cover:
        text = say(
            "The profile is {depth} m of soil of type C or D over ground stiffer than 800 m/s.", depth=float(soft_cover)
        )
        sheet.paragraph(text)
        if name != "S1":
            name = "E"
    if soil.nspt is not None or soil.cu is not None:
        sheet.paragraph(
            say(
                "The ground type follows from the shear wave velocity (3.1.2(2)). The blow count and the shear "
                "strength are not used."
            )
        )
    return GroundType(name=name, source=vs30.ref, vs30=vs30.value)


def _write_layers(sheet: Sheet, thicknesses: list[float], velocities: list[float]) -> Expr:
    """Write the table of the layers in the top 30 m, and return the formula of their average velocity in m/s."""
    sheet.table(
        "soil",
        say("Soil layers in the top 30 m"),
        numbered(say("Layer"), len(thicknesses)),
        Column(notation("$h_s,i$"), thicknesses, "m"),
        Column(notation("$v_i$"), velocities, "m/s"),
        uses=[_soil_input()],
    )
    if clauses.very_soft_depth(thicknesses, velocities) >= S1_DEPTH:
        text = say(
            "The profile has 10 m or more of soil with a shear wave velocity below 100 m/s. If this soil is soft clay "
            "or silt, the ground is of type S1 and needs a special study (3.1.2)."
        )
        sheet.add(Notice(text, RESPONSE_CHECKS))

    h = []
    v = []
    for i in range(len(thicknesses)):
        source = _soil_input("layers", i)
        h.append(var(f"h_s,{i + 1}", thicknesses[i], source))
        v.append(var(f"v_{i + 1}", velocities[i], source))
    return clauses.average_velocity(h, v)


def _write_types_from_tests(sheet: Sheet, soil: Soil) -> list[GroundType]:
    """Write the blow count and the undrained shear strength, where given, and return the type that each suggests."""
    types = []
    if soil.nspt is not None:
        text = say("Standard penetration test, blows per 30 cm.")
        blows = sheet.given("site.nspt", text, "N_SPT", soil.nspt, "", _soil_input("nspt"), "3.1.2(2)")
        types.append(GroundType(name=clauses.ground_from_blows(soil.nspt), source=blows.ref))
    if soil.cu is not None:
        text = say("Undrained shear strength.")
        strength = sheet.given("site.cu", text, "c_u", soil.cu, "kPa", _soil_input("cu"), "3.1.2(2)")
        types.append(GroundType(name=clauses.ground_from_strength(soil.cu), source=strength.ref))
    return types
