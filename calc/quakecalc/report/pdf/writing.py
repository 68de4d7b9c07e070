"""Writes the PDF/A-3b file, with its inputs and results attached. The same arguments always give the same bytes."""

import contextlib
import io
import logging
import os
import re
import warnings
import zlib
from collections.abc import Callable, Mapping
from datetime import datetime
from functools import lru_cache
from types import ModuleType
from typing import Any

from quakecalc import pango
from quakecalc.report.pdf import binding, fonts
from quakecalc.report.pdf.fetching import url_fetcher
from quakecalc.report.pdf.parts import Part, TypesetPage, TypesetPart, frame_html, split
from quakecalc.report.pdf.resources import packed_stream, page_objects, resolved, take_resources

# The clock must not enter the file, so whatever needs a date gets 1 January 2000.
_FIXED_DATE = datetime(2000, 1, 1)
_FIXED_EPOCH = "946684800"  # the same, in seconds since 1970

_ATTACHMENT_COMPRESSION = 3  # a quick level, since a large model attaches tens of MB
_MEDIA_TYPES = {
    "csv": "text/csv",
    "json": "application/json",
    "pdf": "application/pdf",
    "txt": "text/plain",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "yaml": "application/yaml",
}


class NoPango(Exception):
    """The Pango library, which WeasyPrint needs, is not installed. The message says how to install it."""


def load_weasyprint() -> ModuleType:
    """Import WeasyPrint and return it, or raise NoPango."""
    try:
        # Without Pango it prints advice of its own, which would stand beside ours.
        with pango.within_reach(), contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            import weasyprint
    except (OSError, ImportError) as error:
        raise NoPango(
            f"The PDF needs the Pango library, which was not found. To install it:\n    {pango.install_command()}"
        ) from error
    for name in ("weasyprint", "fontTools"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    return weasyprint


def lay_out(html: str, figures: Mapping[str, str]) -> Any:
    """Return `html` broken into pages, as a WeasyPrint document. `figures` has each figure's SVG, by name."""
    page = load_weasyprint().HTML(string=html, url_fetcher=url_fetcher(figures))
    foreign_letters = fonts.foreign_letters([html, *figures.values()])
    return page.render(font_config=fonts.configuration(foreign_letters))


def _lay_out_piece(html: str, figures: Mapping[str, str]) -> Any:
    """Do as `lay_out` for a part or the frame. They all have one style sheet, which a process reads only once."""
    before_style, style, after_style = re.split("</?style>", html, maxsplit=2)
    foreign_letters = fonts.foreign_letters([html, *figures.values()])
    style_sheet, font_configuration = _read_style(style, tuple(foreign_letters))
    page = load_weasyprint().HTML(string=before_style + after_style, url_fetcher=url_fetcher(figures))
    return page.render(font_config=font_configuration, stylesheets=[style_sheet])


@lru_cache(maxsize=2)
def _read_style(style: str, foreign_letters: tuple[str, ...]) -> tuple[Any, Any]:
    """Return the parsed style sheet, and the font configuration that holds its fonts."""
    weasyprint = load_weasyprint()
    font_configuration = fonts.configuration(foreign_letters)
    style_sheet = weasyprint.CSS(string=style, font_config=font_configuration, url_fetcher=url_fetcher({}))
    fonts.remove_copies_at_exit(font_configuration)
    return style_sheet, font_configuration


def typeset(part: Part) -> TypesetPart:
    """Return the pages of one part of the report, without their title block."""
    document = _lay_out_piece(part.html, part.figures)
    # Only the whole report can resolve the links, so they are kept out of this PDF.
    originals = [(page.anchors, page.links, page.bookmarks) for page in document.pages]
    for page in document.pages:
        page.anchors = {}
        page.links = []
        page.bookmarks = []

    written: list[Any] = []
    _write(document, finisher=lambda _, pdf: written.append(pdf), output_intent="srgb", uncompressed_pdf=True)
    (pdf,) = written

    pages = []
    for page_object, (anchors, links, bookmarks) in zip(page_objects(pdf), originals, strict=True):
        drawing = packed_stream(resolved(pdf, page_object["Contents"]))
        links_without_boxes = [link[:3] for link in links]
        pages.append(TypesetPage(drawing=drawing, anchors=anchors, links=links_without_boxes, bookmarks=bookmarks))
    return TypesetPart(pages=pages, resources=take_resources(pdf))


def write_pdf(
    html: str,
    figures: Mapping[str, str],
    attachments: Mapping[str, bytes],
    identifier: str,
    typeset_part: Callable[[Part], TypesetPart] = typeset,
) -> bytes:
    """Return the report as a PDF/A-3b file.

    Args:
        html: the whole report. Where it marks no parts, it is typeset in one piece, which gives the same pages.
        figures: the SVG of each figure, by name.
        attachments: the content of each file to attach, by name.
        identifier: the PDF's file identifier.
        typeset_part: does as `typeset`, but may take the pages from a cache.
    """
    parts = [typeset_part(part) for part in split(html, figures)]
    document = _lay_out_piece(frame_html(html, parts), {}) if parts else lay_out(html, figures)
    slots = binding.find_slots(document, parts)
    binding.copy_links(document, parts, slots)
    document.metadata.attachments = []  # a template's <link rel=attachment> is not followed

    def finish(_: Any, pdf: Any) -> None:
        _compress_attachments(pdf)
        binding.copy_drawings(pdf, parts, slots)

    files = [_attachment(name, data) for name, data in sorted(attachments.items())]
    return _write(
        document, finisher=finish, pdf_variant="pdf/a-3b", attachments=files, pdf_identifier=identifier.encode()
    )


def _attachment(name: str, data: bytes) -> Any:
    is_input = name.startswith(("project.", "input-", "previous-"))
    return load_weasyprint().Attachment(
        file_obj=io.BytesIO(data),
        name=name,
        created=_FIXED_DATE,
        modified=_FIXED_DATE,
        relationship="Source" if is_input else "Data",
    )


def _compress_attachments(pdf: Any) -> None:
    """Compress the attached files, and give them media types that do not depend on the platform's own list."""
    for item in pdf.objects:
        if not isinstance(item, dict) or item.get("Type") != "/Filespec":
            continue
        ending = item["UF"].string.rpartition(".")[2].lower()
        media_type = _MEDIA_TYPES.get(ending, "application/octet-stream")
        stream = resolved(pdf, item["EF"]["F"])
        stream.extra.update(Filter="/FlateDecode", Subtype="/" + media_type.replace("/", "#2f"))
        stream.stream = [zlib.compress(stream.stream[0], _ATTACHMENT_COMPRESSION)]
        stream.compress = False


def _write(document: Any, **options: Any) -> bytes:
    """Call WeasyPrint's `write_pdf` with a fixed date, since fontTools dates the fonts that it subsets."""
    epoch_before = os.environ.get("SOURCE_DATE_EPOCH")
    os.environ["SOURCE_DATE_EPOCH"] = _FIXED_EPOCH
    try:
        pdf: bytes = document.write_pdf(**options)
    finally:
        if epoch_before:
            os.environ["SOURCE_DATE_EPOCH"] = epoch_before
        else:
            del os.environ["SOURCE_DATE_EPOCH"]
    return pdf
