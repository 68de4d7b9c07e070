"""Signatures, comments and stamps: what was added to a report, and whether it covers anything."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from quakecalc.audit.findings import Finding, mismatch
from quakecalc.audit.pictures import SCALE, Mask, Picture, Word, box_of, marked, nearby, picture, quoted

_ACTIVE = ("/AA", "/OCProperties", "/Collection", "/JavaScript", "/XFA")
_DRAWN_UNAIDED = ("/Highlight", "/Underline", "/Squiggly", "/Square", "/Circle", "/Ink")  # by pdfium as by viewers
_NAMES = {"/Stamp": "a stamp", "/Widget": "a form field", "/Link": "a link", "/FileAttachment": "a file"}
_NO_VIEW = 32  # the flag of an annotation that shows only in print
_VEIL = 100  # of 255: a highlight changes the brightness less, and leaves the text readable
_RULE = 40 * SCALE + 1  # pixels of a straight line, beyond which it is a table's and may be signed across


def _at(node: Any, *keys: str) -> Any:
    for key in keys:
        node = node[key] if key in node else {}  # noqa: SIM401 (only indexing follows a reference)
    return node


def in_document(root: Any) -> Iterator[Finding]:
    active = [
        key for key in _ACTIVE if any(key in node for node in (root, _at(root, "/Names"), _at(root, "/AcroForm")))
    ]
    if isinstance(action := _at(root, "/OpenAction"), dict) and action and action.get("/S") != "/GoTo":
        active.append("/OpenAction")
    for key in active:
        yield mismatch(f"the PDF has active content, which can change what its pages show ({key[1:]})")
    fields = [field.get_object() for field in _at(root, "/AcroForm", "/Fields")]
    for field in fields:
        fields += [kid.get_object() for kid in _at(field, "/Kids")]
        if _is_signature(field) and "/V" in field:
            name = str(_at(field, "/V", "/Name") or _at(field, "/T"))[:60]
            yield Finding("added", f"a digital signature, '{name}'. The signature itself is not validated.")


def _is_signature(field: Any) -> bool:
    return "/Sig" in (_at(field, "/FT"), _at(field, "/Parent", "/FT"))


def _is_added(note: Any) -> bool:
    """quakecalc writes only links within the report, which draw nothing. A pop-up belongs to another annotation."""
    if note.get("/Subtype") not in ("/Link", "/Popup") or {"/AP", "/A", "/AA"} & set(note):
        return True
    return note["/Subtype"] == "/Link" and bool(_at(note, "/BS", "/W") if "/BS" in note else any(_at(note, "/Border")))


def _is_scripted(node: Any) -> bool:
    return bool(_at(node, "/AA")) or (_at(node, "/A", "/S") or "/GoTo") not in ("/GoTo", "/URI")


def on_page(entry: Any, page: Any, number: int, words: Sequence[Word]) -> Iterator[Finding]:
    """`entry` is the page as pypdf reads it, and `page` as pdfium does."""
    notes = [note for note in (found.get_object() for found in _at(entry, "/Annots")) if _is_added(note)]
    if any(map(_is_scripted, [entry, *notes])):
        yield mismatch(f"page {number} has a script, which can change what it shows")
    if not notes:
        return
    bare, shown = picture(page), picture(page, annotations=True)
    content, veiled = _content(bare, words), abs(_brightness(shown) - _brightness(bare)) > _VEIL
    covered = np.zeros_like(content)
    for note in notes:
        what, box = _described(note), box_of(page, *map(float, note["/Rect"]))
        under = np.zeros_like(content)
        seen = _is_drawn_alike_everywhere(note) and not np.array_equal(shown[box], bare[box])
        under[box] = content[box] & (veiled[box] if seen else True)
        if under.any():
            covered[box] = True
            hidden = [word for word in words if under[word.box].any()]
            yield mismatch(f"page {number}: {what} covers {quoted(hidden) if hidden else 'a part of the page'}")
        elif not (_is_signature(note) and "/V" in note and note["/Rect"][0] == note["/Rect"][2]):
            yield Finding("added", f"page {number}: {what}, which covers nothing")
    if covered.any():
        yield Finding("picture", f"page-{number:03d}-covered.png", data=marked([shown, bare], covered))


def _described(note: Any) -> str:
    kind, text = str(note.get("/Subtype")), str(_at(note, "/Contents") or "")[:80]
    name = "a signature's box" if _is_signature(note) else _NAMES.get(kind, f"a comment ({kind[1:30]})")
    return f"{name} '{text}'" if text else name


def _is_drawn_alike_everywhere(note: Any) -> bool:
    """If not, a viewer may fill its whole rectangle."""
    if int(_at(note, "/F") or 0) & _NO_VIEW or "/OC" in note or note.get("/Subtype") == "/Widget":
        return False
    if "/AP" in note:
        return set(note["/AP"]) == {"/N"} and "/BBox" in note["/AP"]["/N"]
    return note.get("/Subtype") in _DRAWN_UNAIDED


def _brightness(pixels: Picture) -> Any:
    return pixels @ np.array([0.299, 0.587, 0.114], np.float32)


def _content(bare: Picture, words: Sequence[Word]) -> Mask:
    """The words, and the edges of all that is drawn but for long rules."""
    from scipy import ndimage

    light = _brightness(bare)
    contrast = nearby(light, np.maximum) - nearby(light, np.minimum)
    faint = contrast > _VEIL / 8  # a thin rule is darker where two cells meet
    rules = ndimage.grey_opening(faint, (1, _RULE)) | ndimage.grey_opening(faint, (_RULE, 1))
    content: Mask = (contrast > _VEIL / 2) & ~nearby(rules, np.maximum)
    for word in words:
        content[word.box] = True
    return content
