"""From the bytes of a model's file to its text.

ETABS writes in the local code page of the designer's computer, and the file does not say which that is.
"""

import codecs

from quakecalc.importing.etabs.code_pages import guess_code_page
from quakecalc.importing.etabs.refusals import HOW_TO_EXPORT, refusal
from quakecalc.refusal import quoted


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
        code_page = "utf-8" if _is_mostly_utf_8(data) else guess_code_page(data)
    return data.decode(code_page, "replace").removeprefix("\ufeff"), code_page


def _is_mostly_utf_8(data: bytes) -> bool:
    """Return whether most lines beyond ASCII are valid UTF-8, as in a model that a script has edited."""
    lines = [line for line in data.splitlines() if not line.isascii()]
    valid_lines = [line for line in lines if "\ufffd" not in line.decode("utf-8", "replace")]
    return 2 * len(valid_lines) > len(lines)
