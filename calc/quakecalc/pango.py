"""Finds Pango, the library with which WeasyPrint sets text, and says how to install it.

On Windows and macOS, WeasyPrint itself looks for Pango in too few places.
"""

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
DIRECTORIES = "WEASYPRINT_DLL_DIRECTORIES"  # an environment variable

# MinGW puts "lib" before these names, and some builds leave out the last number.
_DLLS = ("gobject-2.0-0", "pango-1.0-0", "pangoft2-1.0-0", "harfbuzz-0", "fontconfig-1")
_MACHINE_CODES = {"win-amd64": 0x8664, "win-arm64": 0xAA64, "win32": 0x14C}  # in a DLL's header, by Python's platform
_FOLDERS_ON_SYSTEM_DRIVE = (
    "msys64/*64/bin",
    "tools/msys64/*64/bin",
    "gtk/bin",
    "gtk-build/gtk/*/release/bin",
    "gstreamer/1.0/*/bin",
)
_FOLDERS_OF_PROGRAMS = ("GTK3-Runtime*/bin", "gstreamer/1.0/*/bin", "Inkscape/bin", "GIMP*/bin", "darktable/bin")
_FOLDERS_ON_MACOS = ("/opt/homebrew/lib", "/usr/local/lib", "/opt/local/lib", "/usr/lib")
_FONTCONFIG_SETTINGS = "<fontconfig><dir>WINDOWSFONTDIR</dir><cachedir>{cache}/cache</cachedir></fontconfig>"
_FONT_COPY_LIFETIME = 3600  # s; a younger copy may belong to a build that is still running
_INSTALL_COMMANDS = {
    "debian": "sudo apt install libpango-1.0-0 libpangoft2-1.0-0",
    "fedora": "sudo dnf install pango",
    "arch": "sudo pacman -S pango",
    "alpine": "sudo apk add pango",
    "suse": "sudo zypper install pango",
}


@contextlib.contextmanager
def within_reach() -> Iterator[None]:
    """Set the environment variables that lead to Pango, for as long as the block runs. Import WeasyPrint inside it."""
    changes = {}
    if "weasyprint" not in sys.modules:
        if os.name == "nt":
            _prepare_fonts()
        changes = settings(platform.system(), os.environ)
    before = {name: os.environ[name] for name in changes if name in os.environ}
    os.environ.update(changes)
    try:
        yield
    finally:
        for name in changes:
            del os.environ[name]
        os.environ.update(before)


def _prepare_fonts() -> None:
    """On Windows, give WeasyPrint and Fontconfig a temporary folder whose path Pango can open."""
    folder = scratch_folder(Path(tempfile.gettempdir()), os.environ)
    if folder is None:
        return
    tempfile.tempdir = str(folder)
    # Fontconfig's own settings and cache may lie under a name that it cannot open: it would scan every font each time.
    settings_file = folder / "fonts.conf"
    with contextlib.suppress(OSError):
        if not settings_file.exists():
            draft = folder / f"fonts.{os.getpid()}"  # another worker must not read half a file
            draft.write_text(_FONTCONFIG_SETTINGS.format(cache=escape(folder.as_posix())))
            draft.replace(settings_file)
    if settings_file.exists():
        os.environ.setdefault("FONTCONFIG_FILE", str(settings_file))


def scratch_folder(usual: Path, environment: Mapping[str, str]) -> Path | None:
    """Return a folder with an ASCII path for the copies of the fonts that WeasyPrint hands to Pango on Windows.

    Pango silently ignores a font under a path such as C:/Users/Željko. The `usual` temporary folder is tried first.
    """
    shared_roots = [Path(environment[name]) for name in ("PROGRAMDATA", "PUBLIC") if name in environment]
    user_code = zlib.crc32(os.fsencode(Path.home()))
    for root in (usual, *shared_roots):
        folder = root / f"quakecalc-{user_code:08x}"
        if str(folder).isascii():
            with contextlib.suppress(OSError):
                folder.mkdir(exist_ok=True)
                _remove_old_font_copies(folder)
                return folder
    return None


def _remove_old_font_copies(folder: Path) -> None:
    """Remove the copies of earlier runs. WeasyPrint cannot remove its own while Pango has them open."""
    for copies in folder.glob("weasyprint-*"):
        with contextlib.suppress(OSError):  # another worker was quicker
            if copies.stat().st_mtime < time.time() - _FONT_COPY_LIFETIME:
                shutil.rmtree(copies)


def settings(system: str, environment: Mapping[str, str]) -> dict[str, str]:
    """Return the environment variables that lead WeasyPrint to Pango. `system` is as `platform.system` gives it."""
    if system == "Darwin":
        # The system's loader read this at the start. But Python's own search, which is tried next, reads it now.
        name = "DYLD_FALLBACK_LIBRARY_PATH"
        prefixes = (sys.prefix, environment.get("CONDA_PREFIX"), environment.get("HOMEBREW_PREFIX"))
        prefix_folders = [f"{prefix}/lib" for prefix in prefixes if prefix]
        folders = (environment.get(name), *prefix_folders, *_FOLDERS_ON_MACOS)
        return {name: ":".join(filter(None, folders))}
    if system == "Windows":
        folder = windows_folder(environment, sysconfig.get_platform())
        if folder:
            # One folder alone: libraries of two builds do not work together, and many programs put some on PATH.
            return {DIRECTORIES: str(folder), "PATH": str(folder)}
    return {}


def windows_folder(environment: Mapping[str, str], python_platform: str) -> Path | None:
    """Return the first folder that holds every library, built for the same processor as this Python."""
    machine_code = _MACHINE_CODES.get(python_platform, 0)
    for folder in _windows_folders(environment):
        if all(machine_code in _machine_codes_of(folder, library) for library in _DLLS):
            return folder.absolute()
    return None


def _windows_folders(environment: Mapping[str, str]) -> Iterator[Path]:
    """Yield the folders that may hold Pango, the best first."""
    yield from _folders_in_variable(environment, DIRECTORIES)
    wheel = find_spec(WHEEL.replace("-", "_"))
    if wheel and wheel.origin:
        yield Path(wheel.origin).parent / "bin"
    yield Path(sys.base_prefix, "Library", "bin")  # conda's
    yield from _folders_in_variable(environment, "CONDA_PREFIX", "Library/bin")

    system_drive = Path(environment.get("SYSTEMDRIVE", "C:") + "/")
    yield from _matching_folders(system_drive, _FOLDERS_ON_SYSTEM_DRIVE)
    program_roots = _folders_in_variable(environment, "PROGRAMFILES")
    program_roots += _folders_in_variable(environment, "LOCALAPPDATA", "Programs")
    for root in program_roots:
        yield from _matching_folders(root, _FOLDERS_OF_PROGRAMS)
    yield from _folders_in_variable(environment, "PATH")


def _folders_in_variable(environment: Mapping[str, str], variable: str, subfolder: str = "") -> list[Path]:
    names = environment.get(variable, "").split(";")
    return [Path(name.strip('"'), subfolder) for name in names if name]


def _matching_folders(root: Path, patterns: tuple[str, ...]) -> Iterator[Path]:
    for pattern in patterns:
        with contextlib.suppress(OSError):
            yield from sorted(root.glob(pattern), reverse=True)  # the newest version first, and ucrt64 before mingw64


def _machine_codes_of(folder: Path, library: str) -> Iterator[int]:
    """Yield the code of the processor for which each DLL of this library in the folder was built."""
    for name in (f"lib{library}", library, library.rpartition("-")[0]):
        with contextlib.suppress(OSError, struct.error), (folder / f"{name}.dll").open("rb") as file:
            # Byte 60 gives the place of the PE header. There the code follows a signature of four bytes.
            (header_offset,) = struct.unpack_from("<I", file.read(64), 60)
            file.seek(header_offset)
            (machine_code,) = struct.unpack("<4xH", file.read(6))
            yield machine_code


def pip_command(*words: str) -> str:
    """Return `pip install` with these words, for this very Python, as it can be pasted into a terminal."""
    command = [sys.executable, "-m", "pip", "install", *words]
    if platform.system() != "Windows":
        return shlex.join(command)
    text = " ".join(map(_quoted_for_windows, command))
    if text.startswith('"'):
        text += "   (in PowerShell, put & before it)"
    return text


def _quoted_for_windows(word: str) -> str:
    if set(word) & set(" <>&;,()"):
        return f'"{word}"'
    return word


def install_command() -> str:
    """Return how to install Pango on this system."""
    if platform.system() == "Windows":
        if sysconfig.get_platform() == "win-amd64":
            return pip_command("--force-reinstall", WHEEL + WHEEL_VERSIONS)
        return "install the 64-bit Python for Intel and AMD processors, which also runs on ARM, and quakecalc in that"
    if os.path.isdir(os.path.join(sys.prefix, "conda-meta")):
        return "conda install -c conda-forge pango"
    if platform.system() == "Darwin":
        return "brew install pango"
    for distribution in _linux_family():
        if distribution in _INSTALL_COMMANDS:
            return _INSTALL_COMMANDS[distribution]
    return "install your system's pango package"


def _linux_family() -> list[str]:
    """Return the name of this Linux distribution, and then the names of those that it is like."""
    try:
        release = platform.freedesktop_os_release()
    except OSError:
        return []
    return f"{release.get('ID', '')} {release.get('ID_LIKE', '')}".split()
