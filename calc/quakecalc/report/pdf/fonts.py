"""The fonts of the PDF. Its bytes must not depend on what the system has installed."""

import contextlib
import io
import os
import struct
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from functools import cache
from html import escape, unescape
from itertools import accumulate
from pathlib import Path
from typing import Any

from quakecalc.report.pages.embedding import FONTS, font

# A family that a project's style sheet names, and does not supply, becomes one of ours.
_DEFAULTS = """
<alias binding="same"><family>serif</family><prefer><family>Report Text</family></prefer></alias>
<match><edit name="family" mode="append_last" binding="strong"><string>DejaVu Sans</string></edit></match>
"""
_BORROWED = """
<match target="scan"><test name="file"><string>{file}</string></test>
<edit name="family" mode="assign_replace"><string>System{number}</string></edit>
<edit name="charset" mode="assign_replace"><charset>{codes}</charset></edit></match>
"""


def foreign_letters(texts: Iterable[str]) -> list[str]:
    """Those of a page and its figures that no shipped font has."""
    letters = {letter for text in texts for letter in set(unescape(text)) if not letter.isascii()}
    return sorted(
        letter for letter in letters if unicodedata.category(letter)[0] not in "CZ" and ord(letter) not in _shipped()
    )


@cache
def _shipped() -> frozenset[int]:
    return frozenset(code for name in FONTS for code in _codes(font(name)))


def _codes(program: bytes) -> Collection[int]:
    from fontTools.ttLib import TTFont

    face = TTFont(io.BytesIO(program), fontNumber=0, lazy=True)
    face.setGlyphOrder([str(glyph) for glyph in range(face["maxp"].numGlyphs)])  # spares reading their names
    return face.getBestCmap() or ()


def configuration(foreign: Iterable[str]) -> Any:
    """WeasyPrint's, without the system's fonts and rules. A system font is let in for the `foreign` letters alone."""
    from weasyprint.text.ffi import ffi, fontconfig, pangoft2
    from weasyprint.text.fonts import FontConfiguration

    _prepare()
    fonts = FontConfiguration()
    borrowed = dict(_system_fonts(fonts._config, [ord(letter) for letter in foreign]))
    rules = _DEFAULTS + "".join(
        _BORROWED.format(file=escape(file), number=number, codes="".join(f"<int>{code}</int>" for code in codes))
        for number, (file, codes) in enumerate(borrowed.items())
    )
    fonts._config = ffi.gc(fontconfig.FcConfigCreate(), fontconfig.FcConfigDestroy)
    fontconfig.FcConfigParseAndLoadFromMemory(fonts._config, f"<fontconfig>{rules}</fontconfig>".encode(), True)
    for file in borrowed:
        fontconfig.FcConfigAppFontAddFile(fonts._config, os.fsencode(file))
    pangoft2.pango_fc_font_map_set_config(ffi.cast("PangoFcFontMap *", fonts.font_map), fonts._config)
    return fonts


def _system_fonts(config: Any, wanted: list[int]) -> Iterator[tuple[str, list[int]]]:
    """Font files, each with the letters that it is to supply."""
    from weasyprint.text.ffi import ffi, fontconfig

    tried = set()
    while wanted:
        pattern = ffi.gc(fontconfig.FcNameParse(b":charset=%x" % wanted[0]), fontconfig.FcPatternDestroy)
        fontconfig.FcDefaultSubstitute(pattern)
        match, name, found = fontconfig.FcFontMatch(config, pattern, ffi.new("FcResult *")), ffi.new("FcChar8 **"), []
        if match == ffi.NULL:
            return
        fontconfig.FcPatternGetString(match, b"file", 0, name)
        file = os.fsdecode(ffi.string(name[0]))
        fontconfig.FcPatternDestroy(match)
        if file not in tried:
            tried.add(file)
            with contextlib.suppress(Exception):  # a bitmap or Type 1 font, which a PDF/A file could not hold
                codes = _codes(Path(file).read_bytes())
                found = [code for code in wanted if code in codes]
        if found:
            yield file, found
        wanted = [code for code in wanted[1:] if code not in found]


@cache
def _prepare() -> None:
    from weasyprint.pdf.fonts import Font
    from weasyprint.text.ffi import ffi

    ffi.cdef("FcConfig * FcConfigCreate(void); FcPattern * FcNameParse(const FcChar8 *name);")

    # WeasyPrint would take libharfbuzz-subset where it is installed, and the far slower fontTools elsewhere.
    def cut(self: Any, glyphs: Collection[int], hinting: bool) -> None:
        if glyphs and self.file_content in map(font, FONTS):
            self.file_content = subset(self.file_content, glyphs)
        elif glyphs:
            self._fonttools_subset(glyphs, hinting)

    Font.subset = cut


def subset(program: bytes, glyphs: Iterable[int]) -> bytes:
    """A TrueType font with the outlines of these glyphs alone, under their old numbers and without hints."""
    from fontTools.ttLib.sfnt import SFNTReader, SFNTWriter
    from fontTools.ttLib.tables._g_l_y_f import Glyph

    reader = SFNTReader(io.BytesIO(program))
    head, hhea, maxp, hmtx, glyf = (reader[tag] for tag in ("head", "hhea", "maxp", "hmtx", "glyf"))
    count, widths = int.from_bytes(maxp[4:6]), int.from_bytes(hhea[34:36])
    kind, unit = ("I", 1) if head[51] else ("H", 2)
    starts = struct.unpack_from(f">{count + 1}{kind}", reader["loca"])
    outlines: dict[int, bytes] = {}
    wanted = [0, *(number for number in glyphs if number < count)]
    for number in wanted:
        if number not in outlines:
            glyph = Glyph(glyf[unit * starts[number] : unit * starts[number + 1]])
            glyph.trim(remove_hinting=True)
            data = bytes(getattr(glyph, "data", b""))
            outlines[number] = data + bytes(-len(data) % 4)
            wanted += _components(data)

    def metrics(number: int) -> bytes:
        """The glyphs after the last listed width share it, and list only their bearings."""
        width, bearing = 4 * min(number, widths - 1), 4 * number + 2 if number < widths else 2 * (widths + number)
        return bytes(hmtx[width : width + 2] + hmtx[bearing : bearing + 2])

    kept = range(max(outlines) + 1)
    ends = accumulate((len(outlines.get(number, b"")) for number in kept), initial=0)
    tables = {
        "OS/2": reader["OS/2"],
        "glyf": b"".join(outlines.get(number, b"") for number in kept),
        "head": head[:50] + b"\0\1" + head[52:],  # long offsets
        "hhea": hhea[:34] + len(kept).to_bytes(2),
        "hmtx": b"".join(metrics(number) if number in outlines else bytes(4) for number in kept),
        "loca": struct.pack(f">{len(kept) + 1}I", *ends),
        "maxp": maxp[:4] + len(kept).to_bytes(2) + maxp[6:],
        "post": b"\0\3\0\0" + reader["post"][4:32],  # no names of glyphs
    }
    writer = SFNTWriter(out := io.BytesIO(), len(tables), reader.sfntVersion)
    for tag, data in tables.items():
        writer[tag] = data
    writer.close()
    return out.getvalue()


def _components(outline: bytes) -> Iterator[int]:
    """The glyphs that one such as č is made of, by OpenType's `glyf` table."""
    place, more = 10, outline[:1] >= b"\x80"  # a negative count of contours
    while more:
        flags, number = struct.unpack_from(">HH", outline, place)
        yield number
        place += 6 + sum(size for flag, size in ((0x01, 2), (0x08, 2), (0x40, 4), (0x80, 8)) if flags & flag)
        more = flags & 0x20
