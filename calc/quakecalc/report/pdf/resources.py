"""Carries a part's drawings, fonts and other PDF objects from one PDF to another, as plain data.

The PDFs are the `pydyf` documents that WeasyPrint hands to a `finisher`. One object refers to another as `12 0 R`,
where 12 is its number. The numbers differ between the two PDFs, so they are rewritten.
"""

import base64
import re
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

_KINDS = ("Font", "ExtGState", "XObject", "Pattern", "Shading")
_REFERENCE = re.compile(r"\b(\d+) 0 R\b")
_COMPRESSION_LEVEL = 5  # pydyf's own level takes three times as long


@dataclass(frozen=True)
class PdfResources:
    """Everything that the drawings of a part's pages refer to."""

    names: Mapping[str, Mapping[str, str]]  # by kind and name, the entry's text in the PDF
    objects: Mapping[str, Sequence[str]]  # by number, the object's text and its `packed_stream`, which may be empty


def page_objects(pdf: Any) -> list[Any]:
    """Return the dictionary of each page."""
    return [pdf.objects[number] for number in pdf.pages["Kids"][::3]]  # three items to a reference


def resolved(pdf: Any, item: Any) -> Any:
    """Return the object that `item` refers to, or `item` itself if it is no reference."""
    if isinstance(item, bytes):
        return pdf.objects[int(item.split()[0])]
    return item


def packed_stream(stream: Any) -> str:
    """Return the content of a `pydyf.Stream`, compressed and in base64."""
    items = [item if isinstance(item, bytes) else str(item).encode() for item in stream.stream]
    compressed = zlib.compress(b"\n".join(items), _COMPRESSION_LEVEL)
    return base64.b64encode(compressed).decode()


def take_resources(pdf: Any) -> PdfResources:
    """Return the resources of an uncompressed PDF. WeasyPrint gives all of its pages the same ones."""
    page_resources = resolved(pdf, page_objects(pdf)[0]["Resources"])
    names = {}
    wanted_numbers = []
    for kind in _KINDS:
        entries = resolved(pdf, page_resources[kind])
        names[kind] = {name: _as_text(item) for name, item in entries.items()}
        wanted_numbers += _REFERENCE.findall(" ".join(names[kind].values()))

    objects = {}
    for number in wanted_numbers:  # the list grows, since an object may refer to others
        if number not in objects:
            text, stream = _text_and_stream(pdf.objects[int(number)])
            objects[number] = (text, stream)
            wanted_numbers += _REFERENCE.findall(text)
    return PdfResources(names=names, objects=objects)


def _as_text(item: Any) -> str:
    data: bytes = item if isinstance(item, bytes) else item.data
    return data.decode("latin-1")


def _text_and_stream(item: Any) -> tuple[str, str]:
    import pydyf

    if not isinstance(item, pydyf.Stream):
        return _as_text(item), ""
    stream = packed_stream(item)
    length = len(base64.b64decode(stream))
    return _as_text(pydyf.Dictionary({**item.extra, "Filter": "/FlateDecode", "Length": length})), stream


def add_resources(pdf: Any, resources: PdfResources) -> dict[str, dict[str, bytes]]:
    """Add the objects to `pdf`, and return the entries that a page needs to use them, by kind and name."""
    import pydyf

    class CopiedObject(pydyf.Object):
        """An object whose bytes are known already."""

        data = b""
        compressible = False

    new_numbers = {old: new for new, old in enumerate(resources.objects, len(pdf.objects))}

    def renumbered(text: str) -> bytes:
        return _REFERENCE.sub(lambda reference: f"{new_numbers[reference[1]]} 0 R", text).encode("latin-1")

    for text, stream in resources.objects.values():
        copy = CopiedObject()
        copy.data = renumbered(text)
        copy.compressible = not stream
        if stream:
            copy.data += b"\nstream\n" + base64.b64decode(stream) + b"\nendstream"
        pdf.add_object(copy)

    entries = {}
    for kind, named in resources.names.items():
        entries[kind] = {name: renumbered(text) for name, text in named.items()}
    return entries
