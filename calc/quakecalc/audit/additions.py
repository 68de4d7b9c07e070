"""Finds the signatures, comments and stamps that were added to a report's PDF, and whether they cover anything.

Names that begin with a slash, such as /Annots, are keys of the PDF format.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from quakecalc.audit.findings import AuditFinding, mismatch
from quakecalc.audit.pictures import SCALE, Mask, Picture, Word, box_of, marked, nearby, picture, quoted

_ACTIVE_CONTENT = ("/AA", "/OCProperties", "/Collection", "/JavaScript", "/XFA")  # actions, layers, portfolios, forms
# PDFium and the viewers draw these alike, even when the file gives no appearance for them.
_STANDARD_MARKS = ("/Highlight", "/Underline", "/Squiggly", "/Square", "/Circle", "/Ink")
_ANNOTATION_NAMES = {"/Stamp": "a stamp", "/Widget": "a form field", "/Link": "a link", "/FileAttachment": "a file"}
_PRINT_ONLY_FLAG = 32
_HIDING_CONTRAST = 100  # of 255; a highlight changes the brightness less than this, and leaves the text readable
_RULE_LENGTH = 40 * SCALE + 1  # pixels; a longer straight line is a table's rule, and may be signed across
_LUMA_WEIGHTS = np.array([0.299, 0.587, 0.114], np.float32)  # of red, green and blue in the brightness


def in_document(root: Any) -> Iterator[AuditFinding]:
    """Yield the active content and the digital signatures of a PDF, from its catalogue as pypdf reads it."""
    for key in _active_content(root):
        yield mismatch(f"the PDF has active content, which can change what its pages show ({key[1:]})")
    fields = [field.get_object() for field in _entry(root, "/AcroForm", "/Fields")]
    for field in fields:  # the list grows as children are found
        fields += [child.get_object() for child in _entry(field, "/Kids")]
        if _is_signature(field) and "/V" in field:
            name = str(_entry(field, "/V", "/Name") or _entry(field, "/T"))[:60]
            yield AuditFinding("added", f"a digital signature, '{name}'. The signature itself is not validated.")


def on_page(pypdf_page: Any, page: Any, number: int, words: Sequence[Word]) -> Iterator[AuditFinding]:
    """Yield what was added to one page. An addition that covers text or a figure is a mismatch.

    Args:
        pypdf_page: the page as pypdf reads it, for its annotations.
        page: the same page as PDFium reads it, for its pictures.
        number: the page's number, from 1.
        words: the words on the page.
    """
    annotations = [reference.get_object() for reference in _entry(pypdf_page, "/Annots")]
    additions = [annotation for annotation in annotations if _is_added(annotation)]
    if any(map(_has_script, [pypdf_page, *additions])):
        yield mismatch(f"page {number} has a script, which can change what it shows")
    if additions:
        yield from _coverings(additions, page, number, words)


def _coverings(additions: Sequence[Any], page: Any, number: int, words: Sequence[Word]) -> Iterator[AuditFinding]:
    bare = picture(page)
    annotated = picture(page, annotations=True)
    content = _content(bare, words)
    obscured = abs(_brightness(annotated) - _brightness(bare)) > _HIDING_CONTRAST
    ringed = np.zeros_like(content)
    for annotation in additions:
        box = box_of(page, *map(float, annotation["/Rect"]))
        covered = np.zeros_like(content)
        covered[box] = content[box]
        if _is_drawn_alike_everywhere(annotation) and not np.array_equal(annotated[box], bare[box]):
            covered[box] &= obscured[box]  # otherwise a viewer may fill the whole rectangle

        if covered.any():
            ringed[box] = True
            hidden_words = [word for word in words if covered[word.box].any()]
            hidden = quoted(hidden_words) if hidden_words else "a part of the page"
            yield mismatch(f"page {number}: {_describe(annotation)} covers {hidden}")
        elif not _is_invisible_signature(annotation):
            yield AuditFinding("added", f"page {number}: {_describe(annotation)}, which covers nothing")
    if ringed.any():
        yield AuditFinding("picture", f"page-{number:03d}-covered.png", data=marked([annotated, bare], ringed))


def _entry(node: Any, *keys: str) -> Any:
    """Return the PDF object under these nested keys, or an empty dict if it is not there."""
    for key in keys:
        if key not in node:
            return {}
        node = node[key]  # only indexing follows a reference; `get` does not
    return node


def _active_content(root: Any) -> list[str]:
    nodes = (root, _entry(root, "/Names"), _entry(root, "/AcroForm"))
    keys = [key for key in _ACTIVE_CONTENT if any(key in node for node in nodes)]
    action = _entry(root, "/OpenAction")
    if isinstance(action, dict) and action and action.get("/S") != "/GoTo":
        keys.append("/OpenAction")
    return keys


def _is_signature(field: Any) -> bool:
    return "/Sig" in (_entry(field, "/FT"), _entry(field, "/Parent", "/FT"))


def _is_invisible_signature(annotation: Any) -> bool:
    is_signed = _is_signature(annotation) and "/V" in annotation
    return is_signed and annotation["/Rect"][0] == annotation["/Rect"][2]


def _is_added(annotation: Any) -> bool:
    """Return whether someone added it. quakecalc writes only links within the report, which draw nothing."""
    if {"/AP", "/A", "/AA"} & set(annotation):  # an appearance, or an action
        return True
    if annotation.get("/Subtype") == "/Popup":  # it belongs to another annotation
        return False
    if annotation.get("/Subtype") != "/Link":
        return True
    if "/BS" in annotation:
        return bool(_entry(annotation, "/BS", "/W"))  # the width of its border
    return any(_entry(annotation, "/Border"))


def _has_script(node: Any) -> bool:
    action = _entry(node, "/A", "/S") or "/GoTo"
    return bool(_entry(node, "/AA")) or action not in ("/GoTo", "/URI")


def _describe(annotation: Any) -> str:
    subtype = str(annotation.get("/Subtype"))
    name = _ANNOTATION_NAMES.get(subtype, f"a comment ({subtype[1:30]})")
    if _is_signature(annotation):
        name = "a signature's box"
    text = str(_entry(annotation, "/Contents") or "")[:80]
    if text:
        return f"{name} '{text}'"
    return name


def _is_drawn_alike_everywhere(annotation: Any) -> bool:
    """Return whether every viewer draws the annotation as PDFium does."""
    is_print_only = int(_entry(annotation, "/F") or 0) & _PRINT_ONLY_FLAG
    is_in_layer = "/OC" in annotation
    if is_print_only or is_in_layer or annotation.get("/Subtype") == "/Widget":
        return False
    if "/AP" in annotation:  # it must have one appearance only, whatever the mouse does
        return set(annotation["/AP"]) == {"/N"} and "/BBox" in annotation["/AP"]["/N"]
    return annotation.get("/Subtype") in _STANDARD_MARKS


def _brightness(pixels: Picture) -> Any:
    return pixels @ _LUMA_WEIGHTS


def _content(bare: Picture, words: Sequence[Word]) -> Mask:
    """Return the pixels that must not be covered: the words, and the edges of all that is drawn except long rules."""
    from scipy import ndimage

    brightness = _brightness(bare)
    contrast = nearby(brightness, np.maximum) - nearby(brightness, np.minimum)
    faint_edges = contrast > _HIDING_CONTRAST / 8  # a thin rule is faint, and darker only where two cells meet
    horizontal_rules = ndimage.grey_opening(faint_edges, (1, _RULE_LENGTH))
    vertical_rules = ndimage.grey_opening(faint_edges, (_RULE_LENGTH, 1))
    near_rules = nearby(horizontal_rules | vertical_rules, np.maximum)
    content: Mask = (contrast > _HIDING_CONTRAST / 2) & ~near_rules
    for word in words:
        content[word.box] = True
    return content
