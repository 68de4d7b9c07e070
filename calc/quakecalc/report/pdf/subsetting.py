"""Cuts a TrueType font down to the glyphs that a PDF uses. Offsets and flags are those of the OpenType tables."""

import io
import struct
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import Any

# Of a composite glyph's component: the bytes that each flag adds to it, and the flag that says another follows.
_BYTES_BY_FLAG = {0x01: 2, 0x08: 2, 0x40: 4, 0x80: 8}
_MORE_COMPONENTS = 0x20
_GLYPH_HEADER_BYTES = 10


def subset(program: bytes, glyphs: Iterable[int]) -> bytes:
    """Return the font file `program` with the outlines of these glyphs alone, under their old numbers, unhinted."""
    from fontTools.ttLib.sfnt import SFNTReader, SFNTWriter

    reader = SFNTReader(io.BytesIO(program))
    outlines = _outlines(reader, glyphs)
    glyph_count = max(outlines) + 1
    kept_outlines = [outlines.get(number, b"") for number in range(glyph_count)]
    offsets = accumulate((len(outline) for outline in kept_outlines), initial=0)

    head = reader["head"]
    hhea = reader["hhea"]
    maxp = reader["maxp"]
    hmtx = reader["hmtx"]
    width_count = int.from_bytes(hhea[34:36])
    metrics = [bytes(4)] * glyph_count
    for number in outlines:
        metrics[number] = _width_and_bearing(hmtx, width_count, number)

    tables = {
        "OS/2": reader["OS/2"],
        "glyf": b"".join(kept_outlines),
        "head": head[:50] + b"\0\1" + head[52:],  # says that `loca` has long offsets
        "hhea": hhea[:34] + glyph_count.to_bytes(2),
        "hmtx": b"".join(metrics),
        "loca": struct.pack(f">{glyph_count + 1}I", *offsets),
        "maxp": maxp[:4] + glyph_count.to_bytes(2) + maxp[6:],
        "post": b"\0\3\0\0" + reader["post"][4:32],  # version 3, which has no names of glyphs
    }
    out = io.BytesIO()
    writer = SFNTWriter(out, len(tables), reader.sfntVersion)
    for tag, data in tables.items():
        writer[tag] = data
    writer.close()
    return out.getvalue()


def _outlines(reader: Any, glyphs: Iterable[int]) -> dict[int, bytes]:
    """Return by number the outlines of these glyphs, of those that they are made of, and of glyph 0, the fallback."""
    from fontTools.ttLib.tables._g_l_y_f import Glyph

    glyph_count = int.from_bytes(reader["maxp"][4:6])
    has_long_offsets = reader["head"][51]
    if has_long_offsets:
        offsets = list(struct.unpack_from(f">{glyph_count + 1}I", reader["loca"]))
    else:
        offsets = [2 * half for half in struct.unpack_from(f">{glyph_count + 1}H", reader["loca"])]

    glyf = reader["glyf"]
    outlines: dict[int, bytes] = {}
    wanted = [0, *(number for number in glyphs if number < glyph_count)]
    for number in wanted:  # the list grows by the components that are found
        if number in outlines:
            continue
        glyph = Glyph(glyf[offsets[number] : offsets[number + 1]])
        glyph.trim(remove_hinting=True)
        data = bytes(getattr(glyph, "data", b""))
        outlines[number] = data + bytes(-len(data) % 4)  # padded to a multiple of four bytes
        wanted += _components(data)
    return outlines


def _width_and_bearing(hmtx: bytes, width_count: int, number: int) -> bytes:
    """Return a glyph's four bytes of `hmtx`. The glyphs after the last listed width share it."""
    if number < width_count:
        return hmtx[4 * number : 4 * number + 4]
    width_start = 4 * (width_count - 1)
    bearing_start = 2 * (width_count + number)
    return hmtx[width_start : width_start + 2] + hmtx[bearing_start : bearing_start + 2]


def _components(outline: bytes) -> Iterator[int]:
    """Yield the numbers of the glyphs that a composite glyph, such as č, is made of."""
    has_more = outline[:1] >= b"\x80"  # a composite glyph has a negative count of contours
    position = _GLYPH_HEADER_BYTES
    while has_more:
        flags, number = struct.unpack_from(">HH", outline, position)
        yield number
        position += 6 + sum(size for flag, size in _BYTES_BY_FLAG.items() if flags & flag)
        has_more = bool(flags & _MORE_COMPONENTS)
