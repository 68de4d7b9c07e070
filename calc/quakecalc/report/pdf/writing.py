"""The PDF/A-3 file, with its inputs and results attached. It reads nothing but what it is handed."""

import contextlib
import io
import logging
import os
import platform
import re
import warnings
from collections.abc import Mapping, Sequence
from datetime import datetime
from types import ModuleType
from typing import Any

from quakecalc.report.pages.embedding import FONTS, SCHEME, font
from quakecalc.report.pdf import parts

_UNDATED = datetime(2000, 1, 1)  # the clock must not enter the file
_HARMLESS = re.compile(rb"\x89PNG|\xff\xd8\xff|GIF8|(\xef\xbb\xbf)?\s*<|\x00\x01\x00\x00|OTTO|wOF[F2]")


class NoPango(Exception):
    pass


def load_weasyprint() -> ModuleType:
    try:
        with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():  # it prints advice of its own
            warnings.simplefilter("ignore")
            import weasyprint
    except (OSError, ImportError):
        raise NoPango(
            f"The PDF needs the Pango library, which was not found. To install it:\n    {_install_command()}"
        ) from None
    return weasyprint


def _install_command() -> str:
    if platform.system() == "Darwin":
        return "brew install pango"
    if platform.system() == "Windows":
        return (
            "install MSYS2, run `pacman -S mingw-w64-x86_64-pango` in it, "
            r"and set WEASYPRINT_DLL_DIRECTORIES=C:\msys64\mingw64\bin"
        )
    commands = {
        "debian": "sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
        "fedora": "sudo dnf install pango",
        "arch": "sudo pacman -S pango",
        "alpine": "sudo apk add pango harfbuzz-subset",
        "suse": "sudo zypper install pango",
    }
    try:
        release = platform.freedesktop_os_release()
    except OSError:
        release = {}
    family = f"{release.get('ID', '')} {release.get('ID_LIKE', '')}".split()
    return next(
        (command for name, command in commands.items() if name in family), "install your system's pango package"
    )


def lay_out(html: str, figures: Mapping[str, str]) -> Any:
    weasyprint = load_weasyprint()
    from weasyprint.text.fonts import FontConfiguration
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
    page = weasyprint.HTML(string=html, url_fetcher=OwnFilesOnly(allowed_protocols=("data",)))
    return page.render(font_config=FontConfiguration())


def typeset(part: parts.Part) -> parts.Typeset:
    document = lay_out(part.html, part.figures)
    pages = parts.take_links(document)
    return parts.Typeset(_written(document, output_intent="srgb"), pages)


def write_pdf(
    html: str,
    figures: Mapping[str, str],
    attachments: Mapping[str, bytes],
    identifier: str,
    ready: Sequence[parts.Typeset] | None = None,
) -> bytes:
    """`ready` are the page's parts, if they have been set already."""
    chapters = [typeset(part) for part in parts.split(html, figures)] if ready is None else ready
    document, weasyprint = lay_out(parts.shell(html, chapters), figures), load_weasyprint()
    document.metadata.attachments = []  # a page's own <link rel=attachment> is not ours to follow
    files = [
        weasyprint.Attachment(
            file_obj=io.BytesIO(data),
            name=name,
            created=_UNDATED,
            modified=_UNDATED,
            relationship="Data" if name.endswith(".json") else "Source",
        )
        for name, data in sorted(attachments.items())
    ]
    finisher = parts.bind(document, chapters)
    return _written(
        document, finisher=finisher, pdf_variant="pdf/a-3b", attachments=files, pdf_identifier=identifier.encode()
    )


def _written(document: Any, **options: Any) -> bytes:
    before = os.environ.get("SOURCE_DATE_EPOCH")
    os.environ["SOURCE_DATE_EPOCH"] = "946684800"  # fontTools dates the fonts that it subsets
    try:
        pdf: bytes = document.write_pdf(**options)
    finally:
        os.environ.update({"SOURCE_DATE_EPOCH": before}) if before else os.environ.pop("SOURCE_DATE_EPOCH")
    return pdf
