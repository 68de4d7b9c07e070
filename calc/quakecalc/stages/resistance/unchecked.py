"""Lists the members that the rules do not cover, and keeps the verdicts on their kinds from passing."""

from collections.abc import Mapping

from quakecalc.stages.resistance.context import ResistanceContext
from quakecalc.stages.resistance.findings import KindFindings, MemberSummary
from quakecalc.stages.resistance.rules import RuleRows
from quakecalc.stages.resistance.verdicts import KindOutcome
from quakecalc.working.blocks import Column
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet

TABLE = "resistance-not-checked"
MOST_PRINTED = 12
_VERDICTS = {
    "beam": ("resistance.beams.bending", "resistance.beams.shear", "detailing.beams"),
    "column": ("resistance.columns.bending", "resistance.columns.shear", "detailing.columns"),
    "other": ("resistance.other",),
}


def unchecked_findings(
    sheet: Sheet,
    context: ResistanceContext,
    rows_by_kind: Mapping[str, RuleRows],
    others: Mapping[int, Message],
    strong_columns: KindOutcome | None,
) -> KindFindings:
    """Write the table of the members that are not checked.

    Args:
        sheet: Receives the table.
        context: The building.
        rows_by_kind: The rows of "beam" and of "column", which name those of their kind that are not covered.
        others: The members of no such kind, each with why it is not checked.
        strong_columns: What the joints themselves cannot say about the strong-column rule.
    """
    by_kind = {kind: rows.not_covered for kind, rows in rows_by_kind.items()}
    by_kind["other"] = {context.frame.members[member]: reason for member, reason in others.items()}
    outcomes = {"capacity.strong_column": strong_columns} if strong_columns else {}
    reasons: dict[str, Message] = {}
    summaries = {}
    for kind, not_covered in by_kind.items():
        if not_covered:
            outcomes |= dict.fromkeys(_VERDICTS[kind], KindOutcome(None, not_covered=not_covered, ref=TABLE))
        reasons |= not_covered
        for name, member in zip(not_covered, context.members_named(list(not_covered)), strict=True):
            summaries[name] = MemberSummary(
                kind=kind, storey=int(context.storeys[member]), status="not checked", utilisation=None
            )
    if reasons:
        sheet.heading(say("Members that are not checked"))
        columns = (Column(say("Member"), list(reasons)), Column(say("Reason"), list(reasons.values())))
        printed = range(min(len(reasons), MOST_PRINTED))
        sheet.table(TABLE, say("Members that the rules do not cover"), *columns, uses=["members"], rows=printed)

    def work(on: Sheet, name: str) -> bool:
        if name in reasons and on is not sheet:
            on.paragraph(say("Not checked: {names}. {reason}", names=name, reason=reasons[name]))
        return name in reasons

    results = {name: {"not_checked": reason.english()} for name, reason in reasons.items()}
    return KindFindings(results={"members": results}, members=summaries, outcomes=outcomes, work=work)
