"""One joint worked in full, in one plane: the strong-column rule, the bond of the beams' bars, and its shear."""

from quakecalc.stages.resistance.joints.checked import CheckedJoints
from quakecalc.stages.resistance.joints.drawing import joint_figure
from quakecalc.stages.resistance.joints.frame_joints import IN_PLANE
from quakecalc.stages.resistance.joints.strong_columns import UNKNOWN_MEMBER
from quakecalc.stages.resistance.joints.sums import JOINT_TABLE
from quakecalc.stages.resistance.ledger import RowWorking
from quakecalc.stages.resistance.reporting import step_id, write_rule_steps
from quakecalc.stages.resistance.rules import write_rules_of_row
from quakecalc.working.message import Message, say
from quakecalc.working.sheet import Sheet


def work_joint(checked: CheckedJoints, sheet: Sheet, row: int) -> None:
    """Write the working of one row."""
    plane = checked.planes[row]
    name = checked.labels.names[row]
    working = RowWorking(sheet, checked.ledger, row, step_id(f"joint.{plane.joint.name}.{plane.name}"))
    sheet.heading(say("Joint {name} in full", name=name))
    sheet.paragraph(_description(checked, row))
    core = checked.cores[row]
    if core:
        sheet.draw(joint_figure, f"{working.id}.figure", name, core, bool(plane.joint.above))
    if not checked.strong.is_known[row]:
        sheet.paragraph(UNKNOWN_MEMBER)
    elif plane.needs_strong_columns:
        working.write(checked.strong.of_columns, checked.strong.required)
    else:
        sheet.paragraph(say("The strong-column rule does not apply at this joint."))
    if core:
        working.write(checked.bar_limit)
    if core and checked.shear:
        write_rule_steps(working, checked.shear.rules, checked.shear.required_hoops)
    write_rules_of_row(working, say("The rules for joint {name}", name=name), checked.rules, [JOINT_TABLE])


def work_strong_columns(checked: CheckedJoints, sheet: Sheet, row: int) -> None:
    """Write the strong-column rule of one row alone."""
    strong = checked.strong
    working = RowWorking(sheet, checked.ledger, row, step_id("strong_column"))
    sheet.heading(say("The strong-column rule at joint {name}", name=checked.labels.names[row]), minor=True)
    sheet.paragraph(_description(checked, row))
    working.write(strong.of_columns, strong.required)
    if working.value(strong.of_columns) > 0:
        working.write_utilisation(strong.required, strong.of_columns, "utilisation", say("Utilisation."))


def _description(checked: CheckedJoints, row: int) -> Message:
    plane = checked.planes[row]
    joint = plane.joint
    names = checked.sums.columns.context.frame.members
    columns = [names[end.piece.member] for end in (*joint.below, *joint.above)]
    beams = [names[beam.end.part.member] for beam in joint.beams if abs(beam.cosine(plane.direction)) >= IN_PLANE]
    return say("Columns: {columns}. Beams in this plane: {beams}.", columns=", ".join(columns), beams=", ".join(beams))
