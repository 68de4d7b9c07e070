"""The table of `--sections`, in which the user gives the properties of sections that the model only names."""

from dataclasses import replace
from pathlib import Path

from quakecalc.errors import InputError
from quakecalc.importing.sections.catalogue import normalised_name
from quakecalc.importing.sections.shapes import ImportedShape, ShapeProperties
from quakecalc.project import limits
from quakecalc.project.files import read_bytes
from quakecalc.project.reading.tables.named_columns import named_rows
from quakecalc.project.schema.measures import AREA, LENGTH, SECOND_MOMENT
from quakecalc.refusal import Refusal, listed
from quakecalc.tabular.grid import read_grid, row_error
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
    """Return the sections of a user's table, in m, by their normalised names.

    Raises:
        InputError: If a value is missing, is not above 0, or has no unit.
    """
    try:
        return _read_sections(path)
    except InputError as error:
        faults = [replace(table_fault, file=str(path)) for table_fault in error.faults]
        raise InputError(*faults) from None


def _read_sections(path: Path) -> dict[str, ImportedShape]:
    data = read_bytes(path, limits.PROJECT_BYTES)
    grid = read_grid(data, str(path), None, limits.VALUES)
    sections = {}
    for row, cells in named_rows(grid, str(path), ("name", *_MEASURES)):
        missing = [column for column in _REQUIRED_COLUMNS if column not in cells]
        if missing:
            hint = f"The columns are name, {listed(_MEASURES, 'and')}."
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
        name = normalised_name(cells["name"].text)
        sections[name] = ImportedShape(h=h, b=b, properties=ShapeProperties(**values))
    return sections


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
