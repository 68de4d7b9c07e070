"""A report typeset in parts, against the same HTML that WeasyPrint typesets in one piece."""

import io
import re
from collections import Counter

import numpy as np
import pypdfium2
import pytest
from pypdf import PdfReader

from quakecalc.report.pdf import parts
from quakecalc.report.pdf import writing as pdf
from support import ROOT
from support.pages import made

MARK = re.compile("<!--/?part-->")


def letters(data):
    """Count the letters and digits between the title block and the foot."""
    found = Counter()
    for page in pypdfium2.PdfDocument(io.BytesIO(data)):
        found.update(page.get_textpage().get_text_bounded(bottom=47, top=page.get_height() - 90))
    return {letter: count for letter, count in found.items() if letter.isalnum()}


def navigation(data):
    """Return the page of every anchor and bookmark, and every link with its rectangle."""
    reader = PdfReader(io.BytesIO(data))
    anchors = {name: reader.get_destination_page_number(to) for name, to in reader.named_destinations.items()}
    chapters = [item for item in reader.outline if not isinstance(item, list)]
    bookmarks = [(item.title, reader.get_destination_page_number(item)) for item in chapters]
    links = [[(link["/Dest"], link["/Rect"]) for link in page.get("/Annots", ())] for page in reader.pages]
    return anchors, bookmarks, links


@pytest.mark.slow
def test_the_parts_give_the_pages_links_and_bookmarks_of_one_piece():
    report = made(ROOT / "config" / "frame-pulse.yaml")
    pieces = report.composed.html.split("<!--part-->")
    html = "<!--part-->".join([*pieces[:2], *pieces[4:6]])  # the first pages, the contents and two chapters
    bound = pdf.write_pdf(html, report.figures, {}, "x")
    whole = pdf.write_pdf(MARK.sub("", html), report.figures, {}, "x")
    for ours, theirs in zip(pypdfium2.PdfDocument(bound), pypdfium2.PdfDocument(whole), strict=True):
        assert np.array_equal(ours.render().to_numpy(), theirs.render().to_numpy())
    anchors, bookmarks, links = navigation(bound)
    assert (anchors, bookmarks, links) == navigation(whole)
    assert len(bookmarks) == 4 and sum(map(len, links)) > 10


def page_of(*bodies):
    css = (ROOT / "templates" / "report.css").read_text("utf-8")
    chapters = "".join(f'<!--part--><section class="chapter">{body}</section><!--/part-->' for body in bodies)
    return f"<style>{css}@page {{ size: A4 }}</style><body>{chapters}"


def test_a_part_from_the_store_gives_the_same_bytes():
    def stored(part):
        return parts.TypesetPart.from_bytes(pdf.typeset(part).as_bytes())

    html = page_of('<h1 id="a">A</h1><a href="#b">to B</a>', '<h1 id="b">B</h1>')
    data = pdf.write_pdf(html, {}, {}, "x")
    assert pdf.write_pdf(html, {}, {}, "x", stored) == data
    anchors, bookmarks, links = navigation(data)
    assert (anchors, bookmarks, links[0][0][0]) == ({"a": 0, "b": 1}, [("A", 0), ("B", 1)], "b")


@pytest.mark.slow
def test_long_things_lose_no_letter_and_a_table_repeats_its_head():
    rows = "<tr><td>r</td><td></td></tr>" * 150
    html = page_of(
        f'<h1>A</h1><table class="data full"><thead><tr><th>Q</th><th>Z</th></tr></thead>{rows}</table>',
        '<div class="note">' + "n\n" * 90 + "</div>",
        f'<table class="boxes"><tr><td>{"wwwwwwwwww " * 700}</td></tr></table>',  # one row, taller than a page
    )
    assert letters(pdf.write_pdf(html, {}, {}, "x")) == {"A": 1, "Q": 3, "Z": 3, "r": 150, "n": 90, "w": 7000}
