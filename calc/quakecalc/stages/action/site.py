"""Stage `site`: the ground type, the design ground acceleration and the parameters of the elastic spectra.

Nothing here depends on q. Accelerations are in m/s², and periods in s.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from quakecalc.ec8 import site as clauses
from quakecalc.ec8 import spectra
from quakecalc.ec8.spectra import SpectrumShape
from quakecalc.errors import Fault, InputError
from quakecalc.project.schema.analyses import Site
from quakecalc.project.schema.national import National
from quakecalc.stages.action.ground_acceleration import write_importance_factor, write_reference_acceleration
from quakecalc.stages.action.ground_type import GroundType, write_ground_type
from quakecalc.stages.graph.job import Output
from quakecalc.stages.tables.labels import RESPONSE_CHECKS
from quakecalc.stages.tables.national_parameters import national_parameter
from quakecalc.working.blocks import Assumption, Chapter, Fact, Highlight, Notice, input_ref
from quakecalc.working.expr import Expr, num, var
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet

SPECIAL_GROUND_TYPES = ("S1", "S2")  # they need a special study, 3.1.2(4)


@dataclass(frozen=True)
class SeismicAction:
    """The seismic action at the site, before any behaviour factor."""

    ground: str  # the ground type
    reference: Expr  # agR for the return period in use, m/s²
    ag: Expr  # the design ground acceleration on rock, m/s²
    shape: SpectrumShape | None  # the parameters of the horizontal spectrum; None on ground types S1 and S2
    vertical: SpectrumShape  # those of the vertical spectrum

    def code_shape(self, purpose: str) -> SpectrumShape:
        """Return the horizontal spectrum's parameters, or raise an InputError that names the `purpose` they are for."""
        if self.shape is None:
            cause = (
                f"ground type {self.ground} needs a special study (EN 1998-1 3.1.2(4)), so the code has no spectrum "
                f"for {purpose}."
            )
            hint = "Give the study's spectrum as rsa.spectrum.table, and scale records by a factor or to a peak."
            raise InputError(Fault(cause, hint, ("seismic", "ground")))
        return self.shape


def run(given: Site, national: National, gravity: float) -> Output[SeismicAction]:
    """Work out the seismic action at the site.

    Args:
        given: The site as the project file describes it.
        national: The nationally determined parameters.
        gravity: The acceleration of gravity, in m/s².

    Returns:
        The action, the "site" part of results.json, and the working.
    """
    sheet = Sheet("inputs")
    g = var("g", gravity, input_ref("gravity"))
    sheet.heading(say("Site and ground acceleration"))
    if given.soil:
        ground = write_ground_type(sheet, given.soil)
    else:
        ground = GroundType(name=str(given.ground), source=input_ref("seismic", "ground"))

    reference = write_reference_acceleration(sheet, given, national, g)
    importance = write_importance_factor(sheet, given, national)
    text = say("Design ground acceleration on rock.")
    ag = sheet.step("site.ag", text, "a_g", importance * reference, "m/s²", "3.2.1(3)")
    sheet.add(Highlight(id="ag", text=say("Design ground acceleration $a_g$"), value=ag.value, unit="m/s²", ref=ag.ref))

    sheet.add(Chapter("action"))
    sheet.heading(say("Spectrum parameters"))
    spectrum_type, type_source = _write_spectrum_type(sheet, given, national)
    summary = say(
        "ground type {ground}, Type {kind} spectrum, $a_gR$ = {share} g, $γ_I$ = {factor}",
        ground=ground.name,
        kind=spectrum_type,
        share=round(reference.value / gravity, 3),
        factor=importance.value,
    )
    sheet.add(Fact(say("Site"), summary))

    results: dict[str, object] = {}
    if ground.vs30 is not None:
        results["vs30"] = ground.vs30
    results["ground"] = ground.name
    results["spectrum_type"] = spectrum_type
    results["agR"] = reference.value
    results["importance"] = importance.value
    results["ag"] = ag.value

    shape = None
    if ground.name not in SPECIAL_GROUND_TYPES:
        text = say("The spectrum is of Type {kind}, on ground type {ground}.", kind=spectrum_type, ground=ground.name)
        sheet.paragraph(text)
        key = f"spectra.{spectrum_type}.{ground.name}"
        on_flat_ground = _write_spectrum_parameters(sheet, national, key, ag, uses=(ground.source, type_source))
        shape, topography_results = _write_topography(sheet, given, on_flat_ground, importance)
        results |= topography_results
        results |= {"S": shape.S.value, "TB": shape.TB.value, "TC": shape.TC.value, "TD": shape.TD.value}
        results["dg"] = _write_ground_displacement(sheet, shape).value
        results["low_seismicity"] = _check_low_seismicity(sheet, national, on_flat_ground, g)
    elif given.topography not in (None, "flat"):
        text = say("Topographic amplification is not applied to a tabulated spectrum: the table must include it.")
        sheet.add(Notice(text, RESPONSE_CHECKS))

    vertical = _write_vertical_action(sheet, national, spectrum_type, ag, g)
    results["avg"] = vertical.ag.value
    action = SeismicAction(ground=ground.name, reference=reference, ag=ag, shape=shape, vertical=vertical)
    return Output(data=action, results={"site": results}, blocks=sheet.blocks)


def _write_spectrum_type(sheet: Sheet, site: Site, national: National) -> tuple[int, str]:
    """Return the spectrum's type, 1 or 2, and the id of the input or the step that decides it."""
    if site.zone is not None:
        of_zone = national_parameter(sheet, national, f"zones.{site.zone}.spectrum_type", "")
        return int(of_zone.value), input_ref("seismic", "zone")
    if site.magnitude is None:
        assert site.spectrum_type
        return site.spectrum_type, input_ref("seismic", "spectrum_type")

    text = say("Surface-wave magnitude. Type 2 is for magnitudes up to 5.5, Type 1 above.")
    source = input_ref("seismic", "magnitude")
    magnitude = sheet.given("site.magnitude", text, "M_s", site.magnitude, "", source, "3.2.2.2(2)")
    return clauses.spectrum_type(site.magnitude), magnitude.ref


def _write_spectrum_parameters(
    sheet: Sheet, national: National, key: str, ag: Expr, uses: Sequence[str]
) -> SpectrumShape:
    """Write and return the soil factor and the corner periods that the national parameters have under `key`."""

    def write(name: str, symbol: str, unit: str, text: Message) -> Expr:
        value = national_parameter(sheet, national, f"{key}.{name}", symbol, unit)
        return sheet.step(f"site.{name}", text, symbol, value, unit, "3.2.2.2(2)", uses=uses)

    return SpectrumShape(
        ag=ag,
        S=write("S", "S", "", say("Soil factor.")),
        TB=write("TB", "T_B", "s", say("Lower limit of the period of the constant spectral acceleration branch.")),
        TC=write("TC", "T_C", "s", say("Upper limit of the period of the constant spectral acceleration branch.")),
        TD=write("TD", "T_D", "s", say("Period at the beginning of the constant displacement range.")),
    )


def _write_topography(
    sheet: Sheet, site: Site, shape: SpectrumShape, importance: Expr
) -> tuple[SpectrumShape, dict[str, float]]:
    """Write any topographic amplification. Return the spectrum's parameters with it, and its results."""
    if site.topography is None:
        if importance.value > 1:
            text = say(
                "The site is taken as flat. For $γ_I$ above 1, 3.2.2.1(6) requires the topography of the site to be "
                "considered."
            )
            sheet.add(Assumption(text))
        return shape, {}

    value = clauses.TOPOGRAPHY[site.topography] if isinstance(site.topography, str) else site.topography
    text = say("Topographic amplification: 1.2 on a slope, 1.4 on a narrow ridge steeper than 30°, or as given.")
    factor = sheet.given("site.topography", text, "S_T", value, "", input_ref("seismic", "topography"), "3.2.2.1(6)")

    text = say(
        "Design ground acceleration with topographic amplification, used instead of $a_g$ in the horizontal spectra."
    )
    amplified = sheet.step("site.amplified", text, "a_g,T", factor * shape.ag, "m/s²", "3.2.2.1(6)")
    return replace(shape, ag=amplified), {"topography": factor.value}


def _write_ground_displacement(sheet: Sheet, shape: SpectrumShape) -> Expr:
    text = say("Design ground displacement.")
    with sheet.aside():
        return sheet.step("site.dg", text, "d_g", spectra.ground_displacement(shape), "m", say("3.2.2.4, eq. 3.12"))


def _check_low_seismicity(sheet: Sheet, national: National, shape: SpectrumShape, g: Expr) -> bool:
    """Write and return whether the site is a case of low seismicity, 3.2.1(4)."""
    text = say("Ratio of the design ground acceleration to the acceleration of gravity.")
    alpha = sheet.step("site.alpha", text, "α", shape.ag / g, clause="3.2.1(4)")
    limit_on_rock = national_parameter(sheet, national, "low_seismicity.ag", "a_g", "g").value
    limit_with_soil = national_parameter(sheet, national, "low_seismicity.agS", "a_g S", "g").value

    is_low = clauses.low_seismicity(alpha.value, shape.S.value, limit_on_rock, limit_with_soil)
    limits = {"limit": limit_on_rock, "soil": limit_with_soil}
    if is_low:
        text = say(
            "This is a case of low seismicity, since $α$ ≤ {limit} or $α S$ ≤ {soil}: simplified design rules "
            "may be allowed.",
            **limits,
        )
    else:
        text = say("This is not a case of low seismicity, which needs $α$ ≤ {limit} or $α S$ ≤ {soil}.", **limits)
    sheet.paragraph(text)
    return is_low


def _write_vertical_action(sheet: Sheet, national: National, spectrum_type: int, ag: Expr, g: Expr) -> SpectrumShape:
    """Write the vertical design acceleration, and return the parameters of the vertical spectrum, 3.2.2.3."""
    key = f"vertical.{spectrum_type}"
    ratio = national_parameter(sheet, national, f"{key}.ratio", "r_v")
    avg = sheet.step(
        "site.avg", say("Design ground acceleration in the vertical direction."), "a_vg", ratio * ag, "m/s²", "3.2.2.3"
    )
    if spectra.vertical_matters(avg.value, g.value):
        text = say(
            "The vertical acceleration exceeds 0.25 g, so 4.3.3.5.2 requires the vertical action on long spans, "
            "cantilevers, prestressed members and beams that carry columns. This report does not analyse the vertical "
            "action: check such members separately."
        )
        sheet.add(Notice(text))
    else:
        text = say(
            "The vertical acceleration is {share} g. Up to 0.25 g the vertical action need not be considered "
            "(4.3.3.5.2).",
            share=avg.value / g.value,
        )
        sheet.paragraph(text)

    return SpectrumShape(
        ag=avg,
        S=num(1),
        TB=national_parameter(sheet, national, f"{key}.TB", "T_B,v", "s"),
        TC=national_parameter(sheet, national, f"{key}.TC", "T_C,v", "s"),
        TD=national_parameter(sheet, national, f"{key}.TD", "T_D,v", "s"),
    )
