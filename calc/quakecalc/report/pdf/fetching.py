"""Decides what WeasyPrint may load: the report's own fonts and figures, and pictures in `data:` addresses."""

import re
from collections.abc import Mapping
from typing import Any

from quakecalc.report.pages.embedding import FONTS, SCHEME, font

# How the files start that a report may need: PNG, JPEG, GIF, SVG, TrueType, OpenType and WOFF.
_PICTURE_OR_FONT = re.compile(rb"\x89PNG|\xff\xd8\xff|GIF8|(\xef\xbb\xbf)?\s*<|\x00\x01\x00\x00|OTTO|wOF[F2]")


def url_fetcher(figures: Mapping[str, str]) -> Any:
    """Return a WeasyPrint URL fetcher that reads no file and no network. `figures` has each figure's SVG, by name.

    A logo, style sheet or template is the user's, and in `verify` a stranger's, so no address in it is followed.
    """
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class OwnFilesOnly(URLFetcher):
        def fetch(self, url: str, headers: Any = None) -> Any:
            folder, _, name = url.removeprefix(SCHEME).partition("/")
            if url.startswith(SCHEME) and folder == "fonts" and name in FONTS:
                return URLFetcherResponse(url, font(name), {"Content-Type": "font/ttf"})
            if url.startswith(SCHEME) and folder == "figures":
                return URLFetcherResponse(url, figures[name.removesuffix(".svg")], {"Content-Type": "image/svg+xml"})
            response = super().fetch(url, headers)
            data = response.read()
            # Pillow would hand PostScript to an outside program, so only the formats that a report needs get through.
            if not _PICTURE_OR_FONT.match(data):
                raise ValueError("not a picture or a font")
            return URLFetcherResponse(url, data, {"Content-Type": response.content_type})

    return OwnFilesOnly(allowed_protocols=("data",))
