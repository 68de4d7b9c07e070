"""`quakecalc doctor`: what this installation lacks, and the command that mends it.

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
from pathlib import Path
from warnings import catch_warnings

from quakecalc import __version__, pango, paths
from quakecalc.cli.status import DONE, OTHER_FAILURE

# The part of a library that loads its compiled code or its own dependencies, where its name alone does not.
_MODULES = {
    "pyyaml": "yaml", "scipy": "scipy.linalg", "matplotlib": "matplotlib.figure", "pydantic": "pydantic.main",
    "snakemake": "snakemake.cli", "fonttools": "fontTools.ttLib", "pillow": "PIL.Image",
}  # fmt: skip
_TRIAL = "Drift θ = 0.10"


@dataclass(frozen=True)
class Finding:
    text: str
    mend: str = ""  # none if all is well


def run(arguments: Namespace) -> int:
    print(f"quakecalc {__version__}, Python {platform.python_version()} ({sysconfig.get_platform()}), {sys.executable}")
    faults = 0
    for examine in (_libraries, _pdf, _folder):
        for finding in examine():
            print(f"{'MISSING' if finding.mend else 'ok':<9}{finding.text}")
            if finding.mend:
                print(f"{'':<9}To mend it: {finding.mend}")
                faults += 1
    print("\nMend the first of these, then run quakecalc doctor again." if faults else "\nNothing is missing.")
    return OTHER_FAILURE if faults else DONE


def _libraries() -> Iterator[Finding]:
    try:
        from packaging.requirements import Requirement

        listed = [Requirement(line) for line in metadata.requires("quakecalc") or ()]
    except ImportError as error:  # the metadata's absence is one too
        yield Finding(f"The libraries cannot be listed: {error}", f"in quakecalc's checkout, {pango.pip_command('.')}")
        return
    # Pango's wheel is one source among several, so the trial of the PDF speaks for it.
    needed = [it for it in listed if it.name != pango.WHEEL and (not it.marker or it.marker.evaluate({"extra": ""}))]
    faults = []
    for library in needed:
        wanted = f"{library.name}{library.specifier}"
        try:
            if not library.specifier.contains(found := metadata.version(library.name), prereleases=True):
                faults.append(Finding(f"{wanted}: version {found} is installed", pango.pip_command(wanted)))
            else:
                _load(library.name)
        except metadata.PackageNotFoundError:
            faults.append(Finding(f"{library.name} is not installed", pango.pip_command(wanted)))
        except Exception as error:
            mend = pango.pip_command("--force-reinstall", wanted)
            faults.append(Finding(f"{library.name} does not load: {_last_line(error)}", mend))
    yield from faults or [Finding(f"All {len(needed)} Python libraries are installed")]


def _load(library: str) -> None:
    if library != "weasyprint":
        import_module(_MODULES.get(library, library.replace("-", "_")))
        return
    # An OSError is Pango's absence, which has its own mend. WeasyPrint would print and warn of it too.
    with pango.within_reach(), suppress(OSError), redirect_stdout(None), catch_warnings(action="ignore"):
        import_module(library)


def _pdf() -> Iterator[Finding]:
    try:
        from quakecalc.report.pdf.writing import NoPango, load_weasyprint
    except ImportError:
        return  # a library, which has been named above
    try:
        load_weasyprint()
    except NoPango as error:
        if not isinstance(error.__context__, ImportError):
            yield Finding("Pango, without which a build writes everything but the PDF", pango.install_command())
        return
    number = import_module("weasyprint.text.ffi").pango.pango_version()
    folder = pango.settings(platform.system(), os.environ).get(pango.DIRECTORIES)
    yield Finding(f"Pango {number // 10000}.{number // 100 % 100}.{number % 100}" + (f" in {folder}" if folder else ""))
    try:
        _try_a_page()
        yield Finding("A trial PDF is written in the report's font, and read back")
    except Exception as error:
        yield Finding(f"A trial PDF fails: {_last_line(error)}", pango.install_command())


def _try_a_page() -> None:
    from pypdf import PdfReader

    from quakecalc.report.pages.embedding import FONTS, SCHEME
    from quakecalc.report.pdf.writing import write_pdf

    style = f"@font-face {{font-family: Trial; src: url({SCHEME}fonts/{min(FONTS)})}} p {{font-family: Trial}}"
    page = PdfReader(io.BytesIO(write_pdf(f"<style>{style}</style><p>{_TRIAL}", {}, {}, "trial"))).pages[0]
    fonts: list[str] = []
    if _TRIAL not in page.extract_text(visitor_text=lambda *shown: fonts.append(str(shown[3]))):
        raise ValueError("its text cannot be read back")
    if not any("Trial" in font for font in fonts):
        raise ValueError("it is set in another font")


def _folder() -> Iterator[Finding]:
    trial = paths.unlimited(f".quakecalc.{secrets.token_hex(4)}.partial")
    try:
        trial.touch()
        trial.unlink()
        yield Finding(f"{Path.cwd()} can be written")
    except OSError as error:
        yield Finding(f"{Path.cwd()} cannot be written: {error.strerror}", "work in another folder, or use build --out")


def _last_line(error: BaseException) -> str:
    return str(error).strip().rpartition("\n")[2] or type(error).__name__
