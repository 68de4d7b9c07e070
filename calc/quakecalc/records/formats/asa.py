"""Read an accelerogram in Mexico's standard format, the Archivo Estándar de Aceleración (ASA).

A line of the header reads 'NAME : /value/value', with one value for each channel. The samples follow, one column for
each channel. The samples stay in the file's own unit of acceleration, which each channel records. Time steps are in s.
"""

import re

from quakecalc.records import cautions
from quakecalc.records.formats.channel import Channel, stated_peak
from quakecalc.records.formats.quantity import refuse_other_field
from quakecalc.records.formats.table import as_columns, read_table
from quakecalc.records.units import unit_named
from quakecalc.tabular.bare_numbers import number
from quakecalc.tabular.lines import TextLines, damaged_header, has_line, header_field
from quakecalc.tabular.titles import Statement, stated, statement
from quakecalc.working.message import Message

_RULER = r"^-{5,}\+"  # above and below the columns' labels
_LONGEST_HEADER = 200  # lines


def read(lines: TextLines) -> list[Channel]:
    """Return a channel for each column of an ASA file, or none if the file is of another format."""
    if not has_line(r"ARCHIVO EST.NDAR DE ACELERACI.N", lines[:20]):
        return []
    # The samples are sought below the last ruler, because the header's comments may hold lines of bare numbers.
    rulers = [index for index, line in enumerate(lines[:_LONGEST_HEADER]) if re.match(_RULER, line.text)]
    start = max(rulers, default=-1) + 1
    table = read_table(lines[start:])
    header = [*lines[:start], *table.header]
    columns = as_columns(table)

    names = _component_names(header)
    if len(names) != len(columns):
        raise damaged_header("a direction for each column", header)
    unit_text = header_field(r"^UNIDADES DE LOS DATOS\s*:\s*([^\s(]+)", header)
    refuse_other_field(unit_text)
    warnings = (*table.warnings, *_warnings(header))
    return [
        Channel(
            samples=samples,
            lines=table.lines,
            column=index + 1,
            name=name,
            units=stated(unit_named(unit_text)),
            steps=_steps(index, header),
            count=number(_of_channel(index, r"NUM\. TOTAL DE MUESTRAS", header).value),
            peak=stated_peak(_of_channel(index, r"ACEL\. MAX\.\(Gal", header).value, "cm/s2"),
            magnitude=number(header_field(r"^MAGNITUD.*?=\s*(\d\.\d+)", header)),
            warnings=warnings,
        )
        for index, (name, samples) in enumerate(zip(names, columns, strict=True))
    ]


def _of_all_channels(name: str, header: TextLines) -> list[Statement[str]]:
    """Return a field's text for each channel. The channels beyond the sixth have a line of their own."""
    values = []
    for line in header:
        if re.match(rf"(?i){name}[^:]*C\d+-C\d+[^:]*:", line.text):
            _, _, listed = line.text.partition(":")
            values += [statement(text.strip(), line) for text in listed.split("/")[1:]]
    return values


def _of_channel(index: int, name: str, header: TextLines) -> Statement[str]:
    """Return a field's text for one channel, which is empty if the header does not give it."""
    values = _of_all_channels(name, header)
    return values[index] if index < len(values) else Statement("")


def _component_names(header: TextLines) -> list[str]:
    """Return the directions that the header lists, or else the labels over the columns."""
    directions = [direction.value for direction in _of_all_channels("ORIENTACI", header) if direction.value]
    if directions:
        return directions
    for line in reversed(header):
        if not re.match(_RULER, line.text):
            return line.text.split()
    return []


def _steps(index: int, header: TextLines) -> tuple[Statement[float], ...]:
    """Return a channel's time step in s, both as the header gives it and from its sampling rate."""
    steps = []
    for name, power in (("INTERVALO DE MUESTREO", 1), (r"VEL\. DE MUESTREO", -1)):
        text = _of_channel(index, name, header)
        value = number(text.value)
        if value:
            steps.append(Statement(value=value**power, quote=text.quote, line=text.line))
    return tuple(steps)


def _warnings(header: TextLines) -> list[Message]:
    station = header_field(r"^NOMBRE DE LA ESTACI[^:]*:(.*)", header)
    soil = header_field(r"^TIPO DE SUELO[^:]*:(.*)", header)
    place = f"{station} {soil}".strip()
    warnings = []
    if re.search(r"(?i)estructura|azotea", place):  # structure, roof
        warnings.append(cautions.in_structure(place))
    if re.search(r"(?i)\bpozo\b", place):  # borehole
        warnings.append(cautions.in_borehole(place))
    not_corrected = header_field(r"^(.*\bNO CORREGIDO.*)", header)
    if not_corrected:
        warnings.append(cautions.unprocessed(not_corrected))
    return warnings
