"""The fonts and figures that a page names, and report.html as one file that holds them all."""

import base64
import re
from collections.abc import Mapping
from functools import cache
from importlib.util import find_spec
from pathlib import Path

SCHEME = "quakecalc:"
FONTS = ("STIXGeneral.ttf", "STIXGeneralItalic.ttf", "STIXGeneralBol.ttf", "DejaVuSans.ttf")


@cache
def font(name: str) -> bytes:
    """They come with matplotlib, so pages look the same wherever it is installed."""
    spec = find_spec("matplotlib")
    assert spec and spec.origin and name in FONTS
    return (Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / name).read_bytes()


def self_contained(html: str, figures: Mapping[str, str]) -> str:
    """Figures go inline so that they use the page's fonts, which an image could not."""

    def inline(match: re.Match[str]) -> str:
        name = match[1]
        svg = re.sub(r"<style.*?</style>", "", figures[name], flags=re.DOTALL)
        # Within tags only: a label's own text may say anything.
        svg = re.sub(r"<[^>]+>", lambda tag: re.sub(r'( id="|href="#|url\(#)', rf"\g<1>{name}-", tag[0]), svg)
        return re.sub(r' xmlns(:xlink)?="[^"]+"', "", svg, count=2)

    head, separator, body = html.partition("</head>")
    for name in FONTS:
        head = head.replace(
            f'url("{SCHEME}fonts/{name}")', f'url("data:font/ttf;base64,{base64.b64encode(font(name)).decode()}")'
        )
    return head + separator + re.sub(rf'<img src="{SCHEME}figures/([\w-]+)\.svg"[^>]*>', inline, body)
