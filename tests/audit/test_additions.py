"""Signatures, comments and stamps are listed, unless they cover or change what a page shows."""

import pytest
from pypdf.annotations import FreeText, Highlight, Text
from pypdf.generic import (
    ArrayObject,
    DecodedStreamObject,
    DictionaryObject,
    FloatObject,
    NameObject,
    NumberObject,
    TextStringObject,
)

from support import reports
from support.reports import faults, opened, place_of, saved

pytestmark = pytest.mark.slow
BLANK = (300, 100, 500, 160)


def as_pdf(value):
    if isinstance(value, dict):
        return DictionaryObject({NameObject(f"/{key}"): as_pdf(item) for key, item in value.items()})
    if isinstance(value, list | tuple):
        return ArrayObject(map(as_pdf, value))
    if isinstance(value, str):
        return NameObject(value) if value.startswith("/") else TextStringObject(value)
    return {int: NumberObject, float: FloatObject}.get(type(value), lambda same: same)(value)


def stamp(writer, area, drawing=b"1 g 0 0 1 1 re f", **more):
    look = DecodedStreamObject()
    look.set_data(drawing)
    look.update(as_pdf({"Type": "/XObject", "Subtype": "/Form", "BBox": (0, 0, 1, 1)}))
    return as_pdf({"Subtype": "/Stamp", "Rect": area, "F": 4, "AP": {"N": writer._add_object(look)}} | more)


def highlight(area, colour="ffff00"):
    left, bottom, right, top = area
    return Highlight(
        rect=area, quad_points=as_pdf((left, top, right, top, left, bottom, right, bottom)), highlight_color=colour
    )


@pytest.mark.parametrize("update", [True, False])
def test_what_covers_nothing_is_listed(verify, report, update):
    writer = opened(report, update)
    left, _, _, top = place_of(report, 1, "Signature")
    across_a_rule = (left - 20, top - 58, left + 100, top - 16)
    signature = stamp(writer, across_a_rule, Subtype="/Widget", FT="/Sig", T="Author", V={"Type": "/Sig"})
    writer.root_object.update(
        as_pdf({"AcroForm": {"Fields": [writer.add_annotation(0, signature).indirect_reference]}})
    )
    writer.add_annotation(1, stamp(writer, BLANK, b"1 0 0 rg 0 0 1 1 re f"))
    writer.add_annotation(1, Text(rect=(10, 500, 30, 520), text="Seen"))
    writer.add_annotation(0, highlight(place_of(report, 1, "0.4267")))
    done = verify(saved(writer))
    assert done.status == 0 and done.out.splitlines()[-1].startswith("Verified as issued"), done.out
    for listed in ("signature itself is not validated", "page 2: a stamp", "(Text) 'Seen'", "(Highlight)"):
        assert listed in done.out


@pytest.mark.parametrize(
    "note",
    [
        stamp,
        lambda writer, area: stamp(writer, area, Subtype="/Widget", FT="/Sig"),
        lambda writer, area: stamp(writer, area, Subtype="/Link"),
        lambda writer, area: stamp(writer, area, F=36),  # only in print
        lambda writer, area: FreeText(text="0.9", rect=area),
        lambda writer, area: highlight(area, "000000"),
    ],
)
def test_what_covers_a_number_is_a_mismatch(verify, report, note):
    writer = opened(report, update=True)
    writer.add_annotation(0, note(writer, place_of(report, 1, "0.4267")))
    assert "covers '0.4267'" in faults(verify(saved(writer)))


def test_an_update_that_changes_a_page_is_a_mismatch(verify, report):
    edited = reports.painted_over(report, 1, place_of(report, 1, "0.4267"), update=True)
    assert edited.startswith(report) and "page 1 looks different at '0.4267'" in faults(verify(edited))
    writer = opened(report, update=True)
    writer.add_blank_page()
    assert "pages; the report as issued has" in faults(verify(saved(writer)))


def test_an_update_may_add_a_file_but_neither_change_one_nor_add_a_script(verify, report):
    writer = opened(report, update=True)
    writer.add_attachment("letter.txt", b"Herewith")
    done = verify(saved(writer))
    assert done.status == 0 and "the attachment letter.txt" in done.out
    edited = opened(reports.with_attachment(report, "results.json", lambda old: old + b" ", update=True), update=True)
    edited.root_object.update(as_pdf({"OpenAction": {"S": "/JavaScript", "JS": "app.alert(1)"}}))
    found = faults(verify(saved(edited)))
    assert "results.json was changed or removed after" in found and "active content" in found
