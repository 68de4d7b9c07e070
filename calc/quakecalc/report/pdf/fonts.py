"""Keeps the PDF's bytes independent of the fonts and font libraries that the system has installed.

WeasyPrint has no public way to do this, so this module, alone in the package, uses its internals. Each use is guarded.
A WeasyPrint without them still builds the report, whose bytes may then differ from one machine to another.
"""

import contextlib
import io
import os
import shutil
import unicodedata
from collections.abc import Collection, Iterable
from functools import cache
from html import escape, unescape
from multiprocessing.util import Finalize
from pathlib import Path
from typing import Any

from quakecalc.report.pages.embedding import FONTS, font
from quakecalc.report.pdf.subsetting import subset

# Fontconfig's rules. A family that a project's style sheet names, and does not supply, becomes one of ours.
_FALLBACK_RULES = """
<alias binding="same"><family>serif</family><prefer><family>Report Text</family></prefer></alias>
<match><edit name="family" mode="append_last" binding="strong"><string>DejaVu Sans</string></edit></match>
"""
# A system font gets a neutral name, and may supply only the listed letters.
_SYSTEM_FONT_RULE = """
<match target="scan"><test name="file"><string>{file}</string></test>
<edit name="family" mode="assign_replace"><string>System{number}</string></edit>
<edit name="charset" mode="assign_replace"><charset>{codes}</charset></edit></match>
"""
_MISSING_INTERNAL = (ImportError, AttributeError)


def foreign_letters(texts: Iterable[str]) -> list[str]:
    """Return, sorted, the letters in these HTML or SVG texts that none of the report's own fonts has."""
    letters: set[str] = set()
    for text in texts:
        letters.update(unescape(text))
    return sorted(letter for letter in letters if _is_foreign(letter))


def _is_foreign(letter: str) -> bool:
    is_control_or_space = unicodedata.category(letter)[0] in "CZ"
    if letter.isascii() or is_control_or_space:
        return False
    return ord(letter) not in _own_code_points()


@cache
def _own_code_points() -> frozenset[int]:
    return frozenset(code for name in FONTS for code in _code_points(font(name)))


def _code_points(program: bytes) -> Collection[int]:
    """Return the Unicode code points for which a font file has glyphs."""
    from fontTools.ttLib import TTFont

    face = TTFont(io.BytesIO(program), fontNumber=0, lazy=True)
    face.setGlyphOrder([str(glyph) for glyph in range(face["maxp"].numGlyphs)])  # spares reading their names
    return face.getBestCmap() or ()


def configuration(foreign: Iterable[str]) -> Any:
    """Return a WeasyPrint font configuration that takes from the system's fonts only the `foreign` letters."""
    from weasyprint.text.fonts import FontConfiguration

    font_configuration = FontConfiguration()
    with contextlib.suppress(*_MISSING_INTERNAL):
        _use_own_subsetting()
    with contextlib.suppress(*_MISSING_INTERNAL):
        _shut_out_system_fonts(font_configuration, [ord(letter) for letter in foreign])
    return font_configuration


def remove_copies_at_exit(font_configuration: Any) -> None:
    """Have WeasyPrint's temporary copies of the fonts removed even by a worker, which ends without freeing objects."""
    Finalize(None, _remove_copies, (font_configuration,), exitpriority=0)


def _remove_copies(font_configuration: Any) -> None:
    folder = getattr(font_configuration, "_folder", None)
    if folder:
        shutil.rmtree(folder, ignore_errors=True)
        font_configuration._folder = None  # or WeasyPrint would try again while Python shuts down, and complain


def _shut_out_system_fonts(font_configuration: Any, foreign_codes: list[int]) -> None:
    """Replace the system's Fontconfig configuration by one with no fonts but those that the foreign letters need."""
    from weasyprint.text.ffi import ffi, fontconfig, pangoft2

    _declare_fontconfig_functions()
    system_fonts = _system_fonts(font_configuration._config, foreign_codes)
    rules = _FALLBACK_RULES
    for number, (file, codes) in enumerate(system_fonts.items()):
        listed_codes = "".join(f"<int>{code}</int>" for code in codes)
        rules += _SYSTEM_FONT_RULE.format(file=escape(file), number=number, codes=listed_codes)

    config = ffi.gc(fontconfig.FcConfigCreate(), fontconfig.FcConfigDestroy)
    fontconfig.FcConfigParseAndLoadFromMemory(config, f"<fontconfig>{rules}</fontconfig>".encode(), True)
    for file in system_fonts:
        fontconfig.FcConfigAppFontAddFile(config, os.fsencode(file))
    pangoft2.pango_fc_font_map_set_config(ffi.cast("PangoFcFontMap *", font_configuration.font_map), config)
    font_configuration._config = config


@cache
def _declare_fontconfig_functions() -> None:
    from weasyprint.text.ffi import ffi

    ffi.cdef("FcConfig * FcConfigCreate(void); FcPattern * FcNameParse(const FcChar8 *name);", override=True)


def _system_fonts(config: Any, wanted_codes: list[int]) -> dict[str, list[int]]:
    """Return the system's font files that have the wanted code points, each with those that it is to supply."""
    supplied: dict[str, list[int]] = {}
    tried_files = set()
    while wanted_codes:
        file = _best_font_file(config, wanted_codes[0])
        if file is None:
            break
        found = []
        if file not in tried_files:
            tried_files.add(file)
            with contextlib.suppress(Exception):  # a bitmap or Type 1 font, which a PDF/A file could not hold
                available = _code_points(Path(file).read_bytes())
                found = [code for code in wanted_codes if code in available]
        if found:
            supplied[file] = found
        wanted_codes = [code for code in wanted_codes[1:] if code not in found]
    return supplied


def _best_font_file(config: Any, code: int) -> str | None:
    """Return the file that Fontconfig chooses for a code point, or None if the system has no fonts."""
    from weasyprint.text.ffi import ffi, fontconfig

    pattern = ffi.gc(fontconfig.FcNameParse(b":charset=%x" % code), fontconfig.FcPatternDestroy)
    fontconfig.FcDefaultSubstitute(pattern)
    match = fontconfig.FcFontMatch(config, pattern, ffi.new("FcResult *"))
    if match == ffi.NULL:
        return None
    name = ffi.new("FcChar8 **")
    fontconfig.FcPatternGetString(match, b"file", 0, name)
    file = os.fsdecode(ffi.string(name[0]))
    fontconfig.FcPatternDestroy(match)
    return file


@cache
def _use_own_subsetting() -> None:
    """Replace WeasyPrint's subsetting, whose bytes depend on whether libharfbuzz-subset is installed."""
    from weasyprint.pdf.fonts import Font

    stock_subset = Font.subset
    subset_without_harfbuzz = Font._fonttools_subset

    def subset_font(self: Any, *arguments: Any, **options: Any) -> None:
        if len(arguments) != 2 or options or not hasattr(self, "file_content"):  # not the hook that we know
            stock_subset(self, *arguments, **options)
            return
        glyphs, hinting = arguments
        if not glyphs:
            return
        if any(self.file_content == font(name) for name in FONTS):
            self.file_content = subset(self.file_content, glyphs)  # far quicker than fontTools' subsetter
        else:
            subset_without_harfbuzz(self, glyphs, hinting)

    Font.subset = subset_font
