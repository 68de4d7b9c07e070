"""The terminal. Where it is not UTF-8, as a pipe on Windows is, it must neither stop a command nor lose a sign."""

import codecs
import io
import os
import stat
import sys
import unicodedata

from quakecalc import paths

_SIGNS = {
    "−": "-", "–": "-", "—": "-", "±": "+/-", "×": "x", "·": "*", "⋅": "*", "⁄": "/", "≤": "<=", "≥": ">=", "≠": "!=",
    "≈": "~", "√": "sqrt", "∑": "Sum", "∫": "Integral", "∞": "inf", "→": "->", "←": "<-", "°": "deg", "‰": "per mille",
    "′": "'", "‘": "'", "’": "'", "“": '"', "”": '"', "„": '"', "đ": "dj", "Đ": "Dj", "λ": "lambda", "Λ": "Lambda",
    "½": "(1/2)", "∣": "|", "•": "*", "│": "|", "├": "+", "└": "+", "─": "-", "\u0307": "'", "\u0308": "''",
}  # fmt: skip


def prepare() -> None:
    codecs.register_error("spelt", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A file can hold every letter. The reader of a pipe expects the system's code page.
            whole = paths.WINDOWS and "PYTHONIOENCODING" not in os.environ and _is_file(stream)
            stream.reconfigure(encoding="utf-8" if whole else None, errors="spelt", line_buffering=True)


def _is_file(stream: io.TextIOWrapper) -> bool:
    try:
        return stat.S_ISREG(os.fstat(stream.fileno()).st_mode)
    except OSError:
        return False


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    text = error.object
    spelling = ""
    for place in range(error.start, error.end):
        # 10³ must not become 103.
        opens = _is_raised(text[place]) and not (place > error.start and _is_raised(text[place - 1]))
        spelling += "^" * opens + spelt(text[place])
    return spelling, error.end


def _is_raised(letter: str) -> bool:
    return unicodedata.decomposition(letter).startswith("<super>")


def spelt(letter: str) -> str:
    """In ASCII: θ as theta, č as c, ≤ as <=, and what has no such form by its number."""
    if letter.isascii() or letter in _SIGNS:
        return _SIGNS.get(letter, letter)
    base, *rest = list(unicodedata.normalize("NFKD", letter))
    if base != letter:
        # An accent may go; a stroke that negates a sign may not.
        kept = [part for part in rest if not (base.isalpha() and unicodedata.combining(part))]
        return "".join(map(spelt, [base, *kept]))
    words = unicodedata.name(letter, "").split()
    if words[:1] == ["GREEK"] and "LETTER" in words:
        return words[-1].capitalize() if letter.isupper() else words[-1].lower()
    return letter.encode("ascii", "backslashreplace").decode()


def show(text: str) -> None:
    """Control characters could rewrite what the terminal has already shown, and a new line could forge a verdict."""
    print("".join(letter if letter.isprintable() else " " for letter in text))
