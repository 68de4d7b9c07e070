"""Compares the pages of the PDF that was sent with the rebuilt pages, as pictures and as text.

With the same software, the pages must agree exactly. With other software, lines and pages may break elsewhere, so
only their words and numbers must agree; `wording.py` compares those.
"""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import Any

import numpy as np
import pypdfium2

from quakecalc.audit import additions, wording
from quakecalc.audit.findings import AuditFinding, agrees, mismatch, mismatches, not_compared, some
from quakecalc.audit.issued import opened
from quakecalc.audit.limited import PAGE_SECONDS, time_limit
from quakecalc.audit.pictures import Mask, PixelBox, Word, changes, marked, picture, quoted, words_on
from quakecalc.audit.wording import PageExpectation

MOST_PICTURES = 40
_LEGIBLE_CONTRAST = 60  # of 255; a word with less contrast cannot be read


class _PdfPages:
    """The pages of a PDF, with the words on each."""

    def __init__(self, data: bytes) -> None:
        self.document = pypdfium2.PdfDocument(data) if data else ()
        self._words = [words_on(page, number) for number, page in self]

    def __iter__(self) -> Iterator[tuple[int, Any]]:
        """Yield each page after its number, from 1. What is done with the page has a time limit."""
        for index in range(len(self.document)):
            with time_limit(PAGE_SECONDS):
                yield index + 1, self.document[index]

    def __len__(self) -> int:
        return len(self.document)

    def words(self, number: int) -> list[Word]:
        if number > len(self._words):
            return []
        return self._words[number - 1]

    def all_words(self) -> list[Word]:
        return [word for page_words in self._words for word in page_words]


def compare_pages(
    name: str, sent: bytes, issued: bytes, rebuilt: bytes, expected: PageExpectation
) -> list[AuditFinding]:
    """Return the findings on the pages.

    Args:
        name: of the file, for messages.
        sent: the PDF as it was received.
        issued: its first part, without later signatures and comments.
        rebuilt: the recalculated PDF; empty where none can be made.
        expected: how closely the pages must agree.
    """
    with opened(sent, name) as reader:
        sent_pages = _PdfPages(sent)
        findings = list(additions.in_document(reader.root_object))
        for (number, page), pypdf_page in zip(sent_pages, reader.pages, strict=True):
            findings += additions.on_page(pypdf_page, page, number, sent_pages.words(number))

        issued_pages = sent_pages
        if issued != sent:
            issued_pages = _PdfPages(issued)
            later = _compare_exactly(sent_pages, issued_pages, "the report as issued has", "changed", expected.pictures)
            findings += _summarised(list(later), "what the pages show, before and after the additions")

        if issued == rebuilt:
            findings.append(agrees("every page as issued: the rebuilt PDF is the same, byte for byte"))
        elif expected.same_layout and rebuilt:
            rebuilt_pages = _PdfPages(rebuilt)
            faults = _compare_exactly(
                issued_pages, rebuilt_pages, "the calculation gives", "differs", expected.pictures
            )
            findings += _summarised(list(faults), f"the text and pictures of all {len(issued_pages)} pages")
        else:
            findings += _compare_loosely(issued_pages, _PdfPages(rebuilt), expected)

        if expected.own_styles or not expected.same_layout:
            findings += _illegible_failures(issued_pages, expected)
        return findings


def _summarised(findings: Sequence[AuditFinding], otherwise: str) -> Iterator[AuditFinding]:
    """Yield the first mismatches, or else that the thing named in `otherwise` agrees; and then the pictures."""
    faults = [finding.text for finding in findings if finding.kind == "mismatch"]
    yield from mismatches(faults, otherwise)
    yield from (finding for finding in findings if finding.kind == "picture")


def _compare_exactly(
    pages: _PdfPages, reference: _PdfPages, reference_has: str, file_suffix: str, with_pictures: bool
) -> Iterator[AuditFinding]:
    """Yield every difference in text or look. `reference_has` is how a message introduces the reference's words."""
    if len(pages) != len(reference):
        yield mismatch(f"the PDF has {len(pages)} pages; {reference_has} {len(reference)}")
    pictures_left = MOST_PICTURES if with_pictures else 0
    for (number, page), (_, reference_page) in zip(pages, reference, strict=False):
        words = pages.words(number)
        reference_words = reference.words(number)
        both_pictures = (picture(page), picture(reference_page))
        changed = changes(*both_pictures)
        edited_boxes: list[PixelBox] = []
        for start, printed, correct in _edits(words, reference_words):
            edited_boxes += [word.box for word in (*printed, *correct)]
            place = f"page {number}, after {wording.words_before(words, start)}"
            yield mismatch(f"{place}: {quoted(printed)} is printed; {reference_has} {quoted(correct)}")
        if not edited_boxes and changed.any():
            yield mismatch(_looks_different(number, reference_words, changed))
        if pictures_left and (edited_boxes or changed.any()):
            pictures_left -= 1
            image = marked(both_pictures, changed, edited_boxes)
            yield AuditFinding("picture", f"page-{number:03d}-{file_suffix}.png", data=image)


def _edits(words: list[Word], reference: list[Word]) -> Iterator[tuple[int, list[Word], list[Word]]]:
    """Yield each run of words that differs: its index, its words, and the reference's words in their place."""
    texts = _texts(words)
    reference_texts = _texts(reference)
    if "".join(texts) == "".join(reference_texts):  # the same letters, though perhaps split otherwise
        return
    for kind, start, end, reference_start, reference_end in SequenceMatcher(None, texts, reference_texts).get_opcodes():
        if kind != "equal":
            yield start, words[start:end], reference[reference_start:reference_end]


def _texts(words: Sequence[Word]) -> list[str]:
    return [word.text for word in words]


def _looks_different(number: int, words: Sequence[Word], changed: Mask) -> str:
    changed_words = [word for word in words if changed[word.box].any()]
    place = f" at {quoted(changed_words)}" if changed_words else ""
    return f"page {number} looks different{place}: something is laid over it, moved, hidden or redrawn"


class _LookComparison:
    """Compares the look of pages whose lines may break elsewhere. A page that looks different is not yet wrong."""

    def __init__(self, pages: _PdfPages, rebuilt: _PdfPages, expected: PageExpectation) -> None:
        self.pages = pages
        self.rebuilt = rebuilt
        self.same_wording = expected.same_wording
        self.pictures_left = MOST_PICTURES if expected.pictures else 0
        self.faults: list[str] = []
        self.unlike_pages: list[int] = []
        self.pictures: list[AuditFinding] = []

    def compare(self, number: int, page: Any, wrong_boxes: Sequence[PixelBox]) -> None:
        """Compare one page. `wrong_boxes` are the places of words that have been found wrong on it."""
        words = self.pages.words(number)
        rebuilt_words = self.rebuilt.words(number)
        same_words = _texts(words) == _texts(rebuilt_words)
        is_comparable = same_words or self.same_wording
        if not is_comparable and not wrong_boxes:
            self.unlike_pages.append(number)
            return

        pictures = [picture(page)]
        if rebuilt_words:
            pictures.append(picture(self.rebuilt.document[number - 1]))
        changed = changes(pictures[0], pictures[-1])
        if not same_words or changed.any():
            self.unlike_pages.append(number)
        if self.same_wording:
            redrawn = [word for word in _unmoved(words, rebuilt_words) if changed[word.box].any()]
            if redrawn:
                self.faults.append(_looks_different(number, redrawn, changed))
        if self.pictures_left and (wrong_boxes or changed.any()):
            self.pictures_left -= 1
            ringed = changed if is_comparable else np.zeros_like(changed)
            image = marked(pictures, ringed, wrong_boxes)
            self.pictures.append(AuditFinding("picture", f"page-{number:03d}-differs.png", data=image))


def _compare_loosely(pages: _PdfPages, rebuilt: _PdfPages, expected: PageExpectation) -> Iterator[AuditFinding]:
    """Yield the findings on pages that may be worded and laid out otherwise than the rebuilt ones."""
    words = pages.all_words()
    rebuilt_words = rebuilt.all_words()
    yield from wording.stored_numbers(words, expected)
    if not rebuilt_words:
        return
    wrong_words = list(wording.wrong_words(words, rebuilt_words, expected))
    looks = _LookComparison(pages, rebuilt, expected)
    for number, page in pages:
        looks.compare(number, page, [word.box for word, _ in wrong_words if word.page == number])
    yield from looks.pictures

    faults = [fault for _, fault in wrong_words] + looks.faults
    yield from mismatches(faults, "the numbers and verdicts in the text of the pages, as far as they were rebuilt")
    if looks.unlike_pages or len(pages) != len(rebuilt):
        topic = f"the appearance of {len(looks.unlike_pages)} of {len(pages)} pages"
        yield not_compared(f"{topic}, which differ from the rebuilt pages: {some(looks.unlike_pages)}", topic)
    else:
        yield agrees(f"the text and pictures of all {len(pages)} pages")


def _unmoved(words: Sequence[Word], rebuilt_words: Sequence[Word]) -> Iterator[Word]:
    """Yield the words that stand, with their neighbours, just where the rebuild has them. They must look the same."""
    positions = [_position(word) for word in words]
    rebuilt_positions = {_position(word) for word in rebuilt_words}
    for index, word in enumerate(words):
        with_neighbours = positions[max(index - 1, 0) : index + 2]
        if rebuilt_positions.issuperset(with_neighbours):
            yield word


def _position(word: Word) -> tuple[str, int, int]:
    rows, columns = word.box
    return word.text, rows.start, columns.start


def _illegible_failures(pages: _PdfPages, expected: PageExpectation) -> Iterator[AuditFinding]:
    """Yield a finding for each failed check whose words cannot be read on any page, whatever the layout."""
    if not expected.failures:
        return
    unseen = set(expected.failures)
    for number, page in pages:
        unseen -= _legible_phrases(page, pages.words(number), unseen)
    for phrase in sorted(unseen):
        text = f"a check fails, but '{' '.join(phrase)}' cannot be read on any page"
        if expected.own_styles:
            yield AuditFinding("caution", text)
        else:
            yield mismatch(text)


def _legible_phrases(page: Any, words: Sequence[Word], phrases: set[tuple[str, ...]]) -> set[tuple[str, ...]]:
    """Return those of the phrases that stand on the page with enough contrast to be read."""
    texts = tuple(_texts(words))
    occurrences = []
    for phrase in phrases:
        for start in range(len(words)):
            end = start + len(phrase)
            if texts[start:end] == phrase:
                occurrences.append((phrase, words[start:end]))
    if not occurrences:  # spares drawing the page
        return set()
    grey = picture(page).mean(axis=2)
    legible = set()
    for phrase, phrase_words in occurrences:
        areas = [grey[word.box] for word in phrase_words]
        if all(area.size and np.ptp(area) > _LEGIBLE_CONTRAST for area in areas):
            legible.add(phrase)
    return legible
