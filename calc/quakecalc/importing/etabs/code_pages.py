"""Guesses the Windows code page of a model's names.

A model has only a few words beyond ASCII, too few for statistics. So each code page is judged by whether it turns those
words into words that could be written in one language.
"""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple


class LatinAlphabet(NamedTuple):
    """The letters that a language adds to a to z."""

    code_page: str
    letters: str
    never: str = "(?!)"  # a pattern for the places in a word where the language does not have them


_NOT_FRENCH = "è[aeiou]|^è(?!me|re).|[aeou]è|èn[aiou]|iê|ê$|œ(?![ui])|^î"
# Where several fit equally well, the first is taken.
_LATIN_ALPHABETS = (
    LatinAlphabet("cp1252", "äöüßé"),  # German
    LatinAlphabet("cp1252", "áéíóúüñ", never="ñ(?![aeiouáéíóú])"),  # Spanish
    LatinAlphabet("cp1252", "áàâãçéêíóôõú", never="ã(?![oe])|õ(?!e)|iê(?!n)|ê$|ç$|^ê|â(?![mn])"),  # Portuguese
    LatinAlphabet("cp1252", "àâçèéêëîïôùûœ", never=_NOT_FRENCH),  # French
    LatinAlphabet("cp1252", "àèéìòù", never="[àèìòù][a-z]"),  # Italian
    LatinAlphabet("cp1250", "čćđšž", never="[^aeiour]ć[^aeiou]|ć[lrv]"),  # Croatian, Serbian and Slovene
    LatinAlphabet("cp1250", "ąćęłńóśźż", never="[ćńśź][aeiou]|^[ąęń]"),  # Polish
    LatinAlphabet("cp1250", "ăâîşţ", never="ţ(?![aeiouăâ])|[kwy]"),  # Romanian
    LatinAlphabet("cp1254", "çğıöşü", never="^ğ"),  # Turkish
    LatinAlphabet("cp1250", "áäčďéěíĺľňóôŕřšťúůýž", never="ř[jlr]"),  # Czech and Slovak
    LatinAlphabet("cp1250", "áéíóöőúüű"),  # Hungarian
    LatinAlphabet("cp1252", "åäöæøé"),  # the Scandinavian languages
    LatinAlphabet("cp1257", "āąčēėęģīįķļņšūųž"),  # Latvian and Lithuanian
)
# Signs that stand beside numbers, as in 1º, Ø20 and kN/m². They say nothing about the language.
_SIGNS = re.compile(r"(?<=m)[²³](?![a-z])|(?:(?<=[\dn])|^)[ºª](?![a-z]{2})|(?<![a-z])ø(?![a-z])|[°±§µ·×«»©®€–—‘’“”„…•]")

# Other scripts, each with its most frequent letters.
_FREQUENT_LETTERS = {
    "cp1251": "оеаинтсрвлкмдпубя",  # Cyrillic
    "cp1253": "αοιετνσςηυρπκμλδάέίόήύώ",  # Greek
    "cp1256": "اليمونرتبدهسقفعکك",  # Arabic and Persian
}
# The double-byte code pages, each with the first and the last code of its common characters.
_COMMON_CODES = {
    "cp950": (0xA440, 0xC67E),  # traditional Chinese
    "cp949": (0xB0A1, 0xC8FE),  # Korean
    "gbk": (0xB0A1, 0xD7F9),  # simplified Chinese
    "cp932": (0x829F, 0x9872),  # Japanese
}
_LEAST_KOREAN_SYLLABLES = 8  # their codes are among those of Chinese, so fewer could fit by chance
_WORD_BEYOND_ASCII = re.compile(rb"[\x40-\x7e]*[\x80-\xff][\x40-\x7e\x80-\xff]*")  # 40 to 7E may be second bytes
_MOST_WORDS = 500  # keeps the guess quick


def guess_code_page(data: bytes) -> str:
    """Return the name of the code page in which the words of a file read best."""
    lines = [line for line in data.splitlines() if not line.isascii()]
    words = list(dict.fromkeys(_WORD_BEYOND_ASCII.findall(b"\n".join(lines))))[:_MOST_WORDS]
    fits = [(_latin_fit(alphabet, words), alphabet.code_page) for alphabet in _LATIN_ALPHABETS]
    fits += [(_double_byte_fit(code_page, words), code_page) for code_page in _COMMON_CODES]
    fits += [(_script_fit(code_page, words), code_page) for code_page in _FREQUENT_LETTERS]
    _, code_page = max(fits, key=lambda fit: fit[0])
    return code_page


def _latin_fit(alphabet: LatinAlphabet, words: Sequence[bytes]) -> float:
    """Return the fraction of the words that the language could have."""
    fitting = 0
    for word in words:
        text = word.decode(alphabet.code_page, "replace").replace("İ", "I")
        letters = _SIGNS.sub("", text.lower())
        added = [letter for letter in letters if not letter.isascii()]
        is_mostly_added = len(added) > 1 and len(added) > 0.75 * len(letters)
        is_misplaced = bool(added and re.search(alphabet.never, letters)) or _has_capital_within(text)
        fitting += set(added) <= set(alphabet.letters) and not is_mostly_added and not is_misplaced
    return fitting / max(len(words), 1)


def _script_fit(code_page: str, words: Sequence[bytes]) -> float:
    """Return the fraction of frequent letters. None count in a word that mixes them with Latin letters."""
    frequent = 0
    total = 0
    for word in words:
        text = word.decode(code_page, "replace")
        letters = [letter for letter in text.lower() if not letter.isascii()]
        total += len(letters)
        is_mixed = any(re.search("[a-zA-Z]", part) and not part.isascii() for part in text.split("_"))
        if not is_mixed and not _has_capital_within(text):
            frequent += sum(letter in _FREQUENT_LETTERS[code_page] for letter in letters)
    return frequent / max(total, 1)


def _double_byte_fit(code_page: str, words: Sequence[bytes]) -> float:
    """Return the fraction of common characters."""
    characters = {character for word in words for character in word.decode(code_page, "replace")}
    codes = [int.from_bytes(one.encode(code_page, "replace"), "big") for one in characters if not one.isascii()]
    # An accented letter before a plain letter is a valid pair of bytes too. So some second byte must not be ASCII.
    has_high_second_byte = any(code & 0x80 for code in codes)
    if not has_high_second_byte or (code_page == "cp949" and len(codes) < _LEAST_KOREAN_SYLLABLES):
        return 0.0
    first, last = _COMMON_CODES[code_page]
    return sum(first <= code <= last for code in codes) / len(codes)


def _has_capital_within(text: str) -> bool:
    """Return whether a small letter is followed by a capital beyond ASCII, as in text of the wrong code page."""
    pairs = pairwise(text)
    return any(first.islower() and second.isupper() and not second.isascii() for first, second in pairs)
