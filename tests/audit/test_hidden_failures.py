"""However a report hides a failed check, `verify` says FAIL, and does not say plain "Verified"."""

import re

import jinja2
import pypdfium2
import pytest
from PIL import Image

from quakecalc.report.pages import rendering
from quakecalc.resources import TEMPLATES
from support import reports
from support.commands import SPECTRAL
from support.reports import faults, made_with, pdf_of, report_data_of

pytestmark = pytest.mark.slow
# T = 2 π √(41.5 / 1506) = 1.043 s, S_e = 2.5 · 0.981 · 1.15 · 0.6 / T, and 0.5 S_e / ω² over 0.005 · 3 m is 1.49.
SOFT = SPECTRAL.replace("9000", "1506") + "report:\n  detail: {level: summary}\n"


def told(done):
    assert re.search(r"^FAIL +Damage limitation.*utilisation 1\.49", done.out, re.MULTILINE), done
    *_, failure, last = done.out.splitlines()
    assert failure.startswith("The building FAILS") and not last.startswith("Verified:")
    return last


def summary(data):
    return pypdfium2.PdfDocument(data)[1].get_textpage().get_text_range()


@pytest.fixture(scope="module")
def other_library():
    return pdf_of(made_with(report_data_of(SOFT), weasyprint="70.99"))


def test_a_style_sheet_that_hides_the_row_and_rewords_the_banner(verify, tmp_path):
    css = b".is-fail, .banner.fail b { display: none } .banner.fail::before { content: 'No failure' }"
    report = pdf_of(report_data_of(SOFT + "  css: house.css\n", {"house.css": css}))
    assert "FAIL" not in summary(report)
    done = verify(report, "--out", tmp_path / "clean")
    assert done.status == 0 and "style sheet" in told(done) and "CAUTION" in done.out
    clean = (tmp_path / "clean" / "report.pdf").read_bytes()
    assert "1.49 FAIL" in summary(clean) and "The building FAILS" in summary(clean)
    assert "\nVerified:" in verify(clean).out


def test_a_template_that_prints_ok_for_fail_and_is_never_run(verify, monkeypatch):
    own = (TEMPLATES / "verdict.html.j2").read_text("utf-8").replace('{{ say("FAIL") }}', "OK{# 555123 #}")
    report = pdf_of(report_data_of(SOFT + "  templates: house\n", {"house/verdict.html.j2": own.encode()}))
    assert "1.49 OK" in summary(report)
    rendering._compiled_templates.cache_clear()
    compiled, compile = [], jinja2.Environment.compile
    monkeypatch.setattr("jinja2.Environment.compile", lambda *a, **k: compiled.append(a[1]) or compile(*a, **k))
    done = verify(report)
    assert done.status == 0 and "templates" in told(done) and "CAUTION" in done.out
    assert compiled and not any("555123" in source for source in compiled)
    assert "'1.0480' is printed" in faults(verify(reports.with_number(report, "1.0430", "1.0480")[0]))


def test_a_row_painted_over_where_a_library_differs(verify, other_library):
    honest = verify(other_library)
    assert honest.status == 0 and "versions" in told(honest)
    _, bottom, _, top = reports.place_of(other_library, 2, "1.49")
    done = verify(reports.painted_over(other_library, 2, (50, bottom - 2, 550, top + 2)))
    assert told(done) and re.search("page 2 looks different at 'Damage.* 1.49 FAIL", faults(done))


def test_a_number_retyped_with_a_footnote_mark_where_a_library_differs(verify):
    def retyped(html):
        return re.sub(r"(?<=>)1\.49(?=\s*</td>)", "0.49<sup>1</sup>", html, count=1)

    done = verify(pdf_of(made_with(report_data_of(SOFT), weasyprint="70.99"), retyped))
    assert told(done) and re.search("page 2.*'0.49' is printed", faults(done))


def test_a_glyph_map_that_draws_one_digit_as_another(verify, tmp_path):
    forged = reports.drawn_as(pdf_of(report_data_of(SOFT)), 2, "1", "0")
    assert "1.49" in summary(forged)
    done = verify(forged, "--out", tmp_path / "clean")
    assert told(done) and "page 2 looks different" in faults(done)
    left, bottom, right, top = (2 * edge for edge in reports.place_of(forged, 2, "1.49"))
    marked = Image.open(tmp_path / "clean" / "differences" / "page-002-differs.png")
    around = marked.crop((left - 20, marked.height - top - 20, right + 20, marked.height - bottom + 20))
    assert (255, 0, 255) in {colour for _, colour in around.getcolors(1 << 24)}
