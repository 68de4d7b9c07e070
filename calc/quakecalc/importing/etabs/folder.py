"""Other files in a model's folder: a spectrum that the model names, and the .LOG and .OUT of its analysis."""

import codecs
import re
import unicodedata
from contextlib import suppress
from pathlib import Path

from quakecalc.errors import InputError
from quakecalc.project import limits
from quakecalc.project.files import read_bytes


def read_from_folder(folder: Path, name: str) -> str:
    """Return the text of the file with this name in the folder, or "" if there is none or it cannot be read.

    Capital and small letters are the same, as on Windows. A link that leads out of the folder is not followed.
    If no name is equal, the only file whose name differs just in its accented letters is taken: a wrong code page or
    an archive may have garbled those.
    """
    with suppress(OSError, InputError):
        paths = [path for path in sorted(folder.iterdir()) if path.resolve().parent == folder.resolve()]
        found = [path for path in paths if path.name.casefold() == name.casefold()]
        if not found:
            alike = [path for path in paths if _ascii_parts(path.name) == _ascii_parts(name)]
            has_latin_name = re.search("[A-Za-z]{3}.*[.]", name)
            if has_latin_name and len(alike) == 1:
                found = alike
        if found:
            return _decode(read_bytes(found[0], limits.FILE_BYTES))
    return ""


def _ascii_parts(name: str) -> list[str]:
    return re.split(r"[^\x00-\x7f]+", unicodedata.normalize("NFC", name).lower())


def _decode(data: bytes) -> str:
    is_utf_16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if is_utf_16 else "utf-8-sig", "replace")
    return text.rstrip("\x1a")  # the end-of-file mark of DOS
