"""Turn a user's file into text, whatever its encoding, or a workbook into rows of cells."""

import codecs
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Sequence

from quakecalc.errors import Fault, InputError

MAX_UNPACKED_BYTES = 200_000_000
MAX_CELLS = 4_000_000

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ["cp1250", "cp1252", "cp1251", "cp1253", "cp1254", "cp1257"]
# Statistics need more letters than a short file has, so whole alphabets are tried first.
_ALPHABETS = (
    ("cp1250", "čćđšžäöüß"),
    ("cp1252", "äöüßé"),
    ("cp1252", "àâçèéêëîïôùûœ"),
    ("cp1252", "àèéìòù"),
    ("cp1252", "áéíñóúü¿¡ºª"),
    ("cp1252", "áàâãçéêíóôõúºª"),
    ("cp1254", "çğıİöşü"),
)
_SIGNS = "°±§µ·×«»©®€–—‘’‚“”„…•‰²³\N{NO-BREAK SPACE}"
# One byte is č in Windows-1250 and è in Windows-1252; these are places where only è stands.
_GRAVE_E = re.compile(rb"\xe8(?:re|me)s?\b|[b-df-hj-np-qs-tv-z]\xe8[b-df-hj-np-tv-z]|[a-z] \xe8 [a-z]")
_NEWLINE = re.compile("\r+\n|[\r\x85\u2028\u2029]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_STRAY = re.compile("[\udc80-\udcff]")  # what `surrogateescape` makes of a byte that is not UTF-8
# Latin, Greek and Cyrillic letters and common signs. Code page text that happens to be UTF-8 seldom gives these.
_USUAL = re.compile("[\xa0-\u017f\u0218-\u021b\u0386-\u03ce\u0400-\u045f\u2010-\u22ff]")
# A line with words, or one whose NULs all come at its end
_PADDED = re.compile(rb"[A-Za-z]{2}|^[^\x00]*[\x00\s]*$")
_MOST_PADDING = 132  # NULs in one line
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"  # the first bytes of an .xls file


def decode(data: bytes, name: str) -> str:
    """Return the file's text, with every line ending as \\n.

    Args:
        data: The file's content, in UTF-8, UTF-16, UTF-32 or a Windows code page.
        name: The file's name, for error messages.
    """
    if data.startswith(_OLD_OFFICE):
        cause = "this is an old-style or password-protected Office file"
        raise InputError(Fault(cause, "Save it as plain text or CSV, or as .xlsx without a password.", file=name))
    encoding = _marked_encoding(data)
    if encoding in (None, "utf-8"):
        data = _without_padding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding and encoding != "utf-8":
            cause = f"the file starts as {encoding.upper()} text, but the rest is not in that encoding"
            raise InputError(Fault(cause, "The file may be damaged. Save it again as UTF-8.", file=name)) from None
        _refuse_binary(data.decode("latin-1"), name)
        _refuse_mixed(data, name, marked=bool(encoding))
        text = _from_code_page(data, name)
    text = text.rstrip("\x00\x1a") or text
    _refuse_binary(text, name)
    return _NEWLINE.sub("\n", text.replace("\ufeff", ""))


def is_workbook(data: bytes) -> bool:
    """Return whether the file is a zip archive, as every .xlsx is. `workbook_rows` refuses other archives."""
    return data.startswith(b"PK\x03\x04")


def workbook_rows(data: bytes, name: str, sheet: str | None = None) -> list[list[object]]:
    """Return the cells of the named sheet, or of the first visible one that has any.

    Row n of the sheet is item n - 1. An empty cell is None, and those that end a row are left out. A formula gives
    the value that was saved with it.
    """
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of styles and extensions, which hold no values
            return _sheet_rows(data, name, sheet)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        cause = "this is not a readable .xlsx workbook"
        mend = "If it is a zip archive, unpack it. Otherwise save it again as .xlsx or CSV."
        raise InputError(Fault(cause, mend, file=name)) from error


def _sheet_rows(data: bytes, name: str, sheet: str | None) -> list[list[object]]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise _too_large(name)
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    if sheet is None:
        candidates = [worksheet for worksheet in book.worksheets if worksheet.sheet_state == "visible"]
    elif sheet in book.sheetnames:
        candidates = [book[sheet]]
    else:
        mend = f"The workbook's sheets are {', '.join(book.sheetnames)}."
        raise InputError(Fault(f"the workbook has no sheet named {sheet!r}", mend, file=name))
    for worksheet in candidates:
        worksheet.reset_dimensions()  # some programs write a wrong size, which would cut the table short
        rows = _trimmed_rows(worksheet.iter_rows(values_only=True), name)
        if any(rows):
            return rows
    return []


def _trimmed_rows(sheet_rows: Iterable[Sequence[object]], name: str) -> list[list[object]]:
    rows = []
    cell_count = 0
    for values in sheet_rows:
        cell_count += len(values) + 1  # an empty row counts too
        if cell_count > MAX_CELLS:
            raise _too_large(name)
        row = list(values)
        while row and row[-1] is None:
            row.pop()
        rows.append(row)
    return rows


def _too_large(name: str) -> InputError:
    return InputError(Fault("the workbook is too large", "Save only the sheet that is needed.", file=name))


def _marked_encoding(data: bytes) -> str | None:
    """Return the encoding that a byte order mark, or the zero bytes of UTF-16, show; or else None."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:4096].rstrip(b"\x00") + b"\x00"
    even_bytes = start[0::2]
    odd_bytes = start[1::2]
    if _look_like_utf16(high_bytes=odd_bytes, low_bytes=even_bytes):
        return "utf-16-le"
    if _look_like_utf16(high_bytes=even_bytes, low_bytes=odd_bytes):
        return "utf-16-be"
    return None


def _look_like_utf16(high_bytes: bytes, low_bytes: bytes) -> bool:
    # In UTF-16 every digit, space and Latin letter has a zero byte, always on the same side.
    has_many_high_zeros = high_bytes.count(0) > max(len(high_bytes) / 4, 1)
    has_few_low_zeros = low_bytes.count(0) < len(low_bytes) / 20
    return has_many_high_zeros and has_few_low_zeros


def _without_padding(data: bytes) -> bytes:
    """Remove the NULs or Ctrl-Z with which old programs fill a file's last block, a line or a name.

    NULs among numbers stay, to be refused: they stand where a piece of the file was lost.
    """
    if b"\x00" not in data and b"\x1a" not in data:
        return data
    content = data.rstrip(b"\x00\x1a \r\n")
    if not content:
        return data
    ending = data[len(content) :].translate(None, b"\x00\x1a")
    lines = []
    for line in (content + ending).splitlines(keepends=True):
        if 0 < line.count(0) <= _MOST_PADDING and _PADDED.search(line):
            line = line.replace(b"\x00", b" ")
        lines.append(line)
    return b"".join(lines)


def _refuse_binary(text: str, name: str) -> None:
    if _CONTROL.search(text):
        raise InputError(Fault("this is not a text file", "Unpack it, or export it as plain text.", file=name))


def _refuse_mixed(data: bytes, name: str, marked: bool) -> None:
    """Refuse a UTF-8 file with a stray byte. Read in a code page, all its other letters would be garbled.

    `marked` tells whether the file begins with the byte order mark of UTF-8.
    """
    lines = _NEWLINE.sub("\n", data.decode("utf-8", "surrogateescape")).split("\n")
    wording = "".join(line for line in lines if not line.isascii())
    stray_bytes = len(_STRAY.findall(wording))
    usual_letters = len(_USUAL.findall(wording))
    valid_characters = len(wording) - len(wording.encode("ascii", "ignore")) - stray_bytes  # beyond ASCII
    has_valid_line = any(_USUAL.search(line) and not _STRAY.search(line) for line in lines)
    if marked or has_valid_line or usual_letters >= stray_bytes or valid_characters >= 3 * stray_bytes:
        damaged_line = next(number for number, line in enumerate(lines, 1) if _STRAY.search(line))
        cause = "the file is UTF-8, but this line has a character in another encoding"
        raise InputError(
            Fault(cause, "Type the character again, and save the file as UTF-8.", file=name, line=damaged_line)
        )


def _from_code_page(data: bytes, name: str) -> str:
    """Decode a file that is not Unicode, in the Windows code page that its letters fit best."""
    high_bytes = bytes(byte for byte in set(data) if byte > 127)
    alphabets: Sequence[tuple[str, str]] = _ALPHABETS
    has_slavic_letters = set(high_bytes) & set("ćđšžĆĐŠŽČ".encode("cp1250"))
    if _GRAVE_E.search(data) and not has_slavic_letters:
        alphabets = [(code_page, alphabet) for code_page, alphabet in _ALPHABETS if code_page != "cp1250"]
    for code_page, alphabet in alphabets:
        if set(high_bytes.decode(code_page, "replace")) <= set(alphabet + alphabet.upper() + _SIGNS):
            return data.decode(code_page)

    from charset_normalizer import from_bytes

    # Columns of numbers say nothing about the language, and would drown the lines that do.
    wording = b"\n".join(line for line in data.splitlines() if not line.isascii())
    guesses = [match.encoding for match in from_bytes(wording, cp_isolation=_CODE_PAGES)]
    for code_page in guesses + _CODE_PAGES:
        if "\ufffd" not in high_bytes.decode(code_page, "replace"):
            return data.decode(code_page)
    raise InputError(Fault("the file's encoding is not recognised", "Save it as UTF-8.", file=name))
