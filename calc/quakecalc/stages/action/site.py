"""Stage `site`: the ground, the design acceleration and the elastic spectrum. Nothing here depends on q."""

from dataclasses import dataclass, replace
from functools import partial

from quakecalc.ec8 import site as clauses
from quakecalc.ec8 import spectra
from quakecalc.ec8.spectra import Shape
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.analyses import Site, Soil
from quakecalc.project.schema.national import National
from quakecalc.stages.graph.job import Output
from quakecalc.stages.shared.labels import RESPONSE_CHECKS
from quakecalc.stages.shared.parameters import parameter
from quakecalc.working.blocks import Assumption, Chapter, Column, Fact, Highlight, Notice, input_ref
from quakecalc.working.expr import Expr, num, var
from quakecalc.working.message import notation, say
from quakecalc.working.sheet import Sheet, numbered

source = partial(input_ref, "seismic")


@dataclass(frozen=True)
class Action:
    ground: str
    reference: Expr  # agR, for the return period in use
    ag: Expr
    shape: Shape | None  # none on ground types S1 and S2
    vertical: Shape

    def code_shape(self, purpose: str) -> Shape:
        if self.shape is None:
            cause = (
                f"ground type {self.ground} needs a special study (EN 1998-1 3.1.2(4)), so the code has no spectrum "
                f"for {purpose}."
            )
            mend = "Give the study's spectrum as rsa.spectrum.table, and scale records by a factor or to a peak."
            raise InputError(Fault(cause, mend, ("seismic", "ground")))
        return self.shape


def run(given: Site, national: National, gravity: float) -> Output[Action]:
    sheet, g = Sheet("inputs"), var("g", gravity, input_ref("gravity"))
    sheet.heading(say("Site and ground acceleration"))
    ground, basis, results = str(given.ground), source("ground"), dict[str, object]()
    if given.soil:
        ground, basis, results = _ground_type(sheet, given.soil)
    reference = _reference_acceleration(sheet, given, national, g)
    if isinstance(given.importance, str):
        text = say("Importance factor for class {name}.", name=given.importance)
        factor = parameter(sheet, national, f"importance.{given.importance}", "γ_I")
    else:
        text, factor = say("Importance factor, as given."), var("γ_I", given.importance, source("importance"))
    gamma = sheet.step("site.importance", text, "γ_I", factor, "", "4.2.5", uses=[source("importance")])
    if gamma.value != 1 and (given.return_period or given.probability):
        sheet.add(
            Notice(
                say(
                    "Both another return period and an importance factor are applied. Each changes the hazard level; "
                    "check that both are meant."
                ),
                RESPONSE_CHECKS,
            )
        )
    ag = sheet.step("site.ag", say("Design ground acceleration on rock."), "a_g", gamma * reference, "m/s²", "3.2.1(3)")
    sheet.add(Highlight("ag", say("Design ground acceleration $a_g$"), ag.value, "m/s²", ag.ref), Chapter("action"))
    sheet.heading(say("Spectrum parameters"))
    kind, chosen_by = _spectrum_type(sheet, given, national)
    results |= {
        "ground": ground,
        "spectrum_type": kind,
        "agR": reference.value,
        "importance": gamma.value,
        "ag": ag.value,
    }
    text = say(
        "ground type {ground}, Type {kind} spectrum, $a_gR$ = {share} g, $γ_I$ = {factor}",
        ground=ground, kind=kind, share=round(reference.value / gravity, 3), factor=gamma.value,
    )  # fmt: skip
    sheet.add(Fact(say("Site"), text))
    shape = None
    if ground not in ("S1", "S2"):
        sheet.paragraph(say("The spectrum is of Type {kind}, on ground type {ground}.", kind=kind, ground=ground))
        shape = _shape(sheet, national, f"spectra.{kind}.{ground}", ag, (basis, chosen_by))
        level = shape
        if given.topography is not None:
            topography = _topography(sheet, given.topography)
            text = say(
                "Design acceleration with that amplification. It takes the place of $a_g$ in the horizontal spectra."
            )
            shape = replace(
                shape, ag=sheet.step("site.amplified", text, "a_g,T", topography * ag, "m/s²", "3.2.2.1(6)")
            )
            results["topography"] = topography.value
        elif gamma.value > 1:
            text = say("The site is taken as flat. With $γ_I$ above 1, 3.2.2.1(6) asks to consider its topography.")
            sheet.add(Assumption(text))
        with sheet.aside():
            dg = sheet.step(
                "site.dg",
                say("Design ground displacement."),
                "d_g",
                spectra.ground_displacement(shape),
                "m",
                say("3.2.2.4, eq. 3.12"),
            )
        results |= {name: getattr(shape, name).value for name in ("S", "TB", "TC", "TD")} | {"dg": dg.value}
        results["low_seismicity"] = _low_seismicity(sheet, national, level, g)
    elif given.topography not in (None, "flat"):
        text = say("Topographic amplification is not applied to a tabulated spectrum: the table must include it.")
        sheet.add(Notice(text, RESPONSE_CHECKS))
    vertical = _vertical(sheet, national, kind, ag, g)
    return Output(
        Action(ground, reference, ag, shape, vertical), {"site": results | {"avg": vertical.ag.value}}, sheet.blocks
    )


def _topography(sheet: Sheet, given: str | float) -> Expr:
    factor = clauses.TOPOGRAPHY[given] if isinstance(given, str) else given
    text = say("Topographic amplification: 1.2 on a slope, 1.4 on a narrow ridge steeper than 30°, or as given.")
    return sheet.given("site.topography", text, "S_T", factor, "", source("topography"), "3.2.2.1(6)")


def _ground_type(sheet: Sheet, soil: Soil) -> tuple[str, str, dict[str, object]]:
    """The type, what it rests on, and results. The standard prefers vs,30 to the other measures."""
    found: list[tuple[str, str]] = []
    results: dict[str, object] = {}
    if soil.layers or soil.vs30:
        text, formula, cover = say("Average shear wave velocity in the top 30 m."), None, None
        if soil.layers:
            depths = clauses.top_layers([layer.thickness for layer in soil.layers])
            speeds = [layer.vs for layer in soil.layers][: len(depths)]
            columns = Column(notation("$h_i$"), depths, "m"), Column(notation("$v_i$"), speeds, "m/s")
            sheet.table(
                "soil",
                say("Soil layers in the top 30 m"),
                numbered(say("Layer"), len(depths)),
                *columns,
                uses=[source("soil")],
            )
            h, v = (
                [var(f"{s}_{i + 1}", x, source("soil", "layers", i)) for i, x in enumerate(xs)]
                for s, xs in (("h", depths), ("v", speeds))
            )
            formula, cover = clauses.average_velocity(h, v), clauses.soft_cover(depths, speeds)
            if clauses.very_soft_depth(depths, speeds) >= 10:
                warning = say(
                    "The profile has 10 m or more of soil below 100 m/s. If that is soft clay or silt, the ground is "
                    "of type S1 and needs a special study (3.1.2)."
                )
                sheet.add(Notice(warning, RESPONSE_CHECKS))
        vs30 = sheet.step(
            "site.vs30",
            text,
            "v_s,30",
            formula or var("v_s,30", soil.vs30, source("soil", "vs30")),
            "m/s",
            say("3.1.2, eq. 3.1"),
        )
        results["vs30"] = vs30.value
        kind = clauses.ground_from_velocity(vs30.value)
        found.append(("E" if cover and kind != "S1" else kind, vs30.ref))
        if cover:
            sheet.paragraph(
                say(
                    "The profile is {depth} m of soil of type C or D over ground stiffer than 800 m/s.",
                    depth=float(cover),
                )
            )
        if soil.nspt is not None or soil.cu is not None:
            sheet.paragraph(say("The velocity decides (3.1.2(2)); the blow count and the shear strength are not used."))
    else:
        if soil.nspt is not None:
            blows = sheet.given(
                "site.nspt",
                say("Standard penetration test, blows per 30 cm."),
                "N_SPT",
                soil.nspt,
                "",
                source("soil", "nspt"),
                "3.1.2(2)",
            )
            found.append((clauses.ground_from_blows(soil.nspt), blows.ref))
        if soil.cu is not None:
            strength = sheet.given(
                "site.cu", say("Undrained shear strength."), "c_u", soil.cu, "kPa", source("soil", "cu"), "3.1.2(2)"
            )
            found.append((clauses.ground_from_strength(soil.cu), strength.ref))
    ground, basis = ("S2", source("soil", "liquefiable")) if soil.liquefiable else max(found)  # the softer of two
    sheet.paragraph(say("By Table 3.1 of the standard the ground is of type {ground}.", ground=ground))
    return ground, basis, results


def _reference_acceleration(sheet: Sheet, given: Site, national: National, g: Expr) -> Expr:
    text, uses = say("Reference peak ground acceleration on rock, for a return period of 475 years."), []
    if given.zone is not None:
        formula, uses = parameter(sheet, national, f"zones.{given.zone}.agR", "a_gR", "m/s²"), [source("zone")]
    elif given.intensity:
        formula, uses = clauses.INTENSITY[given.intensity] * g, [source("intensity")]
        text = say(
            "Reference acceleration from intensity {intensity} (MSK or EMS-98), by a rough correlation.",
            intensity=given.intensity,
        )
        sheet.add(
            Notice(
                say(
                    "The ground acceleration comes from an intensity. That is a rough correlation, not a Eurocode "
                    "rule: use a hazard map for design."
                ),
                RESPONSE_CHECKS,
            )
        )
    else:
        formula = var("a_gR", given.agR, source("agR"))
    clause = say("not a Eurocode formula") if given.intensity else "3.2.1(2)"
    reference = sheet.step("site.agR", text, "a_gR", formula, "m/s²", clause, uses=uses)
    if given.probability:
        P, years = var("P_R", given.probability, source("probability")), var("T_L", given.lifetime, source("lifetime"))
        formula = clauses.return_period(P, years)
    elif given.return_period:
        formula = var("T_R", given.return_period, source("return_period"))
    else:
        return reference
    period = sheet.step(
        "site.return_period", say("Return period of the design earthquake, in years."), "T_R", formula, "", "2.1(1)"
    )
    scaled = clauses.scaled_acceleration(reference, period, parameter(sheet, national, "k", "k"))
    return sheet.step(
        "site.agR.scaled",
        say("Reference acceleration scaled to that return period."),
        "a_gR,T",
        scaled,
        "m/s²",
        "2.1(4)",
    )


def _spectrum_type(sheet: Sheet, given: Site, national: National) -> tuple[int, str]:
    if given.zone is not None:
        return int(parameter(sheet, national, f"zones.{given.zone}.spectrum_type", "").value), source("zone")
    if given.magnitude is None:
        assert given.spectrum_type
        return given.spectrum_type, source("spectrum_type")
    text = say("Surface-wave magnitude. Type 2 is for magnitudes up to 5.5, Type 1 above.")
    return clauses.spectrum_type(given.magnitude), sheet.given(
        "site.magnitude", text, "M_s", given.magnitude, "", source("magnitude"), "3.2.2.2(2)"
    ).ref


def _shape(sheet: Sheet, national: National, key: str, ag: Expr, uses: tuple[str, ...]) -> Shape:
    described = (
        ("S", "S", "", say("Soil factor.")),
        ("TB", "T_B", "s", say("Start of the plateau of constant acceleration.")),
        ("TC", "T_C", "s", say("End of the plateau.")),
        ("TD", "T_D", "s", say("Start of the range of constant displacement.")),
    )
    values = (
        sheet.step(
            f"site.{name}",
            text,
            symbol,
            parameter(sheet, national, f"{key}.{name}", symbol, unit),
            unit,
            "3.2.2.2(2)",
            uses=uses,
        )
        for name, symbol, unit, text in described
    )
    return Shape(ag, *values)


def _low_seismicity(sheet: Sheet, national: National, shape: Shape, g: Expr) -> bool:
    alpha = sheet.step(
        "site.alpha", say("The design acceleration as a share of gravity."), "α", shape.ag / g, "", "3.2.1(4)"
    )
    limits = (
        parameter(sheet, national, f"low_seismicity.{key}", symbol, "g").value
        for key, symbol in (("ag", "a_g"), ("agS", "a_g S"))
    )
    limit, with_soil = limits
    low = clauses.low_seismicity(alpha.value, shape.S.value, limit, with_soil)
    values = {"limit": limit, "soil": with_soil}
    if low:
        sheet.paragraph(
            say(
                "This is a case of low seismicity, since $α$ ≤ {limit} or $α S$ ≤ {soil}: simplified design rules "
                "may be allowed.",
                **values,
            )
        )
    else:
        sheet.paragraph(
            say("This is not a case of low seismicity, which needs $α$ ≤ {limit} or $α S$ ≤ {soil}.", **values)
        )
    return low


def _vertical(sheet: Sheet, national: National, kind: int, ag: Expr, g: Expr) -> Shape:
    ratio = parameter(sheet, national, f"vertical.{kind}.ratio", "r_v")
    avg = sheet.step("site.avg", say("Vertical design acceleration."), "a_vg", ratio * ag, "m/s²", "3.2.2.3")
    if spectra.vertical_matters(avg.value, g.value):
        text = say(
            "The vertical acceleration exceeds 0.25 g, so 4.3.3.5.2 asks for the vertical action on long spans, "
            "cantilevers, prestressed members and beams that carry columns. This report does not analyse it."
        )
        sheet.add(Notice(text))
    else:
        text = say(
            "That is {share} g. Up to 0.25 g the vertical action need not be considered (4.3.3.5.2).",
            share=avg.value / g.value,
        )
        sheet.paragraph(text)
    corners = (parameter(sheet, national, f"vertical.{kind}.T{c}", f"T_{c},v", "s") for c in "BCD")
    return Shape(avg, num(1), *corners)
