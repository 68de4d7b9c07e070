"""A PDF that takes too much is refused, by a process that really ends itself."""

import os

import numpy as np
import pypdfium2
import pytest

from quakecalc.audit import pictures
from quakecalc.audit.limited import limited
from quakecalc.errors import InputError
from quakecalc.report.pdf.writing import lay_out
from quakecalc.resources import TEMPLATES
from support import reports

pytestmark = pytest.mark.slow


def test_a_task_is_stopped_by_time_by_memory_or_by_a_crash():
    with pytest.raises(InputError, match=r"a\.pdf: the PDF is beyond the time limit"):
        limited("a.pdf", 0.1, exec, "while True: pass")
    with pytest.raises(InputError, match="memory limit"):
        limited("a.pdf", 60, exec, "data = b'x' * 10**8\nwhile True: pass", memory=10**8)
    with pytest.raises(InputError, match="damaged"):
        limited("a.pdf", 60, os._exit, 9)
    assert limited("a.pdf", 60, max, 1, 2) == 2


def test_the_limit_holds_while_a_page_is_rendered(report):
    slow = reports.with_drawing(report, 1, lambda _: b"0 0 m 600 800 l 0 800 l 600 0 l f\n" * 200_000)
    task = "from quakecalc.audit.pictures import picture; import pypdfium2; picture(pypdfium2.PdfDocument(data)[0])"
    with pytest.raises(InputError, match="time limit"):
        limited("a.pdf", 2, exec, task, {"data": slow})


def test_too_many_pages_are_refused(verify, report, monkeypatch):
    monkeypatch.setattr("quakecalc.audit.issued.MOST_PAGES", 3)
    assert "limit of 3 pages" in verify(report).err


@pytest.mark.parametrize("font", ['6.9pt "Report Text"', 'bold 9pt "Report Text"', '6.8pt "DejaVu Sans"'])
def test_pictures_tell_any_two_digits_apart_but_not_a_small_shift(font):
    style = (TEMPLATES / "report.css").read_text("utf-8").partition("\n\n")[0]
    style += f"@page {{ size: 20pt; margin: 4pt }} * {{ margin: 0; font: {font} }} p {{ break-after: page }}"
    signs = [*"0123456789.−", "&nbsp;", '<span style="position: relative; left: 0.3pt; top: 0.3pt">0</span>']
    pdf = lay_out(f"<style>{style}</style>" + "".join(f"<p>{sign}" for sign in signs), {}).write_pdf()
    *drawn, shifted = map(pictures.picture, pypdfium2.PdfDocument(pdf))
    unlike = [[pictures.changes(one, other).any() for one in drawn] for other in drawn]
    assert (np.array(unlike) == ~np.eye(len(drawn), dtype=bool)).all()
    assert not pictures.changes(drawn[0], shifted).any()
