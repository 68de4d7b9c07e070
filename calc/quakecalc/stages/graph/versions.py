"""The versions of the code and libraries on which a result depends."""

import hashlib
import platform
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from pathlib import Path

from quakecalc import __version__
from quakecalc.resources import PACKAGE

NUMERICAL = ("numpy", "scipy", "shapely")  # the results depend on these, so every stage's key holds their versions
# The report's files depend on these.
RENDERING = ("matplotlib", "jinja2", "weasyprint", "pydyf", "fonttools", "xlsxwriter", "babel")


def files_digest(root: Path, files: Iterable[Path]) -> str:
    """Return one hash of the files' contents and their paths below `root`. Line ends do not count."""
    files_by_name = {path.relative_to(root).as_posix(): path for path in files}
    combined = hashlib.sha256()
    for name in sorted(files_by_name):
        content = files_by_name[name].read_bytes().replace(b"\r\n", b"\n")
        combined.update(name.encode() + hashlib.sha256(content).digest())
    return combined.hexdigest()[:20]


@cache
def library_versions(names: tuple[str, ...]) -> dict[str, str]:
    """Return each library's installed version, by its name. No library is imported for that."""
    return {name: version(name) for name in names}


@cache
def code_version() -> dict[str, str]:
    """Return the versions of all the software that a result depends on, by name.

    `code` is a hash of quakecalc's source, so an edited module changes every key though the version number stays.
    """
    return {
        "quakecalc": __version__,
        "code": files_digest(PACKAGE, PACKAGE.rglob("*.py")),
        "python": ".".join(platform.python_version_tuple()[:2]),
        **library_versions(NUMERICAL),
    }
