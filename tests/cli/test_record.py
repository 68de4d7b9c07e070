"""`quakecalc record`, run in this process."""

import csv
import os
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from quakecalc.cli import main
from support import ROOT

CANTILEVER = str(ROOT / "tests/cases/cantilever.yaml")
GIVEN = ("--unit", "m/s2", "--dt", "0.01")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Four cycles of a sine of amplitude 2 and period 0.5 s, and the same three times as strong and padded."""
    monkeypatch.chdir(tmp_path)
    sine = 2 * np.sin(2 * np.pi * np.arange(201) * 0.01 / 0.5)
    np.savetxt("sine.txt", sine)
    np.savetxt("strong.txt", 3 * sine)
    np.savetxt("long.txt", np.pad(sine, (0, 50)))


def record(*words):
    return main(["record", *words])


def columns(name):
    with open(name, encoding="utf-8-sig", newline="") as file:
        return {
            head: np.array([float(cell or "nan") for cell in cells])
            for head, *cells in zip(*csv.reader(file), strict=True)
        }


def printed(text, label):
    return float(re.search(rf"{label} +([\d.e+]+)", text)[1])


def test_the_measures_of_a_sine_are_those_of_its_closed_form(capsys):
    assert record("sine.txt", *GIVEN) == 0
    out, omega = capsys.readouterr().out, 4 * np.pi
    assert "201 at 0.01 s" in out
    assert "1.996 m/s2 = 0.2035 g" in out  # the crest falls between two samples
    assert printed(out, "Peak velocity") == pytest.approx(4 / omega, rel=2e-3)
    assert printed(out, "Peak displacement") == pytest.approx(4 / omega, rel=2e-3)  # 2/ω a second, for 2 s
    assert printed(out, "Arias intensity") == pytest.approx(np.pi / (2 * 9.80665) * 4, rel=1e-3)
    assert printed(out, "Predominant period") == pytest.approx(0.5, rel=0.05)
    assert "Magnitude" not in out


def test_el_centro_has_chopras_peak_displacements(capsys):
    """Dynamics of Structures, figure 6.4.1, at 2 % damping: 2.67, 5.97 and 7.47 inches."""
    file = str(ROOT / "config/records/elcentro_1940_ns.csv")
    assert record(file, "--damping", "0.02", "--periods", "0.5", "1", "2") == 0
    rows = capsys.readouterr().out.strip().splitlines()[-3:]
    assert [float(row.split()[1]) / 0.0254 for row in rows] == pytest.approx([2.67, 5.97, 7.47], rel=0.01)


def test_a_magnitude_in_the_file_gives_its_energy(capsys):
    head = "EVENT_NAME: TEST\nMAGNITUDE_W: 6.0\nSAMPLING_INTERVAL_S: 0.01\nNDATA: 201\nSTREAM: HNE\nUNITS: cm/s^2\n"
    samples = "".join(f"{100 * value:.4f}\n" for value in np.loadtxt("sine.txt"))
    Path("esm.asc").write_text(f"{head}DATA_TYPE: ACCELERATION\n{samples}")
    assert record("esm.asc") == 0
    assert printed(capsys.readouterr().out, "Energy") == pytest.approx(10**13.8, rel=1e-3)


def test_a_familys_spectra_stand_beside_the_projects():
    flags = ("--damping", "0.05", "0.1", "--csv", "out.csv", "--project", CANTILEVER)
    assert record("sine.txt", "strong.txt", *GIVEN, *flags) == 0
    found = columns("out.csv")
    for at, eta in (("ζ = 5 %", 1), ("ζ = 10 %", (10 / 15) ** 0.5)):
        psa = found[f"sine.txt: PSA [m/s²], {at}"]
        assert psa[0] == pytest.approx(np.loadtxt("sine.txt").max())
        assert found[f"sine.txt: Sd [m], {at}"] == pytest.approx(psa * (found["T [s]"] / (2 * np.pi)) ** 2)
        assert found[f"mean: PSA [m/s²], {at}"] == pytest.approx(2 * psa)
        assert found[f"envelope: PSA [m/s²], {at}"] == pytest.approx(3 * psa)
        assert found[f"mean: PSA/PGA, {at}"] == pytest.approx(psa / psa[0])
        assert np.nanmax(found[f"Se [m/s²], {at}"]) == pytest.approx(0.981 * 1.15 * 2.5 * eta)
    assert found["sine.txt: PSA [m/s²], ζ = 10 %"].max() < found["sine.txt: PSA [m/s²], ζ = 5 %"].max()


def test_histories_of_unequal_length_end_at_rest_once_corrected(capsys):
    assert record("sine.txt", "long.txt", *GIVEN, "--baseline", "--histories", "out.csv") == 0
    found = columns("out.csv")
    assert (found["sine.txt: d [m]"][200], found["long.txt: d [m]"][250]) == pytest.approx((0, 0), abs=1e-10)
    assert found["long.txt: t [s]"][-1] == 2.5
    assert np.isnan(found["sine.txt: a [m/s²]"][201:]).all()
    assert "Note: The baseline is corrected" in capsys.readouterr().out


@pytest.mark.parametrize(("name", "start"), [("out.PNG", b"\x89PNG"), ("out.pdf", b"%PDF")])
def test_the_ending_chooses_the_plots_format(name, start):
    assert record("sine.txt", *GIVEN, "--plot", name) == 0
    assert Path(name).read_bytes().startswith(start)


def test_a_familys_plot_and_a_name_that_stays_text():
    name = "=$x^$ {č}.txt"
    shutil.copy("strong.txt", name)
    flags = ("--periods", "0.7", "--project", CANTILEVER, "--plot", "out.svg", "--csv", "out.csv")
    assert record("sine.txt", name, *GIVEN, *flags) == 0
    svg = Path("out.svg").read_text(encoding="utf-8")
    for text in (f">{name}<", ">mean<", ">envelope<", "Se, 5 %", "T = 0.7 s", "Pseudo-acceleration / PGA"):
        assert text in svg
    assert f"'{name}: Sd [m], ζ = 5 %" in columns("out.csv")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("missing.txt",), "does not exist"),
        (("--damping", "5"), "Write 5 % as 0.05"),
        (("--periods", "0"), "--periods must be"),
        (("--dt", "0"), "positive"),
        (("--unit", "furlong"), "furlong"),
        (("--component", "7"), "no component"),
        (("--plot", "out.jpg"), ".svg, .png or .pdf"),
        (("--plot", "nowhere/out.svg"), "folder does not exist"),
        (("--histories", "."), "is a folder"),
        (("--histories", "./out.csv"), "two outputs"),
        (("--histories", "./sine.txt"), "would be overwritten"),
        (("--histories", "link.txt"), "would be overwritten"),
        (("--project", "project.yaml", "--histories", "project.yaml"), "would be overwritten"),
        (("--project", str(ROOT / "tests/cases/frame-pulse.yaml")), "has no spectrum"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(capsys, words, cause):
    os.link("sine.txt", "link.txt")
    shutil.copy(CANTILEVER, "project.yaml")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert record(*GIVEN, "--csv", "out.csv", "sine.txt", *words) == 2
    out, err = capsys.readouterr()
    assert cause in err
    assert not out
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
