"""`quakecalc doctor`: what this installation lacks, and the command that fixes it.

It must run when libraries are missing, so each is imported only where it is tried.
"""

import io
import os
import platform
import secrets
import sys
import sysconfig
from argparse import Namespace
from collections.abc import Iterator
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass
from importlib import import_module, metadata
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from warnings import catch_warnings

from quakecalc import __version__, pango, paths
from quakecalc.cli.status import DONE, OTHER_FAILURE

# Snakemake needs `immutables`, which is written in C and has wheels up to this Python. Beyond it pip must compile.
NEWEST_PYTHON = (3, 13)
SUPPORTED_PYTHONS = "3.11, 3.12 or 3.13"

# The part of a library that loads its compiled code or its own dependencies, where its name alone does not.
_MODULE_TO_TRY = {
    "pyyaml": "yaml",
    "scipy": "scipy.linalg",
    "matplotlib": "matplotlib.figure",
    "pydantic": "pydantic.main",
    "snakemake": "snakemake.cli",
    "fonttools": "fontTools.ttLib",
    "pillow": "PIL.Image",
}
_TRIAL_TEXT = "Drift θ = 0.10"


@dataclass(frozen=True)
class Diagnosis:
    """The outcome of one examination."""

    text: str
    remedy: str = ""  # empty if all is well


def run(arguments: Namespace) -> int:
    """Examine the installation, print a line for each finding, and return the exit status."""
    print(f"quakecalc {__version__}, Python {platform.python_version()} ({sysconfig.get_platform()}), {sys.executable}")
    is_sound = True
    for examine in (_examine_python, _examine_libraries, _examine_pdf, _examine_folder):
        for diagnosis in examine():
            if diagnosis.remedy:
                print(f"MISSING  {diagnosis.text}")
                print(f"         How to fix it: {diagnosis.remedy}")
                is_sound = False
            else:
                print(f"ok       {diagnosis.text}")
    if not is_sound:
        print("\nFix the first fault above, then run quakecalc doctor again.")
        return OTHER_FAILURE
    print("\nNothing is missing.")
    return DONE


def _examine_python() -> Iterator[Diagnosis]:
    major, minor = map(int, platform.python_version_tuple()[:2])
    python = f"Python {major}.{minor}"
    if (major, minor) <= NEWEST_PYTHON:
        yield Diagnosis(f"{python} is supported")
    elif find_spec("immutables"):  # the user has compiled it
        yield Diagnosis(f"{python} has not been tested; quakecalc is made for Python {SUPPORTED_PYTHONS}")
    else:
        yield Diagnosis(
            f"A supported Python: Snakemake needs the library immutables, which has no wheel for {python}",
            remedy=f"install Python {SUPPORTED_PYTHONS}, and install quakecalc with that Python",
        )


def _examine_libraries() -> Iterator[Diagnosis]:
    try:
        requirements = _requirements()
    except ImportError as error:  # missing metadata raises one too
        remedy = f"in quakecalc's checkout, {pango.pip_command('.')}"
        yield Diagnosis(f"The libraries cannot be listed: {error}", remedy)
        return
    faults = [fault for fault in map(_library_fault, requirements) if fault]
    yield from faults
    if not faults:
        yield Diagnosis(f"All {len(requirements)} Python libraries are installed")


def _requirements() -> list[Any]:
    """Return the libraries that quakecalc needs on this system, without the extras."""
    from packaging.requirements import Requirement

    needed = []
    for requirement in map(Requirement, metadata.requires("quakecalc") or ()):
        applies_here = not requirement.marker or requirement.marker.evaluate({"extra": ""})
        # Pango's wheel is one source of Pango among several, so the trial PDF speaks for it.
        if applies_here and requirement.name != pango.WHEEL:
            needed.append(requirement)
    return needed


def _library_fault(requirement: Any) -> Diagnosis | None:
    name = requirement.name
    wanted = f"{name}{requirement.specifier}"
    try:
        installed = metadata.version(name)
        if not requirement.specifier.contains(installed, prereleases=True):
            return Diagnosis(f"{wanted}: version {installed} is installed", pango.pip_command(wanted))
        _import_library(name)
    except metadata.PackageNotFoundError:
        return Diagnosis(f"{name} is not installed", pango.pip_command(wanted))
    except Exception as error:
        return Diagnosis(f"{name} does not load: {_last_line(error)}", pango.pip_command("--force-reinstall", wanted))
    return None


def _import_library(name: str) -> None:
    if name != "weasyprint":
        import_module(_MODULE_TO_TRY.get(name, name.replace("-", "_")))
        return
    # An OSError means that Pango is missing, which has its own remedy. WeasyPrint would print and warn of it too.
    with pango.within_reach(), suppress(OSError), redirect_stdout(None), catch_warnings(action="ignore"):
        import_module(name)


def _examine_pdf() -> Iterator[Diagnosis]:
    try:
        from quakecalc.report.pdf.writing import NoPango, load_weasyprint
    except ImportError:
        return  # a library is missing, and it has been named above
    try:
        load_weasyprint()
    except NoPango as error:
        if not isinstance(error.__context__, ImportError):
            yield Diagnosis("Pango, the library that is needed to write the PDF", pango.install_command())
        return
    yield Diagnosis(_describe_pango())
    try:
        _write_trial_page()
        yield Diagnosis("A trial PDF is written in the report's font, and read back")
    except Exception as error:
        yield Diagnosis(f"A trial PDF fails: {_last_line(error)}", pango.install_command())


def _describe_pango() -> str:
    number = import_module("weasyprint.text.ffi").pango.pango_version()  # 15602 is 1.56.2
    text = f"Pango {number // 10000}.{number // 100 % 100}.{number % 100}"
    folder = pango.settings(platform.system(), os.environ).get(pango.DIRECTORIES)
    if folder:
        text += f" in {folder}"
    return text


def _write_trial_page() -> None:
    """Write one line in the report's font and read it back. Raise an error if either fails."""
    from pypdf import PdfReader

    from quakecalc.report.pages.embedding import FONTS, SCHEME
    from quakecalc.report.pdf.writing import write_pdf

    style = f"@font-face {{font-family: Trial; src: url({SCHEME}fonts/{min(FONTS)})}} p {{font-family: Trial}}"
    pdf = write_pdf(f"<style>{style}</style><p>{_TRIAL_TEXT}", {}, {}, "trial")
    page = PdfReader(io.BytesIO(pdf)).pages[0]
    fonts: list[str] = []

    def note_font(text: str, page_matrix: Any, text_matrix: Any, font: Any, size: Any) -> None:
        fonts.append(str(font))

    if _TRIAL_TEXT not in page.extract_text(visitor_text=note_font):
        raise ValueError("the text of the PDF cannot be read back")
    if not any("Trial" in font for font in fonts):
        raise ValueError("the PDF uses the wrong font")


def _examine_folder() -> Iterator[Diagnosis]:
    trial_file = paths.unlimited(f".quakecalc.{secrets.token_hex(4)}.partial")
    try:
        trial_file.touch()
        trial_file.unlink()
        yield Diagnosis(f"The folder {Path.cwd()} can be written")
    except OSError as error:
        remedy = "work in another folder, or use build --out"
        yield Diagnosis(f"The folder {Path.cwd()} cannot be written: {error.strerror}", remedy)


def _last_line(error: BaseException) -> str:
    return str(error).strip().rpartition("\n")[2] or type(error).__name__
