"""The table of `--sections`, in which the user gives the properties of sections that the model only names."""

from dataclasses import replace
from pathlib import Path

from quakecalc.errors import InputError
from quakecalc.importing.sections.catalogue import by_name, normalised_name
from quakecalc.importing.sections.csi_library import is_library, read_library
from quakecalc.importing.sections.shapes import ImportedShape, ShapeProperties
from quakecalc.project import limits
from quakecalc.project.files import read_bytes
from quakecalc.project.reading.tables.named_columns import CellsByColumn, named_rows
from quakecalc.project.schema.measures import AREA, LENGTH, SECOND_MOMENT
from quakecalc.refusal import Refusal, listed, quoted
from quakecalc.tabular.grid import TableRow, read_grid, row_error
from quakecalc.tabular.numerals import read_numeral

# What each column of numbers measures.
_MEASURES = {
    "h": LENGTH,
    "b": LENGTH,
    "A": AREA,
    "Iy": SECOND_MOMENT,
    "Iz": SECOND_MOMENT,
    "J": SECOND_MOMENT,
    "Avy": AREA,
    "Avz": AREA,
}
_REQUIRED_COLUMNS = ("name", "h", "b", "A", "Iy", "Iz", "J")


def read_section_table(path: Path) -> dict[str, ImportedShape]:
    """Return the sections of a user's table or of a CSI section library, in m, by their normalised names.

    A row of a table has the section's properties, or the name of a known section in the column `profile`.

    Raises:
        InputError: If a value is missing, is not above 0, or has no unit.
    """
    try:
        return _read_sections(path)
    except InputError as error:
        faults = [replace(table_fault, file=str(path)) for table_fault in error.faults]
        raise InputError(*faults) from None


def _read_sections(path: Path) -> dict[str, ImportedShape]:
    data = read_bytes(path, limits.FILE_BYTES)
    if is_library(data):
        return read_library(data)
    grid = read_grid(data, str(path), None, limits.VALUES)
    sections = {}
    for row, cells in named_rows(grid, str(path), ("name", "profile", *_MEASURES)):
        read_shape = _known_shape if "profile" in cells else _shape_by_properties
        shape = read_shape(row, cells)
        sections[normalised_name(cells["name"].text)] = shape
    return sections


def _known_shape(row: TableRow, cells: CellsByColumn) -> ImportedShape:
    if set(cells) != {"name", "profile"}:
        raise row_error(row, "a row with a profile needs a name, and no properties", "Give a profile or properties.")
    profile = cells["profile"].text
    shape = by_name(profile)
    if shape is None:
        raise row_error(row, f"the profile {quoted(profile)} is not known", "Give its properties instead.")
    return shape


def _shape_by_properties(row: TableRow, cells: CellsByColumn) -> ImportedShape:
    missing = [column for column in _REQUIRED_COLUMNS if column not in cells]
    if missing:
        hint = f"The columns are name, and either profile or {listed(_MEASURES, 'and')}."
        raise row_error(row, f"{listed(missing, 'and')} must be given", hint)

    values = {"Avy": 0.0, "Avz": 0.0}
    for column in _MEASURES:
        if column not in cells:
            continue
        cell = cells[column]
        try:
            values[column] = _cell_value(column, cell.text, cell.mark, cell.unit)
        except Refusal as refusal:
            raise row_error(row, f"{column}: {refusal.cause}", refusal.mend) from None

    h = values.pop("h")
    b = values.pop("b")
    return ImportedShape(h=h, b=b, properties=ShapeProperties(**values))


def _cell_value(column: str, text: str, decimal_mark: str, heading_unit: str) -> float:
    """Return the number in a cell in m, m² or m⁴. Its unit stands in the cell or in the column's heading."""
    measure = _MEASURES[column]
    numeral = read_numeral(text, decimal_mark)
    unit = numeral.unit or heading_unit
    if not unit:
        raise Refusal(
            "the value has no unit", f"Put the unit in the column's heading, as in: {column} ({measure.unit})."
        )
    return measure.but(above=0).value(numeral._replace(unit=unit), 1.0)
