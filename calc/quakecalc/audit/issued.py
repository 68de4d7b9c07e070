"""Reads a report that was issued, from its PDF or its folder. It is a stranger's file, so nothing in it is trusted."""

import hashlib
import io
import json
import logging
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from quakecalc.audit import stored
from quakecalc.audit.limited import FILE_SECONDS, limited, refusal
from quakecalc.errors import Fault, InputError
from quakecalc.project import limits
from quakecalc.project.files import read_bytes

FORMAT = 1
SUMMARY = ("manifest.json", "results.json", "steps.json")
MOST_ATTACHMENTS = 5000
MOST_PAGES = 5000
_END = re.compile(rb"startxref\s+(\d{1,12})\s+%%EOF[\r\n]*")
_CROSS_REFERENCES = re.compile(rb"xref|\d+ \d+ obj")


@dataclass(frozen=True)
class Issued:
    name: str  # for messages
    files: Mapping[str, bytes]

    @cached_property
    def manifest(self) -> dict[str, Any]:
        return self._read("manifest.json", stored.Manifest)

    @cached_property
    def results(self) -> dict[str, Any]:
        return self._read("results.json", stored.Results)

    @cached_property
    def steps(self) -> dict[str, Any]:
        return self._read("steps.json", stored.Steps)

    def whole(self) -> "Issued":
        """Itself, unless its results or steps are unreadable or not those that its manifest lists."""
        for name in SUMMARY[1:]:
            if name in self.files and hashlib.sha256(self.files[name]).hexdigest() != self.manifest["outputs"].get(
                name
            ):
                raise refusal(self.name, f"its {name} was changed after the report was made")
        assert self.manifest and self.results and self.steps
        return self

    def _read(self, name: str, shape: Any) -> dict[str, Any]:
        if name not in self.files:
            raise refusal(self.name, f"this is not a quakecalc report: it has no {name}")
        try:
            found: dict[str, Any] = json.loads(
                self.files[name], parse_float=_finite, parse_constant=_finite, parse_int=_whole
            )
            if isinstance(found, dict) and isinstance(found.get("format"), int) and found["format"] > FORMAT:
                cause = f"its {name} has a newer format than this program reads"
                raise InputError(Fault(cause, "Upgrade quakecalc.", file=self.name))
            TypeAdapter(shape).validate_python(found, strict=True)
        except InputError:
            raise
        except ValidationError as error:
            place = ".".join(map(str, error.errors()[0]["loc"]))[:80]
            raise refusal(self.name, f"its {name} is damaged at {place!r}") from None
        except (ValueError, RecursionError):
            raise refusal(self.name, f"its {name} is damaged") from None
        return found


def _finite(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError(text)
    return value


def _whole(text: str) -> int:
    _finite(text)
    return int(text)


def read_issued(path: str) -> Issued:
    """A PDF or an output folder."""
    if not Path(path).is_dir():
        return read_limited(read_bytes(Path(path), limits.TOTAL_BYTES), path).whole()
    found = (Path(path, name) for name in SUMMARY)
    return Issued(path, {file.name: read_bytes(file, limits.TOTAL_BYTES) for file in found if file.exists()}).whole()


@contextmanager
def opened(data: bytes, name: str) -> Iterator[Any]:
    """A reader. It parses as it is used, so whatever goes wrong within the block is taken as damage."""
    import pypdf

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    if b"%PDF-" not in data[:1024]:
        raise refusal(name, "this is not a PDF")
    try:
        # Left to itself, pypdf hands one kind of stream to an outside program.
        with pypdf.apply_configuration(jbig2dec_binary=None, zlib_maximum_output_length=2 * limits.FILE_BYTES):
            reader = pypdf.PdfReader(io.BytesIO(data))
            if reader.is_encrypted:
                raise refusal(name, "the PDF is encrypted")
            yield reader
    except InputError:
        raise
    except Exception as error:
        raise refusal(name, f"the PDF is damaged or beyond the size limits ({type(error).__name__})") from None


def from_pdf(data: bytes, name: str) -> Issued:
    files: dict[str, bytes] = {}
    room = limits.TOTAL_BYTES
    with opened(data, name) as reader:
        if len(reader.pages) > MOST_PAGES:
            raise refusal(name, f"the PDF is beyond the limit of {MOST_PAGES} pages")
        for file in reader.attachment_list:
            # A viewer would show one of the two, and we might read the other.
            if file.name in files or file.alternative_name not in (None, file.name):
                raise refusal(name, f"the PDF is damaged: the attachment {file.name[:80]!r} is ambiguous")
            files[str(file.name)] = file.content
            room -= len(files[file.name])
            if room < 0 or len(files) > MOST_ATTACHMENTS:
                raise refusal(name, "its attachments are beyond the size limits")
    return Issued(name, files)


def read_limited(data: bytes, name: str) -> Issued:
    return limited(name, FILE_SECONDS, from_pdf, data, name)


@dataclass(frozen=True)
class Received:
    """A PDF as it was sent. Signing or commenting appends an update, and leaves the issued file as its start."""

    data: bytes
    length: int  # of the issued file
    issued: Issued
    later: Mapping[str, bytes]  # the attachments after all updates


def receive(data: bytes, name: str) -> Received:
    final = from_pdf(data, name)
    for end in _END.finditer(data):
        # An attached PDF has an end too, and so has the first page of a file that is saved for the web.
        if end.end() < len(data.rstrip()) and _CROSS_REFERENCES.match(data, int(end[1]), end.start()):
            with suppress(InputError):
                if SUMMARY[0] in (first := from_pdf(data[: end.end()], name)).files:
                    return Received(data, end.end(), first, final.files)
    return Received(data, len(data), final, final.files)


def extract(issued: Issued) -> bytes:
    """A PDF of one blank page with only what a comparison reads, and so without any record."""
    import pypdf

    writer = pypdf.PdfWriter()
    writer.add_blank_page(200, 200)
    for name in SUMMARY:
        writer.add_attachment(name, issued.files[name])
    writer.write(buffer := io.BytesIO())
    return buffer.getvalue()
