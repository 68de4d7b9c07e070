"""The section libraries that come with ETABS and SAP2000, such as Euro.xml. Their properties are converted to m."""

import math
from xml.etree import ElementTree

from quakecalc.errors import Fault, InputError
from quakecalc.importing.sections.catalogue import INCH, normalised_name
from quakecalc.importing.sections.shapes import ImportedShape, ShapeProperties
from quakecalc.refusal import quoted

_LENGTH_UNITS = {"mm": 0.001, "cm": 0.01, "m": 1.0, "in": INCH, "ft": 12 * INCH}  # in m
_HINT = "Take the file as it is from the folder Property Libraries of ETABS."


def is_library(data: bytes) -> bool:
    """Return whether a file's contents are a CSI section library."""
    return b"<PROPERTY_FILE" in data[:2000]


def read_library(data: bytes) -> dict[str, ImportedShape]:
    """Return the sections that have an area and both second moments, by their normalised names.

    Raises:
        InputError: If the file is damaged, or does not state its unit.
    """
    if b"<!DOCTYPE" in data:  # no library has one, and its entities could fill the memory
        raise InputError(Fault("a section library has no DOCTYPE", _HINT))
    try:
        root = ElementTree.fromstring(data)
    except ElementTree.ParseError as error:
        raise InputError(Fault("the section library is damaged", _HINT, line=error.position[0])) from None

    unit_name = root.findtext("{*}CONTROL/{*}LENGTH_UNITS", "").strip().lower()
    if unit_name not in _LENGTH_UNITS:
        raise InputError(Fault(f"the library's unit of length, {quoted(unit_name)}, is not known", _HINT))
    unit = _LENGTH_UNITS[unit_name]

    sections = {}
    for section in root:
        if min(_number(section, "A"), _number(section, "I33"), _number(section, "I22")) <= 0:
            continue
        properties = ShapeProperties(
            A=_number(section, "A") * unit**2,
            Iy=_number(section, "I33") * unit**4,
            Iz=_number(section, "I22") * unit**4,
            J=_number(section, "J") * unit**4,
            Avy=_number(section, "AS3") * unit**2,
            Avz=_number(section, "AS2") * unit**2,
        )
        h = _number(section, "D", "HT", "OD") * unit
        b = _number(section, "BF", "B", "OD") * unit
        label = section.findtext("{*}LABEL", "")
        sections[normalised_name(label)] = ImportedShape(h=h, b=b, properties=properties, note=label)
    return sections


def _number(section: ElementTree.Element, *tags: str) -> float:
    """Return the value of the first of these tags that the section has, or 0."""
    for tag in tags:
        text = section.findtext("{*}" + tag)
        if not text:
            continue
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not 0 <= value < math.inf:
            label = section.findtext("{*}LABEL", "")
            raise InputError(Fault(f"{tag} of {quoted(label)} is {quoted(text)}, which is not a size", _HINT))
        return value
    return 0.0
