"""Finds wrong numbers and verdicts on pages that may be worded, numbered and laid out otherwise than their rebuild.

A word's place is known by its context: the few words before and after it. If the rebuilt pages have another number in
the same context, that number is the word's rival, and the word is wrong unless both can be the same thing.
"""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from quakecalc.audit.findings import AuditFinding, mismatches, not_compared, some
from quakecalc.audit.pictures import Word, quoted, words_in
from quakecalc.audit.values import half_digit, same_print

_NUMBER = re.compile(r"-?\d{1,11}(\.\d{1,30})?")
_LABEL = re.compile(r"[1-9]\d?\.[1-9]\d{0,2}")  # the number of a step, a table or a heading
_TINY_EXPONENT = re.compile(r"-[1-9]\d+")  # −10 or less

# Each kind of context, as its count of words before and after the number.
_BOTH_SIDES = (3, 2)
_BEFORE = (4, 0)
_AFTER = (0, 4)
_END_OF_ROW = (4, 1)
_CONTEXTS = (_BOTH_SIDES, _BEFORE, _AFTER, _END_OF_ROW)

_Rivals = Mapping[tuple[int, int], set[str]]  # the rebuilt pages' words in a word's place, by the kind of context


@dataclass(frozen=True)
class PageExpectation:
    """How closely the sent pages must agree with the rebuilt ones, and what may account for a difference."""

    same_layout: bool  # nothing differs that could move a word
    same_wording: bool  # only libraries, fonts or round-off differ, which may move words but cannot change them
    own_styles: bool  # the project has its own style sheet or templates
    pictures: bool  # pictures of the pages that differ are wanted
    step_results: Mapping[str, str]  # each stored step's printed result, by the step's number
    summary: Mapping[str, Sequence[str]]  # the ways to print each stored key result and utilisation, by its name
    failures: frozenset[tuple[str, ...]]  # the phrases that tell of the stored failures, in the banner and the rows
    pass_word: str  # in the report's language
    fail_word: str
    labels: frozenset[str]  # the numbers of the rebuild's steps, tables, figures and headings
    known_words: frozenset[str]  # those of the project's own styles, and of the stored steps and remarks
    magnitudes: Sequence[float]  # of all stored and recalculated numbers, sorted
    versions: Sequence[str]  # each name with its version, as the manifest claims it


def stored_numbers(words: Sequence[Word], expected: PageExpectation) -> Iterator[AuditFinding]:
    """Yield whether the pages print what the attachments store. No rebuilt page is needed, so any wording will do."""
    faults = list(_unprinted_results(words, expected))
    if faults and expected.own_styles:
        yield not_compared(f"what the author's styles leave out: {some(faults, 4)}", "numbers left out")
    else:
        agreed = f"the key results and {len(expected.step_results)} steps as printed, with the attachments"
        yield from mismatches(faults, agreed)
    if not expected.own_styles:
        yield from mismatches(_unprinted_versions(words, expected))


def _unprinted_results(words: Sequence[Word], expected: PageExpectation) -> Iterator[str]:
    texts = [word.text for word in words if not word.in_margin]
    unclaimed_results = Counter(value for sign, value in pairwise(texts) if sign == "=")
    for number, value in expected.step_results.items():
        unclaimed_results[value] -= 1
        if unclaimed_results[value] < 0:
            yield f"step {number}: its result {value} is not printed"
    printed = set(texts)
    for name, forms in expected.summary.items():
        if printed.isdisjoint(forms):
            yield f"{name}: {forms[0]} is not printed"


def _unprinted_versions(words: Sequence[Word], expected: PageExpectation) -> Iterator[str]:
    """The manifest's claim of other versions excuses nothing, unless the pages make that claim too."""
    all_text = "".join(word.text for word in words)
    for version in expected.versions:
        if "".join(words_in(version)) not in all_text:
            yield f"manifest.json: the version {version} is not the one on the pages"


def wrong_words(
    words: Sequence[Word], rebuilt_words: Sequence[Word], expected: PageExpectation
) -> Iterator[tuple[Word, str]]:
    """Yield each wrong word with a sentence on its fault.

    Only a word that the pages have more often than the rebuild can be wrong.
    """
    body = _body(words)
    texts = [word.text for word in body]
    rebuilt_texts = [word.text for word in _body(rebuilt_words)]
    surplus = Counter(texts) - Counter(rebuilt_texts)
    lacking = Counter(rebuilt_texts) - Counter(texts)
    rebuilt_by_context = _index_by_context(rebuilt_texts, expected.fail_word)
    rebuilt_vocabulary = {word.text for word in rebuilt_words}

    for index, word in enumerate(body):
        if word.text not in surplus:
            continue
        rivals = {kind: rebuilt_by_context.get(_context(texts, index, kind), set()) for kind in _CONTEXTS}
        start = f"page {word.page}, after {words_before(body, index)}: '{word.text}' is printed"
        if correct := _correct_word(word.text, rivals, lacking, expected):
            yield word, f"{start}; the calculation gives '{correct}'"
        elif expected.same_wording and word.text not in rebuilt_vocabulary and _is_foreign(word.text, lacking):
            yield word, f"{start}, which the calculation does not give"


def words_before(words: Sequence[Word], index: int) -> str:
    """Return the five words before this one, quoted, so that a reader can find the place."""
    return quoted(words[max(index - 5, 0) : index])


def _body(words: Sequence[Word]) -> list[Word]:
    """Return the words without the margins and the page numbers of the contents, and with round-off as 0."""
    body: list[Word] = []
    for word in words:
        if word.in_margin:
            continue
        preceding = [earlier.text for earlier in body[-3:]]
        is_after_leader = preceding[1:] == [".", "."]
        if preceding[1:] == ["×", "10"] and _TINY_EXPONENT.fullmatch(word.text):
            body[-3:] = [word._replace(text="0")]
        elif not (is_after_leader and (word.text == "." or word.text.isdecimal())):
            body.append(word)
    return body


def _context(texts: Sequence[str], index: int, kind: tuple[int, int]) -> tuple[str, ...]:
    """Return the words around this one, with an empty string in its own place."""
    count_before, count_after = kind
    before = texts[max(index - count_before, 0) : index]
    after = texts[index + 1 : index + 1 + count_after]
    return (*before, "", *after)


def _index_by_context(texts: Sequence[str], fail_word: str) -> dict[tuple[str, ...], set[str]]:
    """Return the numbers, and the word for a failure, that stand in each context."""
    by_context = defaultdict(set)
    for index, text in enumerate(texts):
        if _is_number(text) or text == fail_word:
            for kind in _CONTEXTS:
                by_context[_context(texts, index, kind)].add(text)
    return by_context


def _is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def _looks_like_a_result(text: str) -> bool:
    """A result has decimals and four figures or more. A count, a constant or a tick of a figure has not."""
    figures = text.replace(".", "").lstrip("-0")
    return "." in text and len(figures) >= 4


def _correct_word(text: str, rivals: _Rivals, lacking: Counter[str], expected: PageExpectation) -> str | None:
    """Return what the rebuild has in this word's place, or None if nothing shows that the word is wrong.

    `lacking` counts the words that the rebuild has more often than the pages.
    """
    if text == expected.pass_word:
        fail_word = expected.fail_word
        if fail_word in lacking and fail_word in rivals[_BOTH_SIDES] | rivals[_BEFORE]:
            return fail_word
        return None
    if not _is_number(text):
        return None
    if not expected.same_wording and _is_stored(text, expected):
        return None
    all_rivals = set().union(*rivals.values())
    if any(_may_be_the_same(text, rival, expected) for rival in all_rivals if _is_number(rival)):
        return None
    return min(filter(_is_number, _convincing_rivals(text, rivals, lacking)), default=None)


def _convincing_rivals(text: str, rivals: _Rivals, lacking: Counter[str]) -> set[str]:
    """Return the rivals that are unlikely to stand in this number's context by chance."""
    if not _looks_like_a_result(text):
        return {rival for rival in rivals[_BOTH_SIDES] if rival in lacking}
    lacking_on_one_side = {rival for rival in rivals[_BEFORE] | rivals[_AFTER] if rival in lacking}
    # The end of a row finds the last row of a table, where the rebuild has fewer rows.
    weaker_rivals = rivals[_END_OF_ROW] | lacking_on_one_side
    return rivals[_BOTH_SIDES] | set(filter(_looks_like_a_result, weaker_rivals))


def _may_be_the_same(printed: str, rebuilt: str, expected: PageExpectation) -> bool:
    """Return whether two numbers in the same place can mean the same thing."""
    if same_print(printed, rebuilt):
        return True
    if expected.same_wording:
        return False
    is_count = max(len(printed), len(rebuilt)) <= 2  # of chapters or warnings
    is_label = bool(_LABEL.fullmatch(printed)) and (rebuilt in expected.labels or printed in expected.known_words)
    return is_count or is_label or _is_restated(printed, rebuilt)


def _is_restated(printed: str, rebuilt: str) -> bool:
    """Return whether they are one value with other decimals, or one of them is in per cent or in millimetres."""
    if float(rebuilt) == 0:
        return False
    for factor in (1, 100, 1000, 0.01, 0.001):
        gap = abs(float(printed) * factor - float(rebuilt))
        if gap <= 1.001 * max(half_digit(printed) * factor, half_digit(rebuilt)):
            return True
    return False


def _is_foreign(text: str, lacking: Counter[str]) -> bool:
    """Return whether a word that the rebuilt pages have nowhere is more than another rounding or a stray sign."""
    if _is_number(text):
        return not any(same_print(text, other) for other in lacking if _is_number(other))
    return text.isalpha() and text.isascii() and len(text) > 3


def _is_stored(number: str, expected: PageExpectation) -> bool:
    """Return whether an attachment holds this number. Another version may print other steps in the same words."""
    if number.lstrip("-") in expected.known_words:
        return True
    for factor in (1, 100, 1000):  # as it is, in per cent, or in millimetres
        magnitude = abs(float(number)) / factor
        margin = half_digit(number) / factor
        index = bisect_left(expected.magnitudes, magnitude - margin)
        if index < len(expected.magnitudes) and expected.magnitudes[index] <= magnitude + margin:
            return True
    return False
