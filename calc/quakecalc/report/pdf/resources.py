"""The fonts and other objects that a galley's drawings name: as plain data for the store, and into the bound PDF."""

import base64
import re
import zlib
from collections.abc import Mapping
from typing import Any

KINDS = ("Font", "ExtGState", "XObject", "Pattern", "Shading")
_REFERENCE = re.compile(r"\b(\d+) 0 R\b")


def taken_from(pdf: Any) -> dict[str, Any]:
    """Of the first page of an uncompressed pydyf document. An object is its text, and its stream if it has one."""
    import pydyf

    def resolved(item: Any) -> Any:
        return pdf.objects[int(item.split()[0])] if isinstance(item, bytes) else item

    def text(item: Any) -> str:
        data: bytes = item if isinstance(item, bytes) else item.data
        return data.decode("latin-1")

    own = resolved(pdf.objects[pdf.pages["Kids"][0]]["Resources"])
    names = {kind: {name: text(item) for name, item in resolved(own[kind]).items()} for kind in KINDS}
    wanted = [number for named in names.values() for item in named.values() for number in _REFERENCE.findall(item)]
    objects: dict[str, tuple[str, str]] = {}
    for number in (number for number in wanted if number not in objects):
        item, stream = pdf.objects[int(number)], b""
        if isinstance(item, pydyf.Stream):
            stream = packed(b"\n".join(part if isinstance(part, bytes) else str(part).encode() for part in item.stream))
            item = pydyf.Dictionary({**item.extra, "Filter": "/FlateDecode", "Length": len(stream)})
        objects[number] = text(item), base64.b64encode(stream).decode()
        wanted += _REFERENCE.findall(objects[number][0])
    return {"names": names, "objects": objects}


def put_into(pdf: Any, resources: Mapping[str, Any], suffix: str) -> dict[str, dict[str, bytes]]:
    """The entries for a page's resources, by kind. Each galley names its fonts alike, so `suffix` joins the names."""
    import pydyf

    class Written(pydyf.Object):
        data, compressible = b"", False

    numbers = {old: len(pdf.objects) + k for k, old in enumerate(resources["objects"])}

    def renumbered(text: str) -> bytes:
        return _REFERENCE.sub(lambda found: f"{numbers[found[1]]} 0 R", text).encode("latin-1")

    for text, stream in resources["objects"].values():
        pdf.add_object(made := Written())
        made.data = renumbered(text) + (b"\nstream\n" + base64.b64decode(stream) + b"\nendstream" if stream else b"")
        made.compressible = not stream
    return {
        kind: {name + suffix: renumbered(text) for name, text in named.items()}
        for kind, named in resources["names"].items()
    }


def packed(data: bytes) -> bytes:
    """pydyf's own level takes three times as long."""
    return zlib.compress(data, 5)
