"""Prints safely on any terminal. Where the encoding lacks a sign, as a pipe on Windows does, it is spelt in ASCII."""

import codecs
import io
import os
import stat
import sys
import unicodedata

from quakecalc import paths

# Each row holds signs of one kind, and their spellings in the same order.
_SPELLING_ROWS = (
    ("−–—±×·⋅⁄", ("-", "-", "-", "+/-", "x", "*", "*", "/")),
    ("≤≥≠≈→←", ("<=", ">=", "!=", "~", "->", "<-")),
    ("√∑∫∞°‰½∣", ("sqrt", "Sum", "Integral", "inf", "deg", "per mille", "(1/2)", "|")),
    ("′‘’“”„", ("'", "'", "'", '"', '"', '"')),
    ("đĐλΛ", ("dj", "Dj", "lambda", "Lambda")),
    ("•│├└─", ("*", "|", "+", "+", "-")),
    ("\u0307\u0308", ("'", "''")),  # the dots of time derivatives
)
_SPELLINGS = {sign: spelling for row in _SPELLING_ROWS for sign, spelling in zip(*row, strict=True)}


def prepare() -> None:
    """Make standard output and standard error spell out what they cannot encode."""
    codecs.register_error("spelt", _spell_unencodable)
    for stream in (sys.stdout, sys.stderr):
        if not isinstance(stream, io.TextIOWrapper):
            continue
        encoding = None  # as it is; the reader of a pipe expects the system's code page
        if paths.WINDOWS and "PYTHONIOENCODING" not in os.environ and _is_file(stream):
            encoding = "utf-8"
        stream.reconfigure(encoding=encoding, errors="spelt", line_buffering=True)


def _is_file(stream: io.TextIOWrapper) -> bool:
    try:
        return stat.S_ISREG(os.fstat(stream.fileno()).st_mode)
    except OSError:
        return False


def _spell_unencodable(error: UnicodeError) -> tuple[str, int]:
    """Return the spelling of the letters that the codec could not encode, and the index at which it goes on."""
    assert isinstance(error, UnicodeEncodeError)
    spelling = ""
    in_superscript = False
    for letter in error.object[error.start : error.end]:
        is_superscript = unicodedata.decomposition(letter).startswith("<super>")
        if is_superscript and not in_superscript:  # 10³ must not become 103
            spelling += "^"
        in_superscript = is_superscript
        spelling += _in_ascii(letter)
    return spelling, error.end


def _in_ascii(letter: str) -> str:
    """Return θ as theta, č as c, ≤ as <=, and a letter that has no such form as its number."""
    if letter.isascii():
        return letter
    if letter in _SPELLINGS:
        return _SPELLINGS[letter]
    base, *marks = list(unicodedata.normalize("NFKD", letter))
    if base != letter:
        if base.isalpha():  # a letter may lose its accent, but a sign must keep a stroke that negates it
            marks = [mark for mark in marks if not unicodedata.combining(mark)]
        return "".join(map(_in_ascii, [base, *marks]))
    name = unicodedata.name(letter, "").split()
    if name[:1] == ["GREEK"] and "LETTER" in name:
        return name[-1].capitalize() if letter.isupper() else name[-1].lower()
    return letter.encode("ascii", "backslashreplace").decode()


def show(text: str) -> None:
    """Print one line that holds text from an untrusted report.

    Control characters become spaces. They could rewrite what the terminal has shown, or forge a verdict on a new line.
    """
    print("".join(letter if letter.isprintable() else " " for letter in text))
