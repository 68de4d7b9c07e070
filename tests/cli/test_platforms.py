"""What Windows and macOS need, as far as Linux can show it. tests/windows/trial.py runs the rest under Wine."""

import io
import os
import struct
import sys
from importlib import metadata

import pytest

from quakecalc import pango, paths
from quakecalc.cli import console
from quakecalc.cli.arguments import parse
from support.commands import (
    BARE,
    COMMAND,
    assert_fresh,
    build,
    copy_of_built,
    edit,
    environment,
    quakecalc,
    separately,
)  # fmt: skip

MINGW = ("libgobject-2.0-0", "libpango-1.0-0", "libpangoft2-1.0-0", "libharfbuzz-0", "libfontconfig-1")
MSVC = ("gobject-2.0-0", "pango-1.0-0", "pangoft2-1.0-0", "harfbuzz", "fontconfig-1")


def install(folder, names=MINGW, processor=0x8664):
    """As much of each DLL as the PE format needs to name its processor."""
    folder.mkdir(parents=True)
    for name in names:
        (folder / f"{name}.dll").write_bytes(b"MZ" + struct.pack("<58xI16x4sH", 80, b"PE", processor))
    return folder


def test_pango_is_taken_from_the_best_place_that_has_all_of_it(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path / "site")
    variables = {name: str(tmp_path / name) for name in ("PROGRAMFILES", "LOCALAPPDATA", "CONDA_PREFIX", "SYSTEMDRIVE")}
    variables |= {"PATH": f'{tmp_path};"{tmp_path}/on path"', pango.DIRECTORIES: f"{tmp_path}/gone;{tmp_path}/own"}
    install(tmp_path / "SYSTEMDRIVE/gtk/bin", processor=0x14C)
    install(tmp_path / "PROGRAMFILES/GTK3-Runtime/bin", MINGW[:-1])
    (tmp_path / "libgobject-2.0-0.dll").write_bytes(b"MZ")
    assert pango.windows_folder(variables, "win-amd64") is None
    assert pango.windows_folder(variables, "win32") == tmp_path / "SYSTEMDRIVE/gtk/bin"
    for place, names in (
        ("on path", MINGW),
        ("LOCALAPPDATA/Programs/GIMP 2/bin", MINGW),
        ("LOCALAPPDATA/Programs/GIMP 3/bin", MINGW),
        ("PROGRAMFILES/Inkscape/bin", MINGW),
        ("PROGRAMFILES/GTK3-Runtime Win64/bin", MINGW),
        ("SYSTEMDRIVE/msys64/mingw64/bin", MINGW),
        ("SYSTEMDRIVE/msys64/ucrt64/bin", MINGW),
        ("CONDA_PREFIX/Library/bin", MSVC),
        ("site/gstreamer_libs/bin", MSVC),
        ("own", MINGW),
    ):
        folder = install(tmp_path / place, names)
        (folder.parent / "__init__.py").touch()
        sys.path_importer_cache.pop(str(tmp_path / "site"), None)
        assert pango.windows_folder(variables, "win-amd64") == folder


def test_homebrew_is_searched_after_the_users_own_folders_and_the_variable_is_put_back(monkeypatch):
    name = "DYLD_FALLBACK_LIBRARY_PATH"
    monkeypatch.setenv(name, "/mine")
    monkeypatch.setattr("platform.system", lambda: "Darwin")
    monkeypatch.delitem(sys.modules, "weasyprint", raising=False)
    with pango.within_reach():
        first, *others = os.environ[name].split(":")
    assert first == os.environ[name] == "/mine" and {"/opt/homebrew/lib", "/usr/local/lib"} < set(others)


def test_fonts_are_copied_to_an_ascii_folder_and_old_copies_go(tmp_path):
    (usual := tmp_path / "Željko").mkdir()
    folder = pango.scratch_folder(usual, {"PROGRAMDATA": str(tmp_path / "absent"), "PUBLIC": str(tmp_path)})
    assert folder.parent == tmp_path
    for name in ("weasyprint-old", "weasyprint-new", "other"):
        (folder / name).mkdir()
        os.utime(folder / name, None if "new" in name else (1, 1))
    assert pango.scratch_folder(tmp_path, {}) == folder
    assert sorted(os.listdir(folder)) == ["other", "weasyprint-new"]


@pytest.mark.parametrize(
    ("typed", "long", "shown"),
    [
        ("C:/a b/x/../č", r"\\?\C:\a b\č", r"C:\a b\č"),
        (r"\\server\share\job", r"\\?\UNC\server\share\job", r"\\server\share\job"),
    ],
)
def test_long_names_have_the_forms_that_microsoft_documents(typed, long, shown):
    assert paths.prefixed(typed) == paths.prefixed(long) == long
    assert paths.plain(f"{long}:4: no") == f"{shown}:4: no"


@pytest.mark.slow
def test_snakemake_works_in_a_stand_in_for_a_folder_that_is_too_deep(tmp_path, monkeypatch):
    job = copy_of_built(tmp_path, BARE)
    (job / "out" / ".snakemake").rename(tmp_path / "records")
    stamp = (stiffness := next(job.glob("out/stages/stiffness-*.json"))).stat().st_mtime_ns
    next(job.glob("out/stages/eigen-*.npz")).unlink()
    edit(job / "hut.yaml", "Hut", "Shed")
    monkeypatch.setattr(paths, "is_deep", lambda *_: True)
    done = build(job)
    assert (done.status, done.ran) == (0, ["eigen", "figures", "report"]) and stiffness.stat().st_mtime_ns == stamp
    assert not (job / "out" / ".snakemake").exists()
    assert_fresh(job)


def test_wildcards_are_expanded_on_windows_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("b[1].yaml", "a[1].yaml", "c1.yaml"):
        (tmp_path / name).touch()
    words = ["build", "*[1].yaml", "no*.yaml"]
    assert parse(words).files == words[1:]
    monkeypatch.setattr(paths, "WINDOWS", True)
    monkeypatch.setattr(paths, "is_deep", lambda *_: False)
    assert parse(words).files == ["a[1].yaml", "b[1].yaml", "no*.yaml"]


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("ascii", "theta = -2.5*10^-3 <= sqrt(Delta^2) Djuric \\u58c1 <\\u0338 \\udcff"),
        ("cp1250", "theta = -2.5·10^-3 <= sqrt(Delta^2) Đurić \\u58c1 <\\u0338 \\udcff"),
        ("utf-8", "θ = −2.5·10⁻³ ≤ √(Δ²) Đurić 壁 ≮ \\udcff"),
    ],
)
def test_what_the_console_lacks_is_spelt_out(monkeypatch, encoding, expected):
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, io.TextIOWrapper(io.BytesIO(), encoding))
    console.prepare()
    print("θ = −2.5·10⁻³ ≤ √(Δ²) Đurić 壁 ≮ \udcff")
    assert sys.stdout.buffer.getvalue().decode(encoding).strip() == expected


@pytest.mark.slow
def test_doctor_finds_nothing_here_and_names_an_old_or_absent_library(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = quakecalc("doctor")
    assert done.status == 0 and "trial PDF is written" in done.out and not os.listdir()
    monkeypatch.setattr(metadata, "requires", lambda name: ["numpy>=99", "absent-one>=1", "ruff>=99; extra == 'dev'"])
    done = quakecalc("doctor")
    assert done.status == 3 and done.out.count("MISSING") == 2
    assert "-m pip install 'numpy>=99'" in done.out and "-m pip install 'absent-one>=1'" in done.out


@pytest.mark.slow
def test_doctor_tells_a_broken_library_from_a_missing_pango(tmp_path):
    (tmp_path / "weasyprint.py").write_text("raise OSError('cannot load library libpango-1.0-0')")
    (tmp_path / "watchfiles.py").write_text("raise ImportError('DLL load failed')")
    done = separately(
        *COMMAND, "doctor", cwd=tmp_path, PYTHONPATH=f"{tmp_path}{os.pathsep}{environment()['PYTHONPATH']}"
    )
    assert (done.status, done.err) == (3, "") and done.out.count("MISSING") == 2
    assert "watchfiles does not load: DLL load failed" in done.out and pango.install_command() in done.out
