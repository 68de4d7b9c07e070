"""Finds the Pango library, which WeasyPrint needs and, on Windows and macOS, looks for in too few places."""

import contextlib
import os
import platform
import shlex
import shutil
import struct
import sys
import sysconfig
import tempfile
import time
import zlib
from collections.abc import Iterator, Mapping
from html import escape
from importlib.util import find_spec
from pathlib import Path

WHEEL = "gstreamer-libs"  # the GStreamer project's build for Windows, which holds Pango and all that it needs
WHEEL_VERSIONS = ">=1.28,<1.29"  # as in pyproject.toml
DIRECTORIES = "WEASYPRINT_DLL_DIRECTORIES"

# MinGW puts "lib" before these names, and some builds leave the last number out.
_DLLS = ("gobject-2.0-0", "pango-1.0-0", "pangoft2-1.0-0", "harfbuzz-0", "fontconfig-1")
_PROCESSORS = {"win-amd64": 0x8664, "win-arm64": 0xAA64, "win32": 0x14C}
_ON_THE_DRIVE = (
    "msys64/*64/bin", "tools/msys64/*64/bin", "gtk/bin", "gtk-build/gtk/*/release/bin", "gstreamer/1.0/*/bin",
)  # fmt: skip
_PROGRAMS = ("GTK3-Runtime*/bin", "gstreamer/1.0/*/bin", "Inkscape/bin", "GIMP*/bin", "darktable/bin")
_ON_MACOS = ("/opt/homebrew/lib", "/usr/local/lib", "/opt/local/lib")
_FONTS = "<fontconfig><dir>WINDOWSFONTDIR</dir><cachedir>{cache}/cache</cachedir></fontconfig>"
_PACKAGES = {
    "debian": "sudo apt install libpango-1.0-0 libpangoft2-1.0-0",
    "fedora": "sudo dnf install pango",
    "arch": "sudo pacman -S pango",
    "alpine": "sudo apk add pango",
    "suse": "sudo zypper install pango",
}


@contextlib.contextmanager
def within_reach() -> Iterator[None]:
    """Import WeasyPrint inside this."""
    first = "weasyprint" not in sys.modules
    if first and os.name == "nt":
        _prepare_fonts()
    changes = settings(platform.system(), os.environ) if first else {}
    before = {name: os.environ[name] for name in changes if name in os.environ}
    os.environ.update(changes)
    try:
        yield
    finally:
        for name in changes:
            del os.environ[name]
        os.environ.update(before)


def _prepare_fonts() -> None:
    if not (folder := scratch_folder(Path(tempfile.gettempdir()), os.environ)):
        return
    tempfile.tempdir = str(folder)
    # Fontconfig's own settings and cache may lie under a name that it cannot open: it would scan every font each time.
    file, own = folder / "fonts.conf", folder / f"fonts.{os.getpid()}"
    with contextlib.suppress(OSError):
        if not file.exists():
            own.write_text(_FONTS.format(cache=escape(folder.as_posix())))
            own.replace(file)
    if file.exists():
        os.environ.setdefault("FONTCONFIG_FILE", str(file))


def scratch_folder(usual: Path, environment: Mapping[str, str]) -> Path | None:
    """For the copies of the fonts that WeasyPrint hands to Pango on Windows.

    Under a name that is not ASCII, such as C:/Users/Željko, they are passed over without a word. And WeasyPrint cannot
    delete them while Pango has them open, so those of earlier runs are deleted here.
    """
    for root in (usual, *(Path(environment[name]) for name in ("PROGRAMDATA", "PUBLIC") if name in environment)):
        folder = root / f"quakecalc-{zlib.crc32(os.fsencode(Path.home())):08x}"
        if str(folder).isascii():
            with contextlib.suppress(OSError):
                folder.mkdir(exist_ok=True)
                for copies in folder.glob("weasyprint-*"):
                    with contextlib.suppress(OSError):  # another worker was quicker
                        if copies.stat().st_mtime < time.time() - 3600:
                            shutil.rmtree(copies)
                return folder
    return None


def settings(system: str, environment: Mapping[str, str]) -> dict[str, str]:
    """The variables that lead WeasyPrint to the library."""
    if system == "Darwin":
        # The system's loader read this at the start, but Python's own search, which is tried next, reads it now.
        name = "DYLD_FALLBACK_LIBRARY_PATH"
        prefixes = (sys.prefix, environment.get("CONDA_PREFIX"), environment.get("HOMEBREW_PREFIX"))
        folders = (environment.get(name), *(f"{prefix}/lib" for prefix in prefixes if prefix), *_ON_MACOS, "/usr/lib")
        return {name: ":".join(filter(None, folders))}
    if system == "Windows" and (folder := windows_folder(environment, sysconfig.get_platform())):
        # One folder alone: libraries of two builds do not work together, and many programs put some on PATH.
        return {DIRECTORIES: str(folder), "PATH": str(folder)}
    return {}


def windows_folder(environment: Mapping[str, str], python: str) -> Path | None:
    """The first that holds every library, built for the same processor as this Python."""
    for folder in _windows_folders(environment):
        if all(_PROCESSORS.get(python, 0) in _processors(folder, name) for name in _DLLS):
            return folder.absolute()
    return None


def _windows_folders(environment: Mapping[str, str]) -> Iterator[Path]:
    def named(variable: str, within: str = "") -> list[Path]:
        return [Path(name.strip('"'), within) for name in environment.get(variable, "").split(";") if name]

    yield from named(DIRECTORIES)
    if (wheel := find_spec(WHEEL.replace("-", "_"))) and wheel.origin:
        yield Path(wheel.origin).parent / "bin"
    yield Path(sys.base_prefix, "Library", "bin")  # conda's
    yield from named("CONDA_PREFIX", "Library/bin")
    drive = environment.get("SYSTEMDRIVE", "C:") + "/"
    places = [(Path(drive), pattern) for pattern in _ON_THE_DRIVE]
    for root in (*named("PROGRAMFILES"), *named("LOCALAPPDATA", "Programs")):
        places += [(root, pattern) for pattern in _PROGRAMS]
    for root, pattern in places:
        with contextlib.suppress(OSError):
            yield from sorted(root.glob(pattern), reverse=True)  # the newest version first, and ucrt64 before mingw64
    yield from named("PATH")


def _processors(folder: Path, library: str) -> Iterator[int]:
    """From the header of each DLL that goes by the library's name."""
    for name in (f"lib{library}", library, library.rpartition("-")[0]):
        with contextlib.suppress(OSError, struct.error), (folder / f"{name}.dll").open("rb") as file:
            file.seek(struct.unpack_from("<I", file.read(64), 60)[0])
            yield struct.unpack("<4xH", file.read(6))[0]


def pip_command(*words: str) -> str:
    """For this very Python, as it can be pasted into a terminal."""
    if platform.system() != "Windows":
        return shlex.join([sys.executable, "-m", "pip", "install", *words])
    python, *rest = (f'"{word}"' if set(word) & set(" <>&;,()") else word for word in (sys.executable, *words))
    command = f"{python} -m pip install {' '.join(rest)}"
    return f"{command}   (in PowerShell, put & before it)" if python.startswith('"') else command


def install_command() -> str:
    if platform.system() == "Windows":
        if sysconfig.get_platform() == "win-amd64":
            return pip_command("--force-reinstall", WHEEL + WHEEL_VERSIONS)
        return "install the 64-bit Python for Intel and AMD processors, which also runs on ARM, and quakecalc in that"
    if os.path.isdir(os.path.join(sys.prefix, "conda-meta")):
        return "conda install -c conda-forge pango"
    if platform.system() == "Darwin":
        return "brew install pango"
    try:
        release = platform.freedesktop_os_release()
    except OSError:
        release = {}
    family = f"{release.get('ID', '')} {release.get('ID_LIKE', '')}".split()
    return next((_PACKAGES[name] for name in family if name in _PACKAGES), "install your system's pango package")
