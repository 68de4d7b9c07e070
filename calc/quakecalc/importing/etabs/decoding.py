"""From the bytes of a model's file to its text.

ETABS writes in the local code page of the designer's computer, and the file does not say which that is.
"""

import codecs
from collections.abc import Iterable

from quakecalc.errors import InputError
from quakecalc.importing.etabs.refusals import HOW_TO_EXPORT, refusal
from quakecalc.refusal import quoted
from quakecalc.tabular.text import decode

# The double-byte code pages, each with the first and the last code of its common characters.
_COMMON_CODES = {
    "cp950": (0xA440, 0xC67E),  # traditional Chinese
    "gbk": (0xB0A1, 0xD7F9),  # simplified Chinese
    "cp932": (0x829F, 0x9872),  # Japanese
}
_LEAST_COMMON_FRACTION = 0.8  # of the different characters, for such a code page to be chosen


def decode_model(data: bytes, encoding: str | None) -> tuple[str, str]:
    """Return the text of a model's file, and the name of the code page if it had to be guessed.

    Args:
        data: The whole file.
        encoding: The code page that the user named, if any.
    """
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace"), ""
    if b"\0" in data[:100_000]:
        raise refusal("this is a binary file, such as an .EDB, which only ETABS can read", hint=HOW_TO_EXPORT)

    if encoding:
        try:
            return data.decode(encoding, "replace").removeprefix("\ufeff"), ""
        except (LookupError, UnicodeError):
            cause = f"there is no code page {quoted(encoding)}"
            raise refusal(cause, hint="Name one such as cp1250 or big5.") from None

    try:
        return data.decode("utf-8-sig"), ""
    except UnicodeDecodeError:
        return _decode_by_guess(data)


def _decode_by_guess(data: bytes) -> tuple[str, str]:
    """Return the text in the most likely code page, and the name of that code page."""
    lines_beyond_ascii = [line for line in data.splitlines() if not line.isascii()]
    for code_page in _COMMON_CODES:
        if _fits_double_byte_page(code_page, lines_beyond_ascii):
            return data.decode(code_page, "replace"), code_page
    try:
        return decode(data, ""), "Windows"
    except InputError:
        return data.decode("latin-1"), "Latin-1"


def _fits_double_byte_page(code_page: str, lines: Iterable[bytes]) -> bool:
    """Return whether the lines, read in this code page, have mostly common characters."""
    characters: set[str] = set()
    for line in lines:
        characters.update(line.decode(code_page, "replace"))
    codes = [
        int.from_bytes(character.encode(code_page, "replace"), "big")
        for character in characters
        if not character.isascii()
    ]
    first, last = _COMMON_CODES[code_page]
    common_codes = [code for code in codes if first <= code <= last]
    # An accented letter before a plain letter is a valid pair of bytes too. So some second byte must not be ASCII.
    has_high_second_byte = any(code & 0x80 for code in codes)
    return len(common_codes) >= _LEAST_COMMON_FRACTION * len(codes) and has_high_second_byte
