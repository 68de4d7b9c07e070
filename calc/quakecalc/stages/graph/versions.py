"""The versions of the code and libraries on which a result depends."""

import hashlib
import platform
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from pathlib import Path

from quakecalc import __version__
from quakecalc.resources import PACKAGE

NUMERICAL = ("numpy", "scipy", "shapely")
RENDERING = ("matplotlib", "jinja2", "weasyprint", "pydyf", "fonttools", "xlsxwriter", "babel")


def files_digest(root: Path, files: Iterable[Path]) -> str:
    found = hashlib.sha256()
    for name, path in sorted((path.relative_to(root).as_posix(), path) for path in files):
        found.update(name.encode() + hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).digest())
    return found.hexdigest()[:20]


@cache
def library_versions(names: tuple[str, ...]) -> dict[str, str]:
    return {name: version(name) for name in names}


@cache
def code_version() -> dict[str, str]:
    """The source itself is hashed, so an edited module changes every key though the version number stays."""
    return {
        "quakecalc": __version__,
        "code": files_digest(PACKAGE, PACKAGE.rglob("*.py")),
        "python": ".".join(platform.python_version_tuple()[:2]),
        **library_versions(NUMERICAL),
    }
