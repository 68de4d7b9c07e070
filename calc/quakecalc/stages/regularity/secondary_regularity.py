"""Declaring members secondary may not make a building regular, EN 1998-1 4.2.2(5).

So the criteria that rest on stiffness are judged twice: on the primary model, and on the full model with the secondary
members. Those that rest on geometry alone, such as setbacks and continuity, always count every member.
"""

from collections.abc import Sequence
from dataclasses import replace

from quakecalc.stages.building.diaphragms import has_several_diaphragms
from quakecalc.stages.model import StructuralModel
from quakecalc.stages.regularity.criteria_table import RegularityCriterion, result_in_words
from quakecalc.stages.regularity.elevation import write_diaphragm_ratios, write_storey_ratios
from quakecalc.stages.regularity.plan import PlanFindings, check_plan
from quakecalc.stages.regularity.trial import apply_trial_load
from quakecalc.working.blocks import Column, Notice
from quakecalc.working.message import listing, say
from quakecalc.working.sheet import Sheet


def _full_model(model: StructuralModel) -> StructuralModel:
    """Return the model in which the secondary members resist the sway too."""
    assert model.secondary
    full = model.secondary.imposed_sway.full
    return replace(model, system=full, floor_flexibilities=model.full_flexibilities, secondary=None)


def with_plan_of_full_model(
    sheet: Sheet, model: StructuralModel, primary: PlanFindings, has_own_plan: Sequence[bool]
) -> PlanFindings:
    """Write the criteria in plan of the full model, and return the findings that hold for the worse of the two."""
    if not model.secondary:
        return primary
    full = check_plan(Sheet("regularity"), _full_model(model), has_own_plan)
    on_stiffness = [
        criterion for criterion in full.criteria if criterion.clause.startswith(("4.2.3.2(6)", "4.2.3.2(4)"))
    ]
    sheet.paragraph(
        say(
            "The criteria above are those of the primary model. Declaring members secondary may not make a building "
            "regular (4.2.2(5)), so the full model with the secondary members must satisfy them too."
        )
    )
    _write_criteria(sheet, on_stiffness)
    failed = [criterion.name for criterion in on_stiffness if not criterion.is_met]
    if failed:
        sheet.paragraph(say("The full model does not satisfy these criteria: {criteria}.", criteria=listing(failed)))
    if full.torsionally_flexible and not primary.torsionally_flexible:
        text = say(
            "The building is torsionally flexible with its secondary members, and is classified so (4.2.2(5)). For "
            "concrete, 5.2.2.1 then limits the behaviour factor."
        )
        sheet.add(Notice(text, ("system",)))
    return PlanFindings(
        criteria_met=primary.criteria_met and full.criteria_met,
        torsionally_flexible=primary.torsionally_flexible or full.torsionally_flexible,
        results=primary.results | {"with_secondary": full.results},
        criteria=primary.criteria,
    )


def _write_criteria(sheet: Sheet, criteria: Sequence[RegularityCriterion]) -> None:
    sheet.table(
        "plan-criteria-full",
        say("Criteria for regularity in plan with the secondary members, each at the governing floor"),
        Column(say("Criterion"), [criterion.name for criterion in criteria]),
        Column(say("Floor"), [criterion.floor for criterion in criteria]),
        Column(say("Value"), [criterion.value for criterion in criteria], mixed=True),
        Column(say("Upper limit"), [criterion.limit for criterion in criteria], mixed=True),
        Column(say("Result"), [result_in_words(criterion.is_met) for criterion in criteria]),
        uses=["members", "secondary-members"],
    )


def warn_of_soft_storeys_of_full_model(sheet: Sheet, model: StructuralModel, regular: bool | None) -> None:
    """Warn of each soft storey that only the full model shows. `regular` is what is known of the elevation."""
    if not model.secondary:
        return
    full = _full_model(model)
    unprinted = Sheet("regularity")
    write_ratios = write_diaphragm_ratios if has_several_diaphragms(model) else write_storey_ratios
    write_ratios(unprinted, full, apply_trial_load(full), regular)
    known = {block.text.english() for block in sheet.blocks if isinstance(block, Notice)}
    for block in unprinted.blocks:
        if isinstance(block, Notice) and block.text.english() not in known:
            text = say("With the secondary members (4.2.2(5)): {warning}", warning=block.text)
            sheet.add(replace(block, text=text))
