"""The PDF's bytes do not depend on the system's fonts."""

import io
import sys
from pathlib import Path

import matplotlib
import pytest
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.ttLib import TTFont

from quakecalc.report.pages.embedding import FONTS, font
from quakecalc.report.pdf.fonts import foreign_letters
from quakecalc.report.pdf.subsetting import subset
from quakecalc.resources import TEMPLATES
from support.commands import separately

PAGE = """
import hashlib, sys
from quakecalc.report.pdf import writing
writing.load_weasyprint()
if sys.argv[2] == "without":
    sys.modules["weasyprint.pdf.fonts"].harfbuzz_subset = None
style = open(sys.argv[1], encoding="utf-8").read()
html = f"<style>{style}</style><h1>\\u010d <b>a</b></h1><b>\\u2713 <i>\\u03b8</i></b><p style='font-family: Arial'>b"
print(hashlib.sha256(writing.write_pdf(html, {}, {}, "a")).hexdigest())
"""


@pytest.mark.slow
def test_the_bytes_are_the_same_with_no_fonts_other_fonts_and_no_harfbuzz_subset(tmp_path):
    others = f"<dir>{Path(matplotlib.get_data_path(), 'fonts', 'ttf')}</dir><cachedir>{tmp_path}</cachedir>"
    found = set()
    for rules, harfbuzz in (("", "without"), (others, "with")):
        (config := tmp_path / "fonts.conf").write_text(f"<fontconfig>{rules}</fontconfig>")
        done = separately(sys.executable, "-c", PAGE, TEMPLATES / "report.css", harfbuzz, FONTCONFIG_FILE=str(config))
        assert done.status == 0, done.err
        found.add(done.out)
    assert len(found) == 1


@pytest.mark.slow
def test_a_weasyprint_without_the_hooks_still_builds():
    without_hooks = """
import sys, pypdfium2
from quakecalc.report.pdf import writing
writing.load_weasyprint()
del sys.modules["weasyprint.pdf.fonts"].Font  # WeasyPrint's own modules have imported these already
del sys.modules["weasyprint.text.ffi"].pangoft2
style = open(sys.argv[1], encoding="utf-8").read()
data = writing.write_pdf(f"<style>{style}</style><p>shear", {}, {}, "a")
print(pypdfium2.PdfDocument(data)[0].get_textpage().get_text_range())
"""
    done = separately(sys.executable, "-c", without_hooks, TEMPLATES / "report.css")
    assert (done.status, done.out.strip()) == (0, "shear"), done.err


@pytest.mark.parametrize("name", FONTS)
def test_a_subset_has_the_outlines_and_widths_that_fonttools_reads_in_the_whole(name):
    whole = TTFont(io.BytesIO(font(name)))
    glyphs = [whole.getGlyphID(whole.getBestCmap()[ord(letter)]) for letter in "1 ačŽ"] + [len(whole["glyf"]) - 1]
    cut = TTFont(io.BytesIO(subset(font(name), glyphs)))

    def drawn(face, number):
        glyph = face.getGlyphSet()[face.getGlyphName(number)]
        glyph.draw(pen := DecomposingRecordingPen(face.getGlyphSet()))
        return pen.value, glyph.width

    assert [drawn(cut, number) for number in glyphs] == [drawn(whole, number) for number in glyphs]
    assert drawn(cut, whole.getGlyphID(whole.getBestCmap()[ord("Q")])) == ([], 0)


def test_only_letters_that_no_shipped_font_has_are_foreign():
    assert foreign_letters(["čЖθ√ &ensp;\n", "&#20013;"]) == ["中"]
