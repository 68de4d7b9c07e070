"""Plain tables as people save them. Each holds the start of El Centro, which NumPy reads for comparison."""

import io

import numpy as np
import openpyxl
import pytest

from quakecalc import InputError, read_record
from quakecalc.records import reading, sampling
from quakecalc.records.reading import parse_record
from quakecalc.records.units import in_si, unit_named
from support import ROOT

EL_CENTRO = ROOT / "config/records/elcentro_1940_ns.csv"
T, A = np.loadtxt(EL_CENTRO, delimiter=",", skiprows=1)[:200].T
G, STEP = {"unit": "g"}, {"unit": "g", "dt": 0.02}


def rows(form, *columns):
    return "".join(form.format(*row) + "\n" for row in zip(*columns, strict=True))


def wrapped(form, width, values=A):
    return "\n".join("".join(map(form.format, values[i : i + width])) for i in range(0, len(values), width))


def changed(text, line, new):
    lines = text.splitlines()
    lines[line - 1 : line] = new
    return "\n".join(lines)


def parse(text, **given):
    return parse_record(text.encode(), "quake.txt", **given)


CSV = "time,acc (g)\n" + rows("{},{}", T, A)
COLUMN, PAIRS = rows("{}", A), rows("{} {}", T, A)
SAME = {
    "semicolons and decimal commas": (CSV.replace(",", ";").replace(".", ","), {}),
    "quoted decimal commas": (rows('"{}","{}"', T, A).replace(".", ","), G),
    "tabs and decimal commas": (rows("{}\t{}", T, A).replace(".", ","), G),
    "spaces and decimal commas": (PAIRS.replace(".", ","), G),
    "one column with decimal commas": (COLUMN.replace(".", ","), STEP),
    "comma and space": (rows("{}, {}", T, A), G),
    "comma and tab": (rows("{},\t{}", T, A), G),
    "empty columns and rows": (",,,\nEl Centro 1940,,,\n,t,a [g],\n" + rows(",{},{},\n,,,", T, A), {}),
    "remarks": ("t,a (g),remark\n" + rows("{},{},checked", T, A), {}),
    "true minus signs": (CSV.replace("-", "−"), {}),
    "Fortran exponents": (rows("{:.6E}", A).replace("E", "D"), STEP),
    "five a row": (wrapped("{:12.5f}", 5), STEP),
    "short last row": (wrapped("{:12.5f}", 7), STEP),
    "two a row": (wrapped("{:12.5f}", 2), STEP),
    "all in one row": (wrapped("{},", 200), STEP),
    "run together at signs": (wrapped("{:11.4E}", 8), STEP),
    "run together without signs": (wrapped("{:08.5f}", 8), STEP),
    "pairs along rows": (wrapped("{:10.5f}", 6, np.column_stack([T, A]).ravel()), G),
    "row numbers": (rows("{} {}", range(1, 201), A), STEP),
    "row numbers and times": ("no,time,a (g)\n" + rows("{},{},{}", range(200), T, A), {}),
    "time last": ("acc (g),time (s)\n" + rows("{},{}", A, T), {}),
    "milliseconds": ("Time (ms);Acc (g)\n" + rows("{:.0f};{}", T * 1000, A), {}),
    "units in their own row": ("time,acc\nms,g\n" + rows("{:.0f},{}", T * 1000, A), {}),
    "Croatian headings": ("vrijeme [s];ubrzanje [cm/s²]\n" + rows("{};{}", T, A * 980.665), {}),
    "beside velocity": ("t (s)  vel (m/s)  acc (g)\n" + rows("{} {} {}", T, A.cumsum(), A), {}),
    "component by name": ("t,NS (g),EW (g)\n" + rows("{},{},{}", T, A[::-1], A), {"component": "EW"}),
    "components without times": (rows("{} {} {}", A[::-1], A, A / 2), {**STEP, "component": 2}),
    "all in the titles": ("El Centro, 1940. g.\nUnits: g\nTime step = 20 ms\nNumber of points: 200\n" + COLUMN, {}),
    "sampling rate": ("# Acceleration in g\n# Sampling rate: 50 Hz\n" + COLUMN, {}),
    "a peak in another unit": ("PGA = 0.319 g\n" + rows("{} {}", T, A * 980.665), {"unit": "gal"}),
    "count and step first": ("200 0.02\n" + COLUMN, G),
    "count first": ("200\n" + PAIRS, G),
    "PEER header over columns": ("Units: g\nNPTS= 200, DT= .02 SEC\n" + PAIRS, {}),
    "a matched record": ("Spectrum-matched record\n" + CSV, {}),
}


@pytest.mark.parametrize("name", SAME)
def test_every_form_gives_the_same_record(name):
    text, given = SAME[name]
    record = parse(text, **given)
    assert (record.dt, record.warnings) == (0.02, ())
    assert record.acceleration == pytest.approx(A * 9.80665, rel=1e-9)


def test_workbook():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in [["El Centro"], [], [None, "Time (s)", "Acc (g)"], *([None, t, a] for t, a in zip(T, A, strict=True))]:
        book.active.append(row)
    book.save(saved)
    record = parse_record(saved.getvalue(), "quake.dat", gravity=10)
    assert (record.format, record.dt) == ("xlsx", 0.02)
    assert record.acceleration == pytest.approx(A * 10)


REFUSED = {
    "no unit": (PAIRS, {}, "not state its unit"),
    "the unit of a peak only": ("PGA (g): 0.32\nscaled to 0.32 g\n" + PAIRS, {}, "not state its unit"),
    "a letter in a name": ("Station G\n" + COLUMN, {"dt": 0.02}, "not state its unit"),
    "no step": (COLUMN, G, "not state its time step"),
    "row numbers are not times": (rows("{} {}", range(200), A), G, "not state its time step"),
    "unknown unit": (PAIRS, {"unit": "m/s"}, "not a known unit"),
    "another unit": (CSV, {"unit": "m/s2"}, "file states g"),
    "scaled unit": (CSV.replace("(g)", "(g/10)"), G, "scaled"),
    "thousandths": (CSV.replace("(g)", "(10^-3 g)"), G, "scaled"),
    "another step": (CSV, {"dt": 0.01}, "file's time step is 0.02"),
    "header against times": ("dt = 0.01\n" + CSV, {}, "times advance by 0.02"),
    "negative step": (COLUMN, {**G, "dt": -0.02}, "positive"),
    "unmarked milliseconds": (rows("{:.0f} {}", T * 1000, A), G, "step of 20 s"),
    "wrong peak": ("PGA = 0.319 g\n" + PAIRS, {"unit": "m/s2"}, "header gives a peak"),
    "empty cell": (changed(CSV, 50, ["0.96,"]), {}, "txt:50: "),
    "NaN": (changed(CSV, 50, ["0.96,NaN"]), {}, "txt:50: a sample is missing"),
    "NaN first": ("NaN\n" + COLUMN, STEP, "txt:1: a sample is missing"),
    "NaN last": (COLUMN + "#N/A", STEP, "txt:201: a sample is missing"),
    "spoilt first row": (changed(CSV, 2, ["about 0,0"]), {}, "txt:2: 'about 0'"),
    "text": (changed(COLUMN, 50, ["0.O1"]), STEP, "txt:50: '0.O1'"),
    "overflow": (changed(COLUMN, 50, ["1e999"]), STEP, "txt:50: "),
    "marker": (changed(COLUMN, 50, ["-999"]), STEP, "sample 50 is -999"),
    "short row": (changed(wrapped("{:12.5f}", 5), 9, ["0.1 0.2"]), STEP, "txt:9: the count"),
    "lost row": (changed(CSV, 50, []), {"resample": True}, "txt:50: samples are missing"),
    "repeated row": (changed(CSV, 50, ["0.96,0.1"] * 2), {}, "txt:51: time does not advance"),
    "uneven": (changed(CSV, 50, ["0.97,0.1"]), {}, "unevenly"),
    "two decimal marks": (changed(COLUMN, 50, ["0,1"]), STEP, "txt:50: '0,1' has a different decimal mark"),
    "thousands": (rows("{}\t{:,.0f}", range(200), A * 9806), {"unit": "mm/s2", "dt": 0.02}, "thousands"),
    "a year first": ("1940\n" + COLUMN, STEP, "first number, 1940"),
    "components": (rows("{} {} {}", A, A[::-1], A / 2), STEP, "3 components"),
    "series along rows": (wrapped("{} ", 200, [*T, *A]), STEP, "along a row"),
    "times only": (rows("{}", T), STEP, "no accelerations"),
    "velocity": (CSV.replace("acc (g)", "v (cm/s)"), G, "holds velocity"),
    "velocity in a title": ("Ground velocity of El Centro, 1940\n" + PAIRS, G, "holds velocity"),
    "displacement": (CSV.replace("acc (g)", "displacement"), G, "holds displacement"),
    "named spectrum": ("T (s),Sa (g)\n" + rows("{},{}", T, abs(A)), {}, "spectra"),
    "bare spectrum": (rows("{} {}", T, 1 / (1 + T)), G, "spectra"),
    "zeros": (rows("{} 0", T), G, "every sample is zero"),
    "one sample": ("0.1", STEP, "from 2"),
    "empty": ("", STEP, "no samples"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals_name_their_cause(name):
    text, given, cause = REFUSED[name]
    with pytest.raises(InputError, match=cause) as refusal:
        parse(text, **given)
    assert refusal.value.faults[0].file == "quake.txt"


@pytest.mark.parametrize(
    ("text", "given", "words"),
    [
        (rows("{} {}", T, A * 981), G, "implausibly high"),
        (PAIRS, {"unit": "cm/s2"}, "too low"),
        (changed(COLUMN, 50, [""]), STEP, "Blank rows"),
        (CSV + "End of record", {}, "ignored"),
        (rows("{}", A + 1), STEP, "oscillate about zero"),
        (COLUMN, {**G, "dt": 0.2}, "too coarse"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_warnings(text, given, words):
    (warning,) = parse(text, **given).warnings
    assert words in warning.text


def test_rounded_times_give_the_true_step():
    assert parse(rows("{:.3f} {}", np.arange(200) / 128, A), **G).dt == pytest.approx(1 / 128, rel=1e-3)


def test_resampling_keeps_a_straight_line():
    times = np.cumsum(np.random.default_rng(1).uniform(0.01, 0.03, 100))
    record = parse(rows("{} {}", times, np.abs(times - times[0] - 1) - 0.5), unit="m/s2", dt=0.01, resample=True)
    assert record.acceleration[:90] == pytest.approx(0.5 - 0.01 * np.arange(90))
    assert "interpolated" in record.notes[0].text


@pytest.mark.parametrize(
    ("spelling", "size"),
    {"G": 10, "%g": 0.1, "mg": 0.01, "Gal": 0.01, "m/s²": 1, "m s-2": 1, "CM/SEC/SEC": 0.01, "in/s^2": 0.0254}.items(),
)
def test_units(spelling, size):
    assert in_si(unit_named(spelling), 10) == pytest.approx(size)


def test_limits_and_unreadable_paths(monkeypatch, tmp_path):
    for path in (tmp_path, tmp_path / "absent.csv"):
        with pytest.raises(InputError, match="cannot be read"):
            read_record(path)
    monkeypatch.setattr(sampling, "MAX_SAMPLES", 1000)
    with pytest.raises(InputError, match="has 1560"):
        read_record(EL_CENTRO)
    monkeypatch.setattr(reading, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="larger than"):
        read_record(EL_CENTRO)
