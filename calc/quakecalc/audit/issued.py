"""Reads an issued report, from its PDF or its output folder. It comes from a stranger, so nothing in it is trusted."""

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

FORMAT = 1  # the newest format that can be read
HASHED_OUTPUTS = ("results.json", "steps.json")  # the manifest lists their hashes
SUMMARY = ("manifest.json", *HASHED_OUTPUTS)
MOST_ATTACHMENTS = 5000
MOST_PAGES = 5000
# Each revision of a PDF ends with the offset of its cross-references, which are a table or a stream object.
_END_OF_REVISION = re.compile(rb"startxref\s+(\d{1,12})\s+%%EOF[\r\n]*")
_CROSS_REFERENCES = re.compile(rb"xref|\d+ \d+ obj")


@dataclass(frozen=True)
class Issued:
    """The files of an issued report. Its three JSON files are parsed and validated when they are first used."""

    name: str  # for messages
    files: Mapping[str, bytes]  # by their names as attachments

    @cached_property
    def manifest(self) -> dict[str, Any]:
        """The content of manifest.json: the inputs, hashes, versions and stages."""
        return self._read("manifest.json", stored.StoredManifest)

    @cached_property
    def results(self) -> dict[str, Any]:
        """The content of results.json, in kN, m, t, s and rad."""
        return self._read("results.json", stored.StoredResults)

    @cached_property
    def steps(self) -> dict[str, Any]:
        """The content of steps.json: each step with its operands."""
        return self._read("steps.json", stored.StoredSteps)

    def checked(self) -> "Issued":
        """Return this report. Refuse it if its results or steps are unreadable, or not those in its manifest."""
        for name in HASHED_OUTPUTS:
            if name not in self.files:
                continue
            if hashlib.sha256(self.files[name]).hexdigest() != self.manifest["outputs"].get(name):
                raise refusal(self.name, f"its {name} was changed after the report was made")
        assert self.manifest and self.results and self.steps  # reading them refuses a damaged one
        return self

    def _read(self, name: str, shape: Any) -> dict[str, Any]:
        if name not in self.files:
            raise refusal(self.name, f"this is not a quakecalc report: it has no {name}")
        try:
            content: dict[str, Any] = json.loads(
                self.files[name], parse_float=_finite_float, parse_constant=_finite_float, parse_int=_finite_int
            )
            if _has_newer_format(content):
                cause = f"its {name} has a newer format than this program reads"
                raise InputError(Fault(cause, "Upgrade quakecalc.", file=self.name))
            TypeAdapter(shape).validate_python(content, strict=True)
        except InputError:
            raise
        except ValidationError as error:
            place = ".".join(map(str, error.errors()[0]["loc"]))[:80]
            raise refusal(self.name, f"its {name} is damaged at {place!r}") from None
        except (ValueError, RecursionError):
            raise refusal(self.name, f"its {name} is damaged") from None
        return content


def _has_newer_format(content: Any) -> bool:
    return isinstance(content, dict) and isinstance(content.get("format"), int) and content["format"] > FORMAT


def _finite_float(text: str) -> float:
    value = float(text)
    if not math.isfinite(value):
        raise ValueError(text)
    return value


def _finite_int(text: str) -> int:
    _finite_float(text)  # refuses a whole number that is too large for a float
    return int(text)


def read_issued(path: str) -> Issued:
    """Read and check the report in a PDF or an output folder."""
    if not Path(path).is_dir():
        data = read_bytes(Path(path), limits.TOTAL_BYTES)
        return read_limited(data, path).checked()
    files = {}
    for name in SUMMARY:
        if Path(path, name).exists():
            files[name] = read_bytes(Path(path, name), limits.TOTAL_BYTES)
    return Issued(path, files).checked()


@contextmanager
def opened(data: bytes, name: str) -> Iterator[Any]:
    """Give a pypdf reader of the PDF. It parses as it is used, so any error within the block counts as damage."""
    import pypdf

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    if b"%PDF-" not in data[:1024]:
        raise refusal(name, "this is not a PDF")
    try:
        # By default pypdf hands one kind of stream, JBIG2, to an outside program.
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
    """Return the attachments of a PDF, read in this process. `name` is for messages."""
    files: dict[str, bytes] = {}
    total_bytes = 0
    with opened(data, name) as reader:
        if len(reader.pages) > MOST_PAGES:
            raise refusal(name, f"the PDF is beyond the limit of {MOST_PAGES} pages")
        for file in reader.attachment_list:
            # Of two files with one name, a viewer would show one, and we might read the other.
            if file.name in files or file.alternative_name not in (None, file.name):
                raise refusal(name, f"the PDF is damaged: the attachment {file.name[:80]!r} is ambiguous")
            files[str(file.name)] = file.content
            total_bytes += len(files[file.name])
            if total_bytes > limits.TOTAL_BYTES or len(files) > MOST_ATTACHMENTS:
                raise refusal(name, "the PDF's attachments are beyond the size limits")
    return Issued(name, files)


def read_limited(data: bytes, name: str) -> Issued:
    """Return the attachments of a PDF, read in a process with limits of time and memory."""
    return limited(name, FILE_SECONDS, from_pdf, data, name)


@dataclass(frozen=True)
class ReceivedPdf:
    """A PDF as it was sent. Signing or commenting appends an update, and leaves the issued file as its first part."""

    data: bytes
    issued_length: int  # the bytes of that first part
    issued: Issued  # its attachments
    final_attachments: Mapping[str, bytes]  # the attachments after all updates


def receive(data: bytes, name: str) -> ReceivedPdf:
    """Find the issued report within a PDF that may have been signed or commented on since."""
    final = from_pdf(data, name)
    for end in _END_OF_REVISION.finditer(data):
        is_before_an_update = end.end() < len(data.rstrip())
        # An attached PDF has such an end too, and so has the first page of a file that was saved for the web.
        is_own_end = _CROSS_REFERENCES.match(data, int(end[1]), end.start())
        if is_before_an_update and is_own_end:
            with suppress(InputError):
                first = from_pdf(data[: end.end()], name)
                if "manifest.json" in first.files:
                    return ReceivedPdf(data, issued_length=end.end(), issued=first, final_attachments=final.files)
    return ReceivedPdf(data, issued_length=len(data), issued=final, final_attachments=final.files)


def extract(issued: Issued) -> bytes:
    """Return a PDF of one blank page with only the attachments that a comparison reads, and so with no record."""
    import pypdf

    writer = pypdf.PdfWriter()
    writer.add_blank_page(200, 200)
    for name in SUMMARY:
        writer.add_attachment(name, issued.files[name])
    buffer = io.BytesIO()
    writer.write(buffer)
    return buffer.getvalue()
