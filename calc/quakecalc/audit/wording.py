"""The words and numbers of pages that may be worded, numbered and laid out otherwise than their rebuild."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from quakecalc.audit.findings import Finding, mismatches, not_compared, some
from quakecalc.audit.pictures import Word, quoted, words_in
from quakecalc.audit.values import half_digit, same_print

_NUMBER = re.compile(r"-?\d{1,11}(\.\d{1,30})?")
_LABEL = re.compile(r"[1-9]\d?\.[1-9]\d{0,2}")  # as of a step, a table or a heading
_NEIGHBOURS = ((3, 2), (4, 0), (0, 4), (4, 1))  # words before and after a number, by which its place is known


@dataclass(frozen=True)
class Expectation:
    """How like the rebuilt pages the sent ones must be, and what may account for a difference."""

    same_layout: bool
    same_wording: bool  # only libraries, fonts or round-off differ, which may move words but cannot change them
    own_styles: bool
    pictures: bool  # whether the pages that differ are wanted
    steps: Mapping[str, str]  # each stored step's printed result, by its number
    summary: Mapping[
        str, Sequence[str]
    ]  # the stored key results and utilisations as they may be printed, by their names
    failures: frozenset[tuple[str, ...]]  # the words that tell of those stored, in the banner and in their rows
    passes: str  # the word
    fails: str
    labels: frozenset[str]  # the numbers of the rebuild's steps, tables, figures and headings
    known: frozenset[str]  # the words of the project's own files, and of the stored steps and remarks
    values: Sequence[float]  # the stored and recalculated magnitudes, sorted
    versions: Sequence[str]  # as the manifest claims them


def stored_numbers(words: Sequence[Word], expected: Expectation) -> Iterator[Finding]:
    """Against the attachments. This needs no rebuilt page, so it holds for any wording."""
    texts = [word.text for word in words if not word.in_margin]
    results, faults = Counter(value for sign, value in pairwise(texts) if sign == "="), []
    for number, value in expected.steps.items():
        results[value] -= 1
        if results[value] < 0:
            faults.append(f"step {number}: its result {value} is not printed")
    printed = set(texts)
    faults += [
        f"{name}: {forms[0]} is not printed" for name, forms in expected.summary.items() if printed.isdisjoint(forms)
    ]
    if faults and expected.own_styles:
        yield not_compared(f"what the author's styles leave out: {some(faults, 4)}", "numbers left out")
    else:
        yield from mismatches(
            faults, f"the key results and {len(expected.steps)} steps as printed, with the attachments"
        )
    whole = "".join(word.text for word in words)
    if not expected.own_styles:  # a claim to other versions excuses nothing unless the pages make it too
        absent = (version for version in expected.versions if "".join(words_in(version)) not in whole)
        yield from mismatches(f"manifest.json: the version {version} is not the one on the pages" for version in absent)


def wrong_words(words: Sequence[Word], rebuilt: Sequence[Word], expected: Expectation) -> Iterator[tuple[Word, str]]:
    """Each with its fault. Only a word that the pages have more often than the rebuild can be one."""
    ours, theirs = _body(words), _body(rebuilt)
    found, right = [word.text for word in ours], [word.text for word in theirs]
    surplus, lacking = Counter(found) - Counter(right), Counter(right) - Counter(found)
    places = defaultdict(set)
    for i, text in enumerate(right):
        for place in _places(right, i) if _NUMBER.fullmatch(text) or text == expected.fails else ():
            places[place].add(text)
    anywhere = {word.text for word in rebuilt}
    for i, word in enumerate(ours):
        if word.text not in surplus:
            continue
        rivals = [places.get(place, set()) for place in _places(found, i)]
        lead = f"page {word.page}, after {quoted(ours[max(i - 5, 0) : i])}: '{word.text}' is printed"
        if rival := _displaced(word.text, rivals, lacking, expected):
            yield word, f"{lead}; the calculation gives '{rival}'"
        elif expected.same_wording and word.text not in anywhere and _is_strange(word.text, lacking):
            yield word, f"{lead}, which the calculation does not give"


def _body(words: Sequence[Word]) -> list[Word]:
    """Without the margins and the page numbers of the contents, and with round-off as 0."""
    body: list[Word] = []
    for word in (word for word in words if not word.in_margin):
        last = [before.text for before in body[-3:]]
        if last[1:] == ["×", "10"] and re.fullmatch(r"-[1-9]\d+", word.text):
            body[-3:] = [word._replace(text="0")]
        elif last[1:] == [".", "."] and (word.text == "." or word.text.isdecimal()):
            continue
        else:
            body.append(word)
    return body


def _places(texts: Sequence[str], i: int) -> list[tuple[str, ...]]:
    return [(*texts[max(i - before, 0) : i], "", *texts[i + 1 : i + 1 + after]) for before, after in _NEIGHBOURS]


def _is_result(text: str) -> bool:
    """A count, a constant or a tick of a figure has fewer figures, or no decimals."""
    return "." in text and len(text.replace(".", "").lstrip("-0")) >= 4


def _displaced(text: str, rivals: Sequence[set[str]], lacking: Counter[str], expected: Expectation) -> str | None:
    """What the rebuild has in this word's place, unless that may be the same thing."""
    if text == expected.passes:
        return expected.fails if expected.fails in lacking and expected.fails in rivals[0] | rivals[1] else None
    if not _NUMBER.fullmatch(text) or (not expected.same_wording and _is_stored(text, expected)):
        return None
    close = {rival for rival in rivals[0] if rival in lacking or _is_result(text)}
    if _is_result(text):
        close |= set(filter(_is_result, rivals[3]))  # the last row of a table, where the rebuild has fewer rows
        close |= {rival for side in rivals[1:] for rival in side if rival in lacking and _is_result(rival)}
    numbers = sorted(filter(_NUMBER.fullmatch, close))
    if any(_agree(text, rival, expected) for rival in set().union(*rivals) if _NUMBER.fullmatch(rival)):
        return None
    return numbers[0] if numbers else None


def _agree(found: str, rebuilt: str, expected: Expectation) -> bool:
    if same_print(found, rebuilt) or expected.same_wording:
        return same_print(found, rebuilt)
    counted = max(len(found), len(rebuilt)) <= 2  # chapters and warnings
    renumbered = bool(_LABEL.fullmatch(found)) and (rebuilt in expected.labels or found in expected.known)
    restated = float(rebuilt) != 0 and any(  # with other decimals, in per cent or in millimetres
        abs(float(found) * factor - float(rebuilt)) <= 1.001 * max(half_digit(found) * factor, half_digit(rebuilt))
        for factor in (1, 100, 1000, 0.01, 0.001)
    )
    return counted or renumbered or restated


def _is_strange(text: str, lacking: Counter[str]) -> bool:
    """Of a word that rebuilt pages with the same wording have nowhere."""
    if not _NUMBER.fullmatch(text):
        return text.isalpha() and text.isascii() and len(text) > 3
    return not any(same_print(text, other) for other in lacking if _NUMBER.fullmatch(other))


def _is_stored(text: str, expected: Expectation) -> bool:
    """Another version may work other steps and tables than this one, in the same words."""
    if text.lstrip("-") in expected.known:
        return True
    for factor in (1, 100, 1000) if _NUMBER.fullmatch(text) else ():  # as it is, in per cent or in millimetres
        size, margin = abs(float(text)) / factor, half_digit(text) / factor
        place = bisect_left(expected.values, size - margin)
        if place < len(expected.values) and expected.values[place] <= size + margin:
            return True
    return False
