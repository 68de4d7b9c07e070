"""The rules between the keys of the `pushover` block."""

from quakecalc.project.reading.unread import UNREAD
from quakecalc.project.rules.common import (
    Refusals,
    RuleContext,
    Rules,
    increasing,
    needs_seismic,
    spatial_only,
    written_fields,
)
from quakecalc.project.schema.project import Project
from quakecalc.project.schema.pushover import HingeInput, Pushover
from quakecalc.refusal import Refusal

_SENSES = {"My": "[positive, negative]", "Mz": "[positive, negative]", "N": "[tension, compression]"}


def _check_pushover(pushover: Pushover, context: RuleContext) -> Refusals:
    if context.structure_type not in ("frame2d", "frame3d"):
        hint = "Use a frame2d or frame3d model, whose members can have hinges."
        yield Refusal(f"pushover does not apply to type {context.structure_type}", hint)
        return
    yield from needs_seismic(context, "pushover")
    for index, direction in enumerate(pushover.directions or ()):
        if direction in ("y", "y+", "y-"):
            yield from spatial_only(context, f"a push in {direction}", "directions", index)
    if pushover.accidental_eccentricity:
        yield from spatial_only(context, "accidental_eccentricity", "accidental_eccentricity")
    yield from increasing(pushover.report_at, "the displacements", "report_at")


def _check_hinges(hinges: HingeInput, context: RuleContext) -> Refusals:
    has_other_fault = any(value is UNREAD for value in dict(hinges).values())
    if not written_fields(hinges, *_SENSES, "hardening", "rotation", "elongation") and not has_other_fault:
        yield Refusal("My, Mz or N is missing", "Give the hinges a strength, a hardening or a rotation.")
    for force in written_fields(hinges, *_SENSES):
        typed = getattr(hinges, force)
        least = min(typed) if isinstance(typed, tuple) else typed
        if least <= 0:
            hint = f"Give a magnitude above 0, or two as {_SENSES[force]}. For a pin, release the member's end."
            yield Refusal(f"the strength {least:g} is not positive", hint, force)
    if written_fields(hinges, "Mz"):
        yield from spatial_only(context, "Mz", "Mz")


def _check_source_of_strengths(project: Project, _: RuleContext) -> Refusals:
    if project.pushover and not project.pushover.hinges and not project.reinforcement:
        hint = "Give pushover.hinges, or give the members their bars under reinforcement."
        yield Refusal("no member has a strength", hint, "pushover")


RULES: Rules = (
    (Pushover, _check_pushover),
    (HingeInput, _check_hinges),
    (Project, _check_source_of_strengths),
)
