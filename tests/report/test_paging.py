"""Galleys into pages: properties of seeded random galleys, and a real report against WeasyPrint's own breaks."""

import contextlib
import io
import random
from collections import Counter
from itertools import pairwise

import pypdfium2
import pytest

from quakecalc.report.pdf import paging, parts, shortcuts
from quakecalc.report.pdf import writing as pdf
from quakecalc.report.pdf.paging import Galley, Slice
from support import ROOT
from support.pages import made

ROOM = 1000.0


def random_galley(seed):
    draw, slices = random.Random(seed), [Slice(30, 25, tag="h1")]
    for _ in range(draw.randint(1, 40)):
        kind, tied = draw.choice(["p", "p", "p", "h2", "figure", "table"]), slices[-1].tag in ("h1", "h2")
        if kind == "table":
            head = len(slices)
            slices.append(Slice(25, 8, tied, tag="thead"))
            slices += [Slice(15, 0, k < 2, tag="tr", inner=True, head=head) for k in range(draw.randint(1, 90))]
        else:
            slices.append(
                Slice(draw.uniform(200, 600) if kind == "figure" else draw.uniform(15, 90), 6, tied, tag=kind)
            )
    slices.append(Slice(20, 6, slices[-1].tag == "h2", tag="p"))
    return Galley([Slice(**vars(one) | {"drawing": f"{seed} {k}"}) for k, one in enumerate(slices)], ROOM, 5)


@pytest.mark.parametrize("seed", range(20))
def test_every_slice_is_placed_once_in_order_and_within_its_page(seed):
    galleys = [random_galley(10 * seed + k) for k in range(5)]
    pages = paging.paginate(galleys)
    given = [one for galley in galleys for one in galley.slices]
    placed = [one for page in pages for one in page]
    for floating in (True, False):
        assert [
            one.slice.drawing for one in placed if one.slice.tag != "thead" and (one.slice.tag == "figure") == floating
        ] == [one.drawing for one in given if one.tag != "thead" and (one.tag == "figure") == floating]
    for k, one in enumerate(placed):  # the next chapter starts before a figure only to fill a page
        early = [other for other in placed[:k] if other.slice.tag == "h1" and other.galley > one.galley]
        assert all(one.slice.tag == "figure" and other.top <= paging.FULL_ENOUGH * ROOM + 25 for other in early)
    for page in pages:
        assert page[0].top == 0 and page[-1].top + page[-1].slice.height <= ROOM
        assert page[-1].slice.tag not in ("h1", "h2", "thead")
        for above, below in pairwise(page):
            assert below.top >= above.top + above.slice.height
            assert below.slice.tag != "tr" or above.slice.tag in ("tr", "thead")
        assert page[0].slice.tag != "tr"


def test_text_fills_the_room_that_a_figure_leaves():
    slices = [Slice(600, tag="p"), Slice(500, tag="figure"), *[Slice(100, tag="p")] * 6]
    pages = paging.paginate([Galley(slices, ROOM)])
    assert [[one.slice.tag for one in page] for page in pages] == [["p"] * 5, ["figure", "p", "p"]]


def test_a_galley_survives_the_store():
    galley = random_galley(1)
    assert Galley.from_bytes(galley.as_bytes()) == galley


def letters(data):
    """Of the text area, since the title block is repeated on however many pages there are."""
    found = Counter()
    for page in pypdfium2.PdfDocument(io.BytesIO(data)):
        found.update(page.get_textpage().get_text_bounded(bottom=47, top=page.get_height() - 90))
    return {letter: count for letter, count in found.items() if letter.isalnum()}


@pytest.fixture(scope="module")
def pulse():
    report = made(ROOT / "config" / "frame-pulse.yaml")
    html = report.composed.html
    chapters = html.split("<!--part-->")
    return "<!--part-->".join([*chapters[:3], *chapters[5:8]]), report.figures


@pytest.mark.slow
def test_the_shortcuts_change_no_byte(pulse, monkeypatch):
    quick = pdf.write_pdf(*pulse, {}, "same")
    monkeypatch.setattr(shortcuts.Shortcuts, "taken", lambda self: contextlib.nullcontext())
    assert pdf.write_pdf(*pulse, {}, "same") == quick


def page_of(body):
    css = (ROOT / "templates" / "report.css").read_text("utf-8")
    return f"<style>{css}@page {{ size: A4 }}</style><body><!--part-->{body}"


@pytest.mark.slow
def test_long_things_lose_no_letter_and_a_table_repeats_its_head():
    rows = "".join(f"<tr><td>{k}</td><td>row</td></tr>" for k in range(150))
    note = "\n".join(f"line {k} of a note" for k in range(90))
    html = page_of(
        f'<h1>A</h1><table class="data full"><thead><tr><th>Q</th><th>Z</th></tr></thead>{rows}</table>'
        f'<!--part--><div class="note"><b>Note</b>{note}</div><p>{"word " * 1500}</p>'
    )
    assert paging.fit(list(map(pdf.typeset, parts.split(html, {}))))
    ours, theirs = (letters(pdf.write_pdf(text, {}, {}, "x")) for text in (html, html.replace("<!--part-->", "")))
    assert ours == theirs and ours["Q"] == 3


@pytest.mark.slow
def test_a_row_taller_than_a_page_is_left_to_weasyprint():
    html = page_of(f'<table class="boxes"><tr><td>{"word " * 2500}</td></tr></table>')
    assert not paging.fit(list(map(pdf.typeset, parts.split(html, {}))))
    assert letters(pdf.write_pdf(html, {}, {}, "x"))["w"] == 2500
