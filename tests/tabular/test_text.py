"""Decoding and workbooks. The expected text is the text that was encoded."""

import gzip
import io
import zipfile

import openpyxl
import pytest

from quakecalc import InputError
from quakecalc.tabular import text
from quakecalc.tabular.text import decode, is_workbook, workbook_rows


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1250"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(encoding, newline):
    original = "title: Đačka kuća, Šibenik\n\nmass: 40\n"
    assert decode(original.replace("\n", newline).encode(encoding), "f") == original


@pytest.mark.parametrize(
    ("original", "code_page"),
    [
        *((word, "cp1250") for word in ["č", "Kovač", "Perić", "Đakovo", "Brčko", "Niš – 20°", "čćžšđ ČĆŽŠĐ"]),
        *((word, "cp1252") for word in ["m/s²", "kN/m³", "Modèle", "première", "Bâtiment élevé", "Größe", "Città"]),
        ("Стамбена зграда у Београду, прорачун", "cp1251"),
        ("Muğla Datça", "cp1254"),
    ],
)
def test_short_files_in_windows_code_pages(original, code_page):
    assert decode(f"title: {original}\n".encode(code_page), "f") == f"title: {original}\n"


@pytest.mark.parametrize(
    "data", [gzip.compress(b"1 2 3", mtime=0), bytes(range(256)), bytes(100), b"\xff\xfe1\x002", b"\xd0\xcf\x11\xe0"]
)
def test_binary_and_damaged_files_are_refused(data):
    with pytest.raises(InputError, match=r"^data\.bin: "):
        decode(data, "data.bin")


@pytest.fixture
def workbook():
    book = openpyxl.Workbook()
    first, second = book.create_sheet("Storeys"), book.create_sheet("Notes")
    first["A1"], first["B3"], second["A1"] = "mass", 40.5, "none"
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def test_workbook_rows_keep_their_places(workbook):
    assert is_workbook(workbook)
    assert not is_workbook(b"PK1 0.2")
    assert workbook_rows(workbook, "f") == [["mass"], [], [None, 40.5]]
    assert workbook_rows(workbook, "f", "Notes") == [["none"]]


def test_unknown_sheet_lists_the_others(workbook):
    with pytest.raises(InputError, match="Storeys, Notes"):
        workbook_rows(workbook, "f", "Floors")


def test_damaged_workbooks_and_other_archives_are_refused(workbook):
    other = io.BytesIO()
    with zipfile.ZipFile(other, "w") as archive:
        archive.writestr("record.txt", "1 2 3")
    for data in (workbook[:-200], other.getvalue()):
        with pytest.raises(InputError, match="not a readable"):
            workbook_rows(data, "f")


@pytest.mark.parametrize("limit", ["MAX_CELLS", "MAX_UNPACKED_BYTES"])
def test_large_workbooks_are_refused(workbook, monkeypatch, limit):
    monkeypatch.setattr(text, limit, 3)
    with pytest.raises(InputError, match="too large"):
        workbook_rows(workbook, "f")


@pytest.mark.parametrize("mark", [b"", b"\xef\xbb\xbf"])
@pytest.mark.parametrize(
    ("before", "legacy", "line"),
    [
        ("title: Đačka kuća\r\n\r\n# kN/m", "²", 3),
        ("title: Kovač, 20", "°", 1),
        ("title: Kovač\nclient: ", "Đačka kuća, Šibenik", 2),
        ("title: 地震解析\n# 20", "°", 2),
    ],
)
def test_utf8_with_a_stray_legacy_byte_is_refused_at_its_line(mark, before, legacy, line):
    data = mark + before.encode() + legacy.encode("cp1252" if legacy == "²" else "cp1250") + b"\nmass: 40\n"
    with pytest.raises(InputError, match=rf"^f:{line}: .*another encoding"):
        decode(data, "f")


@pytest.mark.parametrize("original", ["KUĆŠTE Kovač", "ĆŠ č"])
def test_code_page_text_that_is_partly_valid_utf8_is_still_read(original):
    assert decode(original.encode("cp1250"), "f") == original
