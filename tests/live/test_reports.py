"""The HTML report and the PDF button, against what `quakecalc build` writes."""

import io
import json

import pytest
from pypdf import PdfReader

from quakecalc.live import html_report
from support.commands import BARE, edit

pytestmark = pytest.mark.slow


def built_by_button(served):
    assert served.ask("/build", "POST", Origin=served.origin).status == 202
    return served.state_when(lambda state: not state["pdf"]["running"])["pdf"]


def test_the_reports_are_those_of_a_build_and_an_old_pdf_is_not_served(serve, tmp_path, monkeypatch):
    monkeypatch.setattr(html_report, "PAINTERS", 1)
    served, out = serve(BARE.replace("41.5", "20")), tmp_path / "reports" / "hut"
    first = served.ask("/report.html").body
    edit(served.path, "mass: 20", "mass: 30")
    assert served.ask("/report.pdf").status == 404
    pdf = built_by_button(served)
    assert (pdf["error"], pdf["old"], len(pdf["reports"])) == ("", False, 1)
    report = served.ask("/report.html")
    assert first != report.body == (out / "report.html").read_bytes()
    assert "sandbox allow-same-origin; default-src 'none';" in report.headers["content-security-policy"]
    assert served.ask("/results.json").json == json.loads((out / "results.json").read_bytes())
    attached = PdfReader(io.BytesIO(served.ask("/report.pdf").body)).attachments
    assert json.loads(attached["results.json"][0])["mass"]["storeys"] == [30]

    issued = (out / "report.pdf").read_bytes()
    (out / "report.pdf").write_bytes(b"another project's")
    assert served.ask("/report.pdf").status == 404
    (out / "report.pdf").write_bytes(issued)
    edit(served.path, "mass: 30", "mass: -1")
    assert served.ask("/report.pdf").status == 404 and served.state()["pdf"]["old"]
    failed = built_by_button(served)
    assert "hut.yaml:4" in failed["error"] and not failed["reports"]


def test_a_figure_is_drawn_once_and_a_faulty_template_is_told(serve, monkeypatch):
    drawn = []
    monkeypatch.setattr(html_report, "_painters", html_report.ThreadPoolExecutor)
    monkeypatch.setattr(html_report, "_draw", lambda figure, _: drawn.append(figure.id) or "<svg></svg>")
    served = serve(BARE)
    assert b"Hut" in served.ask("/report.html").body and drawn
    drawn.clear()
    edit(served.path, "Hut", "Shed")
    assert b"Shed" in served.ask("/report.html").body and not drawn
    (own := served.path.with_name("own")).mkdir()
    (own / "cover.html.j2").write_text("A cover")
    served.path.write_text(BARE + "report: {templates: own}\n")
    assert b"A cover" in served.ask("/report.html").body
    (own / "report.html.j2").write_text("{% if %}")  # a file that is new in the folder counts as a save
    answer = served.ask("/report.html")
    assert answer.status == 422 and b"report.html.j2:1" in answer.body
