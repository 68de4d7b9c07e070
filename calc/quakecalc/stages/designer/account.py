"""The review of an imported model, and the account of what was read, approximated and left out."""

import math
from collections.abc import Mapping
from typing import Any

from quakecalc.project.import_topics import APPROXIMATED, LEFT_OUT, READ, REVIEW, Topic
from quakecalc.project.schema.designer import Imported, Item
from quakecalc.stages.shared.labels import DEMAND_CHECKS
from quakecalc.working.blocks import Column, Notice, input_ref
from quakecalc.working.message import Message, notation, say
from quakecalc.working.sheet import Sheet

_EVERY_CHECK = (*DEMAND_CHECKS, "modes", "model", "dimensions", "concrete_class", "designer")
# The findings that are warnings too, with the verdicts that they bear on. The model's own working warns of cracking.
_WARNINGS = {
    "self_weight_twice": DEMAND_CHECKS,
    "mass_missing": DEMAND_CHECKS,
    "cannot_mesh": ("designer.results",),
    "scale_factor": ("designer.spectrum",),
    "no_action": (),
    "foreign_log": ("designer.results",),
}


def review(sheet: Sheet, imported: Imported, has_action: bool) -> dict[str, Any]:
    found = {key: item for key, item in imported.review.items() if not (key == "no_action" and has_action)}
    sheet.heading(say("Review of the designer's model"))
    if not found:
        sheet.paragraph(say("The review found nothing."))
    results = _table(sheet, "review", say("What to ask the designer"), found, REVIEW)
    for key, item in found.items():
        if key in _WARNINGS:
            factor = math.inf if key == "foreign_log" else item.understates
            sheet.add(Notice(_named(say("Review: {text}", text=REVIEW[key]), item), _WARNINGS[key], factor))
    return results


def account(sheet: Sheet, imported: Imported) -> dict[str, Any]:
    sheet.heading(say("Account of the import"))
    text = say(
        "The project was imported from a model of {program}, in units of {units}. Lines are those of the model's "
        "file. The account does not cover later changes to the project.",
        program=imported.program, units=imported.units or "–",
    )  # fmt: skip
    sheet.paragraph(text)
    if imported.read:
        columns = (
            Column(say("What"), [READ[key] for key in imported.read]),
            Column(say("Count"), list(imported.read.values())),
        )
        sheet.table("import-read", say("What was read"), *columns, uses=[input_ref("imported", "read")])
    results: dict[str, Any] = {"program": imported.program, "read": dict(imported.read)}
    groups: tuple[tuple[str, Message, Mapping[str, Item], Mapping[str, Topic]], ...] = (
        ("approximated", say("What was approximated"), imported.approximated, APPROXIMATED),
        ("left_out", say("What was left out"), imported.left_out, LEFT_OUT),
    )
    for group, caption, items, topics in groups:
        results[group] = _table(sheet, group, caption, items, {key: topic.text for key, topic in topics.items()})
        for key, item in items.items():
            what = topics[key].text
            if topics[key].doubt:
                text = (
                    say("Left out of the import: {what}.", what=what)
                    if group == "left_out"
                    else say("Approximated in the import: {what}.", what=what)
                )
                sheet.add(Notice(_named(text, item), _EVERY_CHECK if topics[key].refused else DEMAND_CHECKS, math.inf))
    return results


def _names(item: Item, most: int = 3) -> str:
    return ", ".join(item.names[:most]) + ", …" * (bool(item.names) and item.count > len(item.names[:most]))


def _named(text: Message, item: Item) -> Message:
    return notation("{text} ({names})", text=text, names=_names(item)) if item.names else text


def _table(
    sheet: Sheet, group: str, caption: Message, items: Mapping[str, Item], texts: Mapping[str, Message]
) -> dict[str, Any]:
    if items:
        sheet.table(
            f"import-{group}",
            caption,
            Column(say("What"), [texts[key] for key in items]),
            Column(say("Count"), [item.count for item in items.values()]),
            Column(say("Names"), [_names(item) for item in items.values()]),
            Column(say("Line"), [str(item.line or "") for item in items.values()]),
            uses=[input_ref("imported", group)],
        )
    return {key: {"text": texts[key].english(), **dict(item)} for key, item in items.items()}
