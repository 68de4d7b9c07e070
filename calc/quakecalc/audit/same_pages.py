"""The pages against a rebuild by the same versions, which must agree in every word and every stroke."""

from collections.abc import Iterator

from quakecalc.audit.findings import Finding, mismatches, not_compared
from quakecalc.audit.printed import Operation, Printed, Sheet
from quakecalc.audit.words import edits, lines_of

_PLAY = 1.0  # of a coordinate, for another system's text shaping
_PLACED = {"m": 0, "l": 0, "c": 0, "re": 0, "TJ": 0, "Tm": 4, "cm": 4}  # the operand at which coordinates begin


def compare_exactly(found: Printed, expected: Printed) -> Iterator[Finding]:
    yield from mismatches(_differences(found, expected), f"the text and drawing of all {len(found.sheets)} pages")
    if found.fonts != expected.fonts:
        yield not_compared("the shapes of the letters: the embedded fonts are not byte for byte those made here")


def _differences(found: Printed, expected: Printed) -> Iterator[str]:
    if len(found.sheets) != len(expected.sheets):
        yield f"the PDF has {len(found.sheets)} pages; the calculation gives {len(expected.sheets)}"
    text = (
        [line for sheet in side.sheets for line in lines_of(sheet.number, sheet.runs)] for side in (found, expected)
    )
    changed = list(edits(*text))
    yield from map(str, changed)
    if len(found.sheets) == len(expected.sheets):
        for sheet, other in zip(found.sheets, expected.sheets, strict=True):
            if all(edit.page != sheet.number for edit in changed) and not drawn_alike(sheet, other):
                yield f"page {sheet.number} is drawn differently: something is laid over it, moved, hidden or redrawn"


def drawn_alike(found: Sheet, expected: Sheet) -> bool:
    return len(found.operations) == len(expected.operations) and all(map(_alike, found.operations, expected.operations))


def _alike(found: Operation, expected: Operation) -> bool:
    (name, a), (other, b) = found, expected
    if found == expected or name != other or len(a) != len(b) or name not in _PLACED:
        return found == expected
    return all(
        x == y or (i >= _PLACED[name] and isinstance(x, float) and isinstance(y, float) and abs(x - y) <= _PLAY)
        for i, (x, y) in enumerate(zip(a, b, strict=True))
    )
