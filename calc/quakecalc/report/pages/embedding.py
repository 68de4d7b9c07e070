"""The fonts and figures that a page names, and report.html as one file that holds them all."""

import base64
import re
from collections.abc import Mapping
from functools import cache
from importlib.util import find_spec
from pathlib import Path

SCHEME = "quakecalc:"  # the start of the addresses by which the HTML names its fonts and figures
FONTS = ("STIXGeneral.ttf", "STIXGeneralItalic.ttf", "STIXGeneralBol.ttf", "DejaVuSans.ttf")


@cache
def font(name: str) -> bytes:
    """Return the file of one of FONTS. They come with matplotlib, so pages look the same wherever it is installed."""
    spec = find_spec("matplotlib")
    assert spec and spec.origin and name in FONTS
    return (Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / name).read_bytes()


def self_contained(html: str, figures: Mapping[str, str]) -> str:
    """Return the HTML with its fonts and figures within it. `figures` has each figure's SVG, by name."""
    head, separator, body = html.partition("</head>")
    for name in FONTS:
        encoded = base64.b64encode(font(name)).decode()
        head = head.replace(f'url("{SCHEME}fonts/{name}")', f'url("data:font/ttf;base64,{encoded}")')
    # As part of the page a figure can use the page's fonts, which an image could not.
    image = rf'<img src="{SCHEME}figures/([\w-]+)\.svg"[^>]*>'
    body = re.sub(image, lambda match: _inline_svg(match[1], figures[match[1]]), body)
    return head + separator + body


def _inline_svg(name: str, svg: str) -> str:
    """Return a figure without its style sheet, and with its name before each id, so that no two figures share one."""

    def with_own_ids(tag: re.Match[str]) -> str:
        return re.sub(r'( id="|href="#|url\(#)', rf"\g<1>{name}-", tag[0])

    svg = re.sub(r"<style.*?</style>", "", svg, flags=re.DOTALL)
    svg = re.sub(r"<[^>]+>", with_own_ids, svg)  # within tags only: a label's own text may say anything
    return re.sub(r' xmlns(:xlink)?="[^"]+"', "", svg, count=2)
