"""Forms of the keys that name a file or a folder whose content is attached to the report."""

import re
from collections.abc import Callable

from quakecalc.errors import Key
from quakecalc.project import limits
from quakecalc.project.reading.forms.scalars import TextForm
from quakecalc.project.reading.reader import ReadingState
from quakecalc.project.reading.tree import ScalarNode
from quakecalc.project.schema.quantities import File
from quakecalc.refusal import Refusal, quoted
from quakecalc.tabular.text import decode

# Is given a file's content and its name, and raises an error if the content is of the wrong kind.
ContentCheck = Callable[[bytes, str], object]

_PNG_START = b"\x89PNG\r\n\x1a\n"
_JPEG_START = b"\xff\xd8\xff"
_XML_START = re.compile(rb"(\xef\xbb\xbf)?\s*<")  # a byte-order mark may come first


class FileForm(TextForm):
    """The path of a file. The value that is read is the `File`, with its content.

    Without a `content_check`, a file of which only the hash is known is accepted too. That is how a report is
    verified whose records were left out.
    """

    expected = "a path"

    def __init__(self, content_check: ContentCheck | None = None) -> None:
        super().__init__()
        self.content_check = content_check

    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> File:
        name = super().read(node, key, reading)
        if self.content_check:
            data = reading.file_content(name, limits.FILE_BYTES)
            self.content_check(data, name)
        return reading.file(name)


class TemplateFolderForm(TextForm):
    """The path of a folder of report templates. The value that is read is its *.j2 files, by their own names."""

    expected = "a folder"

    def read(self, node: ScalarNode, key: Key, reading: ReadingState) -> dict[str, File]:
        folder = super().read(node, key, reading)
        templates = {}
        for name in reading.file_provider.folder(folder):
            if name.endswith(".j2"):
                path = folder.rstrip("/\\") + "/" + name
                decode(reading.file_content(path), path)  # refuses a file that is not text
                templates[name] = reading.file(path)
        if not templates:
            raise Refusal(f"the folder {quoted(folder)} has no *.j2 file", "Put templates there, or remove the key.")
        return templates


def check_picture(data: bytes, name: str) -> None:
    """Refuse a file whose content is not a PNG, JPEG or SVG picture."""
    is_svg = _XML_START.match(data) and b"<svg" in data[:65536]
    if not (is_svg or data.startswith((_PNG_START, _JPEG_START))):
        raise Refusal(f"{quoted(name)} is not a PNG, JPEG or SVG picture", "Save the logo in one of those formats.")


def check_pdf(data: bytes, name: str) -> None:
    """Refuse a file that has no PDF header near its start."""
    if b"%PDF-" not in data[:1024]:
        raise Refusal(f"{quoted(name)} is not a PDF", "Name the report.pdf that was last issued.")
