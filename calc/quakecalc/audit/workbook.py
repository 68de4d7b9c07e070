"""Compares an attached check.xlsx with the recalculated one: its text, formulas, values and formats.

Two honest workbooks need not have the same bytes. Another system's round-off changes the last digits of the values,
a number's format follows its size, and versions of XlsxWriter round the heights of rows differently.
"""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from quakecalc.audit.values import ACROSS_VERSIONS, SHARE_OF_RESPONSE, Margins, largest_magnitude

_STYLES_PART = "xl/styles.xml"
_UNREADABLE = (zipfile.BadZipFile, zlib.error, ValueError, NotImplementedError, RuntimeError, EOFError, OSError)
_ROW_HEIGHT_PLAY = 1.0  # points; newer versions of XlsxWriter round a height to whole pixels, of 0.75 points

# The quantifiers are bounded or stop at "<", so that a damaged file cannot make a search slow.
_CELL = re.compile(r'<c r="([A-Z]{1,3}\d{1,7})"(?: s="(\d{1,6})")?( t="\w+")?(?:/>|>(<f>[^<]*</f>)?<v>([^<]*)</v></c>)')
_ROW_HEIGHT = re.compile(r' ht="(\d{1,4}(?:\.\d{1,20})?)"')
_NUMBER_FORMATS = re.compile(r'<numFmts count="\d+">((?:<numFmt numFmtId="\d+" formatCode="[^"<]*"/>)*)</numFmts>')
_NUMBER_FORMAT = re.compile(r'numFmtId="(\d+)" formatCode="([^"]*)"')
_CELL_STYLE = re.compile(r'<xf numFmtId="(\d+)"([^<>]*(?<!/)>(?:<alignment [^<>]*/>)?</xf>|[^<>]*/>)')
_CELL_STYLES = re.compile(rf'<cellXfs count="\d+">((?:{_CELL_STYLE.pattern})*)</cellXfs>')
_BUILT_IN_FORMATS = {"0": "General", "1": "0", "2": "0.00"}
_FIXED_POINT = re.compile(r"0(?:\.(0+))?")
_SCIENTIFIC = "0.0000E+00"


class OtherLayout(Exception):
    """The two workbooks do not have the same cells, so they cannot be compared cell by cell."""


@dataclass(frozen=True)
class WorkbookCell:
    """One cell of a worksheet."""

    address: str  # such as D12
    formula: str  # with the cell's type
    value: float | str  # a text is the XML's own, which is an index into the shared strings
    number_format: str
    look: str  # the rest of its style: font, fill, border and alignment


@dataclass(frozen=True)
class _UnpackedWorkbook:
    parts: Mapping[str, str]  # the XML of each part, by its name in the zip file

    @cached_property
    def styles(self) -> dict[int, tuple[str, str]]:
        """The number format and the look of each cell style, by its index."""
        xml = self.parts[_STYLES_PART]
        formats = dict(_BUILT_IN_FORMATS)
        if own_formats := _NUMBER_FORMATS.search(xml):
            formats.update(_NUMBER_FORMAT.findall(own_formats[1]))
        listed = _CELL_STYLES.search(xml)
        if listed is None:
            raise ValueError("no cell styles")
        return {
            index: (formats.get(format_id, f"format {format_id}"), look)
            for index, (format_id, look) in enumerate(_CELL_STYLE.findall(listed[1]))
        }

    def cells(self, part: str) -> list[WorkbookCell]:
        cells = []
        for address, style, cell_type, formula, value in _CELL.findall(self.parts[part]):
            number_format, look = self.styles.get(int(style or 0), ("", ""))
            cell = WorkbookCell(
                address=address, formula=cell_type + formula, value=value, number_format=number_format, look=look
            )
            if value and not cell_type:
                cell = replace(cell, value=float(value))
            cells.append(cell)
        return cells

    def addresses(self) -> list[list[str]]:
        return [[cell[1] for cell in _CELL.finditer(xml)] for xml in self.parts.values()]

    def row_heights(self, part: str) -> list[float]:
        return [float(height) for height in _ROW_HEIGHT.findall(self.parts[part])]

    def remainder(self, part: str) -> str:
        """Return the part's XML without what is compared with some play. It must agree exactly."""
        xml = self.parts[part]
        if part == _STYLES_PART:
            return _CELL_STYLES.sub("", _NUMBER_FORMATS.sub("", xml, count=1), count=1)
        return _ROW_HEIGHT.sub(" ht", _CELL.sub("<c/>", xml))


def workbook_faults(sent: bytes, rebuilt: bytes, fingerprints: tuple[str, str], margins: Margins) -> list[str]:
    """Return what is wrong with the workbook that was sent.

    Args:
        sent: the attached workbook, which is not trusted.
        rebuilt: the recalculated workbook.
        fingerprints: those of the two calculations, in the same order. Each workbook prints its own.
        margins: the report's margins for round-off.

    Raises:
        OtherLayout: the workbooks have different cells.
    """
    with zipfile.ZipFile(io.BytesIO(rebuilt)) as archive:
        expected = _UnpackedWorkbook({name: archive.read(name).decode() for name in archive.namelist()})
    try:
        with zipfile.ZipFile(io.BytesIO(sent)) as archive:
            if archive.namelist() != list(expected.parts):
                return ["its parts differ from those of the recalculated workbook"]
            found = _unpack(archive, expected, fingerprints)
        if found.addresses() != expected.addresses():
            raise OtherLayout
        first_faults = (next(_part_faults(found, expected, part, margins), None) for part in expected.parts)
        return [fault for fault in first_faults if fault]
    except _UNREADABLE:
        return ["the file is not a workbook"]


def _unpack(archive: zipfile.ZipFile, expected: _UnpackedWorkbook, fingerprints: tuple[str, str]) -> _UnpackedWorkbook:
    parts = {}
    for name, xml in expected.parts.items():
        with archive.open(name) as stream:
            text = stream.read(2 * len(xml.encode()) + 1000).decode()  # a stranger's zip may unpack to any size
        parts[name] = text.replace(*fingerprints)
    return _UnpackedWorkbook(parts)


def _part_faults(found: _UnpackedWorkbook, expected: _UnpackedWorkbook, part: str, margins: Margins) -> Iterator[str]:
    if found.remainder(part) != expected.remainder(part):
        yield f"the text or layout of {part} differs from the recalculated one"
        return
    for height, expected_height in zip(found.row_heights(part), expected.row_heights(part), strict=True):
        if abs(height - expected_height) > _ROW_HEIGHT_PLAY:
            yield f"a row of {part} differs in height from the recalculated row"
    expected_cells = expected.cells(part)
    for cell, expected_cell, scale in zip(found.cells(part), expected_cells, _scales(expected_cells), strict=True):
        # A cell does not say its unit, so each is given the margin of a force.
        cell_margins = margins.of_force().at_least(max(ACROSS_VERSIONS, SHARE_OF_RESPONSE * scale))
        if fault := _cell_fault(cell, expected_cell, cell_margins):
            yield f"{part}, cell {cell.address}: {fault}"


def _scales(cells: list[WorkbookCell]) -> list[float]:
    """Return for each cell the largest magnitude in its step. A step begins with a cell in column A."""
    steps: list[list[WorkbookCell]] = [[]]
    for cell in cells:
        if cell.address.rstrip("0123456789") == "A":
            steps.append([])
        steps[-1].append(cell)
    scales: list[float] = []
    for step in steps:
        scales += [largest_magnitude(cell.value for cell in step)] * len(step)
    return scales


def _cell_fault(cell: WorkbookCell, expected: WorkbookCell, margins: Margins) -> str:
    if cell.formula != expected.formula:
        return "its text or formulas differ from the recalculated ones"
    if isinstance(cell.value, float) and isinstance(expected.value, float):
        if not margins.allow(cell.value, expected.value):
            return f"the cell has the value {cell.value}; the calculation gives {expected.value}"
        is_zero = margins.allow(0.0, expected.value)
        format_agrees = _shows_as_much(cell.number_format, expected.number_format, expected.value, is_zero)
    elif cell.value != expected.value:
        return "its text differs from the recalculated one"
    else:
        format_agrees = cell.number_format == expected.number_format
    if not format_agrees or cell.look != expected.look:
        return "its format differs from the recalculated one"
    return ""


def _shows_as_much(number_format: str, expected_format: str, value: float, is_zero: bool) -> bool:
    """Return whether round-off can explain the format of a number.

    The writer gives five significant figures. So a value next to a power of ten may have one decimal more or less,
    and a value that is only round-off may have any count of them.
    """
    if number_format in (expected_format, _SCIENTIFIC):
        return True
    decimals = _decimals(number_format)
    if decimals is None:
        return False
    if is_zero:
        return True
    expected_decimals = _decimals(expected_format)
    if expected_decimals is None:
        return abs(value) * 10.0 ** min(decimals, 30) >= 1000  # four figures show
    return decimals >= expected_decimals - 1


def _decimals(number_format: str) -> int | None:
    """Return the count of decimals of a format such as 0.000, or None for any other kind of format."""
    match = _FIXED_POINT.fullmatch(number_format)
    if match is None:
        return None
    return len(match[1] or "")
