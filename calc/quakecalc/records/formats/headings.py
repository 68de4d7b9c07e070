"""The headings of a plain table's columns, told apart from the titles above them."""

import re

from quakecalc.records.formats import wording
from quakecalc.records.formats.table import SPACES, Table, cells
from quakecalc.records.units import SPELLING
from quakecalc.tabular.bare_numbers import is_number
from quakecalc.tabular.lines import Lines

_BRACKETS = r"[(\[][^)\]]*[)\]]"
_DIRECTION = r"(?<![a-z])(?:[xyz]|n-?s|e-?w|u-?d|up|h[12]|north|east|vert\w*|long\w*|trans\w*)(?![a-z])"


def headings(table: Table, width: int) -> tuple[list[str], Lines]:
    """A heading for each column, empty if there are none, and the remaining lines of the header."""
    titles = [line for line in table.header if re.search(r"\w", line.text)]
    labels = _labels(titles[-1].text, table, width) if titles else []
    if not labels:
        return [""] * width, titles
    titles.pop()
    # Units often have a row of their own, under the names.
    only_units = all(re.fullmatch(rf"{_BRACKETS}|{SPELLING}|[cm]?m(/s)?|m?s|sec|-?", text, re.I) for text in labels)
    if only_units and titles and (names := _labels(titles[-1].text, table, width)):
        titles.pop()
        labels = [f"{name} ({unit.strip('()[]')})" for name, unit in zip(names, labels, strict=True)]
    return labels, titles


def component_name(label: str) -> str:
    """A heading without its unit."""
    name = re.sub(rf"[(\[]\s*{SPELLING}\s*[)\]]|{SPELLING}$", "", label, flags=re.IGNORECASE)
    return " ".join(name.split()).strip("_,/ ")


def names_components(labels: list[str]) -> bool:
    """Whether these are surely headings, and not a title that happens to have as many words."""
    return all(wording.names_acceleration(label) or re.search(_DIRECTION, label, re.IGNORECASE) for label in labels)


def _labels(text: str, table: Table, width: int) -> list[str]:
    text = text.lstrip("#%!/ ")
    if re.search(r"[=:]", text):
        return []
    if width == 1:
        return [] if re.search(r"(?<![\w^*-])\d|[,;].*[,;]", text) else [text.strip('",;\t ')]
    ways = [cells(text, separator)[table.indent :] for separator in (table.separator, *"\t;,") if separator != SPACES]
    ways += [re.split(r"\s{2,}", text.strip()), re.findall(rf"{_BRACKETS}|[^\s(\[]+(?:\s*{_BRACKETS})?", text)]
    for labels in ways:
        if len(labels) > width:
            labels = [label for label in labels if label]
        if len(labels) == width and not is_number(labels[0]):
            return labels
    return []
