"""The pages that were sent against the rebuilt ones, as pictures and as text."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import product
from typing import Any

import numpy as np
import pypdfium2

from quakecalc.audit import additions, wording
from quakecalc.audit.findings import Finding, agrees, mismatch, mismatches, not_compared, some
from quakecalc.audit.issued import opened
from quakecalc.audit.limited import PAGE_SECONDS, within
from quakecalc.audit.pictures import Mask, Word, changes, marked, picture, quoted, words_on
from quakecalc.audit.wording import Expectation

MOST_PICTURES = 40
_FAINT = 60  # of 255: a word with less contrast cannot be read


class _Pages:
    def __init__(self, data: bytes) -> None:
        self.document = pypdfium2.PdfDocument(data) if data else ()
        self.words: list[list[Word]] = []
        for number, page in self:
            self.words.append(words_on(page, number))

    def __iter__(self) -> Iterator[tuple[int, Any]]:
        """Each page with its number, and with a time limit on what is done to it."""
        for index in range(len(self.document)):
            with within(PAGE_SECONDS):
                yield index + 1, self.document[index]

    def __len__(self) -> int:
        return len(self.words)


def compare_pages(name: str, sent: bytes, issued: bytes, rebuilt: bytes, expected: Expectation) -> list[Finding]:
    """`issued` is the start of `sent`, without later updates. `rebuilt` is empty where no PDF can be made."""
    with opened(sent, name) as reader:
        final = _Pages(sent)
        found = list(additions.in_document(reader.root_object))
        for (number, page), entry in zip(final, reader.pages, strict=True):
            found += additions.on_page(entry, page, number, final.words[number - 1])
        first = final if issued == sent else _Pages(issued)
        if first is not final:
            later = list(_exactly(final, first, "the report as issued has", "changed", expected.pictures))
            found += _told(later, "what the pages show, before and after the additions")
        if issued == rebuilt:
            found.append(agrees("every page as issued: the rebuilt PDF is the same, byte for byte"))
        elif expected.same_layout and rebuilt:
            faults = list(_exactly(first, _Pages(rebuilt), "the calculation gives", "differs", expected.pictures))
            found += _told(faults, f"the text and pictures of all {len(first)} pages")
        else:
            found += _loosely(first, _Pages(rebuilt), expected)
        if expected.own_styles or not expected.same_layout:
            found += _failures_shown(first, expected)
        return found


def _told(found: Sequence[Finding], otherwise: str) -> Iterator[Finding]:
    yield from mismatches((finding.text for finding in found if finding.kind == "mismatch"), otherwise)
    yield from (finding for finding in found if finding.kind == "picture")


def _exactly(found: _Pages, other: _Pages, gives: str, label: str, pictures: bool) -> Iterator[Finding]:
    if len(found) != len(other):
        yield mismatch(f"the PDF has {len(found)} pages; {gives} {len(other)}")
    drawn = 0
    for (number, page), (_, model) in zip(found, other, strict=False):
        words, right = found.words[number - 1], other.words[number - 1]
        both = picture(page), picture(model)
        changed, edited = changes(*both), []
        texts = [[word.text for word in side] for side in (words, right)]
        if "".join(texts[0]) != "".join(texts[1]):
            for kind, i, j, k, l in SequenceMatcher(None, texts[0], texts[1]).get_opcodes():
                if kind != "equal":
                    edited += [word.box for word in (*words[i:j], *right[k:l])]
                    place = f"page {number}, after {quoted(words[max(i - 5, 0) : i])}"
                    yield mismatch(f"{place}: {quoted(words[i:j])} is printed; {gives} {quoted(right[k:l])}")
        elif changed.any():
            yield mismatch(_looks_otherwise(number, right, changed))
        if pictures and (edited or changed.any()) and (drawn := drawn + 1) <= MOST_PICTURES:
            yield Finding("picture", f"page-{number:03d}-{label}.png", data=marked(both, changed, edited))


def _looks_otherwise(number: int, words: Sequence[Word], changed: Mask) -> str:
    hit = [word for word in words if changed[word.box].any()]
    place = f" at {quoted(hit)}" if hit else ""
    return f"page {number} looks different{place}: something is laid over it, moved, hidden or redrawn"


def _loosely(found: _Pages, other: _Pages, expected: Expectation) -> Iterator[Finding]:
    """Lines and pages may break elsewhere, so a page that looks different is not yet a wrong one."""
    words, right = ([word for page in side.words for word in page] for side in (found, other))
    yield from wording.stored_numbers(words, expected)
    if not right:
        return
    wrong = list(wording.wrong_words(words, right, expected))
    faults, unlike, drawn = [text for _, text in wrong], [], 0
    for number, page in found:
        ours, theirs = found.words[number - 1], other.words[number - 1] if number <= len(other) else []
        boxes = [word.box for word, _ in wrong if word.page == number]
        alike = [word.text for word in ours] == [word.text for word in theirs]
        if not (alike or boxes or expected.same_wording):
            unlike.append(number)
            continue
        both = [picture(page), *([picture(other.document[number - 1])] if theirs else [])]
        changed = changes(both[0], both[-1])
        if not alike or changed.any():
            unlike.append(number)
        if expected.same_wording and (spoilt := [word for word in _unmoved(ours, theirs) if changed[word.box].any()]):
            faults.append(_looks_otherwise(number, spoilt, changed))
        if expected.pictures and (boxes or changed.any()) and (drawn := drawn + 1) <= MOST_PICTURES:
            places = changed if alike or expected.same_wording else np.zeros_like(changed)
            yield Finding("picture", f"page-{number:03d}-differs.png", data=marked(both, places, boxes))
    yield from mismatches(faults, "the numbers and verdicts in the text of the pages, as far as they were rebuilt")
    if unlike or len(found) != len(other):
        text = f"what a reader sees on {len(unlike)} of {len(found)} pages, unlike the rebuilt ones: {some(unlike)}"
        yield not_compared(text, f"what a reader sees on {len(unlike)} of {len(found)} pages")
    else:
        yield agrees(f"the text and pictures of all {len(found)} pages")


def _unmoved(words: Sequence[Word], right: Sequence[Word]) -> Iterator[Word]:
    """Those that stand with their neighbours just where the rebuild has them, and so must look the same."""
    ours, theirs = ([(word.text, word.box[0].start, word.box[1].start) for word in side] for side in (words, right))
    placed = set(theirs)
    return (word for i, word in enumerate(words) if placed.issuperset(ours[max(i - 1, 0) : i + 2]))


def _failures_shown(pages: _Pages, expected: Expectation) -> Iterator[Finding]:
    """Whatever the layout, a failure's words must be there and have ink."""
    lacking = set(expected.failures)
    for number, page in pages if lacking else ():
        words, pixels = pages.words[number - 1], None
        for i, phrase in product(range(len(words)), tuple(lacking)):
            if tuple(word.text for word in words[i : i + len(phrase)]) == phrase:
                pixels = picture(page).mean(axis=2) if pixels is None else pixels
                areas = (pixels[word.box] for word in words[i : i + len(phrase)])
                if all(area.size and np.ptp(area) > _FAINT for area in areas):
                    lacking.discard(phrase)
    for phrase in sorted(lacking):
        text = f"a check fails, but '{' '.join(phrase)}' cannot be read on any page"
        yield Finding("caution", text) if expected.own_styles else mismatch(text)
