"""The table that gives each numerical criterion of regularity its own value, limit and result."""

from collections.abc import Sequence
from dataclasses import dataclass

from quakecalc.ec8.model import within
from quakecalc.working.blocks import Column
from quakecalc.working.message import Message, listing, say
from quakecalc.working.sheet import Sheet


@dataclass(frozen=True)
class RegularityCriterion:
    """One criterion, at the floor where it is least favourable. The value and the limit have the same unit."""

    name: Message
    clause: str
    floor: str  # a storey's number or a diaphragm's name
    value: float  # NaN where it has none, which does not meet the criterion
    limit: float  # the largest value that meets the criterion
    source: str  # the id of the step or table that the value comes from

    @property
    def is_met(self) -> bool:
        return within(self.value, self.limit)


def result_in_words(is_met: bool) -> Message:
    """Return the entry of a table's column of results."""
    if is_met:
        return say("satisfied")
    return say("not satisfied")


def write_plan_criteria(sheet: Sheet, criteria: Sequence[RegularityCriterion]) -> None:
    """Write the table of the criteria in plan, and a sentence that names those that are not met."""
    sheet.table(
        "plan-criteria",
        say("Criteria for regularity in plan, each at the governing floor"),
        Column(say("Criterion"), [criterion.name for criterion in criteria]),
        Column(say("Clause"), [criterion.clause for criterion in criteria]),
        Column(say("Floor"), [criterion.floor for criterion in criteria]),
        Column(say("Value"), [criterion.value for criterion in criteria], mixed=True),
        Column(say("Upper limit"), [criterion.limit for criterion in criteria], mixed=True),
        Column(say("Result"), [result_in_words(criterion.is_met) for criterion in criteria]),
        uses=list(dict.fromkeys(criterion.source for criterion in criteria)),
    )
    failed = [criterion.name for criterion in criteria if not criterion.is_met]
    if failed:
        sheet.paragraph(say("These criteria are not satisfied: {criteria}.", criteria=listing(failed)))
    else:
        sheet.paragraph(say("All numerical criteria for regularity in plan are satisfied."))
