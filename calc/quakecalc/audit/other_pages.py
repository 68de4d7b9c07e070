"""The pages against a rebuild that may be worded, numbered and laid out otherwise: the numbers must still agree."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from quakecalc.audit.findings import Finding, mismatches, not_compared, some
from quakecalc.audit.printed import Printed, Sheet
from quakecalc.audit.same_pages import drawn_alike
from quakecalc.audit.values import half_digit, same_print
from quakecalc.audit.words import Edit, Line, as_number, edits, lines_of, words_of
from quakecalc.report.language import Language
from quakecalc.working.message import say

_HEAD, _FOOT = 93.0, 47.0  # points: the margins that hold the title block and the fingerprint
_CONTENTS_PAGE = r"(?:\. ){2,}\d+"
_ROUND_OFF = r"−?\d[.,]?\d* × 10 −[1-9]\d+"
_HASH = re.compile("[0-9a-f]{12,}")


@dataclass(frozen=True)
class Allowance:
    """What may account for a number that the rebuilt pages do not have in its place."""

    words: Language
    renumbered: frozenset[tuple[str, str]]  # a step's number or a count of verdicts, as stored and as rebuilt
    values: Sequence[float]  # the recalculated magnitudes, sorted
    typed: frozenset[str]  # the words of the project's own templates
    own_layout: bool
    same_wording: bool  # only libraries differ, which may move words but cannot change them
    versions: Mapping[str, str]  # as the manifest claims them
    complete: bool  # false if a withheld record leaves parts of the report out of the rebuild


def compare_numbers(found: Printed, expected: Printed, allowed: Allowance) -> Iterator[Finding]:
    body, rebuilt = _body(found), _body(expected)
    changed = list(edits(body, rebuilt))
    for sheet in found.sheets:
        changed += edits(_margins(sheet, found), _margins(expected.sheets[0], expected))
    known = {word for line in rebuilt for word in line.words} | allowed.typed | {old for old, _ in allowed.renumbered}
    faults = [fault for edit in changed for fault in _judged(edit, known, allowed)]
    faults += _verdicts(body, rebuilt, changed, allowed)
    if not allowed.own_layout:
        faults += _wording(body, rebuilt, changed, allowed)
    usual = max(len(sheet.pictures) for sheet in expected.sheets)
    if not allowed.own_layout:
        faults += [
            f"page {sheet.number} has a picture laid over it" for sheet in found.sheets if len(sheet.pictures) > usual
        ]
    scope = "" if allowed.complete else " that could be rebuilt"
    yield from mismatches(faults, f"the numbers and verdicts on the pages{scope}")
    if changed:
        first = f"; the first difference is on {changed[0]}" if allowed.complete else ""
        yield not_compared(f"the wording of pages {some(sorted({edit.page for edit in changed}))}{first}")
    alike = {a.number for a, b in zip(found.sheets, expected.sheets, strict=False) if drawn_alike(a, b)}
    if others := [sheet.number for sheet in found.sheets if sheet.number not in alike]:
        yield not_compared(f"the layout and figures of pages {some(others)}, and any shape drawn over them")


def _in_margin(y: float, sheet: Sheet) -> bool:
    return not _HEAD < y < sheet.height - _FOOT


def _body(printed: Printed) -> list[Line]:
    lines = []
    for sheet in printed.sheets:
        for line in lines_of(sheet.number, (run for run in sheet.runs if not _in_margin(run.y, sheet))):
            lines.append(line.replaced(_CONTENTS_PAGE).replaced(_ROUND_OFF, "0"))
    return lines


def _margins(sheet: Sheet, printed: Printed) -> list[Line]:
    count = re.compile(rf"{sheet.number}\s\S+\s{len(printed.sheets)}")
    return lines_of(
        sheet.number, (run for run in sheet.runs if _in_margin(run.y, sheet) and not count.fullmatch(run.text))
    )


def _judged(edit: Edit, known: set[str], allowed: Allowance) -> Iterator[str]:
    labels = [say("Figure {number}", number="")]
    if not allowed.same_wording:  # another version may point a reader to another step
        labels += [say("step {number}", number=""), say("Table {number}", number="")]
    if edit.before and any(edit.before[-1] in words_of(allowed.words.text(label)) for label in labels):
        edit = edit._replace(found=edit.found[1:], expected=edit.expected[1:])
    found, expected = ([word for word in side if as_number(word) or _HASH.fullmatch(word)] for side in edit[1:3])
    # A number that stands where the rebuild has one is that number, if little else differs there.
    if len(found) == len(expected) and max(len(edit.found), len(edit.expected)) <= 2 * len(found) + 2:
        if not all(_agree(a, b, allowed) for a, b in zip(found, expected, strict=True)):
            yield str(edit)
    elif allowed.complete:
        for word in found:
            if word not in known and (number := as_number(word)) and not _calculated(number, allowed.values):
                yield f"page {edit.page}: '{word}' is printed, but the calculation has no such number"


def _agree(found: str, expected: str, allowed: Allowance) -> bool:
    a, b = as_number(found), as_number(expected)
    if found == expected or (found, expected) in allowed.renumbered:
        return True
    if not allowed.complete and max(len(found), len(expected)) <= 2:  # chapters and warnings are counted otherwise
        return True
    return bool(a and b and same_print(a, b))


def _calculated(number: str, values: Sequence[float]) -> bool:
    """Whether it is a count, or a rounding of some result as it is, in per cent or in millimetres."""
    for factor in (1, 100, 1000):
        size, margin = abs(float(number)) / factor, half_digit(number) / factor
        place = bisect_left(values, size - margin)
        if place < len(values) and values[place] <= size + margin:
            return True
    return number.isdecimal() and len(number) <= 2


def _wording(body: Sequence[Line], rebuilt: Sequence[Line], changed: Sequence[Edit], allowed: Allowance) -> list[str]:
    """A claim to other versions excuses other words only if the pages make that claim too, and as far as it goes."""
    found, expected = ([word for line in side for word in line.words] for side in (body, rebuilt))
    text = "".join(found)
    faults = [
        f"manifest.json: the version {name} {version} is not the one on the pages"
        for name, version in allowed.versions.items()
        if "".join(words_of(f"{name} {version}")) not in text
    ]
    strange = {word for word in set(found) ^ set(expected) if word.isalpha() and allowed.same_wording}
    return faults + [str(edit) for edit in changed if strange & {*edit.found, *edit.expected}]


def _verdicts(body: Sequence[Line], rebuilt: Sequence[Line], changed: Sequence[Edit], allowed: Allowance) -> list[str]:
    """A failure may not go missing, nor a pass appear."""
    banner = allowed.words.text(say("The building FAILS {count} of the checks made", count=""))
    bad = [word for word in words_of(banner) if word.isupper()] + words_of(allowed.words.text(say("FAIL")))[-1:]
    good = words_of(allowed.words.text(say("pass")))[-1:]
    found, expected = (Counter(word for line in side for word in line.words) for side in (body, rebuilt))
    lost = {word for word in bad if found[word] < expected[word]}
    gained = {word for word in good if found[word] > expected[word] and allowed.complete}
    if allowed.own_layout:  # which may word them as it likes, so only one put for the other counts
        return [str(edit) for edit in changed if lost & set(edit.expected) and set(good) & set(edit.found)]
    return [str(edit) for edit in changed if lost & set(edit.expected) or gained & set(edit.found)]
