"""Other files in a model's folder: a spectrum that the model names, and the .LOG and .OUT of its analysis."""

import codecs
from contextlib import suppress
from pathlib import Path

from quakecalc.errors import InputError
from quakecalc.project import limits
from quakecalc.project.files import read_bytes


def read_from_folder(folder: Path, name: str) -> str:
    """Return the text of the file with this name in the folder, or "" if there is none or it cannot be read.

    Capital and small letters are the same, as on Windows. A link that leads out of the folder is not followed.
    """
    with suppress(OSError, InputError):
        for path in sorted(folder.iterdir()):
            if path.name.casefold() == name.casefold() and path.resolve().parent == folder.resolve():
                return _decode(read_bytes(path, limits.FILE_BYTES))
    return ""


def _decode(data: bytes) -> str:
    is_utf_16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if is_utf_16 else "utf-8-sig", "replace")
    return text.rstrip("\x1a")  # the end-of-file mark of DOS
