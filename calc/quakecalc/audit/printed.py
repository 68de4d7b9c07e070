"""What stands on a PDF's pages: the text with its places, every drawing operation, and anything laid over them."""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from pypdf.generic import ContentStream

from quakecalc.audit.issued import opened

MOST_PAGES = 5000
MOST_CONTENT = 200_000_000  # bytes of drawing, counting a form each time that it is drawn
_DEEPEST = 20
_ACTIVE = ("/OpenAction", "/AA", "/AcroForm", "/OCProperties", "/Collection", "/JavaScript")
Matrix = tuple[float, ...]
Operation = tuple[str, tuple[Any, ...]]
_IDENTITY: Matrix = (1, 0, 0, 1, 0, 0)


class Run(NamedTuple):
    """Text that is set in one go, in points from the page's top left corner."""

    x: float
    y: float
    text: str
    order: int  # of drawing


@dataclass(frozen=True)
class Sheet:
    number: int
    height: float
    runs: Sequence[Run]
    operations: Sequence[Operation]
    laid_over: Sequence[str]

    @property
    def pictures(self) -> list[Any]:
        return [operands for name, operands in self.operations if name in ("picture", "INLINE IMAGE")]


@dataclass(frozen=True)
class Printed:
    sheets: Sequence[Sheet]
    active: Sequence[str]  # scripts, forms and layers
    fonts: frozenset[str]  # the hashes of their programs


def read_pages(data: bytes, name: str) -> Printed:
    with opened(data, name) as reader:
        if len(reader.pages) > MOST_PAGES:
            raise OverflowError
        walk, root = _Walk(reader), reader.root_object
        sheets = [walk.sheet(number, page) for number, page in enumerate(reader.pages, 1)]
        active = [key[1:] for key in _ACTIVE if key in root or key in _at(root, "/Names")]
        return Printed(sheets, active, frozenset(walk.programs))


def _at(node: Any, *keys: str) -> Any:
    for key in keys:
        node = node[key] if key in node else {}  # noqa: SIM401 (only indexing follows a reference)
    return node


def _times(a: Matrix, b: Matrix) -> Matrix:
    return (
        a[0] * b[0] + a[1] * b[2], a[0] * b[1] + a[1] * b[3],
        a[2] * b[0] + a[3] * b[2], a[2] * b[1] + a[3] * b[3],
        a[4] * b[0] + a[5] * b[2] + b[4], a[4] * b[1] + a[5] * b[3] + b[5],
    )  # fmt: skip


def _flat(item: Any) -> Iterator[Any]:
    if isinstance(item, list):
        for part in item:
            yield from _flat(part)
    elif isinstance(item, int | float):
        yield float(item)
    else:
        yield bytes(item) if isinstance(item, bytes) else repr(item)


def _laid_over(page: Any) -> Iterator[str]:
    for note in (found.get_object() for found in _at(page, "/Annots")):
        plain = "/Dest" in note and not {"/AP", "/A", "/AA"} & set(note) and not _at(note, "/BS", "/W")
        if note.get("/Subtype") != "/Link" or not plain:
            yield f"an annotation ({str(note.get('/Subtype'))[1:30]})"
    if "/AA" in page:
        yield "a script"
    if isinstance(_at(page, "/Contents"), list) and len(page["/Contents"]) > 1:
        yield "added content"
    if page.rotation or page.cropbox != page.mediabox:
        yield "a rotation or a crop"


class _Walk:
    def __init__(self, reader: Any) -> None:
        self.reader = reader
        self.room = MOST_CONTENT
        self.programs: set[str] = set()
        self.letters: dict[int, tuple[Any, Mapping[bytes, str]]] = {}

    def sheet(self, number: int, page: Any) -> Sheet:
        height = float(page.mediabox.height)
        runs: list[Run] = []
        operations: list[Operation] = [("size", (float(page.mediabox.width), height))]
        if "/Contents" in page:
            self._draw(page["/Contents"], _at(page, "/Resources"), (1, 0, 0, -1, 0, height), runs, operations, 0)
        return Sheet(number, height, runs, operations, list(_laid_over(page)))

    def _draw(
        self, stream: Any, resources: Any, matrix: Matrix, runs: list[Run], operations: list[Operation], depth: int
    ) -> None:
        content = ContentStream(stream, self.reader, "bytes")
        self.room -= len(content.get_data()) + 1000
        if self.room < 0 or depth > _DEEPEST:
            raise OverflowError
        letters: Mapping[bytes, str] = {}
        saved, line = [], _IDENTITY
        for operands, operator in content.operations:
            name, values = operator.decode("latin-1"), tuple(_flat(operands))
            operations.append((name, values))
            if name == "q":
                saved.append((matrix, letters))
            elif name == "Q" and saved:
                matrix, letters = saved.pop()
            elif name == "cm":
                matrix = _times(values, matrix)
            elif name in ("BT", "Tm"):
                line = values or _IDENTITY
            elif name in ("Td", "TD"):
                line = _times((1, 0, 0, 1, *values), line)
            elif name == "Tf":
                letters = self._font(_at(resources, "/Font", operands[0]))
            elif name == "gs":
                operations.append(("state", (repr(sorted(_at(resources, "/ExtGState", operands[0]).keys())),)))
                operations.append(("opacity", tuple(_flat(_at(resources, "/ExtGState", operands[0], "/ca")))))
            elif name in ("TJ", "Tj", "'", '"'):
                codes = b"".join(value for value in values if isinstance(value, bytes))
                pairs = (codes[i : i + 2] for i in range(0, len(codes), 2))
                text = "".join(letters.get(pair, "\ufffd") for pair in pairs) if letters else codes.decode("latin-1")
                *_, x, y = _times(line, matrix)
                runs.append(Run(x, y, text, len(runs)))
            elif name == "Do":
                form = _at(resources, "/XObject", operands[0])
                if form.get("/Subtype") == "/Form":
                    own = tuple(_flat(_at(form, "/Matrix") or list(_IDENTITY)))
                    operations.append(("cm", own))
                    inner = _at(form, "/Resources") or resources
                    self._draw(form, inner, _times(own, matrix), runs, operations, depth + 1)
                else:
                    data = form.get_data()
                    self.room -= len(data) // 100
                    operations.append(("picture", (hashlib.sha256(data).hexdigest(),)))

    def _font(self, font: Any) -> Mapping[bytes, str]:
        """The letter of each two-byte glyph code."""
        if id(font) not in self.letters:
            table = font["/ToUnicode"].get_data() if "/ToUnicode" in font else b""
            pairs = re.findall(rb"<([0-9a-fA-F]{4})>\s*<((?:[0-9a-fA-F]{4})*)>", table.partition(b"beginbfchar")[2])
            found = {
                bytes.fromhex(code.decode()): bytes.fromhex(text.decode()).decode("utf-16-be", "replace")
                for code, text in pairs
            }
            self.letters[id(font)] = font, found  # held, so that its id is not used again
            for part in _at(font, "/DescendantFonts") or [font]:
                program = _at(part.get_object(), "/FontDescriptor", "/FontFile2")
                self.programs.add(hashlib.sha256(program.get_data() if program else b"").hexdigest())
        return self.letters[id(font)][1]
