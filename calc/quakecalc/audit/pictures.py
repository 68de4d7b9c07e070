"""A PDF's pages as a reader sees them: pictures, and words with their places."""

import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from ctypes import c_double
from typing import Any, NamedTuple

import numpy as np
import pypdfium2.raw as pdfium
from numpy.typing import NDArray

SCALE = 2  # pixels to the point: a decimal point is two pixels wide
LONGEST_SIDE = 2400  # points, a little over A1; a larger page is drawn smaller
_SHADES = 48  # of 255, by which smoothing may change a pixel
_WORD = re.compile(r"[0-9a-f]{12,}|[−+]?\d+(?:[.,]\d+)*|[^\W\d_]+|\S")
Box = tuple[slice, slice]  # rows and columns of a picture
Picture = NDArray[np.uint8]
Mask = NDArray[np.bool_]


class Word(NamedTuple):
    text: str
    page: int
    box: Box
    in_margin: bool  # of the title block or the footer


def words_in(text: str) -> list[str]:
    return [_plain(word) for word in _WORD.findall(text)]


def _plain(word: str) -> str:
    """With ligatures spelt out, and a number as Python reads it. The ² of m² stays what it is."""
    if word[-1].isdecimal():
        return word.replace(",", ".").replace("−", "-").removeprefix("+")
    return unicodedata.normalize("NFKC", word) if word.isalpha() else word


def _scale(page: Any) -> float:
    return SCALE * min(1.0, LONGEST_SIDE / max(*page.get_size(), 1))


def box_of(page: Any, left: float, bottom: float, right: float, top: float) -> Box:
    scale, height = _scale(page), page.get_height()
    rows, columns = (
        slice(max(int(scale * min(ends)), 0), max(int(scale * max(ends)) + 1, 0))
        for ends in ((height - top, height - bottom), (left, right))
    )
    return rows, columns


def words_on(page: Any, number: int) -> list[Word]:
    """In the order of drawing. A change of size, as at a power, ends a word."""
    layer, edges = page.get_textpage(), [c_double() for _ in range(4)]
    letters, places, size = [], [], 0.0
    for index in range(layer.count_chars()):
        if size != (size := pdfium.FPDFText_GetFontSize(layer.raw, index)):
            letters.append(" ")
            places.append((0.0, 0.0, 0.0, 0.0))
        code = pdfium.FPDFText_GetUnicode(layer.raw, index)
        letters.append("-" if code in (2, 0xFFFE) else chr(min(code, 0x10FFFF)))  # a hyphen that ends a line
        pdfium.FPDFText_GetCharBox(layer.raw, index, *edges)
        places.append((edges[0].value, edges[1].value, edges[2].value, edges[3].value))
    found, height = [], page.get_height()
    for word in _WORD.finditer("".join(letters)):
        left, right, bottom, top = zip(*places[word.start() : word.end()], strict=True)
        box = box_of(page, min(left), min(bottom), max(right), max(top))
        found.append(Word(_plain(word[0]), number, box, not 47 < min(bottom) < height - 93))
    layer.close()
    return found


def picture(page: Any, annotations: bool = False) -> Picture:
    return np.array(page.render(_scale(page), draw_annots=annotations, rev_byteorder=True).to_numpy()[..., :3])


def changes(found: Picture, expected: Picture) -> Mask:
    """Where one has a colour that the other lacks within a pixel, which is the play of another system's typesetting."""
    if found.shape != expected.shape:
        return np.ones(found.shape[:2], bool)
    changed = np.zeros(found.shape[:2], bool)
    if (rows := np.flatnonzero((found != expected).any(axis=(1, 2)))).size:
        band = slice(max(rows[0] - 1, 0), rows[-1] + 2)
        for one, other in ((found[band], expected[band]), (expected[band], found[band])):
            low, high = (nearby(other, pick).astype(np.int16) for pick in (np.minimum, np.maximum))
            changed[band] |= ((one < low - _SHADES) | (one > high + _SHADES)).any(axis=2)
    return changed


def nearby(pixels: Any, pick: Any) -> Any:
    """The least or the greatest of each pixel and the eight around it."""
    for _ in range(2):
        padded = np.concatenate([pixels[:1], pixels, pixels[-1:]])
        pixels = pick(pick(padded[:-2], pixels), padded[2:]).swapaxes(0, 1)
    return pixels


def quoted(words: Iterable[Word], most: int = 80) -> str:
    text = " ".join(word.text for word in words)
    return f"'{text[:most]}{'…' * (len(text) > most)}'"


def marked(pictures: Sequence[Picture], places: Mask, boxes: Iterable[Box] = ()) -> bytes:
    """A PNG of the pictures side by side, with the places ringed on each."""
    from PIL import Image
    from scipy import ndimage

    places = places.copy()
    for box in boxes:
        places[box] = True
    inner = ndimage.maximum_filter(places, 15)
    rows, columns = np.nonzero(ndimage.maximum_filter(inner, 7) & ~inner)
    sheet = Image.new("RGB", (sum(one.shape[1] + 8 for one in pictures), max(len(one) for one in pictures)), "grey")
    left = 0
    for one in map(np.copy, pictures):
        inside = (rows < one.shape[0]) & (columns < one.shape[1])
        one[rows[inside], columns[inside]] = (255, 0, 255)
        sheet.paste(Image.fromarray(one), (left, 0))
        left += one.shape[1] + 8
    sheet.save(out := io.BytesIO(), "PNG")
    return out.getvalue()
