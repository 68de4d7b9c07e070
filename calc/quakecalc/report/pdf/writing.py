"""The PDF/A-3 file, with its inputs and results attached. It reads nothing but what it is handed."""

import contextlib
import io
import logging
import os
import re
import shutil
import warnings
import zlib
from collections.abc import Callable, Mapping
from datetime import datetime
from functools import lru_cache
from multiprocessing.util import Finalize
from types import ModuleType
from typing import Any

from quakecalc import pango
from quakecalc.report.pages.embedding import FONTS, SCHEME, font
from quakecalc.report.pdf import binding, fonts, galleys, paging, parts
from quakecalc.report.pdf.paging import Galley
from quakecalc.report.pdf.shortcuts import Shortcuts

_UNDATED = datetime(2000, 1, 1)  # the clock must not enter the file
_TYPES = {
    "csv": "text/csv",
    "json": "application/json",
    "pdf": "application/pdf",
    "txt": "text/plain",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "yaml": "application/yaml",
}
_HARMLESS = re.compile(rb"\x89PNG|\xff\xd8\xff|GIF8|(\xef\xbb\xbf)?\s*<|\x00\x01\x00\x00|OTTO|wOF[F2]")


class NoPango(Exception):
    pass


def load_weasyprint() -> ModuleType:
    try:
        # It prints advice of its own.
        with pango.within_reach(), contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            import weasyprint
    except (OSError, ImportError) as error:
        raise NoPango(
            f"The PDF needs the Pango library, which was not found. To install it:\n    {pango.install_command()}"
        ) from error
    return weasyprint


def _fetcher(figures: Mapping[str, str]) -> Any:
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class OwnFilesOnly(URLFetcher):
        """A logo, style sheet or template is the user's, or in `verify` a stranger's: no address in it is followed."""

        def fetch(self, url: str, headers: Any = None) -> Any:
            folder, _, name = url.removeprefix(SCHEME).partition("/")
            if url.startswith(SCHEME) and folder == "fonts" and name in FONTS:
                return URLFetcherResponse(url, font(name), {"Content-Type": "font/ttf"})
            if url.startswith(SCHEME) and folder == "figures":
                return URLFetcherResponse(url, figures[name.removesuffix(".svg")], {"Content-Type": "image/svg+xml"})
            response = super().fetch(url, headers)
            data = response.read()
            # Pillow would hand PostScript to an outside program, so only the formats that a report needs get through.
            if not _HARMLESS.match(data):
                raise ValueError("not a picture or a font")
            return URLFetcherResponse(url, data, {"Content-Type": response.content_type})

    for name in ("weasyprint", "fontTools"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    return OwnFilesOnly(allowed_protocols=("data",))


def lay_out(html: str, figures: Mapping[str, str]) -> Any:
    """With WeasyPrint's own page breaks."""
    page = load_weasyprint().HTML(string=html, url_fetcher=_fetcher(figures))
    return page.render(font_config=fonts.configuration(fonts.foreign_letters([html, *figures.values()])))


class _Stock:
    """The stock style sheet and its fonts, read once for all the parts that a process sets."""

    def __init__(self, style: str, foreign: tuple[str, ...]) -> None:
        weasyprint = load_weasyprint()
        self._fonts = fonts.configuration(foreign)
        self._sheet = weasyprint.CSS(string=style, font_config=self._fonts, url_fetcher=_fetcher({}))
        self._endless = weasyprint.CSS(string=galleys.ENDLESS)
        self.shortcuts = Shortcuts()
        # The fonts are copies in a temporary folder, and a worker ends without freeing its objects.
        Finalize(self, shutil.rmtree, (self._fonts._folder, True), exitpriority=0)

    def lay_out(self, html: str, figures: Mapping[str, str], *more: Any) -> Any:
        page = load_weasyprint().HTML(string=html, url_fetcher=_fetcher(figures))
        return page.render(font_config=self._fonts, stylesheets=[self._sheet, *more])

    def galley(self, html: str, figures: Mapping[str, str]) -> Galley:
        with self.shortcuts.taken():
            document = self.lay_out(html, figures, self._endless)
            return galleys.galley(document, _written)


_stock = lru_cache(maxsize=2)(_Stock)


def _styled(html: str, figures: Mapping[str, str]) -> tuple[_Stock, str]:
    """The page's style sheet, and the page without it."""
    before, style, after = re.split("</?style>", html, maxsplit=2)
    return _stock(style, tuple(fonts.foreign_letters([html, *figures.values()]))), before + after


def typeset(part: parts.Part) -> Galley:
    stock, html = _styled(part.html, part.figures)
    return stock.galley(html, part.figures)


def write_pdf(
    html: str,
    figures: Mapping[str, str],
    attachments: Mapping[str, bytes],
    identifier: str,
    galley_of: Callable[[parts.Part], Galley] = typeset,
) -> bytes:
    """`galley_of` may know parts that have been set already."""
    pieces = parts.split(html, figures)
    columns = list(map(galley_of, pieces))
    # Something taller than a page, such as a table's row with a very long text, needs WeasyPrint's own breaks.
    if not columns or not paging.fit(columns):
        return _issued(lay_out(html, figures), attachments, identifier, lambda pdf: None)
    numbers = paging.page_numbers(paging.paginate(columns))
    for k, part in enumerate(pieces):
        if (numbered := part.numbered(numbers)) != part:
            columns[k] = galley_of(numbered)
    pages = paging.paginate(columns)
    stock, shell = _styled(parts.shell(html, len(pages)), {})
    with stock.shortcuts.taken():
        document = stock.lay_out(shell, {})
        return _issued(document, attachments, identifier, binding.bind(document, columns, pages))


def _issued(document: Any, attachments: Mapping[str, bytes], identifier: str, fill: Callable[[Any], None]) -> bytes:
    weasyprint = load_weasyprint()
    document.metadata.attachments = []  # a page's own <link rel=attachment> is not ours to follow
    files = [
        weasyprint.Attachment(
            file_obj=io.BytesIO(data),
            name=name,
            created=_UNDATED,
            modified=_UNDATED,
            relationship="Source" if name.startswith(("project.", "input-", "previous-")) else "Data",
        )
        for name, data in sorted(attachments.items())
    ]

    def finisher(document: Any, pdf: Any) -> None:
        _pack_attachments(pdf)
        fill(pdf)

    return _written(
        document, finisher=finisher, pdf_variant="pdf/a-3b", attachments=files, pdf_identifier=identifier.encode()
    )


def _pack_attachments(pdf: Any) -> None:
    """At a quick level, since a large model has tens of MB; and with types that no platform's own list can change."""
    for spec in (item for item in pdf.objects if isinstance(item, dict) and item.get("Type") == "/Filespec"):
        stream = pdf.objects[int(spec["EF"]["F"].split()[0])]
        kind = _TYPES.get(spec["UF"].string.rpartition(".")[2].lower(), "application/octet-stream")
        stream.extra.update({"Filter": "/FlateDecode", "Subtype": "/" + kind.replace("/", "#2f")})
        stream.stream, stream.compress = [zlib.compress(stream.stream[0], 3)], False


def _written(document: Any, **options: Any) -> bytes:
    before = os.environ.get("SOURCE_DATE_EPOCH")
    os.environ["SOURCE_DATE_EPOCH"] = "946684800"  # fontTools dates the fonts that it subsets
    try:
        pdf: bytes = document.write_pdf(**options)
    finally:
        os.environ.update({"SOURCE_DATE_EPOCH": before}) if before else os.environ.pop("SOURCE_DATE_EPOCH")
    return pdf
