"""Mexico's Archivo Estándar de Aceleración: 'NAME : /value/value' for the channels, which then stand side by side."""

import re

from quakecalc.records import cautions
from quakecalc.records.formats.channel import Channel, stated_peak
from quakecalc.records.formats.quantity import refuse_other_field
from quakecalc.records.formats.table import as_columns, read_table
from quakecalc.records.units import unit_named
from quakecalc.tabular.bare_numbers import number
from quakecalc.tabular.lines import Lines, damaged_header, find_line, header_field
from quakecalc.tabular.titles import Statement, stated, statement

_RULER = r"^-{5,}\+"


def read(lines: Lines) -> list[Channel]:
    if find_line(r"ARCHIVO EST.NDAR DE ACELERACI.N", lines[:20]) is None:
        return []
    # The header's comments may hold lines of bare numbers.
    start = max((index + 1 for index, line in enumerate(lines[:200]) if re.match(_RULER, line.text)), default=0)
    table = read_table(lines[start:])
    header, columns = [*lines[:start], *table.header], as_columns(table)

    def listed(name: str) -> list[Statement[str] | None]:
        """A value for each channel. Those beyond the sixth have a line of their own."""
        rows = [line for line in header if re.match(rf"(?i){name}[^:]*C\d+-C\d+[^:]*:", line.text)]
        found = [statement(part.strip(), line) for line in rows for part in line.text.partition(":")[2].split("/")[1:]]
        return [*(one if one.value else None for one in found), *[None] * len(columns)]

    labels = next((line.text.split() for line in header[::-1] if not re.match(_RULER, line.text)), [])
    names = [one.value for one in listed("ORIENTACI") if one] or labels
    if len(names) != len(columns):
        raise damaged_header("a direction for each column", header)
    unit_text = header_field(r"^UNIDADES DE LOS DATOS\s*:\s*([^\s(]+)", header)
    refuse_other_field(unit_text)
    unit = unit_named(unit_text)
    quality = header_field(r"^(.*\bNO CORREGIDO.*)", header)
    place = " ".join(
        header_field(rf"^{key}[^:]*:(.*)", header) for key in ("NOMBRE DE LA ESTACI", "TIPO DE SUELO")
    ).strip()
    marks = [cautions.in_structure(place)] if re.search(r"(?i)estructura|azotea", place) else []
    marks += [cautions.in_borehole(place)] if re.search(r"(?i)\bpozo\b", place) else []
    marks += [cautions.unprocessed(quality)] if quality else []
    fields = map(
        listed, ("INTERVALO DE MUESTREO", r"VEL\. DE MUESTREO", r"NUM\. TOTAL DE MUESTRAS", r"ACEL\. MAX\.\(Gal")
    )
    channels = []
    for index, (name, samples, step, rate, count, peak) in enumerate(zip(names, columns, *fields, strict=False)):
        steps = [
            Statement(value**power, one.quote, one.line)
            for one, power in ((step, 1), (rate, -1))
            if one and (value := number(one.value))
        ]
        channels.append(
            Channel(
                samples,
                table.lines,
                index + 1,
                name=name,
                units=stated(unit),
                steps=tuple(steps),
                count=number(count.value) if count else None,
                peak=stated_peak(peak.value, "cm/s2") if peak else None,
                magnitude=number(header_field(r"^MAGNITUD.*?=\s*(\d\.\d+)", header)),
                warnings=(*table.warnings, *marks),
            )
        )
    return channels
