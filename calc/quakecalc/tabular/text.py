"""Users' files as text or as rows of cells, however they were saved."""

import codecs
import io
import re
import warnings
import zipfile

from quakecalc.errors import Fault, InputError

MAX_UNPACKED_BYTES = 200_000_000
MAX_CELLS = 4_000_000

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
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
_PADDED = re.compile(rb"[A-Za-z]{2}|^[^\x00]*[\x00\s]*$")
_LONGEST_LINE = 132
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def decode(data: bytes, name: str) -> str:
    """The file's text, with every line ending as \\n."""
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
            cause = f"the file starts as {encoding.upper()} text but does not go on as such"
            raise InputError(Fault(cause, "It may be damaged. Save it again as UTF-8.", file=name)) from None
        _refuse_binary(data.decode("latin-1"), name)
        _refuse_mixed(data, name, marked=bool(encoding))
        text = _from_code_page(data, name)
    text = text.rstrip("\x00\x1a") or text
    _refuse_binary(text, name)
    return _NEWLINE.sub("\n", text.replace("\ufeff", ""))


def is_workbook(data: bytes) -> bool:
    """Whether the file is a zip archive, as every .xlsx is. `workbook_rows` refuses other archives."""
    return data.startswith(b"PK\x03\x04")


def workbook_rows(data: bytes, name: str, sheet: str | None = None) -> list[list[object]]:
    """The cells of the named sheet, or of the first visible one that has any.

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

    too_large = InputError(Fault("the workbook is too large", "Save only the sheet that is needed.", file=name))
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise too_large
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    if sheet is not None and sheet not in book.sheetnames:
        mend = f"Its sheets are {', '.join(book.sheetnames)}."
        raise InputError(Fault(f"the workbook has no sheet named {sheet!r}", mend, file=name))
    visible = [page for page in book.worksheets if page.sheet_state == "visible"]
    for page in visible if sheet is None else [book[sheet]]:
        page.reset_dimensions()  # some programs write a wrong size, which would cut the table short
        rows: list[list[object]] = []
        cells = 0
        for values in page.iter_rows(values_only=True):
            cells += len(values) + 1
            if cells > MAX_CELLS:
                raise too_large
            row = list(values)
            while row and row[-1] is None:
                row.pop()
            rows.append(row)
        if any(rows):
            return rows
    return []


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # In UTF-16 every digit, space and Latin letter has a zero byte, always on the same side.
    data = data[:4096].rstrip(b"\x00") + b"\x00"
    even, odd = data[0::2], data[1::2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > max(len(high) / 4, 1) and low.count(0) < len(low) / 20:
            return encoding
    return None


def _without_padding(data: bytes) -> bytes:
    """Old programs fill a file's last block with NULs or Ctrl-Z, and a line or a name with NULs.

    NULs among numbers stay, to be refused: they stand where a piece of the file was lost.
    """
    if b"\x00" not in data and b"\x1a" not in data:
        return data
    content = data.rstrip(b"\x00\x1a \r\n")
    if not content:
        return data
    lines = (content + data[len(content) :].translate(None, b"\x00\x1a")).splitlines(keepends=True)
    return b"".join(
        line.replace(b"\x00", b" ") if 0 < line.count(0) <= _LONGEST_LINE and _PADDED.search(line) else line
        for line in lines
    )


def _refuse_binary(text: str, name: str) -> None:
    if _CONTROL.search(text):
        raise InputError(Fault("this is not a text file", "Unpack it, or export it as plain text.", file=name))


def _refuse_mixed(data: bytes, name: str, marked: bool) -> None:
    """Read as a code page, a UTF-8 file with a stray byte would have all its other letters garbled."""
    lines = _NEWLINE.sub("\n", data.decode("utf-8", "surrogateescape")).split("\n")
    damaged = [number for number, line in enumerate(lines, 1) if _STRAY.search(line)]
    wording = "".join(line for line in lines if not line.isascii())
    stray, usual = len(_STRAY.findall(wording)), len(_USUAL.findall(wording))
    sound = len(wording) - len(wording.encode("ascii", "ignore")) - stray
    whole_line = any(_USUAL.search(line) and not _STRAY.search(line) for line in lines)
    if marked or whole_line or usual >= stray or sound >= 3 * stray:
        cause = "the file is UTF-8, but this line has a character in another encoding"
        raise InputError(Fault(cause, "Type it again, and save the file as UTF-8.", file=name, line=damaged[0]))


def _from_code_page(data: bytes, name: str) -> str:
    high = bytes(byte for byte in set(data) if byte > 127)
    only_grave_e = _GRAVE_E.search(data) and not set(high) & set("ćđšžĆĐŠŽČ".encode("cp1250"))
    for code_page, alphabet in _ALPHABETS[1:] if only_grave_e else _ALPHABETS:
        if set(high.decode(code_page, "replace")) <= set(alphabet + alphabet.upper() + _SIGNS):
            return data.decode(code_page)

    from charset_normalizer import from_bytes

    # Columns of numbers say nothing about the language, and would drown the lines that do.
    wording = b"\n".join(line for line in data.splitlines() if not line.isascii())
    guesses = [match.encoding for match in from_bytes(wording, cp_isolation=_CODE_PAGES)]
    for code_page in guesses + _CODE_PAGES:
        if "\ufffd" not in high.decode(code_page, "replace"):
            return data.decode(code_page)
    raise InputError(Fault("the file's encoding is not recognised", "Save it as UTF-8.", file=name))
